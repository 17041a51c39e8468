//! The FEH's statistical method. The figures come from a separate program of its equations, in SciPy.

use crate::workspace::*;
use serde_json::Value;

const REGION: &str = "[[regions]]\nid = 'r'\ndata = { path = 'data/synthetic_region.csv', station_column = 'station' }\n\
                      attributes = { path = 'data/synthetic_descriptors.csv' }\npredictors = ['log(area)']\n";
const GAUGED: &str = "id = 'g01'\ndata = { path = 'data/synthetic_region.csv', station_column = 'station', station = 'g01' }";
const UNGAUGED: &str =
    "id = 'site'\nattributes = { path = 'data/synthetic_site.xml' }\npooling = { region = 'r' }";

fn study(region: &str, site: &str, keys: &str) -> Workspace {
    let fit =
        |name: &str| format!("{{ distribution = '{name}', method = 'feh', region = 'r', {keys} }}");
    let fits = ["generalised-logistic", "gev", "kappa3"].map(fit).join(", ");
    Workspace::with_data(&format!(
        "{region}[[stations]]\n{site}\ndistributions = ['gev']\nreturn_periods = [2, 100]\nclassical = [{fits}]\n"
    ))
}

fn fits(workspace: &Workspace) -> Value {
    workspace.stations(0)[0]["scenarios"][0]["classical"].take()
}

fn ids(gauges: &Value) -> Vec<&str> {
    gauges.as_array().unwrap().iter().map(|gauge| gauge["id"].as_str().unwrap()).collect()
}

#[test]
fn both_editions_agree_with_another_program_in_any_unit() {
    let small = UNGAUGED.replace(".xml'", ".xml', area = 12");
    for (site, edition, years, qmed, levels) in [
        (GAUGED, 2008, 501, 139.0, [319.8257, 310.8541, 316.7314]),
        (GAUGED, 2025, 844, 139.0, [331.6682, 321.5898, 328.1434]),
        (UNGAUGED, 2008, 503, 43.2197, [112.6162, 109.1474, 111.4238]),
        (UNGAUGED, 2025, 820, 45.6877, [116.8648, 113.1037, 115.5497]),
        (&small, 2008, 547, 6.7656, [19.0594, 18.6188, 18.9255]),
    ] {
        for (unit, size) in [("m3/s", 1.0), ("l/s", 1000.0)] {
            let fits = fits(&study(
                REGION,
                &format!("{site}\nunit = '{unit}'"),
                &format!("edition = {edition}, tests = false"),
            ));
            assert_eq!(fits[0]["feh"]["years"], years);
            for (fit, level) in fits.as_array().unwrap().iter().zip(levels) {
                assert_close(&fit["feh"]["qmed"], size * qmed, 1e-5);
                assert_close(&fit["levels"][0]["value"], size * qmed, 1e-5);
                assert_close(&fit["levels"][1]["value"], size * level, 1e-5);
            }
        }
    }
}

/// The made-up gauges as the NRFA lays out its files: in turn with a .CD3 and with an .xml.
fn write_dataset(workspace: &Workspace) {
    let (floods, table) = (
        workspace.read("data/synthetic_region.csv"),
        workspace.read("data/synthetic_descriptors.csv"),
    );
    let header: Vec<&str> = table.lines().next().unwrap().split(',').collect();
    for (k, row) in table.lines().skip(1).enumerate() {
        let cells: Vec<&str> = row.split(',').collect();
        let [id, x, y, .., qmed, pooling] = cells[..] else { panic!() };
        let name = format!("nrfa/suitable-{pooling}/{id}-a-brook");
        let values = floods.lines().filter_map(|line| line.strip_prefix(id)?[1..].split_once(','));
        let values: String =
            values.map(|(year, flood)| format!("13 Mar {year}, {flood}, 1.0\n")).collect();
        workspace.write(
            &format!("{name}.AM"),
            format!("[STATION NUMBER]\n{id}\n[END]\n[AM Values]\n{values}[END]\n"),
        );
        let named = header.iter().zip(&cells).skip(3).take(10);
        if k % 2 == 0 {
            let lines: String =
                named.map(|(name, cell)| format!("{}, {cell}\r\n", name.to_uppercase())).collect();
            let lines = lines.replace("AREA", "DTM AREA").replace("SAAR6190", "SAAR");
            let text = format!(
                "[STATION NUMBER]\n {id}\n[END]\n[DESCRIPTORS]\nCENTROID NGR,GB ,{x},{y}\n{lines}URBLOC2000,-9.999\n[END]\n[SUITABILITY]\nQMED,{qmed}\nPOOLING,{pooling}\n[END]\n"
            );
            workspace.write(&format!("{name}.CD3"), text);
        } else {
            let elements: String =
                named.map(|(name, cell)| format!("<{name}>{cell}</{name}>")).collect();
            let text = format!(
                "<FEHDescriptors xmlns='urn:made-up'><CatchmentDescriptors><CatchmentCentroid grid='GB' x='{x}' y='{y}'/>{elements}</CatchmentDescriptors><Usage type='QMED' suitable='{qmed}'/><Usage type='Pooling' suitable='{pooling}'/></FEHDescriptors>"
            );
            workspace.write(&format!("{name}.xml"), text);
        }
    }
}

