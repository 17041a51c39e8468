//! Regions as a user meets them.

use crate::workspace::*;
use serde_json::Value;

pub const REGION: &str = "[[regions]]\nid = 'r'\ndata = { path = 'region.csv', station_column = 'station' }\n\
                      attributes = { path = 'catchments.csv' }\npredictors = ['log(area)']\n";
pub const POOLED: &str = "[analysis]\ndistributions = ['gev', 'log-pearson3']\npooling = { region = 'r' }\n\
                      return_periods = [2, 100]\n";
const BRIDGE: &str = "[[stations]]\nid = 'bridge'\nattributes = { area = 120 }\n";
const ALL_GAUGES: &str =
    "[[stations]]\ndata = { path = 'region.csv', station_column = 'station' }\n";

type Row = (String, i32, f64);

fn rows() -> Vec<Row> {
    let text = std::fs::read_to_string(project("studies/data/synthetic_region.csv")).unwrap();
    let row = |line: &str| {
        let cells: Vec<&str> = line.split(',').collect();
        (cells[0].into(), cells[1].parse().unwrap(), cells[2].parse().unwrap())
    };
    text.lines().skip(1).map(row).collect()
}

fn as_file(rows: impl IntoIterator<Item = Row>, unit: &str) -> String {
    let lines = rows.into_iter().map(|(id, year, flood)| format!("{id},{year},{flood}\n"));
    format!("station,year,discharge ({unit})\n{}", lines.collect::<String>())
}

/// With the example's gauges in `region.csv`, and again in `own.csv`.
pub fn workspace(study: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("region.csv", as_file(rows(), "m3/s"));
    workspace.write("own.csv", as_file(rows(), "m3/s"));
    workspace.write(
        "catchments.csv",
        std::fs::read(project("studies/data/synthetic_catchments.csv")).unwrap(),
    );
    workspace.write("study.toml", study);
    workspace
}

fn gauge(id: &str, keys: &str) -> String {
    format!(
        "[[stations]]\ndata = {{ path = 'own.csv', station_column = 'station', station = '{id}' }}\n{keys}\n"
    )
}

pub fn level(station: &Value) -> &Value {
    &station["scenarios"][0]["combined"]["levels"][1]
}

pub fn bayes(station: &Value) -> f64 {
    level(station)["bayes"].as_f64().unwrap()
}

#[test]
fn init_writes_a_regional_study_that_runs_without_a_broken_page() {
    let workspace = Workspace::new();
    workspace.run("init --regional", 0);
    let stations = workspace.stations(0);
    assert_eq!(codes(&stations[1]), ["short-record"]);
    assert!(stations[1]["scenarios"][0]["pooling"]["record_alone"].is_null());
    assert_has(
        &workspace.read("reports/study/report.html"),
        &["Record alone", "no gauge", "regions/island.html", "growth factors"],
    );
    assert_has(
        &workspace.read("reports/study/regions/island.md"),
        &["synthetic", "../regions/island.map.svg", "g36"],
    );
    assert_has(&workspace.read("reports/study/regions/island.map.svg"), &[" km<"]);
}

#[test]
fn a_stations_own_record_stays_out_of_its_prior_under_any_name_and_unit() {
    let workspace = workspace(&format!(
        "{REGION}{POOLED}{}",
        gauge("g01", "trend = { covariate = 'year', at = 2025, region = 'r' }")
    ));
    let with_itself = bayes(&workspace.stations(0)[0]);
    let is_own = |row: &Row| row.0 == "g01";
    workspace.write("region.csv", as_file(rows().into_iter().filter(|row| !is_own(row)), "m3/s"));
    assert_eq!(bayes(&workspace.stations(0)[0]), with_itself);
    let disguised = rows()
        .into_iter()
        .map(|row| if is_own(&row) { ("x".into(), row.1, 35.3 * row.2) } else { row });
    workspace.write("region.csv", as_file(disguised, "m3/s"));
    workspace.write("catchments.csv", workspace.read("catchments.csv") + "x,45,-30,100,1000\n");
    assert_eq!(bayes(&workspace.stations(0)[0]), with_itself);
}

