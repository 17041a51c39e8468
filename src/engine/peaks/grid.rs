//! The posterior of the peaks under one shift, as weighted points of a dense grid.

use super::evidence::PeakEvidence;
use super::excess::{Excess, continues_below};
use super::floods::PeakError;
use super::likelihood::{Bounded, Likelihood, PRIOR_SHAPE, Rate};
use crate::engine::bayes::{Opinion, Subject};
use crate::engine::family::shape::SHAPE;
use crate::engine::family::{Bounds, Distribution, Fitted, LOCATION, Params, Role};
use crate::engine::numeric::roots::{Probe, climb, rising_root};
use crate::engine::numeric::sample::mean_and_variance;
use crate::engine::numeric::special::ln_sum_exp;
use crate::engine::record::adjustment::Shift;

/// A single axis has this many times more, since no other one fills its steps.
const SINGLE_AXIS_FACTOR: usize = 12;
/// How far below the largest log density the grid reaches. That leaves out about 1e-8.
const DEPTH: f64 = 17.0;
/// No parameter lies further from its first guess, in its logarithm.
const FARTHEST: f64 = 60.0;
const GAIN: f64 = 1e-7;
/// The generalised Pareto's Jeffreys measure has a pole at this shape.
const POLE: f64 = 0.5;

/// A candidate with its prior.
pub struct ExcessModel {
    pub distribution: &'static dyn Distribution,
    pub bounds: Bounds,
    /// On its shape.
    pub opinions: Vec<Opinion>,
}

impl ExcessModel {
    /// Refuses a rating error that moves the threshold of a candidate which cannot follow it.
    pub fn admits(&self, evidence: &PeakEvidence) -> Result<(), PeakError> {
        let (family, threshold) = (self.distribution.name(), evidence.floods.threshold);
        match evidence.adjustment.rating_above {
            Some(above) if above < threshold && !continues_below(self.distribution) => {
                Err(PeakError::ThresholdMoved { family, above, threshold })
            }
            _ => Ok(()),
        }
    }
}

/// One distribution of the peaks, with the rate that goes with it.
#[derive(Clone, Copy)]
pub struct GridPoint {
    pub excess: Excess,
    pub rate: Rate,
    pub shift: Shift,
    /// On the inner axis and the outer.
    pub place: [f64; 2],
}

/// The outer axis sets the spread, and the inner one the size of the excesses.
pub struct Surface<'a> {
    model: &'a ExcessModel,
    likelihood: Likelihood,
    shift: Shift,
    /// The log of the shift's Jacobian and prior.
    pub ln_factor: f64,
    threshold: f64,
    /// Of the logarithms of the excesses as measured.
    log_mean: f64,
    log_variance: f64,
    /// The least and the largest excess that the distribution must allow.
    extent: [f64; 2],
    /// The rate's log factor for the series alone, at its best and integrated. It is the same for
    /// all candidates and shifts, and is left out of their densities.
    ln_of_series: [f64; 2],
}

/// The rate with the log of its factors: integrated under its prior, or else at their maximum.
fn rate(likelihood: &Likelihood, above: impl Fn(f64) -> f64, with_prior: bool) -> (Rate, f64) {
    let (rate, ln_peak) = likelihood.rate(above, if with_prior { PRIOR_SHAPE } else { 0.0 });
    (rate, if with_prior { ln_peak + rate.ln_width() } else { ln_peak })
}

impl<'a> Surface<'a> {
    pub fn new(model: &'a ExcessModel, evidence: &PeakEvidence, shift: Shift) -> Self {
        let (values, threshold) = (evidence.floods.values(), evidence.floods.threshold);
        let (log_mean, log_variance) =
            mean_and_variance(values.iter().map(|x| (x - threshold).ln()));
        let (likelihood, ln_factor) = evidence.at(shift);
        let years =
            vec![Bounded { count: evidence.floods.years, lower: None, upper: Some(threshold) }];
        let series = Likelihood { above: values, below: Vec::new(), years };
        Self {
            model,
            shift,
            ln_factor,
            threshold,
            log_mean,
            log_variance,
            extent: likelihood.extent().map(|discharge| discharge - threshold),
            ln_of_series: [false, true].map(|with_prior| rate(&series, |_| 1.0, with_prior).1),
            likelihood,
        }
    }

    fn is_pareto(&self) -> bool {
        self.model.distribution.family().is_none()
    }

    /// The places of the inner and the outer unknown.
    pub fn places(&self) -> (usize, Option<usize>) {
        match self.model.distribution.parameters() {
            _ if self.is_pareto() => (1, Some(SHAPE)),
            [first, _] if first.role == Role::Shape => (1, Some(0)),
            [_, _] => (0, Some(1)),
            _ => (0, None),
        }
    }

    /// The outer axis's range and a start within it. For the Pareto it is √(½ − k), whose Jacobian
    /// cancels the pole.
    fn outer_axis(&self, place: usize) -> ((f64, f64), f64) {
        let parameter = self.model.distribution.parameters()[place];
        let ends = self.model.bounds[place]
            .map(|(low, high)| (parameter.stored(low), parameter.stored(high)));
        let (range, start) = match ends {
            Some((low, high)) if self.is_pareto() => {
                (((POLE - high).sqrt(), (POLE - low).sqrt()), POLE.sqrt())
            }
            _ => {
                let start =
                    if parameter.role == Role::Shape { 0.0 } else { -self.log_variance.ln() };
                (ends.unwrap_or((start - FARTHEST, start + FARTHEST)), start)
            }
        };
        (range, start.clamp(range.0, range.1))
    }

