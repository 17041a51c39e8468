//! Moves a complete report into the live folder, or leaves that as it was.

use super::manifest::{self, MANIFEST, is_plain_file, manifest, parents};
use super::replace::{move_file, patiently, replace_file};
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

/// Within the ready folder, this one holds the files that were replaced or removed.
const REPLACED: &str = ".floodstudy-replaced";

/// Why a move stopped.
pub struct Stopped {
    pub path: PathBuf,
    pub cause: io::Error,
}

pub struct Move<'a> {
    ready: &'a Path,
    live: &'a Path,
    /// The files of the live folder that have changed so far, each with whether a new one came in.
    done: Vec<(String, bool)>,
}

fn with_parents(folder: &Path, name: &str) -> io::Result<PathBuf> {
    let path = folder.join(name);
    path.parent().map_or(Ok(()), fs::create_dir_all).map(|()| path)
}

impl<'a> Move<'a> {
    pub fn new(ready: &'a Path, live: &'a Path) -> Self {
        Self { ready, live, done: Vec::new() }
    }

    /// Changes one file of the live folder, after keeping what it held.
    fn change(
        &mut self,
        name: &str,
        is_moved: bool,
        step: impl FnOnce(&Path) -> io::Result<()>,
    ) -> Result<(), Stopped> {
        let path = self.live.join(name);
        let keep_and_step = || {
            let kept = with_parents(&self.ready.join(REPLACED), name)?;
            let must_keep = is_plain_file(self.live, name) && !kept.exists();
            // On Windows a second link to a file that is held open could not be removed again.
            let is_set_aside = must_keep && is_moved && cfg!(windows);
            if is_set_aside {
                move_file(&path, &kept)?;
            } else if must_keep && (cfg!(windows) || fs::hard_link(&path, &kept).is_err()) {
                patiently(|| fs::copy(&path, &kept))?;
            }
            let outcome = with_parents(self.live, name).and_then(|path| step(&path));
            if is_set_aside || outcome.is_ok() {
                self.done.push((name.into(), is_moved && outcome.is_ok()));
            }
            outcome
        };
        keep_and_step().map_err(|cause| Stopped { path: self.live.join(name), cause })
    }

    /// Every step may be repeated after a kill.
    pub fn complete(&mut self) -> Result<(), Stopped> {
        let (ready, live) = (self.ready, self.live);
        if !live.exists() {
            return patiently(|| fs::rename(ready, live))
                .map_err(|cause| Stopped { path: live.into(), cause });
        }
        // The manifest moves last, so without it nothing is left to move.
        if is_plain_file(ready, MANIFEST) {
            let (old, new) = (manifest(live), manifest(ready));
            if !new.is_subset(&old) {
                self.change(MANIFEST, false, |path| {
                    replace_file(path, &manifest::text(old.union(&new)))
                })?;
            }
            for name in new.iter().filter(|name| is_plain_file(ready, name)) {
                self.change(name, true, |path| move_file(&ready.join(name), path))?;
            }
            for name in old.difference(&new).filter(|name| is_plain_file(live, name)) {
                self.change(name, false, |_| manifest::remove(live, [name]))?;
            }
            if old != new {
                self.change(MANIFEST, true, |path| move_file(&ready.join(MANIFEST), path))?;
            }
        }
        // What cannot be removed now holds nothing to move, and the next run removes it.
        let _ = fs::remove_file(ready.join(MANIFEST));
        let _ = patiently(|| fs::remove_dir_all(ready));
        Ok(())
    }

    /// Takes every change back. New files return to the ready folder, so a kill leaves a move that the
    /// next run can still complete.
    pub fn undo(self) -> io::Result<()> {
        let replaced = self.ready.join(REPLACED);
        for (name, is_moved) in self.done.iter().rev() {
            if *is_moved {
                move_file(&self.live.join(name), &with_parents(self.ready, name)?)?;
            }
            if is_plain_file(&replaced, name) {
                move_file(&replaced.join(name), &with_parents(self.live, name)?)?;
            } else {
                manifest::remove(self.live, [name])?;
                let _ = parents(self.live, name).try_for_each(fs::remove_dir);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_move_that_stops_halfway_is_taken_back() {
        let folder = tempfile::tempdir().unwrap();
        let [ready, live] = ["ready", "live"].map(|name| folder.path().join(name));
        let write = |folder: &Path, name: &str, text: &str| {
            fs::write(with_parents(folder, name).unwrap(), text).unwrap();
        };
        write(&live, MANIFEST, "a\nz\n");
        write(&live, "a", "old");
        // No file can replace a folder.
        write(&live, "z/held", "");
        write(&ready, MANIFEST, "a\nb/c\nz\n");
        ["a", "b/c", "z"].iter().for_each(|name| write(&ready, name, "new"));

        let mut moving = Move::new(&ready, &live);
        assert_eq!(moving.complete().err().unwrap().path, live.join("z"));
        assert_eq!(fs::read(live.join("a")).unwrap(), b"new");
        moving.undo().unwrap();
        let read = |name: &str| fs::read_to_string(live.join(name)).unwrap();
        assert_eq!([read("a"), read(MANIFEST)], ["old", "a\nz\n"]);
        assert!(!live.join("b").exists() && ready.join("b/c").exists());
    }
}
