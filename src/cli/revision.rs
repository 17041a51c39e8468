//! What a download changes, in words.

use crate::input::fetch::{Diagnostic, Revision};
use crate::output::wording::numbers::{count, digits, spans};
use std::collections::BTreeSet;

/// A file of many stations may give as many diagnostics, of which the first say enough.
const MOST_DOUBTS: usize = 4;
const DIGITS: usize = 6;

fn diagnostic(found: &Diagnostic) -> String {
    let number = |value: &f64| digits(*value, DIGITS);
    match found {
        Diagnostic::At(id, inner) if id.is_empty() => diagnostic(inner),
        Diagnostic::At(id, inner) => format!("for \"{id}\", {}", diagnostic(inner)),
        Diagnostic::LostStation => "it has no values any more".into(),
        Diagnostic::LostYears(years) => format!("it lacks {}", spans(years)),
        Diagnostic::Thinned(years) => format!("it lacks many of the values of {}", spans(years)),
        Diagnostic::LostPeaks(years) => {
            format!("it lacks the day of the largest flood of {}", spans(years))
        }
        Diagnostic::EndsInError(line) => {
            format!("it ends in \"{line}\", which looks like an error")
        }
        Diagnostic::EndsEarlier { days } => {
            format!("it ends {} earlier", count(*days as usize, "day"))
        }
        Diagnostic::StartsLater { days } => {
            format!("it starts {} later", count(*days as usize, "day"))
        }
        Diagnostic::LostOtherRows { before, after } => {
            format!("it has {after} rows of other series, where there were {before}")
        }
        Diagnostic::OtherUnit { before, after } => format!("its unit is {after}, and was {before}"),
        Diagnostic::AllZeros => "all its values are zero".into(),
        Diagnostic::NewZeros(years) => {
            format!("it has only zeros in {}, on a river that always flowed", spans(years))
        }
        Diagnostic::Wholesale { changed, of } => {
            format!("{changed} of the {of} annual maxima change by more than a tenth")
        }
        Diagnostic::Jump { year, before, after } => {
            format!("the maximum of {year} goes from {} to {}", number(before), number(after))
        }
        Diagnostic::Outsize { year, value, record } => {
            format!(
                "it has {} in {year}, and the largest so far was {}",
                number(value),
                number(record)
            )
        }
        Diagnostic::StoredUnread => {
            "the stored file cannot be read with the study's keys, so the two cannot be compared"
                .into()
        }
        Diagnostic::OpenEnded => {
            "it came without a length and ends within a line, so it may be cut off".into()
        }
        Diagnostic::FirstPage(rows) => format!(
            "its {rows} rows may be only the first page of a longer reply, and the server gave no \
             second (a larger `limit` in `url` settles that)"
        ),
    }
}

pub fn diagnostics<'a>(all: impl IntoIterator<Item = &'a Diagnostic>) -> String {
    let mut said: Vec<String> = all.into_iter().map(diagnostic).collect();
    said.dedup();
    if said.len() > MOST_DOUBTS {
        let more = said.drain(MOST_DOUBTS..).count();
        said.push(format!("and {more} more"));
    }
    said.join("; ")
}

/// "updated: added 2024; revised 2019 …".
pub fn update(revision: &Revision) -> String {
    let years = |verb: &str, years: &BTreeSet<i32>| {
        (!years.is_empty())
            .then(|| format!("{verb} {}", spans(&Vec::from_iter(years.iter().copied()))))
    };
    let largest = revision.largest.map(|(year, before, after)| {
        let [before, after] = [before, after].map(|value| digits(value, DIGITS));
        format!("the maximum of {year} changed most, from {before} to {after}")
    });
    let insisted = (!revision.diagnostics.is_empty())
        .then(|| format!("accepted although {}", diagnostics(&revision.diagnostics)));
    let parts = [
        years("added", &revision.added),
        years("more values in", &revision.extended),
        years("revised", &revision.revised),
        largest,
        insisted,
    ];
    match parts.into_iter().flatten().collect::<Vec<_>>().join("; ") {
        nothing if nothing.is_empty() => "updated, with the same discharges".into(),
        changes => format!("updated: {changes}"),
    }
}
