//! Why a station or a fit fails, as facts. The catalogue words each with its remedy.

use crate::engine::bayes::FitError;
use crate::engine::classical::EstimateError;
use crate::engine::design::DesignError;
use crate::engine::peaks::PeakError;
use crate::engine::record::RecordError;
use crate::engine::region::RegionError;
use crate::input::data::Advice;
use crate::input::site::SiteError;
use crate::input::suggestion::Suggestion;
use crate::results::Text;
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Failure {
    InFile {
        path: String,
        cause: Box<Failure>,
    },
    InScenario {
        id: String,
        cause: Box<Failure>,
    },
    InRegion {
        id: String,
        cause: Box<Failure>,
    },
    InDuration {
        days: u32,
        cause: Box<Failure>,
    },
    InPopulation {
        id: String,
        cause: Box<Failure>,
    },
    InNeighbour {
        cause: Box<Failure>,
    },
    PopulationUnit,
    InFamily {
        family: &'static str,
        cause: FitError,
    },
    Several {
        causes: Vec<Failure>,
    },
    /// A fault of our own.
    Fault,
    TooFewComplete {
        years: usize,
        fewest: usize,
        advice: Advice,
    },
    MostlyInterrupted {
        years: usize,
    },
    NothingToTest {
        fit_years: usize,
    },
    RangesNotScored {
        years: Vec<i32>,
    },
    NoHeadline {
        cause: EstimateError,
    },
    TrendNeedsYears,
    TrendOutOfReach {
        value: f64,
        range: [f64; 2],
    },
    NoCovariate {
        path: Option<String>,
        years: Vec<i32>,
    },
    LevelBeyondNumbers,
    ScoredBelowThreshold {
        return_period: f64,
        threshold: f64,
    },
    TooFewFitted {
        years: usize,
        fewest: usize,
    },
    NoSharedYears,
    NotPooled,
    NoSuchGauge {
        key: &'static str,
        id: String,
        suggestion: Suggestion,
    },
    UnusableGauge {
        key: &'static str,
        id: String,
        cause: Box<SiteError>,
    },
    DonorsShareCentroid {
        ids: [String; 2],
    },
    OtherCatchment {
        id: String,
        areas: [f64; 2],
        km: f64,
    },
    NotSmall {
        area: f64,
        most: f64,
    },
    #[serde(untagged)]
    Region(RegionError),
    #[serde(untagged)]
    Peaks(PeakError),
    #[serde(untagged)]
    Design(DesignError),
    #[serde(untagged)]
    Site(SiteError),
    #[serde(untagged)]
    Record(RecordError),
    #[serde(untagged)]
    Estimate(EstimateError),
}

impl Failure {
    pub fn text(&self) -> Text {
        Text::of("error", self)
    }
}

impl From<&SiteError> for Failure {
    fn from(error: &SiteError) -> Self {
        Self::Site(error.clone())
    }
}

impl From<RecordError> for Failure {
    fn from(error: RecordError) -> Self {
        Self::Record(error)
    }
}

impl From<EstimateError> for Failure {
    fn from(error: EstimateError) -> Self {
        Self::Estimate(error)
    }
}

impl From<PeakError> for Failure {
    fn from(error: PeakError) -> Self {
        Self::Peaks(error)
    }
}

impl From<RegionError> for Failure {
    fn from(error: RegionError) -> Self {
        Self::Region(error)
    }
}

impl From<DesignError> for Failure {
    fn from(error: DesignError) -> Self {
        Self::Design(error)
    }
}
