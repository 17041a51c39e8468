//! Takes the stations that a study asks for from a file's rows, in their unit.

use super::annual::{self, Maxima};
use super::keys::Labels;
use super::readings::{Reading, Readings};
use super::season::Season;
use super::step::Step;
use super::unit::Unit;
use super::{Data, DataError, Label, Source, portable, public_url};
use crate::input::suggestion::suggest;

/// The rows of a file, read in one way.
pub struct Parsed {
    pub(super) readings: Readings,
    pub(super) source: Source,
}

/// One station's record, or why there is none.
#[derive(Debug)]
pub struct Loaded {
    /// The id and name that the file gives it.
    pub id: Option<String>,
    pub name: Option<String>,
    pub unit: Option<String>,
    pub source: Source,
    pub maxima: Result<Maxima, DataError>,
}

impl Loaded {
    pub fn failed(
        id: Option<String>,
        data: &Data,
        unit: Option<&str>,
        sha256: &Option<String>,
        error: DataError,
    ) -> Self {
        let path = data.path.as_deref().map(portable);
        let source = Source { path, sha256: sha256.clone(), ..Source::default() };
        Self { id, name: None, unit: unit.map(str::to_owned), source, maxima: Err(error) }
    }

    /// Gives a station of a list of columns that column's header as its id.
    pub fn name_by_column(&mut self, label: &Label, data: &Data) {
        let header = self.source.columns.iter().find(|choice| choice.role == "discharge");
        // A format without columns would give the same station for each.
        if header.is_none() && self.maxima.is_ok() {
            let error = DataError::KeyNeedsTable { key: "value_column" };
            *self = Self::failed(None, data, self.unit.as_deref(), &self.source.sha256, error);
        } else {
            self.id = header.map(|choice| choice.column.clone());
        }
        (self.id, self.name) = (self.id.take().or(Some(label.0.clone())), None);
    }
}

impl Parsed {
    /// Values written in the study.
    pub fn inline(data: &Data) -> Self {
        let mut readings = Readings::default();
        readings.stations.push((String::new(), Vec::new()));
        for (&value, k) in data.values.iter().flatten().zip(0..) {
            readings.push(
                "",
                Reading::on_line(k as u32 + 1)
                    .with_year(data.first_year.map(|first| first + k))
                    .with_value(Some(value)),
            );
        }
        Self { readings, source: Source::default() }
    }

    /// The header of the column that names the stations, if the file holds several.
    pub fn station_column(&self) -> Option<&str> {
        self.readings.about.station_column.as_deref().filter(|_| self.readings.stations.len() > 1)
    }

    /// The records that `data` asks for, in the station's `unit` if it has one.
    pub fn stations(&self, data: &Data, unit: Option<&str>) -> Result<Vec<Loaded>, DataError> {
        let all = &self.readings.stations;
        let find = |wanted: &Label| {
            let same = all.iter().find(|(id, _)| *id == wanted.0);
            same.or_else(|| all.iter().find(|(id, _)| wanted.matches(id))).ok_or_else(|| {
                if annual::is_filtered(&self.readings.about, data) {
                    return DataError::NoKeptStation { station: wanted.0.clone() };
                }
                let ids: Vec<&str> = all.iter().map(|(id, _)| id.as_str()).collect();
                let suggestion = suggest(&wanted.0, &ids);
                DataError::NoSuchStation { station: wanted.0.clone(), suggestion }
            })
        };
        let (from, factor) = self.conversion(data, unit)?;
        let load = |(id, rows): &(String, Vec<Reading>)| {
            self.load(id, rows, data, unit, (from.as_ref(), factor))
        };
        let chosen: Vec<_> = match &data.station {
            Some(_) if all.iter().all(|(id, _)| id.is_empty()) => {
                return Err(DataError::NoStationColumn);
            }
            // A listed station that the file lacks fails alone.
            Some(wanted) => {
                let station = |label: &Label| match find(label) {
                    Ok(station) => load(station),
                    Err(error) => Loaded::failed(
                        Some(label.0.clone()),
                        data,
                        unit,
                        &self.source.sha256,
                        error,
                    ),
                };
                return Ok(wanted.all().iter().map(station).collect());
            }
            None if all.len() > 1 && data.station_column.is_none() => {
                let column = self.station_column().unwrap_or("station");
                return Err(DataError::SeveralStations {
                    count: all.len(),
                    first: all[0].0.clone(),
                    second: all[1].0.clone(),
                    column: column.into(),
                });
            }
            None => all.iter().collect(),
        };
        let unnamed = chosen.iter().find(|(id, _)| id.is_empty() && data.station_column.is_some());
        if let Some((_, rows)) = unnamed {
            return Err(DataError::UnnamedStation { line: rows.first().map_or(0, |row| row.line) });
        }
        Ok(chosen.into_iter().map(load).collect())
    }