#[test]
fn results_ignore_the_order_the_unit_the_threads_and_the_other_stations() {
    let workspace = workspace(&format!(
        "{REGION}{POOLED}{}{}{BRIDGE}unit = 'm3/s'",
        gauge("g02", ""),
        gauge("g03", "")
    ));
    let before = workspace.stations(0);
    workspace.run("run study.toml --jobs 1 --out one", 0);
    assert!(files(&workspace.path("one/study")) == files(&workspace.path("reports/study")));
    workspace.run("run study.toml --station g03", 0);
    assert_eq!(workspace.json("reports/study.station-g03/results.json")["stations"][0], before[1]);
    let in_litres = rows().into_iter().rev().map(|(id, year, flood)| (id, year, 1000.0 * flood));
    workspace.write("region.csv", as_file(in_litres, "l/s"));
    let after = workspace.stations(0);
    (0..3).for_each(|k| assert_close(&level(&after[k])["bayes"], bayes(&before[k]), 1e-3));
}

#[test]
fn a_folder_of_files_in_different_units_is_one_region() {
    let workspace = workspace(&format!("{REGION}{POOLED}{BRIDGE}"));
    let expected = bayes(&workspace.stations(0)[0]);
    for (k, gauge) in rows().chunk_by(|a, b| a.0 == b.0).enumerate() {
        let (unit, factor) = [("m3/s", 1.0), ("l/s", 1000.0)][k % 2];
        let lines: String =
            gauge.iter().map(|row| format!("{},{}\n", row.1, factor * row.2)).collect();
        workspace.write(
            &format!("gauges/{}.csv", gauge[0].0),
            format!("year,discharge ({unit})\n{lines}"),
        );
    }
    workspace.write("gauges/notes.txt", "Checked in spring.");
    workspace.write(
        "study.toml",
        workspace
            .read("study.toml")
            .replace("'region.csv', station_column = 'station'", "'gauges'"),
    );
    assert_close(&level(&workspace.stations(0)[0])["bayes"], expected, 1e-3);
    let passed_over =
        workspace.json("reports/study/results.json")["regions"][0]["passed_over"].to_string();
    assert_has(&passed_over, &["notes", "g36", "7 annual maxima"]);
}

#[test]
fn bad_gauges_are_passed_over_and_too_few_are_an_error() {
    let workspace = workspace(&format!("{REGION}{POOLED}{BRIDGE}"));
    let slipped = rows().into_iter().map(|row| {
        if (&*row.0, row.1) == ("g05", 2020) { (row.0, row.1, 1e3 * row.2) } else { row }
    });
    workspace.write("region.csv", as_file(slipped, "m3/s"));
    let table = workspace.read("catchments.csv");
    let others: String = table
        .lines()
        .filter(|line| !line.starts_with("g06") && !line.starts_with("g07"))
        .map(|line| format!("{line}\n"))
        .collect();
    workspace.write("catchments.csv", others + "g07,45,-30,-999,900\n");
    assert_has(
        &workspace.run("validate study.toml", 0).stderr,
        &["g05", "slip", "g06", "g07", "no value of area"],
    );
    workspace
        .write("region.csv", as_file(rows().into_iter().filter(|row| &*row.0 < "g06"), "m3/s"));
    for command in ["validate", "run"] {
        assert_has(
            &workspace.run(&format!("{command} study.toml"), 1).stderr,
            &["5 other gauges", "6 are needed", "`predictors`"],
        );
    }
}

#[test]
fn doubts_about_a_region_are_warned_of_and_only_then() {
    let wild = "[[stations]]\nid = 'wild'\nattributes = { area = 120 }\n\
                data = { values = [3, 410, 22, 9, 150, 61, 1.2, 880, 37, 14, 260, 5, 95, 30, 2100, 18, 7, 120, 48, 330] }\n";
    let huge = "[[stations]]\nid = 'huge'\nattributes = { area = 120000 }\n";
    let workspace = workspace(&format!("{REGION}{POOLED}{BRIDGE}{huge}{wild}{}", gauge("g01", "")));
    let stations = workspace.stations(0);
    assert!(codes(&stations[0]).is_empty() && codes(&stations[3]).is_empty());
    assert_eq!(codes(&stations[1]), ["outside-region"]);
    assert!(codes(&stations[2]).contains(&"unlike-region"));
    let width = |station: &Value| {
        level(station)["upper"].as_f64().unwrap() / level(station)["lower"].as_f64().unwrap()
    };
    assert!(width(&stations[1]) > width(&stations[0]) && width(&stations[0]) > width(&stations[3]));

    let dry = rows()
        .into_iter()
        .map(|(id, year, flood)| (id, year, if year == 2003 { 0.0 } else { flood }));
    workspace.write("region.csv", as_file(dry, "").replace(" ()", ""));
    workspace.write(
        "study.toml",
        format!("{}{POOLED}{BRIDGE}unit = 'cfs'", REGION.replace("'log(area)'", "")),
    );
    assert_eq!(codes(&workspace.stations(0)[0]), ["region-unit", "weak-predictors", "dry-donors"]);
}

