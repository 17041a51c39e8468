//! The distribution of the peaks, continued below the threshold where its formula allows that.

use crate::engine::family::exponential::Exponential;
use crate::engine::family::generalised_pareto::GeneralisedPareto;
use crate::engine::family::shape::SHAPE;
use crate::engine::family::{Distribution, Fitted};

/// Below this size of its shape, the generalised Pareto is the exponential.
const NO_SHAPE: f64 = 1e-12;

/// Only these keep their form at another threshold, as a trend or a rating error needs.
pub fn continues_below(distribution: &dyn Distribution) -> bool {
    [Exponential.name(), GeneralisedPareto.name()].contains(&distribution.name())
}

#[derive(Clone, Copy)]
pub struct Excess {
    pub fitted: Fitted,
    pub threshold: f64,
}

impl Excess {
    /// ln α and k of the generalised Pareto that this is. Only for one that [`continues_below`].
    fn as_pareto(&self) -> (f64, f64) {
        let params = self.fitted.params;
        match self.fitted.distribution.family() {
            Some(_) => (params[0], 0.0),
            None => (params[1], params[SHAPE]),
        }
    }

    /// ln S = ln(1 − k z) / k, which is positive below the threshold, and infinite from its pole.
    fn ln_continued(&self, discharge: f64) -> f64 {
        let (ln_scale, k) = self.as_pareto();
        let z = (discharge - self.threshold) * (-ln_scale).exp();
        if k.abs() < NO_SHAPE { -z } else { (-k * z).max(-1.0).ln_1p() / k }
    }

    /// S: the floods above a discharge, for each one above the threshold.
    pub fn above(&self, discharge: f64) -> f64 {
        if discharge > self.threshold {
            self.fitted.tails(discharge).above
        } else if discharge == self.threshold {
            1.0
        } else {
            self.ln_continued(discharge).exp()
        }
    }

    /// The density is S^(1 − k) / α there.
    pub fn ln_density_below(&self, discharge: f64) -> f64 {
        let (ln_scale, k) = self.as_pareto();
        (1.0 - k) * self.ln_continued(discharge) - ln_scale
    }

    pub fn density(&self, discharge: f64) -> f64 {
        match discharge < self.threshold {
            true => self.ln_density_below(discharge).exp(),
            false => self.fitted.density(discharge),
        }
    }
}
