//! The rating curve q − q0 = alpha · (h − h0)^beta.

use crate::engine::numeric::roots::climb;
use crate::engine::numeric::sample::mean_and_variance;
use serde::Serialize;

/// The exponents that are searched. Those of a channel lie between 1 and 3.
const EXPONENTS: (f64, f64) = (0.1, 12.0);
const PLAUSIBLE_EXPONENTS: std::ops::Range<f64> = 0.11..11.9;
/// Over a flood plain the discharge can grow faster than any power. The exponent is then held here.
const STEEPEST_EXPONENT: f64 = 10.0;
/// That of a wide channel with Manning friction, near 5/3.
const USUAL_EXPONENT: f64 = 1.7;
/// h0 is searched as t, with h0 = lowest stage − eᵗ · span: from just below the pairs to far below.
const ORIGINS: (f64, f64) = (-12.0, 3.0);

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum RatingError {
    TooFewPairs { needed: usize },
    NoPowerLaw,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Rating {
    pub alpha: f64,
    pub beta: f64,
    pub q0: f64,
    pub h0: f64,
    pub unit: Option<String>,
    /// If it was fitted: the pairs of stage and discharge, the rms miss in discharge and in stage, and
    /// their file's hash.
    pub pairs: Vec<[f64; 2]>,
    pub rmse: Option<f64>,
    pub stage_rmse: Option<f64>,
    pub sha256: Option<String>,
}

impl Rating {
    pub fn given(alpha: f64, beta: f64, q0: f64, h0: f64) -> Self {
        Self { alpha, beta, q0, h0, ..Self::default() }
    }

    /// None below `q0`, where the curve does not hold.
    pub fn stage(&self, discharge: f64) -> Option<f64> {
        Some(self.h0 + ((discharge - self.q0) / self.alpha).powf(self.beta.recip()))
            .filter(|stage| discharge >= self.q0 && stage.is_finite())
    }

    /// Least squares in discharge, which favours the floods, over the pairs above `q0` and `h0`.
    pub fn fit(mut pairs: Vec<[f64; 2]>, q0: f64, h0: Option<f64>) -> Result<Self, RatingError> {
        pairs.retain(|&[stage, discharge]| discharge > q0 && h0.is_none_or(|h0| stage > h0));
        pairs.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let needed = if h0.is_some() { 2 } else { 3 };
        if pairs.chunk_by(|a, b| a[0] == b[0]).count() < needed {
            return Err(RatingError::TooFewPairs { needed });
        }
        let (lowest, span) = (pairs[0][0], pairs[pairs.len() - 1][0] - pairs[0][0]);
        let total: f64 = pairs.iter().map(|pair| (pair[1] - q0).powi(2)).sum();
        // Given h0 and beta, alpha is linear.
        let solve = |h0: f64, beta: f64| {
            let terms = || {
                pairs.iter().map(|&[stage, discharge]| ((stage - h0).powf(beta), discharge - q0))
            };
            let alpha =
                terms().map(|(x, y)| x * y).sum::<f64>() / terms().map(|(x, _)| x * x).sum::<f64>();
            (alpha, terms().map(|(x, y)| (y - alpha * x).powi(2)).sum::<f64>())
        };
        let best_beta = |h0: f64| {
            climb(|beta| -solve(h0, beta).1 / total, USUAL_EXPONENT, 0.1, EXPONENTS, 1e-20)
        };
        let origin = |t: f64| lowest - span * t.exp();
        let best_origin = |fit: &dyn Fn(f64) -> f64| {
            h0.unwrap_or_else(|| origin(climb(|t| fit(origin(t)), -2.0, 0.3, ORIGINS, 1e-16).at))
        };
        let mut h0 = best_origin(&|h0| best_beta(h0).value);
        let mut beta = best_beta(h0).at;
        if beta >= PLAUSIBLE_EXPONENTS.end {
            beta = STEEPEST_EXPONENT;
            h0 = best_origin(&|h0| -solve(h0, beta).1 / total);
        }
        let (alpha, squares) = solve(h0, beta);
        let rms = |squares: f64| Some((squares / pairs.len() as f64).sqrt());
        let curve = Self { rmse: rms(squares), ..Self::given(alpha, beta, q0, h0) };
        let misses =
            pairs.iter().filter_map(|&[stage, discharge]| Some(curve.stage(discharge)? - stage));
        let stage_rmse = rms(misses.map(|miss| miss * miss).sum());
        // A curve that tells the stage worse than the mean stage does is none.
        let spread = mean_and_variance(pairs.iter().map(|pair| pair[0])).1.sqrt();
        match PLAUSIBLE_EXPONENTS.contains(&beta) && stage_rmse.is_some_and(|miss| miss < spread) {
            true => Ok(Self { stage_rmse, pairs, ..curve }),
            false => Err(RatingError::NoPowerLaw),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_known_curve_is_recovered_and_inverted() {
        let pairs: Vec<[f64; 2]> = (10..18)
            .map(f64::from)
            .map(|stage| [stage, 1750.0 + 207.9 * (stage - 9.015).powf(1.917)])
            .collect();
        for h0 in [Some(9.015), None] {
            let curve = Rating::fit(pairs.clone(), 1750.0, h0).unwrap();
            assert!(
                (curve.alpha - 207.9).abs() < 0.01 && (curve.beta - 1.917).abs() < 1e-4,
                "{curve:?}"
            );
            assert!((curve.stage(pairs[5][1]).unwrap() - 15.0).abs() < 1e-5);
            assert_eq!(curve.stage(1000.0), None);
        }
    }

    #[test]
    fn pairs_that_grow_faster_than_any_power_are_fitted_and_their_miss_is_in_stage() {
        // Each stage is 5 cm off an exponential, alternately up and down.
        let pair = |k: i32| {
            let stage = 4.0 + 0.05 * f64::from(k);
            [stage + 0.05 * f64::from(1 - 2 * (k % 2)), 25.0 * (0.42 * stage).exp()]
        };
        let curve = Rating::fit((0..60).map(pair).collect(), 0.0, None).unwrap();
        assert!((0.049..0.06).contains(&curve.stage_rmse.unwrap()), "{curve:?}");
        assert!((curve.stage(25.0 * (0.42 * 6.0_f64).exp()).unwrap() - 6.0).abs() < 0.03);
        let with_code = (0..60).map(pair).chain([[4.5, 9999.0]]).collect();
        assert_eq!(Rating::fit(with_code, 0.0, None), Err(RatingError::NoPowerLaw));
        let falling = (0..60).map(|k| [pair(k)[0], pair(60 - k)[1]]).collect();
        assert_eq!(Rating::fit(falling, 0.0, None), Err(RatingError::NoPowerLaw));
    }
}
