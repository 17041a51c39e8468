//! The posterior of the true T-year discharge, S⁻¹(1 / (pT)), and its equal-tailed limits.

use super::curve::Scale;
use super::interval::QuantilePosterior;
use crate::engine::numeric::sample::mean_and_variance;
use crate::engine::numeric::special::Tails;
use crate::engine::numeric::spline::Spline;
use crate::engine::posterior::{Chance, Discharges};

/// A search for a limit ends with a Newton step from within this on the probit scale.
const TOLERANCE: f64 = 0.015;
/// The same with dry years, where the distribution function bends sharply above zero.
const TOLERANCE_WITH_DRY_YEARS: f64 = 1e-3;
/// A part of a mixture is skipped if its weight is below this share of the probability sought.
const NEGLIGIBLE_SHARE: f64 = 1e-6;

/// One fit's posterior of the discharge with one annual exceedance probability.
pub struct AnnualQuantile<'a> {
    /// The probability that pT ≤ 1, so that the discharge is zero. None without dry years.
    pub too_dry: Option<f64>,
    /// The posteriors given p, with their weights.
    pub given_flow: Vec<(f64, QuantilePosterior<'a>)>,
}

impl<'a> From<QuantilePosterior<'a>> for AnnualQuantile<'a> {
    fn from(quantile: QuantilePosterior<'a>) -> Self {
        Self { too_dry: None, given_flow: vec![(1.0, quantile)] }
    }
}

impl AnnualQuantile<'_> {
    /// The probability that it is at most `discharge`, which with dry years must not be negative.
    pub fn below(&self, discharge: f64) -> Chance {
        let terms = self.given_flow.iter().map(|(weight, given)| (*weight, given.below(discharge)));
        let sum = Chance::weighted_sum(terms);
        let probability = sum.probability + self.too_dry.unwrap_or(0.0);
        Chance { probability: probability.clamp(0.0, 1.0), ..sum }
    }

    /// Rough limits, for a root search to start from.
    fn rough_limits(&self, scale: Scale, tail: f64) -> [f64; 2] {
        if self.given_flow.is_empty() {
            return [0.0; 2];
        }
        let positions = heaviest(&self.given_flow).sample().map(|x| scale.position(x));
        let (mean, variance) = mean_and_variance(positions);
        let reach = Tails::exceeded(tail).probit() * variance.sqrt();
        [scale.discharge_at(mean - reach), scale.discharge_at(mean + reach)]
    }
}

/// The sum of weighted chances, without the parts that are negligible beside `target`.
pub fn mixed<T>(parts: &[(f64, T)], target: f64, chance: impl Fn(&T) -> Chance) -> Chance {
    let least = NEGLIGIBLE_SHARE * target.min(1.0 - target);
    let kept = parts.iter().filter(|(weight, _)| *weight > least);
    Chance::weighted_sum(kept.map(|(weight, part)| (*weight, chance(part))))
}

pub fn heaviest<T>(parts: &[(f64, T)]) -> &T {
    &parts.iter().fold(&parts[0], |best, part| if part.0 > best.0 { part } else { best }).1
}

/// The equal-tailed interval of a mixture. With dry years, all mass below zero lies at zero.
pub fn limits(
    scale: Scale,
    parts: &[(f64, &AnnualQuantile)],
    tail: f64,
    starts: Option<[f64; 2]>,
) -> [Option<f64>; 2] {
    let starts = starts.unwrap_or_else(|| heaviest(parts).rough_limits(scale, tail));
    let has_dry_years = parts[0].1.too_dry.is_some();
    let found = [(tail, starts[0]), (1.0 - tail, starts[1])].map(|(target, start)| {
        let below = |x: f64| mixed(parts, target, |quantile| quantile.below(x));
        if !has_dry_years {
            scale.solve(below, true, target, start, TOLERANCE)
        } else if below(0.0).probability >= target {
            Some(0.0)
        } else {
            scale.solve(below, true, target, start, TOLERANCE_WITH_DRY_YEARS).map(|x| x.max(0.0))
        }
    });
    found.map(|limit| limit.filter(|x| x.is_finite()))
}

/// Each limit as a spline in the Bayes discharge, against which it is nearly straight. From there a
/// search mostly ends with its first step.
pub struct LimitsGuess {
    scale: Scale,
    splines: [Spline; 2],
}

impl LimitsGuess {
    /// From levels at rising return periods. None unless three of them rise in all their discharges.
    pub fn through(scale: Scale, levels: &[Discharges]) -> Option<Self> {
        let point = |level: &Discharges| {
            Some([level.bayes?, level.lower?, level.upper?].map(|x| scale.position(x)))
        };
        let mut points = Vec::from_iter(levels.iter().filter_map(point));
        points.dedup_by(|next, kept| (0..3).any(|k| next[k] <= kept[k]));
        let spline =
            |k: usize| Spline::new(&Vec::from_iter(points.iter().map(|at| [at[0], at[k]])));
        (points.len() > 2).then(|| Self { scale, splines: [spline(1), spline(2)] })
    }

    pub fn beside(&self, bayes: f64) -> [f64; 2] {
        let position = self.scale.position(bayes);
        self.splines.each_ref().map(|spline| self.scale.discharge_at(spline.at(position)))
    }
}
