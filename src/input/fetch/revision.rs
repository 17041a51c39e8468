//! What a download changes in a stored record, and whether that can be believed.

use crate::engine::numeric::sample::sorted;
use crate::input::data::{Course, Dated, Outline};
use std::collections::{BTreeMap, BTreeSet};

/// Annual peaks have at most so many rows in a year. More make a series, compared day by day.
const MOST_PEAKS_A_YEAR: usize = 3;
/// Agencies withdraw a few doubtful values, but not more than this share of a year's.
const MOST_WITHDRAWN: f64 = 0.1;
/// The latest values of a series are provisional: agencies correct and withdraw them freely.
const PROVISIONAL_DAYS: i32 = 60;
/// A new rating moves a flood by tens of percent. A factor beyond this is a slip or another series.
const LARGEST_REVISION: f64 = 2.0;
/// If most maxima move by more than this share, the record is another one.
const MODEST_REVISION: f64 = 0.1;
/// A change below this share of the median flood is none to speak of, whatever its factor.
const NEGLIGIBLE: f64 = 0.1;
/// Even desert rivers seldom beat their record tenfold. Feet for metres give a factor of 35.
const LARGEST_NEW_RECORD: f64 = 10.0;
/// So many new years without flow, on a river that never had one, are gaps written as zeros.
const FEWEST_DRY_YEARS: usize = 2;

/// A reason not to let a download replace the stored file unasked.
#[derive(Debug)]
pub enum Diagnostic {
    /// About the station of this id, which is empty in a file of one.
    At(String, Box<Diagnostic>),
    LostStation,
    LostYears(Vec<i32>),
    Thinned(Vec<i32>),
    LostPeaks(Vec<i32>),
    EndsEarlier {
        days: i32,
    },
    StartsLater {
        days: i32,
    },
    LostOtherRows {
        before: usize,
        after: usize,
    },
    OtherUnit {
        before: String,
        after: String,
    },
    AllZeros,
    NewZeros(Vec<i32>),
    Wholesale {
        changed: usize,
        of: usize,
    },
    Jump {
        year: i32,
        before: f64,
        after: f64,
    },
    Outsize {
        year: i32,
        value: f64,
        record: f64,
    },
    StoredUnread,
    OpenEnded,
    /// With the start of its last line.
    EndsInError(String),
    /// It has so many rows.
    FirstPage(usize),
}

impl Diagnostic {
    /// Whether the download only lacks something, so that `--allow-shorter` answers it.
    pub fn is_loss(&self) -> bool {
        match self {
            Self::At(_, diagnostic) => diagnostic.is_loss(),
            Self::LostStation
            | Self::LostYears(_)
            | Self::Thinned(_)
            | Self::LostPeaks(_)
            | Self::EndsEarlier { .. }
            | Self::StartsLater { .. }
            | Self::LostOtherRows { .. } => true,
            _ => false,
        }
    }
}

/// Years are those of any station in the file.
#[derive(Debug, Default)]
pub struct Revision {
    pub added: BTreeSet<i32>,
    /// Years that were there, and have more values.
    pub extended: BTreeSet<i32>,
    pub revised: BTreeSet<i32>,
    /// The year, and its maximum before and after, that changed by the largest factor.
    pub largest: Option<(i32, f64, f64)>,
    pub diagnostics: Vec<Diagnostic>,
}

/// The values of a year by their day, in order of size. Annual peaks have all under one.
type Days = BTreeMap<Option<i32>, Vec<f64>>;

fn by_year(values: &[Dated], is_series: bool) -> BTreeMap<i32, Days> {
    let mut years: BTreeMap<i32, Days> = BTreeMap::new();
    for Dated { year, day, value } in values {
        years.entry(*year).or_default().entry(day.filter(|_| is_series)).or_default().push(*value);
    }
    years.values_mut().flat_map(Days::values_mut).for_each(|values| values.sort_by(f64::total_cmp));
    years
}

