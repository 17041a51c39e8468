//! The model of annual maxima.

mod candidates;
mod censoring;
mod diagnostics;
mod opinions;
mod pooled;
mod review;
mod sampled;

pub use candidates::optimised_location;

use super::interface::{Fit, Model, Posteriors};
use crate::analysis::assemble::{Assembled, adjusted_record, history_used};
use crate::analysis::covariate;
use crate::analysis::failure::Failure;
use crate::engine::bayes::parameters::Bound;
use crate::engine::bayes::weights::{laplace, ln_mixture};
use crate::engine::bayes::{Location, Reach, summarise};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::{Discharges, Posterior};
use crate::engine::record::positions::positions;
use crate::engine::record::{Record, SHORT_RECORD, history_checks};
use crate::input::study::analysis::ComputationType;
use crate::results::*;
use candidates::Candidates;
use censoring::Censoring;
use std::sync::Arc;

pub struct AnnualMaxima {
    settings: Settings,
    assembled: Arc<Assembled>,
}

impl AnnualMaxima {
    pub fn new(settings: &Settings, record: Record) -> Result<Self, Failure> {
        Ok(Self { settings: settings.clone(), assembled: Assembled::new(record, settings)? })
    }
}

impl Model for AnnualMaxima {
    fn check(&self) -> Result<(), Failure> {
        // A pooled model is not known before its region is learned.
        match self.settings.pooling {
            Some(_) => Ok(()),
            None => candidates::admits(&self.settings, &self.assembled.evidence),
        }
    }

    fn fit(&self) -> Result<Box<dyn Fit>, Failure> {
        Ok(Box::new(Candidates::fit(&self.settings, &self.assembled)?))
    }
}

fn add_positions(assembled: &Assembled, scenario: &mut Scenario) {
    let Assembled { record, classes, .. } = assembled;
    let offset = scenario.settings.plotting_positions.offset();
    let low: Vec<_> = record.low_outliers().filter_map(|year| year.number).collect();
    let marked = |position: Position| Position {
        censored: position.peak.year.is_some_and(|year| low.contains(&year)),
        ..position
    };
    scenario.positions = positions(record, classes, offset);
    scenario.adjusted_positions = adjusted_record(record, scenario)
        .map(|adjusted| positions(&adjusted, classes, offset).into_iter().map(marked).collect());
}

/// What a scenario says of its evidence, whatever is fitted to it.
pub(super) fn describe_record(
    assembled: &Assembled,
    scenario: &mut Scenario,
    station: &Record,
    detail: Detail,
) -> Vec<Diagnostic> {
    let Assembled { record, classes, evidence, extension, .. } = assembled;
    scenario.extension.clone_from(extension);
    if detail >= Detail::Curves {
        add_positions(assembled, scenario);
    }
    let (settings, years) = (&scenario.settings, record.gauged().count());
    scenario.low_outliers = record.low_outliers().count();
    scenario.evidence = EvidenceUsed {
        gauged: years,
        exact: evidence.exact.len(),
        zeros: record.dry_years(),
        chance_of_flow: evidence.flowing,
        low_outlier_threshold: record.low_outlier_threshold(),
        years: assembled.years(),
        ..history_used(record, settings)
    };
    let mut diagnostics = history_checks::check(record, &settings.history(), classes);
    // A station that is short itself has its own warning.
    let is_shortened = years < SHORT_RECORD.min(station.gauged().count());
    diagnostics.extend(is_shortened.then_some(Diagnostic::ShortRecord { years }));
    let ends = evidence.intervals.iter().filter_map(|interval| interval.upper);
    let largest = ends.fold(evidence.highest(), f64::max);
    diagnostics.extend(covariate::diagnostics(settings, record, largest));
    diagnostics
}

impl Fit for Candidates {
    fn weights(&self) -> &[f64] {
        &self.weights
    }

