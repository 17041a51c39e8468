//! What `run` prints when it is done.

use super::Prepared;
use super::terminal::{complain, harmless, say};
use crate::input::regions::Region;
use crate::output::report::content::Table;
use crate::output::report::ranking::Ranking;
use crate::output::report::{Formats, Summary, WarningSummary};
use crate::output::wording::Wording;
use crate::output::wording::numbers::{count, given};
use crate::results::Text;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const MOST_ROWS: usize = 24;
const MOST_WARNINGS: usize = 12;
const MOST_PASSED_OVER: usize = 3;

/// A station's open warnings, each once and with the code by which it can be accepted.
fn warning_lines(summary: &Summary) -> Vec<String> {
    let (open, mut said) = (summary.open_warnings(), BTreeSet::new());
    let distinct = open.iter().filter(|warning| said.insert(&warning.text));
    let line = |warning: &&WarningSummary| {
        let is_particular = summary.scenarios.len() > 1
            && open.iter().filter(|other| other.text == warning.text).count() == 1;
        let text = if is_particular { &warning.message } else { &warning.text };
        format!("warning: {}: {text} [{}]", summary.id, warning.code)
    };
    distinct.map(line).collect()
}

/// The open warnings counted by kind, and the stations to look at first.
fn counted_warnings(summaries: &[Summary]) -> Vec<String> {
    let mut kinds: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for summary in summaries {
        for warning in summary.open_warnings() {
            kinds.entry(&warning.code).or_default().insert(&summary.id);
        }
    }
    let counted = kinds.iter().map(|(code, stations)| {
        format!(
            "warning: {code} at {}; `warnings` in results.json says what to do",
            count(stations.len(), "station")
        )
    });
    let ranking = Ranking::of(summaries);
    let urgent =
        ranking.urgent().map(|(summary, warning)| format!("{} ({})", summary.id, warning.code));
    let urgent = urgent.reduce(|list, next| format!("{list}, {next}"));
    counted.chain(urgent.map(|list| format!("note: look first at {list}"))).collect()
}

/// Every failed station, and the open warnings: each once, or counted by kind if there are many.
pub fn complaints(summaries: &[Summary], with_warnings: bool) {
    let warned = summaries.iter().filter(|_| with_warnings);
    let mut lines = Vec::from_iter(warned.flat_map(warning_lines).take(MOST_WARNINGS + 1));
    if lines.len() > MOST_WARNINGS {
        lines = counted_warnings(summaries);
    }
    lines.extend(summaries.iter().filter_map(|summary| {
        Some(format!("error: station {} failed: {}", summary.id, summary.error.as_ref()?))
    }));
    lines.iter().for_each(|line| complain(&harmless(line)));
}

/// What a study's files give cause to remark on, short of a warning.
pub fn notes(study: &Prepared) {
    passed_over(&study.regions);
    study.template_slips().iter().for_each(|slip| complain(&harmless(&format!("warning: {slip}"))));
    let untranslated =
        study.templates.as_ref().map_or(&[][..], |templates| &templates.wording.untranslated);
    if let Some(first) = untranslated.first() {
        let lacking = count(untranslated.len(), "key");
        complain(&format!(
            "note: the catalogue of wording lacks {lacking}, such as `{first}`. Those are in English"
        ));
    }
}

/// The gauges that each region passes over: all of them, or the first few.
fn passed_over(regions: &[Region]) {
    for Region { plan, passed_over, .. } in regions {
        for (id, why) in passed_over.iter().take(MOST_PASSED_OVER) {
            let why = Wording::english().with_remedy(&Text::of("unfit", why));
            complain(&harmless(&format!("note: region {} passes over {id}: {why}", plan.id)));
        }
        if let Some(more @ 1..) = passed_over.len().checked_sub(MOST_PASSED_OVER) {
            complain(&harmless(&format!(
                "note: and {more} more, which the report on region {} lists",
                plan.id
            )));
        }
    }
}

/// What the scenarios were asked besides their design discharge.
fn further_figures(summaries: &[Summary]) -> Option<String> {
    let mut table = Table::new("", &["Station", "Scenario", "Figure", "Value"], &[]);
    let mut rows = summaries.iter().flat_map(|summary| {
        summary.scenarios.iter().flat_map(move |scenario| {
            let place = [summary.id.clone(), scenario.label.clone()];
            scenario.further.iter().map(move |figure| [place.clone(), figure.clone()].concat())
        })
    });
    rows.by_ref().take(MOST_ROWS).for_each(|cells| _ = table.row(cells));
    let more =
        Some(rows.count()).filter(|&more| more > 0).map(|more| format!("\n... and {more} more"));
    (!table.rows.is_empty()).then(|| format!("\n{}{}", table.plain(), more.unwrap_or_default()))
}

pub fn results(title: &str, summaries: &[Summary], folder: &Path, formats: Formats) {
    let mut table =
        Table::new("", &["Station", "Scenario"], &["Return period", "Discharge", "Interval"]);
    table.column("Unit", false);
    let rows = || {
        summaries
            .iter()
            .flat_map(|summary| summary.scenarios.iter().map(move |scenario| (summary, scenario)))
    };
    let shown = if rows().count() > MOST_ROWS { MOST_ROWS / 2 } else { MOST_ROWS };
    for (summary, scenario) in rows().take(shown) {
        let (level, shown) = (&scenario.design, summary.shown(Wording::english()));
        table.row([
            summary.id.clone(),
            scenario.label.clone(),
            given(level.return_period),
            shown.number(level.discharge),
            level.interval(&shown),
            shown.unit.clone(),
        ]);
    }
    let failed = summaries.iter().filter(|summary| summary.error.is_some()).count();
    let has_accepted =
        |summary: &&Summary| summary.warnings.iter().any(|warning| warning.accepted.is_some());
    let accepting = summaries.iter().filter(has_accepted).count();
    let main = formats.main_file();
    let lines = [
        Some(format!("{}\n", harmless(title))),
        (!table.rows.is_empty()).then(|| table.plain()),
        (rows().count() > shown).then(|| format!("... and {} more", rows().count() - shown)),
        further_figures(summaries),
        (failed > 0).then(|| format!("{failed} of {} failed.", count(summaries.len(), "station"))),
        (accepting > 0)
            .then(|| format!("The study accepts warnings at {}.", count(accepting, "station"))),
        Some(format!("\nReport: {}", folder.join(main).display())),
    ];
    say(&lines.into_iter().flatten().collect::<Vec<_>>().join("\n"));
}