fn largest<'a>(days: impl IntoIterator<Item = &'a Vec<f64>>) -> f64 {
    days.into_iter().flatten().copied().fold(0.0, f64::max)
}

fn factor(before: f64, after: f64) -> f64 {
    if before == after { 1.0 } else { before.max(after) / before.min(after) }
}

/// A series must still reach as far, both ways.
fn shortened(old: &Course, new: &Course) -> Option<Diagnostic> {
    let (old, new) = (old.span?, new.span?);
    let later = (new.0 > old.0).then_some(Diagnostic::StartsLater { days: new.0 - old.0 });
    (new.1 < old.1).then_some(Diagnostic::EndsEarlier { days: old.1 - new.1 }).or(later)
}

fn losses(old: &BTreeMap<i32, Days>, new: &BTreeMap<i32, Days>) -> Option<Diagnostic> {
    let is_thinned = |year: &i32| {
        let (before, after) = (&old[year], new.get(year));
        let kept = |day| after.and_then(|days| days.get(day)).map_or(0, Vec::len);
        let gone: usize =
            before.iter().map(|(day, values)| values.len().saturating_sub(kept(day))).sum();
        gone as f64 > MOST_WITHDRAWN * before.values().map(Vec::len).sum::<usize>() as f64
    };
    let lacks_peak = |year: &i32| {
        let is_kept = |day| new.get(year).is_some_and(|days| days.contains_key(day));
        let kept =
            largest(old[year].iter().filter(|(day, _)| is_kept(day)).map(|(_, values)| values));
        largest(old[year].values()) > (1.0 + MODEST_REVISION) * kept
    };
    let years = |test: &dyn Fn(&i32) -> bool| {
        Some(old.keys().copied().filter(test).collect::<Vec<_>>()).filter(|years| !years.is_empty())
    };
    let lost = years(&|year| !new.contains_key(year)).map(Diagnostic::LostYears);
    lost.or(years(&is_thinned).map(Diagnostic::Thinned))
        .or(years(&lacks_peak).map(Diagnostic::LostPeaks))
}

/// The maximum of each year that both have, before and after, on the days that were stored.
fn maxima(old: &BTreeMap<i32, Days>, new: &BTreeMap<i32, Days>) -> Vec<(i32, f64, f64)> {
    let pair = |(&year, days): (&i32, &Days)| {
        let after = new.get(&year)?;
        Some((year, largest(days.values()), largest(days.keys().filter_map(|day| after.get(day)))))
    };
    old.iter().filter_map(pair).collect()
}

fn large_revision(maxima: &[(i32, f64, f64)]) -> Option<Diagnostic> {
    let stored = sorted(maxima.iter().map(|maximum| maximum.1).collect());
    let negligible = NEGLIGIBLE * stored.get(stored.len() / 2)?;
    let beyond = |most: f64| {
        maxima.iter().filter(move |&&(_, a, b)| factor(a, b) > most && (a - b).abs() > negligible)
    };
    let (changed, of) = (beyond(1.0 + MODEST_REVISION).count(), maxima.len());
    let jump = beyond(LARGEST_REVISION).next();
    let jump = jump.map(|&(year, before, after)| Diagnostic::Jump { year, before, after });
    (2 * changed > of).then_some(Diagnostic::Wholesale { changed, of }).or(jump)
}

/// What is new must be of the size of what was stored.
fn implausible_new_values(
    old: &BTreeMap<i32, Days>,
    new: &BTreeMap<i32, Days>,
) -> Option<Diagnostic> {
    let record = largest(old.values().flat_map(Days::values));
    let maxima = || new.iter().map(|(&year, days)| (year, largest(days.values())));
    let outsize = maxima().find(|&(_, value)| record > 0.0 && value > LARGEST_NEW_RECORD * record);
    let always_flowed = !old.is_empty() && old.values().all(|days| largest(days.values()) > 0.0);
    let dry: Vec<i32> = maxima().filter(|&(_, flood)| flood == 0.0).map(|(year, _)| year).collect();
    let zeros =
        (always_flowed && dry.len() >= FEWEST_DRY_YEARS).then_some(Diagnostic::NewZeros(dry));
    outsize.map(|(year, value)| Diagnostic::Outsize { year, value, record }).or(zeros)
}

