//! The keys of one scenario together, whichever tables they come from.

use super::peaks::peaks;
use super::region::pooling;
use crate::input::study::Settings;
use crate::input::study::analysis::{Analysis, LocationType, PriorType, Weights};
use crate::input::study::mistakes::{Mistakes, child};

/// A table of analysis keys and its JSON pointer.
pub type Layer<'a> = (&'a Analysis, &'a str);

/// Where the key that counts stands.
fn place(layers: &[Layer], key: &str, has: fn(&Analysis) -> bool) -> String {
    child(layers.iter().find(|layer| has(layer.0)).unwrap_or(&layers[0]).1, key)
}

fn candidates(settings: &Settings, layers: &[Layer], mistakes: &mut Mistakes) {
    if settings.distributions.is_empty() {
        let remedy = "name the candidate families under [analysis], such as distributions = [\"gev\", \"gumbel\"]";
        mistakes.at(layers[0].1, "`distributions` is missing", remedy);
    } else if settings.prior_weights.values().any(|weight| weight.is_nan()) {
        mistakes.at(
            &place(layers, "prior_weights", |a| a.prior_weights.is_some()),
            "every candidate has a prior weight of 0",
            "give at least one more than 0",
        );
    }
}

fn prior(settings: &Settings, layers: &[Layer], mistakes: &mut Mistakes) {
    let flat = settings.prior.kind == PriorType::Flat;
    if flat && settings.distributions.len() > 1 {
        let why = "under the flat prior a marginal density depends on the unit of discharge";
        let at = place(layers, "prior", |a| a.prior.is_some());
        if settings.weights == Weights::Exact {
            mistakes.at(
                &at,
                format!("exact weights do not exist: {why}"),
                "set weights = \"laplace\", or keep one candidate",
            );
        }
        if settings.location.kind == LocationType::Optimised {
            mistakes.at(
                &at,
                format!("the location cannot be optimised: {why}"),
                "use a fixed or uncertain location, or keep one candidate",
            );
        }
    }
    for candidate in settings.distributions.iter().filter(|_| !flat && settings.pooling.is_none()) {
        let highest = settings
            .bounds
            .get(candidate.0.name())
            .into_iter()
            .flatten()
            .map(|(_, range)| range[1])
            .fold(f64::MIN, f64::max);
        if let Some(limit) = candidate
            .0
            .family()
            .and_then(|family| family.jeffreys_limit())
            .filter(|&limit| highest > limit)
        {
            let message = format!(
                "the Jeffreys prior of \"{}\" does not exist for a shape above {limit}",
                candidate.0.name()
            );
            mistakes.at(
                &place(layers, "bounds", |a| a.bounds.is_some()),
                message,
                format!("lower the upper bound to {limit}"),
            );
        }
    }
}

fn adjustments(settings: &Settings, layers: &[Layer], mistakes: &mut Mistakes) {
    if settings.trend.is_some() && settings.prior.kind == PriorType::Historical {
        let message = "`trend` does not go with a historical `prior`, whose counts have no years";
        let remedy = "give that history as `perception` and `floods`, or set trend = false here";
        mistakes.at(&place(layers, "trend", |a| a.trend.is_some()), message, remedy);
    }
    let is_adjusted = settings.trend.is_some() || settings.rating_error.is_some();
    if is_adjusted && settings.location.kind == LocationType::Optimised {
        let message = "the location cannot be optimised with `trend` or `rating_error`: they move \
                           the smallest value, against which the optimum often lies";
        let remedy = "use an uncertain or a fixed location";
        mistakes.at(&place(layers, "location", |a| a.location.is_some()), message, remedy);
    }
}

/// `layers` are those that the settings come from, innermost first.
pub fn combinations(settings: &Settings, layers: &[Layer], mistakes: &mut Mistakes) {
    candidates(settings, layers, mistakes);
    prior(settings, layers, mistakes);
    adjustments(settings, layers, mistakes);
    super::design::together(settings, |key, has| place(layers, key, has), mistakes);
    let peaks_at = place(layers, "peaks_over_threshold", |a| a.peaks_over_threshold.is_some());
    peaks(
        settings,
        &peaks_at,
        &place(layers, "distributions", |a| a.distributions.is_some()),
        mistakes,
    );
    if settings.pooling.is_some() {
        let weights = layers.iter().find_map(|layer| layer.0.prior_weights.as_ref());
        pooling(
            settings,
            weights.is_some_and(|weights| !weights.is_empty()),
            &place(layers, "pooling", |a| a.pooling.is_some()),
            &place(layers, "distributions", |a| a.distributions.is_some()),
            mistakes,
        );
    }
}
