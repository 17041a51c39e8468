//! Hosking's (1994) kappa distribution, from which homogeneous regions are simulated.

use crate::engine::family::shape::off_zero;
use crate::engine::numeric::roots::rising_root;
use crate::engine::numeric::sample::LMoments;
use crate::engine::numeric::simd;
use crate::engine::numeric::special::ln_gamma;

/// The formulas divide by both shapes.
const LEAST_SHAPE: f64 = 1e-5;
/// From the generalised logistic to well beyond the generalised Pareto.
const SECOND_SHAPES: (f64, f64) = (-1.0, 4.0);
const LARGEST_SHAPE: f64 = 20.0;
const TOLERANCE: f64 = 1e-8;

/// x(F) = ξ + α (1 − ((1 − Fʰ) / h)ᵏ) / k.
#[derive(Clone, Copy, Debug)]
pub struct Kappa {
    pub xi: f64,
    pub alpha: f64,
    pub k: f64,
    pub h: f64,
}

/// For ξ = 0 and α = 1. At h = 0 it is the GEV.
pub fn l_moments(k: f64, h: f64) -> LMoments {
    let k = off_zero(k, LEAST_SHAPE);
    let ln_common = ln_gamma(1.0 + k) - (1.0 + k) * h.abs().ln();
    let [g1, g2, g3, g4] = [1.0, 2.0, 3.0, 4.0].map(|r: f64| {
        if h == 0.0 {
            return (ln_gamma(1.0 + k) - k * r.ln()).exp();
        }
        let ln_ratio = match h > 0.0 {
            true => ln_gamma(r / h) - ln_gamma(1.0 + k + r / h),
            false => ln_gamma(-k - r / h) - ln_gamma(1.0 - r / h),
        };
        r * (ln_common + ln_ratio).exp()
    });
    LMoments {
        mean: (1.0 - g1) / k,
        scale: (g1 - g2) / k,
        skew: (3.0 * g2 - g1 - 2.0 * g3) / (g1 - g2),
        kurtosis: (g1 - 6.0 * g2 + 10.0 * g3 - 5.0 * g4) / (g1 - g2),
    }
}

/// The k that gives this L-skewness.
pub fn first_shape(l_skewness: f64, h: f64) -> Option<f64> {
    let most = if h < 0.0 { LARGEST_SHAPE.min(-h.recip()) } else { LARGEST_SHAPE };
    let miss = |k: f64| l_skewness - l_moments(k, h).skew;
    let k = rising_root(miss, 0.1, 0.2, (LEAST_SHAPE - 1.0, most - LEAST_SHAPE), TOLERANCE)?;
    Some(off_zero(k, LEAST_SHAPE))
}

/// The formulas need a second shape that is further from zero than the first.
fn usable(h: f64) -> f64 {
    off_zero(h, LEAST_SHAPE.sqrt())
}

impl Kappa {
    /// With these L-moments. Where no kappa has so large an L-kurtosis it is the generalised logistic.
    pub fn with(l: LMoments) -> Option<Self> {
        let shapes = |h: f64| Some((first_shape(l.skew, usable(h))?, usable(h)));
        let miss = |h: f64| shapes(h).map_or(1.0, |(k, h)| l.kurtosis - l_moments(k, h).kurtosis);
        let logistic = SECOND_SHAPES.0;
        let h = match miss(logistic) >= 0.0 {
            true => logistic,
            false => rising_root(miss, logistic, 0.4, SECOND_SHAPES, TOLERANCE)?,
        };
        Self::with_second_shape(l, h)
    }

    /// With the first three of these L-moments.
    pub fn with_second_shape(l: LMoments, h: f64) -> Option<Self> {
        let (k, h) = (first_shape(l.skew, usable(h))?, usable(h));
        let standard = l_moments(k, h);
        let alpha = l.scale / standard.scale;
        Some(Self { xi: l.mean - alpha * standard.mean, alpha, k, h })
    }

    /// The value below which lies a share with this logarithm.
    #[inline(always)]
    pub fn quantile(&self, ln_below: f64) -> f64 {
        let reduced = simd::limit((1.0 - simd::exp(self.h * ln_below)) / self.h, 1e-300, 1e300);
        self.xi + self.alpha * (1.0 - simd::exp(self.k * simd::ln(reduced))) / self.k
    }
}
