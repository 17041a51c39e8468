//! The annual maxima that peaks over a threshold imply. A year exceeds x with the probability
//! 1 − exp(−λ S(x)), and given the peaks' distribution λ is a gamma variable.

use super::evidence::PeakEvidence;
use super::fit::Excesses;
use super::grid::GridPoint;
use super::likelihood::Rate;
use crate::engine::numeric::lattice::thinned;
use crate::engine::numeric::roots::rising_root;
use crate::engine::numeric::sample::interval_and_median;
use crate::engine::numeric::special::gamma_tails;
use crate::engine::posterior::draw::mixture;
use crate::engine::posterior::lines::Line;
use crate::engine::posterior::replicates::{Replicator, evenly};
use crate::engine::posterior::{
    Chance, Posterior, QuantileDistribution, Range, Sampler, TargetYear, Years,
};
use rand::RngExt;
use rand_distr::Open01;

/// The first step and the tolerance of a search in the logarithm of a rate.
const FIRST_STEP: f64 = 0.2;
const TOLERANCE: f64 = 1e-5;
/// So many of its sd from the mean, the rate's distribution function is 0 or 1.
const SATURATED: f64 = 9.0;
/// An interval leaves out the points lighter than this share of its tail.
const NEGLIGIBLE: f64 = 1e-6;
/// Light points are pooled into about so many lines. The rate says little of a rare flood, so they are many.
const LINES: f64 = 3000.0;
/// The range of the logarithm of the expected floods a year, when that is searched.
const LN_RATES: (f64, f64) = (-40.0, 6.0);

/// Candidates with weights that sum to one.
pub struct Annual<'a> {
    evidence: &'a PeakEvidence,
    parts: Vec<(f64, &'a Excesses)>,
    points: Vec<(f64, &'a GridPoint)>,
    tail: f64,
}

impl<'a> Annual<'a> {
    /// `tail` is the posterior probability on each side of an interval.
    pub fn new(evidence: &'a PeakEvidence, parts: Vec<(f64, &'a Excesses)>, tail: f64) -> Self {
        let points = parts.iter().flat_map(|&(of_fit, fit)| {
            fit.points.iter().map(move |(weight, point)| (of_fit * weight, point))
        });
        Self { evidence, points: points.collect(), parts, tail }
    }

    /// One fit on its coarser grid.
    pub fn check(evidence: &'a PeakEvidence, fit: &'a Excesses, tail: f64) -> Self {
        let points = fit.check.iter().map(|(weight, point)| (*weight, point)).collect();
        Self { evidence, parts: vec![(1.0, fit)], points, tail }
    }

    /// The lower limit, the median and the upper limit of one unknown of an adjustment.
    pub fn unknown(&self, axis: usize) -> [f64; 3] {
        let points = self.parts.iter().flat_map(|&(weight, fit)| {
            fit.shift_marginals[axis].iter().map(move |&(value, mass)| (value, weight * mass))
        });
        interval_and_median(points.collect(), self.tail)
    }

    /// `peaks` are all those above `floor`, which is not below the threshold.
    pub fn replicator(&self, peaks: Vec<f64>, floor: f64) -> Replicator<'a> {
        Replicator::new(
            peaks,
            evenly(self.points.iter().copied()),
            move |point, record, scale, rng| {
                let above_floor = point.excess.above(floor);
                let mut peak =
                    || point.excess.fitted.quantile(above_floor * rng.sample::<f64, _>(Open01));
                record.fill_with(|| scale.counted(peak()));
            },
        )
    }

    fn mean(&self, of: impl Fn(&GridPoint) -> f64) -> f64 {
        self.points.iter().map(|(weight, point)| weight * of(point)).sum()
    }

    /// A year's discharge as a point's shift has it, and the logarithm of that map's slope.
    fn moved(&self, point: &GridPoint, discharge: f64, year: TargetYear) -> (f64, f64) {
        let discharge = discharge.max(self.evidence.floods.threshold);
        year.in_reference_year(&self.evidence.adjustment, point.shift, discharge)
    }

    /// The chance of any flood in years whose S add up to `above`.
    fn chance_of_any(Rate { shape, exposure }: Rate, above: f64) -> f64 {
        -(-shape * (above / exposure).ln_1p()).exp_m1()
    }

    fn chance_in(&self, discharge: f64, year: TargetYear) -> f64 {
        self.mean(|point| {
            Self::chance_of_any(
                point.rate,
                point.excess.above(self.moved(point, discharge, year).0),
            )
        })
    }

    fn density_in(&self, discharge: f64, year: TargetYear) -> f64 {
        self.mean(|point| {
            let (moved, ln_slope) = self.moved(point, discharge, year);
            let Rate { shape, exposure } = point.rate;
            let none_above = (1.0 + point.excess.above(moved) / exposure).powf(-shape - 1.0);
            let density =
                point.rate.mean() * none_above * point.excess.density(moved) * ln_slope.exp();
            if none_above > 0.0 { density } else { 0.0 }
        })
    }

    /// The posterior probability that at most so many floods a year are expected above a discharge.
    fn at_most(&self, expected: f64, discharge: f64) -> f64 {
        let discharge = discharge.max(self.evidence.floods.threshold);
        let below = |GridPoint { excess, rate, .. }: &GridPoint| match (expected
            / (rate.mean() * excess.above(discharge)))
        .ln()
        {
            w if w * rate.shape.sqrt() > SATURATED => 1.0,
            w if w * rate.shape.sqrt() < -2.0 * SATURATED => 0.0,
            w => gamma_tails(rate.shape, w).below,
        };
        let kept = self.points.iter().filter(|(weight, _)| *weight > NEGLIGIBLE * self.tail);
        kept.map(|(weight, point)| weight * below(point)).sum()
    }
}

