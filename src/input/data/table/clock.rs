//! Reads a block's times of day.

use super::cut::Cut;
use super::time::Time;
use crate::input::data::date;

/// A block's column of the time of day, perhaps with one of minutes.
pub struct Clock<'a> {
    cut: &'a Cut,
    time: &'a Time,
    /// In a time without a colon: 0 for whole hours, 2 for 930 and 4 for 93000. None if the column's
    /// numbers are no times.
    digits_after_hour: Option<u32>,
}

impl<'a> Clock<'a> {
    pub fn new(cut: &'a Cut, time: &'a Time, rows: usize) -> Self {
        let numbers = || {
            cut.cells(time.clock, rows)
                .filter_map(|(_, cell)| Some((cell.len(), cell.parse::<u32>().ok()?)))
        };
        let digits = match numbers().map(|(length, _)| length).max() {
            Some(3..=4) => 2,
            Some(5..=6) => 4,
            _ => 0,
        };
        let are_times =
            digits == 0 || numbers().all(|(_, time)| date::compact_minute(time, digits).is_some());
        Self { cut, time, digits_after_hour: are_times.then_some(digits) }
    }

    /// The cells of a row's hour and minute.
    pub fn cells(&self, row: usize) -> [&'a str; 2] {
        [self.time.clock, self.time.minute].map(|column| self.cut.cell(column, row))
    }

    /// The minute of the day.
    pub fn minute(&self, [clock, minutes]: [&str; 2]) -> Option<u32> {
        date::minute(clock).or_else(|| {
            let (time, digits) = (clock.parse::<u32>().ok()?, self.digits_after_hour?);
            match minutes.parse::<u32>() {
                Ok(minutes @ ..60) if digits == 0 => {
                    date::compact_minute(time.checked_mul(100)?.checked_add(minutes)?, 2)
                }
                _ => date::compact_minute(time, digits),
            }
        })
    }
}
