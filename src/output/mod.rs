//! From results to what a reader gets: reports, JSON, tables and differences, and the folder for them.

pub mod compare;
pub mod diff;
mod docx;
mod error;
pub mod experiment;
pub mod folder;
pub mod inspection;
pub mod json;
pub mod report;
mod tables;
pub mod wording;
mod writer;

pub use error::OutputError;
pub use writer::{Rendered, Writer};

use crate::results::{Scenario, Station};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// Takes a run's files. Names are relative, with forward slashes.
pub trait Sink: Sync {
    /// Adds to the end of a file, which is made if it is new.
    fn append(&self, name: &str, bytes: &[u8]) -> Result<(), OutputError>;
}

/// Keeps files in memory.
#[derive(Default)]
pub struct Memory(Mutex<BTreeMap<String, Vec<u8>>>);

impl Memory {
    pub fn into_files(self) -> BTreeMap<String, Vec<u8>> {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Sink for Memory {
    fn append(&self, name: &str, bytes: &[u8]) -> Result<(), OutputError> {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(name.into())
            .or_default()
            .extend(bytes);
        Ok(())
    }
}

fn hydrograph_file(station: &Station, scenario: &Scenario) -> String {
    format!("hydrographs/{}.{}.csv", slug(&station.id), slug(&scenario.id))
}

/// A name for a file that is safe on every system, and differs for ids that differ in more than case.
pub fn slug(id: &str) -> String {
    const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];
    let lower = id.to_lowercase();
    let safe: String = lower
        .chars()
        .map(|c| if c.is_ascii_alphanumeric() || c == '_' { c } else { '-' })
        .take(48)
        .collect();
    let is_device = safe.len() <= 4 && DEVICES.contains(&safe.trim_end_matches(char::is_numeric));
    match safe.trim_matches('-') {
        plain if plain == lower && !plain.is_empty() && !is_device => safe,
        rest => {
            let hash: String =
                Sha256::digest(&lower)[..5].iter().map(|byte| format!("{byte:02x}")).collect();
            format!("{rest}_{hash}")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::slug;

    #[test]
    fn slugs_are_plain_and_distinct() {
        assert_eq!(slug("Lobith-2"), "lobith-2");
        let odd = ["../x", "x/..", "CON", "", "a b", "a/b", "é", &"n".repeat(300)].map(slug);
        for (k, name) in odd.iter().enumerate() {
            assert!(
                name.len() < 64
                    && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
                    && name != "con",
                "{name}"
            );
            assert!(!odd[..k].contains(name));
        }
    }
}
