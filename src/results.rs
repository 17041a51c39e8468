//! The one tree that `results.json` and every report are drawn from.
//!
//! Numbers are unrounded, and what does not exist is `null`. Fields marked `skip` serve figures only.
//! The doc comments of the other fields are published, in the schema and in the manual.

pub mod backtest;
pub mod change;
mod classical;
pub mod design;
mod distribution;
mod levels;
pub mod peaks;
pub mod populations;
#[cfg(test)]
pub mod reference;
pub mod region;
pub mod review;
mod scenario;
pub mod simulation;
mod text;
mod warning;

// What the results are made of, so that the output needs nothing but this module.
pub use crate::engine::bayes::mcmc::CHAINS;
pub use crate::engine::classical::PointFit;
pub use crate::engine::classical::expected_moments::SpanKind;
pub use crate::engine::classical::loci::LOCI;
pub use crate::engine::diagnostic::Gravity;
pub use crate::engine::family::ALL as DISTRIBUTIONS;
pub use crate::engine::numeric::sample::{percentile, sorted};
pub use crate::engine::numeric::special::Tails;
pub use crate::engine::posterior::replicates::{RECORDS, Replicates};
pub use crate::engine::rating::{PowerLaw, Rating, Shape as RatingShape};
pub use crate::engine::record::checks::{Checks, SIGNIFICANCE, Test};
pub use crate::engine::record::extension::Extension;
pub use crate::engine::record::positions::Position;
pub use crate::engine::record::{Code, Peak, gaps, is_kept};
pub use crate::engine::region::Coordinates;
pub use crate::engine::region::homogeneity::{HETEROGENEOUS, LARGEST_Z};
pub use crate::input::data::hash::sha256;
pub use crate::input::data::unit::Unit;
pub use crate::input::data::{Combination, Part, RowCounts, Source as ReadSource};
pub use crate::input::study::options::{AxisScale, Paper, Report as ReportOptions};
pub use crate::input::study::{PopulationSettings, Settings, analysis as keys};
pub(crate) use crate::input::templates::IMAGE_ENDINGS;
pub use classical::{
    ClassicalChance, ClassicalFit, ClassicalLevel, ClassicalLifeLevel, expected_moments, feh,
};
pub use distribution::{Chains, Distribution, Integration, ParameterPosterior};
pub use levels::{Combined, CurveDrawn, Figures, FloodChance, Level};
pub use scenario::{EvidenceUsed, Scenario};
pub use text::{Text, Texts};
pub use warning::{Urgency, Warning};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The version of `results.json`.
pub const FORMAT: u32 = 1;
/// Its JSON Schema, which a test keeps equal to what the types say.
pub const SCHEMA: &str = include_str!("../schemas/results.schema.json");
pub const PROGRAM: &str = env!("CARGO_PKG_NAME");
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// How much is computed beyond `results.json`. No figure in that file depends on it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    Results,
    /// What is plotted.
    Curves,
    /// The further fits behind a report's sentences.
    Report,
}

/// Everything in `results.json` but the stations, which are written as they are made.
#[derive(Serialize, JsonSchema)]
pub struct Opening<'a> {
    #[serde(flatten)]
    pub provenance: &'a Provenance,
    /// The study's regions.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub regions: &'a [region::Region],
}

/// What the results were made from.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Provenance {
    /// The version of this file's format, which is 1.
    pub format: u32,
    /// The program's name.
    pub program: &'static str,
    /// The program's version.
    pub version: &'static str,
    /// The study's title.
    pub title: String,
    /// The study's description.
    pub description: Option<String>,
    /// The report's date. It is null unless you asked for one.
    pub date: Option<String>,
    /// The study file.
    pub study: FileHash,
    /// Your own template files that the report used.
    pub templates: Vec<FileHash>,
}

/// A file that was read.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "File")]
pub struct FileHash {
    /// Its path. Of an absolute path, only the file's name is kept.
    pub path: String,
    /// The SHA-256 hash of its content.
    pub sha256: String,
}

impl From<(String, String)> for FileHash {
    fn from((path, sha256): (String, String)) -> Self {
        Self { path, sha256 }
    }
}

/// Whether a station could be analysed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// Every scenario has its results.
    Ok,
    /// The station or one of its scenarios failed. Its other scenarios keep their results.
    Failed,
}

/// One station of the study. Its discharges are in its `unit`.
#[derive(Clone, Serialize, JsonSchema)]
pub struct Station {
    /// The station's id.
    pub id: String,
    /// The station's name.
    pub name: String,
    /// The station's description.
    pub description: Option<String>,
    /// Whether it could be analysed.
    pub status: Status,
    /// Why it failed.
    pub error: Option<Text>,
    /// The unit of its discharges, if that is known.
    pub unit: Option<String>,
    /// Its position, if that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coordinates: Option<Coordinates>,
    /// It is true for a site without a record.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub ungauged: bool,
    /// Where its record came from.
    pub source: Source,
    /// The gauged annual maxima.
    pub record: Vec<Peak>,
    /// The peaks that the file marks as historic, which are not part of the gauged record.
    pub historic_peaks: Vec<Peak>,
    /// The years that are left out of the record.
    pub left_out: Vec<LeftOut>,
    /// The record's statistics. They need four exact values that are not all equal.
    pub statistics: Option<Statistics>,
    /// The statistical tests of the record, if it can be tested.
    pub checks: Option<Checks>,
    /// The warnings about the station and its scenarios.
    pub warnings: Vec<Warning>,
    /// The results of each scenario that did not fail.
    pub scenarios: Vec<Scenario>,
}

impl Station {
    pub fn is_of_volumes(&self) -> bool {
        self.unit.as_deref().is_some_and(|unit| Unit::parse(unit).is_of_volume())
    }
}

/// Where a record came from, and how it was read.
#[derive(Clone, Serialize, JsonSchema)]
pub struct Source {
    /// The file's format, in words.
    pub format: Option<Text>,
    #[serde(flatten)]
    pub read: crate::input::data::Source,
}

impl std::ops::Deref for Source {
    type Target = crate::input::data::Source;
    fn deref(&self) -> &Self::Target {
        &self.read
    }
}

/// A year that is left out of the record.
#[derive(Clone, Serialize, JsonSchema)]
pub struct LeftOut {
    /// The water year.
    pub year: Option<i32>,
    /// Its line in the data file.
    pub line: Option<u32>,
    /// Its discharge, if it has one.
    pub value: Option<f64>,
    /// Why it is left out.
    pub reason: Text,
    /// Whether it is a historic peak without a discharge.
    #[serde(skip)]
    pub is_historic: bool,
}

/// The statistics of a record's exact gauged values, zeros included.
#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
pub struct Statistics {
    /// The number of values.
    pub count: usize,
    /// The number of values that are zero.
    pub zeros: usize,
    /// The smallest value.
    pub min: f64,
    /// The median.
    pub median: f64,
    /// The largest value.
    pub max: f64,
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub sd: f64,
    /// The coefficient of skewness.
    pub skew: f64,
    /// The L-CV.
    pub l_cv: f64,
    /// The L-skewness.
    pub l_skew: f64,
    /// The L-kurtosis.
    pub l_kurtosis: f64,
}
