//! Finds where a table's data start, among titles, metadata and comments.

use super::filled;
use super::heading::Heading;
use super::separator::{splits, unsplit};
use super::words::Meaning;
use crate::input::data::{date, number};

/// The most rows of "key, value" above a header.
const MOST_METADATA: usize = 60;
/// The most dated rows within metadata, such as the history of a gauge's datum.
const MOST_DATED_METADATA: usize = 20;
/// So many rows running make a table.
pub const RUN: usize = 3;
/// The floods of successive water years can lie so many calendar years apart.
const MOST_YEARS_APART: u32 = 2;

pub type Row = (u32, Vec<String>);

pub fn is_datum(cell: &str) -> bool {
    number::is_number(cell) || date::is_date(cell) || date::year(cell).is_some()
}

pub fn data_in(cells: &[String]) -> usize {
    cells.iter().filter(|cell| is_datum(cell)).count()
}

pub fn is_time(cell: &str) -> bool {
    date::is_date(cell) || date::year(cell).is_some_and(|year| year >= 1000)
}

/// Whether a cell is a number, or a time of any form, such as one that needs a `date_format`.
fn may_be_datum(cell: &str) -> bool {
    const DIGITS_OF_A_DATE: usize = 6;
    is_datum(cell)
        || cell.starts_with(char::is_numeric)
            && cell.bytes().filter(u8::is_ascii_digit).count() >= DIGITS_OF_A_DATE
}

fn starts_with_time((_, cells): &Row) -> bool {
    is_time(&cells[0])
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
            Meaning::Year | Meaning::Date => data_in(cells) == 0 || is_above(may_be_datum),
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

pub struct Start {
    pub row: usize,
    /// Whether the row above is the header; none if that has to be found out.
    pub is_headed: Option<bool>,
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

/// Whether a row has its first two data where `model` has them, perhaps with another separator.
pub fn is_like(model: &[String], cells: &[String]) -> bool {
    let data = model.iter().enumerate().filter(|(_, cell)| may_be_datum(cell));
    let [(first, time), (second, _), ..] = Vec::from_iter(data)[..] else { return false };
    let kind = |cell: &str| (is_time(cell), date::is_date(cell));
    let has_them = |cells: Vec<&str>| {
        let has = |column: usize| cells.get(column).is_some_and(|cell| may_be_datum(cell));
        has(first) && has(second) && (!is_time(time) || kind(cells[first]) == kind(time))
    };
    has_them(cells.iter().map(String::as_str).collect())
        || unsplit(cells, model.len()).is_some_and(|text| splits(&text, model.len()).any(has_them))
}

/// The first number of four digits in a row's time.
fn year_in(cells: &[String]) -> Option<u32> {
    let time = cells.iter().find(|cell| is_time(cell))?;
    time.split(|c: char| !c.is_ascii_digit()).find(|digits| digits.len() == 4)?.parse().ok()
}

/// The first row of the table that has a run of data at `run`. Too few rows for a run of their own may
/// stand above a row with another separator, a repeat of the header, or a note. Above a note they may
/// also be metadata, so there they count only if their years lead up to those of the run.
fn first_row(rows: &[&Row], run: usize) -> usize {
    let top = (0..run).find(|&at| names_time(rows, at));
    let is_header = |at: usize| top.is_some_and(|top| rows[top].1 == rows[at].1);
    let (mut first, mut candidate, mut is_above_note) = (run, run, false);
    for at in (top.unwrap_or(0)..run).rev() {
        let (line, cells) = rows[at];
        let years_apart = || Some(year_in(cells)?.abs_diff(year_in(&rows[candidate].1)?));
        if is_header(at) {
            (first, is_above_note) = (candidate, false);
        } else if line + 1 < rows[at + 1].0 && !is_header(at + 1) {
            break;
        } else if rows[run..].iter().take(RUN).any(|model| is_like(&model.1, cells)) {
            match years_apart().filter(|_| is_above_note) {
                Some(years) if years > MOST_YEARS_APART => break,
                // Without years to go by, the header must show that they belong to the table.
                None if is_above_note => {}
                _ => first = at,
            }
            candidate = at;
        } else if data_in(cells) == 0 && !ends_in_colon(cells) && !names_time(rows, at) {
            is_above_note = true;
        } else {
            break;
        }
    }
    first
}

/// Where the data start. Metadata look like data, so a header further down overrules them.
pub fn data_start(rows: &[&Row]) -> Option<Start> {
    let row = first_row(rows, first_datum(rows)?);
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

/// The rows above `start` that look like its table's, with no header or label in between.
pub fn like_data_above<'r>(rows: &[&'r Row], start: usize) -> Vec<&'r Row> {
    let opening = (0..start).rfind(|&at| names_time(rows, at) || ends_in_colon(&rows[at].1));
    let above = rows[opening.map_or(0, |at| at + 1)..start].iter().copied();
    above.filter(|(_, cells)| is_like(&rows[start].1, cells)).collect()
}
