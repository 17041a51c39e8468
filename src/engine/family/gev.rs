//! The generalised extreme-value distribution: F = exp(−(1 − c (x − a) / b)^(1/c)).

use super::*;
use crate::engine::numeric::special::{EULER, digamma, exponential_tails, ln_gamma};
use std::f64::consts::PI;

pub struct Gev;

const DEFAULT_C: (f64, f64) = (-1.0, 0.5);

const PARAMETERS: &[Parameter] = &[
    Parameter::location("a"),
    Parameter::scale("b"),
    Parameter::signed_shape("c", DEFAULT_C, (-2.0, 1.0)),
];

/// ln(b² J), for c < ½. The formula cancels near zero, where its Taylor series is good to 1e-9.
fn ln_shape_measure(c: f64) -> f64 {
    if c.abs() < 0.04 {
        let series = [
            0.61933530911849,
            1.1312120411128,
            1.7477365362505,
            1.6859284817317,
            2.2469530350523,
            3.39497591342,
            5.4962260628931,
        ];
        return series.iter().rev().fold(0.0, |sum, term| sum * c + term);
    }
    let square = (2.0 * ln_gamma(1.0 - c)).exp();
    let inner = (ln_gamma(1.0 - 2.0 * c).exp() - square) * PI * PI / 6.0
        - square * (digamma(1.0 - c) + EULER).powi(2);
    ((1.0 - c) / (c * c)).ln() + 0.5 * inner.ln()
}

/// The axis of c is t < 0 with ½ − c = √(t² + BEND²) − BEND. Near ½ its Jacobian cancels the pole of the
/// Jeffreys measure, and away from it the nodes are evenly spaced in c.
const BEND: f64 = 0.2;
/// With bounds beyond ½, where only the flat measure exists, the axis is c plus this.
const PLAIN_AXIS: f64 = 10.0;

impl Distribution for Gev {
    fn name(&self) -> &'static str {
        "gev"
    }
    fn parameters(&self) -> &'static [Parameter] {
        PARAMETERS
    }
    fn ln_likelihood(&self, params: &Params, values: &[f64]) -> f64 {
        shape::ln_likelihood(params, values, |y| -y - (-y).exp())
    }
    fn tails(&self, params: &Params, x: f64) -> Tails {
        exponential_tails((-shape::reduce(params)(x)).exp()).swapped()
    }
    fn quantile(&self, params: &Params, tails: Tails) -> f64 {
        shape::expand(params, tails.reduced_variate())
    }
    fn upper_bound(&self, params: &Params) -> Option<f64> {
        shape::upper_bound(params)
    }
    fn family(&self) -> Option<&'static dyn Family> {
        Some(&Self)
    }
}

impl Family for Gev {
    fn ln_jeffreys(&self, &[_, ln_b, c, _]: &Params) -> f64 {
        ln_shape_measure(c) - ln_b
    }
    fn jeffreys_limit(&self) -> Option<f64> {
        Some(0.5)
    }
    fn structure(&self) -> Structure {
        Structure::GAMMA_POWER
    }
    fn axes(&self, bounds: &Bounds, extent: &Extent) -> Vec<Axis> {
        let (low, high) = bounds[shape::SHAPE].unwrap_or(DEFAULT_C);
        let t = |c: f64| {
            if high > 0.5 { c + PLAIN_AXIS } else { -((0.5 - c) * (0.5 - c + 2.0 * BEND)).sqrt() }
        };
        shape::axes(Axis { range: Some((t(low), t(high))), ..Axis::open(t(-0.05)) }, extent)
    }
    fn place(&self, axis: usize, t: f64, extent: &Extent, measure: Measure, form: &mut Form) {
        if axis == 1 {
            return shape::place_hosking_scale(t, extent, measure, form);
        }
        let root = t.hypot(BEND);
        let (c, ln_jacobian) = if t > 0.0 {
            (t - PLAIN_AXIS, 0.0)
        } else {
            (0.5 - t * t / (root + BEND), (-t / root).ln())
        };
        form.power = 1.0 / shape::off_zero(c, 1e-6);
        form.ln_measure +=
            ln_jacobian + if measure == Measure::Jeffreys { ln_shape_measure(c) } else { 0.0 };
    }
    fn params(&self, form: &Form, offset: f64, extent: &Extent) -> Params {
        shape::hosking_params(form, offset, extent)
    }
    /// Only ties at the lower end matter: towards the other the density dies exponentially.
    fn improper(&self, bounds: &Bounds, values: &[f64]) -> Option<Ties> {
        shape::too_many_ties("c", (bounds[shape::SHAPE]?.0, 0.0), values)
    }
}
