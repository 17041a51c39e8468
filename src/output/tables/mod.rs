//! Tidy tables of a run's figures, as CSV and as Parquet.

mod curves;
mod design;
mod draws;
mod figures;
pub mod hydrographs;
mod list;
mod parquet;
#[cfg(test)]
mod reference;
mod rows;
pub mod stations;

use super::report::Formats;
use super::{OutputError, Sink};
use crate::results::Station;
use list::{TABLES, Table, Written};
use parquet::ParquetFile;
use rows::Rows;

/// One station's rows of each table.
#[derive(serde::Serialize, serde::Deserialize)]
pub struct StationRows(Vec<Rows>);

fn wants_csv(table: &Table, formats: Formats) -> bool {
    formats.csv || table.written == Written::AlwaysIfAny && !formats.parquet
}

impl StationRows {
    pub fn of(station: &Station, formats: Formats) -> Self {
        let of_table = |table: &Table| {
            let csv = wants_csv(table, formats).then(Vec::new);
            let mut rows = Rows { csv, cells: formats.parquet.then(Default::default), count: 0 };
            if rows.csv.is_some() || formats.parquet {
                (table.rows)(&mut rows, station, station.unit.as_deref().unwrap_or_default());
            }
            rows
        };
        Self(TABLES.iter().map(of_table).collect())
    }

    /// Each table's CSV, which serde leaves out.
    pub fn csv(&self) -> impl Iterator<Item = Option<&[u8]>> {
        self.0.iter().map(|rows| rows.csv.as_deref())
    }

    /// Puts that back.
    pub fn set_csv(&mut self, tables: Vec<Option<Vec<u8>>>) {
        self.0.iter_mut().zip(tables).for_each(|(rows, csv)| rows.csv = csv);
    }
}

/// The tables' files while the stations come in.
#[derive(Default)]
pub struct Files {
    /// None until a table is begun.
    csv: [Option<Vec<u8>>; TABLES.len()],
    parquet: [Option<ParquetFile<'static>>; TABLES.len()],
}

impl Files {
    pub fn append(&mut self, station: StationRows, sink: &dyn Sink) -> Result<(), OutputError> {
        for (index, (table, rows)) in TABLES.iter().zip(station.0).enumerate() {
            if table.written != Written::WithTables && rows.count == 0 {
                continue;
            }
            if let Some(csv) = rows.csv {
                self.csv[index].get_or_insert_with(|| table.layout().csv_header()).extend(csv);
            }
            if let Some(cells) = rows.cells {
                let file = match &mut self.parquet[index] {
                    Some(file) => file,
                    none => none.insert(ParquetFile::new(table.layout())?),
                };
                file.append(cells, sink)?;
            }
        }
        Ok(())
    }

    /// Hands on the CSV that has gathered.
    pub fn flush(&mut self, sink: &dyn Sink) -> Result<(), OutputError> {
        let mut begun = TABLES
            .iter()
            .zip(&mut self.csv)
            .filter_map(|(table, csv)| Some((table, csv.as_mut()?)));
        begun.try_for_each(|(table, csv)| {
            sink.append(&format!("{}.csv", table.name), csv).map(|()| csv.clear())
        })
    }

    pub fn finish(self, sink: &dyn Sink) -> Result<(), OutputError> {
        self.parquet.into_iter().flatten().try_for_each(|file| file.finish(sink))
    }
}
