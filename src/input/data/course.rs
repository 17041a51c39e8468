//! The values of a daily or finer series in the order of time.

use super::readings::Reading;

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

/// Of values at one time the largest is kept. Times of day count only in a series that is `timed`.
pub fn in_order(rows: &[Reading], timed: bool) -> Vec<Value> {
    let value = |row: &Reading| {
        let of_day = i64::from(row.minute.filter(|_| timed).unwrap_or(0)).min(MINUTES_A_DAY - 1);
        Some(Value { minute: i64::from(row.day?) * MINUTES_A_DAY + of_day, discharge: row.value? })
    };
    let mut values = Vec::with_capacity(rows.len());
    values.extend(rows.iter().filter_map(value));
    if !values.is_sorted_by(|a, b| a.minute < b.minute) {
        values.sort_by(|a, b| a.minute.cmp(&b.minute).then(b.discharge.total_cmp(&a.discharge)));
        values.dedup_by_key(|value| value.minute);
    }
    values
}

/// Whether a step of so many minutes is a day, or not much less.
pub fn is_daily(step: i64) -> bool {
    4 * step > 3 * MINUTES_A_DAY
}

/// The median number of minutes from one value to the next.
pub fn usual_step(values: &[Value]) -> Option<i64> {
    let mut steps: Vec<i64> =
        values.windows(2).map(|pair| pair[1].minute - pair[0].minute).collect();
    let middle = steps.len().checked_sub(1)? / 2;
    Some(*steps.select_nth_unstable(middle).1)
}
