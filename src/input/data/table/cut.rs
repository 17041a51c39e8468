//! Cuts the planned columns out of a table, and accounts for the rows that are no data.

use super::filter::Keep;
use super::split::Splits;
use super::start::is_datum;
use super::{Plan, Table, is_comment, is_rdb_widths};
use crate::input::data::listing::{Listing, Skip};
use crate::input::data::quantity::Quantity;
use crate::input::data::readings::MOST_ROWS;
use crate::input::data::source::{Reason, RowCounts};
use crate::input::data::unit::Unit;
use crate::input::data::{DataError, number};
use std::collections::{HashMap, HashSet};

/// One column's cells in one buffer, so that millions of rows stay small.
#[derive(Default)]
pub struct Column {
    text: String,
    ends: Vec<u32>,
}

impl Column {
    const EMPTY: &Self = &Self { text: String::new(), ends: Vec::new() };

    #[inline]
    fn push(&mut self, cell: &str) {
        if !cell.is_empty() {
            self.text.push_str(cell);
        }
        self.ends.push(self.text.len() as u32);
    }

    #[inline(always)]
    pub fn get(&self, row: usize) -> &str {
        let Some(&end) = self.ends.get(row) else { return "" };
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..end as usize]
    }

    /// Whether any cell holds this byte.
    pub fn has(&self, byte: u8) -> bool {
        memchr::memchr(byte, self.text.as_bytes()).is_some()
    }
}

/// The cells that a plan needs.
#[derive(Default)]
pub struct Cut {
    pub lines: Vec<u32>,
    /// By their index in the table; empty if not needed.
    columns: Vec<Column>,
    /// Each row's first cell that holds anything, if that is no number.
    labels: Column,
    /// The rows whose cells seem not to be in their columns, each with the sign of that.
    pub ragged: HashMap<usize, DataError>,
    pub counts: RowCounts,
    pub ignored: Listing,
}

impl Cut {
    /// One of empty cells if there is no such column.
    #[inline]
    pub fn column(&self, column: Option<usize>) -> &Column {
        column.and_then(|column| self.columns.get(column)).unwrap_or(Column::EMPTY)
    }

    #[inline]
    pub fn cell(&self, column: Option<usize>, row: usize) -> &str {
        self.column(column).get(row)
    }

    pub fn label(&self, row: usize) -> &str {
        self.labels.get(row)
    }

    /// A column's first `rows` cells with their lines; none without a column.
    pub fn cells(
        &self,
        column: Option<usize>,
        rows: usize,
    ) -> impl Iterator<Item = (u32, &str)> + Clone {
        let (rows, cells) = (column.map_or(0, |_| rows.min(self.lines.len())), self.column(column));
        (0..rows).map(move |row| (self.lines[row], cells.get(row)))
    }
}

