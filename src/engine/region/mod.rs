//! What a region's gauges say of a river: a prior, its index flood, a trend, or a growth curve.

mod catchment;
mod correlation;
pub mod growth;
pub mod homogeneity;
pub mod index_flood;
mod kappa;
pub mod learn;
pub mod regression;
#[cfg(test)]
mod tests;
pub mod trend;
pub mod ungauged;

pub use catchment::{Catchment, Coordinates, Design};

use crate::engine::bayes::regional::RegionalPrior;
use crate::engine::record::{Flood, Record, Year};
use serde::Serialize;
use std::collections::BTreeMap;

/// The floods below a threshold among the ordinary ones average about this share of it.
const SHARE_OF_THRESHOLD: f64 = 0.75;

/// Why a region cannot give what is asked of it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum RegionError {
    TooFewDonors { donors: usize, fewest: usize, predictors: usize },
    TooFewDated { donors: usize, fewest: usize },
    TooFewWithUnit { donors: usize, fewest: usize },
    TooFewForGroup { donors: usize },
    NoLikeness,
    NoPriorMass { family: &'static str },
}

/// The fewest gauges for a regression with so many predictors. Two are for the mean and two for the
/// scatter, and each predictor needs as many.
pub fn check_count(donors: usize, predictors: usize) -> Result<(), RegionError> {
    let fewest = 4 + 2 * predictors;
    if donors < fewest {
        Err(RegionError::TooFewDonors { donors, fewest, predictors })
    } else {
        Ok(())
    }
}

/// What a region says of one river.
#[derive(Clone, Debug)]
pub struct Pooled {
    /// Each family's name, prior weight and prior.
    pub priors: Vec<(&'static str, f64, RegionalPrior)>,
    pub donors: usize,
    /// The river's attributes behind the predictors.
    pub attributes: BTreeMap<String, f64>,
    /// For a site without a record, in the site's unit.
    pub index_flood: Option<regression::IndexFloodPrior>,
}

impl Pooled {
    pub fn prior_of(&self, family: &str) -> Option<RegionalPrior> {
        self.priors.iter().find(|own| own.0 == family).map(|own| own.2)
    }
}

/// A gauge to learn from.
#[derive(Clone)]
pub struct Donor {
    pub record: Record,
    pub catchment: Catchment,
    /// The factor from its unit to the region's, if there is one.
    pub to_region_unit: Option<f64>,
}

impl Donor {
    /// Of the years with flow, in its own unit.
    pub fn mean_flood(&self) -> f64 {
        self.floods().map(|own| own.1).sum::<f64>() / self.floods().count() as f64
    }

    /// The floods of the years with flow. Leaving out those known as a range would bias every figure
    /// that is taken from them, so each stands in with a likely value.
    fn floods(&self) -> impl Iterator<Item = (Option<i32>, f64)> + Clone {
        let flood = |year: &Year| match year.flood {
            Flood::Dry | Flood::Unknown => None,
            Flood::Below(threshold) => Some((year.number, SHARE_OF_THRESHOLD * threshold)),
            _ => Some((year.number, year.peak().typical())),
        };
        self.record.gauged().filter_map(flood)
    }
}
