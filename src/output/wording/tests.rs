//! The catalogue and its users agree, also in branches that no other test reaches.

use super::*;
use crate::output::report::built_in::BUILT_IN;
use std::collections::BTreeSet;
use std::path::Path;

/// The section of each enum of facts.
const SECTIONS: [(&str, &str); 24] = [
    ("CurveError", "error"),
    ("DesignError", "error"),
    ("Advice", "note"),
    ("Diagnostic", "warning"),
    ("Contender", "backtest"),
    ("DataError", "error"),
    ("EstimateError", "error"),
    ("Failure", "error"),
    ("Figure", "note"),
    ("FitError", "error"),
    ("GroupDiagnostic", "warning"),
    ("ImportError", "error"),
    ("Omission", "left-out"),
    ("PeakError", "error"),
    ("RatingError", "error"),
    ("Reason", "reason"),
    ("RecordError", "error"),
    ("RegionError", "error"),
    ("SiteError", "error"),
    ("Skip", "left-out"),
    ("Suggestion", "note"),
    ("Unfit", "unfit"),
    ("Variant", "variant"),
    ("Item", ""),
];

fn sources_under(folder: &Path) -> Vec<String> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: std::path::PathBuf| match path.is_dir() {
        true => sources_under(&path),
        false => vec![std::fs::read_to_string(path).unwrap()],
    };
    paths.filter(|path| !path.ends_with("tests.rs")).flat_map(read).collect()
}

/// All our Rust, without its comment lines.
fn code() -> String {
    let sources = sources_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    let lines = sources.iter().flat_map(|source| source.lines());
    lines
        .filter(|line| !line.trim_start().starts_with("//"))
        .map(|line| format!("{line}\n"))
        .collect()
}

fn kebab_case(name: &str) -> String {
    let words =
        name.chars().flat_map(|c| [c.is_uppercase().then_some('-'), Some(c.to_ascii_lowercase())]);
    words.flatten().skip(1).collect()
}

/// The variants in the body of an enum, each with the names of its fields.
fn variants(body: &str) -> Vec<(String, BTreeSet<String>)> {
    let mut found: Vec<(String, BTreeSet<String>)> = Vec::new();
    for line in body.lines().filter(|line| !line.trim_start().starts_with('#')) {
        let name: String = line.trim_start().chars().take_while(|c| c.is_alphanumeric()).collect();
        // A variant in parentheses stands for another enum.
        if name.starts_with(char::is_uppercase) && !line.contains(&format!("{name}(")) {
            found.push((kebab_case(&name), BTreeSet::new()));
        }
        let fields = line.split_whitespace().filter_map(|word| word.strip_suffix(':'));
        found
            .last_mut()
            .into_iter()
            .for_each(|variant| variant.1.extend(fields.clone().map(str::to_owned)));
    }
    found
}

/// The key of each variant of each enum of facts, with the variant's fields.
fn facts(code: &str) -> Vec<(String, BTreeSet<String>)> {
    let of_enum = |text: &str| {
        let (name, rest) = text.split_once("pub enum ").unwrap().1.split_once(" {\n").unwrap();
        let section = SECTIONS.iter().find(|(known, _)| *known == name).expect(name).1;
        let all = variants(rest.split_once("\n}").unwrap().0).into_iter();
        all.filter(|_| !section.is_empty())
            .map(move |(kind, fields)| (format!("{section}.{kind}"), fields))
    };
    code.split("#[serde(tag = \"kind\"").skip(1).flat_map(of_enum).collect()
}

/// The string literal that a text starts with.
fn leading_literal(text: &str) -> Option<String> {
    Some(text.trim_start().strip_prefix(['"', '\''])?.split_once(['"', '\''])?.0.to_owned())
}

fn literals_after(text: &str, opening: &str) -> Vec<String> {
    text.split(opening).skip(1).filter_map(leading_literal).collect()
}

