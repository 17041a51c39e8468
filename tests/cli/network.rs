//! A study of many stations: its index, its map, and its files for a GIS.

use crate::warnings::sound_values;
use crate::workspace::*;
use serde_json::{Value, json};

fn gauge(id: &str, values: &[f64], keys: &str) -> String {
    format!(
        "[[stations]]\nid = '{id}'\ndata = {{ values = {values:?}, first_year = 1980 }}\n{keys}\n"
    )
}

#[test]
fn the_index_starts_with_the_stations_whose_design_discharge_could_move_most() {
    let rising = |rate: f64| {
        Vec::from_iter(sound_values().iter().zip(0..).map(|(x, k)| x * (rate * f64::from(k)).exp()))
    };
    let slipped = [&sound_values()[1..], &[30_000.0]].concat();
    let accepted = "accept = [{ code = 'unit-slip', reason = 'Real' }, { code = 'poor-fit', reason = 'Real' }]";
    let mut study =
        String::from_iter((0..7).map(|k| gauge(&format!("sound{k}"), &sound_values(), "")));
    study += &gauge("accepted", &slipped, accepted);
    study += &gauge("short", &sound_values()[..15], "");
    study += &gauge("rising", &rising(0.02), "");
    study += &gauge("falling", &rising(-0.03), "");
    study += &gauge("slipped", &slipped, "");
    let workspace = Workspace::with_study(&study);
    let stations = workspace.stations(0);
    let index = workspace.read("reports/study/report.md");
    let linked = index.split("](stations/").skip(1).map(|rest| rest.split('.').next().unwrap());
    let urgent = ["slipped", "falling", "rising", "short"];
    assert_eq!(Vec::from_iter(linked.take(9)), [&urgent[..], &urgent, &["sound0"]].concat());
    assert_has(&index, &["| unit slip | Real | accepted |"]);
    assert_eq!([8, 11].map(|k| stations[k]["warnings"][0]["gravity"].clone()), ["low", "high"]);
    let [slow, fast] = [9, 10].map(|k| &stations[k]["warnings"][0]);
    assert_eq!([&slow["code"], &fast["code"]], ["trend"; 2]);
    assert!(number(&fast["effect"]) > number(&slow["effect"]));
}

#[test]
fn the_table_and_the_features_hold_the_same_levels_as_the_results() {
    let scenarios = "name = '=A, \"B\"'\nattributes = { latitude = 52.5, longitude = 354 }\n[[stations.scenarios]]\nid = 'all'\n\
                     [[stations.scenarios]]\nid = 'late'\nyears = [2000, 2019]\nreturn_periods = [2.33, 1000]";
    let study =
        gauge("a", &sound_values(), scenarios) + &station("b", "") + &gauge("c", &[1.0, 2.0], "");
    let workspace = Workspace::with_study(&study);
    let stations = workspace.stations(1);
    let collection = workspace.json("reports/study/stations.geojson");
    assert_eq!(collection["type"], "FeatureCollection");
    let features = collection["features"].as_array().unwrap();
    assert_eq!(features[0]["geometry"], json!({ "type": "Point", "coordinates": [-6.0, 52.5] }));
    assert_eq!(features[2].get("geometry"), Some(&Value::Null));
    let column =
        |name: &str| Value::from_iter(features.iter().map(|row| row["properties"][name].clone()));
    assert_eq!(column("scenario"), json!(["all", "late", "default", null]));
    assert_eq!(column("status"), json!(["ok", "ok", "ok", "failed"]));
    assert_eq!(column("years"), json!([40, 20, 12, 2]));
    assert_eq!(column("first_year"), json!([1980, 2000, 1990, null]));
    assert_eq!(column("warning"), json!([null, "extrapolation", "short-record", null]));
    let level =
        |scenario: usize, k: usize| &stations[0]["scenarios"][scenario]["combined"]["levels"][k];
    assert_eq!([&column("q100")[0], &column("discharge")[0]], [&level(0, 1)["bayes"]; 2]);
    assert_eq!(
        [&column("q2_33_upper")[1], &column("q100")[1]],
        [&level(1, 0)["upper"], &Value::Null]
    );
    let median = number(&stations[0]["statistics"]["median"]);
    assert_close(&column("growth_factor")[0], number(&level(0, 1)["bayes"]) / median, 1e-12);

    let table =
        workspace.read("reports/study/stations.csv").replace("\"'=A, \"\"B\"\"\"", "guarded");
    let rows = Vec::from_iter(table.lines().map(|line| Vec::from_iter(line.split(','))));
    assert_eq!(rows.len(), 1 + features.len());
    for (row, feature) in rows[1..].iter().zip(features) {
        assert_eq!(row.len(), feature["properties"].as_object().unwrap().len());
        for (name, cell) in rows[0].iter().zip(row) {
            match &feature["properties"][name] {
                Value::Null => assert_eq!(*cell, ""),
                Value::String(text) => assert_eq!(*cell, text.replace("=A, \"B\"", "guarded")),
                figure => assert_eq!(cell.parse(), Ok(number(figure))),
            }
        }
    }
}

#[test]
fn the_features_need_a_position_and_go_with_the_json() {
    let placed = "attributes = { latitude = 52, longitude = 5 }";
    for (keys, format, expected) in
        [("", "json,csv", "csv"), (placed, "json", "geojson"), (placed, "parquet", "parquet")]
    {
        let workspace = Workspace::with_study(&station("a", keys));
        workspace.run(&format!("run study.toml --format {format}"), 0);
        let names = files(&workspace.path("reports/study")).into_keys();
        assert_eq!(
            Vec::from_iter(names.filter(|name| name.starts_with("stations"))),
            [format!("stations.{expected}")]
        );
    }
}

#[test]
fn the_map_colours_the_stations_that_can_be_compared() {
    let placed = |k: u32| {
        let values =
            Vec::from_iter(sound_values().iter().map(|x| x.powf(1.0 + 0.1 * f64::from(k))));
        let periods = if k == 0 { "return_periods = [50]" } else { "" };
        gauge(
            &format!("s{k}"),
            &values,
            &format!("attributes = {{ latitude = 5{}, longitude = {k} }}\n{periods}", k % 3),
        )
    };
    let workspace = Workspace::with_study(&String::from_iter((0..11).map(placed)));
    workspace.stations(0);
    assert_has(
        &workspace.read("reports/study/report.md"),
        &["coloured by growth factor: the 100-year"],
    );
    let map = workspace.read("reports/study/figures/map.svg");
    assert_eq!([" to ", "Not comparable"].map(|label| map.matches(label).count()), [5, 1]);
}
