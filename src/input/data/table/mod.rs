//! Tables as people save them: where the data start, what the columns mean, and their values.

mod aligned;
mod blocks;
mod clock;
mod column;
mod cut;
mod extent;
mod extract;
mod filter;
mod find;
mod grid;
mod heading;
mod joined;
mod labels;
mod layout;
mod plain;
mod plain_values;
mod plan;
mod preamble;
mod reader;
mod rows;
mod separator;
mod split;
mod start;
mod stops;
mod time;
mod times;
mod value;
mod wide;
mod wide_values;
mod words;

pub use filter::{Filter, Keep, named_quantity};
pub use heading::{Heading, Words, meaning};
pub use plan::{Known, Plan};
pub use time::{Part, Time};
pub use wide::WideTable;
pub use words::Meaning;

use super::cell::{GapCodes, is_missing};
use super::text::fold;
use super::unit::Unit;
use super::workbook::Sheet;
use super::{MOST_COLUMNS, number};
use crate::input::data::DataError;
use crate::input::data::Label;
use crate::input::data::listing::Listing;
use crate::input::suggestion::suggest;
use column::Findings;
use preamble::Preamble;
use rows::Cells;
use split::Splits;
use start::is_datum;
use std::cell::OnceCell;
use std::rc::Rc;
use wide::Shared;

/// A file's content before its format is known.
#[derive(Clone, Copy)]
pub enum Content<'a> {
    Text(&'a str),
    Sheet(&'a Sheet),
}

#[derive(Clone)]
pub struct Table<'a> {
    cells: Cells<'a>,
    /// What it shares with the readings of its other columns, if it is wide.
    shared: Option<&'a dyn Shared>,
    pub preamble: Preamble,
    /// The cells of the last line of the preamble.
    above_header: Vec<String>,
    /// The rows of the preamble that look like those of the table.
    like_data: Listing,
    /// Empty if there is none.
    pub header: Vec<String>,
    /// Whether the header lacks the rows' separator, and was split at its spaces.
    has_spaced_header: bool,
    /// The headers as they are compared.
    header_keys: OnceCell<Vec<String>>,
    /// One for each column.
    headings: Vec<Heading>,
    /// The first rows below the header.
    sample: Rc<[Vec<String>]>,
    findings: Findings,
    first_line: u32,
    /// The number of cells that a row may have.
    pub width: usize,
}

/// Whether a row is a comment on its face. A spreadsheet's error is not, and "#12" before a time
/// and a value may be a station.
fn is_comment(cells: &[impl AsRef<str>]) -> bool {
    let Some(first) = cells.first().map(AsRef::as_ref) else { return false };
    let Some(rest) = first.strip_prefix('#') else { return false };
    let may_be_id = rest.starts_with(char::is_alphanumeric)
        && cells[1..].iter().filter(|cell| is_datum(cell.as_ref())).count() > 1;
    !number::is_blank(first) && !number::is_spreadsheet_error(first) && !may_be_id
}

/// The line of column widths below the header of a USGS file: 5s, 15s, 10d.
#[inline]
fn is_rdb_widths(cells: &[impl AsRef<str>]) -> bool {
    let is_width = |cell: &str| {
        cell.trim_start_matches('#')
            .strip_suffix(['s', 'd', 'n'])
            .is_some_and(|digits| digits.parse::<u8>().is_ok())
    };
    let may_be = |cell: &str| matches!(cell.as_bytes().last(), Some(b's' | b'd' | b'n'));
    cells.len() > 1
        && may_be(cells[0].as_ref())
        && cells[..2].iter().all(|cell| is_width(cell.as_ref()))
}

fn filled(cells: &[impl AsRef<str>]) -> usize {
    cells.iter().rposition(|cell| !cell.as_ref().is_empty()).map_or(0, |last| last + 1)
}

impl<'a> Table<'a> {
    /// See [`Cells::each_row`].
    #[inline]
    fn each_row(&self, visit: impl FnMut(u32, &[&str]) -> bool) {
        match self.shared {
            Some(shared) => shared.split(&self.cells).each_row(visit),
            None => self.cells.each_row(visit),
        }
    }

    /// Whether there is more to it than a few numbers among notes.
    pub fn is_substantial(&self) -> bool {
        self.sample.iter().filter(|row| row.iter().any(|cell| is_datum(cell))).count() >= 4
    }

    /// Whether it has a few rows of numbers, and a column of years or dates.
    pub fn is_dated_series(&self) -> bool {
        self.is_substantial() && self.has_time_column()
    }

