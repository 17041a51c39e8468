//! Runs every command and study in the README and the manual.
//!
//! A fenced block with `title="NAME"` is a file, and every TOML block must be one. Each line of an `sh`
//! block that calls floodstudy is run, and must exit with 0 or with the status after `# exits`.
//! Each line of an `output` block must be among those that the last command printed.

use crate::workspace::*;

/// What a line prints, if it calls floodstudy.
fn run_line(workspace: &Workspace, line: &str) -> Option<String> {
    let line = line.replace("cargo run --release --", "floodstudy");
    let call = line.strip_prefix("floodstudy ")?;
    let (call, comment) = call.split_once('#').unwrap_or((call, ""));
    let status = comment.trim().strip_prefix("exits ").map_or(0, |rest| rest[..1].parse().unwrap());
    assert!(!call.starts_with("fetch"), "the nightly recipe's test fetches, from its own server");
    // The full simulations take minutes.
    let shortened = if call.starts_with("simulate") { "--replications 3" } else { "" };
    Some(workspace.run(&format!("{call} {shortened}"), status).stdout)
}

#[test]
fn every_command_and_study_in_the_docs_works() {
    let pages = files(&project("docs"))
        .into_iter()
        .filter(|(name, _)| name.ends_with(".md"))
        .map(|(name, _)| format!("docs/{name}"));
    let mut printed = Vec::new();
    for page in pages.chain(["README.md".into()]) {
        let (workspace, text) =
            (Workspace::new(), std::fs::read_to_string(project(&page)).unwrap());
        workspace.copy("studies", "studies");
        for (info, body) in
            text.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
        {
            match info.split_once(" title=") {
                Some((_, name)) => workspace.write(name.trim_matches('"'), format!("{body}\n")),
                None if info == "sh" => {
                    printed.extend(body.lines().filter_map(|line| run_line(&workspace, line)));
                }
                None if info == "output" => {
                    assert_has(printed.last().unwrap(), &Vec::from_iter(body.lines()));
                }
                None => assert_ne!(info, "toml", "{page} has a study without a file name"),
            }
        }
        let is_catalogue = |name: &str| name.ends_with("/en.toml") || name.ends_with("/nl.toml");
        for name in files(&workspace.path(""))
            .keys()
            .filter(|name| name.ends_with(".toml") && !is_catalogue(name))
        {
            workspace.run(&format!("validate {name}"), 0);
        }
        for target in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
            .filter(|target| !target.is_empty())
        {
            assert!(project(&page).with_file_name(target).exists(), "{page} links to {target}");
        }
    }
    assert!(printed.len() > 20, "{}", printed.len());
}

#[test]
fn the_readmes_table_is_that_of_the_examples_report() {
    let workspace = Workspace::new();
    workspace.copy("studies", "studies");
    workspace.run("run studies/rhine_meuse.toml --format markdown", 0);
    let report = workspace.read("reports/rhine_meuse/report.md");
    let table = include_str!("../../README.md").split("| Distribution |").nth(1).unwrap();
    let rows: Vec<&str> = table.lines().skip(2).take_while(|row| !row.is_empty()).collect();
    assert_eq!(rows.len(), 10);
    for row in rows {
        let cells = || row.split('|').map(|cell| cell.trim_matches([' ', '*']));
        assert!(report.lines().any(|line| cells().all(|cell| line.contains(cell))), "{row}");
    }
}
