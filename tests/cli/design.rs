//! From the curve to the design. The Rhine's figures come from importance sampling by another program.

use crate::workspace::*;
use serde_json::Value;

const RHINE: &str = "[analysis]\ndistributions = ['gumbel', 'gev']\nreturn_periods = [10, 100, 1250]\n\
    [[stations]]\nid = 's'\nunit = 'm3/s'\ndata = { path = 'data/lobith.csv', years = [1961, 2022] }\n";
const BROOK: &str = "[analysis]\ndistributions = ['gumbel']\nreturn_periods = [10, 100]\n\
    [[stations]]\nid = 's'\ndata = { path = 'data/synthetic_brook.csv' }\n";
const DIKE: &str = "rating_curve = { alpha = 207.9, beta = 1.917, q0 = 1750, h0 = 9.015, unit = 'm' }\n\
    damage = { against = 'stage', curve = [[15, 2000], [17, 6000], [21, 9000]], unit = '<b>EUR' }\n\
    protection = { cost = [[16, 60], [18, 260], [21, 800]], discount_rate = 0.03, years = 100 }\n";

fn study(station: &str, keys: &str) -> Workspace {
    Workspace::with_data(&format!("{station}{keys}"))
}

fn scenario(station: &str, keys: &str) -> Value {
    study(station, keys).stations(0)[0]["scenarios"][0].take()
}

/// The cells of each row of the first table under a caption.
fn rows(report: &str, caption: &str) -> Vec<Vec<String>> {
    let lines =
        report.split_once(caption).unwrap().1.lines().skip_while(|line| !line.starts_with('|'));
    let cells = |line: &str| {
        line.split('|').map(|cell| cell.trim_matches([' ', '*']).replace('\\', "")).collect()
    };
    lines.take_while(|line| line.starts_with('|')).skip(2).map(cells).collect()
}

fn first_number(cell: &str) -> f64 {
    cell.trim_start_matches("× ").split(' ').next().unwrap().replace(',', "").parse().unwrap()
}

#[test]
fn damage_and_the_dike_of_least_cost_are_those_of_the_reference() {
    let found = scenario(RHINE, DIKE);
    for (figure, expected) in [("mean", 645.941), ("lower", 407.528), ("upper", 937.709)] {
        assert_close(&found["damage"][figure], expected, 0.012);
    }
    assert_close(&found["protection"]["level"], 18_341.2, 0.01);
    assert_close(&found["protection"]["total_cost"], 522.846, 0.005);
}

#[test]
fn a_transfer_curve_gives_the_levels_of_the_reference() {
    let found =
        scenario(RHINE, "transfer = { curve = [[12000, 12000], [16000, 14500], [100000, 20000]] }");
    for (figure, expected) in [("bayes", 14_583.7), ("lower", 12_121.1), ("upper", 14_747.6)] {
        assert_close(&found["combined"]["levels"][2][figure], expected, 0.006);
    }
    assert_close(&found["transfer"]["gauge_levels"][2]["bayes"], 17_278.9, 0.006);
}

#[test]
fn an_allowance_is_a_transfer_by_its_factor_for_every_model() {
    let damage = "damage = { curve = [[150, 1], [400, 90]] }\nprotection = { cost = [[150, 5], [900, 60]], discount_rate = 0.04 }";
    let peaks = "distributions = ['exponential']\npeaks_over_threshold = { per_year = 2, separation_days = 5 }";
    let history = "perception = [{ years = [1900, 1995], threshold = 300 }]";
    for model in ["", peaks, history, "trend = { covariate = 'year', at = 2050 }"] {
        let today = scenario(
            BROOK,
            &format!("{model}\n{damage}\nallowances = [{{ id = 'a', percent = 25 }}]"),
        );
        let (raised, design) =
            (&today["allowances"][0], number(&today["combined"]["levels"][1]["bayes"]));
        let moved = scenario(
            BROOK,
            &format!("{model}\n{damage}\ntransfer = {{ factor = 1.25 }}\ndischarges = [{design}]"),
        );
        assert_close(
            &raised["levels"][1]["upper"],
            number(&moved["combined"]["levels"][1]["upper"]),
            1e-9,
        );
        assert_close(
            &raised["return_period_of_design"],
            number(&moved["discharges"][0]["return_period"]),
            2e-3,
        );
        for figure in
            ["/damage/mean", "/damage/upper", "/protection/level", "/protection/total_cost"]
        {
            assert_close(
                raised.pointer(figure).unwrap(),
                number(moved.pointer(figure).unwrap()),
                2e-3,
            );
        }
    }
}

