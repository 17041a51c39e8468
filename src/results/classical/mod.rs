//! A classical fit: one distribution with one estimate of its parameters.

pub mod expected_moments;
pub mod feh;

use super::{PointFit, Text, region};
use crate::engine::posterior::moved::Map;
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Clone, Serialize)]
pub struct ClassicalFit {
    pub name: &'static str,
    pub method: &'static str,
    pub label: Text,
    /// Why the fit does not exist.
    pub error: Option<Text>,
    #[serde(skip)]
    pub failure: Option<crate::engine::classical::EstimateError>,
    pub note: Option<Text>,
    pub parameters: BTreeMap<&'static str, f64>,
    pub upper_bound: Option<f64>,
    pub rmse: Option<f64>,
    pub aic: Option<f64>,
    pub levels: Vec<ClassicalLevel>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_moments: Option<expected_moments::ExpectedMomentsFit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub index_flood: Option<region::IndexFlood>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub feh: Option<feh::FehFit>,
    /// Of the fit that a report leads with: what it says of the given discharges and design lives.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub discharges: Vec<ClassicalChance>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub design_life: Vec<ClassicalLifeLevel>,
    #[serde(skip)]
    pub point_fit: Option<PointFit>,
    /// (return period, discharge).
    #[serde(skip)]
    pub curve: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, Default, Serialize)]
pub struct ClassicalLevel {
    pub return_period: f64,
    pub value: Option<f64>,
    /// The confidence limits of expected moments or the FEH, and the variance of the level's log₁₀.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upper: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variance: Option<f64>,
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

/// How likely a given discharge is by one fit. Its return period is null beyond a million years.
#[derive(Clone, Serialize)]
pub struct ClassicalChance {
    pub discharge: f64,
    pub stage: Option<f64>,
    pub exceedance_probability: f64,
    pub return_period: Option<f64>,
    pub chance_in_50_years: f64,
    pub chance_in_100_years: f64,
}

#[derive(Clone, Serialize)]
pub struct ClassicalLifeLevel {
    pub years: [i32; 2],
    pub chance: f64,
    pub value: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stage: Option<f64>,
}