    /// Refuses another quantity, unless the study shows that it knows better or means just that.
    fn check_quantity(&self, data: &Data, unit: Option<&str>) -> Result<(), DataError> {
        let Some(other) = &self.readings.about.other_quantity else { return Ok(()) };
        let asked = data.unit.as_deref().or(unit).map(Unit::parse);
        let is_meant = data.value_column.is_some()
            && asked.is_some_and(|unit| unit.other_quantity().is_some());
        match is_meant || !other.is_certain && data.unit.is_some() {
            true => Ok(()),
            false => Err(other.refusal()),
        }
    }

    /// The file's unit, and the factor to the station's.
    fn conversion(
        &self,
        data: &Data,
        unit: Option<&str>,
    ) -> Result<(Option<Unit>, f64), DataError> {
        let (about, set) = (&self.readings.about, data.unit.as_deref().map(Unit::parse));
        self.check_quantity(data, unit)?;
        if let Some(start) = about.water_year_start.filter(|_| about.peaks)
            && data.water_year_start.is_some_and(|set| set != start)
        {
            return Err(DataError::YearsAreFixed { start });
        }
        if let (Some(stated), Some(set)) = (&about.unit, &set)
            && stated != set
            // A unit that we cannot convert may be spelled otherwise, but not made one that we can.
            && if stated.is_known() { !about.unit_is_from_title } else { set.is_known() || set.is_of_volume() && stated.is_of_volume() }
        {
            return Err(DataError::UnitContradicted {
                stated: stated.name.clone(),
                given: set.name.clone(),
                convertible: stated.is_known(),
            });
        }
        let from = set.or(about.unit.clone());
        let factor =
            from.as_ref().zip(unit).map_or(Ok(1.0), |(from, to)| from.factor_to(&Unit::parse(to)));
        Ok((from, factor?))
    }

    fn load(
        &self,
        id: &str,
        rows: &[Reading],
        data: &Data,
        unit: Option<&str>,
        (from, factor): (Option<&Unit>, f64),
    ) -> Loaded {
        let about = &self.readings.about;
        let with_months =
            |months| Season::new(data.water_year_start, about.water_year_start, months);
        let mut season = with_months(data.months);
        let step = Step::of(rows, about, season.water_year_start, data);
        if step == Step::Annual {
            let has_fixed_years = about.peaks || about.names_its_years;
            season = season.for_peaks(with_months(None).water_year_start, rows, has_fixed_years);
        }
        let outcome = annual::maxima(id, rows, &self.readings.faults, about, data, step, season);
        let step = outcome.is_ok().then_some(step);
        let dated = rows.iter().any(|row| row.day().is_some())
            || data.water_year_start.or(about.water_year_start).is_some();
        let condition = |(column, cells): (&String, &Labels)| {
            (column.clone(), cells.all().iter().map(|label| label.0.clone()).collect())
        };
        let source = Source {
            path: data.path.as_deref().map(portable),
            url: data.url.as_deref().map(public_url),
            station: Some(id.to_owned()).filter(|id| !id.is_empty()),
            conditions: data.conditions.iter().map(condition).collect(),
            step: step.map(Step::name),
            unit: from.map(|unit| unit.name.clone()),
            years: data.years,
            water_year_start: dated.then_some(season.water_year_start),
            months: data.months,
            min_coverage: step
                .filter(|&step| step != Step::Annual)
                .map(|step| step.min_coverage(data)),
            ..self.source.clone()
        };
        let cubic_foot = unit.map(Unit::parse).or(from.cloned()).and_then(|unit| unit.cubic_foot());
        Loaded {
            id: source.station.clone(),
            name: about.names.get(id).filter(|name| !name.is_empty()).cloned(),
            unit: unit.map(str::to_owned).or(source.unit.clone()),
            source,
            maxima: outcome.map(|maxima| maxima.converted(factor, cubic_foot)),
        }
    }
}
