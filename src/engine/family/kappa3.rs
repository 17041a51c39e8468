//! The kappa distribution with its second shape fixed between the generalised logistic's and the GEV's
//! (Kjeldsen, Ahn and Prosdocimi 2017): F = (1 − h (1 − k (x − ξ) / α)^(1/k))^(1/h).

use super::*;

pub struct Kappa3;

pub const SECOND_SHAPE: f64 = -0.4;

const PARAMETERS: &[Parameter] = &[
    Parameter::location("xi"),
    Parameter::scale("alpha"),
    Parameter::signed_shape("k", (-1.0, 1.0), (-2.0, 2.0)),
];

/// ln F at a reduced variate.
fn ln_below(reduced: f64) -> f64 {
    (-SECOND_SHAPE * (-reduced).exp()).ln_1p() / SECOND_SHAPE
}

impl Distribution for Kappa3 {
    fn name(&self) -> &'static str {
        "kappa3"
    }
    fn parameters(&self) -> &'static [Parameter] {
        PARAMETERS
    }
    fn ln_likelihood(&self, params: &Params, values: &[f64]) -> f64 {
        shape::ln_likelihood(params, values, |y| (1.0 - SECOND_SHAPE) * ln_below(y) - y)
    }
    fn tails(&self, params: &Params, x: f64) -> Tails {
        let ln_below = ln_below(shape::reduce(params)(x));
        Tails { below: ln_below.exp(), above: -ln_below.exp_m1() }
    }
    fn quantile(&self, params: &Params, tails: Tails) -> f64 {
        let ln_below = -tails.swapped().hazard();
        shape::expand(params, -(-(SECOND_SHAPE * ln_below).exp_m1() / SECOND_SHAPE).ln())
    }
    fn upper_bound(&self, params: &Params) -> Option<f64> {
        shape::upper_bound(params)
    }
}
