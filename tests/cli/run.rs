//! `run`, `validate`, `inspect` and `init`.

use crate::workspace::*;

#[test]
fn a_station_that_fails_does_not_stop_the_others() {
    let failing = "[[stations]]\nid = 'short'\ndata = { values = [1, 2, 3] }\n[[stations]]\nid = 'lost'\ndata = { path = 'lost.csv' }\n";
    let high =
        station("high", "distributions = ['gamma']\nlocation = { type = 'fixed', value = 300 }");
    let workspace = Workspace::with_study(&format!("{failing}{high}{}", station("sound", "")));
    let stations = workspace.stations(1);
    for (index, words) in
        ["at least 10", "lost.csv: there is no such file", "297"].into_iter().enumerate()
    {
        assert_eq!(stations[index]["status"], "failed");
        assert_has(stations[index]["error"].as_str().unwrap(), &[words]);
    }
    assert_eq!(
        (stations[0]["record"].as_array().unwrap().len(), &stations[3]["status"]),
        (3, &"ok".into())
    );
    assert_eq!(codes(&stations[3]), ["short-record"]);
    assert_has(
        &workspace.run("validate study.toml", 1).stderr,
        &["short will fail", "lost will fail", "high will fail"],
    );
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    let mcmc = station("drawn", "computation = { type = 'mcmc', draws = 400 }\ndischarges = [700]");
    let workspace = Workspace::with_study(&format!(
        "{mcmc}[[stations]]\ndata = {{ path = 'many.csv', station_column = 'station' }}"
    ));
    workspace.write("many.csv", collection(70));
    workspace.write("elsewhere/empty", "");
    workspace.run("run study.toml --jobs 1 --out one", 0);
    let mut other = workspace.command("run --jobs 5 --out ../two");
    finish(
        other
            .arg(workspace.path("study.toml"))
            .current_dir(workspace.path("elsewhere"))
            .envs([("LC_ALL", "de_DE.UTF-8"), ("TZ", "Asia/Tokyo")]),
        0,
    );
    let written = files(&workspace.path("one"));
    assert!(written.len() > 400 && written == files(&workspace.path("two")));
    let here = workspace.path("").to_string_lossy().into_owned();
    assert!(written.values().all(|bytes| !String::from_utf8_lossy(bytes).contains(&here)));
    workspace.run("run study.toml --format json --out three", 0);
    assert!(workspace.read("three/study/results.json") == workspace.read("one/study/results.json"));
}

#[test]
fn provenance_has_the_hashes_and_the_resolved_settings() {
    let workspace = Workspace::with_study("[[stations]]\nid = 'a'\ndata = { path = 'a.csv' }\n");
    workspace.write("a.csv", "abc");
    // The SHA-256 of "abc", from FIPS 180.
    assert_eq!(
        workspace.stations(1)[0]["source"]["sha256"],
        "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
    );
    workspace.write("a.csv", table(30));
    assert_eq!(
        workspace.stations(0)[0]["scenarios"][0]["settings"]["bounds"]["gev"]["c"],
        serde_json::json!([-1.0, 0.5])
    );
}

#[test]
fn the_innermost_key_wins_and_prior_weights_scale_the_odds() {
    let scenarios = "[[stations.scenarios]]\nid = 'a'\n[[stations.scenarios]]\nid = 'b'\nprior_weights = { gev = 3 }\nreturn_periods = [50]\n";
    let stations =
        Workspace::with_study(&station("s", &format!("return_periods = [20]\n{scenarios}")))
            .stations(0);
    let [a, b] = [0, 1].map(|k| &stations[0]["scenarios"][k]);
    assert_eq!(
        [a, b].map(|scenario| scenario["combined"]["levels"][0]["return_period"].as_f64().unwrap()),
        [20.0, 50.0]
    );
    let odds = |scenario: &serde_json::Value| {
        scenario["distributions"][1]["weight"].as_f64().unwrap()
            / scenario["distributions"][0]["weight"].as_f64().unwrap()
    };
    assert!((odds(b) / odds(a) - 3.0).abs() < 1e-9);
}

