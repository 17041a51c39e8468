//! Draws, Parquet, and that asking for one output changes no other.

use crate::workspace::*;
use std::collections::BTreeSet;

fn study(keys: &str) -> Workspace {
    let workspace = Workspace::with_study(&format!(
        "[[stations]]\nid = 'a'\ndata = {{ path = 'a.csv' }}\n{keys}"
    ));
    workspace.write("a.csv", table(40));
    workspace
}

#[test]
fn no_further_output_changes_another() {
    let keys = [
        "discharges = [150, 400]",
        "design_life = [{ years = [2001, 2100], chance = 0.001 }]",
        "references = [{ label = 'old', return_period = 50000, value = 400 }]",
        "posterior_draws = 10",
    ];
    let scenario = |keys: &str| study(keys).stations(0)[0]["scenarios"][0].take();
    let (plain, all) = (scenario(""), scenario(&keys.join("\n")));
    assert_eq!(all["combined"], plain["combined"]);
    assert_eq!(all["distributions"], plain["distributions"]);
    assert_eq!(all["discharges"], scenario(keys[0])["discharges"]);
    assert_eq!(all["design_life"], scenario(keys[1])["design_life"]);
}

fn rows(workspace: &Workspace, name: &str) -> Vec<Vec<String>> {
    let text = workspace.read(&format!("reports/study/{name}"));
    text.lines().map(|line| line.split(',').map(String::from).collect()).collect()
}

#[test]
fn the_draws_have_the_reported_limits_and_weights() {
    let workspace = study("posterior_draws = 4000");
    let scenario = workspace.stations(0)[0]["scenarios"][0].take();
    let draws = rows(&workspace, "draws.csv");
    assert_eq!(
        draws[0],
        ["station", "scenario", "draw", "distribution", "return_period", "discharge"]
    );
    let hundred: Vec<_> = draws.iter().filter(|row| row[4] == "100.0").collect();
    assert_eq!((hundred.len(), &*hundred[3999][2]), (4000, "4000"));
    let assert_share = |count: usize, expected: f64| {
        let error = (expected * (1.0 - expected) / 4000.0).sqrt();
        assert!((count as f64 / 4000.0 - expected).abs() < 4.0 * error, "{count} for {expected}");
    };
    for (limit, share) in [("lower", 0.05), ("upper", 0.95)] {
        let limit = scenario["combined"]["levels"][1][limit].as_f64().unwrap();
        assert_share(
            hundred.iter().filter(|row| row[5].parse::<f64>().unwrap() < limit).count(),
            share,
        );
    }
    let weight = scenario["distributions"][0]["weight"].as_f64().unwrap();
    assert_share(hundred.iter().filter(|row| row[3] == "gumbel").count(), weight);
}

#[test]
fn a_draws_parameters_give_its_discharges() {
    let workspace = study("posterior_draws = 3\ndistributions = ['gumbel']");
    workspace.run("run study.toml --format json", 0);
    let parameters = rows(&workspace, "parameter_draws.csv");
    assert_eq!(
        parameters[0],
        ["station", "scenario", "draw", "distribution", "parameter", "value"]
    );
    let [location, scale] = [1, 2].map(|row| parameters[row][5].parse::<f64>().unwrap());
    let discharge: f64 = rows(&workspace, "draws.csv")[2][5].parse().unwrap();
    assert!((discharge - (location - scale * (-0.99_f64.ln()).ln())).abs() < 1e-9);
}

#[test]
fn parquet_holds_every_table_and_is_the_same_on_any_number_of_threads() {
    let workspace = study("posterior_draws = 50");
    workspace.run("run study.toml --format parquet --jobs 1", 0);
    workspace.run("run study.toml --check --jobs 3", 0);
    let names: BTreeSet<String> = files(&workspace.path("reports/study")).into_keys().collect();
    for table in ["levels", "weights", "annual_maxima", "curves", "draws", "parameter_draws"] {
        assert!(
            names.contains(&format!("{table}.parquet")) && !names.contains(&format!("{table}.csv"))
        );
    }
    let expected = study("").stations(0)[0]["record"].take();
    let data = "path = 'reports/study/annual_maxima.parquet', value_column = 'discharge'";
    workspace.write("again.toml", format!("{ANALYSIS}[[stations]]\nid = 'a'\ndata = {{ {data} }}"));
    workspace.run("run again.toml", 0);
    assert_eq!(workspace.json("reports/again/results.json")["stations"][0]["record"], expected);
}
