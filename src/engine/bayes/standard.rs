//! The quantiles of the standard distributions, in terms of a discharge's exceedance probability.

use crate::engine::family::{Form, Standard};
use crate::engine::numeric::special::{Tails, gamma_quantile};

/// The value of v at the discharge with this exceedance probability.
pub fn standard_quantile(standard: Standard, form: &Form, exceedance: f64) -> f64 {
    let tails = if form.rises() {
        Tails::exceeded(exceedance)
    } else {
        Tails::exceeded(exceedance).swapped()
    };
    match standard {
        Standard::LogGamma if form.a == 1.0 => tails.hazard().ln(),
        Standard::LogGamma => gamma_quantile(form.a, tails),
        Standard::Normal => tails.probit(),
        Standard::Logistic => (tails.below / tails.above).ln(),
    }
}
