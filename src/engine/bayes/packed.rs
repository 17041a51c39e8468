//! A grid packed for the two sums that every result comes from: the predictive probability of a
//! discharge, and the probability that a T-year discharge lies below it.

use super::integrate::Grid;
use super::interval::{IntervalNodes, QuantilePosterior};
use super::predictive::Predictive;
use crate::engine::family::Structure;

pub struct PackedGrid {
    pub predictive: Predictive,
    interval_nodes: IntervalNodes,
}

impl PackedGrid {
    /// `tail` is the smallest posterior probability that an interval will leave on one side.
    pub fn new(structure: Structure, grid: &Grid, tail: f64) -> Self {
        Self {
            predictive: Predictive::new(structure, grid),
            interval_nodes: IntervalNodes::new(structure, grid, tail),
        }
    }

    pub fn of_quantile(&self, exceedance: f64) -> QuantilePosterior<'_> {
        self.interval_nodes.of_quantile(exceedance)
    }
}
