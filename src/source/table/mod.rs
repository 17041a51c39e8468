//! Tables as people save them: where the data start, what the columns mean, and their values.

mod extract;
mod plan;
mod rows;
mod words;

pub use extract::discharge;
pub use plan::{Plan, Time};
pub use words::{Meaning, meaning};

use super::text::{excerpt, fold};
use super::workbook::Rows;
use super::{date, number};
use crate::study::mistakes::suggest;
use crate::study::options::Label;
use rows::{Cells, Separator};

/// A file's content before its format is known.
#[derive(Clone, Copy)]
pub enum Content<'a> {
    Text(&'a str),
    Sheet(&'a Rows),
}

/// The rows that the layout is decided from.
const SAMPLE: usize = 400;

pub struct Table<'a> {
    cells: Cells<'a>,
    /// The lines above the header, comments included.
    pub preamble: Vec<String>,
    /// Empty if there is none.
    pub header: Vec<String>,
    /// The first rows below the header.
    sample: Vec<Vec<String>>,
    first_line: u32,
    /// The number of cells that a row may have.
    width: usize,
}

fn is_comment(cells: &[impl AsRef<str>]) -> bool {
    cells.first().is_some_and(|cell| cell.as_ref().starts_with('#') && !number::is_blank(cell.as_ref()))
}

/// The line of column widths below the header of a USGS file: 5s, 15s, 10d.
fn is_rdb_widths(cells: &[impl AsRef<str>]) -> bool {
    let is_width = |cell: &str| {
        cell.trim_start_matches('#').strip_suffix(['s', 'd', 'n']).is_some_and(|digits| digits.parse::<u8>().is_ok())
    };
    cells.len() > 1 && cells.iter().all(|cell| is_width(cell.as_ref()))
}

fn filled(cells: &[impl AsRef<str>]) -> usize {
    cells.iter().rposition(|cell| !cell.as_ref().is_empty()).map_or(0, |last| last + 1)
}

fn is_datum(cell: &str) -> bool {
    number::is_number(cell) || date::is_date(cell) || date::year(cell).is_some()
}

/// The first of three rows running (or of all that are left) with a number or a date in one column.
fn first_datum(rows: &[&(u32, Vec<String>)]) -> Option<usize> {
    (0..rows.len()).find(|&start| {
        let run = &rows[start..rows.len().min(start + 3)];
        (0..rows[start].1.len()).any(|column| run.iter().all(|row| row.1.get(column).is_some_and(|cell| is_datum(cell))))
    })
}

impl<'a> Table<'a> {
    /// Finds the table in the content, trying each way of separating cells.
    pub fn find(content: Content<'a>) -> Option<Self> {
        match content {
            Content::Sheet(rows) => Self::lay_out(Cells::Sheet(rows)),
            Content::Text(text) => {
                let tables = || Separator::ALL.into_iter().filter_map(|separator| Self::lay_out(Cells::Text(text, separator)));
                tables()
                    .find(Self::is_convincing)
                    .or_else(|| tables().find(|table| table.width > 1 && table.header.len() > 1))
                    .or_else(|| tables().next())
            }
        }
    }

    /// Whether the cells were split in the right places: a time and something else in most rows.
    fn is_convincing(&self) -> bool {
        let is_time = |cell: &String| {
            date::is_date(cell) || date::year(cell).is_some_and(|year| year >= 1000) || date::is_serial(cell) && cell.len() >= 5
        };
        let split = self.sample.iter().filter(|row| row.len() > 1 && row.iter().any(is_time)).count();
        // A single column with decimal commas splits too, but its header does not.
        2 * split > self.sample.len() && (self.header.len() != 1 || self.width == 1 || self.has_time_column())
    }

    /// Whether there is more to it than a few numbers among notes.
    pub fn is_substantial(&self) -> bool {
        self.sample.iter().filter(|row| row.iter().any(|cell| is_datum(cell))).count() >= 4
    }

