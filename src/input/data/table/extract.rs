//! Reads the planned columns of a table into readings.

use super::clock::Clock;
use super::column::plausible_year;
use super::cut::Cut;
use super::extent::is_summary;
use super::plan::Block;
use super::words::Meaning;
use super::{Part, Plan, Table};
use crate::engine::record::Flood;
use crate::input::data::cell::{discharge, is_missing};
use crate::input::data::date::{self, When};
use crate::input::data::listing::Skip;
use crate::input::data::quantity::Quantity;
use crate::input::data::readings::{About, OtherQuantity, Reading, Readings};
use crate::input::data::source::Reason;
use crate::input::data::unit::Unit;
use crate::input::data::{DataError, number};
use std::collections::BTreeMap;

/// Whether a cell is a time that the calendar lacks, such as the 31 April of a grid.
fn is_spare_time(cell: &str) -> bool {
    let earlier = |day: &&str| date::is_date(&cell.replace(day, "28"));
    number::is_number(cell) || date::year(cell).is_some() || ["29", "30", "31"].iter().any(earlier)
}

/// Whether a cell has a time and a number, as a row has that was typed with another separator.
fn holds_whole_row(cell: &str) -> bool {
    cell.match_indices([',', ';', '\t', '|', ' ']).any(|(at, mark)| {
        let (time, rest) = (cell[..at].trim(), cell[at + 1..].trim_start());
        // Words after a date are a note, and so are the numbers among them.
        let is_day = time.ends_with(char::is_numeric) && date::is_date(time);
        (is_day || plausible_year(time).is_some())
            && rest.split(mark).next().is_some_and(|value| number::is_number(value.trim()))
    })
}

/// A year, alone or as the second part of an identifier such as `02HA003.1990.discharge`.
fn year_named_in(cell: &str) -> Option<i32> {
    let in_identifier = || plausible_year(cell.split('.').nth(1)?);
    date::year(cell).or_else(in_identifier)
}

/// One block while it is read.
struct Reader<'a> {
    table: &'a Table<'a>,
    plan: &'a Plan,
    cut: &'a Cut,
    block: &'a Block,
    decimal: char,
}

impl Reader<'_> {
    fn values(&self, row: usize, reading: &mut Reading, readings: &mut Readings) {
        let Self { plan, cut, decimal, .. } = *self;
        let mut read = |column: Option<usize>| {
            let cell = cut.cell(Some(column?), row);
            discharge(cell, decimal, &plan.missing).unwrap_or_else(|why| {
                readings.fault(reading, || why);
                None
            })
        };
        let (correction, value) = (read(plan.correction), read(Some(self.block.value)));
        let (lower, upper) = (read(plan.lower), read(plan.upper));
        let negative = [lower, upper].into_iter().flatten().find(|&bound| bound < 0.0);
        match (correction.or(value), lower, upper) {
            _ if let Some(value) = negative => {
                readings.fault(reading, || DataError::Negative { value })
            }
            (_, Some(lower), Some(upper)) if lower > upper => {
                readings.fault(reading, || DataError::BoundsReversed)
            }
            (Some(value), ..) => *reading = reading.with_value(Some(value)),
            (None, lower, upper) if lower == upper || upper == Some(0.0) => {
                *reading = reading.with_value(upper)
            }
            (None, ..) => *reading = reading.with_bounds([lower, upper]),
        }
        if let Some((column, apply)) = plan.codes {
            apply(cut.cell(Some(column), row), reading);
        }
    }

    /// Reads the first `rows` rows, and adds those that are notes to `notes`, each with its text.
    fn read(
        &self,
        rows: usize,
        readings: &mut Readings,
        notes: &mut BTreeMap<usize, String>,
    ) -> Result<(), DataError> {
        let Self { table, plan, cut, block: Block { time, value }, .. } = *self;
        let times = table.times(plan, cut, time, rows)?;
        readings.about.water_year_start = readings.about.water_year_start.or(times.start);
        let last_timed = times.whens.iter().rposition(Option::is_some);
        let has_number = |row: usize| number::is_number(cut.cell(Some(*value), row));
        let last = last_timed.or_else(|| (0..rows).rposition(has_number));
        let (clock, mut first_time) = (Clock::new(cut, time, rows), None);
        readings.expected_rows = if plan.station.is_none() { rows * plan.blocks.len() } else { 0 };
        for (row, &line) in cut.lines.iter().enumerate().take(rows) {
            let cell = |column: Option<usize>| cut.cell(column, row);
            let (time_cell, value_cell) = (cell(time.main()), cell(Some(*value)));
            let when = times.whens.get(row).copied().flatten();
            let named = time.water_year.and_then(|column| year_named_in(cell(Some(column))));
            let year = named.or(times.years.get(row).copied().flatten());
            let mut reading = Reading::on_line(line).with_year(year);
            when.into_iter().for_each(|when| reading.set_when(when));
            let is_untimed = when.is_none() && (year.is_none() || !number::is_blank(time_cell));
            if is_untimed && (time.date.is_some() || time.year.is_some() || Some(row) > last) {
                let is_gap = [Some(*value), plan.lower, plan.upper]
                    .into_iter()
                    .all(|column| is_missing(cell(column), &plan.missing));
                let is_worded = !time_cell.starts_with(char::is_numeric);
                let is_below_block = time_cell.is_empty() && plan.blocks.len() > 1;
                if is_gap && (is_below_block || is_spare_time(time_cell)) {
                    continue;
                }
                if is_gap && holds_whole_row(time_cell) {
                    return Err(DataError::OtherSeparator { cell: time_cell.into() }.on_line(line));
                }
                let is_trailing = Some(row) > last && (is_worded || !has_number(row));
                let is_note =
                    is_trailing || is_gap && last_timed.is_some() || is_summary(time_cell);
                if is_note && (is_gap || !number::is_spreadsheet_error(time_cell)) {
                    let texts = [time_cell, cut.label(row), value_cell];
                    let text = texts.into_iter().find(|text| !text.is_empty());
                    let text = text.unwrap_or_default();
                    if Some(row) < last && table.opens_other_series(text, &readings.about) {
                        return Err(DataError::SecondTable { text: text.into() }.on_line(line));
                    }
                    notes.entry(row).or_insert_with(|| text.into());
                    continue;
                }
                if last_timed.is_some() || !time_cell.is_empty() {
                    readings.fault(&mut reading, || self.time_fault(row));
                }
            }
            if let Some(When::Day(_, minute)) = when {
                let cells = clock.cells(row);
                readings.about.timed |=
                    *first_time.get_or_insert((minute, cells)) != (minute, cells);
                reading = reading.with_minute(clock.minute(cells, minute));
                reading.has_unread_time = reading.minute().is_none()
                    && (!number::is_blank(cells[0]) || cells[0].is_empty() && minute.is_some());
            }
            if let Some(why) = cut.ragged.get(&row) {
                readings.fault(&mut reading, || why.clone());
            }
            self.values(row, &mut reading, readings);
            let (station, name) = (cell(plan.station), cell(plan.station_name));
            let measure =
                station.bytes().any(|byte| byte == b'/').then(|| station.rsplit_once("/measures/"));
            let station = measure.flatten().map_or(station, |(_, id)| id);
            if !name.is_empty() && !readings.about.names.contains_key(station) {
                readings.about.names.insert(station.into(), name.into());
            }
            readings.push(station, reading);
        }
        Ok(())
    }

    fn time_fault(&self, row: usize) -> DataError {
        let time = self.block.time;
        let cells = time.columns().map(|column| self.cut.cell(Some(column), row));
        match time.date.map(|column| self.cut.cell(Some(column), row)) {
            Some(cell) if is_missing(cell, &self.plan.missing) => DataError::NoDate,
            Some(cell) if let (Some(Part::Fixed(day)), true) = (time.day, date::is_date(cell)) => {
                DataError::DayBeyondMonth { day }
            }
            Some(cell) if let Some(format) = date::unix_format(cell) => {
                DataError::PerhapsUnixTime { cell: cell.into(), format }
            }
            Some(cell) => DataError::NotADate { cell: cell.into() },
            None => DataError::NotAYear { cell: cells.collect::<Vec<_>>().join(" ") },
        }
    }
}

