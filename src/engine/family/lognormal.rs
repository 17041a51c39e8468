//! The lognormal distribution: ln(x − d) is normal with mean m and precision r.

use super::normal::Normal;
use super::*;
use crate::engine::numeric::special::LN_ROOT_TWO_PI;

pub struct Lognormal;

impl Distribution for Lognormal {
    fn name(&self) -> &'static str {
        "lognormal"
    }
    fn parameters(&self) -> &'static [Parameter] {
        const { &[Parameter::location("m"), Parameter::scale("r")] }
    }
    fn takes_location(&self) -> bool {
        true
    }
    fn ln_likelihood(&self, &[m, ln_r, _, d]: &Params, values: &[f64]) -> f64 {
        let r = ln_r.exp();
        let term = |ln_y: f64| 0.5 * (ln_r - r * (ln_y - m).powi(2)) - LN_ROOT_TWO_PI - ln_y;
        values.iter().map(|&x| if x > d { term((x - d).ln()) } else { f64::NEG_INFINITY }).sum()
    }
    fn tails(&self, params: &Params, x: f64) -> Tails {
        if x > params[LOCATION] {
            Normal.tails(params, (x - params[LOCATION]).ln())
        } else {
            Tails::ALL_ABOVE
        }
    }
    fn quantile(&self, params: &Params, tails: Tails) -> f64 {
        params[LOCATION] + Normal.quantile(params, tails).exp()
    }
    fn family(&self) -> Option<&'static dyn Family> {
        Some(&Self)
    }
}

impl Family for Lognormal {
    fn ln_jeffreys(&self, params: &Params) -> f64 {
        Normal.ln_jeffreys(params)
    }
    fn anchor(&self, index: usize, _: &Params, (mean, sd): (f64, f64)) -> f64 {
        if index == 0 { mean } else { -2.0 * sd.ln() }
    }
    fn structure(&self) -> Structure {
        Structure { transform: Transform::Log, ..Normal.structure() }
    }
    fn axes(&self, bounds: &Bounds, extent: &Extent) -> Vec<Axis> {
        Normal.axes(bounds, &Extent { sd: extent.log_sd, ..*extent })
    }
    fn place(&self, axis: usize, t: f64, extent: &Extent, measure: Measure, form: &mut Form) {
        Normal.place(axis, t, extent, measure, form);
    }
    fn params(&self, form: &Form, offset: f64, _: &Extent) -> Params {
        [-offset / form.power, 2.0 * form.power.ln(), 0.0, form.origin]
    }
    fn moment_limit(&self, index: usize, bounds: &Bounds, n: f64) -> f64 {
        Normal.moment_limit(index, bounds, n)
    }
}
