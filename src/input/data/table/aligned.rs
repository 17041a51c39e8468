//! Columns that are aligned with spaces, in which a blank cell shows only by the places of the others.

use super::separator::{Separator, spaced};
use std::ops::Range;

/// Where the columns stand, in characters from the start of a line.
#[derive(Clone)]
pub struct Alignment {
    columns: Vec<Range<usize>>,
    /// The line of the header, or else of the first row.
    pub first_line: u32,
}

/// The cells of a line, each with its place.
fn placed(line: &str, separator: Separator) -> impl Iterator<Item = (Range<usize>, &str)> {
    spaced(line, separator).into_iter().map(move |cell| {
        let offset = cell.as_ptr().addr() - line.as_ptr().addr();
        let start = line[..offset].chars().count();
        (start..start + cell.chars().count(), cell)
    })
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}

impl Alignment {
    /// The columns of a header, if there is one, and of the rows below it. None unless every cell
    /// stands in one column, and the widest line fills them all.
    pub fn of(lines: &[&str], first_line: u32, separator: Separator) -> Option<Self> {
        let is_padded = |line: &&&str| line.trim().contains("  ") && !line.contains('\t');
        if 2 * lines.iter().filter(is_padded).count() <= lines.len() {
            return None;
        }
        let mut places: Vec<Range<usize>> =
            lines.iter().flat_map(|line| placed(line, separator)).map(|(place, _)| place).collect();
        places.sort_unstable_by_key(|place| place.start);
        places.dedup_by(|later, column| {
            let is_same_column = overlap(later, column);
            if is_same_column {
                column.end = column.end.max(later.end);
            }
            is_same_column
        });
        let alignment = Self { columns: places, first_line };
        let widest = lines.iter().map(|line| spaced(line, separator).len()).max()?;
        let all_fit = lines.iter().all(|line| alignment.by_place(line, separator).is_some());
        (all_fit && widest > 1 && widest == alignment.columns.len()).then_some(alignment)
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    fn by_place<'l>(&self, line: &'l str, separator: Separator) -> Option<Vec<&'l str>> {
        let mut cells = vec![""; self.width()];
        for (place, cell) in placed(line, separator) {
            let mut columns = (0..self.width()).filter(|&at| overlap(&self.columns[at], &place));
            match (columns.next(), columns.next()) {
                (Some(column), None) if cells[column].is_empty() => cells[column] = cell,
                _ => return None,
            }
        }
        Some(cells)
    }

    /// Adds the blank cells of a line. One that lacks some and does not fit the columns keeps its few.
    #[inline]
    pub fn insert_blanks<'l>(&self, line: &'l str, separator: Separator, cells: &mut Vec<&'l str>) {
        if cells.len() < self.width()
            && !line.starts_with('#')
            && let Some(all) = self.by_place(line, separator)
        {
            *cells = all;
        }
    }
}
