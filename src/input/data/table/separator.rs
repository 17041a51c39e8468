//! What parts the cells of a line of text.

use crate::input::data::{MOST_COLUMNS, date};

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

/// Cells between spaces. A time stays with the date before it, and a unit in brackets with its name.
pub fn spaced(line: &str, separator: Separator) -> Vec<&str> {
    if separator == Separator::Gap {
        return line
            .split('\t')
            .flat_map(|part| part.split("  "))
            .map(trim)
            .filter(|cell| !cell.is_empty())
            .take(MOST_COLUMNS)
            .collect();
    }
    let (mut cells, mut start, mut at) = (Vec::<&str>::new(), 0, 0);
    for word in line.split([' ', '\t']) {
        let joins = cells.last().is_some_and(|last| {
            word.starts_with(['(', '[']) || date::minute(word).is_some() && date::is_date(last)
        });
        if joins {
            cells.pop();
        } else if !word.is_empty() {
            start = at;
        }
        if !word.is_empty() && cells.len() < MOST_COLUMNS {
            cells.push(line[start..at + word.len()].trim_matches('"'));
        }
        at += word.len() + 1;
    }
    cells
}
