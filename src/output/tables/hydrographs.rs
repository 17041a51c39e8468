//! A scenario's design hydrographs as hydraulic models take them: hours, and then a column for each.

use super::rows::write_csv;
use crate::output::{OutputError, Sink, hydrograph_file};
use crate::results::Station;
use crate::results::design::HydrographFound;

fn column(found: &HydrographFound) -> String {
    let allowance = found.allowance.as_ref().map(|id| format!("_{id}"));
    format!("Q{}{}", found.return_period, allowance.unwrap_or_default())
}

pub fn write(station: &Station, sink: &dyn Sink) -> Result<(), OutputError> {
    for scenario in &station.scenarios {
        let all = &scenario.design.hydrographs;
        let Some(first) = all.first() else { continue };
        let (mut csv, columns) = (Vec::new(), Vec::from_iter(all.iter().map(column)));
        write_csv(
            &mut csv,
            &Vec::from_iter(["hours"].into_iter().chain(columns.iter().map(String::as_str))),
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
