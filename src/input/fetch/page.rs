//! A reply as rows that can be joined to those of the next.

use super::download::Reply;
use serde_json::{Map, Value};

/// The members of a JSON reply that speak of one page only.
const OF_ONE_PAGE: [&str; 7] =
    ["links", "numberReturned", "timeStamp", "first", "last", "prev", "next"];
/// The member that holds the rows, and the one that counts those of all pages: in GeoJSON, and at Hub'Eau.
const ROWS_AND_TOTAL: [(&str, &str); 2] = [("features", "numberMatched"), ("data", "count")];

const ERROR_STARTS: [&str; 6] = ["<", "error", "fatal", "exception", "internal server", "{\"error"];
const ERROR_SHOWN: usize = 60;

/// What stands around the rows.
enum Frame {
    /// The comments at the top of a text, and its header.
    Text { comments: Vec<u8>, header: Vec<u8> },
    /// The other members of a JSON reply, and the name of the one with the rows.
    Json(Map<String, Value>, &'static str),
    /// A workbook, or anything else that does not come in pages.
    Whole,
}

pub struct Page {
    frame: Frame,
    /// Each line with its end, or each record of JSON.
    pub rows: Vec<Vec<u8>>,
    /// The link to the next page.
    pub next: Option<String>,
    /// The rows of all pages, where the reply says.
    pub total: Option<usize>,
    /// Whether the server says that there is more, or that there is none.
    pub has_more: Option<bool>,
    /// It may have been cut off within its last line.
    pub is_open_ended: bool,
}

/// The target of `<…>; rel="next"` in a `Link` header.
fn next_in_header(links: &str) -> Option<String> {
    let is_next = |attribute: &str| {
        let kinds = attribute.trim().strip_prefix("rel=").unwrap_or_default();
        kinds.split(['"', ' ', ',']).any(|kind| kind == "next")
    };
    let mut all = links.split('<').filter_map(|link| link.split_once('>'));
    all.find(|(_, attributes)| attributes.split(';').any(is_next)).map(|link| link.0.into())
}

/// The lines that hold anything. A line end within quotes is part of its cell.
fn lines(text: &[u8]) -> Vec<Vec<u8>> {
    let (mut lines, mut is_quoted) = (Vec::<Vec<u8>>::new(), false);
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        match lines.last_mut() {
            Some(last) if is_quoted => last.extend(line),
            _ if line.trim_ascii().is_empty() => continue,
            _ => lines.push(line.into()),
        }
        is_quoted ^= !line.starts_with(b"#") && memchr::memchr_iter(b'"', line).count() % 2 == 1;
    }
    if let Some(last) = lines.last_mut().filter(|last| !last.ends_with(b"\n")) {
        last.push(b'\n');
    }
    lines
}

impl Page {
    pub fn of(reply: &Reply) -> Self {
        let (next, body) = (next_in_header(&reply.links), &reply.body[..]);
        let has_more = (reply.is_partial || next.is_some()).then_some(true);
        let page = Self {
            frame: Frame::Whole,
            rows: Vec::new(),
            next,
            total: None,
            has_more,
            is_open_ended: false,
        };
        if body.trim_ascii_start().starts_with(b"{") {
            page.with_records(serde_json::from_slice(body).unwrap_or_default())
        } else if crate::input::data::is_binary(body) {
            page
        } else {
            let last = body.iter().rfind(|byte| !b"\0\x1a".contains(byte));
            let is_open_ended =
                !reply.has_sure_end && last.is_some_and(|byte| !b"\r\n".contains(byte));
            Self { is_open_ended, ..page.with_lines(lines(body)) }
        }
    }

    fn with_lines(self, mut rows: Vec<Vec<u8>>) -> Self {
        let comments = rows.iter().take_while(|line| line.starts_with(b"#")).count();
        let comments = rows.drain(..comments).flatten().collect();
        let is_header = |line: &Vec<u8>| !line[0].is_ascii_digit();
        let header = if rows.first().is_some_and(is_header) { rows.remove(0) } else { Vec::new() };
        Self { frame: Frame::Text { comments, header }, rows, ..self }
    }

    fn with_records(self, mut collection: Map<String, Value>) -> Self {
        let take = |(rows, total)| match collection.shift_remove(rows)? {
            Value::Array(records) => Some((records, rows, total)),
            _ => None,
        };
        let Some((records, member, total)) = ROWS_AND_TOTAL.into_iter().find_map(take) else {
            return self;
        };
        let links = collection.get("links").and_then(Value::as_array);
        let link = links.into_iter().flatten().find(|link| link["rel"] == "next");
        let link = link.map(|link| link["href"].as_str().unwrap_or_default());
        let next =
            link.or(collection.get("next").and_then(Value::as_str)).map(Into::into).or(self.next);
        let tells_of_pages = links.is_some() || collection.contains_key("next");
        // ArcGIS says so in either of two places.
        let is_cut = [Some(&collection), collection.get("properties").and_then(Value::as_object)]
            .into_iter()
            .any(|object| {
                object.and_then(|object| object.get("exceededTransferLimit"))
                    == Some(&Value::Bool(true))
            });
        let has_more = (next.is_some() || is_cut)
            .then_some(true)
            .or(self.has_more)
            .or(tells_of_pages.then_some(false));
        let total = collection.get(total).and_then(Value::as_u64).map(|count| count as usize);
        collection.retain(|name, _| !OF_ONE_PAGE.contains(&name.as_str()));
        let rows = records.iter().map(|record| record.to_string().into_bytes()).collect();
        Self { frame: Frame::Json(collection, member), rows, next, total, has_more, ..self }
    }

    /// The start of the last line, if a server that failed halfway seems to have written it.
    pub fn closing_error(&self) -> Option<String> {
        let line = String::from_utf8_lossy(self.rows.last()?);
        let start: String = line.trim().chars().take(ERROR_SHOWN).collect();
        ERROR_STARTS
            .iter()
            .any(|opening| start.to_lowercase().starts_with(opening))
            .then_some(start)
    }

    /// Whether a later page has the same kind of rows.
    pub fn is_continued_by(&self, later: &Self) -> bool {
        match (&self.frame, &later.frame) {
            (Frame::Text { header, .. }, Frame::Text { header: of_page, .. }) => {
                of_page.is_empty() || of_page == header
            }
            (Frame::Json(..), Frame::Text { comments, header }) => {
                comments.is_empty() && header.is_empty() && later.rows.is_empty()
            }
            (Frame::Json(..), Frame::Json(..)) => true,
            _ => false,
        }
    }

    /// One file of these rows, with a line for each.
    pub fn into_bytes(self) -> Vec<u8> {
        match self.frame {
            Frame::Text { comments, header } => [comments, header, self.rows.concat()].concat(),
            Frame::Json(members, rows) => {
                let member =
                    |(name, value): (String, Value)| format!("{}:{value},", Value::from(name));
                let members: String = members.into_iter().map(member).collect();
                let start = format!("{{{members}\"{rows}\":[\n").into_bytes();
                [start, self.rows.join(&b",\n"[..]), b"\n]}\n".into()].concat()
            }
            Frame::Whole => Vec::new(),
        }
    }
}
