//! Replies that come in pages.

use super::{daily, days, fetching_from};
use crate::server::{Server, answer, ok};
use crate::workspace::*;
use serde_json::json;

/// These years of 25, with a link.
fn features(years: std::ops::Range<u32>, next: Option<&str>, stamp: &str) -> String {
    let feature = |k| json!({ "properties": { "year": 1950 + k, "discharge": 100 + k * k % 47 } });
    let links = Vec::from_iter(next.map(|href| json!({ "rel": "next", "href": href })));
    let features: Vec<_> = years.map(feature).collect();
    ok(&json!({ "features": features, "numberMatched": 25, "links": links, "timeStamp": stamp })
        .to_string())
}

#[test]
fn links_are_followed_and_the_pages_make_one_file() {
    let night = |stamp| {
        [
            features(0..10, Some("?page=2"), stamp),
            features(10..20, None, stamp),
            features(20..25, None, stamp),
        ]
    };
    let server = Server::start([night("1"), night("2")].concat());
    let workspace = fetching_from(&format!("{}/items?f=json", server.address), "");
    assert_has(&workspace.run("fetch study.toml", 0).stdout, &["added 1950–1974"]);
    // The second page has no link, but the count says that there is more.
    assert_has(
        &server.heads().join("\n"),
        &["GET /items?page=2 ", "GET /items?f=json&limit=10000&offset=20 "],
    );
    assert_eq!(workspace.stations(0)[0]["record"].as_array().unwrap().len(), 25);
    assert_has(&workspace.run("fetch study.toml", 0).stdout, &["unchanged"]);
}

#[test]
fn a_full_page_of_text_is_followed_by_its_offset_or_its_link() {
    let rows = days(2000);
    let pages =
        |size: usize| rows.chunks(size).map(|page| ok(&daily(page))).chain([ok("")]).collect();
    let partial = answer(
        "206 Partial Content",
        "Link: </a?p=1>; rel=\"first\", </a?p=2>; rel=\"next\"\r\n",
        &daily(&rows[..1234]),
    );
    for (query, answers, last) in [
        ("limit=800", pages(800), "limit=800&offset=1600"),
        ("_limit=1000", pages(1000), "_limit=1000&_offset=2000"),
        ("f=csv", pages(500), "f=csv&offset=2000"),
        ("p=1", vec![partial, ok(&daily(&rows[1234..]))], "p=2"),
    ] {
        let server = Server::start(answers);
        let workspace = fetching_from(&format!("{}/a?{query}", server.address), "");
        workspace.run("fetch study.toml", 0);
        assert_eq!(workspace.read("a.csv"), daily(&rows), "{query}");
        assert_has(server.heads().last().unwrap(), &[&format!("GET /a?{last} ")]);
    }
}

#[test]
fn a_first_page_that_cannot_be_followed_is_refused() {
    let other = Server::start(vec![features(10..25, None, "")]);
    let first = |next: &str| features(0..10, Some(next), "");
    let half = |from: usize| ok(&(daily(&days(80_000)[from..from + 40_000])));
    for (query, answers, words) in [
        ("", vec![first(&other.address)], "another host"),
        ("", vec![first("?p=2"), first("?p=2")], "repeats rows"),
        (
            "",
            vec![first("?p=2"), answer("400 Bad Request", "", "too deep")],
            "page 2: \"too deep\"",
        ),
        ("", vec![first("?p=2"), features(0..0, None, "")], "does not give it"),
        ("", vec![answer("206 Partial Content", "", &table(20)); 2], "repeats rows"),
        (
            "",
            vec![answer("200 OK", "Link: <?p=2>; rel=next\r\n", &table(20)), ok("")],
            "does not give it",
        ),
        ("?limit=20", vec![ok(&table(20)); 2], "first page"),
        ("?limit=40000", vec![half(0), half(40_000)], "larger than 1 MB"),
    ] {
        let workspace = fetching_from(&format!("{}/a{query}", Server::start(answers).address), "");
        assert_has(&workspace.run("fetch study.toml --max-size 1 --retries 0", 1).stderr, &[words]);
        assert!(!workspace.path("a.csv").exists());
    }
    assert!(other.heads().is_empty());
}

