//! The offset's posterior at one node, as a shifted and scaled log-gamma.

use crate::engine::family::Standard;
use crate::engine::numeric::simd::{limit, polynomial};
use crate::engine::numeric::single::{exp, normal_tail};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Gamma, StandardNormal};
use std::f64::consts::SQRT_2;

/// The offset's posterior at one node: mode + scale · z, where asymmetry · z is ln(G / k) for G ~ Gamma(k)
/// and k = 1 / asymmetry². That is exact for the closed forms (asymmetry 0 is the normal) and otherwise
/// matches three moments.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conditional {
    pub mode: f64,
    pub scale: f64,
    pub asymmetry: f64,
}

/// See [`Conditional::conjugates`].
pub struct Conjugates {
    /// The normal's variance, or 1 / k of the gamma.
    pub dispersion: f64,
    /// Each one's share and mode.
    pub parts: [(f64, f64); 2],
}

/// The sd of the shifts between conjugates is at most this share of the whole.
const WIDEST_SHIFTS: f64 = 0.7;
/// The series for the moments, and the expansion of the log-gamma's tail, hold up to about here.
const LARGEST_ASYMMETRY: f64 = 1.2;
/// A larger skew would make a density corrected by it clearly negative.
const LARGEST_SKEW: f64 = 1.5;
/// From this k the log-gamma is drawn as a normal.
const NORMAL_FROM: f64 = 1e10;
/// Wilson and Hilferty's cube root is held at or above this, since it fails far in a very skewed tail.
const LEAST_ROOT: f64 = 0.05;

impl Conditional {
    /// The mean and sd of z, by series that are good to 0.5% up to asymmetry 1.
    fn standard_moments(asymmetry: f64) -> (f64, f64) {
        let square = (asymmetry * asymmetry).min(2.0);
        (-asymmetry * (0.5 + square / 12.0), (1.0 + square * (0.5 + square / 6.5)).sqrt())
    }

    /// The log-gamma with these moments. Its skew is near −asymmetry for a small asymmetry and tends to ∓2, which
    /// the divisor follows.
    pub fn matching(mean: f64, sd: f64, skew: f64) -> Self {
        let asymmetry = (-skew / (1.0 + (0.2 * skew * skew).min(0.14 * skew.abs())))
            .clamp(-LARGEST_ASYMMETRY, LARGEST_ASYMMETRY);
        let (centre, spread) = Self::standard_moments(asymmetry);
        Self { mode: mean - centre * sd / spread, scale: sd / spread, asymmetry }
    }

    pub fn sample(&self, rng: &mut ChaCha8Rng) -> f64 {
        let k = self.asymmetry.powi(-2);
        let z = match Gamma::new(k, k.recip()).ok().filter(|_| k < NORMAL_FROM) {
            Some(gamma) => rng.sample(gamma).max(f64::MIN_POSITIVE).ln() / self.asymmetry,
            None => rng.sample(StandardNormal),
        };
        self.mode + self.scale * z
    }

    /// The offset with this normal score, by Wilson and Hilferty's cube.
    pub fn at_score(&self, z: f64) -> f64 {
        if self.asymmetry.powi(-2) >= NORMAL_FROM {
            return self.mode + self.scale * z;
        }
        let root = (self.asymmetry * (z - self.asymmetry / 3.0) / 3.0).max(LEAST_ROOT - 1.0);
        self.mode + self.scale * 3.0 * root.ln_1p() / self.asymmetry
    }

    /// Two shifted copies of the posterior that has a closed predictive form under this standard
    /// distribution: a normal, or the logarithm of a gamma. Their mixture has this one's mean, variance
    /// and skew, and nearly its kurtosis. With a skew that is off by less than `negligible`, one serves.
    pub fn conjugates(&self, standard: Standard, negligible: f64) -> Conjugates {
        let (centre, spread) = Self::standard_moments(self.asymmetry);
        let (mean, sd) = (self.mode + self.scale * centre, self.scale * spread);
        let is_gamma = standard == Standard::LogGamma;
        // The skew that the shifts must bring if they take this share of the variance. A log-gamma's
        // own third cumulant is minus the square of its variance.
        let missing =
            |share: f64| f64::from(is_gamma) * sd * (1.0 - share).powi(2) - self.asymmetry * spread;
        let lacking = missing(0.0).abs();
        // Two points with a skew of √2 have no excess kurtosis.
        let width = if lacking < negligible {
            0.0
        } else {
            (lacking / SQRT_2).powf(1.0 / 3.0).min(WIDEST_SHIFTS)
        };
        let variance = sd * sd * (1.0 - width * width);
        // The inverse of the trigamma function.
        let epsilon = variance / (1.0 + variance * (0.5 - variance.min(1.0) / 12.0));
        let mode = if is_gamma { mean + epsilon * (0.5 + epsilon / 12.0) } else { mean };
        let half_skew =
            if width > 0.0 { 0.5 * missing(width * width) / width.powi(3) } else { 0.0 };
        let root = (1.0 + half_skew * half_skew).sqrt();
        let part = |side: f64| {
            (0.5 * (1.0 - side * half_skew / root), mode + sd * width * (half_skew + side * root))
        };
        Conjugates {
            dispersion: if is_gamma { epsilon } else { variance },
            parts: if width > 0.0 { [part(-1.0), part(1.0)] } else { [(1.0, mode), (0.0, mode)] },
        }
    }

