//! Finds and loads the studies that a command names.

use super::Invalid;
use crate::input::study::{Study, document, stem};
use std::path::{Path, PathBuf};

/// The study files that were named, and those in the folders that were. Other TOML files in a folder,
/// such as simulations, are passed over.
pub fn study_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Invalid> {
    let in_folder = |folder: &Path| {
        let entries = std::fs::read_dir(folder).map_err(|error| {
            format!(
                "{}: the folder cannot be read: {error}. Check its permissions",
                folder.display()
            )
        })?;
        let is_toml = |path: &PathBuf| {
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
                && !stem(path).starts_with('.')
        };
        let is_study = |path: &PathBuf| {
            document::has_any_key(path, &["stations", "station", "analysis"]).unwrap_or(true)
        };
        let mut found: Vec<PathBuf> =
            entries.flatten().map(|entry| entry.path()).filter(is_toml).filter(is_study).collect();
        found.sort();
        if found.is_empty() {
            Err(Invalid::from(format!(
                "{}: there is no study in this folder. Name a study file, or start one with \
                 `floodstudy init`",
                folder.display()
            )))
        } else {
            Ok(found)
        }
    };
    let each = paths
        .iter()
        .map(|path| if path.is_dir() { in_folder(path) } else { Ok(vec![path.clone()]) });
    let (mut files, mut seen) =
        (each.collect::<Result<Vec<_>, _>>()?.concat(), std::collections::HashSet::new());
    files.retain(|path| seen.insert(path.canonicalize().unwrap_or(path.clone())));
    Ok(files)
}

/// The name of a study's report folder.
pub fn report_name(path: &Path) -> Result<String, Invalid> {
    let name = stem(path);
    if name.trim_matches('.').is_empty() {
        return Err(format!(
            "{}: this file's name cannot name a report folder. Rename it",
            path.display()
        )
        .into());
    }
    Ok(name)
}

/// Every success, or else every failure.
pub fn all<T>(outcomes: impl Iterator<Item = Result<T, Invalid>>) -> Result<Vec<T>, Invalid> {
    let (mut good, mut bad) = (Vec::new(), Vec::new());
    outcomes.for_each(|outcome| {
        outcome.map_or_else(|invalid| bad.push(invalid), |item| good.push(item))
    });
    if bad.is_empty() { Ok(good) } else { Err(bad.into_iter().collect()) }
}

pub fn is_simulation(path: &Path) -> bool {
    document::has_any_key(path, &["parents", "estimators"]).unwrap_or(false)
}

pub fn load_study(path: &Path) -> Result<Study, Invalid> {
    let instead = || {
        format!(
            "{0}: this is a simulation, not a study. Run `floodstudy simulate {0}`",
            path.display()
        )
    };
    Study::load(path)
        .map_err(|error| if is_simulation(path) { instead().into() } else { error.into() })
}

pub fn load_studies(paths: &[PathBuf]) -> Result<Vec<Study>, Invalid> {
    all(study_files(paths)?.iter().map(|path| load_study(path)))
}
