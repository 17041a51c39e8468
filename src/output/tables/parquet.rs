//! A table as a Parquet file, written a group of rows at a time.

use super::rows::{Cells, Layout};
use crate::output::{OutputError, Sink};
use polars::error::PolarsResult;
use polars_arrow::array::{Array, Float64Array, Int32Array, Utf8ViewArray};
use polars_arrow::datatypes::{ArrowSchema, ArrowSchemaRef, Field};
use polars_arrow::record_batch::RecordBatchT;
use polars_parquet::write::{
    CompressionOptions, Encoding, FileWriter, StatisticsOptions, Version, WriteOptions,
    row_group_iter,
};
use std::cell::RefCell;
use std::rc::Rc;

/// Large enough to compress well, and small enough to hold in memory.
const GROUP_ROWS: usize = 100_000;

/// The bytes that are encoded and not yet handed on.
#[derive(Clone, Default)]
struct Pending(Rc<RefCell<Vec<u8>>>);

impl std::io::Write for Pending {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

pub struct ParquetFile<'a> {
    table: Layout<'a>,
    schema: ArrowSchemaRef,
    writer: FileWriter<Pending>,
    pending: Pending,
    /// The stations that wait for their row group to fill.
    waiting: Vec<Cells>,
}

fn columns(table: Layout, parts: &[Cells]) -> Vec<Box<dyn Array>> {
    let text = table.text.iter().enumerate().map(|(column, (name, _))| {
        let cells =
            parts.iter().flat_map(|part| part.text.iter().skip(column).step_by(table.text.len()));
        match table.integers.contains(name) {
            true => Int32Array::from_iter(cells.map(|cell| cell.parse().ok())).boxed(),
            false => Utf8ViewArray::from_slice_values(Vec::from_iter(cells)).boxed(),
        }
    });
    let numbers = (0..table.numbers.len()).map(|column| {
        let cells = parts
            .iter()
            .flat_map(|part| part.numbers.iter().skip(column).step_by(table.numbers.len()));
        Float64Array::from_iter(cells.copied()).boxed()
    });
    text.chain(numbers).collect()
}

fn file_name(table: Layout) -> String {
    format!("{}.parquet", table.name)
}

fn encoded<T>(table: Layout, outcome: PolarsResult<T>) -> Result<T, OutputError> {
    outcome.map_err(|cause| OutputError::CannotEncode {
        name: file_name(table),
        cause: cause.to_string(),
    })
}

impl<'a> ParquetFile<'a> {
    pub fn new(table: Layout<'a>) -> Result<Self, OutputError> {
        let named = table.column_names().zip(columns(table, &[]));
        let schema: ArrowSchema = named
            .map(|(name, column)| Field::new(name.into(), column.dtype().clone(), true))
            .collect();
        let options = WriteOptions {
            statistics: StatisticsOptions::default(),
            version: Version::V1,
            compression: CompressionOptions::Snappy,
            data_page_size: None,
        };
        let pending = Pending::default();
        let writer = encoded(table, FileWriter::try_new(pending.clone(), schema.clone(), options))?;
        Ok(Self { table, schema: schema.into(), writer, pending, waiting: Vec::new() })
    }

    /// A group ends with the station that fills it, so that the file is the same on any number of threads.
    pub fn append(&mut self, station: Cells, sink: &dyn Sink) -> Result<(), OutputError> {
        self.waiting.push(station);
        let cells: usize = self.waiting.iter().map(|part| part.numbers.len()).sum();
        if cells >= GROUP_ROWS * self.table.numbers.len() { self.write_group(sink) } else { Ok(()) }
    }

    fn write_group(&mut self, sink: &dyn Sink) -> Result<(), OutputError> {
        let columns = columns(self.table, &std::mem::take(&mut self.waiting));
        let (rows, encodings) = (columns[0].len(), vec![vec![Encoding::Plain]; columns.len()]);
        let batch = RecordBatchT::new(rows, self.schema.clone(), columns);
        let fields = self.writer.parquet_schema().fields().to_vec();
        let group = row_group_iter(batch, encodings.into(), fields, self.writer.options());
        encoded(self.table, self.writer.write(rows as u64, group))?;
        sink.append(&file_name(self.table), &self.pending.0.take())
    }

    pub fn finish(mut self, sink: &dyn Sink) -> Result<(), OutputError> {
        self.write_group(sink)?;
        encoded(self.table, self.writer.end(None))?;
        sink.append(&file_name(self.table), &self.pending.0.take())
    }
}
