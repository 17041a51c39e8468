//! Reports and templates.

use crate::workspace::*;

#[test]
fn users_text_stays_text_in_every_format() {
    let name = "=1+1 | <script>";
    let keys = format!(
        "name = '{name}'\nunit = '<b>'\ndescription = '[a](b)'\nreferences = [{{ return_period = 100, value = 800, label = '{name}' }}]\n[[stations.scenarios]]\nid = '{name}'"
    );
    for others in [0, 12] {
        let workspace = Workspace::with_study(
            &(station("../x", &keys)
                + &(0..others).map(|k| station(&format!("s{k}"), "")).collect::<String>()),
        );
        assert_eq!(workspace.stations(0)[0]["name"], name);
        for (path, bytes) in
            files(&workspace.path("")).into_iter().filter(|(path, _)| path != "study.toml")
        {
            let text = String::from_utf8(bytes).unwrap();
            assert!(path.starts_with("reports/"), "{path}");
            match path.rsplit('.').next().unwrap() {
                "html" | "svg" => {
                    assert!(!text.contains("<script>") && !text.contains("<b>"), "{path}")
                }
                "md" => assert!(
                    ["<script", "<b>", "=1+1 | ", "[a](b)"].iter().all(|raw| !text.contains(raw)),
                    "{path}"
                ),
                "csv" => assert!(!text.contains(",=1"), "{path}"),
                _ => {}
            }
        }
    }
}

#[test]
fn a_large_study_gets_an_index_whose_links_all_lead_somewhere() {
    let workspace = Workspace::with_study(
        "[[stations]]\ndata = { path = 'many.csv', station_column = 'station' }",
    );
    workspace.write("many.csv", collection(12) + "brief,1990,5\n");
    workspace.stations(1);
    assert_has(
        &workspace.read("reports/study/report.html"),
        &["Stations that failed", "class=\"failed\"", "at least 10", "stations/s11.html"],
    );
    let pages = files(&workspace.path("reports/study"))
        .into_iter()
        .filter(|(path, _)| path.ends_with(".md"));
    let links = pages.map(|(path, bytes)| {
        let folder = workspace.path("reports/study").join(path).with_file_name("");
        let text = String::from_utf8(bytes).unwrap();
        text.split("](")
            .skip(1)
            .inspect(|rest| {
                assert!(folder.join(rest.split(')').next().unwrap()).exists(), "{rest}")
            })
            .count()
    });
    assert!(links.sum::<usize>() > 80);
    assert_eq!(workspace.read("reports/study/levels.csv").lines().count(), 1 + 12 * 3 * 2);
    assert_eq!(
        workspace.read("reports/study/annual_maxima.csv").lines().nth(1),
        Some("s0,1980,,107.0,,")
    );
}

#[test]
fn the_report_comes_in_order_and_explains_a_level_outside_its_interval() {
    let workspace = Workspace::with_study(&station(
        "a",
        "return_periods = [1e5]\nreferences = [{ return_period = 100, value = 900 }]",
    ));
    workspace.stations(0);
    let text = workspace.read("reports/study/report.md");
    let places = [
        "## Design discharges",
        "### The record",
        "#### Assumptions",
        "Bayes combination",
        "### Side by side",
        "## Method",
        "## Provenance",
    ];
    assert!(places.map(|heading| text.find(heading).expect(heading)).is_sorted());
    assert_has(
        &text,
        &["lies above its interval", "Parameter uncertainty", "c of the GEV to \\[−1, 0.5\\]"],
    );
}

#[test]
fn templates_replace_single_blocks_and_their_mistakes_have_a_line() {
    let workspace = Workspace::with_study(&format!(
        "[report]\ntemplates = 'own'\n{}",
        station("a", "name = 'A & B'")
    ));
    workspace.run("templates own", 0);
    workspace.stations(0);
    let extend = |block: &str| {
        workspace.write(
            "own/report.html",
            format!("{{% extends 'builtin/report.html' %}}\n{{% block record %}}\n{block}\n{{% endblock %}}"),
        )
    };
    extend("Mine: {{ station.results.name }} {{ station.results.statistics.max | digits(2) }}");
    workspace.stations(0);
    let page = workspace.read("reports/study/report.html");
    assert_has(
        &page,
        &["Mine: A &amp; B 700", "<h2>Method</h2>", "<td>Layout</td><td>report.html</td>"],
    );
    for mistake in ["{{ station.nmae }}", "{% if %}"] {
        extend(mistake);
        assert_has(&workspace.run("run study.toml", 2).stderr, &["report.html:3"]);
        assert!(workspace.read("reports/study/report.html") == page);
    }
}

