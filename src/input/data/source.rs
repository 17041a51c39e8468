//! Where a record came from.

use super::keys::{Combination, Confirmation};
use serde::Serialize;
use std::collections::BTreeMap;

/// Where a record came from, and how it was read.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Source {
    /// None for values in the study.
    pub path: Option<String>,
    pub sha256: Option<String>,
    pub url: Option<String>,
    /// The format's name, which the results give in words.
    #[serde(skip)]
    pub format_name: Option<&'static str>,
    pub encoding: Option<&'static str>,
    /// The file within a zip archive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub member: Option<String>,
    pub sheet: Option<String>,
    pub columns: Vec<Choice>,
    pub rows: Option<RowCounts>,
    /// The cells that a row had to have, by column.
    #[serde(rename = "where")]
    pub conditions: BTreeMap<String, Vec<String>>,
    pub station: Option<String>,
    pub step: Option<&'static str>,
    pub unit: Option<String>,
    pub years: Option<[i32; 2]>,
    pub water_year_start: Option<u32>,
    pub months: Option<[u32; 2]>,
    pub min_coverage: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub confirmed: Vec<Confirmation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub combination: Option<Combination>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Part {
    pub name: String,
    #[serde(flatten)]
    pub source: Source,
    pub factor: Option<f64>,
    pub lag_days: Option<f64>,
    /// The water years whose maximum is its own. None are in a sum.
    pub gives: Vec<i32>,
    pub overlap: Option<Overlap>,
}

/// A part's annual maxima beside those of an earlier one.
#[derive(Clone, Debug, Serialize)]
pub struct Overlap {
    pub with: String,
    pub years: usize,
    /// The median of its maximum over the other's, after their factors.
    pub ratio: f64,
}

impl Source {
    /// Short, and enough to tell the parts of a record apart.
    pub fn name(&self) -> String {
        if !self.parts.is_empty() {
            let sign = if self.combination == Some(Combination::Sum) { " + " } else { ", " };
            return Vec::from_iter(self.parts.iter().map(|part| part.name.as_str())).join(sign);
        }
        let is_chosen =
            |choice: &&Choice| choice.role == "discharge" && choice.reason == Reason::ByKey;
        let column = self.columns.iter().find(is_chosen).map(|choice| &choice.column);
        let notes = [self.member.as_ref(), self.sheet.as_ref(), self.station.as_ref(), column];
        let notes = notes.into_iter().flatten().map(|note| format!(" ({note})"));
        self.path.clone().unwrap_or("values".into()) + &notes.collect::<String>()
    }

    /// The path and the hash of its file, or of each of its parts'.
    pub fn files(&self) -> Vec<(String, String)> {
        let of_parts = self.parts.iter().flat_map(|part| part.source.files());
        self.path.clone().zip(self.sha256.clone()).into_iter().chain(of_parts).collect()
    }

    /// Today's hash of a file that has been read, if an earlier release gave it this other one.
    pub fn renewed_hash(earlier: &str) -> Option<String> {
        super::text::renewed_hash(earlier)
    }

    pub fn part_of(&self, year: Option<i32>) -> Option<&Part> {
        self.parts.iter().find(|part| year.is_some_and(|year| part.gives.contains(&year)))
    }
}

/// A column that was read. The results give it as "role: header".
#[derive(Clone, Debug)]
pub struct Choice {
    pub role: &'static str,
    pub column: String,
    pub reason: Reason,
}

impl std::fmt::Display for Choice {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}: {}", self.role, self.column)
    }
}

impl Serialize for Choice {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Why a column was chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Reason {
    ByKey,
    ByFormat,
    #[default]
    ByName,
    ByUnit,
    ByCells,
    PeakBeatsOthers,
    OnlyCandidate,
    Grid,
    Blocks,
}

/// What became of every row of a table that holds anything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct RowCounts {
    /// Titles, metadata and headers.
    pub titles: usize,
    /// Rows with a value or a gap, of all stations.
    pub data: usize,
    /// Rows of another quantity, or that `where` does not keep.
    pub others: usize,
    /// Comments, notes and statistics.
    pub notes: usize,
}

/// A path as it is written in results: one that is absolute shrinks to its file's name.
pub fn portable(path: &str) -> String {
    let path = super::masked(path).replace('\\', "/");
    if path.starts_with('/') || path.contains(":/") {
        path.rsplit('/').next().unwrap_or_default().into()
    } else {
        path
    }
}
