//! Design discharges and exceedance probabilities of one fit or a weighted mixture of fits.
//!
//! A mixture's discharge is always the root of its weighted probabilities, never a mean of quantiles.

use super::Fit;
use super::chance::Chance;
use super::component::BAYES_TOLERANCE;
use super::curve::Scale;
use super::maximum::Maximum;
use super::quantile::{AnnualQuantile, heaviest, limits, mixed};
use crate::engine::numeric::roots::rising_root;
use crate::engine::numeric::special::{Tails, normal_tails};
use crate::engine::record::evidence::{Evidence, annual_level};

/// The discharges at one return period. None stands for one beyond all numbers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Discharges {
    pub bayes: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub ml: Option<f64>,
}

/// As [`BAYES_TOLERANCE`], for a maximum-likelihood discharge, which no table limits.
const ML_TOLERANCE: f64 = 1e-5;

/// Fits of the same evidence with weights that sum to one.
pub struct Mixture<'a> {
    pub parts: Vec<(f64, &'a Fit)>,
    pub evidence: &'a Evidence,
    /// The posterior probability on each side of an interval.
    pub tail: f64,
}

/// How likely a given flood is.
pub struct FloodRarity {
    /// The predictive annual exceedance probability.
    pub exceedance: f64,
    /// The interval of the true one.
    pub limits: [f64; 2],
}

/// Probabilities below this are beyond the nodes that a fit keeps.
pub const LEAST_PROBABILITY: f64 = 1e-6;

impl Mixture<'_> {
    pub(super) fn scale(&self) -> Scale {
        self.parts[0].1.scale()
    }

    fn quantiles(&self, exceedance: f64) -> Vec<AnnualQuantile<'_>> {
        self.parts.iter().map(|(_, fit)| fit.quantile(exceedance, self.tail)).collect()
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

    /// The discharge at which the weighted maximum-likelihood fits have this annual exceedance probability.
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

    fn level_from(
        &self,
        exceedance: f64,
        quantiles: &[(f64, &AnnualQuantile)],
        starts: Option<[f64; 2]>,
        ml: Option<f64>,
    ) -> Discharges {
        let found = limits(self.scale(), quantiles, self.tail, starts);
        let [lower, upper] = found.map(|limit| limit.filter(|x| x.is_finite()));
        Discharges { bayes: self.bayes(exceedance), lower, upper, ml }
    }

    /// The mixture's level at an annual exceedance probability.
    pub fn level(&self, exceedance: f64) -> Discharges {
        let quantiles = self.quantiles(exceedance);
        self.level_from(exceedance, &self.weigh(&quantiles), None, self.ml(exceedance))
    }

    /// Each part's level, and the mixture's.
    pub fn levels(&self, exceedance: f64) -> (Vec<Discharges>, Discharges) {
        let quantiles = self.quantiles(exceedance);
        let own = self.parts.iter().zip(&quantiles).map(|(&(_, fit), quantile)| {
            let alone = Mixture { parts: vec![(1.0, fit)], ..*self };
            alone.level_from(exceedance, &[(1.0, quantile)], None, fit.maximum.level(exceedance))
        });
        let own: Vec<Discharges> = own.collect();
        let combined = if let [only] = own[..] {
            only
        } else {
            self.level_from(
                exceedance,
                &self.weigh(&quantiles),
                self.starts(&own),
                self.ml(exceedance),
            )
        };
        (own, combined)
    }

    /// The limits of the mixture if each part were normal in ξ between its own limits.
    fn starts(&self, own: &[Discharges]) -> Option<[f64; 2]> {
        let (scale, probit) = (self.scale(), Tails::exceeded(self.tail).probit());
        let normals = self.parts.iter().zip(own).map(|(part, level)| {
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
            rising_root(miss, scale.position(start?), 0.1, (-300.0, 300.0), 1e-3)
                .map(|at| scale.discharge_at(at))
        };
        let first = *heaviest(&self.weigh(own));
        Some([limit(self.tail, first.lower)?, limit(1.0 - self.tail, first.upper)?])
    }

    /// The Bayes discharge alone.
    pub fn bayes(&self, exceedance: f64) -> Option<f64> {
        let (chance_of_flow, parts) = self.given_flow(Fit::chance_of_flow);
        annual_level(exceedance, chance_of_flow, |p| {
            let chance = |x: f64| mixed(&parts, p, |fit| fit.exceedance(x));
            let start = heaviest(&parts).maximum.fitted.quantile(p);
            self.scale().solve(chance, false, p, start, BAYES_TOLERANCE)
        })
    }

    /// The predictive annual probability of exceeding a positive discharge.
    fn exceedance(&self, discharge: f64) -> Chance {
        let term = |&(weight, fit): &(f64, &Fit)| {
            (weight * fit.chance_of_flow(), fit.summed_exceedance(discharge))
        };
        Chance::weighted_sum(self.parts.iter().map(term))
    }

    /// The predictive density of a positive annual maximum.
    pub fn density(&self, discharge: f64) -> f64 {
        self.exceedance(discharge).density
    }

    /// Each part's share of the predictive probability of exceeding `discharge`.
    pub fn shares(&self, discharge: f64) -> Vec<f64> {
        let (_, parts) = self.given_flow(Fit::chance_of_flow);
        let terms: Vec<f64> = parts
            .iter()
            .map(|(weight, fit)| weight * fit.exceedance(discharge).probability)
            .collect();
        let total = terms.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        terms.iter().map(|term| term / total).collect()
    }

    /// The true probability of a flood is below p exactly when the discharge of probability p is below it.
    pub fn flood(&self, discharge: f64) -> FloodRarity {
        let exceedance = self.exceedance(discharge).probability;
        let reach = Tails::exceeded(0.5 * LEAST_PROBABILITY).probit();
        let limits = [self.tail, 1.0 - self.tail].map(|target| {
            let miss = |z: f64| {
                let quantiles = self.quantiles(normal_tails(z).below);
                let below =
                    mixed(&self.weigh(&quantiles), target, |quantile| quantile.below(discharge));
                below.probability - target
            };
            let start = -Tails::exceeded(exceedance.clamp(1e-5, 0.999)).probit();
            rising_root(miss, start, 0.5, (-reach, reach), 1e-4)
                .map_or_else(|| f64::from(miss(start) < 0.0), |z| normal_tails(z).below)
        });
        FloodRarity { exceedance: exceedance.min(1.0), limits }
    }

    /// The chance of at least one such flood in so many years, averaged over the posterior.
    pub fn chance_within(&self, discharge: f64, years: f64) -> f64 {
        self.chance_during(discharge, &[(0.0, years)])
    }
}