#[test]
fn each_step_to_the_answer_follows_from_the_one_above_it() {
    let keys = "transfer = { area = 140, gauged_area = 120, sd = 0.15 }\nallowances = [{ id = 'a', percent = 28 }]\n";
    for more in ["", DIKE] {
        let workspace = study(RHINE, &format!("{keys}{}", more.replace("[21, 800]", "[25, 1500]")));
        let found = workspace.stations(0)[0]["scenarios"][0].take();
        let steps = rows(
            &workspace.read("reports/study/report.md"),
            "From the frequency curve to the answer",
        );
        for pair in steps[..4].windows(2) {
            let factor = first_number(pair[1][2].rsplit("= ").next().unwrap());
            assert_close(
                &first_number(&pair[1][3]).into(),
                factor * first_number(&pair[0][3]),
                1.5e-3,
            );
        }
        let raised = &found["allowances"][0];
        let answer = if more.is_empty() {
            &raised["levels"][2]["bayes"]
        } else {
            &raised["protection"]["level"]
        };
        assert_close(answer, first_number(&steps[3][3]), 5e-4);
        assert!(!workspace.read("reports/study/report.html").contains("<b>EUR"));
    }
}

#[test]
fn a_balanced_hydrograph_in_its_file_has_the_design_peak_and_volumes() {
    let keys = "durations_days = [3, 7]\nhydrograph = { balanced = true }\ntransfer = { factor = 2 }\nallowances = [{ id = 'a', percent = 50 }]";
    let workspace = study(BROOK, keys);
    let found = workspace.stations(0)[0]["scenarios"][0].take();
    let file = workspace.read("reports/study/hydrographs/s.default.csv");
    assert!(file.starts_with("hours,Q100,Q100_a\n0,"), "{file}");
    for (column, factor) in [(1, 1.0), (2, 1.5)] {
        let flows: Vec<f64> = file
            .lines()
            .skip(1)
            .map(|row| row.split(',').nth(column).unwrap().parse().unwrap())
            .collect();
        let largest = |days: usize| {
            flows.windows(days).map(|window| window.iter().sum::<f64>()).fold(0.0, f64::max)
                / factor
        };
        assert_close(&found["combined"]["levels"][1]["bayes"], largest(1), 1e-9);
        for (index, days) in [3, 7].into_iter().enumerate() {
            assert_close(
                &found["durations"][index]["combined"]["levels"][1]["volume"],
                86_400.0 * largest(days),
                5e-3,
            );
        }
    }
}

#[test]
fn a_duration_of_one_day_is_the_daily_peak_and_its_volumes_are_a_record_too() {
    let found = scenario(BROOK, "durations_days = [1]");
    let level = &found["durations"][0]["combined"]["levels"][1];
    assert_close(&level["bayes"], number(&found["combined"]["levels"][1]["bayes"]), 1e-9);
    let record = found["durations"][0]["record"].as_array().unwrap().iter();
    let volumes: String = record
        .map(|year| format!("{},{}\n", year["year"], 0.0864 * number(&year["value"])))
        .collect();
    let workspace = study(&BROOK.replace("data/synthetic_brook.csv", "volumes.csv"), "unit = 'm3'");
    workspace.write("volumes.csv", format!("year,volume (hm3)\n{volumes}"));
    assert_close(
        &workspace.stations(0)[0]["scenarios"][0]["combined"]["levels"][1]["bayes"],
        number(&level["volume"]),
        1e-4,
    );
    assert_has(&workspace.read("reports/study/report.md"), &["The 100-year volume is"]);
}

#[test]
fn the_terminal_the_tables_and_diff_have_the_design() {
    let keys = |percent: u32| {
        format!(
            "{DIKE}discharges = [12000]\nallowances = [{{ id = 'wet', percent = {percent} }}]\n"
        )
    };
    let workspace = study(RHINE, &keys(10));
    let said = workspace.run("run study.toml --out old", 0).stdout;
    assert_has(
        &said,
        &["1,250-year flood, wet", "Protection of least cost, wet", "Return period of 12,000 m³/s"],
    );
    for (name, rows) in [("allowances", 3), ("damage", 2), ("protection", 2), ("return_periods", 1)]
    {
        assert_eq!(
            workspace.read(&format!("old/study/{name}.csv")).lines().count(),
            rows + 1,
            "{name}"
        );
    }
    workspace.write("study.toml", format!("{RHINE}{}", keys(21)));
    workspace.stations(0);
    let changes = workspace.run("diff old/study/results.json reports/study/results.json", 1).stdout;
    assert_has(
        &changes,
        &[
            "allowances changed",
            "1,250-year discharge of the allowance wet",
            "+10%",
            "height of the protection under wet",
        ],
    );
}

