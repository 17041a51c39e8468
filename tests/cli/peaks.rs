//! Peaks over a threshold, from the files that hold them to the report.

use crate::workspace::*;

const FLOODS: i32 = 60;
const THRESHOLD: f64 = 100.0;

/// The floods' excesses, at the plotting positions of an exponential and in no order.
fn excess(flood: i32) -> f64 {
    (-40.0 * ((f64::from(flood * 23 % FLOODS) + 0.5) / f64::from(FLOODS)).ln()).ceil()
}

/// Twenty water years with a flood on the 10th of every fourth month. Each has a smaller second
/// crest three days later.
fn daily() -> String {
    let mut rows = vec!["date,discharge".to_string()];
    for index in 0..240 {
        let (year, month) = (2000 + (index + 9) / 12, (index + 9) % 12 + 1);
        let february = 28 + i32::from(year % 4 == 0);
        let days = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month as usize - 1];
        rows.extend((1..=days).map(|day| {
            let flow = match (index % 4, day) {
                (0, 10) => THRESHOLD + excess(index / 4),
                (0, 13) => THRESHOLD + 0.5,
                _ => f64::from(20 + day),
            };
            format!("{year}-{month:02}-{day:02},{flow}")
        }));
    }
    rows.join("\n")
}

fn study(data: &str, keys: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("flow.csv", data);
    let analysis = "[analysis]\ndistributions = ['exponential']\nreturn_periods = [10, 100]";
    let station = "[[stations]]\nid = 'a'\ndata = { path = 'flow.csv' }";
    workspace.write("study.toml", format!("{analysis}\n{station}\n{keys}"));
    workspace
}

const PEAKS: &str = "peaks_over_threshold = { threshold = 100 }";

#[test]
fn the_exponential_has_its_closed_form_and_the_report_its_figures() {
    let workspace = study(&daily(), PEAKS);
    let scenario = &workspace.stations(0)[0]["scenarios"][0];
    assert_eq!(scenario["peaks_over_threshold"]["count"], FLOODS);
    assert_eq!(scenario["peaks_over_threshold"]["years"], 20.0);
    let mean = (0..FLOODS).map(excess).sum::<f64>() / f64::from(FLOODS);
    let expected = THRESHOLD + mean * (3.0 / -0.99_f64.ln()).ln();
    let found = scenario["combined"]["levels"][1]["ml"].as_f64().unwrap();
    assert!((found / expected - 1.0).abs() < 1e-4, "{found} against {expected}");
    let parts = ["60 floods above 100", "The mean excess against", "The number of floods a year"];
    assert_has(&workspace.read("reports/study/report.md"), &parts);
}

#[test]
fn the_separation_decides_whether_a_second_crest_is_a_flood() {
    for (days, count) in [(3, FLOODS), (2, 2 * FLOODS)] {
        let keys =
            format!("peaks_over_threshold = {{ threshold = 100, separation_days = {days} }}");
        let scenario = &study(&daily(), &keys).stations(0)[0]["scenarios"][0];
        assert_eq!(scenario["peaks_over_threshold"]["count"], count);
    }
}

#[test]
fn a_list_of_floods_gives_what_its_series_gives() {
    let series = daily();
    let is_peak = |row: &&str| {
        let flow = row.split(',').nth(1).and_then(|cell| cell.parse::<f64>().ok());
        flow.is_none_or(|flow| flow >= THRESHOLD + 1.0)
    };
    let list = series.lines().filter(is_peak).collect::<Vec<_>>().join("\n");
    let levels = |data: &str| {
        study(data, PEAKS).stations(0)[0]["scenarios"][0]["combined"]["levels"].clone()
    };
    assert_eq!(levels(&list), levels(&series));
}

fn rows_where(keeps: impl Fn(usize, &str) -> bool) -> String {
    let series = daily();
    let rows = series.lines().enumerate().filter(|&(k, row)| k == 0 || keeps(k, row));
    rows.map(|own| own.1).collect::<Vec<_>>().join("\n")
}

