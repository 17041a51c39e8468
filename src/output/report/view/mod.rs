//! A station's results in sentences, tables and figures, section by section.

mod answer;
mod assumptions;
mod brief;
mod bulletin;
mod chances;
mod change;
mod checks;
mod classical;
mod comparison;
mod design;
mod details;
mod difference;
mod extension;
mod feh;
mod findings;
mod method;
mod peaks;
mod pooling;
mod populations;
mod provenance;
mod record;
mod review;
mod scenario;
mod shown;
mod source;
mod summary;
mod warnings;

use bulletin::headline_name;
use change::holds_for;
pub use method::method;
pub use provenance::{provenance, provenance_elsewhere};
pub use shown::{ABSENT, Discharges};
pub use summary::{LevelSummary, ScenarioSummary, Summary, WarningSummary};

use super::content::{Figure, Item};
use super::figure::frequency::{self, Curve};
use super::{Templates, labels};
use crate::output::slug;
use crate::output::wording::{Wording, say};
use crate::results::keys::Headline;
use crate::results::{Level, ReportOptions, Scenario, Station};
use serde::Serialize;

/// The name of the only scenario of a station that names none.
const UNNAMED_SCENARIO: &str = "default";

#[derive(Serialize)]
pub struct StationView<'a> {
    pub slug: String,
    results: Results<'a>,
    answer: Vec<Item>,
    record: Vec<Item>,
    scenarios: Vec<ScenarioView<'a>>,
    comparison: Vec<Item>,
}

/// The built-in templates read nothing of the results but the name.
#[derive(Serialize)]
#[serde(untagged)]
enum Results<'a> {
    Whole(&'a Station),
    Named { name: &'a str },
}

#[derive(Serialize)]
struct ScenarioView<'a> {
    id: &'a str,
    slug: String,
    title: String,
    /// How it differs from the first scenario; empty for that one.
    difference: Vec<Item>,
    assumptions: Vec<Item>,
    findings: Vec<Item>,
    details: Vec<Item>,
}

/// What every section of a station needs.
struct Context<'a> {
    station: &'a Station,
    shown: Discharges,
    wording: &'a Wording,
    options: &'a ReportOptions,
}

/// Of a scenario's levels, the one at its design return period.
pub fn design_level(scenario: &Scenario, levels: &[Level]) -> Level {
    Level::among(levels, scenario.settings.design_return_period).unwrap_or_default()
}

/// A name for a scenario, with the method, the year or the place of its leading figures if those need saying.
pub fn labelled(wording: &Wording, scenario: &Scenario, name: &str) -> String {
    let method = headline_name(wording, scenario);
    // Under that headline, a scenario without the prescribed fit must not pass for one with it.
    let bayesian = (scenario.settings.headline != Headline::Bayes).then(|| {
        let remarks =
            [Some(say!(wording, "bulletin.not-prescribed")), holds_for(wording, scenario)];
        Vec::from_iter(remarks.into_iter().flatten()).join(", ")
    });
    let place = scenario.design.transfer.as_ref().map(|_| say!(wording, "design.at-site"));
    let remarks = [method.or(bayesian).or_else(|| holds_for(wording, scenario)), place];
    match remarks.into_iter().flatten().reduce(|text, next| format!("{text}, {next}")) {
        Some(remark) => say!(wording, "scenario.with-remark", name, remark),
        None => name.into(),
    }
}

/// The combined level at a return period, if the scenario has that one.
fn level_at(scenario: &Scenario, return_period: f64) -> Option<Level> {
    Level::among(&scenario.combined.levels, return_period)
}

impl<'a> StationView<'a> {
    pub fn of(station: &'a Station, templates: &Templates, options: &ReportOptions) -> Self {
        let wording = &templates.wording;
        let context = Context::new(station, wording, options);
        let scenario = |scenario: &'a Scenario| ScenarioView {
            id: &scenario.id,
            slug: slug(&scenario.id),
            title: if scenario.name == UNNAMED_SCENARIO {
                say!(wording, "scenario.unnamed")
            } else {
                scenario.name.clone()
            },
            difference: context.difference(scenario),
            assumptions: context.assumptions(scenario),
            findings: context.findings(scenario),
            details: context.details(scenario),
        };
        let scenarios = station.scenarios.iter().map(scenario).collect();
        Self {
            slug: slug(&station.id),
            results: match templates.has_own() {
                true => Results::Whole(station),
                false => Results::Named { name: &station.name },
            },
            answer: context.answer(),
            record: context.record(),
            scenarios,
            comparison: context.comparison(),
        }
    }

    /// In the order of the page.
    pub fn sections(&mut self) -> impl Iterator<Item = &mut Vec<Item>> {
        let of_scenarios = self.scenarios.iter_mut().flat_map(|view| {
            [&mut view.difference, &mut view.assumptions, &mut view.findings, &mut view.details]
        });
        [&mut self.answer, &mut self.record]
            .into_iter()
            .chain(of_scenarios)
            .chain([&mut self.comparison])
    }
}

/// The assumptions of a station's first scenario, without what is that station's alone.
pub fn general_assumptions(
    station: &Station,
    wording: &Wording,
    options: &ReportOptions,
) -> Vec<String> {
    let context = Context::new(station, wording, options);
    station
        .scenarios
        .first()
        .map(|scenario| context.general_assumptions(scenario))
        .unwrap_or_default()
}

impl<'a> Context<'a> {
    fn new(station: &'a Station, wording: &'a Wording, options: &'a ReportOptions) -> Self {
        Self { station, shown: Discharges::of(station, wording), wording, options }
    }

    /// A scenario's frequency curve beside these, on the study's paper.
    fn frequency_curve(&self, scenario: &Scenario, curves: &[Curve]) -> String {
        frequency::frequency_curve(
            self.wording,
            self.options,
            scenario,
            curves,
            &self.discharge_title(),
        )
    }

    /// A figure whose file is named for the station and, if it has one, its scenario.
    fn figure(&self, owner: Option<&Scenario>, name: &str, caption: String, svg: String) -> Item {
        let prefix = owner.map_or(String::new(), |scenario| format!("{}.", slug(&scenario.id)));
        let file = format!("figures/{}.{prefix}{name}.svg", slug(&self.station.id));
        Item::Figure(Figure { caption, file, svg })
    }

    fn scenario_label(&self, scenario: &Scenario) -> String {
        labelled(self.wording, scenario, &scenario.name)
    }

    fn interval_label(&self, scenario: &Scenario) -> String {
        labels::interval(self.wording, scenario.settings.credible_mass)
    }

    fn discharge_title(&self) -> String {
        self.shown.title(&self.shown.quantity)
    }

    /// The title of an axis of discharges at one return period.
    fn level_title(&self, return_period: f64) -> String {
        self.shown.title(&match self.station.is_of_volumes() {
            true => say!(self.wording, "label.volume-level", return_period),
            false => say!(self.wording, "label.level", return_period),
        })
    }

    /// The texts of a scenario's open warnings with this code.
    fn warnings_of(&self, scenario: &Scenario, code: &str) -> Vec<String> {
        let all = self.station.warnings.iter();
        all.filter(|warning| {
            warning.code == code
                && warning.accepted.is_none()
                && warning.scenario.as_ref() == Some(&scenario.id)
        })
        .map(|warning| self.wording.words(&warning.text))
        .collect()
    }
}
