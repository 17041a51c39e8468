//! An agency's table that differs from a plain one only in its vocabulary, and how it is read.

use super::Input;
use crate::input::data::quantity::Quantity;
use crate::input::data::readings::{Reading, Readings};
use crate::input::data::table::{Filter, Keep, Known, Plan, Table, Time};
use crate::input::data::{Data, DataError};
use std::collections::HashSet;

/// Headers, of which the first that a file has is taken.
type Names = &'static [&'static str];

/// A column that says which rows hold the floods' discharge.
pub struct Selector {
    pub column: Names,
    pub keeps: fn(&str) -> bool,
    /// What a row holds that is not kept.
    pub quantity: fn(&str) -> Quantity,
}

/// What is left empty is detected, as in any table.
pub struct Agency {
    /// The value of the `format` key. An agency with several layouts has an entry for each.
    pub format: &'static str,
    /// The layout is known by all of these headers, and by this text near the start.
    pub headers: Names,
    pub text: &'static str,
    pub value: Names,
    pub date: Names,
    /// A column that names a peak's year, also where its date is empty.
    pub year: Names,
    pub date_format: Option<&'static str>,
    pub station: Names,
    pub station_name: Names,
    /// The column that names a gauge of the station, and is empty on the station's own rows.
    pub gauge: Names,
    /// A column, with the cell of the rows that go first where a day has several.
    pub preferred: (Names, &'static str),
    /// The label of the station's name above the table.
    pub name_label: Option<&'static str>,
    pub selectors: &'static [Selector],
    /// The unit, where the file does not state it.
    pub unit: Option<&'static str>,
    /// Whether the rows are the peaks of calendar years.
    pub has_calendar_peaks: bool,
    pub has_decimal_point: bool,
}

/// Applies a code that marks a row as no value at all.
pub fn erase(reading: &mut Reading) {
    *reading = reading.with_value(None);
    reading.is_faulty = false;
}

/// Drops the other rows of each day on which one of these lines has a value.
fn prefer_rows(readings: &mut Readings, lines: &HashSet<u32>) {
    for (_, rows) in &mut readings.stations {
        let preferred =
            rows.iter().filter(|row| lines.contains(&row.line) && row.value().is_some());
        let days: HashSet<Option<i32>> = preferred.map(|row| row.day()).collect();
        rows.retain(|row| lines.contains(&row.line) || !days.contains(&row.day()));
    }
}

impl Selector {
    pub fn filter(&self, table: &Table) -> Option<Filter> {
        let column = table.column(self.column)?;
        Some(Filter::new(column, Keep::Discharge(self.keeps, self.quantity)))
    }
}

impl Agency {
    pub const PLAIN: Self = Self {
        format: "table",
        headers: &[],
        text: "",
        value: &[],
        date: &[],
        year: &[],
        date_format: None,
        station: &[],
        station_name: &[],
        gauge: &[],
        preferred: (&[], ""),
        name_label: None,
        selectors: &[],
        unit: None,
        has_calendar_peaks: false,
        has_decimal_point: false,
    };

    pub(super) fn detect(&self, input: &Input) -> bool {
        (self.headers.is_empty() || input.has_columns(self.headers))
            && input.head().contains(self.text)
    }

    pub fn read(&self, table: &Table, data: &Data) -> Result<Readings, DataError> {
        let is_filled = |&column: &usize| table.first_cells(column).next().is_some();
        let known = Known {
            value: table.column(self.value),
            time: table
                .column(self.date)
                .map(|date| Time { water_year: table.column(self.year), ..Time::dated(date) }),
            station: self.station.iter().find_map(|name| table.column(&[name]).filter(is_filled)),
            filters: self.selectors.iter().filter_map(|selector| selector.filter(table)).collect(),
        };
        let mut plan = table.plan(data, known)?;
        let gauge = table.column(self.gauge);
        let by_gauge = gauge.filter(|_| plan.station == gauge && data.station_column.is_some());
        plan.filters.extend(by_gauge.map(|column| Filter::new(column, Keep::Filled)));
        let mut readings = table.read(&Plan {
            station_name: table.column(self.station_name),
            has_decimal_point: self.has_decimal_point,
            date_format: plan.date_format.clone().or(self.date_format.map(str::to_owned)),
            ..plan
        })?;
        if let Some(column) = table.column(self.preferred.0) {
            prefer_rows(&mut readings, &table.lines_with(column, self.preferred.1));
        }
        let about = &mut readings.about;
        if let Some(unit) = self.unit.filter(|_| about.unit.is_none() || about.unit_is_from_title) {
            about.set_unit(unit);
        }
        if self.has_calendar_peaks {
            about.fix_years(1);
        }
        let name = self.name_label.and_then(|label| table.preamble.stated(label));
        about.names.extend(name.map(|name| (String::new(), name.to_owned())));
        Ok(readings)
    }
}
