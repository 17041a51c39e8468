//! What a reviewer of a Bulletin 17C study looks for, beside the fit's levels.

use super::ClassicalLevel;
use crate::results::SpanKind;
use crate::results::keys::{RegionalSkew, SkewOption, SkewWeighting};
use schemars::JsonSchema;
use serde::Serialize;

/// The moments of log₁₀ of the discharge.
#[derive(Clone, Copy, Serialize, JsonSchema)]
pub struct LogMoments {
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub sd: f64,
    /// The skew.
    pub skew: f64,
}

/// Successive years with the same intervals. An upper end that is infinite is null.
#[derive(Clone, Serialize, JsonSchema)]
pub struct YearIntervals {
    /// The first and last of the years, if the record has years.
    pub years: Option<[i32; 2]>,
    /// The number of years.
    pub count: usize,
    /// What is known of their floods.
    pub kind: SpanKind,
    /// The lower and upper end of the flow interval. It is null for exact gauged peaks and for
    /// added values.
    pub flow: Option<(f64, Option<f64>)>,
    /// The lower and upper end of the perception interval.
    pub perception: (f64, Option<f64>),
}

/// The steps of a Bulletin 17C fit by expected moments.
#[derive(Clone, Serialize, JsonSchema)]
pub struct ExpectedMomentsFit {
    /// The number of years of all kinds.
    pub years: usize,
    /// The number of years that are fitted with an exact peak.
    pub exact_years: usize,
    /// The [equivalent record length](bulletin-17c.md#the-equivalent-record-length) in years, as
    /// HEC-FDA asks for it.
    pub equivalent_record_length: Option<f64>,
    /// The skew that is used: `station`, `weighted` or `regional`.
    #[schemars(with = "String")]
    pub skew: SkewOption,
    /// How a weighted skew is weighted: `censoring-adjusted` or `inverse-mse`.
    #[schemars(with = "Option<String>")]
    pub weighting: Option<SkewWeighting>,
    /// The moments of the final fit.
    pub log10: LogMoments,
    /// The moments of the fit with the station's own skew.
    pub station_log10: LogMoments,
    /// The station's own skew.
    pub station_skew: f64,
    /// The mean square error of the station's skew.
    pub station_skew_mse: f64,
    /// The regional skew that the study gives.
    pub regional_skew: Option<RegionalSkew>,
    /// The factor W, by which censoring lowers the regional skew's weight.
    pub censoring_factor: f64,
    /// The regional skew's weight in the skew that is used.
    pub regional_weight: f64,
    /// The flow and perception intervals of the years.
    pub intervals: Vec<YearIntervals>,
    /// At PeakFQ's probabilities and the study's, from the frequent to the rare.
    #[serde(skip)]
    pub table: Vec<ClassicalLevel>,
}
