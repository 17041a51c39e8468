//! The method of L-moments (Hosking 1990).

use super::{EstimateError, fitted};
use crate::engine::family::exponential::Exponential;
use crate::engine::family::gamma::Gamma;
use crate::engine::family::generalised_logistic::GeneralisedLogistic;
use crate::engine::family::generalised_pareto::GeneralisedPareto;
use crate::engine::family::gev::Gev;
use crate::engine::family::gumbel::Gumbel;
use crate::engine::family::pearson3::{NO_SKEW, Pearson3};
use crate::engine::family::shape::off_zero;
use crate::engine::family::weibull::Weibull;
use crate::engine::family::{Distribution, Fitted};
use crate::engine::numeric::roots::rising_root;
use crate::engine::numeric::sample::LMoments;
use crate::engine::numeric::special::{EULER, gamma_mean_root, ln_gamma};
use statrs::function::beta::beta_reg;
use std::f64::consts::{LN_2, PI};

type Estimation = fn(LMoments) -> Result<Fitted, EstimateError>;

const ALL: &[(&dyn Distribution, Estimation)] = &[
    (&Exponential, exponential),
    (&Gamma, gamma),
    (&Weibull, weibull),
    (&Gumbel, gumbel),
    (&Gev, gev),
    (&GeneralisedLogistic, generalised_logistic),
    (&Pearson3, pearson3),
    (&GeneralisedPareto, generalised_pareto),
];

/// The distribution of this kind with these L-moments; none if the method does not serve it.
pub fn estimation(distribution: &dyn Distribution) -> Option<Estimation> {
    ALL.iter().find(|(known, _)| known.name() == distribution.name()).map(|&(_, estimate)| estimate)
}

/// The formulas divide by the shape, so it is kept this far from zero.
const LEAST_SHAPE: f64 = 1e-7;
/// The GEV has no mean from c = −1 down, and by c = 50 its L-skewness is −1 to all digits.
const GEV_SHAPES: (f64, f64) = (-0.999_999, 50.0);
/// Below this L-skewness, that of the Pearson III is its skew / √(12π) to a relative 1e-4.
const NEARLY_SYMMETRIC: f64 = 0.015;

/// A gamma distribution's L-scale over its sd: Γ(a + ½) / (√(πa) Γ(a)).
fn l_scale_over_sd(a: f64) -> f64 {
    gamma_mean_root(a) / PI.sqrt()
}

fn exponential(l: LMoments) -> Result<Fitted, EstimateError> {
    let theta = 2.0 * l.scale;
    fitted(&Exponential, &[theta], l.mean - theta)
}

/// The two-parameter form, with d = 0.
fn gamma(l: LMoments) -> Result<Fitted, EstimateError> {
    let miss = |ln_a: f64| l.scale / l.mean - l_scale_over_sd(ln_a.exp()) * (-0.5 * ln_a).exp();
    let ln_a = rising_root(miss, 1.0, 1.0, (-15.0, 40.0), 1e-12);
    let a = ln_a.ok_or(EstimateError::NoSuchLCv { distribution: Gamma.name() })?.exp();
    fitted(&Gamma, &[a, a / l.mean], 0.0)
}

fn gumbel(l: LMoments) -> Result<Fitted, EstimateError> {
    let scale = l.scale / LN_2;
    fitted(&Gumbel, &[l.mean - EULER * scale, scale], 0.0)
}

/// The GEV's location, scale and shape (Hosking, Wallis and Wood 1985).
fn gev_parameters(l: &LMoments) -> Option<[f64; 3]> {
    // 1 − base⁻ᶜ.
    let decay = |ln_base: f64, c: f64| -(-c * ln_base).exp_m1();
    let miss = |c: f64| {
        let c = off_zero(c, 1e-12);
        l.skew + 3.0 - 2.0 * decay(3_f64.ln(), c) / decay(LN_2, c)
    };
    let c = off_zero(rising_root(miss, 0.0, 0.25, GEV_SHAPES, 1e-12)?, LEAST_SHAPE);
    let ln_gamma = ln_gamma(1.0 + c);
    let scale = l.scale * c / (decay(LN_2, c) * ln_gamma.exp());
    Some([l.mean + scale * ln_gamma.exp_m1() / c, scale, c])
}

fn gev(l: LMoments) -> Result<Fitted, EstimateError> {
    let none = EstimateError::NoSuchLSkewness { distribution: Gev.name() };
    fitted(&Gev, &gev_parameters(&l).ok_or(none)?, 0.0)
}

/// The three-parameter form: −x has a GEV distribution with c = 1 / a.
fn weibull(l: LMoments) -> Result<Fitted, EstimateError> {
    let mirrored = gev_parameters(&LMoments { mean: -l.mean, skew: -l.skew, ..l });
    let [location, scale, c] = mirrored
        .filter(|&[.., c]| c > 10.0 * LEAST_SHAPE)
        .ok_or(EstimateError::TooLeftSkewedForWeibull { l_skewness: l.skew })?;
    fitted(&Weibull, &[c.recip(), scale / c], -location - scale / c)
}

fn generalised_logistic(l: LMoments) -> Result<Fitted, EstimateError> {
    let k = off_zero(-l.skew, LEAST_SHAPE);
    let ratio = k * PI / (k * PI).sin();
    let alpha = l.scale / ratio;
    fitted(&GeneralisedLogistic, &[l.mean - alpha * (1.0 - ratio) / k, alpha, k], 0.0)
}

fn generalised_pareto(l: LMoments) -> Result<Fitted, EstimateError> {
    let k = (1.0 - 3.0 * l.skew) / (1.0 + l.skew);
    let (xi, alpha) = (l.mean - (2.0 + k) * l.scale, (1.0 + k) * (2.0 + k) * l.scale);
    fitted(&GeneralisedPareto, &[xi, alpha, k], 0.0)
}

/// The L-skewness is 6 I(⅓; a, 2a) − 3, with a = 4 / skew².
fn pearson3(l: LMoments) -> Result<Fitted, EstimateError> {
    let skew = if l.skew.abs() < NEARLY_SYMMETRIC {
        l.skew * (12.0 * PI).sqrt()
    } else {
        let l_skewness = |a: f64| 6.0 * beta_reg(a, 2.0 * a, 1.0 / 3.0) - 3.0;
        let miss = |ln_a: f64| l.skew.abs() - l_skewness(ln_a.exp());
        let ln_a = rising_root(miss, 1.0, 1.0, (-15.0, 7.0), 1e-11)
            .ok_or(EstimateError::NoSuchLSkewness { distribution: Pearson3.name() })?;
        (2.0 * (-0.5 * ln_a).exp()).copysign(l.skew)
    };
    let sd = l.scale / l_scale_over_sd(4.0 / skew.abs().max(NO_SKEW).powi(2));
    fitted(&Pearson3, &[l.mean, sd, skew], 0.0)
}
