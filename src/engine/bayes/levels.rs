//! Design discharges and exceedance probabilities of one fit or a weighted mixture of fits.
//!
//! A mixture's discharge is always the root of its weighted probabilities, never a mean of quantiles.

use super::Fit;
use super::component::BAYES_TOLERANCE;
use super::curve::Scale;
use super::during::chances_during;
use super::maximum::Maximum;
use super::quantile::{LimitsGuess, heaviest, limits, mixed};
use super::stationary::Stationary;
use crate::engine::numeric::roots::{rising_root, secant_root};
use crate::engine::numeric::sample::interval_and_median;
use crate::engine::numeric::special::{Tails, normal_tails};
use crate::engine::posterior::draw::mixture;
use crate::engine::posterior::lines::Line;
use crate::engine::posterior::{
    Chance, Discharges, Posterior, QuantileDistribution, Range, Sampler, TargetYear, Years,
};
use crate::engine::record::evidence::{Evidence, annual_level};
use rayon::prelude::*;

/// As [`BAYES_TOLERANCE`], for a maximum-likelihood discharge, which no table limits.
const ML_TOLERANCE: f64 = 1e-5;
/// The search for a design life's level ends with a step from within this share of its chance, that
/// is no longer than this in the scale's position, which is about a share of the record's spread.
const LIFE_LAST_SECANT: (f64, f64) = (1e-3, 1e-3);
const LIFE_FIRST_STEP: f64 = 0.1;
const POSITIONS: (f64, f64) = (-300.0, 300.0);
/// A fit with less weight adds nothing to the least probability that is reported.
const NEGLIGIBLE_WEIGHT: f64 = 1e-10;
/// Without a fit whose weight is this share of an interval's tail, a limit moves by a thousandth of an sd.
const LIGHT_SHARE_OF_TAIL: f64 = 2e-3;

/// A whole distribution of a quantile goes into tables and searches that are good to about a hundredth
/// of an sd. Its nodes are pooled this many times as much as those of a limit.
const POOLING_FOR_TABLES: f64 = 10.0;

/// Fits of the same evidence with weights that sum to one.
pub struct Mixture<'a> {
    pub parts: Vec<(f64, &'a Fit)>,
    pub evidence: &'a Evidence,
    /// The posterior probability on each side of an interval.
    pub tail: f64,
}

