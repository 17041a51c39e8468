//! A station's scenarios side by side, with the references beside them.

use super::design_level;
use super::{ABSENT, Context};
use crate::output::report::content::{Item, Table, paragraph};
use crate::output::report::figure::comparison::{Entry, intervals};
use crate::output::report::labels;
use crate::output::wording::say;
use crate::results::Scenario;

impl Context<'_> {
    pub(super) fn comparison(&self) -> Vec<Item> {
        let [first, others @ ..] = &self.station.scenarios[..] else { return Vec::new() };
        if others.is_empty() && first.settings.references.is_empty() {
            return Vec::new();
        }
        let has_references =
            self.station.scenarios.iter().any(|scenario| !scenario.settings.references.is_empty());
        let scenarios = self.station.scenarios.len();
        let mut items = vec![paragraph(say!(
            self.wording,
            "comparison.introduction",
            scenarios,
            has_references
        ))];
        items.extend((!others.is_empty()).then(|| self.scenarios_table()));
        items.extend(self.references_table());
        items.extend((!others.is_empty()).then(|| self.scenarios_figure(first)));
        items
    }

    fn scenarios_table(&self) -> Item {
        let (wording, scenarios) = (self.wording, &self.station.scenarios);
        let mut return_periods: Vec<f64> = scenarios
            .iter()
            .flat_map(|scenario| scenario.settings.return_periods.iter().copied())
            .collect();
        return_periods.sort_by(f64::total_cmp);
        return_periods.dedup();
        let caption = self.shown.caption(&say!(wording, "comparison.scenarios"));
        let mut table = Table::new(caption, &[&say!(wording, "label.scenario")], &[]);
        return_periods.iter().for_each(|&years| table.column(labels::period(wording, years), true));
        for scenario in scenarios {
            let discharge = |years: &f64| scenario.leading_level(*years)?.bayes;
            let cells = return_periods.iter().map(|years| self.shown.number(discharge(years)));
            table.row([self.scenario_label(scenario)].into_iter().chain(cells));
            for found in &scenario.design.allowances {
                let (name, remark) =
                    (self.scenario_label(scenario), self.climate(scenario, Some(found)));
                let cells = return_periods.iter().map(|&years| {
                    self.shown.number(found.leading_level(years).and_then(|level| level.bayes))
                });
                table.row([format!("{name}, {remark}")].into_iter().chain(cells));
            }
        }
        table.item()
    }

    fn references_table(&self) -> Option<Item> {
        let (wording, shown, scenarios) = (self.wording, &self.shown, &self.station.scenarios);
        let unlabelled = say!(wording, "label.reference");
        let mut table = Table::new(
            shown.caption(&say!(wording, "comparison.references")),
            &[&unlabelled, &say!(wording, "label.scenario")],
            &[
                &say!(wording, "label.period-and-chance"),
                &say!(wording, "comparison.theirs"),
                &say!(wording, "comparison.ours"),
                &say!(wording, "label.interval"),
                &say!(wording, "label.difference"),
            ],
        );
        for scenario in scenarios {
            for reference in &scenario.settings.references {
                let level = scenario.leading_level(reference.return_period);
                let ours = level.and_then(|level| level.bayes);
                if ours.is_none() {
                    table.note = Some(say!(wording, "comparison.uncompared"));
                }
                table.row([
                    reference.label.as_ref().unwrap_or(&unlabelled).clone(),
                    if scenarios.len() > 1 || self.scenario_label(scenario) != scenario.name {
                        self.scenario_label(scenario)
                    } else {
                        String::new()
                    },
                    labels::period(wording, reference.return_period),
                    wording.given(reference.value),
                    shown.number(ours),
                    level.map_or(ABSENT.into(), |level| shown.interval(&level)),
                    ours.map_or(String::new(), |ours| {
                        say!(wording, "value.change", change = ours / reference.value - 1.0)
                    }),
                ]);
            }
        }
        (!table.rows.is_empty()).then(|| table.item())
    }

    /// The levels and the references at the first scenario's design return period.
    fn scenarios_figure(&self, first: &Scenario) -> Item {
        let (wording, scenarios) = (self.wording, &self.station.scenarios);
        let return_period = design_level(first, &first.combined.levels).return_period;
        let unlabelled = say!(wording, "label.reference");
        let (mut entries, mut drawn) = (Vec::new(), Vec::new());
        for scenario in scenarios {
            entries.extend(scenario.leading_level(return_period).map(|level| Entry::Level {
                label: self.scenario_label(scenario),
                level: level.into(),
                leads: true,
                is_total: false,
            }));
            for reference in &scenario.settings.references {
                let (label, value) =
                    (reference.label.as_ref().unwrap_or(&unlabelled), reference.value);
                if reference.return_period == return_period && !drawn.contains(&(label, value)) {
                    drawn.push((label, value));
                    entries.push(Entry::Reference { label: label.clone(), value });
                }
            }
        }
        let same_mass = scenarios
            .iter()
            .all(|scenario| scenario.settings.credible_mass == first.settings.credible_mass);
        let interval =
            if same_mass { self.interval_label(first) } else { say!(wording, "label.interval") };
        let svg = intervals(wording, &entries, &self.level_title(return_period), &interval);
        self.figure(None, "scenarios", say!(wording, "comparison.figure", return_period), svg)
    }
}
