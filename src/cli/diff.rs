use super::terminal::{complain, harmless, say};
use super::{Invalid, Outcome};
use crate::input::data::{DataError, masked, text};
use crate::output::diff::{Results, Summary, compare};
use crate::output::json;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    #[value(alias = "md")]
    Markdown,
    Json,
    Html,
}

/// Say what changed between two results
#[derive(clap::Args)]
#[command(after_help = "Examples:
  floodstudy diff last-night/study reports/study
  floodstudy diff old.json new.json --tolerance 0.01 --format markdown
  floodstudy diff old.json new.json --summary --limit 10%
  floodstudy diff old.json new.json --format html > changes.html

Exit status: 0 no change beyond the tolerance; 1 a change; 2 trouble.
With --limit: 0 nothing needs a review; 1 something does; 2 trouble.")]
pub struct Args {
    /// A results.json, or its folder
    old: PathBuf,
    /// The same, later
    new: PathBuf,
    /// How far a figure may move: relatively for a discharge, absolutely for a weight. At 0, every
    /// changed year, setting and warning counts too
    #[arg(long, default_value = "0", value_name = "SHARE", value_parser = share)]
    tolerance: Share,
    /// Print at most 60 lines: the causes, and the stations by the move of their design discharge
    #[arg(long)]
    summary: bool,
    /// Exit 1 only if a design discharge moves by more than this, or a station newly fails or is gone
    #[arg(long, value_name = "SHARE", value_parser = share, conflicts_with = "tolerance")]
    limit: Option<Share>,
    /// With html, the summary is a page that has every station
    #[arg(long, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy)]
struct Share {
    share: f64,
    is_percentage: bool,
}

fn share(text: &str) -> Result<Share, &'static str> {
    let (number, scale) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 0.01));
    let number = number.parse::<f64>().ok().filter(|x| x.is_finite() && *x >= 0.0);
    let share = number.ok_or("give a share such as 0.01, or 1%")? * scale;
    Ok(Share { share, is_percentage: text.ends_with('%') })
}

impl Share {
    /// What to say of a number that seems to lack its percent sign.
    fn doubt(self, flag: &str) -> Option<String> {
        let Self { share, is_percentage } = self;
        (share >= 1.0 && !is_percentage).then(|| {
            format!(
                "`{flag} {share}` means {:.0}%, which lets nearly any change pass. \
                 Did you mean `{flag} {share}%`?",
                100.0 * share
            )
        })
    }
}

/// The results of some hundred thousand stations.
const LARGEST_RESULTS: u64 = 8 << 30;

/// Reads a `results.json`, or the one in a folder.
fn open(path: &Path) -> Result<Results, Invalid> {
    let path = if path.is_dir() { path.join(json::RESULTS) } else { path.into() };
    let bytes = text::read_file(&path, LARGEST_RESULTS).map_err(|error| match error {
        DataError::NoSuchFile => {
            let remedy = "Name a results.json, or the report folder that holds one";
            format!("{}: there is no such file. {remedy}", path.display()).into()
        }
        other => Invalid::in_file(path.display(), &other),
    })?;
    Ok(Results::parse(&path, &bytes)?)
}

impl Args {
    pub fn run(&self) -> Outcome {
        if let Some(doubt) = self.tolerance.doubt("--tolerance") {
            complain(&format!("warning: {doubt}"));
        }
        // `--limit` runs unattended, so this is an error.
        if let Some(doubt) = self.limit.and_then(|limit| limit.doubt("--limit")) {
            return Err(doubt.into());
        }
        if self.summary && matches!(self.format, Format::Json) {
            let refusal = "`--summary` is for reading, and JSON always lists every change. Leave out one of the two";
            return Err(refusal.to_owned().into());
        }
        let (old, new) = (open(&self.old)?, open(&self.new)?);
        let difference = compare(&old, &new, self.tolerance.share);
        let limit = self.limit.map(|limit| limit.share);
        // Results of version 0.1 may hold the key of a `url`.
        let summary = Summary::new([&old, &new], &difference, limit, masked);
        let markdown = matches!(self.format, Format::Markdown);
        say(&match self.format {
            Format::Html => {
                summary.page().map_err(|cause| format!("the page cannot be made: {cause}"))?
            }
            Format::Json => {
                masked(String::from_utf8_lossy(&json::document(&difference)).trim_end())
            }
            _ if self.summary => summary.screen(markdown),
            _ => masked(&difference.show(markdown)),
        });
        if limit.is_some() && !self.summary && summary.needs_review() {
            summary.verdict().iter().skip(1).for_each(|reason| complain(&harmless(reason)));
        }
        Ok(if limit.is_some() { !summary.needs_review() } else { !difference.changed })
    }
}
