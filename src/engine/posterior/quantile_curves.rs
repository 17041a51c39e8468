//! The posterior of every T-year discharge, from tables at a few return periods.
//!
//! Each quantile of that posterior is a smooth curve on Gumbel paper. The tables stand at fixed places
//! and are made when first needed, so a value never depends on what was asked before.

use super::interface::Posterior;
use super::tabulated::{Steps, Tabulated};
use crate::engine::numeric::special::Tails;
use crate::engine::numeric::spline::Spline;
use std::sync::OnceLock;

/// The Gumbel variates of the tables, from 1.004 years to over a million. The curves straighten as they rise.
const VARIATES: [f64; 13] =
    [-1.7, -1.2, -0.7, -0.2, 0.35, 1.0, 1.8, 2.8, 4.0, 5.6, 7.7, 10.4, 14.0];
/// The curves stand at so many probits, this far apart.
const CURVES: usize = 25;
const CURVE_STEP: f64 = 0.25;
/// The places of three curves whose smoothness is checked, at probits of zero and ±1.75.
const CHECKED: [usize; 3] = [5, 12, 19];
/// A curve is smooth enough if its cubic term is below this many posterior sd. The error is a few times less.
const LARGEST_CUBIC: f64 = 0.05;
/// In a wide posterior it must also be below this share of the discharge.
const LARGEST_CUBIC_IN_LN: f64 = 0.005;
/// There is no table where the discharge is this likely to be zero or unknown, since the curves bend there.
const MOST_AT_LEAST: f64 = 1e-3;
/// The steps of a table: the one aimed at in the probit, and the longest in ln discharge. Shorter ones gain nothing.
const PROBIT_STEP: f64 = 1.05;
const LONGEST_STEP: f64 = 0.25;
/// A usual posterior sd of ln discharge: that of the median flood, and its growth with the variate.
const USUAL_SD: (f64, f64) = (0.04, 0.015);

/// The sums over a quantile are not exact nearer than a millionth to 0 and 1, which is this probit.
const LARGEST_PROBIT: f64 = 4.75;

/// The probit of the probability that a T-year discharge is at most the argument.
pub type QuantileProbit<'a> = Box<dyn Fn(f64) -> f64 + 'a>;

/// ln discharge on each curve.
type Table = [f64; CURVES];

#[derive(Default)]
pub struct QuantileCurves([OnceLock<Option<Table>>; VARIATES.len()]);

fn probit_of(curve: usize) -> f64 {
    CURVE_STEP * (curve as f64 - (CURVES / 2) as f64)
}

fn table(posterior: &dyn Posterior, variate: f64) -> Option<Table> {
    let (exceedance, least) = (-(-(-variate).exp()).exp_m1(), posterior.range().least());
    let start = posterior.ml(exceedance).or_else(|| posterior.bayes(exceedance));
    let start = start.filter(|&start| start > least)?;
    let steps = Steps {
        probit: PROBIT_STEP,
        longest: LONGEST_STEP,
        first: USUAL_SD.0 + USUAL_SD.1 * variate.max(0.0),
    };
    let below = posterior.quantile(exceedance);
    let table = (below(least) < MOST_AT_LEAST).then(|| Tabulated::of_all(&below, start, steps))?;
    Some(std::array::from_fn(|k| table.ln_at(probit_of(k))))
}

/// The weights of four points in the cubic through them at `x`, and in how far that is from the
/// parabolas through three.
fn cubic_weights(xs: &[f64], x: f64) -> [[f64; 4]; 2] {
    let product =
        |k: usize, from: f64| (0..4).filter(|&j| j != k).map(|j| from - xs[j]).product::<f64>();
    let of_third_difference: [f64; 4] = std::array::from_fn(|k| product(k, xs[k]).recip());
    [
        std::array::from_fn(|k| product(k, x) * of_third_difference[k]),
        of_third_difference
            .map(|weight| weight * (x - xs[1]) * (x - xs[2]) * 0.5 * (xs[3] - xs[0])),
    ]
}

impl QuantileCurves {
    /// The probit against ln discharge. None beyond the tables, and where they cannot be trusted.
    fn probits(&self, posterior: &dyn Posterior, exceedance: f64, share: f64) -> Option<Spline> {
        let variate = Tails::exceeded(exceedance).reduced_variate();
        let next = VARIATES.partition_point(|&known| known < variate);
        let first =
            (1..VARIATES.len()).contains(&next).then(|| next.clamp(2, VARIATES.len() - 2) - 2)?;
        let at = |k: usize| {
            self.0[first + k].get_or_init(|| table(posterior, VARIATES[first + k])).as_ref()
        };
        let tables = [at(0)?, at(1)?, at(2)?, at(3)?];
        let [of_value, of_cubic] = cubic_weights(&VARIATES[first..], variate);
        let sum =
            |weights: [f64; 4], k: usize| (0..4).map(|j| weights[j] * tables[j][k]).sum::<f64>();
        let points: [[f64; 2]; CURVES] = std::array::from_fn(|k| [sum(of_value, k), probit_of(k)]);
        let is_smooth = |k: usize| {
            let sd = (points[k + 1][0] - points[k - 1][0]) / (2.0 * CURVE_STEP);
            share * sum(of_cubic, k).abs() < (LARGEST_CUBIC * sd).min(LARGEST_CUBIC_IN_LN)
        };
        let rises = points.windows(2).all(|pair| pair[0][0] < pair[1][0]);
        (rises && CHECKED.into_iter().all(is_smooth)).then(|| Spline::new(&points))
    }

    /// The probit of [`Posterior::quantile`]. `posterior` must be the same in every call. If the
    /// `exceedance` is only a `share` of the one that is sought, its error counts for that much less.
    pub fn probit<'a>(
        &self,
        posterior: &'a dyn Posterior,
        exceedance: f64,
        share: f64,
    ) -> QuantileProbit<'a> {
        match self.probits(posterior, exceedance, share) {
            Some(probits) => Box::new(move |discharge| {
                probits.at(discharge.ln()).clamp(-LARGEST_PROBIT, LARGEST_PROBIT)
            }),
            None => {
                let below = posterior.quantile(exceedance);
                Box::new(move |discharge| {
                    let probit =
                        -Tails::exceeded(below(discharge).clamp(f64::EPSILON, 1.0 - f64::EPSILON))
                            .probit();
                    probit.clamp(-LARGEST_PROBIT, LARGEST_PROBIT)
                })
            }
        }
    }
}
