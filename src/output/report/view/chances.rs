//! The inverse question: how often given floods come, by the fit that the report leads with.

use super::Context;
use super::shown::{stage, stage_unit};
use crate::output::report::content::{Item, Table};
use crate::output::report::labels;
use crate::output::wording::say;
use crate::results::Scenario;

impl Context<'_> {
    pub(super) fn chances(&self, scenario: &Scenario) -> Option<Item> {
        if scenario.discharges.is_empty() {
            return None;
        }
        let wording = self.wording;
        let mut table = Table::new(
            self.at_site(scenario, say!(wording, "chances.caption")),
            &[],
            &[
                &self.discharge_title(),
                &labels::stage(wording, stage_unit(scenario)),
                &say!(wording, "label.annual-chance"),
                &say!(wording, "label.return-period-in-years"),
                &self.interval_label(scenario),
                &say!(wording, "chances.in-50-years"),
                &say!(wording, "chances.in-100-years"),
            ],
        );
        let years = |return_period| self.years(return_period);
        // No flood is impossible, so a chance that underflows must not read as 0%.
        let chance = |chance: f64| wording.percent(chance.max(f64::MIN_POSITIVE));
        for (flood, limits) in scenario.leading_chances() {
            let annual_chance = match flood.return_period {
                Some(years) => format!("{}%", wording.significant(100.0 / years, 2)),
                None => say!(wording, "chances.below-one-in-a-million"),
            };
            let interval = limits.map(|[from, to]| match from {
                Some(_) => labels::range(wording, &years(from), &years(to)),
                None => years(None),
            });
            let [in_50_years, in_100_years] =
                [flood.chance_in_50_years, flood.chance_in_100_years].map(chance);
            table.row([
                wording.given(flood.discharge),
                flood.stage.map(|_| stage(wording, flood.stage)).unwrap_or_default(),
                annual_chance,
                years(flood.return_period),
                interval.unwrap_or_default(),
                in_50_years,
                in_100_years,
            ]);
        }
        table.note = Some(match scenario.working_headline() {
            Some(_) => say!(
                wording,
                "bulletin.single-curve",
                method = super::headline_name(wording, scenario)
            ),
            None => say!(wording, "chances.note", has_trend = scenario.settings.trend.is_some()),
        });
        Some(table.item())
    }
}
