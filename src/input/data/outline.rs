//! All that a file holds, whichever years a study takes from it: for comparing two versions.

use super::date::water_year;
use super::season::Season;
use super::{Data, Parsed};
use std::collections::{BTreeMap, HashSet};

/// A value with its time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dated {
    /// The water year; in a file without any, the value's number from 1.
    pub year: i32,
    /// Days since 1970.
    pub day: Option<i32>,
    pub value: f64,
}

/// One station's rows.
#[derive(Default)]
pub struct Course {
    pub values: Vec<Dated>,
    /// The first and last day that has a row, be it a gap.
    pub span: Option<(i32, i32)>,
}

#[derive(Default)]
pub struct Outline {
    pub unit: Option<String>,
    /// By their ids; an empty one if the file names none.
    pub stations: BTreeMap<String, Course>,
    /// The lines that hold a value or a gap.
    pub data_lines: HashSet<u32>,
    /// The rows of another quantity, or that `where` does not keep.
    pub other_rows: usize,
}

impl Parsed {
    pub fn outline(&self, data: &Data) -> Outline {
        let about = &self.readings.about;
        let start =
            Season::new(data.water_year_start, about.water_year_start, None).water_year_start;
        let mut outline = Outline {
            unit: about.unit.as_ref().map(|unit| unit.name.clone()),
            other_rows: about.rows.map_or(0, |rows| rows.others),
            ..Outline::default()
        };
        for (id, rows) in &self.readings.stations {
            outline.data_lines.extend(rows.iter().map(|row| row.line));
            let values = rows.iter().zip(1..).filter_map(|(row, number)| {
                let year = row.year().or(row.day().map(|day| water_year(day, start)));
                let [lower, upper] = row.bounds();
                let value = row.value().or(lower).or(upper)?;
                Some(Dated { year: year.unwrap_or(number), day: row.day(), value })
            });
            let days = || rows.iter().filter_map(|row| row.day());
            let span = days().min().zip(days().max());
            outline.stations.insert(id.clone(), Course { values: values.collect(), span });
        }
        outline
    }
}
