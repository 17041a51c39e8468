//! A series of discharges in a NetCDF file, classic or 4, that follows the CF conventions.
//!
//! The "line" of a value is its place in the variable, counted from 1.

mod stations;
mod time;
mod variable;

use crate::input::data::error::MOST_NAMED;
use crate::input::data::quantity::Statistic;
use crate::input::data::readings::{MOST_ROWS, OtherQuantity, Reading, Readings};
use crate::input::data::source::{Choice, Reason};
use crate::input::data::table::{Heading, Meaning};
use crate::input::data::unit::Unit;
use crate::input::data::{Data, DataError, LARGEST_FILE, Label};
use crate::input::suggestion::suggest;
use netcdf_reader::{NcFile, NcOpenOptions};
use stations::Stations;
use variable::Variable;

/// The value of the `format` key.
pub const FORMAT: &str = "netcdf";
const NAME: &str = "NetCDF";
const DAMAGED: DataError = DataError::Damaged { name: NAME };
/// What CF's standard names of a discharge start with.
const STANDARD_NAME: &str = "water_volume_transport";

/// A variable of numbers that runs along a time.
struct Series<'a> {
    values: Variable<'a>,
    time: Variable<'a>,
    heading: Heading,
}

impl<'a> Series<'a> {
    fn of(values: Variable<'a>, all: &[Variable<'a>]) -> Option<Self> {
        let is_bounds =
            all.iter().any(|other| other.text("bounds").as_deref() == Some(values.name()));
        let is_index = values.text("instance_dimension").is_some();
        if !values.is_numeric() || time::is_time(&values) || is_bounds || is_index {
            return None;
        }
        let times = all.iter().filter(|other| time::is_time(other) && other.runs_along(&values));
        // The time at which a forecast was made, or a row revised, comes last.
        let time = *times.min_by_key(|time| !time::is_named_time(time))?;
        let unit = values.unit().map_or(String::new(), |unit| format!(" ({unit})"));
        let names =
            [Some(values.name().into()), values.text("long_name"), values.text("standard_name")];
        let mut headings = names.iter().flatten().map(|name| Heading::of(&format!("{name}{unit}")));
        let telling =
            headings.find(|heading| !matches!(heading.meaning, Meaning::Unknown | Meaning::Value));
        let mut heading = telling.unwrap_or_default();
        if values.text("standard_name").is_some_and(|name| name.starts_with(STANDARD_NAME)) {
            heading.meaning = Meaning::Discharge;
        }
        Some(Self { values, time, heading })
    }

    /// What the values are of their time step: by the last of CF's `cell_methods`, or by their name.
    fn statistic(&self) -> Option<(Statistic, String)> {
        let methods = self.values.text("cell_methods").unwrap_or_default();
        let of_time =
            methods.rsplit_once("time:").and_then(|(_, rest)| rest.split_whitespace().next());
        let stated = of_time.and_then(|method| Heading::of(method).statistic);
        let named = self.heading.statistic.map(|statistic| (statistic, self.values.name().into()));
        stated.map(|statistic| (statistic, methods.clone())).or(named)
    }

    fn other_quantity(&self) -> Option<OtherQuantity> {
        let Meaning::Measured(quantity) = self.heading.meaning else { return None };
        let evidence = self.values.name().into();
        Some(OtherQuantity { quantity, evidence, is_certain: self.values.unit().is_some() })
    }
}

/// The series that the study names, or else the only one that can be the discharge.
fn choose<'s, 'a>(
    all: &'s [Series<'a>],
    named: Option<&Label>,
) -> Result<(&'s Series<'a>, Reason), DataError> {
    let names = |series: &[&Series]| -> Vec<String> {
        series.iter().map(|series| series.values.name().into()).collect()
    };
    let all: Vec<&Series> = all.iter().collect();
    if all.is_empty() {
        return Err(DataError::NoTimeSeries);
    }
    if let Some(Label(label)) = named {
        let found = all.iter().find(|series| series.values.name() == label);
        return found.map(|&series| (series, Reason::ByKey)).ok_or_else(|| {
            let suggestion = suggest(label, &names(&all));
            DataError::NoSuchColumn { key: "value_column", label: label.clone(), suggestion }
        });
    }
    let is_discharge = |series: &&Series| {
        series.heading.meaning == Meaning::Discharge
            && series.heading.statistic != Some(Statistic::Least)
    };
    let discharges: Vec<&Series> = all.iter().copied().filter(is_discharge).collect();
    let first_names = |series: &[&Series]| names(&series[..series.len().min(MOST_NAMED)]);
    match (&discharges[..], &all[..]) {
        ([only], _) => Ok((only, Reason::ByName)),
        ([], [only]) if only.heading.statistic != Some(Statistic::Least) => {
            Ok((only, Reason::OnlyCandidate))
        }
        ([], _) => Err(DataError::NoValueColumn { columns: first_names(&all) }),
        _ => Err(DataError::SeveralValueColumns { columns: first_names(&discharges) }),
    }
}

