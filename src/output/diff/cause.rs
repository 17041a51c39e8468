//! Why a station's figures moved.

use super::show::in_words;
use super::stored::{FEH_GAUGES, Scenario, Station};
use super::{Difference, SettingChange, StationChange, YearChange};
use serde_json::Value;

/// Hides the keys and passwords in a text. It comes before any shortening, which could disguise them.
pub type Mask = fn(&str) -> String;

#[derive(Clone, Copy, PartialEq)]
pub enum Cause<'a> {
    Fails(&'a str),
    Recovered,
    Added,
    Removed,
    /// Its own years or settings.
    Own,
    /// The file of its series, of which results hold the annual maxima only.
    Series,
    Region,
    Program,
    Unknown,
}

#[derive(Clone, Copy, PartialEq)]
pub enum YearKind {
    Added,
    Revised,
    Removed,
}

impl YearChange {
    pub(super) fn kind(&self) -> YearKind {
        match (self.old, self.new) {
            (None, _) => YearKind::Added,
            (_, None) => YearKind::Removed,
            _ => YearKind::Revised,
        }
    }

    /// How much flood came or went.
    fn size(&self) -> f64 {
        let [old, new] = [self.old, self.new].map(|peak| peak.map_or(0.0, |peak| peak.typical()));
        (new - old).abs()
    }

    pub(super) fn phrase(&self) -> String {
        let [old, new] = [self.old, self.new].map(|peak| peak.map(in_words).unwrap_or_default());
        match self.kind() {
            YearKind::Added => format!("{} added: {new}", self.year),
            YearKind::Revised => format!("{} revised: {old} → {new}", self.year),
            YearKind::Removed => format!("{} removed: {old}", self.year),
        }
    }
}

/// The innermost part of a setting that holds the whole of its change.
fn narrowed(key: String, old: &Value, new: &Value) -> String {
    let inner: Vec<(String, &Value, &Value)> = match (old, new) {
        (Value::Object(old), Value::Object(new)) if old.keys().eq(new.keys()) => old
            .iter()
            .zip(new.values())
            .map(|((name, old), new)| (format!("{key}.{name}"), old, new))
            .collect(),
        (Value::Array(old), Value::Array(new))
            if old.len() == new.len() && old.iter().all(Value::is_object) =>
        {
            old.iter().zip(new).map(|(old, new)| (key.clone(), old, new)).collect()
        }
        _ => Vec::new(),
    };
    let shown = |value: &Value| if value.is_null() { "none".into() } else { value.to_string() };
    match &Vec::from_iter(inner.into_iter().filter(|(_, old, new)| old != new))[..] {
        [(key, old, new)] => narrowed(key.clone(), old, new),
        _ => format!("{key}: {} → {}", shown(old), shown(new)),
    }
}

impl SettingChange {
    /// Whether the region decides it: the gauges of an FEH fit, or the prior of a trend.
    fn is_learned(&self) -> bool {
        let [old, new] = [&self.old, &self.new].map(|trend| {
            let mut keys = trend.as_object().filter(|_| trend["region"].is_string())?.clone();
            keys.retain(|key, _| key != "mean" && key != "sd");
            Some(keys)
        });
        FEH_GAUGES.contains(&self.key.as_str())
            || self.key == "trend" && old.is_some() && old == new
    }

    pub(super) fn phrase(&self, mask: Mask) -> String {
        match self.key.strip_prefix(super::HASH_OF) {
            Some(file) => format!("{file} changed"),
            None => mask(&narrowed(self.key.clone(), &self.old, &self.new)),
        }
    }
}

impl StationChange {
    pub(super) fn own_settings(&self) -> impl Iterator<Item = &SettingChange> {
        self.settings.iter().filter(|change| !change.is_learned())
    }

    /// The edits, and then what came or went.
    pub(super) fn phrases(&self, mask: Mask) -> Vec<String> {
        [self.edits(mask), self.events.clone()].concat()
    }

    /// The settings, and the years with the largest change first.
    pub(super) fn edits(&self, mask: Mask) -> Vec<String> {
        let mut years: Vec<&YearChange> = self.years.iter().collect();
        years.sort_by(|a, b| b.size().total_cmp(&a.size()));
        let mut settings: Vec<String> = Vec::new();
        for phrase in self.own_settings().map(|change| change.phrase(mask)) {
            // Each scenario repeats a change of the station's.
            if !settings.contains(&phrase) {
                settings.push(phrase);
            }
        }
        let years = years.into_iter().map(YearChange::phrase);
        settings.into_iter().chain(years).collect()
    }
}

fn has_other_series(old: &Station, new: &Station) -> bool {
    let reads_series = |scenario: &Scenario| {
        scenario.peaks_over_threshold.is_some() || !scenario.durations.is_empty()
    };
    let [before, after] = [old, new].map(|station| {
        let sources = station.parts().into_iter().chain([&station.source]);
        sources.map(|source| source.get("sha256")).collect::<Vec<_>>()
    });
    new.scenarios.iter().any(reads_series) && before != after
}

/// Pooling, a classical fit and a trend each name theirs by the key `region`.
fn names_region(setting: &Value, id: &str) -> bool {
    match setting {
        Value::Array(items) => items.iter().any(|item| names_region(item, id)),
        _ => setting["region"] == id,
    }
}

fn has_changed_region(station: &Station, difference: &Difference) -> bool {
    let mut settings = station.scenarios.iter().flat_map(|scenario| scenario.settings.values());
    settings
        .any(|setting| difference.regions.iter().any(|region| names_region(setting, &region.id)))
}

/// None for a station that fails on both sides, or in which nothing moved.
pub(super) fn cause<'a>(
    [old, new]: [Option<&'a Station>; 2],
    change: &StationChange,
    difference: &Difference,
) -> Option<Cause<'a>> {
    if let Some(why) = new.and_then(|station| station.error.as_deref()) {
        return old.is_none_or(|station| station.error.is_none()).then_some(Cause::Fails(why));
    }
    Some(match (old, new) {
        (None, _) => Cause::Added,
        (_, None) => Cause::Removed,
        (Some(old), _) if old.error.is_some() => Cause::Recovered,
        _ if !change.years.is_empty()
            || !change.events.is_empty()
            || change.own_settings().next().is_some() =>
        {
            Cause::Own
        }
        _ if change.moves.is_empty() => return None,
        (Some(old), Some(new)) if has_other_series(old, new) => Cause::Series,
        (_, Some(new)) if has_changed_region(new, difference) => Cause::Region,
        _ if difference.versions.is_some() => Cause::Program,
        _ => Cause::Unknown,
    })
}
