//! The levels at the site, and under each allowance.

use super::super::{ABSENT, Context};
use crate::output::report::content::{Item, Table};
use crate::output::report::figure::lines::{Across, Line, Plot};
use crate::output::wording::say;
use crate::results::Scenario;

impl Context<'_> {
    fn curves_plot(&self, title: String, lines: Vec<Line>) -> Plot {
        Plot::new(title, Across::ReturnPeriods(self.options.paper), self.discharge_title(), lines)
    }

    pub(super) fn site(&self, scenario: &Scenario) -> Vec<Item> {
        let (wording, shown) = (self.wording, &self.shown);
        let Some(transfer) = &scenario.design.transfer else { return Vec::new() };
        let [gauge, site] = [say!(wording, "design.gauge"), say!(wording, "design.site")];
        let mut table = Table::new(
            shown.caption(&say!(wording, "design.site-levels")),
            &[],
            &[
                &say!(wording, "label.return-period-in-years"),
                &gauge,
                &site,
                &self.interval_label(scenario),
                &self.stage_title(scenario),
            ],
        );
        for &years in &scenario.settings.return_periods {
            let [at_gauge, level] = [&*transfer.at_gauge, scenario]
                .map(|place| place.leading_level(years).unwrap_or_default());
            let row = table.row([
                wording.given(years),
                shown.number(at_gauge.bayes),
                shown.number(level.bayes),
                shown.interval(&level),
                self.stage_cell(&level),
            ]);
            row.style = if years == scenario.settings.design_return_period { "total" } else { "" };
        }
        let lines = vec![
            Line { label: site.clone(), points: scenario.leading_curve() },
            Line { label: gauge, points: transfer.at_gauge.leading_curve() },
        ];
        let band = scenario
            .headline_fit()
            .is_none()
            .then(|| (self.interval_label(scenario), scenario.combined.curve.clone()));
        let plot = Plot { band, ..self.curves_plot(say!(wording, "design.site-figure"), lines) };
        let content =
            [Some(table.item()), self.plotted(scenario, "site", plot), self.chances(scenario)];
        let words = [site, say!(wording, "design.site-introduction")];
        let mut items = self.leading_section(scenario, words, content.into_iter().flatten());
        items.extend(self.design_lives(scenario));
        items
    }

    fn raised_levels(&self, scenario: &Scenario) -> Item {
        let (wording, shown, allowances) = (self.wording, &self.shown, &scenario.design.allowances);
        let mut table = Table::new(
            shown.caption(&say!(wording, "design.raised-levels")),
            &[],
            &[&say!(wording, "label.return-period-in-years")],
        );
        for (allowance, _) in scenario.design.risks() {
            table.column(self.climate(scenario, allowance), true);
        }
        for &years in &scenario.settings.return_periods {
            let raised = allowances.iter().map(|found| found.leading_level(years));
            let levels = [scenario.leading_level(years)].into_iter().chain(raised);
            let cells = levels.map(|level| shown.number(level.and_then(|level| level.bayes)));
            let row = table.row([wording.given(years)].into_iter().chain(cells));
            row.style = if years == scenario.settings.design_return_period { "total" } else { "" };
        }
        table.item()
    }

    fn raised_design(&self, scenario: &Scenario) -> Item {
        let (wording, shown) = (self.wording, &self.shown);
        let return_period = scenario.settings.design_return_period;
        let mut table = Table::new(
            shown.caption(&say!(wording, "design.raised-design", return_period)),
            &[&say!(wording, "design.allowance-label")],
            &[
                &shown.quantity,
                &self.interval_label(scenario),
                &self.stage_title(scenario),
                &say!(wording, "design.period-then"),
            ],
        );
        for found in &scenario.design.allowances {
            let level = found.leading_level(return_period).unwrap_or_default();
            table.row([
                self.climate(scenario, Some(found)),
                shown.number(level.bayes),
                shown.interval(&level),
                self.stage_cell(&level),
                found
                    .return_period_of_design
                    .map_or(ABSENT.into(), |years| self.years(Some(years))),
            ]);
        }
        let today = scenario.leading_level(return_period).and_then(|level| level.bayes);
        table.note =
            Some(say!(wording, "design.period-then-note", discharge = shown.with_unit(today)));
        table.item()
    }

    pub(super) fn allowances(&self, scenario: &Scenario) -> Vec<Item> {
        if scenario.design.allowances.is_empty() {
            return Vec::new();
        }
        let (wording, today) = (self.wording, scenario.leading_curve());
        let lines = scenario.design.risks().map(|(allowance, _)| {
            let factor = allowance.map_or(1.0, |found| found.factor());
            let points = today.iter().map(|&(years, discharge)| (years, factor * discharge));
            Line { label: self.climate(scenario, allowance), points: points.collect() }
        });
        let plot = self.curves_plot(say!(wording, "design.allowances-figure"), lines.collect());
        let tables = [self.raised_design(scenario), self.raised_levels(scenario)];
        let words =
            [say!(wording, "design.allowances"), say!(wording, "design.allowances-introduction")];
        self.leading_section(
            scenario,
            words,
            tables.into_iter().chain(self.plotted(scenario, "allowances", plot)),
        )
    }
}
