//! A region in the results, and what it adds to a station's.

use super::{Coordinates, FileHash, Level, Settings, Text, Texts};
pub use crate::engine::region::Neighbour;
use schemars::JsonSchema;
use serde::Serialize;
use std::collections::BTreeMap;

/// A region of the study, with the statistics of its gauges.
#[derive(Clone, Serialize, JsonSchema)]
pub struct Region {
    /// The region's id.
    pub id: String,
    /// The region's name.
    pub name: String,
    /// The region's description.
    pub description: Option<String>,
    /// The files that it was read from.
    pub files: Vec<FileHash>,
    /// The unit of its discharges, if that is known.
    pub unit: Option<String>,
    /// The predictors of its regressions.
    pub predictors: Vec<String>,
    /// The gauges that it uses.
    pub stations: Vec<Gauge>,
    /// The gauges that it cannot use.
    pub passed_over: Vec<PassedOver>,
    /// The mean L-moment ratios of its gauges, weighted by the lengths of their records.
    pub mean_ratios: Option<LRatios>,
    /// The discordancy above which a gauge stands out.
    pub critical_discordancy: Option<f64>,
    /// How much its gauges differ.
    pub heterogeneity: Option<Heterogeneity>,
    /// How well each distribution fits its gauges.
    pub fits: Vec<FitMeasure>,
    /// The prior from all its gauges, for each set of candidates that the study pools.
    pub priors: Vec<Prior>,
    /// The regression of the median flood, if a site of the study uses it.
    pub median: Option<MedianModel>,
}

/// The L-moment ratios of a record or a group of records.
#[derive(Clone, Copy, Serialize, JsonSchema)]
pub struct LRatios {
    /// The number of years with flow.
    pub years: usize,
    /// The L-CV.
    pub l_cv: f64,
    /// The L-skewness.
    pub l_skew: f64,
    /// The L-kurtosis.
    pub l_kurtosis: f64,
}

/// One gauge of a region. It has coordinates if they are known.
#[derive(Clone, Serialize, JsonSchema)]
pub struct Gauge {
    /// The gauge's id.
    pub id: String,
    /// The gauge's name.
    pub name: Option<String>,
    #[serde(flatten)]
    pub coordinates: Option<Coordinates>,
    #[serde(flatten)]
    pub ratios: LRatios,
    /// Hosking and Wallis's measure D of how far its ratios lie from those of the other gauges.
    pub discordancy: Option<f64>,
    /// The mean flood of its years with flow, in the gauge's own unit.
    pub mean: f64,
    /// Its attributes from which the predictors are computed, by name.
    pub attributes: BTreeMap<String, f64>,
}

/// A gauge that a region cannot use.
#[derive(Clone, Serialize, JsonSchema)]
pub struct PassedOver {
    /// The gauge's id.
    pub id: String,
    /// Why it cannot be used.
    pub reason: Text,
}

/// How much the gauges of a region differ.
#[derive(Clone, Copy, Serialize, JsonSchema)]
pub struct Heterogeneity {
    /// Hosking and Wallis's measure H, from the spread of the gauges' L-CV.
    pub h1: f64,
    /// The number of simulated regions behind it.
    pub simulations: usize,
}

/// How well a distribution fits a group of gauges.
#[derive(Clone, Serialize, JsonSchema)]
pub struct FitMeasure {
    /// The distribution's name.
    pub name: &'static str,
    /// Hosking and Wallis's measure Z, which is close to 0 for a good fit.
    pub z: f64,
}

/// The prior that a region gives to a set of candidates.
#[derive(Clone, Serialize, JsonSchema)]
pub struct Prior {
    /// The number of gauges that it was estimated from.
    pub donors: usize,
    /// Whether the gauges' low outliers were censored.
    pub censored: bool,
    /// The mean correlation between the sampling errors of two gauges.
    pub shared_error: f64,
    /// The prior of each candidate.
    pub families: Vec<FamilyPrior>,
}

