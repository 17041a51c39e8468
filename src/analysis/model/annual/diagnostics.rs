//! The diagnostics about a scenario that show once it is fitted.

use super::candidates::Candidates;
use super::censoring::Censoring;
use super::opinions::{self, OtherEvidence};
use crate::analysis::assemble::Assembled;
use crate::analysis::model::warnings::extrapolation;
use crate::engine::bayes::Fit;
use crate::engine::diagnostic::Diagnostic;
use crate::input::study::Settings;
use crate::input::study::analysis::Weights;
use crate::results::Level;

/// No level can be this many times the largest flood.
const IMPOSSIBLE_FACTOR: f64 = 1000.0;
const MOST_WEIGHT: f64 = 0.5;

pub fn of_fit(
    settings: &Settings,
    candidates: &Candidates,
    censoring: Option<&Censoring>,
    other_evidence: &OtherEvidence,
    levels: &[Level],
) -> Vec<Diagnostic> {
    let assembled = &*candidates.assembled;
    let extrapolation = extrapolation(settings, assembled.years());
    let unconverged = candidates.fits.iter().filter(|fit| !fit.converged());
    let unconverged = unconverged.map(|fit| Diagnostic::NotConverged {
        family: fit.model().family.name(),
        error: fit.error,
    });
    extrapolation
        .into_iter()
        .chain(opinions::check(settings, candidates, other_evidence))
        .chain(censoring.and_then(|censoring| censoring.diagnostic(settings, candidates)))
        .chain(censored_level(assembled, levels))
        .chain(unconverged)
        .chain(unbounded(settings, candidates))
        .chain(impossible_level(assembled, levels))
        .collect()
}

/// Of the years below the low-outlier threshold the fit knows only their number.
fn censored_level(assembled: &Assembled, levels: &[Level]) -> Option<Diagnostic> {
    let threshold = assembled.record.low_outlier_threshold()?;
    let is_among_them = |level: &&Level| assembled.is_censored_at(level.return_period);
    let return_period = levels.iter().rfind(is_among_them)?.return_period;
    Some(Diagnostic::CensoredLevel { return_period, threshold })
}

/// Without a shape, a maximum at the smallest value is the ordinary estimate.
pub fn has_unbounded_likelihood(fit: &Fit) -> bool {
    fit.maximum.at_top && fit.model().family.parameters().len() > 1
}

/// Among many candidates one often has no maximum. That is worth a warning only if it shapes the
/// combination; otherwise the results just mark that family.
fn unbounded(settings: &Settings, candidates: &Candidates) -> Option<Diagnostic> {
    let weighed = candidates.fits.iter().zip(&candidates.weights);
    let (families, weights): (Vec<_>, Vec<f64>) = weighed
        .filter(|(fit, _)| has_unbounded_likelihood(fit))
        .map(|(fit, weight)| (fit.model().family.name(), weight))
        .unzip();
    let sets_weights = candidates.fits.len() > 1 && settings.weights == Weights::Laplace;
    let matters =
        sets_weights && !families.is_empty() || weights.iter().sum::<f64>() >= MOST_WEIGHT;
    matters.then_some(Diagnostic::UnboundedLikelihood { families, sets_weights })
}

fn impossible_level(assembled: &Assembled, levels: &[Level]) -> Option<Diagnostic> {
    let ceiling = IMPOSSIBLE_FACTOR * assembled.evidence.highest();
    levels.iter().find_map(|&Level { return_period, bayes, lower, upper, .. }| {
        let negative = [lower, bayes].iter().flatten().any(|&level| level < 0.0);
        let vast = [bayes, upper].iter().any(|level| level.is_none_or(|level| level > ceiling));
        (negative || vast).then_some(Diagnostic::ImpossibleLevel { return_period, negative })
    })
}