impl Table<'_> {
    fn needed(&self, plan: &Plan) -> Vec<usize> {
        let shared = [plan.lower, plan.upper, plan.station, plan.station_name, plan.unit];
        let further = [plan.correction, plan.codes.map(|codes| codes.0)];
        let blocks = plan.blocks.iter().flat_map(|block| block.time.columns().chain([block.value]));
        let wanted: HashSet<usize> =
            shared.into_iter().chain(further).flatten().chain(blocks).collect();
        (0..self.width).filter(|column| wanted.contains(column)).collect()
    }

    /// Whether a row that starts with `#` is a comment. It is not if that is how the first column
    /// is written: a rank or a station "#12", but not a row of station "12" that was commented out.
    fn is_commented(&self, row: &[&str], plan: &Plan) -> bool {
        if is_comment(row) || number::is_blank(row[0]) || number::is_spreadsheet_error(row[0]) {
            return is_comment(row);
        }
        match plan.station {
            Some(0) => self.first_cells(0).any(|cell| cell == &row[0][1..]),
            _ => !self.mostly(0, |cell| cell.starts_with('#')),
        }
    }

    /// The refusal of a file in which a format's filter leaves no row, from the first that it drops.
    fn no_discharge(&self, plan: &Plan, row: &[&str]) -> Option<DataError> {
        let cell = |column: usize| row.get(column).copied().unwrap_or_default();
        let filter = plan.filters.iter().find(|filter| !filter.keeps(row))?;
        let Keep::Discharge(_, quantity) = filter.keep else { return None };
        let (named, unit) = (cell(filter.column), plan.unit.map_or("", cell));
        let quantity = match quantity(named) {
            Quantity::Other => Unit::parse(unit).other_quantity().unwrap_or(Quantity::Other),
            quantity => quantity,
        };
        let named = named.rsplit_once("/measures/").map_or(named, |(_, name)| name);
        let found = format!("{named} {unit}").trim().to_owned();
        Some(DataError::NotDischarge { quantity, found, is_certain: true })
    }

    /// What is known before any row below the header is read.
    pub(super) fn empty_cut(&self) -> Cut {
        Cut { ignored: self.like_data.clone(), ..Cut::default() }
    }

    /// `see` is shown each whole row below the header, with its line.
    pub(super) fn cut(
        &self,
        plan: &Plan,
        mut see: impl FnMut(u32, &[&str]),
    ) -> Result<Cut, DataError> {
        let needed = self.needed(plan);
        let mut cut = Cut {
            columns: (0..self.width).map(|_| Column::default()).collect(),
            ..self.empty_cut()
        };
        let others = [plan.correction, plan.lower, plan.upper].into_iter().flatten();
        let values = Vec::from_iter(plan.blocks.iter().map(|block| block.value).chain(others));
        let mut splits = Splits::new(self, &values, &needed);
        // A number can be a header and a value, so the time's header must be repeated too.
        let value = plan.value();
        let headed = [Some(value), plan.blocks[0].time.main()];
        // A spreadsheet pads the header of a grid whose decimal commas it has taken for separators.
        let is_grid = plan.reason == Reason::Grid
            && plan.blocks[0].time.day.is_some()
            && self.cells.is_comma_separated();
        let named_width = if is_grid { super::filled(&self.header) } else { self.width };
        let (mut refusal, most_rows) = (None, MOST_ROWS / plan.blocks.len());
        let (joined_text, mut joined) = (self.joined_rows(plan), None);
        self.each_row(|line, row| {
            let is_above = line < self.first_line || is_rdb_widths(row);
            if !is_above {
                see(line, row);
            }
            let cell = |column: usize| row.get(column).copied().unwrap_or_default();
            let is_header = |&column: &usize| {
                let cell = cell(column).bytes().skip_while(|&byte| byte == b'#');
                self.header.get(column).is_some_and(|name| cell.eq(name.bytes()))
            };
            if is_above || !cell(value).is_empty() && headed.iter().flatten().all(is_header) {
                cut.counts.titles += 1;
            } else if row[0].starts_with('#') && self.is_commented(row, plan) {
                cut.counts.notes += 1;
                if is_datum(cell(value)) && row.len() > 1 {
                    cut.ignored.add_line(line, Skip::CommentedOut { text: row.join(" ") });
                }
            } else if let Some(cell) = joined_text(row) {
                joined = Some(DataError::OtherSeparator { cell }.on_line(line));
            } else if !plan.filters.iter().all(|filter| filter.keeps(row)) {
                cut.counts.others += 1;
                refusal = refusal.take().or_else(|| self.no_discharge(plan, row));
            } else {
                // Text beyond the last column is a remark; a number there means that the columns
                // are not what they seem.
                let split = row.iter().skip(named_width).any(|cell| number::is_number(cell));
                // The last of several blocks may be the shorter.
                let ends_block = plan.reason == Reason::Blocks
                    && (row.len() * plan.blocks.len()).is_multiple_of(self.width);
                let is_short = (2..self.width).contains(&row.len()) && !ends_block;
                if split || self.cells.is_spaced() && is_short {
                    cut.ragged.insert(cut.lines.len(), DataError::RaggedRow);
                }
                splits.see(cut.lines.len(), row);
                cut.lines.push(line);
                needed.iter().for_each(|&column| cut.columns[column].push(cell(column)));
                let first = row.iter().find(|cell| !cell.is_empty());
                let label = first.filter(|cell| !cell.as_bytes()[0].is_ascii_digit());
                cut.labels.push(label.unwrap_or(&""));
            }
            cut.lines.len() <= most_rows && joined.is_none()
        });
        joined.map_or(Ok(()), Err)?;
        let cells = |column| cut.cells(Some(column), cut.lines.len()).map(|(_, cell)| cell);
        for (row, split) in splits.found(cells) {
            cut.ragged.entry(row).or_insert(split);
        }
        match refusal {
            _ if cut.lines.len() > most_rows => Err(DataError::TooManyRows { limit: MOST_ROWS }),
            Some(refusal) if cut.lines.is_empty() => Err(refusal),
            _ => Ok(cut),
        }
    }
}