    fn lay_out(cells: Cells<'a>) -> Option<Self> {
        let (mut head, mut plain) = (Rows::new(), 0);
        cells.each_row(&mut |line, row| {
            plain += usize::from(!is_comment(row));
            head.push((line, row.iter().map(|&cell| cell.to_owned()).collect()));
            plain < SAMPLE && head.len() < 100 * SAMPLE
        });
        let rows: Vec<_> = head.iter().filter(|(_, row)| !is_comment(row) && !is_rdb_widths(row)).collect();
        let start = first_datum(&rows)?;
        let is_words = |row: &[String]| {
            2 * row.iter().filter(|cell| is_datum(cell)).count() < row.iter().filter(|cell| !cell.is_empty()).count()
        };
        let is_named = |row: &[String]| {
            row.iter().any(|cell| meaning(cell) != Meaning::Unknown) && !row.first().is_some_and(|cell| is_datum(cell))
        };
        // Metadata in rows of "key, value" can look like data; a header further down overrules them.
        let names_time = |row: &[String]| {
            row.iter().any(|cell| matches!(meaning(cell), Meaning::Year | Meaning::Date))
                && !row.iter().any(|cell| is_datum(cell))
        };
        let has_header = rows[..start].last().is_some_and(|row| names_time(&row.1) && filled(&row.1) > 1);
        let mut keyed = (start..rows.len().min(start + 60)).take_while(|&k| !has_header && !is_datum(&rows[k].1[0]));
        let later = keyed.find(|&k| {
            names_time(&rows[k].1) && filled(&rows[k].1) > 1 && first_datum(&rows[k..]).is_some_and(|below| below <= 2)
        });
        let start = later.and_then(|k| first_datum(&rows[k..]).map(|below| k + below)).unwrap_or(start);
        let mut widths: Vec<usize> = rows[start..].iter().map(|row| filled(&row.1)).collect();
        widths.sort_unstable();
        let usual = widths[widths.len() / 2];
        let above: Vec<_> = head.iter().filter(|(line, row)| *line < rows[start].0 && !is_rdb_widths(row)).collect();
        // Rows that only look unlike data, such as one with a mistyped year, stay data and are reported.
        let is_header = |row: &[String]| (is_words(row) || is_named(row)) && !(is_comment(row) && filled(row) < usual);
        let mut header_at =
            above.iter().rposition(|(_, row)| is_header(row) && (is_named(row) || !row.iter().any(|cell| is_datum(cell))));
        let mut header = header_at.map_or(Vec::new(), |at| above[at].1.clone());
        let first_line = header_at.map_or_else(
            || rows[..start].iter().find(|row| filled(&row.1) >= usual).map_or(rows[start].0, |row| row.0),
            |at| above[at].0 + 1,
        );
        // A row of units, or a rule, below the names belongs to the header.
        let is_unit = |cell: &String| {
            cell.starts_with(['(', '[']) || cell.chars().all(|c| "-=_:".contains(c)) || super::unit::Unit::parse(cell).is_known()
        };
        if let Some(at) = header_at.filter(|&at| {
            at > 0 && header.iter().any(|cell| !cell.is_empty() && is_unit(cell)) && filled(&above[at - 1].1) >= usual
        }) && header.iter().all(|cell| is_unit(cell) || cell.len() <= 4 && meaning(cell) != Meaning::Year)
        {
            let unit = |k: usize| {
                header
                    .get(k)
                    .filter(|cell| cell.chars().any(char::is_alphabetic))
                    .map_or(String::new(), |cell| format!(" {cell}"))
            };
            (header, header_at) =
                (above[at - 1].1.iter().enumerate().map(|(k, name)| format!("{name}{}", unit(k))).collect(), Some(at - 1));
        }
        if let Some(first) = header.first_mut() {
            *first = first.trim_start_matches('#').trim().to_owned();
        }
        let mut preamble: Vec<String> = above[..header_at.unwrap_or(above.len())].iter().map(|(_, row)| row.join(" ")).collect();
        if cells.is_spaced() && header.first().is_some_and(String::is_empty) {
            header.remove(0);
        }
        if cells.is_spaced() && header.len() != usual {
            preamble.push(std::mem::take(&mut header).join(" "));
        }
        let sample = rows.iter().filter(|row| row.0 >= first_line).map(|row| row.1.clone()).collect();
        let width = if filled(&header) > 1 || matches!(cells, Cells::Sheet(_)) { header.len().max(1) } else { usual };
        let width = if matches!(cells, Cells::Sheet(_)) { widths[widths.len() - 1].max(width) } else { width };
        Some(Self { cells, preamble, header, sample, first_line, width })
    }

