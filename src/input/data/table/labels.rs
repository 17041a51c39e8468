//! A column that may name stations although nothing says so.

use super::heading::{Meaning, Words};
use super::{Plan, Table, words};
use crate::input::data::readings::UnreadLabels;

/// Under a header such as "Code", a cell this short is a flag and no station's id.
const LONGEST_FLAG: usize = 2;

impl Table<'_> {
    /// A column that is not read and sorts the rows into groups, in a table without stations.
    pub(super) fn unread_labels(&self, plan: &Plan) -> Option<UnreadLabels> {
        let is_read = |column: usize| {
            plan.filters.iter().any(|filter| filter.column == column)
                || plan
                    .blocks
                    .iter()
                    .any(|own| own.value == column || own.time.columns().any(|time| time == column))
        };
        let mut unread =
            (0..self.width).filter(|&column| plan.station.is_none() && !is_read(column));
        unread.find_map(|column| {
            let cells =
                self.may_name_stations(column).then(|| self.kinds(column, &plan.filters))?;
            (cells.len() > 1).then(|| UnreadLabels { column: self.name(column), cells })
        })
    }

    fn may_name_stations(&self, column: usize) -> bool {
        let header = Words::of(&self.name(column));
        let has_room = match self.headings[column].meaning {
            Meaning::Unknown | Meaning::Station | Meaning::River => true,
            Meaning::Other => self.mostly(column, |cell| cell.len() > LONGEST_FLAG),
            _ => false,
        };
        // Remarks stand on some rows only, and a name on all.
        has_room
            && !header.has(words::OF_A_FLOOD)
            && self.first_cells(column).count() == self.sample.len()
            && self.repeats(column)
            && !(self.is_numeric(column) && self.varies(column))
    }
}