    fn combined(&self) -> Result<Box<dyn Posterior + '_>, Failure> {
        Ok(Box::new(self.mixture()))
    }

    fn candidate(&self, index: usize) -> Result<Box<dyn Posterior + '_>, Failure> {
        Ok(Box::new(self.alone(index)))
    }

    fn refit(&self, settings: &Settings) -> Result<Box<dyn Fit>, Failure> {
        let assembled = self.assembled.with_settings(settings)?;
        Ok(Box::new(Self::fit_at(settings, &assembled, self.location)?))
    }

    fn describe_candidate(
        &self,
        index: usize,
        levels: Distribution,
        detail: Detail,
    ) -> Distribution {
        let (fit, evidence) = (&self.fits[index], &self.assembled.evidence);
        let summaries =
            summarise(fit, evidence.exact.len(), self.reach.tail(), detail >= Detail::Curves);
        let parameters = summaries.into_iter().map(|summary| ParameterPosterior {
            name: summary.parameter.name,
            meaning: Text::named(&format!("parameter.{}", levels.name), summary.parameter.name),
            mean: summary.mean,
            sd: summary.sd,
            lower: summary.lower,
            median: summary.median,
            upper: summary.upper,
            ml: summary.ml,
            piles_against: summary
                .piles_against
                .map(|bound| if bound == Bound::Lower { "lower" } else { "upper" }),
            logarithmic: summary.parameter.logarithmic,
            density: summary.density,
        });
        Distribution {
            log_marginal: self.exact.as_ref().map(|_| fit.ln_marginal),
            log_marginal_laplace: fit.maximum.found().map(|_| laplace(fit, evidence)),
            unbounded_likelihood: diagnostics::has_unbounded_likelihood(fit),
            log_likelihood: fit.maximum.found().map(|_| fit.ln_likelihood),
            weight_exact: self.exact.as_ref().map(|weights| weights[index]),
            weight_laplace: self.laplace.as_ref().map(|weights| weights[index]),
            integration: Integration {
                nodes: fit.nodes(),
                error: fit.error,
                converged: fit.converged(),
            },
            parameters: parameters.collect(),
            ..levels
        }
    }

    fn describe_evidence(
        &self,
        scenario: &mut Scenario,
        station: &Record,
        detail: Detail,
    ) -> Vec<Diagnostic> {
        if let Location::Fixed(location) = self.location {
            scenario.location = Some(location);
        }
        let diagnostics = describe_record(&self.assembled, scenario, station, detail);
        scenario.evidence.chance_of_flow = self.mixture().chance_of_flow();
        diagnostics
    }

    fn amend_levels(&self, scenario: &mut Scenario) -> Result<Vec<Diagnostic>, Failure> {
        let Scenario { settings, distributions, combined, .. } = scenario;
        let diagnostics = match settings.computation.kind {
            ComputationType::Mcmc => sampled::resample(self, settings, distributions, combined)?,
            _ => Vec::new(),
        };
        let of_candidates = distributions.iter_mut().flat_map(|family| &mut family.levels);
        for level in of_candidates.chain(&mut combined.levels).chain(&mut combined.curve) {
            if self.assembled.is_censored_at(level.return_period) {
                level.raise_to_zero();
            }
        }
        for (years, discharge) in distributions.iter_mut().flat_map(|family| &mut family.curve) {
            *discharge = self.assembled.not_negative_if_censored(*years, *discharge);
        }
        Ok(diagnostics)
    }

    fn review(&self, scenario: &mut Scenario, station: &Record, detail: Detail) -> Vec<Diagnostic> {
        let adjusted = adjusted_record(&self.assembled.record, scenario);
        let settings = &scenario.settings;
        let censoring = Censoring::tried(settings, self);
        let other_evidence = opinions::other_evidence(settings, self, detail);
        let mut diagnostics = diagnostics::of_fit(
            settings,
            self,
            censoring.as_ref(),
            &other_evidence,
            &scenario.combined.levels,
        );
        diagnostics.extend(pooled::unlike_region(settings, self));
        diagnostics.extend(pooled::unlike_regression(settings, &self.assembled.record));
        let (fit_check, misfit) = review::fit_check(self, adjusted.as_ref(), detail);
        diagnostics.extend(misfit);
        scenario.fit_check = fit_check;
        scenario.pooling = pooled::found(settings, self, &scenario.curve_periods);
        if detail == Detail::Report {
            scenario.sensitivity = review::sensitivity(
                settings,
                station,
                self,
                censoring.as_ref(),
                other_evidence.design_level,
            );
        }
        diagnostics
    }

    fn reaching(
        &self,
        settings: &Settings,
        return_period: f64,
    ) -> Result<Option<Box<dyn Fit>>, Failure> {
        if self.fits.iter().all(|fit| fit.reaches(self.reach, return_period)) {
            return Ok(None);
        }
        let reach = Reach { return_period, ..self.reach };
        Ok(Some(Box::new(Self::fit_reaching(settings, &self.assembled, self.location, reach)?)))
    }

    fn unknown(&self, axis: usize) -> Option<[f64; 3]> {
        Some(self.mixture().unknown(axis))
    }

    fn log_bayes_factor(&self, against: &Settings) -> Option<f64> {
        let assembled = self.assembled.with_settings(against).ok()?;
        let others = Self::ln_marginals(against, &assembled, self.location).ok()?;
        let ours: Vec<f64> = self.fits.iter().map(|fit| fit.ln_marginal).collect();
        let compares = self.exact.is_some() || self.fits.len() == 1;
        compares.then(|| ln_mixture(&self.prior, &ours) - ln_mixture(&self.prior, &others))
    }

    fn annual_maxima(&self) -> Option<(&Assembled, Location)> {
        Some((&self.assembled, self.location))
    }

    /// The combination reuses the candidates' quantiles, and starts from their limits.
    fn levels(&self, _: &Posteriors, exceedance: f64) -> (Vec<Discharges>, Discharges) {
        self.mixture().levels(exceedance)
    }

    /// From the fits' tables, which are faster than their sums.
    fn tail_shares(&self, _: &Posteriors, discharge: f64, _: f64) -> Vec<f64> {
        self.mixture().shares(discharge)
    }
}
