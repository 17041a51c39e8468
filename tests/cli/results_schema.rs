//! The published schema of `results.json` describes what the program writes, and what it wrote.

use crate::workspace::*;
use serde_json::{Value, json};

/// As the command prints it.
fn schema() -> Value {
    serde_json::from_str(&Workspace::new().run("schema --results", 0).stdout).unwrap()
}

/// Makes every object that lists its fields refuse all others.
fn close(rules: &mut Value) {
    rules["additionalProperties"] = false.into();
    let definitions = rules["definitions"].as_object_mut().unwrap().values_mut();
    for object in definitions.filter(|rules| rules.get("properties").is_some()) {
        object["additionalProperties"] = false.into();
    }
}

fn violations(schema: &Value, results: &Value) -> Vec<String> {
    let validator = jsonschema::draft7::new(schema).unwrap();
    let errors = validator.iter_errors(results);
    errors.map(|error| format!("{}: {}", error.instance_path(), error.masked())).collect()
}

fn stored(fixture: &str) -> Value {
    let path = project(&format!("tests/fixtures/{fixture}/results.json"));
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

#[test]
fn the_examples_results_are_valid_and_have_no_field_that_the_schema_lacks() {
    let (workspace, mut schema) = (Workspace::new(), schema());
    close(&mut schema);
    workspace.copy("studies", ".");
    let is_study = |text: &[u8]| text.starts_with(b"#:schema ../schemas/study.schema.json");
    let mut studies = files(&project("studies"));
    studies.retain(|_, text| is_study(text));
    assert!(studies.len() >= 10, "{}", studies.len());
    for study in studies.keys() {
        workspace.run(&format!("run {study} --format json"), 0);
        let name = study.trim_end_matches(".toml");
        let found = violations(&schema, &workspace.json(&format!("reports/{name}/results.json")));
        assert!(found.is_empty(), "{study}: {found:#?}");
    }
}

/// If a new field fails this, list it in `ADDED_LATER` in `src/results/reference/mod.rs`.
#[test]
fn the_results_of_earlier_releases_are_valid() {
    let (schema, fixtures) = (schema(), files(&project("tests/fixtures")));
    let folders = Vec::from_iter(fixtures.keys().filter_map(|x| x.strip_suffix("/results.json")));
    assert!(folders.len() >= 2, "{folders:?}");
    for fixture in folders {
        let found = violations(&schema, &stored(fixture));
        assert!(found.is_empty(), "{fixture}: {found:#?}");
    }
}

#[test]
fn a_later_release_may_add_fields_and_words_but_not_change_a_type() {
    let (schema, mut results) = (schema(), stored("format-1"));
    results["later"] = 1.into();
    results["stations"][0]["record"][0]["later"] = 1.into();
    results["stations"][0]["record"][0]["codes"] = json!(["later"]);
    assert_eq!(violations(&schema, &results), [""; 0]);
    results["stations"][0]["scenarios"][0]["combined"]["levels"][0]["bayes"] = "100".into();
    assert_eq!(violations(&schema, &results).len(), 1);
}
