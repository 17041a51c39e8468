//! The keys of an analysis: its candidates, priors, opinions and rating.

use super::change::change;
use super::classical::classical;
use super::history::history;
use super::keys;
use crate::engine::family::{self, Distribution, Role};
use crate::input::study::analysis::*;
use crate::input::study::mistakes::Mistakes;
use crate::input::study::mistakes::child;
use crate::input::study::switch::Switch;
use crate::input::suggestion::suggest;
use std::collections::{BTreeMap, HashSet};

pub fn analysis(at: &str, analysis: &Analysis, mistakes: &mut Mistakes) {
    let mut seen = HashSet::new();
    for (k, candidate) in analysis
        .distributions
        .iter()
        .flatten()
        .enumerate()
        .filter(|(_, candidate)| !seen.insert(candidate.0.name()))
    {
        mistakes.at(
            &format!("{at}/distributions/{k}"),
            format!("{candidate:?} is listed twice"),
            "list it once; `prior_weights` gives it more weight",
        );
    }
    if let Some(Location { kind, lower, value }) = analysis.location {
        let (at, lower, value) =
            (child(at, "location"), ("lower", lower.is_some()), ("value", value.is_some()));
        match kind {
            LocationType::Fixed => keys(&at, "type = \"fixed\"", &[value], &[lower], mistakes),
            _ => keys(&at, "a location that is not \"fixed\"", &[], &[value], mistakes),
        }
    }
    if let Some(Computation { kind: ComputationType::Integration, draws, seed }) =
        analysis.computation
    {
        keys(
            &child(at, "computation"),
            "type = \"integration\"",
            &[],
            &[("draws", draws.is_some()), ("seed", seed.is_some())],
            mistakes,
        );
    }
    if let Some(given) = &analysis.prior {
        prior(&child(at, "prior"), given, mistakes);
    }
    families(&child(at, "prior_weights"), analysis.prior_weights.as_ref(), mistakes);
    for (at, family, given) in families(&child(at, "bounds"), analysis.bounds.as_ref(), mistakes) {
        given
            .iter()
            .for_each(|(name, &range)| bounds(&child(&at, name), family, name, range, mistakes));
    }
    classical(&child(at, "classical"), analysis.classical.as_deref().unwrap_or_default(), mistakes);
    history(at, analysis, mistakes);
    super::switches::switches(at, analysis, mistakes);
    change(at, analysis, mistakes);
    super::design::design(at, analysis, mistakes);
    super::records::records(at, analysis, mistakes);
    for (k, population) in analysis.populations.iter().flatten().enumerate() {
        self::analysis(&format!("{at}/populations/{k}"), &population.analysis, mistakes);
    }
    for (k, opinion) in analysis.expert.iter().flatten().enumerate() {
        expert(&format!("{at}/expert/{k}"), opinion, mistakes);
    }
    if let Some(Switch::On(curve)) = &analysis.rating_curve {
        let (at, given) = (
            child(at, "rating_curve"),
            [
                ("alpha", curve.alpha.is_some()),
                ("beta", curve.beta.is_some()),
                ("h0", curve.h0.is_some()),
            ],
        );
        match curve.path {
            _ if curve.interpolate => {
                let of_power_law = [&given[..], &[("q0", curve.q0.is_some())]].concat();
                keys(
                    &at,
                    "a table with `interpolate`",
                    &[("path", curve.path.is_some())],
                    &of_power_law,
                    mistakes,
                )
            }
            Some(_) => keys(&at, "`path`, which fits it", &[], &given[..2], mistakes),
            None => keys(&at, "a rating curve without `path`", &given, &[], mistakes),
        }
    }
}

