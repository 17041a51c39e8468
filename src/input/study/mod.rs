//! The study file: as written, its schema, and the plan that it resolves to.

pub mod accept;
pub mod analysis;
pub mod change;
pub mod check;
pub mod classical;
pub mod design;
pub mod document;
mod excerpt;
mod history;
pub mod mistakes;
pub mod options;
pub mod peaks;
mod rating;
pub mod records;
#[cfg(test)]
pub mod reference;
pub mod region;
pub mod resolve;
pub mod schema;
mod settings;
pub mod simulation;
mod switch;
#[cfg(test)]
mod tests;

pub use mistakes::StudyError;
pub use settings::{PopulationSettings, Settings};

use crate::input::data::{Data, File, Loaded, composite};
use options::{Report, StudyFile};
use std::collections::HashMap;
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
    /// Every entry of every `accept`.
    pub acceptances: Vec<accept::Acceptance>,
    /// The files of parts, neighbours and populations, each as a table of its own.
    further_files: Vec<StationPlan>,
}

/// One `[[stations]]` table, which may stand for every station of a file.
#[derive(Debug, Default)]
pub struct StationPlan {
    pub id: Option<String>,
    pub name: Option<String>,
    pub description: Option<String>,
    pub unit: Option<String>,
    /// Without `path` or `values` for an ungauged site.
    pub data: Data,
    pub is_ungauged: bool,
    /// Whether it is only a part of what a station reads, and so may be short.
    pub is_part: bool,
    pub attributes: region::SiteAttributes,
    pub scenarios: Vec<ScenarioPlan>,
}

impl StationPlan {
    pub fn uses_feh_of(&self, region: &str) -> bool {
        let mut fits = self.scenarios.iter().flat_map(|plan| &plan.settings.classical);
        fits.any(|fit| fit.method == analysis::Method::Feh && fit.region.as_deref() == Some(region))
    }

    /// Whether a perception period of any scenario holds this year.
    pub fn perceives(&self, year: i32) -> bool {
        let mut periods = self.scenarios.iter().flat_map(|plan| &plan.settings.perception);
        periods.any(|period| (period.years[0]..=period.years[1]).contains(&year))
    }
}

#[derive(Debug)]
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
        let document::Document { content: mut file, sha256, mut mistakes } =
            document::read::<StudyFile>(path)?;
        let acceptances = check::acceptances(&mut file, &mut mistakes);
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
            acceptances,
            further_files: Vec::new(),
        }
        .with_folders()
        .with_other_records()
        .with_covariates()
    }

    /// A region's folder stands for all the files in it, and one of the NRFA's for all its .AM files.
    fn with_folders(mut self) -> Self {
        let mut regions = std::mem::take(&mut self.regions);
        for path in regions.iter_mut().filter_map(|region| region.gauges.data.path.as_mut()) {
            if self.locate(path).is_dir() {
                let folder = path.trim_end_matches(['/', '\\']);
                let of_nrfa = format!("{folder}/**/*.am");
                *path = match super::pattern::companions(&self, &of_nrfa).is_empty() {
                    true => format!("{folder}/*"),
                    false => of_nrfa,
                };
            }
        }
        Self { regions, ..self }
    }

    /// The record of keys that name one station.
    pub fn one_record(&self, data: &Data, unit: Option<&str>) -> Loaded {
        composite::load(data, unit, &|path| File::open(&self.locate(path)))
    }

    /// Reads the records of neighbours and populations, in the water years of their station. One that
    /// cannot be read fails its own station only.
    fn with_other_records(mut self) -> Self {
        let (mut stations, mut read) = (std::mem::take(&mut self.stations), HashMap::new());
        let mut files: Vec<Data> = Vec::new();
        for StationPlan { data, unit, scenarios, .. } in &mut stations {
            files.extend(data.parts().map(|_| data.files()).unwrap_or_default());
            for ScenarioPlan { settings, .. } in scenarios {
                let neighbour =
                    settings.extension.iter_mut().map(|extension| (&mut extension.data, None));
                let own = settings
                    .populations
                    .iter_mut()
                    .filter_map(|population| population.membership.data.as_mut());
                for (other, unit) in neighbour.chain(own.map(|other| (other, unit.as_deref()))) {
                    let water_year_start = other.keys.water_year_start.or(data.water_year_start);
                    let keys = Data { water_year_start, ..*other.keys.clone() };
                    let loaded = read.entry(format!("{keys:?} {unit:?}")).or_insert_with(|| {
                        files.extend(keys.files());
                        Arc::new(self.one_record(&keys, unit))
                    });
                    other.loaded = Some(loaded.clone());
                }
            }
        }
        let table = |data| StationPlan { data, is_part: true, ..StationPlan::default() };
        Self { stations, further_files: files.into_iter().map(table).collect(), ..self }
    }

    /// Reads each file of a trend's covariate, once.
    fn with_covariates(mut self) -> Result<Self, StudyError> {
        let (mut stations, mut read) = (std::mem::take(&mut self.stations), HashMap::new());
        let scenarios = stations.iter_mut().flat_map(|station| &mut station.scenarios);
        let trends = scenarios.flat_map(
            |ScenarioPlan { settings: Settings { trend, populations, .. }, .. }| {
                trend.iter_mut().chain(
                    populations.iter_mut().flat_map(|population| &mut population.settings.trend),
                )
            },
        );
        for trend in trends {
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

    /// Those of [`Self::tables`], and every further file of floods.
    pub fn files(&self) -> impl Iterator<Item = &StationPlan> {
        self.tables().chain(&self.further_files)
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
