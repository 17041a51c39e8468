//! Evidence that cannot be right is noticed, and a sound study stays quiet.

use crate::workspace::*;

/// Forty years at the plotting positions of a Gumbel distribution, in no order.
pub fn sound_values() -> Vec<f64> {
    let level = |rank: u32| 500.0 - 150.0 * (-((f64::from(rank) + 0.5) / 40.0).ln()).ln();
    (0..40).map(|k| level((k * k * 20 + k * 11 + 7) % 40).round()).collect()
}

fn study(values: &[f64], keys: &str) -> Workspace {
    let workspace = Workspace::new();
    let data = format!("data = {{ values = {values:?}, first_year = 1980 }}");
    let analysis = "[analysis]\ndistributions = ['gev']";
    workspace.write("study.toml", format!("{analysis}\n[[stations]]\nid = 'a'\n{data}\n{keys}"));
    workspace
}

#[track_caller]
fn assert_warns(values: &[f64], keys: &str, expected: &[&str]) {
    assert_eq!(codes(&study(values, keys).stations(0)[0]), expected, "{keys}");
}

#[test]
fn extrapolation_concerns_the_design_return_period_alone() {
    let values = sound_values();
    assert_warns(&values, "", &[]);
    assert_warns(&values, "return_periods = [100, 1000]", &["extrapolation"]);
    assert_warns(
        &values,
        "return_periods = [100, 1000]\n[report]\ndesign_return_period = 100",
        &[],
    );
    let workspace = study(&values, "");
    workspace.stations(0);
    assert_has(&workspace.read("reports/study/report.md"), &["The 100-year discharge is"]);
}

#[test]
fn an_opinion_that_the_record_contradicts_is_named() {
    let values = sound_values();
    let on_level = |mean: f64| {
        format!("expert = [{{ return_period = 100, mean = {mean}, sd = {} }}]", mean / 10.0)
    };
    assert_warns(&values, &on_level(1300.0), &[]);
    for mean in [1300.0 * 35.3, 400.0] {
        assert!(codes(&study(&values, &on_level(mean)).stations(0)[0]).contains(&"prior-conflict"));
    }
    let on_shape = |mean: f64| {
        format!("expert = [{{ distribution = 'gev', parameter = 'c', mean = {mean}, sd = 0.05 }}]")
    };
    assert_warns(&values, &on_shape(-0.15), &[]);
    assert_warns(&values, &on_shape(-0.7), &["prior-conflict", "poor-fit"]);
}

#[test]
fn opinions_on_some_candidates_tilt_exact_weights_only() {
    let keys = "distributions = ['gev', 'generalised-logistic']\n\
                expert = [{ distribution = 'gev', parameter = 'c', mean = -0.1, sd = 0.2 }]";
    assert_warns(&sound_values(), keys, &["uneven-priors"]);
    assert_warns(&sound_values(), &format!("{keys}\nweights = 'laplace'"), &[]);
}

#[test]
fn low_outliers_are_named_if_the_answer_hangs_on_them() {
    let mut values = sound_values();
    values.iter_mut().step_by(7).zip(1..).for_each(|(value, k)| *value = 2.5_f64.powi(k));
    let logarithmic = "distributions = ['lognormal']";
    assert_warns(&values, logarithmic, &["low-outliers", "poor-fit"]);
    assert_warns(&values, &format!("{logarithmic}\nlow_outliers = 'mgbt'"), &[]);
    assert_warns(&values, "distributions = ['normal']\nreturn_periods = [50]", &[]);
}

#[test]
fn history_in_another_unit_is_named() {
    let workspace = study(
        &sound_values(),
        "perception = [{ years = [1800, 1979], threshold = 1200 }]\nfloods = [{ year = 1946, value = 46000 }]",
    );
    assert_has(
        &workspace.run("run study.toml", 0).stderr,
        &["The flood of 1946, 46,000, lies far above"],
    );
    assert_warns(
        &sound_values(),
        "prior = { type = 'historical', r1 = 95, r2 = 5, y1 = 35000 }",
        &["unit-slip", "poor-fit"],
    );
    assert_warns(
        &sound_values(),
        "prior = { type = 'historical', r1 = 95, r2 = 5, y1 = 950 }",
        &[],
    );
}