#[test]
fn the_unpacked_dataset_gives_what_its_tables_do_and_serves_our_pooling() {
    let workspace = study(
        "[[regions]]\nid = 'r'\ndata = { path = 'nrfa' }\npredictors = ['log(area)', 'log(saar9120)']\n",
        UNGAUGED,
        "edition = 2025",
    );
    write_dataset(&workspace);
    let scenario = workspace.stations(0)[0]["scenarios"][0].take();
    assert_close(&scenario["classical"][0]["levels"][1]["value"], 116.8648, 1e-5);
    assert_eq!(scenario["pooling"]["attributes"]["saar9120"], 1160.0);
    assert_has(&workspace.read("reports/study/report.md"), &["synthetic_site.xml"]);

    let older = workspace.read("nrfa/suitable-yes/g01-a-brook.AM").replace(", 151,", ", 150,");
    workspace.write("nrfa/old/g01.AM", older);
    let refusal = workspace.command("validate study.toml").output().unwrap().stderr;
    assert_has(&String::from_utf8(refusal).unwrap(), &["nrfa/old/g01.AM", "g01-a-brook.AM"]);
}

/// PROJ puts this point of the Irish grid at 43,229 and 544,323.
#[test]
fn an_irish_centroid_is_put_on_the_british_grid() {
    let workspace = study(REGION, UNGAUGED, "edition = 2025, tests = false");
    let text = workspace.read("data/synthetic_site.xml");
    workspace.write(
        "data/synthetic_site.xml",
        text.replace(r#""GB" x="410000" y="390000""#, r#""Ireland" x="230000" y="380000""#),
    );
    let found = fits(&workspace)[0]["feh"]["descriptors"].take();
    assert!(
        (number(&found["easting"]) - 43_229.0).hypot(number(&found["northing"]) - 544_323.0)
            < 150.0,
        "{found}"
    );
}

#[test]
fn the_analyst_overrules_the_group_and_the_report_says_why() {
    let usual = fits(&study(REGION, UNGAUGED, "edition = 2008, tests = false"))[0]["feh"].take();
    let [member, donor] = [ids(&usual["members"])[0], ids(&usual["donors"])[0]];
    let workspace = study(
        REGION,
        UNGAUGED,
        &format!("edition = 2008, exclude = {:?}, reason = 'a <new> weir'", [member, donor]),
    );
    let found = fits(&workspace)[0]["feh"].take();
    assert!(
        [ids(&found["members"]), ids(&found["donors"])]
            .concat()
            .iter()
            .all(|id| ![member, donor].contains(id))
    );
    assert_has(
        &workspace.read("reports/study/report.html"),
        &["a &lt;new&gt; weir", "H2 is", "second-hand"],
    );

    let station =
        study(REGION, UNGAUGED, "edition = 2025, members = ['g05', 'g02'], donors = ['g03']")
            .stations(0)[0]
            .take();
    let found = &station["scenarios"][0]["classical"][0]["feh"];
    assert_eq!((ids(&found["members"]), ids(&found["donors"])), (vec!["g05", "g02"], vec!["g03"]));
    assert_has(
        &station["warnings"].to_string(),
        &["the method asks for 800", "does not mark it as suitable"],
    );

    let found = fits(&study(REGION, GAUGED, "edition = 2025, exclude = ['g01'], tests = false"))[0]
        ["feh"]
        .take();
    assert!(found["qmed"] == 139.0 && !ids(&found["members"]).contains(&"g01"));
}

#[test]
fn as_the_headline_it_carries_a_transfer_and_an_allowance() {
    let keys = "\ntransfer = { factor = 2 }\nallowances = [{ id = 'wet', percent = 50 }]";
    let workspace = study(
        &format!("[report]\nheadline = 'feh'\n{REGION}"),
        &format!("{GAUGED}{keys}"),
        "edition = 2025",
    );
    assert_close(&fits(&workspace)[0]["levels"][1]["value"], 2.0 * 331.6682, 1e-5);
    let report = workspace.read("reports/study/report.md");
    assert_has(&report, &["By FEH 2025, the 100-year discharge", " 995"]);
    assert!(!report.contains("Bulletin"));
}

#[test]
fn what_cannot_be_fitted_is_refused_by_name_before_the_run() {
    let of_2008 = "id = 's'\npooling = { region = 'r' }\nattributes = { area = 50, saar6190 = 900, farl = 1, bfihost19 = 0.5, urbext2000 = 0, fpext = 0.05, easting = 4e5, northing = 4e5 }";
    let in_percent = of_2008.replace("urbext2000 = 0", "urbext2000 = 12");
    for (site, keys, said) in [
        (
            of_2008,
            "edition = 2025",
            "It has saar6190, farl, bfihost19 and urbext2000, of the other edition",
        ),
        (&in_percent, "edition = 2008", "urbext2000 is 12"),
        (of_2008, "edition = 2008, small_catchment = true", "up to 40"),
        (UNGAUGED, "edition = 2025, members = ['g1000']", "no such gauge"),
        (UNGAUGED, "edition = 2025, donors = ['g02'], exclude = ['g02']", "also in `exclude`"),
        (&UNGAUGED.replace("'site'", "'g01'"), "edition = 2025", "this is the gauge"),
        (&format!("{GAUGED}\nattributes = {{ area = 200 }}"), "edition = 2025", "`transfer`"),
        (UNGAUGED, "tests = false", "needs `edition`"),
    ] {
        let output = study(REGION, site, keys).command("validate study.toml").output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            !output.status.success()
                && text.split_whitespace().collect::<Vec<_>>().join(" ").contains(said),
            "{text}"
        );
    }
}

