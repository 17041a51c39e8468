//! The keys for peaks over a threshold.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A week parts the floods of most rivers.
pub const USUAL_SEPARATION: f64 = 7.0;

#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PeaksOverThreshold {
    /// The discharge above which a flood counts.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub threshold: Option<f64>,
    /// In place of `threshold`: the highest one is taken that gives so many floods a year.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("exclusiveMinimum" = 0, "maximum" = 100))]
    pub per_year: Option<f64>,
    /// A new flood starts when more days than this have passed since the last value above the threshold. Default: 7.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 365))]
    pub separation_days: Option<f64>,
}

impl PeaksOverThreshold {
    pub fn separation(&self) -> f64 {
        self.separation_days.unwrap_or(USUAL_SEPARATION)
    }
}
