//! Each step of an FEH fit. Discharges are at the gauge, in the station's unit.

use crate::results::region::{FitMeasure, LRatios};
use serde::Serialize;

#[derive(Clone, Serialize)]
pub struct FehFit {
    pub edition: u32,
    pub region: String,
    pub gauged: bool,
    pub small_catchment: bool,
    pub descriptors: serde_json::Map<String, serde_json::Value>,
    /// The site's urban extent, after any expansion.
    pub urbext: f64,
    /// By the equation, before the next two factors.
    pub rural_qmed: f64,
    pub urban_factor: f64,
    pub donor_factor: f64,
    /// The product of those three, or a gauge's median.
    pub qmed: f64,
    pub donors: Vec<FehDonor>,
    pub members: Vec<FehMember>,
    pub years: usize,
    pub rural_l_cv: f64,
    pub rural_l_skewness: f64,
    pub l_cv: f64,
    pub l_skewness: f64,
    pub h2: Option<f64>,
    pub fits: Vec<FitMeasure>,
    /// For each return period.
    pub growth_factors: Vec<Option<f64>>,
    pub factorial_errors: Vec<Option<f64>>,
    /// (return period, growth factor): the group's, and then each member's own.
    #[serde(skip)]
    pub growth_curves: Vec<Vec<(f64, f64)>>,
}

#[derive(Clone, Serialize)]
pub struct FehDonor {
    pub id: String,
    pub km: f64,
    pub area: f64,
    pub years: usize,
    pub observed: f64,
    pub predicted: f64,
    pub weight: f64,
}

#[derive(Clone, Serialize)]
pub struct FehMember {
    pub id: String,
    pub distance: f64,
    pub area: f64,
    /// As observed.
    #[serde(flatten)]
    pub ratios: LRatios,
    pub rural_l_cv: f64,
    pub rural_l_skewness: f64,
    /// For the L-CV.
    pub weight: f64,
    pub l_skewness_weight: f64,
    pub discordancy: Option<f64>,
}
