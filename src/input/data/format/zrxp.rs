//! WISKI's exchange format. Lines that start with `#` hold fields between `|*|`, each a keyword
//! run together with its value. A file may hold several series, each below its own such lines.

use super::{Format, Input};
use crate::input::data::cell::discharge;
use crate::input::data::date::{self, Epoch, When};
use crate::input::data::quantity::Quantity;
use crate::input::data::readings::{MOST_ROWS, Reading, Readings};
use crate::input::data::table::named_quantity;
use crate::input::data::unit::Unit;
use crate::input::data::{Data, DataError};

pub(super) const FORMAT: Format = Format {
    name: "zrxp",
    detect: |input| {
        let is_fields = |line: &str| line.starts_with('#') && line.contains("|*|");
        input.head().lines().any(is_fields)
    },
    read,
};

/// The format's own default for a missing value.
const USUAL_MISSING: &str = "-777";

#[derive(Default)]
struct Series<'a> {
    fields: Vec<&'a str>,
    /// The line, the time and the value.
    rows: Vec<(u32, &'a str, &'a str)>,
}

impl Series<'_> {
    fn field(&self, keyword: &str) -> Option<&str> {
        let value = self.fields.iter().find_map(|field| field.strip_prefix(keyword));
        value.map(str::trim).filter(|value| !["", "*"].contains(value))
    }

    /// The refusal of a series that its parameter or unit shows to be no discharge.
    fn refusal(&self) -> Option<DataError> {
        let by_name = self.field("CNAME").map(|name| (named_quantity(name), name));
        let by_name = by_name.filter(|(quantity, _)| *quantity != Quantity::Other);
        let by_unit = || {
            let unit = self.field("CUNIT")?;
            Some((Unit::parse(unit).other_quantity()?, unit))
        };
        let (quantity, found) = by_name.or_else(by_unit)?;
        Some(DataError::NotDischarge { quantity, found: found.into(), is_certain: true })
    }

    fn read(&self, data: &Data, readings: &mut Readings) -> Result<(), DataError> {
        let station = self.field("SANR").unwrap_or_default();
        let missing = data.missing_codes().with([self.field("RINVAL").unwrap_or(USUAL_MISSING)]);
        let times = self.rows.iter().map(|&(line, time, _)| (line, time));
        let whens = date::column(times, None, Epoch::default())?;
        let mut first_minute = None;
        for (&(line, time, value), when) in self.rows.iter().zip(whens) {
            let mut reading = Reading::on_line(line);
            match when {
                Some(when @ When::Day(_, minute)) => {
                    reading.set_when(when);
                    readings.about.timed |= *first_minute.get_or_insert(minute) != minute;
                }
                _ => readings.fault(&mut reading, || DataError::NotADate { cell: time.into() }),
            }
            match discharge(value, if value.contains(',') { ',' } else { '.' }, &missing) {
                Ok(value) => reading = reading.with_value(value),
                Err(why) => readings.fault(&mut reading, || why),
            }
            readings.push(station, reading);
        }
        let about = &mut readings.about;
        about.names.extend(self.field("SNAME").map(|name| (station.into(), name.into())));
        match (self.field("CUNIT"), &about.unit) {
            (Some(to), Some(from)) if Unit::parse(to) != *from => {
                let line = self.rows.first().map_or(0, |row| row.0);
                return Err(DataError::UnitChanges {
                    line,
                    from: from.name.clone(),
                    to: to.into(),
                });
            }
            (Some(unit), _) => about.set_unit(unit),
            (None, _) => {}
        }
        Ok(())
    }
}

fn read(input: &Input, data: &Data) -> Result<Readings, DataError> {
    let mut all = vec![Series::default()];
    for (text, line) in input.text().lines().map(str::trim).zip(1..) {
        if line as usize > MOST_ROWS {
            return Err(DataError::TooManyRows { limit: MOST_ROWS });
        }
        let has_rows = all.last().is_some_and(|series| !series.rows.is_empty());
        if has_rows && text.starts_with('#') && text.contains("|*|") {
            all.push(Series::default());
        }
        let (last, mut cells) = (all.len() - 1, text.split_whitespace());
        match (text.strip_prefix('#'), cells.next()) {
            (Some(fields), _) => all[last].fields.extend(fields.split("|*|")),
            (None, Some(time)) => all[last].rows.push((line, time, cells.next().unwrap_or(""))),
            (None, None) => {}
        }
    }
    let mut readings = Readings::default();
    readings.about.station_column = Some("SANR".into());
    for series in all.iter().filter(|series| series.refusal().is_none()) {
        series.read(data, &mut readings)?;
    }
    match all.iter().find_map(Series::refusal) {
        Some(refusal) if readings.stations.is_empty() => Err(refusal),
        _ => Ok(readings),
    }
}
