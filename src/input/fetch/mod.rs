//! Refreshes a study's data files from their addresses.

mod address;
mod destination;
mod download;
mod error;
mod keys;
mod network;
mod page;
mod paging;
mod retrieval;
mod revision;
mod windows_proxy;

pub use download::{Client, Limits};
pub use error::{DownloadError, FetchError};
pub use keys::Keys;
pub use revision::{Diagnostic, Revision};

use crate::input::data::{Data, DataError, File, LARGEST_FILE, Outline, text};
use crate::input::sites::from_file;
use crate::input::study::{StationPlan, Study};
use destination::destination;
use std::path::PathBuf;

/// The environment variable that holds the keys of services.
const VARIABLE: &str = "FLOODSTUDY_KEYS";
/// A reply with fewer annual maxima than this is an error page or the like, and no record.
const FEWEST_YEARS: usize = 3;
/// A stored file with fewer lines of digits is a placeholder, and nothing is lost with it.
const FEWEST_LINES: usize = 10;

/// One file, and the tables of the study that read it.
pub struct Job<'a> {
    pub path: PathBuf,
    pub url: &'a str,
    plans: Vec<&'a StationPlan>,
}

/// A download that reads as a record and differs from the stored file.
pub struct Update {
    pub bytes: Vec<u8>,
    pub revision: Revision,
}

/// Each file that has a `url`, once.
pub fn jobs(study: &Study) -> Result<Vec<Job<'_>>, FetchError> {
    let mut jobs: Vec<Job> = Vec::new();
    for (path, url) in
        study.files().filter_map(|plan| plan.data.path.as_deref().zip(plan.data.url.as_deref()))
    {
        let path = destination(study, path)?;
        match jobs.iter().find(|job| job.path == path) {
            Some(job) if job.url != url => {
                return Err(FetchError::TwoUrls { study: study.path.clone(), path });
            }
            Some(_) => {}
            None => {
                let plans = study
                    .files()
                    .filter(|plan| {
                        plan.data.path.as_ref().is_some_and(|stored| study.locate(stored) == path)
                    })
                    .collect();
                jobs.push(Job { path, url, plans });
            }
        }
    }
    Ok(jobs)
}

impl Job<'_> {
    /// Refuses a file from which some table of the study would get no record.
    fn check(&self, file: &Result<File, DataError>) -> Result<(), DownloadError> {
        let of_table = |(stations, plan): (Vec<crate::input::data::Loaded>, &&StationPlan)| {
            let mut read = stations.iter().filter_map(|station| station.maxima.as_ref().ok());
            let years: usize = read.clone().map(|maxima| maxima.record.gauged().count()).sum();
            // The part of a gauge that has just moved may not have a whole year yet.
            if years >= FEWEST_YEARS
                || plan.is_part && read.any(|maxima| !maxima.record.years().is_empty())
            {
                return Ok(());
            }
            let error = stations.into_iter().find_map(|station| station.maxima.err());
            Err(error.map_or(
                DownloadError::TooFewYears { fewest: FEWEST_YEARS },
                DownloadError::Unreadable,
            ))
        };
        from_file(file, &self.plans).into_iter().zip(&self.plans).try_for_each(of_table)
    }

    /// Each way in which the study parses the file.
    fn readings(&self) -> Vec<Data> {
        let mut distinct: Vec<Data> = Vec::new();
        for data in self.plans.iter().flat_map(|plan| plan.data.by_column()) {
            if !distinct.iter().any(|known| known.parses_like(&data)) {
                distinct.push(data);
            }
        }
        distinct
    }

    /// How a file differs from the stored one; none if only in the time of its retrieval.
    fn compare(&self, stored: &Result<File, DataError>, new: &File) -> Option<Revision> {
        let (mut revision, mut pairs, readings) =
            (Revision::default(), Vec::new(), self.readings());
        for data in &readings {
            let outline = |file: &File| Some(file.parse(data).ok()?.outline(data));
            let (before, after) = (stored.as_ref().ok().and_then(outline), outline(new));
            let column = data.value_column().filter(|_| readings.len() > 1);
            let column = column.map_or("", |label| &label.0);
            let none = Outline::default();
            revision.add(column, before.as_ref().unwrap_or(&none), after.as_ref().unwrap_or(&none));
            pairs.extend(before.zip(after));
        }
        let Ok(stored) = stored else { return Some(revision) };
        let is_same = |(before, after): &(Outline, Outline)| {
            retrieval::is_only_difference((stored, before), (new, after))
        };
        let figures =
            || stored.lines().into_iter().filter(|line| line.1.contains(char::is_numeric));
        if pairs.is_empty() && figures().count() >= FEWEST_LINES {
            revision.diagnostics.push(Diagnostic::StoredUnread);
        }
        (pairs.is_empty() || !revision.is_empty() || !pairs.iter().all(is_same)).then_some(revision)
    }

    /// The whole download; none if the stored file says the same.
    pub fn download(&self, client: &Client) -> Result<Option<Update>, DownloadError> {
        let paging::Whole { bytes, diagnostic } = paging::whole(client, self.url)?;
        let new = File::of(&bytes);
        self.check(&new)?;
        let new = new.map_err(DownloadError::Unreadable)?;
        let stored = text::read_file(&self.path, LARGEST_FILE);
        let is_damaged = |error: &DataError| {
            !matches!(
                error,
                DataError::NoSuchFile
                    | DataError::EmptyFile
                    | DataError::WebPage
                    | DataError::FirstPage
            )
        };
        let stored = stored.and_then(|bytes| File::of(&bytes));
        let mut revision = match self.compare(&stored, &new) {
            Some(revision) => revision,
            // A first page that was once stored must not pass for the record ever after.
            None if matches!(diagnostic, Some(Diagnostic::FirstPage(_))) => Revision::default(),
            None => return Ok(None),
        };
        revision.diagnostics.extend(diagnostic);
        revision
            .diagnostics
            .extend(stored.err().filter(is_damaged).map(|_| Diagnostic::StoredUnread));
        Ok(Some(Update { bytes, revision }))
    }
}
