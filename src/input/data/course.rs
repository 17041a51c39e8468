//! The values of a daily or finer series in the order of time.

use super::date::MINUTES_A_DAY;
use super::readings::Reading;
use super::season::{Almanac, Season};
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Value {
    /// Since 1970.
    pub minute: i64,
    pub discharge: f64,
}

impl Value {
    pub fn day(&self) -> i32 {
        self.minute.div_euclid(MINUTES_A_DAY) as i32
    }
}

/// The places of a season's values, in runs that each have one water year.
pub fn runs(values: &[Value], season: Season) -> Vec<(i32, Range<usize>)> {
    let (mut almanac, mut runs, mut start) = (Almanac::new(season), Vec::new(), 0);
    while let Some(first) = values.get(start) {
        let year = almanac.year_of(first.day());
        let end =
            start + values[start..].partition_point(|value| value.day() < almanac.next_change());
        runs.extend(year.map(|year| (year, start..end)));
        start = end;
    }
    runs
}

/// A water year with a value in its season.
pub struct CourseYear {
    pub number: i32,
    /// From its first such value to its last.
    pub places: Range<usize>,
    /// The median number of minutes from one value to the next.
    pub usual_step: Option<i64>,
}

#[derive(Default)]
pub struct Course {
    pub values: Vec<Value>,
    pub years: Vec<CourseYear>,
    /// Whether several rows had a value at one time.
    pub has_repeats: bool,
}

impl Course {
    /// Of values at one time the largest is kept. Times of day count only in a series that is `timed`.
    pub fn new(rows: &[Reading], timed: bool, season: Season) -> Self {
        let value = |row: &Reading| {
            let of_day =
                i64::from(row.minute().filter(|_| timed).unwrap_or(0)).min(MINUTES_A_DAY - 1);
            Some(Value {
                minute: i64::from(row.day()?) * MINUTES_A_DAY + of_day,
                discharge: row.value()?,
            })
        };
        let mut values = Vec::with_capacity(rows.len());
        values.extend(rows.iter().filter_map(value));
        let count = values.len();
        if !values.is_sorted_by(|a, b| a.minute < b.minute) {
            values
                .sort_by(|a, b| a.minute.cmp(&b.minute).then(b.discharge.total_cmp(&a.discharge)));
            values.dedup_by_key(|value| value.minute);
        }
        let year = |runs: &[(i32, Range<usize>)]| {
            let places = runs[0].1.start..runs[runs.len() - 1].1.end;
            CourseYear {
                number: runs[0].0,
                usual_step: usual_step(&values[places.clone()]),
                places,
            }
        };
        let years = runs(&values, season).chunk_by(|a, b| a.0 == b.0).map(year).collect();
        Self { has_repeats: values.len() < count, values, years }
    }
}

/// Whether a step of so many minutes is a day, or not much less.
pub fn is_daily(step: i64) -> bool {
    4 * step > 3 * MINUTES_A_DAY
}

fn usual_step(values: &[Value]) -> Option<i64> {
    let steps = || values.windows(2).map(|pair| pair[1].minute - pair[0].minute);
    let (first, middle) = (steps().next()?, (values.len() - 2) / 2);
    if 2 * steps().filter(|&step| step == first).count() >= values.len() {
        return Some(first);
    }
    Some(*Vec::from_iter(steps()).select_nth_unstable(middle).1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::data::date::{calendar, water_year};
    use chrono::Datelike;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn runs_give_each_day_of_the_season_the_water_year_of_the_calendar() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for _ in 0..200 {
            let [start, first, last] = [(); 3].map(|()| rng.random_range(1..=12));
            let season = Season {
                water_year_start: start,
                months: rng.random_bool(0.5).then_some([first, last]),
            };
            let share = [1.0, 0.3, 0.003][rng.random_range(0..3)];
            let days = Vec::from_iter((-800..800).filter(|_| rng.random_bool(share)));
            let value =
                |&day: &i32| Value { minute: i64::from(day) * MINUTES_A_DAY + 600, discharge: 1.0 };
            let values = Vec::from_iter(days.iter().map(value));
            let found = runs(&values, season)
                .into_iter()
                .flat_map(|(year, places)| days[places].iter().map(move |&day| (year, day)));
            let in_season = days.iter().filter(|&&day| season.holds(calendar(day).month()));
            assert!(found.eq(in_season.map(|&day| (water_year(day, start), day))), "{season:?}");
        }
    }

    #[test]
    fn the_usual_step_is_the_lower_median() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for count in (1..9).cycle().take(400) {
            let mut steps = Vec::from_iter((0..count).map(|_| rng.random_range(1..4)));
            let value =
                |taken: usize| Value { minute: steps[..taken].iter().sum(), discharge: 1.0 };
            let values = Vec::from_iter((0..=count).map(value));
            steps.sort_unstable();
            assert_eq!(usual_step(&values), Some(steps[(count - 1) / 2]));
        }
    }
}