#[test]
fn slips_in_a_region_are_named_and_ranges_do_not_bias_it() {
    let far =
        "[[stations]]\nid = 'far'\nattributes = { area = 120, latitude = 45, longitude = 30 }\n";
    let workspace = workspace(&format!("{REGION}{POOLED}{BRIDGE}{far}"));
    let median =
        |stations: &Value| stations[0]["scenarios"][0]["pooling"]["median"]["bayes"].clone();
    let sound = workspace.stations(0);
    assert_eq!(codes(&sound[1]), ["outside-region"]);

    let mut censored = String::from("station,year,discharge (m3/s),lower,upper\n");
    for gauge in rows().chunk_by(|a, b| a.0 == b.0) {
        let below = |flood: f64| gauge.iter().filter(|row| row.2 < flood).count();
        let threshold = gauge
            .iter()
            .map(|row| row.2)
            .filter(|&flood| 3 * below(flood) >= gauge.len())
            .fold(f64::MAX, f64::min);
        for (id, year, flood) in gauge {
            let cells =
                if *flood < threshold { format!(",0,{threshold}") } else { format!("{flood},,") };
            censored += &format!("{id},{year},{cells}\n");
        }
    }
    workspace.write("region.csv", censored);
    assert_close(&median(&workspace.stations(0)), median(&sound).as_f64().unwrap(), 0.01);

    let copy =
        rows().into_iter().filter(|row| row.0 == "g02").map(|row| ("z".into(), row.1, row.2));
    let slipped = rows()
        .into_iter()
        .map(|row| (row.0.clone(), row.1, if row.0 == "g03" { 1e3 * row.2 } else { row.2 }));
    workspace.write("region.csv", as_file(slipped.chain(copy), "m3/s"));
    workspace.write("catchments.csv", workspace.read("catchments.csv") + "z,45,-30,100,1000\n");
    assert_has(
        &workspace.run("run study.toml", 0).stderr,
        &["gauge g03 lies far", "z: its floods are those of g02"],
    );
}

#[test]
fn pooling_takes_history_opinions_and_rating_error_from_one_year_up() {
    let keys = [
        "",
        "perception = [{ years = [1900, 1999], threshold = 300 }]\nfloods = [{ year = 1950, value = 900 }]",
        "expert = [{ return_period = 100, mean = 150, sd = 10 }]",
        "rating_error = { above = 60, sd = 0.4 }",
        "trend = { covariate = 'year', at = 2040, mean = 0.1, sd = 0.01 }",
        "low_outliers = 'mgbt'\nclassical = [{ distribution = 'gev', method = 'l-moments' }]",
    ];
    for values in ["[100]", "[100, 0, 80, 140]"] {
        let site = |(k, keys): (usize, &&str)| {
            format!(
                "[[stations]]\nid = 's{k}'\nattributes = {{ area = 200 }}\ndata = {{ values = {values}, first_year = 2020 }}\n{keys}\n"
            )
        };
        let stations = workspace(&format!(
            "{REGION}{POOLED}{}",
            keys.iter().enumerate().map(site).collect::<String>()
        ))
        .stations(0);
        let [plain, history, opinion, rating, trend, censored] =
            [0, 1, 2, 3, 4, 5].map(|k| bayes(&stations[k]));
        assert!(
            history != plain && opinion < 0.8 * plain && rating > plain,
            "{plain} {history} {opinion} {rating}"
        );
        assert!(
            (trend / plain / 0.19_f64.exp() - 1.0).abs() < 0.02
                && (censored / plain - 1.0).abs() < 0.1
        );
    }
}

