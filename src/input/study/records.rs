//! The keys for a neighbour's record and for the populations of a river's floods.

use crate::input::data::{DATA_SCHEMA, Data, Loaded};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize, Serializer};
use std::sync::Arc;

/// A record beside the station's own. The results name it by its file.
#[derive(Clone, Debug, Deserialize)]
#[serde(transparent)]
pub struct OtherRecord {
    pub keys: Box<Data>,
    /// It is read with the study.
    #[serde(skip)]
    pub loaded: Option<Arc<Loaded>>,
}

impl Serialize for OtherRecord {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.loaded.as_ref().map(|loaded| loaded.source.name()).serialize(serializer)
    }
}

impl JsonSchema for OtherRecord {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "OtherRecord".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "object", "$ref": DATA_SCHEMA })
    }
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Extension {
    /// The neighbour's record, with the keys of a station's `data`. Its unit does not matter.
    pub data: OtherRecord,
}

/// Which floods are a population's.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
pub struct Membership {
    /// Its key in the results.
    #[schemars(length(min = 1))]
    pub id: String,
    /// Its name in the report. Default: the id.
    pub name: Option<String>,
    /// The first and last month of its season. A population without `months`, `years` and `data` has all other floods.
    #[schemars(inner(range(min = 1, max = 12)))]
    pub months: Option<[u32; 2]>,
    /// Each water year whose largest flood it caused.
    #[schemars(length(min = 1))]
    pub years: Option<Vec<i32>>,
    /// Its own annual maxima, with the keys of a station's `data`.
    pub data: Option<OtherRecord>,
}

impl Membership {
    pub fn name(&self) -> &str {
        self.name.as_ref().unwrap_or(&self.id)
    }
}

/// The analysis keys that a population may have of its own. The others are about the whole river.
const OWN_KEYS: [&str; 12] = [
    "distributions",
    "weights",
    "prior_weights",
    "location",
    "prior",
    "bounds",
    "low_outliers",
    "perception",
    "floods",
    "expert",
    "trend",
    "rating_error",
];

pub fn populations_schema(generator: &mut SchemaGenerator) -> Schema {
    let mut population = Membership::json_schema(generator).to_value();
    for key in OWN_KEYS {
        population["properties"][key] =
            serde_json::json!({ "$ref": format!("#/properties/analysis/properties/{key}") });
    }
    population["additionalProperties"] = false.into();
    json_schema!({ "type": "array", "maxItems": 6, "items": population })
}
