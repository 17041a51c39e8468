//! What a region's gauges say of a river: a prior, its index flood, a trend, or a growth curve.

mod catchment;
mod correlation;
pub mod growth;
pub mod homogeneity;
pub mod index_flood;
pub mod kappa;
pub mod learn;
pub mod national_grid;
pub mod regression;
#[cfg(test)]
mod tests;
pub mod trend;
pub mod ungauged;

pub use catchment::{Catchment, Coordinates, Design, squared_distance};

use crate::engine::bayes::regional::{IndexFloodPrior, RegionalPrior};
use crate::engine::record::{Flood, Record, Year};
use serde::Serialize;
use std::collections::BTreeMap;

/// The ratios of a site's area to a gauge's within which the USGS transfers floods along a river.
pub const SAME_RIVER_AREAS: std::ops::RangeInclusive<f64> = 0.5..=1.5;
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
#[derive(Clone, Debug, Default)]
pub struct Pooled {
    /// Each family's name, prior weight and prior.
    pub priors: Vec<(&'static str, f64, RegionalPrior)>,
    pub donors: usize,
    /// The river's attributes behind the predictors.
    pub attributes: BTreeMap<String, f64>,
    /// In the site's unit. A station with a record can do without.
    pub index_flood: Option<IndexFloodPrior>,
    /// The gauges whose residuals correct that regression, the weightiest first.
    pub neighbours: Vec<Neighbour>,
    /// For a site with a few years at most.
    pub same_river: Option<SameRiver>,
}

/// A gauge that corrects the predicted median flood of a site.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "readers", derive(schemars::JsonSchema))]
pub struct Neighbour {
    /// The gauge's id.
    pub id: String,
    /// Its distance from the site in km.
    pub km: f64,
    /// Its weight in kriging.
    pub weight: f64,
}

/// A gauge that is probably on a site's own river.
#[derive(Clone, Debug)]
pub struct SameRiver {
    pub id: String,
    pub km: f64,
    /// The site's area over the gauge's.
    pub area_ratio: f64,
    pub to_site_unit: f64,
    pub record: Record,
}

impl Pooled {
    pub fn prior_of(&self, family: &str) -> Option<RegionalPrior> {
        let (.., prior) = self.priors.iter().find(|(name, ..)| *name == family)?;
        Some(prior.with_index_flood(self.index_flood.map(IndexFloodPrior::yielding)))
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
        self.floods().map(|(_, flood)| flood).sum::<f64>() / self.floods().count() as f64
    }

    fn floods(&self) -> impl Iterator<Item = (Option<i32>, f64)> + Clone {
        floods(&self.record)
    }
}

/// The floods of the years with flow. Leaving out those known as a range would bias every figure
/// that is taken from them, so each stands in with a likely value.
fn floods(record: &Record) -> impl Iterator<Item = (Option<i32>, f64)> + Clone {
    let flood = |year: &Year| match year.flood {
        Flood::Dry | Flood::Unknown => None,
        Flood::Below(threshold) => Some((year.number, SHARE_OF_THRESHOLD * threshold)),
        _ => Some((year.number, year.peak().typical())),
    };
    record.gauged().filter_map(flood)
}
