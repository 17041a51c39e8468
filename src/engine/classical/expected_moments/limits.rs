//! Cohn's confidence limits, which allow for a quantile's estimate and its error moving together.

use super::covariance::{self, Grid, Group, SMALL_SKEW};
use super::pearson::Moments;
use super::{ExpectedMoments, SkewRule, skew};
use crate::engine::numeric::roots::rising_root;
use crate::engine::numeric::special::Tails;
use nalgebra::{Matrix3, Vector3};
use statrs::distribution::{ContinuousCDF, StudentsT};

/// PeakFQ's annual exceedance probabilities. The limits are made monotonic over these.
pub const STANDARD_EXCEEDANCES: [f64; 25] = [
    0.995, 0.99, 0.98, 0.975, 0.96, 0.95, 0.9, 0.8, 0.7, 0.6667, 0.6, 0.5704, 0.5, 0.4292, 0.4,
    0.3, 0.2, 0.1, 0.05, 0.04, 0.025, 0.02, 0.01, 0.005, 0.002,
];
/// The covariance is taken at no larger skew.
const LARGEST_SKEW: f64 = 1.5;
const FEWEST_DEGREES: f64 = 5.0;
/// From so many degrees of freedom, PeakFQ approximates Student's quantile.
const MANY_DEGREES: f64 = 20.0;
/// The dependence of the error on the estimate widens a limit twofold at most.
const LEAST_DIVISOR: f64 = 0.5;
/// The annual exceedance probability at which records are compared for their equivalent length.
const EQUIVALENT_AT: f64 = 0.01;
/// That length is searched from 3 years to 100,000.
const LN_EQUIVALENT_YEARS: (f64, f64) = (1.1, 11.5);

/// In log₁₀.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub lower: f64,
    pub upper: f64,
    pub variance: f64,
}

fn student_quantile(mass: f64, degrees: f64) -> Option<f64> {
    if degrees <= MANY_DEGREES {
        return Some(StudentsT::new(0.0, 1.0, degrees).ok()?.inverse_cdf(0.5 + 0.5 * mass));
    }
    let z = Tails::exceeded(0.5 - 0.5 * mass).probit();
    Some(z / ((1.0 - 0.25 / degrees).powi(2) - 0.5 * z * z / degrees).sqrt())
}

fn covariance_over(grid: &Grid, a: &[f64; 8], b: &[f64; 8]) -> f64 {
    let mean = |of: &[f64; 8]| (0..8).map(|k| grid[k].0 * of[k]).sum::<f64>();
    let (mean_a, mean_b) = (mean(a), mean(b));
    (0..8).map(|k| grid[k].0 * (a[k] - mean_a) * (b[k] - mean_b)).sum()
}

/// The sampling distribution of a fit, and that at each of its points.
struct Sampling {
    centre: Moments,
    grid: Grid,
    around: Vec<Grid>,
}

impl Sampling {
    fn limits(&self, exceedance: f64, mass: f64) -> Option<Limits> {
        let quantiles = |grid: &Grid| grid.map(|(_, point)| point.quantile(exceedance));
        let estimates = quantiles(&self.grid);
        let errors = std::array::from_fn(|k| {
            let nearby = quantiles(&self.around[k]);
            covariance_over(&self.around[k], &nearby, &nearby).sqrt()
        });
        let variance = covariance_over(&self.grid, &estimates, &estimates);
        let slope = covariance_over(&self.grid, &estimates, &errors) / variance;
        let unexplained = covariance_over(&self.grid, &errors, &errors) - slope * slope * variance;
        let t = student_quantile(mass, (0.5 * variance / unexplained).max(FEWEST_DEGREES))?;
        let [lower, upper] = [-t, t].map(|t| {
            self.centre.quantile(exceedance)
                + variance.sqrt() * t / (1.0 - slope * t).max(LEAST_DIVISOR)
        });
        (lower.is_finite() && upper.is_finite()).then_some(Limits { lower, upper, variance })
    }
}

