//! The names and numbers that the design's sections share.

use super::super::shown::{stage, stage_unit};
use super::super::{ABSENT, Context};
use crate::output::report::content::{Item, heading, paragraph};
use crate::output::report::figure::lines::Plot;
use crate::output::report::labels;
use crate::output::wording::{Wording, say};
use crate::results::design::AllowanceFound;
use crate::results::{Level, Scenario, Unit};

/// Of volumes and money, which are known no better than the discharges.
const DIGITS: usize = 3;
const IN_FULL: std::ops::Range<f64> = 1e6..1e15;

pub fn amount(wording: &Wording, value: Option<f64>) -> String {
    value.map_or(ABSENT.into(), |value| in_full(wording, value, DIGITS))
}

/// Volumes and money run into the billions, and are still read without an exponent.
pub fn in_full(wording: &Wording, value: f64, digits: usize) -> String {
    match format!("{value:.*e}", digits - 1).parse() {
        Ok(rounded) if IN_FULL.contains(&value) => wording.decimals(rounded, 0),
        _ => wording.significant(value, digits),
    }
}

pub fn money_unit(scenario: &Scenario) -> &str {
    scenario.design.risk.damage.as_ref().and_then(|found| found.unit.as_deref()).unwrap_or_default()
}

pub fn with_unit(number: String, unit: &str) -> String {
    if unit.is_empty() { number } else { format!("{number} {unit}") }
}

pub fn money(wording: &Wording, scenario: &Scenario, value: f64) -> String {
    with_unit(amount(wording, Some(value)), money_unit(scenario))
}

pub fn volume_unit(level: &Level) -> String {
    level.volume_unit.map_or(String::new(), |unit| Unit::parse(unit).typeset())
}

/// None if the unit of discharge is unknown.
pub fn volume(wording: &Wording, level: &Level) -> Option<String> {
    Some(with_unit(amount(wording, Some(level.volume?)), &volume_unit(level)))
}

impl Context<'_> {
    /// Empty in a scenario without allowances, so that a table drops the column.
    pub(in crate::output::report::view) fn climate(
        &self,
        scenario: &Scenario,
        allowance: Option<&AllowanceFound>,
    ) -> String {
        match allowance {
            Some(found) => {
                say!(self.wording, "design.allowance", name = found.name, percent = found.percent)
            }
            None if scenario.design.allowances.is_empty() => String::new(),
            None => say!(self.wording, "design.no-allowance"),
        }
    }

    pub(in crate::output::report::view) fn years(&self, return_period: Option<f64>) -> String {
        match return_period {
            Some(years) => self.wording.significant(years, 2),
            None => say!(self.wording, "chances.beyond-a-million-years"),
        }
    }

    pub(super) fn stage_title(&self, scenario: &Scenario) -> String {
        labels::stage(self.wording, stage_unit(scenario))
    }

    /// Empty without a rating curve.
    pub(super) fn stage_cell(&self, level: &Level) -> String {
        level.stage.map(|stages| stage(self.wording, stages.bayes)).unwrap_or_default()
    }

    pub(in crate::output::report::view) fn plotted(
        &self,
        scenario: &Scenario,
        name: &str,
        plot: Plot,
    ) -> Option<Item> {
        let caption = plot.title.clone();
        Some(self.figure(Some(scenario), name, caption, plot.svg(self.wording)?))
    }

    pub(super) fn section(
        &self,
        scenario: &Scenario,
        [title, introduction]: [String; 2],
        content: impl IntoIterator<Item = Item>,
    ) -> Vec<Item> {
        let content = self.dated(scenario, content.into_iter().collect());
        [vec![heading(title), paragraph(introduction)], content].concat()
    }

    /// A section whose figures are those of the fit that the report leads with.
    pub(super) fn leading_section(
        &self,
        scenario: &Scenario,
        [title, introduction]: [String; 2],
        content: impl IntoIterator<Item = Item>,
    ) -> Vec<Item> {
        if scenario.headline_fit().is_none() {
            return self.section(scenario, [title, introduction], content);
        }
        let words = format!(
            "{introduction} {}",
            say!(
                self.wording,
                "design.prescribed",
                method = super::super::headline_name(self.wording, scenario)
            )
        );
        [heading(title), paragraph(words)].into_iter().chain(content).collect()
    }
}
