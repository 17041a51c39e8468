//! How far two grids differ in the discharges that they give.

use super::{BAYES_TOLERANCE, Component};
use crate::engine::bayes::curve::Scale;
use crate::engine::bayes::interval::QuantilePosterior;
use crate::engine::bayes::maximum::Maximum;
use crate::engine::bayes::quantile::{AnnualQuantile, limits};
use crate::engine::bayes::{Model, Opinion, Reach, Subject};
use crate::engine::numeric::simd::NORMAL_PEAK;
use crate::engine::numeric::special::Tails;

/// How far two grids may differ, in the log marginal density and relatively in a discharge. The error
/// falls so fast with the spacing that the finer grid is then several times better than this.
pub const AGREEMENT: f64 = 4e-3;

/// A rare flood hangs on the shape, so its distribution function is a staircase with a step for each
/// of the shape's nodes, and two of them can cross by luck. So they are also compared this far to
/// either side of a limit, on the probit scale, which is about a third of a step.
const ASIDE: f64 = 0.15;
/// On the tread of a step the density overstates the spread. It counts up to this many posterior sd.
const WIDEST_SPREAD: f64 = 2.0;

/// An opinion that pins a rare discharge leaves the frequent ones hanging on the shape. So with one,
/// grids are compared at this return period too.
const FREQUENT_PERIOD: f64 = 2.0;

/// The return periods at which two grids must agree.
pub fn compared_periods(model: &Model, reach: Reach) -> impl Iterator<Item = f64> {
    let is_of_discharge = |opinion: &Opinion| matches!(opinion.about, Subject::Discharge(_));
    let frequent = model.opinions.iter().any(is_of_discharge).then_some(FREQUENT_PERIOD);
    std::iter::once(reach.checked_period()).chain(frequent)
}

/// The largest relative difference in a discharge of this return period.
pub fn difference(
    [fine, coarse]: [&Component; 2],
    scale: Scale,
    maximum: &Maximum,
    reach: Reach,
    period: f64,
) -> f64 {
    let exceedance = period.recip();
    let start = maximum.fitted.quantile(exceedance);
    let bayes = scale.solve(|x| fine.exceedance(x), false, exceedance, start, BAYES_TOLERANCE);
    let of_bayes = bayes.map_or(0.0, |x| {
        let (of_fine, other) = (fine.exceedance(x), coarse.packed.predictive.quick_exceedance(x));
        (of_fine.probability - other.probability).abs()
            / (of_fine.density * x.abs().max(scale.spread))
    });

    let fine = AnnualQuantile::from(fine.of_quantile(exceedance, 1.0));
    let positions = limits(scale, &[(1.0, &fine)], reach.tail(), None)
        .map(|limit| limit.map(|x| scale.position(x)));
    let probit = Tails::exceeded(reach.tail()).probit();
    let sd = match positions {
        [Some(lower), Some(upper)] => 0.5 * (upper - lower) / probit,
        _ => f64::INFINITY,
    };
    let pair = Pair { fine, coarse: coarse.of_quantile(exceedance, 1.0), scale, probit, sd };
    positions.into_iter().flatten().map(|at| pair.difference_near(at)).fold(of_bayes, f64::max)
}

/// Two grids' posteriors of one discharge.
struct Pair<'a> {
    fine: AnnualQuantile<'a>,
    coarse: QuantilePosterior<'a>,
    scale: Scale,
    /// That of the limits.
    probit: f64,
    /// The posterior sd on the scale.
    sd: f64,
}

impl Pair<'_> {
    fn difference_near(&self, position: f64) -> f64 {
        let (limit, stretch) = self.scale.discharge(position);
        let at_limit = self.fine.below(limit);
        let spread =
            NORMAL_PEAK * (-0.5 * self.probit.powi(2)).exp() / (at_limit.density * stretch);
        let width = ASIDE * spread.min(WIDEST_SPREAD * self.sd);
        let [left, right] = [position - width, position + width].map(|at| {
            let x = self.scale.discharge_at(at);
            (x, self.fine.below(x).probability)
        });
        let largest = [left, (limit, at_limit.probability), right]
            .map(|(x, of_fine)| (of_fine - self.coarse.below(x).probability).abs())
            .into_iter()
            .fold(0.0, f64::max);
        let mean_density = (right.1 - left.1).abs() / (2.0 * width * stretch);
        largest / (mean_density * limit.abs().max(self.scale.spread))
    }
}
