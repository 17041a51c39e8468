//! The value of a distribution function, with its slope.

use crate::engine::family::Structure;

/// A probability that depends on a discharge, and the size of its derivative.
#[derive(Clone, Copy, Debug, Default)]
pub struct Chance {
    pub probability: f64,
    pub density: f64,
}

impl Chance {
    pub fn weighted_sum(terms: impl Iterator<Item = (f64, Self)>) -> Self {
        terms.fold(Self::default(), |sum, (weight, term)| Self {
            probability: sum.probability + weight * term.probability,
            density: sum.density + weight * term.density,
        })
    }

    /// From sums whose density is per unit of the structure's y.
    pub fn of_sums(structure: Structure, discharge: f64, probability: f64, density: f64) -> Self {
        let jacobian = if structure.of_logarithms {
            f64::from(discharge > 0.0) / discharge.max(1e-300)
        } else {
            1.0
        };
        Self { probability: probability.min(1.0), density: density * jacobian }
    }
}
