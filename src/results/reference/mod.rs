//! Keeps the committed schema of `results.json`, and what the manual says of the results, equal to
//! what the types say. `UPDATE=1 cargo test --release --lib reference` rewrites them.

mod fields;
mod warnings;

pub use crate::input::study::reference::assert_current;
pub use fields::sections;

use super::{Opening, Station};
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use schemars::{JsonSchema, Schema};
use serde_json::{Value, json};

/// The objects and fields that are always written today, but that an earlier release did not write.
/// The schema does not require them, so that stored results stay valid.
const ADDED_LATER: &[(&str, &[&str])] = &[
    ("Source", &["rows", "where"]),
    ("Warning", &["accepted", "effect", "gravity"]),
    ("Evidence", &["unknown_years"]),
    ("Distribution", &["unbounded_likelihood"]),
    ("Rating", &["stage_rmse"]),
    ("ExpectedMomentsFit", &["equivalent_record_length"]),
    ("Pooling", &["neighbours", "regression"]),
];

/// The file results.json, which `floodstudy run` writes.
#[derive(JsonSchema)]
#[expect(dead_code, reason = "the file is written in pieces, and this describes the whole")]
struct Results {
    #[serde(flatten)]
    opening: Opening<'static>,
    /// The results of each station.
    stations: Vec<Station>,
}

fn derived() -> Value {
    let settings =
        SchemaSettings::draft07().for_serialize().with_transform(RecursiveTransform(for_readers));
    settings.into_generator().into_root_schema_for::<Results>().to_value()
}

/// A later release may add fields and words. Formats such as `uint32` are Rust's own.
fn for_readers(schema: &mut Schema) {
    schema.remove("format");
    schema.remove("default");
    if schema.get("additionalProperties").is_some_and(Value::is_boolean) {
        schema.remove("additionalProperties");
    }
    if let Some(Value::Array(mut words)) = schema.remove("oneOf") {
        words.push(json!({ "type": "string" }));
        schema.insert("anyOf".into(), words.into());
    }
    if let Some(Value::String(description)) = schema.get_mut("description") {
        *description = description.replace('\n', " ");
    }
}

#[test]
fn the_committed_schema_of_the_results_is_current() {
    let mut schema = derived();
    for (object, fields) in ADDED_LATER {
        let required = schema["definitions"][object]["required"].as_array_mut().unwrap();
        required.retain(|name| !fields.contains(&name.as_str().unwrap()));
    }
    assert!(jsonschema::meta::is_valid(&schema));
    assert_current("schemas/results.schema.json", &format!("{schema:#}\n"));
}
