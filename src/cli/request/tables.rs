//! A run's tables as JSON. They are taken from its Parquet files, in which every column has its type
//! and every text is as it was given.

use crate::cli::Invalid;
use polars_arrow::array::{Array, Float64Array, Int32Array, Utf8ViewArray};
use polars_parquet::read::{self, BasicDecompressor, PageReader};
use serde_json::Value;
use std::collections::BTreeMap;
use std::io::Cursor;

pub const ENDING: &str = ".parquet";

fn cells(array: &dyn Array) -> Option<Vec<Value>> {
    let array = array.as_any();
    Some(if let Some(numbers) = array.downcast_ref::<Float64Array>() {
        numbers.iter().map(|number| number.copied().into()).collect()
    } else if let Some(numbers) = array.downcast_ref::<Int32Array>() {
        numbers.iter().map(|number| number.copied().into()).collect()
    } else {
        let texts = array.downcast_ref::<Utf8ViewArray>()?.iter();
        texts.map(|text| text.filter(|text| !text.is_empty()).into()).collect()
    })
}

/// The text of a JSON object, from its keys and the texts of their values.
fn object<'a>(entries: impl Iterator<Item = Option<(&'a str, String)>>) -> Option<String> {
    let entries =
        entries.map(|entry| entry.map(|(key, text)| format!("{}:{text}", Value::from(key))));
    Some(format!("{{{}}}", entries.collect::<Option<Vec<_>>>()?.join(",")))
}

fn columns(file: &[u8]) -> Option<String> {
    let metadata = read::read_metadata(&mut Cursor::new(file)).ok()?;
    let schema = read::infer_schema(&metadata).ok()?;
    object(schema.iter_values().map(|field| {
        let mut column = Vec::new();
        for group in metadata.row_groups.iter().filter(|group| group.num_rows() > 0) {
            let chunk = group.columns_under_root_iter(&field.name)?.next()?;
            let place = chunk.byte_range();
            let bytes = file.get(place.start as usize..place.end as usize)?.to_vec();
            let pages = PageReader::new(Cursor::new(bytes.into()), chunk, Vec::new(), usize::MAX);
            let (pages, kinds) = (
                vec![BasicDecompressor::new(pages, Vec::new())],
                vec![&chunk.descriptor().descriptor.primitive_type],
            );
            for array in read::column_iter_to_arrays(pages, kinds, field.clone(), None).ok()?.0 {
                column.extend(cells(&*array)?);
            }
        }
        Some((field.name.as_str(), Value::from(column).to_string()))
    }))
}

/// An object with each table among these files, which is an object with a list for each column.
pub fn as_json(files: &BTreeMap<String, Vec<u8>>) -> Result<String, Invalid> {
    let tables = files.iter().filter_map(|(name, file)| Some((name.strip_suffix(ENDING)?, file)));
    object(tables.map(|(name, file)| Some((name, columns(file)?)))).ok_or_else(|| {
        "a table cannot be put into JSON. Please report this fault".to_owned().into()
    })
}
