//! Follows a reply that comes in pages to its end.

use super::address::Address;
use super::download::{Client, Reply};
use super::error::{DownloadError, Unfollowed};
use super::page::Page;
use super::revision::Diagnostic;
use crate::input::data::json_as_csv;
use std::collections::HashSet;
use ureq::http::StatusCode;

/// The parameters that set the size of a page, each with the one that skips rows.
const PAGING: [(&str, &str); 4] = [
    ("limit", "offset"),
    ("_limit", "_offset"),
    ("size", "offset"),
    ("resultRecordCount", "resultOffset"),
];
/// The usual and the largest pages of ECCC, Hub'Eau, the USGS and the Environment Agency.
const KNOWN_PAGES: [usize; 5] = [500, 10_000, 20_000, 50_000, 100_000];
const ENVIRONMENT_AGENCY_PAGE: usize = 100_000;
/// The page of an OGC service, whose addresses end in `/items`, if no `limit` is given.
const OGC_PAGE: usize = 10;
/// Such a service may cap its pages at any multiple of this.
const ROUND_PAGE: usize = 100;
/// What we then ask for: the largest page of the USGS, whose paths have this part, and else of ECCC.
const USGS_PATH: &str = "/ogcapi/";
const USGS_PAGE: usize = 50_000;
const ECCC_PAGE: usize = 10_000;
/// A service with more pages than this is going in circles, or needs a larger `limit`.
const MOST_PAGES: usize = 1000;
/// A shorter secret may be part of the data by chance.
const SHORTEST_SCRUBBED: usize = 8;

pub struct Whole {
    pub bytes: Vec<u8>,
    /// Why it may not be whole after all.
    pub diagnostic: Option<Diagnostic>,
}

/// The size of a page that an address asks for.
fn limit(address: &Address) -> Option<usize> {
    PAGING.iter().find_map(|(name, _)| address.number(name))
}

fn is_ogc(address: &Address) -> bool {
    address.path().trim_end_matches('/').ends_with("/items")
}

/// Whether so many rows may be a full page. A service may give fewer than were asked for.
fn may_be_full(address: &Address, rows: usize) -> bool {
    let is_known = KNOWN_PAGES.contains(&rows)
        || is_ogc(address) && (rows == OGC_PAGE || rows.is_multiple_of(ROUND_PAGE));
    rows > 0 && (limit(address) == Some(rows) || is_known)
}

/// The address of the rows after the first so many.
fn skipping(first: &Address, rows: usize, page: usize) -> Result<Address, DownloadError> {
    let usual = if page == ENVIRONMENT_AGENCY_PAGE { "_offset" } else { "offset" };
    let named =
        PAGING.iter().find(|(size, skip)| first.number(size).or(first.number(skip)).is_some());
    let name = named.map_or(usual, |named| named.1);
    first.with(name, &first.number(name).unwrap_or(0).saturating_add(rows).to_string())
}

/// The pages so far.
struct Pages<'a> {
    client: &'a Client,
    first: Address,
    joined: Page,
    count: usize,
    /// The bytes that further pages may still have.
    room: u64,
    is_open_ended: bool,
}

/// Where the next page is, and whether there is sure to be one.
struct Lead {
    address: Address,
    is_link: bool,
    is_certain: bool,
}

impl Pages<'_> {
    /// `page` came from `address`, and had so many `rows`.
    fn lead(
        &self,
        page: &Page,
        rows: usize,
        address: &Address,
    ) -> Result<Option<Lead>, DownloadError> {
        if let Some(link) = &page.next {
            let next = address.join(link)?;
            return match next.has_server_of(address) {
                true => Ok(Some(Lead { address: next, is_link: true, is_certain: true })),
                false => Err(Unfollowed::OtherHost { host: next.host().into() }.into()),
            };
        }
        let so_far = self.joined.rows.len();
        let skipped = PAGING.iter().find_map(|(_, name)| self.first.number(name)).unwrap_or(0);
        let has_more =
            self.joined.total.map(|total| skipped.saturating_add(so_far) < total).or(page.has_more);
        match has_more {
            Some(true) if rows == 0 => Err(Unfollowed::NoWayOn.into()),
            _ if has_more.unwrap_or_else(|| may_be_full(&self.first, rows)) => {
                let address = skipping(&self.first, so_far, rows)?;
                Ok(Some(Lead { address, is_link: false, is_certain: has_more.is_some() }))
            }
            _ => Ok(None),
        }
    }

    /// Adds the page that a lead points to, and returns the next lead.
    fn follow(&mut self, lead: &Lead) -> Result<Option<Lead>, DownloadError> {
        if self.count == MOST_PAGES {
            return Err(Unfollowed::TooMany { most: MOST_PAGES }.into());
        }
        let reply = self.client.get(&lead.address, self.room)?;
        let mut page = Page::of(&reply);
        if !self.joined.is_continued_by(&page) {
            return Err(Unfollowed::OtherColumns.into());
        }
        if lead.is_link && reply.body.is_empty() && !reply.is_end {
            return Err(Unfollowed::NoWayOn.into());
        }
        // Rows that come twice mean an offset that is ignored, or an order that loses as many others.
        let new: HashSet<&Vec<u8>> = page.rows.iter().collect();
        let repeated = self.joined.rows.iter().filter(|row| new.contains(row)).count();
        if repeated > 0 && (!lead.is_link || repeated >= new.len()) {
            return Err(Unfollowed::Repeats.into());
        }
        let rows = page.rows.len();
        self.joined.rows.append(&mut page.rows);
        (self.count, self.room) = (self.count + 1, self.room - reply.body.len() as u64);
        self.is_open_ended |= page.is_open_ended;
        self.lead(&page, rows, &reply.address)
    }
}

