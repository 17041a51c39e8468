//! A region in the results, and what it adds to a station's.

use super::{Coordinates, FileHash, Level, Settings, Text, Texts};
pub use crate::engine::region::Neighbour;
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Clone, Serialize)]
pub struct Region {
    pub id: String,
    pub name: String,
    pub description: Option<String>,
    pub files: Vec<FileHash>,
    pub unit: Option<String>,
    pub predictors: Vec<String>,
    pub stations: Vec<Gauge>,
    pub passed_over: Vec<PassedOver>,
    /// Weighted by the lengths of the records.
    pub mean_ratios: Option<LRatios>,
    /// The discordancy above which a gauge stands out.
    pub critical_discordancy: Option<f64>,
    pub heterogeneity: Option<Heterogeneity>,
    pub fits: Vec<FitMeasure>,
    /// From all its gauges, for each set of candidates that the study pools.
    pub priors: Vec<Prior>,
    /// If a site of the study takes the prior of its median flood from it.
    pub median: Option<MedianModel>,
}

#[derive(Clone, Copy, Serialize)]
pub struct LRatios {
    /// The years with flow.
    pub years: usize,
    pub l_cv: f64,
    pub l_skew: f64,
    pub l_kurtosis: f64,
}

#[derive(Clone, Serialize)]
pub struct Gauge {
    pub id: String,
    pub name: Option<String>,
    #[serde(flatten)]
    pub coordinates: Option<Coordinates>,
    #[serde(flatten)]
    pub ratios: LRatios,
    pub discordancy: Option<f64>,
    /// The mean flood of the years with flow, in the gauge's own unit.
    pub mean: f64,
    /// Those behind the predictors.
    pub attributes: BTreeMap<String, f64>,
}

#[derive(Clone, Serialize)]
pub struct PassedOver {
    pub id: String,
    pub reason: Text,
}

#[derive(Clone, Copy, Serialize)]
pub struct Heterogeneity {
    pub h1: f64,
    pub simulations: usize,
}

#[derive(Clone, Serialize)]
pub struct FitMeasure {
    pub name: &'static str,
    pub z: f64,
}

#[derive(Clone, Serialize)]
pub struct Prior {
    pub donors: usize,
    /// Whether the gauges' low outliers were censored.
    pub censored: bool,
    /// The mean correlation between the sampling errors of two gauges.
    pub shared_error: f64,
    pub families: Vec<FamilyPrior>,
}

#[derive(Clone, Serialize)]
pub struct FamilyPrior {
    pub name: &'static str,
    pub weight: f64,
    /// ln(scale / median), or for a family of ln x the log of its sd.
    pub spread: Regression,
    pub shape: Regression,
}

#[derive(Clone, Serialize)]
pub struct Regression {
    /// At the mean of every predictor.
    pub centre: f64,
    /// The change for one sd of each predictor.
    pub effects: Vec<f64>,
    /// The sd of the gauges about it.
    pub scatter: f64,
}

#[derive(Clone, Serialize)]
pub struct MedianModel {
    /// Its scatter is that of gauges that are left out, after kriging.
    pub ln_median: Regression,
    /// The share of the residual variance that close neighbours have in common; 0 without kriging.
    pub kriged_share: f64,
    pub range_km: f64,
}

/// A pooled scenario's two sources, each alone.
#[derive(Clone, Serialize)]
pub struct PoolingFound {
    pub region: String,
    pub donors: usize,
    pub ungauged: bool,
    /// The site's attributes behind the region's predictors.
    pub attributes: BTreeMap<String, f64>,
    /// The median flood with its interval.
    pub median: Level,
    /// The region's growth curves at the combination's median flood; none for an ungauged site.
    pub region_alone: Option<super::Combined>,
    /// The same candidates without the region; none if the record cannot be fitted alone.
    pub record_alone: Option<super::Combined>,
    /// The median flood that the regression predicts, if it is used.
    pub regression: Option<PredictedMedian>,
    /// The gauges that correct that prediction.
    pub neighbours: Vec<Neighbour>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gauge_nearby: Option<GaugeNearby>,
}

#[derive(Clone, Copy, Serialize)]
pub struct PredictedMedian {
    pub median: f64,
    pub lower: f64,
    pub upper: f64,
}

/// A gauge that is probably on an ungauged site's river.
#[derive(Clone, Serialize)]
pub struct GaugeNearby {
    pub id: String,
    pub km: f64,
    /// The site's area over the gauge's, and the power of it by which floods are scaled.
    pub area_ratio: f64,
    pub exponent: f64,
    /// The gauge's, scaled to the site.
    pub levels: Vec<Level>,
}

impl PoolingFound {
    /// Without either source alone. None unless the settings are pooled.
    pub fn new(settings: &Settings, median: Level, ungauged: bool) -> Option<Self> {
        let pooled = settings.pooled()?;
        Some(Self {
            region: settings.pooling.as_ref()?.region.clone(),
            donors: pooled.donors,
            ungauged,
            attributes: pooled.attributes.clone(),
            median,
            region_alone: None,
            record_alone: None,
            regression: pooled.index_flood.map(|prior| {
                let [lower, upper] = prior.interval(settings.tail());
                PredictedMedian { median: prior.ln_median.exp(), lower, upper }
            }),
            neighbours: pooled.neighbours.clone(),
            gauge_nearby: None,
        })
    }
}

#[derive(Clone, Serialize)]
pub struct IndexFlood {
    pub region: String,
    pub gauges: usize,
    #[serde(flatten)]
    pub ratios: LRatios,
    /// With `pooling_years`: the gauges' ids, most similar first.
    pub members: Vec<String>,
    /// The fitted curve's 2-year flood.
    pub median: Option<f64>,
    /// Each level's discharge over that.
    pub growth_factors: Vec<Option<f64>>,
}

impl Texts for Region {
    fn each_text(&mut self, visit: &mut dyn FnMut(&mut Text)) {
        self.passed_over.iter_mut().for_each(|gauge| visit(&mut gauge.reason));
    }
}
