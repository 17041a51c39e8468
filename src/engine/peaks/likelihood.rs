//! The likelihood of a Poisson process of peaks, with the rate λ integrated out or at its best.
//!
//! Given the excesses' distribution it is λⁿ Π f(y) · exp(−λ E) · Π (1 − exp(−λ Δ)). The exposure E
//! sums S over the discharges that years stayed below, and Δ is the fall of S across a year's range.

use super::excess::Excess;
use crate::engine::numeric::special::ln_gamma;

/// Jeffreys's prior of the rate is λ^−½, which is λ^½ per unit of ln λ.
pub const PRIOR_SHAPE: f64 = 0.5;
/// Newton's method on ln λ takes a few steps, since the log likelihood is concave.
const MOST_STEPS: usize = 50;
const TOLERANCE: f64 = 1e-9;
const LONGEST_STEP: f64 = 1.0;

/// A gamma distribution of the floods a year above the threshold.
#[derive(Clone, Copy, Debug)]
pub struct Rate {
    pub shape: f64,
    pub exposure: f64,
}

impl Rate {
    pub fn mean(self) -> f64 {
        self.shape / self.exposure
    }

    /// The log of its integral over ln λ, over its largest value there.
    pub fn ln_width(self) -> f64 {
        ln_gamma(self.shape) + self.shape * (1.0 - self.shape.ln())
    }
}

/// So many years in which no flood passed `upper`, and with a `lower` at least one passed that.
#[derive(Clone, Copy)]
pub struct Bounded {
    pub count: f64,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

/// The evidence in discharges of the year that the results hold for.
#[derive(Default)]
pub struct Likelihood {
    /// The floods that are known exactly: those above the threshold, and those that a shift moved below it.
    pub above: Vec<f64>,
    pub below: Vec<f64>,
    pub years: Vec<Bounded>,
}

impl Likelihood {
    /// The number that are known exactly.
    pub fn floods(&self) -> f64 {
        (self.above.len() + self.below.len()) as f64
    }

    /// The least and the largest discharge that the distribution must be defined at and reach.
    pub fn extent(&self) -> [f64; 2] {
        let lowers = self.years.iter().filter_map(|years| years.lower);
        let reached = lowers.chain(self.above.iter().chain(&self.below).copied());
        let uppers = self.years.iter().filter_map(|years| years.upper);
        [reached.clone().chain(uppers).fold(f64::MAX, f64::min), reached.fold(0.0, f64::max)]
    }

    pub fn ln_densities(&self, excess: &Excess) -> f64 {
        let below: f64 = self.below.iter().map(|&flood| excess.ln_density_below(flood)).sum();
        excess.fitted.distribution.ln_likelihood(&excess.fitted.params, &self.above) + below
    }

    /// The rate under the prior λ^`prior_shape` per unit of ln λ, and the log of the largest value
    /// of its factors. That is exact without ranges; with them the gamma has the true mode and curvature.
    pub fn rate(&self, above: impl Fn(f64) -> f64, prior_shape: f64) -> (Rate, f64) {
        let floods = self.floods() + prior_shape;
        let (mut exposure, mut ranges) = (0.0, Vec::new());
        for &Bounded { count, lower, upper } in &self.years {
            let above_upper = upper.map_or(0.0, &above);
            exposure += count * above_upper;
            ranges.extend(lower.map(|lower| (count, above(lower) - above_upper)));
        }
        if ranges.is_empty() {
            return (Rate { shape: floods, exposure }, floods * ((floods / exposure).ln() - 1.0));
        }
        let (mut mode, mut curvature) = (floods / exposure, floods);
        for _ in 0..MOST_STEPS {
            let mut slope = floods - exposure * mode;
            curvature = exposure * mode;
            for &(count, fall) in &ranges {
                let expected = mode * fall;
                let rise = expected / expected.exp_m1();
                slope += count * rise;
                curvature += count * rise * (rise + expected - 1.0);
            }
            let step = (slope / curvature).clamp(-LONGEST_STEP, LONGEST_STEP);
            mode *= step.exp();
            if step.is_nan() || step.abs() < TOLERANCE {
                break;
            }
        }
        let of_ranges = ranges.iter().map(|&(count, fall)| count * (-(-mode * fall).exp_m1()).ln());
        let ln_peak = floods * mode.ln() - exposure * mode + of_ranges.sum::<f64>();
        (Rate { shape: curvature, exposure: curvature / mode }, ln_peak)
    }
}
