//! What is kept of each station for the index, the map, the table of stations and the terminal.
//!
//! It is plain data without a number that is not finite, so that it comes back the same from JSON.

use super::method::Topic;
use super::{Discharges, brief, holds_for, labelled};
use crate::output::wording::{Wording, say};
use crate::results::{Coordinates, FileHash, Gravity, Level, Scenario, Station, Urgency, Warning};
use crate::results::{Peak, ReadSource, is_kept, percentile, sorted};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

#[derive(Clone, Serialize, Deserialize)]
pub struct Summary {
    pub id: String,
    pub name: String,
    /// For the terminal: in English, and with its remedy.
    pub error: Option<String>,
    /// The same as the report gives it.
    pub(in crate::output::report) failure: Option<String>,
    pub warnings: Vec<WarningSummary>,
    pub years: usize,
    pub unit: Option<String>,
    /// The significant digits of its discharges.
    digits: usize,
    pub scenarios: Vec<ScenarioSummary>,
    pub(in crate::output::report) files: Vec<FileHash>,
    /// In a report with an index: those of its first scenario that other stations may share.
    pub(in crate::output::report) assumptions: Vec<String>,
    topics: BTreeSet<Topic>,
    /// The latitude and the longitude.
    position: Option<[f64; 2]>,
    /// The ids of the regions that it draws on.
    pub(in crate::output::report) regions: BTreeSet<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct WarningSummary {
    pub code: String,
    pub scenario: Option<String>,
    pub gravity: Gravity,
    pub effect: Option<f64>,
    pub accepted: Option<String>,
    /// For the terminal: in English, and with its remedy.
    pub text: String,
    /// The same with its scenario.
    pub message: String,
    /// As the report gives it.
    pub(in crate::output::report) finding: String,
}

impl WarningSummary {
    fn of(warning: &Warning, wording: &Wording) -> Self {
        Self {
            code: warning.code.into(),
            scenario: warning.scenario.clone(),
            gravity: warning.gravity,
            effect: warning.effect,
            accepted: warning.accepted.clone(),
            text: warning.text.to_string(),
            message: warning.message.to_string(),
            finding: wording.words(&warning.text),
        }
    }

    pub fn urgency(&self) -> Urgency {
        Urgency::of(self.gravity, self.effect)
    }

    pub fn holds_in(&self, scenario_id: &str) -> bool {
        self.scenario.as_ref().is_none_or(|id| id == scenario_id)
    }
}

/// A discharge of the fit that the report leads with.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct LevelSummary {
    pub return_period: f64,
    pub discharge: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

impl LevelSummary {
    fn of(scenario: &Scenario, return_period: f64) -> Self {
        let level = scenario.leading_level(return_period).unwrap_or_default();
        let [discharge, lower, upper] =
            [level.bayes, level.lower, level.upper].map(|figure| figure.filter(|x| x.is_finite()));
        Self { return_period, discharge, lower, upper }
    }

