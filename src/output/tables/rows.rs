//! One station's rows of one table, in the forms that are wanted.

use crate::output::report::escape;
use serde::{Deserialize, Serialize};
use std::io::Write;

/// A column's name, and its meaning for the manual.
pub type Column<'a> = (&'a str, &'a str);

/// A table's name and columns.
#[derive(Clone, Copy)]
pub struct Layout<'a> {
    pub name: &'a str,
    pub text: &'a [Column<'a>],
    /// The columns of text that hold whole numbers.
    pub integers: &'a [&'a str],
    pub numbers: &'a [Column<'a>],
}

impl<'a> Layout<'a> {
    pub fn column_names(self) -> impl Iterator<Item = &'a str> {
        self.text.iter().chain(self.numbers).map(|&(name, _)| name)
    }

    pub fn csv_header(self) -> Vec<u8> {
        (Vec::from_iter(self.column_names()).join(",") + "\n").into_bytes()
    }
}

/// Text comes first in a row, and then numbers.
#[derive(Default, Serialize, Deserialize)]
pub struct Rows {
    /// It is stored apart, since escaping it would take as long as writing it.
    #[serde(skip)]
    pub csv: Option<Vec<u8>>,
    pub cells: Option<Cells>,
    pub count: usize,
}

/// Row after row.
#[derive(Default, Serialize, Deserialize)]
pub struct Cells {
    pub text: Vec<String>,
    pub numbers: Vec<Option<f64>>,
}

pub fn write_csv(line: &mut Vec<u8>, text: &[&str], numbers: &[Option<f64>]) {
    write_text(line, text);
    write_numbers(line, numbers);
}

fn write_text(line: &mut Vec<u8>, text: &[&str]) {
    for (column, text) in text.iter().enumerate() {
        if column > 0 {
            line.push(b',');
        }
        if text.is_empty() {
            continue;
        }
        if escape::is_plain(text) && text.bytes().all(|byte| byte != b',') {
            line.extend(text.as_bytes());
            continue;
        }
        // A year before the common era is no formula.
        let cell = if text.parse::<i32>().is_ok_and(|year| year < 0) {
            text.to_string()
        } else {
            escape::cell(text)
        };
        line.extend(match cell.contains([',', '"']) {
            true => format!("\"{}\"", cell.replace('"', "\"\"")).into_bytes(),
            false => cell.into_bytes(),
        });
    }
}

/// They follow the text, and end the row.
fn write_numbers(line: &mut Vec<u8>, numbers: &[Option<f64>]) {
    for number in numbers {
        line.push(b',');
        // Writing to memory cannot fail. In this range JSON's numbers look the same, and are faster.
        match number.filter(|number| number.is_finite()) {
            Some(number) if (1e-4..1e15).contains(&number.abs()) => {
                _ = serde_json::to_writer(&mut *line, &number)
            }
            Some(number) => _ = write!(line, "{number:?}"),
            None => {}
        }
    }
    line.push(b'\n');
}

impl Rows {
    pub fn push(&mut self, text: &[&str], numbers: &[Option<f64>]) {
        self.push_all(text, [numbers]);
    }

    /// Adds rows that have the same text.
    pub fn push_all(
        &mut self,
        text: &[&str],
        rows: impl IntoIterator<Item = impl AsRef<[Option<f64>]>>,
    ) {
        let mut first_text = None;
        for numbers in rows {
            self.count += 1;
            if let Some(csv) = &mut self.csv {
                let start = csv.len();
                match first_text.clone() {
                    Some(place) => csv.extend_from_within(place),
                    None => write_text(csv, text),
                }
                first_text.get_or_insert(start..csv.len());
                write_numbers(csv, numbers.as_ref());
            }
            if let Some(cells) = &mut self.cells {
                cells.text.extend(text.iter().map(|&text| text.to_owned()));
                cells
                    .numbers
                    .extend(numbers.as_ref().iter().map(|number| number.filter(|x| x.is_finite())));
            }
        }
    }
}
