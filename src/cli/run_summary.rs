//! What `run` prints when it is done.

use super::Prepared;
use super::terminal::{complain, harmless, say};
use crate::input::regions::Region;
use crate::output::report::content::Table;
use crate::output::report::{Formats, Summary};
use crate::output::wording::Wording;
use crate::output::wording::numbers::{count, given};
use crate::results::Text;
use std::collections::BTreeMap;
use std::path::Path;

const MOST_ROWS: usize = 24;
const MOST_WARNINGS: usize = 12;
const MOST_PASSED_OVER: usize = 3;

/// Every failed station, and the warnings: each once, or counted by kind if there are many.
pub fn complaints(summaries: &[Summary], with_warnings: bool) {
    let mut lines: Vec<String> = Vec::new();
    let mut kinds: BTreeMap<&str, std::collections::BTreeSet<&str>> = BTreeMap::new();
    for summary in summaries.iter().filter(|_| with_warnings) {
        for (k, warning) in summary.warnings.iter().enumerate() {
            kinds.entry(warning.code).or_default().insert(&summary.id);
            let same = |other: &&crate::results::Warning| other.text.words == warning.text.words;
            if lines.len() <= MOST_WARNINGS
                && !summary.warnings[..k].iter().any(|other| same(&other))
            {
                let is_particular = summary.headlines.len() > 1
                    && summary.warnings.iter().filter(same).count() == 1;
                lines.push(format!(
                    "warning: {}: {}",
                    summary.id,
                    if is_particular { &warning.message } else { &warning.text }
                ));
            }
        }
    }
    if lines.len() > MOST_WARNINGS {
        lines = kinds
            .iter()
            .map(|(code, stations)| {
                format!(
                    "warning: {code} at {}; the results say what to do",
                    count(stations.len(), "station")
                )
            })
            .collect();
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
        summary.headlines.iter().flat_map(move |headline| {
            let place = [summary.id.clone(), headline.scenario.clone()];
            headline.further.iter().map(move |figure| [place.clone(), figure.clone()].concat())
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
            .flat_map(|summary| summary.headlines.iter().map(move |headline| (summary, headline)))
    };
    let shown = if rows().count() > MOST_ROWS { MOST_ROWS / 2 } else { MOST_ROWS };
    for (Summary { id, shown, .. }, headline) in rows().take(shown) {
        let (level, shown) = (&headline.level, shown.in_english());
        table.row([
            id.clone(),
            headline.scenario.clone(),
            given(level.return_period),
            shown.number(level.bayes),
            shown.interval(level),
            shown.unit.clone(),
        ]);
    }
    let failed = summaries.iter().filter(|summary| summary.error.is_some()).count();
    let main = formats.pages().next().map_or(
        if formats.json {
            crate::output::json::RESULTS
        } else if formats.csv {
            "levels.csv"
        } else {
            "levels.parquet"
        }
        .into(),
        |extension| format!("report.{extension}"),
    );
    let lines = [
        Some(format!("{}\n", harmless(title))),
        (!table.rows.is_empty()).then(|| table.plain()),
        (rows().count() > shown).then(|| format!("... and {} more", rows().count() - shown)),
        further_figures(summaries),
        (failed > 0).then(|| format!("{failed} of {} failed.", count(summaries.len(), "station"))),
        Some(format!("\nReport: {}", folder.join(main).display())),
    ];
    say(&lines.into_iter().flatten().collect::<Vec<_>>().join("\n"));
}
