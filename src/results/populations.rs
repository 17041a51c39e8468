//! One kind of flood among those of a scenario.

use super::change::{RatingErrorFound, TrendFound};
use super::{Combined, Distribution, Scenario};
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

impl Serialize for PopulationFound {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Shown<'a> {
            id: &'a str,
            name: &'a str,
            count: usize,
            share: &'a [Option<f64>],
            distributions: &'a [Distribution],
            combined: &'a Combined,
            #[serde(skip_serializing_if = "Option::is_none")]
            trend: &'a Option<TrendFound>,
            #[serde(skip_serializing_if = "Option::is_none")]
            rating_error: &'a Option<RatingErrorFound>,
        }
        let Self {
            id,
            count,
            share,
            fit: Scenario { name, distributions, combined, trend, rating_error, .. },
        } = self;
        Shown { id, name, count: *count, share, distributions, combined, trend, rating_error }
            .serialize(serializer)
    }
}
