//! How far into the tails a fit is integrated, and on how fine a grid.

/// Every fit is good to this return period at least, so that most studies share one depth.
const SHORTEST_REACH: f64 = 1e4;
/// Grids are compared at this return period at least, since their errors grow with it.
const SHORTEST_COMPARED: f64 = 1000.0;
/// Nodes count down to e⁻⁷, about a thousandth, of the smallest probability that is asked for.
const DEPTH_MARGIN: f64 = 7.0;

/// How far into the tails a fit must be good.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// The longest return period that will be asked for.
    pub return_period: f64,
    pub credible_mass: f64,
}

impl Reach {
    /// The posterior probability on each side of an interval.
    pub fn tail(&self) -> f64 {
        0.5 * (1.0 - self.credible_mass)
    }

    /// The return period at which two grids must agree.
    pub fn checked_period(&self) -> f64 {
        self.return_period.max(SHORTEST_COMPARED)
    }

    /// How far below the largest log mass nodes still count.
    pub(super) fn depth(&self) -> f64 {
        self.return_period.max(SHORTEST_REACH).max(self.tail().recip()).ln() + DEPTH_MARGIN
    }

    /// The same along the chance of flow, whose tails add little to the chance of a rare flood.
    pub(super) fn flow_depth(&self) -> f64 {
        DEPTH_MARGIN - self.tail().ln()
    }
}

/// How fine a fit's grids are.
#[derive(Clone, Copy)]
pub enum Effort {
    UntilAgreed,
    /// The grid after so many refinements.
    OneGrid(usize),
}
