//! A study's stations in the order in which they need looking at.

use super::view::{Summary, WarningSummary};
use crate::results::Gravity;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// The most stations that are listed as urgent.
const MOST_URGENT: usize = 10;
/// A warning that this percentage of the stations has sets none of them apart.
const USUAL_PERCENTAGE: usize = 95;

pub struct Ranked<'a> {
    pub summary: &'a Summary,
    /// Its open warnings that bear on the design discharge and are not usual: one of each code, the gravest first.
    pub warnings: Vec<&'a WarningSummary>,
}

pub struct Ranking<'a> {
    /// By their gravest warning, then by the next, and then as in the study. Those that failed come last.
    pub stations: Vec<Ranked<'a>>,
    /// The codes of the open warnings that nearly all have, with the number of stations.
    pub usual: BTreeMap<&'a str, usize>,
}

impl<'a> Ranking<'a> {
    pub fn of(summaries: &'a [Summary]) -> Self {
        let with_warnings = |summary: &'a Summary| {
            let (mut warnings, mut seen) = (summary.open_warnings(), BTreeSet::new());
            warnings
                .retain(|warning| warning.gravity > Gravity::None && seen.insert(&warning.code));
            Ranked { summary, warnings }
        };
        let mut stations = Vec::from_iter(summaries.iter().map(with_warnings));
        let analysed = || stations.iter().filter(|station| !station.summary.scenarios.is_empty());
        let mut usual = BTreeMap::new();
        for &warning in analysed().flat_map(|station| &station.warnings) {
            *usual.entry(warning.code.as_str()).or_default() += 1;
        }
        let total = analysed().count();
        usual.retain(|_, stations| 100 * *stations >= USUAL_PERCENTAGE * total);
        for Ranked { warnings, .. } in &mut stations {
            warnings.retain(|warning| {
                warning.gravity == Gravity::High || !usual.contains_key(warning.code.as_str())
            });
        }
        stations.sort_by_cached_key(|Ranked { summary, warnings }| {
            // Reversed twice, so that a station with a further warning goes before one without.
            let urgencies =
                Vec::from_iter(warnings.iter().map(|warning| Reverse(warning.urgency())));
            (summary.error.is_some(), Reverse(urgencies))
        });
        Self { stations, usual }
    }

    /// The first stations, each with its gravest warning.
    pub fn urgent(&self) -> impl Iterator<Item = (&'a Summary, &'a WarningSummary)> {
        let analysed = self.stations.iter().filter(|station| station.summary.error.is_none());
        analysed
            .filter_map(|station| Some((station.summary, *station.warnings.first()?)))
            .take(MOST_URGENT)
    }
}
