//! What every reader produces: dated values by station, and what the file says of itself.

use super::date::{When, calendar};
use super::error::DataError;
use super::listing::Listing;
use super::source::{Choice, RowCounts};
use super::text::plain_spaces;
use super::unit::Unit;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::record::{Code, Codes, Flood, PeakDate};
use crate::input::data::quantity::Quantity;
use crate::input::data::quantity::Statistic;
use chrono::Datelike;
use std::collections::HashMap;

/// Stands for no day, minute or year.
const UNKNOWN: i32 = i32::MIN;

/// One row of a file. A network's file has millions, and the time to read it grows with their size.
/// So they are packed, and what is absent takes no room of its own.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(4))]
pub struct Reading {
    pub line: u32,
    day: i32,
    minute: i32,
    year: i32,
    /// The ends of a range, with NaN for an open one. Both are the value if there is one.
    ends: [f64; 2],
    pub codes: Codes,
    /// The row cannot be read; `Readings::faults` says why.
    pub is_faulty: bool,
    /// Its cell for the time of day holds something else.
    pub has_unread_time: bool,
}

fn known(number: i32) -> Option<i32> {
    (number != UNKNOWN).then_some(number)
}

impl Reading {
    /// One of which nothing else is known.
    pub fn on_line(line: u32) -> Self {
        Self {
            line,
            day: UNKNOWN,
            minute: UNKNOWN,
            year: UNKNOWN,
            ends: [f64::NAN; 2],
            codes: Codes::default(),
            is_faulty: false,
            has_unread_time: false,
        }
    }

    /// Days since 1970.
    pub fn day(&self) -> Option<i32> {
        known(self.day)
    }

    /// The minute of that day, where it is known.
    pub fn minute(&self) -> Option<u32> {
        u32::try_from(self.minute).ok()
    }

    /// The water year, where the file names one.
    pub fn year(&self) -> Option<i32> {
        known(self.year)
    }

    pub fn value(&self) -> Option<f64> {
        let [lower, upper] = self.ends;
        (lower == upper).then_some(lower)
    }

    /// The lower and the upper end of a row that has no value.
    pub fn bounds(&self) -> [Option<f64>; 2] {
        let is_range = self.value().is_none();
        self.ends.map(|end| (is_range && !end.is_nan()).then_some(end))
    }

    #[must_use]
    pub fn with_day(self, day: Option<i32>) -> Self {
        Self { day: day.unwrap_or(UNKNOWN), ..self }
    }

    #[must_use]
    pub fn with_minute(self, minute: Option<u32>) -> Self {
        Self { minute: minute.map_or(UNKNOWN, u32::cast_signed), ..self }
    }

    #[must_use]
    pub fn with_year(self, year: Option<i32>) -> Self {
        Self { year: year.unwrap_or(UNKNOWN), ..self }
    }

    /// In place of its value or its bounds.
    #[must_use]
    pub fn with_value(self, value: Option<f64>) -> Self {
        Self { ends: [value.unwrap_or(f64::NAN); 2], ..self }
    }

    /// In place of its value or its bounds. Zero bounds nothing.
    #[must_use]
    pub fn with_bounds(self, bounds: [Option<f64>; 2]) -> Self {
        Self { ends: bounds.map(|end| end.filter(|&end| end > 0.0).unwrap_or(f64::NAN)), ..self }
    }

    pub fn set_when(&mut self, when: When) {
        match when {
            When::Year(year) => self.year = self.year().unwrap_or(year),
            When::Month(day) => {
                self.day = day;
                self.codes.insert(Code::DayUnknown);
            }
            When::Day(day, minute) => *self = self.with_day(Some(day)).with_minute(minute),
        }
    }

    pub fn flood(&self) -> Flood {
        let [lower, upper] = self.bounds();
        Flood::new(self.value(), lower, upper)
    }

    pub fn date(&self) -> Option<PeakDate> {
        let date = calendar(self.day()?);
        let day = (!self.codes.has(Code::DayUnknown)).then_some(date.day() as u8);
        Some(PeakDate { year: date.year(), month: date.month() as u8, day })
    }
}

/// A file's rows, station by station, while it is read.
#[derive(Default)]
pub struct Readings {
    /// In the order of first appearance; one with an empty id if the file names none.
    pub stations: Vec<(String, Vec<Reading>)>,
    index: HashMap<String, usize>,
    latest: usize,
    /// How many rows a station will have, where a reader knows.
    pub expected_rows: usize,
    /// What is wrong on a line.
    pub faults: HashMap<u32, DataError>,
    pub about: About,
}

