//! History, ranges, low outliers and rating curves, from a study to its results.

use crate::workspace::*;
use serde_json::Value;

fn longest(station: &Value) -> &Value {
    &station["scenarios"][0]["combined"]["levels"][1]["bayes"]
}

#[test]
fn the_same_evidence_in_other_words_gives_the_same_answer() {
    let period = "perception = [{ years = [1900, 1989], threshold = 800 }]";
    let listed = station(
        "listed",
        &format!(
            "{period}\nfloods = [{{ year = 1910, lower = 800 }}, {{ year = 1950, lower = 800 }}]"
        ),
    );
    let counted = station("counted", "prior = { type = 'historical', r1 = 88, r2 = 2, y1 = 800 }");
    let from_files = ["ranges.csv", "peaks.rdb"].map(|path| {
        format!("[[stations]]\nid = '{path}'\ndata = {{ path = '{path}' }}\n{period}\n")
    });
    let workspace = Workspace::with_study(&[listed, counted, from_files.concat()].concat());
    let gauged = || VALUES.trim_matches(['[', ']']).split(", ").zip(1990..);
    workspace.write(
        "ranges.csv",
        gauged().fold(
            "year,flow,lower,upper\n1910,,800,\n1950,,800,\n".to_owned(),
            |text, (x, year)| text + &format!("{year},{x},,\n"),
        ),
    );
    let head = "peak_dt\tpeak_va\tpeak_cd\n1850-00-00\t999\t7\n1910-03-01\t800\t7,8\n1950-03-01\t800\t7,8\n".to_owned();
    workspace.write(
        "peaks.rdb",
        gauged().fold(head, |text, (x, year)| text + &format!("{year}-03-01\t{x}\t\n")),
    );
    let stations = workspace.stations(0);
    (1..4).for_each(|k| assert_eq!(longest(&stations[k]), longest(&stations[0]), "{k}"));
    assert!(codes(&stations[3]).contains(&"historic-peak-unused"));
    assert_eq!(stations[2]["record"][0], serde_json::json!({ "year": 1910, "lower": 800.0 }));
    assert_has(
        &workspace.read("reports/study/report.md"),
        &["the 88 years with no value or listed flood stayed below 800", "Hirsch and Stedinger"],
    );
}

#[test]
fn a_lone_flood_is_warned_of_and_a_year_given_twice_fails() {
    let floods = [1900, 1995].map(|year| {
        station(&year.to_string(), &format!("floods = [{{ year = {year}, value = 900 }}]"))
    });
    let stations = Workspace::with_study(&floods.concat()).stations(1);
    assert!(codes(&stations[0]).contains(&"flood-outside-perception"));
    assert_has(stations[1]["error"].as_str().unwrap(), &["1995 is given twice"]);
}

#[test]
fn censored_years_count_only_as_being_low() {
    let censored = |id: &str, low: &str| station(id, "low_outliers = 356").replace("297", low);
    let stations =
        Workspace::with_study(&(censored("low", "297") + &censored("dry", "0"))).stations(0);
    assert_eq!(
        (longest(&stations[0]), &stations[1]["scenarios"][0]["low_outliers"]),
        (longest(&stations[1]), &2.into())
    );
}

#[test]
fn the_flat_prior_has_laplace_weights_only() {
    let stations =
        Workspace::with_study(&station("a", "prior = { type = 'flat' }\nweights = 'laplace'"))
            .stations(0);
    let family = &stations[0]["scenarios"][0]["distributions"][0];
    assert!(
        family["log_marginal"].is_null()
            && family["weight_exact"].is_null()
            && family["weight"] == family["weight_laplace"]
    );
}

#[test]
fn a_fitted_rating_curve_gives_stages_and_warns_beyond_its_pairs() {
    let workspace =
        Workspace::with_study(&station("a", "rating_curve = { path = 'pairs.csv', h0 = 1 }"));
    workspace.write("pairs.csv", "Afvoer;Waterstand\n25;1,5\n100;2\n225;2,5\n400;3\n625;3,5\n");
    let stations = workspace.stations(0);
    let level = &stations[0]["scenarios"][0]["combined"]["levels"][1];
    assert_close(
        &level["stage"]["upper"],
        1.0 + (level["upper"].as_f64().unwrap() / 100.0).sqrt(),
        1e-6,
    );
    assert!(codes(&stations[0]).contains(&"rating-extrapolated"));
}

