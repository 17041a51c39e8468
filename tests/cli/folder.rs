//! Our files in a report folder are replaced together or not at all.

use crate::workspace::*;
use std::process::Stdio;

fn network(stations: u32) -> Workspace {
    let workspace = Workspace::with_study(
        "[[stations]]\ndata = { path = 'many.csv', station_column = 'station' }",
    );
    workspace.write("many.csv", collection(stations));
    workspace.run("run study.toml", 0);
    workspace
}

fn beside_the_report(workspace: &Workspace) -> Vec<String> {
    let names = std::fs::read_dir(workspace.path("reports"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names
        .filter(|name| !["study", ".floodstudy-lock", ".floodstudy-cache"].contains(&name.as_str()))
        .collect()
}

#[test]
fn old_pages_go_and_the_users_files_stay() {
    let workspace = network(13);
    let mine = ["notes.txt", "stations/s12.txt", ".git/config"]
        .map(|name| format!("reports/study/{name}"));
    mine.iter().for_each(|name| workspace.write(name, "mine"));
    workspace.write("many.csv", collection(12));
    workspace.run("run study.toml", 0);
    assert!(mine.iter().all(|name| workspace.read(name) == "mine"));
    assert!(
        workspace.path("reports/study/stations/s11.html").exists()
            && !workspace.path("reports/study/stations/s12.html").exists()
    );
    assert_eq!(beside_the_report(&workspace), [""; 0]);

    workspace.write("other/study/report.md", "mine");
    assert_has(&workspace.run("run study.toml --out other", 2).stderr, &["did not write"]);
    assert_eq!(files(&workspace.path("other/study")).len(), 1);
}

#[test]
fn a_killed_run_leaves_the_last_report_and_the_next_tidies_up() {
    let workspace = network(12);
    let good = files(&workspace.path("reports/study"));
    workspace.write("many.csv", collection(200));
    let mut child = workspace
        .command("run study.toml --jobs 1")
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while !workspace.path("reports/.study.floodstudy-draft/stations").exists() {
        assert!(child.try_wait().unwrap().is_none(), "the run ended before it could be killed");
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(files(&workspace.path("reports/study")) == good);
    workspace.write("many.csv", collection(12));
    workspace.run("run study.toml", 0);
    assert!(
        files(&workspace.path("reports/study")) == good && beside_the_report(&workspace).is_empty()
    );
}

#[test]
fn a_folder_that_an_earlier_version_left_aside_is_restored() {
    let workspace = network(2);
    workspace.write("reports/study/notes.txt", "mine");
    std::fs::rename(
        workspace.path("reports/study"),
        workspace.path("reports/.study.floodstudy-old"),
    )
    .unwrap();
    workspace.run("run study.toml", 0);
    assert!(
        workspace.read("reports/study/notes.txt") == "mine"
            && beside_the_report(&workspace).is_empty()
    );
}

#[test]
fn a_users_files_in_an_earlier_versions_leftover_are_named_and_block_nothing() {
    let workspace = network(2);
    workspace.write("reports/.study.floodstudy-new/.floodstudy-files", "report.md\n");
    workspace.write("reports/.study.floodstudy-new/report.md", "ours");
    workspace.write("reports/.study.floodstudy-new/maps/a.txt", "mine");
    assert_has(&workspace.run("run study.toml", 0).stderr, &["left files of yours"]);
    assert!(files(&workspace.path("reports/.study.floodstudy-new")).keys().eq(["maps/a.txt"]));
}

/// The state after each step of a move, as a kill would leave it.
#[test]
fn a_move_that_was_killed_is_completed_by_the_next_run() {
    let workspace = network(13);
    let old = files(&workspace.path("reports/study"));
    workspace.write("many.csv", collection(2));
    workspace.run("run study.toml --out new", 0);
    let new = files(&workspace.path("new/study"));
    // This run fails once it has begun, so what is left is the completed move.
    workspace.write("own/report.html", "{{ nothing.here }}");
    workspace.write("study.toml", workspace.read("study.toml") + "\n[report]\ntemplates = 'own'");
    for moved in [0, 1, new.len() / 2, new.len() - 1, new.len()] {
        std::fs::remove_dir_all(workspace.path("reports")).unwrap();
        old.iter()
            .for_each(|(name, bytes)| workspace.write(&format!("reports/study/{name}"), bytes));
        std::fs::create_dir(workspace.path("reports/.study.floodstudy-ready")).unwrap();
        // The manifest moves last, after the old files have gone.
        for ((name, bytes), k) in new.iter().rev().zip(0..) {
            let folder = if k < moved { "study" } else { ".study.floodstudy-ready" };
            workspace.write(&format!("reports/{folder}/{name}"), bytes);
        }
        for name in old.keys().filter(|name| moved == new.len() && !new.contains_key(*name)) {
            std::fs::remove_file(workspace.path(&format!("reports/study/{name}"))).unwrap();
        }
        workspace.run("run study.toml", 2);
        assert!(files(&workspace.path("reports/study")) == new, "{moved}");
        assert_eq!(beside_the_report(&workspace), [""; 0]);
    }
}

#[test]
fn a_manifest_cannot_name_a_file_outside() {
    let workspace = network(2);
    let listed = workspace.read("reports/study/.floodstudy-files");
    let outside = workspace.path("many.csv");
    workspace.write(
        "reports/study/.floodstudy-files",
        format!("{listed}../../study.toml\n{}\n", outside.display()),
    );
    workspace.run("run study.toml", 0);
    assert!(workspace.path("study.toml").exists() && outside.exists());
}

#[test]
fn stored_results_are_kept_up_to_date_whatever_the_format() {
    let workspace = network(2);
    workspace.write("many.csv", collection(3));
    workspace.run("run study.toml --format html", 0);
    assert_eq!(
        workspace.json("reports/study/results.json")["stations"].as_array().unwrap().len(),
        3
    );
    workspace.run("run study.toml --format html --out other", 0);
    assert!(!workspace.path("other/study/results.json").exists());
}

/// A limit on the size of files makes a write fail halfway, as a full disk does.
#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_last_report() {
    let workspace = network(2);
    let good = files(&workspace.path("reports/study"));
    workspace.write("many.csv", collection(3));
    let limited = [
        "-c",
        "trap '' XFSZ; ulimit -f 20; exec \"$0\" run study.toml",
        env!("CARGO_BIN_EXE_floodstudy"),
    ];
    assert_has(
        &finish(workspace.program("sh").args(limited), 2).stderr,
        &["cannot write", "untouched"],
    );
    assert!(
        files(&workspace.path("reports/study")) == good && beside_the_report(&workspace).is_empty()
    );
}

#[test]
fn two_runs_into_one_folder_do_not_mix() {
    let workspace = network(30);
    workspace.write("other/many.csv", collection(20));
    workspace.write("other/study.toml", workspace.read("study.toml"));
    workspace.run("run other/study.toml --out second", 0);
    let whole = [files(&workspace.path("reports/study")), files(&workspace.path("second/study"))];
    let start = |study: &str| {
        workspace.command(&format!("run {study} --quiet --out both")).spawn().unwrap()
    };
    for mut child in ["study.toml", "other/study.toml", "study.toml", "other/study.toml"].map(start)
    {
        assert!(child.wait().unwrap().success());
    }
    assert!(whole.contains(&files(&workspace.path("both/study"))));
}

#[cfg(unix)]
#[test]
fn a_signal_during_the_move_waits_for_its_end() {
    use std::io::Write;
    let workspace = network(12);
    workspace.write("many.csv", collection(60));
    workspace.run("run study.toml --out new", 0);
    // The shell is started beforehand, since the move takes only milliseconds.
    let mut sender = workspace.program("sh");
    sender.args(["-c", "read process; kill -TERM $process"]).stdin(Stdio::piped());
    let mut sender = sender.stderr(Stdio::null()).spawn().unwrap();
    let mut run = workspace.command("run study.toml --quiet").spawn().unwrap();
    let ready = workspace.path("reports/.study.floodstudy-ready");
    while !ready.exists() && run.try_wait().unwrap().is_none() {}
    if run.try_wait().unwrap().is_none() {
        writeln!(sender.stdin.as_ref().unwrap(), "{}", run.id()).unwrap();
    }
    sender.wait().unwrap();
    run.wait().unwrap();
    assert!(files(&workspace.path("reports/study")) == files(&workspace.path("new/study")));
    assert_eq!(beside_the_report(&workspace), [""; 0]);
}

#[test]
fn what_a_kill_left_of_another_study_is_removed_too() {
    let workspace = network(2);
    let left = [".gone.floodstudy-draft/a.md", ".index.md.floodstudy-7", "study/.a.floodstudy-7"];
    left.iter().for_each(|name| workspace.write(&format!("reports/{name}"), "half"));
    workspace.run("run study.toml", 0);
    assert!(left.iter().all(|name| !workspace.path(&format!("reports/{name}")).exists()));
}

/// Excel opens a CSV file so, for as long as it shows it.
#[cfg(windows)]
#[test]
fn a_file_that_is_held_open_is_named_and_the_last_report_stays_whole() {
    use std::os::windows::fs::OpenOptionsExt;
    const SHARE_READING: u32 = 1;
    let workspace = network(12);
    let before = files(&workspace.path("reports/study"));
    workspace.write("many.csv", collection(13));
    let hold = || {
        let path = workspace.path("reports/study/stations.csv");
        std::fs::OpenOptions::new().read(true).share_mode(SHARE_READING).open(path).unwrap()
    };
    let held = hold();
    assert_has(&workspace.run("run study.toml", 2).stderr, &["stations.csv", "Excel"]);
    assert!(files(&workspace.path("reports/study")) == before);
    assert_eq!(beside_the_report(&workspace), [""; 0]);

    // A virus scanner lets go while the run is waiting.
    let mut child = workspace.command("run study.toml --quiet").spawn().unwrap();
    while !workspace
        .path("reports/.study.floodstudy-ready/.floodstudy-replaced/results.json")
        .exists()
    {
        assert!(child.try_wait().unwrap().is_none());
    }
    std::thread::sleep(std::time::Duration::from_millis(200));
    drop(held);
    assert!(child.wait().unwrap().success());
    workspace.run("run study.toml --check", 0);
}
