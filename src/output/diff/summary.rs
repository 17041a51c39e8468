//! The stations that changed, ranked by the move of their design discharge.

use super::cause::{Cause, Mask, cause};
use super::design::{DesignDischarge, DesignMove, largest_move};
use super::stored::{Results, Station};
use super::{Difference, StationChange, paired};
use crate::output::report::content::Table;
use crate::output::wording::numbers::{decimals, digits, given, percent_change, significant};
use std::collections::HashMap;

/// One more than a report shows, so that a small move can be seen.
const DISCHARGE_DIGITS: usize = 4;

/// A difference, told by its causes and its largest moves.
pub struct Summary<'a> {
    pub(super) difference: &'a Difference,
    pub(super) old: &'a Results,
    pub(super) new: &'a Results,
    /// The share by which a design discharge may move without a review.
    pub(super) limit: Option<f64>,
    pub(super) mask: Mask,
    /// Those that newly fail, and then the largest move first.
    pub(super) entries: Vec<Entry<'a>>,
}

pub(super) struct Entry<'a> {
    pub station: &'a Station,
    pub change: &'a StationChange,
    pub cause: Cause<'a>,
    pub design: Option<DesignMove>,
}

impl Entry<'_> {
    pub fn size(&self) -> f64 {
        self.design.as_ref().map_or(0.0, DesignMove::size)
    }

    pub fn fails(&self) -> bool {
        matches!(self.cause, Cause::Fails(_))
    }

    /// Whether it fails because its data cannot be read. Its years then only seem to be removed.
    pub fn is_unread(&self) -> bool {
        self.fails() && self.station.record.is_empty() && !self.change.years.is_empty()
    }

    /// "+25%", or what happened in place of a move.
    pub fn shown_move(&self) -> String {
        let Some(design) = &self.design else { return String::new() };
        match (design.old.value, design.new.value) {
            (old, new) if old == new => "0%".into(),
            (Some(0.0), Some(_)) => "from 0".into(),
            (Some(old), Some(new)) => {
                let size = match 100.0 * design.size() {
                    ..0.005 => return "<0.01%".into(),
                    small @ ..1.0 => decimals(small, 2),
                    large => decimals(large, 1),
                };
                format!("{}{size}%", if new > old { "+" } else { "−" })
            }
            (None, _) => "new".into(),
            (_, None) => "gone".into(),
        }
    }

    /// The gravest first.
    fn reasons(&self, mask: Mask) -> Vec<String> {
        vec![match self.cause {
            Cause::Own => return self.change.phrases(mask),
            Cause::Fails(why) => {
                let edits = if self.is_unread() { Vec::new() } else { self.change.edits(mask) };
                return [vec![format!("now fails: {}", mask(why))], edits].concat();
            }
            Cause::Recovered => "no longer fails".into(),
            Cause::Added => "the station was added".into(),
            Cause::Removed => "the station was removed".into(),
            Cause::Series => "its series changed, but no annual maximum".into(),
            Cause::Region => "its region".into(),
            Cause::Program => "the program's version".into(),
            Cause::Unknown => "none that the results show".into(),
        }]
    }

    /// The cells from the kind of discharge to the move against its interval.
    fn figures(&self) -> [String; 6] {
        let Some(design) = &self.design else { return Default::default() };
        let rounded = |value: f64| significant(value, DISCHARGE_DIGITS);
        let value = |side: DesignDischarge| side.value.map_or("none".into(), rounded);
        let mut periods = vec![given(design.old.return_period), given(design.new.return_period)];
        periods.dedup();
        let kind = [format!("{}-year", periods.join(" → "))]
            .into_iter()
            .chain(design.labels.iter().cloned())
            .chain(self.station.unit.clone());
        let interval = design.old.interval.map(|limits| limits.map(rounded).join("–"));
        let against = |share: f64| {
            if share < 1.0 {
                percent_change(share)
            } else {
                format!("{}%", digits(100.0 * share, 3))
            }
        };
        [
            kind.collect::<Vec<_>>().join(", "),
            value(design.old),
            value(design.new),
            self.shown_move(),
            interval.unwrap_or_default(),
            design.against_interval().map(against).unwrap_or_default(),
        ]
    }
}

impl<'a> Summary<'a> {
    /// `difference` is that between `old` and `new`, at a tolerance no larger than the limit.
    pub fn new(
        [old, new]: [&'a Results; 2],
        difference: &'a Difference,
        limit: Option<f64>,
        mask: Mask,
    ) -> Self {
        let changes: HashMap<&str, &StationChange> =
            difference.stations.iter().map(|change| (change.id.as_str(), change)).collect();
        let entry = |(id, old, new): (String, Option<&'a Station>, Option<&'a Station>)| {
            let change = *changes.get(id.as_str())?;
            Some(Entry {
                station: new.or(old)?,
                change,
                cause: cause([old, new], change, difference)?,
                design: old.zip(new).and_then(|(old, new)| largest_move(old, new)),
            })
        };
        let stations = paired(&old.stations, &new.stations, |station| station.id.clone());
        let mut entries: Vec<Entry> = stations.into_iter().filter_map(entry).collect();
        entries.sort_by(|a, b| b.fails().cmp(&a.fails()).then(b.size().total_cmp(&a.size())));
        Self { difference, old, new, limit, mask, entries }
    }

    pub(super) fn is_over_limit(&self, entry: &Entry) -> bool {
        self.limit.is_some_and(|limit| entry.size() > limit)
    }

    /// A file that was cut short loses whole stations, and moves no other.
    fn is_held(&self, entry: &Entry) -> bool {
        entry.fails()
            || self.is_over_limit(entry)
            || self.limit.is_some() && entry.cause == Cause::Removed
    }

    /// Whether a design discharge moved by more than the limit, or a station newly fails or is gone.
    pub fn needs_review(&self) -> bool {
        self.entries.iter().any(|entry| self.is_held(entry))
    }

    /// Whether it moved within the limit, and only with its region or the program.
    pub(super) fn only_followed(&self, entry: &Entry) -> bool {
        matches!(entry.cause, Cause::Region | Cause::Program) && !self.is_over_limit(entry)
    }

    pub(super) fn ranked(&self) -> Vec<&Entry<'a>> {
        self.entries.iter().filter(|entry| !self.only_followed(entry)).collect()
    }

    /// A row for each entry, with at most so many reasons for its move.
    pub(super) fn table(&self, entries: &[&Entry], most_reasons: usize) -> Table {
        let numbers = ["Old", "New", "Move", "Old interval", "Move/width"];
        let mut table = Table::new("", &["Station", "Discharge"], &numbers);
        table.column("Cause", false);
        for entry in entries {
            let mut reasons = entry.reasons(self.mask);
            let unlisted = reasons.len().saturating_sub(most_reasons);
            reasons.truncate(most_reasons);
            reasons.extend((unlisted > 0).then(|| format!("and {unlisted} more")));
            let cells = [entry.station.id.clone()].into_iter().chain(entry.figures());
            let row = table.row(cells.chain([reasons.join("; ")]));
            if self.is_held(entry) {
                row.style = "failed";
            }
        }
        table
    }
}
