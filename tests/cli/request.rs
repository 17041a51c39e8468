//! The JSON request and reply.

use crate::workspace::*;
use serde_json::{Value, json};

fn reply(workspace: &Workspace, request: &Value, status: i32) -> Value {
    workspace.write("request.json", request.to_string());
    let input = std::fs::File::open(workspace.path("request.json")).unwrap();
    let ran = finish(workspace.command("request").stdin(input), status);
    assert_eq!(ran.stderr, "");
    serde_json::from_str(&ran.stdout).unwrap()
}

#[test]
fn a_run_writes_what_the_command_writes_and_replies_with_its_tables() {
    let workspace = Workspace::with_study(&station("=007", "posterior_draws = 3"));
    workspace.run("run study.toml", 0);
    let request = json!({ "call": "run", "path": "study.toml", "out": "own", "tables": true, "figures": true });
    let reply = reply(&workspace, &request, 0);
    let written = files(&workspace.path("reports/study"));
    assert!(files(&workspace.path("own/study")) == written);
    assert_eq!(reply["results"], workspace.json("reports/study/results.json"));
    assert_has(reply["figures"][0]["svg"].as_str().unwrap(), &["<svg"]);
    for name in written.keys().filter_map(|name| name.strip_suffix(".csv")) {
        let (csv, table) =
            (workspace.read(&format!("reports/study/{name}.csv")), &reply["tables"][name]);
        let columns = Vec::from_iter(table.as_object().unwrap().keys().map(String::as_str));
        assert_eq!(columns.join(","), csv.lines().next().unwrap());
        assert_eq!(table["station"].as_array().unwrap().len(), csv.lines().count() - 1);
    }
    assert_eq!(reply["tables"]["draws"]["station"][0], "=007");
    assert_eq!(reply["tables"]["draws"]["draw"][0], 1);
}

#[test]
fn the_manuals_request_is_answered_and_replaces_no_file() {
    let page = std::fs::read_to_string(project("docs/requests.md")).unwrap();
    let block = page.split("```json").nth(1).unwrap().split("```").next().unwrap();
    let (workspace, request) = (Workspace::new(), serde_json::from_str(block).unwrap());
    assert!(reply(&workspace, &request, 0)["tables"]["levels"]["discharge"][0].is_f64());
    assert_has(reply(&workspace, &request, 1)["error"].as_str().unwrap(), &["already exists"]);
}

#[test]
fn a_file_is_read_as_inspect_reads_it() {
    let workspace = Workspace::new();
    workspace.write("many.csv", collection(2));
    let shown = workspace.run("inspect many.csv --json --water-year-start 4", 0).stdout;
    let request = json!({ "call": "read", "path": "many.csv", "keys": { "water_year_start": 4 } });
    assert_eq!(reply(&workspace, &request, 0), serde_json::from_str::<Value>(&shown).unwrap());
}

#[test]
fn a_wrong_request_gets_an_error_as_its_reply() {
    for (request, words) in [
        (json!({ "call": "fly" }), "expected one of"),
        (json!({ "call": "run", "path": "a.toml", "tabels": true }), "tabels"),
        (json!({ "call": "run", "path": "absent.toml" }), "absent.toml"),
        (json!({ "call": "run", "path": "a.toml", "study": { "titel": "" } }), "title"),
        (json!({ "call": "read", "path": "a.csv", "keys": { "url": "" } }), "value_column"),
    ] {
        assert_has(reply(&Workspace::new(), &request, 1)["error"].as_str().unwrap(), &[words]);
    }
}
