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
    /// The same for a part of a mixture that holds about this share of it, at the most. Its light
    /// nodes matter less, so it is integrated less deep, and they are pooled.
    Part(usize, f64),
}

/// However small a part is, its marginal density is found to about 1%.
const LEAST_DEPTH: f64 = 5.0;

impl Effort {
    /// For a part of what this effort is for.
    pub fn for_share(self, share: f64) -> Self {
        match self {
            Self::Part(refinements, of_whole) => Self::Part(refinements, share * of_whole),
            _ => self,
        }
    }

    /// What is left of a depth in log mass.
    pub fn depth(self, of_whole: f64) -> f64 {
        match self {
            Self::Part(_, share) => (of_whole + share.min(1.0).ln()).max(LEAST_DEPTH),
            _ => of_whole,
        }
    }
}

/// On a lattice of about one sd, the heaviest node along each axis holds this share.
const SHARE_OF_HEAVIEST: f64 = 0.45;
/// A guess at how far a node lies below the heaviest counts for this much, since tails may be longer
/// than guessed and hold the rarest floods.
const TRUSTED_FALL: f64 = 0.7;

/// About the largest share that a node of a lattice has, if it seems this far below the top in log mass.
pub(super) fn share_at(fall: f64, axes: usize) -> f64 {
    SHARE_OF_HEAVIEST.powi(axes as i32) * (-TRUSTED_FALL * fall.max(0.0)).exp()
}
