//! The keys for a trend, a rating error and a design life, with the commands that use them.

use crate::workspace::*;
use serde_json::Value;

/// Sixty years from 1961 at the plotting positions of a Gumbel distribution, in no order, and
/// growing by a tenth a decade.
fn study(keys: &str) -> Workspace {
    let level = |rank: i32| 500.0 - 80.0 * (-((f64::from(rank) + 0.5) / 60.0).ln()).ln();
    let flood = |k: i32| (level(k * 23 % 60) * 1.1_f64.powf(0.1 * f64::from(k - 59))).round();
    let values: Vec<f64> = (0..60).map(flood).collect();
    let workspace = Workspace::new();
    let analysis = "[analysis]\ndistributions = ['gumbel']\nreturn_periods = [10, 100]";
    let data = format!("data = {{ values = {values:?}, first_year = 1961 }}");
    workspace.write("study.toml", format!("{analysis}\n[[stations]]\nid = 'a'\n{data}\n{keys}"));
    let decades: String =
        (1961..=2030).map(|year| format!("{year},{}\n", 0.1 * f64::from(year - 2000))).collect();
    workspace.write("decades.csv", format!("year,decades\n{decades}"));
    workspace
}

const TREND: &str = "trend = { covariate = 'year', at = 2020 }";

fn scenario(keys: &str) -> Value {
    study(keys).stations(0)[0]["scenarios"][0].clone()
}

#[test]
fn a_trend_is_found_dated_and_silences_the_warnings_that_it_answers() {
    assert!(codes(&study("").stations(0)[0]).contains(&"trend"));
    let scenarios = "[[stations.scenarios]]\nid = 'with'\n[[stations.scenarios]]\nid = 'without'\ntrend = false";
    let workspace = study(&format!(
        "{TREND}\ndesign_life = [{{ years = [2021, 2030], chance = 0.1 }}]\n{scenarios}"
    ));
    let station = &workspace.stations(0)[0];
    assert!(codes(station).contains(&"trend"));
    for warning in station["warnings"].as_array().unwrap() {
        assert_eq!(warning["scenario"], "without");
    }
    let found = &station["scenarios"][0]["trend"];
    assert!((found["lower"].as_f64()..found["upper"].as_f64()).contains(&Some(1.1)), "{found}");
    let parts = [
        "The 100-year discharge for 2020 is",
        "strong evidence for it",
        "period, for 2020",
        "It holds for 2020.",
    ];
    assert_has(&workspace.read("reports/study/report.md"), &parts);
    assert_has(
        &workspace.read("reports/study/changes.csv"),
        &["a,with,trend,", "a,without,design-life,2021 to 2030"],
    );
}

#[test]
fn a_file_of_decades_is_the_trend_in_time() {
    let life = "design_life = [{ years = [2021, 2030], chance = 0.1 }]";
    let in_time = scenario(&format!("{TREND}\n{life}"));
    let by_file = scenario(&format!(
        "trend = {{ covariate = 'file', path = 'decades.csv', at = 2, sd = 0.05 }}\n{life}"
    ));
    for figure in ["/trend/factor", "/combined/levels/1/upper", "/design_life/0/bayes"] {
        assert_close(
            by_file.pointer(figure).unwrap(),
            in_time.pointer(figure).unwrap().as_f64().unwrap(),
            1e-4,
        );
    }
    let beyond = "trend = { covariate = 'file', path = 'decades.csv', at = 2, sd = 0.05 }\n\
                  design_life = [{ years = [2021, 2040], chance = 0.1 }]";
    assert_has(
        study(beyond).stations(1)[0]["error"].as_str().unwrap(),
        &["decades.csv", "2031–2040"],
    );
}

#[test]
fn a_life_of_one_year_is_that_return_period() {
    for keys in ["", TREND] {
        let found =
            scenario(&format!("{keys}\ndesign_life = [{{ years = [2020, 2020], chance = 0.01 }}]"));
        let level = found["combined"]["levels"][1]["bayes"].as_f64().unwrap();
        assert_close(&found["design_life"][0]["bayes"], level, 1e-3);
    }
}

