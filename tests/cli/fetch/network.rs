//! Keys, certificates, proxies and refusals.

use super::fetching_from;
use crate::server::{Server, answer, ok};
use crate::workspace::*;

const KEY: &str = "s3cret-of-ours";

fn fetch(workspace: &Workspace, variables: &[(&str, &str)], status: i32) -> Ran {
    finish(workspace.command("fetch study.toml").envs(variables.iter().copied()), status)
}

#[test]
fn a_key_in_a_url_is_in_no_output() {
    let refusal =
        answer("403 Forbidden", "", &format!("<h1>The key {KEY}</h1> has <b>expired</b>"));
    let server = Server::start(vec![refusal, ok(&format!("# ?api_key={KEY}\n{}", table(20)))]);
    let workspace =
        fetching_from(&format!("http://me:{KEY}@{}/a?api_key={KEY}", server.host()), "");
    let refused = fetch(&workspace, &[], 1).stderr;
    assert_has(&refused, &["403", "The key *** has expired", "FLOODSTUDY_KEYS"]);
    fetch(&workspace, &[], 0);
    assert_has(&server.heads()[1], &[KEY, "Basic bWU6czNjcmV0LW9mLW91cnM="]);
    workspace.run("run study.toml", 0);
    workspace.write("study.toml", workspace.read("study.toml").replace(" }", ", yaers = 1 }"));
    let written = files(&workspace.path("reports"))
        .into_values()
        .map(|bytes| String::from_utf8(bytes).unwrap());
    let said = [refused, workspace.read("a.csv"), workspace.run("validate study.toml", 2).stderr];
    assert!(written.chain(said).all(|text| !text.contains(KEY)));
}

#[test]
fn a_key_from_the_environment_goes_to_its_own_host_only() {
    for (form, sent) in [("", "x-api-key: "), ("?api_key", "GET /a?api_key=")] {
        let other = Server::start(vec![ok(&table(20))]);
        let elsewhere = Server::start(vec![answer(
            "302 Found",
            &format!("Location: {}/b\r\n", other.address),
            "",
        )]);
        let workspace = fetching_from(&format!("{}/a", elsewhere.address), "");
        fetch(
            &workspace,
            &[("FLOODSTUDY_KEYS", &format!("example.org=x {}{form}={KEY}", elsewhere.host()))],
            0,
        );
        assert_has(&elsewhere.heads()[0], &[&format!("{sent}{KEY}")]);
        assert!(!other.heads()[0].contains(KEY) && !other.heads()[0].contains("api-key"));
        let malformed = fetch(&workspace, &[("FLOODSTUDY_KEYS", KEY)], 2).stderr;
        assert!(malformed.contains("HOST=KEY") && !malformed.contains(KEY));
    }
}

#[test]
fn an_untrusted_certificate_is_named_and_not_tried_again() {
    let (server, certificate) = Server::encrypted(vec![ok(&table(20)); 2]);
    let workspace = fetching_from(&server.address, "");
    assert_has(
        &fetch(&workspace, &[], 1).stderr,
        &["certificate of 127.0.0.1 is not trusted", "SSL_CERT_FILE"],
    );
    // A second attempt would have used up the answer for this one.
    workspace.write("own.pem", certificate);
    fetch(&workspace, &[("SSL_CERT_FILE", "own.pem")], 0);
    assert_eq!(workspace.read("a.csv"), table(20));
}

#[test]
fn a_proxy_is_honoured_and_never_gone_round() {
    let (origin, proxy) =
        (Server::start(vec![ok(&table(20))]), Server::start(vec![ok(&table(20))]));
    let workspace = fetching_from(&origin.address, "");
    fetch(&workspace, &[("HTTP_PROXY", &proxy.address)], 0);
    assert_has(&proxy.heads()[0], &[origin.host()]);
    // The proxy has stopped.
    let mut once = workspace.command("fetch study.toml --retries 0");
    let socks = finish(once.env("ALL_PROXY", format!("socks5://{}", proxy.host())), 1).stderr;
    assert_has(&socks, &[&format!("through the proxy {}", proxy.host())]);
    assert_has(
        &fetch(&workspace, &[("https_proxy", "ftp://127.0.0.1")], 2).stderr,
        &["HTTPS_PROXY"],
    );
    assert!(origin.heads().is_empty());
    fetch(&workspace, &[("HTTP_PROXY", &proxy.address), ("NO_PROXY", "a.test, 127.0.0.1")], 0);
}

#[test]
fn a_servers_reason_is_shown() {
    let body = "{\"description\":\n \"limit must be \u{1b}[2J below 50000\"}";
    let workspace =
        fetching_from(&Server::start(vec![answer("400 Bad Request", "", body)]).address, "");
    let said = fetch(&workspace, &[], 1).stderr;
    assert!(said.contains("below 50000") && !said.contains('\u{1b}'), "{said}");
}
