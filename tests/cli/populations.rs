//! Several kinds of flood. The Rhine's figures come from importance sampling by another program.

use crate::workspace::*;
use serde_json::Value;

const HEAD: &str = "[analysis]\ndistributions = ['gumbel']\nreturn_periods = [10, 100, 1250]\n[[stations]]\nid = 's'\n";
const RHINE: &str = "data = { path = 'data/lobith.csv' }\n";
const SUMMERS: [i32; 14] =
    [1902, 1905, 1908, 1922, 1924, 1927, 1930, 1952, 1954, 1962, 1972, 1978, 1983, 1998];

fn causes() -> String {
    format!("populations = [{{ id = 'summer', years = {SUMMERS:?} }}, {{ id = 'winter' }}]\n")
}

fn study(keys: &str) -> Workspace {
    Workspace::with_data(&format!("{HEAD}{keys}"))
}

fn scenario(workspace: &Workspace) -> Value {
    workspace.stations(0)[0]["scenarios"][0].take()
}

fn level(fit: &Value, place: usize) -> &Value {
    &fit["combined"]["levels"][place]
}

/// The Rhine's years, each as a row of a table.
fn rows(row: impl Fn(i32, f64) -> Option<String>) -> String {
    let table = std::fs::read_to_string(project("studies/data/lobith.csv")).unwrap();
    let cells = table.lines().skip(1).map(|line| line.split_once(',').unwrap());
    cells.filter_map(|(year, flood)| row(year.parse().unwrap(), flood.parse().unwrap())).collect()
}

fn summer_table() -> String {
    format!(
        "year,discharge\n{}",
        rows(|year, flood| SUMMERS.contains(&year).then(|| format!("{year},{flood}\n")))
    )
}

#[test]
fn annual_peaks_tell_the_other_population_that_it_stayed_below() {
    let workspace = study(&format!("{RHINE}{}", causes()));
    let found = scenario(&workspace);
    let summer = &found["populations"][0];
    for (fit, expected) in
        [(&found, [13_949.0, 12_780.5, 15_066.2]), (summer, [8_271.62, 6_958.2, 9_627.85])]
    {
        for (figure, expected) in ["bayes", "lower", "upper"].into_iter().zip(expected) {
            assert_close(&level(fit, 1)[figure], expected, 0.006);
        }
    }
    assert_eq!([&summer["count"], &found["populations"][1]["count"]], [14, 107]);
    assert_close(&summer["share"][1], 1.0 - number(&found["populations"][1]["share"][1]), 1e-9);
    assert_has(
        &workspace.read("reports/study/report.md"),
        &["The population “winter” causes 9", "Without populations"],
    );

    // On its own years alone, a flood of one year in nine would pass for one of every year.
    let alone = study("data = { path = 'summer.csv' }");
    alone.write("summer.csv", summer_table());
    assert!(number(&level(&scenario(&alone), 0)["bayes"]) > 1.25 * 5_216.63);
    assert_close(&level(summer, 0)["bayes"], 5_216.63, 0.006);
}

#[test]
fn dates_and_a_file_of_its_own_part_the_peaks_as_listed_years_do() {
    let until_1998 = "data = { path = 'dated.csv', years = [1902, 1998] }\n";
    let dated = rows(|year, flood| {
        Some(format!("{year}-0{}-15,{flood}\n", if SUMMERS.contains(&year) { 7 } else { 2 }))
    });
    let [by_years, by_months, by_file] = [
        causes(),
        "populations = [{ id = 'summer', months = [4, 9] }, { id = 'winter' }]".into(),
        "populations = [{ id = 'summer', data = { path = 'summer.csv' } }, { id = 'winter' }]"
            .into(),
    ]
    .map(|keys| {
        let workspace = study(&format!("{until_1998}{keys}"));
        workspace.write("dated.csv", format!("date,discharge\n{dated}"));
        workspace.write("summer.csv", summer_table());
        scenario(&workspace)["combined"].take()
    });
    assert_eq!([&by_months, &by_file], [&by_years; 2]);
}

