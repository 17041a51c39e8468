//! A Parquet file as a table of text, so that its columns are chosen as in any other table.

use crate::input::data::number::unambiguous;
use crate::input::data::readings::MOST_ROWS;
use crate::input::data::{DataError, LARGEST_FILE, MOST_COLUMNS};
use chrono::{DateTime, NaiveDate};
use polars_arrow::array::{Array, BinaryViewArray, PrimitiveArray, Utf8ViewArray, get_display};
use polars_arrow::datatypes::{ArrowDataType, Field, TimeUnit};
use polars_parquet::parquet::page::CompressedPage;
use polars_parquet::read::{self, BasicDecompressor, PageReader, RowGroupMetadata};
use std::io::Cursor;

const NAME: &str = "Parquet";
const DAMAGED: DataError = DataError::Damaged { name: NAME };
const TOO_LARGE: DataError = DataError::TooLargeUnpacked { megabytes: LARGEST_FILE >> 20 };
/// What pandas calls an index without a name.
const UNNAMED_INDEX: &str = "__index_level_";
const SECONDS_A_DAY: i64 = 86_400;
/// Summer time moves a fixed time of day by this much.
const SECONDS_AN_HOUR: i64 = 3600;
/// New Zealand's summer time. Midnight keeps its date by this, from there west to Hawaii.
const FURTHEST_AHEAD: i64 = 13 * SECONDS_AN_HOUR;

fn column(bytes: &[u8], group: &RowGroupMetadata, field: &Field) -> Option<Vec<Box<dyn Array>>> {
    let chunk = group.columns_under_root_iter(&field.name)?.next()?;
    let range = chunk.byte_range();
    let packed = bytes.get(range.start as usize..range.end as usize)?;
    let pages = || {
        let reader = Cursor::new(packed.to_vec().into());
        PageReader::new(reader, chunk, Vec::new(), LARGEST_FILE as usize)
    };
    // The decoder reserves memory by these counts, and a failure of that cannot be caught.
    let mut counted = pages();
    counted.read_dict().ok()?;
    let values = counted.map(|page| match page {
        Ok(CompressedPage::Data(page)) => Some(page.num_values()),
        _ => None,
    });
    if values.sum::<Option<usize>>()? != group.num_rows() {
        return None;
    }
    let decompressor = BasicDecompressor::new(pages(), Vec::new());
    let kind = &chunk.descriptor().descriptor.primitive_type;
    let decoded = read::column_iter_to_arrays(vec![decompressor], vec![kind], field.clone(), None);
    decoded.ok().map(|(arrays, _)| arrays)
}

/// We carry no rules of time zones, so times in a named zone are given in UTC. If they are all one
/// time of day they stand for days, and are rounded so that a local midnight keeps its date.
fn times(array: &PrimitiveArray<i64>, unit: TimeUnit, zone: Option<&str>) -> Vec<String> {
    let per_second = match unit {
        TimeUnit::Second => 1,
        TimeUnit::Millisecond => 1_000,
        TimeUnit::Microsecond => 1_000_000,
        TimeUnit::Nanosecond => 1_000_000_000,
    };
    let offset = zone.map(polars_arrow::temporal_conversions::parse_offset);
    let shift = offset.iter().flatten().map(|offset| offset.local_minus_utc()).sum::<i32>();
    let seconds =
        || array.iter().map(|ticks| Some(ticks?.div_euclid(per_second) + i64::from(shift)));
    let first = seconds().flatten().next().unwrap_or(0);
    let is_at_first_time = |time: i64| {
        (time - first + SECONDS_AN_HOUR).rem_euclid(SECONDS_A_DAY) <= 2 * SECONDS_AN_HOUR
    };
    let are_days = matches!(offset, Some(Err(_))) && seconds().flatten().all(is_at_first_time);
    let first_day = (first + FURTHEST_AHEAD).div_euclid(SECONDS_A_DAY);
    let written = |time: i64| match are_days {
        true => {
            let day = first_day + (time - first + SECONDS_A_DAY / 2).div_euclid(SECONDS_A_DAY);
            Some(NaiveDate::from_epoch_days(day.try_into().ok()?)?.to_string())
        }
        false => Some(DateTime::from_timestamp(time, 0)?.naive_utc().to_string()),
    };
    let cell = |time: i64| written(time).unwrap_or_else(|| time.to_string());
    seconds().map(|time| time.map(cell).unwrap_or_default()).collect()
}

