//! Reads a column's discharges row by row, where no look at the whole column could change them.

use super::split::{are_thousands, are_two_numbers};
use super::{Plan, Table};
use crate::input::data::cell::{GapCodes, discharge, short_discharge};
use crate::input::data::number;

/// What the cells so far have shown of the decimal mark.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Unseen,
    /// It may group thousands.
    Doubtful,
    Sure,
}

/// What they have shown of the column to the right.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    Unknown,
    /// It may hold the rest of a number that the separator has cut.
    Doubtful,
    Harmless,
}

pub struct PlainValues {
    column: usize,
    decimal: char,
    mark: Mark,
    trusts_points: bool,
    next: Next,
}

impl PlainValues {
    pub fn new(table: &Table, plan: &Plan, column: usize) -> Self {
        let may_split = table.cells.may_split_numbers() && column + 1 < table.width;
        Self {
            column,
            decimal: plan.decimal.unwrap_or('.'),
            mark: if plan.decimal.is_some() { Mark::Sure } else { Mark::Unseen },
            trusts_points: table.trusts_points(plan),
            next: if may_split { Next::Unknown } else { Next::Harmless },
        }
    }

    /// None if the cell is not plain. The row must have no cell too many.
    #[inline(always)]
    pub fn read(&mut self, row: &[&str], missing: &GapCodes) -> Option<Option<f64>> {
        let [cell, next] = [0, 1].map(|offset| *row.get(self.column + offset).unwrap_or(&""));
        let value = match short_discharge(cell, self.decimal, missing) {
            Some(value) => Some(value),
            None => self.in_any_form(cell, missing)?,
        };
        if self.mark != Mark::Sure && cell.bytes().any(|byte| char::from(byte) == self.decimal) {
            self.see_mark(cell, value);
        }
        if self.next != Next::Harmless {
            if are_thousands(cell, next) {
                self.next = Next::Doubtful;
            } else if are_two_numbers(cell, next) {
                self.next = Next::Harmless;
            }
        }
        Some(value)
    }

    fn in_any_form(&mut self, cell: &str, missing: &GapCodes) -> Option<Option<f64>> {
        if self.mark == Mark::Unseen && cell.contains(',') {
            self.decimal = ',';
        }
        let has_other_mark = cell.contains(if self.decimal == '.' { ',' } else { '.' });
        discharge(cell, self.decimal, missing).ok().filter(|_| !has_other_mark)
    }

    fn see_mark(&mut self, cell: &str, value: Option<f64>) {
        let shown = number::decimal_mark(std::iter::once((0, cell)), self.trusts_points);
        let is_sure = value > Some(0.0) && shown.is_ok_and(|mark| mark == self.decimal);
        self.mark = if is_sure { Mark::Sure } else { Mark::Doubtful };
    }

    /// Whether the values that were read stand.
    pub fn are_sure(&self) -> bool {
        let is_trusted = self.trusts_points && self.decimal == '.';
        (self.mark != Mark::Doubtful || is_trusted) && self.next != Next::Doubtful
    }
}
