//! What a report opens with: a station's design discharge and its major warnings.

use super::change::remarked;
use super::scenario::Columns;
use super::shown::stage_with_unit;
use super::{Context, UNNAMED_SCENARIO, level_at};
use super::{design_level, holds_for};
use crate::output::report::content::{Item, paragraph};
use crate::output::wording::say;
use crate::results::Scenario;

impl Context<'_> {
    pub(super) fn answer(&self) -> Vec<Item> {
        let mut items = Vec::new();
        let (wording, station) = (self.wording, self.station);
        items.extend(station.error.as_ref().map(|error| {
            let (reason, is_partial) = (wording.failure(error), !station.scenarios.is_empty());
            Item::Warnings { entries: vec![say!(wording, "answer.failed", reason, is_partial)] }
        }));
        if let [first, others @ ..] = &station.scenarios[..] {
            items.extend(self.design_answer(first));
            match self.prescribed_answer(first, others) {
                Some(answer) => items.extend(answer),
                None => {
                    items.push(paragraph(self.design_discharge(first, others)));
                    items.extend(self.steps_to_site(first));
                    items.extend(self.weighty_choices(first));
                    let caption = match station.is_of_volumes() {
                        true => say!(wording, "answer.volumes-caption"),
                        false => say!(wording, "answer.caption"),
                    };
                    let levels = self.levels_table(first, &caption, Columns::Main);
                    items.extend(remarked(wording, self.holding(first, None), vec![levels]));
                }
            }
            items.extend(self.design_lives(first));
            items.extend(self.open_warnings());
            items.extend(self.accepted_warnings());
        }
        items
    }

    /// Names the scenario of a design discharge, and gives those of the others.
    pub(super) fn among_scenarios(
        &self,
        first: &Scenario,
        others: &[Scenario],
        discharge_in: impl Fn(&Scenario) -> Option<f64>,
    ) -> Vec<String> {
        let (wording, shown, mut sentences) = (self.wording, &self.shown, Vec::new());
        if !others.is_empty() || self.station.error.is_some() && first.name != UNNAMED_SCENARIO {
            sentences.push(say!(wording, "answer.scenario", name = first.name));
        }
        let at_design = |other| Some((other, discharge_in(other)?));
        let mut discharges: Vec<(&Scenario, f64)> = others.iter().filter_map(at_design).collect();
        discharges.sort_by(|a, b| a.1.total_cmp(&b.1));
        sentences.extend(match discharges[..] {
            [] => None,
            [(other, only)] => {
                let discharge = self.with_time(other, shown.with_unit(Some(only)));
                Some(say!(wording, "answer.other-scenario", name = other.name, discharge))
            }
            [(_, least), .., (_, most)] => Some(say!(
                wording,
                "answer.other-scenarios",
                scenarios = discharges.len(),
                least = shown.number(Some(least)),
                most = shown.with_unit(Some(most)),
            )),
        });
        sentences
    }

    fn design_discharge(&self, first: &Scenario, others: &[Scenario]) -> String {
        let (wording, shown) = (self.wording, &self.shown);
        let level = design_level(first, &first.combined.levels);
        let stage = level.stage.and_then(|stage| stage.bayes);
        let mut sentences = vec![say!(
            wording,
            "answer.design-discharge",
            return_period = level.return_period,
            of_volumes = self.station.is_of_volumes(),
            when = self.holding(first, None),
            discharge = shown.with_unit(level.bayes),
            stage = stage.map(|stage| stage_with_unit(wording, stage, first)),
            mass = first.settings.credible_mass,
            lower = shown.number(level.lower),
            upper = shown.with_unit(level.upper),
        )];
        sentences.extend(self.station.ungauged.then(|| say!(wording, "answer.ungauged")));
        sentences.extend(self.station.is_of_volumes().then(|| say!(wording, "answer.volumes")));
        sentences.extend(self.design_cause(first));
        let bayes = |scenario: &Scenario| level_at(scenario, level.return_period)?.bayes;
        sentences.extend(self.among_scenarios(first, others, bayes));
        sentences.extend(self.daily_values(first));
        sentences.join(" ")
    }

    /// A discharge, with the time that it holds for if the scenario has a trend.
    pub(super) fn with_time(&self, scenario: &Scenario, discharge: String) -> String {
        match holds_for(self.wording, scenario) {
            Some(when) => format!("{discharge} {when}"),
            None => discharge,
        }
    }

    pub(super) fn daily_values(&self, scenario: &Scenario) -> Option<String> {
        let has_factor =
            scenario.settings.design.transfer.as_ref().is_some_and(|keys| keys.factor > Some(1.0));
        (self.station.source.step == Some("daily") && !self.station.is_of_volumes()).then(|| {
            match has_factor {
                true => say!(self.wording, "answer.daily-with-factor"),
                false => say!(self.wording, "answer.daily"),
            }
        })
    }
}
