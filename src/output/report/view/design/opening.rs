//! The answer to what a study asked beyond the frequency curve.

use super::super::shown::stage_with_unit;
use super::super::{Context, design_level, holds_for};
use super::shared::{amount, money, volume};
use crate::output::report::content::{Item, paragraph};
use crate::output::wording::say;
use crate::results::Scenario;
use crate::results::design::{AllowanceFound, ProtectionFound};

impl Context<'_> {
    /// For which place, year and climate a figure holds, as far as the scenario has several.
    pub(in crate::output::report::view) fn holding(
        &self,
        scenario: &Scenario,
        allowance: Option<&AllowanceFound>,
    ) -> Option<String> {
        self.holding_in(scenario, allowance, holds_for(self.wording, scenario))
    }

    pub(in crate::output::report::view) fn holding_in(
        &self,
        scenario: &Scenario,
        allowance: Option<&AllowanceFound>,
        year: Option<String>,
    ) -> Option<String> {
        let (wording, design) = (self.wording, &scenario.design);
        let climate = match allowance {
            Some(_) => Some(say!(
                wording,
                "design.with-allowance",
                allowance = self.climate(scenario, allowance)
            )),
            None => design.allowances.first().map(|_| say!(wording, "design.without-allowance")),
        };
        let place = design.transfer.as_ref().map(|_| say!(wording, "design.at-site"));
        [place, year, climate].into_iter().flatten().reduce(|text, next| format!("{text} {next}"))
    }

    fn best_protection(
        &self,
        scenario: &Scenario,
        allowance: Option<&AllowanceFound>,
        found: &ProtectionFound,
    ) -> String {
        let wording = self.wording;
        say!(
            wording,
            "design.best-protection",
            is_dear = found.total_cost > found.total_cost_of_doing_nothing,
            when = self.holding(scenario, allowance),
            stage = found.stage.map(|stage| stage_with_unit(wording, stage, scenario)),
            discharge = self.shown.with_unit(Some(found.level)),
            return_period = found.return_period.map(|_| self.years(found.return_period)),
            total = money(wording, scenario, found.total_cost),
            nothing = money(wording, scenario, found.total_cost_of_doing_nothing),
        )
    }

    fn raised_discharge(&self, scenario: &Scenario, allowance: &AllowanceFound) -> Option<String> {
        let (wording, shown) = (self.wording, &self.shown);
        let level = allowance.leading_level(scenario.settings.design_return_period)?;
        // A prescribed fit knows no trend.
        let year = holds_for(wording, scenario).filter(|_| scenario.headline_fit().is_none());
        Some(say!(
            wording,
            "design.raised-discharge",
            prescribed = scenario.headline_fit().is_some(),
            method = super::super::headline_name(wording, scenario),
            of_volumes = self.station.is_of_volumes(),
            return_period = level.return_period,
            when = self.holding_in(scenario, Some(allowance), year),
            discharge = shown.with_unit(level.bayes),
            stage = level.stage.and_then(|stages| Some(stage_with_unit(
                wording,
                stages.bayes?,
                scenario
            ))),
            mass = scenario.settings.credible_mass,
            interval = level.lower.map(|_| shown.labelled(&shown.interval(&level))),
        ))
    }

    fn design_volume(&self, scenario: &Scenario) -> Option<String> {
        let (wording, (leading, _)) = (self.wording, scenario.design.leading_risk());
        let is_leading = |allowance: Option<&AllowanceFound>| {
            allowance.map(|found| &found.id) == leading.map(|found| &found.id)
        };
        let levels =
            scenario.design.duration_levels().filter(|&(allowance, ..)| is_leading(allowance));
        let of_duration = |(_, days, levels)| {
            let level = design_level(scenario, levels);
            Some(say!(wording, "design.volume-in-days", volume = volume(wording, &level)?, days))
        };
        let volumes: Vec<String> = levels.filter_map(of_duration).collect();
        let return_period = scenario.settings.design_return_period;
        let is_at_gauge = scenario.design.has_unmoved_durations();
        let when = self.holding(if is_at_gauge { scenario.at_gauge() } else { scenario }, leading);
        let when = [is_at_gauge.then(|| say!(wording, "design.at-gauge")), when]
            .into_iter()
            .flatten()
            .reduce(|text, next| format!("{text} {next}"));
        (!volumes.is_empty())
            .then(|| say!(wording, "design.volumes-answer", return_period, when, volumes))
    }

    fn expected_damage(&self, scenario: &Scenario) -> Option<String> {
        let wording = self.wording;
        let climates = scenario.design.risks().take(2).filter_map(|(allowance, risk)| {
            let found = risk.damage.as_ref()?;
            Some(say!(
                wording,
                "design.expected-damage",
                when = self.holding(scenario, allowance),
                mean = money(wording, scenario, found.mean),
                mass = scenario.settings.credible_mass,
                lower = amount(wording, Some(found.lower)),
                upper = money(wording, scenario, found.upper),
            ))
        });
        climates.reduce(|text, next| format!("{text} {next}"))
    }

    /// All that goes before the design discharge in today's climate.
    pub(in crate::output::report::view) fn design_answer(&self, scenario: &Scenario) -> Vec<Item> {
        let design = &scenario.design;
        let (leading, risk) = design.leading_risk();
        let raised =
            design.allowances.iter().filter_map(|found| self.raised_discharge(scenario, found));
        let today = leading
            .and(design.risk.protection.as_ref())
            .map(|found| self.best_protection(scenario, None, found));
        let best =
            risk.protection.as_ref().map(|found| self.best_protection(scenario, leading, found));
        let mut answers = best.into_iter().chain(today).chain(raised).map(paragraph);
        let mut items: Vec<Item> = answers.next().into_iter().collect();
        items.extend(items.first().and_then(|_| self.steps(scenario)));
        items.extend(answers);
        items.extend(self.expected_damage(scenario).map(paragraph));
        items.extend(self.design_volume(scenario).map(paragraph));
        items.extend(self.dated(
            scenario,
            self.where_durations_hold(
                scenario,
                self.design_volumes(scenario).into_iter().collect(),
            ),
        ));
        let is_bayesian = risk.damage.is_some() || !design.durations.is_empty();
        items.extend(
            super::super::headline_name(self.wording, scenario)
                .filter(|_| is_bayesian)
                .map(|method| paragraph(say!(self.wording, "design.bayesian", method))),
        );
        items
    }

    /// The steps, if they lead to that design discharge itself.
    pub(in crate::output::report::view) fn steps_to_site(
        &self,
        scenario: &Scenario,
    ) -> Option<Item> {
        let (leading, risk) = scenario.design.leading_risk();
        self.steps(scenario).filter(|_| leading.is_none() && risk.protection.is_none())
    }
}
