//! The JSON Schema of a file's type, and its violations in the words of a TOML file.

use super::excerpt::excerpt;
use super::mistakes::Mistakes;
use super::mistakes::child;
use crate::input::suggestion::{suggest, synonym};
use jsonschema::error::{ValidationError, ValidationErrorKind as Kind};
use serde_json::Value;
use std::cell::LazyCell;

/// A kind of TOML file.
pub trait Described: serde::de::DeserializeOwned {
    /// Its JSON Schema. A test keeps that equal to what the type says, which takes longer to derive
    /// than all the rest of a validation.
    const SCHEMA: &str;
}

/// The part of the schema that describes the value at `pointer`.
fn describing<'a>(schema: &'a Value, pointer: &str) -> &'a Value {
    pointer.split('/').skip(1).fold(schema, |table, step| {
        let part = [&table["properties"][step], &table["items"], &table["additionalProperties"]]
            .into_iter()
            .find(|part| part.is_object())
            .unwrap_or(&Value::Null);
        let reference = part.get("$ref").unwrap_or(&part["allOf"][0]["$ref"]);
        reference.as_str().and_then(|target| schema.pointer(&target[1..])).unwrap_or(part)
    })
}

/// What a schema asks for, in a few words.
pub fn kind_in_words(schema: &Value) -> String {
    let word = |kind: &Value| match kind.as_str() {
        Some("string") => "text in quotes",
        Some("integer") => "a whole number",
        Some("number") => "a number",
        // Beside a table it is a switch, which only `false` works.
        Some("boolean") if schema["type"][0] == "object" => "false",
        Some("boolean") => "true or false",
        Some("array") if schema["items"]["type"] == "object" => "a list of tables",
        Some("array") => "a list in [brackets]",
        _ => "a table",
    };
    schema["type"].as_array().map_or_else(
        || word(&schema["type"]).into(),
        |kinds| kinds.iter().map(word).collect::<Vec<_>>().join(" or "),
    )
}

/// The names of the tables that have this key.
fn homes(schema: &Value, name: &str, key: &str, found: &mut Vec<String>) {
    for (child, part) in schema["properties"].as_object().into_iter().flatten() {
        if child == key && !found.iter().any(|home| home == name) {
            found.push(name.into());
        }
        homes(
            if part["items"].is_object() { &part["items"] } else { part },
            &format!("`{child}`"),
            key,
            found,
        );
    }
}

fn report_unknown_keys(
    schema: &Value,
    pointer: &str,
    unexpected: &[String],
    mistakes: &mut Mistakes,
) {
    let part = describing(schema, pointer);
    let keys: Vec<&str> =
        part["properties"].as_object().into_iter().flatten().map(|(key, _)| key.as_str()).collect();
    for name in unexpected {
        let mut found = Vec::new();
        homes(schema, "the top of the file, before any [section]", name, &mut found);
        let remedy = if found.is_empty() || synonym(name, &keys).is_some() {
            suggest(name, &keys).to_string()
        } else {
            format!("it belongs in {}", found.join(" or "))
        };
        mistakes.at_key(&child(pointer, name), format!("`{name}` is not a key here"), remedy);
    }
}

/// What is wrong with the value of a key, and the remedy.
fn violation(
    schema: &Value,
    pointer: &str,
    key: &str,
    error: &ValidationError,
) -> (String, String) {
    let part = describing(schema, pointer);
    let mut outward =
        std::iter::successors(Some(pointer), |pointer| Some(pointer.rsplit_once('/')?.0));
    let about = outward
        .find_map(|pointer| describing(schema, pointer)["description"].as_str())
        .unwrap_or_default();
    let limit = |words: &str, limit: &Value| {
        let hint = error.instance().as_f64().and_then(|found| range_hint(key, found));
        (
            format!("`{key}` must be {words} {}", limit.as_f64().unwrap_or_default()),
            hint.unwrap_or(about.into()),
        )
    };
    match error.kind() {
        Kind::Enum { options } if error.instance().is_string() => {
            let options: Vec<&str> = options
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(Value::as_str)
                .filter(|o| !o.contains("ized"))
                .collect();
            (
                format!("`{key}` cannot be {}", error.instance()),
                suggest(error.instance().as_str().unwrap_or_default(), &options).to_string(),
            )
        }
        Kind::Required { property } => {
            let name = property.as_str().unwrap_or_default();
            (
                format!("`{name}` is missing"),
                format!(
                    "add it: {}",
                    part["properties"][name]["description"].as_str().unwrap_or_default()
                ),
            )
        }
        Kind::Type { .. } | Kind::Enum { .. } => (
            format!("`{key}` needs {} here", kind_in_words(part)),
            shape_hint(key, part).unwrap_or(about.into()),
        ),
        Kind::Minimum { limit: at } => limit("at least", at),
        Kind::Maximum { limit: at } => limit("at most", at),
        Kind::ExclusiveMinimum { limit: at } => limit("above", at),
        Kind::ExclusiveMaximum { limit: at } => limit("below", at),
        Kind::MinItems { limit } => {
            (format!("`{key}` needs at least {limit} item(s)"), about.into())
        }
        Kind::MaxItems { limit } => (format!("`{key}` takes at most {limit} items"), about.into()),
        Kind::MinLength { .. } => (format!("`{key}` is empty"), about.into()),
        _ => (error.to_string(), about.into()),
    }
}