    /// The first column with one of these headers, whatever their case and spaces.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        let key = |text: &str| fold(text).replace(char::is_whitespace, "");
        let keys =
            self.header_keys.get_or_init(|| self.header.iter().map(|cell| key(cell)).collect());
        names.iter().map(|name| key(name)).find_map(|name| keys.iter().position(|key| *key == name))
    }

    /// The column that a key of the study names.
    pub fn labelled(&self, key: &'static str, Label(label): &Label) -> Result<usize, DataError> {
        let numbered = || {
            label
                .parse::<usize>()
                .ok()
                .filter(|number| (1..=self.width).contains(number))
                .map(|number| number - 1)
        };
        // A header's unit need not be repeated.
        let before_unit = || {
            let is_it = |&column: &usize| {
                let rest =
                    self.header.get(column).and_then(|name| name.strip_prefix(label.as_str()));
                let rest = rest.filter(|rest| rest.starts_with([' ', '(', '[']));
                rest.is_some_and(|rest| {
                    Unit::parse(rest.trim_matches([' ', '(', ')', '[', ']'])).is_known()
                })
            };
            let mut found = (0..self.width).filter(is_it);
            found.next().filter(|_| found.next().is_none())
        };
        if let Some(column) = self.column(&[label]).or_else(before_unit) {
            return Ok(column);
        }
        // A number may be the header of a column that was cut off.
        let is_cut = self.width >= MOST_COLUMNS;
        let may_be_header = is_cut && self.header.iter().any(|name| number::is_number(name));
        numbered().filter(|_| !may_be_header).ok_or_else(|| {
            let label = label.clone();
            if is_cut {
                DataError::BeyondLastColumn { key, label, limit: MOST_COLUMNS }
            } else if self.header.is_empty() {
                DataError::NoSuchColumnNumber { key, label, width: self.width }
            } else {
                DataError::NoSuchColumn { key, suggestion: suggest(&label, &self.header), label }
            }
        })
    }

    /// A column's header, or its number.
    pub fn name(&self, column: usize) -> String {
        self.header
            .get(column)
            .filter(|name| !name.is_empty())
            .map_or((column + 1).to_string(), String::clone)
    }

    /// The same table under the header that its format leaves out.
    pub fn with_header(&self, names: &[&str]) -> Self {
        let header = names.iter().map(|&name| name.to_owned()).collect();
        let mut table =
            Self { header, header_keys: OnceCell::new(), width: names.len(), ..self.clone() };
        table.read_headings();
        table
    }

    /// Every pair of numbers in two columns, for tables that are no series of discharges. A row with a
    /// gap in one of the `optional` columns is no pair.
    pub fn pairs(
        &self,
        columns: [usize; 2],
        optional: &[usize],
    ) -> Result<Vec<[f64; 2]>, DataError> {
        let mut rows: Vec<(u32, [String; 2])> = Vec::new();
        let mut splits = Splits::new(self, &columns, &columns);
        self.each_row(|line, row| {
            let is_gap =
                |&column: &usize| is_missing(row.get(column).unwrap_or(&""), GapCodes::NONE);
            let is_aside =
                row[0].starts_with('#') || is_rdb_widths(row) || optional.iter().any(is_gap);
            if line >= self.first_line
                && !is_aside
                && row.iter().any(|cell| number::is_number(cell))
            {
                splits.see(rows.len(), row);
                rows.push((
                    line,
                    columns.map(|column| row.get(column).copied().unwrap_or_default().to_owned()),
                ));
            }
            true
        });
        let cells = |column: usize| {
            rows.iter().map(move |(_, cells)| cells[usize::from(column == columns[1])].as_str())
        };
        if let Some((row, split)) = splits.found(cells).into_iter().min_by_key(|(row, _)| *row) {
            return Err(split.on_line(rows[row].0));
        }
        let mark = self.decimal_mark(
            rows.iter().flat_map(|(line, cells)| cells.iter().map(|cell| (*line, cell.as_str()))),
        )?;
        let pair = |(line, cells): &(u32, [String; 2])| match cells
            .each_ref()
            .map(|cell| number::parse(cell, mark))
        {
            [Some(first), Some(second)] => Ok([first, second]),
            _ => Err(DataError::NotAPair { line: *line, cells: cells.clone() }),
        };
        rows.iter().map(pair).collect()
    }

    /// Every row below the header that is no comment, with its line.
    pub fn rows(&self) -> Result<Vec<(u32, Vec<String>)>, DataError> {
        let (mut rows, mut ragged) = (Vec::new(), None);
        self.each_row(|line, row| {
            if line >= self.first_line && !row[0].starts_with('#') && !is_rdb_widths(row) {
                ragged = ragged.or((filled(row) > self.header.len()).then_some(line));
                rows.push((line, row.iter().map(|&cell| cell.to_owned()).collect()));
            }
            true
        });
        ragged.map_or(Ok(rows), |line| Err(DataError::LongRow { line }))
    }

    /// The decimal mark of some of its cells, with their lines.
    pub fn decimal_mark<'c>(
        &self,
        cells: impl Iterator<Item = (u32, &'c str)> + Clone,
    ) -> Result<char, DataError> {
        number::decimal_mark(cells, self.cells.is_comma_separated())
    }
}
