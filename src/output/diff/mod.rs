//! What changed between two results: years, settings, weights and design discharges.

mod cause;
mod design;
mod overview;
mod page;
mod region;
mod scenario;
mod screen;
mod show;
mod stored;
mod summary;

pub use stored::Results;
pub use summary::Summary;

use crate::results::Peak;
use scenario::ScenarioChange;
use serde::Serialize;
use serde_json::{Map, Value};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use stored::{Scenario, Station};

/// What a source says of its whole file, which may change although the station's record does not.
const OF_THE_FILE: [&str; 6] = ["sha256", "encoding", "rows", "parts", "gives", "overlap"];
/// What the key of a file's change starts with.
const HASH_OF: &str = "the hash of ";
/// The settings that stored results leave out where a study does not use them.
const ABSENT_IF_UNUSED: [&str; 10] = [
    "pooling",
    "posterior_draws",
    "populations",
    "extension",
    "transfer",
    "allowances",
    "durations_days",
    "hydrograph",
    "damage",
    "protection",
];

#[derive(Serialize)]
pub struct Difference {
    pub changed: bool,
    tolerance: f64,
    /// The program's old and new version, if they differ.
    versions: Option<[Option<String>; 2]>,
    stations: Vec<StationChange>,
    regions: Vec<region::RegionChange>,
}

#[derive(Default, Serialize)]
struct StationChange {
    id: String,
    /// Whatever appeared, disappeared or failed. These always count as a change.
    events: Vec<String>,
    years: Vec<YearChange>,
    settings: Vec<SettingChange>,
    warnings: Vec<String>,
    moves: Vec<Move>,
}

#[derive(Serialize)]
struct YearChange {
    /// Its place in the record, if that has no years.
    year: i32,
    old: Option<Peak>,
    new: Option<Peak>,
    /// In a joined record: the part that it comes from, or last came from.
    #[serde(skip_serializing_if = "Option::is_none")]
    part: Option<String>,
}

#[derive(Serialize)]
struct SettingChange {
    /// None for a key of `data`.
    scenario: Option<String>,
    key: String,
    old: Value,
    new: Value,
}

/// A figure that moved beyond the tolerance.
#[derive(Serialize)]
struct Move {
    scenario: String,
    /// "combined", a family, or a classical fit.
    of: String,
    figure: &'static str,
    return_period: Option<f64>,
    old: Option<f64>,
    new: Option<f64>,
}

/// Pairs items by key, in the new order and then what is gone.
fn paired<'a, T>(
    old: &'a [T],
    new: &'a [T],
    key: impl Fn(&T) -> String,
) -> Vec<(String, Option<&'a T>, Option<&'a T>)> {
    let mut before: HashMap<String, &T> = old.iter().map(|item| (key(item), item)).collect();
    let mut pairs: Vec<_> =
        new.iter().map(|item| (key(item), before.remove(&key(item)), Some(item))).collect();
    pairs.extend(
        old.iter()
            .filter(|item| before.contains_key(&key(item)))
            .map(|item| (key(item), Some(item), None)),
    );
    pairs
}

/// With no tolerance every difference counts. With one, changed years, settings and warnings are
/// still listed, but count only through the figures that they move.
pub fn compare(old: &Results, new: &Results, tolerance: f64) -> Difference {
    let station = |(id, old, new): (String, Option<&Station>, Option<&Station>)| {
        let mut change = StationChange { id, ..StationChange::default() };
        if let Some((old, new)) = change.both("the station", old, new) {
            change.station(old, new, tolerance);
        }
        change
    };
    let all =
        paired(&old.stations, &new.stations, |station| station.id.clone()).into_iter().map(station);
    let stations: Vec<_> = all
        .filter(|change| {
            change.has_moved()
                || !change.years.is_empty()
                || !change.settings.is_empty()
                || !change.warnings.is_empty()
        })
        .collect();
    Difference {
        changed: stations.iter().any(|change| tolerance == 0.0 || change.has_moved()),
        tolerance,
        versions: (old.version != new.version).then(|| [old.version.clone(), new.version.clone()]),
        stations,
        regions: region::changes(&old.regions, &new.regions),
    }
}

impl StationChange {
    fn has_moved(&self) -> bool {
        !self.events.is_empty() || !self.moves.is_empty()
    }

    /// Both sides, or else an event.
    fn both<T>(&mut self, what: &str, old: Option<T>, new: Option<T>) -> Option<(T, T)> {
        if old.is_some() != new.is_some() {
            self.events
                .push(format!("{what} was {}", if new.is_some() { "added" } else { "removed" }));
        }
        old.zip(new)
    }

