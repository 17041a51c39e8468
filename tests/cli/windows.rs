//! Studies and reports that have been on Windows: its line ends and its paths.

use crate::workspace::*;
use serde_json::Value;
use sha2::{Digest, Sha256};

/// It names files of many kinds, and by a pattern.
const STUDY: &str = r#"
description = """
Two
lines"""
[report]
templates = 'house\style'
logo = 'house\logo.svg'
[analysis]
distributions = ['gumbel']
return_periods = [100]
[[regions]]
id = 'all'
data = { path = '.\my data\gauges\*.csv' }
attributes = { path = 'my data\catchments.csv' }
[[stations]]
id = 'pooled'
distributions = ['gev']
data = { path = 'my data\gauges\..\Läufe.csv' }
pooling = { region = 'all' }
[[stations]]
id = 'curves'
data = { join = [{ path = 'my data\Läufe.csv' }, { path = 'my data\gauges\g1.csv' }] }
rating_curve = { path = 'my data\rating.csv', interpolate = true }
damage = { path = 'my data\damage.csv' }
[[stations]]
id = 'trend'
data = { path = 'my data\Läufe.csv' }
trend = { covariate = 'file', sd = 0.001, path = 'my data\covariate.csv', at = 150 }
"#;

fn study_folder(study: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("study.toml", study);
    workspace.write("house/style/style.css", "body {\n  color: navy;\n}\n");
    workspace.write("house/logo.svg", "<svg xmlns='http://www.w3.org/2000/svg'>\n</svg>\n");
    workspace.write("my data/Läufe.csv", table(30));
    for gauge in 0..6 {
        let rows = collection(6);
        let own = rows.lines().filter_map(|row| row.strip_prefix(&format!("s{gauge},")));
        let text = own.fold("year,discharge\n".to_owned(), |text, row| text + row + "\n");
        workspace.write(&format!("my data/gauges/g{gauge}.csv"), text);
    }
    let areas = (0..6).map(|gauge| format!("g{gauge},{}\n", 50 + gauge));
    workspace
        .write("my data/catchments.csv", format!("station,area\n{}", String::from_iter(areas)));
    workspace.write("my data/rating.csv", "stage,discharge\n1,10\n2,100\n3,400\n9,9000\n");
    workspace.write("my data/damage.csv", "discharge,damage\n150,0\n300,10\n");
    workspace.write("my data/covariate.csv", table(30).replace("discharge", "index"));
    workspace
}

fn with_crlf(workspace: &Workspace) {
    for (name, bytes) in files(&workspace.path("")) {
        workspace.write(&name, String::from_utf8(bytes).unwrap().replace('\n', "\r\n"));
    }
}

#[test]
fn a_checkout_with_crlf_is_up_to_date_and_gives_the_same_report() {
    let workspace = study_folder(STUDY);
    workspace.run("run study.toml", 0);
    let report = files(&workspace.path("reports/study"));
    with_crlf(&workspace);
    workspace.run("run study.toml --check", 0);
    let page = workspace.read("reports/study/report.md");
    for edited in
        [page.replacen("\r\n", "\r", 1), page.replacen('1', "2", 1), page.clone() + "\r\n"]
    {
        workspace.write("reports/study/report.md", edited);
        assert_has(&workspace.run("run study.toml --check", 1).stderr, &["report.md would change"]);
    }
    workspace.run("run study.toml --out again", 0);
    assert!(files(&workspace.path("again/study")) == report);
}

#[test]
fn results_whose_hashes_took_in_the_line_ends_still_compare() {
    let workspace = study_folder(STUDY);
    let hashes = || {
        let hex = |bytes| {
            String::from_iter(Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")))
        };
        Vec::from_iter(files(&workspace.path("")).into_values().map(hex))
    };
    let of_lf = hashes();
    with_crlf(&workspace);
    let of_crlf = hashes();
    workspace.run("run study.toml --format json", 0);
    let (stored, today) = ("reports/study/results.json", "today.json");
    workspace.write(today, workspace.read(stored));
    let earlier = of_lf
        .iter()
        .zip(&of_crlf)
        .fold(workspace.read(today), |text, (lf, crlf)| text.replace(lf, crlf));
    assert_ne!(earlier, workspace.read(today));
    workspace.write(stored, earlier);
    workspace.run("run study.toml --check", 0);
    workspace.run(&format!("diff {stored} {today}"), 0);

    workspace.write("study.toml", workspace.read("study.toml") + "# A remark\r\n");
    workspace.run("run study.toml --check", 1);
    workspace.write("my data/damage.csv", "discharge,damage\n150,0\n300,20\n");
    workspace.run("run study.toml --format json", 0);
    assert_has(
        &workspace.run(&format!("diff {today} {stored}"), 1).stdout,
        &["the hash of my data/damage.csv"],
    );
}

#[test]
fn backslashes_in_a_study_give_the_same_results() {
    let results = |study: &str| {
        let workspace = study_folder(study);
        workspace.run("run study.toml --format json", 0);
        // Settings repeat a path as the study spells it.
        let text = workspace.read("reports/study/results.json").replace(r"\\", "/");
        let mut results: Value = serde_json::from_str(&text).unwrap();
        results["study"].take();
        results
    };
    assert_eq!(results(STUDY), results(&STUDY.replace('\\', "/")));
}

#[test]
fn init_writes_git_attributes_unless_there_are_some() {
    let workspace = Workspace::new();
    workspace.run("init new", 0);
    assert_has(&workspace.read("new/.gitattributes"), &["*.csv text=auto eol=lf"]);
    workspace.write("old/.gitattributes", "mine");
    workspace.run("init old", 0);
    assert_eq!(workspace.read("old/.gitattributes"), "mine");
}

/// Windows' older functions end at 260 characters.
#[test]
fn a_long_path_with_spaces_and_accents_is_read_and_written() {
    let (workspace, folder) = (Workspace::new(), ["Études de crue à Liège"; 14].join("/"));
    workspace.write(&format!("{folder}/débit max.csv"), table(20));
    let study = format!("{folder}/Rivière Ourthe.toml");
    workspace.write(
        &study,
        "[[stations]]\nid = 'a'\ndistributions = ['gumbel']\ndata = { path = 'débit max.csv' }",
    );
    let out = format!("{folder}/résultats 1");
    for flag in ["--fresh", "--quiet", "--check"] {
        finish(workspace.command("run").args([&study, "--out", &out, flag]), 0);
    }
    let results = workspace.json(&format!("{out}/Rivière Ourthe/results.json"));
    assert_eq!(results["stations"][0]["source"]["path"], "débit max.csv");
}
