//! Options and steps that several subcommands share.

use super::Invalid;
use super::signals::uninterrupted;
use super::terminal::{complain, say};
use crate::output::folder::{Draft, Lock, manifest, recover};
use crate::output::report::content::Item;
use crate::output::report::{Formats, write_page};
use crate::output::{Sink, json};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Html,
    #[value(alias = "md")]
    Markdown,
    Json,
    Csv,
    Parquet,
    Docx,
}

#[derive(clap::Args)]
pub struct Output {
    /// The directory that gets a folder for each study
    #[arg(long, value_name = "DIR", default_value = "reports")]
    pub out: PathBuf,
    /// What to write; stored results are always kept up to date [default: all but parquet and docx]
    #[arg(long, value_delimiter = ',')]
    pub format: Vec<Format>,
    /// The number of threads [default: one a core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Print errors only
    #[arg(long, short)]
    pub quiet: bool,
}

/// Does `work` on so many threads, or with zero on one a core.
pub fn on_threads<T: Send>(
    threads: usize,
    work: impl FnOnce() -> Result<T, Invalid> + Send,
) -> Result<T, Invalid> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(16 << 20).build();
    pool.map_err(|error| format!("the threads cannot be started: {error}. Lower `--jobs`"))?
        .install(work)
}

/// Waits for other runs in the directory `out`, and completes what a killed one has left.
pub fn lock(out: &Path, quiet: bool) -> Result<Lock, Invalid> {
    let lock = Lock::take(out, || {
        if !quiet {
            complain(&format!("Waiting for another run to finish in {}", out.display()));
        }
    })?;
    recover(out, &lock);
    Ok(lock)
}

impl Output {
    pub fn formats(&self) -> Formats {
        let wants = |format| self.format.is_empty() || self.format.contains(&format);
        Formats {
            html: wants(Format::Html),
            markdown: wants(Format::Markdown),
            json: wants(Format::Json),
            csv: wants(Format::Csv),
            parquet: self.format.contains(&Format::Parquet),
            word: self.format.contains(&Format::Docx),
        }
    }

    /// Does `work` on the threads that were asked for.
    pub fn on_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Invalid> + Send,
    ) -> Result<T, Invalid> {
        on_threads(self.jobs.map_or(0, usize::from), work)
    }

    pub fn lock(&self) -> Result<Lock, Invalid> {
        lock(&self.out, self.quiet)
    }

    /// Refuses formats that an experiment does not write, before its work is done.
    pub fn check_experiment(&self) -> Result<(), Invalid> {
        if [Format::Csv, Format::Parquet, Format::Docx]
            .iter()
            .any(|format| self.format.contains(format))
        {
            Err("this command writes no CSV, Parquet or Word. Choose from html, markdown and json"
                .to_owned()
                .into())
        } else {
            Ok(())
        }
    }

    /// Writes an experiment's report and JSON as one folder, and prints its summary.
    pub fn publish_experiment(
        &self,
        folder: &str,
        title: &str,
        items: &[Item],
        (name, outcome): (&str, &impl serde::Serialize),
        summary: &str,
    ) -> Result<(), Invalid> {
        let (folder, lock) = (self.out.join(folder), self.lock()?);
        let draft = Draft::begin(&folder, &lock)?;
        write_page("report", title, items, self.formats(), &draft)?;
        if self.formats().json || manifest(&folder).contains(name) {
            draft.append(name, &json::document(outcome))?;
        }
        let ready = draft.ready()?;
        uninterrupted(|| ready.publish())?;
        if !self.quiet {
            let main = self
                .formats()
                .pages()
                .next()
                .map_or(name.into(), |extension| format!("report.{extension}"));
            say(&format!("{summary}\n\nReport: {}", folder.join(main).display()));
        }
        Ok(())
    }
}

/// Writes new files into a folder, or none if any is there already.
pub fn write_new(folder: &Path, files: &[(&str, &str)]) -> Result<(), Invalid> {
    if let Some(taken) =
        files.iter().map(|(name, _)| folder.join(name)).find(|path| path.symlink_metadata().is_ok())
    {
        return Err(format!(
            "{}: this file already exists, so nothing was written. Name another folder, or move it away",
            taken.display()).into());
    }
    files.iter().try_for_each(|(name, text)| {
        let path = folder.join(name);
        let write = || {
            std::fs::create_dir_all(path.parent().unwrap_or(folder))?;
            std::io::Write::write_all(&mut std::fs::File::create_new(&path)?, text.as_bytes())
        };
        write().map_err(|error| {
            format!("{}: cannot write here: {error}. Name another folder", path.display()).into()
        })
    })
}
