//! The keys of a region, and those with which a station draws on one.

use super::StationPlan;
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
    /// The gauges to learn from: a file of many stations, a folder of files such as the NRFA Peak Flow Dataset, or a pattern. They need not be stations of the study.
    pub data: Data,
    /// A table with a row for each gauge: its id, `latitude`, `longitude`, and whatever describes its catchment. Default: the .xml or .CD3 files beside its .AM files.
    pub attributes: Option<AttributeFile>,
    /// The attributes that tell how a river differs from the region's average, each as `name`, `log(name)`, `sqrt(name)` or `name^2`. An ungauged site needs at least `log(area)`.
    #[schemars(length(max = 30))]
    pub predictors: Vec<String>,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
pub struct SiteAttributes {
    /// A file of catchment descriptors from the FEH Web Service, .xml or .CD3. The attributes that you give beside it go first.
    #[schemars(length(min = 1))]
    pub path: Option<String>,
    #[serde(flatten)]
    pub values: BTreeMap<String, f64>,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Pooling {
    /// The id of the region whose gauges give the prior and the families' prior weights.
    pub region: String,
    /// `false` leaves the size of a gauged station's floods to its record alone, as suits a river with a reservoir. Default: the regression on the region's `predictors` adds to it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub regression: Option<bool>,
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
    pub(super) fn parse(text: &str) -> Self {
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
            .find_map(|(name, transform)| Some((name?, transform)))
            .unwrap_or((plain, Transform::None));
        Self { text: text.into(), attribute: attribute.trim().into(), transform }
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.transform == other.transform && self.attribute.eq_ignore_ascii_case(&other.attribute)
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

#[derive(Debug)]
pub struct RegionPlan {
    pub id: String,
    pub name: Option<String>,
    pub description: Option<String>,
    /// Its gauges are read as a table of stations would be.
    pub gauges: StationPlan,
    pub attributes: Option<AttributeFile>,
    pub predictors: Vec<Predictor>,
}
