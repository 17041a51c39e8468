//! Splitting text into rows and cells, one row at a time and with true line numbers.

use super::aligned::Alignment;
use super::separator::{Separator, split_at_spaces, trim};
use super::stops::Stops;
use crate::input::data::workbook::Sheet;
use crate::input::data::{MOST_COLUMNS, date};
use csv_core::{ReadFieldResult, ReaderBuilder};

/// A quote that stays open for longer is a stray one.
const MOST_LINES_A_ROW: u32 = 4;

#[derive(Clone)]
pub enum Cells<'a> {
    Text(&'a str, Separator),
    Aligned(&'a str, Separator, Alignment),
    Sheet(&'a Sheet),
}

impl Cells<'_> {
    pub fn is_spaced(&self) -> bool {
        matches!(self, Self::Text(_, Separator::Gap | Separator::Space) | Self::Aligned(..))
    }

    pub fn is_comma_separated(&self) -> bool {
        matches!(self, Self::Text(_, Separator::Mark(b',')))
    }

    /// Whether the separator is a mark that also stands inside numbers.
    pub fn may_split_numbers(&self) -> bool {
        matches!(
            self,
            Self::Text(_, Separator::Mark(b',') | Separator::Space)
                | Self::Aligned(_, Separator::Space, _)
        )
    }

    pub fn epoch(&self) -> date::Epoch {
        if let Self::Sheet(sheet) = self { sheet.epoch } else { date::Epoch::default() }
    }

    pub fn most_rows(&self) -> usize {
        match self {
            Self::Sheet(sheet) => sheet.rows.len(),
            Self::Text(text, _) | Self::Aligned(text, ..) => {
                memchr::memchr_iter(b'\n', text.as_bytes()).count() + 1
            }
        }
    }

    /// Visits every row that holds anything, with its line and trimmed cells, until told to stop.
    pub fn each_row(&self, mut visit: impl FnMut(u32, &[&str]) -> bool) {
        let mut visit = |line: u32, cells: &[&str]| {
            cells.iter().all(|cell| cell.is_empty()) || visit(line, cells)
        };
        match *self {
            Self::Sheet(sheet) => {
                _ = sheet.rows.iter().all(|(line, cells)| {
                    visit(*line, &cells.iter().map(String::as_str).collect::<Vec<_>>())
                })
            }
            Self::Text(text, Separator::Mark(mark)) => delimited(text, mark, visit),
            Self::Aligned(text, separator, ref alignment) => {
                between_spaces(text, separator, Some(alignment), visit)
            }
            Self::Text(text, separator) => between_spaces(text, separator, None, visit),
        }
    }
}

fn between_spaces(
    text: &str,
    separator: Separator,
    alignment: Option<&Alignment>,
    mut visit: impl FnMut(u32, &[&str]) -> bool,
) {
    let (mut cells, mut start) = (Vec::new(), 0);
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
    for (end, number) in ends.zip(1..) {
        let line = &text[start..end];
        split_at_spaces(line, separator, &mut cells);
        if let Some(alignment) = alignment.filter(|alignment| number >= alignment.first_line) {
            alignment.insert_blanks(line, separator, &mut cells);
        }
        if !visit(number, &cells) {
            return;
        }
        start = end + 1;
    }
}

fn cell_ends(text: &str, start: usize, mark: u8) -> Stops<'_> {
    Stops::new(text.as_bytes(), start, [mark, b'\n', b'"'])
}

/// Splits the line at `start`, and returns where it ends. None if it has quotes other than around
/// whole cells, which spaces may surround.
#[inline(always)]
fn plain_line<'t>(
    text: &'t str,
    mut start: usize,
    stops: &mut Stops,
    cells: &mut Vec<&'t str>,
) -> Option<usize> {
    cells.clear();
    loop {
        let (mut end, mut stop) = stops.advance();
        let mut cell = start..end;
        if stop == Some(b'"') {
            let closing = loop {
                match stops.advance() {
                    (place, Some(b'"')) => break place,
                    (_, None | Some(b'\n')) => return None,
                    _ => {}
                }
            };
            let opening = end;
            (end, stop) = stops.advance();
            let is_padding = |part: &str| part.bytes().all(|byte| byte == b' ');
            if !is_padding(&text[cell])
                || !is_padding(&text[closing + 1..end])
                || stop == Some(b'"')
            {
                return None;
            }
            cell = opening + 1..closing;
        }
        if cells.len() < MOST_COLUMNS {
            cells.push(trim(&text[cell]));
        }
        if matches!(stop, None | Some(b'\n')) {
            return Some(end);
        }
        start = end + 1;
    }
}

