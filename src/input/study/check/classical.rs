//! The keys of the classical fits.

use super::keys;
use crate::engine::family;
use crate::input::study::analysis::*;
use crate::input::study::mistakes::Mistakes;
use crate::input::study::mistakes::child;
use std::collections::HashSet;

fn skew_keys(at: &str, fit: &Classical, mistakes: &mut Mistakes) {
    let (regional, weighting) =
        (("regional_skew", fit.regional_skew.is_some()), ("weighting", fit.weighting.is_some()));
    if fit.method != Method::ExpectedMoments {
        let all = [regional, ("skew", fit.skew.is_some()), weighting];
        return keys(at, &format!("the method \"{}\"", fit.method.name()), &[], &all, mistakes);
    }
    match fit.skew_option() {
        SkewOption::Station => keys(at, "the station skew", &[], &[weighting], mistakes),
        SkewOption::Weighted => keys(at, "a weighted skew", &[regional], &[], mistakes),
        SkewOption::Regional => keys(at, "the regional skew", &[regional], &[weighting], mistakes),
    }
}

pub fn classical_fit(at: &str, fit: &Classical, mistakes: &mut Mistakes) {
    skew_keys(at, fit, mistakes);
    let regional =
        [("region", fit.region.is_some()), ("pooling_years", fit.pooling_years.is_some())];
    let context = format!("the method \"{}\"", fit.method.name());
    match fit.method {
        Method::IndexFlood => keys(at, &context, &regional[..1], &[], mistakes),
        _ => keys(at, &context, &[], &regional, mistakes),
    }
    if let Some(distribution) =
        family::named(&fit.distribution).filter(|&distribution| !fit.method.serves(distribution))
    {
        let methods: Vec<&str> = Method::ALL
            .iter()
            .filter(|method| method.serves(distribution))
            .map(|method| method.name())
            .collect();
        let message =
            format!("\"{}\" cannot be fitted by {}", distribution.name(), fit.method.name());
        mistakes.at(&child(at, "method"), message, format!("choose from: {}", methods.join(", ")));
    }
}

pub fn classical(at: &str, fits: &[Classical], mistakes: &mut Mistakes) {
    let mut seen = HashSet::new();
    for (k, fit) in fits.iter().enumerate() {
        classical_fit(&child(at, k), fit, mistakes);
        if !seen.insert((
            family::named(&fit.distribution).map(|distribution| distribution.name()),
            fit.method.name(),
        )) {
            mistakes.at(
                &child(at, k),
                "this fit is listed twice",
                "list it once; to compare its settings, give each a scenario",
            );
        }
    }
}
