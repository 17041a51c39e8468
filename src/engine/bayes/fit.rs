//! One model's posterior: a stationary fit or, with a trend or a rating error, a mixture of them.

use super::component::AGREEMENT;
use super::curve::{Curve, Scale};
use super::lattice::{Lattice, Slice};
use super::maximum::Maximum;
use super::packed::POOLED_SHARE_OF_TAIL;
use super::quantile::AnnualQuantile;
use super::reach::Effort;
use super::stationary::{Start, Stationary};
use super::{FitError, Model, Reach};
use crate::engine::numeric::lattice::thinned;
use crate::engine::posterior::{Chance, TargetYear};
use crate::engine::record::adjustment::{Adjustable, Adjustment, Shift};
use crate::engine::record::evidence::Evidence;

/// The errors of a lattice's many grids average out, so it serves return periods this many times as
/// long as a single grid. A chance is then good to about 0.5% of itself.
const MARGIN_OF_LATTICE: f64 = 100.0;
/// From so many grids on, a fit tabulates the sum of their tables.
const FEWEST_TO_TABULATE: usize = 50;
/// For an interval, light slices are pooled as nodes are, up to this share of their fit.
const HEAVIEST_POOLED_SLICE: f64 = 0.01;

pub struct Fit {
    pub ln_marginal: f64,
    /// With adjustments, at the mode of the likelihood times their priors.
    pub maximum: Maximum,
    /// The largest log likelihood; with adjustments, averaged over their priors.
    pub ln_likelihood: f64,
    /// The difference between the last two grids, or the error along another unknown if larger.
    pub error: f64,
    pub(super) adjustment: Adjustment,
    pub(super) adjustable: Option<Adjustable>,
    pub(super) lattice: Lattice,
    /// For the year that the results hold for.
    curve: Option<Curve>,
}

pub fn fit(model: &Model, evidence: &Evidence, reach: Reach) -> Result<Fit, FitError> {
    Fit::stationary(Start::new(model, evidence)?, evidence, Effort::until_agreed(reach))
}

pub fn fit_adjusted(model: &Model, adjustable: &Adjustable, reach: Reach) -> Result<Fit, FitError> {
    Ok(Fit::of(
        Lattice::new(model, adjustable, Effort::until_agreed(reach), None)?,
        Some(adjustable),
    ))
}

/// How a fit for one level starts.
#[derive(Clone, Copy)]
pub struct Guide<'a> {
    /// The same family's full fit to like evidence. Without one the grid is the coarsest.
    pub fit: Option<&'a Fit>,
    /// Whether to search for the maximum likelihood even so.
    pub needs_maximum: bool,
}

/// A fit for nothing but its marginal density and its Bayes discharge at the reach's return period.
/// It has one unchecked grid, like the coarser of the two that agreed in the guide.
pub fn fit_for_level(
    model: &Model,
    (evidence, adjustable): (&Evidence, Option<&Adjustable>),
    reach: Reach,
    guide: Guide,
) -> Result<Fit, FitError> {
    let centre = guide.fit.map(Fit::centre);
    let refinements = centre.map_or(0, |fit| fit.refinements().saturating_sub(1));
    let effort = Effort::for_one_level(reach, refinements);
    if let Some(adjustable) = adjustable {
        return Ok(Fit::of(Lattice::new(model, adjustable, effort, centre)?, Some(adjustable)));
    }
    let mut start = match guide.fit.filter(|_| !guide.needs_maximum) {
        Some(fit) => Start::guided(model, evidence, fit.maximum)?,
        None => Start::new(model, evidence)?,
    };
    start.space_for_one_level(centre);
    Fit::stationary(start, evidence, effort)
}

impl Fit {
    pub(super) fn stationary(
        start: Start,
        evidence: &Evidence,
        effort: Effort,
    ) -> Result<Self, FitError> {
        let slices = vec![Slice::unshifted(start.integrate(evidence, effort)?)];
        Ok(Self::of(Lattice { slices, steps: Shift::default(), error: 0.0 }, None))
    }