/// The keys that the code and the page templates name, or that follow from their lists.
fn keys_named() -> BTreeSet<String> {
    let code = code();
    let calls = code.split("say!(").skip(1);
    let in_code = calls.filter_map(|arguments| leading_literal(arguments.split_once(',')?.1));
    let in_pages = BUILT_IN.iter().flat_map(|(_, source)| literals_after(source, "say("));
    let named = code.split("Text::named(").skip(1).filter_map(|arguments| {
        Some(format!(
            "{}.{}",
            leading_literal(arguments)?,
            leading_literal(arguments.split_once(',')?.1)?
        ))
    });
    let codes = code.split_once("pub fn code(&self)").unwrap().1.split_once("pub fn").unwrap().0;
    let flags = codes.split('"').skip(1).step_by(2).map(|code| format!("flag.{code}"));
    let formats =
        crate::input::data::format_names().into_iter().map(|name| format!("format.{name}"));
    let families = crate::results::DISTRIBUTIONS.iter().flat_map(|distribution| {
        let names = distribution
            .parameters()
            .iter()
            .map(|p| p.name)
            .chain(distribution.takes_location().then_some("d"));
        let parameters = names.map(|name| format!("parameter.{}.{name}", distribution.name()));
        parameters.chain([format!("family.{}", distribution.name())])
    });
    let facts = facts(&code).into_iter().map(|(key, _)| key);
    in_code
        .chain(in_pages)
        .chain(named)
        .chain(flags)
        .chain(formats)
        .chain(families)
        .chain(facts)
        .collect()
}

#[test]
fn every_key_that_is_named_has_an_entry_that_compiles() {
    let wording = Wording::english();
    let mut missing = keys_named();
    missing.retain(|key| !wording.entries.contains_key(key));
    assert!(missing.is_empty(), "the catalogue lacks {missing:?}");
    wording.entries.keys().for_each(|key| drop(wording.environment.get_template(key).unwrap()));
}

#[test]
fn every_entry_is_used() {
    let (entries, named) = (&Wording::english().entries, keys_named());
    // These are reached by a name from the results, or made by a filter or a warning itself.
    let by_name = [
        "failure.",
        "number.",
        "remedy.",
        "statistic.",
        "method.",
        "month.",
        "quantity.",
        "side.",
        "step.",
        "year-kind.",
        "list",
        "warning.in-scenario",
        "classical.label",
    ];
    let is_used =
        |key: &String| named.contains(key) || by_name.iter().any(|start| key.starts_with(start));
    let unused: Vec<_> = entries.keys().filter(|key| !is_used(key)).collect();
    assert!(unused.is_empty(), "nothing uses {unused:?}");
}

#[test]
fn the_entry_of_a_fact_uses_its_own_fields_only() {
    let facts = facts(&code());
    assert!(facts.len() > 100);
    for (key, fields) in facts {
        let mut unknown =
            Wording::english().environment.get_template(&key).unwrap().undeclared_variables(false);
        unknown.retain(|name| !fields.contains(name));
        assert!(unknown.is_empty(), "{key} uses {unknown:?}");
    }
}

#[test]
fn every_language_has_every_entry_with_the_same_facts_and_no_key_of_the_study() {
    let english = built_in(LANGUAGES[0].1);
    for (code, text) in LANGUAGES {
        let catalogue = built_in(text);
        let lacking: Vec<_> = english.keys().filter(|key| !catalogue.contains_key(*key)).collect();
        assert!(lacking.is_empty(), "{code} lacks {lacking:?}");
        // As a study's own catalogue it is checked for unknown entries and facts.
        let wording = Wording::in_language(code, Some((Path::new(code), text))).unwrap();
        for (key, entry) in &catalogue {
            let facts = |wording: &Wording| {
                wording.environment.get_template(key).unwrap().undeclared_variables(false)
            };
            assert_eq!(facts(&wording), facts(Wording::english()), "{code}: {key}");
            assert!(!entry.contains('`'), "{code}: {key}");
        }
    }
}

#[test]
fn every_warning_has_a_remedy_and_every_failure_an_error() {
    let (entries, facts) = (&Wording::english().entries, facts(&code()));
    let variables = |key: &str| {
        Wording::english().environment.get_template(key).expect(key).undeclared_variables(false)
    };
    for (key, fields) in facts.iter().filter(|(key, _)| key.starts_with("warning.")) {
        assert!(
            variables(&format!("remedy.{key}")).iter().all(|name| fields.contains(name)),
            "{key}"
        );
    }
    for key in entries.keys().filter_map(|key| key.strip_prefix("remedy.")) {
        assert!(entries.contains_key(key), "{key}");
    }
    for kind in entries.keys().filter_map(|key| key.strip_prefix("failure.")) {
        let fields =
            facts.iter().find(|(key, _)| *key == format!("error.{kind}")).map(|fact| &fact.1);
        let is_fed = fields.is_some_and(|fields| {
            variables(&format!("failure.{kind}")).iter().all(|name| fields.contains(name))
        });
        assert!(is_fed || ["unread", "other", "in-scenario"].contains(&kind), "{kind}");
    }
}

