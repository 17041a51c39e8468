//! Which of a station's warnings a scenario has already acted on, and which it accepts.

use crate::engine::diagnostic::Diagnostic;
use crate::engine::record::{Record, SHORT_RECORD, checks, is_kept};
use crate::input::study::ScenarioPlan;
use crate::input::study::accept::entry_for;
use crate::results::peaks::PeaksFound;
use crate::results::{Scenario, Warning};

const OF_CHANGE: [&str; 3] = ["trend", "step-change", "serial-correlation"];
/// The other warnings that a choice of years can answer.
const OF_YEARS: [&str; 4] = ["regulation", "urbanisation", "dropped-flood", "interrupted-flood"];
/// Peaks over a threshold count a year without a flood rightly, and warn of gaps in their own words.
const OF_MAXIMA: [&str; 3] = ["years-without-flood", "shared-flood", "interrupted-flood"];

/// A trend answers by being of the warning's kind, or by leaving an adjusted record without the sign.
fn trend_answers(scenario: &Scenario, code: &str) -> bool {
    let Some(trend) = &scenario.settings.trend else { return false };
    let own_kind = if trend.step.is_some() { "step-change" } else { "trend" };
    let is_gone = scenario.remaining_diagnostics.as_ref().is_some_and(|all| !all.contains(&code));
    code == own_kind || is_gone && OF_CHANGE.contains(&code)
}

/// The codes that the record no longer gives within a scenario's `years`.
fn answered_by_years(scenario: &Scenario, station: &Record) -> Vec<&'static str> {
    let kept = scenario.settings.years.and_then(|years| station.clone().within(years).ok());
    let Some((_, left)) = kept.as_ref().map(checks::check) else { return Vec::new() };
    let is_gone = |code: &&str| left.iter().all(|diagnostic| diagnostic.code() != *code);
    OF_CHANGE.into_iter().chain(OF_YEARS).filter(is_gone).collect()
}

fn answers(scenario: &Scenario, by_years: &[&str], diagnostic: &Diagnostic) -> bool {
    let (settings, code) = (&scenario.settings, diagnostic.code());
    let is_long = |found: &PeaksFound| found.years.round() >= SHORT_RECORD as f64;
    let keeps_none = |years: &[i32]| !years.iter().any(|&year| is_kept(settings.years, Some(year)));
    let by_its_facts = match diagnostic {
        Diagnostic::ShortRecord { .. } => {
            scenario.peaks_over_threshold.as_ref().is_some_and(is_long)
        }
        Diagnostic::TimeStep { coarse_years, fine_years, .. } => {
            keeps_none(coarse_years) || keeps_none(fine_years)
        }
        Diagnostic::OtherSeason { .. } => !settings.populations.is_empty(),
        Diagnostic::DroppedFlood { year } => {
            settings.floods.iter().any(|flood| flood.year == *year)
        }
        _ => false,
    };
    by_its_facts
        || trend_answers(scenario, code)
        || by_years.contains(&code)
        || scenario.peaks_over_threshold.is_some() && OF_MAXIMA.contains(&code)
}

/// Each warning, for those scenarios only that do not answer it.
pub fn unanswered(
    warnings: Vec<Warning>,
    station: &Record,
    scenarios: &[Scenario],
) -> Vec<Warning> {
    let all = Vec::from_iter(
        scenarios.iter().map(|scenario| (scenario, answered_by_years(scenario, station))),
    );
    let narrowed = |warning: Warning| {
        if warning.scenario.is_some() {
            return vec![warning];
        }
        let open: Vec<_> = all
            .iter()
            .filter(|(scenario, by_years)| !answers(scenario, by_years, &warning.diagnostic))
            .collect();
        match open.len() == scenarios.len() {
            true => vec![warning],
            false => open.iter().map(|(scenario, _)| warning.in_scenario(&scenario.id)).collect(),
        }
    };
    warnings.into_iter().flat_map(narrowed).collect()
}

/// Each warning with the reason for which it is accepted. One about the whole station is given for
/// each scenario apart, if they do not all accept it for the same reason.
pub fn with_acceptances(
    warnings: Vec<Warning>,
    station: &str,
    plans: &[ScenarioPlan],
) -> Vec<Warning> {
    let with_reasons = |warning: Warning| {
        let concerned =
            plans.iter().filter(|plan| warning.scenario.as_ref().is_none_or(|id| *id == plan.id));
        let reasons = Vec::from_iter(concerned.map(|plan| {
            let entry = entry_for(&plan.settings.accept, warning.code, station);
            (&plan.id, entry.map(|entry| entry.reason.clone()))
        }));
        let first = reasons.first().and_then(|(_, reason)| reason.clone());
        if reasons.iter().all(|(_, reason)| *reason == first) {
            return vec![Warning { accepted: first, ..warning }];
        }
        reasons
            .into_iter()
            .map(|(id, accepted)| Warning { accepted, ..warning.in_scenario(id) })
            .collect()
    };
    warnings.into_iter().flat_map(with_reasons).collect()
}
