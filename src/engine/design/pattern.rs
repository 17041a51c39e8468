//! The shape of a design hydrograph: a year's flood, the typical one, or given times and flows.

use super::error::DesignError;
use crate::engine::numeric::sample::{percentile, sorted};
use crate::engine::record::series::{Point, Series};
use crate::engine::record::{PeakDate, Record};

pub const HOURS_A_DAY: f64 = 24.0;
/// The typical flood is the mean of so many years' floods, and of no fewer than this.
const TYPICAL_FLOODS: usize = 10;
const FEWEST_FLOODS: usize = 3;
/// A flood ends where it has lost this share of its rise above the median flow.
const ENDS_AFTER: f64 = 0.9;
/// It lasts at least and at most so many days on each side of its peak.
const SIDE_DAYS: (f64, f64) = (2.0, 30.0);
/// Readings have a gap between them beyond so many usual steps, and beyond so many days.
const GAP_STEPS: f64 = 1.5;
const SHORTEST_GAP: f64 = 0.25;
/// A pattern has no more values than this, which a hydraulic model still takes.
const MOST_VALUES: f64 = 20_000.0;
/// A given pattern may hold the longest duration on either side of its peak, and no more.
const LONGEST_DAYS: f64 = 731.0;
/// Steps are whole seconds.
const SECONDS_AN_HOUR: f64 = 3600.0;

/// Flows at equal steps, as shares of the largest.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub step_hours: f64,
    pub shares: Vec<f64>,
    /// The water years whose floods it is made of.
    pub years: Vec<i32>,
}

/// Between points whose times rise.
fn flow_at(time: f64, points: &[[f64; 2]]) -> f64 {
    let end = points.partition_point(|point| point[0] < time).clamp(1, points.len() - 1);
    let [[from, before], [to, after]] = [points[end - 1], points[end]];
    before + (after - before) * ((time - from) / (to - from)).clamp(0.0, 1.0)
}

fn in_whole_seconds(hours: f64) -> f64 {
    (hours * SECONDS_AN_HOUR).round().max(1.0) / SECONDS_AN_HOUR
}

/// One year's flood in a series.
struct Flood<'a> {
    points: &'a [Point],
    peak: usize,
    /// The usual time between its readings, in days.
    step: f64,
}

impl<'a> Flood<'a> {
    fn of(series: &'a Series, year: i32) -> Option<Self> {
        let points = &series.points[..];
        let places = points.partition_point(|point| point.water_year < year)
            ..points.partition_point(|point| point.water_year <= year);
        let steps = points[places.clone()].windows(2).map(|pair| pair[1].time - pair[0].time);
        let steps = sorted(steps.filter(|&step| step > 0.0).collect());
        let in_season = places.rev().filter(|&place| series.is_in_season(&points[place]));
        let peak = in_season.max_by(|&a, &b| points[a].value.total_cmp(&points[b].value))?;
        let step = *steps.get(steps.len() / 2)?;
        (points[peak].value > 0.0).then_some(Self { points, peak, step })
    }

    fn crest(&self) -> Point {
        self.points[self.peak]
    }

    /// The days that it lasts before its peak and after it.
    fn extent(&self, median_flow: f64) -> [f64; 2] {
        let crest = self.crest();
        let end = crest.value - ENDS_AFTER * (crest.value - median_flow);
        let days =
            |point: Option<&Point>| point.map_or(0.0, |point| (point.time - crest.time).abs());
        let (before, after) = self.points.split_at(self.peak);
        [
            before.iter().rfind(|point| point.value <= end),
            after.iter().find(|point| point.value <= end),
        ]
        .map(|point| days(point).clamp(SIDE_DAYS.0, SIDE_DAYS.1))
    }

    /// Its shares of its peak at so many steps before and after that; or the time of a gap.
    fn shares(&self, step_hours: f64, [before, after]: [i32; 2]) -> Result<Vec<f64>, f64> {
        let crest = self.crest();
        let time = |k: i32| crest.time + f64::from(k) * step_hours / HOURS_A_DAY;
        let (first, last) = (time(-before) + 1e-6, time(after) - 1e-6);
        let from =
            self.points.partition_point(|point| point.time <= first).checked_sub(1).ok_or(first)?;
        let to = self.points.partition_point(|point| point.time < last);
        let mut readings: Vec<[f64; 2]> = self
            .points
            .get(from..=to)
            .ok_or(last)?
            .iter()
            .map(|point| [point.time, point.value])
            .collect();
        readings.dedup_by(|next, kept| next[0] == kept[0]);
        let is_gap = |pair: &&[[f64; 2]]| {
            pair[1][0] - pair[0][0] > (GAP_STEPS * self.step).max(SHORTEST_GAP)
        };
        if let Some(pair) = readings.windows(2).find(is_gap) {
            return Err(pair[0][0] + self.step);
        }
        // A higher flood of the year before or after is cut off at this one's peak.
        Ok((-before..=after)
            .map(|k| (flow_at(time(k), &readings) / crest.value).clamp(0.0, 1.0))
            .collect())
    }
}

