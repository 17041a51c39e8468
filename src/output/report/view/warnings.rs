//! A station's warnings: those that are open, and those that the study accepts.

use super::Context;
use crate::output::report::content::{Item, heading};
use crate::output::wording::say;
use crate::results::{Scenario, Warning};

impl Context<'_> {
    pub(super) fn open_warnings(&self) -> Option<Item> {
        let entries = self.distinct(|warning| warning.major && warning.accepted.is_none());
        (!entries.is_empty()).then_some(Item::Warnings { entries })
    }

    pub(super) fn accepted_warnings(&self) -> Vec<Item> {
        match self.distinct(|warning| warning.accepted.is_some()) {
            entries if entries.is_empty() => Vec::new(),
            entries => vec![heading(say!(self.wording, "answer.accepted")), Item::List { entries }],
        }
    }

    /// Each wanted warning once, however many scenarios have it, and the gravest first.
    fn distinct(&self, is_wanted: impl Fn(&&Warning) -> bool) -> Vec<String> {
        let mut wanted = Vec::from_iter(self.station.warnings.iter().filter(is_wanted));
        wanted.sort_by_key(|warning| warning.urgency());
        let mut distinct: Vec<(_, Vec<&str>)> = Vec::new();
        for warning in wanted {
            let said = (self.wording.words(&warning.text), &warning.accepted);
            let scenario_id = warning.scenario.as_deref();
            match distinct.iter_mut().find(|(earlier, _)| *earlier == said) {
                Some((_, scenario_ids)) => scenario_ids.extend(scenario_id),
                None => distinct.push((said, scenario_id.into_iter().collect())),
            }
        }
        let entries = distinct.into_iter().map(|((text, accepted), scenario_ids)| {
            let warning = self.with_scenarios(text, &scenario_ids);
            match accepted {
                Some(reason) => say!(self.wording, "answer.with-reason", warning, reason),
                None => warning,
            }
        });
        entries.collect()
    }

    /// A warning with the scenarios that it is about, unless that is all of them.
    fn with_scenarios(&self, warning: String, scenario_ids: &[&str]) -> String {
        let wording = self.wording;
        let is_concerned = |scenario: &&Scenario| scenario_ids.contains(&scenario.id.as_str());
        let (concerned, spared): (Vec<_>, Vec<_>) =
            self.station.scenarios.iter().partition(is_concerned);
        let quoted = |scenarios: &[&Scenario]| -> Vec<String> {
            scenarios
                .iter()
                .map(|scenario| say!(wording, "answer.quoted", name = scenario.name))
                .collect()
        };
        if concerned.is_empty() || spared.is_empty() {
            warning
        } else if concerned.len() > spared.len() {
            say!(wording, "answer.warning-in-most", warning, spared = quoted(&spared))
        } else {
            say!(wording, "answer.warning-in-some", warning, scenarios = quoted(&concerned))
        }
    }
}
