//! A report folder, in which our files are replaced together and no other is touched.
//!
//! A report is written to a hidden folder beside the live one. Once it is complete, that folder is
//! renamed as ready, and its files move over one by one. So a killed run leaves either a draft, which
//! the next run removes, or a ready folder, whose move the next run completes. A file whose content
//! stays the same is not touched.

mod lock;
mod manifest;
mod publish;
mod replace;
mod store;

pub use lock::Lock;
pub use manifest::{holds_results, manifest};
pub use replace::{remove_abandoned_files, replace_file};
pub use store::Store;

use super::{OutputError, Sink};
use manifest::{MANIFEST, Names, is_plain_file, parents};
use publish::{Move, Stopped};
use replace::{inherit, patiently};
use std::collections::BTreeSet;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The endings of the hidden folders of version 0.1, which swapped whole folders, users' files and all.
const SWAPPED: [&str; 2] = ["old", "new"];

fn trouble(path: &Path, cause: io::Error) -> OutputError {
    OutputError::CannotWrite { path: path.into(), cause }
}

fn beside(live: &Path, ending: &str) -> PathBuf {
    let name = live.file_name().unwrap_or_default().to_string_lossy();
    live.with_file_name(format!(".{name}.floodstudy-{ending}"))
}

/// Clears such folders of our files. One that was the live folder is that again.
fn clear_swapped(live: &Path) -> io::Result<()> {
    let [aside, new] = SWAPPED.map(|ending| beside(live, ending));
    if aside.is_dir() && !live.exists() {
        fs::rename(&aside, live)?;
    }
    for folder in [aside, new] {
        // What stays is not in the way, and `Draft::strays` names it.
        let _ = manifest::remove(&folder, manifest(&folder).iter().chain([&MANIFEST.to_owned()]))
            .and_then(|()| fs::remove_dir(folder));
    }
    Ok(())
}

fn half_replaced(Stopped { path, cause }: Stopped) -> OutputError {
    OutputError::HalfReplaced { path, cause }
}

/// Completes the move of a run that was killed.
fn move_in(live: &Path) -> Result<(), OutputError> {
    let ready = beside(live, "ready");
    if ready.exists() { Move::new(&ready, live).complete().map_err(half_replaced) } else { Ok(()) }
}

fn has_same_content(one: &Path, other: &Path) -> io::Result<bool> {
    /// Large files are compared in pieces of so many bytes.
    const PIECE: usize = 1 << 16;
    let mut left = one.metadata()?.len();
    if left != other.metadata()?.len() {
        return Ok(false);
    }
    let mut sides = [(File::open(one)?, [0; PIECE]), (File::open(other)?, [0; PIECE])];
    while left > 0 {
        let length = left.min(PIECE as u64) as usize;
        sides.iter_mut().try_for_each(|(file, piece)| file.read_exact(&mut piece[..length]))?;
        if sides[0].1[..length] != sides[1].1[..length] {
            return Ok(false);
        }
        left -= length as u64;
    }
    Ok(true)
}

/// Clears up after killed runs in an output directory, also those of studies that no longer run.
pub fn recover(directory: &Path, _: &Lock) {
    remove_abandoned_files(directory);
    for entry in fs::read_dir(directory).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let parts = name.strip_prefix('.').and_then(|name| name.rsplit_once(".floodstudy-"));
        // What fails here is tried again, and reported, when that report is next written.
        match parts.filter(|_| entry.file_type().is_ok_and(|kind| kind.is_dir())) {
            Some((_, "draft")) => drop(fs::remove_dir_all(entry.path())),
            Some((live, "ready")) => drop(move_in(&directory.join(live))),
            _ => {}
        }
    }
}

/// A new version of a folder. Dropping it unpublished leaves the folder as it was.
pub struct Draft {
    live: PathBuf,
    draft: PathBuf,
    /// All files of the new version. Those that are kept from the live folder are not in the draft.
    written: Mutex<Names>,
}

impl Draft {
    pub fn begin(folder: &Path, _: &Lock) -> Result<Self, OutputError> {
        let live = match folder.is_symlink() {
            true => folder.canonicalize().map_err(|error| trouble(folder, error))?,
            false => folder.into(),
        };
        if live.exists() && !live.is_dir() {
            return Err(OutputError::NotAFolder { path: live });
        }
        clear_swapped(&live).map_err(|error| trouble(folder, error))?;
        move_in(&live)?;
        let draft = beside(&live, "draft");
        let cleared = if draft.exists() { fs::remove_dir_all(&draft) } else { Ok(()) };
        cleared.and_then(|()| fs::create_dir(&draft)).map_err(|error| trouble(&draft, error))?;
        // So a private report stays private, and new files get the group that the folder hands down.
        inherit(&draft, &live);
        Ok(Self { live, draft, written: Mutex::default() })
    }