    pub fn interval(&self, shown: &Discharges) -> String {
        shown.interval(&Level { lower: self.lower, upper: self.upper, ..Level::default() })
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct ScenarioSummary {
    pub id: String,
    /// For the terminal, and so in English.
    pub label: String,
    /// `bayes`, or the prescribed method that the levels are of.
    pub method: String,
    /// In English: the time or the place of the levels, if those need saying.
    pub holds_for: String,
    /// The gauged years within its `years`, with the first and the last.
    pub years: usize,
    pub period: Option<[i32; 2]>,
    pub design: LevelSummary,
    pub levels: Vec<LevelSummary>,
    pub credible_mass: f64,
    /// The design discharge over the median annual flood, both at the gauge.
    pub growth_factor: Option<f64>,
    /// The family with most weight, or the prescribed method.
    pub leader: String,
    /// For the terminal too: what else the scenario was asked, as a name and a value.
    pub further: Vec<[String; 2]>,
}

/// Over a pooled station's estimated median, or else that of its record.
fn growth_factor(scenario: &Scenario, record: &[&Peak]) -> Option<f64> {
    let at_gauge = scenario.at_gauge();
    let of_record = || {
        let floods = sorted(record.iter().map(|peak| peak.typical()).collect());
        (!floods.is_empty()).then(|| percentile(&floods, 0.5))
    };
    let pooled = at_gauge.pooling.as_ref().and_then(|pooling| pooling.median.bayes);
    let design = at_gauge.leading_level(scenario.settings.design_return_period)?.bayes?;
    Some(design / pooled.or_else(of_record)?).filter(|factor| factor.is_finite() && *factor > 0.0)
}

impl ScenarioSummary {
    fn of(scenario: &Scenario, station: &Station, wording: &Wording, shown: &Discharges) -> Self {
        let (settings, english) = (&scenario.settings, Wording::english());
        let heaviest = scenario.distributions.iter().max_by(|a, b| a.weight.total_cmp(&b.weight));
        let family = heaviest.map(|candidate| {
            say!(wording, "label.weighted-family", name = candidate.name, weight = candidate.weight)
        });
        let family = family.or_else(|| {
            scenario.populations.first().map(|_| say!(wording, "populations.together"))
        });
        let record =
            Vec::from_iter(station.record.iter().filter(|peak| is_kept(settings.years, peak.year)));
        let years = || record.iter().filter_map(|peak| peak.year);
        let prescribed = scenario.headline_fit();
        let time = holds_for(english, scenario).filter(|_| prescribed.is_none());
        let place = scenario.design.transfer.as_ref().map(|_| say!(english, "design.at-site"));
        Self {
            id: scenario.id.clone(),
            label: labelled(english, scenario, &scenario.id),
            method: prescribed.map_or("bayes", |fit| fit.method).into(),
            holds_for: Vec::from_iter(time.into_iter().chain(place)).join(", "),
            years: record.len(),
            period: years().min().zip(years().max()).map(Into::into),
            design: LevelSummary::of(scenario, settings.design_return_period),
            levels: settings
                .return_periods
                .iter()
                .map(|&period| LevelSummary::of(scenario, period))
                .collect(),
            credible_mass: settings.credible_mass,
            growth_factor: growth_factor(scenario, &record),
            leader: super::headline_name(wording, scenario)
                .unwrap_or_else(|| labelled(wording, scenario, &family.unwrap_or_default())),
            further: brief::further_figures(scenario, &shown.in_english()),
        }
    }
}

/// The files of a station's record, its curves and its covariates.
fn files_read(station: &Station) -> Vec<FileHash> {
    let file = |path: &Option<String>, sha256: &Option<String>| {
        Some(FileHash { path: path.clone()?, sha256: sha256.clone()? })
    };
    let ratings = station.scenarios.iter().filter_map(|scenario| {
        let (asked, fitted) = (&scenario.settings.rating_curve, &scenario.rating_curve);
        file(&asked.as_ref()?.path, &fitted.as_ref()?.sha256)
    });
    let covariates = station.scenarios.iter().filter_map(|scenario| {
        let trend = scenario.settings.trend.as_ref()?;
        file(&trend.path, &Some(trend.series.as_ref()?.sha256.clone()))
    });
    station
        .source
        .files()
        .into_iter()
        .map(FileHash::from)
        .chain(ratings)
        .chain(covariates)
        .chain(station.scenarios.iter().flat_map(|scenario| scenario.files.clone()))
        .collect()
}

impl Summary {
    /// For a station whose file has changed in other stations' rows only.
    pub fn set_source(&mut self, source: &ReadSource) {
        for now in source.files().into_iter().map(FileHash::from) {
            self.files
                .iter_mut()
                .filter(|file| file.path == now.path)
                .for_each(|file| file.clone_from(&now));
        }
    }

    pub(in crate::output::report) fn of(station: &Station, wording: &Wording) -> Self {
        let shown = Discharges::of(station, wording);
        let of_scenario = |scenario| ScenarioSummary::of(scenario, station, wording, &shown);
        let of_warning = |warning| WarningSummary::of(warning, wording);
        Self {
            id: station.id.clone(),
            name: station.name.clone(),
            error: station.error.as_ref().map(ToString::to_string),
            failure: station.error.as_ref().map(|error| wording.failure(error)),
            warnings: station.warnings.iter().map(of_warning).collect(),
            years: station.record.len(),
            unit: station.unit.clone(),
            digits: shown.digits,
            scenarios: station.scenarios.iter().map(of_scenario).collect(),
            files: files_read(station),
            assumptions: Vec::new(),
            topics: Topic::all_of(station),
            position: station.coordinates.map(|place| [place.latitude, place.longitude]),
            regions: station
                .scenarios
                .iter()
                .flat_map(|scenario| scenario.settings.regions())
                .map(str::to_owned)
                .collect(),
        }
    }

    pub(in crate::output::report) fn topics_of(summaries: &[Self]) -> BTreeSet<Topic> {
        summaries.iter().flat_map(|summary| &summary.topics).copied().collect()
    }

    /// How its discharges are rounded and labelled in a language.
    pub fn shown(&self, wording: &Wording) -> Discharges {
        Discharges::rounded(self.unit.as_deref(), self.digits, wording)
    }

    pub fn coordinates(&self) -> Option<Coordinates> {
        self.position.map(|[latitude, longitude]| Coordinates { latitude, longitude })
    }

    /// The warnings that the study does not accept, the gravest first.
    pub fn open_warnings(&self) -> Vec<&WarningSummary> {
        let mut open =
            Vec::from_iter(self.warnings.iter().filter(|warning| warning.accepted.is_none()));
        open.sort_by_key(|warning| warning.urgency());
        open
    }
}
