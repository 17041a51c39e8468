//! The annual maxima that peaks over a threshold imply. A year exceeds x with the probability
//! 1 − exp(−λ S(x)), and under Jeffreys's prior λ is Gamma(N + ½, years).

use super::{Excesses, Floods};
use crate::engine::family::Fitted;
use crate::engine::numeric::roots::rising_root;
use crate::engine::numeric::special::gamma_tails;
use crate::engine::posterior::{
    Chance, FloodRarity, Posterior, QuantileDistribution, Range, TargetYear, Years,
};

/// The first step and the tolerance of a search in the logarithm of a rate.
const FIRST_STEP: f64 = 0.2;
const TOLERANCE: f64 = 1e-5;
/// So many of its sd from the mean, the rate's distribution function is 0 or 1.
const SATURATED: f64 = 9.0;
/// An interval leaves out the points lighter than this share of its tail.
const NEGLIGIBLE: f64 = 1e-6;
/// The range of the logarithm of the expected floods a year, when that is searched.
const LN_RATES: (f64, f64) = (-40.0, 6.0);

/// Weighted distributions of the peaks, whose weights sum to one.
pub struct Annual<'a> {
    pub floods: &'a Floods,
    points: Vec<(f64, Fitted)>,
    maxima: Vec<(f64, Fitted)>,
    tail: f64,
}

impl<'a> Annual<'a> {
    /// `tail` is the posterior probability on each side of an interval.
    pub fn new(floods: &'a Floods, parts: &[(f64, &Excesses)], tail: f64) -> Self {
        let weighed = parts
            .iter()
            .flat_map(|&(weight, fit)| fit.points.iter().map(move |own| (weight * own.0, own.1)));
        let maxima = parts.iter().map(|(weight, fit)| (*weight, fit.maximum)).collect();
        Self { floods, points: weighed.collect(), maxima, tail }
    }

    /// One fit on its coarser grid.
    pub fn check(floods: &'a Floods, fit: &Excesses, tail: f64) -> Self {
        Self { floods, points: fit.check.clone(), maxima: vec![(1.0, fit.maximum)], tail }
    }

    fn shape(&self) -> f64 {
        self.floods.peaks.len() as f64 + 0.5
    }

    /// The predictive density of an annual maximum above the threshold.
    fn density(&self, discharge: f64) -> f64 {
        let of_point = |fitted: &Fitted| {
            let none_above =
                (1.0 + fitted.tails(discharge).above / self.floods.years).powf(-self.shape() - 1.0);
            self.shape() / self.floods.years * none_above * fitted.density(discharge)
        };
        self.points.iter().map(|(weight, fitted)| weight * of_point(fitted)).sum()
    }

    /// The posterior probability that at most so many floods a year are expected above a discharge.
    fn at_most(&self, expected: f64, discharge: f64) -> f64 {
        let (shape, mean_rate) = (self.shape(), self.shape() / self.floods.years);
        let below =
            |fitted: &Fitted| match (expected / (mean_rate * fitted.tails(discharge).above)).ln() {
                w if w * shape.sqrt() > SATURATED => 1.0,
                w if w * shape.sqrt() < -2.0 * SATURATED => 0.0,
                w => gamma_tails(shape, w).below,
            };
        let kept = self.points.iter().filter(|point| point.0 > NEGLIGIBLE * self.tail);
        kept.map(|(weight, fitted)| weight * below(fitted)).sum()
    }
}

/// Below the threshold a chance is that of the threshold, and so too small.
impl Posterior for Annual<'_> {
    fn range(&self) -> Range {
        Range { threshold: Some(self.floods.threshold), spread: self.floods.mean_excess() }
    }

    fn tail(&self) -> f64 {
        self.tail
    }

    fn exceedance(&self, discharge: f64, _: TargetYear) -> Chance {
        Chance { probability: self.chance_within(discharge, 1.0), density: self.density(discharge) }
    }

    fn chance_during(&self, discharge: f64, years: &[Years]) -> f64 {
        let years = Years::total(years);
        let chance = |fitted: &Fitted| {
            -(-self.shape() * (years * fitted.tails(discharge).above / self.floods.years).ln_1p())
                .exp_m1()
        };
        self.points.iter().map(|(weight, fitted)| weight * chance(fitted)).sum()
    }

    fn quantile(&self, exceedance: f64) -> QuantileDistribution<'_> {
        Box::new(move |discharge| self.at_most(-(-exceedance).ln_1p(), discharge))
    }

    fn ml(&self, exceedance: f64) -> Option<f64> {
        let of_part = |(weight, fitted): &(f64, Fitted), x: f64| {
            weight * -(-self.floods.rate() * fitted.tails(x).above).exp_m1()
        };
        let chance = |x: f64| self.maxima.iter().map(|part| of_part(part, x)).sum::<f64>();
        self.range().exceeded(chance, exceedance, None)
    }

    fn bayes_in(&self, _: TargetYear, exceedance: f64) -> Option<f64> {
        self.range().exceeded(|x| self.chance_within(x, 1.0), exceedance, self.ml(exceedance))
    }

    fn flood(&self, discharge: f64) -> FloodRarity {
        let exceedance = self.chance_within(discharge, 1.0);
        let limits = [self.tail, 1.0 - self.tail].map(|share| {
            let miss = |ln_expected: f64| self.at_most(ln_expected.exp(), discharge) - share;
            let start = exceedance.ln().clamp(LN_RATES.0, LN_RATES.1);
            rising_root(miss, start, FIRST_STEP, LN_RATES, TOLERANCE)
                .map_or(0.0, |ln| -(-ln.exp()).exp_m1())
        });
        FloodRarity { exceedance, limits }
    }
}