/// One that has other rules beside it stands in an `allOf`.
fn has_reference(rules: &Value) -> bool {
    let Some(rules) = rules.as_object() else { return false };
    rules.contains_key("$ref") || rules.contains_key("allOf") || rules.values().any(has_reference)
}

/// Reports each violation outside `known`, and returns the pointers of the values that have one.
pub fn validate(
    schema: &str,
    value: &Value,
    known: &[String],
    mistakes: &mut Mistakes,
) -> Vec<String> {
    const TESTED: &str = "a test compiles the schemas";
    let whole = LazyCell::new(|| serde_json::from_str::<Value>(schema).expect(TESTED));
    let needed = excerpt(schema, value).expect(TESTED);
    // A reference leads to rules that the excerpt may lack.
    let rules = if has_reference(&needed) { &*whole } else { &needed };
    let validator = jsonschema::draft7::new(rules).expect(TESTED);
    let (mut broken, known) =
        (Vec::<String>::new(), known.iter().collect::<std::collections::HashSet<_>>());
    for error in validator.iter_errors(value) {
        let (schema, pointer) = (&*whole, error.instance_path().to_string());
        let key =
            pointer.rsplit('/').find(|step| step.parse::<usize>().is_err()).unwrap_or_default();
        if let Kind::AdditionalProperties { unexpected } = error.kind() {
            report_unknown_keys(schema, &pointer, unexpected, mistakes);
            broken.extend(unexpected.iter().map(|name| child(&pointer, name)));
            continue;
        }
        if known.contains(&pointer) || broken.last() == Some(&pointer) {
            continue;
        }
        let (message, remedy) = violation(schema, &pointer, key, &error);
        mistakes.at(&pointer, message, remedy);
        if !matches!(error.kind(), Kind::Required { .. })
            || !["stations", "scenarios", ""].contains(&key)
        {
            broken.push(pointer);
        }
        mistakes.pruned = true;
    }
    broken
}

/// The usual slips behind a number out of range.
fn range_hint(key: &str, found: f64) -> Option<String> {
    match key {
        "return_periods" | "return_period" if found > 0.0 && found < 1.0 => Some(format!(
            "give years, not probabilities: an annual probability of {found} is a return period of {:.0}",
            found.recip()
        )),
        "credible_mass" | "min_coverage" if found > 1.0 && found <= 100.0 => {
            Some(format!("give a share, not a percentage: {}", found / 100.0))
        }
        "first_year" if found > 0.0 => Some(format!("{found} lies far in the future: correct it")),
        "values" if found < 0.0 => {
            Some("a discharge is not negative; for a record with missing years, use a file with a year column".into())
        }
        _ => None,
    }
}

fn shape_hint(key: &str, schema: &Value) -> Option<String> {
    if let Some(first) = schema["properties"]["type"]["enum"].get(0) {
        return Some(format!("write it as {key} = {{ type = {first} }}"));
    }
    match key {
        "stations" => Some("start each station with [[stations]], in double brackets".into()),
        "scenarios" => {
            Some("start each scenario with [[stations.scenarios]], in double brackets".into())
        }
        "data" => Some("write it as data = { path = \"record.csv\" }".into()),
        "accept" => Some("write it as accept = [{ code = \"trend\", reason = \"…\" }]".into()),
        _ => None,
    }
}