#[test]
fn values_are_converted_to_the_stations_unit() {
    let text = format!(
        "[[stations]]\nid = 'a'\nunit = 'm³/s'\ndata = {{ values = {VALUES}, unit = 'cfs' }}\n{}",
        station("b", "")
    );
    let stations = Workspace::with_study(&text).stations(0);
    let bayes = |k: usize| &stations[k]["scenarios"][0]["combined"]["levels"][1]["bayes"];
    assert_close(bayes(0), bayes(1).as_f64().unwrap() * 0.3048_f64.powi(3), 1e-6);
}

#[test]
fn a_study_saved_by_notepad_opens() {
    let workspace = Workspace::new();
    let text =
        format!("\u{feff}title = \"Rhône\"\n{ANALYSIS}{}", station("a", "")).replace('\n', "\r\n");
    for bytes in [
        text.clone().into_bytes(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().skip(1).map(|c| c as u8).collect(),
    ] {
        workspace.write("study.toml", bytes);
        assert_has(&workspace.run("run study.toml", 0).stdout, &["Rhône"]);
    }
}

#[test]
fn a_folder_gets_an_index_and_equal_stems_are_refused() {
    let workspace = Workspace::new();
    for name in ["studies/a b.toml", "studies/c.toml", "other/C.toml"] {
        workspace.write(name, format!("{ANALYSIS}{}", station("s", "")));
    }
    workspace.write("studies/notes.toml", "colour = 'blue'");
    assert_has(&workspace.run("run studies other", 2).stderr, &["same file stem"]);
    assert!(!workspace.path("reports").exists());
    let ran = workspace.run("run studies --quiet", 0);
    assert_eq!(ran.stdout + &ran.stderr, "");
    assert_has(&workspace.read("reports/index.html"), &["a%20b/report.html", "c/report.html"]);
    workspace.write("reports/index.md", "mine");
    assert_has(&workspace.run("run studies", 2).stderr, &["did not write"]);
}

#[test]
fn one_station_warnings_and_checks_have_their_flags() {
    let workspace = Workspace::with_study(&(station("a", "") + &station("b", "")));
    workspace.run("run study.toml --check", 1);
    assert!(!workspace.path("reports").exists());
    workspace.run("run study.toml --deny-warnings", 1);
    let full = files(&workspace.path("reports/study"));
    workspace.run("run study.toml --check", 0);
    workspace.run("run study.toml --station b", 0);
    assert_eq!(
        workspace.json("reports/study.station-b/results.json")["stations"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
    workspace.run("run study.toml --station c", 2);
    workspace.write("study.toml", workspace.read("study.toml").replace("702", "703"));
    assert_has(&workspace.run("run study.toml --check", 1).stderr, &["out of date"]);
    assert!(full == files(&workspace.path("reports/study")));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let workspace = Workspace::with_study(&station("a", ""));
    for arguments in ["schema", "completions bash", "run study.toml", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        finish(workspace.command(arguments).stdout(writer), 0);
    }
}

#[test]
fn inspect_prints_a_block_that_runs() {
    let workspace = Workspace::new();
    workspace
        .write("peaks.csv", table(25).replace("discharge", "Q (cfs)").replace("1960,", "1949,"));
    let shown = workspace.run("inspect peaks.csv --years 1949,1970", 0).stdout;
    assert_has(&shown, &["Unit        cfs", "Gaps        1960", "1949 to 1970"]);
    workspace.write(
        "study.toml",
        format!("{ANALYSIS}{}", &shown[shown.find("[[stations]]").unwrap()..]),
    );
    assert_eq!(workspace.stations(0)[0]["record"].as_array().unwrap().len(), 21);
    for call in ["inspect --years 1949,1970 peaks.csv", "inspect peaks.csv --years 1949 1970"] {
        assert_eq!(workspace.run(call, 0).stdout, shown);
    }
    workspace.run("inspect peaks.csv --months 4,13", 2);
    assert_has(
        &workspace.run("inspect study.toml", 0).stdout,
        &["Station     peaks", "Gaps        1960"],
    );
    workspace.write("notes.txt", "No floods here.");
    workspace.run("inspect notes.txt", 1);
}

#[test]
fn init_runs_as_it_stands_and_never_overwrites() {
    let workspace = Workspace::new();
    workspace.run("init", 0);
    workspace.run("run study.toml --deny-warnings", 0);
    workspace.write("study.toml", "mine");
    workspace.run("init", 2);
    assert_eq!(workspace.read("study.toml"), "mine");
}