fn delimited(text: &str, mark: u8, mut visit: impl FnMut(u32, &[&str]) -> bool) {
    let (mut reader, mut stops) = (None, cell_ends(text, 0, mark));
    let (mut cells, mut buffer) = (Vec::new(), Vec::new());
    let (mut start, mut number) = (0, 1_u32);
    while start < text.len() {
        let (go_on, end, lines) = match plain_line(text, start, &mut stops, &mut cells) {
            Some(end) => (visit(number, &cells), end, 1),
            None => {
                let (row, lines) = quoted_row(&text[start..], mark);
                let reader =
                    reader.get_or_insert_with(|| ReaderBuilder::new().delimiter(mark).build());
                let mut fields = unquoted(reader, row, &mut buffer);
                fields.iter_mut().for_each(|field| *field = trim(trim(field).trim_matches('"')));
                stops = cell_ends(text, start + row.len() + 1, mark);
                (visit(number, &fields), start + row.len(), lines)
            }
        };
        if !go_on {
            return;
        }
        (start, number) = (end + 1, number.saturating_add(lines));
    }
}

/// The first row of a text, and its number of lines. A quoted cell may run over a few lines, as a
/// header's often does. A quote that never closes is text.
fn quoted_row(text: &str, mark: u8) -> (&str, u32) {
    let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |length| from + length);
    let is_open = |row: &str| row.bytes().filter(|&byte| byte == b'"').count() % 2 == 1;
    let line = &text[..line_end(0)];
    let opens_cell = line
        .rsplit_once('"')
        .map(|(before, _)| before.trim_end_matches(' '))
        .is_some_and(|before| before.is_empty() || before.ends_with(mark as char));
    let longer = |row: &&str| (row.len() < text.len()).then(|| &text[..line_end(row.len() + 1)]);
    let mut rows = std::iter::successors(Some(line), longer).zip(1..=MOST_LINES_A_ROW);
    rows.find(|(row, _)| !opens_cell || !is_open(row)).unwrap_or((line, 1))
}

fn unquoted<'b>(
    reader: &mut csv_core::Reader,
    line: &str,
    buffer: &'b mut Vec<u8>,
) -> Vec<&'b str> {
    reader.reset();
    buffer.resize(line.len() + 1, 0);
    let (mut input, mut written, mut ends) = (line.as_bytes(), 0, vec![0]);
    while ends.len() <= MOST_COLUMNS {
        // To csv-core a quote after a space is text.
        let padding = input.iter().take_while(|&&byte| byte == b' ').count();
        if input.get(padding) == Some(&b'"') {
            input = &input[padding..];
        }
        let (result, read, wrote) = reader.read_field(input, &mut buffer[written..]);
        (input, written) = (&input[read..], written + wrote);
        match result {
            ReadFieldResult::InputEmpty => {}
            ReadFieldResult::Field { .. } => ends.push(written),
            ReadFieldResult::End | ReadFieldResult::OutputFull => break,
        }
    }
    ends.windows(2)
        .map(|span| std::str::from_utf8(&buffer[span[0]..span[1]]).unwrap_or_default())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn a_plain_line_is_split_as_the_csv_reader_splits_it() {
        let (mut rng, mut plain) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), 0);
        let pieces = ["1990-02-11", "7.5", "é", "¬", "-", "#", " ", ",", ",", ",", "\"", "\"a\""];
        let (mut reader, mut buffer) = (csv_core::Reader::new(), Vec::new());
        for _ in 0..3000 {
            let line = String::from_iter(
                (0..rng.random_range(1..9)).map(|_| *pieces.choose(&mut rng).unwrap()),
            );
            let (text, mut cells) =
                (format!("{line}{}", ["", "\n\"next\",row"].choose(&mut rng).unwrap()), Vec::new());
            match plain_line(&text, 0, &mut cell_ends(&text, 0, b','), &mut cells) {
                Some(end) => {
                    let wanted =
                        unquoted(&mut reader, &line, &mut buffer).into_iter().map(str::trim);
                    assert_eq!((end, cells), (line.len(), wanted.collect()), "{line}");
                    plain += 1;
                }
                None => assert!(line.contains('"'), "{line}"),
            }
        }
        assert!(plain > 1000);
    }
}
