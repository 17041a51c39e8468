//! The posterior density in coordinates that run over all numbers.

use crate::engine::bayes::layout::{LocationRange, location_range};
use crate::engine::bayes::{Location, Model, Subject};
use crate::engine::family::{Fitted, LOCATION, Measure, Params, Role};
use crate::engine::numeric::sample::mean_and_variance;
use crate::engine::numeric::special::{Tails, logistic};
use crate::engine::record::adjustment::{Adjustable, Normal, Shift};
use crate::engine::record::evidence::{Evidence, FlowDensity, given_flow};

/// Three parameters, `d`, the chance of flow, a trend and a rating error.
pub const MOST_UNKNOWNS: usize = 7;

/// The family's parameters in order, then `d` if it is uncertain, then the logit of the chance of flow
/// if there are dry years, then the adjustments in their priors' sd; the rest is zero.
pub type Point = [f64; MOST_UNKNOWNS];

#[derive(Clone, Copy)]
pub struct Target<'a> {
    model: &'a Model,
    evidence: &'a Evidence,
    adjustable: Option<&'a Adjustable>,
    location: Option<LocationRange>,
    flow: Option<FlowDensity>,
    /// The sd of the record, by which a parameter in the unit of discharge is divided.
    unit: f64,
}

/// A point of a range from its logit, and the log derivative.
fn within((low, high): (f64, f64), z: f64) -> (f64, f64) {
    let (share, rest) = (logistic(z), logistic(-z));
    (low + (high - low) * share, ((high - low) * share * rest).ln())
}

/// The logit of a point of a range, moved to at least the share `margin` from its ends.
fn logit((low, high): (f64, f64), value: f64, margin: f64) -> f64 {
    let share = ((value - low) / (high - low)).clamp(margin, 1.0 - margin);
    (share / (1.0 - share)).ln()
}

/// The discharge with an annual exceedance probability, if these parameters are the true ones.
pub fn true_discharge(fitted: &Fitted, chance_of_flow: f64, exceedance: f64) -> f64 {
    let discharge = given_flow(exceedance, chance_of_flow).map_or(0.0, |p| fitted.quantile(p));
    if chance_of_flow < 1.0 { discharge.max(0.0) } else { discharge }
}

impl<'a> Target<'a> {
    pub fn new(
        model: &'a Model,
        evidence: &'a Evidence,
        adjustable: Option<&'a Adjustable>,
    ) -> Self {
        let logarithmic = model.family.takes_location() || model.family.structure().of_logarithms;
        let unit = if logarithmic {
            1.0
        } else {
            Some(mean_and_variance(evidence.exact.iter().copied()).1.sqrt())
                .filter(|&sd| sd > 0.0)
                .unwrap_or(evidence.exact[0])
        };
        Self {
            model,
            evidence,
            adjustable,
            location: model.uncertain_above().map(|lower| location_range(evidence, lower)),
            flow: evidence.flow_density(),
            unit,
        }
    }

    pub fn dimension(&self) -> usize {
        self.model.dimension() + usize::from(self.flow.is_some()) + self.adjustments().count()
    }

    /// Each adjustment's place in a shift and its prior, with its place in a point.
    fn adjustments(&self) -> impl Iterator<Item = ((usize, Normal), usize)> {
        let first = self.model.dimension() + usize::from(self.flow.is_some());
        self.adjustable
            .into_iter()
            .flat_map(|adjustable| adjustable.adjustment.unknowns())
            .zip(first..)
    }

    pub fn shift(&self, point: &Point) -> Shift {
        let mut shift = Shift::default();
        self.adjustments().for_each(|((axis, prior), k)| shift[axis] = point[k] * prior.sd);
        shift
    }

    /// Calls `f` with the target of the evidence as a point shifts it, and the log of that shift's
    /// Jacobian and prior.
    fn shifted<T>(&self, point: &Point, f: impl FnOnce(&Target, f64) -> T) -> T {
        let Some(adjustable) = self.adjustable else { return f(self, 0.0) };
        let (evidence, ln_factor) = adjustable.at(self.shift(point));
        let location = self.location.map(|range| location_range(&evidence, range.lower));
        f(&Target { evidence: &evidence, location, ..*self }, ln_factor)
    }

    pub fn params(&self, point: &Point) -> Params {
        self.shifted(point, |target, _| target.params_given(point).0)
    }

    /// The point of these values, or the nearest that keeps a `margin` from the ends of their ranges.
    /// Without a chance of flow it has that of the gauged years.
    pub fn point_of(
        &self,
        params: &Params,
        shift: Shift,
        chance_of_flow: Option<f64>,
        margin: f64,
    ) -> Point {
        let mut point = Point::default();
        if let Some(flow) = self.flow {
            point[self.model.dimension()] =
                logit((0.0, 1.0), chance_of_flow.unwrap_or(flow.mean()), margin);
        }
        self.adjustments().for_each(|((axis, prior), k)| point[k] = shift[axis] / prior.sd);
        self.shifted(&point, |target, _| target.point_given(params, point, margin))
    }

