//! Sums, joins and extension.

use crate::workspace::*;
use chrono::{Days, NaiveDate};
use serde_json::{Value, json};

const SUWANEE: &str = "data = { path = 'data/bulletin-17c/suwanee.csv' }\nextension = { data = { path = 'data/bulletin-17c/etowah.csv' } }\n";

fn study(keys: &str) -> Workspace {
    Workspace::with_data(&format!("{ANALYSIS}[[stations]]\nid = 's'\n{keys}"))
}

/// Twelve water years from October 2000 at a flow of 1, but for one flood on this day of each March.
fn series(unit: &str, day: u32, flood: impl Fn(i32) -> f64) -> String {
    use chrono::Datelike;
    let row = |k: u64| {
        let date = NaiveDate::from_ymd_opt(2000, 10, 1).unwrap() + Days::new(k);
        let near = if date.month() == 3 { date.day().abs_diff(day) } else { 9 };
        let flow = if near < 3 { flood(date.year() - 2000) / f64::from(1 << near) } else { 1.0 };
        format!("{date},{}\n", flow * if unit == "l/s" { 1000.0 } else { 1.0 })
    };
    format!("date,discharge ({unit})\n{}", (0..4383).map(row).collect::<String>())
}

fn flood(year: i32) -> f64 {
    f64::from(40 + year * 7 % 13 * 4)
}

fn with_rivers(keys: &str) -> Workspace {
    let workspace = study(keys);
    workspace.write("a.csv", series("m3/s", 10, flood));
    workspace.write("b.csv", series("l/s", 9, |year| 0.5 * flood(year)));
    workspace
}

fn values(station: &Value) -> Vec<f64> {
    station["record"]
        .as_array()
        .unwrap()
        .iter()
        .map(|year| (1e6 * number(&year["value"])).round() / 1e6)
        .collect()
}

#[test]
fn a_sum_has_the_maxima_of_the_summed_days() {
    for (keys, times) in [
        ("", 1.25),
        (", lag_days = 1", 1.5),
        (", lag_days = 0.5", 1.375),
        (", lag_days = 1, factor = 2", 2.0),
    ] {
        let station = with_rivers(&format!(
            "data = {{ sum = [{{ path = 'a.csv' }}, {{ path = 'b.csv'{keys} }}] }}"
        ))
        .stations(0)[0]
            .take();
        assert_eq!(
            values(&station),
            Vec::from_iter((1..=12).map(|year| times * flood(year))),
            "{keys}"
        );
        assert_eq!(station["unit"], "m3/s");
    }
}

#[test]
fn a_join_takes_each_day_from_the_first_part_that_has_it() {
    let keys = |factor: f64| {
        format!(
            "data = {{ join = [{{ path = 'a.csv' }}, {{ path = 'b.csv', factor = {factor} }}] }}"
        )
    };
    let workspace = with_rivers(&keys(1.0));
    let moved: String = workspace
        .read("a.csv")
        .lines()
        .filter(|row| *row >= "2006-05")
        .map(|row| format!("{row}\n"))
        .collect();
    workspace.write("a.csv", moved);
    let station = workspace.stations(0)[0].take();
    assert_eq!(
        values(&station),
        Vec::from_iter((1..=12).map(|year| flood(year) * if year > 6 { 1.0 } else { 0.5 }))
    );
    assert_eq!(station["source"]["parts"][1]["gives"], json!([2001, 2002, 2003, 2004, 2005, 2006]));
    assert_has(&station["warnings"].to_string(), &["parts-disagree", "factor = 2."]);
    assert_has(
        &workspace.read("reports/study/report.md"),
        &[
            "b.csv gives the floods of 2001–2006",
            station["source"]["parts"][1]["sha256"].as_str().map(|hash| &hash[..12]).unwrap(),
        ],
    );
    let shown = workspace.run("inspect study.toml", 0).stdout;
    assert!(
        shown.lines().any(|line| line.starts_with("2006") && line.ends_with("b.csv")),
        "{shown}"
    );

    workspace.write("old.json", workspace.read("reports/study/results.json"));
    workspace.write("study.toml", format!("{ANALYSIS}[[stations]]\nid = 's'\n{}", keys(2.0)));
    let station = workspace.stations(0)[0].take();
    assert_eq!(values(&station), Vec::from_iter((1..=12).map(flood)));
    assert!(!codes(&station).contains(&"parts-disagree"));
    assert_has(
        &workspace.run("diff old.json reports/study/results.json", 1).stdout,
        &["(from b.csv)", "factor of b.csv changed"],
    );
}

