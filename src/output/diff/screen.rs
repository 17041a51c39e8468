//! A summary on one screen, as text or as Markdown.

use super::show::one_line;
use super::summary::Summary;

const MOST_LINES: usize = 60;
/// Of one kind of cause, or of warnings. That always leaves room for the table.
const MOST_SENTENCES: usize = 5;
/// Nobody reads more on a screen.
const MOST_ROWS: usize = 25;
const LONGEST_SENTENCE: usize = 160;
const LONGEST_CELL: usize = 60;

fn shortened(text: &str, longest: usize) -> String {
    match text.chars().count() > longest {
        true => text.chars().take(longest - 1).chain(['…']).collect(),
        false => text.into(),
    }
}

fn first_few(mut sentences: Vec<String>) -> Vec<String> {
    if sentences.len() > MOST_SENTENCES {
        let unlisted = sentences.split_off(MOST_SENTENCES - 1).len();
        sentences.push(format!("… and {unlisted} more of this kind"));
    }
    sentences
}

/// With an empty line between those that hold anything.
fn joined(blocks: &[String]) -> String {
    let filled = blocks.iter().filter(|block| !block.is_empty());
    filled.cloned().collect::<Vec<_>>().join("\n\n")
}

impl Summary<'_> {
    /// At most 60 lines.
    pub fn screen(&self, markdown: bool) -> String {
        let lines = |bullet: &str, sentences: Vec<String>| {
            let line = |text: &String| {
                format!("{bullet}{}", one_line(&shortened(text, LONGEST_SENTENCE), markdown))
            };
            sentences.iter().map(line).collect::<Vec<_>>().join("\n")
        };
        let ranked = self.ranked();
        let with_rows = |rows: usize| {
            let (listed, unlisted) = ranked.split_at(rows);
            let mut table = self.table(listed, 1);
            for cell in table.rows.iter_mut().flat_map(|row| &mut row.cells) {
                *cell = shortened(cell, LONGEST_CELL);
            }
            let rest = (!unlisted.is_empty())
                .then(|| format!("… and {} more. `--format html` lists all.", unlisted.len()));
            joined(&[
                lines("", self.verdict()),
                lines("- ", self.causes().into_iter().flat_map(first_few).collect()),
                match (listed, markdown) {
                    ([], _) => String::new(),
                    (_, true) => table.markdown(),
                    (_, false) => table.plain(),
                },
                rest.unwrap_or_default(),
                lines("", self.followers()),
                lines("- ", first_few(self.warnings())),
            ])
        };
        let mut rows = ranked.len().min(MOST_ROWS);
        loop {
            let screen = with_rows(rows);
            match screen.lines().count().saturating_sub(MOST_LINES) {
                surplus if surplus > 0 && rows > 0 => rows = rows.saturating_sub(surplus),
                _ => return screen,
            }
        }
    }
}