fn prior(at: &str, prior: &Prior, mistakes: &mut Mistakes) {
    let given = [
        ("r1", prior.r1.is_some()),
        ("r2", prior.r2.is_some()),
        ("y1", prior.y1.is_some()),
        ("r3", prior.r3.is_some()),
        ("y2", prior.y2.is_some()),
    ];
    if prior.kind != PriorType::Historical {
        return keys(at, "a prior that is not \"historical\"", &[], &given, mistakes);
    }
    keys(at, "a historical prior", &given[..3], &[], mistakes);
    if given[3].1 || given[4].1 {
        keys(at, "a third class, with both `r3` and `y2`,", &given[3..], &[], mistakes);
    }
    if let (Some(y1), Some(y2)) = (prior.y1, prior.y2)
        && y1 >= y2
    {
        mistakes.at(
            &child(at, "y2"),
            format!("`y2` ({y2}) must be above `y1` ({y1})"),
            "r1 counts the years below y1, r2 those between, r3 those above y2",
        );
    }
}

/// The entries of a table keyed by family; other keys are reported.
fn families<'a, T>(
    at: &str,
    table: Option<&'a BTreeMap<String, T>>,
    mistakes: &mut Mistakes,
) -> Vec<(String, &'static dyn Distribution, &'a T)> {
    let names: Vec<&str> = family::ALL
        .iter()
        .map(|d| d.name())
        .filter(|name| family::weighable(name).is_some())
        .collect();
    let mut found: Vec<(String, &'static dyn Distribution, &T)> = Vec::new();
    for (name, value) in table.into_iter().flatten() {
        match family::weighable(name) {
            Some(family) if found.iter().any(|entry| entry.1.name() == family.name()) => {
                mistakes.at_key(
                    &child(at, name),
                    format!("{} is given in both spellings", family.name()),
                    "keep one",
                );
            }
            Some(family) => found.push((child(at, name), family, value)),
            None => mistakes.at_key(
                &child(at, name),
                format!("\"{name}\" is not a candidate family"),
                suggest(name, &names).to_string(),
            ),
        }
    }
    found
}

/// A family's shape by name, or the message and remedy if it has none such.
fn shape(
    family: &dyn Distribution,
    name: &str,
) -> Result<&'static family::Parameter, (String, String)> {
    let shapes = || family.parameters().iter().filter(|p| p.role == Role::Shape);
    shapes().find(|p| p.name == name).ok_or_else(|| {
        let known: Vec<String> = shapes().map(|p| format!("`{}`", p.name)).collect();
        let remedy = if known.is_empty() {
            "it has no shape; remove this".into()
        } else {
            let sign = if name == "xi" { ", which is −ξ" } else { "" };
            let is_signed =
                ["gev", "generalised-logistic", "generalised-pareto"].contains(&family.name());
            format!("use {}{}", known.join(" or "), if is_signed { sign } else { "" })
        };
        (format!("`{name}` is not a shape of \"{}\"", family.name()), remedy)
    })
}

fn bounds(
    at: &str,
    family: &dyn Distribution,
    name: &str,
    [low, high]: [f64; 2],
    mistakes: &mut Mistakes,
) {
    match shape(family, name).map(|parameter| parameter.widest_bounds) {
        Err((message, remedy)) => mistakes.at_key(at, message, remedy),
        Ok(_) if low >= high => mistakes.at(
            at,
            format!("the bounds of `{name}` are not in order"),
            "write [lower, upper], with lower below upper",
        ),
        Ok(Some((least, most))) if low < least || high > most => {
            mistakes.at(
                at,
                format!("the bounds of `{name}` are too wide to compute with"),
                format!("keep them within [{least}, {most}]"),
            );
        }
        Ok(_) => {}
    }
}

fn expert(at: &str, expert: &Expert, mistakes: &mut Mistakes) {
    let of_shape = [
        ("distribution", expert.distribution.is_some()),
        ("parameter", expert.parameter.is_some()),
    ];
    if expert.return_period.is_some() {
        if expert.mean <= 0.0 {
            mistakes.at(
                &child(at, "mean"),
                "the mean of a discharge must be above 0",
                "give it in the station's unit",
            );
        }
        return keys(at, "`return_period`, which speaks of every family", &[], &of_shape, mistakes);
    }
    keys(at, "an opinion without `return_period`", &of_shape, &[], mistakes);
    if let (Some(candidate), Some(name)) = (expert.distribution, &expert.parameter)
        && let Err((message, remedy)) = shape(candidate.0, name)
    {
        mistakes.at(&child(at, "parameter"), message, remedy);
    }
}
