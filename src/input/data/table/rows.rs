//! Splitting text into rows and cells, one row at a time and with true line numbers.

use super::aligned::Alignment;
use super::separator::{Separator, spaced, trim};
use crate::input::data::workbook::Sheet;
use crate::input::data::{MOST_COLUMNS, date};
use csv_core::{ReadFieldResult, ReaderBuilder};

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
                _ = text.split('\n').zip(1..).all(|(line, number)| {
                    match number < alignment.first_line {
                        true => visit(number, &spaced(line, separator)),
                        false => visit(number, &alignment.cells(line, separator)),
                    }
                })
            }
            Self::Text(text, separator) => {
                _ = text
                    .split('\n')
                    .zip(1..)
                    .all(|(line, number)| visit(number, &spaced(line, separator)))
            }
        }
    }
}

/// Where the first of these bytes stands, or the length. Cells are too short for `memchr` to pay,
/// so this looks at a word of eight bytes at a time.
#[inline(always)]
fn first_of(wanted: [u8; 3], bytes: &[u8]) -> usize {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let (words, rest) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        // The lowest bit that is set lies in the first byte that is equal.
        let equal = |byte: u8| {
            let difference = u64::from_le_bytes(*word) ^ (ONES * u64::from(byte));
            difference.wrapping_sub(ONES) & !difference & (ONES << 7)
        };
        let found = equal(wanted[0]) | equal(wanted[1]) | equal(wanted[2]);
        if found != 0 {
            return 8 * index + found.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + rest.iter().take_while(|byte| !wanted.contains(byte)).count()
}

/// Splits the first line of `text` in one pass, and returns where it ends. None if it has quotes other
/// than around whole cells without a separator.
#[inline(always)]
fn plain_line<'t>(text: &'t str, mark: u8, cells: &mut Vec<&'t str>) -> Option<usize> {
    let (bytes, mut start) = (text.as_bytes(), 0);
    cells.clear();
    loop {
        let is_quoted = bytes.get(start) == Some(&b'"');
        let first = start + usize::from(is_quoted);
        let last = first + first_of([mark, b'\n', b'"'], &bytes[first..]);
        if is_quoted != (bytes.get(last) == Some(&b'"')) {
            return None;
        }
        if cells.len() < MOST_COLUMNS {
            cells.push(trim(&text[first..last]));
        }
        let end = last + usize::from(is_quoted);
        match bytes.get(end) {
            None | Some(b'\n') => return Some(end),
            Some(&byte) if byte == mark => start = end + 1,
            _ => return None,
        }
    }
}

/// A quoted cell may run over a few lines, as a header's often does. A quote that never closes is text.
fn delimited(text: &str, mark: u8, mut visit: impl FnMut(u32, &[&str]) -> bool) {
    let mut reader = None;
    let (mut cells, mut buffer) = (Vec::new(), Vec::new());
    let (mut rest, mut number) = (text, 1_u32);
    while !rest.is_empty() {
        let line_end = |from: usize| {
            rest.get(from..)
                .and_then(|tail| tail.find('\n'))
                .map_or(rest.len(), |length| from + length)
        };
        let plain_end = plain_line(rest, mark, &mut cells);
        let (mut end, mut lines) = (plain_end.unwrap_or_else(|| line_end(0)), 1);
        let go_on = if plain_end.is_none() {
            let is_open =
                |end: usize| rest[..end].bytes().filter(|&byte| byte == b'"').count() % 2 == 1;
            let opens_cell = rest[..end]
                .rsplit_once('"')
                .is_some_and(|(before, _)| before.is_empty() || before.ends_with(mark as char));
            if is_open(end) && opens_cell {
                let ends = std::iter::successors(Some(end), |&end| {
                    (end < rest.len()).then(|| line_end(end + 1))
                });
                (end, lines) = ends.zip(1..=4).find(|&(end, _)| !is_open(end)).unwrap_or((end, 1));
            }
            let reader = reader.get_or_insert_with(|| ReaderBuilder::new().delimiter(mark).build());
            let fields = unquoted(reader, &rest[..end], &mut buffer);
            visit(
                number,
                &fields.iter().map(|field| trim(trim(field).trim_matches('"'))).collect::<Vec<_>>(),
            )
        } else {
            visit(number, &cells)
        };
        if !go_on {
            return;
        }
        (rest, number) = (rest.get(end + 1..).unwrap_or_default(), number.saturating_add(lines));
    }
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
            match plain_line(&text, b',', &mut cells) {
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