    /// Hidden folders beside the report in which version 0.1 left files of the user's.
    pub fn strays(&self) -> impl Iterator<Item = PathBuf> {
        SWAPPED.iter().map(|ending| beside(&self.live, ending)).filter(|folder| folder.exists())
    }

    /// Checks that the draft can replace the report: nothing of the user's is in its way, and every
    /// folder that changes can be written.
    pub fn ready(self) -> Result<Ready, OutputError> {
        let (live, mut ours) = (&self.live, manifest(&self.live));
        let written = self.written.lock().unwrap_or_else(PoisonError::into_inner).clone();
        // A report that was copied without its hidden manifest still shows whose it is.
        if ours.is_empty() && holds_results(live) {
            ours.clone_from(&written);
        }
        // A first report has nothing in its way, and all its files are in the draft.
        let may_exist = if live.exists() { &written } else { &Names::new() };
        for name in may_exist {
            let is_ours = ours.contains(name) && is_plain_file(live, name);
            let taken =
                Some(live.join(name)).filter(|path| path.symlink_metadata().is_ok() && !is_ours);
            let is_no_folder =
                |path: &PathBuf| path.symlink_metadata().is_ok_and(|metadata| !metadata.is_dir());
            if let Some(path) = parents(live, name).find(is_no_folder).or(taken) {
                return Err(OutputError::NotOurs { path });
            }
        }
        let is_drafted = |name: &&String| self.draft.join(name).exists();
        for name in may_exist.iter().filter(is_drafted) {
            if has_same_content(&self.draft.join(name), &live.join(name)).unwrap_or(false) {
                patiently(|| fs::remove_file(self.draft.join(name)))
                    .map_err(|error| trouble(live, error))?;
            }
        }
        let stale = ours.difference(&written).filter(|name| is_plain_file(live, name));
        let inner =
            may_exist.iter().filter(is_drafted).chain(stale).flat_map(|name| parents(live, name));
        let changing: BTreeSet<PathBuf> = inner.chain([live.clone()]).collect();
        for folder in changing.iter().filter(|folder| folder.exists()) {
            remove_abandoned_files(folder);
            let probe = folder.join(".floodstudy-probe");
            let tried = fs::write(&probe, "").and_then(|()| fs::remove_file(probe));
            tried.map_err(|error| trouble(folder, error))?;
        }
        let seal = || {
            for name in written.iter().filter(|name| !name.contains('/')).filter(is_drafted) {
                patiently(|| OpenOptions::new().write(true).open(self.draft.join(name)))?
                    .sync_all()?;
            }
            replace_file(&self.draft.join(MANIFEST), &manifest::text(&written))
        };
        seal().map_err(|error| trouble(live, error))?;
        Ok(Ready(self))
    }
}

/// A complete draft that nothing is in the way of.
pub struct Ready(Draft);

impl Ready {
    pub fn publish(self) -> Result<(), OutputError> {
        let Draft { live, draft, .. } = &self.0;
        let ready = beside(live, "ready");
        patiently(|| fs::rename(draft, &ready)).map_err(|error| trouble(live, error))?;
        let mut moving = Move::new(&ready, live);
        let Err(stopped) = moving.complete() else { return Ok(()) };
        match moving.undo().and_then(|()| patiently(|| fs::rename(&ready, draft))) {
            Ok(()) => Err(OutputError::InUse { path: stopped.path, cause: stopped.cause }),
            Err(_) => Err(half_replaced(stopped)),
        }
    }
}

impl Sink for Draft {
    fn append(&self, name: &str, bytes: &[u8]) -> Result<(), OutputError> {
        let write = || {
            self.written.lock().unwrap_or_else(PoisonError::into_inner).insert(name.into());
            let open = || OpenOptions::new().create(true).append(true).open(self.draft.join(name));
            let file = open().or_else(|_| {
                parents(&self.draft, name).take(1).try_for_each(fs::create_dir_all)?;
                patiently(open)
            });
            file?.write_all(bytes)
        };
        write().map_err(|error| trouble(&self.live.join(name), error))
    }
}

impl Drop for Draft {
    /// What cannot be removed now is removed by the next run.
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.draft);
    }
}