/// The prior that a region gives to one family.
#[derive(Clone, Serialize, JsonSchema)]
pub struct FamilyPrior {
    /// The family's name.
    pub name: &'static str,
    /// The family's prior weight.
    pub weight: f64,
    /// The regression of ln(scale / median). For a family of ln x, it is that of the logarithm of
    /// the sd of ln x.
    pub spread: Regression,
    /// The regression of the shape.
    pub shape: Regression,
}

/// A regression on a region's predictors.
#[derive(Clone, Serialize, JsonSchema)]
pub struct Regression {
    /// Its value at the mean of every predictor.
    pub centre: f64,
    /// For each predictor, the change that one standard deviation of it makes.
    pub effects: Vec<f64>,
    /// The standard deviation of the gauges about the regression.
    pub scatter: f64,
}

/// How a region predicts a site's median flood.
#[derive(Clone, Serialize, JsonSchema)]
pub struct MedianModel {
    /// The regression of the median's natural logarithm. Its `scatter` is the error at gauges that
    /// are left out, after kriging.
    pub ln_median: Regression,
    /// The share of the residual variance that close neighbours have in common. It is 0 without
    /// kriging.
    pub kriged_share: f64,
    /// The scale, in km, over which that correlation falls with distance.
    pub range_km: f64,
}

/// What the region and the record each say of a pooled site.
#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "Pooling")]
pub struct PoolingFound {
    /// The region's id.
    pub region: String,
    /// The number of gauges that the prior was estimated from.
    pub donors: usize,
    /// Whether the site has no record.
    pub ungauged: bool,
    /// The site's attributes from which the predictors are computed, by name.
    pub attributes: BTreeMap<String, f64>,
    /// The median flood with its interval.
    pub median: Level,
    /// The region's growth curves, scaled to the combination's median flood. It is null for an
    /// ungauged site.
    pub region_alone: Option<super::Combined>,
    /// The same candidates without the region. It is null if the record cannot be fitted alone.
    pub record_alone: Option<super::Combined>,
    /// The median flood that the regression predicts, if it is used.
    pub regression: Option<PredictedMedian>,
    /// The gauges that correct that prediction by kriging.
    pub neighbours: Vec<Neighbour>,
    /// A gauge that is probably on the same river.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gauge_nearby: Option<GaugeNearby>,
}

/// The median flood that a region's regression predicts.
#[derive(Clone, Copy, Serialize, JsonSchema)]
pub struct PredictedMedian {
    /// The predicted median flood.
    pub median: f64,
    /// The lower limit of its interval.
    pub lower: f64,
    /// The upper limit of its interval.
    pub upper: f64,
}

/// A gauge that is probably on a site's river.
#[derive(Clone, Serialize, JsonSchema)]
pub struct GaugeNearby {
    /// The gauge's id.
    pub id: String,
    /// Its distance from the site in km.
    pub km: f64,
    /// The site's catchment area over the gauge's.
    pub area_ratio: f64,
    /// The power of that ratio by which floods are scaled.
    pub exponent: f64,
    /// The gauge's discharges, scaled to the site.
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

/// The group of gauges behind an index-flood fit, with its mean L-moment ratios.
#[derive(Clone, Serialize, JsonSchema)]
pub struct IndexFlood {
    /// The region's id.
    pub region: String,
    /// The number of gauges in the group.
    pub gauges: usize,
    #[serde(flatten)]
    pub ratios: LRatios,
    /// With `pooling_years`, the ids of the gauges, the most similar first.
    pub members: Vec<String>,
    /// The fitted curve's 2-year flood.
    pub median: Option<f64>,
    /// For each return period, the discharge over that median.
    pub growth_factors: Vec<Option<f64>>,
}

impl Texts for Region {
    fn each_text(&mut self, visit: &mut dyn FnMut(&mut Text)) {
        self.passed_over.iter_mut().for_each(|gauge| visit(&mut gauge.reason));
    }
}
