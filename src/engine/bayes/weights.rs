//! Bayes weights, and the common location that the weighted evidence prefers.

use super::stationary::ln_marginal;
use super::{Fit, FitError, Location, MarginalGrid, Model, location_range};
use crate::engine::numeric::roots::climb;
use crate::engine::numeric::special::ln_sum_exp;
use crate::engine::record::evidence::Evidence;
use std::f64::consts::TAU;

/// Prior weight × marginal density, normalised.
pub fn posterior_weights(prior: &[f64], ln_marginals: &[f64]) -> Vec<f64> {
    let total = ln_mixture(prior, ln_marginals);
    let terms = prior.iter().zip(ln_marginals);
    terms.map(|(weight, ln_marginal)| (weight.ln() + ln_marginal - total).exp()).collect()
}

/// The log marginal density of a weighted set of families.
pub fn ln_mixture(weights: &[f64], ln_marginals: &[f64]) -> f64 {
    let terms =
        weights.iter().zip(ln_marginals).map(|(weight, ln_marginal)| weight.ln() + ln_marginal);
    ln_sum_exp(&terms.collect::<Vec<_>>())
}

/// Laplace's approximation to the log marginal density: ln L̂ + (k/2) ln(2π/n).
pub fn laplace(fit: &Fit, evidence: &Evidence) -> f64 {
    fit.ln_likelihood
        + 0.5 * fit.model().dimension() as f64 * (TAU / evidence.exact.len() as f64).ln()
}

/// The one location for all models that maximises Σ p(H|x) · π(x|H).
/// An error comes with the name of its family.
pub fn optimised_location(
    models: &[Model],
    prior: &[f64],
    evidence: &Evidence,
    lower: f64,
) -> Result<f64, (&'static str, FitError)> {
    const SCAN: usize = 24;
    let range = location_range(evidence, lower);
    let marginal = |model: &Model, location| {
        ln_marginal(&Model { location, ..model.clone() }, evidence, MarginalGrid::FINE)
            .map_err(|why| (model.family.name(), why))
    };
    // Starting at `lower` reports a range that is empty, and serves the families without a location.
    let mut ln_marginals = models
        .iter()
        .map(|model| marginal(model, Location::Uncertain { lower }))
        .collect::<Result<Vec<_>, _>>()?;
    let mut objective = |t: f64| {
        for (model, value) in
            models.iter().zip(&mut ln_marginals).filter(|(model, _)| model.family.takes_location())
        {
            *value = marginal(model, Location::Fixed(range.at(t))).unwrap_or(f64::NEG_INFINITY);
        }
        ln_mixture(&posterior_weights(prior, &ln_marginals), &ln_marginals)
    };
    // Evenly spaced in d and then in ln(top − d), so that no narrow maximum is missed at either end.
    let (low, high) = range.axis_range();
    let even = (0..SCAN).map(|k| (1.0 - k as f64 / SCAN as f64).ln());
    let start = -(SCAN as f64).ln();
    let places: Vec<f64> = even
        .chain((1..=SCAN / 2).map(|k| start + (low - start) * k as f64 / (SCAN / 2) as f64))
        .collect();
    let values: Vec<f64> = places.iter().map(|&t| objective(t)).collect();
    let best = (0..places.len()).fold(0, |best, k| if values[k] > values[best] { k } else { best });
    let around = (
        places.get(best + 1).copied().unwrap_or(low),
        if best == 0 { high } else { places[best - 1] },
    );
    Ok(range.at(climb(objective, places[best], 0.2 * (around.1 - around.0), around, 1e-8).at))
}
