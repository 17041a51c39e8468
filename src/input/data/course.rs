//! The values of a daily or finer series in the order of time.

use super::readings::Reading;
use super::season::Season;
use std::ops::Range;

pub const MINUTES_A_DAY: i64 = 1440;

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
        let years = season.runs(&values).chunk_by(|a, b| a.0 == b.0).map(year).collect();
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
