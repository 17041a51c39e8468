//! A scenario's trend, rating error and design lives, once it is fitted.

use super::assemble::{Assembled, covariates};
use super::candidates::Candidates;
use super::failure::Failure;
use crate::engine::bayes::change::OtherYear;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::numeric::special::ln_sum_exp;
use crate::engine::rating::Rating;
use crate::engine::record::adjustment::{RATING, Shift, TREND};
use crate::engine::record::{FEWEST_YEARS, Record, Year};
use crate::input::study::Settings;
use crate::input::study::change::{Covariate, DesignLife, Trend};
use crate::results::Level;
use crate::results::change::{Factor, LifeLevel, RatingErrorFound, TrendFound};

/// Results hold far beyond the record if that is by more than this share of its range.
const FAR_BEYOND: f64 = 0.5;
/// A design life lies ahead by its nature, so it may go as far as the record's whole range.
const LIFE_FAR_BEYOND: f64 = 1.0;
/// So many times the record's range is a slip, such as a year for a temperature.
const OUT_OF_REACH: f64 = 20.0;
/// A trend in time is drawn through about so many years, and no further beyond the record than it is long.
const DRAWN_YEARS: usize = 12;

fn factor(candidates: &Candidates, axis: usize) -> Factor {
    let [lower, factor, upper] = candidates.mixture().unknown(axis).map(f64::exp);
    Factor { factor, lower, upper }
}

fn log_bayes_factor(settings: &Settings, assembled: &Assembled, with: &Candidates) -> Option<f64> {
    let steady = Settings { trend: None, ..settings.clone() };
    let assembled = assembled.with_settings(&steady).ok()?;
    let without = Candidates::ln_marginals(&steady, &assembled, with.location).ok()?;
    let total = |each: Vec<f64>| {
        ln_sum_exp(
            &with.prior.iter().zip(each).map(|(prior, ln)| prior.ln() + ln).collect::<Vec<_>>(),
        )
    };
    let compares = with.exact.is_some() || with.fits.len() == 1;
    compares.then(|| total(with.fits.iter().map(|fit| fit.ln_marginal).collect()) - total(without))
}

fn drawn_years(trend: &Trend, record: &Record) -> Option<Vec<i32>> {
    let numbers = || record.gauged().filter_map(|year| year.number);
    let (first, last) = (numbers().next()?, numbers().last()?);
    let near = |year: i32| year.clamp(2 * first - last, 2 * last - first);
    Some(match trend.covariate {
        Covariate::File => (first..=last).collect(),
        Covariate::Step => {
            let step = near(trend.step?);
            vec![first.min(step - 1), step - 1, step, last.max(step)]
        }
        Covariate::Year => {
            let at = near(trend.at? as i32);
            let (first, last) = (first.min(at), last.max(at));
            (first..last)
                .step_by(((last - first) as usize).div_ceil(DRAWN_YEARS).max(1))
                .chain([last])
                .collect()
        }
    })
}

pub fn trend(
    settings: &Settings,
    assembled: &Assembled,
    candidates: &Candidates,
    with_figures: bool,
) -> Option<TrendFound> {
    let (trend, mixture) = (settings.trend.as_ref()?, candidates.mixture());
    let in_year = |number: i32| {
        let year = OtherYear { covariate: trend.covariate_in(number)?, is_as_measured: false };
        let design = mixture.bayes_in(year, settings.design_return_period.recip())?;
        Some((f64::from(number), mixture.bayes_in(year, 0.5)?, design))
    };
    let years = drawn_years(trend, &assembled.record).filter(|_| with_figures).unwrap_or_default();
    Some(TrendFound {
        change: factor(candidates, TREND),
        log_bayes_factor: log_bayes_factor(settings, assembled, candidates),
        through_time: years.into_iter().filter_map(in_year).collect(),
    })
}

pub fn rating_error(
    settings: &Settings,
    assembled: &Assembled,
    candidates: &Candidates,
) -> Option<RatingErrorFound> {
    settings.rating_error?;
    let (exact, return_period) =
        (Settings { rating_error: None, ..settings.clone() }, settings.design_return_period);
    let without = || {
        let assembled = assembled.with_settings(&exact).ok()?;
        let refitted = Candidates::fit_at(&exact, &assembled, candidates.location).ok()?;
        let own = refitted.mixture().level(return_period.recip());
        Some(Level {
            return_period,
            bayes: own.bayes,
            lower: own.lower,
            upper: own.upper,
            ml: own.ml,
            ..Level::default()
        })
    };
    Some(RatingErrorFound { change: factor(candidates, RATING), without: without() })
}

/// Each year of a life with its covariate.
pub fn life_covariates(settings: &Settings, life: &DesignLife) -> Result<Vec<f64>, Failure> {
    covariates(settings, (life.years[0]..=life.years[1]).map(Some))
}

pub fn design_lives(
    settings: &Settings,
    candidates: &Candidates,
    rating: Option<&Rating>,
) -> Result<Vec<LifeLevel>, Failure> {
    let level = |life: &DesignLife| {
        let bayes =
            candidates.mixture().design_life_level(&life_covariates(settings, life)?, life.chance);
        let stage = rating.zip(bayes).and_then(|(rating, bayes)| rating.stage(bayes));
        Ok(LifeLevel { years: life.years, chance: life.chance, bayes, stage })
    };
    settings.design_life.iter().map(level).collect()
}

/// The record as the unknowns' medians would have it; none without any.
pub fn adjusted_record(
    settings: &Settings,
    record: &Record,
    factors: [Option<Factor>; 2],
) -> Option<Record> {
    let shift: Shift = factors.map(|own| own.map_or(0.0, |own| own.factor.ln()));
    Some(settings.adjustment()?.record(shift, record, |year| settings.covariate_of(year)))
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
    let trend = settings.trend.as_ref().filter(|own| own.step.is_none());
    let Some((trend, range)) = trend.and_then(|own| Some((own, range(own, record)?))) else {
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
    let trend = settings.trend.as_ref().filter(|own| own.step.is_none())?;
    let range = range(trend, record)?;
    let is_far = |&year: &i32| {
        trend.value_in(year).is_some_and(|own| is_beyond(trend, own, range, LIFE_FAR_BEYOND))
    };
    let year = settings.design_life.iter().map(|life| life.years[1]).filter(is_far).max()?;
    Some(Diagnostic::LifeExtrapolated { year })
}

fn outliers_of_step(settings: &Settings, record: &Record) -> Option<Diagnostic> {
    let step = settings.trend.as_ref()?.step?;
    [true, false].into_iter().find_map(|is_after| {
        let is_on_side = |year: &&Year| year.number.is_some_and(|own| (own >= step) == is_after);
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

pub fn diagnostics(settings: &Settings, assembled: &Assembled) -> impl Iterator<Item = Diagnostic> {
    let ends = assembled.evidence.intervals.iter().filter_map(|own| own.upper);
    let largest = ends.fold(assembled.evidence.highest(), f64::max);
    let idle = settings.rating_error.filter(|own| own.above >= largest);
    let idle = idle.map(|own| Diagnostic::RatingErrorIdle { above: own.above, largest });
    settings
        .trend
        .as_ref()
        .and_then(|own| extrapolated(own, &assembled.record))
        .into_iter()
        .chain(life_extrapolated(settings, &assembled.record))
        .chain(outliers_of_step(settings, &assembled.record))
        .chain(idle)
}
