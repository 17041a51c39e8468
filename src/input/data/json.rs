//! A JSON reply as a table with a row for each record, numbered from 1: the features of GeoJSON, or
//! the one list of rows that the reply holds, such as Hub'Eau's `data`.

use super::DataError;
use super::workbook::Sheet;
use serde::Deserialize;
use serde_json::{Map, Value};

type Fields = Map<String, Value>;

#[derive(Deserialize)]
struct Reply {
    features: Option<Vec<Feature>>,
    #[serde(default)]
    links: Vec<Link>,
    data: Option<Vec<Fields>>,
    /// Beside `data`: the address of the next page, and the rows of all pages.
    next: Option<String>,
    count: Option<usize>,
    #[serde(flatten)]
    others: Fields,
}

#[derive(Deserialize)]
struct Feature {
    properties: Fields,
}

#[derive(Deserialize)]
struct Link {
    rel: Option<String>,
}

fn cell(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => text.clone(),
        Some(other) => other.to_string(),
    }
}

/// Whether a record holds a table of its own, which no cell can.
fn nests_rows(record: &Fields) -> bool {
    record.values().any(|value| value.get(0).is_some_and(Value::is_object))
}

/// The records of a reply's only list of them.
fn only_list(fields: Fields) -> Option<Vec<Fields>> {
    let mut lists = fields.into_values().filter(|value| value.get(0).is_some_and(Value::is_object));
    serde_json::from_value(lists.next()?).ok().filter(|_| lists.next().is_none())
}

/// The table, and the name of its kind of JSON.
pub fn sheet(text: &str) -> Result<(Sheet, &'static str), DataError> {
    let Reply { features, links, data, next, count, others } =
        serde_json::from_str(text).map_err(|_| DataError::Json)?;
    let (records, kind): (Vec<Fields>, _) = match (features, data.or_else(|| only_list(others))) {
        (Some(features), _) => {
            (features.into_iter().map(|feature| feature.properties).collect(), "GeoJSON")
        }
        (None, Some(records)) if next.is_some() || count > Some(records.len()) => {
            return Err(DataError::FirstPage);
        }
        (None, Some(records)) if !records.iter().any(nests_rows) => (records, "JSON"),
        (None, _) => return Err(DataError::Json),
    };
    if links.iter().any(|link| link.rel.as_deref() == Some("next")) {
        return Err(DataError::FirstPage);
    }
    let mut header: Vec<String> = Vec::new();
    for name in records.iter().flat_map(Fields::keys) {
        if !header.contains(name) && header.len() < super::MOST_COLUMNS {
            header.push(name.clone());
        }
    }
    let row = |record: Fields| header.iter().map(|name| cell(record.get(name))).collect();
    let rows = [(0, header.clone())].into_iter().chain((1..).zip(records.into_iter().map(row)));
    Ok((Sheet { rows: rows.collect(), ..Sheet::default() }, kind))
}

/// The same table as CSV.
pub fn as_csv(bytes: &[u8]) -> Result<Vec<u8>, DataError> {
    let (sheet, _) = sheet(&String::from_utf8_lossy(bytes))?;
    let quoted = |cell: &String| match cell.contains([',', '"', '\n', '\r']) {
        true => format!("\"{}\"", cell.replace('"', "\"\"").replace(['\n', '\r'], " ")),
        false => cell.clone(),
    };
    let line =
        |(_, cells): &(u32, Vec<String>)| Vec::from_iter(cells.iter().map(quoted)).join(",") + "\n";
    Ok(sheet.rows.iter().map(line).collect::<String>().into_bytes())
}