#[test]
fn a_rating_error_widens_the_interval_and_an_idle_one_is_named() {
    let workspace = study(&format!("{TREND}\nrating_error = {{ above = 450, sd = 0.4 }}"));
    let found = &workspace.stations(0)[0]["scenarios"][0];
    let width = |level: &Value| level["upper"].as_f64().unwrap() - level["lower"].as_f64().unwrap();
    assert!(width(&found["combined"]["levels"][1]) > width(&found["rating_error"]["without"]));
    assert_has(&workspace.read("reports/study/report.md"), &["the rating's error accounts for"]);
    let idle = study(&format!("{TREND}\nrating_error = {{ above = 45000, sd = 0.4 }}")).stations(0);
    assert_eq!(codes(&idle[0]), ["idle-key"]);
}

#[test]
fn what_does_not_go_together_is_refused_and_what_is_far_is_warned_about() {
    for (keys, words) in [
        ("trend = { covariate = 'year' }".into(), "`at` is missing"),
        ("trend = { covariate = 'step', step = 1990, at = 2000 }".into(), "`at` does not go"),
        ("trend = { covariate = 'file', path = 'decades.csv', at = 1 }".into(), "`sd` is missing"),
        ("trend = true".into(), "cannot be true"),
        (
            format!("{TREND}\nprior = {{ type = 'historical', r1 = 9, r2 = 1, y1 = 900 }}"),
            "no years",
        ),
        (format!("{TREND}\nlocation = {{ type = 'optimised' }}"), "cannot be optimised"),
    ] {
        assert_has(&study(&keys).run("validate study.toml", 2).stderr, &[words]);
    }
    assert_eq!(
        codes(&study("trend = { covariate = 'year', at = 2100 }").stations(0)[0]),
        ["trend-extrapolated"]
    );
}

#[test]
fn a_backtest_predicts_each_year_with_its_own_covariate() {
    let log_score = |keys: &str| {
        let workspace = study(keys);
        workspace.run("backtest study.toml --fit-years 30 --split random", 0);
        workspace.json("reports/study.backtest/backtest.json")["methods"][0]["log_score"]["value"]
            .as_f64()
            .unwrap()
    };
    let with_trend = log_score(TREND);
    assert!(with_trend > log_score(""));
    // The Gumbel is closed under scaling, so the year for which the results hold changes nothing.
    assert!((with_trend - log_score("trend = { covariate = 'year', at = 1950 }")).abs() < 2e-3);
}

#[test]
fn diff_shows_a_trend_that_moved() {
    let workspace = study(TREND);
    workspace.run("run study.toml --out old", 0);
    workspace.write(
        "study.toml",
        workspace.read("study.toml").replace("at = 2020", "at = 2020, sd = 0.005"),
    );
    workspace.run("run study.toml --out new", 0);
    assert_has(&workspace.run("diff old/study new/study", 1).stdout, &["factor of the trend"]);
}

#[test]
fn a_trend_that_is_carried_out_of_reach_is_refused() {
    let life =
        |end: i32| format!("{TREND}\ndesign_life = [{{ years = [2030, {end}], chance = 0.1 }}]");
    for keys in [
        "trend = { covariate = 'year', at = 20250 }",
        "trend = { covariate = 'file', path = 'decades.csv', at = 2025, sd = 0.05 }",
        &life(9999),
    ] {
        assert_has(study(keys).stations(1)[0]["error"].as_str().unwrap(), &["Correct `at`"]);
    }
    assert_eq!(codes(&study(&life(2130)).stations(0)[0]), ["trend-extrapolated"]);
}

#[test]
fn low_outliers_that_a_step_explains_are_warned_about() {
    let workspace = study("trend = { covariate = 'step', step = 1971 }\nlow_outliers = 400");
    assert!(codes(&workspace.stations(0)[0]).contains(&"low-outliers"));
    assert_has(&workspace.read("reports/study/report.md"), &["of the 10 years before 1971"]);
}
