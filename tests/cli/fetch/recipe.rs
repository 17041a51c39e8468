//! The nightly recipe, in a repository that a colleague pushes to as well.

use super::fetching;
use crate::server::{Server, ok};
use crate::workspace::*;

fn shell(workspace: &Workspace, script: &str) -> String {
    let program = std::path::Path::new(env!("CARGO_BIN_EXE_floodstudy"));
    let path =
        format!("{}:{}", program.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut shell = workspace.program("sh");
    shell.env("PATH", path).env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1");
    for role in ["AUTHOR", "COMMITTER"] {
        shell
            .env(format!("GIT_{role}_NAME"), "nightly")
            .env(format!("GIT_{role}_EMAIL"), "nightly@localhost");
    }
    finish(shell.args(["-ec", script]), 0).stdout
}

/// After its first night. The server gives so many years on each.
fn repository(nights: &[u32]) -> Workspace {
    let server = Server::start(nights.iter().map(|&years| ok(&table(years))).collect());
    let workspace = fetching(&server, "data/a.csv");
    workspace.write("nightly.sh", include_str!("../../../docs/recipes/nightly.sh"));
    shell(
        &workspace,
        "git init -q -b main; git init -q -b main --bare .remote; git remote add origin .remote
         sh nightly.sh; git clone -q .remote .colleague",
    );
    workspace
}

#[test]
fn it_commits_a_new_year_and_nothing_else() {
    let log = shell(
        &repository(&[20, 21, 21]),
        "sh nightly.sh; sh nightly.sh; git --git-dir .remote log --stat main",
    );
    assert_eq!(log.matches("Refresh the flood studies").count(), 2);
    assert_has(&log, &["year 1970 added", "100-year discharge", ".floodstudy-files"]);
    assert!(!log.contains("floodstudy-lock"));
    assert_has(include_str!("../../../docs/recipes/nightly.yml"), &["sh nightly.sh"]);
}

#[test]
fn it_takes_in_a_colleagues_push_and_drops_a_renamed_studys_report() {
    let published = shell(
        &repository(&[20, 21]),
        "(cd .colleague; git mv studies/a.toml studies/b.toml; echo x >reports/a/notes.txt
          git add .; git commit -qm rename; git push -q)
         sh nightly.sh; git --git-dir .remote ls-tree -r --name-only main",
    );
    assert_has(&published, &["reports/b/report.html"]);
    assert_eq!(
        Vec::from_iter(published.lines().filter(|line| line.starts_with("reports/a/"))),
        ["reports/a/notes.txt"]
    );
}

#[test]
fn a_conflict_stops_nothing_and_loses_nothing() {
    let workspace = repository(&[20, 21]);
    let log = shell(
        &workspace,
        "(cd .colleague; echo '# theirs' >>studies/a.toml; git commit -qam theirs; git push -q)
         echo '# ours' >>studies/a.toml
         sh nightly.sh; git --git-dir .remote log main; git log -p --branches='unpushed-*'",
    );
    assert_has(&log, &["year 1970 added", "+# ours"]);
    assert_has(&workspace.read("studies/a.toml"), &["# theirs"]);
}
