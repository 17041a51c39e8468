//! Finds where a table's header and data are, among titles, metadata and comments.

use super::aligned::Alignment;
use super::heading::{Heading, meaning};
use super::preamble::Preamble;
use super::rows::Cells;
use super::separator::Separator;
use super::separator::spaced;
use super::words::Meaning;
use super::{Table, filled, is_comment, is_rdb_widths};
use crate::input::data::unit::Unit;
use crate::input::data::workbook::Rows;
use crate::input::data::{date, number};

/// The rows that the layout is decided from.
pub const SAMPLE: usize = 400;
/// The most rows of "key, value" above a header.
const MOST_METADATA: usize = 60;
/// The most dated rows within metadata, such as the history of a gauge's datum.
const MOST_DATED_METADATA: usize = 20;
/// So many rows running make a table.
const RUN: usize = 3;

type Row = (u32, Vec<String>);

pub fn is_datum(cell: &str) -> bool {
    number::is_number(cell) || date::is_date(cell) || date::year(cell).is_some()
}

fn data_in(cells: &[String]) -> usize {
    cells.iter().filter(|cell| is_datum(cell)).count()
}

fn starts_with_time((_, cells): &Row) -> bool {
    date::is_date(&cells[0]) || date::year(&cells[0]).is_some_and(|year| year >= 1000)
}

fn ends_in_colon(cells: &[String]) -> bool {
    cells[..filled(cells)].last().is_some_and(|cell| cell.ends_with(':'))
}

/// The first of a run of rows (or of all that are left) with a number or a date in one column.
fn first_datum(rows: &[&Row]) -> Option<usize> {
    (0..rows.len()).find(|&start| {
        let run = &rows[start..rows.len().min(start + RUN)];
        (0..rows[start].1.len()).any(|column| {
            run.iter().all(|row| row.1.get(column).is_some_and(|cell| is_datum(cell)))
        })
    })
}

/// Whether a row is a header with a column of time. If its other names are numbers, as those of
/// stations or years can be, the time must stand right below.
fn names_time(rows: &[&Row], at: usize) -> bool {
    let cells = &rows[at].1;
    let below = |column: usize| rows.get(at + 1).and_then(|row| row.1.get(column));
    let is_time = |(column, cell): (usize, &String)| {
        if cell.ends_with(':') || cell.starts_with(char::is_numeric) {
            return false;
        }
        let heading = Heading::of(cell);
        let is_above = |test: fn(&str) -> bool| {
            heading.is_plain && !is_datum(&cells[0]) && below(column).is_some_and(|cell| test(cell))
        };
        match heading.meaning {
            Meaning::Year | Meaning::Date => data_in(cells) == 0 || is_above(is_datum),
            Meaning::Month => is_above(|cell| is_datum(cell) || date::month(cell).is_some()),
            _ => false,
        }
    };
    filled(cells) > 1 && !starts_with_time(rows[at]) && cells.iter().enumerate().any(is_time)
}

/// Whether a row is a data frame's header of stations' numbers, with no name above the times.
fn numbers_stations(rows: &[&Row], at: usize) -> bool {
    let [first, names @ ..] = &rows[at].1[..] else { return false };
    let is_number = |name: &String| name.parse::<u64>().is_ok();
    let Some(below) = rows.get(at + 1).filter(|row| starts_with_time(row)) else { return false };
    first.is_empty()
        && (names.len() > 1 || filled(&below.1) == 1)
        && names.iter().any(is_number)
        && names.iter().all(|name| is_number(name) || !name.is_empty() && !is_datum(name))
}

struct Start {
    row: usize,
    /// Whether the row above is the header; none if that has to be found out.
    is_headed: Option<bool>,
}

/// The longest run of rows that start with a time, if all that stands above it is metadata.
fn below_metadata(rows: &[&Row]) -> Option<Start> {
    let timed: Vec<bool> = rows.iter().map(|row| starts_with_time(row)).collect();
    let length = |first: usize| timed[first..].iter().take_while(|&&is_timed| is_timed).count();
    let firsts = (1..rows.len().min(2 * MOST_METADATA)).filter(|&k| timed[k] && !timed[k - 1]);
    let first = firsts.rev().max_by_key(|&first| length(first))?;
    let (label, is_header) = (&rows[first - 1].1, names_time(rows, first - 1));
    let dated = timed[..first].iter().filter(|&&is_timed| is_timed).count();
    let like_data = rows[..first].iter().filter(|row| data_in(&row.1) > 1).count();
    // A first cell with a digit is more likely a mistyped year, which has to be reported.
    let is_label = !label[0].is_empty() && !label[0].contains(char::is_numeric);
    let opens = is_header || ends_in_colon(label);
    let is_metadata = is_label
        && length(first) >= RUN.max(like_data)
        && (dated == 0 || opens && dated <= MOST_DATED_METADATA)
        && !(0..first - 1).any(|k| names_time(rows, k));
    let is_headerless = !is_header && (data_in(label) > 0 || ends_in_colon(label));
    is_metadata.then_some(Start { row: first, is_headed: is_headerless.then_some(false) })
}

/// Where the data start. Metadata look like data, so a header further down overrules them.
fn data_start(rows: &[&Row]) -> Option<Start> {
    let row = first_datum(rows)?;
    if row > 0 && names_time(rows, row - 1) {
        return Some(Start { row, is_headed: None });
    }
    if numbers_stations(rows, row) {
        return Some(Start { row: row + 1, is_headed: Some(true) });
    }
    // The first rows may have nothing but their time.
    if row > 0 && numbers_stations(rows, row - 1) {
        return Some(Start { row, is_headed: Some(true) });
    }
    let keyed = (row..rows.len()).take(MOST_METADATA).take_while(|&k| !is_datum(&rows[k].1[0]));
    let below_header = keyed.filter(|&k| names_time(rows, k)).find_map(|k| {
        let gap = first_datum(&rows[k + 1..]).filter(|&gap| gap <= 1)?;
        Some(Start { row: k + 1 + gap, is_headed: None })
    });
    below_header.or_else(|| below_metadata(rows)).or(Some(Start { row, is_headed: None }))
}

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
        let above_header = titles.last().map(|(_, row)| row.clone()).unwrap_or_default();
        let below = head.into_iter().filter(|(line, row)| *line >= first_line && !is_comment(row));
        let mut table = Self {
            cells,
            shared: None,
            preamble,
            above_header,
            header,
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
