//! What is kept of each station for the index and the terminal.

use super::method::Topic;
use super::{Discharges, brief, general_assumptions, labelled};
use crate::output::wording::{Wording, say};
use crate::results::Warning;
use crate::results::{Coordinates, FileHash, Level, ReportOptions, Scenario, Station, Text};
use std::collections::BTreeSet;

pub struct Summary {
    pub id: String,
    pub name: String,
    pub error: Option<Text>,
    pub warnings: Vec<Warning>,
    pub years: usize,
    pub shown: Discharges,
    pub headlines: Vec<DesignDischarge>,
    pub(in crate::output::report) files: Vec<FileHash>,
    /// Those of its first scenario that other stations may share.
    pub(in crate::output::report) assumptions: Vec<String>,
    topics: BTreeSet<Topic>,
    pub(in crate::output::report) coordinates: Option<Coordinates>,
    /// The ids of the regions that it draws on.
    pub(in crate::output::report) regions: BTreeSet<String>,
}

/// A scenario's design discharge.
pub struct DesignDischarge {
    /// For the terminal, and so in English.
    pub scenario: String,
    pub level: Level,
    pub credible_mass: f64,
    /// The family with most weight, or the prescribed method.
    pub leader: String,
    /// For the terminal too: what else the scenario was asked, as a name and a value.
    pub further: Vec<[String; 2]>,
}

impl DesignDischarge {
    fn of(scenario: &Scenario, wording: &Wording, shown: &Discharges) -> Self {
        let heaviest = scenario.distributions.iter().max_by(|a, b| a.weight.total_cmp(&b.weight));
        let family = heaviest.map(|candidate| {
            say!(wording, "label.weighted-family", name = candidate.name, weight = candidate.weight)
        });
        let family = family.or_else(|| {
            scenario.populations.first().map(|_| say!(wording, "populations.together"))
        });
        Self {
            scenario: labelled(Wording::english(), scenario, &scenario.id),
            level: scenario
                .leading_level(scenario.settings.design_return_period)
                .unwrap_or_default(),
            further: brief::further_figures(scenario, &shown.in_english()),
            credible_mass: scenario.settings.credible_mass,
            leader: super::headline_name(wording, scenario)
                .unwrap_or_else(|| labelled(wording, scenario, &family.unwrap_or_default())),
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
    pub(in crate::output::report) fn of(
        station: &Station,
        wording: &Wording,
        options: &ReportOptions,
    ) -> Self {
        let shown = Discharges::of(station, wording);
        let headline = |scenario| DesignDischarge::of(scenario, wording, &shown);
        let headlines = station.scenarios.iter().map(headline).collect();
        Self {
            id: station.id.clone(),
            name: station.name.clone(),
            error: station.error.clone(),
            warnings: station.warnings.clone(),
            years: station.record.len(),
            shown,
            headlines,
            files: files_read(station),
            assumptions: general_assumptions(station, wording, options),
            topics: Topic::all_of(station),
            coordinates: station.coordinates,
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

    /// The codes of its major warnings.
    pub(in crate::output::report) fn flags(&self) -> BTreeSet<&str> {
        self.warnings.iter().filter(|warning| warning.major).map(|warning| warning.code).collect()
    }
}