#[test]
fn annual_peaks_join_a_series_by_year_and_a_year_that_one_part_leaves_out_goes_to_the_next() {
    let old = "{ values = [9, 8, 7, 6], first_year = 1999, unit = 'm3/s' }";
    let keys = format!(
        "data = {{ join = [{{ path = 'a.csv', exclude = [{{ year = 2002, reason = 'r' }}] }}, {old}] }}"
    );
    let station = with_rivers(&keys).stations(0)[0].take();
    assert_eq!(values(&station)[..5], [9.0, 8.0, flood(1), 6.0, flood(3)]);
    assert!(codes(&station).contains(&"time-step"));
}

#[test]
fn parts_that_do_not_go_together_are_refused_with_a_remedy() {
    for (data, status, words) in [
        (
            "sum = [{ path = 'a.csv' }, { path = 'data/lobith.csv', unit = 'm3/s' }]",
            1,
            "data/lobith.csv: this is no daily or finer series",
        ),
        (
            "sum = [{ path = 'a.csv', years = [2001, 2003] }, { path = 'b.csv', years = [2005, 2009] }]",
            1,
            "no day in common",
        ),
        (
            "join = [{ path = 'a.csv' }, { values = [1, 2], first_year = 1990 }]",
            1,
            "Give this part its `unit`",
        ),
        ("join = [{ path = 'a.csv' }, { values = [1, 2], unit = 'cfs' }]", 1, "`first_year`"),
        (
            "join = [{ path = 'a.csv' }, { values = [1], first_year = 1990, unit = 'cfs', water_year_start = 1 }]",
            1,
            "`water_year_start`",
        ),
        ("join = [{ path = 'a.csv' }, { path = 'absent.csv' }]", 1, "absent.csv"),
        (
            "join = [{ path = 'a.csv' }, { path = 'b.csv', lag_days = 1 }]",
            2,
            "`lag_days` does not go with `join`",
        ),
        ("join = [{ path = 'a.csv' }, { path = 'b.csv', factr = 1 }]", 2, "factor"),
        ("path = 'a.csv', factor = 2", 2, "transfer"),
    ] {
        assert_has(
            &with_rivers(&format!("data = {{ {data} }}")).run("run study.toml", status).stderr,
            &[words],
        );
    }
}

/// Bulletin 17C, appendix 8.
#[test]
fn suwanee_creek_is_extended_as_in_the_bulletin() {
    let workspace = study(&format!(
        "{SUWANEE}classical = [{{ distribution = 'log-pearson3', method = 'expected-moments' }}]"
    ));
    let station = workspace.stations(0)[0].take();
    let (scenario, extension) = (&station["scenarios"][0], &station["scenarios"][0]["extension"]);
    assert_close(&extension["correlation"], 0.851_932, 1e-5);
    let published = [
        2831.97, 2011.4, 2302.26, 2195.1, 4309.3, 4146.77, 3733.29, 5184.5, 3035.4, 721.502,
        6071.23, 1460.45, 2438.38,
    ];
    for ((added, value), year) in
        extension["values"].as_array().unwrap().iter().zip(published).zip(1972..)
    {
        assert_eq!(added["year"], year);
        assert_close(&added["value"], value, 1e-5);
    }
    assert_eq!([&extension["added_years"], &scenario["evidence"]["gauged"]], [13, 20]);
    assert_eq!(values(&station).len(), 20);
    assert_close(&scenario["classical"][0]["parameters"]["mean"], 7.604_14, 1e-4);
    assert_close(&scenario["classical"][0]["parameters"]["sd"], 0.655_525, 1e-3);
    assert!(!workspace.read("reports/study/curves.csv").contains(",1982,"));

    let all = [values(&station), published.to_vec()].concat();
    let as_measured =
        study(&format!("data = {{ values = {all:?} }}")).stations(0)[0]["scenarios"][0].take();
    assert_close(
        &scenario["combined"]["levels"][1]["bayes"],
        number(&as_measured["combined"]["levels"][1]["bayes"]),
        1e-4,
    );
}

#[test]
fn a_poor_neighbour_is_refused_with_its_figures() {
    for (neighbour, words) in [
        (
            "'data/bulletin-17c/etowah.csv', years = [1892, 1990]",
            "have 6 years in common, and 10 are needed",
        ),
        ("'data/lobith.csv'", "and 0.8 is needed"),
        (
            "'data/bulletin-17c/etowah.csv', years = [1984, 2004]",
            "has 1 year without other evidence",
        ),
        ("'absent.csv'", "`extension`: absent.csv"),
    ] {
        let keys = SUWANEE.replace("'data/bulletin-17c/etowah.csv'", neighbour);
        assert_has(&study(&keys).run("run study.toml", 1).stderr, &[words]);
    }
}

