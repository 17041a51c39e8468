//! Which files a run writes.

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

    /// The extensions of the wanted pages.
    pub fn pages(self) -> impl Iterator<Item = &'static str> {
        [("html", self.html), ("md", self.markdown)]
            .into_iter()
            .filter(|(_, wanted)| *wanted)
            .map(|(extension, _)| extension)
    }
}
