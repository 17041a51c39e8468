//! One station's record from a file, from values, or from parts that are each read as any other.

mod days;
mod part;
mod years;

use super::date::day_number;
use super::quantity::Statistic;
use super::readings::About;
use super::season::Season;
use super::step::Step;
use super::unit::Unit;
use super::{Combination, Data, DataError, File, Loaded, Maxima, Parsed, Part, Source, annual};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::record::series::Series;
use crate::engine::record::{Flood, Origin, Record, Year};
use part::{ReadPart, in_part};
use std::collections::{BTreeMap, HashMap};

/// Opens the file at a study's path.
pub type Open<'a> = &'a dyn Fn(&str) -> Result<File, DataError>;

/// `data` must name one station.
pub fn load(data: &Data, unit: Option<&str>, open: Open) -> Loaded {
    let Some((how, parts)) = data.parts() else {
        let file = data.path.as_deref().map(open).transpose();
        let sha256 = file.iter().flatten().next().map(|file| file.sha256().to_owned());
        let parsed =
            file.and_then(|file| file.map_or(Ok(Parsed::inline(data)), |file| file.parse(data)));
        let only = parsed
            .and_then(|parsed| parsed.stations(data, unit)?.pop().ok_or(DataError::EmptyFile));
        return only.unwrap_or_else(|error| Loaded::failed(None, data, unit, &sha256, error));
    };
    let loaded: Vec<Loaded> =
        parts.iter().map(|part| load(&data.for_part(part), unit, open)).collect();
    let unit = loaded.iter().find_map(|part| part.unit.clone());
    let names = names(&loaded);
    let describe = |((Loaded { source, .. }, keys), name): ((&Loaded, &Data), &String)| Part {
        name: name.clone(),
        source: source.clone(),
        factor: keys.factor,
        lag_days: keys.lag_days,
        gives: Vec::new(),
        overlap: None,
    };
    let mut source = Source {
        combination: Some(how),
        parts: loaded.iter().zip(parts).zip(&names).map(describe).collect(),
        unit: unit.clone(),
        years: data.years,
        months: data.months,
        water_year_start: loaded.iter().find_map(|part| part.source.water_year_start),
        ..Source::default()
    };
    let stated = loaded
        .iter()
        .filter(|part| part.source.parts.is_empty())
        .find_map(|part| part.source.unit.clone());
    let read = loaded.into_iter().zip(parts).zip(names).map(|((part, keys), name)| {
        // A file that states no unit need not have that of the others, nor the station's.
        let is_in_doubt =
            part.source.path.is_some() && part.source.unit.is_none() && part.maxima.is_ok();
        match stated.clone().filter(|_| is_in_doubt) {
            Some(other) => Err(in_part(&name, DataError::PartWithoutUnit { other })),
            None => converted(part, keys, name, unit.as_deref()),
        }
    });
    let maxima = read
        .collect::<Result<Vec<_>, _>>()
        .and_then(|parts| combined(how, &parts, data, &mut source));
    let cubic_foot = unit.as_deref().and_then(|unit| Unit::parse(unit).cubic_foot());
    Loaded {
        id: None,
        name: None,
        unit,
        source,
        maxima: maxima.map(|maxima| maxima.converted(1.0, cubic_foot)),
    }
}

/// Parts of the same file are told apart by their numbers.
fn names(parts: &[Loaded]) -> Vec<String> {
    let all: Vec<String> = parts.iter().map(|part| part.source.name()).collect();
    let distinct = |(name, number): (&String, usize)| match all
        .iter()
        .filter(|other| *other == name)
        .count()
    {
        1 => name.clone(),
        _ => format!("{name} [{number}]"),
    };
    all.iter().zip(1..).map(distinct).collect()
}

fn converted<'a>(
    part: Loaded,
    keys: &'a Data,
    name: String,
    unit: Option<&str>,
) -> Result<ReadPart<'a>, DataError> {
    let Loaded { source, maxima, unit: own_unit, .. } = part;
    let convert = |maxima: Maxima| {
        let factor = match (own_unit, unit) {
            (Some(from), Some(to)) => Unit::parse(&from).factor_to(&Unit::parse(to))?,
            (None, Some(other)) => return Err(DataError::PartWithoutUnit { other: other.into() }),
            (_, None) => 1.0,
        };
        Ok(maxima.converted(factor * keys.factor.unwrap_or(1.0), None))
    };
    let maxima = maxima.and_then(convert).map_err(|cause| in_part(&name, cause))?;
    Ok(ReadPart { keys, name, source, maxima })
}

