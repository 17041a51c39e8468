//! One kind of flood among those of a scenario.

use super::change::{RatingErrorFound, TrendFound};
use super::{Combined, Distribution, Scenario};
use schemars::JsonSchema;
use serde::{Serialize, Serializer};

/// Its figures hold at the gauge.
#[derive(Clone)]
pub struct PopulationFound {
    pub id: String,
    /// Of its exact gauged values.
    pub count: usize,
    /// At each of the whole's levels, its share of the floods that exceed that.
    pub share: Vec<Option<f64>>,
    /// As if it were a scenario of its own.
    pub fit: Scenario,
}

/// One kind of flood. Its results are for the gauge, also when the study has a transfer.
#[derive(Serialize, JsonSchema)]
pub struct Population<'a> {
    /// The population's id.
    id: &'a str,
    /// The population's name.
    name: &'a str,
    /// The number of its exact gauged floods.
    count: usize,
    /// For each return period, the fraction that it causes of the floods above the scenario's
    /// combined discharge.
    share: &'a [Option<f64>],
    /// The results of each candidate.
    distributions: &'a [Distribution],
    /// The result of its candidates together.
    combined: &'a Combined,
    /// Its trend or step.
    #[serde(skip_serializing_if = "Option::is_none")]
    trend: &'a Option<TrendFound>,
    /// The error of its rating.
    #[serde(skip_serializing_if = "Option::is_none")]
    rating_error: &'a Option<RatingErrorFound>,
}

impl Serialize for PopulationFound {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self {
            id,
            count,
            share,
            fit: Scenario { name, distributions, combined, trend, rating_error, .. },
        } = self;
        Population { id, name, count: *count, share, distributions, combined, trend, rating_error }
            .serialize(serializer)
    }
}