/// Where each condition of an entry stands.
fn conditions(entry: &str) -> Vec<std::ops::Range<usize>> {
    let is_in_tag = |at: usize| {
        let last = |marks: [&str; 2]| marks.iter().filter_map(|mark| entry[..at].rfind(mark)).max();
        last(["{{", "{%"]) > last(["}}", "%}"])
    };
    let starts = [" if ", " elif "].into_iter().flat_map(|word| entry.match_indices(word));
    let condition = |(at, word): (usize, &str)| {
        let start = at + word.len();
        let ends = [" else ", "%}"].into_iter().filter_map(|end| entry[start..].find(end));
        start..start + ends.min().unwrap()
    };
    starts.filter(|&(at, _)| is_in_tag(at)).map(condition).collect()
}

#[test]
fn every_condition_has_a_case_that_meets_it_and_one_that_does_not() {
    use serde_json::{Value as Json, json};
    let table: Json = toml::from_str(include_str!("conditions.toml")).unwrap();
    let (english, dutch) = (Wording::english(), Wording::in_language("nl", None).unwrap());
    let mut faults = Vec::new();
    for (key, entry) in built_in(LANGUAGES[0].1) {
        let names = english.environment.get_template(&key).unwrap().undeclared_variables(false);
        let facts = |case: &Json| -> Value {
            let fact = |name: &String| match case.get(name).or(table["usual"].get(name)) {
                Some(value) if value == "null" => Json::Null,
                value => value.cloned().unwrap_or(json!(0)),
            };
            Serde(Json::from_iter(names.iter().map(|name| (name.clone(), fact(name))))).into()
        };
        let holds = |entry: &str, case: &Json| {
            let said = english.environment.render_str(entry, facts(case)).unwrap_or_default();
            match ["is", "ends", "says"].map(|kind| case[kind].as_str()) {
                [Some(whole), ..] => said == whole,
                [_, Some(end), _] => said.ends_with(end),
                [.., part] => said.contains(part.unwrap()),
            }
        };
        let cases = table["cases"][&key].as_array().cloned().unwrap_or_default();
        for case in &cases {
            let [original, translated] =
                [english, &dutch].map(|wording| wording.say(&key, facts(case)));
            if !holds(&entry, case) || translated.contains('⟦') {
                faults.push(format!("{key}: {case} gives {original:?} and {translated:?}"));
            }
        }
        for (place, forced) in
            conditions(&entry).iter().flat_map(|place| [(place, true), (place, false)])
        {
            let mutant = format!("{}{forced} {}", &entry[..place.start], &entry[place.end..]);
            if cases.iter().all(|case| holds(&mutant, case)) {
                faults.push(format!(
                    "{key}: no case needs `{}` to be {}",
                    &entry[place.clone()],
                    !forced
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn an_entry_that_only_joins_texts_reads_as_minijinja_has_it() {
    let facts: Facts = &[("a", &"<1>"), ("b", &"{{ a }}"), ("n", &1.0)];
    let joins = ["{{ a }} to {{ b }}.", "{{ a }}{{ a }} }", "none"];
    let others = ["{{ n }}", "{{ a | upper }}", "x {{- a }}", "{{ a -}} x", "{# x #}", "{{ a }}\n"];
    for entry in joins.into_iter().chain(others) {
        let wording = Wording::new(Entries::from_iter([("key".into(), entry.into())]));
        let wanted =
            wording.say("key", minijinja::context! { a => "<1>", b => "{{ a }}", n => 1.0 });
        assert_eq!(wording.say_with("key", facts), wanted);
        assert_eq!(joined(entry, facts).is_some(), joins.contains(&entry), "{entry}");
    }
}
