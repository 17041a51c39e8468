//! Turns the rows of one block into readings, notes and faults.

use super::clock::Clock;
use super::column::plausible_year;
use super::cut::{Column, Cut};
use super::extent::is_summary;
use super::joined::holds_whole_row;
use super::plan::Block;
use super::{Part, Plan, Table};
use crate::input::data::cell::{discharge, is_missing, short_discharge};
use crate::input::data::date::{self, When};
use crate::input::data::readings::{About, Reading, Readings};
use crate::input::data::{DataError, number};
use std::collections::BTreeMap;

/// Whether a cell is a time that the calendar lacks, such as the 31 April of a grid.
fn is_spare_time(cell: &str) -> bool {
    let earlier = |day: &&str| date::is_date(&cell.replace(day, "28"));
    number::is_number(cell) || date::year(cell).is_some() || ["29", "30", "31"].iter().any(earlier)
}

/// A year, alone or as the second part of an identifier such as `02HA003.1990.discharge`.
fn year_named_in(cell: &str) -> Option<i32> {
    let in_identifier = || plausible_year(cell.split('.').nth(1)?);
    date::year(cell).or_else(in_identifier)
}

/// A station's id, also where the file gives the address of its measure.
fn station_id(cell: &str) -> &str {
    cell.rsplit_once("/measures/").map_or(cell, |(_, id)| id)
}

/// What a row without a time is.
enum Untimed<'a> {
    /// A place that the layout has and the series has not.
    Spare,
    Note(&'a str),
    Fault,
    /// A value of a list that has no times.
    Value,
}

/// Where a block's data end.
#[derive(Clone, Copy)]
struct End {
    /// The last row with a time, or else with a number.
    last: Option<usize>,
    has_times: bool,
}

/// One block while it is read.
pub struct Reader<'a> {
    pub table: &'a Table<'a>,
    pub plan: &'a Plan,
    pub cut: &'a Cut,
    pub block: &'a Block,
    pub decimal: char,
}

impl<'a> Reader<'a> {
    /// Reads the first `rows` rows, and adds those that are notes to `notes`, each with its text.
    pub fn read(
        &self,
        rows: usize,
        readings: &mut Readings,
        notes: &mut BTreeMap<usize, String>,
    ) -> Result<(), DataError> {
        let Self { table, plan, cut, block: Block { time, value }, decimal } = *self;
        let times = table.times(plan, cut, time, rows)?;
        readings.about.water_year_start = readings.about.water_year_start.or(times.start);
        let last_timed = times.whens.iter().rposition(Option::is_some);
        let last = last_timed.or_else(|| (0..rows).rposition(|row| self.has_number(row)));
        let end = End { last, has_times: last_timed.is_some() };
        let [values, stations, names] =
            [Some(*value), plan.station, plan.station_name].map(|column| cut.column(column));
        let has_stations = plan.station.or(plan.station_name).is_some();
        let has_bare_values = plan.has_bare_values();
        let mut clock = Clock::new(cut, time, rows);
        let (mut station, mut station_cells) = ("", [""; 2]);
        readings.expected_rows = if plan.station.is_none() { rows * plan.blocks.len() } else { 0 };
        for (row, &line) in cut.lines.iter().enumerate().take(rows) {
            let when = times.whens.get(row).copied().flatten();
            let named = time.water_year.and_then(|at| year_named_in(cut.cell(Some(at), row)));
            let year = named.or(times.years.get(row).copied().flatten());
            let mut reading = Reading::on_line(line).with_year(year);
            match when {
                Some(when) => reading.set_when(when),
                None if year.is_some() && number::is_blank(cut.cell(time.main(), row)) => {}
                None => match self.untimed(row, end, &readings.about)? {
                    Untimed::Spare => continue,
                    Untimed::Note(text) => {
                        notes.entry(row).or_insert_with(|| text.into());
                        continue;
                    }
                    Untimed::Fault => reading = faulty(reading, self.time_fault(row), readings),
                    Untimed::Value => {}
                },
            }
            if let Some(When::Day(_, of_stamp)) = when {
                let time = clock.read(row, of_stamp);
                reading = reading.with_minute(time.minute);
                reading.has_unread_time = time.is_unread;
            }
            if let Some(why) = cut.ragged.get(&row) {
                reading = faulty(reading, why.clone(), readings);
            }
            let bare = short_discharge(values.get(row), decimal, &plan.missing);
            reading = match bare.filter(|_| has_bare_values) {
                Some(value) => reading.with_value(Some(value)),
                None => self.with_values(row, reading, readings),
            };
            // `==` calls memcmp, which with AVX-512 is very slow on the text of an absent column.
            let differs =
                |(column, last): (&&Column, &str)| !column.get(row).bytes().eq(last.bytes());
            if has_stations && [stations, names].iter().zip(station_cells).any(differs) {
                station_cells = [stations.get(row), names.get(row)];
                station = station_id(stations.get(row));
                if !names.get(row).is_empty() && !readings.about.names.contains_key(station) {
                    readings.about.names.insert(station.into(), names.get(row).into());
                }
            }
            readings.push(station, reading);
        }
        readings.about.timed |= clock.has_changed;
        Ok(())
    }

