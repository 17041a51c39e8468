//! What a trend, a rating error and a design life add to a scenario.

use super::Level;
use serde::Serialize;

/// A factor's posterior median with its interval, over the mixture of families.
#[derive(Clone, Copy, Serialize)]
pub struct Factor {
    pub factor: f64,
    pub lower: f64,
    pub upper: f64,
}

#[derive(Clone, Serialize)]
pub struct TrendFound {
    /// A decade, at the step, or per unit of the covariate.
    #[serde(flatten)]
    pub change: Factor,
    /// Against no change. None where marginal densities do not compare.
    pub log_bayes_factor: Option<f64>,
    /// (year, Bayes median, Bayes design discharge).
    #[serde(skip)]
    pub through_time: Vec<(f64, f64, f64)>,
}

#[derive(Clone, Serialize)]
pub struct RatingErrorFound {
    #[serde(flatten)]
    pub change: Factor,
    /// The design level if the rating were exact.
    pub without: Option<Level>,
}

#[derive(Clone, Serialize)]
pub struct LifeLevel {
    pub years: [i32; 2],
    pub chance: f64,
    pub bayes: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stage: Option<f64>,
}
