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
    rows.map(|(_, row)| row).collect::<Vec<_>>().join("\n")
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

fn scenario(keys: &str) -> serde_json::Value {
    study(&daily(), &format!("{PEAKS}\n{keys}")).stations(0)[0]["scenarios"][0].take()
}

/// Years below the threshold itself only lengthen the record, so the rate is the floods over all years.
#[test]
fn quiet_years_at_the_threshold_lower_the_rate_alone() {
    let found = scenario("perception = [{ years = [1961, 2000], threshold = 100 }]");
    let mean = (0..FLOODS).map(excess).sum::<f64>() / f64::from(FLOODS);
    assert_close(
        &found["combined"]["levels"][1]["ml"],
        THRESHOLD + mean * (1.0 / -0.99_f64.ln()).ln(),
        1e-4,
    );
    assert_eq!(found["evidence"]["years"], 60.0);
}

#[test]
fn a_listed_flood_takes_the_place_of_its_year_in_the_series() {
    let workspace = with_data_keys(&daily(), "exclude = [{ year = 2005, reason = 'outage' }]");
    workspace.write(
        "study.toml",
        workspace.read("study.toml") + "\nfloods = [{ year = 2005, value = 300 }]",
    );
    let found = &workspace.stations(0)[0]["scenarios"][0];
    assert_eq!(found["peaks_over_threshold"]["count"], FLOODS - 3);
    assert_close(&found["evidence"]["years"], 20.0, 1e-3);
}

#[test]
fn a_trend_that_is_known_scales_the_levels_and_a_design_life_follows_it() {
    let at = |year: i32| {
        let trend =
            format!("trend = {{ covariate = 'year', at = {year}, mean = 0.05, sd = 1e-4 }}");
        scenario(&format!("{trend}\ndesign_life = [{{ years = [2030, 2030], chance = 0.01 }}]"))
    };
    let (now, later) = (at(2020), at(2030));
    let level = now["combined"]["levels"][1]["bayes"].as_f64().unwrap() * 0.05_f64.exp();
    assert_close(&later["combined"]["levels"][1]["bayes"], level, 5e-3);
    assert_close(&now["design_life"][0]["bayes"], level, 1e-3);
}

#[test]
fn evidence_that_the_peaks_cannot_take_is_refused_with_a_remedy_that_works() {
    let error = |data: &str, keys: &str| {
        study(data, &format!("{PEAKS}\n{keys}")).stations(1)[0]["error"].to_string()
    };
    assert_has(
        &error(&daily(), "floods = [{ year = 1990, value = 80 }]"),
        &["80 for 1990", "upper = 100"],
    );
    scenario("floods = [{ year = 1990, upper = 100 }]");
    let rating = |above: i32| {
        format!("distributions = ['gamma']\nrating_error = {{ above = {above}, sd = 0.2 }}")
    };
    assert_has(&error(&daily(), &rating(90)), &["cannot follow"]);
    assert!(scenario(&rating(100))["rating_error"]["factor"].is_f64());
    let list = rows_where(|_, row| {
        row[11..].parse::<f64>().unwrap() >= THRESHOLD + 1.0
            && !("2005-10".."2006-10").contains(&row)
    });
    assert_has(
        &error(&list, "perception = [{ years = [1950, 2020], threshold = 200 }]"),
        &["no flood in 2006"],
    );
    let trend = "distributions = ['gamma']\ntrend = { covariate = 'year', at = 2020 }";
    assert_has(
        &study(&daily(), &format!("{PEAKS}\n{trend}")).run("validate study.toml", 2).stderr,
        &["moves their"],
    );
}

#[test]
fn peaks_of_two_kinds_fail_the_check_of_fit() {
    assert!(!codes(&study(&daily(), PEAKS).stations(0)[0]).contains(&"poor-fit"));
    let with_giant = daily().replacen(&format!(",{}\n", THRESHOLD + excess(1)), ",2000\n", 1);
    assert!(codes(&study(&with_giant, PEAKS).stations(0)[0]).contains(&"poor-fit"));
}

#[test]
fn a_backtest_scores_peaks_with_history_and_a_trend() {
    let keys = "trend = { covariate = 'year', at = 2020 }\nperception = [{ years = [1961, 2000], threshold = 300 }]";
    let workspace = study(&daily(), &format!("{PEAKS}\n{keys}"));
    workspace.run("backtest study.toml --fit-years 12 --resamples 20", 0);
    let score = &workspace.json("reports/study.backtest/backtest.json")["methods"][0];
    assert_eq!([&score["years_tested"], &score["impossible_years"]], [8, 0]);
    assert!(score["log_score"]["value"].is_f64());
}

#[test]
fn intervals_of_peaks_with_a_trend_hold_their_mass_in_a_simulation() {
    let workspace = Workspace::new();
    workspace.write(
        "peaks.toml",
        "seed = 1\nreplications = 200\nsample_sizes = [30]\nreturn_periods = [100]\n\
         [[parents]]\nid = 'p'\ndistribution = 'generalised-pareto'\nfloods_per_year = 4\ntrend = 1.03\n\
         parameters = { xi = 80, alpha = 30, k = 0 }\n\
         [[estimators]]\nid = 'e'\n[estimators.analysis]\ndistributions = ['exponential']\n\
         peaks_over_threshold = { threshold = 100, separation_days = 0 }\n\
         trend = { covariate = 'year', at = 2000, sd = 0.1 }\n",
    );
    workspace.run("simulate peaks.toml", 0);
    let result = &workspace.json("reports/peaks.simulation/simulation.json")["results"][0];
    assert_eq!(result["failed"], 0);
    // Three binomial standard errors.
    assert_close(&result["coverage"], 0.9, 0.071);
}

#[test]
fn times_of_day_that_cannot_be_read_are_refused_where_they_matter() {
    let study = |mark: &str, keys: &str| {
        let workspace = Workspace::with_study(&format!(
            "[[stations]]\nid = 's'\ndata = {{ path = 'flow.csv' }}\n{keys}"
        ));
        let first = chrono::NaiveDate::from_ymd_opt(2000, 10, 1).unwrap();
        // A flood every 50 days, from 18:00 to 06:00.
        let row = |step: u64| {
            let is_flood = matches!(step % 200, 3..=5);
            let flow = if is_flood { 60 + step * 7 % 41 } else { 5 + step % 3 };
            format!("{},{:02}{mark}00,{flow}\n", first + chrono::Days::new(step / 4), step % 4 * 6)
        };
        workspace.write(
            "flow.csv",
            format!("date,time,flow\n{}", String::from_iter((0..17_532).map(row))),
        );
        workspace
    };
    let peaks = "distributions = ['exponential']\npeaks_over_threshold = { threshold = 50, separation_days = 0.5 }";
    for keys in [peaks, "durations_days = [3]"] {
        assert_has(
            study("h", keys).stations(1)[0]["error"].as_str().unwrap(),
            &["line 2", "09:30"],
        );
    }
    study("h", "").stations(0);
    assert_eq!(
        study(":", peaks).stations(0)[0]["scenarios"][0]["peaks_over_threshold"]["count"],
        88
    );
}
