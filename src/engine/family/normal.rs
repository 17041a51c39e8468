//! The normal distribution with mean m and precision r.

use super::*;
use crate::engine::numeric::special::{LN_ROOT_TWO_PI, normal_tails};
use std::f64::consts::LN_2;

pub struct Normal;

impl Distribution for Normal {
    fn name(&self) -> &'static str {
        "normal"
    }
    fn parameters(&self) -> &'static [Parameter] {
        const { &[Parameter::location("m"), Parameter::scale("r")] }
    }
    fn ln_likelihood(&self, &[m, ln_r, ..]: &Params, values: &[f64]) -> f64 {
        let squares: f64 = values.iter().map(|x| (x - m).powi(2)).sum();
        values.len() as f64 * (0.5 * ln_r - LN_ROOT_TWO_PI) - 0.5 * ln_r.exp() * squares
    }
    fn tails(&self, &[m, ln_r, ..]: &Params, x: f64) -> Tails {
        normal_tails((x - m) * (0.5 * ln_r).exp())
    }
    fn quantile(&self, &[m, ln_r, ..]: &Params, tails: Tails) -> f64 {
        m + tails.probit() * (-0.5 * ln_r).exp()
    }
    fn family(&self) -> Option<&'static dyn Family> {
        Some(&Self)
    }
}

impl Family for Normal {
    /// J(m, r) = 1 / √(2r).
    fn ln_jeffreys(&self, &[_, ln_r, ..]: &Params) -> f64 {
        0.5 * (ln_r - LN_2)
    }
    fn structure(&self) -> Structure {
        Structure { standard: Standard::Normal, transform: Transform::Linear, of_logarithms: false }
    }
    fn origin(&self, extent: &Extent) -> Form {
        Form { origin: extent.median, ..Form::default() }
    }
    fn axes(&self, _: &Bounds, extent: &Extent) -> Vec<Axis> {
        vec![Axis { parameter: Some(1), spacing: 0.7, ..Axis::open(extent.sd.ln()) }]
    }
    /// With t = ln σ, the measure √2 dm dσ / σ² is √2 d(offset) dt.
    fn place(&self, _: usize, t: f64, _: &Extent, measure: Measure, form: &mut Form) {
        form.power = (-t).exp();
        form.ln_measure += if measure == Measure::Jeffreys { 0.5 * LN_2 } else { t };
    }
    fn params(&self, form: &Form, offset: f64, _: &Extent) -> Params {
        [form.origin - offset / form.power, 2.0 * form.power.ln(), 0.0, 0.0]
    }
    fn moment_limit(&self, index: usize, _: &Bounds, n: f64) -> f64 {
        if index == 0 { n - 1.0 } else { f64::INFINITY }
    }
}
