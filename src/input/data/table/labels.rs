//! The columns that are not read and may name stations, whatever their headers are.

use super::heading::Words;
use super::words::Meaning;
use super::{Plan, Table, is_comment, words};
use crate::input::data::cell::is_missing;
use crate::input::data::date;
use crate::input::data::readings::UnreadLabels;
use crate::input::data::text::plain_spaces;
use std::collections::HashMap;

/// Under a header such as "Code", a cell this short is a flag and no station's id.
const LONGEST_FLAG: usize = 2;
/// A station's rows are not followed through more changes of a label than this.
const MOST_CHANGES: usize = 2000;

impl Table<'_> {
    /// The cells of each such column, on the rows that the plan keeps.
    pub(super) fn unread_labels(&self, plan: &Plan) -> Vec<UnreadLabels> {
        let is_read = |column: usize| {
            plan.station == Some(column)
                || plan.filters.iter().any(|filter| filter.column == column)
                || plan.blocks.iter().any(|block| {
                    block.value == column || block.time.columns().any(|time| time == column)
                })
        };
        // In a wide table, the other stations' columns may start with nothing but zeros or gaps.
        let is_of_station = |column: usize| {
            let is_gap = |cell: &str| is_missing(cell, &plan.missing);
            self.shared.is_some()
                && (self.is_numeric(column) || self.first_cells(column).take(1).any(is_gap))
        };
        let unread = (0..self.width).filter(|&column| {
            !is_read(column) && !is_of_station(column) && self.may_name_stations(column)
        });
        let empty = |column: usize| UnreadLabels {
            column: self.name(column),
            are_like_flags: self.headings[column].meaning == Meaning::Other
                && self.mostly(column, |cell| cell.len() <= LONGEST_FLAG),
            changes: HashMap::new(),
        };
        let mut columns: Vec<_> = unread.map(|column| (column, empty(column))).collect();
        if columns.is_empty() {
            return Vec::new();
        }
        let mut latest: Vec<String> = Vec::new();
        self.each_row(|line, row| {
            let cell = |column: usize| row.get(column).copied().unwrap_or_default();
            let station = plan.station.map_or("", cell);
            let cells = || columns.iter().map(|(column, _)| cell(*column)).chain([station]);
            let is_skipped =
                line < self.first_line || cells().eq(latest.iter().map(String::as_str));
            if is_skipped || is_comment(row) || !plan.filters.iter().all(|filter| filter.keeps(row))
            {
                return true;
            }
            latest = cells().map(str::to_owned).collect();
            for (column, labels) in &mut columns {
                let changes = labels.changes.entry(plain_spaces(station).into()).or_default();
                let is_new = changes.last().is_none_or(|(_, last)| last != cell(*column));
                if is_new && changes.len() < MOST_CHANGES {
                    changes.push((line, cell(*column).into()));
                }
            }
            let is_full = |labels: &UnreadLabels| {
                labels.changes.values().all(|changes| changes.len() == MOST_CHANGES)
            };
            plan.station.is_some() || !columns.iter().all(|(_, labels)| is_full(labels))
        });
        columns.into_iter().map(|(_, labels)| labels).collect()
    }

    fn may_name_stations(&self, column: usize) -> bool {
        let has_room = matches!(
            self.headings[column].meaning,
            Meaning::Unknown | Meaning::Station | Meaning::River | Meaning::Other
        );
        // Remarks stand on some rows only, and a name on all.
        has_room
            && !Words::of(&self.name(column)).has(words::OF_A_FLOOD)
            && self.first_cells(column).count() == self.sample.len()
            && self.repeats(column)
            && !(self.is_numeric(column) && self.varies(column))
            && !self.mostly(column, |cell| {
                date::is_date(cell) && !cell.bytes().all(|byte| byte.is_ascii_digit())
            })
    }
}