    /// The first column with one of these headers, whatever their case and spaces.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        let key = |text: &str| fold(text).split_whitespace().collect::<String>();
        names.iter().find_map(|name| self.header.iter().position(|cell| key(cell) == key(name)))
    }

    /// The column that a key of the study names.
    pub fn labelled(&self, key: &str, Label(label): &Label) -> Result<usize, String> {
        let numbered = || label.parse::<usize>().ok().filter(|number| (1..=self.width).contains(number)).map(|number| number - 1);
        self.column(&[label]).or_else(numbered).ok_or_else(|| {
            let remedy = if self.header.is_empty() {
                format!("the file has no header, so give a number from 1 to {}", self.width)
            } else {
                suggest(label, &self.header)
            };
            format!("`{key}` is {}, and there is no such column: {remedy}", excerpt(label))
        })
    }

    /// A column's header, or its number.
    pub fn name(&self, column: usize) -> String {
        self.header.get(column).filter(|name| !name.is_empty()).map_or((column + 1).to_string(), String::clone)
    }

    /// The first cells of a column that are not blank.
    pub fn first_cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample.iter().filter_map(move |row| row.get(column)).map(String::as_str).filter(|cell| !number::is_blank(cell))
    }

    /// What follows a label in the lines above the table.
    pub fn stated(&self, label: &str) -> Option<&str> {
        let after = self.preamble.iter().find_map(|line| line.split_once(label))?.1;
        Some(after.trim_matches([':', ';', ',', '"', ' ', '\t'])).filter(|text| !text.is_empty())
    }

    /// Every pair of numbers in two columns, for tables that are no time series.
    pub fn pairs(&self, columns: [usize; 2]) -> Result<Vec<[f64; 2]>, String> {
        let mut rows: Vec<(u32, [String; 2])> = Vec::new();
        self.cells.each_row(&mut |line, row| {
            if line >= self.first_line
                && !is_comment(row)
                && !is_rdb_widths(row)
                && row.iter().any(|cell| number::is_number(cell))
            {
                rows.push((line, columns.map(|column| row.get(column).copied().unwrap_or_default().to_owned())));
            }
            true
        });
        let mark = number::decimal_mark(
            rows.iter().flat_map(|(line, cells)| cells.iter().map(|cell| (*line, cell.as_str()))),
            self.cells.is_comma_separated(),
        )?;
        let pair = |(line, cells): &(u32, [String; 2])| match cells.each_ref().map(|cell| number::parse(cell, mark)) {
            [Some(first), Some(second)] => Ok([first, second]),
            _ => Err(format!(
                "line {line}: {} and {} are not two numbers. Correct or remove the line",
                excerpt(&cells[0]),
                excerpt(&cells[1])
            )),
        };
        rows.iter().map(pair).collect()
    }

    /// Finds a table of numbers without a time.
    pub fn find_plain(content: Content<'a>) -> Option<Self> {
        let Content::Text(text) = content else { return Self::find(content) };
        let mut tables = Separator::ALL.into_iter().filter_map(|separator| Self::lay_out(Cells::Text(text, separator)));
        tables.find(|table| {
            2 * table.sample.iter().filter(|row| row.iter().filter(|cell| number::is_number(cell)).count() > 1).count()
                > table.sample.len()
        })
    }
}
