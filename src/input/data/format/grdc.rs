//! The Global Runoff Data Centre's daily files, with one value column or the older three.

use super::agency::erase;
use super::{Format, Input};
use crate::input::data::readings::{Reading, Readings};
use crate::input::data::table::{Known, Plan, named_quantity};
use crate::input::data::{Data, DataError};

pub(super) const FORMAT: Format =
    Format { name: "grdc", detect: |input| input.head().contains("GRDC STATION DATA FILE"), read };

/// The flag of a value that its provider advises against.
const NOT_RECOMMENDED: &str = "99";

fn read(input: &Input, data: &Data) -> Result<Readings, DataError> {
    let table = input.table()?;
    let stated = |label: &str| table.preamble.stated(label);
    match stated("Data Set Content:").map(str::to_owned) {
        Some(found) if !found.contains("DISCHARGE") => {
            let quantity = named_quantity(&found);
            return Err(DataError::NotDischarge { quantity, found, is_certain: true });
        }
        Some(found) if found.contains("MONTHLY") => {
            return Err(DataError::NotFloods { found, is_certain: true });
        }
        _ => {}
    }
    let plan = table.plan(data, Known::value(table.column(&["Value", "Original"])))?;
    let apply_flag = |flag: &str, reading: &mut Reading| {
        if flag == NOT_RECOMMENDED {
            erase(reading);
        }
    };
    // The older files have GRDC's corrections beside the original, on some rows or all.
    let is_chosen = data.value_column.is_some();
    let mut readings = table.read(&Plan {
        correction: table.column(&["Calculated"]).filter(|_| !is_chosen),
        codes: table
            .column(&["Flag"])
            .filter(|_| !is_chosen)
            .map(|column| (column, apply_flag as _)),
        has_decimal_point: true,
        ..plan
    })?;
    readings.about.set_unit("m3/s");
    if let (Some(river), Some(station)) = (stated("River:"), stated("Station:")) {
        readings.about.names.insert(String::new(), format!("{river} at {station}"));
    }
    Ok(readings)
}
