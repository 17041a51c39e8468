//! Where a table's data end, and its notes, statistics or design discharges begin.

use super::column::PLAUSIBLE_YEARS;
use super::cut::Cut;
use super::heading::{Heading, Words};
use super::plan::Block;
use super::words::Meaning;
use super::{Table, words};
use crate::input::data::readings::About;
use crate::input::data::{date, number};

/// The return periods that could pass for years are multiples of this.
const ROUND_PERIOD: i32 = 250;

/// Whether a cell labels a statistic of the rows above: "Mean", "Std dev", "Mittelwert".
pub fn is_summary(cell: &str) -> bool {
    Words::of(cell).are_all(&[words::SUMMARIES]) && !cell.contains(char::is_numeric)
}

impl Table<'_> {
    /// Whether a line amid the rows names another station, quantity or unit than the table's own.
    pub(super) fn opens_other_series(&self, text: &str, about: &About) -> bool {
        let heading = Heading::of(text);
        let is_other = match heading.meaning {
            // "Gauge moved" is a remark.
            Meaning::Station => text.contains([':', '=']) || text.contains(char::is_numeric),
            Meaning::Measured(_) => heading.is_plain,
            _ => heading.unit.is_some() && heading.unit != about.unit,
        };
        is_other && !self.preamble.lines.iter().any(|line| line.trim() == text)
    }

    /// The number of rows that belong to a block's series.
    pub(super) fn extent(&self, cut: &Cut, block: &Block) -> usize {
        let rows = cut.lines.len();
        let time = |row: usize| cut.cell(block.time.date.or(block.time.year_column()), row);
        let has_value = |row: usize| number::is_number(cut.cell(Some(block.value), row));
        let is_text = |cell: &str| {
            !number::is_blank(cell)
                && !cell.starts_with(char::is_numeric)
                && !number::is_number(cell)
                && !number::is_spreadsheet_error(cell)
        };
        if block.time.main().is_none() {
            // Without times, only a label where the rows above have a number shows the end.
            let is_numbered = self.width > 1 && block.value > 0 && self.is_numeric(0);
            let last_numbered = (0..rows).rfind(|&row| cut.label(row).is_empty());
            let ends = |&row: &usize| {
                let is_caption = !has_value(row) || Some(row) > last_numbered;
                is_summary(cut.label(row)) && self.is_numeric(0)
                    || is_numbered && is_text(cut.label(row)) && is_caption
            };
            return (1..rows).find(ends).unwrap_or(rows);
        }
        let is_year = |year: i32| PLAUSIBLE_YEARS.contains(&year);
        // A statistic's label may stand in the place of the day, with a figure below the years.
        let starts_with_time = self.is_numeric(0) || self.is_dated(0);
        let is_statistic = |row: usize| starts_with_time && is_summary(cut.label(row));
        let goes_on = |&row: &usize| {
            date::is_date(time(row))
                || date::year(time(row)).is_some_and(|y| is_year(y) && y % ROUND_PERIOD != 0)
                || block.time.year_column().is_none()
                    && block.time.date.is_none()
                    && date::month(cut.cell(block.time.main(), row)).is_some()
        };
        let last = (0..rows).rfind(|row| goes_on(row) && !is_statistic(*row));
        let ends = |&row: &usize| {
            let label = if time(row).is_empty() { cut.label(row) } else { time(row) };
            let next_year = || (row..rows).find_map(|row| date::year(time(row)));
            is_statistic(row) && last.is_some()
                || is_text(label)
                    && (is_summary(label) || !has_value(row) && last.is_some())
                    && !next_year().is_some_and(is_year)
        };
        (last.map_or(1, |last| last + 1)..rows).find(ends).unwrap_or(rows)
    }
}
