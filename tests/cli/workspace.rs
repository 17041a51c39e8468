//! A scratch folder to run the command in.

use serde_json::Value;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const VALUES: &str = "[412, 388, 530, 297, 645, 471, 356, 702, 433, 509, 318, 584]";
pub const ANALYSIS: &str =
    "[analysis]\ndistributions = [\"gumbel\", \"gev\"]\nreturn_periods = [10, 100]\n";

/// How a missing or broken entry of the catalogue starts.
const BROKEN_ENTRY: char = '⟦';

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A station with [`VALUES`] from 1990, and further keys.
pub fn station(id: &str, keys: &str) -> String {
    format!(
        "[[stations]]\nid = '{id}'\ndata = {{ values = {VALUES}, first_year = 1990 }}\n{keys}\n"
    )
}

/// A table of so many years from 1950, in no order.
pub fn table(years: u32) -> String {
    (0..years).fold("year,discharge\n".into(), |text, k| {
        text + &format!("{},{}\n", 1950 + k, 100 + (k + 1).pow(3) * 7 % 101)
    })
}

/// A file of many stations, each with its own 30 years.
pub fn collection(stations: u32) -> String {
    let rows = (0..stations).flat_map(|s| {
        (0..30).map(move |k| {
            format!("s{s},{},{}\n", 1980 + k, 100 + (k + s + 1).pow(2) * (s + 7) % 211)
        })
    });
    rows.fold("station,year,discharge\n".into(), |text, row| text + &row)
}

pub struct Ran {
    pub stdout: String,
    pub stderr: String,
}

pub struct Workspace(tempfile::TempDir);

/// Every file below a folder, by its relative path.
pub fn files(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut found = BTreeMap::new();
    for path in std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_string_lossy().into_owned();
        if path.is_dir() {
            found.extend(
                files(&path).into_iter().map(|(inner, bytes)| (format!("{name}/{inner}"), bytes)),
            );
        } else {
            found.insert(name, std::fs::read(path).unwrap());
        }
    }
    found
}

impl Workspace {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `study.toml` of [`ANALYSIS`] and these stations.
    pub fn with_study(stations: &str) -> Self {
        let workspace = Self::new();
        workspace.write("study.toml", format!("{ANALYSIS}{stations}"));
        workspace
    }

    /// With `study.toml`, and the examples' series in `data`.
    pub fn with_data(study: &str) -> Self {
        let workspace = Self::new();
        workspace.copy("studies/data", "data");
        workspace.write("study.toml", study);
        workspace
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    /// Copies a folder of the project here.
    pub fn copy(&self, from: &str, to: &str) {
        files(&project(from))
            .iter()
            .for_each(|(name, bytes)| self.write(&format!("{to}/{name}"), bytes));
    }

    pub fn read(&self, name: &str) -> String {
        let text = std::fs::read_to_string(self.path(name));
        let text = text.unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(!text.contains(BROKEN_ENTRY), "{name}");
        text
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// A program that runs here, and that no proxy of the machine can redirect.
    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        for name in ["ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY", "FLOODSTUDY_KEYS"] {
            command.env_remove(name).env_remove(name.to_lowercase());
        }
        command.current_dir(self.0.path());
        command
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_floodstudy"));
        command.args(arguments.split_whitespace());
        command
    }

    /// Runs the command and checks its exit status.
    #[track_caller]
    pub fn run(&self, arguments: &str, status: i32) -> Ran {
        finish(&mut self.command(arguments), status)
    }

    /// Runs `study.toml` and returns its stations.
    #[track_caller]
    pub fn stations(&self, status: i32) -> Value {
        self.run("run study.toml", status);
        self.json("reports/study/results.json")["stations"].take()
    }
}

#[track_caller]
pub fn finish(command: &mut Command, status: i32) -> Ran {
    let output = command.output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{command:?}\n{stdout}\n{stderr}");
    assert!(!stdout.contains(BROKEN_ENTRY) && !stderr.contains(BROKEN_ENTRY), "{stdout}\n{stderr}");
    Ran { stdout, stderr }
}

pub fn codes(station: &Value) -> Vec<&str> {
    station["warnings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|warning| warning["code"].as_str().unwrap())
        .collect()
}

#[track_caller]
pub fn assert_close(found: &Value, expected: f64, tolerance: f64) {
    assert!(
        (found.as_f64().unwrap() / expected - 1.0).abs() <= tolerance,
        "{found} is not {expected}"
    );
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| {
        assert!(
            text.contains(part),
            "{part:?} is not in:\n{}",
            &text[..text.floor_char_boundary(3000)]
        )
    });
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}
