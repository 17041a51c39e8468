//! The warnings that a study has seen and accepts.

use crate::input::data::Label;
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Acceptance {
    /// The warning's code, as the terminal and `results.json` give it, such as `"short-record"`.
    pub code: String,
    /// Why the results may be used all the same. The report quotes it.
    pub reason: String,
    /// The ids of the stations at which the warning is accepted, to single out some of a file's many. Default: all.
    #[schemars(length(min = 1))]
    pub stations: Option<Vec<Label>>,
    /// Where it stands in the study file.
    #[serde(skip)]
    pub line: usize,
}

impl Acceptance {
    pub fn names(&self, station: &str) -> bool {
        self.stations.iter().flatten().any(|id| id.0 == station)
    }
}

/// The entry that answers a code at a station. One that names the station goes before one for all.
pub fn entry_for<'a>(
    entries: &'a [Acceptance],
    code: &str,
    station: &str,
) -> Option<&'a Acceptance> {
    let of_code = || entries.iter().filter(|entry| entry.code == code);
    of_code()
        .find(|entry| entry.names(station))
        .or_else(|| of_code().find(|entry| entry.stations.is_none()))
}
