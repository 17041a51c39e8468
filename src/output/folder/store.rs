//! What each station gave in the last run, so that the next need not fit and draw it again.
//!
//! An entry is named by the fingerprint of all that went into its station. It lists that station's own
//! files with their hashes, and holds its share of the files that all stations have in common. The
//! store only ever saves time: an entry that is missing or damaged, or cannot be written, is no error.

use super::manifest::is_plain_file;
use super::replace::inherit;
use super::{Draft, OutputError, Sink};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Beside the reports, with a folder for each.
const CACHE: &str = ".floodstudy-cache";
/// They keep it out of commits and backups. The second is laid down at bford.info/cachedir.
const MARKERS: [(&str, &str); 2] =
    [(".gitignore", "*\n"), ("CACHEDIR.TAG", "Signature: 8a477f597d28d172789f06886806bc55\n")];

pub struct Store<'a> {
    draft: &'a Draft,
    folder: PathBuf,
    is_read: bool,
    /// The entries of this run, each with whether it was recalled.
    used: Mutex<BTreeMap<String, bool>>,
}

/// Passes one station's files on, and notes their hashes.
pub struct Noting<'a> {
    sink: &'a dyn Sink,
    hashes: Mutex<BTreeMap<String, String>>,
}

fn held<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Of the bytes as they are, line ends included.
fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn first_line(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    memchr::memchr(b'\n', bytes).map(|end| (&bytes[..end], &bytes[end + 1..]))
}

impl Sink for Noting<'_> {
    /// A station writes each of its files in one piece.
    fn append(&self, name: &str, bytes: &[u8]) -> Result<(), OutputError> {
        let hash = sha256(bytes);
        held(&self.hashes).insert(name.into(), hash);
        self.sink.append(name, bytes)
    }
}

impl<'a> Store<'a> {
    /// One that is not read is still written. None if it cannot be made, or would not be ignored by git.
    pub fn beside(draft: &'a Draft, is_read: bool) -> Option<Self> {
        let cache = draft.live.with_file_name(CACHE);
        let folder = cache.join(draft.live.file_name()?);
        (!cache.is_symlink() && !folder.is_symlink()).then_some(())?;
        fs::create_dir_all(&folder).ok()?;
        inherit(&folder, &draft.live);
        for (name, text) in MARKERS {
            if fs::read(cache.join(name)).ok().is_none_or(|stored| stored != text.as_bytes()) {
                fs::write(cache.join(name), text).ok()?;
            }
        }
        Some(Self { draft, folder, is_read, used: Mutex::default() })
    }

    pub fn noting(&self) -> Noting<'a> {
        Noting { sink: self.draft, hashes: Mutex::default() }
    }

    pub fn remember(&self, fingerprint: &str, files: Noting, share: &[u8]) {
        let mut body = serde_json::to_vec(&*held(&files.hashes)).unwrap_or_default();
        body.push(b'\n');
        body.extend(share);
        let path = self.folder.join(fingerprint);
        // A link in its place is not followed.
        let _ = fs::remove_file(&path);
        let _ = fs::write(path, [sha256(&body).as_bytes(), b"\n", &body].concat());
        held(&self.used).insert(fingerprint.into(), false);
    }

    /// The station's share as `decode` reads it, if its own files are all as they were written. Those
    /// then belong to the new report too.
    pub fn recall<T>(
        &self,
        fingerprint: &str,
        decode: impl FnOnce(&[u8]) -> Option<T>,
    ) -> Option<T> {
        (self.is_read && is_plain_file(&self.folder, fingerprint)).then_some(())?;
        let (entry, live) = (fs::read(self.folder.join(fingerprint)).ok()?, &self.draft.live);
        let (_, body) =
            first_line(&entry).filter(|(hash, body)| *hash == sha256(body).as_bytes())?;
        let (files, share) = first_line(body)?;
        let files: BTreeMap<String, String> = serde_json::from_slice(files).ok()?;
        let is_intact = |(name, hash): (&String, &String)| {
            is_plain_file(live, name)
                && fs::read(live.join(name)).is_ok_and(|bytes| sha256(&bytes) == *hash)
        };
        let decoded = files.iter().all(is_intact).then(|| decode(share))??;
        held(&self.draft.written).extend(files.into_keys());
        held(&self.used).insert(fingerprint.into(), true);
        Some(decoded)
    }

    /// Removes the entries that this run had no use for, and gives the number that it recalled.
    pub fn close(self) -> usize {
        let used = held(&self.used);
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            if !used.contains_key(&*entry.file_name().to_string_lossy()) {
                let _ = fs::remove_file(entry.path());
            }
        }
        used.values().filter(|&&is_recalled| is_recalled).count()
    }
}
