//! What a posterior offers, and the results that follow from that.

use super::chance::Chance;
use super::draw::Sampler;
use super::lines::{Line, draws_as_lines};
use super::search::{Range, probit};
use super::years::{TargetYear, Years};
use crate::engine::numeric::roots::secant_root;
use crate::engine::numeric::special::normal_tails;
use rayon::prelude::*;

/// Probabilities below this are beyond the nodes that a fit keeps.
pub const LEAST_PROBABILITY: f64 = 1e-6;
/// The search for a flood's limits starts from its predictive probability, moved within these.
const STARTS: (f64, f64) = (1e-5, 0.999);
/// About how far a limit's probit lies from that probability's, for each unit of the share's probit.
const USUAL_SPREAD: f64 = 0.25;
/// That search ends with a step from within this of the share's probit, that is no longer than this.
const LAST_SECANT: (f64, f64) = (0.01, 0.005);

/// The discharges at one return period. None stands for one that the curves do not reach.
#[derive(Clone, Copy, Debug, Default)]
pub struct Discharges {
    pub bayes: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub ml: Option<f64>,
}

/// How likely a given flood is.
pub struct FloodRarity {
    /// The predictive annual exceedance probability.
    pub exceedance: f64,
    /// The interval of the true one.
    pub limits: [f64; 2],
}

/// The posterior probability that a T-year discharge is at most a given one.
pub type QuantileDistribution<'a> = Box<dyn Fn(f64) -> f64 + 'a>;

/// The methods with a body follow from the others. Except for `ml`, a model replaces one only
/// to be faster.
pub trait Posterior: Sync {
    /// The discharges for which the curves hold.
    fn range(&self) -> Range;

    /// The posterior probability on each side of an interval.
    fn tail(&self) -> f64;

    /// E[G(x)] for a positive discharge, with its density.
    fn exceedance(&self, discharge: f64, year: TargetYear) -> Chance;

    /// The chance of at least one such flood in some years, averaged over the posterior.
    fn chance_during(&self, discharge: f64, years: &[Years]) -> f64;

    /// The distribution of the discharge with this annual exceedance probability.
    fn quantile(&self, exceedance: f64) -> QuantileDistribution<'_>;

    /// Draws equally weighted curves.
    fn sampler(&self) -> Sampler<'_>;

    /// The posterior as lines of curves, for a figure that depends on a whole curve. Without a better
    /// way each is a single draw.
    fn lines(&self) -> Vec<Line<'_>> {
        draws_as_lines(self.sampler())
    }

    /// E[G(x)] alone, which may be faster.
    fn chance(&self, discharge: f64, year: TargetYear) -> f64 {
        self.exceedance(discharge, year).probability
    }

    /// The maximum-likelihood discharge, if the model has one.
    fn ml(&self, _exceedance: f64) -> Option<f64> {
        None
    }

    /// The discharge at which E[G] has this value.
    fn bayes(&self, exceedance: f64) -> Option<f64> {
        self.bayes_in(TargetYear::default(), exceedance)
    }

    fn bayes_in(&self, year: TargetYear, exceedance: f64) -> Option<f64> {
        let chance = |discharge| self.chance(discharge, year);
        self.range().exceeded(chance, exceedance, self.ml(exceedance))
    }

    fn level(&self, exceedance: f64) -> Discharges {
        level_by_search(self, exceedance)
    }

    /// The Bayes discharges at rising return periods. Those that are `known` are not sought again.
    fn bayes_along(&self, periods: &[f64], known: &dyn Fn(f64) -> Option<f64>) -> Vec<Option<f64>> {
        periods.iter().map(|&years| known(years).or_else(|| self.bayes(years.recip()))).collect()
    }

    /// The same with their limits, and perhaps without `ml`. The levels that are `known`, at rising
    /// return periods of their own, may shorten the searches.
    fn levels_along(&self, periods: &[f64], _known: &[Discharges]) -> Vec<Discharges> {
        periods.par_iter().map(|years| self.level(years.recip())).collect()
    }

    fn flood(&self, discharge: f64) -> FloodRarity {
        let exceedance = self.exceedance(discharge, TargetYear::default()).probability.min(1.0);
        FloodRarity { exceedance, limits: self.flood_limits(discharge) }
    }

    /// The interval of a flood's true annual exceedance probability.
    fn flood_limits(&self, discharge: f64) -> [f64; 2] {
        limits_by_quantiles(self, discharge)
    }

    /// The chance of at least one such flood in so many years like the one that the results hold for.
    fn chance_within(&self, discharge: f64, years: f64) -> f64 {
        self.chance_during(discharge, &[Years { covariate: 0.0, count: years }])
    }

    /// The same for several numbers of years, which may be faster.
    fn chances_within(&self, discharge: f64, spans: &[f64]) -> Vec<f64> {
        spans.iter().map(|&years| self.chance_within(discharge, years)).collect()
    }

    /// The discharge that is exceeded with this chance at least once in years of these covariates.
    fn design_life_level(&self, covariates: &[f64], chance: f64) -> Option<f64> {
        let years = Years::grouped(covariates);
        let start = self.ml(chance / covariates.len() as f64);
        self.range().exceeded(|discharge| self.chance_during(discharge, &years), chance, start)
    }
}

/// `chance` as a return period, unless it is too small to be known.
pub fn return_period(chance: f64) -> Option<f64> {
    (chance >= LEAST_PROBABILITY).then(|| chance.recip())
}

pub(super) fn level_by_search(
    posterior: &(impl Posterior + ?Sized),
    exceedance: f64,
) -> Discharges {
    let level =
        level_around(posterior, posterior.bayes(exceedance), &posterior.quantile(exceedance));
    Discharges { ml: posterior.ml(exceedance), ..level }
}

/// A Bayes discharge with its limits. `below` is the posterior's quantile at its exceedance.
pub fn level_around(
    posterior: &(impl Posterior + ?Sized),
    bayes: Option<f64>,
    below: &dyn Fn(f64) -> f64,
) -> Discharges {
    let wanted = [posterior.tail(), 1.0 - posterior.tail()].map(probit);
    let [lower, upper] = posterior.range().solve_both(|x| probit(below(x)), wanted, bayes);
    Discharges { bayes, lower, upper, ml: None }
}

/// The true probability of a flood is below p exactly when the discharge of probability p is below it.
/// A limit is 0 or 1 if it lies nearer to those than half of [`LEAST_PROBABILITY`].
pub(super) fn limits_by_quantiles(
    posterior: &(impl Posterior + ?Sized),
    discharge: f64,
) -> [f64; 2] {
    let exceedance = posterior.chance(discharge, TargetYear::default());
    let share_at = |z: f64| probit(posterior.quantile(normal_tails(z).below)(discharge));
    let (start, reach) =
        (probit(exceedance.clamp(STARTS.0, STARTS.1)), -probit(0.5 * LEAST_PROBABILITY));
    let (at_start, mut spread) = (share_at(start), USUAL_SPREAD);
    let limits = [1.0 - posterior.tail(), posterior.tail()].map(probit).map(|wanted| {
        let first = (start + (spread * (wanted - at_start)).clamp(-1.0, 1.0)).clamp(-reach, reach);
        let root = secant_root(
            |z| share_at(z) - wanted,
            (start, at_start - wanted),
            first,
            reach,
            LAST_SECANT,
        );
        spread = root
            .map(|z| (z - start) / (wanted - at_start))
            .filter(|&found| found > 0.0)
            .unwrap_or(spread);
        root.map_or(f64::from(at_start < wanted), |z| normal_tails(z).below)
    });
    [limits[1], limits[0]]
}
