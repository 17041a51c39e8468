//! The error of a study or a call that cannot be run. Here every wing's errors become sentences.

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

/// A file or a call that cannot be run.
#[derive(Debug)]
pub struct Invalid {
    reports: Vec<Report>,
    left_out: usize,
}

/// An error of reading or of analysis, in the catalogue's words.
pub fn in_words(error: &impl serde::Serialize) -> String {
    Wording::english().words(&Text::of("error", error))
}

impl Invalid {
    pub(super) fn in_file(name: impl std::fmt::Display, cause: &DataError) -> Self {
        format!("{name}: {}", in_words(cause)).into()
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
        Self { reports: vec![Report::msg(message)], left_out: 0 }
    }
}

impl FromIterator<Invalid> for Invalid {
    fn from_iter<I: IntoIterator<Item = Invalid>>(all: I) -> Self {
        all.into_iter().fold(Self { reports: Vec::new(), left_out: 0 }, |mut joined, one| {
            joined.reports.extend(one.reports);
            joined.left_out += one.left_out;
            joined
        })
    }
}

impl From<StudyError> for Invalid {
    fn from(error: StudyError) -> Self {
        match error {
            StudyError::Unreadable { name, cause } => Self::in_file(name, &cause),
            StudyError::TooLarge { name, megabytes } => {
                format!("{name}: a study file has a limit of {megabytes} MB. {SMALLER_STUDY}").into()
            }
            StudyError::NeedsMemory { name, megabytes } => format!(
                "{name}: reading this study takes about {megabytes} MB of memory, which the system does \
                 not grant. {SMALLER_STUDY}"
            )
            .into(),
            StudyError::DataFile { name } => format!(
                "{name}: this is not a study file, which is TOML. If it holds data, run `floodstudy \
                 inspect {name}`: it shows how the file is read, and prints a block to paste into \
                 a study"
            )
            .into(),
            StudyError::Mistakes { shown, more } => Self { reports: shown, left_out: more },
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
        error.to_string().into()
    }
}

impl From<FetchError> for Invalid {
    fn from(error: FetchError) -> Self {
        error.to_string().into()
    }
}
