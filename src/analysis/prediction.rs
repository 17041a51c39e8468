//! What backtests and simulations ask of a method.

use super::assemble::{Assembled, covariates};
use super::candidates::Candidates;
use super::classical::{self, Estimate};
use super::expected_moments;
use super::failure::Failure;
use super::peaks;
use super::regional::ungauged;
use crate::engine::bayes::Location;
use crate::engine::bayes::change::OtherYear;
use crate::engine::bayes::levels::Discharges;
use crate::engine::peaks::PeakError;
use crate::input::study::Settings;
use crate::input::study::analysis::{Classical, Method};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use sha2::{Digest, Sha256};

/// A generator of its own for each named part of an experiment, so that no part depends on another.
pub fn generator(seed: u64, part: &str) -> ChaCha8Rng {
    ChaCha8Rng::from_seed(Sha256::digest(format!("{seed}/{part}")).into())
}

pub struct Question<'a> {
    pub return_periods: &'a [f64],
    pub with_intervals: bool,
    /// The years to be predicted, each with its number if it has one, and its recorded flood.
    pub withheld: &'a [(Option<i32>, f64)],
}

/// A method's discharge at one return period, with its interval if it has one.
#[derive(Clone, Copy, Default)]
pub struct PredictedLevel {
    pub discharge: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

impl From<Discharges> for PredictedLevel {
    fn from(level: Discharges) -> Self {
        Self { discharge: level.bayes, lower: level.lower, upper: level.upper }
    }
}

fn point(discharge: Option<f64>) -> PredictedLevel {
    PredictedLevel { discharge, ..PredictedLevel::default() }
}

pub struct Prediction {
    pub levels: Vec<PredictedLevel>,
    /// For each withheld year, the predictive density of its flood.
    pub densities: Vec<f64>,
    /// And its own discharges, if a trend or a rating error makes those differ from the `levels`.
    pub by_year: Vec<Vec<Option<f64>>>,
}

impl Question<'_> {
    fn answer(
        &self,
        level: impl Fn(f64) -> PredictedLevel,
        density: impl Fn(f64) -> f64,
    ) -> Prediction {
        Prediction {
            levels: self.return_periods.iter().copied().map(level).collect(),
            densities: self.withheld.iter().map(|own| density(own.1)).collect(),
            by_year: Vec::new(),
        }
    }

    /// The answer for a site without a record.
    pub fn put_to_region(
        &self,
        settings: &Settings,
        classical: Option<&Classical>,
    ) -> Result<Prediction, Failure> {
        if let Some(request) = classical {
            let fit = classical::fit(request, settings, None, Location::Fixed(0.0))?.point;
            return Ok(self.answer(|years| point(fit.level(years)), |x| fit.density(x)));
        }
        let priors = ungauged::Priors::new(settings)?;
        let river = priors.at(ungauged::index_flood(settings)?, settings)?;
        Ok(self.answer(
            |years| river.level(years.recip()).into(),
            |x| river.density(x.max(f64::MIN_POSITIVE)),
        ))
    }

    /// The answer of the Bayesian analysis in `settings`, by integration, or of a classical fit.
    pub fn put_to(
        &self,
        settings: &Settings,
        classical: Option<&Classical>,
        assembled: &Assembled,
    ) -> Result<Prediction, Failure> {
        if let Some(request) = classical {
            let location = match settings.given_location() {
                None if request.method == Method::MaximumLikelihood => {
                    Candidates::location(settings, &assembled.evidence)?
                }
                location => location.unwrap_or(Location::Fixed(0.0)),
            };
            let Estimate { point: fit, steps } =
                classical::fit(request, settings, Some(assembled), location)?;
            let mut prediction = self.answer(|years| point(fit.level(years)), |x| fit.density(x));
            if let Some(steps) = steps.filter(|_| self.with_intervals) {
                let limits =
                    expected_moments::levels(&steps, self.return_periods, settings.credible_mass);
                for (level, limits) in prediction.levels.iter_mut().zip(limits) {
                    (level.lower, level.upper) = (limits.lower, limits.upper);
                }
            }
            return Ok(prediction);
        }
        if let Some(keys) = &settings.peaks_over_threshold {
            let (series, floods) = peaks::floods(settings, keys, &assembled.record)?;
            if series.is_list && !self.withheld.is_empty() {
                return Err(PeakError::ListNotTestable.into());
            }
            let fitted = peaks::WeighedExcesses::new(settings, floods)?;
            let annual = fitted.combined();
            let level = |years: f64| match self.with_intervals {
                true => annual.level(years.recip()).into(),
                false => point(annual.bayes(years.recip(), 1.0)),
            };
            return Ok(self.answer(level, |x| annual.density(x)));
        }
        let candidates = Candidates::fit(settings, assembled)?;
        let mixture = candidates.mixture();
        let level = |years: f64| {
            if !self.with_intervals {
                return point(mixture.bayes(years.recip()));
            }
            mixture.level(years.recip()).into()
        };
        if assembled.adjustable.is_none() {
            return Ok(self.answer(level, |x| mixture.density(x)));
        }
        let mut prediction = Question { withheld: &[], ..*self }.answer(level, |_| 0.0);
        let covariates = covariates(settings, self.withheld.iter().map(|own| own.0))?;
        for (covariate, &(_, flood)) in covariates.into_iter().zip(self.withheld) {
            let year = OtherYear { covariate, is_as_measured: true };
            let own = self.return_periods.iter().map(|years| mixture.bayes_in(year, years.recip()));
            prediction.by_year.push(own.collect());
            prediction.densities.push(mixture.density_in(year, flood));
        }
        Ok(prediction)
    }
}
