//! Compares what a run would write with what is stored, and writes nothing.
//!
//! A stored text may have Windows' line ends, from a checkout, and the hashes of an earlier release.

use super::folder::manifest;
use super::{OutputError, Sink};
use crate::results::ReadSource;
use std::collections::BTreeMap;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The files whose line ends git may change.
const TEXTS: [&str; 6] = [".json", ".geojson", ".csv", ".md", ".html", ".svg"];
const HASH_DIGITS: usize = 64;

pub struct Comparison {
    folder: PathBuf,
    /// How much of each stored file has been compared, and whether it matches so far.
    files: Mutex<BTreeMap<String, (u64, bool)>>,
}

impl Comparison {
    pub fn with(folder: &Path) -> Self {
        Self { folder: folder.into(), files: Mutex::default() }
    }

    /// The files that differ or are missing and, if `whole`, those that would no longer be written.
    pub fn stale(self, whole: bool) -> Vec<String> {
        let files = self.files.into_inner().unwrap_or_else(PoisonError::into_inner);
        let differs = |(name, (length, same)): (&String, &(u64, bool))| {
            (!same || self.folder.join(name).metadata().is_ok_and(|stored| stored.len() != *length))
                .then(|| name.clone())
        };
        let surplus =
            manifest(&self.folder).into_iter().filter(|name| whole && !files.contains_key(name));
        files.iter().filter_map(differs).chain(surplus).collect()
    }
}

fn with_renewed_hashes(stored: &[u8]) -> Vec<u8> {
    let renewed = |run: &[u8]| {
        let hash = str::from_utf8(run).ok().filter(|hash| hash.len() == HASH_DIGITS);
        hash.and_then(ReadSource::renewed_hash).map_or_else(|| run.to_vec(), String::into_bytes)
    };
    let runs = stored.chunk_by(|a, b| a.is_ascii_hexdigit() == b.is_ascii_hexdigit());
    runs.flat_map(renewed).collect()
}

/// How many stored bytes say the same as `expected`, if they do.
fn matching_length(
    mut stored: impl Read,
    expected: &[u8],
    is_text: bool,
) -> io::Result<Option<usize>> {
    let (mut length, mut found) = (0, Vec::new());
    for line in expected.split_inclusive(|&byte| byte == b'\n') {
        found.resize(line.len(), 0);
        stored.read_exact(&mut found)?;
        length += line.len();
        if is_text && line.ends_with(b"\n") && found.ends_with(b"\r") {
            stored.read_exact(&mut found[line.len() - 1..])?;
            length += 1;
        }
        if found != line && !(is_text && with_renewed_hashes(&found) == line) {
            return Ok(None);
        }
    }
    Ok(Some(length))
}

impl Sink for Comparison {
    fn append(&self, name: &str, bytes: &[u8]) -> Result<(), OutputError> {
        let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        let (length, same) = files.entry(name.into()).or_insert((0, true));
        let is_text = TEXTS.iter().any(|ending| name.ends_with(ending));
        let matched = std::fs::File::open(self.folder.join(name)).and_then(|mut file| {
            file.seek(SeekFrom::Start(*length))?;
            matching_length(BufReader::new(file), bytes, is_text)
        });
        match matched {
            Ok(Some(matched)) => *length += matched as u64,
            _ => *same = false,
        }
        Ok(())
    }
}
