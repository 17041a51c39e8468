//! The expected annual damage, and the protection of least total cost.

use super::super::Context;
use super::super::shown::stage;
use super::shared::{amount, money_unit};
use crate::output::report::content::{Item, Table};
use crate::output::report::figure::lines::{Across, Line, Plot};
use crate::output::report::labels;
use crate::output::report::view::ABSENT;
use crate::output::wording::say;
use crate::results::Scenario;
use crate::results::design::{Choice, ProtectionFound};

/// Total cost is drawn up to this multiple of its least, so that the minimum shows.
const COST_REACH: f64 = 3.0;

impl Context<'_> {
    fn in_money(&self, scenario: &Scenario, caption: String) -> String {
        say!(self.wording, "label.caption-with-unit", caption, unit = money_unit(scenario))
    }

    fn money_title(&self, scenario: &Scenario, quantity: String) -> String {
        say!(self.wording, "label.title-with-unit", quantity, unit = money_unit(scenario))
    }

    pub(super) fn damage(&self, scenario: &Scenario) -> Vec<Item> {
        let wording = self.wording;
        let mut table = Table::new(
            self.in_money(scenario, say!(wording, "design.damage")),
            &[&say!(wording, "design.allowance-label")],
            &[
                &say!(wording, "statistics.mean"),
                &self.interval_label(scenario),
                &say!(wording, "design.share-beyond"),
            ],
        );
        let mut lines = Vec::new();
        for (allowance, risk) in scenario.design.risks() {
            let Some(found) = &risk.damage else { return Vec::new() };
            let [mean, lower, upper] =
                [found.mean, found.lower, found.upper].map(|x| amount(wording, Some(x)));
            let label = self.climate(scenario, allowance);
            table.row([
                label.clone(),
                mean,
                labels::range(wording, &lower, &upper),
                wording.percent(found.share_beyond),
            ]);
            lines.push(Line { label, points: found.curve.clone() });
        }
        let plot = Plot::new(
            say!(wording, "design.damage-figure"),
            Across::ReturnPeriods(self.options.paper),
            self.money_title(scenario, say!(wording, "design.damage-of-flood")),
            lines,
        );
        let words = [say!(wording, "design.damage"), say!(wording, "design.damage-introduction")];
        self.section(
            scenario,
            words,
            [table.item()].into_iter().chain(self.plotted(scenario, "damage", plot)),
        )
    }

    fn cost_plot(&self, scenario: &Scenario, all: &[(String, &ProtectionFound)]) -> Plot {
        let (wording, by_stage) = (self.wording, scenario.settings.design.is_against_stage());
        let line = |label: String, found: &ProtectionFound, amount: fn(&Choice) -> f64| Line {
            label,
            points: found.curve.iter().map(|choice| (choice.level, amount(choice))).collect(),
        };
        let totals = all.iter().map(|(climate, found)| {
            let label = if climate.is_empty() {
                say!(wording, "design.total-cost")
            } else {
                climate.clone()
            };
            line(label, found, |choice| choice.total_cost)
        });
        let works = line(say!(wording, "design.cost"), all[0].1, |choice| choice.cost);
        let least = all.iter().map(|(_, found)| {
            (found.stage.filter(|_| by_stage).unwrap_or(found.level), found.total_cost)
        });
        let across = if by_stage { self.stage_title(scenario) } else { self.discharge_title() };
        Plot {
            ceiling: COST_REACH * least.clone().map(|point| point.1).fold(0.0, f64::max),
            marked: Some(Line { label: say!(wording, "design.least"), points: least.collect() }),
            ..Plot::new(
                say!(wording, "design.protection-figure"),
                Across::Linear(across),
                self.money_title(scenario, say!(wording, "design.total-cost")),
                totals.chain([works]).collect(),
            )
        }
    }

    pub(super) fn protection(&self, scenario: &Scenario) -> Vec<Item> {
        let wording = self.wording;
        let all = scenario.design.risks().filter_map(|(allowance, risk)| {
            Some((self.climate(scenario, allowance), risk.protection.as_ref()?))
        });
        let all: Vec<_> = all.collect();
        if all.is_empty() {
            return Vec::new();
        }
        let mut table = Table::new(
            say!(wording, "design.protection"),
            &[&say!(wording, "design.allowance-label")],
            &[
                &self.stage_title(scenario),
                &self.discharge_title(),
                &say!(wording, "label.return-period-in-years"),
                &self.money_title(scenario, say!(wording, "design.total-cost")),
                &self.money_title(scenario, say!(wording, "design.doing-nothing")),
            ],
        );
        for (climate, found) in &all {
            table.row([
                climate.clone(),
                found.stage.map(|_| stage(wording, found.stage)).unwrap_or_default(),
                self.shown.number(Some(found.level)),
                found.return_period.map_or(ABSENT.into(), |years| self.years(Some(years))),
                amount(wording, Some(found.total_cost)),
                amount(wording, Some(found.total_cost_of_doing_nothing)),
            ]);
        }
        let figure = self.plotted(scenario, "protection", self.cost_plot(scenario, &all));
        let words =
            [say!(wording, "design.protection"), say!(wording, "design.protection-introduction")];
        self.section(scenario, words, [table.item()].into_iter().chain(figure))
    }
}