impl Mixture<'_> {
    pub(super) fn scale(&self) -> Scale {
        self.parts[0].1.scale()
    }

    /// Those that matter to an interval.
    fn heavy_parts(&self) -> impl Iterator<Item = &(f64, &Fit)> {
        self.parts.iter().filter(|(weight, _)| *weight > LIGHT_SHARE_OF_TAIL * self.tail)
    }

    /// Those that matter to a probability.
    fn counted_parts(&self) -> impl Iterator<Item = &(f64, &Fit)> {
        self.parts.iter().filter(|(weight, _)| *weight > NEGLIGIBLE_WEIGHT)
    }

    fn weigh<'q, T>(&self, items: &'q [T]) -> Vec<(f64, &'q T)> {
        self.parts.iter().map(|part| part.0).zip(items).collect()
    }

    /// The mixture's chance of flow from each part's, and the parts' weights in a year with flow.
    pub(super) fn given_flow(&self, chance: impl Fn(&Fit) -> f64) -> (f64, Vec<(f64, &Fit)>) {
        if !self.evidence.has_dry_years() {
            return (1.0, self.parts.clone());
        }
        let mean: f64 = self.parts.iter().map(|(weight, fit)| weight * chance(fit)).sum();
        (mean, self.parts.iter().map(|&(weight, fit)| (weight * chance(fit) / mean, fit)).collect())
    }

    /// The posterior mean of the chance that a year has any flow.
    pub fn chance_of_flow(&self) -> f64 {
        self.given_flow(Fit::chance_of_flow).0
    }

    /// The limits of the discharge with this annual exceedance probability, searched from `starts`.
    fn limits(&self, exceedance: f64, starts: Option<[f64; 2]>) -> [Option<f64>; 2] {
        let parts = self.parts.iter();
        let quantiles =
            Vec::from_iter(parts.map(|&(weight, fit)| fit.quantile(exceedance, self.tail, weight)));
        limits(self.scale(), &self.weigh(&quantiles), self.tail, starts)
    }

    fn level_between(
        &self,
        exceedance: f64,
        [lower, upper]: [Option<f64>; 2],
        ml: Option<f64>,
    ) -> Discharges {
        Discharges { bayes: self.bayes(exceedance), lower, upper, ml }
    }

    /// Without a `start`, the search begins at the heaviest part's maximum likelihood.
    fn bayes_from(&self, start: Option<f64>, year: TargetYear, exceedance: f64) -> Option<f64> {
        let (chance_of_flow, parts) = self.given_flow(Fit::chance_of_flow);
        annual_level(exceedance, chance_of_flow, |p| {
            let chance = |x: f64| mixed(&parts, p, |fit| fit.tabulated_exceedance(year, x));
            let start = start.unwrap_or_else(|| heaviest(&parts).maximum.fitted.quantile(p));
            self.scale().solve(chance, false, p, start, BAYES_TOLERANCE)
        })
    }

    /// Each part's level, and the mixture's.
    pub fn levels(&self, exceedance: f64) -> (Vec<Discharges>, Discharges) {
        let alone = self.parts.iter().map(|(_, fit)| fit.quantile(exceedance, self.tail, 1.0));
        let quantiles = Vec::from_iter(alone);
        let of_parts = self.parts.iter().zip(&quantiles).map(|(&(_, fit), quantile)| {
            let alone = Mixture { parts: vec![(1.0, fit)], ..*self };
            let found = limits(alone.scale(), &[(1.0, quantile)], self.tail, None);
            alone.level_between(exceedance, found, fit.maximum.level(exceedance))
        });
        let of_parts: Vec<Discharges> = of_parts.collect();
        let combined = if let [only] = of_parts[..] {
            only
        } else {
            let found =
                limits(self.scale(), &self.weigh(&quantiles), self.tail, self.starts(&of_parts));
            self.level_between(exceedance, found, self.ml(exceedance))
        };
        (of_parts, combined)
    }

    /// The limits of the mixture if each part were normal in ξ between its own limits.
    fn starts(&self, of_parts: &[Discharges]) -> Option<[f64; 2]> {
        let (scale, probit) = (self.scale(), Tails::exceeded(self.tail).probit());
        let normals = self.parts.iter().zip(of_parts).map(|(part, level)| {
            let (lower, upper) = (scale.position(level.lower?), scale.position(level.upper?));
            (upper > lower).then_some((
                part.0,
                0.5 * (lower + upper),
                0.5 * (upper - lower) / probit,
            ))
        });
        let normals: Vec<_> = normals.collect::<Option<_>>()?;
        let limit = |target: f64, start: Option<f64>| {
            let miss = |at: f64| {
                normals
                    .iter()
                    .map(|(weight, mean, sd)| weight * normal_tails((at - mean) / sd).below)
                    .sum::<f64>()
                    - target
            };
            rising_root(miss, scale.position(start?), 0.1, POSITIONS, 1e-3)
                .map(|at| scale.discharge_at(at))
        };
        let first = *heaviest(&self.weigh(of_parts));
        Some([limit(self.tail, first.lower)?, limit(1.0 - self.tail, first.upper)?])
    }

    /// The lower limit, the median and the upper limit of one unknown of an adjustment.
    pub fn unknown(&self, axis: usize) -> [f64; 3] {
        let weighted = |&(weight, fit): &(f64, &Fit)| {
            fit.lattice.marginal(axis).into_iter().map(move |(value, mass)| (value, weight * mass))
        };
        interval_and_median(self.parts.iter().flat_map(weighted).collect(), self.tail)
    }

    /// Each part's share of the predictive probability of exceeding `discharge`.
    pub fn shares(&self, discharge: f64) -> Vec<f64> {
        let (_, parts) = self.given_flow(Fit::chance_of_flow);
        let terms: Vec<f64> = parts
            .iter()
            .map(|(weight, fit)| {
                weight * fit.tabulated_exceedance(TargetYear::default(), discharge).probability
            })
            .collect();
        let total = terms.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        terms.iter().map(|term| term / total).collect()
    }
}