    fn station(&mut self, old: &Station, new: &Station, tolerance: f64) {
        match (&old.error, &new.error) {
            (None, Some(why)) => self.events.push(format!("the station now fails: {why}")),
            // A later release may only have reworded it.
            (Some(old), Some(why)) if old != why => {
                self.warnings.push(format!("the station still fails, now with: {why}"))
            }
            (Some(_), None) => self.events.push("the station no longer fails".into()),
            _ => {}
        }
        if old.unit != new.unit {
            let [old, new] = [old, new].map(|station| station.unit.as_deref().unwrap_or("none"));
            self.events.push(format!("the unit changed from {old} to {new}"));
        }
        let [before, after] = [old, new].map(|station| {
            station
                .record
                .iter()
                .chain(&station.historic_peaks)
                .zip(1..)
                .map(|(peak, place)| (peak.year.unwrap_or(place), *peak))
                .collect::<BTreeMap<_, _>>()
        });
        let years = before.keys().chain(after.keys()).collect::<BTreeSet<_>>().into_iter();
        self.years.extend(
            years
                .map(|&year| YearChange {
                    year,
                    old: before.get(&year).copied(),
                    new: after.get(&year).copied(),
                    part: new.part_of(year).or_else(|| old.part_of(year)),
                })
                .filter(|year| year.old != year.new),
        );
        self.keys(None, &old.source, &new.source);
        self.parts(old, new);
        let [before, after] = [old, new]
            .map(|station| Map::from_iter([("coordinates".into(), station.coordinates.clone())]));
        self.keys(None, &before, &after);
        let [before, after] = [old, new].map(|station| {
            station.warnings.iter().map(|warning| warning.code.as_str()).collect::<BTreeSet<_>>()
        });
        self.warnings.extend(after.difference(&before).map(|code| format!("new warning: {code}")));
        self.warnings.extend(before.difference(&after).map(|code| format!("warning gone: {code}")));
        for (id, old, new) in paired(&old.scenarios, &new.scenarios, |scenario| scenario.id.clone())
        {
            if let Some((old, new)) = self.both(&format!("scenario {id}"), old, new) {
                self.scenario(old, new, tolerance);
            }
        }
    }

    fn parts(&mut self, old: &Station, new: &Station) {
        let name = |part: &&Map<String, Value>| {
            part.get("name").and_then(Value::as_str).unwrap_or_default().to_owned()
        };
        let (before, after) = (old.parts(), new.parts());
        for (name, old, new) in paired(&before, &after, name) {
            let Some((old, new)) = self.both(&format!("the part {name}"), old, new) else {
                continue;
            };
            let first = self.settings.len();
            self.keys(None, old, new);
            self.settings[first..]
                .iter_mut()
                .for_each(|change| change.key = format!("{} of {name}", change.key));
        }
    }

    /// A key that only one side has comes from another release, and is no change of the user's.
    fn keys(&mut self, scenario: Option<&str>, old: &Map<String, Value>, new: &Map<String, Value>) {
        let differing = new
            .iter()
            .filter(|(key, _)| !OF_THE_FILE.contains(&key.as_str()))
            .filter_map(|(key, new)| Some((key, old.get(key).filter(|old| *old != new)?, new)));
        self.settings.extend(differing.map(|(key, old, new)| SettingChange {
            scenario: scenario.map(str::to_owned),
            key: key.clone(),
            old: old.clone(),
            new: new.clone(),
        }));
    }

    /// Earlier releases hashed a file's line ends too, so another hash counts only if a figure moved.
    fn files(&mut self, old: &Scenario, new: &Scenario) {
        let [before, after] = [old, new].map(|scenario| {
            let files = scenario.files.iter().map(|file| (&*file.path, file.sha256.clone().into()));
            let rating = scenario.rating_curve.get("sha256");
            let all = files.chain(rating.map(|hash| ("the rating's file", hash.clone())));
            Map::from_iter(all.map(|(file, hash)| (format!("{HASH_OF}{file}"), hash)))
        });
        if before == after {
            return;
        }
        let mut exact = Self::default();
        ScenarioChange { change: &mut exact, id: &new.id, tolerance: 0.0 }.figures(old, new);
        if exact.has_moved() {
            self.keys(Some(&new.id), &before, &after);
        }
    }

    fn scenario(&mut self, old: &Scenario, new: &Scenario, tolerance: f64) {
        // Under pooling the prior weights are a result, and no key of the study.
        let [before, after] = [old, new].map(|scenario| {
            let mut settings = scenario.settings.clone();
            settings
                .retain(|key, _| key != "prior_weights" || !new.settings.contains_key("pooling"));
            ABSENT_IF_UNUSED.iter().for_each(|&key| _ = settings.entry(key).or_insert(Value::Null));
            settings
        });
        self.keys(Some(&new.id), &before, &after);
        self.files(old, new);
        if let (Some(before), Some(after)) = (&old.pooling, &new.pooling) {
            self.keys(Some(&new.id), &before.attributes, &after.attributes);
        }
        let bases = [old, new].map(|scenario| {
            scenario.classical.iter().find_map(|fit| Some(fit.feh.as_ref()?.basis()))
        });
        if let [Some(before), Some(after)] = &bases {
            self.keys(Some(&new.id), before, after);
        }
        ScenarioChange { change: self, id: &new.id, tolerance }.figures(old, new);
    }
}