fn with_data_keys(data: &str, keys: &str) -> Workspace {
    let workspace = study(data, PEAKS);
    let text = workspace.read("study.toml").replace("'flow.csv'", &format!("'flow.csv', {keys}"));
    workspace.write("study.toml", text);
    workspace
}

#[test]
fn a_series_that_misses_floods_is_refused() {
    let every_other_day = rows_where(|k, _| k % 2 == 0);
    assert_has(
        study(&every_other_day, PEAKS).stations(1)[0]["error"].as_str().unwrap(),
        &["min_coverage"],
    );
    let first_half_year = rows_where(|_, row| &row[5..7] < "07");
    for data in [every_other_day, first_half_year] {
        let stations = with_data_keys(&data, "min_coverage = 0.3").stations(1);
        assert_has(stations[0]["error"].as_str().unwrap(), &["a missing season"]);
    }
}

#[test]
fn an_outage_in_a_list_is_named_and_can_be_excluded() {
    let is_out = |row: &str| ("2005-10".."2010-10").contains(&row);
    let is_peak = |row: &str| row[11..].parse::<f64>().unwrap() >= THRESHOLD + 1.0;
    let list = rows_where(|_, row| is_peak(row) && !is_out(row));
    assert!(codes(&study(&list, PEAKS).stations(0)[0]).contains(&"list-outage"));
    let years: String =
        (2006..=2010).map(|year| format!("{{ year = {year}, reason = 'out' }},")).collect();
    let station = &with_data_keys(&list, &format!("exclude = [{years}]")).stations(0)[0];
    assert!(!codes(station).contains(&"list-outage"));
    assert_close(&station["scenarios"][0]["peaks_over_threshold"]["per_year"], 3.0, 1e-3);
}

#[test]
fn a_threshold_within_the_base_flow_is_warned_about() {
    let station = &study(&daily(), "peaks_over_threshold = { threshold = 35 }").stations(0)[0];
    assert!(codes(station).contains(&"low-threshold"));
}

#[test]
fn the_advice_for_too_few_floods_leads_to_enough() {
    let advised = |keys: &str, before: &str| {
        let stations = study(&daily(), &format!("peaks_over_threshold = {{ {keys} }}")).stations(1);
        let error = stations[0]["error"].as_str().unwrap();
        error.split_once(before).expect(error).1.split(' ').next().unwrap().to_owned()
    };
    let threshold = advised("threshold = 5", "raise it, to ");
    let rate = advised("per_year = 0.2", "Raise it to ");
    for keys in [format!("threshold = {threshold}"), format!("per_year = {rate}")] {
        let stations = study(&daily(), &format!("peaks_over_threshold = {{ {keys} }}")).stations(0);
        assert!(stations[0]["scenarios"][0]["peaks_over_threshold"]["count"].as_u64() >= Some(10));
    }
}

#[test]
fn the_days_above_a_discharge_are_a_list_whose_quiet_years_count() {
    let text = daily();
    let is_flood =
        |row: &&str| row.rsplit(',').next().unwrap().parse::<f64>().is_ok_and(|flow| flow > 100.9);
    let floods = text
        .lines()
        .filter(is_flood)
        .filter(|row| !row.starts_with("2005") && !row.starts_with("2006"));
    let with_recession = |row: &str| format!("{row}\n{}1,100.5\n", &row[..9]);
    let workspace = study(&floods.map(with_recession).collect::<String>(), PEAKS);
    workspace.write(
        "study.toml",
        workspace.read("study.toml").replace("csv'", "csv', min_coverage = 0"),
    );
    let station = &workspace.stations(0)[0];
    let found = &station["scenarios"][0]["peaks_over_threshold"];
    assert_eq!(found["count"], FLOODS - 6);
    assert_close(&found["years"], 20.0, 1e-3);
    assert!(!codes(station).contains(&"short-record"));
}