impl Posterior for Mixture<'_> {
    fn range(&self) -> Range {
        Range { threshold: None, spread: self.scale().discharge_at(0.0) }
    }

    fn tail(&self) -> f64 {
        self.tail
    }

    fn exceedance(&self, discharge: f64, year: TargetYear) -> Chance {
        let term = |&(weight, fit): &(f64, &Fit)| {
            let given_flow = fit.exceedance_in(year, discharge, Stationary::summed_exceedance);
            (weight * fit.chance_of_flow(), given_flow)
        };
        Chance::weighted_sum(self.parts.iter().map(term))
    }

    fn chance_during(&self, discharge: f64, years: &[Years]) -> f64 {
        chances_during(self.counted_parts(), discharge, years, &[1.0])[0]
    }

    fn chances_within(&self, discharge: f64, spans: &[f64]) -> Vec<f64> {
        chances_during(
            self.counted_parts(),
            discharge,
            &[Years { covariate: 0.0, count: 1.0 }],
            spans,
        )
    }

    fn quantile(&self, exceedance: f64) -> QuantileDistribution<'_> {
        let parts = Vec::from_iter(self.heavy_parts().map(|(weight, fit)| {
            (weight, fit.quantile(exceedance, self.tail, weight / POOLING_FOR_TABLES))
        }));
        let total: f64 = parts.iter().map(|(weight, _)| *weight).sum();
        Box::new(move |discharge| {
            let terms =
                parts.iter().map(|(weight, part)| *weight * part.below(discharge).probability);
            terms.sum::<f64>() / total
        })
    }

    fn sampler(&self) -> Sampler<'_> {
        mixture(self.parts.iter().map(|&(weight, fit)| (weight, fit.sampler(self.evidence))))
    }

    fn lines(&self) -> Vec<Line<'_>> {
        self.heavy_parts().flat_map(|&(weight, fit)| fit.lines(weight)).collect()
    }

    fn chance(&self, discharge: f64, year: TargetYear) -> f64 {
        let term = |&(weight, fit): &(f64, &Fit)| {
            weight * fit.chance_of_flow() * fit.tabulated_exceedance(year, discharge).probability
        };
        self.counted_parts().map(term).sum()
    }

    fn ml(&self, exceedance: f64) -> Option<f64> {
        if self.parts.iter().any(|(_, fit)| fit.maximum.is_guess) {
            return None;
        }
        let (chance_of_flow, parts) = self.given_flow(|fit| fit.maximum.chance_of_flow);
        annual_level(exceedance, chance_of_flow, |p| {
            let of_part = |Maximum { fitted, .. }: &Maximum, x: f64| Chance {
                probability: fitted.tails(x).above,
                density: fitted.density(x),
            };
            let chance = |x: f64| mixed(&parts, p, |fit| of_part(&fit.maximum, x));
            let start = heaviest(&parts).maximum.fitted.quantile(p);
            self.scale().solve(chance, false, p, start, ML_TOLERANCE)
        })
    }

    fn bayes_in(&self, year: TargetYear, exceedance: f64) -> Option<f64> {
        self.bayes_from(None, year, exceedance)
    }

    fn bayes_along(&self, periods: &[f64], known: &dyn Fn(f64) -> Option<f64>) -> Vec<Option<f64>> {
        let mut found = Vec::<(f64, Option<f64>)>::with_capacity(periods.len());
        for years in periods {
            // On Gumbel paper, a parabola through the last three foretells the next.
            let y = Tails::exceeded(years.recip()).reduced_variate();
            let start = match found[..] {
                [.., (y0, Some(x0)), (y1, Some(x1)), (y2, Some(x2))] => {
                    let (before, slope) = ((x1 - x0) / (y1 - y0), (x2 - x1) / (y2 - y1));
                    let next = x2 + (y - y2) * (slope + (y - y1) * (slope - before) / (y2 - y0));
                    (next > x2).then_some(next)
                }
                _ => None,
            };
            let sought = || self.bayes_from(start, TargetYear::default(), years.recip());
            found.push((y, known(*years).or_else(sought)));
        }
        found.into_iter().map(|(_, bayes)| bayes).collect()
    }

    fn level(&self, exceedance: f64) -> Discharges {
        self.level_between(exceedance, self.limits(exceedance, None), self.ml(exceedance))
    }

    fn levels_along(&self, periods: &[f64], known: &[Discharges]) -> Vec<Discharges> {
        let guess = LimitsGuess::through(self.scale(), known);
        let level = |(years, bayes): (&f64, Option<f64>)| {
            let starts = guess.as_ref().zip(bayes).map(|(guess, bayes)| guess.beside(bayes));
            let [lower, upper] = self.limits(years.recip(), starts);
            Discharges { bayes, lower, upper, ml: None }
        };
        periods.par_iter().zip(self.bayes_along(periods, &|_| None)).map(level).collect()
    }

    fn design_life_level(&self, covariates: &[f64], chance: f64) -> Option<f64> {
        let (years, scale) = (Years::grouped(covariates), self.scale());
        if self.evidence.has_dry_years() && self.chance_during(f64::MIN_POSITIVE, &years) <= chance
        {
            return Some(0.0);
        }
        let annual = -((-chance).ln_1p() / covariates.len() as f64).exp_m1();
        let middle = TargetYear::with_covariate(years[years.len() / 2].covariate);
        let start = scale.position(self.bayes_in(middle, annual)?);
        let miss = |at: f64| {
            (chance / self.chance_during(scale.discharge_at(at), &years).max(f64::MIN_POSITIVE))
                .ln()
        };
        let at_start = miss(start);
        let first = start - LIFE_FIRST_STEP.copysign(at_start);
        secant_root(miss, (start, at_start), first, POSITIONS.1, LIFE_LAST_SECANT)
            .map(|at| scale.discharge_at(at))
    }
}
