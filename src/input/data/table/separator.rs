//! What parts the cells of a line of text.

use super::filled;
use crate::input::data::{MOST_COLUMNS, date};
use std::cell::LazyCell;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Mark(u8),
    /// Two spaces or more, as between aligned columns whose cells hold single ones.
    Gap,
    Space,
}

impl Separator {
    /// The comma comes late, since it also stands inside numbers.
    pub const ALL: [Self; 6] = [
        Self::Mark(b'\t'),
        Self::Mark(b';'),
        Self::Mark(b'|'),
        Self::Mark(b','),
        Self::Gap,
        Self::Space,
    ];
}

#[inline]
pub fn trim(cell: &str) -> &str {
    let is_solid = |end: Option<&u8>| end.is_none_or(u8::is_ascii_graphic);
    if is_solid(cell.as_bytes().first()) && is_solid(cell.as_bytes().last()) {
        return cell;
    }
    cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}')
}

/// See [`split_at_spaces`].
pub fn spaced(line: &str, separator: Separator) -> Vec<&str> {
    let mut cells = Vec::new();
    split_at_spaces(line, separator, &mut cells);
    cells
}

/// Visits each run of bytes between blanks, which are told by their place.
#[inline(always)]
fn each_run(length: usize, is_blank: impl Fn(usize) -> bool, mut visit: impl FnMut(Range<usize>)) {
    let mut end = 0;
    while let Some(start) = (end..length).find(|&at| !is_blank(at)) {
        end = (start..length).find(|&at| is_blank(at)).unwrap_or(length);
        visit(start..end);
    }
}

/// Puts a line's cells in place of `cells`. A time stays with the date before it, a unit in brackets
/// with its name, and text in quotes stays whole.
pub fn split_at_spaces<'l>(line: &'l str, separator: Separator, cells: &mut Vec<&'l str>) {
    let bytes = line.as_bytes();
    cells.clear();
    if separator == Separator::Gap {
        let is_gap = |at: usize| matches!(bytes[at..], [b'\t', ..] | [b' ', b' ', ..]);
        return each_run(bytes.len(), is_gap, |run| {
            let cell = trim(&line[run]);
            cells.extend((!cell.is_empty() && cells.len() < MOST_COLUMNS).then_some(cell));
        });
    }
    let has_colon = memchr::memchr(b':', bytes).is_some();
    let (is_space, mut start) = (|at: usize| matches!(bytes[at], b' ' | b'\t'), 0);
    // The quotes so far in a cell that starts with one.
    let (mut quotes, last_quote) = (0, LazyCell::new(|| line.rfind('"')));
    each_run(bytes.len(), is_space, |run| {
        let word = &line[run.clone()];
        let joins = |last: &&str| {
            quotes % 2 == 1 && *last_quote >= Some(run.start)
                || matches!(bytes[run.start], b'(' | b'[')
                || has_colon && date::minute(word).is_some() && date::is_date(last)
        };
        if cells.last().is_some_and(joins) {
            cells.pop();
        } else {
            (start, quotes) = (run.start, 0);
        }
        if bytes[start] == b'"' {
            quotes += word.matches('"').count();
        }
        let cell = &line[start..run.end];
        let is_quoted = bytes[start] == b'"' || bytes[run.end - 1] == b'"';
        if cells.len() < MOST_COLUMNS {
            cells.push(if is_quoted { cell.trim_matches('"') } else { cell });
        }
    });
}

/// The text of a row that the table's separator has not split, or only at a space within a time.
#[inline]
pub fn unsplit(row: &[impl AsRef<str>], width: usize) -> Option<String> {
    let cells = &row[..filled(row)];
    // A comma before a space belongs to a date or a name.
    let has_mark = |cell: &str| cell.contains([';', ',', '|']) && !cell.contains(", ");
    let is_unsplit = match cells {
        [] => false,
        [_] => true,
        [first, ..] => cells.len() < width && has_mark(first.as_ref()),
    };
    is_unsplit.then(|| Vec::from_iter(cells.iter().map(AsRef::as_ref)).join(" "))
}

/// The cells that each separator would make of a text. Spaces make at most `width`, or else it is a sentence.
pub fn splits(text: &str, width: usize) -> impl Iterator<Item = Vec<&str>> {
    let split = move |separator| match separator {
        Separator::Mark(mark) => Some(text.split(char::from(mark)).map(trim).collect()),
        _ => Some(spaced(text, separator)).filter(|cells| cells.len() <= width),
    };
    // `spaced` keeps a time with its date, but it may have a column of its own.
    let words = Some(Vec::from_iter(text.split_whitespace())).filter(|words| words.len() <= width);
    Separator::ALL.into_iter().filter_map(split).chain(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_space_parts_cells_but_for_a_time_and_a_unit() {
        let cells = spaced(" 1995-01-31  09:30\tQ (m3/s) \"é\" 09:30 ", Separator::Space);
        assert_eq!(cells, ["1995-01-31  09:30", "Q (m3/s)", "é", "09:30"]);
    }

    #[test]
    fn quotes_that_close_keep_their_spaces() {
        let cells = spaced(r#""Mill  Brook" "7 Oct 1938" "A" 12.5 6" "open end"#, Separator::Space);
        assert_eq!(cells, ["Mill  Brook", "7 Oct 1938", "A", "12.5", "6", "open", "end"]);
    }

    #[test]
    fn a_gap_is_two_spaces_or_a_tab() {
        let cells = spaced(" Mill Brook   31 Jan 1995\t \t7.5  é ", Separator::Gap);
        assert_eq!(cells, ["Mill Brook", "31 Jan 1995", "7.5", "é"]);
    }
}
