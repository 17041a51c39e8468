//! One station's rows of one table, in the forms that are wanted.

use crate::output::report::escape;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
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
    #[serde(serialize_with = "as_text", deserialize_with = "from_text")]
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

fn as_text<S: Serializer>(csv: &Option<Vec<u8>>, serializer: S) -> Result<S::Ok, S::Error> {
    csv.as_deref().map(String::from_utf8_lossy).serialize(serializer)
}

fn from_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Vec<u8>>, D::Error> {
    Ok(Option::<String>::deserialize(deserializer)?.map(String::into_bytes))
}

pub fn write_csv(line: &mut Vec<u8>, text: &[&str], numbers: &[Option<f64>]) {
    for (column, text) in text.iter().enumerate() {
        line.extend(&b","[..usize::from(column > 0)]);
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
    for number in numbers {
        line.push(b',');
        // Writing to memory cannot fail.
        number
            .iter()
            .filter(|number| number.is_finite())
            .for_each(|number| _ = write!(line, "{number:?}"));
    }
    line.push(b'\n');
}

impl Rows {
    pub fn push(&mut self, text: &[&str], numbers: &[Option<f64>]) {
        self.count += 1;
        if let Some(csv) = &mut self.csv {
            write_csv(csv, text, numbers);
        }
        if let Some(cells) = &mut self.cells {
            cells.text.extend(text.iter().map(|&text| text.to_owned()));
            cells.numbers.extend(numbers.iter().map(|number| number.filter(|x| x.is_finite())));
        }
    }
}
