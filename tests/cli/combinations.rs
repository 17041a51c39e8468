//! Random combinations of all analysis keys: each is refused with a reason, or keeps what must always hold.

use crate::workspace::*;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

const COMBINATIONS: u64 = 40;
/// A discharge stands between angle brackets, in m³/s.
const KEYS: [&str; 29] = [
    "weights = 'laplace'",
    "prior_weights = { gev = 3 }",
    "credible_mass = 0.8",
    "location = { type = 'fixed', value = <3> }",
    "prior = { type = 'historical', r1 = 40, r2 = 3, y1 = <220> }",
    "bounds = { gev = { c = [-0.2, 0.2] } }",
    "computation = { type = 'mcmc', draws = 8000 }",
    "classical = [{ distribution = 'gev', method = 'l-moments' }]",
    "low_outliers = <45>",
    "perception = [{ years = [1950, 1990], threshold = <240> }]",
    "floods = [{ year = 1960, value = <260>, population = 'winter' }]",
    "expert = [{ distribution = 'gev', parameter = 'c', mean = -0.15, sd = 0.1 }]",
    "trend = { covariate = 'year', at = 2025 }",
    "rating_error = { above = <150>, sd = 0.2 }",
    "peaks_over_threshold = { threshold = <45>, separation_days = 5 }",
    "pooling = { region = 'r' }",
    "populations = [{ id = 'winter', months = [10, 3] }, { id = 'summer' }]",
    "extension = { data = { path = 'neighbour.csv' } }",
    "design_life = [{ years = [2025, 2034], chance = 0.1 }]",
    "discharges = [<300>]",
    "transfer = { factor = 0.9, sd = 0.1 }",
    "allowances = [{ id = 'wet', percent = 20 }]",
    "durations_days = [3]",
    "hydrograph = { pattern = 1998 }",
    "damage = { curve = [[<150>, 0], [<900>, 100]] }",
    "protection = { cost = [[<150>, 5], [<900>, 40]], discount_rate = 0.03 }",
    "posterior_draws = 5",
    "references = [{ return_period = 100, value = <310> }]",
    "rating_curve = { alpha = <20>, beta = 1.6, h0 = 1 }",
];
/// The first two are set in every study, and the others change no number.
const OTHER_KEYS: [&str; 4] = ["distributions", "return_periods", "plotting_positions", "accept"];

fn name(key: &str) -> &str {
    key.split(' ').next().unwrap()
}

/// `size` is that of 1 m³/s in the unit.
fn study(keys: &[&str], unit: &str, size: f64) -> String {
    let has = |key: &str| keys.iter().any(|given| name(given) == key);
    let families = match (has("peaks_over_threshold"), has("pooling"), has("location")) {
        (true, ..) => "'exponential', 'generalised-pareto'",
        (_, true, _) => "'gev', 'generalised-logistic'",
        (.., true) => "'gev', 'lognormal'",
        _ => "'gev', 'gumbel'",
    };
    let region = if has("pooling") {
        "[[regions]]\nid = 'r'\ndata = { path = 'data/synthetic_region.csv', station_column = 'station' }\n"
    } else {
        ""
    };
    let text = keys
        .join("\n")
        .replace(if has("populations") { "\0" } else { ", population = 'winter'" }, "");
    let in_unit = |(k, part): (usize, &str)| {
        if k % 2 == 1 { format!("{:?}", size * part.parse::<f64>().unwrap()) } else { part.into() }
    };
    let keys: String = text.split(['<', '>']).enumerate().map(in_unit).collect();
    format!(
        "{region}[[stations]]\nid = 's'\nunit = '{unit}'\ndata = {{ path = 'data/synthetic_brook.csv' }}\n\
         distributions = [{families}]\nreturn_periods = [10, 30, 100]\n{keys}\n"
    )
}

/// The scenario without its settings, with what only the tables hold; or the refusal.
fn run(workspace: &Workspace, study: &str) -> Result<Value, String> {
    workspace.write("study.toml", study);
    let output = workspace.command("run study.toml --format json,csv --quiet").output().unwrap();
    if !output.status.success() {
        return Err(String::from_utf8(output.stderr).unwrap());
    }
    let mut scenario =
        workspace.json("reports/study/results.json")["stations"][0]["scenarios"][0].take();
    scenario["settings"] = Value::Null;
    scenario["has_draws"] = workspace.path("reports/study/draws.csv").exists().into();
    scenario["has_references"] =
        workspace.read("reports/study/curves.csv").contains(",reference,").into();
    Ok(scenario)
}

