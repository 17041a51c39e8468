//! The Rhine and the Meuse against figures from independent programs.

use crate::workspace::*;
use serde_json::Value;

/// Compares every expected figure. Lists are matched by their items' names and return periods.
fn compare(expected: &Value, found: &Value, tolerances: &Value, place: &str) -> usize {
    const KEYS: [&str; 4] = ["id", "name", "method", "return_period"];
    let figures = expected
        .as_object()
        .unwrap()
        .iter()
        .filter(|(key, _)| !KEYS.contains(&key.as_str()) && *key != "tolerance");
    let count = |(key, wanted): (&String, &Value)| match wanted {
        Value::Object(_) => compare(wanted, &found[key], tolerances, &format!("{place}/{key}")),
        Value::Array(items) => {
            let same = |a: &Value, b: &Value| {
                a.is_null() || a == b || a.is_number() && a.as_f64() == b.as_f64()
            };
            let twin = |item: &Value| {
                found[key]
                    .as_array()
                    .unwrap()
                    .iter()
                    .find(|other| KEYS.iter().all(|key| same(&item[key], &other[key])))
                    .unwrap()
            };
            items
                .iter()
                .map(|item| {
                    compare(
                        item,
                        twin(item),
                        tolerances,
                        &format!("{place}/{}{}", item["name"], item["return_period"]),
                    )
                })
                .sum()
        }
        _ => {
            let (wanted, got) = (wanted.as_f64().unwrap(), found[key].as_f64().unwrap());
            let tolerance = match key.as_str() {
                "log_marginal" => 0.01,
                "lower" | "upper" | "location" => {
                    wanted * tolerances[key].as_f64().unwrap_or(0.005)
                }
                "bayes" | "ml" | "value" => wanted * tolerances[key].as_f64().unwrap_or(0.002),
                _ => 0.002,
            };
            assert!((got - wanted).abs() <= tolerance, "{place}/{key}: {got} is not {wanted}");
            1
        }
    };
    figures.map(count).sum()
}

#[test]
fn the_rhine_matches_dense_grids_and_other_programs() {
    let results: Value = serde_json::from_str(
        &floodstudy::analyse(&project("tests/fixtures/reference/study.toml")).unwrap(),
    )
    .unwrap();
    let expected: Value =
        serde_json::from_str(include_str!("../fixtures/reference/expected.json")).unwrap();
    let pairs = expected["scenarios"]
        .as_array()
        .unwrap()
        .iter()
        .zip(results["stations"][0]["scenarios"].as_array().unwrap());
    let compared: usize = pairs
        .map(|(expected, found)| {
            compare(expected, found, &expected["tolerance"], expected["id"].as_str().unwrap())
        })
        .sum();
    assert!(compared > 700, "{compared}");
}

#[test]
fn the_example_gives_the_papers_analyses_on_our_series() {
    let results: Value =
        serde_json::from_str(&floodstudy::analyse(&project("studies/rhine_meuse.toml")).unwrap())
            .unwrap();
    let level = |station: usize, scenario: usize| {
        &results["stations"][station]["scenarios"][scenario]["combined"]["levels"][5]
    };
    for (scenario, expected) in
        (1..).zip([15_388.0, 14_950.0, 14_806.0, 14_750.0, 14_832.0, 15_629.0])
    {
        assert_close(&level(0, scenario)["bayes"], expected, 5e-4);
    }
    for (scenario, limits) in [(4, [12_535.0, 16_525.0]), (5, [12_598.0, 16_598.0])] {
        assert_close(&level(0, scenario)["lower"], limits[0], 1e-3);
        assert_close(&level(0, scenario)["upper"], limits[1], 1e-3);
    }
    assert_eq!(level(0, 1)["return_period"], 1250.0);
    assert_close(&level(1, 1)["bayes"], 3767.0, 5e-4);
    assert_close(
        &level(0, 1)["stage"]["bayes"],
        9.015 + ((15_388.0 - 1750.0) / 207.9_f64).powf(1.0 / 1.917),
        2e-4,
    );
}

#[test]
fn mcmc_is_within_a_percent_of_integration_for_all_nine_families() {
    let results: Value =
        serde_json::from_str(&floodstudy::analyse(&project("studies/rhine_methods.toml")).unwrap())
            .unwrap();
    let families = results["stations"][0]["scenarios"][0]["distributions"].as_array().unwrap();
    assert_eq!(families.len(), 9);
    for family in families {
        assert!(family["mcmc"]["r_hat"].as_f64().unwrap() < 1.01);
        for level in family["levels"].as_array().unwrap() {
            for figure in ["bayes", "lower", "upper"] {
                assert_close(&level[figure], level["integration"][figure].as_f64().unwrap(), 0.01);
                assert_ne!(level[figure], level["integration"][figure]);
            }
        }
    }
}