#[test]
fn a_season_of_a_series_is_the_station_of_those_months() {
    let season = |months: &str| {
        format!("{{ path = 'data/synthetic_brook.csv', months = {months}, water_year_start = 10 }}")
    };
    let parted = scenario(&study(
        "data = { path = 'data/synthetic_brook.csv' }\npopulations = [{ id = 'a', months = [10, 3] }, { id = 'b' }]",
    ));
    let own = format!(
        "populations = [{{ id = 'a', data = {} }}, {{ id = 'b', data = {} }}]",
        season("[10, 3]"),
        season("[4, 9]")
    );
    assert_eq!(scenario(&study(&own))["combined"], parted["combined"]);
    let design = number(&level(&parted, 1)["bayes"]);
    let stays_below = ["[10, 3]", "[4, 9]"].map(|months| {
        let alone =
            scenario(&study(&format!("data = {}\ndischarges = [{design}]", season(months))));
        1.0 - number(&alone["discharges"][0]["exceedance_probability"])
    });
    assert_close(&(1.0 - stays_below[0] * stays_below[1]).into(), 0.01, 2e-3);
}

#[test]
fn a_listed_flood_bounds_the_others_and_one_without_an_upper_end_leaves_them_unknown() {
    let history = "perception = [{ years = [1850, 1901], threshold = 11000 }]\n\
        floods = [{ year = 1882, value = 12500, population = 'winter' }, { year = 1861, lower = 11500, population = 'winter' }]";
    let found = scenario(&study(&format!("{RHINE}{}{history}", causes())));
    let summer = study(
        "data = { path = 'summer.csv', exclude = [{ year = 1861, reason = 'r' }] }\n\
        perception = [{ years = [1850, 1901], threshold = 11000 }]\nfloods = [{ year = 1882, upper = 12500 }]",
    );
    let row = |year, flood| {
        Some(if SUMMERS.contains(&year) {
            format!("{year},{flood},\n")
        } else {
            format!("{year},,{flood}\n")
        })
    };
    summer.write("summer.csv", format!("year,discharge,upper\n{}", rows(row)));
    assert_eq!(found["populations"][0]["combined"], scenario(&summer)["combined"]);
}

#[test]
fn the_trend_of_one_population_is_in_the_tables_and_in_the_notes_that_rest_on_it() {
    let trend = causes().replace("'winter'", "'winter', trend = { covariate = 'year', at = 2020 }");
    let asked = "discharges = [12000]\ndesign_life = [{ years = [2020, 2069], chance = 0.1 }]\n";
    let workspace = study(&format!("{RHINE}{trend}{asked}"));
    workspace.run("run study.toml", 0);
    let factor = &workspace.json("reports/study/results.json")["stations"][0]["scenarios"][0]["populations"]
        [1]["trend"]["factor"];
    assert_has(
        &workspace.read("reports/study/changes.csv"),
        &[&format!("population winter trend,,,2020.0,,{factor},")],
    );
    assert_has(
        &workspace.read("reports/study/report.md"),
        &["change no further", "as the trend has it", "with one trend for all of them"],
    );
    let mut edited = workspace.json("reports/study/results.json");
    edited["stations"][0]["scenarios"][0]["populations"][1]["trend"]["factor"] = 2.into();
    workspace.write("edited.json", edited.to_string());
    let changes = workspace.run("diff edited.json reports/study", 1);
    assert_has(&changes.stdout, &["the trend of the population winter"]);
}

#[test]
fn the_warning_of_another_season_gives_a_key_that_answers_it() {
    let month = |flood: f64, year: i32| if flood > 10_000.0 || year % 15 == 0 { 8 } else { 2 };
    let table = format!(
        "date,discharge\n{}",
        rows(|year, flood| Some(format!("{year}-0{}-15,{flood}\n", month(flood, year))))
    );
    let run = |keys: &str| {
        let workspace = study(&format!("data = {{ path = 'dated.csv' }}\n{keys}"));
        workspace.write("dated.csv", &table);
        workspace.stations(0)[0].take()
    };
    let single = run("");
    let warning = single["warnings"]
        .as_array()
        .unwrap()
        .iter()
        .find(|warning| warning["code"] == "other-season")
        .unwrap();
    let key =
        warning["message"].as_str().unwrap().split_once("set ").unwrap().1.trim_end_matches('.');
    let parted = run(key);
    assert!(!codes(&parted).contains(&"other-season"));
    assert!(number(&parted["scenarios"][0]["populations"][0]["share"][2]) > 0.9);
}

