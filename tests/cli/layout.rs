//! The wings of the code use each other in one direction only.

use crate::workspace::*;

/// Each part of `src`, and the parts that it may name. The first that matches a file counts.
const MAY_USE: [(&str, &[&str]); 10] = [
    ("library/study.rs", &["library", "cli", "output", "input"]),
    ("library", &["library", "engine"]),
    ("cli", &["cli", "output", "analysis", "results", "input", "engine"]),
    ("output", &["output", "results"]),
    ("analysis", &["analysis", "results", "input", "engine"]),
    ("results", &["results", "input", "engine"]),
    ("input/data", &["input::data", "input::suggestion", "engine"]),
    ("input", &["input", "engine"]),
    ("engine", &["engine"]),
    ("lib.rs", &[]),
];

/// What the engine must not know of, and what only the command line may do.
const NOT_IN_ENGINE: [&str; 6] =
    ["toml::", "polars::", "minijinja::", "schemars::", "std::fs", "std::path"];
/// A type of the engine that stands in `results.json` describes itself there.
const DESCRIBED: &str = "derive(schemars::JsonSchema)";
const ONLY_IN_CLI: [&str; 4] = ["println!", "stdout()", "stderr()", "process::exit"];

/// The paths from the crate's root that a file names, also by climbing with `super`.
fn paths_in<'a>(file: &'a str, text: &'a str) -> impl Iterator<Item = String> + 'a {
    let module: Vec<&str> =
        file.trim_end_matches(".rs").trim_end_matches("/mod").split('/').collect();
    let words = text.split(|c: char| !c.is_alphanumeric() && !"_:{".contains(c));
    words.filter_map(move |word| {
        let word = word.trim_start_matches('{');
        let climbs = word.split("::").take_while(|step| *step == "super").count();
        let rest = word
            .strip_prefix("crate::")
            .or((climbs > 0).then(|| word.trim_start_matches("super::")))?;
        let from = if climbs > 0 { &module[..module.len().saturating_sub(climbs)] } else { &[] };
        // A single `super` in a test module at the foot of a file means that file.
        (climbs != 1 || !from.is_empty() && !rest.is_empty())
            .then(|| [from, &[rest]].concat().join("::"))
    })
}

fn faults(file: &str, text: &str) -> Vec<String> {
    let Some((_, allowed)) = MAY_USE.iter().find(|(part, _)| file.starts_with(part)) else {
        return (file != "main.rs")
            .then(|| format!("{file} stands in no wing"))
            .into_iter()
            .collect();
    };
    let is_allowed = |path: &String| allowed.iter().any(|part| path.starts_with(part));
    let wrong_way = paths_in(file, text).filter(|path| !is_allowed(path));
    let foreign = NOT_IN_ENGINE.iter().filter(|_| file.starts_with("engine"));
    let printing = ONLY_IN_CLI.iter().filter(|_| !file.starts_with("cli"));
    let code = text.replace(DESCRIBED, "");
    let banned = foreign.chain(printing).filter(|name| code.contains(**name));
    wrong_way
        .chain(banned.map(|name| name.to_string()))
        .map(|path| format!("{file} uses {path}"))
        .collect()
}

#[test]
fn no_import_runs_the_wrong_way() {
    let sources = files(&project("src"));
    let product =
        sources.iter().filter(|(file, _)| !file.ends_with("tests.rs") && !file.contains("/tests/"));
    let found: Vec<String> =
        product.flat_map(|(file, bytes)| faults(file, &String::from_utf8_lossy(bytes))).collect();
    assert!(sources.len() > 100 && found.is_empty(), "{found:#?}");
}

#[test]
fn an_import_that_runs_the_wrong_way_is_found() {
    for (file, text) in [
        ("output/json.rs", "use crate::engine::record::Record;"),
        ("input/data/file.rs", "use super::super::study::Study;"),
        ("input/data/mod.rs", "use super::study::Study;"),
        ("engine/mod.rs", "use crate::{analysis, engine};"),
        ("engine/rating.rs", "let text = std::fs::read(path);"),
        ("words.rs", ""),
    ] {
        assert_eq!(faults(file, text).len(), 1, "{file}");
    }
}

/// The files of its own folder that a file imports by `use super::NAME`.
fn siblings<'a>(file: &str, text: &str, sources: &'a [String]) -> Vec<&'a String> {
    let folder = file.rsplit_once('/').map_or("", |(folder, _)| folder);
    let imports = text.lines().filter_map(|line| line.strip_prefix("use super::"));
    let names = imports
        .flat_map(|rest| rest.split("::").next())
        .flat_map(|names| names.split(['{', '}', ',', ' ', ';']));
    names
        .filter_map(|name| sources.iter().find(|other| **other == format!("{folder}/{name}.rs")))
        .collect()
}

#[test]
fn no_files_of_a_folder_import_each_other_in_a_circle() {
    let sources = files(&project("src"));
    let names: Vec<String> = sources
        .keys()
        .filter(|file| !file.ends_with("/mod.rs") && !file.contains("/tests/"))
        .cloned()
        .collect();
    let imports = |file: &String| siblings(file, &String::from_utf8_lossy(&sources[file]), &names);
    let mut left: Vec<(&String, Vec<&String>)> =
        names.iter().map(|file| (file, imports(file))).collect();
    assert!(left.iter().map(|(_, imports)| imports.len()).sum::<usize>() > 200);
    // What remains after taking away, again and again, the files that import none of the rest.
    while let Some(place) =
        left.iter().position(|(_, imports)| left.iter().all(|(other, _)| !imports.contains(other)))
    {
        left.swap_remove(place);
    }
    assert!(left.is_empty(), "{left:#?}");
}
