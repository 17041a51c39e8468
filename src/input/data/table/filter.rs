//! Which rows of a table belong to the series: by `where`, or by a column that names the quantity.

use super::heading::Heading;
use super::words::Meaning;
use super::{Table, is_comment, is_rdb_widths};
use crate::input::data::quantity::Quantity;
use crate::input::data::quantity::Statistic;
use crate::input::data::readings::OtherQuantity;
use crate::input::data::{Data, DataError, Label};
use crate::input::suggestion::suggest;
use std::cell::RefCell;
use std::collections::HashSet;

/// The most different cells of a column that are remembered.
const MOST_KINDS: usize = 30;

#[derive(Clone)]
pub struct Filter {
    pub column: usize,
    pub keep: Keep,
    /// The first different cells, each with whether it is kept. To judge one may take microseconds.
    judged: RefCell<Vec<(String, bool)>>,
}

#[derive(Clone)]
pub enum Keep {
    Cells(Vec<Label>),
    Filled,
    /// A format's test for discharge, and the quantity that a cell names which fails it.
    Discharge(fn(&str) -> bool, fn(&str) -> Quantity),
}

impl Filter {
    pub fn new(column: usize, keep: Keep) -> Self {
        Self { column, keep, judged: RefCell::default() }
    }

    pub fn keeps(&self, row: &[&str]) -> bool {
        let cell = row.get(self.column).copied().unwrap_or_default();
        let mut judged = self.judged.borrow_mut();
        if let Some(&(_, is_kept)) = judged.iter().find(|(known, _)| known == cell) {
            return is_kept;
        }
        let is_kept = self.keeps_cell(cell);
        if judged.len() < MOST_KINDS {
            judged.push((cell.into(), is_kept));
        }
        is_kept
    }

    fn keeps_cell(&self, cell: &str) -> bool {
        match &self.keep {
            Keep::Cells(labels) => labels.iter().any(|label| label.matches(cell)),
            Keep::Filled => !cell.is_empty(),
            Keep::Discharge(test, _) => test(cell),
        }
    }
}

/// The quantity that a cell names in words.
pub fn named_quantity(cell: &str) -> Quantity {
    if let Meaning::Measured(quantity) = Heading::of(cell).meaning {
        quantity
    } else {
        Quantity::Other
    }
}

impl Table<'_> {
    /// Visits a column's cells on the rows of data that pass the filters.
    fn each_cell(&self, column: usize, filters: &[Filter], mut visit: impl FnMut(&str) -> bool) {
        self.each_row(|line, row| {
            let cell = row.get(column).copied().unwrap_or_default();
            line < self.first_line
                || cell.is_empty()
                || is_comment(row)
                || is_rdb_widths(row)
                || self.header.get(column).is_some_and(|name| name == cell)
                || !filters.iter().all(|filter| filter.keeps(row))
                || visit(cell)
        });
    }

    /// The lines on which a column has this cell.
    pub fn lines_with(&self, column: usize, cell: &str) -> HashSet<u32> {
        let mut lines = HashSet::new();
        self.each_row(|line, row| {
            lines.extend((row.get(column).copied().unwrap_or_default() == cell).then_some(line));
            true
        });
        lines
    }

    /// The first different cells of a column.
    pub(super) fn kinds(&self, column: usize, filters: &[Filter]) -> Vec<String> {
        let mut kinds: Vec<String> = Vec::new();
        self.each_cell(column, filters, |cell| {
            if !kinds.iter().any(|kind| kind == cell) {
                kinds.push(cell.into());
            }
            kinds.len() < MOST_KINDS
        });
        kinds
    }

    /// The filters of `where`. A cell that no row has is a slip.
    pub(super) fn conditions(&self, data: &Data) -> Result<Vec<Filter>, DataError> {
        let mut filters = Vec::new();
        for (name, labels) in &data.conditions {
            let column = self.labelled("where", &Label(name.clone()))?;
            for label in labels.all().iter().filter(|label| !label.0.is_empty()) {
                let mut is_found = false;
                self.each_cell(column, &filters, |cell| {
                    is_found = label.matches(cell);
                    !is_found
                });
                if !is_found {
                    let suggestion = suggest(&label.0, &self.kinds(column, &filters));
                    let (column, cell) = (self.name(column), label.0.clone());
                    return Err(DataError::NoSuchCell {
                        column,
                        cell,
                        is_filtered: !filters.is_empty(),
                        suggestion,
                    });
                }
            }
            filters.push(Filter::new(column, Keep::Cells(labels.all().to_vec())));
        }
        Ok(filters)
    }

    /// Keeps the rows of discharge, if a column names each row's quantity. Returns what the table
    /// holds instead.
    pub(super) fn keep_discharge(
        &self,
        filters: &mut Vec<Filter>,
        station: Option<usize>,
    ) -> Result<Option<OtherQuantity>, DataError> {
        let mut named = self.meaning_of(Meaning::Parameter);
        let Some(column) =
            named.find(|&column| Some(column) != station && self.headings[column].is_plain)
        else {
            return Ok(None);
        };
        let is_chosen = filters.iter().any(|filter| filter.column == column);
        let cells = self.kinds(column, filters);
        let headings: Vec<Heading> = cells.iter().map(|cell| Heading::of(cell)).collect();
        let is_measured = |heading: &Heading| matches!(heading.meaning, Meaning::Measured(_));
        let is_flood = |heading: &Heading| {
            heading.meaning == Meaning::Discharge && heading.statistic != Some(Statistic::Least)
        };
        let floods: Vec<_> = cells.iter().zip(&headings).filter(|cell| is_flood(cell.1)).collect();
        match (&cells[..], &floods[..]) {
            ([first, ..], _) if headings.iter().all(is_measured) => {
                let (quantity, evidence) = (named_quantity(first), first.clone());
                Ok(Some(OtherQuantity { quantity, evidence, is_certain: true }))
            }
            ([] | [_], _) => Ok(None),
            _ if is_chosen => Ok(None),
            (_, [(cell, _)]) => {
                filters.push(Filter::new(column, Keep::Cells(vec![Label((*cell).clone())])));
                Ok(None)
            }
            _ => Err(DataError::SeveralParameters { column: self.name(column), cells }),
        }
    }
}
