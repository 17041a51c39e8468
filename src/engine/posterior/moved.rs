//! A posterior whose discharges are put through a rising map, as from a gauge to a site.

use super::chance::Chance;
use super::draw::{Draw, Sampler};
use super::interface::{
    Discharges, Posterior, QuantileDistribution, level_by_search, limits_by_quantiles,
};
use super::lines::Line;
use super::multiplier::{OverMultiplier, multiplied};
use super::search::Range;
use super::tabulated::{Steps, Tabulated};
use super::years::{TargetYear, Years};
use crate::engine::numeric::lattice::GOLDEN_RATIO;
use crate::engine::numeric::polyline::Polyline;
use crate::engine::numeric::sample::sorted;
use crate::engine::numeric::special::Tails;
use rand::RngExt;
use rand_distr::StandardNormal;
use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

/// With an unknown multiplier, a threshold moves up by so many of its sd: below that, the floods
/// under the original threshold would matter.
const THRESHOLD_MARGIN: f64 = 2.0;
/// The annual exceedance probability at which a line's own spread is set against the multiplier's.
const COMPARED_AT: f64 = 0.05;
const COMPARED_LINES: usize = 15;
/// For the table of an original quantile.
const STEPS: Steps = Steps { probit: 0.75, first: 0.04, longest: f64::INFINITY };
/// Stands for a discharge that is never exceeded.
const NEVER: f64 = 1e150;

#[derive(Clone, Debug)]
pub enum Map {
    Factor(f64),
    /// It starts at (0, 0).
    Curve(Arc<Polyline>),
}

/// A map, and an unknown multiplier e after it with ln e ~ N(0, sd²).
#[derive(Clone, Debug)]
pub struct Transfer {
    pub map: Map,
    pub sd: f64,
}

impl Map {
    pub fn forward(&self, discharge: f64) -> f64 {
        match self {
            Self::Factor(factor) => factor * discharge,
            Self::Curve(curve) => curve.at(discharge),
        }
    }

    /// The discharge that must be exceeded for this one to be. None if it never is.
    pub fn back(&self, discharge: f64) -> Option<f64> {
        let original = match self {
            Self::Factor(factor) => discharge / factor,
            Self::Curve(curve) => curve.inverse(discharge),
        };
        (original < f64::INFINITY).then(|| original.max(f64::MIN_POSITIVE))
    }

    fn slope(&self, original: f64) -> f64 {
        match self {
            Self::Factor(factor) => *factor,
            Self::Curve(curve) => curve.slope(original),
        }
    }
}

impl Transfer {
    pub const NONE: Self = Self::by(1.0);

    pub const fn by(factor: f64) -> Self {
        Self { map: Map::Factor(factor), sd: 0.0 }
    }

    pub fn apply<'a>(&self, from: &'a dyn Posterior) -> Moved<'a> {
        Moved { from, map: self.map.clone(), sd: self.sd, predictive: OverMultiplier::new(self.sd) }
    }
}

pub struct Moved<'a> {
    from: &'a dyn Posterior,
    map: Map,
    sd: f64,
    /// For the year that the results hold for.
    predictive: OverMultiplier,
}

struct MovedDraw {
    from: Box<dyn Draw>,
    map: Map,
    multiplier: Option<f64>,
}

