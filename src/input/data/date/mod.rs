//! Dates, water years and their numbering. `cell` reads them as people write them, `format` as a study
//! says they are written, and `column` settles what only a whole column can.

mod cell;
mod column;
mod format;

pub use cell::{
    IsoDates, NOON, compact_minute, is_date, is_long_serial, is_on_a_clock, is_serial, minute,
    month, start_of_half, year,
};
pub use column::{column, years};
pub use format::{SHORT_YEAR, has_short_year, is_date_format, unix_format};

use chrono::{Datelike, NaiveDate};

pub const MINUTES_A_DAY: i64 = 1440;

/// The month, unless the file or the study says otherwise.
pub const USUAL_WATER_YEAR_START: u32 = 10;

/// A date as far as it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Year(i32),
    /// The first day of a month, in days since 1970.
    Month(i32),
    /// Days since 1970, and the minute of that day if one is written.
    Day(i32, Option<u32>),
}

impl When {
    /// The same day in the century that puts it nearest to a year.
    pub fn in_century_of(self, year: i32) -> Self {
        let Self::Day(day, minute) = self else { return self };
        let date = calendar(day);
        let shift = (year - date.year() + 50).div_euclid(100) * 100;
        from_parts(date.year() + shift, date.month(), date.day(), minute).unwrap_or(self)
    }
}

#[inline]
pub fn day_number(year: i32, month: u32, day: u32) -> Option<i32> {
    NaiveDate::from_ymd_opt(year, month, day).map(|date| date.to_epoch_days())
}

/// The day since 1970 of a minute since then, and the minute of that day.
pub fn day_and_minute(minutes: i64) -> (i64, u32) {
    (minutes.div_euclid(MINUTES_A_DAY), minutes.rem_euclid(MINUTES_A_DAY) as u32)
}

pub fn calendar(day: i32) -> NaiveDate {
    NaiveDate::from_epoch_days(day).unwrap_or_default()
}

/// The year in which the water year that holds this day ends.
pub fn water_year(day: i32, start_month: u32) -> i32 {
    let date = calendar(day);
    date.year() + i32::from(start_month > 1 && date.month() >= start_month)
}

pub fn first_day_of(water_year: i32, start_month: u32) -> Option<i32> {
    day_number(water_year - i32::from(start_month > 1), start_month, 1)
}

/// Month or day 0 means unknown, as in the USGS's 1881-00-00.
#[inline]
pub fn from_parts(year: i32, month: u32, day: u32, minute: Option<u32>) -> Option<When> {
    match (month, day) {
        (0, _) => Some(When::Year(year)),
        (_, 0) => day_number(year, month, 1).map(When::Month),
        _ => day_number(year, month, day).map(|day| When::Day(day, minute)),
    }
}

/// From when a spreadsheet counts its days.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Epoch {
    /// The end of 1899, with a phantom 29 February 1900.
    #[default]
    Of1900,
    Of1904,
}

impl Epoch {
    /// The days since 1970 of a serial. Some programs count back too, which Excel itself cannot.
    pub fn day(self, serial: f64) -> i32 {
        let days = serial.floor() as i32;
        match self {
            Self::Of1900 => days - 25_569 + i32::from((1..60).contains(&days)),
            Self::Of1904 => days - 24_107,
        }
    }
}
