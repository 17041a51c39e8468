//! A classical fit: one distribution with one estimate of its parameters.

pub mod expected_moments;
pub mod feh;

use super::{PointFit, Text, region};
use crate::engine::posterior::moved::Map;
use schemars::JsonSchema;
use serde::Serialize;
use std::collections::BTreeMap;

/// One distribution with one estimate of its parameters.
#[derive(Clone, Serialize, JsonSchema)]
pub struct ClassicalFit {
    /// The distribution's name, as a study gives it.
    pub name: &'static str,
    /// The method of fitting, as a study gives it.
    pub method: &'static str,
    /// The fit's name in the report.
    pub label: Text,
    /// Why the fit does not exist, if it does not.
    pub error: Option<Text>,
    #[serde(skip)]
    pub failure: Option<crate::engine::classical::EstimateError>,
    /// What the report remarks about the fit.
    pub note: Option<Text>,
    /// The estimated parameters, by name. Those of a log-Pearson III are of ln x, also in a fit by
    /// expected moments.
    pub parameters: BTreeMap<&'static str, f64>,
    /// The largest discharge that the fitted distribution allows, if it has one.
    pub upper_bound: Option<f64>,
    /// The root of the mean squared difference (MSE) between the fit's probabilities and the
    /// plotting positions.
    pub rmse: Option<f64>,
    /// The figure n ln(MSE) + 2k, for n values and k parameters.
    pub aic: Option<f64>,
    /// The discharge for each return period.
    pub levels: Vec<ClassicalLevel>,
    /// The steps of a Bulletin 17C fit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_moments: Option<expected_moments::ExpectedMomentsFit>,
    /// The group behind an index-flood fit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub index_flood: Option<region::IndexFlood>,
    /// The steps of an FEH fit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub feh: Option<feh::FehFit>,
    /// If this fit is the headline, how likely it makes each of the study's `discharges`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub discharges: Vec<ClassicalChance>,
    /// If this fit is the headline, its discharge for each design life.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub design_life: Vec<ClassicalLifeLevel>,
    #[serde(skip)]
    pub point_fit: Option<PointFit>,
    /// (return period, discharge).
    #[serde(skip)]
    pub curve: Vec<(f64, f64)>,
}

/// A classical fit's discharge for one return period.
#[derive(Clone, Copy, Default, Serialize, JsonSchema)]
pub struct ClassicalLevel {
    /// The return period in years.
    pub return_period: f64,
    /// The discharge.
    pub value: Option<f64>,
    /// The lower confidence limit at the scenario's `credible_mass`, for expected moments and the
    /// FEH.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower: Option<f64>,
    /// The upper confidence limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upper: Option<f64>,
    /// For expected moments and the FEH, the variance of the discharge's log₁₀.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variance: Option<f64>,
    /// The discharge's stage, with a rating curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stage: Option<f64>,
}

impl ClassicalLevel {
    /// With its discharges put through a rising map, and without its stage.
    pub fn mapped(&self, map: &Map) -> Self {
        let [value, lower, upper] =
            [self.value, self.lower, self.upper].map(|x| Some(map.forward(x?)));
        let variance = self.variance.filter(|_| matches!(map, Map::Factor(_)));
        Self { return_period: self.return_period, value, lower, upper, variance, stage: None }
    }
}

/// How likely a given discharge is by one classical fit.
#[derive(Clone, Serialize, JsonSchema)]
pub struct ClassicalChance {
    /// The discharge.
    pub discharge: f64,
    /// Its stage, with a rating curve.
    pub stage: Option<f64>,
    /// The probability that a year's largest flood exceeds it.
    pub exceedance_probability: f64,
    /// Its return period in years. It is null beyond a million years.
    pub return_period: Option<f64>,
    /// The chance that it is exceeded at least once in 50 years.
    pub chance_in_50_years: f64,
    /// The chance that it is exceeded at least once in 100 years.
    pub chance_in_100_years: f64,
}

/// A classical fit's discharge for a design life.
#[derive(Clone, Serialize, JsonSchema)]
pub struct ClassicalLifeLevel {
    /// The first and last water year of the design life.
    pub years: [i32; 2],
    /// The chance that the discharge is exceeded at least once in those years.
    pub chance: f64,
    /// The discharge that has this chance.
    pub value: Option<f64>,
    /// Its stage, with a rating curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stage: Option<f64>,
}