    /// The parameters at a point whose inner coordinate is about zero where the mass is, and the log
    /// of the prior there.
    fn at(&self, outer: f64, inner: f64) -> (Params, f64) {
        let (mut params, (inner_place, outer_place)) = (Params::default(), self.places());
        let Some(family) = self.model.distribution.family() else {
            // The scale is the least whose support holds all the evidence, and something more.
            let (k, more) = (POLE - outer * outer, (inner + self.log_mean).exp());
            let scale = (k * self.extent[0]).max(k * self.extent[1]).max(0.0) + more;
            let ln_measure = (2_f64.sqrt() * more / (scale * (1.0 - k))).ln();
            return ([self.threshold, scale.ln(), k, 0.0], ln_measure);
        };
        params[LOCATION] = self.threshold;
        outer_place.into_iter().for_each(|place| params[place] = outer);
        params[inner_place] =
            inner + family.anchor(inner_place, &params, (self.log_mean, self.log_variance.sqrt()));
        (params, family.ln_jeffreys(&params))
    }

    /// A point with its log density.
    pub fn point(&self, outer: f64, inner: f64, with_prior: bool) -> (f64, GridPoint) {
        let (params, ln_measure) = self.at(outer, inner);
        let fitted = Fitted { distribution: self.model.distribution, params };
        let excess = Excess { fitted, threshold: self.threshold };
        let (rate, ln_of_rate) = rate(&self.likelihood, |x| excess.above(x), with_prior);
        let of_opinions = self.model.opinions.iter().map(|opinion| match opinion.about {
            Subject::Parameter(place) => {
                opinion.ln_factor(self.model.distribution.parameters()[place].value(params[place]))
            }
            Subject::Discharge(_) => 0.0,
        });
        let ln_prior = if with_prior { ln_measure + of_opinions.sum::<f64>() } else { 0.0 };
        let ln_of_rate = ln_of_rate - self.ln_of_series[usize::from(with_prior)];
        let sum = self.likelihood.ln_densities(&excess) + ln_prior + ln_of_rate;
        (
            if sum.is_nan() { f64::NEG_INFINITY } else { sum },
            GridPoint { excess, rate, shift: self.shift, place: [inner, outer] },
        )
    }

    fn ln_density(&self, outer: f64, inner: f64, with_prior: bool) -> f64 {
        self.point(outer, inner, with_prior).0
    }

    pub fn is_within_bounds(&self, outer: f64) -> bool {
        let range = self.places().1.map(|place| self.outer_axis(place).0);
        range.is_none_or(|(low, high)| (low..=high).contains(&outer))
    }

    /// The maximum-likelihood point, with its log likelihood.
    pub fn likeliest(&self) -> (f64, GridPoint) {
        let outer = self.best_outer(false).at;
        self.point(outer, self.best_inner(outer, false).at, false)
    }

    fn step(&self) -> f64 {
        self.likelihood.floods().sqrt().recip()
    }

    fn best_inner(&self, outer: f64, with_prior: bool) -> Probe {
        climb(
            |inner| self.ln_density(outer, inner, with_prior),
            0.0,
            self.step(),
            (-FARTHEST, FARTHEST),
            GAIN,
        )
    }

    pub fn best_outer(&self, with_prior: bool) -> Probe {
        let profile = |outer: f64| self.best_inner(outer, with_prior).value;
        let Some(place) = self.places().1 else { return Probe { at: 0.0, value: profile(0.0) } };
        let (range, start) = self.outer_axis(place);
        climb(profile, start, self.step(), range, GAIN)
    }

    /// The part of a range, about a maximum, in which a function stays above `floor`.
    fn window(
        &self,
        f: impl Fn(f64) -> f64,
        top: f64,
        floor: f64,
        range: (f64, f64),
    ) -> (f64, f64) {
        let end = |side: f64, limit: f64| {
            let fallen = |distance: f64| (floor - f(top + side * distance)).min(DEPTH);
            let reach = (0.0, (limit - top).abs());
            rising_root(fallen, 0.0, self.step(), reach, 0.01 * self.step())
                .map_or(limit, |by| top + side * by)
        };
        (end(-1.0, range.0), end(1.0, range.1))
    }

    /// The log marginal density and the weighted points, by the midpoint rule.
    pub fn integrate(&self, best: Probe, count: usize) -> (f64, Vec<(f64, GridPoint)>) {
        let floor = best.value - DEPTH;
        let cells = |(low, high): (f64, f64), count: usize| {
            let width = (high - low) / count as f64;
            (0..count).map(move |k| (low + (k as f64 + 0.5) * width, width))
        };
        let (lines, inner_count): (Vec<_>, _) = match self.places().1 {
            Some(place) => {
                let profile = |outer: f64| self.best_inner(outer, true).value;
                (
                    cells(self.window(profile, best.at, floor, self.outer_axis(place).0), count)
                        .collect(),
                    count,
                )
            }
            None => (vec![(0.0, 1.0)], SINGLE_AXIS_FACTOR * count),
        };
        let mut points = Vec::new();
        for (outer, outer_width) in lines {
            let (top, along) =
                (self.best_inner(outer, true), |inner| self.ln_density(outer, inner, true));
            let window =
                self.window(along, top.at, floor.min(top.value - 1.0), (-FARTHEST, FARTHEST));
            points.extend(cells(window, inner_count).map(|(inner, width)| {
                let (ln_density, point) = self.point(outer, inner, true);
                (ln_density + (width * outer_width).ln(), point)
            }));
        }
        let ln_total = ln_sum_exp(&points.iter().map(|point| point.0).collect::<Vec<_>>());
        points.retain(|(ln_mass, _)| ln_mass.is_finite());
        (ln_total, points.into_iter().map(|(ln, point)| ((ln - ln_total).exp(), point)).collect())
    }
}
