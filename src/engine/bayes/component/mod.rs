//! A posterior given the chance of flow, integrated on finer grids until two in a row agree.

mod agreement;

pub use agreement::AGREEMENT;

use super::curve::{Curve, Scale};
use super::integrate::{Cursors, Grid, NoPosterior, integrate};
use super::interval::QuantilePosterior;
use super::layout::Layout;
use super::line::Cursor;
use super::maximum::Maximum;
use super::packed::PackedGrid;
use super::reach::Effort;
use crate::engine::family::LOCATION;
use crate::engine::numeric::special::Tails;
use crate::engine::posterior::Chance;
use crate::engine::record::evidence::Evidence;
use agreement::{compared_periods, difference};

/// The spacing of successive grids, in posterior sd.
const SPACINGS: [f64; 6] = [1.3, 0.95, 0.68, 0.48, 0.34, 0.24];
/// The outermost step is at most this share of the coarser grid's. That may have been finer than it
/// had to be, and two grids with one rule on an axis agree whatever its error.
const LEAST_REFINEMENT: f64 = 0.95;

/// A search for a Bayes discharge ends with a Newton step from within this on the probit scale.
pub const BAYES_TOLERANCE: f64 = 1e-4;

/// The posterior sd along a bounded outer axis is first guessed as this share of its range, over √n.
const SHARE_OF_RANGE: f64 = 0.25;
/// The same along the location, of which a record tells less.
const SHARE_OF_LOCATION_RANGE: f64 = 0.35;
/// Quantiles further apart than this probability shows are only known to be far apart.
const LEAST_OVERLAP: f64 = 1e-6;

/// The one grid for a marginal density alone.
#[derive(Clone, Copy)]
pub struct MarginalGrid {
    spacing: f64,
    /// In log mass.
    depth: f64,
}

impl MarginalGrid {
    /// Smooth enough to search for a maximum. What it leaves out is near 1e-8.
    pub const FINE: Self = Self { spacing: SPACINGS[2], depth: 18.0 };
    /// As fine as a usual fit's, and without the nodes that only rare floods need.
    pub const USUAL: Self = Self { spacing: SPACINGS[1], depth: 11.0 };
}

pub struct Component {
    pub ln_marginal: f64,
    /// The largest difference between the last two grids: see [`AGREEMENT`].
    pub error: f64,
    /// The place of its grid in [`SPACINGS`].
    pub refinements: usize,
    pub grid: Grid,
    pub packed: PackedGrid,
    curve: Curve,
}

/// What the components of one fit share.
pub struct Integrator<'a> {
    layout: &'a Layout,
    evidence: &'a Evidence,
    maximum: &'a Maximum,
    scale: Scale,
    /// For the coarsest grid.
    cursors: Cursors,
}

impl Component {
    /// The predictive probability that a year with flow exceeds `discharge`, from the table.
    pub fn exceedance(&self, discharge: f64) -> Chance {
        self.curve.exceedance(|x| self.packed.predictive.quick_exceedance(x), discharge)
    }

    /// The posterior of the discharge that a year with flow exceeds with this probability, as exact
    /// as a mixture needs of which this is that `share`.
    pub fn of_quantile(&self, exceedance: f64, share: f64) -> QuantilePosterior<'_> {
        self.packed.of_quantile(&self.grid, exceedance, share)
    }

    /// Where its mass lies, with the steps that the coarsest grid should have.
    pub fn coarsest_cursors(&self) -> Cursors {
        let ratio = SPACINGS[0] / SPACINGS[self.refinements];
        self.grid.cursors.map(|cursor| Cursor { step: cursor.step * ratio, ..cursor })
    }

    /// See [`Integrator::shift`]. The search for this one's median begins at `start`.
    pub fn distance_to(&self, to: &Self, scale: Scale, start: f64, exceedance: f64) -> f64 {
        let [from, to] = [self, to].map(|component| component.of_quantile(exceedance, 1.0));
        let median = scale.solve(|x| from.below(x), true, 0.5, start, BAYES_TOLERANCE);
        median.map_or(0.0, |x| {
            let below = to.below(x).probability.clamp(LEAST_OVERLAP, 1.0 - LEAST_OVERLAP);
            Tails::exceeded(below).probit().abs()
        })
    }

    /// The sd that the offset alone gives the logit of an exceedance probability, or a little less.
    /// A log-gamma's own sd is about 1 / √a.
    pub fn resolution(&self) -> f64 {
        let nodes = self.grid.nodes.iter();
        nodes.map(|node| node.weight * node.offset.scale * node.form.a.sqrt()).sum()
    }
}

