//! Each limit that the manual states.

use super::tables::WORKBOOKS;
use super::*;
use std::io::Write;

#[test]
fn a_workbook_that_unpacks_too_far_is_refused_by_its_stated_size() {
    let mut bytes = WORKBOOKS[0].to_vec();
    let entry = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&0x7000_0000_u32.to_le_bytes());
    assert_eq!(File::of(&bytes).err(), Some(DataError::UnpacksTooFar { megabytes: 512 }));
}

pub fn archive(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn a_workbook_with_too_many_cells_is_refused_before_it_is_parsed() {
    // These are no XML, so the count can only have come first.
    let cells = b"</c>".repeat(workbook::MOST_CELLS + 1);
    let bytes = archive(&[("[Content_Types].xml", b""), ("xl/worksheets/sheet1.xml", &cells)]);
    assert_eq!(File::of(&bytes).err(), Some(DataError::TooManyCells { limit: 20_000_000 }));
}

#[test]
fn a_file_is_refused_by_its_size_alone() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(LARGEST_FILE + 1).unwrap();
    assert_eq!(File::open(file.path()).err(), Some(DataError::TooLarge { megabytes: 512 }));
    file.as_file().set_len((64 << 20) + 1).unwrap();
    let refused = crate::input::study::Study::load(file.path()).err();
    assert!(matches!(
        refused,
        Some(crate::input::study::StudyError::TooLarge { megabytes: 64, .. })
    ));
}

#[test]
fn rows_are_limited_and_so_is_the_list_of_those_left_out() {
    let text = |rows: usize| format!("year,flow\n{}", "1990,5\n".repeat(rows));
    let refused = maxima(text(readings::MOST_ROWS + 1), "").err();
    assert_eq!(refused, Some(DataError::TooManyRows { limit: 10_000_000 }));
    let left_out = maxima(text(5001), "").unwrap().left_out();
    assert_eq!(left_out.len(), listing::MOST_LISTED + 1);
    assert!(left_out.iter().any(|row| row.reason == Skip::Unlisted { rows: 4000 }));
}

#[test]
fn the_first_thousand_columns_are_read() {
    let row = |first: &str, cell: &dyn Fn(usize) -> String| {
        format!("{first},{}\n", (2..=1001).map(cell).collect::<Vec<_>>().join(","))
    };
    let rows = ["1990", "1991", "1992"].map(|year| row(year, &|k| format!("{k}.5")));
    let text = row("year", &|k| format!("river{k}")) + &rows.concat();
    assert_reads(&text, "value_column = 'river1000'", "1990=1000.5 1991=1000.5 1992=1000.5");
    assert_refuses(&text, "value_column = 'river1001'", &["first 1000 columns", "file of its own"]);
}

#[test]
fn values_without_years_are_limited() {
    assert!(maxima("12.5\n13\n".repeat(125), "").is_ok());
    assert_refuses(&format!("{}14\n", "12.5\n13\n".repeat(125)), "", &["251", "daily"]);
}
