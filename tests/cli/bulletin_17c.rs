//! Bulletin 17C's own examples, the keys of expected moments, and the import from PeakFQ.

use crate::workspace::*;
use serde_json::Value;

/// The low outliers, the moments of ln x and the 100-year flood of appendix 10 of the Bulletin
/// (England et al. 2019), as quoted by USACE-RMC and AquaScope. From example 3 on, that flood is the
/// quantile of those moments.
const PUBLISHED: [(u64, [f64; 3], f64); 7] = [
    (0, [7.664_438, 0.323_025, 0.396_626], 4957.0),
    (30, [6.959_939, 1.570_564, -0.929_108], 13820.0),
    (2, [8.657_338, 0.560_464, 0.144_443], 22480.0),
    (0, [8.947_333, 0.566_254, 0.817_850], 39780.0),
    (9, [7.549_454, 0.536_813, -0.925_407], 4586.0),
    (10, [7.066_879, 1.127_854, -0.462_279], 10974.0),
    (0, [10.714_981, 0.867_432, -0.101_163], 317487.0),
];

const FIT: &str = "distribution = 'log-pearson3', method = 'expected-moments'";

fn fit(station: &Value) -> &Value {
    &station["scenarios"][0]["classical"][0]
}

fn at_100_years(fit: &Value) -> &Value {
    fit["levels"].as_array().unwrap().iter().find(|level| level["return_period"] == 100.0).unwrap()
}

/// A study of Orestimba Creek.
fn orestimba(keys: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.copy("studies/data/bulletin-17c", "data");
    let analysis = "[analysis]\ndistributions = ['gumbel']\nreturn_periods = [100]";
    let data = "data = { path = 'data/2-orestimba.csv', unit = 'cfs' }";
    workspace.write("study.toml", format!("{analysis}\n[[stations]]\nid = 'a'\n{data}\n{keys}"));
    workspace
}

#[test]
fn the_bulletins_examples_give_its_figures() {
    let workspace = Workspace::new();
    workspace.copy("studies", "studies");
    workspace.run("run studies/bulletin_17c.toml", 0);
    let stations = &workspace.json("reports/bulletin_17c/results.json")["stations"];
    for (k, (outliers, [mean, sd, skew], flood)) in PUBLISHED.into_iter().enumerate() {
        let fit = fit(&stations[k]);
        assert_eq!(stations[k]["scenarios"][0]["low_outliers"], outliers, "example {}", k + 1);
        assert_close(&fit["parameters"]["mean"], mean, 1e-4);
        assert_close(&fit["parameters"]["sd"], sd, 5e-4);
        assert_close(&fit["parameters"]["skew"], skew, 2e-3);
        assert_close(&at_100_years(fit)["value"], flood, 1e-3);
    }
    assert_close(&stations[0]["scenarios"][1]["classical"][0]["parameters"]["skew"], 0.421, 2e-3);
    let report = workspace.read("reports/bulletin_17c/report.md");
    let parts = [
        "By Bulletin 17C, the 100-year discharge is 13,820 cfs",
        "threshold is 782 cfs",
        "1165–1858",
    ];
    assert_has(&report, &parts);
}

#[test]
fn the_fit_and_its_limits_do_not_depend_on_the_unit() {
    let level = |unit: &str| {
        let keys = format!("unit = '{unit}'\nlow_outliers = 'mgbt'\nclassical = [{{ {FIT} }}]");
        at_100_years(fit(&orestimba(&keys).stations(0)[0])).clone()
    };
    let (feet, metres) = (level("cfs"), level("m3/s"));
    for key in ["value", "lower", "upper"] {
        assert_close(&metres[key], feet[key].as_f64().unwrap() * 0.3048_f64.powi(3), 1e-6);
    }
}

#[test]
fn zeros_need_censoring_and_a_missing_headline_fails_its_station() {
    let keys = format!("classical = [{{ {FIT} }}]");
    assert_has(fit(&orestimba(&keys).stations(0)[0])["error"].as_str().unwrap(), &["low_outliers"]);
    let leading = orestimba(&format!("{keys}\n[report]\nheadline = 'expected-moments'"));
    assert_has(leading.stations(1)[0]["error"].as_str().unwrap(), &["`headline`", "low_outliers"]);
}

#[test]
fn the_prescribed_answer_names_its_scenario_and_the_others() {
    let scenarios = "scenarios = [{ id = 'tested' }, { id = 'set', low_outliers = 500 }]";
    let workspace = orestimba(&format!(
        "low_outliers = 'mgbt'\nclassical = [{{ {FIT} }}]\n{scenarios}\n[report]\nheadline = 'expected-moments'"
    ));
    workspace.stations(0);
    let report = workspace.read("reports/study/report.md");
    let opening = report.lines().find(|line| line.starts_with("By Bulletin 17C")).unwrap();
    assert_has(opening, &["That is the scenario “tested”.", "The scenario “set” gives"]);
}

