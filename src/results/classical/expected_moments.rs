//! What a reviewer of a Bulletin 17C study looks for, beside the fit's levels.

use super::ClassicalLevel;
use crate::results::SpanKind;
use crate::results::keys::{RegionalSkew, SkewOption, SkewWeighting};
use serde::Serialize;

/// Of log₁₀ of the discharge.
#[derive(Clone, Copy, Serialize)]
pub struct LogMoments {
    pub mean: f64,
    pub sd: f64,
    pub skew: f64,
}

/// Successive years with the same intervals. An upper end that is infinite is `null`.
#[derive(Clone, Serialize)]
pub struct YearIntervals {
    pub years: Option<[i32; 2]>,
    pub count: usize,
    pub kind: SpanKind,
    /// None for exact gauged peaks.
    pub flow: Option<(f64, Option<f64>)>,
    pub perception: (f64, Option<f64>),
}

#[derive(Clone, Serialize)]
pub struct ExpectedMomentsFit {
    pub years: usize,
    pub exact_years: usize,
    /// In years, as HEC-FDA asks for it.
    pub equivalent_record_length: Option<f64>,
    pub skew: SkewOption,
    pub weighting: Option<SkewWeighting>,
    pub log10: LogMoments,
    /// The fit with the station's own skew.
    pub station_log10: LogMoments,
    pub station_skew: f64,
    pub station_skew_mse: f64,
    pub regional_skew: Option<RegionalSkew>,
    /// W, by which censoring lowers the regional skew's weight.
    pub censoring_factor: f64,
    pub regional_weight: f64,
    pub intervals: Vec<YearIntervals>,
    /// At PeakFQ's probabilities and the study's, from the frequent to the rare.
    #[serde(skip)]
    pub table: Vec<ClassicalLevel>,
}