    fn has_number(&self, row: usize) -> bool {
        number::is_number(self.cut.cell(Some(self.block.value), row))
    }

    fn untimed(&self, row: usize, end: End, about: &About) -> Result<Untimed<'a>, DataError> {
        let Self { table, plan, cut, block: Block { time, value }, .. } = *self;
        if time.date.is_none() && time.year.is_none() && Some(row) <= end.last {
            return Ok(Untimed::Value);
        }
        let (time_cell, line) = (cut.cell(time.main(), row), cut.lines[row]);
        let is_gap = [Some(*value), plan.lower, plan.upper]
            .into_iter()
            .all(|column| is_missing(cut.cell(column, row), &plan.missing));
        let is_below_block = time_cell.is_empty() && plan.blocks.len() > 1;
        if is_gap && (is_below_block || is_spare_time(time_cell)) {
            return Ok(Untimed::Spare);
        }
        if is_gap && holds_whole_row(time_cell) {
            return Err(DataError::OtherSeparator { cell: time_cell.into() }.on_line(line));
        }
        let is_worded = !time_cell.starts_with(char::is_numeric);
        let is_trailing = Some(row) > end.last && (is_worded || !self.has_number(row));
        let is_note = is_trailing || is_gap && end.has_times || is_summary(time_cell);
        if is_note && (is_gap || !number::is_spreadsheet_error(time_cell)) {
            let text = self.note(row);
            if Some(row) < end.last && table.opens_other_series(text, about) {
                return Err(DataError::SecondTable { text: text.into() }.on_line(line));
            }
            return Ok(Untimed::Note(text));
        }
        Ok(if end.has_times || !time_cell.is_empty() { Untimed::Fault } else { Untimed::Value })
    }

    /// The text by which a row that is no data is listed.
    pub fn note(&self, row: usize) -> &'a str {
        let Self { cut, block: Block { time, value }, .. } = *self;
        let texts = [cut.cell(time.main(), row), cut.label(row), cut.cell(Some(*value), row)];
        texts.into_iter().find(|text| !text.is_empty()).unwrap_or_default()
    }

    /// With the row's value or bounds, and its codes.
    #[inline(never)]
    fn with_values(&self, row: usize, mut reading: Reading, readings: &mut Readings) -> Reading {
        let Self { plan, cut, decimal, .. } = *self;
        let mut read = |column: Option<usize>| {
            let cell = cut.cell(Some(column?), row);
            discharge(cell, decimal, &plan.missing).unwrap_or_else(|why| {
                readings.fault(&mut reading, || why);
                None
            })
        };
        let (correction, value) = (read(plan.correction), read(Some(self.block.value)));
        let (lower, upper) = (read(plan.lower), read(plan.upper));
        let negative = [lower, upper].into_iter().flatten().find(|&bound| bound < 0.0);
        reading = match (correction.or(value), lower, upper) {
            _ if let Some(value) = negative => {
                faulty(reading, DataError::Negative { value }, readings)
            }
            (_, Some(lower), Some(upper)) if lower > upper => {
                faulty(reading, DataError::BoundsReversed, readings)
            }
            (Some(value), ..) => reading.with_value(Some(value)),
            (None, lower, upper) if lower == upper || upper == Some(0.0) => {
                reading.with_value(upper)
            }
            (None, ..) => reading.with_bounds([lower, upper]),
        };
        if let Some((column, apply)) = plan.codes {
            apply(cut.cell(Some(column), row), &mut reading);
        }
        reading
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

#[cold]
fn faulty(mut reading: Reading, why: DataError, readings: &mut Readings) -> Reading {
    readings.fault(&mut reading, || why);
    reading
}
