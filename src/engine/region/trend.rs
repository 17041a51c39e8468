//! A prior for a river's trend, from the trends of a region's gauges.

use super::{Donor, RegionError};
use crate::engine::numeric::sample::mean_and_variance;
use crate::engine::record::FEWEST_YEARS;
use crate::engine::record::adjustment::Normal;
use std::collections::BTreeMap;

/// Fewer gauges cannot tell how much trends differ.
const FEWEST_GAUGES: usize = 4;

/// The regression of a gauge's ln x on the covariate.
pub struct Slope {
    value: f64,
    variance: f64,
    /// Each year's part in its error.
    errors: Vec<(i32, f64)>,
}

impl Slope {
    /// None if too few of its floods have a covariate, or if that does not vary.
    pub fn of(donor: &Donor, covariate: impl Fn(i32) -> Option<f64>) -> Option<Self> {
        let point =
            |(year, flood): (Option<i32>, f64)| Some((year?, covariate(year?)?, flood.ln()));
        let points: Vec<_> = donor.floods().filter_map(point).collect();
        let count = points.len() as f64;
        let (mean_z, variance_z) =
            mean_and_variance(points.iter().map(|&(_, covariate, _)| covariate));
        let (mean_log, _) = mean_and_variance(points.iter().map(|&(_, _, ln_flood)| ln_flood));
        if points.len() < FEWEST_YEARS
            || points.iter().all(|&(_, covariate, _)| covariate == points[0].1)
        {
            return None;
        }
        let pull = |z: f64| (z - mean_z) / (count * variance_z);
        let value: f64 = points.iter().map(|&(_, z, log)| pull(z) * log).sum();
        let residual = |z: f64, log: f64| log - mean_log - value * (z - mean_z);
        let squares: f64 = points.iter().map(|&(_, z, log)| residual(z, log).powi(2)).sum();
        let unbiased = (count / (count - 2.0)).sqrt();
        (squares > 0.0).then(|| Self {
            value,
            variance: squares / (count - 2.0) / (count * variance_z),
            errors: points
                .iter()
                .map(|&(year, z, log)| (year, unbiased * pull(z) * residual(z, log)))
                .collect(),
        })
    }
}

/// The weighted mean of the slopes, its variance if they were independent, and what errors that
/// gauges share add to that.
fn mean(slopes: &[&Slope], between: f64) -> (f64, f64, f64) {
    let weight = |slope: &Slope| (slope.variance + between).recip();
    let total: f64 = slopes.iter().map(|slope| weight(slope)).sum();
    let (mut by_year, mut alone) = (BTreeMap::<i32, f64>::new(), 0.0);
    for slope in slopes {
        for &(year, error) in &slope.errors {
            let part = error * weight(slope) / total;
            *by_year.entry(year).or_default() += part;
            alone += part * part;
        }
    }
    let shared = by_year.values().map(|sum| sum * sum).sum::<f64>() - alone;
    (
        slopes.iter().map(|slope| weight(slope) * slope.value).sum::<f64>() / total,
        total.recip(),
        shared.max(0.0),
    )
}

/// The scatter between rivers is DerSimonian and Laird's (1986) estimate. The shared error counts
/// twice, as it does in a regional prior.
pub fn regional(slopes: &[&Slope]) -> Result<Normal, RegionError> {
    if slopes.len() < FEWEST_GAUGES {
        return Err(RegionError::TooFewDated { donors: slopes.len(), fewest: FEWEST_GAUGES });
    }
    let (fixed, fixed_variance, _) = mean(slopes, 0.0);
    let misfit: f64 =
        slopes.iter().map(|slope| (slope.value - fixed).powi(2) / slope.variance).sum();
    let squares: f64 = slopes.iter().map(|slope| slope.variance.powi(-2)).sum();
    let excess = (misfit - (slopes.len() - 1) as f64).max(0.0);
    let between = excess / (fixed_variance.recip() - squares * fixed_variance);
    let (mean, variance, shared) = mean(slopes, between);
    Ok(Normal { mean, sd: (between + variance + 2.0 * shared).sqrt() })
}
