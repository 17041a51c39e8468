//! Chooses among the ways of splitting a text into cells.

use super::rows::Cells;
use super::separator::Separator;
use super::{Content, Meaning, Table, Words, words};
use crate::input::data::{date, number};
use std::collections::HashSet;

/// A mark that parts the cells stands this near the start, however many comments come first.
const MARK_WITHIN_BYTES: usize = 4 << 20;

impl<'a> Table<'a> {
    /// Finds the table in the content, trying each way of separating cells.
    pub fn find(content: Content<'a>) -> Option<Self> {
        match content {
            Content::Sheet(rows) => Self::lay_out(Cells::Sheet(rows)),
            Content::Text(text) => {
                let head = &text.as_bytes()[..text.len().min(MARK_WITHIN_BYTES)];
                let splits = |separator: &Separator| match separator {
                    Separator::Mark(mark) => memchr::memchr(*mark, head).is_some(),
                    _ => true,
                };
                let lay_out = |separator| Self::lay_out(Cells::Text(text, separator));
                let mut headed = None::<Self>;
                for table in Separator::ALL.into_iter().filter(splits).filter_map(lay_out) {
                    if table.is_convincing() {
                        return headed.filter(|headed| headed.goes_before(&table)).or(Some(table));
                    }
                    headed = headed.or(Some(table).filter(|table| table.named_time().is_some()));
                }
                // The first with a header of several cells, or else the first.
                let all = Separator::ALL.into_iter().filter_map(lay_out);
                all.min_by_key(|table| table.header.len() <= 1)
            }
        }
    }

    /// The column that the header calls a time, if a mark has split the header as it has most rows.
    fn named_time(&self) -> Option<usize> {
        let alike = self.sample.iter().filter(|row| row.len() == self.header.len()).count();
        let fits =
            !self.cells.is_spaced() && self.header.len() > 1 && 2 * alike > self.sample.len();
        let mut named = self.meaning_of(Meaning::Date).chain(self.meaning_of(Meaning::Time));
        named.find(|&column| !Words::of(&self.name(column)).has(words::DISCHARGE)).filter(|_| fits)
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
        let is_time = |cell: &String| {
            date::is_date(cell)
                || date::year(cell).is_some_and(|year| year >= 1000)
                || date::is_serial(cell) && cell.len() >= 5
        };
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
