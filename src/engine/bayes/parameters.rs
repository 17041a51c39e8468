//! The marginal posterior of each parameter.
//!
//! A parameter's distribution function is summed over the nodes, each smoothed over its cell so
//! that the grid's steps do not show. Limits are good to 0.02 in
//! probability, and mostly far better.

use super::integrate::Node;
use super::marginal::{Marginal, Step};
use super::stationary::Stationary;
use crate::engine::family::{LOCATION, Measure, Parameter, Params, Role};
use crate::engine::numeric::roots::rising_root;
use crate::engine::numeric::special::ln_sum_exp;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Lower,
    Upper,
}

pub struct ParameterPosterior {
    pub parameter: Parameter,
    /// None where the moment does not exist.
    pub mean: Option<f64>,
    pub sd: Option<f64>,
    pub lower: Option<f64>,
    pub median: Option<f64>,
    pub upper: Option<f64>,
    pub ml: Option<f64>,
    /// The bound whose nearest twentieth of the range holds over 15% of the posterior.
    pub piles_against: Option<Bound>,
    /// For shapes and `d`, if asked for: (value, posterior density, prior density), per unit of the
    /// stored parameter. The prior is scaled to the same area over this range.
    pub density: Vec<[f64; 3]>,
}

/// Nodes lighter than this are left out; together they hold well under a thousandth.
const LIGHTEST: f64 = 1e-6;
/// The same for a whole component.
const LIGHTEST_COMPONENT: f64 = 1e-4;
/// The share of the kernel's width across lines, whose steps grow fast in the tails and would blur the middle.
const LINE_BANDWIDTH: f64 = 0.75;

/// A posterior piles against a bound if this share of the range next to it holds more than
/// [`PILED_MASS`], three times what an even spread would put there.
const NEAR_BOUND: f64 = 0.05;
const PILED_MASS: f64 = 0.15;
/// The probability on each side that a drawn density leaves out.
const UNDRAWN_TAIL: f64 = 0.001;
/// A bin's edge is found to this share of a bin.
const EDGE_TOLERANCE: f64 = 1e-3;

/// A node of any component, with its share of the whole posterior.
struct Point<'a> {
    node: &'a Node,
    weight: f64,
    /// The stored parameters at the offset's mean, and one sd above it.
    params: [Params; 2],
    /// Of the offset.
    skew: f64,
}

impl Point<'_> {
    /// A parameter's stored value at the offset's mean, and its sd and skew given the node.
    fn at(&self, index: usize) -> (f64, f64, f64) {
        let (centre, change) =
            (self.params[0][index], self.params[1][index] - self.params[0][index]);
        (centre, change.abs(), self.skew * 1_f64.copysign(change))
    }

    /// Whether both lie at one place on the first so many axes.
    fn is_beside(&self, other: &Self, axes: usize) -> bool {
        (0..axes).all(|axis| self.node.t[axis] == other.node.t[axis])
    }
}

struct Summariser<'a> {
    fit: &'a Stationary,
    points: Vec<Point<'a>>,
    /// The points of each innermost line.
    lines: Vec<Range<usize>>,
    n: f64,
}

/// Summarises every unknown of a fit of `n` exact values, with `d` last.
pub(super) fn summarise(
    fit: &Stationary,
    n: usize,
    tail: f64,
    with_densities: bool,
) -> Vec<ParameterPosterior> {
    let mut points = Vec::with_capacity(fit.nodes());
    for (share, component) in fit.components().filter(|(share, _)| *share > LIGHTEST_COMPONENT) {
        for node in component.grid.nodes.iter().filter(|node| node.weight > LIGHTEST) {
            let (mean, sd, skew) = node.offset.moments();
            let params = [mean, mean + sd].map(|offset| fit.layout.params(&node.form, offset));
            points.push(Point { node, weight: share * node.weight, params, skew });
        }
    }
    let (outer, mut first) = (fit.layout.axes.len().saturating_sub(1), 0);
    let range = |line: &[Point]| {
        first += line.len();
        first - line.len()..first
    };
    let lines = points.chunk_by(|a, b| a.is_beside(b, outer)).map(range).collect();
    let summariser = Summariser { fit, points, lines, n: n as f64 };
    let of_family = fit.layout.model.family.parameters().iter().copied().enumerate();
    of_family
        .chain(fit.layout.location.map(|_| (LOCATION, Parameter::D)))
        .map(|(index, parameter)| summariser.summary(index, parameter, tail, with_densities))
        .collect()
}

