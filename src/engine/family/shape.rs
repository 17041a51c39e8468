//! What the families with a signed shape share: Hosking's transformation and its coordinates.
//!
//! The GEV, the generalised logistic and the generalised Pareto are the Gumbel, the logistic and the
//! exponential distribution of −ln(1 − k z) / k, with z = (x − location) / scale.

use super::{Axis, Extent, Form, Params};

/// The index of the shape among the parameters of these families.
pub const SHAPE: usize = 2;

/// The reduced variate of `x`, infinite beyond the bound, for (location, ln scale, k).
pub fn reduce(&[location, ln_scale, k, _]: &Params) -> impl Fn(f64) -> f64 + use<> {
    let scale = ln_scale.exp();
    move |x| {
        let z = (x - location) / scale;
        if k == 0.0 { z } else { -(-k * z).max(-1.0).ln_1p() / k }
    }
}

/// The discharge with this reduced variate.
pub fn expand(&[location, ln_scale, k, _]: &Params, reduced: f64) -> f64 {
    location + ln_scale.exp() * if k == 0.0 { reduced } else { -(-k * reduced).exp_m1() / k }
}

pub fn upper_bound(params: &Params) -> Option<f64> {
    let [_, _, k, _] = *params;
    (k > 0.0).then(|| expand(params, f64::INFINITY))
}

/// The log likelihood, given the log density of the reduced variate.
pub fn ln_likelihood(params: &Params, values: &[f64], ln_standard: impl Fn(f64) -> f64) -> f64 {
    let [_, ln_scale, k, _] = *params;
    let term = |y: f64| if y.is_finite() { ln_standard(y) + k * y } else { f64::NEG_INFINITY };
    values.iter().copied().map(reduce(params)).map(term).sum::<f64>()
        - values.len() as f64 * ln_scale
}

/// The shape moved just off zero, where the transform has no origin.
pub fn off_zero(shape: f64, least: f64) -> f64 {
    shape.abs().max(least).copysign(shape)
}

/// The axes: the shape, then ln(s − s₀), where s is the scale at the median and s₀ the smallest
/// whose support holds the evidence.
pub fn axes(shape: Axis, extent: &Extent) -> Vec<Axis> {
    vec![
        Axis { parameter: Some(SHAPE), spacing: 0.38, ..shape },
        Axis { spacing: 0.42, ..Axis::open(extent.sd.ln()) },
    ]
}

/// Sets the transform to ln(1 − k (y − median) / s), and returns ln s.
pub fn place_scale(k: f64, t: f64, extent: &Extent, form: &mut Form) -> f64 {
    let least = (k * (extent.highest - extent.median)).max(k * (extent.lowest - extent.median));
    let s = least + t.exp();
    form.slope = -k / s;
    form.origin = extent.median + s / k;
    s.ln()
}

/// Places the scale axis where v = ℓ / k + offset. With λ = exp(offset) the scale is b = s λ⁻ᵏ, so
/// da db / b² = λᵏ ds d(ln λ) / s and da db / b = ds d(ln λ).
pub fn place_hosking_scale(t: f64, extent: &Extent, measure: super::Measure, form: &mut Form) {
    let k = 1.0 / form.power;
    let ln_s = place_scale(k, t, extent, form);
    form.ln_measure += t;
    if measure == super::Measure::Jeffreys {
        form.ln_measure -= ln_s;
        form.offset_rate = k;
    }
}

/// (location, ln scale, k) of a form placed by [`place_hosking_scale`].
pub fn hosking_params(form: &Form, offset: f64, extent: &Extent) -> Params {
    let k = 1.0 / form.power;
    let s = -k / form.slope;
    [extent.median - s * (-k * offset).exp_m1() / k, s.ln() - k * offset, k, 0.0]
}

/// So many of the values equal the smallest or the largest that the posterior is improper.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Ties {
    pub tied: usize,
    pub values: usize,
    pub value: f64,
    pub smallest: bool,
    /// The shape's name, and the size below which it would have to stay.
    pub shape: &'static str,
    pub limit: f64,
}

/// With m of n values tied at the end that bounds the support, the likelihood grows like
/// b^((n − m) / |k| − m) as the scale b shrinks onto them.
pub fn too_many_ties(shape: &'static str, (low, high): (f64, f64), values: &[f64]) -> Option<Ties> {
    let ends = [(*values.first()?, -low, true), (*values.last()?, high, false)];
    ends.into_iter().find_map(|(value, reach, smallest)| {
        let tied = values.iter().filter(|&&x| x == value).count();
        let limit = (values.len() - tied) as f64 / tied as f64;
        (reach >= limit).then_some(Ties {
            tied,
            values: values.len(),
            value,
            smallest,
            shape,
            limit,
        })
    })
}
