//! A run does only the work that is due, and gives the bytes of a run from nothing.

use crate::workspace::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeMap;
use std::time::SystemTime;

const RUN: &str = "run study.toml --format html,markdown,json,csv,parquet";

/// A study of a collection, of one station with a file and a rating of its own, and of a pooled one.
struct Network {
    rows: Vec<(usize, i32, f64)>,
    region: Vec<(usize, i32, f64)>,
    period: u32,
    own_floods: u32,
    top_stage: f64,
    name: String,
    title: String,
    footer: Option<&'static str>,
    language: &'static str,
}

fn rows(stations: usize, rng: &mut ChaCha8Rng) -> Vec<(usize, i32, f64)> {
    let mut row = |k: usize| {
        (k / 20, 2000 + k as i32 % 20, (100.0 - 25.0 * (-rng.random::<f64>().ln()).ln()).round())
    };
    (0..20 * stations).map(&mut row).collect()
}

fn csv(prefix: &str, rows: &[(usize, i32, f64)]) -> String {
    let lines =
        rows.iter().map(|(station, year, flood)| format!("{prefix}{station},{year},{flood}\n"));
    format!("station,year,discharge\n{}", lines.collect::<String>())
}

impl Network {
    fn new(stations: usize, rng: &mut ChaCha8Rng) -> Self {
        Self {
            rows: rows(stations, rng),
            region: rows(8, rng),
            period: 100,
            own_floods: 20,
            top_stage: 6.0,
            name: "Own".into(),
            title: "Network".into(),
            footer: None,
            language: "en",
        }
    }

    fn write(&self, workspace: &Workspace) {
        let Self { period, name, title, language, .. } = self;
        workspace.write("many.csv", csv("s", &self.rows));
        workspace.write("region.csv", csv("r", &self.region));
        workspace.write("own.csv", table(self.own_floods));
        workspace
            .write("rating.csv", format!("stage,discharge\n0,0\n2,100\n{},9000\n", self.top_stage));
        let templates = self.footer.map_or("", |shown| {
            let page = format!("{{% extends 'builtin/report.md' %}}{{% block footer %}}{{{{ {shown} }}}}{{% endblock %}}");
            workspace.write("house/report.md", page);
            "templates = 'house'"
        });
        let study = format!(
            "title = '{title}'\n[report]\nlanguage = '{language}'\n{templates}\n[analysis]\ndistributions = ['gumbel']
            [[regions]]\nid = 'near'\ndata = {{ path = 'region.csv', station_column = 'station' }}
            [[stations]]\ndata = {{ path = 'many.csv', station_column = 'station' }}
            [[stations]]\nid = 'own'\nname = '{name}'\ndata = {{ path = 'own.csv' }}\nreturn_periods = [10, {period}]
            rating_curve = {{ path = 'rating.csv', interpolate = true }}
            [[stations]]\nid = 'pooled'\ndata = {{ values = [80, 95, 130, 101, 77, 160] }}
            distributions = ['gev']\npooling = {{ region = 'near' }}"
        );
        workspace.write("study.toml", study);
    }

    fn edit(&mut self, kind: usize, rng: &mut ChaCha8Rng) {
        let place = rng.random_range(0..self.rows.len());
        let (station, year, flood) = self.rows[place];
        match kind {
            0 => self.rows[place].2 += 7.0,
            1 => self.rows.insert(place, (station, year + 20, flood)),
            2 => self.rows.retain(|row| row.0 != station),
            3 => self.region[place % 160].2 += 9.0,
            4 => self.period += 50,
            5 => self.own_floods += 1,
            6 => self.top_stage += 0.5,
            7 => self.name.push('x'),
            8 => self.title.push('x'),
            9 => self.language = if self.language == "en" { "nl" } else { "en" },
            _ => {
                self.footer = self.footer.xor(Some(
                    "study.study.sha256 ~ stations | map(attribute='results.source.sha256') | join",
                ))
            }
        }
    }
}

fn times(workspace: &Workspace) -> BTreeMap<String, SystemTime> {
    let folder = workspace.path("reports/study");
    let time =
        |name: String| (name.clone(), folder.join(name).metadata().unwrap().modified().unwrap());
    files(&folder).into_keys().map(time).collect()
}

#[test]
fn after_any_edits_the_report_is_that_of_a_run_from_nothing() {
    // The first has a page for each station until it loses one, and the second has one page.
    for (seed, stations) in [(1, 10), (2, 3)] {
        let (mut rng, workspace) = (ChaCha8Rng::seed_from_u64(seed), Workspace::new());
        let mut network = Network::new(stations, &mut rng);
        let mut kinds = vec![0, 0, 1, 2, 2, 3, 4, 5, 6, 7, 8, 9, 10];
        rand::seq::SliceRandom::shuffle(&mut kinds[..], &mut rng);
        // Then data and settings change under a template that shows their hashes.
        for kind in kinds.into_iter().chain([0, 4, 10]) {
            network.edit(kind, &mut rng);
            network.write(&workspace);
            workspace.run(RUN, 0);
            workspace.run(&format!("{RUN} --out new --fresh"), 0);
            let [reused, fresh] =
                ["reports", "new"].map(|out| files(&workspace.path(out).join("study")));
            let differs = reused
                .keys()
                .chain(fresh.keys())
                .find(|name| reused.get(*name) != fresh.get(*name));
            assert_eq!(differs, None, "after edit {kind} with seed {seed}");
        }
    }
}

#[test]
fn only_a_changed_station_and_damaged_files_are_made_anew() {
    let (mut rng, workspace) = (ChaCha8Rng::seed_from_u64(1), Workspace::new());
    let mut network = Network::new(10, &mut rng);
    network.write(&workspace);
    workspace.run(RUN, 0);
    let first = times(&workspace);
    assert_has(&workspace.run(RUN, 0).stdout, &["not fitted again: 12 of 12"]);
    assert!(!workspace.run(&format!("{RUN} --fresh"), 0).stdout.contains("not fitted again"));
    assert!(times(&workspace) == first);

    // A new row moves every later line of the file.
    network.rows.insert(0, (0, 1999, 140.0));
    network.write(&workspace);
    assert_has(&workspace.run(RUN, 0).stdout, &["not fitted again: 11 of 12"]);
    let touched = Vec::from_iter(
        times(&workspace).into_iter().filter(|(name, time)| first.get(name) != Some(time)),
    );
    assert!(touched.iter().any(|(name, _)| name == "stations/s0.html"));
    assert!(
        touched.iter().all(|(name, _)| !name.contains('/') || name.contains("/s0.")),
        "{touched:?}"
    );

    let good = files(&workspace.path("reports/study"));
    for name in ["stations/s3.md", "results.json", "levels.csv"] {
        workspace.write(
            &format!("reports/study/{name}"),
            workspace.read(&format!("reports/study/{name}")).replace('1', "2"),
        );
    }
    std::fs::remove_file(workspace.path("reports/study/figures/s4.record.svg")).unwrap();
    assert_has(&workspace.run(RUN, 0).stdout, &["not fitted again: 10 of 12"]);
    for (name, bytes) in files(&workspace.path("reports/.floodstudy-cache/study")) {
        workspace.write(
            &format!("reports/.floodstudy-cache/study/{name}"),
            String::from_utf8(bytes).unwrap().replace("\"bayes\": 1", "\"bayes\": 2"),
        );
    }
    workspace.run(RUN, 0);
    assert!(files(&workspace.path("reports/study")) == good);
    assert_eq!(workspace.read("reports/.floodstudy-cache/.gitignore"), "*\n");
}
