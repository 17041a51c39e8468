//! Stacy's generalised gamma: ((x − d) / b)ᶜ is Gamma(a).

use super::*;
use crate::engine::numeric::special::{
    digamma, exp_excess, gamma_quantile, gamma_tails, ln_gamma_peak, trigamma, trigamma_rest,
};

pub struct GeneralisedGamma;

/// The search starts at this a, where the sd of c ln x is √ψ′(a).
const FIRST_SHAPE: f64 = 2.0;
const LOG_SD_AT_FIRST_SHAPE: f64 = 0.8;

const PARAMETERS: &[Parameter] = &[
    Parameter::positive_shape("a", Some((0.1, 100.0))),
    Parameter::positive_shape("c", None),
    Parameter::scale("b"),
];

/// ln √((aψ′(a))² − ψ′(a) − 1), expanded so that nothing cancels at large a.
fn ln_shape_measure(a: f64) -> f64 {
    let rest = a * trigamma_rest(a);
    0.5 * (rest * (2.0 + rest) - 0.25 / (a * a)).ln()
}

impl Distribution for GeneralisedGamma {
    fn name(&self) -> &'static str {
        "generalised-gamma"
    }
    fn parameters(&self) -> &'static [Parameter] {
        PARAMETERS
    }
    fn takes_location(&self) -> bool {
        true
    }
    fn ln_likelihood(&self, &[ln_a, ln_c, ln_b, d]: &Params, values: &[f64]) -> f64 {
        let (a, c) = (ln_a.exp(), ln_c.exp());
        let constant = ln_gamma_peak(a) + ln_c;
        let term = |ln_y: f64| constant - a * exp_excess(c * (ln_y - ln_b) - ln_a) - ln_y;
        values.iter().map(|&x| if x > d { term((x - d).ln()) } else { f64::NEG_INFINITY }).sum()
    }
    fn tails(&self, &[ln_a, ln_c, ln_b, d]: &Params, x: f64) -> Tails {
        if x > d {
            gamma_tails(ln_a.exp(), ln_c.exp() * ((x - d).ln() - ln_b) - ln_a)
        } else {
            Tails::ALL_ABOVE
        }
    }
    fn quantile(&self, &[ln_a, ln_c, ln_b, d]: &Params, tails: Tails) -> f64 {
        d + (ln_b + (gamma_quantile(ln_a.exp(), tails) + ln_a) / ln_c.exp()).exp()
    }
    fn family(&self) -> Option<&'static dyn Family> {
        Some(&Self)
    }
}

impl Family for GeneralisedGamma {
    fn ln_jeffreys(&self, &[ln_a, ln_c, ..]: &Params) -> f64 {
        ln_shape_measure(ln_a.exp()) + ln_a + ln_c
    }
    fn anchor(&self, index: usize, &[ln_a, ln_c, ..]: &Params, (mean, sd): (f64, f64)) -> f64 {
        match index {
            1 => 0.5 * trigamma(ln_a.exp()).ln() - sd.ln(),
            2 => mean - digamma(ln_a.exp()) / ln_c.exp(),
            _ => 0.0,
        }
    }
    fn structure(&self) -> Structure {
        Structure::GAMMA_POWER
    }
    fn axes(&self, bounds: &Bounds, extent: &Extent) -> Vec<Axis> {
        vec![
            Axis::logarithm(0, bounds, FIRST_SHAPE),
            Axis::logarithm(1, bounds, LOG_SD_AT_FIRST_SHAPE / extent.log_sd),
        ]
    }
    /// db / b = d(offset) / c, which cancels the c of dc = c d(ln c) under either measure.
    fn place(&self, axis: usize, t: f64, _: &Extent, measure: Measure, form: &mut Form) {
        if axis == 0 {
            form.a = t.exp();
            form.ln_measure +=
                t + if measure == Measure::Jeffreys { ln_shape_measure(form.a) } else { 0.0 };
        } else {
            form.power = t.exp();
        }
    }
    fn params(&self, form: &Form, offset: f64, _: &Extent) -> Params {
        let ln_a = form.a.ln();
        [ln_a, form.power.ln(), -(offset + ln_a) / form.power, form.origin]
    }
    /// b⁻ᶜ is Gamma(n a), so E[bʳ] needs r < n a c over all of the bounds.
    fn moment_limit(&self, index: usize, bounds: &Bounds, n: f64) -> f64 {
        let least = |i: usize| bounds[i].map_or(0.0, |(low, _)| low);
        if index == 2 { n * least(0) * least(1) } else { f64::INFINITY }
    }
}
