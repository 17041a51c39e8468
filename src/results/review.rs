//! What a reviewer asks of a scenario. Only reports hold it, since it takes several more fits.

use super::{Level, Replicates};
use serde::Serialize;

#[derive(Clone)]
pub struct FitCheck {
    pub replicates: Replicates,
    /// The least flood that was compared, where smaller ones are censored.
    pub floor: Option<f64>,
}

/// One thing that is changed.
#[derive(Clone, Copy, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Variant {
    WithoutLargest { year: Option<i32> },
    NewRecord { flood: f64 },
    WithoutOpinions,
    NineFamilies,
    WithoutHistory,
    WithoutExtension,
    WithoutTrend,
    Censored { years: usize },
    Uncensored,
}

#[derive(Clone, Default)]
pub struct Sensitivity {
    /// The design discharge under each variant that applies and can be fitted.
    pub variants: Vec<(Variant, f64)>,
    /// The design level without opinions and without a region.
    pub uninformed: Option<Level>,
}
