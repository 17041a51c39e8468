//! The rating curve: q − q0 = alpha · (h − h0)^beta, or a table.

use crate::engine::numeric::polyline::{CurveError, Polyline};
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

/// The curve q − q0 = alpha · (h − h0)^beta.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "readers", derive(schemars::JsonSchema))]
pub struct PowerLaw {
    /// The power law's coefficient.
    pub alpha: f64,
    /// The power law's exponent.
    pub beta: f64,
    /// The discharge at the stage `h0`.
    pub q0: f64,
    /// The stage at which the power law starts.
    pub h0: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Shape {
    PowerLaw(PowerLaw),
    /// The stage by the discharge.
    Table {
        #[serde(skip)]
        stages: Polyline,
    },
}

/// A rating curve. It is the power law q − q0 = alpha · (h − h0)^beta, or else straight lines
/// between its `pairs`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "readers", derive(schemars::JsonSchema))]
pub struct Rating {
    #[serde(flatten)]
    #[cfg_attr(feature = "readers", schemars(with = "Option<PowerLaw>"))]
    pub shape: Shape,
    /// The unit of the stages.
    pub unit: Option<String>,
    /// The pairs of stage and discharge that the curve was made from, if any.
    pub pairs: Vec<[f64; 2]>,
    /// The root mean square error of a fitted curve, in discharge.
    pub rmse: Option<f64>,
    /// The root mean square error of a fitted curve, in stage.
    pub stage_rmse: Option<f64>,
    /// The SHA-256 hash of the file of pairs.
    pub sha256: Option<String>,
}

impl Rating {
    fn of(shape: Shape) -> Self {
        Self { shape, unit: None, pairs: Vec::new(), rmse: None, stage_rmse: None, sha256: None }
    }

    pub fn given(alpha: f64, beta: f64, q0: f64, h0: f64) -> Self {
        Self::of(Shape::PowerLaw(PowerLaw { alpha, beta, q0, h0 }))
    }

    /// Straight between pairs of stage and discharge, in any order. Of stages with one discharge, as
    /// rounding gives in low water, the highest counts.
    pub fn table(mut pairs: Vec<[f64; 2]>) -> Result<Self, CurveError> {
        pairs.sort_by(|a, b| a[0].total_cmp(&b[0]));
        pairs.dedup();
        let points = Polyline::new(pairs.clone())?;
        let runs = points.points().chunk_by(|a, b| a[1] == b[1]);
        let stages =
            Polyline::new(runs.filter_map(|run| run.last()).map(|&[h, q]| [q, h]).collect())?;
        Ok(Self { pairs, ..Self::of(Shape::Table { stages }) })
    }

    /// None below `q0`, where a power law does not hold.
    pub fn stage(&self, discharge: f64) -> Option<f64> {
        let stage = match self.shape {
            Shape::PowerLaw(PowerLaw { alpha, beta, q0, h0 }) => {
                (discharge >= q0).then(|| h0 + ((discharge - q0) / alpha).powf(beta.recip()))
            }
            Shape::Table { ref stages } => Some(stages.at(discharge)),
        };
        stage.filter(|stage| stage.is_finite())
    }

    /// None below `h0`, unless the river is dry there.
    pub fn discharge(&self, stage: f64) -> Option<f64> {
        match self.shape {
            Shape::PowerLaw(PowerLaw { alpha, beta, q0, h0 }) => {
                (stage >= h0 || q0 <= 0.0).then(|| q0 + alpha * (stage - h0).max(0.0).powf(beta))
            }
            Shape::Table { ref stages } => Some(stages.inverse(stage).max(0.0)),
        }
    }

    /// The discharge and the stage at which it starts.
    pub fn start(&self) -> [f64; 2] {
        match &self.shape {
            Shape::PowerLaw(law) => [law.q0, law.h0],
            Shape::Table { stages } => stages.first(),
        }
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
            let Shape::PowerLaw(law) = curve.shape else { panic!() };
            assert!((law.alpha - 207.9).abs() < 0.01 && (law.beta - 1.917).abs() < 1e-4, "{law:?}");
            assert!((curve.discharge(15.0).unwrap() / pairs[5][1] - 1.0).abs() < 1e-5);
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
