//! A scenario's design hydrographs as hydraulic models take them: hours, and then a column for each.

use super::rows::{Column, write_csv};
use crate::output::{OutputError, Sink, hydrograph_file};
use crate::results::Station;

pub(super) const HOURS: Column = ("hours", "The time in hours from the start.");

pub(super) fn column(return_period: f64, allowance: Option<&str>) -> (String, &'static str) {
    match allowance {
        None => (
            format!("Q{return_period}"),
            "The discharge of the hydrograph with the return period in the column's name.",
        ),
        Some(id) => (
            format!("Q{return_period}_{id}"),
            "The same under the allowance whose id ends the column's name.",
        ),
    }
}

pub fn write(station: &Station, sink: &dyn Sink) -> Result<(), OutputError> {
    for scenario in &station.scenarios {
        let all = &scenario.design.hydrographs;
        let Some(first) = all.first() else { continue };
        let names =
            all.iter().map(|found| column(found.return_period, found.allowance.as_deref()).0);
        let (mut csv, columns) = (Vec::new(), Vec::from_iter(names));
        write_csv(
            &mut csv,
            &Vec::from_iter([HOURS.0].into_iter().chain(columns.iter().map(String::as_str))),
            &[],
        );
        for (step, hours) in first.hours.iter().enumerate() {
            let discharges = all.iter().map(|found| Some(found.discharges[step]));
            write_csv(&mut csv, &[&hours.to_string()], &Vec::from_iter(discharges));
        }
        sink.append(&hydrograph_file(station, scenario), &csv)?;
    }
    Ok(())
}