    /// The mean, the sd and roughly the skew.
    pub fn moments(&self) -> (f64, f64, f64) {
        let (centre, spread) = Self::standard_moments(self.asymmetry);
        (
            self.mode + self.scale * centre,
            self.scale * spread,
            -self.asymmetry.clamp(-LARGEST_SKEW, LARGEST_SKEW),
        )
    }
}

/// The term after Temme's first, from tools/fit_kernels.py.
const AFTER_TEMME: f32 = 0.00508;
/// The series of η / w, where η² / 2 = eʷ − 1 − w. It is good to 2e-5 within its reach.
const STRETCH: [f32; 7] =
    [1.0, 1.0 / 6.0, 1.0 / 36.0, 1.0 / 270.0, 1.0 / 2592.0, 17.0 / 544_320.0, 11.0 / 5_443_200.0];
/// That of dη / dw, which only steers searches.
const SLOPE: [f32; 5] = [1.0, 1.0 / 3.0, 1.0 / 12.0, 2.0 / 135.0, 5.0 / 2592.0];
const SERIES_REACH: f32 = 2.0;
/// Up to this asymmetry less than 1e-7 lies beyond that reach, so the series serves alone.
pub const MILD_ASYMMETRY: f32 = 0.28;

/// The probability that z lies above a value (below, if `direction` is −1), and its density, by
/// Temme's (1992) expansion: good to 3e-3 at k = 1 and to 4e-5 from k = 10.
#[inline(always)]
pub fn offset_tail(z: f32, asymmetry: f32, direction: f32, is_mild: bool) -> (f32, f32) {
    let near = limit(asymmetry * z, -SERIES_REACH, SERIES_REACH);
    let (mut w, mut stretch, mut slope) =
        (near, polynomial(near, STRETCH), polynomial(near, SLOPE));
    if !is_mild {
        // The limit keeps every term finite, far beyond where the tail is 0 or 1.
        w = limit(asymmetry * z, -700.0, 30.0);
        let (grown, is_near) = (exp(w) - 1.0, w == near);
        stretch = if is_near { stretch } else { (2.0 * (grown - w) / (w * w)).sqrt() };
        slope = if is_near { slope } else { grown / (w * stretch) };
    }
    let constant = AFTER_TEMME.mul_add(limit(asymmetry * asymmetry, 0.0, 1.0), 1.0 / 3.0);
    let terms = [constant, -1.0 / 36.0, -1.0 / 1620.0, 7.0 / 6480.0];
    let probit = z.mul_add(stretch, asymmetry * polynomial(limit(w * stretch, -3.0, 3.0), terms));
    let (probability, bell) = normal_tail(direction * probit);
    (probability, bell * slope)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::numeric::special::gamma_tails;

    #[test]
    fn the_offsets_tail_is_that_of_a_gamma() {
        for (k, tolerance) in [(1.0, 3e-3), (4.0, 3e-4), (10.0, 4e-5), (13.0, 4e-5), (900.0, 1e-5)]
        {
            let asymmetry = f64::powf(k, -0.5);
            for z in (-120..120).map(|step| f64::from(step) / 10.0) {
                let is_mild = asymmetry as f32 <= MILD_ASYMMETRY;
                let found = f64::from(offset_tail(z as f32, asymmetry as f32, 1.0, is_mild).0);
                let wanted = gamma_tails(k, asymmetry * z).above;
                assert!((found - wanted).abs() < tolerance, "{k} {z}: {found} {wanted}");
            }
        }
    }
}