#[test]
fn index_flood_scales_the_weighted_mean_ratios_by_the_stations_mean() {
    let fits =
        "classical = [{ distribution = 'exponential', method = 'index-flood', region = 'r' }]";
    let workspace = workspace(&format!(
        "[[regions]]\nid = 'r'\ndata = {{ path = 'two.csv', station_column = 'station' }}\n{ANALYSIS}{}",
        station("a", fits)
    ));
    // The values 1 to n have the mean (n + 1) / 2 and the L-scale (n + 1) / 6. With 10 added, an L-CV of 31 / 153 at n = 30.
    let rows = (1..=10).map(|k| ("p".to_owned(), 1980 + k, f64::from(k * 7 % 11)));
    workspace.write(
        "two.csv",
        as_file(
            rows.chain((1..=30).map(|k| ("q".into(), 1980 + k, f64::from(10 + k * 12 % 31)))),
            "m3/s",
        ),
    );
    let fit = workspace.stations(0)[0]["scenarios"][0]["classical"][0].take();
    let (l_cv, mean) = ((10.0 / 3.0 + 30.0 * 31.0 / 153.0) / 40.0, 5645.0 / 12.0);
    let expected = |years: f64| mean * (1.0 + 2.0 * l_cv * (years.ln() - 1.0));
    assert_close(&fit["levels"][1]["value"], expected(100.0), 1e-9);
    assert_close(&fit["index_flood"]["median"], expected(2.0), 1e-9);
    assert_close(&fit["index_flood"]["growth_factors"][1], expected(100.0) / expected(2.0), 1e-9);
}

#[test]
fn a_backtests_region_never_sees_the_withheld_years() {
    let keys = "trend = { covariate = 'year', at = 2000, region = 'r' }\n\
                classical = [{ distribution = 'gev', method = 'index-flood', region = 'r', pooling_years = 200 }]\n";
    let workspace =
        workspace(&format!("{REGION}{POOLED}{keys}{}{}", gauge("g01", ""), gauge("g02", "")));
    for options in ["--fit-years 20", "--fit-years 25 --split earliest", "--fit-until 2012"] {
        let backtest = |poisons: &dyn Fn(i32) -> bool, factor: f64| {
            let poisoned = rows().into_iter().map(|(id, year, flood)| {
                (id, year, if poisons(year) { factor * flood } else { flood })
            });
            workspace.write("region.csv", as_file(poisoned, "m3/s"));
            workspace.run(&format!("backtest study.toml --resamples 20 {options}"), 0);
            workspace.read("reports/study.backtest/report.md");
            workspace.json("reports/study.backtest/backtest.json")
        };
        let clean = backtest(&|_| false, 1.0);
        let is_fitted = |year: i32| {
            clean["fitted_years"].as_array().map_or(year <= 2012, |all| all.contains(&year.into()))
        };
        assert_eq!(clean["methods"][1]["stations"], 2);
        assert_eq!(
            backtest(&|year| !is_fitted(year), 1e3)["methods"],
            clean["methods"],
            "{options}"
        );
        assert_ne!(
            backtest(&|year| is_fitted(year) && year % 2 == 0, 1.5)["methods"],
            clean["methods"]
        );
    }
}

#[test]
fn stations_that_are_left_out_are_scored_as_ungauged_and_an_index_gets_a_map() {
    let workspace = workspace(&format!(
        "{}{POOLED}{ALL_GAUGES}",
        REGION.replace("'log(area)'", "'log(area)', 'log(rainfall)'")
    ));
    assert_has(
        &workspace.run("backtest study.toml --split stations", 0).stdout,
        &["Factor of error"],
    );
    let method = workspace.json("reports/study.backtest/backtest.json")["methods"][0].take();
    // The example's medians scatter by a factor exp(0.22) about their regression.
    assert_close(&method["median"]["factor_of_error"], 0.22_f64.exp(), 0.06);
    let classes = method["by_spread"].as_array().unwrap().iter();
    assert_eq!(classes.map(|class| class["stations"].as_u64().unwrap()).sum::<u64>(), 35);
    workspace.run("run study.toml", 0);
    assert_has(&workspace.read("reports/study/report.md"), &["figures/map.svg"]);
    assert_has(&workspace.read("reports/study/stations/g01.html"), &["../regions/r.html"]);
}

