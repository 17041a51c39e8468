//! What a report says of its numbers, and what makes it ready to issue.

use crate::workspace::*;

/// The Markdown report of one station with these keys, and its results.
fn report(top: &str, keys: &str) -> (String, serde_json::Value, Workspace) {
    let workspace = Workspace::with_study(&format!("{top}\n{}", station("a", keys)));
    let results = workspace.stations(0)[0].take();
    (workspace.read("reports/study/report.md"), results, workspace)
}

fn design(results: &serde_json::Value, figure: &str) -> f64 {
    results["scenarios"][0]["combined"]["levels"][1][figure].as_f64().unwrap()
}

const OPINION: &str = "expert = [{ return_period = 100, mean = 1500, sd = 200 }]";

#[test]
fn an_opinion_is_named_as_the_cause_of_what_it_adds() {
    let (plain, without, _) = report("", "");
    let (informed, with, _) = report("", OPINION);
    let [ml, uninformed] = ["ml", "bayes"].map(|figure| design(&without, figure));
    let rise = |from: f64, to: f64| format!("raises it by {:.0}%", 100.0 * (to / from - 1.0));
    let uncertainty = format!("Parameter uncertainty {}", rise(ml, uninformed));
    let opinion = format!("expert priors then {}", rise(uninformed, design(&with, "bayes")));
    assert_has(&plain, &[&uncertainty, "non-informative"]);
    assert_has(&informed, &[&uncertainty, &opinion, "made informative", "then change"]);
    assert!(!informed.contains("non-informative") && !plain.contains("expert priors"));
}

/// The discharge in the row of the sensitivity table that starts so.
fn sensitivity_row(report: &str, start: &str) -> f64 {
    let line = report.lines().find(|line| line.to_lowercase().starts_with(&format!("| {start}")));
    line.expect(start).split('|').nth(2).unwrap().trim().replace(',', "").parse().unwrap()
}

#[test]
fn the_sensitivity_table_shows_what_a_trend_adds() {
    let (with_trend, ..) = report("", "trend = { covariate = 'year', at = 2040 }");
    let expected = design(&report("", "").1, "bayes");
    let found = sensitivity_row(&with_trend, "without the trend");
    assert!((found / expected - 1.0).abs() < 0.005, "{found} {expected}");
}

#[test]
fn the_table_of_what_the_answer_hangs_on_agrees_with_separate_studies() {
    let history = "perception = [{ years = [1900, 1989], threshold = 900 }]";
    let (text, _, _) = report("", &format!("{OPINION}\n{history}"));
    let row = |start: &str| sensitivity_row(&text, start);
    let both = format!("{OPINION}\n{history}");
    let changed = |values: &str, keys: &str| {
        let workspace = Workspace::with_study(&station("a", keys).replace(VALUES, values));
        design(&workspace.stations(0)[0], "bayes")
    };
    for (start, expected) in [
        ("without the expert", changed(VALUES, history)),
        ("without the historical", changed(VALUES, OPINION)),
        ("without the largest", changed(&VALUES.replace("702, ", ""), &both)),
        ("with a new record", changed(&VALUES.replace(']', ", 842.4]"), &both)),
    ] {
        assert!((row(start) / expected - 1.0).abs() < 0.005, "{start}: {} {expected}", row(start));
    }
    let plain = report("", "").0.to_lowercase();
    assert!(!plain.contains("| without the expert") && !plain.contains("| without the historical"));
}

#[test]
fn candidates_that_cannot_have_produced_the_record_are_noticed_in_every_format() {
    // The quantiles of a lognormal with an sd of 1 in the logarithms, in no order.
    let normal = statrs::distribution::Normal::standard();
    let quantile = |k: u32| {
        statrs::distribution::ContinuousCDF::inverse_cdf(
            &normal,
            (f64::from(k * 37 % 80) + 0.5) / 80.0,
        )
    };
    let values: Vec<f64> = (0..80).map(|k| 100.0 * quantile(k).exp()).collect();
    for (family, is_poor) in [("gumbel", true), ("log-pearson3", false), ("lognormal", false)] {
        let keys = format!("distributions = ['{family}']");
        let workspace =
            Workspace::with_study(&station("a", &keys).replace(VALUES, &format!("{values:?}")));
        let whole = workspace.stations(0);
        assert_eq!(codes(&whole[0]).contains(&"poor-fit"), is_poor, "{family}");
        assert_eq!(workspace.read("reports/study/report.md").contains("can hardly have"), is_poor);
        workspace.run("run study.toml --format json", 0);
        assert_eq!(workspace.json("reports/study/results.json")["stations"], whole);
    }
}

#[test]
fn a_larger_flood_than_the_largest_exact_one_is_named() {
    let keys = "floods = [{ year = 1926, lower = 800, upper = 1030 }]\nperception = [{ years = [1900, 1989], threshold = 800 }]";
    assert_has(&report("", keys).0, &["A larger flood is known", "800 to 1,030"]);
    assert!(!report("", "").0.contains("A larger flood is known"));
}

#[test]
fn the_answer_names_its_scenario_when_the_first_has_failed() {
    let scenarios = "[[stations.scenarios]]\nid = 'brief'\nyears = [1990, 1992]\n[[stations.scenarios]]\nid = 'whole'";
    let workspace = Workspace::with_study(&station("a", scenarios));
    workspace.stations(1);
    let text = workspace.read("reports/study/report.md");
    assert_has(&text, &["Not every result", "“whole”"]);
    assert!(!text.contains("first scenario"));
}

