//! The sheets of an xlsx, xls or ods workbook, as rows of text.

use super::cell::UNCALCULATED;
use super::date::{Epoch, calendar};
use super::{DataError, LARGEST_FILE, MOST_COLUMNS, number};
use calamine::{Data, Reader, Sheets};
use std::io::{Cursor, Read};

/// The most cells, counting the empty ones before a row's last.
pub const MOST_CELLS: usize = 20_000_000;

/// If a workbook has so many formulas and all give 0, it was saved without being calculated.
const FEWEST_ZERO_FORMULAS: usize = 3;

/// The rows that hold anything, with their numbers.
pub type Rows = Vec<(u32, Vec<String>)>;

#[derive(Default)]
pub struct Sheet {
    pub name: String,
    pub rows: Rows,
    pub epoch: Epoch,
}

const DAMAGED: DataError = DataError::DamagedWorkbook;

/// Counts the cells with a value in the XML that is written to it.
#[derive(Default)]
struct CellCounter {
    cells: usize,
    last: [u8; 4],
}

impl std::io::Write for CellCounter {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        for &byte in bytes {
            self.last = [self.last[1], self.last[2], self.last[3], byte];
            self.cells += usize::from(self.last == *b"</c>");
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// Unpacks every part to nowhere, since an archive can lie about its sizes. That is far quicker
/// than parsing it, so the cells are counted here too.
fn check_size(bytes: &[u8]) -> Result<(), DataError> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return Ok(()) };
    let too_large = || DataError::UnpacksTooFar { megabytes: LARGEST_FILE >> 20 };
    let (mut room, mut counter) = (LARGEST_FILE, CellCounter::default());
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|_| DAMAGED)?;
        room.checked_sub(part.size()).ok_or_else(too_large)?;
        let size = std::io::copy(&mut part.take(room + 1), &mut counter).map_err(|_| DAMAGED)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
        if counter.cells > MOST_CELLS {
            return Err(DataError::TooManyCells { limit: MOST_CELLS });
        }
    }
    Ok(())
}

fn text_of(cell: &Data, epoch: Epoch) -> String {
    match cell {
        Data::Float(value) => number::unambiguous(value),
        Data::DateTime(stamp) if stamp.as_f64().abs() < 1e6 => {
            let (year, month, day, hour, minute, ..) = stamp.to_ymd_hms_milli();
            let time = format!("{hour:02}:{minute:02}");
            match stamp.as_f64() {
                0.0..1.0 => time,
                days @ ..0.0 => calendar(epoch.day(days)).to_string(),
                _ => format!("{year:04}-{month:02}-{day:02} {time}"),
            }
        }
        other => other.to_string().trim().to_owned(),
    }
}

/// Adds a cell, and takes what that adds from the `room` for cells.
fn place(
    Sheet { rows, epoch, .. }: &mut Sheet,
    (row, column): (u32, u32),
    cell: &Data,
    room: &mut usize,
) -> Result<(), DataError> {
    let text = text_of(cell, *epoch);
    if text.is_empty() || column as usize >= MOST_COLUMNS {
        return Ok(());
    }
    if rows.last().is_none_or(|last| last.0 != row.saturating_add(1)) {
        rows.push((row.saturating_add(1), Vec::new()));
    }
    if let Some((_, cells)) = rows.last_mut() {
        let added = (column as usize + 1).saturating_sub(cells.len());
        *room = room.checked_sub(added).ok_or(DataError::TooManyCells { limit: MOST_CELLS })?;
        cells.resize(cells.len() + added, String::new());
        cells[column as usize] = text;
    }
    Ok(())
}

/// Whether an xlsx file asks to be calculated when it is opened. The programs that write such a file
/// cannot calculate, and some store 0 for each formula.
fn awaits_calculation(bytes: &[u8]) -> bool {
    let settings = || {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
        std::io::read_to_string(archive.by_name("xl/workbook.xml").ok()?).ok()
    };
    let asks = |text: String| {
        ["1", "true"].iter().any(|yes| text.contains(&format!("fullCalcOnLoad=\"{yes}\"")))
    };
    settings().is_some_and(asks)
}

fn mark_uncalculated(rows: &mut Rows, (row, column): (u32, u32)) {
    let found = rows.binary_search_by_key(&row.saturating_add(1), |(number, _)| *number);
    if let Some(cell) = found.ok().and_then(|at| rows[at].1.get_mut(column as usize)) {
        *cell = UNCALCULATED.into();
    }
}

fn read(bytes: &[u8]) -> Result<Vec<Sheet>, DataError> {
    let mut workbook =
        calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| DAMAGED)?;
    let (mut sheets, mut room) = (Vec::new(), MOST_CELLS);
    let counts_from_1904 = match &workbook {
        Sheets::Xls(workbook) => workbook.has_1904_epoch(),
        Sheets::Xlsx(workbook) => workbook.has_1904_epoch(),
        Sheets::Xlsb(workbook) => workbook.has_1904_epoch(),
        Sheets::Ods(_) => false,
    };
    let epoch = if counts_from_1904 { Epoch::Of1904 } else { Epoch::Of1900 };
    let uncalculated = Data::String(UNCALCULATED.into());
    let mut formulas = 0;
    let mut zero_formulas = Vec::new();
    for name in workbook.sheet_names() {
        let mut sheet = Sheet { name: name.clone(), rows: Rows::new(), epoch };
        if let Sheets::Xlsx(xlsx) = &mut workbook {
            // Cell by cell, so that one stray cell far away does not make a vast table. A chart has no cells.
            let Ok(mut cells) = xlsx.worksheet_cells_reader(&name) else { continue };
            while let Some(cell) = cells.next_cell_with_formula().map_err(|_| DAMAGED)? {
                let value = Data::from(cell.value);
                let is_zero = matches!(value, Data::Float(0.0) | Data::Int(0));
                formulas += usize::from(cell.formula.is_some());
                match value {
                    Data::Empty if cell.formula.is_some() => {
                        place(&mut sheet, cell.pos, &uncalculated, &mut room)?
                    }
                    value => place(&mut sheet, cell.pos, &value, &mut room)?,
                }
                if is_zero && cell.formula.is_some() {
                    zero_formulas.push((sheets.len(), cell.pos));
                }
            }
        } else {
            let range = workbook.worksheet_range(&name).map_err(|_| DAMAGED)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, cell) in range.used_cells() {
                place(&mut sheet, (top + row as u32, left + column as u32), cell, &mut room)?;
            }
        }
        sheets.push(sheet);
    }
    let are_all_zero = formulas >= FEWEST_ZERO_FORMULAS && zero_formulas.len() == formulas;
    if !zero_formulas.is_empty() && (are_all_zero || awaits_calculation(bytes)) {
        for (sheet, position) in zero_formulas {
            mark_uncalculated(&mut sheets[sheet].rows, position);
        }
    }
    Ok(sheets)
}

pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>, DataError> {
    check_size(bytes)?;
    // calamine can panic on a damaged file.
    std::panic::catch_unwind(|| read(bytes)).map_err(|_| DAMAGED)?
}