/// Each station's values. A gap makes no row, since most of a file of many stations may be gaps.
fn rows(series: &Series, stations: &Stations, data: &Data) -> Result<Readings, DataError> {
    let times = time::read(&series.time)?;
    let time_place = series.time.places_for(&series.values);
    let gap_codes = data.missing_codes();
    let mut readings = Readings::default();
    let mut by_station: Vec<Vec<Reading>> = vec![Vec::new(); stations.ids.len()];
    let mut count = 0;
    for (place, value) in series.values.numbers()?.into_iter().enumerate() {
        if value.is_nan() || gap_codes.covers(value) {
            continue;
        }
        let mut reading = Reading::on_line(place as u32 + 1);
        match times.get(time_place(place)).ok_or(DAMAGED)? {
            Some(when) => reading.set_when(*when),
            None => readings.fault(&mut reading, || DataError::NoDate),
        }
        match crate::input::data::cell::checked(value) {
            Ok(value) => reading = reading.with_value(Some(value)),
            Err(why) => readings.fault(&mut reading, || why),
        }
        by_station.get_mut((stations.at)(place)).ok_or(DAMAGED)?.push(reading);
        count += 1;
        if count > MOST_ROWS {
            return Err(DataError::TooManyRows { limit: MOST_ROWS });
        }
    }
    if count == 0 {
        return Err(DataError::EmptyColumn { column: series.values.name().into() });
    }
    let mut minutes = by_station.iter().flatten().map(|reading| reading.minute());
    let first = minutes.next();
    readings.about.timed = minutes.any(|minute| Some(minute) != first);
    readings.stations = stations.ids.iter().cloned().zip(by_station).collect();
    Ok(readings)
}

fn read_series(bytes: &[u8], data: &Data) -> Result<Readings, DataError> {
    let options =
        NcOpenOptions { max_read_bytes: LARGEST_FILE as usize, ..NcOpenOptions::default() };
    let file = NcFile::from_bytes_with_options(bytes, options).map_err(|_| DAMAGED)?;
    let variables = Variable::all(&file)?;
    let all: Vec<Series> =
        variables.iter().filter_map(|&values| Series::of(values, &variables)).collect();
    let (series, reason) = choose(&all, data.value_column())?;
    let stations = Stations::of(series, &variables, data.station_column.as_ref())?;
    let mut readings = rows(series, &stations, data)?;
    let about = &mut readings.about;
    let choice = |role, column: &str, reason| Choice { role, column: column.into(), reason };
    about.columns = Vec::from_iter(
        stations.column.iter().map(|name| choice("station", name, Reason::ByFormat)),
    );
    about.columns.push(choice("date", series.time.name(), Reason::ByFormat));
    about.columns.push(choice("discharge", series.values.name(), reason));
    about.unit = series.values.unit().as_deref().map(Unit::parse);
    about.other_quantity = series.other_quantity();
    // Who names a variable of means knows what they are.
    about.statistic =
        series.statistic().filter(|(statistic, _)| statistic.is_peak() || reason != Reason::ByKey);
    about.statistic_is_of_rows = true;
    about.has_short_years = time::has_short_years(&series.time);
    about.names = stations.ids.iter().cloned().zip(stations.names).collect();
    about.station_column = stations.column;
    Ok(readings)
}

pub fn read(bytes: &[u8], data: &Data) -> Result<Readings, DataError> {
    let other_format = data.format.as_ref().filter(|name| *name != FORMAT).map(|_| "format");
    match data.table_keys().into_iter().chain(other_format).find(|key| *key != "value_column") {
        Some(key) => Err(DataError::KeyNeedsTable { key }),
        None => super::guarded(NAME, || read_series(bytes, data)),
    }
}
