//! Which files in a folder are ours. No other is ever moved, copied, changed or removed.

use super::replace::patiently;
use crate::output::json::RESULTS;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

pub const MANIFEST: &str = ".floodstudy-files";

/// Relative, with forward slashes.
pub type Names = BTreeSet<String>;

/// The files that we wrote in a folder. Anyone may have edited the list, so it names none outside.
pub fn manifest(folder: &Path) -> Names {
    let text = is_plain_file(folder, MANIFEST).then(|| fs::read_to_string(folder.join(MANIFEST)));
    let is_inside = |name: &&str| {
        !name.is_empty()
            && Path::new(name)
                .components()
                .all(|component| matches!(component, Component::Normal(_)))
    };
    text.and_then(Result::ok)
        .unwrap_or_default()
        .lines()
        .filter(is_inside)
        .map(str::to_owned)
        .collect()
}

pub fn text<'a>(names: impl IntoIterator<Item = &'a String>) -> Vec<u8> {
    names.into_iter().flat_map(|name| name.bytes().chain([b'\n'])).collect()
}

/// The folders between `folder` and a file of this name, innermost first.
pub fn parents(folder: &Path, name: &str) -> impl Iterator<Item = PathBuf> {
    let inner = Path::new(name).ancestors().skip(1).filter(|path| !path.as_os_str().is_empty());
    inner.map(move |path| folder.join(path))
}

/// We write nothing else: a link, a pipe or a folder under one of our names is someone else's.
pub fn is_plain_file(folder: &Path, name: &str) -> bool {
    parents(folder, name).all(|parent| !parent.is_symlink())
        && folder.join(name).symlink_metadata().is_ok_and(|metadata| metadata.is_file())
}

/// Whether a folder holds a `results.json` of ours, which shows even without the manifest.
pub fn holds_results(folder: &Path) -> bool {
    let mut head = [0; 64];
    is_plain_file(folder, RESULTS)
        && File::open(folder.join(RESULTS)).and_then(|mut file| file.read_exact(&mut head)).is_ok()
        && String::from_utf8_lossy(&head).contains("\"program\": \"floodstudy\"")
}

/// Removes files of ours, and the folders that they leave empty.
pub fn remove<'a>(folder: &Path, names: impl IntoIterator<Item = &'a String>) -> io::Result<()> {
    for name in names.into_iter().filter(|name| is_plain_file(folder, name)) {
        patiently(|| fs::remove_file(folder.join(name)))?;
        let _ = parents(folder, name).try_for_each(fs::remove_dir);
    }
    Ok(())
}