#[test]
fn the_return_period_of_a_design_discharge_is_its_own() {
    let level = Workspace::with_study(&station("a", "")).stations(0)[0]["scenarios"][0]["combined"]
        ["levels"][1]
        .clone();
    let stations = Workspace::with_study(&station(
        "a",
        &format!("discharges = [{}, {}]", level["bayes"], level["upper"]),
    ))
    .stations(0);
    let floods = &stations[0]["scenarios"][0]["discharges"];
    assert_close(&floods[0]["return_period"], 100.0, 2e-3);
    assert_close(&floods[1]["return_period_lower"], 100.0, 1e-2);
    // By Jensen's inequality, averaging over the posterior gives less than 1 − 0.99¹⁰⁰.
    assert!((0.2..0.6).contains(&floods[0]["chance_in_100_years"].as_f64().unwrap()));
}

#[test]
fn a_classical_fit_that_does_not_exist_fails_alone() {
    let fits = "classical = [{ distribution = 'weibull', method = 'l-moments' }, { distribution = 'log-pearson3', method = 'moments' }]";
    let stations = Workspace::with_study(&format!(
        "[[stations]]\nid = 'a'\ndata = {{ values = [9, 60, 88, 90, 93, 94, 95, 97, 98, 99, 100, 120] }}\n{fits}"
    ))
    .stations(0);
    let weibull = &stations[0]["scenarios"][0]["classical"][0];
    assert!(
        weibull["levels"][0]["value"].is_null()
            && weibull["error"].as_str().unwrap().contains("L-skewness")
    );
    assert!(codes(&stations[0]).contains(&"bound-below-flood"));
}

/// The twelve usual years from 1990, after rows of `year,flow,lower,upper`.
fn table_after(earlier: &str) -> String {
    let rows = VALUES.trim_matches(['[', ']']).split(", ").zip(1990..);
    rows.fold(format!("year,flow,lower,upper\n{earlier}"), |text, (x, year)| {
        text + &format!("{year},{x},,\n")
    })
}

#[test]
fn years_that_are_dropped_or_excluded_are_unknown_and_not_quiet() {
    let period = "perception = [{ years = [1900, 1989], threshold = 800 }]";
    let from_file = |id: &str, data: &str, keys: &str| {
        format!("[[stations]]\nid = '{id}'\ndata = {{ path = 'a.csv'{data} }}\n{period}\n{keys}\n")
    };
    let exclude =
        ", exclude = [{ year = 1988, reason = 'Dam failure' }, { year = 1989, reason = 'Ice' }]";
    let workspace = Workspace::with_study(
        &[
            station("shorter", &period.replace("1989", "1987")),
            from_file("dropped", ", years = [1990, 2001]", ""),
            from_file("excluded", exclude, ""),
            from_file("scenario", "", "[[stations.scenarios]]\nid = 'late'\nyears = [1990, 2001]"),
        ]
        .concat(),
    );
    workspace.write("a.csv", table_after("1988,1500,,\n1989,400,,\n"));
    let stations = workspace.stations(0);
    for k in 1..4 {
        assert_eq!(longest(&stations[k]), longest(&stations[0]), "{k}");
        assert_eq!(
            stations[k]["scenarios"][0]["evidence"]["unknown_years"],
            serde_json::json!([1988, 1989])
        );
        assert!(codes(&stations[k]).contains(&"unknown-in-perception"));
    }
    assert_has(&workspace.read("reports/study/report.md"), &["excluded: Dam failure", "1988–1989"]);
}

#[test]
fn an_exclusion_makes_way_for_a_listed_flood_and_an_idle_one_is_refused() {
    let excluding = |id: &str, year: i32, keys: &str| {
        station(id, keys).replace(
            "first_year",
            &format!("exclude = [{{ year = {year}, reason = 'x' }}], first_year"),
        )
    };
    let replaced = excluding("replaced", 1997, "floods = [{ year = 1997, value = 702 }]");
    let stations =
        Workspace::with_study(&[station("a", ""), replaced, excluding("idle", 1979, "")].concat())
            .stations(1);
    assert_eq!(
        (longest(&stations[1]), codes(&stations[1])),
        (longest(&stations[0]), codes(&stations[0]))
    );
    assert_has(stations[2]["error"].as_str().unwrap(), &["`exclude` names 1979"]);
}

