//! The error of a study or a call that cannot be run.
//! The errors of input and output become sentences here.

use crate::input::data::{DataError, masked};
use crate::input::fetch::FetchError;
use crate::input::site::SitesError;
use crate::input::study::StudyError;
use crate::output::OutputError;
use crate::output::wording::Wording;
use crate::results::Text;
use miette::{GraphicalReportHandler, GraphicalTheme, Report};

const SMALLER_STUDY: &str = "Put the records in one data file and take them all with \
    `station_column`, or split the study";

/// What an [`Invalid`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InvalidKind {
    /// A file is missing, too large, or not what it should be.
    Unreadable,
    /// The study or the call has a mistake.
    Mistake,
    /// A report cannot be made from its templates and its language, or cannot be written.
    Report,
}

/// A file or a call that cannot be run. It displays each mistake with its place and its remedy.
///
/// ```
/// use floodstudy::{InvalidKind, study::Study};
///
/// assert_eq!(Study::load("absent.toml").unwrap_err().kind(), InvalidKind::Unreadable);
/// ```
#[derive(Debug)]
pub struct Invalid {
    kind: InvalidKind,
    reports: Vec<Report>,
    left_out: usize,
}

/// An error of reading or of analysis, in the catalogue's words.
pub fn in_words(error: &impl serde::Serialize) -> String {
    Wording::english().words(&Text::of("error", error))
}

impl Invalid {
    /// What it is about.
    pub fn kind(&self) -> InvalidKind {
        self.kind
    }

    fn unreadable(message: String) -> Self {
        Self { kind: InvalidKind::Unreadable, ..message.into() }
    }

    pub(super) fn in_file(name: impl std::fmt::Display, cause: &DataError) -> Self {
        Self::unreadable(format!("{name}: {}", in_words(cause)))
    }

    /// Without the mark that a terminal shows in front of it.
    pub(super) fn message(&self) -> String {
        let text = self.render(false);
        text.trim_start().trim_start_matches("x ").into()
    }

    pub(super) fn render(&self, colour: bool) -> String {
        let theme = if colour { GraphicalTheme::unicode() } else { GraphicalTheme::none() };
        let handler = GraphicalReportHandler::new_themed(theme)
            .with_wrap_lines(false)
            .with_context_lines(1)
            .with_links(false);
        let mut text = String::new();
        for report in &self.reports {
            // Writing to a string cannot fail.
            let _ = handler.render_report(&mut text, report.as_ref());
            text.push('\n');
        }
        if self.left_out > 0 {
            text += &format!("... and {} more\n", self.left_out);
        }
        masked(text.trim_end())
    }
}

impl std::fmt::Display for Invalid {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Invalid {}

impl From<String> for Invalid {
    fn from(message: String) -> Self {
        Self { kind: InvalidKind::Mistake, reports: vec![Report::msg(message)], left_out: 0 }
    }
}

impl FromIterator<Invalid> for Invalid {
    fn from_iter<I: IntoIterator<Item = Invalid>>(all: I) -> Self {
        let joined = all.into_iter().reduce(|mut joined, one| {
            joined.reports.extend(one.reports);
            joined.left_out += one.left_out;
            joined
        });
        joined.unwrap_or(Self { kind: InvalidKind::Mistake, reports: Vec::new(), left_out: 0 })
    }
}

impl From<StudyError> for Invalid {
    fn from(error: StudyError) -> Self {
        match error {
            StudyError::Unreadable { name, cause } => Self::in_file(name, &cause),
            StudyError::TooLarge { name, megabytes } => Self::unreadable(format!(
                "{name}: a study file has a limit of {megabytes} MB. {SMALLER_STUDY}"
            )),
            StudyError::NeedsMemory { name, megabytes } => Self::unreadable(format!(
                "{name}: reading this study takes about {megabytes} MB of memory, which the system does \
                 not grant. {SMALLER_STUDY}"
            )),
            StudyError::DataFile { name } => Self::unreadable(format!(
                "{name}: this is not a study file, which is TOML. If it holds data, run `floodstudy \
                 inspect {name}`: it shows how the file is read, and prints a block to paste into \
                 a study"
            )),
            StudyError::Mistakes { shown, more } => {
                Self { kind: InvalidKind::Mistake, reports: shown, left_out: more }
            }
            StudyError::Malformed { name, cause } => {
                let remedy = "Write whole numbers without a decimal point, and keep them small";
                format!("{name}: {cause}. {remedy}").into()
            }
        }
    }
}

impl From<SitesError> for Invalid {
    fn from(error: SitesError) -> Self {
        match error {
            SitesError::InRegion { study, id, cause } => {
                format!("{}: region \"{id}\": {}", study.display(), in_words(&cause)).into()
            }
            SitesError::UnknownAttribute { study, station, name, suggestion } => format!(
                "{}: station \"{station}\" has the attribute `{name}`, and draws on no region that has it. \
                 Remove it, or correct it: {suggestion}",
                study.display()
            )
            .into(),
            SitesError::DuplicateId { study, id, earlier } => format!(
                "{}: the station id \"{id}\" duplicates \"{earlier}\". Ids must differ in more than \
                 case: rename one, or take single stations from the file with `station` and an `id`",
                study.display()
            )
            .into(),
        }
    }
}

impl From<OutputError> for Invalid {
    fn from(error: OutputError) -> Self {
        Self { kind: InvalidKind::Report, ..error.to_string().into() }
    }
}

impl From<FetchError> for Invalid {
    fn from(error: FetchError) -> Self {
        error.to_string().into()
    }
}