impl Moved<'_> {
    fn is_certain(&self) -> bool {
        self.sd == 0.0
    }

    fn forward(&self, discharge: Option<f64>) -> Option<f64> {
        Some(self.map.forward(discharge?))
    }

    /// A chance of exceeding a moved discharge, from that of an original one.
    fn through_map(&self, chance: impl Fn(f64) -> f64) -> impl Fn(f64) -> f64 {
        move |discharge| self.map.back(discharge).map_or(0.0, &chance)
    }

    fn over_multiplier(&self, discharge: f64, year: TargetYear) -> Chance {
        let chance = self.through_map(|original| self.from.chance(original, year));
        match year == TargetYear::default() {
            true => self.predictive.mean(chance, discharge),
            false => OverMultiplier::new(self.sd).mean(chance, discharge),
        }
    }

    /// [`Posterior::bayes_in`], from the original's.
    pub fn bayes_given(
        &self,
        year: TargetYear,
        exceedance: f64,
        original: Option<f64>,
    ) -> Option<f64> {
        let mapped = self.forward(original);
        if self.is_certain() {
            return mapped;
        }
        self.range().exceeded_smoothly(
            |discharge| self.over_multiplier(discharge, year),
            exceedance,
            mapped,
        )
    }

    /// [`Posterior::quantile`], which is quicker if the original's limits are known.
    pub fn quantile_given(
        &self,
        exceedance: f64,
        limits: Option<[f64; 2]>,
    ) -> QuantileDistribution<'_> {
        let below = self.from.quantile(exceedance);
        if self.is_certain() {
            return Box::new(move |discharge| self.map.back(discharge).map_or(1.0, &below));
        }
        let (range, limits) =
            (self.from.range(), limits.filter(|[lower, _]| *lower > self.from.range().least()));
        let walked = || {
            let start = self.from.bayes(exceedance).filter(|&level| level > range.least());
            Tabulated::new(
                &below,
                range.least(),
                start.unwrap_or(range.least() + range.spread),
                STEPS,
            )
        };
        let table = limits.and_then(|limits| Tabulated::from_limits(&below, limits, self.tail()));
        multiplied(&table.unwrap_or_else(walked), |original| self.map.forward(original), self.sd)
    }

    fn draw(&self, from: Box<dyn Draw>, score: f64) -> Box<dyn Draw> {
        let multiplier = (!self.is_certain()).then(|| (self.sd * score).exp());
        Box::new(MovedDraw { from, map: self.map.clone(), multiplier })
    }

    /// The usual sd of ln discharge along these lines. Any other value would only make limits noisier.
    fn spread_along(&self, lines: &[Line]) -> f64 {
        let spread = |line: &Line| {
            let ln_level = |z: f64| Some(self.forward((line.at)(z).discharge(COMPARED_AT))?.ln());
            Some(0.5 * (ln_level(1.0)? - ln_level(-1.0)?)).filter(|spread| spread.is_finite())
        };
        let some = lines.iter().step_by(lines.len() / COMPARED_LINES + 1);
        let spreads = sorted(some.filter_map(spread).collect());
        spreads.get(spreads.len() / 2).copied().unwrap_or(0.0)
    }
}

