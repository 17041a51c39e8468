//! The one tree that `results.json` and every report are drawn from.
//!
//! Numbers are unrounded, and what does not exist is `null`. Fields marked `skip` serve figures only.

pub mod backtest;
pub mod change;
mod classical;
pub mod design;
mod distribution;
mod levels;
pub mod peaks;
pub mod populations;
pub mod region;
pub mod review;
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
pub use crate::input::data::text::sha256;
pub use crate::input::data::unit::Unit;
pub use crate::input::data::{Combination, Part, RowCounts, Source as ReadSource};
pub use crate::input::study::options::{AxisScale, Paper, Report as ReportOptions};
pub use crate::input::study::{PopulationSettings, Settings, analysis as keys};
pub use classical::{
    ClassicalChance, ClassicalFit, ClassicalLevel, ClassicalLifeLevel, expected_moments, feh,
};
pub use distribution::{Chains, Distribution, Integration, ParameterPosterior};
pub use levels::{Combined, CurveDrawn, Figures, FloodChance, Level};
pub use text::{Text, Texts};
pub use warning::{Urgency, Warning};

use crate::engine::record::adjustment::Shift;
use crate::input::study::ScenarioPlan;
use serde::{Deserialize, Serialize};

/// The version of `results.json`.
pub const FORMAT: u32 = 1;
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
#[derive(Clone, Debug, Serialize)]
pub struct Provenance {
    pub format: u32,
    pub program: &'static str,
    pub version: &'static str,
    pub title: String,
    pub description: Option<String>,
    /// Only if the user asked for one.
    pub date: Option<String>,
    pub study: FileHash,
    pub templates: Vec<FileHash>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FileHash {
    pub path: String,
    pub sha256: String,
}

impl From<(String, String)> for FileHash {
    fn from((path, sha256): (String, String)) -> Self {
        Self { path, sha256 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Ok,
    Failed,
}

#[derive(Clone, Serialize)]
pub struct Station {
    pub id: String,
    pub name: String,
    pub description: Option<String>,
    pub status: Status,
    pub error: Option<Text>,
    pub unit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coordinates: Option<Coordinates>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub ungauged: bool,
    pub source: Source,
    pub record: Vec<Peak>,
    pub historic_peaks: Vec<Peak>,
    pub left_out: Vec<LeftOut>,
    pub statistics: Option<Statistics>,
    pub checks: Option<Checks>,
    pub warnings: Vec<Warning>,
    pub scenarios: Vec<Scenario>,
}

impl Station {
    pub fn is_of_volumes(&self) -> bool {
        self.unit.as_deref().is_some_and(|unit| Unit::parse(unit).is_of_volume())
    }
}

/// Where a record came from, and how it was read.
#[derive(Clone, Serialize)]
pub struct Source {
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

#[derive(Clone, Serialize)]
pub struct LeftOut {
    pub year: Option<i32>,
    pub line: Option<u32>,
    pub value: Option<f64>,
    pub reason: Text,
    /// Whether it is a historic peak without a discharge.
    #[serde(skip)]
    pub is_historic: bool,
}

/// Of the exact gauged values, zeros included.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Statistics {
    pub count: usize,
    pub zeros: usize,
    pub min: f64,
    pub median: f64,
    pub max: f64,
    pub mean: f64,
    pub sd: f64,
    pub skew: f64,
    pub l_cv: f64,
    pub l_skew: f64,
    pub l_kurtosis: f64,
}

#[derive(Clone, Serialize)]
pub struct Scenario {
    pub id: String,
    pub name: String,
    pub settings: Settings,
    /// The common location, unless it is uncertain.
    pub location: Option<f64>,
    pub low_outliers: usize,
    pub evidence: EvidenceUsed,
    pub distributions: Vec<Distribution>,
    pub combined: Combined,
    pub discharges: Vec<FloodChance>,
    pub classical: Vec<ClassicalFit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trend: Option<change::TrendFound>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rating_error: Option<change::RatingErrorFound>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub design_life: Vec<change::LifeLevel>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peaks_over_threshold: Option<peaks::PeaksFound>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pooling: Option<region::PoolingFound>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub populations: Vec<populations::PopulationFound>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extension: Option<Extension>,
    pub rating_curve: Option<Rating>,
    /// Those of its curves, its pattern, its neighbour and its populations.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<FileHash>,
    #[serde(flatten)]
    pub design: design::DesignFound,
    /// With populations: one fit of all floods, for comparison.
    #[serde(skip)]
    pub single_fit: Option<Combined>,
    #[serde(skip)]
    pub draws: Vec<CurveDrawn>,
    /// The return periods at which curves are drawn.
    #[serde(skip)]
    pub curve_periods: Vec<f64>,
    #[serde(skip)]
    pub positions: Vec<Position>,
    /// With a trend or a rating error: those of the record as their medians adjust it,
    #[serde(skip)]
    pub adjusted_positions: Option<Vec<Position>>,
    /// and the codes of the diagnostics that this adjusted record still gives.
    #[serde(skip)]
    pub remaining_diagnostics: Option<Vec<&'static str>>,
    #[serde(skip)]
    pub fit_check: Option<review::FitCheck>,
    #[serde(skip)]
    pub sensitivity: review::Sensitivity,
}

impl Scenario {
    /// With its name and settings, and no figure yet.
    pub fn planned(plan: &ScenarioPlan) -> Self {
        Self {
            id: plan.id.clone(),
            name: plan.name.clone().unwrap_or(plan.id.clone()),
            settings: plan.settings.clone(),
            location: None,
            low_outliers: 0,
            evidence: EvidenceUsed::default(),
            distributions: Vec::new(),
            combined: Combined::default(),
            discharges: Vec::new(),
            classical: Vec::new(),
            trend: None,
            rating_error: None,
            design_life: Vec::new(),
            peaks_over_threshold: None,
            pooling: None,
            populations: Vec::new(),
            extension: None,
            rating_curve: None,
            files: Vec::new(),
            single_fit: None,
            design: design::DesignFound::default(),
            draws: Vec::new(),
            curve_periods: Vec::new(),
            positions: Vec::new(),
            adjusted_positions: None,
            remaining_diagnostics: None,
            fit_check: None,
            sensitivity: review::Sensitivity::default(),
        }
    }

    /// The results before any transfer, which go with the record.
    pub fn at_gauge(&self) -> &Self {
        self.design.transfer.as_ref().map_or(self, |transfer| &transfer.at_gauge)
    }

    /// The medians of its trend and its rating error.
    pub fn median_shift(&self) -> Shift {
        let trend = self.trend.as_ref().map(|found| found.change);
        let rating_error = self.rating_error.as_ref().map(|found| found.change);
        [trend, rating_error].map(|change| change.map_or(0.0, |change| change.factor.ln()))
    }

    /// The observations that go with the Bayesian curve.
    pub fn plotted(&self) -> &[Position] {
        self.adjusted_positions.as_ref().unwrap_or(&self.positions)
    }

    /// The level that the report leads with, with a prescribed fit's discharge in the place of `bayes`.
    pub fn leading_level(&self, return_period: f64) -> Option<Level> {
        let Some(fit) = self.headline_fit() else {
            return self
                .combined
                .levels
                .iter()
                .find(|level| level.return_period == return_period)
                .copied();
        };
        let prescribed = fit.levels.iter().find(|level| level.return_period == return_period)?;
        Some(Level {
            return_period,
            bayes: prescribed.value,
            lower: prescribed.lower,
            upper: prescribed.upper,
            stage: prescribed
                .stage
                .map(|stage| Figures { bayes: Some(stage), ..Figures::default() }),
            ..Level::default()
        })
    }

    /// The plotted curve of the same fit, as (return period, discharge).
    pub fn leading_curve(&self) -> Vec<(f64, f64)> {
        self.headline_fit().map_or_else(|| self.combined.points(), |fit| fit.curve.clone())
    }

    /// The chances of the given discharges by the same fit. A prescribed one gives them no limits.
    pub fn leading_chances(&self) -> Vec<(ClassicalChance, Option<[Option<f64>; 2]>)> {
        let bayesian = |flood: &FloodChance| {
            let FloodChance { discharge, stage, exceedance_probability, return_period, .. } =
                *flood;
            let chance = ClassicalChance {
                discharge,
                stage,
                exceedance_probability,
                return_period,
                chance_in_50_years: flood.chance_in_50_years,
                chance_in_100_years: flood.chance_in_100_years,
            };
            (chance, Some([flood.return_period_lower, flood.return_period_upper]))
        };
        match self.working_headline() {
            Some(fit) => fit.discharges.iter().map(|flood| (flood.clone(), None)).collect(),
            None => self.discharges.iter().map(bayesian).collect(),
        }
    }

    /// The classical fit that goes before the Bayesian result, if the study asks for that.
    pub fn headline_fit(&self) -> Option<&ClassicalFit> {
        let method = self.settings.headline.method()?.name();
        self.classical.iter().find(|fit| fit.method == method)
    }

    /// The same, unless that fit has failed.
    pub fn working_headline(&self) -> Option<&ClassicalFit> {
        self.headline_fit().filter(|fit| fit.error.is_none())
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct EvidenceUsed {
    /// Gauged annual maxima, of any kind.
    pub gauged: usize,
    pub exact: usize,
    pub zeros: usize,
    pub chance_of_flow: f64,
    pub low_outlier_threshold: Option<f64>,
    /// The study's floods and the file's historic peaks that count.
    pub floods: Vec<Peak>,
    /// For each perception period, its years that stayed below the threshold.
    pub quiet_years: Vec<usize>,
    /// The years of the perception periods that are left out, and so are not among the quiet ones.
    pub unknown_years: Vec<i32>,
    /// The years of evidence of all kinds.
    pub years: f64,
}
