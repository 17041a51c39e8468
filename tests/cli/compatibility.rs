//! Every released format stays readable. The files under `tests/fixtures/format-*` never change.

use crate::workspace::*;
use serde_json::Value;

/// How far a figure may move. Finer or other grids change the integrator's fourth digit.
const TOLERANCE: f64 = 5e-4;
/// The figures that are results, as against those that say how they were computed.
const RESULTS: [&str; 9] = [
    "bayes",
    "lower",
    "upper",
    "ml",
    "value",
    "weight",
    "factor",
    "exceedance_probability",
    "log_marginal",
];

/// Every field of the stored results is still there with a value of its kind, and every result
/// with its value. Returns how many of those were compared.
fn assert_keeps(stored: &Value, current: &Value, place: &str) -> usize {
    assert_eq!(std::mem::discriminant(stored), std::mem::discriminant(current), "{place}");
    match stored {
        Value::Object(fields) => fields
            .iter()
            .map(|(key, value)| {
                assert_keeps(value, current.get(key).expect(key), &format!("{place}/{key}"))
            })
            .sum(),
        Value::Array(items) => items
            .iter()
            .enumerate()
            .map(|(k, item)| assert_keeps(item, &current[k], &format!("{place}/{k}")))
            .sum(),
        Value::Number(_) if RESULTS.iter().any(|name| place.ends_with(&format!("/{name}"))) => {
            let [old, new] = [stored, current].map(|number| number.as_f64().unwrap());
            assert!(
                (new - old).abs() <= TOLERANCE * old.abs().max(1.0),
                "{place}: {old} is now {new}"
            );
            1
        }
        _ => 0,
    }
}

fn assert_opens_whole(fixture: &str, status: i32) -> Workspace {
    let workspace = Workspace::new();
    workspace.copy(&format!("tests/fixtures/{fixture}"), ".");
    workspace.run("run study.toml", status);
    workspace.run(&format!("diff results.json reports/study --tolerance {TOLERANCE}"), 0);
    let compared = assert_keeps(
        &workspace.json("results.json"),
        &workspace.json("reports/study/results.json"),
        "",
    );
    assert!(compared > 100, "{compared}");
    workspace
}

#[test]
fn a_study_and_results_of_format_1_open_whole() {
    let workspace = assert_opens_whole("format-1", 1);
    assert_has(&workspace.read("reports/study/report.md"), &["Kept: Full River 57 all evidence"]);
}

#[test]
fn a_study_and_results_with_change_peaks_and_regions_open_whole() {
    assert_opens_whole("format-1-regions", 0);
}