/// With a neighbour whose floods follow the brook's, and reach thirty years further back.
fn workspace() -> Workspace {
    let workspace = Workspace::with_data(&study(&[], "m3/s", 1.0));
    let record = workspace.stations(0)[0]["record"].take();
    let row = |k: usize| {
        format!(
            "{},{}\n",
            1971 + k,
            number(&record[k % 25]["value"]) * (2.0 + 0.1 * (k * 7 % 6) as f64)
        )
    };
    workspace.write(
        "neighbour.csv",
        format!("year,discharge\n{}", (0..50).map(row).collect::<String>()),
    );
    workspace
}

fn check(workspace: &Workspace, keys: &[&str], left_out: &str) -> bool {
    let text = study(keys, "m3/s", 1.0);
    let found = match run(workspace, &text) {
        Ok(found) => found,
        Err(why) => {
            let names_a_key =
                keys.iter().any(|key| why.contains(name(key))) || why.contains("`distributions`");
            assert!(
                names_a_key && !why.contains("panicked") && !why.contains('⟦'),
                "{text}\n{why}"
            );
            return false;
        }
    };
    let in_litres =
        run(workspace, &study(keys, "l/s", 1000.0)).unwrap_or_else(|why| panic!("{text}\n{why}"));
    let levels = |scenario: &Value| -> Vec<[f64; 3]> {
        let all = scenario["combined"]["levels"].as_array().unwrap().iter();
        all.map(|level| ["lower", "bayes", "upper"].map(|figure| number(&level[figure]))).collect()
    };
    let ours = levels(&found);
    assert!(
        ours.windows(2).all(|pair| (0..3).all(|k| pair[0][k] < pair[1][k])),
        "{text}\n{ours:?}"
    );
    // At ten years the Bayes discharge lies near the median.
    assert!(
        ours[0].is_sorted() && ours.iter().all(|level| level[0] < level[2]),
        "{text}\n{ours:?}"
    );
    let tolerance = if text.contains("mcmc") { 0.06 } else { 2e-3 };
    for (ours, theirs) in ours.iter().flatten().zip(levels(&in_litres).iter().flatten()) {
        assert!(
            (theirs / ours / 1000.0 - 1.0).abs() < tolerance,
            "{text}\n{ours} against {theirs}"
        );
    }
    let others: Vec<&str> = keys.iter().copied().filter(|key| *key != left_out).collect();
    assert_ne!(
        run(workspace, &study(&others, "m3/s", 1.0)),
        Ok(found),
        "{left_out} is ignored in\n{text}"
    );
    true
}

#[test]
fn every_analysis_key_is_drawn() {
    let schema: Value =
        serde_json::from_str(include_str!("../../schemas/study.schema.json")).unwrap();
    for key in schema["properties"]["analysis"]["properties"].as_object().unwrap().keys() {
        assert!(
            KEYS.map(name).contains(&key.as_str()) || OTHER_KEYS.contains(&key.as_str()),
            "{key}"
        );
    }
}

#[test]
fn any_keys_combine_soundly_or_are_refused() {
    let (workspace, mut accepted) = (workspace(), 0);
    for seed in 0..COMBINATIONS {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        // Each key in turn is the one that must not be ignored.
        let tested = KEYS[seed as usize % KEYS.len()];
        let count = rng.random_range(2..6);
        let mut keys: Vec<&str> = KEYS.sample(&mut rng, count).copied().chain([tested]).collect();
        keys.extend(
            keys.iter()
                .any(|key| name(key) == "protection")
                .then(|| *KEYS.iter().find(|key| name(key) == "damage").unwrap()),
        );
        keys.sort_unstable();
        keys.dedup();
        accepted += u64::from(check(&workspace, &keys, tested));
    }
    assert!(2 * accepted > COMBINATIONS, "{accepted}");
}
