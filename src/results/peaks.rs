//! What peaks over a threshold add to a scenario.

use super::Level;
use crate::engine::record::PeakDate;
use serde::Serialize;

#[derive(Clone, Serialize)]
pub struct FloodPeak {
    pub date: PeakDate,
    /// In days since 1970.
    #[serde(skip)]
    pub time: f64,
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

#[derive(Clone, Serialize)]
pub struct PeaksFound {
    pub threshold: f64,
    pub separation_days: f64,
    pub count: usize,
    /// The days with a value, in years.
    pub years: f64,
    pub per_year: f64,
    /// The variance of the yearly counts over their mean, which is 1 for Poisson's.
    pub dispersion: Option<f64>,
    pub peaks: Vec<FloodPeak>,
    #[serde(skip)]
    pub yearly_counts: Vec<usize>,
    /// (time, value); empty for a list of floods.
    #[serde(skip)]
    pub series: Vec<(f64, f64)>,
    #[serde(skip)]
    pub tried: Vec<ThresholdTried>,
}
