//! What each station gave in the last run, so that the next need not fit and draw it again.
//!
//! An entry is named by the fingerprint of all that went into its station. It lists that station's own
//! files with their checksums, and holds its share of the files that all stations have in common. The
//! store only ever saves time: an entry that is missing or damaged, or cannot be written, is no error.

use super::manifest::is_plain_file;
use super::replace::inherit;
use super::{Draft, OutputError, Sink};
use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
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

/// Passes one station's files on, and notes their checksums.
pub struct Noting<'a> {
    sink: &'a dyn Sink,
    checksums: Mutex<BTreeMap<String, String>>,
}

fn held<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// It shows damage and edits, line ends included. SHA-256 would cost a tenth of writing a station.
fn checksum(parts: &[&[u8]]) -> String {
    let mut crc = flate2::Crc::new();
    parts.iter().for_each(|part| crc.update(part));
    format!("{}-{:08x}", crc.amount(), crc.sum())
}

fn first_line(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    memchr::memchr(b'\n', bytes).map(|end| (&bytes[..end], &bytes[end + 1..]))
}

impl Sink for Noting<'_> {
    /// A station writes each of its files in one piece.
    fn append(&self, name: &str, bytes: &[u8]) -> Result<(), OutputError> {
        held(&self.checksums).insert(name.into(), checksum(&[bytes]));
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
        Noting { sink: self.draft, checksums: Mutex::default() }
    }

    pub fn remember(&self, fingerprint: &str, files: Noting, share: &[u8]) {
        let files = serde_json::to_string(&*held(&files.checksums)).unwrap_or_default() + "\n";
        let head = format!("{}\n{files}", checksum(&[files.as_bytes(), share]));
        let path = self.folder.join(fingerprint);
        // A link in its place is not followed.
        let create = || fs::File::create_new(&path);
        let _ = create().or_else(|_| fs::remove_file(&path).and_then(|()| create())).and_then(
            |mut file| {
                file.write_all(head.as_bytes())?;
                file.write_all(share)
            },
        );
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
            first_line(&entry).filter(|(stored, body)| *stored == checksum(&[body]).as_bytes())?;
        let (files, share) = first_line(body)?;
        let files: BTreeMap<String, String> = serde_json::from_slice(files).ok()?;
        let is_intact = |(name, stored): (&String, &String)| {
            is_plain_file(live, name)
                && fs::read(live.join(name)).is_ok_and(|bytes| checksum(&[&bytes]) == *stored)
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
