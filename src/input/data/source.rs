//! Where a record came from.

use super::keys::{Combination, Confirmation};
use schemars::JsonSchema;
use serde::Serialize;
use std::collections::BTreeMap;

/// Where a record came from, and how it was read.
#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
pub struct Source {
    /// The data file's path. It is null for values in the study, and for a record that is made of
    /// parts.
    pub path: Option<String>,
    /// The SHA-256 hash of the file's content.
    pub sha256: Option<String>,
    /// The address from which the file is fetched.
    pub url: Option<String>,
    /// The format's name, which the results give in words.
    #[serde(skip)]
    pub format_name: Option<&'static str>,
    /// The encoding of the file's text.
    pub encoding: Option<&'static str>,
    /// The file within a zip archive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub member: Option<String>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The columns that were read, each as "role: header".
    #[schemars(with = "Vec<String>")]
    pub columns: Vec<Choice>,
    /// What became of the table's rows.
    pub rows: Option<RowCounts>,
    /// The cells that a row had to have to be kept, by column.
    #[serde(rename = "where")]
    pub conditions: BTreeMap<String, Vec<String>>,
    /// The station's id in the file.
    pub station: Option<String>,
    /// The time step of the data: `annual`, `floods`, `monthly`, `daily` or `sub-daily`.
    pub step: Option<&'static str>,
    /// The unit that the file states.
    pub unit: Option<String>,
    /// The first and last water year that the key `years` keeps.
    pub years: Option<[i32; 2]>,
    /// The month in which the water year starts.
    pub water_year_start: Option<u32>,
    /// The first and last month of a seasonal gauge's season.
    pub months: Option<[u32; 2]>,
    /// The share of a year that had to have values.
    pub min_coverage: Option<f64>,
    /// The floods that the study vouches for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub confirmed: Vec<Confirmation>,
    /// How the parts form one record.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub combination: Option<Combination>,
    /// The parts that the record is made of.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Part>,
}

/// One part of a record that is made of several.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Part {
    /// The part's name in the report.
    pub name: String,
    #[serde(flatten)]
    pub source: Source,
    /// The factor by which its discharges are multiplied.
    pub factor: Option<f64>,
    /// In a sum, the days that its water takes to reach the site.
    pub lag_days: Option<f64>,
    /// The water years whose maximum comes from this part. The list is empty in a sum.
    pub gives: Vec<i32>,
    /// How it compares with an earlier part, if they have years in common.
    pub overlap: Option<Overlap>,
}

/// A part's annual maxima beside those of an earlier part.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Overlap {
    /// The earlier part's name.
    pub with: String,
    /// The number of common years.
    pub years: usize,
    /// The median of this part's maximum over the other's, after their factors.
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
        super::hash::renewed_hash(earlier)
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, JsonSchema)]
pub struct RowCounts {
    /// The number of rows with titles, metadata and headers.
    pub titles: usize,
    /// The number of rows with a value or a gap, of all stations.
    pub data: usize,
    /// The number of rows of another quantity, or that `where` does not keep.
    pub others: usize,
    /// The number of rows with comments, notes and statistics.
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