#[test]
fn the_same_evidence_in_other_words_scores_the_same_in_a_backtest() {
    let scores = |floods: &str, earlier: &str| {
        let workspace = Workspace::with_study(&format!(
            "[[stations]]\nid = 'a'\ndata = {{ path = 'a.csv' }}\nfloods = [{floods}]\n\
             perception = [{{ years = [1900, 2001], threshold = 800 }}]"
        ));
        workspace.write("a.csv", table_after(earlier));
        workspace.run("backtest study.toml --fit-years 10", 0);
        workspace.json("reports/study.backtest/backtest.json")["methods"].take()
    };
    let listed =
        scores("{ year = 1910, lower = 800, upper = 1100 }, { year = 1985, value = 950 }", "");
    assert_eq!(listed, scores("", "1910,,800,1100\n1985,950,,\n"));
    assert_eq!(listed[0]["years_tested"], 2);
}

#[test]
fn a_rating_table_is_converted_from_the_units_that_it_states() {
    let curve = "rating_curve = { path = 'pairs.csv', h0 = 0, unit = 'm +NAP' }";
    let workspace = Workspace::with_study(
        &(station("a", &format!("unit = 'm3/s'\n{curve}")) + &station("b", curve)),
    );
    // q = 100 h², in m³/s and m.
    let row = |h: f64| format!("{},{}\n", 100.0 * h, 100.0 * h * h / 0.3048_f64.powi(3));
    workspace.write(
        "pairs.csv",
        format!("stage (cm),discharge (cfs)\n{}", [1.0, 2.0, 3.0, 5.0].map(row).concat()),
    );
    let stations = workspace.stations(0);
    let level = &stations[0]["scenarios"][0]["combined"]["levels"][1];
    assert_close(&level["stage"]["bayes"], (level["bayes"].as_f64().unwrap() / 100.0).sqrt(), 1e-6);
    assert!(
        !codes(&stations[0]).contains(&"rating-unit")
            && codes(&stations[1]).contains(&"rating-unit")
    );
}

#[test]
fn a_peak_keeps_its_date_and_codes() {
    let workspace = Workspace::with_study("[[stations]]\nid = 'a'\ndata = { path = 'a.rdb' }");
    workspace.write(
        "a.rdb",
        "peak_dt\tpeak_va\tpeak_cd\n1950-03-07\t800\t2,6\n1951-04-00\t70\t\n1952-00-00\t9\t\n",
    );
    let expected = serde_json::json!([
        { "year": 1950, "value": 800.0, "date": "1950-03-07", "codes": ["estimated", "regulated"] },
        { "year": 1951, "value": 70.0, "date": "1951-04", "codes": ["day-unknown"] },
        { "year": 1952, "value": 9.0 },
    ]);
    assert_eq!(workspace.stations(1)[0]["record"], expected);
}

#[test]
fn pairs_that_no_curve_fits_lose_the_stages_only() {
    let workspace = Workspace::with_study(
        &(station("a", "rating_curve = { path = 'pairs.csv' }") + &station("b", "")),
    );
    workspace.write("pairs.csv", "stage,discharge\n1,600\n2,400\n3,500\n4,100\n-8888.88,300\n");
    let stations = workspace.stations(0);
    assert!(codes(&stations[0]).contains(&"rating-unfit"));
    assert_eq!(stations[0]["scenarios"][0]["combined"], stations[1]["scenarios"][0]["combined"]);
}

#[test]
fn no_discharge_among_the_censored_years_is_negative() {
    let data = "data = { values = [0, 0, 1, 2, 3, 5, 40, 90, 150, 260, 410, 700, 950, 1400] }";
    let keys =
        "distributions = ['gumbel', 'normal']\nlow_outliers = 30\nreturn_periods = [1.1, 100]";
    let stations =
        Workspace::with_study(&format!("[[stations]]\nid = 'a'\n{data}\n{keys}")).stations(0);
    let level = &stations[0]["scenarios"][0]["combined"]["levels"][0];
    assert!(level["bayes"] == 0.0 && level["lower"] == 0.0 && level["ml"] == 0.0, "{level}");
    assert!(codes(&stations[0]).contains(&"censored-level"));
}
