//! The running means of a series, whose annual maxima are the floods of several days.

use super::error::DesignError;
use crate::engine::record::outage::{Outage, Outages};
use crate::engine::record::series::{Point, Series};
use crate::engine::record::{Flood, Origin, PeakDate, Record, Year};
use std::collections::BTreeMap;

/// A day of finer readings has a mean only if none is longer without the next than this, in days.
const LONGEST_GAP: f64 = 0.26;
/// A window that lacks days may hold a year's flood if it has this share of them.
const TELLING_SHARE: f64 = 0.5;
/// It is named if its mean is this much above the largest of the whole windows.
const HIDDEN_FACTOR: f64 = 1.05;

/// The mean of each day that has one, in order. A reading holds until the next.
pub fn daily_means(series: &Series) -> Result<Vec<Point>, DesignError> {
    if series.is_of_maxima {
        return Err(DesignError::DailyMaxima);
    }
    let of_year = |year: &[Point]| {
        let days: Vec<&[Point]> = year.chunk_by(|a, b| a.time.floor() == b.time.floor()).collect();
        // A year of one or two readings a day has no finer gaps.
        let is_fine = year.len() as f64 * LONGEST_GAP >= days.len() as f64;
        let mean = move |readings: &[Point]| {
            let start = readings[0].time.floor();
            let ends = readings[1..].iter().map(|next| next.time).chain([start + 1.0]);
            let (mut value, mut from) = (0.0, start);
            for (reading, to) in readings.iter().zip(ends) {
                if is_fine && (to - reading.time).max(reading.time - from) > LONGEST_GAP {
                    return None;
                }
                value += reading.value * (to - from);
                from = to;
            }
            Some(Point { time: start, value, ..readings[0] })
        };
        days.into_iter().filter_map(mean).collect::<Vec<_>>()
    };
    Ok(series.points.chunk_by(|a, b| a.water_year == b.water_year).flat_map(of_year).collect())
}

/// The mean of each window that has all its days, at its middle day: the later of two.
fn running_means(daily: &[Point], days: u32) -> Vec<Point> {
    let length = days as usize;
    let is_whole = |window: &&[Point]| window[length - 1].time - window[0].time < f64::from(days);
    let mean = |window: &[Point]| Point {
        value: window.iter().map(|day| day.value).sum::<f64>() / f64::from(days),
        ..window[length / 2]
    };
    daily.windows(length).filter(is_whole).map(mean).collect()
}

/// The points are in the order of time.
fn largest_by_year<'a>(points: impl Iterator<Item = &'a Point>) -> BTreeMap<i32, Point> {
    let mut largest = Vec::<Point>::new();
    for &point in points {
        match largest.last_mut().filter(|held| held.water_year == point.water_year) {
            Some(held) if point.value > held.value => *held = point,
            Some(_) => {}
            None => largest.push(point),
        }
    }
    largest.into_iter().map(|point| (point.water_year, point)).collect()
}

/// The means of the windows that lack some days and have enough to tell.
fn broken_means(daily: &[Point], days: u32) -> Vec<Point> {
    let (before, after) = (f64::from(days / 2), f64::from((days - 1) / 2));
    let mut places = 0..0;
    let mean = |middle: &Point| {
        let [first, last] = [middle.time - before, middle.time + after];
        places.start += daily[places.start..].iter().take_while(|day| day.time < first).count();
        places.end += daily[places.end..].iter().take_while(|day| day.time <= last).count();
        let window = &daily[places.clone()];
        let is_inside = daily[0].time <= first && last <= daily[daily.len() - 1].time;
        let tells =
            (TELLING_SHARE * f64::from(days)..f64::from(days)).contains(&(window.len() as f64));
        (is_inside && tells).then(|| Point {
            value: window.iter().map(|day| day.value).sum::<f64>() / window.len() as f64,
            ..*middle
        })
    };
    daily.iter().filter_map(mean).collect()
}

/// The record of the floods of so many days, in the years that `peaks` uses, and the years whose
/// flood a gap may hide. `daily` are the [`daily_means`] of `series`.
pub fn record(peaks: &Record, series: &Series, daily: &[Point], days: u32) -> (Record, Vec<i32>) {
    let (means, broken) = (running_means(daily, days), broken_means(daily, days));
    let [largest, hidden] = [&means, &broken]
        .map(|all| largest_by_year(all.iter().filter(|mean| series.is_in_season(mean))));
    let year = |peak: &Year| {
        let mean = largest.get(&peak.number?)?;
        // A gap that makes a peak a lower bound does the same to its volume.
        let flood = match peak.flood {
            Flood::Range { .. } => Flood::new(None, Some(mean.value), None),
            _ => Flood::new(Some(mean.value), None, None),
        };
        let date = Some(PeakDate::of_day(mean.time as i32));
        Some(Year { date, ..Year::new(peak.number, flood, Origin::Gauged) })
    };
    let record = Record::new(peaks.gauged().filter_map(year).collect());
    // So that populations by season know which season a gap belongs to.
    let in_volume = |outage: &Outage| {
        let peak = peaks.year(outage.water_year)?.flood.at_least();
        let reach = largest.get(&outage.water_year)?.value * (outage.reach / peak);
        (peak > 0.0).then_some(Outage { reach, ..*outage })
    };
    let all = peaks.outages().all.iter().filter_map(in_volume).collect();
    let outages = Outages { all, ..*peaks.outages() };
    let is_hidden = |year: &&Year| {
        let hidden = year.number.and_then(|number| hidden.get(&number));
        hidden
            .zip(year.flood.value())
            .is_some_and(|(hidden, found)| hidden.value > HIDDEN_FACTOR * found)
    };
    let interrupted = record.gauged().filter(is_hidden).filter_map(|year| year.number).collect();
    let years = means.chunk_by(|a, b| a.water_year == b.water_year);
    let covered = years.map(|year| (year[0].water_year, year.len() as u32)).collect();
    let series = Series { points: means, days: covered, ..*series };
    (record.with_series(Some(series)).with_outages(outages), interrupted)
}
