//! Which column of a table holds the discharge. A choice needs positive evidence, or we ask.

use super::Table;
use super::words::Meaning;
use crate::input::data::error::MOST_NAMED;
use crate::input::data::quantity::Quantity;
use crate::input::data::quantity::Statistic;
use crate::input::data::source::Reason;
use crate::input::data::unit::Unit;
use crate::input::data::{DataError, number};

/// Columns whose largest values are within this factor may hold the same quantity.
const ALIKE_FACTOR: f64 = 5.0;

/// Keeps the columns that pass a test, unless none does.
fn prefer(columns: &mut Vec<usize>, test: impl Fn(usize) -> bool) {
    if columns.iter().any(|&column| test(column)) {
        columns.retain(|&column| test(column));
    }
}

impl Table<'_> {
    fn names(&self, columns: &[usize]) -> Vec<String> {
        // A header that stands twice can only be named by its number.
        let name = |&column: &usize| {
            let header = self.name(column);
            let is_twice = self.header.iter().filter(|name| **name == header).count() > 1;
            if is_twice { (column + 1).to_string() } else { header }
        };
        columns.iter().take(MOST_NAMED).map(name).collect()
    }

    fn has_statistic(&self, column: usize, statistic: Statistic) -> bool {
        self.headings[column].statistic == Some(statistic)
    }

    /// Whether the header says "Peak" or the like and no more, above numbers that are no flags.
    pub(super) fn is_peak(&self, column: usize) -> bool {
        let heading = &self.headings[column];
        let is_flag = self.first_cells(column).all(|cell| ["0", "1"].contains(&cell));
        self.has_statistic(column, Statistic::Peak)
            && (heading.meaning == Meaning::Discharge
                || heading.meaning == Meaning::Value && heading.is_plain)
            && self.is_numeric(column)
            && !is_flag
            && !self.is_row_number(column)
    }

    /// Whether an unnamed column repeats one whole number before the time, as a station's id does.
    fn is_id(&self, column: usize, free: &[usize]) -> bool {
        let mut cells = self.first_cells(column);
        let first = cells.next().filter(|cell| cell.parse::<u64>().is_ok_and(|id| id > 0));
        column == 0
            && !free.contains(&1)
            && first.is_some_and(|first| self.repeats(column) && cells.all(|cell| cell == first))
    }

    /// Whether a column that a word rules out may yet be a station ("Long Ashton") or a kind of
    /// flood ("Rainfall"), and so a rival of one that is only chosen for want of another.
    fn rivals(&self, column: usize, chosen: usize) -> bool {
        let heading = &self.headings[column];
        let is_doubtful = match heading.meaning {
            Meaning::Measured(Quantity::Rainfall) => true,
            Meaning::Measured(_) | Meaning::Other | Meaning::Value => !heading.is_plain,
            _ => false,
        };
        let ratio = self.largest(column) / self.largest(chosen);
        is_doubtful
            && heading.unit.is_none()
            && (ALIKE_FACTOR.recip()..ALIKE_FACTOR).contains(&ratio)
    }

    /// The unnamed columns that are blank in the first rows and have numbers below them, as that of a
    /// gauge which started late.
    fn numeric_further_down(&self, free: &[usize]) -> Vec<usize> {
        let may_start_late = |&column: &usize| {
            matches!(self.headings[column].meaning, Meaning::Value | Meaning::Unknown)
                && self.header.get(column).is_some_and(|name| !name.is_empty())
                && self.first_cells(column).next().is_none()
        };
        let mut blank: Vec<usize> = free.iter().copied().filter(may_start_late).collect();
        let mut numeric = Vec::new();
        if blank.is_empty() {
            return numeric;
        }
        self.each_row(|line, row| {
            blank.retain(|&column| {
                let cell = row
                    .get(column)
                    .filter(|cell| line >= self.first_line && !number::is_blank(cell));
                numeric.extend(cell.filter(|cell| number::is_number(cell)).map(|_| column));
                cell.is_none()
            });
            !blank.is_empty()
        });
        numeric
    }

    /// The refusal of a table whose numbers are all of something else.
    fn refusal(&self, numeric: &[usize]) -> DataError {
        let other = numeric.iter().find_map(|&column| {
            let (heading, column) = (&self.headings[column], self.name(column));
            match heading.meaning {
                Meaning::Measured(quantity) => {
                    let by_unit = heading.unit.is_some();
                    Some(DataError::ColumnOfOtherQuantity { column, quantity, by_unit })
                }
                _ if heading.statistic == Some(Statistic::Least) => {
                    Some(DataError::NotFloods { found: column, is_certain: false })
                }
                _ => None,
            }
        });
        other.unwrap_or(DataError::NoValueColumn {
            columns: self.names(&Vec::from_iter(0..self.width)),
        })
    }

    /// A column that is named rightly and holds text. It gets its errors line by line.
    fn named_with_text(&self, free: &[usize], numeric: &[usize]) -> Result<usize, DataError> {
        let named = |meaning| {
            free.iter().copied().filter(move |&column| self.headings[column].meaning == meaning)
        };
        let can_flood = |&column: &usize| !self.has_statistic(column, Statistic::Least);
        // Volumes are floods too, where a table has no discharge and says their unit.
        let has_unit =
            |&column: &usize| self.headings[column].unit.as_ref().is_some_and(Unit::is_of_volume);
        let volumes: Vec<usize> =
            named(Meaning::Measured(Quantity::Volume)).filter(has_unit).filter(can_flood).collect();
        let only_volume = volumes.first().copied().filter(|_| volumes.len() == 1);
        match (named(Meaning::Discharge).find(can_flood).or(only_volume), self.refusal(numeric)) {
            (Some(column), _) => Ok(column),
            (None, error @ DataError::NoValueColumn { .. }) => {
                named(Meaning::Value).next().ok_or(error)
            }
            (None, error) => Err(error),
        }
    }

    /// The column of discharges among the `free` ones.
    pub(super) fn find_value(&self, free: &[usize]) -> Result<(usize, Reason), DataError> {
        let having = |test: &dyn Fn(usize) -> bool| -> Vec<usize> {
            free.iter().copied().filter(|&column| test(column)).collect()
        };
        let meaning = |column: usize| self.headings[column].meaning;
        let can_flood = |column: usize| !self.has_statistic(column, Statistic::Least);
        let late = self.numeric_further_down(free);
        let numeric = having(&|column| self.is_numeric(column) || late.contains(&column));
        let measures_other =
            numeric.iter().any(|&column| matches!(meaning(column), Meaning::Measured(_)));
        let unnamed = having(&|column| {
            matches!(meaning(column), Meaning::Value | Meaning::Unknown)
                && numeric.contains(&column)
                && can_flood(column)
                && !self.is_row_number(column)
                && !self.is_id(column, free)
                && !(measures_other && meaning(column) == Meaning::Unknown && self.is_code(column))
        });
        let mut found = having(&|column| {
            let may_be_numeric = numeric.contains(&column) || self.first_cells(column).count() == 0;
            meaning(column) == Meaning::Discharge && may_be_numeric && can_flood(column)
                || self.is_peak(column)
        });
        // A bare "Max" that is smaller than a discharge beside it is of something else.
        let discharges = having(&|column| {
            found.contains(&column)
                && meaning(column) == Meaning::Discharge
                && !self.headings[column].unit.as_ref().is_some_and(Unit::is_per_area)
                && !self.headings[column].is_modelled
        });
        found.retain(|&column| {
            meaning(column) != Meaning::Value
                || !discharges.iter().any(|&other| self.is_below(column, other))
        });
        // In "Mean stage, Max, Min" the maximum is a stage too.
        let mean_of_other = numeric.iter().any(|&column| {
            matches!(meaning(column), Meaning::Measured(Quantity::Level | Quantity::Temperature))
                && self.has_statistic(column, Statistic::Mean)
        });
        if mean_of_other && !found.is_empty() && found.iter().all(|&c| meaning(c) == Meaning::Value)
        {
            return Err(self.refusal(&numeric));
        }
        let (is_named, before) = (!found.is_empty(), found.len());
        // A model's discharge is no evidence against another column.
        if found.iter().all(|&column| self.headings[column].is_modelled) {
            found = having(&|column| found.contains(&column) || unnamed.contains(&column));
        }
        prefer(&mut found, |column| {
            let unit = self.headings[column].unit.as_ref();
            !unit.is_some_and(Unit::is_per_area)
        });
        if found.iter().any(|&column| self.is_peak(column)) {
            found.retain(|&column| !self.has_statistic(column, Statistic::Mean));
        }
        if let ([chosen], false) = (&found[..], is_named) {
            let chosen = *chosen;
            let is_rival = |column| numeric.contains(&column) && self.rivals(column, chosen);
            found = having(&|column| column == chosen || is_rival(column));
        }
        let reason = |column: usize| match &self.headings[column] {
            _ if !is_named => Reason::OnlyCandidate,
            _ if before > 1 && self.is_peak(column) => Reason::PeakBeatsOthers,
            heading if heading.unit.is_some() && !heading.is_plain => Reason::ByUnit,
            _ => Reason::ByName,
        };
        match found[..] {
            [column] => Ok((column, reason(column))),
            [] => self.named_with_text(free, &numeric).map(|column| (column, Reason::ByName)),
            _ => Err(DataError::SeveralValueColumns { columns: self.names(&found) }),
        }
    }
}