impl Revision {
    pub fn is_empty(&self) -> bool {
        let years = self.added.len() + self.extended.len() + self.revised.len();
        years == 0 && self.diagnostics.is_empty()
    }

    /// Compares one way of reading the file. `column` names it, if there are several.
    pub(super) fn add(&mut self, column: &str, old: &Outline, new: &Outline) {
        if let Some((before, after)) =
            old.unit.clone().zip(new.unit.clone()).filter(|(a, b)| a != b)
        {
            self.diagnostics.push(Diagnostic::OtherUnit { before, after });
        }
        let (before, after) = (old.other_rows, new.other_rows);
        if (after as f64) < (1.0 - MOST_WITHDRAWN) * before as f64 {
            self.diagnostics.push(Diagnostic::LostOtherRows { before, after });
        }
        let is_dry = |outline: &Outline| {
            let mut values = outline.stations.values().flat_map(|course| &course.values).peekable();
            values.peek().is_some() && values.all(|dated| dated.value == 0.0)
        };
        if is_dry(new) && !is_dry(old) {
            self.diagnostics.push(Diagnostic::AllZeros);
            return;
        }
        // A file of one station may begin or cease to name it.
        let is_one = [old, new].iter().all(|outline| outline.stations.len() == 1)
            && [old, new].iter().any(|outline| outline.stations.contains_key(""));
        let ids: BTreeSet<&String> = old.stations.keys().chain(new.stations.keys()).collect();
        let none = Course::default();
        for id in ids.iter().take(if is_one { 1 } else { ids.len() }) {
            let [before, after] = [old, new].map(|outline| {
                let only = outline.stations.values().next().filter(|_| is_one);
                only.or(outline.stations.get(*id)).unwrap_or(&none)
            });
            let name = if ids.len() > 1 && !is_one { id } else { column };
            let diagnostics = self.add_station(before, after).into_iter().flatten();
            self.diagnostics.extend(
                diagnostics.map(|diagnostic| Diagnostic::At(name.into(), diagnostic.into())),
            );
        }
    }

    fn add_station(&mut self, old: &Course, new: &Course) -> [Option<Diagnostic>; 2] {
        if new.values.is_empty() {
            return [(!old.values.is_empty()).then_some(Diagnostic::LostStation), None];
        }
        let is_series =
            by_year(&old.values, true).values().any(|days| days.len() > MOST_PEAKS_A_YEAR);
        let (before, after) = (by_year(&old.values, is_series), by_year(&new.values, is_series));
        self.note(&before, &after);
        let end = old.span.filter(|_| is_series).map(|(_, last)| last - PROVISIONAL_DAYS);
        let is_settled = |dated: &Dated| end.is_none() || dated.day <= end;
        let settled = Vec::from_iter(old.values.iter().copied().filter(is_settled));
        let settled = by_year(&settled, is_series);
        let lost = losses(&settled, &after).or_else(|| shortened(old, new).filter(|_| is_series));
        [
            lost,
            large_revision(&maxima(&settled, &after))
                .or_else(|| implausible_new_values(&before, &after)),
        ]
    }

    fn note(&mut self, before: &BTreeMap<i32, Days>, after: &BTreeMap<i32, Days>) {
        for (&year, days) in after {
            let Some(stored) = before.get(&year) else {
                self.added.insert(year);
                continue;
            };
            if stored.iter().any(|(day, values)| days.get(day) != Some(values)) {
                self.revised.insert(year);
            }
            if days.keys().any(|day| !stored.contains_key(day)) {
                self.extended.insert(year);
            }
        }
        let changed = maxima(before, after)
            .into_iter()
            .filter(|maxima| maxima.1 != maxima.2)
            .chain(self.largest);
        self.largest = changed.max_by(|a, b| factor(a.1, a.2).total_cmp(&factor(b.1, b.2)));
    }
}
