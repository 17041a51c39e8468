//! Reads a study's data: every file once, however many stations share it.

use super::curves::{curves, rating};
use super::data::{Data, DataError, File, Label, Loaded, Parsed, WideTable};
use super::pattern;
use super::regions::{Region, link};
use super::site::{Site, SiteError, SitesError, confirmed};
use super::study::{ScenarioPlan, StationPlan, Study};
use super::threads::on_own_threads;
use crate::engine::record::{Flood, Origin};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::PathBuf;

/// With fewer stations, splitting a file for each costs less than holding all its cells.
const MANY_COLUMNS: usize = 4;

/// The stations of one way of reading a file; a single failed one if it cannot be read.
fn stations(
    data: &Data,
    unit: Option<&str>,
    parsed: &Result<Parsed, DataError>,
    sha256: Option<String>,
) -> Vec<Loaded> {
    let parsed = parsed.as_ref().map_err(DataError::clone);
    let loaded = parsed.and_then(|parsed| parsed.stations(data, unit));
    loaded.unwrap_or_else(|error| vec![Loaded::failed(None, data, unit, &sha256, error)])
}

/// The stations of a table that lists a column for each.
fn listed_stations(
    file: Result<&File, DataError>,
    plan: &StationPlan,
    labels: &[Label],
) -> Vec<Loaded> {
    let (wide, sha256) =
        (WideTable::default(), file.as_ref().ok().map(|file| file.sha256().to_owned()));
    let wide = (labels.len() >= MANY_COLUMNS).then_some(&wide);
    let of_column = |(data, label): (Data, &Label)| {
        let parsed = file.clone().and_then(|file| file.parse_with(&data, wide));
        let mut loaded = stations(&data, plan.unit.as_deref(), &parsed, sha256.clone());
        loaded.iter_mut().for_each(|station| station.name_by_column(label, &data));
        loaded
    };
    let mut all = Vec::from_iter(plan.data.by_column().into_iter().zip(labels).flat_map(of_column));
    // Columns under one header can only be told apart as the study names them.
    let ids: HashSet<_> = all.iter().map(|station| station.id.clone()).collect();
    if ids.len() < all.len() {
        all.iter_mut().zip(labels).for_each(|(loaded, label)| loaded.id = Some(label.0.clone()));
    }
    all
}

/// The stations of all tables that share one file. It is parsed once for each way of reading it.
pub fn from_file(file: &Result<File, DataError>, plans: &[&StationPlan]) -> Vec<Vec<Loaded>> {
    let mut readings: Vec<(Data, Result<Parsed, DataError>)> = Vec::new();
    let sha256 = file.as_ref().ok().map(|file| file.sha256().to_owned());
    let file = || file.as_ref().map_err(DataError::clone);
    let of_plan = |plan: &&StationPlan| {
        let StationPlan { data, unit, .. } = plan;
        if let Some(labels) = data.listed_columns() {
            return listed_stations(file(), plan, labels);
        }
        let known = readings.iter().position(|(earlier, _)| earlier.parses_like(data));
        let index = known.unwrap_or_else(|| {
            readings.push((data.clone(), file().and_then(|file| file.parse(data))));
            readings.len() - 1
        });
        stations(data, unit.as_deref(), &readings[index].1, sha256.clone())
    };
    plans.iter().map(of_plan).collect()
}

/// An excluded year that changes nothing at any of a table's stations: most likely a slip.
fn idle_exclusion(plan: &StationPlan, sites: &[Site]) -> Option<SiteError> {
    // A file that cannot be read has its own error.
    let may_hold = |site: &Site, number: i32| {
        let Ok(maxima) = &site.maxima else { return true };
        maxima.record.years().iter().any(|year| {
            let is_in_data = year.flood != Flood::Unknown
                || year.line.is_some()
                || year.origin != Origin::Gauged;
            year.number == Some(number) && is_in_data
        }) || maxima.record.series(None).is_some_and(|series| series.spans(number))
    };
    let is_listed = |year: i32| {
        let mut floods = plan.scenarios.iter().flat_map(|scenario| &scenario.settings.floods);
        floods.any(|flood| flood.year == year)
    };
    let years = plan.data.exclude.iter().map(|exclusion| exclusion.year);
    years.filter(|&year| !sites.iter().any(|site| may_hold(site, year))).find_map(|year| {
        let idle = (!plan.perceives(year)).then_some(SiteError::NothingToExclude { year });
        is_listed(year).then_some(SiteError::ExcludedFlood { year }).or(idle)
    })
}

/// The stations of one `[[stations]]` table.
fn sites_of<'a>(plan: &'a StationPlan, loaded: Vec<Loaded>) -> Vec<Site<'a>> {
    let mut sites: Vec<Site> = loaded.into_iter().map(|loaded| Site::new(plan, loaded)).collect();
    let idle = idle_exclusion(plan, &sites).or_else(|| confirmed::idle(&sites));
    for site in &mut sites {
        if let Some(error) = &idle {
            site.maxima = Err(error.clone());
        }
    }
    sites
}