impl<'a> Integrator<'a> {
    pub fn new(layout: &'a Layout, evidence: &'a Evidence, maximum: &'a Maximum) -> Self {
        let sd = (evidence.exact.len() as f64).sqrt().recip();
        let mut cursors = Cursors::default();
        for (index, axis) in layout.axes.iter().enumerate() {
            let is_last = index + 1 == layout.axes.len();
            let width = axis.range.map_or(1.0, |(low, high)| high - low);
            let is_location = axis.parameter == Some(LOCATION);
            let share = if is_location { SHARE_OF_LOCATION_RANGE } else { SHARE_OF_RANGE };
            let spread = if is_last { sd } else { width * share * sd };
            // A maximum at `top` or on a plateau says little about where the mass is.
            let is_telling =
                !maximum.at_top && maximum.t[index] >= axis.start - super::maximum::PLATEAU;
            let centre = if is_telling { maximum.t[index] } else { axis.start };
            cursors[index] = Cursor { centre, step: spread * SPACINGS[0] * axis.spacing };
        }
        Self { layout, evidence, maximum, scale: Scale::new(evidence), cursors }
    }

    /// With cursors for the coarsest grid that are known, in place of those that were guessed.
    pub fn starting_at(self, known: Option<Cursors>) -> Self {
        Self { cursors: known.unwrap_or(self.cursors), ..self }
    }

    /// The log marginal density alone.
    pub fn ln_marginal(&self, chance_of_flow: f64, grid: MarginalGrid) -> Result<f64, NoPosterior> {
        let Self { layout, evidence, cursors, .. } = *self;
        integrate(layout, evidence, chance_of_flow, cursors, grid.spacing, grid.depth)
            .map(|grid| grid.ln_marginal)
    }

    pub fn component(&self, chance_of_flow: f64, effort: Effort) -> Result<Component, NoPosterior> {
        let reach = effort.reach();
        let on_grid = |cursors: Cursors, spacing: f64, depth: f64| {
            let mut grid =
                integrate(self.layout, self.evidence, chance_of_flow, cursors, spacing, depth)?;
            if let Some(least) = effort.pooled_weight() {
                grid.pool_below(least);
            }
            let packed = PackedGrid::new(self.layout.structure, &grid, reach.tail());
            // Only the packing needs them, and a lattice holds hundreds of grids.
            grid.offset_points = Vec::new();
            Ok(Component {
                ln_marginal: grid.ln_marginal,
                error: 0.0,
                refinements: 0,
                packed,
                grid,
                curve: Curve::new(self.scale),
            })
        };
        if let Some(refinements) = effort.refinements {
            let spacing = SPACINGS[refinements];
            let ratio = spacing / SPACINGS[0];
            let cursors = self.cursors.map(|cursor| Cursor { step: cursor.step * ratio, ..cursor });
            return Ok(Component { refinements, ..on_grid(cursors, spacing, effort.depth())? });
        }
        let mut fine = on_grid(self.cursors, SPACINGS[0], effort.depth_to_compare())?;
        for (spacings, refinements) in SPACINGS.windows(2).zip(1..) {
            let refined =
                |cursor: Cursor| Cursor { step: cursor.step * spacings[1] / spacings[0], ..cursor };
            let mut cursors = fine.grid.cursors.map(refined);
            cursors[0].step = cursors[0].step.min(LEAST_REFINEMENT * fine.grid.outer_step);
            let finer = on_grid(cursors, spacings[1], effort.depth())?;
            let coarse = std::mem::replace(&mut fine, Component { refinements, ..finer });
            let change = (fine.ln_marginal - coarse.ln_marginal).abs();
            let of_discharges = compared_periods(&self.layout.model, reach).map(|period| {
                difference([&fine, &coarse], self.scale, self.maximum, reach, period)
            });
            fine.error = of_discharges.fold(change, f64::max).min(1.0);
            if fine.error <= AGREEMENT {
                break;
            }
        }
        Ok(fine)
    }

    /// How many posterior sd apart two components put the discharge that a year with flow exceeds
    /// with this probability.
    pub fn shift(&self, from: &Component, to: &Component, exceedance: f64) -> f64 {
        from.distance_to(to, self.scale, self.maximum.fitted.quantile(exceedance), exceedance)
    }
}