    /// The log posterior density up to a constant; −∞ outside the support.
    pub fn ln_density(&self, point: &Point) -> f64 {
        self.shifted(point, |target, ln_factor| target.ln_density_given(point) + ln_factor)
    }

    pub fn chance_of_flow(&self, point: &Point) -> f64 {
        self.flow.map_or(1.0, |_| logistic(point[self.model.dimension()]))
    }

    /// The mean and sd of ln(x − d), on which the family anchors its parameters.
    fn logs(&self, d: f64) -> (f64, f64) {
        if !self.model.family.takes_location() {
            return (0.0, 1.0);
        }
        let logs: Vec<f64> = self.evidence.exact.iter().map(|x| (x - d).ln()).collect();
        let (mean, variance) = mean_and_variance(logs.iter().copied());
        (mean, variance.sqrt())
    }

    fn stored_bounds(&self, index: usize) -> Option<(f64, f64)> {
        let parameter = &self.model.family.parameters()[index];
        self.model.bounds[index].map(|(low, high)| (parameter.stored(low), parameter.stored(high)))
    }

    fn unit_of(&self, index: usize) -> f64 {
        if self.model.family.parameters()[index].role == Role::Location { self.unit } else { 1.0 }
    }

    /// The parameters at a point, and the log of the Jacobian times the prior of `d`.
    fn params_given(&self, point: &Point) -> (Params, f64) {
        let (family, mut params, mut ln_jacobian) = (self.model.family, [0.0; 4], 0.0);
        let count = family.parameters().len();
        if let Some(range) = self.location {
            let (t, ln_slope) = within(range.axis_range(), point[count]);
            (params[LOCATION], ln_jacobian) = (range.at(t), ln_slope + range.ln_prior(t));
        } else if let (Location::Fixed(d), true) = (self.model.location, family.takes_location()) {
            params[LOCATION] = d;
        }
        let logs = self.logs(params[LOCATION]);
        for index in 0..count {
            let (value, ln_slope) = match self.stored_bounds(index) {
                Some(range) => within(range, point[index]),
                None => {
                    (point[index] * self.unit_of(index) + family.anchor(index, &params, logs), 0.0)
                }
            };
            params[index] = value;
            ln_jacobian += ln_slope;
        }
        (params, ln_jacobian)
    }

    fn point_given(&self, params: &Params, mut point: Point, margin: f64) -> Point {
        let family = self.model.family;
        let count = family.parameters().len();
        if let Some(range) = self.location {
            point[count] = logit(range.axis_range(), range.position(params[LOCATION]), margin);
        }
        let logs = self.logs(params[LOCATION]);
        for index in 0..count {
            point[index] = match self.stored_bounds(index) {
                Some(range) => logit(range, params[index], margin),
                None => (params[index] - family.anchor(index, params, logs)) / self.unit_of(index),
            };
        }
        point
    }

    fn ln_density_given(&self, point: &Point) -> f64 {
        let (family, (params, mut sum)) = (self.model.family, self.params_given(point));
        sum += family.ln_likelihood(&params, &self.evidence.exact);
        if !sum.is_finite() {
            return f64::NEG_INFINITY;
        }
        let chance_of_flow = self.chance_of_flow(point);
        sum += self.flow.map_or(0.0, |flow| flow.ln_per_logit(point[self.model.dimension()]));
        for interval in &self.evidence.intervals {
            let tails =
                |end: Option<f64>, open: Tails| end.map_or(open, |x| family.tails(&params, x));
            let between = tails(interval.lower, Tails::ALL_ABOVE)
                .up_to(tails(interval.upper, Tails::ALL_BELOW));
            // The density of the chance of flow holds the factor p of a year with a lower end.
            let chance = match interval.lower {
                Some(_) => between,
                None => 1.0 - chance_of_flow + chance_of_flow * between,
            };
            sum += interval.count * chance.ln();
        }
        for opinion in &self.model.opinions {
            sum += match opinion.about {
                Subject::Parameter(index) => {
                    opinion.ln_factor(family.parameters()[index].value(params[index]))
                }
                Subject::Discharge(exceedance) => {
                    let fitted = Fitted { distribution: family, params };
                    opinion.ln_factor(true_discharge(&fitted, chance_of_flow, exceedance))
                }
            };
        }
        sum += match self.model.measure {
            Measure::Jeffreys => family.ln_jeffreys(&params),
            Measure::Flat => family
                .parameters()
                .iter()
                .zip(params)
                .filter(|(p, _)| p.role == Role::Shape && p.logarithmic)
                .map(|(_, ln)| ln)
                .sum(),
        };
        sum += self
            .model
            .region
            .map_or(0.0, |prior| prior.for_evidence(self.evidence).ln_factor(family, &params));
        if sum.is_finite() { sum } else { f64::NEG_INFINITY }
    }
}
