//! `fetch`, against a loopback server only.

mod network;
mod pages;
mod recipe;
mod revisions;

use crate::server::{Server, answer};
use crate::workspace::*;

fn study(server: &Server, path: &str) -> String {
    format!(
        "{ANALYSIS}[[stations]]\nid = 'a'\ndata = {{ path = '{path}', url = '{}/a' }}\n",
        server.address
    )
}

fn fetching(server: &Server, path: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("studies/a.toml", study(server, path));
    workspace
}

/// A study that fetches `a.csv` from `url`, with further data keys.
fn fetching_from(url: &str, keys: &str) -> Workspace {
    Workspace::with_study(&format!(
        "[[stations]]\nid = 'a'\ndata = {{ path = 'a.csv', url = '{url}'{keys} }}"
    ))
}

/// Rows of so many days from 1 October 1990.
fn days(count: usize) -> Vec<String> {
    let dates = chrono::NaiveDate::from_ymd_opt(1990, 10, 1).unwrap().iter_days();
    dates.zip(0..count).map(|(date, k)| format!("{date},{}\n", 20 + k * k % 97 + k / 400)).collect()
}

fn daily(rows: &[String]) -> String {
    format!("date,discharge\n{}", rows.concat())
}

#[test]
fn a_busy_server_is_asked_again_when_it_says() {
    let server = Server::start(vec![
        answer("503 Busy", "Retry-After: 2\r\n", ""),
        answer("200 OK", "", &table(20)),
        answer("200 OK", "", &table(20)),
    ]);
    let workspace = fetching(&server, "data/a.csv");
    assert_has(&workspace.run("fetch studies", 0).stdout, &["updated"]);
    assert_eq!(workspace.read("studies/data/a.csv"), table(20));
    assert_has(&workspace.run("fetch studies", 0).stdout, &["unchanged"]);
    workspace.run("run studies", 0);
    let requests = server.requests.lock().unwrap();
    assert!(requests.len() == 3 && (requests[1].1 - requests[0].1).as_secs() >= 2);
}

#[test]
fn nothing_but_a_whole_record_replaces_a_record() {
    let whole = answer("200 OK", "", &table(25));
    let bad = [
        (answer("200 OK", "", "<html>Down for maintenance</html>"), "web page"),
        (
            answer("200 OK", "", "No sites found matching all criteria"),
            "does not read as discharge",
        ),
        (answer("404 Not Found", "", &table(25)), "404"),
        (whole[..whole.len() - 9].to_owned(), "broke off"),
        (answer("200 OK", "", &table(12)), "--allow-shorter"),
        (
            format!("HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n{}", "1".repeat(2 << 20)),
            "larger than 1 MB",
        ),
        (String::new(), "timeout"),
    ];
    for (answer, words) in bad {
        let workspace = fetching(&Server::start(vec![answer]), "a.csv");
        workspace.write("studies/a.csv", table(20));
        assert_has(
            &workspace.run("fetch studies --retries 0 --max-size 1 --timeout 1", 1).stderr,
            &[words],
        );
        assert!(
            workspace.read("studies/a.csv") == table(20)
                && files(&workspace.path("studies")).len() == 2
        );
    }
}

#[test]
fn a_study_cannot_write_outside_its_folder() {
    let server = Server::start(vec![answer("200 OK", "", &table(20))]);
    let workspace = Workspace::new();
    let absolute = workspace.path("outside.csv").to_string_lossy().into_owned();
    let mut paths = vec![
        "../outside.csv",
        "data/../../outside.csv",
        "..\\outside.csv",
        &absolute,
        ".git/config",
        "a.toml",
    ];
    workspace.write("studies/a.toml", "");
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", workspace.path("studies/link")).unwrap();
    paths.extend(cfg!(unix).then_some("link/outside.csv"));
    for path in paths {
        workspace.write("studies/a.toml", study(&server, path));
        workspace.run("fetch studies/a.toml", 2);
    }
    assert!(!workspace.path("outside.csv").exists() && server.requests.lock().unwrap().is_empty());
}

#[test]
fn each_part_of_a_join_is_fetched() {
    let servers = [12, 20].map(|years| Server::start(vec![answer("200 OK", "", &table(years))]));
    let [first, second] = servers.each_ref().map(|server| &server.address);
    let workspace = Workspace::with_study(&format!(
        "[[stations]]\nid = 'a'\ndata = {{ join = [{{ path = 'a.csv', url = '{first}/a' }}, {{ path = 'b.csv', url = '{second}/b' }}] }}"
    ));
    workspace.run("fetch study.toml", 0);
    assert_eq!([workspace.read("a.csv"), workspace.read("b.csv")], [table(12), table(20)]);
    assert_eq!(workspace.stations(0)[0]["record"].as_array().unwrap().len(), 20);
}
