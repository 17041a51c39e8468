//! What backtests and simulations ask of a method.

use super::assemble::Assembled;
use super::covariate::covariates;
use super::failure::Failure;
use super::{classical, model};
use crate::engine::bayes::Location;
use crate::engine::posterior::{Discharges, TargetYear};
use crate::engine::record::Record;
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
    /// For each withheld year, the predictive density of its flood; none below a threshold of peaks.
    pub densities: Vec<Option<f64>>,
    /// And its own discharges, if a trend or a rating error makes those differ from the `levels`.
    pub by_year: Vec<Vec<Option<f64>>>,
}

impl Question<'_> {
    /// The answer of the Bayesian analysis in `settings`, by integration, or of a classical fit.
    /// `record` is the scenario's; a site without one has only its region.
    pub fn put_to(
        &self,
        settings: &Settings,
        classical: Option<&Classical>,
        record: Option<&Record>,
    ) -> Result<Prediction, Failure> {
        match classical {
            Some(request) => self.put_to_classical(settings, request, record),
            None => self.put_to_model(settings, record),
        }
    }

    fn put_to_classical(
        &self,
        settings: &Settings,
        request: &Classical,
        record: Option<&Record>,
    ) -> Result<Prediction, Failure> {
        let assembled =
            record.map(|record| Assembled::new(record.clone(), settings)).transpose()?;
        let location = match (settings.given_location(), &assembled) {
            (None, Some(assembled)) if request.method == Method::MaximumLikelihood => {
                model::optimised_location(settings, &assembled.evidence)?
            }
            (location, _) => location.unwrap_or(Location::Fixed(0.0)),
        };
        let estimate = classical::fit(request, settings, assembled.as_deref(), location)?;
        let fit = estimate.point;
        let mut levels: Vec<_> =
            self.return_periods.iter().map(|&years| point(fit.level(years))).collect();
        if self.with_intervals {
            let limits = estimate.with_limits(self.return_periods, settings.credible_mass);
            for (level, limits) in levels.iter_mut().zip(limits) {
                (level.lower, level.upper) = (limits.lower, limits.upper);
            }
        }
        let densities = self.withheld.iter().map(|&(_, flood)| Some(fit.density(flood))).collect();
        Ok(Prediction { levels, densities, by_year: Vec::new() })
    }

    fn put_to_model(
        &self,
        settings: &Settings,
        record: Option<&Record>,
    ) -> Result<Prediction, Failure> {
        let model = model::choose(settings, record.cloned())?;
        if !self.withheld.is_empty() {
            model.check_testable()?;
        }
        let fit = model.fit()?;
        let posterior = fit.combined()?;
        let level = |years: &f64| match self.with_intervals {
            true => posterior.level(years.recip()).into(),
            false => point(posterior.bayes(years.recip())),
        };
        let levels: Vec<PredictedLevel> = self.return_periods.iter().map(level).collect();
        let lacking = levels.iter().rposition(|level| level.discharge.is_none());
        if let Some((place, threshold)) = lacking.zip(posterior.range().threshold)
            && !self.withheld.is_empty()
        {
            return Err(Failure::ScoredBelowThreshold {
                return_period: self.return_periods[place],
                threshold,
            });
        }
        let mut prediction = Prediction { levels, densities: Vec::new(), by_year: Vec::new() };
        let is_adjusted = record.is_some() && settings.adjustment().is_some();
        let covariates = match is_adjusted {
            true => covariates(settings, self.withheld.iter().map(|&(number, _)| number))?,
            false => vec![0.0; self.withheld.len()],
        };
        for (covariate, &(_, flood)) in covariates.into_iter().zip(self.withheld) {
            let year = TargetYear { covariate, is_as_measured: is_adjusted };
            let is_known = posterior.range().threshold.is_none_or(|threshold| flood >= threshold);
            prediction.densities.push(is_known.then(|| posterior.exceedance(flood, year).density));
            if is_adjusted {
                let levels =
                    self.return_periods.iter().map(|years| posterior.bayes_in(year, years.recip()));
                prediction.by_year.push(levels.collect());
            }
        }
        Ok(prediction)
    }
}