#[test]
fn the_remedy_goes_to_the_analyst_and_not_into_the_report() {
    let rising: Vec<u32> = (0..30).map(|k| 300 + 10 * k + k * k % 7 * 9).collect();
    let workspace =
        Workspace::with_study(&station("a", "").replace(VALUES, &format!("{rising:?}")));
    let ran = workspace.run("run study.toml", 0);
    assert_has(&(ran.stdout + &ran.stderr), &["`trend"]);
    assert_has(&workspace.read("reports/study/results.json"), &["`trend"]);
    let page = workspace.read("reports/study/report.html");
    assert!(page.contains("rising trend") && !page.contains("<code>trend") && !page.contains('`'));
}

#[test]
fn a_report_carries_its_client_its_logo_and_a_house_templates_images() {
    let top = "[report]\nclient = 'Board <A>'\nproject_number = 1207\nauthor = 'Design office'\nrevision = 'B'\nlogo = 'logo.svg'\ntemplates = 'own'\n";
    let workspace = Workspace::with_study(&format!("{top}{}", station("a", "")));
    workspace.write(
        "own/report.html",
        "{% extends 'builtin/report.html' %}{% block footer %}<img src=\"seal.png\">{% endblock %}",
    );
    workspace.write("own/seal.png", b"\x89PNG");
    assert_has(&workspace.run("run study.toml", 2).stderr, &["logo.svg"]);
    workspace.write("logo.svg", "<svg xmlns='http://www.w3.org/2000/svg'/>");
    workspace.stations(0);
    assert_has(
        &workspace.read("reports/study/report.html"),
        &[
            "Board &lt;A&gt;",
            "1207",
            "Design office",
            "data:image/svg+xml;base64,",
            "src=\"data:image/png;base64,iVBORw==\"",
            "Table 1.",
            "See Table",
        ],
    );
}

#[test]
fn dutch_has_dutch_numbers_and_a_study_rewords_or_adds_a_language() {
    let (text, results, _) = report("[report]\nlanguage = 'nl'", "return_periods = [10, 1250]");
    assert_has(&text, &["erhalingstijd", "1.250", "0,08%", "Tabel 1."]);
    assert!(!text.contains("discharge") && !text.contains("Figure"));
    assert_has(results["warnings"][0]["message"].as_str().unwrap(), &["The record is short"]);

    let workspace = Workspace::with_study(&format!(
        "[report]\nlanguage = 'de'\ntemplates = 'own'\n{}",
        station("a", "")
    ));
    workspace.write("own/de.toml", "[page]\nanswer = 'Bemessungsabflüsse'");
    let ran = workspace.run("run study.toml", 0);
    assert_has(&(ran.stdout + &ran.stderr), &["English"]);
    assert_has(&workspace.read("reports/study/report.md"), &["## Bemessungsabflüsse", "## Method"]);
    for (entry, mistake) in
        [("anwser = 'x'", "no such entry"), ("answer = '{{ q }}'", "no fact `q`")]
    {
        workspace.write("own/de.toml", format!("[page]\n{entry}"));
        assert_has(&workspace.run("run study.toml", 2).stderr, &["de.toml", mistake]);
    }
}

#[test]
fn each_paper_and_axis_gives_another_curve() {
    let figures =
        ["", "paper = 'normal'", "paper = 'logistic'", "axis = 'logarithmic'"].map(|keys| {
            let (_, _, workspace) = report(&format!("[report]\n{keys}"), "");
            let mut all = files(&workspace.path("reports/study/figures")).into_iter();
            all.find(|(name, _)| name.contains("frequency")).unwrap().1
        });
    assert_eq!(figures.iter().collect::<std::collections::HashSet<_>>().len(), 4);
}

#[test]
fn curves_csv_holds_the_points_and_no_file_holds_a_control_character() {
    let (_, _, workspace) = report("", "[[stations.scenarios]]\nid = \"x\\u0007\\u001by\"");
    let curves = workspace.read("reports/study/curves.csv");
    let observed = curves.lines().filter(|line| line.contains(",frequency,observed,"));
    let largest = observed.clone().find(|line| line.contains(",1997,")).unwrap();
    let cells: Vec<&str> = largest.split(',').collect();
    assert_eq!((observed.count(), cells[8]), (12, "702.0"));
    assert!((cells[7].parse::<f64>().unwrap() - 0.7 / 12.4).abs() < 1e-12);
    assert_has(&curves, &[",frequency,combined,", ",frequency,gev,", ",quantiles,"]);
    for (name, bytes) in files(&workspace.path("reports/study")) {
        assert!(
            !name.ends_with(".csv") || bytes.iter().all(|&byte| byte >= b' ' || byte == b'\n'),
            "{name}"
        );
    }
}

#[test]
fn the_opening_gives_both_figures_where_the_choice_of_families_matters() {
    let recommended = std::fs::read_to_string(project("templates/init/study.toml")).unwrap();
    let workspace = Workspace::new();
    workspace.copy("studies/data", "data");
    let study = recommended.replace("1000]", "1250]").replace("period = 100", "period = 1250");
    workspace
        .write("study.toml", study.replace("sample.csv\"", "lobith.csv\", years = [1902, 1998]"));
    workspace.stations(0);
    let report = workspace.read("reports/study/report.md");
    let opening = report.lines().find(|line| line.contains("depends much")).unwrap();
    assert_has(opening, &["with the nine standard families"]);
    workspace
        .write("study.toml", workspace.read("study.toml").replace("period = 1250", "period = 2"));
    workspace.stations(0);
    assert!(!workspace.read("reports/study/report.md").contains("depends much"));
}
