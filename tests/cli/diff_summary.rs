//! `diff --summary`, `--limit` and `--format html`.

use crate::workspace::*;
use serde_json::{Value, json};

const NETWORK: &str = "
[analysis]
distributions = ['gev']
return_periods = [100]
pooling = { region = 'all' }
[[regions]]
id = 'all'
data = { path = 'all.csv', station_column = 'station' }
[[stations]]
data = { path = 'all.csv', station_column = 'station' }
";

/// The first word of each row of the table.
fn ranked(summary: &str) -> Vec<&str> {
    let table = summary.lines().skip_while(|line| !line.starts_with("Station ")).skip(1);
    table.map_while(|row| row.split_whitespace().next()).collect()
}

#[test]
fn three_edited_stations_come_first_and_the_rest_are_counted() {
    let workspace = Workspace::new();
    workspace.write("study.toml", NETWORK);
    workspace.write("all.csv", collection(16));
    workspace.run("run study.toml --format json --out old", 0);
    let edited =
        collection(16).replace("s2,1980,181", "s2,1980,581").replace("s5,1980,110", "s5,1980,111");
    workspace.write("all.csv", edited + "s9,2010,330\n");
    workspace.run("run study.toml --format json --out new", 0);
    let summary = workspace.run("diff old/study new/study --summary --limit 10%", 1).stdout;
    assert_eq!(ranked(&summary), ["s2", "s9", "s5"], "{summary}");
    assert_has(
        &summary,
        &[
            "more than 10% at 1 station (s2)",
            "New years: 1 at 1 station (s9)",
            "Revised values: 2 at 2 stations (s2, s5)",
            "1980 revised: 181 → 581",
            "13 stations only followed the region",
        ],
    );
    workspace.run("diff old/study new/study --summary --limit 90%", 0);
    assert_eq!(
        ranked(&workspace.run("diff old/study new/study --summary --limit 0", 1).stdout).len(),
        16
    );
    assert_eq!(
        workspace.run("diff old/study old/study --summary --limit 0", 0).stdout,
        "No change.\n"
    );
}

/// A station as results hold it, with an interval that is 40 wide.
fn stored(id: &str, discharge: f64, settings: Value) -> Value {
    let level = json!({ "return_period": 100, "bayes": discharge, "lower": 80, "upper": 120 });
    json!({ "id": id, "scenarios": [{ "id": "main", "settings": settings, "combined": { "levels": [level] } }] })
}

fn diff(old: Vec<Value>, new: Vec<Value>, flags: &str, status: i32) -> String {
    let workspace = Workspace::new();
    for (name, stations) in [("old.json", old), ("new.json", new)] {
        workspace.write(name, json!({ "format": 1, "stations": stations }).to_string());
    }
    workspace.run(&format!("diff old.json new.json {flags}"), status).stdout
}

#[test]
fn a_move_is_set_against_the_limit_and_the_old_interval() {
    let moved = |to: f64, status: i32| {
        let [old, new] = [100.0, to].map(|discharge| vec![stored("a", discharge, json!({}))]);
        diff(old, new, "--summary --limit 10%", status)
    };
    assert_has(
        &moved(110.0, 0),
        &["+10.0%", " 25% ", "No design discharge moved by more than 10%"],
    );
    assert_has(&moved(88.0, 1), &["−12.0%", " 30% "]);
    assert_has(&moved(f64::NAN, 1), &["gone"]);
}

#[test]
fn a_station_that_is_gone_or_fails_waits_for_a_review_with_its_cause() {
    let [a, b] = ["a", "b"].map(|id| stored(id, 100.0, json!({})));
    let said = diff(vec![a.clone(), b], vec![a.clone()], "--summary --limit 10%", 1);
    assert_has(&said, &["Review: the study no longer has 1 station (b)"]);
    let mut failing = a.clone();
    (failing["error"], failing["record"]) =
        (json!("no fit"), json!([{ "year": 2000, "value": 5 }]));
    let said = |flags: &str| diff(vec![a.clone()], vec![failing.clone()], flags, 1);
    let screen = said("--summary --limit 10%");
    assert_has(&screen, &["New years: 1 at 1 station (a)", "now fails: no fit; and 1 more"]);
    assert_has(&said("--format html"), &["now fails: no fit; 2000 added: 5"]);
}

