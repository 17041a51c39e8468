//! The method in brief, with its citations.

use crate::output::report::content::{Item, heading, paragraph};
use crate::output::wording::{Wording, say};
use crate::results::Station;
use crate::results::keys::{ComputationType, Method};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// A paragraph of the method. They stand in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Topic {
    Bayes,
    Ranges,
    LowOutliers,
    Change,
    Peaks,
    Pooling,
    Ungauged,
    IndexFlood,
    Mcmc,
    Classical,
    Bulletin,
    Feh,
    Populations,
    Extension,
    Transfer,
    Durations,
    Damage,
    Protection,
}

impl Topic {
    /// The topics that a station's analysis touches.
    pub fn all_of(station: &Station) -> BTreeSet<Self> {
        let mut topics = BTreeSet::from([Self::Bayes]);
        if station.record.iter().any(|peak| peak.value.is_none()) {
            topics.insert(Self::Ranges);
        }
        let of_scenarios = station.scenarios.iter().map(|scenario| &scenario.settings);
        let of_populations = of_scenarios.clone().flat_map(|settings| &settings.populations);
        for settings in of_scenarios.chain(of_populations.map(|population| &population.settings)) {
            let is_tested = settings.tests_low_outliers();
            let is_sampled = settings.computation.kind == ComputationType::Mcmc;
            topics.extend(settings.has_history().then_some(Self::Ranges));
            topics.extend(is_tested.then_some(Self::LowOutliers));
            topics.extend(settings.adjustment().map(|_| Self::Change));
            topics.extend(settings.peaks_over_threshold.map(|_| Self::Peaks));
            topics.extend(is_sampled.then_some(Self::Mcmc));
            topics.extend(settings.pooling.as_ref().map(|_| Self::Pooling));
            topics.extend(settings.populations.first().map(|_| Self::Populations));
            topics.extend(settings.extension.as_ref().map(|_| Self::Extension));
            let design = &settings.design;
            topics.extend(design.transfer.as_ref().map(|_| Self::Transfer));
            topics.extend(design.durations_days.first().map(|_| Self::Durations));
            topics.extend(design.damage.as_ref().map(|_| Self::Damage));
            topics.extend(design.protection.as_ref().map(|_| Self::Protection));
            topics.extend(station.ungauged.then_some(Self::Ungauged));
            topics.extend(settings.classical.iter().map(|fit| match fit.method {
                Method::ExpectedMoments => Self::Bulletin,
                Method::IndexFlood => Self::IndexFlood,
                Method::Feh => Self::Feh,
                _ => Self::Classical,
            }));
        }
        topics
    }

    fn text(self, wording: &Wording) -> String {
        match self {
            Self::Bayes => say!(wording, "topic.bayes"),
            Self::Ranges => say!(wording, "topic.ranges"),
            Self::LowOutliers => say!(wording, "topic.low-outliers"),
            Self::Change => say!(wording, "topic.change"),
            Self::Peaks => say!(wording, "topic.peaks"),
            Self::Pooling => say!(wording, "topic.pooling"),
            Self::Ungauged => say!(wording, "topic.ungauged"),
            Self::IndexFlood => say!(wording, "topic.index-flood"),
            Self::Mcmc => say!(wording, "topic.mcmc"),
            Self::Classical => say!(wording, "topic.classical"),
            Self::Bulletin => say!(wording, "topic.bulletin"),
            Self::Feh => say!(wording, "topic.feh"),
            Self::Populations => say!(wording, "topic.populations"),
            Self::Extension => say!(wording, "topic.extension"),
            Self::Transfer => say!(wording, "topic.transfer"),
            Self::Durations => say!(wording, "topic.durations"),
            Self::Damage => say!(wording, "topic.damage"),
            Self::Protection => say!(wording, "topic.protection"),
        }
    }

    fn citations(self, wording: &Wording) -> Vec<String> {
        match self {
            Self::Bayes => vec![
                say!(wording, "literature.van-noortwijk-2004"),
                say!(wording, "literature.van-noortwijk-2001"),
            ],
            Self::Ranges => vec![say!(wording, "literature.hirsch-1987")],
            Self::LowOutliers => vec![say!(wording, "literature.cohn-2013")],
            Self::Change => vec![say!(wording, "literature.kass-1995")],
            Self::Peaks => vec![say!(wording, "literature.cunnane-1979")],
            Self::Extension => vec![say!(wording, "literature.england-2019")],
            Self::Pooling
            | Self::Ungauged
            | Self::Populations
            | Self::Transfer
            | Self::Durations
            | Self::Damage => Vec::new(),
            Self::Protection => vec![say!(wording, "literature.van-dantzig-1956")],
            Self::IndexFlood => vec![say!(wording, "literature.hosking-1997")],
            Self::Feh => vec![
                say!(wording, "literature.kjeldsen-2008"),
                say!(wording, "literature.ukceh-2025"),
            ],
            Self::Mcmc => vec![say!(wording, "literature.gelman-2013")],
            Self::Classical => vec![say!(wording, "literature.hosking-1990")],
            Self::Bulletin => vec![
                say!(wording, "literature.england-2019"),
                say!(wording, "literature.cohn-2001"),
            ],
        }
    }
}

pub fn method(wording: &Wording, topics: BTreeSet<Topic>) -> Vec<Item> {
    let mut items: Vec<Item> = topics.iter().map(|topic| paragraph(topic.text(wording))).collect();
    let mut entries = Vec::new();
    for citation in topics.iter().flat_map(|topic| topic.citations(wording)) {
        if !entries.contains(&citation) {
            entries.push(citation);
        }
    }
    items.extend([heading(say!(wording, "literature.heading")), Item::List { entries }]);
    items
}