#[test]
fn populations_that_cannot_be_fitted_are_refused_with_a_remedy() {
    for (keys, status, words) in [
        ("populations = [{ id = 'a', years = [1926, 1995] }, { id = 'b' }]".into(), 1, "population \"a\": it has 2 floods"),
        ("populations = [{ id = 'a', months = [4, 9] }, { id = 'b' }]".into(), 1, "have no date"),
        ("populations = [{ id = 'a', years = [1826] }, { id = 'b' }]".into(), 1, "no flood in that water year"),
        ("populations = [{ id = 'a', years = [1926] }, { id = 'b', years = [1927] }]".into(), 1, "for the rest"),
        ("populations = [{ id = 'a', months = [4, 9] }, { id = 'b', months = [9, 3] }]".into(), 2, "month 9 belongs to \"a\" too"),
        ("populations = [{ id = 'a', distributions = ['gumble'] }, { id = 'b', discharges = [1] }]".into(), 2, "gumbel"),
        (format!("{}floods = [{{ year = 1882, value = 12500 }}]", causes()), 2, "has no population"),
        (format!("{}expert = [{{ return_period = 100, mean = 12000, sd = 900 }}]", causes()), 2, "move that opinion"),
    ] {
        assert_has(&study(&format!("{RHINE}{keys}")).run("run study.toml", status).stderr, &[words]);
    }
}

#[test]
fn a_gap_makes_a_lower_bound_of_its_own_season() {
    use chrono::{Datelike, Days, NaiveDate};
    // Summer's flood is the larger. In 2005 the gauge fails as winter's rises.
    let row = |k: u64| {
        let date = NaiveDate::from_ymd_opt(2000, 10, 1).unwrap() + Days::new(k);
        let crest =
            f64::from(60 + date.year() * 7 % 13) * if date.month() == 7 { 1.5 } else { 1.0 };
        let near = if [2, 7].contains(&date.month()) { date.day().abs_diff(15) } else { 20 };
        let is_lost = (date.year(), date.month()) == (2005, 2) && (14..20).contains(&date.day());
        (!is_lost).then(|| format!("{date},{:.3}\n", 1.0 + crest * 0.6_f64.powi(near as i32)))
    };
    let with_keys = |keys: &str| {
        let workspace = study(&format!(
            "data = {{ path = 'd.csv'{keys} }}\npopulations = [{{ id = 'w', months = [10, 3] }}, {{ id = 's' }}]\ndurations_days = [1]"
        ));
        workspace.write(
            "d.csv",
            format!("date,discharge\n{}", (0..4383).filter_map(row).collect::<String>()),
        );
        workspace.stations(0)[0].take()
    };
    let scenario = with_keys(", interrupted_floods = 'lower-bound'")["scenarios"][0].take();
    let populations = &scenario["populations"];
    assert_eq!([&populations[0]["count"], &populations[1]["count"]], [11, 12]);
    // The floods of one day are the peaks of a daily series.
    let [of_peaks, of_a_day] = [&scenario, &scenario["durations"][0]]
        .map(|fit| fit["combined"]["levels"][0]["bayes"].as_f64().unwrap());
    assert!((of_a_day / of_peaks - 1.0).abs() < 1e-6, "{of_a_day} {of_peaks}");
    assert!(with_keys("")["warnings"].to_string().contains("interrupted-flood"));
}

#[test]
fn a_rare_cause_that_the_gumbel_overstates_gets_a_warning() {
    let is_storm = |year: i32| year % 5 == 0;
    let storms = Vec::from_iter((1921..=2020).filter(|&year| is_storm(year)));
    let flood = |year: i32| {
        if is_storm(year) { 5000 + year * 37 % 101 * 20 } else { 1000 + year * 53 % 97 * 15 }
    };
    let values = Vec::from_iter((1921..=2020).map(flood));
    let workspace = study(&format!(
        "data = {{ values = {values:?}, first_year = 1921 }}\npopulations = [{{ id = 'h', years = {storms:?} }}, {{ id = 'r' }}]"
    ));
    assert!(workspace.stations(0)[0]["warnings"].to_string().contains("population-overstated"));
}