/// Below the threshold a chance is that of the threshold, and so too small.
impl Posterior for Annual<'_> {
    fn range(&self) -> Range {
        let floods = &self.evidence.floods;
        Range { threshold: Some(floods.threshold), spread: floods.mean_excess() }
    }

    fn tail(&self) -> f64 {
        self.tail
    }

    fn exceedance(&self, discharge: f64, year: TargetYear) -> Chance {
        let is_known = discharge >= self.evidence.floods.threshold;
        let density = if is_known { self.density_in(discharge, year) } else { 0.0 };
        Chance { probability: self.chance_in(discharge, year), density }
    }

    fn chance_during(&self, discharge: f64, years: &[Years]) -> f64 {
        self.mean(|point| {
            let above = |&Years { covariate, count }: &Years| {
                let year = TargetYear::with_covariate(covariate);
                count * point.excess.above(self.moved(point, discharge, year).0)
            };
            Self::chance_of_any(point.rate, years.iter().map(above).sum())
        })
    }

    fn quantile(&self, exceedance: f64) -> QuantileDistribution<'_> {
        Box::new(move |discharge| self.at_most(-(-exceedance).ln_1p(), discharge))
    }

    fn sampler(&self) -> Sampler<'_> {
        mixture(self.parts.iter().map(|&(weight, fit)| (weight, fit.sampler(self.evidence))))
    }

    fn lines(&self) -> Vec<Line<'_>> {
        let kept = thinned(&self.points, |&(weight, _)| weight, LINES.recip());
        kept.into_iter().map(|(weight, &(_, point))| point.line(weight)).collect()
    }

    fn chance(&self, discharge: f64, year: TargetYear) -> f64 {
        self.chance_in(discharge, year)
    }

    fn ml(&self, exceedance: f64) -> Option<f64> {
        let of_part = |&(weight, fit): &(f64, &Excesses), x: f64| {
            weight * -(-fit.maximum.rate.mean() * fit.maximum.excess.above(x)).exp_m1()
        };
        let chance = |x: f64| self.parts.iter().map(|part| of_part(part, x)).sum::<f64>();
        self.range().exceeded(chance, exceedance, None)
    }

    fn flood_limits(&self, discharge: f64) -> [f64; 2] {
        let exceedance = self.chance_within(discharge, 1.0);
        [self.tail, 1.0 - self.tail].map(|share| {
            let miss = |ln_expected: f64| self.at_most(ln_expected.exp(), discharge) - share;
            let start = exceedance.ln().clamp(LN_RATES.0, LN_RATES.1);
            rising_root(miss, start, FIRST_STEP, LN_RATES, TOLERANCE)
                .map_or(0.0, |ln| -(-ln.exp()).exp_m1())
        })
    }
}
