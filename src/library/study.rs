//! A study file, run for typed results.
//!
//! ```
//! use floodstudy::study::Study;
//!
//! let results = Study::load("studies/rhine_meuse.toml")?.run()?;
//! for station in &results.stations {
//!     for scenario in &station.scenarios {
//!         assert!(scenario.levels.is_sorted_by_key(|level| level.bayes));
//!     }
//! }
//! # Ok::<(), floodstudy::Invalid>(())
//! ```

use super::Level;
use crate::cli::{Invalid, Prepared, on_threads};
use crate::input;
use crate::output::report::Formats;
use crate::output::{Memory, json};
use serde_json::Value;
use std::path::Path;

/// A study file that has been read and checked.
pub struct Study(input::study::Study);

/// What a study found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Results {
    /// In the order of the study, with those that failed.
    pub stations: Vec<Station>,
    /// The text of `results.json`, which holds every other figure.
    pub json: String,
}

/// The results of one station.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Station {
    /// Its id in the study or in its file.
    pub id: String,
    /// The unit of its discharges, if that is known.
    pub unit: Option<String>,
    /// Why it failed, and what to do. It then has no scenarios.
    pub error: Option<String>,
    /// The reasons to doubt its results.
    pub warnings: Vec<Warning>,
    /// One for each of the study's scenarios, or one with the id `default`.
    pub scenarios: Vec<Scenario>,
}

/// A reason to doubt a station's results.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Warning {
    /// Its kind, such as `short-record`.
    pub code: String,
    /// What was found, and what to do.
    pub message: String,
}

/// The Bayesian results of one scenario. Its classical fits are in [`Results::json`], also where the
/// report leads with one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scenario {
    /// Its id in the study.
    pub id: String,
    /// The discharges of the weighted families, at the study's return periods.
    pub levels: Vec<Level>,
    /// The name of each family, with its posterior weight.
    pub weights: Vec<(String, f64)>,
}

impl Study {
    /// Reads a study. The paths in it are relative to its folder.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or has mistakes.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Invalid> {
        Ok(Self(input::study::Study::load(path.as_ref())?))
    }

    /// Reads the data and fits every station, on as many threads as rayon has. It writes nothing.
    ///
    /// # Errors
    ///
    /// If the stations, the regions or the templates are invalid. A station that fails is no error:
    /// [`Station::error`] says so.
    pub fn run(&self) -> Result<Results, Invalid> {
        let json = self.results_json()?;
        let tree: Value = serde_json::from_str(&json).map_err(|fault| fault.to_string())?;
        Ok(Results { stations: each(&tree["stations"], station), json })
    }

    pub(crate) fn results_json(&self) -> Result<String, Invalid> {
        let (formats, memory) = (Formats { json: true, ..Formats::default() }, Memory::default());
        on_threads(rayon::current_num_threads(), || {
            Prepared::new(&self.0)?.run(formats, None, &memory, &|| {})
        })?;
        let bytes = memory.into_files().remove(json::RESULTS).unwrap_or_default();
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}

impl std::fmt::Debug for Study {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_tuple("Study").field(&self.0.path).finish()
    }
}

fn each<T>(list: &Value, convert: impl Fn(&Value) -> T) -> Vec<T> {
    list.as_array().into_iter().flatten().map(convert).collect()
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().into()
}

fn station(station: &Value) -> Station {
    let warning =
        |found: &Value| Warning { code: text(&found["code"]), message: text(&found["message"]) };
    Station {
        id: text(&station["id"]),
        unit: station["unit"].as_str().map(Into::into),
        error: station["error"].as_str().map(Into::into),
        warnings: each(&station["warnings"], warning),
        scenarios: each(&station["scenarios"], scenario),
    }
}

fn scenario(scenario: &Value) -> Scenario {
    let level = |level: &Value| {
        let [bayes, lower, upper, ml] =
            ["bayes", "lower", "upper", "ml"].map(|name| level[name].as_f64());
        let return_period = level["return_period"].as_f64().unwrap_or_default();
        Level { return_period, bayes, lower, upper, ml }
    };
    let weight =
        |family: &Value| (text(&family["name"]), family["weight"].as_f64().unwrap_or_default());
    Scenario {
        id: text(&scenario["id"]),
        levels: each(&scenario["combined"]["levels"], level),
        weights: each(&scenario["distributions"], weight),
    }
}
