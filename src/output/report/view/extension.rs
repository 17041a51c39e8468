//! The values that a neighbour's record adds to a scenario.

use super::Context;
use crate::output::report::content::{Item, Table, heading, paragraph};
use crate::output::wording::say;
use crate::results::Scenario;

impl Context<'_> {
    pub(super) fn extension_assumption(&self, scenario: &Scenario) -> Option<String> {
        let (found, keys) =
            scenario.extension.as_ref().zip(scenario.settings.extension.as_ref())?;
        Some(say!(
            self.wording,
            "extension.assumption",
            added = found.added_years,
            common = found.common_years,
            correlation = found.correlation,
            file = keys.data.loaded.as_ref()?.source.name(),
            has_trend = scenario.settings.trend.is_some(),
        ))
    }

    pub(super) fn extension(&self, scenario: &Scenario) -> Vec<Item> {
        let (wording, Some(found)) = (self.wording, &scenario.extension) else { return Vec::new() };
        let mut table = Table::new(
            self.shown.caption(&say!(wording, "extension.added")),
            &[],
            &[&say!(wording, "extension.neighbours-year"), &say!(wording, "extension.added-value")],
        );
        for added in &found.values {
            table.row([added.year.to_string(), self.shown.number(Some(added.value))]);
        }
        vec![
            heading(say!(wording, "extension.added")),
            paragraph(say!(wording, "extension.added-introduction")),
            table.item(),
        ]
    }
}
