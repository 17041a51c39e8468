//! The whole message for each kind of mistake in a study.

use crate::workspace::*;

fn message(study: &str) -> String {
    let workspace = Workspace::new();
    workspace.write("study.toml", study);
    let message = workspace.run("run study.toml", 2).stderr;
    assert_eq!(message, workspace.run("validate study.toml", 2).stderr);
    assert!(!workspace.path("reports").exists());
    message
}

#[test]
fn mistakes_of_form_and_of_sense_are_shown_together() {
    insta::assert_snapshot!(message(
        r#"titel = "x"
[analysis]
distributions = ["gumble", "gev"]
return_periods = [0.01, 100]
location = "fixed"
prior = { type = "historical", r1 = 40, r2 = 8, r3 = 2, y1 = 700, y2 = 600 }
bounds = { gev = { c = [0.3, 0.1], xi = [0, 1] } }
[[stations]]
id = "a"
data = { values = [1, nan, 3] }
prior = { type = "historical", r1 = 40, r2 = 8, r3 = 2, y1 = 700 }
[[stations]]
id = "A"
data = { path = "x.csv", years = [2000, 1990] }
perception = [{ years = [1800, 1900], threshold = 5 }, { years = [1900, 1950], threshold = 4 }]
floods = [{ year = 1850, lower = 9, upper = 8 }, { year = 1850, value = 7 }]
classical = [{ distribution = "gev", method = "moments" }]
"#
    ));
}

#[test]
fn settings_that_contradict_each_other_are_refused() {
    let stations = [
        station("flat", "prior = { type = 'flat' }"),
        station("wide", "bounds = { gev = { c = [-1, 0.8] } }"),
        station(
            "idle",
            "expert = [{ distribution = 'log-pearson3', parameter = 'skew', mean = 0, sd = 0.3 }]",
        ),
        station("none", "prior_weights = { gev = 0, gumbel = 0 }"),
    ];
    insta::assert_snapshot!(message(&format!("{ANALYSIS}{}", stations.concat())));
}

#[test]
fn broken_toml_and_missing_keys_say_what_to_do() {
    let studies = [
        "[[stations]]\ndata = { path = \"C:\\data\\x.csv\" }\n".into(),
        String::new(),
        station("a", ""),
        format!("{ANALYSIS}[stations]\nid = 'a'\n"),
    ];
    insta::assert_snapshot!(studies.map(|study| message(&study)).join("\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_study_that_needs_more_memory_than_there_is_gets_a_message() {
    let workspace =
        Workspace::with_study(&format!("[[stations]]\ndata.values = [{}]", "1,".repeat(9_000_000)));
    let mut limited = workspace.program("sh");
    limited.args([
        "-c",
        "ulimit -v 2000000; exec \"$0\" validate study.toml",
        env!("CARGO_BIN_EXE_floodstudy"),
    ]);
    assert_has(&finish(&mut limited, 2).stderr, &["MB of memory", "split the study"]);
}
