//! What a column is, by its header and its first cells together.

use super::Table;
use super::heading::Heading;
use super::words::Meaning;
use crate::input::data::{date, number};
use std::cell::RefCell;
use std::collections::HashSet;

/// The years that a column of unnamed numbers may hold.
pub const PLAUSIBLE_YEARS: std::ops::Range<i32> = 1000..2300;
/// Half the years of a record have a neighbour this near.
const WIDEST_USUAL_GAP: i32 = 2;
/// A column of numbers with more different cells than this holds no stations' ids.
const FEW_IDS: usize = 5;

/// What a plan asks of every column: whether most of its first cells are of this kind.
#[derive(Clone, Copy)]
pub enum Question {
    Numeric,
    Dated,
    Clock,
    ShortHours,
    HalfOfDay,
}

/// Each column's answers so far. A wide table is planned once for each of its columns.
pub type Findings = RefCell<Vec<[Option<bool>; Question::HalfOfDay as usize + 1]>>;

pub fn plausible_year(cell: &str) -> Option<i32> {
    date::year(cell).filter(|year| PLAUSIBLE_YEARS.contains(year))
}

impl Table<'_> {
    /// Takes a header at its word only where the cells agree: "Day Creek" and "Station 2" are
    /// places.
    pub(super) fn read_headings(&mut self) {
        let heading = |column: usize| {
            let heading = self.header.get(column).map(|name| Heading::of(name)).unwrap_or_default();
            let holds = match heading.meaning {
                Meaning::Unit | Meaning::Parameter if !heading.is_plain => !self.is_numeric(column),
                _ if heading.is_plain => true,
                Meaning::Year => !self.is_numeric(column) || self.year_sparseness(column).is_some(),
                Meaning::Month => !self.is_numeric(column) || self.counts_to(column, 12),
                Meaning::Day => !self.is_numeric(column) || self.counts_to(column, 366),
                Meaning::Station => !self.is_numeric(column) || !self.varies(column),
                _ => true,
            };
            if holds { heading } else { Heading { meaning: Meaning::Unknown, ..heading } }
        };
        self.headings = (0..self.width).map(heading).collect();
        for column in self.years_of_ranked_blocks() {
            self.headings[column].meaning = Meaning::Year;
        }
    }

    pub(super) fn meaning_of(&self, wanted: Meaning) -> impl Iterator<Item = usize> + Clone {
        (0..self.width).filter(move |&column| self.headings[column].meaning == wanted)
    }

    pub(super) fn meaning_among(
        &self,
        wanted: Meaning,
        columns: &[usize],
    ) -> impl Iterator<Item = usize> + Clone {
        columns.iter().copied().filter(move |&column| self.headings[column].meaning == wanted)
    }

    /// The first cells of a column that are not blank.
    pub fn first_cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample
            .iter()
            .filter_map(move |row| row.get(column))
            .map(String::as_str)
            .filter(|cell| !number::is_blank(cell))
    }

    /// Whether most of a column's first cells pass a test.
    pub fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let (mut passed, mut failed) = (0, 0);
        for cell in self.first_cells(column) {
            *if test(cell) { &mut passed } else { &mut failed } += 1;
            // The other cells cannot outvote these.
            if 2 * usize::max(passed, failed) > self.sample.len() {
                break;
            }
        }
        passed > failed
    }

    pub(super) fn answer(
        &self,
        question: Question,
        column: usize,
        find: impl FnOnce() -> bool,
    ) -> bool {
        let known =
            self.findings.borrow().get(column).and_then(|of_column| of_column[question as usize]);
        known.unwrap_or_else(|| {
            let (answer, mut findings) = (find(), self.findings.borrow_mut());
            let columns = findings.len().max(column + 1);
            findings.resize(columns, Default::default());
            *findings[column][question as usize].insert(answer)
        })
    }

    pub(super) fn is_numeric(&self, column: usize) -> bool {
        let is_number = |cell: &str| number::is_number(cell) || number::is_dry(cell);
        self.answer(Question::Numeric, column, || self.mostly(column, is_number))
    }

    /// Whether a column has numbers, and all are whole and at most `most`.
    pub(super) fn counts_to(&self, column: usize, most: i32) -> bool {
        let mut numbers = self.first_cells(column).filter(|cell| number::is_number(cell));
        self.is_numeric(column) && numbers.all(|cell| date::year(cell).is_some_and(|n| n <= most))
    }

    /// Whether a column's first cell comes again, which a number for each row does not.
    pub(super) fn repeats(&self, column: usize) -> bool {
        let mut cells = self.first_cells(column);
        cells.next().is_some_and(|first| cells.any(|cell| cell == first))
    }

    /// Whether a column changes from row to row as a discharge does.
    pub(super) fn varies(&self, column: usize) -> bool {
        let cells = || self.first_cells(column);
        let changes = cells().zip(cells().skip(1)).filter(|(a, b)| a != b).count();
        4 * changes > cells().count() && cells().collect::<HashSet<_>>().len() > FEW_IDS
    }

    /// Whether many rows share a few whole numbers, as codes of quality do.
    pub(super) fn is_code(&self, column: usize) -> bool {
        let kinds: HashSet<&str> = self.first_cells(column).collect();
        kinds.len() <= FEW_IDS
            && self.first_cells(column).count() > 2 * FEW_IDS
            && kinds.iter().all(|cell| cell.parse::<i32>().is_ok())
    }

    /// Whether a column is smaller than another on most rows.
    pub(super) fn is_below(&self, column: usize, other: usize) -> bool {
        let pair = |row: &Vec<String>| {
            let [this, other] = [column, other].map(|at| number::either_way(row.get(at)?));
            this.zip(other).filter(|(this, other)| *this > 0.0 && *other > 0.0)
        };
        let pairs = || self.sample.iter().filter_map(pair);
        2 * pairs().filter(|(this, other)| this < other).count() > pairs().count()
    }

    pub(super) fn largest(&self, column: usize) -> f64 {
        self.first_cells(column).filter_map(number::either_way).fold(0.0, f64::max)
    }

    /// How many years a column spans for each one it holds, if it can be a column of years.
    pub(super) fn year_sparseness(&self, column: usize) -> Option<i32> {
        let mut years: Vec<i32> = self.first_cells(column).filter_map(plausible_year).collect();
        years.sort_unstable();
        years.dedup();
        let mut gaps: Vec<i32> = years.windows(2).map(|pair| pair[1] - pair[0]).collect();
        gaps.sort_unstable();
        let gap = gaps.get(gaps.len() / 2).copied().unwrap_or(1);
        // A mistyped year is still a whole number.
        let is_whole = |cell: &str| date::year(cell).is_some() || !number::is_number(cell);
        let is_years = self.first_cells(column).all(is_whole)
            && 4 * self.first_cells(column).filter(|cell| number::is_number(cell)).count()
                <= 5 * self.first_cells(column).filter_map(plausible_year).count()
            && self.mostly(column, |cell| plausible_year(cell).is_some());
        (gap <= WIDEST_USUAL_GAP && is_years).then_some(gap)
    }

    /// Whether a column just numbers the rows, as data-frame libraries write it.
    pub(super) fn is_row_number(&self, column: usize) -> bool {
        let numbers = || self.first_cells(column).take_while(|cell| number::is_number(cell));
        let start = numbers().next().and_then(|cell| cell.parse::<usize>().ok());
        start.is_some_and(|start| {
            start <= 1
                && 2 * numbers().count() > self.first_cells(column).count()
                && numbers().zip(start..).all(|(cell, number)| cell.parse() == Ok(number))
        })
    }
}
