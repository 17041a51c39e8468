//! How far into the tails a fit is integrated, and on how fine a grid.

/// Every fit is good to this return period at least, so that most studies share one depth.
const SHORTEST_REACH: f64 = 1e4;
/// Grids are compared at this return period at least, since their errors grow with it.
const SHORTEST_COMPARED: f64 = 1000.0;
/// A fit for one level is good to this return period at least.
const SHORTEST_FOR_ONE_LEVEL: f64 = 100.0;
/// Nodes count down to e⁻⁷, about a thousandth, of the smallest probability that is asked for.
const DEPTH_MARGIN: f64 = 7.0;
/// The same for a grid that gives one Bayes discharge, and for one that is only compared with a finer.
const ONE_LEVEL_DEPTH_MARGIN: f64 = 6.0;
const COMPARED_DEPTH_MARGIN: f64 = 5.0;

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
}

/// How fine and how deep a fit's grids are.
#[derive(Clone, Copy)]
pub struct Effort {
    reach: Reach,
    /// Whether nothing is wanted but the Bayes discharge at the reach's return period.
    is_for_one_level: bool,
    /// The one grid to integrate on, by its number of refinements. None for finer ones until two agree.
    pub refinements: Option<usize>,
    /// For a part of a mixture: about the share that it holds, at the most. Its light nodes matter
    /// less, so it is integrated less deep, and they are pooled.
    share: Option<f64>,
}

/// However small a part is, its marginal density is found to about 1%.
const LEAST_DEPTH: f64 = 5.0;
/// In a mixture of many parts, nodes are pooled up to this share of the rarest flood's probability,
const POOLED_SHARE_OF_RAREST: f64 = 0.01;
/// and up to this share of their own part.
const HEAVIEST_POOLED: f64 = 0.02;

impl Effort {
    pub fn until_agreed(reach: Reach) -> Self {
        Self { reach, is_for_one_level: false, refinements: None, share: None }
    }

    pub fn on_one_grid(reach: Reach, refinements: usize) -> Self {
        Self { refinements: Some(refinements), ..Self::until_agreed(reach) }
    }

    pub fn for_one_level(reach: Reach, refinements: usize) -> Self {
        Self { is_for_one_level: true, ..Self::on_one_grid(reach, refinements) }
    }

    /// For a part of a mixture.
    pub fn for_part(self, refinements: usize, share: f64) -> Self {
        Self { refinements: Some(refinements), share: Some(share), ..self }
    }

    /// For a share of such a part. A fit that stands alone has all its components in full.
    pub fn for_share(self, share: f64) -> Self {
        Self { share: self.share.map(|of_whole| share * of_whole), ..self }
    }

    pub fn reach(&self) -> Reach {
        self.reach
    }

    fn less_for_part(&self, depth: f64) -> f64 {
        self.share.map_or(depth, |share| (depth + share.min(1.0).ln()).max(LEAST_DEPTH))
    }

    /// The return period that is served, of which a whole fit has `shortest` at least.
    fn period(&self, shortest: f64) -> f64 {
        let shortest = if self.is_for_one_level { SHORTEST_FOR_ONE_LEVEL } else { shortest };
        self.reach.return_period.max(shortest)
    }

    /// How far below the largest log mass nodes still count.
    pub fn depth(&self) -> f64 {
        let of_period = self.period(SHORTEST_REACH).ln();
        self.less_for_part(match self.is_for_one_level {
            true => of_period + ONE_LEVEL_DEPTH_MARGIN,
            false => of_period.max(-self.reach.tail().ln()) + DEPTH_MARGIN,
        })
    }

    /// The same for a grid that only serves to be compared with a finer one.
    pub fn depth_to_compare(&self) -> f64 {
        (self.reach.checked_period().ln() + COMPARED_DEPTH_MARGIN)
            .max(DEPTH_MARGIN - self.reach.tail().ln())
    }

    /// The same along the chance of flow, whose tails add little to the chance of a rare flood.
    pub fn flow_depth(&self) -> f64 {
        self.less_for_part(DEPTH_MARGIN - self.reach.tail().ln())
    }

    /// The weight up to which a part's light nodes are pooled.
    pub fn pooled_weight(&self) -> Option<f64> {
        let of_whole = POOLED_SHARE_OF_RAREST / self.period(SHORTEST_COMPARED);
        self.share.map(|share| (of_whole / share).min(HEAVIEST_POOLED))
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
