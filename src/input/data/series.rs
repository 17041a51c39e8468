//! A station's dated values with the days that they cover.

use super::Data;
use super::date::{MINUTES_A_DAY, first_day_of};
use super::readings::{About, Reading};
use super::season::{Almanac, Season};
use super::step::Step;
use crate::engine::record::series::{Point, Series};

/// The days on which a list would have had a flood: those that its file states, or else the whole
/// water years that the study keeps or the list spans.
fn days_of_list(points: &[Point], about: &About, data: &Data, start: u32) -> Option<Vec<i32>> {
    let first_day = |year: i32| first_day_of(year, start);
    let spanned = [points.first()?.water_year, points.last()?.water_year];
    // Years that are kept just to cut off the list's other end are no years without a flood.
    let kept = data.years.unwrap_or(spanned);
    let [first, last] = [0, 1].map(|end| {
        if (kept[end] - spanned[end]).abs() <= QUIET_ENDS { kept[end] } else { spanned[end] }
    });
    let [from, to] =
        about.period.or_else(|| Some([first_day(first)?, first_day(last + 1)? - 1]))?;
    Some(
        (from..=to).filter(|day| !about.gaps.iter().any(|[a, b]| (a..=b).contains(&day))).collect(),
    )
}

/// `years` may add so many years without a flood at either end of a list.
const QUIET_ENDS: i32 = 10;

/// None for annual and monthly values, which do not tell the floods apart.
pub fn of(rows: &[Reading], about: &About, data: &Data, step: Step, start: u32) -> Option<Series> {
    if matches!(step, Step::Annual | Step::Monthly) {
        return None;
    }
    let mut almanac = Almanac::new(Season { water_year_start: start, months: None });
    let point = |row: &Reading| {
        let (day, minute) = (row.day()?, row.minute().filter(|_| about.timed).unwrap_or(0));
        let time = f64::from(day) + f64::from(minute) / MINUTES_A_DAY as f64;
        Some(Point { time, water_year: almanac.year_of(day)?, value: row.value()? })
    };
    let mut points: Vec<Point> = rows.iter().filter_map(point).collect();
    points.sort_by(|a, b| a.time.total_cmp(&b.time));
    let is_list = step == Step::Floods;
    let mut covered: Vec<i32> = match is_list {
        true => days_of_list(&points, about, data, start)?,
        false => points.iter().map(|point| point.time.floor() as i32).collect(),
    };
    covered.dedup();
    points.retain(|point| {
        !about.gaps.iter().any(|&[a, b]| (a + 1..b).contains(&(point.time as i32)))
    });
    let years = Vec::from_iter(covered.into_iter().filter_map(|day| almanac.year_of(day)));
    let days = years.chunk_by(|a, b| a == b).map(|year| (year[0], year.len() as u32)).collect();
    let is_of_maxima = step == Step::Daily
        && about.statistic.as_ref().is_some_and(|(statistic, _)| statistic.is_peak());
    Some(
        Series { points, days, is_list, is_of_maxima, months: data.months }
            .within(|year| data.omission(Some(year)).is_none()),
    )
}
