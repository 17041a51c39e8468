//! Chooses among the ways of splitting a text into cells.

use super::rows::Cells;
use super::separator::{Separator, spaced};
use super::start::{self, RUN};
use super::{Content, Meaning, Table, Words, filled, words};
use crate::input::data::{date, number};
use std::collections::HashSet;

/// A mark that parts the cells stands this near the start, however many comments come first.
const MARK_WITHIN_BYTES: usize = 4 << 20;
/// A table of so many rows goes before one that may be its footer.
const FEWEST_ROWS: usize = 10;

/// Whether a cell is like `15/03/81 140`, which a decimal comma has cut from its decimals.
fn ends_in_own_number(cell: &str) -> bool {
    let Some((start, last)) = cell.rsplit_once(' ') else { return false };
    number::is_number(last) && (start.ends_with(' ') || start.contains(':') || !date::is_date(cell))
}

impl<'a> Table<'a> {
    /// Finds the table in the content, trying each way of separating cells.
    pub fn find(content: Content<'a>) -> Option<Self> {
        match content {
            Content::Sheet(rows) => Self::lay_out(Cells::Sheet(rows)),
            Content::Text(text) => Self::find_in_text(text),
        }
    }

    fn find_in_text(text: &'a str) -> Option<Self> {
        let head = &text.as_bytes()[..text.len().min(MARK_WITHIN_BYTES)];
        let splits = |separator: &Separator| match separator {
            Separator::Mark(mark) => memchr::memchr(*mark, head).is_some(),
            _ => true,
        };
        let lay_out = |separator| Self::split_at(text, separator);
        let (mut headed, mut found) = (None::<Self>, None::<Self>);
        for table in Separator::ALL.into_iter().filter(splits).filter_map(lay_out) {
            let mut by_spaces = [Separator::Gap, Separator::Space].into_iter().filter_map(lay_out);
            if table.may_split_decimals()
                && let Some(table) = by_spaces.find(Self::has_decimal_commas)
            {
                return Some(table);
            }
            if !table.is_convincing() {
                headed = headed.or(Some(table).filter(|table| table.named_time().is_some()));
            } else if found.is_none() || table.sample.len() >= FEWEST_ROWS {
                found = Some(table);
            }
            if found.as_ref().is_some_and(|table| !table.may_be_footer()) {
                break;
            }
        }
        if let Some(table) = found {
            return headed.filter(|headed| headed.goes_before(&table)).or(Some(table));
        }
        // The first with a header of several cells, or else the first.
        Separator::ALL.into_iter().filter_map(lay_out).min_by_key(|table| table.header.len() <= 1)
    }

    fn split_at(text: &'a str, separator: Separator) -> Option<Self> {
        let table = Self::lay_out(Cells::Text(text, separator))?;
        let is_uneven = separator == Separator::Gap && table.has_rows_with_single_spaces();
        let by_spaces = is_uneven.then(|| Self::lay_out(Cells::Text(text, Separator::Space)));
        let is_same =
            |other: &Self| other.header == table.header && other.first_line == table.first_line;
        by_spaces.flatten().filter(is_same).or(Some(table))
    }

    /// Whether single spaces part the cells of a row among the others, and stand in no cell of those.
    fn has_rows_with_single_spaces(&self) -> bool {
        let words = |cell: &String| spaced(cell, Separator::Space).len();
        let is_such = |row: &[String], neighbour: &[String]| {
            filled(row) == 1 && words(&row[0]) == self.width && start::is_like(neighbour, row)
        };
        let mut cells = self.sample.iter().filter(|row| filled(row) > 1).flatten();
        self.sample.array_windows().any(|[a, b]| is_such(a, b) || is_such(b, a))
            && cells.all(|cell| words(cell) <= 1)
    }

    /// The column that the header calls a time, if a mark has split the header as it has most rows.
    fn named_time(&self) -> Option<usize> {
        let alike = self.sample.iter().filter(|row| row.len() == self.header.len()).count();
        let fits =
            !self.cells.is_spaced() && self.header.len() > 1 && 2 * alike > self.sample.len();
        let mut named = self.meaning_of(Meaning::Date).chain(self.meaning_of(Meaning::Time));
        named.find(|&column| !Words::of(&self.name(column)).has(words::DISCHARGE)).filter(|_| fits)
    }

    /// Whether commas part the rows but no header, and may be decimal commas between spaces.
    fn may_split_decimals(&self) -> bool {
        self.cells.is_comma_separated()
            && self.width > 1
            && (self.has_spaced_header || self.header.is_empty())
            && self.mostly(0, ends_in_own_number)
    }

    fn has_decimal_commas(&self) -> bool {
        let has_comma = |cell: &str| cell.contains(',') && number::is_number(cell);
        (1..self.width)
            .any(|column| self.is_numeric(column) && self.first_cells(column).any(has_comma))
    }

    /// Whether it is no more than a line such as "Source: the agency, 2020" below another table.
    fn may_be_footer(&self) -> bool {
        self.sample.len() < RUN && self.sample.iter().all(|row| start::data_in(row) <= 1)
    }

    /// Whether this reading, whose times are of no known form, is likelier than one that splits them
    /// at a space. That would take `1999-10-01 0736,11` for a day with a discharge of 736.11.
    fn goes_before(&self, other: &Self) -> bool {
        let lengths =
            |column: usize| HashSet::<usize>::from_iter(self.first_cells(column).map(str::len));
        let are_stamps = || self.named_time().is_some_and(|column| lengths(column).len() == 1);
        other.cells.is_spaced() && (other.header.is_empty() || are_stamps())
    }

    /// Whether the cells were split in the right places: a time and something else in most rows.
    fn is_convincing(&self) -> bool {
        let is_time = |cell: &String| start::is_time(cell) || date::is_long_serial(cell);
        let split =
            self.sample.iter().filter(|row| row.len() > 1 && row.iter().any(is_time)).count();
        // A single column with decimal commas splits too, but has no such header and no years.
        2 * split > self.sample.len() && (self.header.len() > 1 || self.has_time_column())
            || self.is_numbered()
    }

    /// Whether whole numbers rise down the first of several columns, as years or row numbers do.
    fn is_numbered(&self) -> bool {
        let numbers: Option<Vec<u32>> = self.first_cells(0).map(|cell| cell.parse().ok()).collect();
        self.width > 1
            && numbers
                .is_some_and(|numbers| numbers.len() > 4 && numbers.is_sorted_by(|a, b| a < b))
    }

    /// Finds a table of numbers without a time.
    pub fn find_plain(content: Content<'a>) -> Option<Self> {
        let Content::Text(text) = content else { return Self::find(content) };
        let mut tables = Separator::ALL
            .into_iter()
            .filter_map(|separator| Self::lay_out(Cells::Text(text, separator)));
        tables.find(|table| {
            2 * table
                .sample
                .iter()
                .filter(|row| row.iter().filter(|cell| number::is_number(cell)).count() > 1)
                .count()
                > table.sample.len()
        })
    }
}
