//! The gamma distribution: b (x − d) is Gamma(a).

use super::generalised_gamma::GeneralisedGamma;
use super::*;
use crate::engine::numeric::special::{digamma, trigamma_rest};

pub struct Gamma;

/// The shape's nodes lie closer than usual, since the offset follows the shape closely.
const SHAPE_SPACING: f64 = 0.8;
/// The variance of ln x is ψ′(a), which is about 1 / (a − ½). That gives a first guess at a.
const TRIGAMMA_SHIFT: f64 = 0.5;

fn generalised(&[ln_a, ln_b, _, d]: &Params) -> Params {
    [ln_a, 0.0, -ln_b, d]
}

/// ln √(aψ′(a) − 1).
fn ln_shape_measure(a: f64) -> f64 {
    0.5 * (0.5 / a + a * trigamma_rest(a)).ln()
}

impl Distribution for Gamma {
    fn name(&self) -> &'static str {
        "gamma"
    }
    fn parameters(&self) -> &'static [Parameter] {
        const { &[Parameter::positive_shape("a", None), Parameter::scale("b")] }
    }
    fn takes_location(&self) -> bool {
        true
    }
    fn ln_likelihood(&self, params: &Params, values: &[f64]) -> f64 {
        GeneralisedGamma.ln_likelihood(&generalised(params), values)
    }
    fn tails(&self, params: &Params, x: f64) -> Tails {
        GeneralisedGamma.tails(&generalised(params), x)
    }
    fn quantile(&self, params: &Params, tails: Tails) -> f64 {
        GeneralisedGamma.quantile(&generalised(params), tails)
    }
    fn family(&self) -> Option<&'static dyn Family> {
        Some(&Self)
    }
}

impl Family for Gamma {
    fn ln_jeffreys(&self, &[ln_a, ..]: &Params) -> f64 {
        ln_shape_measure(ln_a.exp()) + ln_a
    }
    fn anchor(&self, index: usize, &[ln_a, ..]: &Params, (mean, sd): (f64, f64)) -> f64 {
        if index == 0 { -2.0 * sd.ln() } else { digamma(ln_a.exp()) - mean }
    }
    fn structure(&self) -> Structure {
        Structure::GAMMA_POWER
    }
    fn axes(&self, bounds: &Bounds, extent: &Extent) -> Vec<Axis> {
        let guess = TRIGAMMA_SHIFT + extent.log_sd.powi(-2);
        vec![Axis { spacing: SHAPE_SPACING, ..Axis::logarithm(0, bounds, guess) }]
    }
    fn place(&self, _: usize, t: f64, _: &Extent, measure: Measure, form: &mut Form) {
        form.a = t.exp();
        form.ln_measure +=
            t + if measure == Measure::Jeffreys { ln_shape_measure(form.a) } else { 0.0 };
    }
    fn params(&self, form: &Form, offset: f64, _: &Extent) -> Params {
        let ln_a = form.a.ln();
        [ln_a, offset + ln_a, 0.0, form.origin]
    }
    fn moment_limit(&self, _: usize, _: &Bounds, _: f64) -> f64 {
        f64::INFINITY
    }
}
