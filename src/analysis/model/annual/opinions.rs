//! Experts' opinions held against the rest of the evidence, and against each other.

use super::candidates::Candidates;
use crate::analysis::model::warnings::uneven_priors;
use crate::engine::bayes::levels::Mixture;
use crate::engine::bayes::summarise;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::Posterior;
use crate::input::study::Settings;
use crate::input::study::analysis::Expert;
use crate::results::{Detail, Level};

/// A shape that is this many sd from its opinion, of opinion and record together, conflicts with
/// it. One sound record in eighty is that far off.
const CONFLICT_DEVIATIONS: f64 = 2.5;
/// An opinion of a discharge conflicts if its 95% interval misses that of the other evidence.
const CONFLICT_TAIL: f64 = 0.025;
const CONFLICT_PROBIT: f64 = 1.96;
/// A family with less weight than this, with and without the opinions, does not shape the result.
const LEAST_WEIGHT: f64 = 0.05;

/// What is kept of a fit without the opinions of discharges, which may be as large as the fit itself.
#[derive(Default)]
pub struct OtherEvidence {
    conflicts: Vec<Diagnostic>,
    /// For a report, if that fit has no opinions at all.
    pub design_level: Option<Level>,
}

pub fn check(
    settings: &Settings,
    candidates: &Candidates,
    other: &OtherEvidence,
) -> Vec<Diagnostic> {
    // The opinions on several families' shapes are mostly one opinion, so the worst speaks for all.
    let shapes = settings.expert.iter().filter_map(|opinion| shape_conflict(opinion, candidates));
    let worst = shapes.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, diagnostic)| diagnostic);
    worst
        .into_iter()
        .chain(other.conflicts.iter().cloned())
        .chain(uneven_priors(settings))
        .collect()
}

/// How far the record is from an opinion of a shape, as z², if that is a conflict.
///
/// With a likelihood that is normal about its maximum m, z² = (m − mean)² / (sd² + se²). The
/// posterior mean is drawn towards m by the share sd² / (sd² + se²), which gives z² without se.
fn shape_conflict(opinion: &Expert, candidates: &Candidates) -> Option<(f64, Diagnostic)> {
    let family = opinion.distribution?.0.name();
    let index = candidates.fits.iter().position(|fit| fit.model().family.name() == family)?;
    if candidates.weights[index].max(candidates.laplace.as_ref()?[index]) < LEAST_WEIGHT {
        return None;
    }
    let values = candidates.assembled.evidence.exact.len();
    let summaries = summarise(&candidates.fits[index], values, CONFLICT_TAIL, false);
    let shape = summaries
        .iter()
        .find(|parameter| Some(parameter.parameter.name) == opinion.parameter.as_deref())?;
    let Expert { mean, sd, .. } = *opinion;
    let found = shape.ml?;
    let z_squared = (found - mean) * (shape.mean? - mean) / (sd * sd);
    let parameter = shape.parameter.name;
    (z_squared > CONFLICT_DEVIATIONS.powi(2))
        .then_some((z_squared, Diagnostic::ShapeConflict { family, parameter, mean, sd, found }))
}

pub fn other_evidence(
    settings: &Settings,
    candidates: &Candidates,
    detail: Detail,
) -> OtherEvidence {
    let (on_levels, on_shapes): (Vec<_>, Vec<_>) =
        settings.expert.iter().cloned().partition(|opinion| opinion.return_period.is_some());
    if on_levels.is_empty() {
        return OtherEvidence::default();
    }
    let without = Settings { expert: on_shapes, ..settings.clone() };
    let Ok(others) = Candidates::fit_at(&without, &candidates.assembled, candidates.location)
    else {
        return OtherEvidence::default();
    };
    let mixture = Mixture { tail: CONFLICT_TAIL, ..others.mixture() };
    let conflict = |&Expert { return_period, mean, sd, .. }: &Expert| {
        let return_period = return_period?;
        let level = mixture.level(return_period.recip());
        let (lower, upper) = (level.lower?, level.upper.unwrap_or(f64::MAX));
        (mean - CONFLICT_PROBIT * sd > upper || mean + CONFLICT_PROBIT * sd < lower)
            .then_some(Diagnostic::LevelConflict { return_period, mean, sd, lower, upper })
    };
    let period = settings.design_return_period;
    let design_level = (detail == Detail::Report && without.expert.is_empty())
        .then(|| Level::of(period, others.mixture().level(period.recip())));
    OtherEvidence { conflicts: on_levels.iter().filter_map(conflict).collect(), design_level }
}
