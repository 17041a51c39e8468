//! A table with a row for each gauge and a column for each attribute of its catchment.

use super::cell::GapCodes;
use super::descriptors::{self, DescriptorFile};
use super::table::{Content, Table};
use super::text::fold;
use super::{DataError, Label, cell, number};
use crate::input::suggestion::suggest;
use schemars::JsonSchema;
use serde::Deserialize;
use std::collections::{BTreeSet, HashMap};

/// The headers of a column of ids, the likeliest first.
const ID_HEADERS: [&str; 9] = [
    "station",
    "station_id",
    "id",
    "gauge_id",
    "gauge",
    "site_no",
    "site",
    "staid",
    "station_number",
];
/// Other headers of the coordinates.
const ALIASES: [(&str, &[&str]); 2] = [
    ("latitude", &["lat", "gauge_lat", "dec_lat_va"]),
    ("longitude", &["lon", "long", "lng", "gauge_lon", "dec_long_va"]),
];

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct AttributeFile {
    /// The table, relative to the study file. Its header names the attributes.
    #[schemars(length(min = 1))]
    pub path: String,
    /// The header or number of the column of ids. Default: one named like `station` or `id`, or else the first.
    pub station_column: Option<Label>,
    /// The decimal mark, if the numbers leave it in doubt.
    #[schemars(extend("enum" = [".", ","]))]
    pub decimal: Option<char>,
    /// Further codes and words that mean no value: `[-1, "unknown"]`.
    #[serde(default)]
    #[schemars(extend("items" = { "type": ["string", "number"] }))]
    pub missing: Vec<Label>,
}

pub struct Attributes {
    pub header: Vec<String>,
    /// Each row's line and cells, by the key of its id.
    rows: HashMap<String, (u32, Vec<String>)>,
    /// The header in folded case.
    folded: Vec<String>,
    decimal: char,
    missing: GapCodes,
}

impl Attributes {
    pub(super) fn read(content: Content, keys: &AttributeFile) -> Result<Self, DataError> {
        let table = Table::find_plain(content).or_else(|| Table::find(content));
        let table = table.filter(|table| table.header.len() > 1).ok_or(DataError::NoAttributes)?;
        let ids = match &keys.station_column {
            Some(label) => table.labelled("station_column", label)?,
            None => table.column(&ID_HEADERS).unwrap_or(0),
        };
        let all = table.rows()?;
        let cells = all.iter().flat_map(|(line, row)| {
            row.iter()
                .enumerate()
                .filter(|cell| cell.0 != ids)
                .map(|(_, cell)| (*line, cell.as_str()))
        });
        let decimal = keys.decimal.map_or_else(|| table.decimal_mark(cells), Ok)?;
        let mut rows = HashMap::new();
        for (line, row) in all {
            let Some(id) = row.get(ids).filter(|id| !id.is_empty()).cloned() else { continue };
            match rows.insert(Label::key(&id), (line, row.clone())) {
                Some((earlier, other)) if other != row => {
                    return Err(DataError::AttributesTwice { id, lines: [earlier, line] });
                }
                _ => {}
            }
        }
        let missing = GapCodes::default().with(keys.missing.iter().map(|label| &label.0));
        Ok(Self::new(table.header, rows, decimal, missing))
    }

    fn new(
        header: Vec<String>,
        rows: HashMap<String, (u32, Vec<String>)>,
        decimal: char,
        missing: GapCodes,
    ) -> Self {
        Self {
            folded: header.iter().map(|name| fold(name)).collect(),
            header,
            rows,
            decimal,
            missing,
        }
    }

    /// One row for each id. Where several files describe a gauge, the first that has a value gives it.
    pub fn of_descriptors(files: &[(String, DescriptorFile)]) -> Self {
        let names: BTreeSet<&String> =
            files.iter().flat_map(|(_, file)| file.values.keys()).collect();
        let mut rows = HashMap::new();
        for (id, file) in files {
            let (_, cells) =
                rows.entry(Label::key(id)).or_insert_with(|| (0, vec![String::new(); names.len()]));
            for (cell, &name) in cells.iter_mut().zip(&names).filter(|(cell, _)| cell.is_empty()) {
                *cell = file.values.get(name).map(f64::to_string).unwrap_or_default();
            }
        }
        Self::new(names.into_iter().cloned().collect(), rows, '.', GapCodes::default())
    }

    /// A header's unit in brackets need not be repeated.
    pub fn find(&self, name: &str) -> Option<usize> {
        let wanted = fold(name);
        let aliases = ALIASES
            .iter()
            .filter(|alias| alias.0 == wanted)
            .flat_map(|alias| alias.1.iter().copied());
        let named = |name: &str| {
            let is_before_unit = |header: &String| {
                header.split(['(', '[']).next().unwrap_or_default().trim() == name
            };
            let whole = self.folded.iter().position(|header| header == name);
            whole.or_else(|| self.folded.iter().position(is_before_unit))
        };
        [wanted.as_str()].into_iter().chain(aliases).find_map(named)
    }

    pub fn column(&self, name: &str) -> Result<usize, DataError> {
        self.find(name).ok_or_else(|| DataError::NoSuchAttribute {
            name: name.into(),
            suggestion: suggest(name, &self.header),
        })
    }

    pub fn has(&self, id: &str) -> bool {
        self.rows.contains_key(&Label::key(id))
    }

    /// With its line. None if the station, the column or the value is missing.
    fn cell(&self, id: &str, name: &str) -> Option<(&u32, &String)> {
        let (line, row) = self.rows.get(&Label::key(id))?;
        let text = row.get(self.find(name)?)?;
        (!cell::is_missing(text, &self.missing)).then_some((line, text))
    }

    pub fn flag(&self, id: &str, name: &str) -> Result<Option<bool>, DataError> {
        let read = |(&line, text): (&u32, &String)| {
            descriptors::flag(text).ok_or(DataError::NotAFlag { line, cell: text.clone() })
        };
        self.cell(id, name).or_else(|| self.cell(id, &name.replace('_', " "))).map(read).transpose()
    }

    pub fn value(&self, id: &str, name: &str) -> Result<Option<f64>, DataError> {
        let Some((line, text)) = self.cell(id, name) else { return Ok(None) };
        match number::parse(text, self.decimal) {
            // A longitude of −99 runs through Texas.
            Some(value) => Ok(Some(value).filter(|&value| {
                !number::is_sentinel(value) || name == "longitude" && value > -180.0
            })),
            None => Err(DataError::AttributeNotANumber { line: *line, cell: text.clone() }),
        }
    }
}