#[test]
fn a_study_without_a_design_sees_nothing_of_it() {
    let workspace = study(RHINE, "");
    workspace.stations(0);
    for (name, bytes) in files(&workspace.path("reports/study")) {
        let text = format!("{name} {}", String::from_utf8_lossy(&bytes)).to_lowercase();
        for word in ["allowance", "transfer", "hydrograph", "damage", "protection", "duration"] {
            assert!(!text.contains(word), "{word} in {name}");
        }
    }
}

#[test]
fn bad_designs_are_refused_with_a_remedy() {
    for (keys, status, words) in [
        ("transfer = { curve = [[10, 10], [20, 5]] }", 2, "falls from 10 to 5"),
        ("transfer = { factor = 1.3, area = 9, gauged_area = 8 }", 2, "to apply both"),
        ("damage = { curve = [[10, 10]] }", 2, "at least two pairs"),
        ("allowances = [{ id = 'a', percent = -100 }]", 2, "percent"),
        ("damage = { against = 'stage', curve = [[1, 1], [2, 2]] }", 2, "needs a rating"),
        ("damage = { curve = [[14, 1], [18, 2]] }", 1, "against = \"stage\""),
        (
            "allowances = [{ id = 'a', percent = 20 }]\ntrend = { covariate = 'year', at = 2050 }",
            0,
            "count twice",
        ),
        ("durations_days = [3]", 1, "daily"),
        ("allowances = [{ id = 'a', percent = 0.28 }]", 0, "28%"),
    ] {
        assert_has(&study(RHINE, keys).run("run study.toml", status).stderr, &[words]);
    }
}

#[test]
fn the_headers_of_a_curves_file_are_honoured() {
    let run = |keys: &str, table: &str, status: i32| {
        let workspace = study(RHINE, keys);
        workspace.write("curve.csv", table);
        let stderr = workspace.run("run study.toml", status).stderr;
        (
            workspace.json("reports/study/results.json")["stations"][0]["scenarios"][0].clone(),
            stderr,
        )
    };
    let (found, _) =
        run("transfer = { path = 'curve.csv' }", "site (l/s),gauge (m3/s)\n500,1\n1000,2\n", 0);
    assert_close(
        &found["combined"]["levels"][0]["bayes"],
        0.5 * number(&found["transfer"]["gauge_levels"][0]["bayes"]),
        1e-9,
    );
    let table = "discharge,damage (thousand EUR)\n9000,0\n30000,500\n";
    assert_eq!(
        run("damage = { path = 'curve.csv' }", table, 0).0["damage"]["unit"],
        "thousand EUR"
    );
    assert_eq!(
        run("damage = { path = 'curve.csv', unit = 'k€' }", table, 0).0["damage"]["unit"],
        "k€"
    );
    assert_has(
        &run("damage = { path = 'curve.csv', unit = 'million EUR' }", table, 1).1,
        &["Money is not converted"],
    );
    assert_has(
        &run("hydrograph = { pattern = 'curve.csv' }", "hours,stage (m)\n0,1\n1,3\n2,2\n", 1).1,
        &["Stages will not do"],
    );
}

#[test]
fn a_protection_below_the_threshold_of_the_peaks_has_no_return_period() {
    let keys = "distributions = ['exponential']\npeaks_over_threshold = { threshold = 45, separation_days = 5 }\n\
        damage = { curve = [[150, 0], [900, 1]] }\nprotection = { cost = [[10, 5], [900, 4000]], discount_rate = 0.03 }";
    let workspace = study(BROOK, keys);
    assert_eq!(workspace.stations(0)[0]["scenarios"][0]["protection"]["level"], 10.0);
    assert!(!workspace.read("reports/study/report.md").contains("1,000,000"));
}

#[test]
fn the_file_of_hydrographs_that_a_report_names_is_written_with_it() {
    let workspace = study(BROOK, "hydrograph = { pattern = 1998 }");
    workspace.run("run study.toml --format markdown", 0);
    assert_has(&workspace.read("reports/study/report.md"), &["hydrographs/s.default.csv"]);
    assert!(workspace.read("reports/study/hydrographs/s.default.csv").starts_with("hours,"));
}