#[test]
fn the_move_is_that_of_the_prescribed_fit_or_of_an_allowance() {
    let station = |prescribed: f64, raised: f64| {
        let mut station = stored("a", 100.0, json!({ "headline": "feh" }));
        let scenario = &mut station["scenarios"][0];
        scenario["classical"] = json!([{ "name": "gev", "method": "feh", "levels": [{ "return_period": 100, "value": prescribed }] }]);
        scenario["allowances"] =
            json!([{ "id": "wet", "levels": [{ "return_period": 100, "bayes": raised }] }]);
        vec![station]
    };
    let moved = |new| diff(station(50.0, 200.0), new, "--summary --limit 10%", 1);
    assert_has(&moved(station(60.0, 200.0)), &["+20.0%"]);
    assert_has(&moved(station(50.0, 260.0)), &["100-year, wet", "+30.0%"]);
}

#[test]
fn whatever_changed_fits_in_60_lines_and_stays_text() {
    let station = |k: usize, is_new: bool| {
        let id = format!("<b>|\n{k}{}", "x".repeat(k));
        let url = format!("https://a.test/?{}&api_key=s3cret{is_new}", "y".repeat(k));
        let settings = json!({ format!("key\n{k}"): is_new, "a": url });
        let mut station = stored(&id, if is_new { 100.0 + k as f64 } else { 100.0 }, settings);
        station["record"] = json!([{ "year": 1900, "value": u8::from(is_new) }, { "year": 2000 + u32::from(is_new), "value": 1 }]);
        station["warnings"] = json!([{ "code": format!("{is_new}\n{k}") }]);
        station["error"] = json!((k == 7 || k % 50 == usize::from(is_new)).then_some("no\nfit"));
        station
    };
    let said = |flags: &str| {
        let (old, new) = ((0..300).map(|k| station(k, false)), (5..305).map(|k| station(k, true)));
        diff(old.collect(), new.collect(), flags, 1)
    };
    for flags in ["--summary", "--summary --limit 1% --format markdown"] {
        let screen = said(flags);
        assert!(screen.lines().count() <= 60 && !screen.contains("s3cret"), "{screen}");
        assert_has(
            &screen,
            &["now fails: no fit", "Still failing: 1 station", "`--format html` lists all"],
        );
    }
    let page = said("--format html");
    assert!(page.is_ascii() && !page.contains("<b>") && !page.contains("s3cret"));
    assert_eq!(page.matches("<td>&lt;b&gt;").count(), 304);
}

#[test]
fn an_accepted_warning_is_not_a_new_one() {
    let with = |warnings: Value| {
        let mut station = stored("a", 100.0, json!({}));
        station["warnings"] = warnings;
        vec![station]
    };
    let new = json!([{ "code": "old", "accepted": "Seen" }, { "code": "known", "accepted": "Seen" }, { "code": "fresh" }]);
    let summary = diff(with(json!([{ "code": "old" }])), with(new), "--summary", 1);
    assert_has(&summary, &["New warning: fresh", "Warning accepted: old"]);
    assert!(!summary.contains("known"));
}

#[test]
fn flags_that_do_not_combine_are_refused() {
    for flags in ["--summary --format json", "--limit 10% --tolerance 1%", "--limit 10"] {
        diff(Vec::new(), Vec::new(), flags, 2);
    }
}

#[test]
fn a_file_that_cannot_be_read_is_not_taken_for_removed_years() {
    let (workspace, years) =
        (Workspace::new(), (1990..2010).map(|year| format!("{year},{}\n", 100 + year * 37 % 90)));
    let floods = format!("year,discharge\n{}", years.collect::<String>());
    let station = |id: &str| {
        format!(
            "[[stations]]\nid = '{id}'\ndata = {{ path = '{id}.csv' }}\ndistributions = ['gumbel']\n"
        )
    };
    workspace.write("study.toml", station("a") + &station("b"));
    workspace.write("a.csv", &floods);
    workspace.write("b.csv", &floods);
    workspace.run("run study.toml --format json --out old", 0);
    workspace.write("b.csv", floods + "2010,1o5\n");
    workspace.run("run study.toml --format json --out new", 1);
    let summary = workspace.run("diff old/study new/study --summary", 1).stdout;
    assert_has(&summary, &["Newly failing: 1 station (b)", "now fails"]);
    assert!(!summary.contains("Removed years") && !summary.contains("Setting at"), "{summary}");
}
