//! The keys of the classical fits.

use super::keys;
use crate::engine::classical::feh::Edition;
use crate::engine::family;
use crate::input::data::Label;
use crate::input::study::analysis::*;
use crate::input::study::classical::Donors;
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

fn feh_keys(at: &str, fit: &Classical, mistakes: &mut Mistakes) {
    let (edition, small) =
        (("edition", fit.edition.is_some()), ("small_catchment", fit.small_catchment.is_some()));
    if fit.method != Method::Feh {
        let all = [
            edition,
            small,
            ("donors", fit.donors.is_some()),
            ("members", fit.members.is_some()),
            ("exclude", fit.exclude.is_some()),
            ("reason", fit.reason.is_some()),
            ("urban_year", fit.urban_year.is_some()),
            ("tests", fit.tests.is_some()),
        ];
        return keys(at, &format!("the method \"{}\"", fit.method.name()), &[], &all, mistakes);
    }
    if fit.edition.is_none() && !mistakes.pruned {
        mistakes.at(
            at,
            "the method \"feh\" needs `edition`",
            "add edition = 2025, or 2008 to repeat an older study",
        );
    }
    if fit.edition == Some(Edition::Of2025) {
        keys(at, "the edition of 2025", &[], &[small], mistakes);
    }
    let donors = if let Some(Donors::Named(ids)) = &fit.donors { &ids[..] } else { &[] };
    for (key, ids) in [("donors", donors), ("members", fit.members.as_deref().unwrap_or_default())]
    {
        for (k, id) in ids.iter().enumerate() {
            let (at, is_it) = (format!("{at}/{key}/{k}"), |other: &Label| other.matches(&id.0));
            if ids[..k].iter().any(is_it) {
                mistakes.at(&at, "this gauge is listed twice", "list it once");
            } else if fit.exclude.iter().flatten().any(is_it) {
                mistakes.at(
                    &at,
                    "this gauge is also in `exclude`",
                    "remove it from one of the two",
                );
            }
        }
    }
}

pub fn classical_fit(at: &str, fit: &Classical, mistakes: &mut Mistakes) {
    skew_keys(at, fit, mistakes);
    feh_keys(at, fit, mistakes);
    let regional =
        [("region", fit.region.is_some()), ("pooling_years", fit.pooling_years.is_some())];
    let context = format!("the method \"{}\"", fit.method.name());
    match fit.method {
        Method::IndexFlood => keys(at, &context, &regional[..1], &[], mistakes),
        Method::Feh => keys(at, &context, &regional[..1], &regional[1..], mistakes),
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
