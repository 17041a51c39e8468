use super::Prepared;
use super::shared::Output;
use super::signals::uninterrupted;
use super::studies::{all, load_studies, report_name};
use super::terminal::{complain, progress, say};
use super::{Invalid, Outcome, idle_acceptances, run_summary};
use crate::input::study::{Study, stem};
use crate::input::suggestion::suggest;
use crate::output::compare::Comparison;
use crate::output::folder::{Draft, Store, holds_results, manifest};
use crate::output::report::{Formats, Summary, studies_index};
use crate::output::{json, slug};
use rayon::prelude::*;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// Fit every candidate at every station, and write the reports
#[derive(clap::Args)]
#[command(after_help = "Examples:
  floodstudy run studies/rhine_meuse.toml
  floodstudy run studies/ --quiet --out public      every study in a folder, with an index
  floodstudy run network.toml --station 54005       one station, beside the full report
  floodstudy run studies/ --check                   are the stored results up to date?")]
pub struct Args {
    /// Study files, or folders of them
    #[arg(required = true, value_name = "STUDY")]
    studies: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
    /// Run this station only, into a folder of its own
    #[arg(long, value_name = "ID")]
    station: Option<String>,
    /// Write nothing, and exit 1 if the stored results are out of date
    #[arg(long)]
    check: bool,
    /// Fit and draw every station again, also those whose inputs have not changed
    #[arg(long)]
    fresh: bool,
    /// Exit 1 if there is any warning that the study does not `accept`
    #[arg(long)]
    deny_warnings: bool,
    /// Put a date on the report: any text, or "today"
    #[arg(long, value_name = "TEXT")]
    date: Option<String>,
}

/// Two studies must not share a folder, also where names ignore case.
fn check_stems(studies: &[Study]) -> Result<(), Invalid> {
    for (k, study) in studies.iter().enumerate() {
        if let Some(other) = studies[..k]
            .iter()
            .find(|other| stem(&other.path).to_lowercase() == stem(&study.path).to_lowercase())
        {
            let (first, second) = (other.path.display(), study.path.display());
            return Err(format!(
                "{first} and {second} have the same file stem, so their reports would share a folder. Rename one, or run them with different `--out`").into());
        }
        report_name(&study.path)?;
    }
    Ok(())
}

fn stored_formats(folder: &Path) -> Formats {
    let listed = manifest(folder);
    Formats::stored(|name| listed.contains(name) || listed.is_empty() && folder.join(name).exists())
}

impl Args {
    pub fn run(&self) -> Outcome {
        let studies = load_studies(&self.studies)?;
        check_stems(&studies)?;
        self.output.on_threads(|| {
            let mut prepared = all(studies.iter().map(Prepared::new))?;
            self.select(&mut prepared)?;
            if self.check { self.compare(&prepared) } else { self.write(&prepared) }
        })
    }

    fn select(&self, prepared: &mut Vec<Prepared>) -> Result<(), Invalid> {
        let Some(wanted) = &self.station else { return Ok(()) };
        let ids: Vec<String> =
            prepared.iter().flat_map(|study| &study.sites).map(|site| site.id.clone()).collect();
        prepared.iter_mut().for_each(|study| {
            study.sites.retain(|site| site.id.to_lowercase() == wanted.to_lowercase())
        });
        prepared.retain(|study| !study.sites.is_empty());
        if prepared.is_empty() {
            Err(format!("there is no station \"{wanted}\": {}", suggest(wanted, &ids)).into())
        } else {
            Ok(())
        }
    }

    fn folder(&self, study: &Prepared) -> PathBuf {
        self.output.out.join(
            stem(&study.study.path)
                + &self
                    .station
                    .as_ref()
                    .map_or(String::new(), |id| format!(".station-{}", slug(id))),
        )
    }

    fn date(&self) -> Option<String> {
        let today = || {
            chrono::DateTime::<chrono::Utc>::from(std::time::SystemTime::now())
                .date_naive()
                .to_string()
        };
        self.date.clone().map(|text| if text == "today" { today() } else { text })
    }

    fn is_denied(&self, study: &Prepared, summaries: &[Summary]) -> bool {
        let has_warnings = summaries.iter().any(|summary| !summary.open_warnings().is_empty());
        self.deny_warnings && (has_warnings || !study.template_slips().is_empty())
    }

    /// A run of one station cannot tell what an entry of `accept` answers at the others.
    fn note_idle_acceptances(&self, study: &Prepared, summaries: &[Summary]) {
        if self.station.is_none() && (!self.output.quiet || self.deny_warnings) {
            idle_acceptances::point_out(study, summaries);
        }
    }