    fn of(lattice: Lattice, adjustable: Option<&Adjustable>) -> Self {
        let centre = &lattice.slices[0].fit;
        let grids: usize = lattice.slices.iter().map(|slice| slice.fit.components().count()).sum();
        Self {
            curve: (grids >= FEWEST_TO_TABULATE).then(|| Curve::new(centre.scale)),
            ln_marginal: lattice.ln_integral(|fit| fit.ln_marginal),
            maximum: centre.maximum,
            ln_likelihood: lattice.ln_integral(|fit| fit.maximum.ln_likelihood),
            error: centre.error.max(lattice.error).min(1.0),
            adjustment: adjustable.map(|evidence| evidence.adjustment).unwrap_or_default(),
            adjustable: adjustable.cloned(),
            lattice,
        }
    }

    pub(super) fn slices(&self) -> &[Slice] {
        &self.lattice.slices
    }

    /// The fit that has the [`Self::maximum`].
    pub(super) fn centre(&self) -> &Stationary {
        &self.slices()[0].fit
    }

    /// The shift under which the [`Self::maximum`] was found.
    pub fn likeliest_shift(&self) -> Shift {
        self.slices()[0].shift
    }

    pub(super) fn scale(&self) -> Scale {
        self.centre().scale
    }

    pub fn model(&self) -> &Model {
        &self.centre().layout.model
    }

    /// Whether a fit that was made for `reach` also serves this return period.
    pub fn reaches(&self, reach: Reach, return_period: f64) -> bool {
        let margin = if self.slices().len() > 1 { MARGIN_OF_LATTICE } else { 1.0 };
        return_period <= margin * reach.checked_period()
    }

    pub fn converged(&self) -> bool {
        self.error <= AGREEMENT
    }

    pub fn nodes(&self) -> usize {
        self.slices().iter().map(|slice| slice.fit.nodes()).sum()
    }

    /// The posterior mean of the chance that a year has any flow.
    pub fn chance_of_flow(&self) -> f64 {
        self.mean(|slice| slice.fit.chance_of_flow())
    }

    pub(super) fn mean(&self, of: impl Fn(&Slice) -> f64) -> f64 {
        match self.slices() {
            [only] => of(only),
            all => all.iter().map(|slice| slice.weight * of(slice)).sum(),
        }
    }

    /// The predictive probability that a year with flow exceeds `discharge`, which is E[p S] / E[p].
    /// `of_slice` gives it for the year that the results hold for.
    pub(super) fn exceedance_in(
        &self,
        year: TargetYear,
        discharge: f64,
        of_slice: impl Fn(&Stationary, f64) -> Chance,
    ) -> Chance {
        let mean = self.chance_of_flow();
        let term = |slice: &Slice| {
            let (moved, ln_slope) =
                year.in_reference_year(&self.adjustment, slice.shift, discharge);
            let chance = of_slice(&slice.fit, moved);
            let density = chance.density * ln_slope.exp();
            (slice.weight * slice.fit.chance_of_flow() / mean, Chance { density, ..chance })
        };
        Chance::weighted_sum(self.slices().iter().map(term))
    }

    /// The same from tables.
    pub(super) fn tabulated_exceedance(&self, year: TargetYear, discharge: f64) -> Chance {
        let sum = |x: f64| self.exceedance_in(year, x, Stationary::exceedance);
        match self.curve.as_ref().filter(|_| year == TargetYear::default()) {
            Some(curve) => curve.exceedance(sum, discharge),
            None => sum(discharge),
        }
    }

    /// The posterior of the discharge with an annual exceedance probability, for limits at `tail`
    /// of a mixture of which this is that `share`.
    pub(super) fn quantile(&self, exceedance: f64, tail: f64, share: f64) -> AnnualQuantile<'_> {
        let mut all = AnnualQuantile { too_dry: None, given_flow: Vec::new() };
        let least = (POOLED_SHARE_OF_TAIL * tail / share).min(HEAVIEST_POOLED_SLICE);
        let kept = thinned(self.slices(), |slice| slice.weight, least);
        let total: f64 = kept.iter().map(|(weight, _)| weight).sum();
        for (weight, Slice { fit, .. }) in
            kept.into_iter().map(|(weight, slice)| (weight / total, slice))
        {
            let of_slice = fit.quantile(exceedance, tail, share * weight);
            all.too_dry = of_slice.too_dry.map(|dry| all.too_dry.unwrap_or(0.0) + weight * dry);
            all.given_flow
                .extend(of_slice.given_flow.into_iter().map(|(w, given)| (weight * w, given)));
        }
        all
    }
}
