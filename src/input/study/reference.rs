//! Keeps the committed schemas and the study reference equal to what the option types say.
//! `UPDATE=1 cargo test --release --lib reference` rewrites them.

use super::options::StudyFile;
use super::schema;
use super::simulation::SimulationFile;
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use schemars::{JsonSchema, Schema};
use serde_json::Value;
use std::collections::VecDeque;

const INTRODUCTION: &str = "# Study reference

Look up here what a key is for. For whole studies to copy, see [the situations](situations.md). Editors show the same
descriptions from `schemas/study.schema.json`, which is generated with this page. Paths are relative to the study file, and
discharges are in the station's unit. Unknown keys are errors.

The keys of `analysis` may also stand on a station or on a scenario. The innermost wins, whole: a scenario's `bounds`
replace the station's, and are not merged with them.
";

fn derived<T: JsonSchema>() -> Value {
    let settings = SchemaSettings::draft07()
        .with(|settings| settings.inline_subschemas = true)
        .with_transform(RecursiveTransform(for_toml));
    settings.into_generator().into_root_schema_for::<T>().to_value()
}

/// TOML has no null, and defaults are described in words.
fn for_toml(schema: &mut Schema) {
    let format = schema.remove("format");
    if let Some(most) = [("int32", i64::from(i32::MAX)), ("uint32", i64::from(u32::MAX))]
        .iter()
        .find(|(name, _)| format == Some((*name).into()))
    {
        schema.ensure_object().entry("maximum").or_insert(most.1.into());
    }
    schema.remove("default");
    for key in ["type", "enum"] {
        if let Some(Value::Array(items)) = schema.get_mut(key) {
            items.retain(|item| !item.is_null() && item != "null");
            if let ("type", [only]) = (key, items.clone().as_slice()) {
                schema.insert(key.into(), only.clone());
            }
        }
    }
}

/// References point into a study's schema, and stand under keys that a simulation refuses.
fn without_references(schema: &mut Value) {
    if let Some(rules) = schema.as_object_mut() {
        rules.retain(|name, _| name != "$ref" && name != "allOf");
        rules.values_mut().for_each(without_references);
    }
}

/// A section for this table and then for each one within it. Keys in `described` are not repeated.
fn sections(title: &str, root: &Value, described: &Value) -> String {
    let (mut text, mut tables) = (String::new(), VecDeque::from([(title.to_owned(), root)]));
    let mut listed: Vec<&Value> = Vec::new();
    while let Some((name, table)) = tables.pop_front() {
        if listed.contains(&&table["properties"]) {
            continue;
        }
        listed.push(&table["properties"]);
        text += &format!("\n## {name}\n\n| Key | Takes | Meaning |\n|---|---|---|\n");
        let inherits = ["`stations`", "`scenarios`", "`populations`"].contains(&name.as_str());
        for (key, part) in table["properties"]
            .as_object()
            .unwrap()
            .iter()
            .filter(|(key, _)| !inherits || described.get(key).is_none())
        {
            let inner = if part["items"].is_object() { &part["items"] } else { part };
            let words = inner["enum"].as_array().map(|words| {
                words
                    .iter()
                    .filter(|word| !word.to_string().contains("ized"))
                    .map(|word| format!("`{word}`"))
            });
            let takes = words.map_or(schema::kind_in_words(part), |words| {
                format!(
                    "{}{}",
                    if part["type"] == "array" { "a list of " } else { "" },
                    words.collect::<Vec<_>>().join(", ")
                )
            });
            let required = table["required"]
                .as_array()
                .is_some_and(|keys| keys.contains(&key.as_str().into()));
            text += &format!(
                "| `{key}`{} | {takes} | {} |\n",
                if required { " (required)" } else { "" },
                part["description"].as_str().unwrap()
            );
            if inner["properties"].is_object() && name != "`estimators`" {
                tables.push_back((format!("`{key}`"), inner));
            }
        }
    }
    text
}

#[test]
fn the_committed_schemas_and_reference_are_current() {
    let (study, mut simulation) = (derived::<StudyFile>(), derived::<SimulationFile>());
    without_references(&mut simulation);
    assert!(jsonschema::meta::is_valid(&study) && jsonschema::meta::is_valid(&simulation));
    let analysis = &study["properties"]["analysis"]["properties"];
    let reference = [
        INTRODUCTION,
        &sections("A study", &study, analysis),
        &sections("A simulation", &simulation, analysis),
    ]
    .concat();
    let files = [
        ("schemas/study.schema.json", format!("{study:#}\n")),
        ("schemas/simulation.schema.json", format!("{simulation:#}\n")),
        ("docs/study-reference.md", reference),
    ];
    files.iter().for_each(|(name, current)| assert_current(name, current));
}

/// Fails unless the project's file has this text. With `UPDATE` set, it writes the file first.
pub fn assert_current(name: &str, current: &str) {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(&path, current).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).is_ok_and(|stored| stored == current),
        "{name} is stale: run this test with UPDATE=1"
    );
}
