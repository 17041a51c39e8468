//! The keys that do not go with peaks over a threshold.

use crate::engine::peaks::{CANDIDATES, continues_below};
use crate::input::study::Settings;
use crate::input::study::analysis::*;
use crate::input::study::mistakes::Mistakes;

/// The keys that are set and cannot be honoured, each with the reason and the value that switches it off.
fn conflicts(settings: &Settings) -> Vec<(&'static str, &'static str, &'static str)> {
    const ANNUAL: &str = "it is about annual maxima";
    let location = settings.location;
    let all = [
        (
            location.kind != LocationType::Uncertain || location.lower != Some(0.0),
            "location",
            "the excesses start at the threshold",
            "{ type = \"uncertain\" }",
        ),
        (
            settings.prior.kind == PriorType::Flat,
            "prior",
            "the excesses have Jeffreys's prior",
            "{ type = \"jeffreys\" }",
        ),
        (
            settings.computation.kind == ComputationType::Mcmc,
            "computation",
            "the excesses are fitted on a dense grid",
            "{ type = \"integration\" }",
        ),
        (!settings.classical.is_empty(), "classical", ANNUAL, "[]"),
        (settings.extension.is_some(), "extension", ANNUAL, "false"),
        (
            !matches!(settings.low_outliers, LowOutliers::Test(OutlierTest::None)),
            "low_outliers",
            "the threshold keeps small floods out",
            "\"none\"",
        ),
        (
            settings.expert.iter().any(|opinion| opinion.return_period.is_some()),
            "expert",
            "only opinions of a shape apply to the excesses",
            "[]",
        ),
    ];
    all.into_iter()
        .filter(|&(is_set, _, _, _)| is_set)
        .map(|(_, key, why, off)| (key, why, off))
        .collect()
}

/// `at` is the place of `peaks_over_threshold`, and `candidates_at` that of `distributions`.
pub fn peaks(settings: &Settings, at: &str, candidates_at: &str, mistakes: &mut Mistakes) {
    let mut names = settings.distributions.iter().map(|candidate| candidate.0);
    let Some(keys) = settings.peaks_over_threshold else {
        if let Some(candidate) = names.find(|distribution| distribution.family().is_none()) {
            let message =
                format!("\"{}\" is a candidate only for peaks over a threshold", candidate.name());
            mistakes.at(candidates_at, message, "set `peaks_over_threshold`, or remove it");
        }
        return;
    };
    if keys.threshold.is_some() == keys.per_year.is_some() {
        mistakes.at(
            at,
            "this needs either `threshold` or `per_year`",
            "give one of them, such as per_year = 3",
        );
    }
    for candidate in names {
        let name = candidate.name();
        if !CANDIDATES.contains(&name) {
            let message = format!("\"{name}\" cannot describe the excesses over a threshold");
            let remedy = format!(
                "give this scenario its own `distributions`, from: {}",
                CANDIDATES.join(", ")
            );
            mistakes.at(candidates_at, message, remedy);
        } else if settings.trend.is_some() && !continues_below(candidate) {
            let message = format!(
                "\"{name}\" cannot describe peaks with a `trend`, which moves their threshold"
            );
            let remedy =
                "choose from exponential and generalised-pareto, or set trend = false here";
            mistakes.at(candidates_at, message, remedy);
        }
    }
    for (key, why, off) in conflicts(settings) {
        let message = format!("`{key}` does not go with `peaks_over_threshold`: {why}");
        mistakes.at(at, message, format!("move it to another scenario, or set {key} = {off} here"));
    }
}
