//! Checks of the records that a scenario reads beside its station's.

use super::assemble::other_record;
use super::failure::Failure;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::record::checks;
use crate::input::data::{DataError, Source};
use crate::input::site::in_file;
use crate::input::study::Settings;

/// The findings about such a record that bear on the station's floods.
const TELLING: [&str; 5] =
    ["unit-slip", "regulation", "urbanisation", "step-change", "interrupted-flood"];

/// Refuses one whose water years are not the station's.
pub fn check(settings: &Settings, station: &Source) -> Result<Vec<Diagnostic>, Failure> {
    let mut diagnostics = Vec::new();
    for other in settings.other_records() {
        // The model says why one cannot be read.
        let Some((loaded, record)) = other.loaded.as_ref().zip(other_record(other).ok()) else {
            continue;
        };
        let starts = loaded.source.water_year_start.zip(station.water_year_start);
        if let Some((start, other)) = starts.filter(|(start, other)| start != other) {
            return Err(Failure::Site(in_file(
                &loaded.source,
                DataError::OtherWaterYear { start, other },
            )));
        }
        let name = loaded.source.name();
        let is_part_of_station = station.parts.iter().any(|part| part.name == name);
        let of_reading = loaded
            .maxima
            .iter()
            .filter(|_| !is_part_of_station)
            .flat_map(|maxima| maxima.diagnostics.clone());
        let of_record =
            checks::check(&record).1.into_iter().filter(|found| TELLING.contains(&found.code()));
        diagnostics.extend(of_reading.chain(of_record).map(|cause| cause.in_part(&name)));
    }
    Ok(diagnostics)
}
