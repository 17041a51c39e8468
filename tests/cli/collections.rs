//! Many stations from one table of a study, and what `inspect` offers for a file.

use crate::workspace::*;
use serde_json::Value;

fn ids(stations: &Value) -> Vec<&str> {
    stations.as_array().unwrap().iter().map(|station| station["id"].as_str().unwrap()).collect()
}

/// Twelve years, with a column for each factor.
fn wide(header: &str, factors: &[u32]) -> String {
    let row = |k: u32| {
        let cells = factors.iter().map(|factor| format!(",{}", factor * (300 + k * 7 % 12 * 31)));
        format!("{}{}\n", 1990 + k, cells.collect::<String>())
    };
    format!("{header}\n{}", (0..12).map(row).collect::<String>())
}

#[test]
fn a_list_of_columns_gives_a_station_each() {
    let workspace = Workspace::with_study(
        "[[stations]]\ndata = { path = 'wide.csv', value_column = [27003, 'Ash', 'Elm'] }",
    );
    workspace.write("wide.csv", wide("Year,Ash,27002,27003", &[1, 2, 3]));
    let stations = workspace.stations(1);
    assert_eq!(ids(&stations), ["27003", "Ash", "Elm"]);
    assert_eq!(
        [0, 1].map(|k| stations[k]["record"][0]["value"].as_f64()),
        [Some(900.0), Some(300.0)]
    );
    assert_has(stations[2]["error"].as_str().unwrap(), &["no such column"]);
}

#[test]
fn a_list_of_stations_takes_those_in_its_order() {
    let workspace = Workspace::with_study(
        "[[stations]]\ndata = { path = 'all.csv', station = ['c', 'a', 'z'] }",
    );
    let of = |id: &str| {
        wide("", &[1]).trim().lines().map(|row| format!("{id},{row}\n")).collect::<String>()
    };
    workspace.write("all.csv", format!("site,year,flow\n{}", ["a", "b", "c"].map(of).concat()));
    let stations = workspace.stations(1);
    assert_eq!(ids(&stations), ["c", "a", "z"]);
    assert_eq!([0, 1, 2].map(|k| stations[k]["status"] == "ok"), [true, true, false]);
}

#[test]
fn a_pattern_takes_every_file_that_matches() {
    let study = |keys: &str| Workspace::with_study(&format!("[[stations]]\ndata = {{ {keys} }}"));
    let workspace = study("path = 'in [1]/*.csv'");
    workspace.write("in [1]/b.CSV", wide("year,flow", &[2]));
    workspace.write("in [1]/a.csv", wide("year,flow", &[1]));
    workspace.write("in [1]/notes.txt", "no data");
    let stations = workspace.stations(0);
    assert_eq!(ids(&stations), ["a", "b"]);
    assert_eq!(stations[1]["source"]["path"], "in [1]/b.CSV");
    assert_has(
        study("path = '*.am'").stations(1)[0]["error"].as_str().unwrap(),
        &["no file matches"],
    );
    let refused = study("path = '*.am', station = 1").run("run study.toml", 2);
    assert_has(&refused.stderr, &["`station` does not go with a pattern"]);
}

#[test]
fn a_far_year_counts_once_a_perception_period_holds_it() {
    let run = |keys: &str, status: i32| {
        let study = format!("[[stations]]\nid = 'a'\ndata = {{ path = 'a.csv' }}\n{keys}");
        let workspace = Workspace::with_study(&study);
        workspace.write("a.csv", wide("year,flow\n1342,1500", &[1]));
        workspace.stations(status)[0].clone()
    };
    assert_has(run("", 1)["error"].as_str().unwrap(), &["line 2", "`perception`"]);
    let station = run("perception = [{ years = [1300, 1989], threshold = 1400 }]", 0);
    assert_eq!(station["record"][0]["year"], 1342);
}

#[test]
fn inspect_gives_its_reasons_and_stubs_for_historic_peaks() {
    let workspace = Workspace::new();
    let gauged = wide("", &[1]).replace(',', "-04-01,").replace('\n', ",\n");
    let historic = "1881-00-00,900,7\n1902-00-00,,7";
    workspace.write("peaks.csv", format!("peak_dt,peak_va,peak_cd\n{historic}{}", &gauged[1..]));
    let stubs =
        ["# perception = [{ years = [1881, 1989], threshold = 900 }]", "# floods = [{ year = 1902"];
    assert_has(&workspace.run("inspect peaks.csv", 0).stdout, &stubs);
    workspace.write("table.csv", wide("Year,Mean flow,Peak", &[1, 2]));
    assert_has(
        &workspace.run("inspect table.csv", 0).stdout,
        &["discharge: Peak (a peak goes before"],
    );
    assert_has(&workspace.run("run table.csv", 2).stderr, &["floodstudy inspect table.csv"]);
}

#[test]
fn other_programs_words_get_ours_as_a_suggestion() {
    for (keys, meant) in [
        ("return_period = 100", "\"return_periods\""),
        ("aep = [0.01]", "\"return_periods\""),
        ("distributions = ['LP3']", "\"log-pearson3\""),
        ("distributions = ['GLO']", "\"generalised-logistic\""),
        ("[[stations]]\nid = 'b'\ndata = { path = \"data\\new\\table.csv\" }", "forward slashes"),
        ("[[stations]]\nid = 'b'\ndata = { path = \"C:\\Users\\data.csv\" }", "forward slashes"),
    ] {
        let workspace = Workspace::with_study(&station("a", keys));
        assert_has(&workspace.run("validate study.toml", 2).stderr, &[meant]);
    }
}
