//! The fields of `results.json` as sections of the manual.

use serde_json::Value;

/// The rules of a value, without the wrapping that a description or a null gives a reference.
fn unwrapped(rules: &Value) -> &Value {
    [&rules["allOf"][0], &rules["anyOf"][0]].into_iter().find(|x| x.is_object()).unwrap_or(rules)
}

/// The name of the definition that a value, or each of its items, refers to.
fn referred(rules: &Value) -> Option<&str> {
    let rules = unwrapped(rules);
    match rules["$ref"].as_str() {
        Some(target) => target.rsplit('/').next(),
        None => referred(rules.get("items")?),
    }
}

fn may_be_null(rules: &Value) -> bool {
    rules["type"][1] == "null" || rules["anyOf"][1]["type"] == "null"
}

fn type_in_words(rules: &Value) -> String {
    let rules = unwrapped(rules);
    let kind = rules["type"].get(0).unwrap_or(&rules["type"]);
    match (kind.as_str(), referred(rules)) {
        (Some("array"), _) if rules["maxItems"] == 2 => "pair".into(),
        (Some("array"), _) => format!("list of {}", type_in_words(&rules["items"])),
        (Some(kind), _) => kind.into(),
        (None, Some(name)) => format!("[{name}](#{})", name.to_lowercase()),
        (None, None) => panic!("the manual has no words for {rules}"),
    }
}

fn description<'a>(name: &str, rules: &'a Value) -> &'a str {
    rules["description"].as_str().unwrap_or_else(|| panic!("`{name}` needs a doc comment"))
}

fn table_of_fields(object: &Value) -> String {
    let mut text = "| Field | Type | Meaning |\n|---|---|---|\n".to_owned();
    for (name, rules) in object["properties"].as_object().unwrap() {
        let is_required =
            object["required"].as_array().is_some_and(|names| names.iter().any(|x| x == name));
        let absence = match (is_required, may_be_null(rules)) {
            (false, _) => ", optional",
            (true, true) => " or null",
            (true, false) => "",
        };
        let (kind, meaning) = (type_in_words(rules), description(name, rules));
        text += &format!("| `{name}` | {kind}{absence} | {meaning} |\n");
    }
    text
}

fn table_of_words(words: &[Value]) -> String {
    let rows = words.iter().filter_map(|rules| {
        let word = rules["const"].as_str()?;
        Some(format!("| `{word}` | {} |\n", description(word, rules)))
    });
    "| Word | Meaning |\n|---|---|\n".to_owned() + &rows.collect::<String>()
}

/// A section for each definition that this object is the first to use, each followed by its own.
fn sections_within<'a>(object: &'a Value, schema: &'a Value, listed: &mut Vec<&'a str>) -> String {
    let mut text = String::new();
    let fields = object["properties"].as_object().into_iter().flat_map(|fields| fields.values());
    for name in fields.filter_map(referred) {
        if listed.contains(&name) {
            continue;
        }
        listed.push(name);
        let inner = &schema["definitions"][name];
        let table = match inner["anyOf"].as_array() {
            Some(words) => table_of_words(words),
            None => table_of_fields(inner),
        };
        let about = inner["description"].as_str().map(|about| format!("{about}\n\n"));
        text += &format!("\n### {name}\n\n{}{table}", about.unwrap_or_default());
        text += &sections_within(inner, schema, listed);
    }
    text
}

/// The table of the file's top level, and then a section for every object in it.
pub fn sections() -> String {
    let schema = super::derived();
    table_of_fields(&schema) + &sections_within(&schema, &schema, &mut Vec::new())
}
