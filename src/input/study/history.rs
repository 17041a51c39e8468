//! The keys for what is known of the years outside the gauged record.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Perception {
    /// The first and last water year.
    #[schemars(inner(range(min = -100_000, max = 100_000)))]
    pub years: [i32; 2],
    /// The discharge above which a flood would have been noticed. With `upper` it may be 0, and the period then has no quiet years.
    #[schemars(range(min = 0))]
    pub threshold: f64,
    /// The discharge above which a flood could not have been measured. Only the errors of `expected-moments` depend on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub upper: Option<f64>,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListedFlood {
    /// The water year of the flood, which is named by the year in which it ends.
    #[schemars(range(min = -100_000, max = 100_000))]
    pub year: i32,
    /// The discharge, if known exactly.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub value: Option<f64>,
    /// The least that it can have been.
    #[schemars(range(min = 0))]
    pub lower: Option<f64>,
    /// The most that it can have been.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub upper: Option<f64>,
    /// With `populations`: the id of the one that caused it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub population: Option<String>,
}
