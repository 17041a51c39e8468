//! Sets out a table's titles, its header and its columns, once it is known where the data start.

use super::aligned::Alignment;
use super::heading::meaning;
use super::preamble::Preamble;
use super::rows::Cells;
use super::separator::Separator;
use super::separator::spaced;
use super::start::{Row, Start, data_in, data_start, is_datum, like_data_above};
use super::words::Meaning;
use super::{Table, filled, is_comment, is_rdb_widths};
use crate::input::data::listing::{Listing, Skip};
use crate::input::data::unit::Unit;
use crate::input::data::workbook::Rows;

/// The rows that the layout is decided from.
pub const SAMPLE: usize = 400;

/// Whether a row above the data can be its header. One that only looks unlike data, such as a row
/// with a mistyped year, is not, and so gets reported.
fn is_header(cells: &[String], width: usize) -> bool {
    let is_named =
        cells.iter().any(|cell| meaning(cell) != Meaning::Unknown) && !is_datum(&cells[0]);
    (is_named || data_in(cells) == 0) && !(is_comment(cells) && filled(cells) < width)
}

/// The names joined with a row of units, or a rule, below them.
fn with_units(names: &[String], below: &[String], width: usize) -> Option<Vec<String>> {
    let is_unit = |cell: &String| {
        let is_alone = || meaning(cell.split(['(', '[']).next().unwrap_or_default());
        cell.starts_with(['(', '['])
            || cell.chars().all(|c| "-=_:".contains(c))
            || Unit::parse(cell).other_quantity().is_some()
            || Unit::stated_in(cell).is_some_and(|unit| {
                Unit::parse(cell) == unit || is_alone() == Meaning::Unknown && !unit.is_known()
            })
    };
    let is_short = |cell: &String| cell.len() <= 4 && meaning(cell) != Meaning::Year;
    let known = below.iter().filter(|cell| Unit::parse(cell).is_known()).count();
    let fits = 2 * known > filled(below)
        || below.iter().any(|cell| !cell.is_empty() && is_unit(cell))
            && below.iter().all(|cell| is_unit(cell) || is_short(cell));
    let unit = |k: usize| match below.get(k).filter(|cell| cell.chars().any(char::is_alphabetic)) {
        Some(cell) if Unit::parse(cell).other_quantity().is_some() => format!(" ({cell})"),
        Some(cell) if is_unit(cell) || is_short(cell) => format!(" {cell}"),
        _ => String::new(),
    };
    (fits && filled(names) >= width)
        .then(|| names.iter().enumerate().map(|(k, name)| format!("{name}{}", unit(k))).collect())
}

/// How these lines of a text are aligned. A header must have a name for each column.
fn alignment(
    text: &str,
    separator: Separator,
    header: Option<u32>,
    data: &[u32],
) -> Option<Alignment> {
    let lines: Vec<&str> = text.split('\n').take(*data.last()? as usize).collect();
    let lines: Vec<&str> =
        header.iter().chain(data).map(|&number| lines[number as usize - 1]).collect();
    let alignment = Alignment::of(&lines, header.unwrap_or(data[0]), separator)?;
    (header.is_none() || spaced(lines[0], separator).len() == alignment.width())
        .then_some(alignment)
}