#[test]
fn keys_that_do_not_go_with_a_region_are_refused_with_the_reason() {
    let workspace = workspace("");
    for (region, site, parts) in [
        (
            REGION,
            gauge("g01", "pooling = { region = 'rr' }"),
            &["no region \"rr\"", "choose from: r"][..],
        ),
        (REGION, gauge("g01", "distributions = ['gumbel']"), &["gumbel cannot be a candidate"]),
        (
            REGION,
            gauge("g01", "prior_weights = { gev = 2 }"),
            &["region gives the families' prior weights"],
        ),
        (REGION, gauge("g01", "weights = 'laplace'"), &["Laplace's weights ignore"]),
        (
            REGION,
            gauge("g01", "trend = { covariate = 'year', at = 2000, sd = 1, region = 'r' }"),
            &["`sd` does not go with `region`"],
        ),
        (
            REGION,
            gauge("g01", "classical = [{ distribution = 'gev', method = 'index-flood' }]"),
            &["`region` is missing"],
        ),
        (REGION, gauge("g01", "attributes = { aera = 3 }"), &["`aera`", "\"area\""]),
        (REGION, gauge("g01", "attributes = { latitude = 520000 }"), &["decimal degrees"]),
        (REGION, format!("{BRIDGE}pooling = false"), &["`data` is missing"]),
        (REGION, format!("{BRIDGE}rating_error = {{ above = 1, sd = 0.1 }}"), &["ungauged site"]),
        (
            &REGION.replace("log(area)", "log(aera)"),
            BRIDGE.into(),
            &["catchments.csv", "did you mean \"area\""],
        ),
        (
            &REGION.replace("region.csv", "none.csv"),
            BRIDGE.into(),
            &["region \"r\"", "no such file"],
        ),
    ] {
        workspace.write("study.toml", format!("{region}{POOLED}{site}"));
        assert_has(&workspace.run("validate study.toml", 2).stderr, parts);
    }
}

#[test]
fn diff_names_what_changed_in_a_region_and_at_an_ungauged_site() {
    let workspace = workspace(&format!("{REGION}{POOLED}{BRIDGE}"));
    workspace.run("run study.toml --format json --out old", 0);
    let same = workspace.run("diff old/study old/study", 0);
    assert!(!same.stdout.contains("Region"));
    let doubled =
        |(id, year, flood): Row| (id.clone(), year, if id == "g02" { 2.0 * flood } else { flood });
    let kept = rows().into_iter().filter(|row| row.0 != "g01").map(doubled);
    workspace.write("catchments.csv", workspace.read("catchments.csv").replace("288.1,", "28.81,"));
    workspace.write("region.csv", as_file(kept, "m3/s"));
    workspace.write(
        "study.toml",
        format!("{REGION}{POOLED}{}", BRIDGE.replace("120", "150, latitude = 45, longitude = -30")),
    );
    workspace.run("run study.toml --format json --out new", 0);
    assert_has(
        &workspace.run("diff old/study new/study", 1).stdout,
        &[
            "Region r",
            "1 gauge removed: g01",
            "1 gauge with other floods or years: g02",
            "1 gauge with other attributes: g02",
            "2 files changed",
            "coordinates changed",
            "area changed from 120.0 to 150.0",
        ],
    );
}

#[test]
fn a_confirmed_record_flood_keeps_its_gauge_in_the_region() {
    let mut rows = rows();
    rows[3].2 *= 40.0;
    let (id, year, _) = rows[3].clone();
    let run = |year: Option<i32>, status: i32| {
        let entry =
            year.map(|year| format!("{{ station = '{id}', year = {year}, reason = 'Surveyed' }}"));
        let keys = format!("'station', confirmed = [{}] }}", entry.unwrap_or_default());
        let workspace =
            workspace(&format!("{POOLED}{}{BRIDGE}", REGION.replace("'station' }", &keys)));
        workspace.write("region.csv", as_file(rows.clone(), "m3/s"));
        workspace.run("validate study.toml", status).stderr
    };
    assert_has(&run(None, 0), &[&format!("passes over {id}"), "`confirmed`"]);
    assert!(!run(Some(year), 0).contains(&format!("passes over {id}")));
    assert_has(&run(Some(1066), 2), &["1066", "no such flood"]);
}
