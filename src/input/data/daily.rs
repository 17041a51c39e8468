//! Annual maxima of a daily or finer series, in polars: water years, seasons and coverage.

use super::course::{Course, Value, runs};
use super::date::calendar;
use super::error::Advice;
use super::plausible;
use super::readings::Reading;
use super::season::{Almanac, Season};
use super::step::Step;
use crate::engine::record::{Code, FEWEST_YEARS, Flood, Omission, Origin, PeakDate, Year};
use crate::input::data::DataError;
use chrono::Datelike;
use polars::prelude::*;
use polars::series::IsSorted;
use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};

/// A gauge that is read at all in a month has so many of its days.
const LEAST_DAYS_A_MONTH: usize = 10;

/// Refuses a day with two different values.
fn one_value_a_day(rows: &[Reading]) -> Result<(), DataError> {
    let mut days = Vec::from_iter(rows.iter().filter_map(|row| row.day().zip(row.value())));
    days.sort_by_key(|&(day, _)| day);
    let differs = |pair: &&[(i32, f64)]| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1;
    let Some(&[(day, _), _]) = days.windows(2).find(differs) else { return Ok(()) };
    let lines = rows.iter().filter(|row| row.day() == Some(day)).take(3).map(|row| row.line);
    Err(DataError::TwoValuesOnDay { lines: lines.collect(), date: calendar(day).to_string() })
}

/// Each day's largest value, in order. Without times of day, a day must have just one.
fn by_day<'a>(
    rows: &[Reading],
    course: &'a Course,
    step: Step,
) -> Result<Cow<'a, [Value]>, DataError> {
    match step {
        Step::SubDaily | Step::Floods => plausible::one_series(rows)?,
        _ if course.has_repeats => one_value_a_day(rows)?,
        _ => {}
    }
    if step != Step::SubDaily {
        return Ok(Cow::from(&course.values));
    }
    let larger = |a: Value, b: Value| if b.discharge > a.discharge { b } else { a };
    let days = course.values.chunk_by(|a, b| a.day() == b.day());
    Ok(days.filter_map(|of_day| of_day.iter().copied().reduce(larger)).collect())
}

/// Each water year with its largest value and its number of days.
fn tallies(days: &[Value], season: Season) -> PolarsResult<Vec<(i32, f64, u32)>> {
    let (mut years, mut values) = (Vec::with_capacity(days.len()), Vec::with_capacity(days.len()));
    for (year, places) in runs(days, season) {
        values.extend(days[places].iter().map(|day| day.discharge));
        years.resize(values.len(), year);
    }
    let mut years = Int32Chunked::from_vec("year".into(), years);
    // polars then takes the groups as runs, without hashing.
    years.set_sorted_flag(IsSorted::Ascending);
    let values = Float64Chunked::from_vec("value".into(), values);
    let tally = |group: GroupsIndicator| {
        let (first, days) = (group.first() as usize, group.len());
        Some((years.get(first)?, values.slice(first as i64, days).max()?, days as u32))
    };
    Ok(years.group_tuples(false, true)?.iter().filter_map(tally).collect())
}

/// Each water year's maximum, and what to set if most years have too few days.
pub fn annual_maxima(
    rows: &[Reading],
    course: &Course,
    step: Step,
    season: Season,
    min_coverage: f64,
) -> Result<(Vec<Year>, Option<Advice>), DataError> {
    let failed = |error: PolarsError| DataError::NotGrouped { cause: error.to_string() };
    let days = by_day(rows, course, step)?;
    let (mut years, advice) = by_year(&days, step, season, min_coverage).map_err(failed)?;
    // A peak is dated by the first day on which it was reached.
    let (mut almanac, mut peak) = (Almanac::new(season), (None, None));
    let least_peak =
        years.values().filter_map(|year| year.flood.value()).fold(f64::INFINITY, f64::min);
    // A flow backwards may be the peak of a year that counts as dry.
    for row in rows.iter().filter(|row| least_peak <= 0.0 || row.value() >= Some(least_peak)) {
        let Some((day, value)) = row.day().zip(row.value()) else { continue };
        let Some(number) = almanac.year_of(day) else { continue };
        if peak.0 != Some(number) {
            peak = (Some(number), years.get(&number).and_then(|year| year.flood.value()));
        }
        let found =
            (Some(if value < 0.0 { 0.0 } else { value }) == peak.1).then(|| years.get_mut(&number));
        let Some(year) = found.flatten() else { continue };
        let key = |date: Option<PeakDate>| date.map(|date| (date.year, date.month, date.day));
        if year.date.is_none() || key(row.date()) < key(year.date) {
            (year.date, year.line) = (row.date(), Some(row.line));
        }
    }
    // The rows of monthly maxima are mostly dated by their month's start or end.
    for year in years.values_mut().filter(|_| step == Step::Monthly) {
        year.date = year.date.map(|date| PeakDate { day: None, ..date });
        year.codes.insert(Code::DayUnknown);
    }
    match years.values().find(|year| year.flood.at_least() < 0.0 && year.is_used()) {
        Some(year) => {
            let negative = DataError::Negative { value: year.flood.at_least() };
            Err(negative.on_line(year.line.unwrap_or(0)))
        }
        None => Ok((years.into_values().collect(), advice)),
    }
}

