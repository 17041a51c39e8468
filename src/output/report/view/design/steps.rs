//! The table that leads from the gauge's level to the answer, for a reviewer with a calculator.

use super::super::Context;
use super::super::shown::stage_with_unit;
use super::shared::{in_full, money_unit, with_unit};
use crate::output::report::content::{Item, Table};
use crate::output::wording::say;
use crate::results::Scenario;
use crate::results::design::{AllowanceFound, Moved, ProtectionFound};

/// Enough for each row to follow from the one above it.
const DIGITS: usize = 4;

/// The discharge that the steps lead to.
struct Goal {
    return_period: Option<f64>,
    moved: Option<Moved>,
    discharge: f64,
    stage: Option<f64>,
}

impl Goal {
    fn of(scenario: &Scenario) -> Option<Self> {
        let (allowance, risk) = scenario.design.leading_risk();
        if let Some(&ProtectionFound { return_period, moved, level, stage, .. }) =
            risk.protection.as_ref()
        {
            return Some(Self { return_period, moved, discharge: level, stage });
        }
        let (years, transfer) =
            (scenario.settings.design_return_period, scenario.design.transfer.as_ref());
        let level = match allowance {
            Some(allowance) => allowance.leading_level(years),
            None => transfer.and(scenario.leading_level(years)),
        }?;
        Some(Self {
            return_period: Some(years),
            moved: transfer.and_then(|transfer| transfer.design),
            discharge: level.bayes?,
            stage: level.stage.and_then(|stages| stages.bayes),
        })
    }
}

impl Context<'_> {
    fn times(&self, factor: f64) -> String {
        format!("× {}", self.wording.digits(factor, DIGITS))
    }

    fn exact_discharge(&self, discharge: f64) -> String {
        self.shown.labelled(&self.wording.significant(discharge, DIGITS))
    }

    /// `at_site` holds the doubt about the transfer.
    fn transfer_steps(&self, scenario: &Scenario, moved: Moved, at_site: f64, table: &mut Table) {
        let Some(keys) = &scenario.settings.design.transfer else { return };
        let wording = self.wording;
        let how = match (keys.area.zip(keys.gauged_area), keys.total_factor()) {
            (Some((area, gauged_area)), Some(factor)) => {
                let [area, gauged_area, exponent] =
                    [area, gauged_area, keys.exponent()].map(|x| wording.given(x));
                format!("× ({area} / {gauged_area})^{exponent} = {}", self.times(factor))
            }
            (_, Some(factor)) => self.times(factor),
            (_, None) => say!(wording, "design.step-along-curve"),
        };
        table.row([say!(wording, "design.step-to-site"), how, self.exact_discharge(moved.mapped)]);
        let is_bayesian =
            scenario.headline_fit().is_none() || scenario.design.risk.protection.is_some();
        if let Some(sd) = keys.sd.filter(|&sd| sd > 0.0 && is_bayesian && moved.mapped > 0.0) {
            let how = self.times(at_site / moved.mapped);
            table.row([say!(wording, "design.step-doubt", sd), how, self.exact_discharge(at_site)]);
            table.note = Some(say!(wording, "design.step-doubt-note"));
        }
    }

    fn cost_steps(&self, scenario: &Scenario, found: &ProtectionFound, table: &mut Table) {
        let wording = self.wording;
        let money = |value: f64| with_unit(in_full(wording, value, DIGITS), money_unit(scenario));
        let present = found.annual_damage * found.present_value_factor;
        let sum = [found.cost, present].map(|value| in_full(wording, value, DIGITS)).join(" + ");
        for cells in [
            [say!(wording, "design.cost"), say!(wording, "design.step-cost"), money(found.cost)],
            [
                say!(wording, "design.step-remaining"),
                say!(wording, "design.step-beyond"),
                money(found.annual_damage),
            ],
            [
                say!(wording, "design.step-present"),
                self.times(found.present_value_factor),
                money(present),
            ],
            [say!(wording, "design.total-cost"), sum, money(found.total_cost)],
        ] {
            table.row(cells);
        }
    }

    /// None if the answer is the gauge's level itself.
    pub(super) fn steps(&self, scenario: &Scenario) -> Option<Item> {
        let (wording, goal) = (self.wording, Goal::of(scenario)?);
        let (allowance, risk) = scenario.design.leading_risk();
        let mut table = Table::new(
            say!(wording, "design.steps"),
            &[&say!(wording, "design.step"), &say!(wording, "design.calculation")],
            &[&say!(wording, "design.result")],
        );
        let today = goal.discharge / allowance.map_or(1.0, AllowanceFound::factor);
        let is_at_site = scenario.design.transfer.is_some() && goal.moved.is_none();
        let return_period = goal.return_period.map(|years| wording.digits(years, DIGITS));
        table.row([
            if self.station.ungauged && !is_at_site {
                say!(wording, "design.step-from-region")
            } else if is_at_site {
                say!(wording, "design.site")
            } else {
                say!(wording, "design.gauge")
            },
            return_period
                .map(|return_period| say!(wording, "design.step-from-curve", return_period))
                .unwrap_or_default(),
            self.exact_discharge(goal.moved.map_or(today, |moved| moved.at_gauge)),
        ]);
        goal.moved
            .into_iter()
            .for_each(|moved| self.transfer_steps(scenario, moved, today, &mut table));
        if let Some(found) = allowance {
            let step = say!(wording, "design.step-allowance", name = found.name);
            table.row([step, self.times(found.factor()), self.exact_discharge(goal.discharge)]);
        }
        if let Some(stage) = goal.stage {
            let stage = stage_with_unit(wording, stage, scenario);
            table.row([
                say!(wording, "design.step-stage"),
                say!(wording, "design.step-rating"),
                stage,
            ]);
        }
        table.rows.last_mut()?.style = "total";
        risk.protection.iter().for_each(|found| self.cost_steps(scenario, found, &mut table));
        match scenario.headline_fit().filter(|_| risk.protection.is_none()) {
            Some(_) => Some(table.item()),
            None => self.dated(scenario, vec![table.item()]).pop(),
        }
    }
}
