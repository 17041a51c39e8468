//! The part of a likelihood that the exact values give, as a function of the offset.

use crate::engine::family::Standard;
use crate::engine::numeric::simd;

/// The exact values' log likelihood in the offset: `ln_peak` at `mode`, with curvature `precision`.
/// For the logistic, which has no closed form, these are only a place to start.
#[derive(Clone, Copy)]
pub struct Profile {
    pub ln_peak: f64,
    pub mode: f64,
    pub precision: f64,
}

impl Profile {
    /// The exact values' log likelihood times exp(`rate` · offset), with three derivatives. Further ones equal the third.
    #[inline(always)]
    pub fn at(&self, standard: Standard, rate: f64, offset: f64) -> [f64; 4] {
        let (w, precision) = (offset - self.mode, self.precision);
        let base = self.ln_peak + rate * offset;
        if standard == Standard::Normal {
            return [base - 0.5 * precision * w * w, rate - precision * w, -precision, 0.0];
        }
        let grown = simd::exp(w);
        let higher = -precision * grown;
        [base - precision * (grown - 1.0 - w), rate - precision * (grown - 1.0), higher, higher]
    }
}
