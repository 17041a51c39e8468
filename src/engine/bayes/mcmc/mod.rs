//! Metropolis sampling of a posterior, as a check on the integrator.
//!
//! It uses a family's density, distribution function and Jeffreys measure directly, and none of the
//! integrator's forms.

mod chain;
mod diagnostics;

use super::curve::Scale;
use super::target::{Target, true_discharge};
use super::{Fit, FitError};
use crate::engine::family::Fitted;
use crate::engine::numeric::roots::rising_root;
use crate::engine::numeric::sample::{mean_and_variance, percentile, sorted};
use crate::engine::posterior::Discharges;
use crate::engine::record::adjustment::Adjustable;
use crate::engine::record::evidence::Evidence;
use diagnostics::{effective_size, split_r_hat};
use rayon::prelude::*;

pub const CHAINS: usize = 4;
/// The chains start at least this share of a bounded range from its ends.
const START_MARGIN: f64 = 0.02;
/// A Bayes discharge is clearly zero if the chance of any flow is this many standard errors too small.
const CLEAR_MARGIN: f64 = 4.0;
/// The step over which the slope of the predictive curve is taken, as a share of the posterior's spread.
const SLOPE_STEP: f64 = 0.02;

/// The kept draws of all chains, one chain after another.
pub struct Sample {
    pub(super) draws: Vec<Fitted>,
    /// The chance of flow of each draw.
    pub(super) chances_of_flow: Vec<f64>,
    pub acceptance: f64,
    /// The largest split R-hat and the smallest effective sample size of the parameters.
    pub r_hat: f64,
    pub effective_size: f64,
    /// Whether the first proposal came from the Fisher information, and not from the fallback.
    pub fisher_proposal: bool,
}

impl Sample {
    fn with_flow(&self) -> impl Iterator<Item = (&Fitted, f64)> {
        self.draws.iter().zip(self.chances_of_flow.iter().copied())
    }

    /// Each draw's annual probability of exceeding `discharge`.
    fn exceedances(&self, discharge: f64) -> impl Iterator<Item = f64> {
        self.with_flow().map(move |(draw, chance)| chance * draw.tails(discharge).above)
    }
}

/// Runs the chains from near a fit's maximum, which is all that they take from it, and keeps `draws` in all.
pub fn sample(
    fit: &Fit,
    evidence: &Evidence,
    adjustable: Option<&Adjustable>,
    draws: usize,
    seed: u64,
) -> Result<Sample, FitError> {
    let (model, adjustable) = (fit.model(), adjustable.map(Adjustable::condensed));
    let target = Target::new(model, evidence, adjustable.as_ref());
    let centre =
        target.point_of(&fit.maximum.fitted.params, fit.likeliest_shift(), None, START_MARGIN);
    let (proposal, fisher_proposal) = chain::first_proposal(&target, &centre, evidence.exact.len());
    let run = |stream: usize| {
        chain::run(&target, &centre, &proposal, draws.div_ceil(CHAINS), seed, stream as u64)
    };
    let chains: Option<Vec<chain::Chain>> = (0..CHAINS).into_par_iter().map(run).collect();
    let chains = chains.ok_or(FitError::NoStartingPoint)?;
    let points = || chains.iter().flat_map(|chain| &chain.points);
    let (mut r_hat, mut size) = (1.0_f64, f64::MAX);
    for k in 0..target.dimension() {
        let trace: Vec<f64> = points().map(|point| point[k]).collect();
        r_hat = r_hat.max(split_r_hat(&trace));
        size = size.min(effective_size(&trace));
    }
    Ok(Sample {
        draws: points()
            .map(|point| Fitted { distribution: model.family, params: target.params(point) })
            .collect(),
        chances_of_flow: points().map(|point| target.chance_of_flow(point)).collect(),
        acceptance: chains.iter().map(|chain| chain.acceptance).sum::<f64>() / CHAINS as f64,
        r_hat: r_hat.min(1e6),
        effective_size: size,
        fisher_proposal,
    })
}

/// A level from draws, with the Monte Carlo standard errors of its discharges.
#[derive(Clone, Copy, Debug, Default)]
pub struct SampledDischarges {
    pub level: Discharges,
    pub error: Discharges,
}

/// One sample's quantiles at one exceedance probability.
struct Quantiles<'a> {
    sample: &'a Sample,
    /// In the order drawn, and sorted.
    drawn: Vec<f64>,
    sorted: Vec<f64>,
}

