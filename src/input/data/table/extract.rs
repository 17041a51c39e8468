//! Reads the planned columns of a table into readings.

use super::cut::Cut;
use super::reader::Reader;
use super::words::Meaning;
use super::{Plan, Table};
use crate::engine::record::Flood;
use crate::input::data::cell::is_missing;
use crate::input::data::date;
use crate::input::data::listing::Skip;
use crate::input::data::quantity::Quantity;
use crate::input::data::readings::{About, OtherQuantity, Reading, Readings};
use crate::input::data::source::Reason;
use crate::input::data::unit::Unit;
use crate::input::data::{DataError, number};
use std::collections::BTreeMap;

impl Table<'_> {
    pub fn read(&self, plan: &Plan) -> Result<Readings, DataError> {
        // That goes before any question about its dates. Only a study that names the column can mean it.
        if let Some(other) = plan.other_quantity.as_ref().filter(|other| other.is_certain)
            && plan.reason != Reason::ByKey
        {
            return Err(other.refusal());
        }
        let quick = match self.shared {
            Some(shared) => shared.read_column(self, plan),
            None => self.read_plain(plan),
        };
        let readings = quick.map_or_else(|| self.read_any(plan), Ok)?;
        let mut rows = readings.stations.iter().flat_map(|(_, rows)| rows).peekable();
        let says_nothing =
            |row: &Reading| row.flood() == Flood::Unknown && !row.is_faulty && row.codes.is_empty();
        match rows.peek().is_some() && rows.all(says_nothing) {
            true => Err(DataError::EmptyColumn { column: self.name(plan.value()) }),
            false => Ok(readings),
        }
    }

    pub(super) fn read_any(&self, plan: &Plan) -> Result<Readings, DataError> {
        let cut = self.cut(plan, |_, _| ())?;
        let extents: Vec<usize> =
            plan.blocks.iter().map(|block| self.extent(&cut, block)).collect();
        let longest = extents.iter().copied().max().unwrap_or(0);
        let values =
            plan.blocks.iter().zip(&extents).map(|(block, &rows)| (Some(block.value), rows));
        let columns = values.chain([plan.lower, plan.upper].map(|column| (column, longest)));
        let numbers = columns
            .clone()
            .flat_map(|(column, rows)| cut.cells(column, rows))
            .filter(|(_, cell)| plan.missing.is_empty() || !is_missing(cell, &plan.missing));
        let has = |mark: u8| {
            columns.clone().any(|(column, _)| cut.column(column).has(mark))
                && numbers.clone().any(|(_, cell)| cell.as_bytes().contains(&mark))
        };
        let shown = || number::decimal_mark_among(numbers.clone(), has, self.trusts_points(plan));
        let decimal = plan.decimal.map_or_else(shown, Ok)?;
        self.read_rows(plan, &cut, &extents, decimal, self.describe(plan, &cut, longest)?)
    }

    /// Whether a number with only a point in it has a decimal point.
    pub(super) fn trusts_points(&self, plan: &Plan) -> bool {
        plan.has_decimal_point || self.cells.is_comma_separated()
    }

    /// Reads each block down to its extent, and adds to `about` what the rows show.
    pub(super) fn read_rows(
        &self,
        plan: &Plan,
        cut: &Cut,
        extents: &[usize],
        decimal: char,
        about: About,
    ) -> Result<Readings, DataError> {
        let (mut readings, mut notes) = (Readings::default(), BTreeMap::new());
        readings.about = about;
        for (block, &rows) in plan.blocks.iter().zip(extents) {
            let reader = Reader { table: self, plan, cut, block, decimal };
            reader.read(rows, &mut readings, &mut notes)?;
            for row in rows..cut.lines.len() {
                notes.entry(row).or_insert_with(|| reader.note(row).into());
            }
        }
        let mut counts = cut.counts;
        (counts.data, counts.notes) = (cut.lines.len() - notes.len(), counts.notes + notes.len());
        readings.about.rows = Some(counts);
        for (row, text) in notes.into_iter().filter(|(_, text)| !text.is_empty()) {
            readings.about.ignored.add_line(cut.lines[row], Skip::NotData { text });
        }
        Ok(readings)
    }

    pub(super) fn describe(&self, plan: &Plan, cut: &Cut, rows: usize) -> Result<About, DataError> {
        let (heading, time) = (&self.headings[plan.value()], plan.blocks[0].time);
        let in_title =
            self.preamble.statistic().map(|(statistic, text)| (statistic, text.to_owned()));
        let statistic =
            heading.statistic.map(|statistic| (statistic, self.name(plan.value()))).or(in_title);
        let is_format_used = |format: &String| time.date.is_some() || format == date::SHORT_YEAR;
        let is_format_idle =
            plan.date_format.as_ref().is_some_and(|format| !is_format_used(format));
        let mut about = About {
            columns: plan.choices.clone(),
            station_column: plan.station.map(|column| self.name(column)),
            unread_labels: if plan.knows_station { Vec::new() } else { self.unread_labels(plan) },
            diagnostics: plan.diagnostics.clone(),
            other_quantity: plan.other_quantity.clone(),
            // Who names a column of means knows what they are.
            statistic: statistic
                .filter(|(statistic, _)| statistic.is_peak() || plan.reason != Reason::ByKey),
            statistic_is_of_rows: heading.statistic.is_some() && !heading.is_daily,
            idle_keys: is_format_idle.then_some("date_format").into_iter().collect(),
            ignored: cut.ignored.clone(),
            ..About::default()
        };
        if let Some((unit, from_title)) = self.stated_unit(plan.value()) {
            (about.unit, about.unit_is_from_title) = (Some(unit), from_title);
        }
        let mut units = cut.cells(plan.unit, rows);
        if let Some((_, first)) = units.find(|(_, cell)| !number::is_blank(cell)) {
            let unit = Unit::parse(first);
            let differs = |(_, cell): &(u32, &str)| {
                *cell != first && !number::is_blank(cell) && Unit::parse(cell) != unit
            };
            if let Some((line, other)) = units.find(differs) {
                return Err(DataError::UnitChanges { line, from: first.into(), to: other.into() });
            }
            let is_runoff = |quantity: &Quantity| {
                *quantity == Quantity::Depth && heading.meaning == Meaning::Discharge
            };
            if let Some(quantity) = unit.other_quantity().filter(|quantity| !is_runoff(quantity)) {
                let found = OtherQuantity { quantity, evidence: first.into(), is_certain: true };
                about.other_quantity.get_or_insert(found);
            }
            about.set_unit(first);
        }
        Ok(about)
    }
}
