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
    pub other_floods: Vec<String>,
    pub other_attributes: Vec<String>,
    /// The old and the new, if they differ.
    pub predictors: Option<[Vec<String>; 2]>,
    /// The paths of those with another content, the attributes among them.
    pub files: Vec<String>,
}

/// The last digits of a figure may differ between releases.
const SAME_FIGURE: f64 = 1e-9;

/// A figure that only one side has comes from another release.
fn is_revised(old: &Gauge, new: &Gauge) -> bool {
    let figures = [old.mean.zip(new.mean), old.l_cv.zip(new.l_cv)];
    let differs = |(old, new): (f64, f64)| (old - new).abs() > SAME_FIGURE * old.abs();
    old.years != new.years || figures.into_iter().flatten().any(differs)
}

fn has_other_attributes(old: &Gauge, new: &Gauge) -> bool {
    (old.latitude, old.longitude) != (new.latitude, new.longitude)
        || new
            .attributes
            .iter()
            .any(|(key, new)| old.attributes.get(key).is_some_and(|old| old != new))
}

fn change(old: &Region, new: &Region) -> Option<RegionChange> {
    let unchanged = || RegionChange { id: new.id.clone(), ..RegionChange::default() };
    let mut change = unchanged();
    for (id, old, new) in paired(&old.stations, &new.stations, |gauge| gauge.id.clone()) {
        match (old, new) {
            (None, _) => change.added.push(id),
            (_, None) => change.removed.push(id),
            (Some(old), Some(new)) => {
                change.other_floods.extend(is_revised(old, new).then(|| id.clone()));
                change.other_attributes.extend(has_other_attributes(old, new).then_some(id));
            }
        }
    }
    change.predictors = (old.predictors != new.predictors)
        .then(|| [old, new].map(|region| region.predictors.clone()));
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
