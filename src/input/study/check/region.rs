//! The keys of a region, and those that do not go with pooling or with an ungauged site.

use super::data::data;
use super::keys;
use crate::engine::bayes::regional::{POOLED, Usual};
use crate::input::data::Data;
use crate::input::study::analysis::{ComputationType, LowOutliers, PriorType, Weights};
use crate::input::study::mistakes::{Mistakes, child};
use crate::input::study::region::{COORDINATES, Predictor, Region, RegionPlan, SiteAttributes};
use crate::input::study::{Settings, StationPlan};

pub fn region(region: &Region, at: &str, mistakes: &mut Mistakes) -> RegionPlan {
    let data_at = child(at, "data");
    data(&data_at, &region.data, mistakes);
    keys(
        &data_at,
        "a region, which has many gauges",
        &[],
        &[
            ("values", region.data.values.is_some()),
            ("sum", !region.data.sum.is_empty()),
            ("join", !region.data.join.is_empty()),
        ],
        mistakes,
    );
    // Whether descriptors lie beside .AM files, or in what may be a folder, shows when they are read.
    let extension = region
        .data
        .path
        .as_deref()
        .and_then(|path| path.rsplit_once('.'))
        .map(|(_, end)| end.to_lowercase());
    let is_one_table =
        extension.is_some_and(|end| end != "am" && end.chars().all(char::is_alphabetic));
    let needed = [(
        "attributes",
        region.attributes.is_some()
            || !is_one_table
            || region.predictors.is_empty()
            || mistakes.pruned,
    )];
    keys(at, "a region with `predictors`", &needed, &[], mistakes);
    let predictors: Vec<Predictor> =
        region.predictors.iter().map(|text| Predictor::parse(text)).collect();
    for (k, predictor) in predictors.iter().enumerate() {
        let is_same = |other: &Predictor| other.is_same(predictor);
        if predictors[..k].iter().any(is_same) {
            mistakes.at(
                &format!("{at}/predictors/{k}"),
                "this predictor is listed twice",
                "list it once",
            );
        }
    }
    RegionPlan {
        id: region.id.clone(),
        name: region.name.clone(),
        description: region.description.clone(),
        gauges: StationPlan { data: region.data.clone(), ..StationPlan::default() },
        attributes: region.attributes.clone(),
        predictors,
    }
}

pub fn attributes(
    at: &str,
    SiteAttributes { path, values: attributes }: &SiteAttributes,
    data: &Data,
    mistakes: &mut Mistakes,
) {
    let at = child(at, "attributes");
    if data.is_collection() && (path.is_some() || !attributes.is_empty()) {
        let remedy = "put them in the `attributes` file of a region, with a row for each station";
        mistakes.at_key(&at, "these `attributes` would hold for many stations", remedy);
    }
    for (name, largest) in COORDINATES {
        if attributes.get(name).is_some_and(|value| value.abs() > largest) {
            mistakes.at(
                &child(&at, name),
                format!("this is no {name}"),
                "give it in decimal degrees",
            );
        }
    }
}

/// The key that conflicts, why, and the value that switches it off.
type Conflict = (&'static str, &'static str, &'static str);

fn conflicts(settings: &Settings, has_prior_weights: bool) -> Vec<Conflict> {
    let all = [
        (
            has_prior_weights,
            ("prior_weights", "the region gives the families' prior weights", "{}"),
        ),
        (
            settings.prior.kind == PriorType::Flat,
            ("prior", "the region gives the prior", "{ type = \"jeffreys\" }"),
        ),
        (
            settings.weights == Weights::Laplace,
            ("weights", "Laplace's weights ignore the prior", "\"exact\""),
        ),
        (
            settings.peaks_over_threshold.is_some(),
            ("peaks_over_threshold", "a region is one of annual maxima", "false"),
        ),
    ];
    all.into_iter().filter(|&(is_set, _)| is_set).map(|(_, conflict)| conflict).collect()
}

/// `at` is the place of `pooling`, and `candidates_at` that of `distributions`.
pub fn pooling(
    settings: &Settings,
    has_prior_weights: bool,
    at: &str,
    candidates_at: &str,
    mistakes: &mut Mistakes,
) {
    for candidate in
        settings.distributions.iter().filter(|candidate| Usual::of(candidate.0.name()).is_none())
    {
        let names = POOLED.map(|usual| usual.name).join(", ");
        let remedy =
            format!("choose the `distributions` from: {names}; or set pooling = false there");
        mistakes.at(
            candidates_at,
            format!("{candidate:?} cannot be a candidate with `pooling`"),
            remedy,
        );
    }
    for (key, why, off) in conflicts(settings, has_prior_weights) {
        let remedy = format!("remove it, or set {key} = {off} beside `pooling`");
        mistakes.at(at, format!("`{key}` does not go with `pooling`: {why}"), remedy);
    }
}

/// Reports what a site without `data` cannot have.
pub fn ungauged(settings: &Settings, at: &str, mistakes: &mut Mistakes) {
    const MEASURED: &str = "it is about measured floods";
    const NEEDS_FLOOD: &str = "it needs at least one flood of known size in `data`";
    if settings.pooling.is_none() {
        let remedy = "write data = { path = \"record.csv\" } or, for an ungauged site, pooling = { region = \"…\" }";
        return mistakes.at(at, "`data` is missing", remedy);
    }
    let on_levels = settings.expert.iter().any(|opinion| opinion.return_period.is_some());
    let is_sampled = settings.computation.kind == ComputationType::Mcmc;
    let all = [
        (!settings.perception.is_empty(), ("perception", NEEDS_FLOOD, "[]")),
        (!settings.floods.is_empty(), ("floods", NEEDS_FLOOD, "[]")),
        (
            settings.prior.kind == PriorType::Historical,
            ("prior", NEEDS_FLOOD, "{ type = \"jeffreys\" }"),
        ),
        (on_levels, ("expert", "only opinions of a shape apply", "[]")),
        (
            settings.pooling.as_ref().is_some_and(|pooling| pooling.regression == Some(false)),
            ("regression", "only that tells the size of its floods", "true in `pooling`"),
        ),
        (settings.extension.is_some(), ("extension", MEASURED, "false")),
        (settings.trend.is_some(), ("trend", MEASURED, "false")),
        (settings.rating_error.is_some(), ("rating_error", MEASURED, "false")),
        (
            matches!(settings.low_outliers, LowOutliers::Below(_)),
            ("low_outliers", MEASURED, "\"none\""),
        ),
        (
            is_sampled,
            ("computation", "there is no posterior to sample", "{ type = \"integration\" }"),
        ),
    ];
    for (_, (key, why, off)) in all.into_iter().filter(|&(is_set, _)| is_set) {
        mistakes.at(
            at,
            format!("`{key}` does not go with an ungauged site: {why}"),
            format!("set {key} = {off} here"),
        );
    }
    if settings.years.is_some() {
        mistakes.at(
            at,
            "`years` does not go with an ungauged site",
            "remove it, or set it in the region's `data`",
        );
    }
}
