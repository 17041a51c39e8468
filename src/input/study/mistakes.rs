//! Mistakes in a file, each with its place and its remedy.

use crate::input::data::DataError;
use miette::{LabeledSpan, MietteDiagnostic, NamedSource, Report};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

const MOST_SHOWN: usize = 30;
/// A line longer than this, such as one with a whole record, is not shown under its mistake.
const LONGEST_LINE: usize = 2000;

/// The spans of a key and of its value.
pub type Spans = HashMap<String, (Range<usize>, Range<usize>)>;

/// A JSON pointer one step further.
pub fn child(pointer: &str, step: impl ToString) -> String {
    format!("{pointer}/{}", step.to_string().replace('~', "~0").replace('/', "~1"))
}

/// Why a study or a simulation cannot be run.
#[derive(Debug)]
pub enum StudyError {
    Unreadable {
        name: String,
        cause: DataError,
    },
    TooLarge {
        name: String,
        megabytes: u64,
    },
    NeedsMemory {
        name: String,
        megabytes: usize,
    },
    /// The file holds data, or at any rate no TOML.
    DataFile {
        name: String,
    },
    /// The first mistakes, each with its place and remedy, and how many more there are.
    Mistakes {
        shown: Vec<Report>,
        more: usize,
    },
    /// A value that the schema admits and its type does not.
    Malformed {
        name: String,
        cause: serde_json::Error,
    },
}

pub struct Mistakes {
    name: String,
    text: String,
    pub spans: Spans,
    /// Whether keys were removed for breaking the schema, so that a missing one proves nothing.
    pub pruned: bool,
    found: Vec<(Range<usize>, String, String)>,
}

impl Mistakes {
    pub fn new(name: String, text: String) -> Self {
        Self { name, text, spans: Spans::new(), pruned: false, found: Vec::new() }
    }

    pub fn at_span(
        &mut self,
        span: Range<usize>,
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) {
        self.found.push((span, message.into(), remedy.into()));
    }

    /// The spans at `pointer`, or at its nearest parent that was written.
    fn spans_at(&self, mut pointer: &str) -> (Range<usize>, Range<usize>) {
        loop {
            match (self.spans.get(pointer), pointer.rsplit_once('/')) {
                (Some(spans), _) => return spans.clone(),
                (None, Some((parent, _))) => pointer = parent,
                (None, None) => return (0..0, 0..0),
            }
        }
    }

    /// The number of the line on which the value at `pointer` starts.
    pub fn line_of(&self, pointer: &str) -> usize {
        let start = self.spans_at(pointer).1.start.min(self.text.len());
        1 + memchr::memchr_iter(b'\n', &self.text.as_bytes()[..start]).count()
    }

    pub fn at(&mut self, pointer: &str, message: impl Into<String>, remedy: impl Into<String>) {
        self.at_span(self.spans_at(pointer).1, message, remedy);
    }

    pub fn at_key(&mut self, pointer: &str, message: impl Into<String>, remedy: impl Into<String>) {
        self.at_span(self.spans_at(pointer).0, message, remedy);
    }

    /// The mistakes so far, in the order of the file, if there are any.
    pub fn finish(&mut self) -> Result<(), StudyError> {
        if self.found.is_empty() {
            return Ok(());
        }
        self.found.sort_by(|a, b| (a.0.start, &a.1).cmp(&(b.0.start, &b.1)));
        self.found.dedup();
        let source = Arc::new(NamedSource::new(&self.name, self.text.clone()));
        let report = |(span, message, remedy): &(Range<usize>, String, String)| {
            // Only the first line of a long value is underlined.
            let start = self.text.floor_char_boundary(span.start);
            let end = self.text.floor_char_boundary(span.end.max(start));
            let end = self.text[start..end].find('\n').map_or(end, |length| start + length);
            let mut diagnostic = MietteDiagnostic::new(message);
            diagnostic.help = Some(remedy.clone()).filter(|remedy| !remedy.is_empty());
            let line_start = self.text[..start].rfind('\n').map_or(0, |at| at + 1);
            if self.text.is_empty()
                || self.text[line_start..]
                    .lines()
                    .next()
                    .is_some_and(|line| line.len() > LONGEST_LINE)
            {
                diagnostic.message = format!(
                    "{}:{}: {message}",
                    self.name,
                    self.text[..start].matches('\n').count() + 1
                );
                return Report::new(diagnostic);
            }
            Report::new(diagnostic.with_label(LabeledSpan::new_primary_with_span(None, start..end)))
                .with_source_code(source.clone())
        };
        Err(StudyError::Mistakes {
            shown: self.found.iter().take(MOST_SHOWN).map(report).collect(),
            more: self.found.len().saturating_sub(MOST_SHOWN),
        })
    }
}
