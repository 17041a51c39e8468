//! Other people's files in a report folder, for a user without privileges.

use crate::workspace::*;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;

/// Root may do anything, so its tests run the program as `nobody`.
const NOBODY: u32 = 65534;

struct User {
    workspace: Workspace,
    is_root: bool,
}

impl User {
    /// After a first run.
    fn new() -> Self {
        let workspace = Workspace::with_study(&station("a", ""));
        let is_root = workspace.path("").metadata().unwrap().uid() == 0;
        if is_root {
            // The build's folder may be closed to others. A child copies the program, since a file
            // that this process had open for writing could be inherited by another test's child.
            finish(workspace.program("cp").args([env!("CARGO_BIN_EXE_floodstudy"), "program"]), 0);
            for name in ["", "program", "study.toml"] {
                chown(workspace.path(name), Some(NOBODY), Some(NOBODY)).unwrap();
            }
        }
        let user = Self { workspace, is_root };
        user.run(0);
        user
    }

    fn run(&self, status: i32) -> Ran {
        if !self.is_root {
            return self.workspace.run("run study.toml", status);
        }
        let mut command = self.workspace.program(self.workspace.path("program"));
        finish(command.uid(NOBODY).gid(NOBODY).args(["run", "study.toml"]), status)
    }

    fn path(&self, name: &str) -> std::path::PathBuf {
        self.workspace.path("reports/study").join(name)
    }

    fn set_mode(&self, name: &str, mode: u32) {
        fs::set_permissions(self.path(name), Permissions::from_mode(mode)).unwrap();
    }
}

#[test]
fn what_is_not_ours_is_never_moved_copied_or_changed() {
    let user = User::new();
    let theirs = ["colleague/a.txt", "read-only/a.txt", "private/a.txt", "figures/map.svg"];
    theirs.iter().for_each(|name| user.workspace.write(&format!("reports/study/{name}"), "mine"));
    fs::create_dir(user.path("empty")).unwrap();
    symlink("nowhere", user.path("link")).unwrap();
    finish(user.workspace.program("mkfifo").arg(user.path("pipe")), 0);
    [("read-only", 0o555), ("private", 0o700), ("", 0o700)]
        .into_iter()
        .for_each(|(name, mode)| user.set_mode(name, mode));
    if user.is_root {
        chown(user.path(""), None, Some(1)).unwrap();
    }
    let state = || {
        let others = ["colleague", "read-only", "private", "empty", "link", "pipe"];
        let of = |name: &&str| user.path(name).symlink_metadata().unwrap();
        let identity =
            |m: fs::Metadata| (m.ino(), m.mode(), m.gid(), m.nlink(), m.ctime(), m.ctime_nsec());
        let (folder, count) = (of(&""), |name| fs::read_dir(user.path(name)).unwrap().count());
        let each: Vec<_> = theirs.iter().chain(&others).map(of).map(identity).collect();
        (each, folder.ino(), folder.mode(), folder.gid(), count(""), count(".."))
    };
    let before = state();
    user.workspace.write("study.toml", user.workspace.read("study.toml").replace("702", "720"));
    user.run(0);
    user.run(0);
    assert_eq!(state(), before);
    assert_has(&user.workspace.read("reports/study/results.json"), &["720"]);
    user.set_mode("read-only", 0o755);
}

#[test]
fn a_folder_of_ours_that_cannot_be_written_changes_nothing_and_blocks_no_later_run() {
    let user = User::new();
    let outside_cache = || {
        let mut all = files(&user.workspace.path("reports"));
        all.retain(|name, _| !name.starts_with(".floodstudy-cache/"));
        all
    };
    let good = outside_cache();
    user.workspace.write("study.toml", user.workspace.read("study.toml").replace("702", "720"));
    user.set_mode("figures", 0o555);
    assert_has(&user.run(2).stderr, &["figures", "untouched"]);
    assert!(outside_cache() == good);
    user.set_mode("figures", 0o755);
    user.run(0);
}

#[test]
fn a_link_in_the_place_of_a_file_of_ours_is_not_ours() {
    let user = User::new();
    fs::remove_file(user.path("report.md")).unwrap();
    symlink("../../study.toml", user.path("report.md")).unwrap();
    assert_has(&user.run(2).stderr, &["report.md", "did not write"]);
    assert!(user.path("report.md").is_symlink());
}