#[test]
fn a_stored_first_page_is_not_called_unchanged_and_a_larger_limit_settles_it() {
    let text = format!(
        "year,discharge\n{}",
        (1501..=2000).map(|year| format!("{year},{}\n", 50 + year % 31)).collect::<String>()
    );
    for (query, status) in [("", 1), ("?limit=501", 0)] {
        let workspace =
            fetching_from(&format!("{}/a{query}", Server::start(vec![ok(&text); 2]).address), "");
        workspace.write("a.csv", &text);
        workspace.run("fetch study.toml", status);
    }
}

#[test]
fn a_long_record_is_fetched_as_json_where_the_offsets_of_csv_are_refused() {
    let rows = days(2000);
    let page = |rows: &[String], next: Option<&str>| {
        let feature = |row: &String| {
            let (date, discharge) = row.trim().split_once(',').unwrap();
            json!({ "properties": { "date": date, "discharge": discharge } })
        };
        let links = Vec::from_iter(next.map(|href| json!({ "rel": "next", "href": href })));
        ok(&json!({ "features": Vec::from_iter(rows.iter().map(feature)), "links": links })
            .to_string())
    };
    let csv = || vec![ok(&daily(&rows[..1500])), answer("400 Bad Request", "", "offset too large")];
    let fetching = |answers| {
        let server = Server::start(answers);
        (fetching_from(&format!("{}/items?f=csv&limit=1500", server.address), ""), server)
    };
    let (workspace, server) = fetching(
        [csv(), vec![page(&rows[..1500], Some("?cursor=7")), page(&rows[1500..], None)]].concat(),
    );
    workspace.run("fetch study.toml", 0);
    assert_eq!(workspace.read("a.csv"), daily(&rows));
    assert_has(&server.heads()[2], &["GET /items?limit=1500&f=json "]);
    let (workspace, _) = fetching([csv(), vec![answer("400 Bad Request", "", "")]].concat());
    workspace.run("fetch study.toml --force", 1);
    assert!(!workspace.path("a.csv").exists());
}

#[test]
fn a_service_may_cap_its_pages_below_what_is_asked() {
    let rows = days(2050);
    let server = Server::start(rows.chunks(700).map(|page| ok(&daily(page))).collect());
    let workspace = fetching_from(&format!("{}/items?f=csv", server.address), "");
    workspace.run("fetch study.toml", 0);
    assert_eq!(workspace.read("a.csv"), daily(&rows));
}

#[test]
fn the_largest_page_is_asked_for_unless_the_service_refuses_it() {
    let server = Server::start(vec![answer("400 Bad Request", "", ""), features(0..25, None, "")]);
    fetching_from(&format!("{}/ogcapi/v0/items", server.address), "").run("fetch study.toml", 0);
    assert_has(&server.heads().join("\n"), &["/items?limit=50000 ", "/items "]);
}

#[test]
fn the_pages_of_hubeau_are_joined() {
    let page = |status: &str, rows: &[String], next: Option<&str>| {
        let record = |row: &String| {
            let (date, value) = row.trim().split_once(',').unwrap();
            let value: f64 = value.parse().unwrap();
            json!({ "code_site": "K1", "date_obs_elab": date, "resultat_obs_elab": value })
        };
        let data = Vec::from_iter(rows.iter().map(record));
        answer(status, "", &json!({ "count": 4018, "next": next, "data": data }).to_string())
    };
    let rows = days(4018);
    let server = Server::start(vec![
        page("206 Partial Content", &rows[..3000], Some("?cursor=a")),
        page("200 OK", &rows[3000..], None),
    ]);
    let workspace = fetching_from(&format!("{}/obs_elab?size=3000", server.address), "");
    workspace.run("fetch study.toml", 0);
    let station = &workspace.stations(0)[0];
    assert_eq!(
        (station["record"].as_array().unwrap().len(), &station["unit"]),
        (11, &json!("l/s"))
    );
}