#[test]
fn keys_that_do_not_go_together_are_refused() {
    let regional = "regional_skew = { mean = 0, mse = 0.3 }";
    for (keys, words) in [
        (format!("classical = [{{ {FIT}, skew = 'weighted' }}]"), "`regional_skew` is missing"),
        (
            format!("classical = [{{ {FIT}, weighting = 'inverse-mse' }}]"),
            "`weighting` does not go",
        ),
        (
            format!("classical = [{{ distribution = 'gev', method = 'l-moments', {regional} }}]"),
            "does not go",
        ),
        (
            "classical = [{ distribution = 'gev', method = 'expected-moments' }]".into(),
            "cannot be fitted",
        ),
        ("perception = [{ years = [1900, 1930], threshold = 0 }]".into(), "must be above 0"),
        (
            "perception = [{ years = [1900, 1930], threshold = 9, upper = 8 }]".into(),
            "above `threshold`",
        ),
        ("[report]\nheadline = 'expected-moments'".into(), "has no such fit"),
    ] {
        assert_has(&orestimba(&keys).run("validate study.toml", 2).stderr, &[words]);
    }
}

/// WATSTORE cards of a station, from rows of year and discharge, each peak in March.
fn cards(id: &str, table: &str, code: impl Fn(&str) -> &'static str) -> String {
    let card = |row: &str| {
        let (year, peak) = row.split_once(',').unwrap();
        format!("3{id:15}{year}0301{peak:>7}{}\n", code(year))
    };
    table.lines().skip(1).map(card).collect()
}

fn specified(lines: &str, peaks: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("in/a.psf", format!("' A comment\r\nI ASCI C:\\Work\\PEAKS.TXT\r\n{lines}"));
    workspace.write("in/peaks.txt", peaks);
    workspace
}

#[test]
fn an_imported_specification_gives_the_bulletins_figures() {
    let table =
        std::fs::read_to_string(project("studies/data/bulletin-17c/3-back-creek.csv")).unwrap();
    let lines = "Station 01614000\nPCPT_Thresh 1929 2012 0 1E+20 Default\nPCPT_Thresh 1932 1938 21000 1E+20\n\
                 pcpt_thresh 1976 1992 21000 1e20\nPCPT_Thresh 1999 2003 21000 1E+20\nPeak 1936 22000 H\nSkewOpt Station\n";
    let workspace = specified(lines, &cards("01614000", &table, |_| ""));
    workspace.run("import in/a.psf --out .", 0);
    let station = &workspace.stations(0)[0];
    assert_eq!(station["id"], "01614000");
    assert_close(&at_100_years(fit(station))["value"], PUBLISHED[2].2, 1e-3);
    assert_has(&workspace.run("import in/a.psf --out .", 2).stderr, &["already exists"]);
}

#[test]
fn an_import_resolves_each_year_as_peakfq_does() {
    let code = |year: &str| match year {
        "1971" => "3",
        "1972" => "6",
        "1973" => "5",
        "1974" => "4",
        "1975" => "8",
        _ => "",
    };
    let peaks: String =
        (1970..1995).map(|year| format!("\n{year},{}", 300 + year * 37 % 400)).collect();
    let lines = "Station 1\nPCPT_Thresh 1960 1993 0 1E+20\nPCPT_Thresh 1960 1972 900 1E+20\n\
                 PCPT_Thresh 1975 1975 0 375\nPCPT_Thresh 1980 1980 1E+20 1E+20\nPeak 1962 -8888\n\
                 Peak 1965 1000 H\nInterval 1981 0 1E+20\nInterval 1982 400 500\nSkewOpt Regional\n\
                 GenSkew 0.2\nSkewSE 0.5\nLOType NONE\n";
    let workspace = specified(lines, &cards("1", &peaks, code));
    workspace.run("import in/a.psf --out .", 0);
    let stations = workspace.stations(0);
    let found = &fit(&stations[0])["expected_moments"];
    let describe = |span: &Value| {
        format!("{} {} {}", span["years"], span["kind"].as_str().unwrap(), span["perception"])
    };
    let spans: Vec<String> = found["intervals"].as_array().unwrap().iter().map(describe).collect();
    let expected = [
        "[1960,1961] quiet [900.0,null]",
        "[1963,1964] quiet [900.0,null]",
        "[1965,1965] historic [900.0,null]",
        "[1966,1969] quiet [900.0,null]",
        "[1970,1970] gauged [900.0,null]",
        "[1973,1973] gauged [0.0,null]",
        "[1974,1974] range [0.0,null]",
        "[1975,1975] range [0.0,375.0]",
        "[1976,1979] gauged [0.0,null]",
        "[1982,1982] range [0.0,null]",
        "[1983,1993] gauged [0.0,null]",
    ];
    assert_eq!(spans, expected);
    assert_eq!(
        (&found["log10"]["skew"], &found["regional_skew"]["mse"]),
        (&0.2.into(), &0.25.into())
    );
}

