//! Each population's settings, from its own keys and those of the whole.

use super::Settings;
use crate::engine::record::Flood;
use crate::engine::record::populations::of_others;
use crate::input::study::analysis::{Analysis, ListedFlood, Population};
use crate::input::study::design::Design;
use crate::input::study::records::Membership;
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub struct PopulationSettings {
    #[serde(flatten)]
    pub membership: Membership,
    /// Its `floods` hold the other populations' too, as what it stayed below.
    pub settings: Settings,
    /// The years of the other populations' floods that have no upper end.
    #[serde(skip)]
    pub unknown_years: Vec<i32>,
}

impl PopulationSettings {
    fn new(
        population: &Population,
        floods: &[ListedFlood],
        layers: &[&Analysis],
        whole: &Settings,
    ) -> Self {
        let (own, membership) = (
            Analysis { populations: Some(Vec::new()), ..population.analysis.clone() },
            population.membership.clone(),
        );
        let (mut known, mut unknown_years) = (Vec::new(), Vec::new());
        for flood in floods {
            let below = of_others(Flood::new(flood.value, flood.lower, flood.upper)).at_most();
            match below {
                _ if flood.population.as_ref() == Some(&membership.id) => known.push(flood.clone()),
                Some(_) => known.push(ListedFlood {
                    value: None,
                    lower: None,
                    upper: below,
                    ..flood.clone()
                }),
                None => unknown_years.push(flood.year),
            }
        }
        let settings = Settings {
            floods: known,
            classical: Vec::new(),
            design_life: Vec::new(),
            discharges: Vec::new(),
            posterior_draws: None,
            references: Vec::new(),
            rating_curve: None,
            design: Design::default(),
            ..Settings::resolve(&[&[&own], layers].concat(), whole.years)
        };
        Self { membership, settings, unknown_years }
    }

    pub(super) fn without_discharges(&self) -> Self {
        Self {
            membership: self.membership.clone(),
            settings: self.settings.without_discharges(),
            unknown_years: Vec::new(),
        }
    }
}

impl Settings {
    /// The whole takes over its populations' floods, and holds for the year of their trend.
    pub(super) fn with_populations(
        mut self,
        populations: &[Population],
        layers: &[&Analysis],
    ) -> Self {
        for Population { membership, analysis } in populations {
            let is_its_year = |flood: &&mut ListedFlood| {
                membership.years.iter().flatten().any(|&year| year == flood.year)
            };
            for flood in self.floods.iter_mut().filter(is_its_year) {
                flood.population.get_or_insert(membership.id.clone());
            }
            let as_its_own = |flood: &ListedFlood| ListedFlood {
                population: Some(membership.id.clone()),
                ..flood.clone()
            };
            self.floods.extend(analysis.floods.iter().flatten().map(as_its_own));
        }
        let resolved = populations
            .iter()
            .map(|population| PopulationSettings::new(population, &self.floods, layers, &self));
        let populations: Vec<_> = resolved.collect();
        let of_populations =
            populations.iter().find_map(|population| population.settings.trend.clone());
        let trend = if populations.is_empty() { self.trend.take() } else { of_populations };
        Self { populations, trend, ..self }
    }
}