impl Table<'_> {
    pub fn read(&self, plan: &Plan) -> Result<Readings, DataError> {
        // That goes before any question about its dates. Only a study that names the column can mean it.
        if let Some(other) = plan.other_quantity.as_ref().filter(|other| other.is_certain)
            && plan.reason != Reason::ByKey
        {
            return Err(other.refusal());
        }
        let readings = self.read_plain(plan).map_or_else(|| self.read_any(plan), Ok)?;
        let mut rows = readings.stations.iter().flat_map(|(_, rows)| rows).peekable();
        let says_nothing =
            |row: &Reading| row.flood() == Flood::Unknown && !row.is_faulty && row.codes.is_empty();
        match rows.peek().is_some() && rows.all(says_nothing) {
            true => Err(DataError::EmptyColumn { column: self.name(plan.value()) }),
            false => Ok(readings),
        }
    }

    pub(super) fn read_any(&self, plan: &Plan) -> Result<Readings, DataError> {
        let cut = self.cut(plan)?;
        let extents: Vec<usize> =
            plan.blocks.iter().map(|block| self.extent(&cut, block)).collect();
        let longest = extents.iter().copied().max().unwrap_or(0);
        let values =
            plan.blocks.iter().zip(&extents).map(|(block, &rows)| (Some(block.value), rows));
        let numbers = values
            .chain([plan.lower, plan.upper].map(|column| (column, longest)))
            .flat_map(|(column, rows)| cut.cells(column, rows))
            .filter(|(_, cell)| plan.missing.is_empty() || !is_missing(cell, &plan.missing));
        let trusts_points = plan.has_decimal_point || self.cells.is_comma_separated();
        let decimal =
            plan.decimal.map_or_else(|| number::decimal_mark(numbers, trusts_points), Ok)?;
        let mut readings = Readings::default();
        readings.about = self.describe(plan, &cut, longest)?;
        let mut notes = BTreeMap::new();
        for (block, &rows) in plan.blocks.iter().zip(&extents) {
            let reader = Reader { table: self, plan, cut: &cut, block, decimal };
            reader.read(rows, &mut readings, &mut notes)?;
            for row in rows..cut.lines.len() {
                let cell = |column| cut.cell(column, row);
                let texts = [cell(block.time.main()), cut.label(row), cell(Some(block.value))];
                let text = texts.into_iter().find(|text| !text.is_empty()).unwrap_or_default();
                notes.entry(row).or_insert_with(|| text.into());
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
        let mut units = cut.cells(plan.unit, rows).filter(|(_, cell)| !number::is_blank(cell));
        if let Some((_, first)) = units.next() {
            let unit = Unit::parse(first);
            let differs = |(_, cell): &(u32, &str)| *cell != first && Unit::parse(cell) != unit;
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
