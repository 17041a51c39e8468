//! A model's coordinates for given evidence: the location's axis, then the family's own.

use super::{Location, Model};
use crate::engine::family::{Axis, Extent, Form, LOCATION, Params, Structure};
use crate::engine::numeric::sample::{mean_and_variance, percentile};
use crate::engine::record::evidence::Evidence;

/// The most axes that a model has.
pub const MOST_AXES: usize = 3;

/// How far the location stays below the smallest value, as a share of its range. The gap keeps the
/// posterior proper when that value is tied.
const GAP: f64 = 1e-4;

/// The range of an uncertain location, and the discharge that it approaches.
#[derive(Clone, Copy, Debug)]
pub struct LocationRange {
    pub lower: f64,
    pub top: f64,
    edge: f64,
    /// The log of the prior's density.
    pub ln_density: f64,
}

/// The prior runs up to the smallest exact value; the likelihood ends earlier where a year is
/// known to have stayed below something smaller.
pub fn location_range(evidence: &Evidence, lower: f64) -> LocationRange {
    let edge = evidence.lowest();
    LocationRange {
        lower,
        top: edge - GAP * (edge - lower),
        edge,
        ln_density: -((1.0 - GAP) * (evidence.exact[0] - lower)).ln(),
    }
}

impl LocationRange {
    /// The range of t = ln((edge − d) / (edge − lower)), from `top` to `lower`.
    pub fn axis_range(&self) -> (f64, f64) {
        (GAP.ln(), 0.0)
    }

    pub fn at(&self, t: f64) -> f64 {
        self.lower - (self.edge - self.lower) * t.exp_m1()
    }

    pub fn position(&self, d: f64) -> f64 {
        ((self.edge - d) / (self.edge - self.lower)).ln()
    }

    /// The log of the prior's density per unit of t.
    pub fn ln_prior(&self, t: f64) -> f64 {
        self.ln_density + (self.edge - self.lower).ln() + t
    }
}

pub struct Layout {
    pub model: Model,
    pub structure: Structure,
    pub axes: Vec<Axis>,
    pub origin: Form,
    pub location: Option<LocationRange>,
    pub extent: Extent,
    /// So that the integral around a peak can be checked against the trapezoid rule.
    #[cfg(test)]
    pub takes_rule_alone: bool,
}

impl Layout {
    pub fn new(model: &Model, evidence: &Evidence) -> Self {
        let (family, structure) = (model.family, model.family.structure());
        let (Location::Fixed(start) | Location::Uncertain { lower: start }) = model.location;
        let y = evidence.exact.iter().map(|&x| structure.y(x));
        let log_variance = if family.takes_location() {
            mean_and_variance(y.clone().map(|y| (y - start).ln())).1
        } else {
            1.0
        };
        let median = structure.y(percentile(&evidence.exact, 0.5));
        let of_region = model
            .region
            .filter(|_| evidence.is_scant())
            .map(|prior| prior.centre.x.exp() * if structure.of_logarithms { 1.0 } else { median });
        let extent = Extent {
            lowest: structure.y(evidence.lowest()),
            highest: structure.y(evidence.highest()),
            median,
            sd: mean_and_variance(y).1.sqrt().max(of_region.unwrap_or(0.0)),
            log_sd: log_variance.sqrt(),
        };
        let location = model.uncertain_above().map(|lower| location_range(evidence, lower));
        let of_family = family.axes(&model.bounds, &extent);
        // The other parameters follow `d` closely, so their summaries gain from nodes that are cheap here.
        let spacing = if of_family.len() < 2 { 0.5 } else { 1.0 };
        let location_axis = location.map(|range| Axis {
            range: Some(range.axis_range()),
            parameter: Some(LOCATION),
            spacing,
            ..Axis::open(0.0)
        });
        let axes = location_axis.into_iter().chain(of_family).collect();
        let mut origin = family.origin(&extent);
        if family.takes_location() {
            origin.origin = start;
        }
        Self {
            model: model.clone(),
            structure,
            axes,
            origin,
            location,
            extent,
            #[cfg(test)]
            takes_rule_alone: false,
        }
    }

    /// `form` moved to `t` on one axis, with that axis's share of the prior and of the opinions.
    pub fn place(&self, axis: usize, t: f64, mut form: Form) -> Form {
        match self.location {
            Some(range) if axis == 0 => {
                form.origin = range.at(t);
                form.ln_measure += range.ln_prior(t);
            }
            _ => {
                let family_axis = axis - usize::from(self.location.is_some());
                self.model.family.place(
                    family_axis,
                    t,
                    &self.extent,
                    self.model.measure,
                    &mut form,
                );
                if let Some(index) = self.axes[axis].parameter {
                    form.ln_measure +=
                        self.model.ln_opinions_on(index, || self.params(&form, 0.0)[index]);
                }
            }
        }
        form
    }

    pub fn starts(&self) -> [f64; MOST_AXES] {
        std::array::from_fn(|axis| self.axes.get(axis).map_or(0.0, |axis| axis.start))
    }

    pub fn params(&self, form: &Form, offset: f64) -> Params {
        self.model.family.params(form, offset, &self.extent)
    }
}
