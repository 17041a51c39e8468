//! The values between a station's annual maxima.

use super::year::PeakDate;
use std::collections::{BTreeMap, BTreeSet};

pub const DAYS_A_YEAR: f64 = 365.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// In days since 1970.
    pub time: f64,
    pub water_year: i32,
    pub value: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Series {
    /// In the order of time.
    pub points: Vec<Point>,
    /// The days of each water year on which a flood would have been recorded.
    pub days: BTreeMap<i32, u32>,
    /// Whether it holds only floods, and not the flow between them.
    pub is_list: bool,
    /// Whether each value is a day's largest, and not its mean.
    pub is_of_maxima: bool,
    /// The first and last month in which a year's flood counts, if not all.
    pub months: Option<[u32; 2]>,
}

/// Whether a month lies from the first to the last of a season, which may run past December.
pub fn holds_month([first, last]: [u32; 2], month: u32) -> bool {
    (month + 12 - first) % 12 <= (last + 12 - first) % 12
}

impl Series {
    /// The part in the water years that pass a test.
    pub fn within(&self, keeps: impl Fn(i32) -> bool) -> Self {
        let mut days = self.days.clone();
        days.retain(|&year, _| keeps(year));
        let years = self.points.chunk_by(|a, b| a.water_year == b.water_year);
        let kept = Vec::from_iter(years.filter(|year| days.contains_key(&year[0].water_year)));
        Self { points: kept.concat(), days, ..*self }
    }

    /// Whether a year lies within a list, where it counts even without a flood.
    pub fn spans(&self, year: i32) -> bool {
        let has_near = |side: i32| self.days.keys().any(|&covered| (covered - year) * side > 0);
        self.is_list && has_near(-1) && has_near(1)
    }

    pub fn is_in_season(&self, point: &Point) -> bool {
        let month = || u32::from(PeakDate::of_day(point.time.floor() as i32).month);
        self.months.is_none_or(|months| holds_month(months, month()))
    }

    pub fn years(&self) -> f64 {
        self.days.values().map(|&days| f64::from(days)).sum::<f64>() / DAYS_A_YEAR
    }

    /// Each flood's largest value. A new flood starts above the threshold when more than
    /// `separation` days have passed since the last value above it.
    pub fn peaks(&self, threshold: f64, separation: f64) -> Vec<Point> {
        let above: Vec<Point> =
            self.points.iter().copied().filter(|point| point.value > threshold).collect();
        let floods = above.chunk_by(|before, after| after.time - before.time <= separation);
        let larger =
            |best: Point, point: Point| if point.value > best.value { point } else { best };
        floods.filter_map(|flood| flood.iter().copied().reduce(larger)).collect()
    }

    /// The highest threshold that gives at least so many floods; else the most that any gives.
    pub fn threshold_for(&self, wanted: usize, separation: f64) -> Result<f64, usize> {
        let mut order: Vec<usize> = (0..self.points.len()).collect();
        order.sort_by(|&a, &b| self.points[b].value.total_cmp(&self.points[a].value));
        let (mut above, mut floods, mut most) = (BTreeSet::<usize>::new(), 0, 0);
        let joins = |a: Option<&usize>, b: Option<&usize>| {
            let gap = a.zip(b).map(|(&a, &b)| self.points[b].time - self.points[a].time);
            usize::from(gap.is_some_and(|gap| gap <= separation))
        };
        for same in order.chunk_by(|&a, &b| self.points[a].value == self.points[b].value) {
            if floods >= wanted {
                return Ok(self.points[same[0]].value);
            }
            most = most.max(floods);
            for place in same {
                let (before, after) =
                    (above.range(..place).next_back(), above.range(place..).next());
                floods = floods + 1 + joins(before, after)
                    - joins(before, Some(place))
                    - joins(Some(place), after);
                above.insert(*place);
            }
        }
        Err(most)
    }
}
