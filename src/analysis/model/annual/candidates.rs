//! A scenario's candidates, fitted and weighed.

use crate::analysis::assemble::Assembled;
use crate::analysis::failure::Failure;
use crate::engine::bayes::levels::Mixture;
use crate::engine::bayes::weights::{self, laplace, posterior_weights};
use crate::engine::bayes::{self, Fit, FitError, Guide, Location, MarginalGrid, Model, Reach};
use crate::engine::posterior::Posterior;
use crate::engine::record::evidence::Evidence;
use crate::input::study::Settings;
use crate::input::study::analysis::{PriorType, Weights};
use rayon::prelude::*;
use std::sync::Arc;

pub struct Candidates {
    pub assembled: Arc<Assembled>,
    pub location: Location,
    pub reach: Reach,
    pub fits: Vec<Fit>,
    pub prior: Vec<f64>,
    /// None under the flat prior.
    pub exact: Option<Vec<f64>>,
    /// None if a family has no maximum to start from.
    pub laplace: Option<Vec<f64>>,
    /// The weights that combine.
    pub weights: Vec<f64>,
}

/// It depends on the levels' return periods alone, so that no other output changes a level.
fn reach(settings: &Settings) -> Reach {
    let return_period = settings.return_periods.iter().copied().fold(0.0, f64::max);
    Reach { return_period, credible_mass: settings.credible_mass }
}

fn models(settings: &Settings, location: Location) -> Vec<Model> {
    let families = settings.distributions.iter().filter_map(|candidate| candidate.0.family());
    families.map(|family| settings.model(family, location)).collect()
}

pub fn in_family(model: &Model, cause: FitError) -> Failure {
    Failure::InFamily { family: model.family.name(), cause }
}

/// Refuses evidence that a candidate cannot be fitted to, without fitting.
pub fn admits(settings: &Settings, evidence: &Evidence) -> Result<(), Failure> {
    let widest = Location::Uncertain { lower: settings.lowest_location() };
    let models = models(settings, settings.given_location().unwrap_or(widest));
    models.iter().try_for_each(|model| model.admits(evidence).map_err(|why| in_family(model, why)))
}

/// The one location for all candidates that the weighted evidence prefers.
pub fn optimised_location(settings: &Settings, evidence: &Evidence) -> Result<Location, Failure> {
    let (lower, prior) = (settings.lowest_location(), settings.prior_weights_in_order());
    let models = models(settings, Location::Fixed(lower));
    weights::optimised_location(&models, &prior, evidence, lower)
        .map(Location::Fixed)
        .map_err(|(family, cause)| Failure::InFamily { family, cause })
}

impl Candidates {
    pub fn fit(settings: &Settings, assembled: &Arc<Assembled>) -> Result<Self, Failure> {
        let optimised = || optimised_location(settings, &assembled.evidence);
        Self::fit_at(settings, assembled, settings.given_location().map_or_else(optimised, Ok)?)
    }

    /// Each candidate's log marginal density alone.
    pub fn ln_marginals(
        settings: &Settings,
        assembled: &Arc<Assembled>,
        location: Location,
    ) -> Result<Vec<f64>, Failure> {
        if assembled.adjustable.is_some() {
            let fits = Candidates::fit_at(settings, assembled, location)?.fits;
            return Ok(fits.iter().map(|fit| fit.ln_marginal).collect());
        }
        let of = |model: &Model| {
            bayes::ln_marginal(model, &assembled.evidence, MarginalGrid::USUAL)
                .map_err(|why| in_family(model, why))
        };
        models(settings, location).iter().map(of).collect()
    }

    pub fn fit_at(
        settings: &Settings,
        assembled: &Arc<Assembled>,
        location: Location,
    ) -> Result<Self, Failure> {
        Self::fit_reaching(settings, assembled, location, reach(settings))
    }

    pub fn fit_reaching(
        settings: &Settings,
        assembled: &Arc<Assembled>,
        location: Location,
        reach: Reach,
    ) -> Result<Self, Failure> {
        let fit = |model: &Model| match &assembled.adjustable {
            Some(adjustable) => bayes::fit_adjusted(model, adjustable, reach),
            None => bayes::fit(model, &assembled.evidence, reach),
        };
        Self::fit_by(fit, settings, assembled, location, reach)
    }

    /// The Bayes discharge at the design return period under other settings or evidence, in a small
    /// part of the time of a full fit. It is good to about 0.2% for the families that this one has,
    /// and to 1% for others.
    pub fn design_discharge_with(
        &self,
        settings: &Settings,
        assembled: &Arc<Assembled>,
    ) -> Option<f64> {
        let reach = Reach { return_period: settings.design_return_period, ..self.reach };
        let needs_maximum =
            settings.weights != Weights::Exact || settings.prior.kind == PriorType::Flat;
        let fit = |model: &Model| {
            let fit = self.fits.iter().find(|fit| fit.model().family.name() == model.family.name());
            let evidence = (&assembled.evidence, assembled.adjustable.as_ref());
            bayes::fit_for_level(model, evidence, reach, Guide { fit, needs_maximum })
        };
        let changed = Self::fit_by(fit, settings, assembled, self.location, reach).ok()?;
        changed.mixture().bayes(reach.return_period.recip())
    }

    fn fit_by(
        fit: impl Fn(&Model) -> Result<Fit, FitError> + Sync,
        settings: &Settings,
        assembled: &Arc<Assembled>,
        location: Location,
        reach: Reach,
    ) -> Result<Self, Failure> {
        let evidence = &assembled.evidence;
        let fit = |model: &Model| fit(model).map_err(|why| in_family(model, why));
        // Collected first, so that the error is the first in order and not the first in time.
        let fits: Vec<_> = models(settings, location).par_iter().with_max_len(1).map(fit).collect();
        let fits: Vec<Fit> = fits.into_iter().collect::<Result<_, _>>()?;
        let prior = settings.prior_weights_in_order();
        let weigh = |ln_marginal: &dyn Fn(&Fit) -> f64| {
            posterior_weights(&prior, &fits.iter().map(ln_marginal).collect::<Vec<_>>())
        };
        let exact = (settings.prior.kind != PriorType::Flat).then(|| weigh(&|fit| fit.ln_marginal));
        let has_maxima = fits.iter().all(|fit| fit.maximum.found().is_some());
        let laplace = has_maxima.then(|| weigh(&|fit| laplace(fit, evidence)));
        let chosen = exact.as_ref().filter(|_| settings.weights == Weights::Exact);
        let weights = chosen.or(laplace.as_ref()).ok_or(Failure::Fault)?.clone();
        Ok(Self {
            assembled: assembled.clone(),
            location,
            reach,
            fits,
            prior,
            exact,
            laplace,
            weights,
        })
    }

    pub fn mixture(&self) -> Mixture<'_> {
        Mixture {
            parts: self.weights.iter().copied().zip(&self.fits).collect(),
            evidence: &self.assembled.evidence,
            tail: self.reach.tail(),
        }
    }

    /// One candidate as if it had all the weight.
    pub fn alone(&self, index: usize) -> Mixture<'_> {
        Mixture { parts: vec![(1.0, &self.fits[index])], ..self.mixture() }
    }
}