fn cells(array: &dyn Array) -> Option<Vec<String>> {
    match array.dtype() {
        ArrowDataType::Timestamp(unit, zone) => {
            Some(times(array.as_any().downcast_ref()?, *unit, zone.as_deref()))
        }
        // polars would print these as lists of bytes.
        _ if let Some(texts) = array.as_any().downcast_ref::<Utf8ViewArray>() => {
            cells(&texts.to_binview())
        }
        _ if let Some(texts) = array.as_any().downcast_ref::<BinaryViewArray>() => {
            let cell = |text: Option<&[u8]>| {
                on_one_line(&String::from_utf8_lossy(text.unwrap_or_default()))
            };
            Some(texts.iter().map(cell).collect())
        }
        // polars would print 1.05 as 1.5.
        ArrowDataType::Decimal(_, scale) => {
            let digits: &PrimitiveArray<i128> = array.as_any().downcast_ref()?;
            let cell = |digits: &i128| format!("{digits}e-{scale}").parse::<f64>().map(unambiguous);
            digits.iter().map(|value| value.map_or(Ok(String::new()), cell).ok()).collect()
        }
        kind => {
            let is_float = matches!(kind, ArrowDataType::Float32 | ArrowDataType::Float64);
            let write = get_display(array, "");
            let cell = |row: usize| {
                let mut text = String::new();
                write(&mut text, row).ok()?;
                Some(if is_float { unambiguous(text) } else { on_one_line(&text) })
            };
            (0..array.len()).map(cell).collect()
        }
    }
}

fn on_one_line(text: &str) -> String {
    text.replace(|c: char| c.is_control() || c == '"', " ")
}

/// A column's cells in a group of rows, each followed by a tab. Lists and the like are left empty.
fn column_text(bytes: &[u8], group: &RowGroupMetadata, field: &Field) -> Option<String> {
    if field.dtype.is_nested() {
        return Some("\t".repeat(group.num_rows()));
    }
    let mut text = String::new();
    for array in column(bytes, group, field)? {
        text.extend(cells(&*array)?.iter().flat_map(|cell| [cell, "\t"]));
    }
    Some(text)
}

/// The columns with their times first, since pandas stores its index last.
fn columns_to_read<'a>(stored: impl Iterator<Item = &'a Field>) -> Vec<Field> {
    let is_time = |field: &Field| {
        matches!(
            field.dtype,
            ArrowDataType::Timestamp(..) | ArrowDataType::Date32 | ArrowDataType::Date64
        )
    };
    let decoded = |field: &Field| match &field.dtype {
        ArrowDataType::Dictionary(_, values, _) => {
            Field::new(field.name.clone(), (**values).clone(), field.is_nullable)
        }
        _ => field.clone(),
    };
    let mut fields: Vec<Field> = stored.map(decoded).collect();
    fields.sort_by_key(|field| !is_time(field) && !field.name.starts_with(UNNAMED_INDEX));
    fields.truncate(MOST_COLUMNS);
    fields
}

fn read_table(bytes: &[u8]) -> Result<String, DataError> {
    let metadata = read::read_metadata(&mut Cursor::new(bytes)).map_err(|_| DAMAGED)?;
    let schema = read::infer_schema(&metadata).map_err(|_| DAMAGED)?;
    let groups = || metadata.row_groups.iter().filter(|group| group.num_rows() > 0);
    if groups().map(RowGroupMetadata::num_rows).fold(0, usize::saturating_add) > MOST_ROWS {
        return Err(DataError::TooManyRows { limit: MOST_ROWS });
    }
    let sizes = groups().map(RowGroupMetadata::total_byte_size);
    if sizes.fold(0, usize::saturating_add) > LARGEST_FILE as usize {
        return Err(TOO_LARGE);
    }
    let fields = columns_to_read(schema.iter_values());
    let name = |field: &Field| match field.name.starts_with(UNNAMED_INDEX) {
        true => String::new(),
        false => on_one_line(&field.name),
    };
    let mut text = fields.iter().map(name).collect::<Vec<_>>().join("\t") + "\n";
    for group in groups() {
        let mut columns: Vec<String> = Vec::new();
        for field in &fields {
            columns.push(column_text(bytes, group, field).ok_or(DAMAGED)?);
            if text.len() + columns.iter().map(String::len).sum::<usize>() > LARGEST_FILE as usize {
                return Err(TOO_LARGE);
            }
        }
        let mut columns: Vec<_> = columns.iter().map(|cells| cells.split_inclusive('\t')).collect();
        for _ in 0..group.num_rows() {
            for cells in &mut columns {
                text += cells.next().ok_or(DAMAGED)?;
            }
            text.pop();
            text.push('\n');
        }
    }
    Ok(text)
}

/// The header on line 1 and a row on each further line, with tabs between the cells.
pub fn table(bytes: &[u8]) -> Result<String, DataError> {
    super::guarded(NAME, || read_table(bytes))
}
