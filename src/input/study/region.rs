//! The keys of a region, and those with which a station draws on one.

use super::analysis::{ComputationType, LowOutliers, Method, PriorType, Weights};
use super::document::child;
use super::mistakes::Mistakes;
use super::{Settings, StationPlan, check};
use crate::engine::bayes::regional::{POOLED, Usual};
use crate::engine::region::Pooled;
use crate::input::data::{AttributeFile, Data};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The attributes that place a station on the map, with the largest size that each can have.
pub const COORDINATES: [(&str, f64); 2] = [("latitude", 90.0), ("longitude", 360.0)];

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(deny_unknown_fields, extend("required" = ["id", "data"]))]
pub struct Region {
    /// The name by which `pooling`, `trend` and `classical` refer to this region.
    #[schemars(length(min = 1))]
    pub id: String,
    /// The region's name in the report. Default: the id.
    pub name: Option<String>,
    /// A paragraph on the region and the origin of its data.
    pub description: Option<String>,
    /// The gauges to learn from: a file of many stations, a folder of files, or a pattern. They need not be stations of the study.
    pub data: Data,
    /// A table with a row for each gauge: its id, `latitude`, `longitude`, and whatever describes its catchment.
    pub attributes: Option<AttributeFile>,
    /// The attributes that tell how a river differs from the region's average, each as `name`, `log(name)`, `sqrt(name)` or `name^2`. An ungauged site needs at least `log(area)`.
    #[schemars(length(max = 30))]
    pub predictors: Vec<String>,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Pooling {
    /// The id of the region whose gauges give the prior and the families' prior weights.
    pub region: String,
    /// What the region says of one station, once it is learned.
    #[serde(skip)]
    pub learned: Option<Pooled>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Transform {
    None,
    Log,
    Root,
    Square,
}

#[derive(Clone, Debug)]
pub struct Predictor {
    /// As the study has it.
    pub text: String,
    pub attribute: String,
    transform: Transform,
}

impl Predictor {
    fn parse(text: &str) -> Self {
        let plain = text.trim();
        let within = |name: &str| {
            plain.strip_prefix(name)?.trim_start().strip_prefix('(')?.strip_suffix(')')
        };
        let forms = [
            (within("log").or(within("ln")), Transform::Log),
            (within("sqrt"), Transform::Root),
            (plain.strip_suffix("^2"), Transform::Square),
        ];
        let (attribute, transform) = forms
            .into_iter()
            .find_map(|(name, own)| Some((name?, own)))
            .unwrap_or((plain, Transform::None));
        Self { text: text.into(), attribute: attribute.trim().into(), transform }
    }

    /// None where it is not defined.
    pub fn of(&self, attribute: f64) -> Option<f64> {
        let value = match self.transform {
            Transform::None => attribute,
            Transform::Log => attribute.ln(),
            Transform::Root => attribute.sqrt(),
            Transform::Square => attribute * attribute,
        };
        (value * value).is_finite().then_some(value)
    }

    /// The attribute that gives this value; for a square, the positive one.
    pub fn attribute_at(&self, value: f64) -> f64 {
        let attribute = match self.transform {
            Transform::None => return value,
            Transform::Log => value.exp(),
            Transform::Root => value * value,
            Transform::Square => value.sqrt(),
        };
        // The way there and back blurs the last digits of what was typed.
        format!("{attribute:.12e}").parse().unwrap_or(attribute)
    }
}

pub struct RegionPlan {
    pub id: String,
    pub name: Option<String>,
    pub description: Option<String>,
    /// Its gauges are read as a table of stations would be.
    pub gauges: StationPlan,
    pub attributes: Option<AttributeFile>,
    pub predictors: Vec<Predictor>,
}

impl Region {
    pub(super) fn plan(&self, at: &str, mistakes: &mut Mistakes) -> RegionPlan {
        let data_at = child(at, "data");
        check::data(&data_at, &self.data, mistakes);
        check::keys(
            &data_at,
            "a region, which has many gauges",
            &[],
            &[("values", self.data.values.is_some())],
            mistakes,
        );
        let needed = [(
            "attributes",
            self.attributes.is_some() || self.predictors.is_empty() || mistakes.pruned,
        )];
        check::keys(at, "a region with `predictors`", &needed, &[], mistakes);
        let predictors: Vec<Predictor> =
            self.predictors.iter().map(|text| Predictor::parse(text)).collect();
        for (k, own) in predictors.iter().enumerate() {
            let is_same = |other: &Predictor| {
                other.transform == own.transform
                    && other.attribute.eq_ignore_ascii_case(&own.attribute)
            };
            if predictors[..k].iter().any(is_same) {
                mistakes.at(
                    &format!("{at}/predictors/{k}"),
                    "this predictor is listed twice",
                    "list it once",
                );
            }
        }
        RegionPlan {
            id: self.id.clone(),
            name: self.name.clone(),
            description: self.description.clone(),
            gauges: StationPlan { data: self.data.clone(), ..StationPlan::default() },
            attributes: self.attributes.clone(),
            predictors,
        }
    }
}

pub(super) fn check_attributes(
    at: &str,
    attributes: &BTreeMap<String, f64>,
    data: &Data,
    mistakes: &mut Mistakes,
) {
    let at = child(at, "attributes");
    if data.is_collection() && !attributes.is_empty() {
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
    all.into_iter().filter(|own| own.0).map(|own| own.1).collect()
}

/// `at` is the place of `pooling`, and `candidates_at` that of `distributions`.
pub(super) fn check_pooling(
    settings: &Settings,
    has_prior_weights: bool,
    at: &str,
    candidates_at: &str,
    mistakes: &mut Mistakes,
) {
    for own in settings.distributions.iter().filter(|own| Usual::of(own.0.name()).is_none()) {
        let names = POOLED.map(|own| own.name).join(", ");
        let remedy =
            format!("choose the `distributions` from: {names}; or set pooling = false there");
        mistakes.at(candidates_at, format!("{own:?} cannot be a candidate with `pooling`"), remedy);
    }
    for (key, why, off) in conflicts(settings, has_prior_weights) {
        let remedy = format!("remove it, or set {key} = {off} beside `pooling`");
        mistakes.at(at, format!("`{key}` does not go with `pooling`: {why}"), remedy);
    }
}

/// Reports what a site without `data` cannot have.
pub(super) fn check_ungauged(settings: &Settings, at: &str, mistakes: &mut Mistakes) {
    const MEASURED: &str = "it is about measured floods";
    const NEEDS_FLOOD: &str = "it needs at least one flood of known size in `data`";
    if settings.pooling.is_none() {
        let remedy = "write data = { path = \"record.csv\" } or, for an ungauged site, pooling = { region = \"…\" }";
        return mistakes.at(at, "`data` is missing", remedy);
    }
    let on_levels = settings.expert.iter().any(|own| own.return_period.is_some());
    let is_sampled = settings.computation.kind == ComputationType::Mcmc;
    let all = [
        (!settings.perception.is_empty(), ("perception", NEEDS_FLOOD, "[]")),
        (!settings.floods.is_empty(), ("floods", NEEDS_FLOOD, "[]")),
        (
            settings.prior.kind == PriorType::Historical,
            ("prior", NEEDS_FLOOD, "{ type = \"jeffreys\" }"),
        ),
        (on_levels, ("expert", "only opinions of a shape apply", "[]")),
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
    for (_, (key, why, off)) in all.into_iter().filter(|own| own.0) {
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

impl Settings {
    /// The ids of the regions that these settings draw on.
    pub fn regions(&self) -> impl Iterator<Item = &str> {
        let of_fits = self.classical.iter().filter(|own| own.method == Method::IndexFlood);
        let pooled = self.pooling.iter().map(|own| &own.region);
        let of_trend = self.trend.iter().filter_map(|own| own.region.as_ref());
        pooled
            .chain(of_trend)
            .chain(of_fits.filter_map(|own| own.region.as_ref()))
            .map(String::as_str)
    }
}