/// Gives each site its curves. Those of one table and unit are read once.
fn add_curves(study: &Study, sites: &mut [Site]) {
    let mut by_unit = HashMap::new();
    for site in sites {
        let plan = site.plan;
        let unit = site.unit.as_deref();
        let of_scenario = |ScenarioPlan { settings, .. }: &ScenarioPlan| {
            let rating =
                settings.rating_curve.as_ref().map(|keys| rating(study, keys, unit)).transpose();
            let usable = rating.iter().flatten().next().map(|rating| &rating.curve);
            let curves = curves(study, settings, unit, usable);
            (rating, curves)
        };
        let read_all = || -> (Vec<_>, Vec<_>) { plan.scenarios.iter().map(of_scenario).unzip() };
        (site.ratings, site.curves) = by_unit
            .entry((std::ptr::from_ref(plan), site.unit.clone()))
            .or_insert_with(read_all)
            .clone();
        for curves in site.curves.iter_mut().flatten() {
            curves.files.extend(site.attributes_file.clone());
        }
    }
}

/// What to read for a table: its own keys, or for a pattern those of each file.
fn expanded(study: &Study, plan: &StationPlan) -> Vec<StationPlan> {
    let with_path = |path: Option<String>| StationPlan {
        unit: plan.unit.clone(),
        data: Data { path, ..plan.data.clone() },
        ..StationPlan::default()
    };
    let is_pattern = |path: &&str| !study.locate(path).exists();
    match plan.data.pattern().filter(is_pattern).map(|glob| pattern::files(study, glob)) {
        Some(files) if !files.is_empty() => files.into_iter().map(Some).map(with_path).collect(),
        _ => vec![with_path(plan.data.path.clone())],
    }
}

/// The stations of each `[[stations]]` table and then of each region, in the study's order.
fn load(study: &Study) -> Vec<Vec<Loaded>> {
    let tables = study.tables().enumerate();
    let requests: Vec<(usize, StationPlan)> = tables
        .flat_map(|(table, plan)| expanded(study, plan).into_iter().map(move |plan| (table, plan)))
        .collect();
    let mut by_file: BTreeMap<Option<PathBuf>, Vec<usize>> = BTreeMap::new();
    for (index, (_, plan)) in requests.iter().enumerate() {
        let path = plan.data.path.as_ref().map(|path| study.locate(path));
        let path = path.map(|path| path.canonicalize().unwrap_or(path));
        by_file.entry(path).or_default().push(index);
    }
    let read = |(path, indices): (Option<PathBuf>, Vec<usize>)| {
        let plans: Vec<&StationPlan> = indices.iter().map(|&index| &requests[index].1).collect();
        let without_path = |StationPlan { data, unit, .. }: &&StationPlan| {
            vec![study.one_record(data, unit.as_deref())]
        };
        let loaded = match path {
            Some(path) if plans[0].data.pattern().is_some() && !path.exists() => {
                from_file(&Err(DataError::NoFileMatches), &plans)
            }
            Some(path) => from_file(&File::open(&path), &plans),
            None => plans.iter().map(without_path).collect(),
        };
        indices.into_iter().zip(loaded).collect::<Vec<_>>()
    };
    let all: BTreeMap<_, _> = on_own_threads(by_file, read).into_iter().flatten().collect();
    let mut by_table: Vec<Vec<Loaded>> = study.tables().map(|_| Vec::new()).collect();
    all.into_iter().for_each(|(index, loaded)| by_table[requests[index].0].extend(loaded));
    by_table
}

/// Every station of a study in its order, and its regions.
pub fn sites(study: &Study) -> Result<(Vec<Site<'_>>, Vec<Region<'_>>), SitesError> {
    let mut loaded = load(study).into_iter();
    let tables = study.stations.iter().zip(&mut loaded);
    let mut sites: Vec<Site> = tables.flat_map(|(plan, loaded)| sites_of(plan, loaded)).collect();
    let regions =
        study.regions.iter().zip(loaded).map(|(plan, gauges)| Region::new(study, plan, gauges));
    let mut regions: Vec<Region> = regions.collect::<Result<_, _>>()?;
    link(study, &mut sites, &mut regions)?;
    add_curves(study, &mut sites);
    let mut ids = HashMap::new();
    for Site { id, .. } in &sites {
        if let Some(earlier) = ids.insert(id.to_lowercase(), id.clone()) {
            return Err(SitesError::DuplicateId {
                study: study.path.clone(),
                id: id.clone(),
                earlier,
            });
        }
    }
    Ok((sites, regions))
}
