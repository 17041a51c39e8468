//! The sum and the join of daily or finer series.

use super::part::ReadPart;
use crate::engine::design::durations::daily_means;
use crate::engine::numeric::sample::sorted;
use crate::engine::record::series::{Point, Series};
use crate::input::data::date::{MINUTES_A_DAY, day_and_minute, water_year};
use crate::input::data::readings::Reading;
use std::collections::BTreeMap;

/// No value is interpolated between readings that lie more than so many usual steps apart.
const LONGEST_PAUSE: f64 = 1.5;
/// Finer readings may pause for so many days, as they do where they are stored only when they change.
const HARMLESS_PAUSE: f64 = 0.125;
/// Times within half a minute are the same.
const SAME_TIME: f64 = 0.5 / MINUTES_A_DAY as f64;

fn reading(time: f64, value: f64, is_timed: bool) -> Reading {
    let (day, minute) = day_and_minute((time * MINUTES_A_DAY as f64).round() as i64);
    Reading::on_line(0)
        .with_day(Some(day as i32))
        .with_minute(is_timed.then_some(minute))
        .with_value(Some(value))
}

/// The rows, and for each day the index of the part that gives it.
pub fn joined(parts: &[ReadPart], all: &[Series]) -> (Vec<Reading>, BTreeMap<i32, usize>) {
    let (mut rows, mut givers) = (Vec::new(), BTreeMap::new());
    for (index, (part, series)) in parts.iter().zip(all).enumerate() {
        for point in &series.points {
            if *givers.entry(point.time.floor() as i32).or_insert(index) == index {
                rows.push(reading(point.time, point.value, part.is_timed()));
            }
        }
    }
    rows.sort_by_key(|row| (row.day(), row.minute()));
    (rows, givers)
}

/// A part's flow at the site.
struct Lagged {
    points: Vec<Point>,
    lag: f64,
    usual_step: f64,
}

impl Lagged {
    fn new(points: Vec<Point>, lag: f64) -> Self {
        let steps = sorted(points.windows(2).map(|pair| pair[1].time - pair[0].time).collect());
        Self { usual_step: steps.get(steps.len() / 2).copied().unwrap_or(1.0), points, lag }
    }

    fn at(&self, time: f64) -> Option<f64> {
        let time = time - self.lag;
        let next = self.points.partition_point(|point| point.time < time - SAME_TIME);
        let after = self.points.get(next)?;
        if after.time <= time + SAME_TIME {
            return Some(after.value);
        }
        let before = self.points[next.checked_sub(1)?];
        // A record may have coarser readings in its early years.
        let beside =
            next.checked_sub(2).map_or(0.0, |earlier| before.time - self.points[earlier].time);
        let (pause, step) = (after.time - before.time, self.usual_step.max(beside.min(1.0)));
        (pause <= (LONGEST_PAUSE * step).max(HARMLESS_PAUSE))
            .then(|| before.value + (after.value - before.value) * (time - before.time) / pause)
    }
}

/// The daily means at the site. To lag the means instead would flatten every crest.
fn lagged_means(series: &Series, lag: f64) -> Vec<Point> {
    let later = |point: &Point| {
        let time = ((point.time + lag) * MINUTES_A_DAY as f64).round() / MINUTES_A_DAY as f64;
        Point { time, water_year: water_year(time.floor() as i32, 1), value: point.value }
    };
    let points = series.points.iter().map(later).collect();
    daily_means(&Series { points, ..Series::default() }).unwrap_or_default()
}

/// At the times of the finest part if all have times of day, and else of their daily means.
pub fn summed(parts: &[ReadPart], all: &[Series]) -> Vec<Reading> {
    let is_timed = parts.iter().all(ReadPart::is_timed);
    let lagged = |(part, series): (&ReadPart, &Series)| {
        let lag = part.keys.lag_days.unwrap_or(0.0);
        match part.is_timed() && !is_timed {
            true => Lagged::new(lagged_means(series, lag), 0.0),
            false => Lagged::new(series.points.clone(), lag),
        }
    };
    let flows: Vec<Lagged> = parts.iter().zip(all).map(lagged).collect();
    let Some(finest) = flows.iter().min_by(|a, b| a.usual_step.total_cmp(&b.usual_step)) else {
        return Vec::new();
    };
    let lag = if is_timed { finest.lag } else { finest.lag.round() };
    let sum = |time: f64| {
        Some(reading(time, flows.iter().map(|flow| flow.at(time)).sum::<Option<f64>>()?, is_timed))
    };
    finest.points.iter().filter_map(|point| sum(point.time + lag)).collect()
}