impl Summariser<'_> {
    /// Each innermost line, with how far the mean of a value over it is from that over the next.
    /// Lines that lie further apart than they are wide would show as steps too.
    fn lines_with_steps(&self, value: impl Fn(&Point) -> f64) -> Vec<(&[Point<'_>], f64)> {
        let spread = |range: &Range<usize>| {
            let line = &self.points[range.clone()];
            let mass: f64 = line.iter().map(|point| point.weight).sum();
            let centre = line.iter().map(|point| point.weight * value(point)).sum::<f64>() / mass;
            let squares = line.iter().map(|point| point.weight * (value(point) - centre).powi(2));
            (line, centre, (squares.sum::<f64>() / mass).sqrt())
        };
        let lines: Vec<_> = self.lines.iter().map(spread).collect();
        let outer = self.fit.layout.axes.len().saturating_sub(2);
        let with_step = |k: usize| {
            let (line, centre, sd) = lines[k];
            let neighbours = [k.wrapping_sub(1), k + 1].into_iter().filter_map(|j| lines.get(j));
            let beside = neighbours.filter(|other| other.0[0].is_beside(&line[0], outer));
            let gaps = beside.map(|other| LINE_BANDWIDTH * (other.1 - centre).abs() - sd);
            (line, gaps.reduce(f64::min).unwrap_or(0.0))
        };
        (0..lines.len()).map(with_step).collect()
    }

    /// The marginal of the coordinate on one axis.
    fn on_axis(&self, axis: usize) -> Marginal {
        let parts = match axis > 0 && axis + 1 == self.fit.layout.axes.len() {
            true => self.lines_with_steps(|point| point.node.t[axis]),
            false => vec![(&self.points[..], 0.0)],
        };
        let (mut steps, mut cell) = (Vec::with_capacity(self.points.len()), (f64::NAN, 0.0));
        for (points, between_lines) in parts {
            for run in points.chunk_by(|a, b| a.node.t[axis] == b.node.t[axis]) {
                let (centre, ln_cell) = (run[0].node.t[axis], run[0].node.ln_cell[axis]);
                if cell.0 != ln_cell {
                    cell = (ln_cell, ln_cell.exp());
                }
                let weight = run.iter().map(|point| point.weight).sum();
                steps.push(Step {
                    weight,
                    centre,
                    sd: 0.0,
                    skew: 0.0,
                    cell: cell.1.max(between_lines),
                });
            }
        }
        Marginal::new(&steps)
    }

    /// The marginal of a stored parameter that moves with the offset. Its cell is the step to a neighbour.
    fn off_axis(&self, index: usize) -> Marginal {
        let mut steps = Vec::with_capacity(self.points.len());
        for (line, between_lines) in self.lines_with_steps(|point| point.params[0][index]) {
            for (k, point) in line.iter().enumerate() {
                let (centre, sd, skew) = point.at(index);
                let apart =
                    |j: usize| line.get(j).map(|point| (point.params[0][index] - centre).abs());
                let nearest = match (apart(k.wrapping_sub(1)), apart(k + 1)) {
                    (Some(before), Some(after)) => before.min(after),
                    (before, after) => before.or(after).unwrap_or(0.0),
                };
                let cell = (nearest.max(between_lines) - sd).max(0.0);
                steps.push(Step { weight: point.weight, centre, sd, skew, cell });
            }
        }
        Marginal::new(&steps)
    }

    /// The mean and sd of the parameter itself, from the cumulants of its stored value at each node.
    fn moments(&self, index: usize, parameter: &Parameter) -> (f64, f64) {
        let reference = parameter.value(self.points[0].params[0][index]);
        let mut sums = [0.0; 3];
        for run in self.points.chunk_by(|a, b| {
            a.params.map(|params| params[index]) == b.params.map(|params| params[index])
        }) {
            let ((centre, sd, skew), weight) =
                (run[0].at(index), run.iter().map(|point| point.weight).sum::<f64>());
            let cumulants = |r: f64| {
                (r * sd).powi(2) * (0.5 + r * sd * skew / 6.0 + (r * sd * skew).powi(2) / 12.0)
            };
            let (mean, variance) = if !parameter.logarithmic {
                (centre, sd * sd)
            } else {
                let mean = (centre + cumulants(1.0)).exp();
                let relative_variance = || (cumulants(2.0) - 2.0 * cumulants(1.0)).exp_m1();
                (mean, if sd > 0.0 { mean * mean * relative_variance() } else { 0.0 })
            };
            let shifted = mean - reference;
            sums = [
                sums[0] + weight,
                sums[1] + weight * shifted,
                sums[2] + weight * (shifted * shifted + variance),
            ];
        }
        let (mean, mean_square) = (sums[1] / sums[0], sums[2] / sums[0]);
        (reference + mean, (mean_square - mean.powi(2)).max(0.0).sqrt())
    }

    fn summary(
        &self,
        index: usize,
        parameter: Parameter,
        tail: f64,
        with_density: bool,
    ) -> ParameterPosterior {
        let (layout, model) = (&self.fit.layout, &self.fit.layout.model);
        let axis = layout.axes.iter().position(|axis| axis.parameter == Some(index));
        let marginal = axis.map_or_else(|| self.off_axis(index), |axis| self.on_axis(axis));
        let stored = |t: f64| {
            let Some(axis) = axis else { return t };
            let t = layout.axes[axis].range.map_or(t, |(low, high)| t.clamp(low, high));
            layout.params(&layout.place(axis, t, self.points[0].node.form), 0.0)[index]
        };
        let value = |share: f64| {
            marginal.quantile(share).map(|t| parameter.value(stored(t))).filter(|x| x.is_finite())
        };
        let (first, last) = (value(tail), value(1.0 - tail));
        let (lower, upper) =
            if first > last && last.is_some() { (last, first) } else { (first, last) };
        let (bounds, moment_limit) = match layout.location {
            Some(range) if index == LOCATION => (Some((range.lower, range.top)), f64::INFINITY),
            _ => (model.bounds[index], model.family.moment_limit(index, &model.bounds, self.n)),
        };
        let (mean, sd) =
            if moment_limit > 1.0 { self.moments(index, &parameter) } else { (f64::NAN, f64::NAN) };
        let drawn = with_density && (parameter.role == Role::Shape || index == LOCATION);
        ParameterPosterior {
            parameter,
            mean: Some(mean).filter(|x| x.is_finite()),
            sd: Some(sd).filter(|x| x.is_finite() && moment_limit > 2.0),
            lower,
            median: value(0.5),
            upper,
            ml: self.fit.maximum.found().map(|fitted| parameter.value(fitted.params[index])),
            piles_against: bounds.and_then(|(low, high)| {
                self.piled(index, parameter.stored(low), parameter.stored(high))
            }),
            density: if drawn {
                self.density(index, &parameter, &marginal, &stored).unwrap_or_default()
            } else {
                Vec::new()
            },
        }
    }

    fn piled(&self, index: usize, low: f64, high: f64) -> Option<Bound> {
        let near = |bound: f64| -> f64 {
            let is_near =
                |point: &&Point| (point.params[0][index] - bound).abs() < NEAR_BOUND * (high - low);
            self.points.iter().filter(is_near).map(|point| point.weight).sum()
        };
        let (below, above) = (near(low), near(high));
        (below.max(above) > PILED_MASS).then_some(if below > above {
            Bound::Lower
        } else {
            Bound::Upper
        })
    }

    /// The mean density in equal bins of the stored parameter, over all but the outer thousandths.
    fn density(
        &self,
        index: usize,
        parameter: &Parameter,
        marginal: &Marginal,
        stored: &dyn Fn(f64) -> f64,
    ) -> Option<Vec<[f64; 3]>> {
        const BINS: usize = 24;
        let (from, to) = (marginal.quantile(UNDRAWN_TAIL)?, marginal.quantile(1.0 - UNDRAWN_TAIL)?);
        let (first, last) = (stored(from), stored(to));
        let width = (last - first) / BINS as f64;
        let (mut t, mut step) = (from, (to - from) / BINS as f64);
        let next_edge = |k: usize| {
            let bins_off = |t: f64| (stored(t) - first) / width - k as f64;
            let miss = |t: f64| (bins_off(t) / EDGE_TOLERANCE).trunc();
            let found = rising_root(miss, (t + step).min(to), step, (t, to), 0.0).unwrap_or(to);
            (step, t) = (found - t, found);
            found
        };
        let places = [from].into_iter().chain((1..=BINS).map(next_edge));
        let mut edges: Vec<f64> = places.map(|t| marginal.below(t)).collect();
        // The cells shrink fast towards a bound, which leaves a ripple one bin wide.
        for _ in 0..2 {
            let masses: Vec<f64> = edges.windows(2).map(|pair| pair[1] - pair[0]).collect();
            (1..BINS).for_each(|k| edges[k] += 0.25 * (masses[k] - masses[k - 1]));
        }
        let middle = |k: usize| first + width * (k as f64 + 0.5);
        let ln_priors: Vec<f64> =
            (0..BINS).map(|k| self.ln_prior(index, parameter, middle(k))).collect();
        let ln_area = ln_sum_exp(&ln_priors);
        let bin = |k: usize| {
            [
                parameter.value(middle(k)),
                (edges[k + 1] - edges[k]).max(0.0) / width.abs(),
                (ln_priors[k] - ln_area).exp() / width.abs(),
            ]
        };
        let mut bins: Vec<[f64; 3]> = (0..BINS).map(bin).collect();
        bins.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Some(bins).filter(|bins| bins.as_flattened().iter().all(|x| x.is_finite()))
    }

    /// The prior along one parameter; every measure here is a product over its parameters. A
    /// regional prior is summed over the spread.
    fn ln_prior(&self, index: usize, parameter: &Parameter, stored: f64) -> f64 {
        let (model, mut params) = (&self.fit.layout.model, self.points[0].params[0]);
        if index == LOCATION {
            return 0.0;
        }
        params[index] = stored;
        let flat = if parameter.logarithmic { stored } else { 0.0 };
        model.ln_opinions_on(index, || stored)
            + model.region.map_or(0.0, |prior| prior.ln_shape_density(stored))
            + if model.measure == Measure::Flat { flat } else { model.family.ln_jeffreys(&params) }
    }
}
