//! What a region's regression says of the size of a site's floods, with and without a record.

use crate::regions::{POOLED, REGION, bayes, level, workspace};
use crate::workspace::*;
use serde_json::Value;

fn run(sites: &[String]) -> Value {
    let site = |(keys, k): (&String, u32)| format!("[[stations]]\nid = 's{k}'\n{keys}\n");
    workspace(&format!("{REGION}{POOLED}{}", sites.iter().zip(0..).map(site).collect::<String>()))
        .stations(0)
}

fn measured(floods: &[f64], keys: &str) -> String {
    format!("data = {{ values = {floods:?}, first_year = 2020 }}\n{keys}")
}

fn pooling(station: &Value) -> &Value {
    &station["scenarios"][0]["pooling"]
}

const AREA: &str = "attributes = { area = 120 }";
const WITHOUT: &str = "attributes = { area = 120 }\npooling = { region = 'r', regression = false }";

fn predicted_median() -> f64 {
    pooling(&run(&[AREA.into()])[0])["regression"]["median"].as_f64().unwrap()
}

#[test]
fn one_flood_adds_to_what_the_region_knows() {
    let median = predicted_median();
    let [at, half, double] = [1.0, 0.5, 2.0].map(|share| measured(&[share * median], AREA));
    let stations = run(&[AREA.into(), at, half, double]);
    let width = |k: usize| {
        level(&stations[k])["upper"].as_f64().unwrap()
            / level(&stations[k])["lower"].as_f64().unwrap()
    };
    let [ungauged, at, half, double] = [0, 1, 2, 3].map(|k| bayes(&stations[k]));
    assert!(width(1) < width(0), "{} against {}", width(1), width(0));
    assert!((0.8 * ungauged..ungauged).contains(&at), "{at} against {ungauged}");
    assert!(
        0.55 * at < half && half < at && at < double && double < 1.8 * at,
        "{half} {at} {double}"
    );
}

#[test]
fn a_record_in_another_unit_gives_the_same_floods() {
    const CUBIC_FEET: f64 = 35.314_666_721_5;
    let stations = run(&[
        measured(&[50.0], &format!("{AREA}\nunit = 'm3/s'")),
        measured(&[50.0 * CUBIC_FEET], &format!("{AREA}\nunit = 'cfs'")),
    ]);
    assert_close(&level(&stations[1])["bayes"], CUBIC_FEET * bayes(&stations[0]), 2e-3);
}

#[test]
fn a_record_far_from_the_regression_is_named_and_the_remedy_frees_it() {
    let far = 35.0 * predicted_median();
    let stations =
        run(&[measured(&[far], AREA), measured(&[far], WITHOUT), measured(&[2.0 * far], WITHOUT)]);
    assert!(codes(&stations[0]).contains(&"unlike-region"));
    assert!(!codes(&stations[1]).contains(&"unlike-region"));
    assert_close(&level(&stations[2])["bayes"], 2.0 * bayes(&stations[1]), 2e-3);
}

#[test]
fn a_station_without_a_predictor_is_pooled_without_the_regression() {
    let stations = run(&[measured(&[50.0], ""), measured(&[100.0], "")]);
    assert!(codes(&stations[0]).contains(&"lacks-predictor"));
    assert!(pooling(&stations[0])["regression"].is_null());
    assert_close(&level(&stations[1])["bayes"], 2.0 * bayes(&stations[0]), 2e-3);
}

#[test]
fn the_sampler_agrees_with_the_integrator_under_the_regression_and_a_trend() {
    let keys = "computation = { type = 'mcmc' }\ntrend = { covariate = 'year', at = 2050, mean = 0.1, sd = 0.03 }";
    let stations = run(&[measured(&[40.0, 70.0, 55.0], &format!("{AREA}\n{keys}"))]);
    for level in stations[0]["scenarios"][0]["combined"]["levels"].as_array().unwrap() {
        assert_close(&level["bayes"], level["integration"]["bayes"].as_f64().unwrap(), 0.03);
    }
}

#[test]
fn an_ungauged_site_beside_a_gauge_gets_that_gauges_level_scaled_by_area() {
    let catchments =
        std::fs::read_to_string(project("studies/data/synthetic_catchments.csv")).unwrap();
    let row: Vec<&str> = catchments.lines().nth(1).unwrap().split(',').collect();
    let [latitude, longitude, area] = [1, 2, 3].map(|k| row[k].parse::<f64>().unwrap());
    let site = |ratio: f64| {
        format!(
            "attributes = {{ latitude = {latitude}, longitude = {longitude}, area = {} }}",
            ratio * area
        )
    };
    let gauge = format!(
        "data = {{ path = 'own.csv', station_column = 'station', station = '{}' }}\npooling = {{ region = 'r', regression = false }}",
        row[0]
    );
    let stations = run(&[site(1.2), site(3.0), gauge]);
    assert!(codes(&stations[0]).contains(&"gauge-nearby"));
    assert!(!codes(&stations[1]).contains(&"gauge-nearby"));
    let nearby = &pooling(&stations[0])["gauge_nearby"];
    assert_eq!(nearby["id"], row[0]);
    // The site's growth prior is that of a somewhat larger catchment, and is learned with the gauge.
    assert_close(&nearby["levels"][1]["bayes"], 1.2_f64.powf(0.8) * bayes(&stations[2]), 0.04);
}

#[test]
fn a_backtest_scores_the_same_years_however_few_a_station_keeps() {
    let all = "[[stations]]\ndata = { path = 'region.csv', station_column = 'station' }";
    let workspace = workspace(&format!("{REGION}{POOLED}{all}"));
    let [none, one, ten] = [0, 1, 10].map(|years| {
        workspace.run(
            &format!("backtest study.toml --fit-years 18 --resamples 20 --station-years {years}"),
            0,
        );
        workspace.json("reports/study.backtest/backtest.json")["methods"][0].take()
    });
    assert!(none["years_tested"].as_u64() > Some(300));
    assert_eq!([&one["years_tested"], &ten["years_tested"]], [&none["years_tested"]; 2]);
    let loss = |score: &Value| score["levels"][0]["loss"]["value"].as_f64().unwrap();
    assert!(loss(&ten) < loss(&one).min(loss(&none)));
}
