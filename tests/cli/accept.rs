//! Warnings that a study accepts.

use crate::workspace::*;
use serde_json::{Value, json};

const SHORT: &str = "accept = [{ code = 'short-record', reason = 'Agreed <b>in May' }]";
const DENY: &str = "run study.toml --deny-warnings";

/// Each warning's code, scenario and reason.
fn answers(station: &Value) -> Value {
    let warnings = station["warnings"].as_array().unwrap().iter();
    warnings
        .map(|warning| json!([warning["code"], warning["scenario"], warning["accepted"]]))
        .collect()
}

#[test]
fn an_accepted_warning_is_kept_apart_and_is_not_denied() {
    let open = Workspace::with_study(&station("a", ""));
    assert_has(&open.run(DENY, 1).stderr, &["[short-record]"]);
    let figures = open.stations(0)[0]["scenarios"].take();
    let in_scenario = format!("[[stations.scenarios]]\nid = 'default'\n{SHORT}");
    for study in
        [format!("{SHORT}\n{}", station("a", "")), station("a", SHORT), station("a", &in_scenario)]
    {
        let workspace = Workspace::with_study(&study);
        assert_eq!(workspace.run(DENY, 0).stderr, "");
        workspace.run("run study.toml --check --deny-warnings", 0);
        let found = &workspace.json("reports/study/results.json")["stations"][0];
        assert_eq!(answers(found), json!([["short-record", null, "Agreed <b>in May"]]));
        assert_eq!(found["scenarios"], figures);
        let report = workspace.read("reports/study/report.md");
        assert_has(
            &report,
            &[
                "#### Accepted warnings",
                "- The record is short: 12 years. Accepted: “Agreed &lt;b&gt;in May”",
            ],
        );
        assert!(!report.contains("**Warning.**"));
        assert_has(&workspace.run("inspect study.toml", 0).stdout, &["Accepted: Agreed"]);
    }
}

#[test]
fn a_warning_stays_open_in_the_scenarios_that_do_not_accept_it() {
    let scenarios = format!(
        "{SHORT}\n[[stations.scenarios]]\nid = 'x'\n[[stations.scenarios]]\nid = 'y'\naccept = []"
    );
    let workspace = Workspace::with_study(&station("a", &scenarios));
    assert_has(&workspace.run(DENY, 1).stderr, &["Scenario \"y\""]);
    let expected = json!([["short-record", "x", "Agreed <b>in May"], ["short-record", "y", null]]);
    assert_eq!(answers(&workspace.stations(0)[0]), expected);
}

#[test]
fn a_slip_that_one_scenario_accepts_still_shows_among_the_checks() {
    let study = station(
        "a",
        "[[stations.scenarios]]\nid = 'x'\naccept = [{ code = 'unit-slip', reason = 'Real' }]\n[[stations.scenarios]]\nid = 'y'",
    );
    let workspace = Workspace::with_study(&study.replace("702", "7020"));
    workspace.stations(0);
    assert_has(&workspace.read("reports/study/report.html"), &["<tr class=\"failed\">"]);
}

#[test]
fn an_entry_can_single_out_stations_of_a_file() {
    let workspace = Workspace::with_study(
        "[[stations]]\ndata = { path = 'all.csv', station_column = 'station', years = [1980, 1994] }\n\
         accept = [{ code = 'short-record', reason = 'All' },\n{ code = 'short-record', stations = ['s1', 7], reason = 'Own' }]",
    );
    workspace.write("all.csv", collection(2));
    let note = "study.toml:7: `accept` of \"short-record\" answers nothing at station 7: the study has no such";
    for command in ["validate study.toml", "run study.toml"] {
        assert_has(&workspace.run(command, 0).stderr, &[note]);
    }
    let stations = workspace.stations(0);
    assert_eq!([0, 1].map(|k| stations[k]["warnings"][0]["accepted"].clone()), ["All", "Own"]);
}

#[test]
fn an_entry_that_answers_nothing_is_pointed_out() {
    let trend =
        "accept = [{ code = 'trend', reason = 'r' }, { code = 'short-record', reason = 'r' }]";
    let workspace = Workspace::with_study(&format!("{SHORT}\n{}", station("a", trend)));
    let said = workspace.run(DENY, 0).stderr;
    assert_has(
        &said,
        &[
            ":4: `accept` of \"short-record\"",
            "innermost",
            ":8: `accept` of \"trend\"",
            "no such warning",
        ],
    );
    assert_eq!(said.lines().count(), 2);

    // One station that has the warning is enough, also if another is run alone.
    let long = "[[stations]]\nid = 'long'\ndata = { path = 'long.csv' }\n";
    let workspace = Workspace::with_study(&format!("{SHORT}\n{long}{}", station("a", "")));
    workspace.write("long.csv", table(30));
    for command in ["run study.toml", "run study.toml --station long"] {
        assert!(!workspace.run(command, 0).stderr.contains("answers nothing"));
    }
    let failing = Workspace::with_study(&format!("{SHORT}\n{long}"));
    assert!(!failing.run("run study.toml", 1).stderr.contains("answers nothing"));
}

#[test]
fn a_faulty_entry_is_refused() {
    for (entries, remedy) in [
        ("{ code = 'short_record', reason = 'r' }", "did you mean \"short-record\"?"),
        ("{ code = 'all', reason = 'r' }", "no warning has the code \"all\""),
        ("{ code = 'trend' }", "`reason` is missing"),
        ("{ code = 'trend', reason = ' ' }", "`reason` is empty"),
        ("'trend'", "accept = [{ code ="),
        ("{ code = 'trend', reason = 'a' }, { code = 'trend', reason = 'b' }", "accepted twice"),
    ] {
        let workspace = Workspace::with_study(&station("a", &format!("accept = [{entries}]")));
        assert_has(&workspace.run("validate study.toml", 2).stderr, &["study.toml:7", remedy]);
    }
}
