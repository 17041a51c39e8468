//! One candidate's posterior, over its own parameters and any trend or rating error.

use super::evidence::PeakEvidence;
use super::floods::PeakError;
use super::grid::{ExcessModel, GridPoint, Surface};
use super::shifts::Shifts;
use crate::engine::numeric::lattice::{marginal, thinned};
use crate::engine::numeric::sample::weighted_quantile;
use crate::engine::numeric::special::ln_sum_exp;
use crate::engine::record::adjustment::Shift;
use rayon::prelude::*;

/// The points along each of two axes, on the grid that counts and on the one that checks it: with
/// no, one and two further unknowns. The grids of neighbouring shifts fill each other's steps.
const POINTS: [[usize; 2]; 3] = [[48, 33], [32, 23], [22, 16]];
/// With further unknowns, the points lighter than this are pooled up to it.
const LEAST_WEIGHT: f64 = 2e-6;

pub struct Excesses {
    pub model: ExcessModel,
    /// With weights that sum to one.
    pub points: Vec<(f64, GridPoint)>,
    /// The same on a coarser grid.
    pub check: Vec<(f64, GridPoint)>,
    pub ln_marginal: f64,
    /// How far the coarser grid's differs.
    pub marginal_error: f64,
    /// Under the shift at the posterior's mode.
    pub maximum: GridPoint,
    /// The largest log likelihood; with adjustments, averaged over their priors.
    pub ln_likelihood: f64,
    /// The places of the unknowns among the distribution's parameters.
    pub unknowns: Vec<usize>,
    /// The posterior of each unknown of a shift, as close points with weights.
    pub shift_marginals: [Vec<(f64, f64)>; 2],
}

/// A parameter's posterior.
pub struct Summary {
    pub mean: f64,
    pub sd: f64,
    /// The lower limit, the median and the upper limit.
    pub quantiles: [f64; 3],
}

/// The fit under one shift. Its logarithms hold the shift's Jacobian, prior and cell.
struct Slice {
    /// The log marginal density and the points of the finer grid, and of the coarser.
    grids: [(f64, Vec<(f64, GridPoint)>); 2],
    likeliest: (f64, GridPoint),
}

/// One grid's log marginal density and points over all slices, and each slice's weight.
fn merged(slices: &[Slice], grid: usize) -> (f64, Vec<(f64, GridPoint)>, Vec<f64>) {
    let ln_masses: Vec<f64> = slices.iter().map(|slice| slice.grids[grid].0).collect();
    if let [only] = slices {
        return (ln_masses[0], only.grids[grid].1.clone(), vec![1.0]);
    }
    let ln_total = ln_sum_exp(&ln_masses);
    let weights: Vec<f64> = ln_masses.iter().map(|ln_mass| (ln_mass - ln_total).exp()).collect();
    let points = slices.iter().zip(&weights).flat_map(|(slice, &of_slice)| {
        slice.grids[grid].1.iter().map(move |(weight, point)| (of_slice * weight, point))
    });
    let points: Vec<_> = points.collect();
    let kept = thinned(&points, |&(weight, _)| weight, LEAST_WEIGHT);
    (ln_total, kept.into_iter().map(|(weight, &(_, point))| (weight, *point)).collect(), weights)
}

impl Excesses {
    pub fn fit(model: ExcessModel, evidence: &PeakEvidence) -> Result<Self, PeakError> {
        model.admits(evidence)?;
        let surface = |shift: Shift| Surface::new(&model, evidence, shift);
        let shifts = Shifts::new(evidence, |shift| {
            let surface = surface(shift);
            surface.best_outer(true).value + surface.ln_factor
        });
        let slice = |&(_, shift): &(_, Shift)| {
            let surface = surface(shift);
            let ln_factor = surface.ln_factor + (shifts.steps[0] * shifts.steps[1]).ln();
            let (best, (ln_likelihood, likeliest)) =
                (surface.best_outer(true), surface.likeliest());
            let grids = POINTS[evidence.adjustment.unknowns().count()].map(|count| {
                let (ln_marginal, points) = surface.integrate(best, count);
                (ln_marginal + ln_factor, points)
            });
            Slice { grids, likeliest: (ln_likelihood + ln_factor, likeliest) }
        };
        let slices: Vec<Slice> = shifts.nodes.par_iter().map(slice).collect();
        let [(ln_marginal, points, weights), (rough, check, _)] =
            [0, 1].map(|grid| merged(&slices, grid));
        let ln_likelihood =
            ln_sum_exp(&Vec::from_iter(slices.iter().map(|slice| slice.likeliest.0)));
        if !(ln_marginal + rough + ln_likelihood).is_finite() {
            return Err(PeakError::NoExcessFit { family: model.distribution.name() });
        }
        let shift_marginals = [0, 1].map(|axis| {
            let nodes = shifts.nodes.iter().zip(&weights);
            marginal(
                nodes.map(|((place, shift), &weight)| (place[axis], shift[axis], weight)),
                shifts.steps[axis],
            )
        });
        let (inner, outer) = surface(Shift::default()).places();
        let mut unknowns: Vec<usize> = outer.into_iter().chain([inner]).collect();
        unknowns.sort_unstable();
        Ok(Self {
            model,
            points,
            check,
            ln_marginal,
            marginal_error: (ln_marginal - rough).abs(),
            maximum: slices[0].likeliest.1,
            ln_likelihood,
            unknowns,
            shift_marginals,
        })
    }

    /// Laplace's approximation to the log marginal density, given so many floods.
    pub fn laplace(&self, floods: usize) -> f64 {
        self.ln_likelihood
            + 0.5 * self.unknowns.len() as f64 * (std::f64::consts::TAU / floods as f64).ln()
    }

    pub fn summary(&self, place: usize, tail: f64) -> Summary {
        let parameter = self.model.distribution.parameters()[place];
        let mut all: Vec<(f64, f64)> = self
            .points
            .iter()
            .map(|(weight, point)| (parameter.value(point.excess.fitted.params[place]), *weight))
            .collect();
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        let lines = all
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|&(_, weight)| weight).sum()));
        let lines: Vec<(f64, f64)> = lines.collect();
        let mean: f64 = lines.iter().map(|(value, weight)| weight * value).sum();
        let variance: f64 =
            lines.iter().map(|(value, weight)| weight * (value - mean).powi(2)).sum();
        let quantiles = [tail, 0.5, 1.0 - tail].map(|share| weighted_quantile(&lines, share));
        Summary { mean, sd: variance.sqrt(), quantiles }
    }
}