impl Posterior for Moved<'_> {
    fn range(&self) -> Range {
        let original = self.from.range();
        let threshold = self.forward(original.threshold);
        let usual = self.map.forward(original.least() + original.spread) - threshold.unwrap_or(0.0);
        Range {
            threshold: threshold.map(|threshold| threshold * (THRESHOLD_MARGIN * self.sd).exp()),
            spread: if usual > 0.0 { usual } else { original.spread },
        }
    }

    fn tail(&self) -> f64 {
        self.from.tail()
    }

    fn exceedance(&self, discharge: f64, year: TargetYear) -> Chance {
        if !self.is_certain() {
            return self.over_multiplier(discharge, year);
        }
        self.map.back(discharge).map_or(Chance::default(), |original| {
            let chance = self.from.exceedance(original, year);
            Chance { density: chance.density / self.map.slope(original), ..chance }
        })
    }

    fn chance_during(&self, discharge: f64, years: &[Years]) -> f64 {
        let chance = self.through_map(|original| self.from.chance_during(original, years));
        match self.is_certain() {
            true => chance(discharge),
            false => OverMultiplier::new(self.sd).mean(chance, discharge).probability,
        }
    }

    fn chances_within(&self, discharge: f64, spans: &[f64]) -> Vec<f64> {
        let chances = |discharge: f64| match self.map.back(discharge) {
            Some(original) => self.from.chances_within(original, spans),
            None => vec![0.0; spans.len()],
        };
        if self.is_certain() {
            return chances(discharge);
        }
        // The sums of all spans run over the same discharges.
        let known = RefCell::new(HashMap::new());
        let of_span = |k: usize| {
            let chance =
                |x: f64| known.borrow_mut().entry(x.to_bits()).or_insert_with(|| chances(x))[k];
            OverMultiplier::new(self.sd).mean(chance, discharge).probability
        };
        (0..spans.len()).map(of_span).collect()
    }

    fn quantile(&self, exceedance: f64) -> QuantileDistribution<'_> {
        self.quantile_given(exceedance, None)
    }

    fn sampler(&self) -> Sampler<'_> {
        let sampler = self.from.sampler();
        Box::new(move |rng| self.draw(sampler(rng), rng.sample(StandardNormal)))
    }

    fn lines(&self) -> Vec<Line<'_>> {
        let lines = self.from.lines();
        let spread = if self.is_certain() { 1.0 } else { self.spread_along(&lines) };
        // Each runs along the original and the multiplier together, at `across` from their centre.
        let (sin, cos) = self.sd.atan2(spread).sin_cos();
        let mut moved = Vec::<Line>::with_capacity(lines.len());
        for (Line { weight, at }, k) in lines.into_iter().zip(0..) {
            let across = Tails::exceeded((0.5 + f64::from(k) * GOLDEN_RATIO).fract()).probit();
            let at = move |z: f64| self.draw(at(z * cos - across * sin), z * sin + across * cos);
            moved.push(Line { weight, at: Box::new(at) });
        }
        moved
    }

    fn chance(&self, discharge: f64, year: TargetYear) -> f64 {
        match self.is_certain() {
            true => self.through_map(|original| self.from.chance(original, year))(discharge),
            false => self.over_multiplier(discharge, year).probability,
        }
    }

    fn ml(&self, exceedance: f64) -> Option<f64> {
        self.forward(self.from.ml(exceedance))
    }

    fn bayes_in(&self, year: TargetYear, exceedance: f64) -> Option<f64> {
        self.bayes_given(year, exceedance, self.from.bayes_in(year, exceedance))
    }

    fn level(&self, exceedance: f64) -> Discharges {
        if !self.is_certain() {
            return level_by_search(self, exceedance);
        }
        let Discharges { bayes, lower, upper, ml } = self.from.level(exceedance);
        let [bayes, lower, upper, ml] = [bayes, lower, upper, ml].map(|x| self.forward(x));
        Discharges { bayes, lower, upper, ml }
    }

    fn flood_limits(&self, discharge: f64) -> [f64; 2] {
        if !self.is_certain() {
            return limits_by_quantiles(self, discharge);
        }
        self.map.back(discharge).map_or([0.0; 2], |original| self.from.flood_limits(original))
    }

    fn design_life_level(&self, covariates: &[f64], chance: f64) -> Option<f64> {
        let mapped = self.forward(self.from.design_life_level(covariates, chance));
        if self.is_certain() {
            return mapped;
        }
        let (years, over_multiplier) = (Years::grouped(covariates), OverMultiplier::new(self.sd));
        let during = self.through_map(|original| self.from.chance_during(original, &years));
        self.range().exceeded(
            |discharge| over_multiplier.mean(&during, discharge).probability,
            chance,
            mapped,
        )
    }
}

impl Draw for MovedDraw {
    fn exceedance(&self, discharge: f64) -> f64 {
        let original = self.map.back(discharge / self.multiplier.unwrap_or(1.0));
        original.map_or(0.0, |original| self.from.exceedance(original))
    }

    fn to_exceedances(&self, discharges: &mut [f64]) {
        let factor = self.multiplier.map_or(1.0, f64::recip);
        discharges.iter_mut().for_each(|x| *x = self.map.back(*x * factor).unwrap_or(NEVER));
        self.from.to_exceedances(discharges);
    }

    fn discharge(&self, exceedance: f64) -> Option<f64> {
        Some(self.map.forward(self.from.discharge(exceedance)?) * self.multiplier.unwrap_or(1.0))
    }

    fn distribution(&self) -> String {
        self.from.distribution()
    }

    fn parameters(&self) -> Vec<(String, f64)> {
        let mut parameters = self.from.parameters();
        parameters.extend(self.multiplier.map(|multiplier| ("transfer_error".into(), multiplier)));
        parameters
    }
}