#[test]
fn a_template_that_runs_away_is_refused_under_a_stated_limit() {
    let workspace =
        Workspace::with_study(&format!("[report]\ntemplates = 'own'\n{}", station("a", "")));
    workspace.write("own/report.html", "good");
    workspace.stations(0);
    let looped = |start: &str, step: &str, end: &str| {
        let each = "{% for i in range(9999) %}";
        format!(
            "{{% set n = namespace(x={start}) %}}{each}{each}{step}{{% endfor %}}{{% endfor %}}{end}"
        )
    };
    for (template, words) in [
        (looped("1", "", ""), "limit of 10 million steps"),
        (looped("'ab'", "{% set n.x = n.x ~ n.x %}", ""), "limit of"),
        (looped("1", "{% set n.x = [n.x] %}", "{{ n.x }}"), "limit of"),
        ("{% set n = namespace() %}{% set n.x = n %}{{ n }}".into(), "holds itself"),
        ("{% macro a() %}{{ a() }}{% endmacro %}{{ a() }}".into(), "limit"),
        ("{% include 'report.html' %}".into(), "limit"),
        (format!("{{{{ {}x }}}}", "x + ".repeat(200_000)), "report.html"),
    ] {
        workspace.write("own/report.html", template);
        assert_has(&workspace.run("run study.toml", 2).stderr, &["report.html", words]);
        assert_eq!(workspace.read("reports/study/report.html"), "good\n");
    }
    workspace.write("own/report.html", "good");
    workspace
        .write("own/en.toml", format!("page.answer = '{{{{ {}1 }}}}'", "1 + ".repeat(200_000)));
    assert_has(&workspace.run("run study.toml", 2).stderr, &["page.answer", "limit of 8000"]);
}

#[test]
fn the_terminal_stays_english_beside_a_dutch_report() {
    let keys = "trend = { covariate = 'year', at = 2020 }\n[report]\nlanguage = 'nl'";
    assert_has(
        &Workspace::with_study(&station("a", keys)).run("run study.toml", 0).stdout,
        &["for 2020"],
    );
}

#[test]
fn backticks_in_a_unit_or_a_name_stay_text() {
    let keys =
        "unit = '`x`'\nscenarios = [{ id = 'a', name = '`one`' }, { id = 'b', name = '`two`' }]";
    let workspace = Workspace::with_study(&station("a", keys));
    workspace.stations(0);
    assert!(!workspace.read("reports/study/report.md").replace("\\`", "").contains('`'));
    assert!(!workspace.read("reports/study/report.html").contains("<code>"));
}

#[test]
fn a_slip_in_a_template_is_a_warning() {
    let workspace = Workspace::with_study(&station("a", "[report]\ntemplates = 'house'"));
    workspace.write(
        "house/report.md",
        "{% extends 'builtin/report.md' %}{% block foter %}![](seal.png){% endblock %}",
    );
    assert_has(
        &workspace.run("run study.toml", 0).stderr,
        &["block `foter`", "footer", "\"seal.png\""],
    );
    let checked = workspace.run("run study.toml --check --deny-warnings", 1);
    assert_has(&checked.stderr, &["block `foter`"]);
}

#[test]
fn the_location_of_a_narrow_record_keeps_the_digits_of_its_interval() {
    // Ten values with the mean 10,004.5 and the sd 3.028 give the mean the interval ± 1.755.
    let values = Vec::from_iter((0..10).map(|k| 10_000 + k * 7 % 10));
    let workspace = Workspace::with_data(&format!(
        "[[stations]]\nid = 's'\ndistributions = ['normal']\ndata = {{ first_year = 2000, values = {values:?} }}\n"
    ));
    workspace.run("run study.toml", 0);
    assert_has(
        &workspace.read("reports/study/report.md"),
        &["| 10,004.5 | 10,002.", " to 10,006."],
    );
}
