//! The USGS's annual peaks (NWIS RDB), also when saved from a spreadsheet.

use super::{Format, Input};
use crate::engine::record::Code;
use crate::input::data::readings::{Reading, Readings};
use crate::input::data::table::{Known, Plan, Table, Time};
use crate::input::data::{Data, DataError};

pub(super) const FORMAT: Format =
    Format { name: "usgs-peaks", detect: |input| input.has_columns(&["peak_dt", "peak_va"]), read };

/// Applies peak qualification codes, separated by commas or run together.
pub fn apply_codes(codes: &str, reading: &mut Reading) {
    for code in codes.chars() {
        match code {
            '1' => reading.codes.insert(Code::DailyMean),
            '2' => reading.codes.insert(Code::Estimated),
            'A' => reading.codes.insert(Code::YearUncertain),
            '3' => reading.codes.insert(Code::DamFailure),
            'O' => reading.codes.insert(Code::Opportunistic),
            '5' => reading.codes.insert(Code::PerhapsRegulated),
            '6' => reading.codes.insert(Code::Regulated),
            'C' => reading.codes.insert(Code::Urbanised),
            '7' => reading.codes.insert(Code::Historic),
            '4' if reading.value() > Some(0.0) => {
                *reading = reading.with_bounds([None, reading.value()])
            }
            '8' if reading.value().is_some() => {
                *reading = reading.with_bounds([reading.value(), None])
            }
            _ => {}
        }
    }
}

/// Sets what all NWIS files share: cubic feet, and the sites' names from the comments.
pub fn describe(table: &Table, readings: &mut Readings) {
    readings.about.set_unit("cfs");
    for line in &table.preamble.lines {
        if let Some((id, name)) = line
            .trim_start_matches(['#', ' '])
            .strip_prefix("USGS ")
            .and_then(|site| site.split_once(' '))
        {
            readings.about.names.insert(id.into(), name.trim().into());
        }
    }
}

fn read(input: &Input, data: &Data) -> Result<Readings, DataError> {
    let table = input.table()?;
    let known = Known {
        value: table.column(&["peak_va"]),
        time: table.column(&["peak_dt"]).map(Time::dated),
        station: table.column(&["site_no"]),
        ..Known::default()
    };
    let codes = table.column(&["peak_cd"]).map(|column| (column, apply_codes as _));
    let mut readings = table.read(&Plan { codes, ..table.plan(data, known)? })?;
    describe(table, &mut readings);
    readings.about.peaks = true;
    Ok(readings)
}
