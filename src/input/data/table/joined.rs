//! A row that was typed with another separator than the others, so that all of it is in one cell.

use super::column::plausible_year;
use super::extent::is_summary;
use super::separator::{splits, unsplit};
use super::{Plan, Table, filled, is_datum};
use crate::input::data::{date, number};
use std::cell::LazyCell;

/// Whether a cell that is no time starts with one, and goes on with a number.
pub fn holds_whole_row(cell: &str) -> bool {
    cell.match_indices([',', ';', '\t', '|', ' ']).any(|(at, mark)| {
        let (time, rest) = (cell[..at].trim(), cell[at + 1..].trim_start());
        // Words after a date are a note, and so are the numbers among them.
        let is_day = time.ends_with(char::is_numeric) && date::is_date(time);
        (is_day || plausible_year(time).is_some())
            && rest.split(mark).next().is_some_and(|value| number::is_number(value.trim()))
    })
}

impl Table<'_> {
    /// Gives the text of such a row. One that the reader will find as an unreadable time is left to it,
    /// since it knows whether the row stands among the notes below the data.
    pub(super) fn joined_rows<'t>(
        &'t self,
        plan: &'t Plan,
    ) -> impl Fn(&[&str]) -> Option<String> + 't {
        let time = plan.blocks[0].time;
        let time_column = time.date.or(time.year_column());
        let is_time = move |cell: &&str| match plan.date_format {
            _ if time.date.is_none() => plausible_year(cell).is_some(),
            Some(_) => cell.starts_with(char::is_numeric),
            None => date::is_date(cell) || date::is_long_serial(cell),
        };
        let is_row = move |cells: Vec<&str>| {
            let is_value = |(column, cell): (usize, &&str)| {
                time.columns().chain(plan.station).all(|other| other != column)
                    && number::is_number(cell)
            };
            let is_misplaced = |(column, cell): (usize, &&str)| {
                column < self.width
                    && self.is_numeric(column)
                    && !is_datum(cell)
                    && !number::is_blank(cell)
            };
            time_column.and_then(|column| cells.get(column)).is_some_and(is_time)
                && cells.iter().enumerate().any(is_value)
                && !cells.iter().enumerate().any(is_misplaced)
                && !is_summary(cells[0])
        };
        let is_joined = move |cell: &str| splits(cell, self.width).any(is_row);
        // A date may have spaces of its own, as before a time without a colon.
        let is_usual = LazyCell::new(move || self.mostly(0, is_joined));
        move |row| {
            let text =
                unsplit(row, self.width).filter(|_| filled(row) == 1 || self.cells.is_spaced())?;
            let is_taken_for_time = plan.date_format.is_some() || date::is_date(row[0]);
            let is_left = time_column == Some(0) && !is_taken_for_time && holds_whole_row(row[0]);
            (!is_left && is_joined(&text) && !*is_usual).then_some(text)
        }
    }
}