#[test]
fn a_backtest_keeps_the_withheld_years_from_the_neighbour_too() {
    let loss = |factor: f64| {
        let workspace = study(SUWANEE);
        let row = |row: &str| match row.split_once(',') {
            Some((year, peak)) if ("2002".."3000").contains(&year) => {
                format!("{year},{}\n", factor * peak.parse::<f64>().unwrap())
            }
            _ => format!("{row}\n"),
        };
        let neighbour: String =
            workspace.read("data/bulletin-17c/etowah.csv").lines().map(row).collect();
        workspace.write("data/bulletin-17c/etowah.csv", neighbour);
        workspace.run("backtest study.toml --fit-until 2001 --resamples 20", 0);
        number(
            &workspace.json("reports/study.backtest/backtest.json")["methods"][0]["levels"][0]["loss"]
                ["value"],
        )
    };
    assert_eq!(loss(1.0), loss(2.0));
}

#[test]
fn a_year_that_a_part_leaves_out_is_unknown_and_no_quiet_year() {
    const PERCEPTION: &str = "perception = [{ years = [1991, 2012], threshold = 60 }]";
    const EXCLUDE: &str = "exclude = [{ year = 2001, reason = 'ice' }]";
    let bayes = |data: &str| {
        let station =
            with_rivers(&format!("data = {{ {data} }}\n{PERCEPTION}")).stations(0)[0].take();
        let reasons = station["left_out"].to_string();
        (
            number(&station["scenarios"][0]["combined"]["levels"][0]["bayes"]),
            reasons.contains("ice"),
        )
    };
    for keys in ["years = [2003, 2012]", EXCLUDE] {
        let (expected, is_listed) = bayes(&format!("path = 'a.csv', {keys}"));
        let half = "path = 'a.csv', factor = 0.5";
        for data in [
            format!("sum = [{{ {half} }}, {{ {half} }}], {keys}"),
            format!("sum = [{{ {half} }}, {{ {half}, {keys} }}]"),
            format!(
                "join = [{{ path = 'a.csv', years = [2008, 2012] }}, {{ path = 'a.csv', {keys} }}]"
            ),
        ] {
            let found = bayes(&data);
            assert!(
                (found.0 / expected - 1.0).abs() < 1e-6 && found.1 == is_listed,
                "{data}: {found:?}"
            );
        }
    }
}

#[test]
fn hourly_values_are_lagged_before_they_become_daily_means() {
    let workspace =
        with_rivers("data = { sum = [{ path = 'a.csv' }, { path = 'h.csv', lag_days = 0.5 }] }");
    // A flow of 100 from noon on 9 March to noon on 10 March arrives wholly on the 10th.
    let start = NaiveDate::from_ymd_opt(2000, 10, 1).unwrap().and_hms_opt(0, 0, 0).unwrap();
    let row = |step: i64| {
        let time = start + chrono::TimeDelta::hours(3 * step);
        let arrival = (time + chrono::TimeDelta::hours(12)).to_string();
        format!("{time},{}\n", if arrival.contains("-03-10") { 100 } else { 1 })
    };
    workspace.write(
        "h.csv",
        format!("time,discharge (m3/s)\n{}", (0..8 * 4383).map(row).collect::<String>()),
    );
    assert_eq!(
        values(&workspace.stations(0)[0]),
        Vec::from_iter((1..=12).map(|year| 100.0 + flood(year)))
    );
}

#[test]
fn a_part_does_not_take_its_unit_from_the_station_or_its_water_year_from_another() {
    for (parts, asked) in [
        ("{ path = 'a.csv' }, { path = 'c.csv' }", "`unit`"),
        (
            "{ path = 'a.csv', water_year_start = 1 }, { path = 'b.csv', water_year_start = 4 }",
            "`water_year_start`",
        ),
    ] {
        let workspace = with_rivers(&format!("unit = 'm3/s'\ndata = {{ sum = [{parts}] }}"));
        workspace.write("c.csv", series("l/s", 9, flood).replace(" (l/s)", ""));
        let error = workspace.stations(1)[0]["error"].to_string();
        assert!(error.contains(asked), "{error}");
    }
}

#[test]
fn a_backtest_scores_a_classical_fit_with_and_without_an_extension() {
    let scenarios = "classical = [{ distribution = 'gev', method = 'l-moments' }]\n\
        [[stations.scenarios]]\nid = 'long'\n[[stations.scenarios]]\nid = 'short'\nextension = false";
    let workspace = study(&format!("{SUWANEE}{scenarios}"));
    workspace.run("backtest study.toml --fit-until 2001 --resamples 20", 0);
    let methods = workspace.json("reports/study.backtest/backtest.json")["methods"].take();
    let classical = methods
        .as_array()
        .unwrap()
        .iter()
        .filter(|method| method["method"].as_str().unwrap().contains("L-moments"));
    let losses =
        Vec::from_iter(classical.map(|method| number(&method["levels"][0]["loss"]["value"])));
    assert!(losses.len() == 2 && losses[0] != losses[1], "{methods}");
}