    fn write(&self, prepared: &[Prepared]) -> Outcome {
        let (lock, formats, date) = (self.output.lock()?, self.output.formats(), self.date());
        let bar = progress(
            prepared.iter().map(|study| study.sites.len()).sum(),
            "stations",
            self.output.quiet,
        );
        let reused = AtomicUsize::new(0);
        let draft = |study: &Prepared| {
            let folder = self.folder(study);
            let draft = Draft::begin(&folder, &lock)?;
            for stray in draft.strays() {
                complain(&format!(
                    "note: an earlier version left files of yours in {}. Move back what you miss, and delete that folder",
                    stray.display()
                ));
            }
            // `diff` needs the stored results, and they must not be older than the report.
            let formats = Formats { json: formats.json || holds_results(&folder), ..formats };
            let store = Store::beside(&draft, !self.fresh);
            let summaries =
                study.run_reusing(store.as_ref(), formats, date.as_deref(), &draft, &|| {
                    bar.inc(1)
                })?;
            reused.fetch_add(store.map_or(0, Store::close), Relaxed);
            Ok::<_, Invalid>((summaries, draft))
        };
        // No study is published unless all of them can be.
        let drafts: Vec<_> = prepared.par_iter().map(draft).collect();
        drop(bar);
        let (summaries, drafts): (Vec<_>, Vec<_>) = drafts.into_iter().collect::<Result<_, _>>()?;
        let indexed = self.station.is_none()
            && (prepared.len() > 1 || self.studies.iter().any(|path| path.is_dir()));
        let entries: Vec<_> = prepared
            .iter()
            .zip(&summaries)
            .map(|(study, summaries)| {
                (stem(&study.study.path), study.study.title.as_str(), &summaries[..])
            })
            .collect();
        let index = indexed
            .then(|| studies_index::Index::new(&self.output.out, &entries, formats))
            .transpose()?;
        let ready: Vec<_> = drafts.into_iter().map(Draft::ready).collect::<Result<_, _>>()?;
        let index = uninterrupted(|| {
            ready.into_iter().try_for_each(|ready| ready.publish())?;
            index.map(studies_index::Index::write).transpose()
        })?;
        for (study, summaries) in prepared.iter().zip(&summaries) {
            run_summary::complaints(summaries, !self.output.quiet || self.deny_warnings);
            self.note_idle_acceptances(study, summaries);
            if !self.output.quiet || self.deny_warnings && !study.template_slips().is_empty() {
                run_summary::notes(study);
            }
            if !self.output.quiet {
                run_summary::results(&study.study.title, summaries, &self.folder(study), formats);
            }
        }
        if let Some(reused) =
            Some(reused.into_inner()).filter(|&count| count > 0 && !self.output.quiet)
        {
            let stations: usize = summaries.iter().map(Vec::len).sum();
            say(&format!(
                "Unchanged since the last run, and not fitted again: {reused} of {stations}"
            ));
        }
        if let Some(path) = index.flatten().filter(|_| !self.output.quiet) {
            say(&format!("Index: {}", path.display()));
        }
        let denied = prepared
            .iter()
            .zip(&summaries)
            .any(|(study, summaries)| self.is_denied(study, summaries));
        if denied {
            complain("error: there are warnings, and `--deny-warnings` is set");
        }
        Ok(!denied && summaries.iter().flatten().all(|summary| summary.error.is_none()))
    }

    fn compare(&self, prepared: &[Prepared]) -> Outcome {
        let mut current = true;
        for study in prepared {
            let (folder, whole) = (self.folder(study), self.output.format.is_empty());
            let (comparison, bar) = (
                Comparison::with(&folder),
                progress(study.sites.len(), "stations", self.output.quiet),
            );
            let summaries = study.run(
                if whole { stored_formats(&folder) } else { self.output.formats() },
                self.date().as_deref(),
                &comparison,
                &|| bar.inc(1),
            )?;
            drop(bar);
            run_summary::complaints(&summaries, self.deny_warnings);
            self.note_idle_acceptances(study, &summaries);
            if self.deny_warnings && !study.template_slips().is_empty() {
                run_summary::notes(study);
            }
            let stale = comparison.stale(whole);
            if let Some(first) = stale.iter().find(|name| *name == json::RESULTS).or(stale.first())
            {
                let more = if stale.len() > 1 {
                    format!(" and {} more", stale.len() - 1)
                } else {
                    String::new()
                };
                complain(&format!(
                    "{} is out of date: {first}{more} would change. Run the study without `--check`",
                    folder.display()
                ));
            } else if !self.output.quiet {
                say(&format!("{} is up to date", folder.display()));
            }
            current &= stale.is_empty() && !self.is_denied(study, &summaries);
        }
        Ok(current)
    }
}