#[test]
fn a_backtest_hides_a_station_that_is_left_out_from_its_own_fit() {
    let workspace =
        study(REGION, &format!("{GAUGED}\npooling = {{ region = 'r' }}"), "edition = 2025");
    workspace.run("backtest study.toml --split stations --resamples 20", 0);
    let error = workspace.json("reports/study.backtest/backtest.json")["methods"][1]["median"]["factor_of_error"].take();
    let as_ungauged = fits(&study(
        REGION,
        "id = 'g01'\npooling = { region = 'r' }",
        "edition = 2025, exclude = ['g01'], tests = false",
    ));
    let ratio = number(&as_ungauged[0]["feh"]["qmed"]) / 139.0;
    assert_close(&error, ratio.max(ratio.recip()), 1e-6);
    assert!(number(&error) > 1.001);
}

#[test]
fn a_gauge_that_drops_out_is_named_and_diff_shows_what_that_does() {
    let workspace = study(REGION, UNGAUGED, "edition = 2025, tests = false");
    let member = ids(&fits(&workspace)[0]["feh"]["members"])[0].to_owned();
    workspace.write("old.json", workspace.read("reports/study/results.json"));
    let without_fpext = |row: &str| {
        let mut cells: Vec<&str> = row.split(',').collect();
        cells[12] = if cells[0] == member { "-9999" } else { cells[12] };
        cells.join(",") + "\n"
    };
    let table: String =
        workspace.read("data/synthetic_descriptors.csv").lines().map(without_fpext).collect();
    workspace.write("data/synthetic_descriptors.csv", table);
    assert_has(
        &workspace.stations(0)[0]["warnings"].to_string(),
        &[&format!("among them {member}")],
    );
    let shown =
        workspace.command("diff old.json reports/study/results.json").output().unwrap().stdout;
    assert_has(
        &String::from_utf8(shown).unwrap(),
        &["the FEH fit's members changed", "100-year discharge of gev by feh"],
    );
}
