//! The part of a stored `results.json` that is compared. Unknown fields are ignored.

use crate::output::OutputError;
use crate::results::{FORMAT, Peak};
use serde::Deserialize;
use serde_json::{Map, Value};
use std::path::Path;

#[derive(Deserialize)]
pub struct Results {
    pub format: u32,
    pub version: Option<String>,
    pub title: Option<String>,
    pub stations: Vec<Station>,
    #[serde(default)]
    pub regions: Vec<Region>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Region {
    pub id: String,
    pub files: Vec<File>,
    pub predictors: Vec<String>,
    pub stations: Vec<Gauge>,
}

#[derive(Deserialize)]
pub struct File {
    pub path: String,
    pub sha256: String,
}

#[derive(Deserialize)]
pub struct Gauge {
    pub id: String,
    pub years: usize,
    pub l_cv: Option<f64>,
    pub mean: Option<f64>,
    pub latitude: Option<f64>,
    pub longitude: Option<f64>,
    #[serde(default)]
    pub attributes: Map<String, Value>,
}

#[derive(Deserialize)]
pub struct Pooling {
    #[serde(default)]
    pub attributes: Map<String, Value>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Station {
    pub id: String,
    pub error: Option<String>,
    pub unit: Option<String>,
    pub source: Map<String, Value>,
    pub coordinates: Value,
    pub record: Vec<Peak>,
    pub historic_peaks: Vec<Peak>,
    pub warnings: Vec<Warning>,
    pub scenarios: Vec<Scenario>,
}

#[derive(Deserialize)]
pub struct Warning {
    pub code: String,
    /// The reason that the study gives for accepting it.
    pub accepted: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Scenario {
    pub id: String,
    pub settings: Map<String, Value>,
    pub distributions: Vec<Fit>,
    pub combined: Fit,
    pub classical: Vec<Fit>,
    pub discharges: Vec<Flood>,
    pub pooling: Option<Pooling>,
    pub trend: Option<Change>,
    pub rating_error: Option<Change>,
    pub design_life: Vec<Life>,
    pub peaks_over_threshold: Option<Peaks>,
    pub allowances: Vec<Allowance>,
    pub durations: Vec<Duration>,
    pub hydrographs: Vec<Hydrograph>,
    pub damage: Option<Damage>,
    pub protection: Option<Protection>,
    pub files: Vec<File>,
    pub rating_curve: Value,
    pub populations: Vec<Population>,
    pub extension: Option<Extension>,
}

#[derive(Deserialize)]
pub struct Population {
    pub id: String,
    pub combined: Fit,
    pub trend: Option<Change>,
    pub rating_error: Option<Change>,
}

#[derive(Deserialize)]
pub struct Extension {
    pub correlation: f64,
    pub added_years: f64,
}

#[derive(Deserialize)]
pub struct Allowance {
    pub id: String,
    pub levels: Vec<Level>,
    #[serde(default)]
    pub classical: Vec<Fit>,
    pub damage: Option<Damage>,
    pub protection: Option<Protection>,
}

#[derive(Deserialize)]
pub struct Duration {
    pub days: u32,
    pub combined: Fit,
}

#[derive(Deserialize)]
pub struct Hydrograph {
    pub return_period: f64,
    pub allowance: Option<String>,
    pub hours: Vec<f64>,
    pub discharges: Vec<f64>,
}

#[derive(Deserialize)]
pub struct Damage {
    pub mean: f64,
    pub lower: f64,
    pub upper: f64,
}

#[derive(Deserialize)]
pub struct Protection {
    pub level: f64,
    pub stage: Option<f64>,
    pub total_cost: f64,
}

#[derive(Deserialize)]
pub struct Peaks {
    pub threshold: f64,
    pub count: f64,
}

#[derive(Deserialize)]
pub struct Change {
    pub factor: f64,
}

#[derive(Deserialize)]
pub struct Life {
    pub years: [i32; 2],
    pub chance: f64,
    pub bayes: Option<f64>,
}

/// A family, the combination, or a classical fit.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Fit {
    pub name: String,
    pub method: Option<String>,
    pub weight: Option<f64>,
    pub levels: Vec<Level>,
    pub feh: Option<Feh>,
}

#[derive(Deserialize)]
pub struct Feh {
    descriptors: Map<String, Value>,
    members: Vec<Value>,
    donors: Vec<Value>,
}

/// The keys of [`Feh::basis`] that come from the region, and not from the site.
pub const FEH_GAUGES: [&str; 2] = ["the FEH fit's members", "the FEH fit's donors"];

impl Feh {
    /// The descriptors and the gauges that the fit rests on.
    pub fn basis(&self) -> Map<String, Value> {
        let ids = |gauges: &[Value]| {
            let mut ids: Vec<&str> =
                gauges.iter().filter_map(|gauge| gauge["id"].as_str()).collect();
            ids.sort_unstable();
            Value::from(ids.join(", "))
        };
        let gauges = FEH_GAUGES.map(String::from).into_iter().zip([&self.members, &self.donors]);
        let descriptors = self.descriptors.iter();
        descriptors
            .map(|(name, value)| (format!("the FEH fit's {name}"), value.clone()))
            .chain(gauges.map(|(key, gauges)| (key, ids(gauges))))
            .collect()
    }
}

#[derive(Deserialize)]
pub struct Level {
    pub return_period: f64,
    #[serde(alias = "value")]
    pub bayes: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub ml: Option<f64>,
    pub volume: Option<f64>,
    /// A table of figures or, for a classical fit, one number.
    #[serde(default)]
    pub stage: Value,
}

#[derive(Deserialize)]
pub struct Flood {
    pub discharge: f64,
    pub exceedance_probability: Option<f64>,
}

impl Station {
    pub fn parts(&self) -> Vec<&Map<String, Value>> {
        self.source
            .get("parts")
            .and_then(Value::as_array)
            .into_iter()
            .flatten()
            .filter_map(Value::as_object)
            .collect()
    }

    /// The name of the part that a year's flood came from.
    pub fn part_of(&self, year: i32) -> Option<String> {
        let gives = |part: &&Map<String, Value>| {
            part.get("gives")
                .and_then(Value::as_array)
                .is_some_and(|years| years.contains(&year.into()))
        };
        Some(self.parts().into_iter().find(gives)?.get("name")?.as_str()?.into())
    }
}

impl Results {
    /// From the bytes of the file at `path`.
    pub fn parse(path: &Path, bytes: &[u8]) -> Result<Self, OutputError> {
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }
        let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
        let parsed = serde_json::from_slice::<Self>(bytes);
        // A later format may not parse, and is then still named as such.
        let version_alone =
            |_| serde_json::from_slice(bytes).map(|version: Version| version.format);
        match parsed.as_ref().map(|results| results.format).or_else(version_alone) {
            Ok(format) if format > FORMAT => {
                Err(OutputError::NewerResults { path: path.into(), format, known: FORMAT })
            }
            _ => parsed.map_err(|cause| OutputError::NotResults { path: path.into(), cause }),
        }
    }
}
