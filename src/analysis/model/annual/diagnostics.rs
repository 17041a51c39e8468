//! The diagnostics about a scenario that show once it is fitted.

use super::candidates::Candidates;
use super::opinions;
use crate::analysis::assemble::Assembled;
use crate::analysis::model::warnings::extrapolation;
use crate::engine::bayes::Fit;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::Posterior;
use crate::input::study::Settings;
use crate::input::study::analysis::{LowOutliers, OutlierTest, Weights};
use crate::results::Level;

/// No level can be this many times the largest flood.
const IMPOSSIBLE_FACTOR: f64 = 1000.0;
/// The design discharge hangs on the low outliers if censoring them moves it by this factor.
/// A smaller shift is lost in the interval of most records.
const HANGS_ON_FACTOR: f64 = 1.25;
/// A full second fit is spared if a quick one moves it by less than this.
const SCREEN_FACTOR: f64 = 1.2;
const MOST_WEIGHT: f64 = 0.5;

pub fn of_fit(settings: &Settings, candidates: &Candidates, levels: &[Level]) -> Vec<Diagnostic> {
    let assembled = &*candidates.assembled;
    let extrapolation = extrapolation(settings, assembled.years());
    let unconverged = candidates.fits.iter().filter(|fit| !fit.converged());
    let unconverged = unconverged.map(|fit| Diagnostic::NotConverged {
        family: fit.model().family.name(),
        error: fit.error,
    });
    extrapolation
        .into_iter()
        .chain(opinions::check(settings, candidates))
        .chain(uncensored_outliers(settings, assembled, candidates))
        .chain(censored_level(assembled, levels))
        .chain(unconverged)
        .chain(unbounded(settings, candidates))
        .chain(impossible_level(assembled, levels))
        .collect()
}

fn uncensored_outliers(
    settings: &Settings,
    assembled: &Assembled,
    candidates: &Candidates,
) -> Option<Diagnostic> {
    let was_tested = matches!(settings.low_outliers, LowOutliers::Test(OutlierTest::Mgbt));
    if was_tested || assembled.record.low_outliers().next().is_some() {
        return None;
    }
    let threshold = assembled.record.tested_threshold()?;
    let censoring = Settings { low_outliers: LowOutliers::Below(threshold), ..settings.clone() };
    let other = assembled.with_settings(&censoring).ok()?;
    let return_period = settings.design_return_period;
    let kept = candidates.mixture().bayes(return_period.recip())?;
    let moves = |to: f64, factor: f64| kept.max(to) > factor * kept.min(to);
    let quick = candidates.design_discharge_with(settings, &other);
    if quick.is_some_and(|level| !moves(level, SCREEN_FACTOR)) {
        return None;
    }
    let refitted = Candidates::fit_at(settings, &other, candidates.location).ok()?;
    let censored = refitted.mixture().bayes(return_period.recip())?;
    let outliers = other.record.low_outliers().count();
    moves(censored, HANGS_ON_FACTOR).then_some(Diagnostic::LowOutliers {
        outliers,
        threshold,
        return_period,
        kept,
        censored,
    })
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
