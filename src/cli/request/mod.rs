//! One JSON request in, one JSON reply out: the interface of the Python package.

mod run;
mod tables;

use super::terminal::say;
use super::{Invalid, Outcome, inspect, reading};
use crate::input::study::options::StudyFile;
use crate::input::study::schema::Described;
use clap::Args as _;
use serde::Deserialize;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// Answer one JSON request on standard input, for other programs
#[derive(clap::Args)]
#[command(after_help = r#"Example:
  floodstudy request < request.json
  where that file holds {"call": "run", "path": "study.toml", "tables": true}

Exit status: 0 the reply is the answer; 1 it is an error. The manual's page on requests lists the calls."#)]
pub struct Args {}

#[derive(Deserialize)]
#[serde(tag = "call", rename_all = "kebab-case", deny_unknown_fields)]
enum Request {
    Run(run::Run),
    Read {
        path: PathBuf,
        #[serde(default)]
        keys: toml::Table,
    },
    Toml {
        study: toml::Table,
    },
    Describe {},
}

fn study_text(study: &toml::Table) -> Result<String, Invalid> {
    Ok(toml::to_string(study).map_err(|cause| format!("this study is no TOML: {cause}"))?)
}

/// The data keys that `inspect` has as options.
fn read_keys() -> Vec<String> {
    let command = inspect::Args::augment_args(clap::Command::new("inspect"));
    let options = command.get_arguments().filter(|option| option.get_action().takes_values());
    options.filter_map(|option| Some(option.get_long()?.replace('-', "_"))).collect()
}

fn read(path: &Path, mut keys: toml::Table) -> Result<Value, Invalid> {
    let known = read_keys();
    if let Some(key) = keys.keys().find(|key| !known.contains(key)) {
        return Err(format!("read has no key `{key}`. Choose from: {}", known.join(", ")).into());
    }
    let mut data = keys.clone();
    data.insert("path".into(), path.to_string_lossy().as_ref().into());
    let data = reading::checked_data(&format!("data = {}", toml::Value::from(data)))?;
    let bytes = reading::bytes(path)?;
    let found = reading::stations(path, &bytes, data)
        .map_err(|why| Invalid::in_file(path.display(), &why))?;
    keys.extend(found.station_column.map(|column| ("station_column".into(), column.into())));
    Ok(json!({ "keys": keys, "stations": found.stations }))
}

/// The text of the reply.
fn answer() -> Result<String, Invalid> {
    let request = serde_json::from_reader(std::io::stdin().lock()).map_err(|cause| {
        format!("this is no request: {cause}. `floodstudy request --help` shows one")
    })?;
    let reply = match request {
        Request::Run(run) => return run.answer(),
        Request::Read { path, keys } => read(&path, keys)?,
        Request::Toml { study } => json!({ "text": study_text(&study)? }),
        Request::Describe {} => {
            let schema: Value = serde_json::from_str(StudyFile::SCHEMA).unwrap_or_default();
            json!({ "schema": schema, "read_keys": read_keys() })
        }
    };
    Ok(reply.to_string())
}

impl Args {
    pub fn run(&self) -> Outcome {
        let reply = answer();
        let is_answered = reply.is_ok();
        say(&reply.unwrap_or_else(|invalid| json!({ "error": invalid.message() }).to_string()));
        Ok(is_answered)
    }
}