#[test]
fn what_cannot_be_reproduced_is_refused_for_its_station_alone() {
    let refused = [
        ("Analyze B17B", "B17B"),
        ("LOType GBT", "GBT"),
        ("WeightOpt ERL", "ERL"),
        ("SkewOpt Weighted\nUseSkewMap Yes", "UseSkewMap"),
        ("LOType FIXED", "LoThresh"),
        ("HistPeriod 90", "HistPeriod"),
        ("PCPT_Thresh 1900 1910 5000 1E+20\nPCPT_Thresh 1950 2030 0 1E+20", "1911"),
        ("PCPT_Thresh 1900 2030 1 1E+20\nBegYear 2030", "is dropped"),
        ("Colour Blue", "colour"),
        ("Peak 1990 many", "Peak 1990 many"),
    ];
    let blocks = refused
        .iter()
        .zip(1..)
        .map(|((lines, _), id)| format!("Station {id}\nSkewOpt Station\n{lines}\n"));
    let peaks: String =
        (0..=refused.len()).map(|id| cards(&id.to_string(), &table(15), |_| "")).collect();
    let workspace =
        specified(&format!("Station 0\nSkewOpt Station\n{}", blocks.collect::<String>()), &peaks);
    let errors = workspace.run("import in/a.psf --out .", 1).stderr;
    for ((line, (_, word)), id) in errors.lines().zip(refused).zip(1..) {
        assert_has(line, &[&format!("station {id} is refused"), word]);
    }
    assert_eq!(
        (errors.lines().count(), workspace.stations(0).as_array().unwrap().len()),
        (refused.len(), 1)
    );
}

#[test]
fn exact_peaks_below_their_own_threshold_are_named() {
    let warned = |last: i32| {
        let period = format!("perception = [{{ years = [1900, {last}], threshold = 13000 }}]");
        let keys = format!("low_outliers = 'mgbt'\n{period}\nclassical = [{{ {FIT} }}]");
        codes(&orestimba(&keys).stations(0)[0]).contains(&"unperceivable-peaks")
    };
    assert_eq!([warned(1931), warned(1950)], [false, true]);
}

#[test]
fn the_headline_is_the_one_design_answer() {
    let life = "design_life = [{ years = [2031, 2080], chance = 0.394994 }]";
    let workspace = orestimba(&format!(
        "low_outliers = 'mgbt'\nclassical = [{{ {FIT} }}]\ndischarges = [13820]\n{life}\n[report]\nheadline = 'expected-moments'"
    ));
    let stations = workspace.stations(0);
    // 1 − 0.99⁵⁰ is that chance, so both are the Bulletin's 100-year flood.
    assert_close(&fit(&stations[0])["discharges"][0]["return_period"], 100.0, 2e-3);
    assert_close(&fit(&stations[0])["design_life"][0]["value"], 13_820.0, 1e-3);
    let report = workspace.read("reports/study/report.md");
    assert_has(&report, &["| 13,820 | 1.0% | 100 |", "| 2031–2080 | 39.5% | 13,800 |"]);
    assert_eq!(report.matches("Design discharges,").count(), 0);
    let lines: Vec<&str> = report.lines().filter(|line| !line.is_empty()).collect();
    assert!(!lines.windows(2).any(|pair| pair.iter().all(|line| line.starts_with("#### "))));
}

#[test]
fn a_transfer_does_not_change_which_levels_lie_below_the_low_outlier_threshold() {
    let notes = |transfer: &str| {
        let keys = format!(
            "classical = [{{ {FIT} }}]\nlow_outliers = 'mgbt'\nreturn_periods = [1.25, 100]\n{transfer}"
        );
        let workspace = orestimba(&format!("{keys}\n[report]\nheadline = 'expected-moments'"));
        workspace.stations(0);
        let report = workspace.read("reports/study/report.md");
        Vec::from_iter(
            report.lines().filter(|line| line.contains("not to be used")).map(str::to_owned),
        )
    };
    let at_gauge = notes("");
    assert_has(&at_gauge[0], &["80%"]);
    for factor in [0.01, 100.0] {
        assert_eq!(notes(&format!("transfer = {{ factor = {factor} }}")), at_gauge);
    }
}

#[test]
fn the_limit_of_diff_holds_for_the_prescribed_fit_under_an_allowance_too() {
    let keys = format!(
        "classical = [{{ {FIT} }}]\nlow_outliers = 'mgbt'\nallowances = [{{ id = 'a', percent = 20 }}]"
    );
    let workspace = orestimba(&format!("{keys}\n[report]\nheadline = 'expected-moments'"));
    workspace.run("run study.toml --format json --out old", 0);
    workspace.write("study.toml", workspace.read("study.toml").replace("'gumbel'", "'lognormal'"));
    workspace.run("run study.toml --format json --out new", 0);
    workspace.run("diff old/study new/study --summary --limit 0.1%", 0);
}