/// Each sample's level at an annual exceedance probability, and then their mixture's.
pub fn levels(
    parts: &[(f64, &Sample)],
    evidence: &Evidence,
    exceedance: f64,
    tail: f64,
) -> Vec<SampledDischarges> {
    let quantiles = parts.iter().map(|&(_, sample)| {
        let discharge = |(draw, chance)| true_discharge(draw, chance, exceedance).min(1e300);
        let drawn: Vec<f64> = sample.with_flow().map(discharge).collect();
        Quantiles { sample, sorted: sorted(drawn.clone()), drawn }
    });
    let quantiles: Vec<Quantiles> = quantiles.collect();
    let mut estimates: Vec<SampledDischarges> = quantiles
        .iter()
        .map(|quantiles| estimate(&[(1.0, quantiles)], evidence, exceedance, tail))
        .collect();
    let mixture: Vec<_> = parts
        .iter()
        .map(|part| part.0)
        .zip(&quantiles)
        .filter(|(weight, _)| *weight > 1e-6 * exceedance)
        .collect();
    estimates.push(if let [only] = estimates[..] {
        only
    } else {
        estimate(&mixture, evidence, exceedance, tail)
    });
    estimates
}

fn estimate(
    parts: &[(f64, &Quantiles)],
    evidence: &Evidence,
    p: f64,
    tail: f64,
) -> SampledDischarges {
    let middle = |share: f64| {
        parts
            .iter()
            .map(|(weight, quantiles)| weight * percentile(&quantiles.sorted, share))
            .sum::<f64>()
    };
    // With dry years most draws can be zero, and then they give no scale for the search.
    let has_dry_years = evidence.has_dry_years();
    let least_spread = if has_dry_years {
        Scale::new(evidence).spread / (evidence.exact.len() as f64).sqrt()
    } else {
        f64::MIN_POSITIVE
    };
    let (centre, spread) = (middle(0.5), (middle(0.75) - middle(0.25)).max(least_spread));
    let discharge = |position: f64| centre + spread * position.sinh();
    let root = |f: &dyn Fn(f64) -> f64, tolerance: f64| {
        if has_dry_years && f(f64::MIN_POSITIVE) >= 0.0 {
            return Some(0.0);
        }
        let found =
            rising_root(|at| f(discharge(at)), 0.0, 1.0, (-300.0, 300.0), tolerance).map(discharge);
        found.filter(|x| x.is_finite()).map(|x| if has_dry_years { x.max(0.0) } else { x })
    };
    // The standard error of a weighted sum of the samples' means of one value a draw.
    let standard_error = |values: &dyn Fn(&Quantiles) -> Vec<f64>| {
        let variance =
            |trace: Vec<f64>| mean_and_variance(trace.iter().copied()).1 / effective_size(&trace);
        parts
            .iter()
            .map(|(weight, quantiles)| weight * weight * variance(values(quantiles)))
            .sum::<f64>()
            .sqrt()
    };
    let exceedance = |x: f64| {
        let mean = |sample: &Sample| sample.exceedances(x).sum::<f64>() / sample.draws.len() as f64;
        parts.iter().map(|(weight, quantiles)| weight * mean(quantiles.sample)).sum::<f64>()
    };
    let bayes = root(&|x| (p / exceedance(x).max(1e-300)).ln(), 1e-3);
    let exceedance_error =
        |x: f64| standard_error(&|quantiles| quantiles.sample.exceedances(x).collect());
    let bayes_error = bayes.and_then(|x| {
        if has_dry_years && x == 0.0 {
            // The discharge can jump from zero to the location, so near that jump it has no standard error.
            let margin = p - exceedance(f64::MIN_POSITIVE);
            return (margin > CLEAR_MARGIN * exceedance_error(f64::MIN_POSITIVE)).then_some(0.0);
        }
        let step = SLOPE_STEP * spread.hypot(x - centre);
        Some(exceedance_error(x) * step / (exceedance(x) - exceedance(x + step)))
    });
    let below = |x: f64| {
        parts
            .iter()
            .map(|(weight, quantiles)| {
                weight * quantiles.sorted.partition_point(|&q| q <= x) as f64
                    / quantiles.sorted.len() as f64
            })
            .sum::<f64>()
    };
    let quantile = |share: f64| root(&|x| below(x) - share, 1e-7);
    let [(lower, lower_error), (upper, upper_error)] = [tail, 1.0 - tail].map(|share| {
        let limit = quantile(share);
        let error = limit.and_then(|x| {
            let error = standard_error(&|quantiles| {
                quantiles.drawn.iter().map(|&q| f64::from(q <= x)).collect()
            })
            .min(0.9 * tail);
            Some(0.5 * (quantile(share + error)? - quantile(share - error)?))
        });
        (limit, error)
    });
    let error = Discharges {
        bayes: bayes_error.filter(|x| x.is_finite()),
        lower: lower_error,
        upper: upper_error,
        ml: None,
    };
    SampledDischarges { level: Discharges { bayes, lower, upper, ml: None }, error }
}