impl<'a> Table<'a> {
    pub(super) fn lay_out(cells: Cells<'a>) -> Option<Self> {
        let (mut head, mut plain) = (Rows::new(), 0);
        cells.each_row(|line, row| {
            plain += usize::from(!is_comment(row));
            head.extend(
                (!is_rdb_widths(row))
                    .then(|| (line, row.iter().map(|&cell| cell.to_owned()).collect())),
            );
            plain < SAMPLE && head.len() < 100 * SAMPLE
        });
        let rows: Vec<&Row> = head.iter().filter(|(_, row)| !is_comment(row)).collect();
        let Start { row: start, is_headed } = data_start(&rows)?;
        let mut widths: Vec<usize> = rows[start..].iter().map(|row| filled(&row.1)).collect();
        widths.sort_unstable();
        let usual = match &cells {
            Cells::Aligned(.., alignment) => alignment.width(),
            _ => widths[widths.len() / 2],
        };
        let above = &head[..head.partition_point(|(line, _)| *line < rows[start].0)];
        let header_at = match is_headed {
            Some(is_headed) => above.len().checked_sub(1).filter(|_| is_headed),
            None => above.iter().rposition(|(_, row)| is_header(row, usual)),
        };
        let (titles, header, first_line) = match header_at {
            Some(at) => match at
                .checked_sub(1)
                .and_then(|before| with_units(&above[before].1, &above[at].1, usual))
            {
                Some(joined) => (&above[..at - 1], joined, above[at].0 + 1),
                None => (&above[..at], above[at].1.clone(), above[at].0 + 1),
            },
            None => {
                let is_full = |row: &&&Row| is_headed.is_none() && filled(&row.1) >= usual;
                (above, Vec::new(), rows[..start].iter().find(is_full).unwrap_or(&rows[start]).0)
            }
        };
        let sampled =
            rows_of_first_table(&rows[rows.partition_point(|row| row.0 < first_line)..], usual);
        if let Cells::Text(text, separator @ (Separator::Gap | Separator::Space)) = cells {
            let header_line = header_at.map(|at| above[at].0);
            let data = rows.iter().filter(|row| row.0 >= first_line).take(sampled);
            let data: Vec<u32> = data.filter(|row| data_in(&row.1) > 0).map(|row| row.0).collect();
            if let Some(alignment) = alignment(text, separator, header_line, &data) {
                return Self::lay_out(Cells::Aligned(text, separator, alignment));
            }
        }
        let mut preamble = Preamble::default();
        titles.iter().for_each(|(_, row)| preamble.push(row));
        let mut like_data = Listing::default();
        for (line, row) in like_data_above(&rows, start) {
            like_data.add_line(*line, Skip::NotData { text: row.join(" ") });
        }
        let above_header = titles.last().map(|(_, row)| row.clone()).unwrap_or_default();
        let below = head.into_iter().filter(|(line, row)| *line >= first_line && !is_comment(row));
        let mut table = Self {
            cells,
            shared: None,
            preamble,
            above_header,
            like_data,
            header,
            has_spaced_header: false,
            header_keys: Default::default(),
            headings: Vec::new(),
            sample: below.take(sampled).map(|(_, row)| row).collect(),
            findings: Default::default(),
            first_line,
            width: usual,
        };
        table.fit_header(widths[widths.len() - 1]);
        table.read_headings();
        Some(table)
    }

    /// Aligns the header with the columns, or takes it for a title if it cannot be theirs.
    fn fit_header(&mut self, widest: usize) {
        if let Some(first) = self.header.first_mut() {
            *first = first.trim_start_matches('#').trim().to_owned();
        }
        if self.cells.is_spaced() && self.header.first().is_some_and(String::is_empty) {
            self.header.remove(0);
        }
        // A header may be typed with spaces above rows that have tabs.
        if let ([line], 2..) = (&self.header[..], self.width) {
            let splits =
                [Separator::Gap, Separator::Space].map(|separator| spaced(line, separator));
            let is_time = |name: &&str| matches!(meaning(name), Meaning::Year | Meaning::Date);
            let fits = |names: &&Vec<&str>| names.len() == self.width && names.iter().any(is_time);
            if let Some(names) = splits.iter().find(fits) {
                self.header = names.iter().map(|&name| name.to_owned()).collect();
                self.has_spaced_header = true;
            }
        }
        // R writes its row numbers without a name above them.
        if self.header.len() > 1 && self.header.len() + 1 == self.width && self.is_row_number(0) {
            self.header.insert(0, String::new());
        }
        if filled(&self.header) == 1 && self.width > 1
            || self.cells.is_spaced() && self.header.len() != self.width
        {
            self.preamble.push(&std::mem::take(&mut self.header));
        }
        if matches!(self.cells, Cells::Sheet(..)) {
            self.width = widest.max(self.header.len());
        } else if !self.header.is_empty() {
            self.width = self.header.len();
        }
    }
}

/// The number of rows above any narrower table that follows a blank line, whose cells would blur the columns.
fn rows_of_first_table(rows: &[&Row], width: usize) -> usize {
    let starts_another = |pair: &[&Row]| {
        let (before, (line, cells)) = (pair[0], pair[1]);
        (line - before.0 > 1 || filled(&before.1) == 0)
            && (2..width).contains(&filled(cells))
            && !cells.iter().any(|cell| is_datum(cell))
    };
    let is_data = |row: &&Row| row.1.iter().any(|cell| is_datum(cell));
    let first = rows.iter().position(is_data).unwrap_or(0);
    rows[first..].windows(2).position(starts_another).map_or(rows.len(), |k| first + k + 1)
}
