//! A trend's covariate in a record's years, and how far beyond them a study asks.

use super::failure::Failure;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::record::{FEWEST_YEARS, Record, Year};
use crate::input::study::Settings;
use crate::input::study::change::{Covariate, DesignLife, Trend};

/// Results hold far beyond the record if that is by more than this share of its range.
const FAR_BEYOND: f64 = 0.5;
/// A design life lies ahead by its nature, so it may go as far as the record's whole range.
const LIFE_FAR_BEYOND: f64 = 1.0;
/// So many times the record's range is a slip, such as a year for a temperature.
const OUT_OF_REACH: f64 = 20.0;

/// The trend's covariate in each of these years; zeros without a trend.
pub fn covariates(
    settings: &Settings,
    years: impl Iterator<Item = Option<i32>>,
) -> Result<Vec<f64>, Failure> {
    let Some(trend) = &settings.trend else { return Ok(years.map(|_| 0.0).collect()) };
    let years: Vec<i32> = years.collect::<Option<_>>().ok_or(Failure::TrendNeedsYears)?;
    let all: Option<Vec<f64>> = years.iter().map(|&year| trend.covariate_in(year)).collect();
    all.ok_or_else(|| Failure::NoCovariate {
        path: trend.path.clone(),
        years: years.into_iter().filter(|&year| trend.covariate_in(year).is_none()).collect(),
    })
}

/// Each year of a life with its covariate.
pub fn life_covariates(settings: &Settings, life: &DesignLife) -> Result<Vec<f64>, Failure> {
    covariates(settings, (life.years[0]..=life.years[1]).map(Some))
}

/// The least and the largest value of the covariate in the years with a flood.
fn range(trend: &Trend, record: &Record) -> Option<[f64; 2]> {
    let measured = || record.used().filter(|year| year.flood.at_least() > 0.0);
    let values = || measured().filter_map(|year: &Year| trend.value_in(year.number?));
    Some([values().reduce(f64::min)?, values().reduce(f64::max)?])
}

/// A pooled record can be shorter than any other, and is then judged as the shortest of those.
fn is_beyond(trend: &Trend, value: f64, [least, most]: [f64; 2], share: f64) -> bool {
    let shortest = if trend.covariate == Covariate::Year { FEWEST_YEARS - 1 } else { 0 };
    let reach = share * (most - least).max(shortest as f64);
    value < least - reach || value > most + reach
}

/// Refuses to carry a trend so far that its results mean nothing.
pub fn check_reach(settings: &Settings, record: &Record) -> Result<(), Failure> {
    let trend = settings.trend.as_ref().filter(|trend| trend.step.is_none());
    let Some((trend, range)) = trend.and_then(|trend| Some((trend, range(trend, record)?))) else {
        return Ok(());
    };
    let ends = settings.design_life.iter().flat_map(|life| life.years);
    let mut values = trend.at.into_iter().chain(ends.filter_map(|year| trend.value_in(year)));
    match values.find(|&value| is_beyond(trend, value, range, OUT_OF_REACH)) {
        Some(value) => Err(Failure::TrendOutOfReach { value, range }),
        None => Ok(()),
    }
}

fn life_extrapolated(settings: &Settings, record: &Record) -> Option<Diagnostic> {
    let trend = settings.trend.as_ref().filter(|trend| trend.step.is_none())?;
    let range = range(trend, record)?;
    let is_far = |&year: &i32| {
        trend.value_in(year).is_some_and(|value| is_beyond(trend, value, range, LIFE_FAR_BEYOND))
    };
    let year = settings.design_life.iter().map(|life| life.years[1]).filter(is_far).max()?;
    Some(Diagnostic::LifeExtrapolated { year })
}

fn outliers_of_step(settings: &Settings, record: &Record) -> Option<Diagnostic> {
    let step = settings.trend.as_ref()?.step?;
    [true, false].into_iter().find_map(|is_after| {
        let is_on_side =
            |year: &&Year| year.number.is_some_and(|number| (number >= step) == is_after);
        let outliers = record.low_outliers().filter(is_on_side).count();
        let years = record.gauged().filter(is_on_side).count();
        (2 * outliers > years).then_some(Diagnostic::OutliersOfStep {
            step,
            is_after,
            outliers,
            years,
        })
    })
}

fn extrapolated(trend: &Trend, record: &Record) -> Option<Diagnostic> {
    let range = range(trend, record)?;
    if let Some(step) = trend.step {
        let is_after = f64::from(step) > range[1];
        return (is_after || f64::from(step) <= range[0])
            .then_some(Diagnostic::StepOutsideRecord { step, is_after });
    }
    let at = trend.at?;
    is_beyond(trend, at, range, FAR_BEYOND).then_some(Diagnostic::TrendExtrapolated { at, range })
}

/// `largest` is the largest discharge that the evidence names.
pub fn diagnostics(
    settings: &Settings,
    record: &Record,
    largest: f64,
) -> impl Iterator<Item = Diagnostic> {
    let idle = settings.rating_error.filter(|error| error.above >= largest);
    let all = [
        settings.trend.as_ref().and_then(|trend| extrapolated(trend, record)),
        life_extrapolated(settings, record),
        outliers_of_step(settings, record),
        idle.map(|error| Diagnostic::RatingErrorIdle { above: error.above, largest }),
    ];
    all.into_iter().flatten()
}
