//! What peaks over a threshold add to a scenario.

use super::Level;
use crate::engine::record::PeakDate;
use schemars::JsonSchema;
use serde::Serialize;

/// One flood above the threshold.
#[derive(Clone, Serialize, JsonSchema)]
pub struct FloodPeak {
    /// The date of its peak, such as 1995-01-31.
    #[schemars(with = "String")]
    pub date: PeakDate,
    /// In days since 1970.
    #[serde(skip)]
    pub time: f64,
    /// Its peak discharge.
    pub value: f64,
}

/// The analysis at another threshold.
#[derive(Clone)]
pub struct ThresholdTried {
    pub threshold: f64,
    pub mean_excess: f64,
    /// At the design return period.
    pub level: Level,
}

/// The floods above a threshold.
#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "PeaksOverThreshold")]
pub struct PeaksFound {
    /// The threshold, as a discharge.
    pub threshold: f64,
    /// A new flood starts after more than so many days without a value above the threshold.
    pub separation_days: f64,
    /// The number of floods.
    pub count: usize,
    /// The time for which the series has values, in years.
    pub years: f64,
    /// The mean number of floods in a year.
    pub per_year: f64,
    /// The variance of the yearly number of floods over its mean, which is 1 for a Poisson process.
    pub dispersion: Option<f64>,
    /// The floods.
    pub peaks: Vec<FloodPeak>,
    #[serde(skip)]
    pub yearly_counts: Vec<usize>,
    /// (time, value); empty for a list of floods.
    #[serde(skip)]
    pub series: Vec<(f64, f64)>,
    #[serde(skip)]
    pub tried: Vec<ThresholdTried>,
}
