//! A grid packed for the two sums that every result comes from: the predictive probability of a
//! discharge, and the probability that a T-year discharge lies below it.

use super::integrate::Grid;
use super::interval::{IntervalNodes, QuantilePosterior};
use super::predictive::Predictive;
use crate::engine::family::Structure;
use crate::engine::numeric::lattice::{GOLDEN_RATIO, thinned_from};
use std::sync::OnceLock;

/// Nodes lighter than this share of an interval's tail are pooled up to it. That moves a limit by
/// about a thousandth of a posterior sd, and spares nearly half the nodes.
pub const POOLED_SHARE_OF_TAIL: f64 = 4e-4;
/// There are so many samples of the nodes, each pooled up to this many times the weight of the one before.
const SAMPLES: usize = 7;
const COARSENING: f64 = 4.0;
/// No node of a sample stands for more than this share of its grid.
const HEAVIEST_POOLED: f64 = 0.05;

pub struct PackedGrid {
    pub predictive: Predictive,
    structure: Structure,
    tail: f64,
    /// Each is made when it is first needed.
    samples: [OnceLock<IntervalNodes>; SAMPLES],
}

impl PackedGrid {
    /// `tail` is the smallest posterior probability that an interval will leave on one side.
    pub fn new(structure: Structure, grid: &Grid, tail: f64) -> Self {
        let predictive = Predictive::new(structure, grid);
        Self { predictive, structure, tail, samples: Default::default() }
    }

    /// `grid` is the one that was packed. If it is only this `share` of a mixture, fewer nodes serve.
    pub fn of_quantile(&self, grid: &Grid, exceedance: f64, share: f64) -> QuantilePosterior<'_> {
        let factor = |sample: usize| COARSENING.powi(sample as i32);
        let least = |sample: usize| POOLED_SHARE_OF_TAIL * self.tail * factor(sample);
        let serves = |&next: &usize| factor(next) * share <= 1.0 && least(next) < HEAVIEST_POOLED;
        let sample = (1..SAMPLES).take_while(serves).count();
        let nodes = self.samples[sample].get_or_init(|| {
            let start = (0.5 + (sample * grid.nodes.len()) as f64 * GOLDEN_RATIO).fract();
            let kept = thinned_from(start, &grid.nodes, |node| node.weight, least(sample));
            IntervalNodes::new(self.structure, grid.centre, kept)
        });
        nodes.of_quantile(exceedance)
    }
}
