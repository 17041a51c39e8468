//! Which files a run writes.

use crate::output::json::RESULTS;
use crate::results::Detail;

#[derive(Clone, Copy, Debug, Default)]
pub struct Formats {
    pub html: bool,
    pub markdown: bool,
    pub json: bool,
    pub csv: bool,
    pub parquet: bool,
    pub word: bool,
}

impl Formats {
    /// What these formats show beyond the results.
    pub fn detail(self) -> Detail {
        match (self.has_report(), self.csv || self.parquet) {
            (true, _) => Detail::Report,
            (false, true) => Detail::Curves,
            (false, false) => Detail::Results,
        }
    }

    pub fn has_report(self) -> bool {
        self.html || self.markdown || self.word
    }

    /// Each format with the file that shows it, the one to open first in front.
    fn main_files(&mut self) -> [(&mut bool, &'static str); 6] {
        [
            (&mut self.html, "report.html"),
            (&mut self.markdown, "report.md"),
            (&mut self.word, "report.docx"),
            (&mut self.json, RESULTS),
            (&mut self.csv, "levels.csv"),
            (&mut self.parquet, "levels.parquet"),
        ]
    }

    pub fn main_file(mut self) -> &'static str {
        self.main_files()
            .into_iter()
            .find_map(|(is_wanted, name)| is_wanted.then_some(name))
            .unwrap_or(RESULTS)
    }

    /// Those of which a folder `has` the file, or the results alone if it has none.
    pub fn stored(has: impl Fn(&str) -> bool) -> Self {
        let mut formats = Self::default();
        for (is_stored, name) in formats.main_files() {
            *is_stored = has(name);
        }
        Self { json: formats.json || formats.main_file() == RESULTS, ..formats }
    }

    /// The extensions of the wanted pages.
    pub fn pages(self) -> impl Iterator<Item = &'static str> {
        [("html", self.html), ("md", self.markdown)]
            .into_iter()
            .filter(|(_, wanted)| *wanted)
            .map(|(extension, _)| extension)
    }
}
