//! The features of a GeoJSON reply as a table: a row for each, numbered from 1.

use super::DataError;
use super::workbook::Sheet;
use serde::Deserialize;
use serde_json::{Map, Value};

#[derive(Deserialize)]
struct Collection {
    features: Vec<Feature>,
    #[serde(default)]
    links: Vec<Link>,
}

#[derive(Deserialize)]
struct Feature {
    properties: Map<String, Value>,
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

pub fn sheet(text: &str) -> Result<(Sheet, &'static str), DataError> {
    let Collection { features, links } = serde_json::from_str(text).map_err(|_| DataError::Json)?;
    if links.iter().any(|link| link.rel.as_deref() == Some("next")) {
        return Err(DataError::FirstPage);
    }
    let mut header: Vec<String> = Vec::new();
    for name in features.iter().flat_map(|feature| feature.properties.keys()) {
        if !header.contains(name) && header.len() < super::MOST_COLUMNS {
            header.push(name.clone());
        }
    }
    let row =
        |feature: Feature| header.iter().map(|name| cell(feature.properties.get(name))).collect();
    let rows = (1..).zip(features.into_iter().map(row));
    let rows = [(0, header.clone())].into_iter().chain(rows).collect();
    Ok((Sheet { rows, ..Sheet::default() }, "GeoJSON"))
}