/// A file without the keys that its links may repeat.
fn scrubbed(mut bytes: Vec<u8>, secrets: &[String]) -> Vec<u8> {
    for secret in secrets.iter().filter(|secret| secret.len() >= SHORTEST_SCRUBBED) {
        // A key of digits alone is taken for one only as the value of a parameter.
        let mark = if secret.contains(char::is_alphabetic) { "" } else { "=" };
        let found: Vec<_> = memchr::memmem::find_iter(&bytes, &format!("{mark}{secret}")).collect();
        for start in found {
            bytes[start + mark.len()..][..secret.len()].fill(b'*');
        }
    }
    bytes
}

/// Ten rows a page would use up the requests that a service allows in an hour.
fn first_page(client: &Client, address: &Address) -> Result<Reply, DownloadError> {
    let get = |address: &Address| client.get(address, client.limits.largest);
    if !is_ogc(address) || limit(address).is_some() {
        return get(address);
    }
    let page = if address.path().contains(USGS_PATH) { USGS_PAGE } else { ECCC_PAGE };
    match get(&address.with("limit", &page.to_string())?) {
        Err(DownloadError::Refused { status: StatusCode::BAD_REQUEST, .. }) => get(address),
        outcome => outcome,
    }
}

/// All pages at an address, as one file. A single page is kept as it came.
pub fn whole(client: &Client, url: &str) -> Result<Whole, DownloadError> {
    let address = Address::parse(url)?;
    let Whole { bytes, diagnostic } = match joined(client, &address) {
        // CSV has no links, and the USGS refuses the offsets of a long record. Its JSON has links.
        Err(DownloadError::Unfollowed(Unfollowed::Refused { .. } | Unfollowed::Repeats))
            if is_ogc(&address) && address.has("f=csv") =>
        {
            let Whole { bytes, diagnostic } = joined(client, &address.with("f", "json")?)?;
            Whole { bytes: json_as_csv(&bytes).map_err(DownloadError::Unreadable)?, diagnostic }
        }
        outcome => outcome?,
    };
    Ok(Whole { bytes: scrubbed(bytes, &client.secrets(url)), diagnostic })
}

fn joined(client: &Client, address: &Address) -> Result<Whole, DownloadError> {
    let reply = first_page(client, address)?;
    let (joined, room) = (Page::of(&reply), client.limits.largest - reply.body.len() as u64);
    let (rows, is_open_ended) = (joined.rows.len(), joined.is_open_ended);
    let mut pages = Pages { client, first: reply.address, joined, count: 1, room, is_open_ended };
    let (mut lead, mut diagnostic) = (pages.lead(&pages.joined, rows, &pages.first)?, None);
    while let Some(first) = lead {
        // A service that gave all the rows that were asked for has pages, and nothing excuses a loss.
        let has_pages = is_ogc(&pages.first) || limit(&pages.first) == Some(rows);
        let is_guess = pages.count == 1 && !first.is_certain && !has_pages;
        lead = match pages.follow(&first) {
            // A plain file of a round number of rows knows no offset.
            Err(error @ (DownloadError::Unfollowed(_) | DownloadError::Refused { .. }))
                if is_guess =>
            {
                let is_vouched_for = limit(&pages.first).is_some_and(|limit| limit > rows)
                    && matches!(error, DownloadError::Unfollowed(_));
                diagnostic = (!is_vouched_for).then_some(Diagnostic::FirstPage(rows));
                None
            }
            Err(DownloadError::Refused { status, reason }) => {
                return Err(Unfollowed::Refused { page: pages.count + 1, status, reason }.into());
            }
            outcome => outcome?,
        };
    }
    let is_single = pages.joined.rows.len() == rows && pages.joined.next.is_none();
    let failure = pages.joined.closing_error().map(Diagnostic::EndsInError);
    let diagnostic =
        diagnostic.or(failure).or(pages.is_open_ended.then_some(Diagnostic::OpenEnded));
    let bytes = if is_single { reply.body } else { pages.joined.into_bytes() };
    Ok(Whole { bytes, diagnostic })
}