#[test]
fn a_year_in_the_far_future_is_refused() {
    let workspace =
        study(&sound_values(), "perception = [{ years = [1800, 19500], threshold = 1200 }]");
    for command in ["validate", "run"] {
        assert_has(&workspace.run(&format!("{command} study.toml"), 1).stderr, &["19500", "2019"]);
    }
}

#[test]
fn a_historical_prior_stands_for_the_quiet_years_and_not_beside_them() {
    let values = sound_values();
    let prior = "prior = { type = 'historical', r1 = 70, r2 = 0, y1 = 1100 }\n\
                 floods = [{ year = 1920, value = 1200 }]";
    assert_warns(&values, prior, &[]);
    let both = format!("{prior}\nperception = [{{ years = [1909, 1979], threshold = 1100 }}]");
    assert_warns(&values, &both, &["history-twice"]);
}

#[test]
fn a_level_among_the_censored_years_is_named() {
    assert_warns(&sound_values(), "low_outliers = 500", &[]);
    assert_warns(&sound_values(), "low_outliers = 600", &["censored-level"]);
}

#[test]
fn a_scenario_that_follows_the_advice_loses_the_warning() {
    let values = sound_values();
    let dammed = Vec::from_iter(values.iter().copied().chain(values.iter().map(|x| 0.5 * x)));
    assert!(codes(&study(&dammed, "").stations(0)[0]).contains(&"step-change"));
    assert_warns(&dammed, "scenarios = [{ id = 'since', years = [2020, 2059] }]", &[]);

    let day = |year: usize, month: u32, day: u32| {
        let peak = if year == 1990 { 1300.0 } else { values[year - 1980] };
        format!("{year}-{month:02}-{day:02},{}\n", if (month, day) == (3, 1) { peak } else { 9.0 })
    };
    let months =
        |year: usize| (1..=if year == 1990 { 4 } else { 12 }).map(move |month| (year, month));
    let days = (1980..2020).flat_map(months).flat_map(|(y, m)| (1..=28).map(move |d| (y, m, d)));
    let text: String = days.map(|(y, m, d)| day(y, m, d)).collect();
    let warns = |keys: &str| {
        let data = "data = { path = 'days.csv', water_year_start = 1 }";
        let workspace = Workspace::new();
        let station = format!("[[stations]]\nid = 'a'\ndistributions = ['gev']\n{data}\n{keys}");
        workspace.write("study.toml", station);
        workspace.write("days.csv", format!("date,discharge\n{text}"));
        codes(&workspace.stations(0)[0]).contains(&"dropped-flood")
    };
    assert!(warns("") && warns("floods = [{ year = 1900, lower = 1300 }]"));
    assert!(!warns("floods = [{ year = 1990, lower = 1300 }]"));
}

#[test]
fn the_report_and_the_results_say_which_rows_were_kept() {
    let workspace = Workspace::new();
    let causes = ["rain", "snow", "<ice>"].iter().cycle();
    let row = |((year, value), cause)| format!("{year},{value},{cause}\n");
    let rows: String = (1980..).zip(sound_values()).zip(causes).map(row).collect();
    workspace.write("a.csv", format!("year,flow,cause\n{rows}"));
    let data = "data = { path = 'a.csv', where = { cause = ['rain', '<ice>'] } }";
    workspace
        .write("study.toml", format!("[[stations]]\nid = 'a'\ndistributions = ['gev']\n{data}"));
    let kept = &workspace.stations(0)[0]["source"]["where"];
    assert_eq!(*kept, serde_json::json!({ "cause": ["rain", "<ice>"] }));
    let page = workspace.read("reports/study/report.html");
    assert_has(&page, &["Only the rows whose column", "&lt;ice&gt;"]);
    assert!(!page.contains("No value was left out"));
}

#[test]
fn an_ordinary_year_apart_from_the_record_is_no_historical_flood() {
    let rows: String = sound_values()
        .iter()
        .zip(1980..)
        .map(|(value, year)| format!("{year},{value}\n"))
        .collect();
    for (value, is_warned) in [(620, false), (1100, true)] {
        let workspace = Workspace::with_study("[[stations]]\nid = 'a'\ndata = { path = 'a.csv' }");
        workspace.write("a.csv", format!("1960,{value}\n{rows}"));
        assert_eq!(
            codes(&workspace.stations(0)[0]).contains(&"flood-outside-perception"),
            is_warned
        );
    }
    assert_warns(&sound_values(), "floods = [{ year = 2020, value = 620 }]", &[]);
}
