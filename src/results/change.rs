//! What a trend, a rating error and a design life add to a scenario.

use super::Level;
use schemars::JsonSchema;
use serde::Serialize;

/// A factor's posterior median with its interval, over the mixture of families.
#[derive(Clone, Copy, Serialize, JsonSchema)]
pub struct Factor {
    /// The factor's posterior median.
    pub factor: f64,
    /// The lower limit of its credible interval.
    pub lower: f64,
    /// The upper limit of its credible interval.
    pub upper: f64,
}

/// The factor by which floods grow in a decade, at the step, or per unit of the covariate.
#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "Trend")]
pub struct TrendFound {
    /// A decade, at the step, or per unit of the covariate.
    #[serde(flatten)]
    pub change: Factor,
    /// The natural logarithm of the Bayes factor of this change against no change. It is null if
    /// the two cannot be compared.
    pub log_bayes_factor: Option<f64>,
    /// (year, Bayes median, Bayes design discharge).
    #[serde(skip)]
    pub through_time: Vec<(f64, f64, f64)>,
}

/// The factor that corrects the part of a recorded flood that lies beyond `above`.
#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "RatingError")]
pub struct RatingErrorFound {
    #[serde(flatten)]
    pub change: Factor,
    /// The design discharge if the rating were exact.
    pub without: Option<Level>,
}

/// The Bayesian discharge for a design life.
#[derive(Clone, Serialize, JsonSchema)]
pub struct LifeLevel {
    /// The first and last water year of the design life.
    pub years: [i32; 2],
    /// The chance that the discharge is exceeded at least once in those years.
    pub chance: f64,
    /// The discharge that has this chance.
    pub bayes: Option<f64>,
    /// Its stage, with a rating curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stage: Option<f64>,
}
