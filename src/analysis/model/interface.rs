//! What a model must offer to be run, backtested and simulated.

use crate::analysis::assemble::Assembled;
use crate::analysis::failure::Failure;
use crate::engine::bayes::Location;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::{Discharges, Posterior, TargetYear};
use crate::engine::record::Record;
use crate::input::study::Settings;
use crate::results::{Detail, Distribution, Scenario};

/// A scenario's evidence, ready to be fitted.
pub trait Model {
    /// Refuses what shows without fitting.
    fn check(&self) -> Result<(), Failure> {
        Ok(())
    }

    /// Refuses to be scored on the annual maxima of withheld years.
    fn check_testable(&self) -> Result<(), Failure> {
        Ok(())
    }

    fn fit(&self) -> Result<Box<dyn Fit>, Failure>;
}

/// Each candidate's posterior, and their combination.
pub struct Posteriors<'a> {
    pub candidates: Vec<Box<dyn Posterior + 'a>>,
    pub combined: Box<dyn Posterior + 'a>,
}

impl<'a> Posteriors<'a> {
    pub fn of(fit: &'a dyn Fit) -> Result<Self, Failure> {
        let candidates = (0..fit.weights().len()).map(|index| fit.candidate(index));
        Ok(Self { candidates: candidates.collect::<Result<_, _>>()?, combined: fit.combined()? })
    }
}

/// One population, as a station and a scenario of its own.
pub struct PopulationFit {
    pub id: String,
    pub settings: Settings,
    pub record: Record,
    pub fit: Box<dyn Fit>,
}

/// A model's candidates, fitted and weighed.
pub trait Fit: Sync {
    fn weights(&self) -> &[f64];

    fn combined(&self) -> Result<Box<dyn Posterior + '_>, Failure>;

    /// One candidate as if it had all the weight.
    fn candidate(&self, index: usize) -> Result<Box<dyn Posterior + '_>, Failure>;

    /// The same evidence under other settings.
    fn refit(&self, settings: &Settings) -> Result<Box<dyn Fit>, Failure>;

    /// Everything about a candidate but its levels, which are given.
    fn describe_candidate(
        &self,
        index: usize,
        levels: Distribution,
        detail: Detail,
    ) -> Distribution;

    /// Writes what was fitted into a scenario that has its trend and rating error, and no level yet.
    /// `station` is the whole record, of which the scenario may use a part.
    fn describe_evidence(
        &self,
        scenario: &mut Scenario,
        station: &Record,
        detail: Detail,
    ) -> Vec<Diagnostic>;

    /// May change the levels, before anything is derived from them.
    fn amend_levels(&self, _scenario: &mut Scenario) -> Result<Vec<Diagnostic>, Failure> {
        Ok(Vec::new())
    }

    /// Adds the model's checks to a scenario whose levels are final.
    fn review(&self, scenario: &mut Scenario, station: &Record, detail: Detail) -> Vec<Diagnostic>;

    /// Another fit of the same evidence that is good to this return period, unless this one is.
    fn reaching(
        &self,
        _settings: &Settings,
        _return_period: f64,
    ) -> Result<Option<Box<dyn Fit>>, Failure> {
        Ok(None)
    }

    /// The lower limit, the median and the upper limit of a trend or a rating error.
    fn unknown(&self, _axis: usize) -> Option<[f64; 3]> {
        None
    }

    /// Of these settings against others. None where their marginal densities do not compare.
    fn log_bayes_factor(&self, _against: &Settings) -> Option<f64> {
        None
    }

    /// The fits whose largest flood this is, if it is made of several.
    fn populations(&self) -> &[PopulationFit] {
        &[]
    }

    /// The annual maxima and the location that classical fits use.
    fn annual_maxima(&self) -> Option<(&Assembled, Location)> {
        None
    }

    /// Each candidate's level, and the combination's.
    fn levels(&self, posteriors: &Posteriors, exceedance: f64) -> (Vec<Discharges>, Discharges) {
        let candidates = posteriors.candidates.iter().map(|candidate| candidate.level(exceedance));
        (candidates.collect(), posteriors.combined.level(exceedance))
    }

    /// Each candidate's share of the chance of exceeding the combination's Bayes discharge.
    fn tail_shares(&self, posteriors: &Posteriors, discharge: f64, return_period: f64) -> Vec<f64> {
        let weighed = self.weights().iter().zip(&posteriors.candidates);
        let chance = |candidate: &dyn Posterior| {
            candidate.exceedance(discharge, TargetYear::default()).probability
        };
        weighed.map(|(weight, candidate)| weight * chance(&**candidate) * return_period).collect()
    }
}
