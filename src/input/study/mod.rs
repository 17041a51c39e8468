//! The study file: as written, its schema, and the plan that it resolves to.

pub mod analysis;
pub mod change;
pub mod check;
pub mod design;
pub mod document;
mod excerpt;
pub mod mistakes;
pub mod options;
pub mod peaks;
mod rating;
#[cfg(test)]
mod reference;
pub mod region;
pub mod resolve;
pub mod schema;
mod settings;
pub mod simulation;
#[cfg(test)]
mod tests;

pub use mistakes::StudyError;
pub use settings::Settings;

use crate::input::data::{Data, File};
use options::{Report, StudyFile};
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A valid study with every default filled in.
pub struct Study {
    pub path: PathBuf,
    pub sha256: String,
    pub title: String,
    pub description: Option<String>,
    pub report: Report,
    pub stations: Vec<StationPlan>,
    pub regions: Vec<region::RegionPlan>,
}

/// One `[[stations]]` table, which may stand for every station of a file.
#[derive(Default)]
pub struct StationPlan {
    pub id: Option<String>,
    pub name: Option<String>,
    pub description: Option<String>,
    pub unit: Option<String>,
    /// Without `path` or `values` for an ungauged site.
    pub data: Data,
    pub is_ungauged: bool,
    pub attributes: BTreeMap<String, f64>,
    pub scenarios: Vec<ScenarioPlan>,
}

impl StationPlan {
    /// Whether a perception period of any scenario holds this year.
    pub fn perceives(&self, year: i32) -> bool {
        let mut periods = self.scenarios.iter().flat_map(|plan| &plan.settings.perception);
        periods.any(|period| (period.years[0]..=period.years[1]).contains(&year))
    }
}

pub struct ScenarioPlan {
    pub id: String,
    pub name: Option<String>,
    pub settings: Settings,
}

/// A file's name without its folder and extension.
pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

impl Study {
    pub fn load(path: &Path) -> Result<Self, StudyError> {
        let document::Document { content: file, sha256, mut mistakes } =
            document::read::<StudyFile>(path)?;
        let (stations, regions) = resolve::Resolver::new(&mut mistakes).plans(&file);
        mistakes.finish()?;
        let title = file.title.unwrap_or_else(|| stem(path));
        Self {
            path: path.into(),
            sha256,
            title,
            description: file.description,
            report: file.report,
            stations,
            regions,
        }
        .with_folders()
        .with_covariates()
    }

    /// A region's folder stands for all the files in it.
    fn with_folders(mut self) -> Self {
        let mut regions = std::mem::take(&mut self.regions);
        for path in regions.iter_mut().filter_map(|region| region.gauges.data.path.as_mut()) {
            if self.locate(path).is_dir() {
                *path = format!("{}/*", path.trim_end_matches(['/', '\\']));
            }
        }
        Self { regions, ..self }
    }

    /// Reads each file of a trend's covariate, once.
    fn with_covariates(mut self) -> Result<Self, StudyError> {
        let (mut stations, mut read) = (std::mem::take(&mut self.stations), HashMap::new());
        let scenarios = stations.iter_mut().flat_map(|station| &mut station.scenarios);
        for trend in scenarios.filter_map(|scenario| scenario.settings.trend.as_mut()) {
            let Some(path) = trend.path.clone() else { continue };
            let open =
                || File::open(&self.locate(&path))?.covariates(trend.column.as_ref()).map(Arc::new);
            let series =
                read.entry((path.clone(), trend.column.clone())).or_insert_with(open).clone();
            trend.series =
                Some(series.map_err(|cause| StudyError::Unreadable { name: path, cause })?);
        }
        Ok(Self { stations, ..self })
    }

    /// Every table with `data`: those of the stations, and then those of the regions.
    pub fn tables(&self) -> impl Iterator<Item = &StationPlan> {
        self.stations.iter().chain(self.regions.iter().map(|region| &region.gauges))
    }

    /// The folder that the study's paths are relative to.
    pub fn folder(&self) -> &Path {
        self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    /// Where a path in the study points. Backslashes separate folders on every system.
    pub fn locate(&self, path: &str) -> PathBuf {
        self.folder().join(path.replace('\\', "/"))
    }
}
