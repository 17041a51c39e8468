//! Points out the entries of `accept` that answer no warning. Left in, they would hide a later one.

use super::Prepared;
use super::terminal::{complain, harmless};
use crate::input::study::accept::{Acceptance, entry_for};
use crate::output::report::Summary;
use std::collections::HashMap;

/// What an entry does at the stations for which it holds. A later one here overrules an earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    /// The scenario was not fitted, so its warnings are not known.
    Unknown,
    Idle,
    Answers,
}

/// An entry by its line and code, and the station if the entry names it.
type Claim<'a> = (usize, &'a str, Option<&'a str>);

fn use_in(summary: &Summary, scenario_id: &str, code: &str) -> Use {
    let mut accepted = summary.warnings.iter().filter(|warning| warning.accepted.is_some());
    if accepted.any(|warning| warning.code == code && warning.holds_in(scenario_id)) {
        Use::Answers
    } else if summary.scenarios.iter().any(|scenario| scenario.id == scenario_id) {
        Use::Idle
    } else {
        Use::Unknown
    }
}

fn uses<'a>(study: &'a Prepared, summaries: &[Summary]) -> HashMap<Claim<'a>, Use> {
    let mut uses = HashMap::new();
    for (rank, site) in study.sites.iter().enumerate() {
        for plan in &site.plan.scenarios {
            let entries = &plan.settings.accept;
            for entry in
                entries.iter().filter_map(|entry| entry_for(entries, &entry.code, &site.id))
            {
                let here = summaries
                    .get(rank)
                    .map_or(Use::Unknown, |summary| use_in(summary, &plan.id, &entry.code));
                let claim = (
                    entry.line,
                    entry.code.as_str(),
                    entry.stations.as_ref().map(|_| site.id.as_str()),
                );
                let so_far = uses.entry(claim).or_insert(here);
                *so_far = here.max(*so_far);
            }
        }
    }
    uses
}

/// `summaries` are those of all the study's stations, or none if it is not fitted.
pub fn point_out(study: &Prepared, summaries: &[Summary]) {
    let uses = uses(study, summaries);
    for Acceptance { code, stations, line, .. } in &study.study.acceptances {
        let named = stations.as_ref().map(|ids| ids.iter().map(|id| Some(id.0.as_str())).collect());
        for station in named.unwrap_or(vec![None]) {
            let is_unknown = |id| study.sites.iter().all(|site| site.id != id);
            let why = match uses.get(&(*line, code.as_str(), station)) {
                Some(Use::Unknown | Use::Answers) => continue,
                Some(Use::Idle) => {
                    "there is no such warning. Remove it, or it will hide a later one"
                }
                None if station.is_some_and(is_unknown) => {
                    "the study has no such station. Correct the id, or remove it"
                }
                None => {
                    "it holds for no scenario. Only the innermost `accept` counts, so move it there"
                }
            };
            let place = station.map(|id| format!(" at station {id}")).unwrap_or_default();
            let path = study.study.path.display();
            complain(&harmless(&format!(
                "note: {path}:{line}: `accept` of \"{code}\" answers nothing{place}: {why}"
            )));
        }
    }
}