/// The maxima of the combined days, with the index of the part that gives each.
fn of_days(
    how: Combination,
    (parts, series): (&[ReadPart], &[Series]),
    data: &Data,
    source: &mut Source,
) -> Result<(Maxima, BTreeMap<i32, usize>), DataError> {
    let stated = || parts.iter().filter_map(|part| Some((part, part.keys.water_year_start?)));
    let other =
        data.water_year_start.or(stated().next().map(|(_, start)| start)).unwrap_or_default();
    if let Some((part, start)) = stated().find(|&(_, start)| start != other) {
        return Err(in_part(&part.name, DataError::OtherWaterYear { start, other }));
    }
    let (rows, givers) = match how {
        Combination::Sum => (days::summed(parts, series), BTreeMap::new()),
        _ => days::joined(parts, series),
    };
    if rows.is_empty() {
        return Err(DataError::NoCommonDays);
    }
    let timed = rows.iter().any(|row| row.minute().is_some());
    let of_maxima = series.iter().any(|series| series.is_of_maxima);
    let about = About {
        timed,
        statistic: of_maxima.then(|| (Statistic::Peak, String::new())),
        ..About::default()
    };
    let step = if timed { Step::SubDaily } else { Step::Daily };
    let season = Season::new(data.water_year_start, source.water_year_start, data.months);
    (source.step, source.min_coverage) = (Some(step.name()), Some(data.min_coverage()));
    source.water_year_start = Some(season.water_year_start);
    let maxima = annual::maxima("", &rows, &HashMap::new(), &about, data, step, season)?;
    let giver = |year: &Year| {
        let date = year.date?;
        Some((
            year.number?,
            *givers.get(&day_number(date.year, date.month.into(), date.day?.into())?)?,
        ))
    };
    let givers = maxima.record.used().filter_map(giver).collect();
    let record = maxima.record.without_lines().with_omitted(years::omitted(how, parts, data));
    let mut maxima = Maxima { record, ..maxima };
    // The days of the whole must reach its own coverage too.
    let is_idle =
        |part: &&ReadPart| part.keys.min_coverage.is_some_and(|share| share < data.min_coverage());
    let idle = Diagnostic::IdleKey { key: "min_coverage" };
    maxima.diagnostics.extend(parts.iter().filter(is_idle).map(|part| idle.in_part(&part.name)));
    Ok((maxima, givers))
}

fn of_years(
    how: Combination,
    parts: &[ReadPart],
    data: &Data,
) -> Result<(Maxima, BTreeMap<i32, usize>), DataError> {
    let mut given = years::by_year(how, parts)?;
    for exclusion in &data.exclude {
        given
            .entry(exclusion.year)
            .or_insert((Year::new(Some(exclusion.year), Flood::Unknown, Origin::Gauged), 0));
    }
    for (year, _) in given.values_mut() {
        year.left_out = data.omission(year.number).or(year.left_out.take());
    }
    let givers = given
        .iter()
        .filter(|(_, (year, _))| year.is_used())
        .map(|(&number, &(_, index))| (number, index));
    let givers: BTreeMap<i32, usize> = givers.collect();
    let years_of = |is_daily: bool| -> Vec<i32> {
        let is_such =
            |index: usize| (parts[index].source.step == Some(Step::Daily.name())) == is_daily;
        givers.iter().filter(|&(_, &index)| is_such(index)).map(|(&year, _)| year).collect()
    };
    let (daily_years, is_unscaled) =
        (years_of(true), parts.iter().all(|part| part.keys.factor.is_none()));
    let is_mixed = !daily_years.is_empty() && !years_of(false).is_empty() && is_unscaled;
    let maxima = Maxima {
        record: Record::new(given.into_values().map(|(year, _)| year).collect()),
        diagnostics: Vec::from_iter(
            is_mixed.then_some(Diagnostic::DailyAmongPeaks { years: daily_years }),
        ),
        ..Maxima::default()
    };
    Ok((maxima, givers))
}

fn combined(
    how: Combination,
    parts: &[ReadPart],
    data: &Data,
    source: &mut Source,
) -> Result<Maxima, DataError> {
    let series = parts
        .iter()
        .map(|part| part.flows().ok_or_else(|| in_part(&part.name, DataError::PartIsNoSeries)));
    let (mut maxima, givers) = match (how, series.collect::<Result<Vec<_>, _>>()) {
        (Combination::Sum, Err(error)) => return Err(error),
        (Combination::Largest, _) | (_, Err(_)) => of_years(how, parts, data)?,
        (_, Ok(series)) => of_days(how, (parts, &series), data, source)?,
    };
    for (index, (part, described)) in parts.iter().zip(&mut source.parts).enumerate() {
        described.gives =
            givers.iter().filter(|&(_, &giver)| giver == index).map(|(&year, _)| year).collect();
        described.overlap =
            years::overlap(part, &parts[..index]).filter(|_| how == Combination::Join);
        // A key of the whole need not bear on each of its parts.
        let is_inherited = |diagnostic: &&Diagnostic| match diagnostic {
            Diagnostic::IdleKey { key } => {
                *key == "interrupted_floods"
                    || *key == "min_coverage" && part.keys.min_coverage.is_none()
            }
            _ => false,
        };
        let own = part.maxima.diagnostics.iter().filter(|diagnostic| !is_inherited(diagnostic));
        maxima.diagnostics.extend(own.map(|cause| cause.in_part(&described.name)));
        maxima.diagnostics.extend(
            described.overlap.as_ref().and_then(|overlap| years::disagreement(part, overlap)),
        );
        let far = part
            .maxima
            .far_years
            .iter()
            .map(|(year, question)| (*year, in_part(&part.name, question.clone())));
        maxima.far_years.extend(far);
        maxima.skipped.extend(part.maxima.skipped.iter().cloned());
    }
    Ok(maxima)
}
