//! The sentences of a summary: its verdict, the causes, and the stations that are only counted.

use super::cause::{Cause, YearKind};
use super::paired;
use super::stored::Station;
use super::summary::{Entry, Summary};
use crate::output::wording::numbers::{count, decimals, given};
use std::collections::{BTreeMap, BTreeSet};

/// Beyond this many, the stations of a cause are counted and not named.
const MOST_NAMED: usize = 5;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum WarningChange {
    New,
    Accepted,
    Gone,
}

/// "3 stations (a, b, c)".
fn stations(ids: &[&str]) -> String {
    let named = ids[..ids.len().min(MOST_NAMED)].join(", ");
    let more = if ids.len() > MOST_NAMED { ", …" } else { "" };
    format!("{} ({named}{more})", count(ids.len(), "station"))
}

fn ids<'a>(entries: impl IntoIterator<Item = &'a Entry<'a>>) -> Vec<&'a str> {
    entries.into_iter().map(|entry| entry.station.id.as_str()).collect()
}

/// Of the warnings that the study has not accepted.
fn open_codes(station: &Station) -> BTreeSet<&str> {
    let open = station.warnings.iter().filter(|warning| warning.accepted.is_none());
    open.map(|warning| warning.code.as_str()).collect()
}

impl Summary<'_> {
    /// What changed and, if there is a limit, whether that needs a review.
    pub fn verdict(&self) -> Vec<String> {
        let beyond = self.difference.beyond_tolerance();
        let total = decimals(self.new.stations.len() as f64, 0);
        let changes = match (self.difference.changed, self.ranked().len()) {
            (false, _) => format!("No change{beyond}."),
            (true, 0) => format!("No station to look at, in a study of {total}."),
            (true, ranked) => {
                format!("{} to look at, in a study of {total}.", count(ranked, "station"))
            }
        };
        let Some(limit) = self.limit.filter(|_| self.difference.changed) else {
            return vec![changes];
        };
        let limit = format!("{}%", given(100.0 * limit));
        let over = ids(self.entries.iter().filter(|entry| self.is_over_limit(entry)));
        let failing = ids(self.entries.iter().filter(|entry| entry.fails()));
        let mut lines = vec![changes];
        if !over.is_empty() {
            let at = stations(&over);
            lines.push(format!("Review: a design discharge moved by more than {limit} at {at}."));
        }
        if !failing.is_empty() {
            lines.push(format!("Review: the analysis newly fails at {}.", stations(&failing)));
        }
        let removed = ids(self.with_cause(Cause::Removed));
        if !removed.is_empty() {
            lines.push(format!("Review: the study no longer has {}.", stations(&removed)));
        }
        if !self.needs_review() {
            lines.push(format!("No design discharge moved by more than {limit}."));
        }
        lines
    }

    fn with_cause(&self, cause: Cause) -> Vec<&Entry<'_>> {
        self.entries.iter().filter(|entry| entry.cause == cause).collect()
    }

    /// Those whose own years or settings may be the cause.
    fn edited(&self) -> Vec<&Entry<'_>> {
        let is_edited =
            |entry: &&Entry| entry.cause == Cause::Own || entry.fails() && !entry.is_unread();
        self.entries.iter().filter(is_edited).collect()
    }

    fn years(&self, (label, kind): (&str, YearKind)) -> Option<String> {
        let years =
            |entry: &Entry| entry.change.years.iter().filter(|year| year.kind() == kind).count();
        let mut entries = self.edited();
        entries.retain(|entry| years(entry) > 0);
        let total: usize = entries.iter().map(|entry| years(entry)).sum();
        let number = decimals(total as f64, 0);
        (total > 0).then(|| format!("{label}: {number} at {}", stations(&ids(entries))))
    }

    /// A sentence for each key, that of most stations first.
    fn settings(&self) -> Vec<String> {
        let mut by_key: BTreeMap<&str, (Vec<&str>, BTreeSet<String>)> = BTreeMap::new();
        for entry in self.edited() {
            for change in entry.change.own_settings() {
                let (ids, phrases) = by_key.entry(&change.key).or_default();
                ids.push(&entry.station.id);
                ids.dedup();
                phrases.insert(change.phrase(self.mask));
            }
        }
        let mut keys = Vec::from_iter(by_key);
        keys.sort_by_key(|(_, (ids, _))| std::cmp::Reverse(ids.len()));
        let sentence = |(key, (ids, phrases)): (&str, (Vec<&str>, BTreeSet<String>))| {
            let change = match Vec::from_iter(phrases).as_slice() {
                [only] => only.clone(),
                _ => format!("{key}, in several ways"),
            };
            format!("Setting at {}: {change}", stations(&ids))
        };
        keys.into_iter().map(sentence).collect()
    }

    fn regions(&self) -> Vec<String> {
        let regions = self.difference.regions.iter().filter(|_| !self.entries.is_empty());
        regions
            .map(|region| format!("Region {}: {}", region.id, region.sentences().join("; ")))
            .collect()
    }

    fn still_failing(&self) -> Option<String> {
        let pairs = paired(&self.old.stations, &self.new.stations, |station| station.id.clone());
        let fails =
            |station: Option<&Station>| station.is_some_and(|station| station.error.is_some());
        let failing = pairs.iter().filter(|(_, old, new)| fails(*old) && fails(*new));
        let ids = Vec::from_iter(failing.map(|(id, ..)| id.as_str()));
        (self.difference.changed && !ids.is_empty())
            .then(|| format!("Still failing: {}", stations(&ids)))
    }

    /// The sentences on the data, the settings, the regions, the program, and whole stations.
    pub(super) fn causes(&self) -> [Vec<String>; 5] {
        let years = [
            ("New years", YearKind::Added),
            ("Revised values", YearKind::Revised),
            ("Removed years", YearKind::Removed),
        ];
        let failing = self.entries.iter().filter(|entry| entry.fails()).collect();
        let events = [
            ("Newly failing", failing),
            ("No longer failing", self.with_cause(Cause::Recovered)),
            ("Added", self.with_cause(Cause::Added)),
            ("Removed", self.with_cause(Cause::Removed)),
        ];
        let at = |(label, entries): (&str, Vec<&Entry>)| {
            (!entries.is_empty()).then(|| format!("{label}: {}", stations(&ids(entries))))
        };
        let series = at(("Revised series", self.with_cause(Cause::Series)));
        let data = years.into_iter().filter_map(|kind| self.years(kind)).chain(series);
        let program = self
            .difference
            .versions()
            .map(|[old, new]| format!("Program: floodstudy {old} → {new}"));
        [
            data.collect(),
            self.settings(),
            self.regions(),
            program.into_iter().collect(),
            events.into_iter().filter_map(at).chain(self.still_failing()).collect(),
        ]
    }

    /// A sentence for each cause that stations only followed.
    pub(super) fn followers(&self) -> Vec<String> {
        let sentence = |(cause, what): (Cause, &str)| {
            let mut entries = self.with_cause(cause);
            entries.retain(|entry| self.only_followed(entry));
            let largest = entries.first()?;
            Some(format!(
                "{} only followed {what}; the largest move is {}, at {}.",
                count(entries.len(), "station"),
                largest.shown_move(),
                largest.station.id
            ))
        };
        let causes = [(Cause::Region, "the region"), (Cause::Program, "the program's version")];
        causes.into_iter().filter_map(sentence).collect()
    }

    /// The warnings that came, and then those that went or were accepted.
    pub(super) fn warnings(&self) -> Vec<String> {
        let mut by_kind: BTreeMap<(WarningChange, &str), Vec<&str>> = BTreeMap::new();
        let pairs = paired(&self.old.stations, &self.new.stations, |station| station.id.clone());
        for (old, new) in pairs.into_iter().filter_map(|(_, old, new)| old.zip(new)) {
            let (before, after) = (open_codes(old), open_codes(new));
            for &code in before.symmetric_difference(&after).filter(|_| new.error.is_none()) {
                let change = if after.contains(code) {
                    WarningChange::New
                } else if new.warnings.iter().any(|warning| warning.code == code) {
                    WarningChange::Accepted
                } else {
                    WarningChange::Gone
                };
                by_kind.entry((change, code)).or_default().push(&new.id);
            }
        }
        let sentence = |((change, code), ids): ((WarningChange, &str), Vec<&str>)| {
            let label = match change {
                WarningChange::New => "New warning",
                WarningChange::Accepted => "Warning accepted",
                WarningChange::Gone => "Warning gone",
            };
            format!("{label}: {code} at {}", stations(&ids))
        };
        by_kind.into_iter().map(sentence).collect()
    }
}
