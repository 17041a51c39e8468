//! The model of a site without a record: its region's priors alone.

use super::interface::{Fit, Model};
use super::warnings::uneven_priors;
use crate::analysis::failure::Failure;
use crate::engine::bayes::Location;
use crate::engine::bayes::regional::IndexFloodPrior;
use crate::engine::bayes::weights::posterior_weights;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::Posterior;
use crate::engine::record::Record;
use crate::engine::region::RegionError;
use crate::engine::region::growth::Curves;
use crate::engine::region::ungauged::Ungauged;
use crate::results::region::PoolingFound;
use crate::results::*;

pub struct RegionAlone(Settings);

/// The candidates under their regional priors, with the weights that any opinions leave them.
pub struct Priors {
    curves: Vec<Curves>,
    weights: Vec<f64>,
    index_flood: Option<IndexFloodPrior>,
    tail: f64,
}

impl RegionAlone {
    pub fn new(settings: &Settings) -> Self {
        Self(settings.clone())
    }
}

impl Model for RegionAlone {
    fn fit(&self) -> Result<Box<dyn Fit>, Failure> {
        Ok(Box::new(Priors::new(&self.0)?))
    }
}

impl Priors {
    pub fn new(settings: &Settings) -> Result<Self, Failure> {
        let families = settings.distributions.iter().filter_map(|candidate| candidate.0.family());
        let curves = families.map(|family| {
            let model = settings.model(family, Location::Fixed(0.0));
            let curves = model.region.and_then(|prior| Curves::new(&model, &prior));
            curves.ok_or(RegionError::NoPriorMass { family: family.name() })
        });
        let curves: Vec<Curves> = curves.collect::<Result<_, _>>()?;
        let ln_marginals: Vec<f64> = curves.iter().map(|family| family.ln_marginal).collect();
        Ok(Self {
            weights: posterior_weights(&settings.prior_weights_in_order(), &ln_marginals),
            curves,
            index_flood: settings.pooled().and_then(|pooled| pooled.index_flood),
            tail: settings.tail(),
        })
    }

    /// The combination at a river with this index flood.
    pub fn at(&self, index_flood: IndexFloodPrior) -> Result<Ungauged<'_>, Failure> {
        let parts = self.weights.iter().copied().zip(&self.curves).collect();
        Ungauged::new(parts, index_flood, self.tail).ok_or(Failure::LevelBeyondNumbers)
    }
}

impl Fit for Priors {
    fn weights(&self) -> &[f64] {
        &self.weights
    }

    fn combined(&self) -> Result<Box<dyn Posterior + '_>, Failure> {
        Ok(Box::new(self.at(self.index_flood.ok_or(Failure::Fault)?)?))
    }

    fn candidate(&self, index: usize) -> Result<Box<dyn Posterior + '_>, Failure> {
        let index_flood = self.index_flood.ok_or(Failure::Fault)?;
        let alone = Ungauged::new(vec![(1.0, &self.curves[index])], index_flood, self.tail);
        Ok(Box::new(alone.ok_or(Failure::LevelBeyondNumbers)?))
    }

    fn refit(&self, settings: &Settings) -> Result<Box<dyn Fit>, Failure> {
        Ok(Box::new(Self::new(settings)?))
    }

    fn describe_candidate(&self, index: usize, levels: Distribution, _: Detail) -> Distribution {
        let curves = &self.curves[index];
        Distribution {
            log_marginal: Some(curves.ln_marginal),
            weight_exact: Some(levels.weight),
            integration: Integration { nodes: curves.nodes(), ..levels.integration },
            ..levels
        }
    }

    fn describe_evidence(&self, scenario: &mut Scenario, _: &Record, _: Detail) -> Vec<Diagnostic> {
        scenario.evidence.chance_of_flow = 1.0;
        Vec::from_iter(uneven_priors(&scenario.settings))
    }

    fn review(&self, scenario: &mut Scenario, _: &Record, _: Detail) -> Vec<Diagnostic> {
        let median = self.combined().map(|river| Level::of(2.0, river.level(0.5)));
        scenario.pooling =
            median.ok().and_then(|median| PoolingFound::new(&scenario.settings, median, true));
        Vec::new()
    }
}
