//! The rows that `where` drops from a station's own series. Their years are unknown, and not quiet.

use super::readings::{Reading, Readings};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::numeric::sample::{percentile, sorted};
use crate::engine::record::{Flood, Omission, Origin, Year};
use std::collections::{BTreeMap, HashMap};

/// The loss of a flood is warned of from this quantile of the maxima that are kept.
const LARGE_QUANTILE: f64 = 0.5;

/// For each station, the rows that only a reading without `where` has. They are those of another
/// station, quantity or version if they share times with the kept rows, or have a period to themselves.
pub fn of_same_series(kept: &Readings, all: Readings) -> HashMap<String, Vec<Reading>> {
    let time = |row: &Reading| (row.day(), row.minute(), row.year());
    let mut all: HashMap<String, Vec<Reading>> = all.stations.into_iter().collect();
    let dropped = |(id, kept): &(String, Vec<Reading>)| {
        let mut lines = Vec::from_iter(kept.iter().map(|row| row.line));
        let mut times = Vec::from_iter(kept.iter().map(time));
        lines.sort_unstable();
        times.sort_unstable();
        let span = *times.first()?..*times.last()?;
        let mut rows = all.remove(id)?;
        // Both readings mostly have their rows in the order of the lines.
        let mut next = 0;
        rows.retain(|row| {
            let place = match lines.get(next) == Some(&row.line) {
                true => Ok(next),
                false => lines.binary_search(&row.line),
            };
            next = place.map_or(next, |place| place + 1);
            place.is_err() && row.value().is_some()
        });
        rows.shrink_to_fit();
        let is_same_series = rows.iter().all(|row| times.binary_search(&time(row)).is_err())
            && rows.iter().any(|row| span.contains(&time(row)));
        is_same_series.then(|| (id.clone(), rows))
    };
    kept.stations.iter().filter_map(dropped).collect()
}

/// Adds the years that have only such rows, as left out, and warns of the large floods on them.
pub fn account_for<'a>(
    rows: impl Iterator<Item = (i32, &'a Reading)>,
    years: &mut Vec<Year>,
) -> Option<Diagnostic> {
    let mut largest: BTreeMap<i32, &Reading> = BTreeMap::new();
    for (year, row) in rows {
        let held = largest.entry(year).or_insert(row);
        *held = if row.value() > held.value() { row } else { held };
    }
    let kept = years.iter().filter(|year| year.is_used());
    let kept: BTreeMap<i32, f64> =
        kept.filter_map(|year| Some((year.number?, year.flood.at_least()))).collect();
    for (&number, row) in &largest {
        if years.iter().all(|year| year.number != Some(number)) {
            let year = Year::new(Some(number), Flood::new(row.value(), None, None), Origin::Gauged);
            years.push(Year { line: Some(row.line), left_out: Some(Omission::Filtered), ..year });
        }
    }
    let maxima = Some(sorted(kept.values().copied().collect())).filter(|all| !all.is_empty())?;
    let large = percentile(&maxima, LARGE_QUANTILE);
    largest.retain(|year, row| row.value() > Some(kept.get(year).copied().unwrap_or(large)));
    (!largest.is_empty())
        .then(|| Diagnostic::FloodsFilteredOut { years: largest.into_keys().collect() })
}