fn by_year(
    days: &[Value],
    step: Step,
    season: Season,
    min_coverage: f64,
) -> PolarsResult<(BTreeMap<i32, Year>, Option<Advice>)> {
    let mut years = BTreeMap::new();
    for (number, value, days) in tallies(days, season)? {
        let (of, omission) = match step {
            Step::Monthly => {
                let of = (1..=12).filter(|&month| season.holds(month)).count() as u32;
                (of, Omission::TooFewMonths { months: days, of })
            }
            _ => {
                (season.days_in(number), Omission::TooFewDays { days, of: season.days_in(number) })
            }
        };
        let is_complete = f64::from(days) + 1e-9 >= min_coverage * f64::from(of);
        let year = Year::new(Some(number), Flood::new(Some(value), None, None), Origin::Gauged);
        let left_out = (!is_complete).then_some(omission);
        years.insert(number, Year { left_out, ..year });
    }
    let dropped = years.values().filter(|year| !year.is_used()).count();
    // The broken years at both ends are no sign of anything.
    let advise = || advice(&Vec::from_iter(days.iter().map(Value::day)), dropped);
    let advice = (dropped > (years.len() - dropped).max(2)).then(advise);
    let is_short = years.len() - dropped < FEWEST_YEARS && step != Step::Monthly;
    match advice {
        None if is_short => Ok((years, other_start(days, season, min_coverage)?)),
        _ => Ok((years, advice)),
    }
}

/// A start of the year with which a record that is too short would be long enough: its own.
fn other_start(days: &[Value], season: Season, min_coverage: f64) -> PolarsResult<Option<Advice>> {
    let Some(first) = days.first().filter(|_| season.months.is_none()) else {
        return Ok(None);
    };
    let month = calendar(first.day()).month();
    let other = Season { water_year_start: month, months: None };
    let is_complete = |&(year, _, days): &(i32, f64, u32)| {
        f64::from(days) >= min_coverage * f64::from(other.days_in(year))
    };
    let years = tallies(days, other)?.into_iter().filter(is_complete).count();
    Ok((years >= FEWEST_YEARS).then_some(Advice::OtherStart { month, years }))
}

/// Names the season of a gauge that seems to have one.
fn advice(days: &[i32], dropped: usize) -> Advice {
    let mut counts = [0; 12];
    days.iter().for_each(|&day| counts[calendar(day).month0() as usize] += 1);
    let most = counts.iter().copied().max().unwrap_or(0);
    let is_gauged = |month0: u32| 2 * counts[month0 as usize % 12] > most;
    let first = (0..12).find(|&month0| is_gauged(month0) && !is_gauged(month0 + 11));
    let last = first.and_then(|first| (first..first + 12).find(|&month0| !is_gauged(month0 + 1)));
    // A list of floods has a season too, but few of its days.
    let months: HashSet<_> =
        days.iter().map(|&day| (calendar(day).year(), calendar(day).month())).collect();
    let is_list = months.len() < days.len() && days.len() < LEAST_DAYS_A_MONTH * months.len();
    match first.zip(last).filter(|_| !is_list) {
        Some((first, last)) => Advice::Seasonal { dropped, months: [first + 1, last % 12 + 1] },
        None => Advice::Sparse { dropped },
    }
}
