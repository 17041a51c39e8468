//! The Gumbel distribution: F = exp(−exp(−(x − a) / b)), the GEV with c = 0.

use super::gev::Gev;
use super::*;

pub struct Gumbel;

/// ln(π / √6).
pub const LN_JEFFREYS: f64 = 0.248_850_151_235_372_67;

impl Distribution for Gumbel {
    fn name(&self) -> &'static str {
        "gumbel"
    }
    fn parameters(&self) -> &'static [Parameter] {
        const { &[Parameter::location("a"), Parameter::scale("b")] }
    }
    fn ln_likelihood(&self, params: &Params, values: &[f64]) -> f64 {
        Gev.ln_likelihood(params, values)
    }
    fn tails(&self, params: &Params, x: f64) -> Tails {
        Gev.tails(params, x)
    }
    fn quantile(&self, params: &Params, tails: Tails) -> f64 {
        Gev.quantile(params, tails)
    }
    fn family(&self) -> Option<&'static dyn Family> {
        Some(&Self)
    }
}

impl Family for Gumbel {
    fn ln_jeffreys(&self, &[_, ln_b, ..]: &Params) -> f64 {
        LN_JEFFREYS - ln_b
    }
    fn structure(&self) -> Structure {
        Structure { transform: Transform::Linear, ..Structure::GAMMA_POWER }
    }
    fn origin(&self, extent: &Extent) -> Form {
        Form { origin: extent.median, ..Form::default() }
    }
    fn axes(&self, _: &Bounds, extent: &Extent) -> Vec<Axis> {
        vec![Axis { parameter: Some(1), spacing: 0.3, ..Axis::open((0.78 * extent.sd).ln()) }]
    }
    /// With t = ln b, da db / b² = d(offset) dt.
    fn place(&self, _: usize, t: f64, _: &Extent, measure: Measure, form: &mut Form) {
        form.power = -(-t).exp();
        form.ln_measure += if measure == Measure::Jeffreys { LN_JEFFREYS } else { t };
    }
    fn params(&self, form: &Form, offset: f64, _: &Extent) -> Params {
        [form.origin - offset / form.power, -(-form.power).ln(), 0.0, 0.0]
    }
}