/// What a file says of itself.
#[derive(Clone, Debug, Default)]
pub struct About {
    pub unit: Option<Unit>,
    /// Whether the unit comes from a title only, so that the study may overrule it.
    pub unit_is_from_title: bool,
    pub water_year_start: Option<u32>,
    /// The stations' names by id.
    pub names: HashMap<String, String>,
    pub other_quantity: Option<OtherQuantity>,
    /// What the values are of their day, month or year, with the words that say so.
    pub statistic: Option<(Statistic, String)>,
    /// Whether those words are the column's own, and do not speak of days.
    pub statistic_is_of_rows: bool,
    pub columns: Vec<Choice>,
    pub rows: Option<RowCounts>,
    /// The keys of the study that this file has no use for.
    pub idle_keys: Vec<&'static str>,
    /// The header of the column that names the station.
    pub station_column: Option<String>,
    pub unread_labels: Vec<UnreadLabels>,
    /// Whether the values are annual peaks by the format's definition.
    pub peaks: bool,
    /// Whether the format assigns each peak its year, whatever its date.
    pub names_its_years: bool,
    /// The first and last day that a list of floods covers, and the gaps within, if its file says.
    pub period: Option<[i32; 2]>,
    pub gaps: Vec<[i32; 2]>,
    /// Whether a day can have several values.
    pub timed: bool,
    /// Whether its calendar lacks single days of ours, as a climate model's does.
    pub has_short_years: bool,
    /// By station, the rows of its own series that `where` drops.
    pub dropped: HashMap<String, Vec<Reading>>,
    /// What the way of reading it gives cause to warn about.
    pub diagnostics: Vec<Diagnostic>,
    /// Lines that are no data, such as a note below a table.
    pub ignored: Listing,
}

impl About {
    /// Sets a unit that is beyond doubt.
    pub fn set_unit(&mut self, name: &str) {
        (self.unit, self.unit_is_from_title) = (Some(Unit::parse(name)), false);
    }

    /// Marks the values as the peaks of years that start in this month, and cannot be regrouped.
    pub fn fix_years(&mut self, start: u32) {
        (self.peaks, self.names_its_years, self.water_year_start) = (true, true, Some(start));
    }
}

/// A column that may name stations although it was not read.
#[derive(Clone, Debug)]
pub struct UnreadLabels {
    pub column: String,
    /// Whether its header and its short cells suggest codes of quality.
    pub are_like_flags: bool,
    /// For each station that was read, the lines on which the cell changes, with the new cell.
    pub changes: HashMap<String, Vec<(u32, String)>>,
}

/// A sign that the values are no discharges.
#[derive(Clone, Debug)]
pub struct OtherQuantity {
    pub quantity: Quantity,
    /// The file's words for it.
    pub evidence: String,
    /// A word in a title is not certain: it may belong to the station's name.
    pub is_certain: bool,
}

impl OtherQuantity {
    pub fn refusal(&self) -> DataError {
        let Self { quantity, evidence: found, is_certain } = self.clone();
        DataError::NotDischarge { quantity, found, is_certain }
    }
}

/// The most rows in one file: nearly three centuries of 15-minute values.
pub const MOST_ROWS: usize = 10_000_000;

/// The most faults that are remembered in full, which bounds the memory of a hopeless file.
const MOST_FAULTS: usize = 100_000;

impl Readings {
    #[inline(always)]
    pub fn push(&mut self, station: &str, reading: Reading) {
        if self.stations.get(self.latest).is_none_or(|(id, _)| !id.bytes().eq(station.bytes())) {
            self.turn_to(station);
        }
        self.stations[self.latest].1.push(reading);
    }

    fn turn_to(&mut self, station: &str) {
        let station = &*plain_spaces(station);
        self.latest = match self.index.get(station) {
            Some(&known) => known,
            None => {
                self.index.insert(station.into(), self.stations.len());
                self.stations.push((station.into(), Vec::with_capacity(self.expected_rows)));
                self.stations.len() - 1
            }
        };
    }

    /// Marks a row as unreadable. That fails its station only, and only if its year is wanted.
    pub fn fault(&mut self, reading: &mut Reading, why: impl FnOnce() -> DataError) {
        reading.is_faulty = true;
        if self.faults.len() < MOST_FAULTS {
            self.faults.entry(reading.line).or_insert_with(why);
        }
    }
}
