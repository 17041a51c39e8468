//! Fits a table between the margins without breaking a number in two.

use super::blocks::{Span, Table};
use super::styles::{CELL_MARGIN, SMALL_TABLE_POINTS, TABLE_POINTS, TEXT_WIDTH};
use super::xml;
use pulldown_cmark::Alignment;

const TWIPS_PER_POINT: f64 = 20.0;
/// In ems. A word that is longer than any number, such as a checksum, may be broken.
const LONGEST_WORD: f64 = 12.0;
/// Word gives a share of the width in fiftieths of a percent.
const FULL_WIDTH: f64 = 5000.0;
/// A table of no more rows is kept on one page.
const MOST_KEPT_TOGETHER: usize = 16;

/// In ems: a little more than bold Arial takes, since a house style may have another font.
fn text_width(text: &str) -> f64 {
    let width = |letter: char| match letter {
        _ if " .,:;'ijlI".contains(letter) => 0.3,
        _ if "()-/frt³".contains(letter) => 0.4,
        _ if "%@mwMW".contains(letter) || letter > '\u{2e80}' => 0.95,
        _ if letter.is_uppercase() => 0.74,
        _ => 0.6,
    };
    text.chars().map(width).sum()
}

/// The widths that a column needs, in ems of its text.
#[derive(Clone, Copy)]
struct Column {
    index: usize,
    /// For each word to stay whole.
    words: f64,
    /// For each number or interval to stay on one line, too.
    numbers: f64,
    /// For each cell below the header.
    cells: f64,
    /// For the header as well.
    all: f64,
}

impl Column {
    fn of(table: &Table, index: usize) -> Self {
        let texts: Vec<String> =
            table.rows.iter().map(|row| row[index].iter().map(Span::text).collect()).collect();
        let widest = |texts: &[String]| texts.iter().map(|t| text_width(t)).fold(0.0, f64::max);
        let word = texts.iter().flat_map(|text| text.split(' ')).map(text_width);
        let has_image = table.rows.iter().flat_map(|row| &row[index]).any(|s| s.image().is_some());
        let least = if has_image { LONGEST_WORD } else { 1.0 };
        let words = word.fold(least, f64::max).min(LONGEST_WORD);
        let cells = widest(&texts[1..]).max(words);
        let is_numeric = table.alignments[index] == Alignment::Right;
        let numbers = if is_numeric { cells.min(LONGEST_WORD) } else { words };
        Self { index, words, numbers, cells, all: widest(&texts).max(words) }
    }
}

/// The ems that so many columns have for their text, at this size.
fn room(columns: usize, points: f64) -> f64 {
    (TEXT_WIDTH - 2.0 * CELL_MARGIN * columns as f64) / (points * TWIPS_PER_POINT)
}

fn fits(columns: &[Column], points: f64) -> bool {
    columns.iter().map(|column| column.words).sum::<f64>() <= room(columns.len(), points)
}

/// In twips. The needs of all columns are met in order of urgency, for as long as there is room.
fn widths(columns: &[Column], points: f64) -> Vec<f64> {
    let room = room(columns.len(), points);
    let mut widths = vec![0.0; columns.len()];
    let needs: [&dyn Fn(&Column) -> f64; 6] = [
        &|column| column.words,
        &|column| column.numbers,
        &|column| column.cells.min(LONGEST_WORD),
        &|column| column.cells,
        &|column| column.all,
        &|column| column.all + room,
    ];
    for need in needs {
        let taken: f64 = widths.iter().sum();
        let lacking = columns.iter().map(need).sum::<f64>() - taken;
        let share = if lacking > 0.0 { ((room - taken) / lacking).min(1.0) } else { 0.0 };
        for (width, column) in widths.iter_mut().zip(columns) {
            *width += share * (need(column) - *width);
        }
    }
    widths.iter().map(|ems| ems * points * TWIPS_PER_POINT + 2.0 * CELL_MARGIN).collect()
}

/// One table, or several that each repeat the first column if even small type is too wide.
pub fn write(table: &Table, runs: &mut dyn FnMut(&[Span], f64) -> String) -> Vec<String> {
    let mut parts: Vec<Vec<Column>> = vec![Vec::new()];
    for column in (0..table.alignments.len()).map(|index| Column::of(table, index)) {
        let mut part = parts.pop().unwrap_or_default();
        if !fits(&[&part[..], &[column]].concat(), SMALL_TABLE_POINTS) {
            let first = part[0];
            parts.push(std::mem::replace(&mut part, vec![first]));
        }
        part.push(column);
        parts.push(part);
    }
    let is_small = !parts.iter().all(|columns| fits(columns, TABLE_POINTS));
    parts.iter().map(|columns| part(table, columns, is_small, runs)).collect()
}

fn part(
    table: &Table,
    columns: &[Column],
    is_small: bool,
    runs: &mut dyn FnMut(&[Span], f64) -> String,
) -> String {
    let (points, size) = if is_small { (SMALL_TABLE_POINTS, "Small") } else { (TABLE_POINTS, "") };
    let widths = widths(columns, points);
    let grid: String =
        widths.iter().map(|width| format!(r#"<w:gridCol w:w="{}"/>"#, width.floor())).collect();
    let mut out = format!(
        r#"<w:tbl><w:tblPr><w:tblStyle w:val="ReportTable"/><w:tblW w:w="{FULL_WIDTH}" w:type="pct"/><w:tblLayout w:type="fixed"/><w:tblLook w:val="0620" w:firstRow="1" w:noHBand="1" w:noVBand="1"/></w:tblPr><w:tblGrid>{grid}</w:tblGrid>"#
    );
    let rows = table.rows.len();
    for (k, row) in table.rows.iter().enumerate() {
        let header = if k == 0 { "<w:tblHeader/>" } else { "" };
        out += &format!("<w:tr><w:trPr><w:cantSplit/>{header}</w:trPr>");
        let stays_with_next =
            k + 1 < rows && (rows <= MOST_KEPT_TOGETHER || k < 2 || k + 2 == rows);
        for (column, width) in columns.iter().zip(&widths) {
            let style = match table.alignments[column.index] {
                Alignment::Right => "TableNumber",
                Alignment::Center => "TableCentred",
                Alignment::Left | Alignment::None => "TableText",
            };
            let keep = if stays_with_next { "<w:keepNext/>" } else { "" };
            let content = runs(&row[column.index], width - 2.0 * CELL_MARGIN);
            out += &format!(
                r#"<w:tc><w:tcPr><w:tcW w:w="{}" w:type="pct"/></w:tcPr>{}</w:tc>"#,
                (FULL_WIDTH * width / TEXT_WIDTH).floor(),
                xml::paragraph(&format!("{style}{size}"), keep, &content)
            );
        }
        out += "</w:tr>";
    }
    out + "</w:tbl>"
}
