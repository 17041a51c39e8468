//! A scenario's view of the station's record.

use super::covariate::covariates;
use super::failure::Failure;
use crate::engine::record::adjustment::Adjustable;
use crate::engine::record::evidence::{Evidence, Interval};
use crate::engine::record::extension::Extension;
use crate::engine::record::history::Period;
use crate::engine::record::{Flood, Record, RecordError, Year};
use crate::input::site::in_file;
use crate::input::study::Settings;
use crate::input::study::analysis::{LowOutliers, OutlierTest};
use crate::input::study::records::OtherRecord;
use crate::results::{EvidenceUsed, Scenario};
use std::sync::Arc;

/// The station's record within a scenario's years, and with its history.
pub fn scenario_record(station: &Record, settings: &Settings) -> Result<Record, RecordError> {
    let record = station.clone();
    let record = if let Some(years) = settings.years { record.within(years)? } else { record };
    record.with_history(&settings.history())
}

/// A neighbour's record, or a population's own.
pub fn other_record(other: &OtherRecord) -> Result<Record, Failure> {
    let loaded = other.loaded.as_ref().ok_or(Failure::Fault)?;
    let failure = |cause| Failure::Site(in_file(&loaded.source, cause));
    let maxima = loaded.maxima.clone().map_err(failure)?;
    if let Some((_, question)) = maxima.far_years.into_iter().next() {
        return Err(failure(question));
    }
    let mut record = maxima.record;
    record.confirm(&Vec::from_iter(other.keys.confirmed.iter().map(|flood| flood.year)));
    Ok(record)
}

/// A record that is ready to be fitted.
pub struct Assembled {
    /// With its low outliers censored.
    pub record: Record,
    /// The years of a historical prior, which are known by class only.
    pub classes: Vec<Interval>,
    /// As it was measured.
    pub evidence: Evidence,
    /// With a trend or a rating error.
    pub adjustable: Option<Adjustable>,
    pub extension: Option<Extension>,
}

impl Assembled {
    /// From a [`scenario_record`].
    pub fn new(record: Record, settings: &Settings) -> Result<Arc<Self>, Failure> {
        let is_pooled = settings.pooling.is_some();
        if is_pooled { record.check_poolable() } else { record.check_usable() }?;
        let neighbour = settings.extension.as_ref().map(|keys| other_record(&keys.data));
        let neighbour =
            neighbour.transpose().map_err(|cause| Failure::InNeighbour { cause: cause.into() })?;
        let extension =
            neighbour.map(|neighbour| Extension::of(&record, &neighbour)).transpose()?;
        let record = record.with_extension(extension.as_ref());
        let threshold = match settings.low_outliers {
            LowOutliers::Test(OutlierTest::None) => None,
            LowOutliers::Test(OutlierTest::Mgbt) => record.tested_threshold(),
            LowOutliers::Below(threshold) => Some(threshold),
        };
        let (record, classes) = (record.censored_below(threshold), settings.historical_classes());
        let evidence =
            if is_pooled { record.pooled_evidence(&classes) } else { record.evidence(&classes) }?;
        covariates(settings, record.used().map(|year| year.number))?;
        let adjustable = settings.adjustment().map(|adjustment| {
            let covariate = |year: &Year| settings.covariate_of(year);
            Adjustable::new(adjustment, &record, &classes, evidence.clone(), covariate)
        });
        Ok(Arc::new(Self { record, classes, evidence, adjustable, extension }))
    }

    /// The same years under other settings.
    pub fn with_settings(&self, settings: &Settings) -> Result<Arc<Self>, Failure> {
        Self::new(self.record.clone(), settings)
    }

    /// Whether a return period lies among the low years of which the fit knows only the number. A
    /// family without a lower end may put those anywhere, also below zero.
    pub fn is_censored_at(&self, return_period: f64) -> bool {
        let record = &self.record;
        let is_below = |year: &&Year| matches!(year.flood, Flood::Below(_));
        let censored = match record.low_outlier_threshold() {
            Some(_) => record.low_outliers().count() as f64 / self.years(),
            None => record.gauged().filter(is_below).count() as f64 / self.years(),
        };
        1.0 - return_period.recip() < censored
    }

    pub fn not_negative_if_censored(&self, return_period: f64, discharge: f64) -> f64 {
        if discharge < 0.0 && self.is_censored_at(return_period) { 0.0 } else { discharge }
    }

    /// The years of evidence of all kinds.
    pub fn years(&self) -> f64 {
        self.record.fitted().count() as f64
            + self.classes.iter().map(|class| class.count).sum::<f64>()
    }
}

/// The evidence from outside the gauged record.
pub fn history_used(record: &Record, settings: &Settings) -> EvidenceUsed {
    let quiet_in = |period| record.quiet().filter(|year| Period::holds(period, year)).count();
    let unknown = record.years().iter().filter(|year| !year.is_used() && year.threshold.is_some());
    EvidenceUsed {
        chance_of_flow: 1.0,
        floods: record.floods().map(Year::peak).collect(),
        quiet_years: settings.history().periods.iter().map(quiet_in).collect(),
        unknown_years: unknown.filter_map(|year| year.number).collect(),
        ..EvidenceUsed::default()
    }
}

/// The record as the medians of a scenario's trend and rating error would have it; none without either.
pub fn adjusted_record(record: &Record, scenario: &Scenario) -> Option<Record> {
    let covariate = |year: &Year| scenario.settings.covariate_of(year);
    Some(scenario.settings.adjustment()?.record(scenario.median_shift(), record, covariate))
}
