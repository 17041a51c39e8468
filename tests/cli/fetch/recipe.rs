//! The nightly recipes, in a repository that a colleague pushes to as well.

use super::fetching;
use crate::server::{Server, ok};
use crate::workspace::*;

#[derive(Clone, Copy)]
struct Recipe {
    file: &'static str,
    command: &'static str,
}

#[cfg(unix)]
const SH: Recipe = Recipe { file: "nightly.sh", command: "sh" };
const POWERSHELL: Recipe = Recipe {
    file: "nightly.ps1",
    command: match cfg!(windows) {
        true => "powershell -NoProfile -ExecutionPolicy Bypass -File",
        false => "pwsh -NoProfile -File",
    },
};

struct Repository {
    workspace: Workspace,
    recipe: Recipe,
}

impl Repository {
    /// After its first night. The server gives one of these tables on each.
    fn new(recipe: Recipe, nights: &[String]) -> Self {
        let server = Server::start(nights.iter().map(|table| ok(table)).collect());
        let workspace = fetching(&server, "data/a.csv");
        workspace
            .write(recipe.file, std::fs::read(project("docs/recipes").join(recipe.file)).unwrap());
        let repository = Self { workspace, recipe };
        repository.shell(
            "git init -q -b main; git init -q -b main --bare .remote; git remote add origin .remote
             night; git clone -q .remote .colleague",
        );
        repository
    }

    /// In the script, `night` runs the recipe and `remote` is git in the shared repository.
    #[track_caller]
    fn exits(&self, script: &str, status: i32) -> Ran {
        let program = std::path::Path::new(env!("CARGO_BIN_EXE_floodstudy"));
        let others = std::env::var_os("PATH").unwrap();
        let folders =
            program.parent().map(Into::into).into_iter().chain(std::env::split_paths(&others));
        let mut shell = self.workspace.program("sh");
        shell.env("PATH", std::env::join_paths(folders).unwrap());
        shell.env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1");
        for role in ["AUTHOR", "COMMITTER"] {
            shell
                .env(format!("GIT_{role}_NAME"), "nightly")
                .env(format!("GIT_{role}_EMAIL"), "nightly@localhost");
        }
        let Recipe { file, command } = self.recipe;
        let script = format!(
            "night() {{ {command} {file}; }}; remote() {{ git --git-dir .remote \"$@\"; }}\n{script}"
        );
        finish(shell.args(["-ec", &script]), status)
    }

    #[track_caller]
    fn shell(&self, script: &str) -> String {
        self.exits(script, 0).stdout
    }
}

/// 20 years, of which the first has an 8 too many.
fn mistyped() -> String {
    table(20).replace("1950,107", "1950,1087")
}

fn commits_a_new_year_and_nothing_else(recipe: Recipe) {
    let repository = Repository::new(recipe, &[20, 21, 21].map(table));
    let log = repository.shell("night; night; remote log --stat main");
    assert_eq!(log.matches("Refresh the flood studies").count(), 2);
    assert_has(&log, &["1970 added", "100-year", ".floodstudy-files"]);
    assert!(!log.contains("floodstudy-lock"));
}

fn takes_in_a_colleagues_push_and_drops_a_renamed_studys_report(recipe: Recipe) {
    let published = Repository::new(recipe, &[20, 21].map(table)).shell(
        "(cd .colleague; git mv studies/a.toml studies/b.toml; echo x >reports/a/notes.txt
          git add .; git commit -qm rename; git push -q)
         night; remote ls-tree -r --name-only main",
    );
    assert_has(&published, &["reports/b/report.html"]);
    assert_eq!(
        Vec::from_iter(published.lines().filter(|line| line.starts_with("reports/a/"))),
        ["reports/a/notes.txt"]
    );
}

fn loses_nothing_in_a_conflict(recipe: Recipe) {
    let repository = Repository::new(recipe, &[20, 21].map(table));
    let log = repository.shell(
        "(cd .colleague; echo '# theirs' >>studies/a.toml; git commit -qam theirs; git push -q)
         echo '# ours' >>studies/a.toml
         night; remote log main; git log -p --branches='unpushed-*'",
    );
    assert_has(&log, &["1970 added", "+# ours"]);
    assert_has(&repository.workspace.read("studies/a.toml"), &["# theirs"]);
}

fn holds_a_large_download_until_it_is_merged(recipe: Recipe) {
    let flood = table(20) + "1970,700\n";
    let repository = Repository::new(recipe, &[table(20), flood.clone(), flood.clone(), flood]);
    let state = || {
        let local =
            ["reports/a", "studies"].map(|folder| files(&repository.workspace.path(folder)));
        (repository.shell("remote rev-parse main"), local)
    };
    let published = state();
    for _ in 0..2 {
        assert_has(&repository.exits("night", 3).stderr, &["review-", "1970 added: 700"]);
        assert!(state() == published);
    }
    assert_eq!(repository.shell("remote branch --list 'review-*'").lines().count(), 1);
    let log = repository.shell(
        "(cd .colleague; git fetch -q; git merge -q $(git branch -r --list '*/review-*'); git push -q)
         night; remote log -1 main",
    );
    assert_has(&log, &["moved by more than 10%"]);
    repository.workspace.run("run studies --check", 0);
}

fn holds_a_typo_and_a_new_failure_until_they_are_corrected(recipe: Recipe) {
    let repository = Repository::new(recipe, &vec![table(20); 7]);
    let workspace = &repository.workspace;
    workspace
        .write("studies/b.toml", format!("{ANALYSIS}[[stations]]\nid = 'b'\ndata.path = 'b.csv'"));
    workspace.write("studies/b.csv", table(20));
    let published = repository.shell("night; remote rev-parse main");
    workspace.write("studies/b.csv", mistyped());
    // A report that was made by hand, and not pushed, is not the published one.
    workspace.run("run studies", 0);
    assert_has(&repository.exits("night", 3).stderr, &["1950 revised: 107 → 1,087"]);
    assert_eq!(workspace.read("studies/b.csv"), mistyped());
    assert_has(&repository.exits("export FLOODSTUDY_LIMIT=10; night", 2).stderr, &["--limit 10%"]);
    workspace.write("studies/b.csv", table(3));
    assert_has(&repository.exits("night", 3).stderr, &["newly fails at 1 station (b)"]);
    assert_eq!(repository.shell("remote rev-parse main"), published);
    workspace.write("studies/b.csv", table(21));
    repository.exits("export FLOODSTUDY_LIMIT=0.001%; night", 3);
    assert_has(&repository.shell("night; remote log -1 main"), &["1970 added"]);
}

/// Each of these functions becomes a test of each recipe.
macro_rules! of_both_recipes {
    ($($check:ident),*) => {
        #[cfg(unix)]
        mod sh {
            $(#[test]
            fn $check() {
                super::$check(super::SH)
            })*
        }
        mod powershell {
            $(#[test]
            #[ignore = "needs PowerShell, sh and git"]
            fn $check() {
                super::$check(super::POWERSHELL)
            })*
        }
    };
}

of_both_recipes!(
    commits_a_new_year_and_nothing_else,
    takes_in_a_colleagues_push_and_drops_a_renamed_studys_report,
    loses_nothing_in_a_conflict,
    holds_a_large_download_until_it_is_merged,
    holds_a_typo_and_a_new_failure_until_they_are_corrected
);

#[test]
fn the_workflow_calls_the_recipe() {
    assert_has(include_str!("../../../docs/recipes/nightly.yml"), &["sh nightly.sh"]);
}
