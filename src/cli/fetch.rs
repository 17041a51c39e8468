use super::invalid::in_words;
use super::signals::uninterrupted;
use super::studies::load_studies;
use super::terminal::{complain, harmless, say};
use super::{Outcome, revision};
use crate::input::data::{masked, public_url};
use crate::input::fetch::{Client, Diagnostic, DownloadError, Job, Keys, Limits, Update, jobs};
use crate::output::folder::{remove_abandoned_files, replace_file};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Refresh each data file from its `url`
#[derive(clap::Args)]
#[command(after_help = "Example:
  floodstudy fetch studies/ && floodstudy run studies/

A proxy is taken from ALL_PROXY, HTTPS_PROXY or HTTP_PROXY, in that order, or else from Windows.
NO_PROXY is honoured.
Certificates are checked against Mozilla's roots and the system's, or those in SSL_CERT_FILE.
Keys come from FLOODSTUDY_KEYS: HOST=KEY for the header X-Api-Key, or HOST?PARAMETER=KEY for the address.
Exit status: 0 all files are fresh; 1 some download failed, and its old file stays; 2 a study is invalid.")]
pub struct Args {
    /// Study files, or folders of them
    #[arg(required = true, value_name = "STUDY")]
    studies: Vec<PathBuf>,
    /// The longest that one attempt may take
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    /// How often to try again after a passing failure
    #[arg(long, value_name = "N", default_value_t = 3)]
    retries: u32,
    /// The largest download, with all its pages
    #[arg(long, value_name = "MB", default_value_t = 256, value_parser = clap::value_parser!(u64).range(1..=crate::input::data::LARGEST_FILE >> 20))]
    max_size: u64,
    /// Accept a download that lacks years or stations of the stored file
    #[arg(long)]
    allow_shorter: bool,
    /// Accept any download that reads as discharge data, however much it changes
    #[arg(long)]
    force: bool,
    /// Print errors only
    #[arg(long, short)]
    quiet: bool,
}

#[derive(Debug, thiserror::Error)]
enum RefreshError {
    #[error("{0}{cause}", cause = cause_in_words(.0))]
    Download(#[from] DownloadError),
    #[error(
        "the download is in doubt: {}. Open the address to see what it gives. If that is right, \
         pass `{}`",
        revision::diagnostics(.0),
        if .0.iter().all(Diagnostic::is_loss) { "--allow-shorter" } else { "--force" }
    )]
    Suspect(Vec<Diagnostic>),
    #[error("the file cannot be written: {0}. Check the space and the permissions")]
    Write(#[from] std::io::Error),
}

fn cause_in_words(error: &DownloadError) -> String {
    match error {
        DownloadError::Unreadable(cause) => format!(": {}", in_words(cause)),
        _ => String::new(),
    }
}

impl Args {
    /// Says what changed. On any trouble the old file stays.
    fn refresh(&self, job: &Job, client: &Client) -> Result<String, RefreshError> {
        let folder = job.path.parent().unwrap_or(Path::new("."));
        remove_abandoned_files(folder);
        let Some(Update { bytes, revision }) = job.download(client)? else {
            return Ok("unchanged".into());
        };
        let is_waived =
            |diagnostic: &Diagnostic| self.force || self.allow_shorter && diagnostic.is_loss();
        if !revision.diagnostics.iter().all(is_waived) {
            return Err(RefreshError::Suspect(revision.diagnostics));
        }
        std::fs::create_dir_all(folder)?;
        uninterrupted(|| replace_file(&job.path, &bytes))?;
        Ok(revision::update(&revision))
    }

    pub fn run(&self) -> Outcome {
        let studies = load_studies(&self.studies)?;
        let jobs: Vec<Job> = studies
            .iter()
            .map(jobs)
            .collect::<Result<Vec<_>, _>>()?
            .into_iter()
            .flatten()
            .collect();
        if jobs.is_empty() {
            if !self.quiet {
                say("No station has a `url` in its `data`, so there is nothing to fetch.");
            }
            return Ok(true);
        }
        let timeout = Duration::from_secs(self.timeout.into());
        let limits = Limits { timeout, retries: self.retries, largest: self.max_size << 20 };
        let (client, mut fresh) = (Client::new(limits, Keys::from_environment()?)?, true);
        for job in &jobs {
            let path = job.path.display();
            match self.refresh(job, &client) {
                Ok(_) if self.quiet => {}
                Ok(changes) => say(&harmless(&format!("{path}: {changes}"))),
                Err(why) => {
                    fresh = false;
                    let (url, why) = (public_url(job.url), masked(&why.to_string()));
                    complain(&harmless(&format!(
                        "error: {path} was not refreshed from {url}: {why}"
                    )));
                }
            }
        }
        Ok(fresh)
    }
}
