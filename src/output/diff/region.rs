//! What changed in a region. That explains why pooled figures moved, and is no change by itself.

use super::paired;
use super::stored::{Gauge, Region};
use serde::Serialize;

#[derive(Default, PartialEq, Serialize)]
pub struct RegionChange {
    pub id: String,
    /// The ids of gauges.
    pub added: Vec<String>,
    pub removed: Vec<String>,
    pub revised: Vec<String>,
    /// The old and the new, if they differ.
    pub predictors: Option<[Vec<String>; 2]>,
    /// The paths of those with another content, the attributes among them.
    pub files: Vec<String>,
}

/// The last digits of a ratio may differ between releases.
const SAME_RATIO: f64 = 1e-9;

fn is_revised(old: &Gauge, new: &Gauge) -> bool {
    let differs = |old: Option<f64>, new: Option<f64>| {
        old.zip(new).map_or(old != new, |(old, new)| (old - new).abs() > SAME_RATIO)
    };
    old.years != new.years || differs(old.l_cv, new.l_cv) || differs(old.l_skew, new.l_skew)
}

fn change(old: &Region, new: &Region) -> Option<RegionChange> {
    let unchanged = || RegionChange { id: new.id.clone(), ..RegionChange::default() };
    let mut change = unchanged();
    for (id, old, new) in paired(&old.stations, &new.stations, |gauge| gauge.id.clone()) {
        match (old, new) {
            (None, _) => change.added.push(id),
            (_, None) => change.removed.push(id),
            (Some(old), Some(new)) => change.revised.extend(is_revised(old, new).then_some(id)),
        }
    }
    change.predictors =
        (old.predictors != new.predictors).then(|| [old, new].map(|own| own.predictors.clone()));
    for (path, old, new) in paired(&old.files, &new.files, |file| file.path.clone()) {
        change
            .files
            .extend(old.zip(new).filter(|(old, new)| old.sha256 != new.sha256).map(|_| path));
    }
    (change != unchanged()).then_some(change)
}

/// Of the regions that both have. One that comes or goes shows in its stations' settings.
pub fn changes(old: &[Region], new: &[Region]) -> Vec<RegionChange> {
    let pairs = paired(old, new, |region| region.id.clone()).into_iter();
    pairs.filter_map(|(_, old, new)| change(old?, new?)).collect()
}