impl ExpectedMoments {
    /// Of the mean, the variance and the skew.
    fn sampling_covariance(&self, at: &Moments) -> Option<Matrix3<f64>> {
        let (groups, held) = (self.sample.groups(at), at.skew.clamp(-LARGEST_SKEW, LARGEST_SKEW));
        let station_mse = match self.rule {
            SkewRule::Weighted(..) => skew::mean_square_error(&self.sample, &groups, held)?,
            _ => 0.0,
        };
        let regional_share = self.rule.regional_weight(station_mse);
        let scale =
            Matrix3::from_diagonal(&Vector3::new(at.sd(), at.variance, 1.0 - regional_share));
        let mut covariance = scale * covariance::of_parameters(&groups, held)? * scale;
        covariance[(2, 2)] += regional_share.powi(2)
            * self.rule.regional().map_or(0.0, |regional_skew| regional_skew.mse);
        Some(covariance)
    }

    fn sampling_grid(&self, at: &Moments) -> Option<Grid> {
        covariance::grid(at, &self.sampling_covariance(at)?)
    }

    /// The years of a complete record that, with its own skew, would give the 100-year flood the
    /// same variance.
    pub fn equivalent_record_length(&self) -> Option<f64> {
        let skew =
            self.moments.skew.abs().clamp(SMALL_SKEW, LARGEST_SKEW).copysign(self.moments.skew);
        let at = Moments::standard(skew);
        let variance = |covariance: Matrix3<f64>| {
            let grid = covariance::grid(&at, &covariance)?;
            let floods = grid.map(|(_, point)| point.quantile(EQUIVALENT_AT));
            Some(covariance_over(&grid, &floods, &floods))
        };
        let fitted = Moments { skew, ..self.moments };
        let standardise = Matrix3::from_diagonal(
            &Vector3::new(fitted.sd(), fitted.variance, 1.0).map(f64::recip),
        );
        let ours = variance(standardise * self.sampling_covariance(&fitted)? * standardise)?;
        let miss = |ln_years: f64| {
            let complete = covariance::of_parameters(&[Group::uncensored(ln_years.exp())], skew);
            complete.and_then(variance).map_or(f64::NAN, |theirs| (ours / theirs).ln())
        };
        rising_root(miss, self.sample.years().ln(), 0.2, LN_EQUIVALENT_YEARS, 1e-6).map(f64::exp)
    }

    fn limits_at(&self, skew: f64, exceedances: &[f64], mass: f64) -> Option<Vec<Limits>> {
        let centre = Moments { skew, ..self.moments };
        let grid = self.sampling_grid(&centre)?;
        let around =
            grid.iter().map(|(_, point)| self.sampling_grid(point)).collect::<Option<_>>()?;
        let sampling = Sampling { centre, grid, around };
        exceedances.iter().map(|&exceedance| sampling.limits(exceedance, mass)).collect()
    }

    /// The limits that hold this `mass`, at each of the `wanted` exceedance probabilities. None if
    /// the record is too heavily censored to have any.
    pub fn limits(&self, wanted: &[f64], mass: f64) -> Option<Vec<Limits>> {
        let mut all: Vec<f64> = wanted.iter().chain(&STANDARD_EXCEEDANCES).copied().collect();
        all.sort_by(f64::total_cmp);
        all.dedup();
        let skew = self.moments.skew;
        let mut limits =
            self.limits_at(if skew.abs() > SMALL_SKEW { skew } else { SMALL_SKEW }, &all, mass)?;
        if skew.abs() <= SMALL_SKEW {
            let share = (SMALL_SKEW - skew) / (2.0 * SMALL_SKEW);
            for (limit, other) in limits.iter_mut().zip(self.limits_at(-SMALL_SKEW, &all, mass)?) {
                limit.lower += share * (other.lower - limit.lower);
                limit.upper += share * (other.upper - limit.upper);
            }
        }
        let place = |exceedance: f64| all.partition_point(|&listed| listed < exceedance);
        let median = place(0.5);
        for k in (0..median).rev() {
            limits[k].lower = limits[k].lower.max(limits[k + 1].lower);
            limits[k].upper = limits[k].upper.max(limits[k + 1].upper);
        }
        for k in median + 1..all.len() {
            limits[k].lower = limits[k].lower.min(limits[k - 1].lower);
            limits[k].upper = limits[k].upper.min(limits[k - 1].upper);
        }
        Some(wanted.iter().map(|&exceedance| limits[place(exceedance)]).collect())
    }
}
