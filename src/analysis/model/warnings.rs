//! The diagnostics that several models share.

use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::replicates::Replicator;
use crate::input::study::Settings;
use crate::input::study::analysis::Weights;
use crate::results::Detail;
use crate::results::review::FitCheck;

/// A design return period this many times the years of evidence gets a warning, unless a region adds its own.
const FAR_BEYOND: f64 = 10.0;

pub fn extrapolation(settings: &Settings, years: f64) -> Option<Diagnostic> {
    let return_period = settings.design_return_period;
    (return_period > FAR_BEYOND * years && settings.pooling.is_none())
        .then_some(Diagnostic::Extrapolation { return_period, years })
}

/// An opinion is a factor below 1 that is not renormalised, so it lowers its family's exact weight.
pub fn uneven_priors(settings: &Settings) -> Option<Diagnostic> {
    let has_opinion = |family: &&str| {
        settings.expert.iter().any(|opinion| {
            opinion.distribution.is_some_and(|candidate| candidate.0.name() == *family)
        })
    };
    let names = settings.distributions.iter().map(|candidate| candidate.0.name());
    let (with, without): (Vec<_>, Vec<_>) =
        names.filter(|name| settings.prior_weights[name] > 0.0).partition(has_opinion);
    (settings.weights == Weights::Exact && !with.is_empty() && !without.is_empty())
        .then_some(Diagnostic::UnevenPriors { with, without })
}

/// `floor` is the least flood that is compared, where smaller ones are left out.
pub fn fit_check(
    replicator: &Replicator,
    floor: Option<f64>,
    detail: Detail,
) -> (Option<FitCheck>, Option<Diagnostic>) {
    let check =
        (detail >= Detail::Curves).then(|| FitCheck { replicates: replicator.all(), floor });
    let statistics =
        check.as_ref().map_or_else(|| replicator.outside(), |check| check.replicates.outside());
    (check, (!statistics.is_empty()).then_some(Diagnostic::PoorFit { statistics }))
}
