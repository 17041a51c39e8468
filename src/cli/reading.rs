//! One data file's stations, read as a study would read them.

use super::Invalid;
use crate::analysis::station::describe;
use crate::engine::record::series::Series;
use crate::input::data::{Data, DataError, File, LARGEST_FILE, Label, text};
use crate::input::site::Site;
use crate::input::study::options::StudyFile;
use crate::input::study::{StationPlan, check, document, stem};
use crate::output::wording::Wording;
use crate::results::Station;
use std::path::Path;

pub struct Found {
    pub stations: Vec<Station>,
    /// That of a file of many stations, if the keys named none.
    pub station_column: Option<String>,
    /// The values behind the maxima, if there is one station.
    pub series: Option<Series>,
}

/// The keys of a line `data = { … }`, after a study's own checks.
pub fn checked_data(line: &str) -> Result<Data, Invalid> {
    let text = format!("[[stations]]\n{line}\n");
    let document::Document { mut content, mut mistakes, .. } =
        document::parse::<StudyFile>("the options".into(), text.as_bytes())?;
    let data = content.stations.pop().and_then(|station| station.data).unwrap_or_default();
    check::data("/stations/0/data", &data, &mut mistakes);
    mistakes.finish()?;
    Ok(data)
}

pub fn bytes(path: &Path) -> Result<Vec<u8>, Invalid> {
    text::read_file(path, LARGEST_FILE).map_err(|error| Invalid::in_file(path.display(), &error))
}

pub fn stations(path: &Path, bytes: &[u8], mut data: Data) -> Result<Found, DataError> {
    let file = File::of(bytes)?;
    // Only a file that can be read in no other way is taken for peaks over a threshold.
    let as_peaks = Data { keeps_series: true, ..data.clone() };
    let parsed = match file.parse(&data) {
        Err(DataError::NrfaCompanion { over_threshold: true }) => {
            data = as_peaks.clone();
            file.parse(&data)
        }
        parsed => parsed,
    }?;
    let names_none = data.station.is_none() && data.station_column.is_none();
    let station_column = parsed.station_column().filter(|_| names_none).map(String::from);
    data.station_column = station_column.clone().map(Label).or(data.station_column);
    let loaded = parsed.stations(&data, None)?;
    if let [only] = &loaded[..] {
        let maxima = only.maxima.as_ref().map_err(DataError::clone)?;
        maxima.far_years.first().map_or(Ok(()), |(_, question)| Err(question.clone()))?;
    }
    let peaks = parsed.stations(&as_peaks, None).ok().filter(|all| all.len() == 1);
    let series = peaks.and_then(|mut all| all.pop()?.maxima.ok()?.record.series(None));
    let plan = StationPlan { data, ..StationPlan::default() };
    let stations = loaded.into_iter().map(|mut loaded| {
        // The file is named once, by the caller.
        loaded.source.path = None;
        let id = loaded.id.clone().unwrap_or_else(|| stem(path));
        let mut station = describe(&Site { id, ..Site::new(&plan, loaded) });
        Wording::english().fill_in(&mut station);
        station
    });
    Ok(Found { stations: stations.collect(), station_column, series })
}
