//! The model of several kinds of flood: the largest of their posteriors.

use super::annual::{AnnualMaxima, describe_record};
use super::interface::{Fit, Model, PopulationFit};
use crate::analysis::assemble::{Assembled, other_record, scenario_record};
use crate::analysis::covariate::check_reach;
use crate::analysis::failure::Failure;
use crate::engine::bayes::Location;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::Posterior;
use crate::engine::posterior::largest::Largest;
use crate::engine::record::populations::Members;
use crate::engine::record::{Record, RecordError};
use crate::input::study::PopulationSettings;
use crate::input::study::analysis::{LowOutliers, OutlierTest};
use crate::input::study::records::Membership;
use crate::results::{Detail, Distribution, Scenario, Settings};
use std::sync::Arc;

/// A population needs so many floods of known size.
const FEWEST_FLOODS: usize = 5;

struct Population {
    id: String,
    settings: Settings,
    record: Record,
    model: AnnualMaxima,
}

/// All floods as one record.
#[derive(Clone)]
struct Whole {
    /// As classical fits take it, with their location.
    assembled: Arc<Assembled>,
    location: Location,
    /// Each population has its own low outliers and its own trend, so the whole is shown without.
    as_measured: Arc<Assembled>,
}

pub struct Populations {
    whole: Whole,
    all: Vec<Population>,
}

struct Fits {
    whole: Whole,
    all: Vec<PopulationFit>,
}

fn in_population(id: &str) -> impl Fn(Failure) -> Failure {
    move |cause| Failure::InPopulation { id: id.into(), cause: cause.into() }
}

fn members(membership: &Membership, station: &Record) -> Result<Members, Failure> {
    Ok(match membership {
        Membership { months: Some(months), .. } => Members::Months(*months),
        Membership { years: Some(years), .. } => Members::Years(years.clone()),
        Membership { data: Some(other), .. } => {
            Members::Own(other_record(other)?.in_unit_of(station).ok_or(Failure::PopulationUnit)?)
        }
        _ => Members::Rest,
    })
}

impl Population {
    fn new(
        population: &PopulationSettings,
        record: Record,
        whole: &Settings,
    ) -> Result<Self, Failure> {
        let settings = Settings {
            design_return_period: whole.design_return_period,
            ..population.settings.clone()
        };
        let record = record.with_unknown(&population.unknown_years);
        let used = scenario_record(&record, &settings)?;
        let count = used.values().filter(|&flood| flood > 0.0).count();
        if count < FEWEST_FLOODS {
            return Err(RecordError::FewOfPopulation { count, fewest: FEWEST_FLOODS }.into());
        }
        check_reach(&settings, &used)?;
        let model = AnnualMaxima::new(&settings, used)?;
        Ok(Self { id: population.membership.id.clone(), settings, record, model })
    }
}

impl Populations {
    pub fn new(settings: &Settings, record: Record) -> Result<Self, Failure> {
        let memberships = settings.populations.iter().map(|population| &population.membership);
        let members = memberships.map(|one| members(one, &record).map_err(in_population(&one.id)));
        let parted = record.parted(&members.collect::<Result<Vec<_>, _>>()?)?;
        let all = settings.populations.iter().zip(parted).map(|(population, record)| {
            Population::new(population, record, settings)
                .map_err(in_population(&population.membership.id))
        });
        let low_outliers = LowOutliers::Test(OutlierTest::None);
        let plain = Settings { low_outliers, trend: None, rating_error: None, ..settings.clone() };
        let whole = Whole {
            assembled: Assembled::new(record.clone(), settings)?,
            location: settings
                .given_location()
                .unwrap_or(Location::Uncertain { lower: settings.lowest_location() }),
            as_measured: Assembled::new(record, &plain)?,
        };
        Ok(Self { all: all.collect::<Result<_, _>>()?, whole })
    }
}

impl Model for Populations {
    fn check(&self) -> Result<(), Failure> {
        self.all.iter().try_for_each(|population| {
            population.model.check().map_err(in_population(&population.id))
        })
    }

    fn fit(&self) -> Result<Box<dyn Fit>, Failure> {
        let fit = |Population { id, settings, record, model }: &Population| {
            let fit = model.fit().map_err(in_population(id))?;
            Ok(PopulationFit {
                id: id.clone(),
                settings: settings.clone(),
                record: record.clone(),
                fit,
            })
        };
        Ok(Box::new(Fits {
            whole: self.whole.clone(),
            all: self.all.iter().map(fit).collect::<Result<_, Failure>>()?,
        }))
    }
}

/// The candidates are the populations', so the whole has none.
impl Fit for Fits {
    fn weights(&self) -> &[f64] {
        &[]
    }

    fn combined(&self) -> Result<Box<dyn Posterior + '_>, Failure> {
        let parts = self
            .all
            .iter()
            .map(|population| Ok((population.id.as_str(), population.fit.combined()?)));
        Ok(Box::new(Largest::new(parts.collect::<Result<_, Failure>>()?)))
    }

    fn candidate(&self, _: usize) -> Result<Box<dyn Posterior + '_>, Failure> {
        Err(Failure::Fault)
    }

    fn refit(&self, settings: &Settings) -> Result<Box<dyn Fit>, Failure> {
        Populations::new(settings, self.whole.as_measured.record.clone())?.fit()
    }

    fn describe_candidate(&self, _: usize, levels: Distribution, _: Detail) -> Distribution {
        levels
    }

    fn describe_evidence(
        &self,
        scenario: &mut Scenario,
        station: &Record,
        detail: Detail,
    ) -> Vec<Diagnostic> {
        let diagnostics = describe_record(&self.whole.as_measured, scenario, station, detail);
        scenario.adjusted_positions = None;
        diagnostics
    }

    fn review(&self, scenario: &mut Scenario, _: &Record, _: Detail) -> Vec<Diagnostic> {
        Vec::from_iter(super::warnings::extrapolation(
            &scenario.settings,
            self.whole.as_measured.years(),
        ))
    }

    fn reaching(&self, _: &Settings, return_period: f64) -> Result<Option<Box<dyn Fit>>, Failure> {
        let finer = |PopulationFit { id, settings, fit, .. }: &PopulationFit| {
            fit.reaching(settings, return_period).map_err(in_population(id))
        };
        let finer = self.all.iter().map(finer).collect::<Result<Vec<_>, _>>()?;
        if finer.iter().all(Option::is_none) {
            return Ok(None);
        }
        let with = |(PopulationFit { id, settings, record, fit }, finer): (&_, Option<_>)| {
            let fit = finer.map_or_else(|| fit.refit(settings).map_err(in_population(id)), Ok)?;
            Ok(PopulationFit {
                id: id.clone(),
                settings: settings.clone(),
                record: record.clone(),
                fit,
            })
        };
        let all = self.all.iter().zip(finer).map(with).collect::<Result<_, Failure>>()?;
        Ok(Some(Box::new(Self { whole: self.whole.clone(), all })))
    }

    fn populations(&self) -> &[PopulationFit] {
        &self.all
    }

    fn annual_maxima(&self) -> Option<(&Assembled, Location)> {
        Some((&self.whole.assembled, self.whole.location))
    }
}
