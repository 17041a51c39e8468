//! A study on its way from its file, through the analysis, to its output.

use super::Invalid;
use super::fingerprint::Fingerprints;
use crate::analysis::regional::{PriorProvider, Purpose};
use crate::analysis::{self, station};
use crate::input::data::portable;
use crate::input::regions::Region;
use crate::input::site::Site;
use crate::input::sites::sites;
use crate::input::study::Study;
use crate::input::templates::{self, FolderError, TemplateFile};
use crate::output::folder::Store;
use crate::output::report::{Formats, OwnFile, Summary, Templates};
use crate::output::{Rendered, Sink, Writer};
use crate::results::{FORMAT, FileHash, PROGRAM, Provenance, VERSION};
use std::path::Path;

/// A study whose data and templates are read, so that only fitting and writing are left.
pub struct Prepared<'a> {
    pub study: &'a Study,
    pub sites: Vec<Site<'a>>,
    pub regions: Vec<Region<'a>>,
    /// None for the built-in ones, which are not read until something is written.
    pub(super) templates: Option<Templates>,
}

fn refusal(folder: &Path, error: FolderError) -> Invalid {
    match error {
        FolderError::File { path, cause } => Invalid::in_file(path.display(), &cause),
        FolderError::Unreadable(kind) => format!(
            "{}: the folder of templates cannot be read ({kind}). Check `templates` under [report]",
            folder.display()
        )
        .into(),
    }
}

/// The templates, the wording and the images of a study's report.
fn house_style(study: &Study) -> Result<Templates, Invalid> {
    let custom = |TemplateFile { name, bytes, text, sha256 }| OwnFile {
        hash: FileHash { path: name, sha256 },
        bytes,
        text,
    };
    let folder = study.report.templates.as_ref().map(|folder| study.locate(folder));
    let files = folder
        .as_ref()
        .map(|folder| templates::read_folder(folder).map_err(|error| refusal(folder, error)));
    let logo = study.report.logo.as_ref().map(|path| {
        templates::read_file(&study.locate(path), portable(path))
            .map_err(|error| refusal(study.folder(), error))
    });
    let files = files.transpose()?.into_iter().flatten().map(custom).collect();
    Ok(Templates::of_study(
        folder.as_deref(),
        files,
        logo.transpose()?.map(custom),
        study.report.language.as_deref(),
    )?)
}

impl<'a> Prepared<'a> {
    pub fn new(study: &'a Study) -> Result<Self, Invalid> {
        let report = &study.report;
        let is_own =
            report.templates.is_some() || report.logo.is_some() || report.language.is_some();
        let templates = is_own.then(|| house_style(study)).transpose()?;
        let (sites, regions) = sites(study)?;
        Ok(Self { study, sites, regions, templates })
    }

    /// The warnings about its own templates.
    pub(super) fn template_slips(&self) -> Vec<String> {
        self.templates
            .iter()
            .flat_map(|templates| &templates.slips)
            .map(ToString::to_string)
            .collect()
    }

    pub fn provenance(&self, date: Option<&str>) -> Provenance {
        let study = self.study;
        let path = study.path.file_name().unwrap_or_default().to_string_lossy().into();
        Provenance {
            format: FORMAT,
            program: PROGRAM,
            version: VERSION,
            title: study.title.clone(),
            description: study.description.clone(),
            date: date.map(str::to_owned),
            study: FileHash { path, sha256: study.sha256.clone() },
            templates: self
                .templates
                .iter()
                .flat_map(|templates| templates.custom.clone())
                .collect(),
        }
    }

    /// Analyses every station and writes the formats to `sink`. `done` is called after each one.
    pub fn run(
        &self,
        formats: Formats,
        date: Option<&str>,
        sink: &dyn Sink,
        done: &(dyn Fn() + Sync),
    ) -> Result<Vec<Summary>, Invalid> {
        self.run_reusing(None, formats, date, sink, done)
    }

    /// The same, but a station that the `store` holds with the same fingerprint is taken from there.
    pub(super) fn run_reusing(
        &self,
        store: Option<&Store>,
        formats: Formats,
        date: Option<&str>,
        sink: &dyn Sink,
        done: &(dyn Fn() + Sync),
    ) -> Result<Vec<Summary>, Invalid> {
        let (provenance, stations) = (self.provenance(date), self.sites.len());
        let provider = PriorProvider::new(&self.regions, &self.sites, Purpose::Run);
        let regions = provider.regions();
        let reuse = store.and_then(|store| {
            Some((store, Fingerprints::new(self, &provenance, &regions, formats)?))
        });
        let templates = self.templates.as_ref().unwrap_or_else(|| Templates::standard());
        let writer = Writer::begin(
            &provenance,
            regions,
            &self.study.report,
            templates,
            formats,
            stations,
            sink,
        )?;
        let anew = |rank: usize, site: &Site, sink: &dyn Sink| {
            writer.render(rank, station::analyse(site, &provider, formats.detail()), sink)
        };
        let work = |rank: usize, site: &Site| {
            let Some((store, fingerprints)) = &reuse else { return anew(rank, site, sink) };
            let fingerprint = fingerprints.of(site, writer.place(rank));
            let decode = |bytes: &[u8]| Rendered::decode(bytes, station::source(site));
            store.recall(&fingerprint, decode).map(Ok).unwrap_or_else(|| {
                let files = store.noting();
                anew(rank, site, &files)
                    .inspect(|made| store.remember(&fingerprint, files, &made.encode()))
            })
        };
        let counted = |rank: usize, site: &Site| work(rank, site).inspect(|_| done());
        Ok(writer.write(analysis::run::batches(&self.sites, &counted))?)
    }
}
