//! The classical fits: point estimates of a distribution, by one file a method.

pub mod expected_moments;
pub mod feh;
pub mod l_moments;
pub mod loci;
mod maximum_entropy;
mod moments;
#[cfg(test)]
mod tests;

use crate::engine::bayes::{self, FitError, Model};
use crate::engine::family::log_pearson3::LogPearson3;
use crate::engine::family::{Distribution, Fitted, LOCATION};
use crate::engine::numeric::sample::LMoments;
use crate::engine::record::Record;
use crate::engine::record::evidence::{Evidence, annual_level};
use serde::Serialize;
use std::f64::consts::LN_10;

/// Why a classical fit does not exist.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum EstimateError {
    NoSuchEstimator,
    NotFinite,
    NoSuchLCv { distribution: &'static str },
    NoSuchLSkewness { distribution: &'static str },
    TooLeftSkewedForWeibull { l_skewness: f64 },
    NoEntropyRoot,
    UncensoredZeros,
    TooFewExact { exact: usize, fewest: usize },
    CeilingBelowThreshold { upper: f64, threshold: f64 },
    MomentsDoNotSettle,
    NeedsRecord { years: usize, fewest: usize },
    NoPoolingGroup,
    NoMaximum { cause: FitError },
}

/// Estimates a distribution from a sorted sample of positive values.
type Estimation = fn(&[f64]) -> Result<Fitted, EstimateError>;

/// A distribution with these values of its parameters, and its lower end `d`.
fn fitted(
    distribution: &'static dyn Distribution,
    values: &[f64],
    d: f64,
) -> Result<Fitted, EstimateError> {
    Fitted::new(distribution, values, d).ok_or(EstimateError::NotFinite)
}

/// A method that needs the sample alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Estimator {
    Moments,
    LMoments,
    MaximumEntropy,
}

impl Estimator {
    /// For the methods that need more of the sample than its L-moments.
    fn estimation(self, distribution: &dyn Distribution) -> Option<Estimation> {
        let all = match self {
            Self::Moments => moments::ALL,
            Self::LMoments => return None,
            Self::MaximumEntropy => maximum_entropy::ALL,
        };
        all.iter()
            .find(|(known, _)| known.name() == distribution.name())
            .map(|&(_, estimate)| estimate)
    }

    pub fn serves(self, distribution: &dyn Distribution) -> bool {
        match self {
            Self::LMoments => l_moments::estimation(distribution).is_some(),
            _ => self.estimation(distribution).is_some(),
        }
    }

    fn estimate(
        self,
        distribution: &dyn Distribution,
        sorted: &[f64],
    ) -> Result<Fitted, EstimateError> {
        let fitted = match self {
            Self::LMoments => {
                l_moments::estimation(distribution).map(|estimator| estimator(LMoments::of(sorted)))
            }
            _ => self.estimation(distribution).map(|estimator| estimator(sorted)),
        };
        fitted.unwrap_or(Err(EstimateError::NoSuchEstimator))
    }
}

/// A classical fit. Its table, its curve and its scores all come from here.
#[derive(Clone, Copy)]
pub struct PointFit {
    /// The distribution of the years with flow.
    pub fitted: Fitted,
    pub chance_of_flow: f64,
    /// The number of parameters that were estimated.
    estimated: usize,
}

impl PointFit {
    /// From the exact gauged values alone.
    pub fn of_sample(
        estimator: Estimator,
        distribution: &dyn Distribution,
        record: &Record,
    ) -> Result<Self, EstimateError> {
        let sample = Evidence::of_values(&record.fitted_values());
        let fitted = estimator.estimate(distribution, &sample.exact)?;
        let has_location = fitted.params[LOCATION] != 0.0;
        let estimated = distribution.parameters().len() + usize::from(has_location);
        Ok(Self { fitted, chance_of_flow: sample.flowing, estimated })
    }

    /// By index flood: a region's L-moment ratios, of which only the mean is the station's own.
    pub fn of_index_flood(
        distribution: &dyn Distribution,
        l: LMoments,
        chance_of_flow: f64,
    ) -> Result<Self, EstimateError> {
        let estimate = l_moments::estimation(distribution).ok_or(EstimateError::NoSuchEstimator)?;
        Ok(Self { fitted: estimate(l)?, chance_of_flow, estimated: 1 })
    }

    /// By the FEH: a pooled L-CV and L-skewness, of which only the median is the site's own.
    pub fn of_growth_curve(
        distribution: &'static dyn Distribution,
        ratios: [f64; 2],
        median: f64,
    ) -> Result<Self, EstimateError> {
        let none = EstimateError::NoSuchLSkewness { distribution: distribution.name() };
        let fitted = feh::growth::curve(distribution, ratios, median).ok_or(none)?;
        Ok(Self { fitted, chance_of_flow: 1.0, estimated: 1 })
    }

    /// By maximum likelihood, from all the evidence.
    pub fn of_evidence(model: &Model, evidence: &Evidence) -> Result<Self, EstimateError> {
        let maximum = bayes::maximum_likelihood(model, evidence)
            .map_err(|cause| EstimateError::NoMaximum { cause })?;
        let chance_of_flow = maximum.chance_of_flow;
        Ok(Self { fitted: maximum.fitted, chance_of_flow, estimated: model.dimension() })
    }

    /// The log-Pearson III of these moments of log₁₀. It has no chance of flow: zeros are censored.
    pub fn of_log_moments(moments: &expected_moments::Moments) -> Result<Self, EstimateError> {
        let values = [LN_10 * moments.mean, LN_10 * moments.sd(), moments.skew];
        Ok(Self {
            fitted: fitted(&LogPearson3, &values, 0.0)?,
            chance_of_flow: 1.0,
            estimated: values.len(),
        })
    }

    /// The discharge of a return period; none if it is beyond all numbers.
    pub fn level(&self, return_period: f64) -> Option<f64> {
        annual_level(return_period.recip(), self.chance_of_flow, |p| Some(self.fitted.quantile(p)))
    }

    /// The density of a positive annual maximum.
    pub fn density(&self, discharge: f64) -> f64 {
        self.chance_of_flow * self.fitted.density(discharge)
    }

    /// The root mean square of fitted minus empirical probabilities, and n ln(MSE) + 2k. The
    /// plotting positions of the sorted positive values are (rank − a) / (n + 1 − 2a). The `zeros`
    /// take the lowest ranks if the fit censored them, and so describes all years.
    pub fn rmse_and_aic(&self, sorted: &[f64], zeros: usize, a: f64) -> (f64, f64) {
        let (n, below) =
            (sorted.len() as f64, if self.chance_of_flow < 1.0 { 0.0 } else { zeros as f64 });
        let squares = sorted.iter().enumerate().map(|(index, &discharge)| {
            let position = (below + index as f64 + 1.0 - a) / (below + n + 1.0 - 2.0 * a);
            (self.fitted.tails(discharge).below - position).powi(2)
        });
        let mean_square = squares.sum::<f64>() / n;
        (mean_square.sqrt(), n * mean_square.ln() + 2.0 * self.estimated as f64)
    }
}