/// The step, and the steps on each side, for so many days on each side or at least `least_days`.
fn steps(step_days: f64, extent: [f64; 2], least_days: f64) -> (f64, [i32; 2]) {
    let hours = extent.map(|days| HOURS_A_DAY * days.max(least_days));
    let step = in_whole_seconds((HOURS_A_DAY * step_days).max((hours[0] + hours[1]) / MOST_VALUES));
    (step, hours.map(|side| (side / step - 1e-6).ceil() as i32))
}

fn median_flow(series: &Series) -> f64 {
    percentile(&sorted(series.points.iter().map(|point| point.value).collect()), 0.5)
}

impl Pattern {
    /// The largest flood of a water year, with at least `least_days` on each side of its peak.
    pub fn of_year(series: &Series, year: i32, least_days: f64) -> Result<Self, DesignError> {
        let flood = Flood::of(series, year).ok_or(DesignError::NoPatternYear { year })?;
        let (step_hours, sides) = steps(flood.step, flood.extent(median_flow(series)), least_days);
        let gap = |time: f64| DesignError::GapInPattern {
            year,
            date: PeakDate::of_day(time.floor() as i32).to_string(),
        };
        Ok(Self {
            step_hours,
            shares: flood.shares(step_hours, sides).map_err(gap)?,
            years: vec![year],
        })
    }

    /// The mean of the largest years' floods that have no gap, each over its peak and aligned on it.
    pub fn typical(series: &Series, record: &Record, least_days: f64) -> Result<Self, DesignError> {
        let mut floods: Vec<Flood> =
            record.gauged().filter_map(|year| Flood::of(series, year.number?)).collect();
        floods.sort_by(|a, b| b.crest().value.total_cmp(&a.crest().value));
        let too_few = |whole: usize| DesignError::NoTypicalFlood { whole, fewest: FEWEST_FLOODS };
        if floods.len() < FEWEST_FLOODS {
            return Err(too_few(floods.len()));
        }
        let (largest, median_flow) =
            (&floods[..floods.len().min(TYPICAL_FLOODS)], median_flow(series));
        let middle = |of: &dyn Fn(&Flood) -> f64| {
            sorted(largest.iter().map(of).collect())[largest.len() / 2]
        };
        let extent = [0, 1].map(|side| middle(&|flood| flood.extent(median_flow)[side]));
        let (step_hours, sides) = steps(middle(&|flood| flood.step), extent, least_days);
        let whole = floods.iter().filter_map(|flood| {
            Some((flood.crest().water_year, flood.shares(step_hours, sides).ok()?))
        });
        let (mut years, all): (Vec<i32>, Vec<Vec<f64>>) = whole.take(TYPICAL_FLOODS).unzip();
        if all.len() < FEWEST_FLOODS {
            return Err(too_few(all.len()));
        }
        years.sort_unstable();
        let mean = |k: usize| all.iter().map(|shares| shares[k]).sum::<f64>() / all.len() as f64;
        Ok(Self { step_hours, shares: (0..all[0].len()).map(mean).collect(), years })
    }

    /// From hours and flows, at their shortest step and with a value at their peak.
    pub fn given(points: &[[f64; 2]]) -> Result<Self, DesignError> {
        let shortest =
            points.windows(2).map(|pair| pair[1][0] - pair[0][0]).fold(f64::MAX, f64::min);
        let is_sound =
            points.len() > 2 && shortest > 0.0 && points.iter().all(|point| point[1] >= 0.0);
        let peak = points.iter().rev().max_by(|a, b| a[1].total_cmp(&b[1]));
        let &[crest, peak] = peak
            .filter(|peak| is_sound && peak[1] > 0.0)
            .ok_or(DesignError::PatternWithoutFlood)?;
        let sides = [crest - points[0][0], points[points.len() - 1][0] - crest];
        let days = (sides[0] + sides[1]) / HOURS_A_DAY;
        if days > LONGEST_DAYS {
            return Err(DesignError::PatternTooLong { days });
        }
        let step_hours = in_whole_seconds(shortest.max((sides[0] + sides[1]) / MOST_VALUES));
        let [before, after] = sides.map(|hours| (hours / step_hours).round() as i32);
        let share = |k: i32| flow_at(crest + f64::from(k) * step_hours, points) / peak;
        Ok(Self { step_hours, shares: (-before..=after).map(share).collect(), years: Vec::new() })
    }
}
