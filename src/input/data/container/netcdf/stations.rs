//! Which station each value of a NetCDF series belongs to.

use super::variable::Variable;
use super::{DAMAGED, Series};
use crate::input::data::table::Words;
use crate::input::data::{DataError, Label};
use crate::input::suggestion::suggest;
use netcdf_reader::NcDimension;
use std::collections::HashSet;

const ID_WORDS: &str = "id ids stationid code number no nr";
const NAME_WORDS: &str = "name names";
/// A grid with more cells is a map, of which a study needs a few.
const MOST_STATIONS: usize = 1_000_000;

pub struct Stations {
    /// One empty id if the file names no station.
    pub ids: Vec<String>,
    /// Empty if the file has none.
    pub names: Vec<String>,
    /// The variable that holds the ids.
    pub column: Option<String>,
    /// For each place in the series, its station's place in `ids`.
    pub at: Box<dyn Fn(usize) -> usize>,
}

fn labelling<'v, 'a>(
    all: &'v [Variable<'a>],
    dimension: Option<&'v NcDimension>,
) -> impl Iterator<Item = &'v Variable<'a>> {
    all.iter().filter(move |variable| {
        let names = variable.dimensions().iter().map(|along| &along.name);
        names.eq(dimension.map(|wanted| &wanted.name))
            && (variable.is_text() || variable.is_numeric())
    })
}

/// The ids along a dimension, with the name of their variable. Without one they count from 1.
fn ids_along(
    all: &[Variable],
    dimension: &NcDimension,
    named: Option<&Label>,
) -> Result<(String, Vec<String>), DataError> {
    let rank = |variable: &Variable| {
        let signs = [
            named.is_some_and(|Label(name)| name == variable.name()),
            variable.text("cf_role").is_some_and(|role| role == "timeseries_id"),
            variable.is_text() && variable.name() == dimension.name,
            Words::of(variable.name()).has(ID_WORDS),
            variable.name() == dimension.name,
            variable.is_text(),
        ];
        signs.iter().position(|&holds| holds)
    };
    let mut candidates: Vec<_> =
        labelling(all, Some(dimension)).filter_map(|ids| Some((rank(ids)?, ids))).collect();
    candidates.sort_by_key(|&(rank, _)| rank);
    for (_, variable) in candidates {
        let ids = variable.labels()?;
        if ids.iter().collect::<HashSet<_>>().len() as u64 == dimension.size {
            return Ok((variable.name().into(), ids));
        }
    }
    Ok((dimension.name.clone(), (1..=dimension.size).map(|number| number.to_string()).collect()))
}

/// CF's ragged arrays, whose stations share one dimension: theirs, and the station of each value.
fn ragged<'a>(
    series: &Series,
    all: &[Variable<'a>],
) -> Result<Option<(&'a NcDimension, Vec<usize>)>, DataError> {
    let [observations] = series.values.dimensions() else { return Ok(None) };
    for variable in all {
        if variable.text("sample_dimension").as_ref() == Some(&observations.name) {
            let counts = variable.stored()?.into_iter().enumerate();
            let places =
                counts.flat_map(|(station, count)| std::iter::repeat_n(station, count as usize));
            let places = places.take(observations.size as usize).collect();
            return Ok(Some((variable.dimensions().first().ok_or(DAMAGED)?, places)));
        }
        if let Some(name) = variable.text("instance_dimension")
            && variable.runs_along(&series.values)
        {
            let mut dimensions = all.iter().flat_map(Variable::dimensions);
            let dimension = dimensions.find(|dimension| dimension.name == name).ok_or(DAMAGED)?;
            let places = variable.stored()?.into_iter().map(|station| station as usize).collect();
            return Ok(Some((dimension, places)));
        }
    }
    Ok(None)
}

/// The dimensions of a series besides its time. One of size 1 counts only if it is the only one.
fn other_dimensions(series: &Series) -> Vec<NcDimension> {
    let of_time = series.time.dimensions().last().map(|dimension| &dimension.name);
    let mut others = series.values.dimensions().to_vec();
    others.retain(|dimension| Some(&dimension.name) != of_time);
    if others.len() > 1 {
        others.retain(|dimension| dimension.size != 1);
    }
    others
}

impl Stations {
    /// With several dimensions, such as latitude and longitude, an id has a part for each.
    pub fn of(series: &Series, all: &[Variable], named: Option<&Label>) -> Result<Self, DataError> {
        series.values.check_size()?;
        let (dimensions, at): (_, Box<dyn Fn(usize) -> usize>) = match ragged(series, all)? {
            Some((dimension, places)) => {
                let at = move |place: usize| places.get(place).copied().unwrap_or(usize::MAX);
                (vec![dimension.clone()], Box::new(at))
            }
            None => {
                let dimensions = other_dimensions(series);
                let at = series.values.places_in(&dimensions);
                (dimensions, Box::new(at))
            }
        };
        let count = dimensions.iter().map(|dimension| dimension.size as usize);
        if count.fold(1, usize::saturating_mul) > MOST_STATIONS {
            return Err(DataError::TooManyStations { limit: MOST_STATIONS });
        }
        let mut ids = vec![String::new()];
        let mut columns = Vec::new();
        for dimension in &dimensions {
            let (column, parts) = ids_along(all, dimension, named)?;
            let joined = |outer: &String, part: &String| match columns.is_empty() {
                true => part.clone(),
                false => format!("{outer}/{part}"),
            };
            ids =
                ids.iter().flat_map(|outer| parts.iter().map(|part| joined(outer, part))).collect();
            columns.push(column);
        }
        // A file of one station may name it in a variable without dimensions.
        let is_id = |variable: &&Variable| {
            variable.text("cf_role").is_some_and(|role| role == "timeseries_id")
        };
        if let Some(variable) = labelling(all, None).find(is_id).filter(|_| columns.is_empty()) {
            ids = vec![variable.labels()?.pop().unwrap_or_default()];
            columns.push(variable.name().into());
        }
        let column = (!columns.is_empty()).then(|| columns.join("/"));
        let is_known = |name: &String| {
            column.as_ref() == Some(name) || matches!(&dimensions[..], [only] if only.name == *name)
        };
        if let Some(Label(label)) = named.filter(|Label(name)| !is_known(name)) {
            let suggestion = suggest(label, column.as_slice());
            return Err(DataError::NoSuchColumn {
                key: "station_column",
                label: label.clone(),
                suggestion,
            });
        }
        let names = labelling(all, dimensions.first())
            .filter(|variable| variable.is_text() && Words::of(variable.name()).has(NAME_WORDS))
            .filter(|_| dimensions.len() <= 1)
            .min_by_key(|variable| !Words::of(variable.name()).has("station gauge site"));
        let names = names.map(Variable::labels).transpose()?.unwrap_or_default();
        Ok(Self { ids, names, column, at })
    }
}
