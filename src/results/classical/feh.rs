//! Each step of an FEH fit. Discharges are at the gauge, in the station's unit.

use crate::results::region::{FitMeasure, LRatios};
use schemars::JsonSchema;
use serde::Serialize;

/// The steps of an FEH fit. Its discharges are for the gauge, before any transfer.
#[derive(Clone, Serialize, JsonSchema)]
pub struct FehFit {
    /// The method's edition, 2008 or 2025.
    pub edition: u32,
    /// The id of the region that supplies the gauges.
    pub region: String,
    /// Whether the site's own record is used.
    pub gauged: bool,
    /// Whether the site is treated as a small catchment.
    pub small_catchment: bool,
    /// The site's catchment descriptors, by name.
    pub descriptors: serde_json::Map<String, serde_json::Value>,
    /// The site's urban extent, after any expansion.
    pub urbext: f64,
    /// QMED by the equation from the descriptors, before the next two factors.
    pub rural_qmed: f64,
    /// The urban adjustment of QMED.
    pub urban_factor: f64,
    /// The donors' adjustment of QMED.
    pub donor_factor: f64,
    /// The median flood that is used: the product of those three, or the median of the site's
    /// record.
    pub qmed: f64,
    /// The gauges that adjust QMED.
    pub donors: Vec<FehDonor>,
    /// The gauges of the pooling group.
    pub members: Vec<FehMember>,
    /// The number of years in the pooling group.
    pub years: usize,
    /// The pooled L-CV, before the site's urban adjustment.
    pub rural_l_cv: f64,
    /// The pooled L-skewness, before the site's urban adjustment.
    pub rural_l_skewness: f64,
    /// The L-CV with the site's urban adjustment.
    pub l_cv: f64,
    /// The L-skewness with the site's urban adjustment.
    pub l_skewness: f64,
    /// The pooling group's heterogeneity H2.
    pub h2: Option<f64>,
    /// How well each distribution fits the pooling group.
    pub fits: Vec<FitMeasure>,
    /// For each return period, the discharge over QMED.
    pub growth_factors: Vec<Option<f64>>,
    /// For each return period, the factorial standard error of the discharge.
    pub factorial_errors: Vec<Option<f64>>,
    /// (return period, growth factor): the group's, and then each member's own.
    #[serde(skip)]
    pub growth_curves: Vec<Vec<(f64, f64)>>,
}

/// A gauge that adjusts a site's QMED.
#[derive(Clone, Serialize, JsonSchema)]
pub struct FehDonor {
    /// The gauge's id.
    pub id: String,
    /// Its distance from the site in km.
    pub km: f64,
    /// Its catchment area in km².
    pub area: f64,
    /// The number of its years with flow.
    pub years: usize,
    /// The QMED of its record.
    pub observed: f64,
    /// The QMED that its descriptors predict.
    pub predicted: f64,
    /// Its weight in the adjustment.
    pub weight: f64,
}

/// A gauge of an FEH pooling group. Its `l_cv`, `l_skew` and `l_kurtosis` are as observed.
#[derive(Clone, Serialize, JsonSchema)]
pub struct FehMember {
    /// The gauge's id.
    pub id: String,
    /// How unlike the site it is, by the similarity distance of the descriptors.
    pub distance: f64,
    /// Its catchment area in km².
    pub area: f64,
    /// As observed.
    #[serde(flatten)]
    pub ratios: LRatios,
    /// Its L-CV as it is pooled, after any removal of the urban effect.
    pub rural_l_cv: f64,
    /// Its L-skewness as it is pooled, after any removal of the urban effect.
    pub rural_l_skewness: f64,
    /// Its weight in the pooled L-CV.
    pub weight: f64,
    /// Its weight in the pooled L-skewness.
    pub l_skewness_weight: f64,
    /// Its discordancy within the group.
    pub discordancy: Option<f64>,
}
