//! Reads a block's times of day.

use super::cut::Cut;
use super::time::Time;
use crate::input::data::date::{self, NOON};
use crate::input::data::number;

/// Microsoft Access writes this before a time without a date.
const DAY_OF_A_BARE_TIME: &str = "1899-12-30 ";

/// A block's column of the time of day, perhaps with one of minutes and one of AM or PM.
pub struct Clock<'a> {
    cut: &'a Cut,
    time: &'a Time,
    /// In a time without a colon: 0 for whole hours, 2 for 930 and 4 for 93000. None if the column's
    /// numbers are no times.
    digits_after_hour: Option<u32>,
    /// Whether a last letter A or P stands for AM or PM.
    has_bare_halves: bool,
    /// What the first row shows, and what that means. Most daily series show the same on every row.
    first: Option<(Shown<'a>, TimeOfDay)>,
    /// Whether a row has shown another time than the first.
    pub has_changed: bool,
}

/// The minute in a row's date, and the cells of its hour, its minute and its half of the day.
type Shown<'a> = (Option<u32>, [Option<&'a str>; 3]);

#[derive(Clone, Copy)]
pub struct TimeOfDay {
    pub minute: Option<u32>,
    /// The cell holds something else.
    pub is_unread: bool,
}

/// Flags for approved and provisional values change less often than once in so many rows.
const MOST_ROWS_A_HALF: usize = 100;

fn bare_half(clock: &str) -> Option<u32> {
    let (letter, before) = clock.as_bytes().split_last()?;
    match letter.to_ascii_lowercase() {
        _ if before.last().is_some_and(u8::is_ascii_alphabetic) => None,
        b'a' => Some(0),
        b'p' => Some(NOON),
        _ => None,
    }
}

/// Whether all times are of a twelve-hour clock, with an A or a P that keeps changing.
fn are_bare_halves<'c>(clocks: impl Iterator<Item = &'c str>) -> bool {
    let half = |clock: &str| {
        bare_half(clock).filter(|_| date::minute(clock).is_some_and(date::is_on_a_clock))
    };
    let halves: Option<Vec<u32>> =
        clocks.filter(|clock| !number::is_blank(clock)).map(half).collect();
    halves.is_some_and(|halves| {
        let changes = halves.windows(2).filter(|pair| pair[0] != pair[1]).count();
        changes > 2 && MOST_ROWS_A_HALF * changes > halves.len()
    })
}

/// With the number of its digits. A table of floats writes it with ".0".
fn whole_number(cell: &str) -> Option<(u32, usize)> {
    let digits = cell.strip_suffix(".0").unwrap_or(cell);
    Some((digits.parse().ok()?, digits.len()))
}

impl<'a> Clock<'a> {
    pub fn new(cut: &'a Cut, time: &'a Time, rows: usize) -> Self {
        let numbers = || cut.cells(time.clock, rows).filter_map(|(_, cell)| whole_number(cell));
        let digits = match numbers().map(|(_, length)| length).max() {
            Some(3..=4) => 2,
            Some(5..=6) => 4,
            _ => 0,
        };
        let minutes = || numbers().map(|(time, _)| date::compact_minute(time, digits));
        // A count of seconds since midnight can pass for a time of the morning, but not for a later one.
        let are_times = digits == 0
            || minutes().all(|minute| minute.is_some())
                && (time.half_of_day.is_some() || minutes().any(|minute| minute >= Some(NOON)));
        let has_bare_halves = are_bare_halves(cut.cells(time.clock, rows).map(|(_, cell)| cell));
        let digits_after_hour = are_times.then_some(digits);
        Self { cut, time, digits_after_hour, has_bare_halves, first: None, has_changed: false }
    }

    /// `of_stamp` is the minute that the row's date has.
    #[inline(always)]
    pub fn read(&mut self, row: usize, of_stamp: Option<u32>) -> TimeOfDay {
        let Time { clock, minute, half_of_day, .. } = *self.time;
        let cell = |column: Option<usize>| column.map(|_| self.cut.cell(column, row));
        let cells = [cell(clock), cell(minute), cell(half_of_day)];
        match &self.first {
            Some((first, time)) if first.0 == of_stamp && first.1.iter().eq(&cells) => *time,
            _ => self.read_another((of_stamp, cells)),
        }
    }

    fn read_another(&mut self, shown @ (of_stamp, cells): Shown<'a>) -> TimeOfDay {
        let cells @ [clock, ..] = cells.map(Option::unwrap_or_default);
        let minute = self.minute(cells, of_stamp);
        let is_unread = minute.is_none()
            && (!number::is_blank(clock) || clock.is_empty() && of_stamp.is_some());
        let time = TimeOfDay { minute, is_unread };
        self.has_changed = self.first.is_some();
        self.first.get_or_insert((shown, time));
        time
    }

    fn minute(&self, [clock, minutes, half]: [&str; 3], of_stamp: Option<u32>) -> Option<u32> {
        let shown = if clock.is_empty() { of_stamp } else { self.shown_minute(clock, minutes) }?;
        match self.time.half_of_day {
            Some(_) => Some(date::start_of_half(half)? + shown % NOON),
            None if self.has_bare_halves => Some(bare_half(clock)? + shown % NOON),
            None => Some(shown),
        }
    }

    fn shown_minute(&self, clock: &str, minutes: &str) -> Option<u32> {
        let clock = clock.strip_prefix(DAY_OF_A_BARE_TIME).unwrap_or(clock);
        let of_clock = date::minute(clock)
            .or_else(|| date::compact_minute(whole_number(clock)?.0, self.digits_after_hour?))?;
        match minutes {
            "" => Some(of_clock),
            _ if of_clock % 60 > 0 => Some(of_clock),
            _ => Some(of_clock + whole_number(minutes).filter(|&(minutes, _)| minutes < 60)?.0),
        }
    }
}
