//! A table that is read many times, with a station in each column. It is found and split into cells
//! once, or the time would grow with the square of its width.

use super::rows::Cells;
use super::wide_values::WideValues;
use super::{Content, Plan, Table};
use crate::input::data::readings::Readings;
use std::cell::OnceCell;

/// What the readings of one content share. Each part is filled by the first that needs it.
#[derive(Default)]
pub struct WideTable<'a> {
    copied: OnceCell<CopiedRows>,
    rows: OnceCell<Rows<'a>>,
    table: OnceCell<Option<Table<'a>>>,
}

/// What a table asks of its [`WideTable`]. As a trait it hides the cells that tie that to one lifetime.
pub trait Shared {
    fn split(&self, cells: &Cells) -> &SplitRows<'_>;

    /// None unless the plan's column is among the [`WideValues`].
    fn read_column(&self, table: &Table, plan: &Plan) -> Option<Readings>;
}

struct Rows<'a> {
    copied: &'a OnceCell<CopiedRows>,
    split: OnceCell<SplitRows<'a>>,
    values: OnceCell<Option<WideValues>>,
}

impl Shared for Rows<'_> {
    fn split(&self, cells: &Cells) -> &SplitRows<'_> {
        self.split.get_or_init(|| self.copied.get_or_init(|| CopiedRows::of(cells)).split())
    }

    fn read_column(&self, table: &Table, plan: &Plan) -> Option<Readings> {
        WideValues::suit(plan).then_some(())?;
        self.values.get_or_init(|| WideValues::of(table, plan)).as_ref()?.read(table, plan)
    }
}

/// A quoted cell is no slice of its file, so all are copied.
#[derive(Default)]
struct CopiedRows {
    text: String,
    cell_lengths: Vec<u32>,
    /// Each row's line and its number of cells.
    rows: Vec<(u32, usize)>,
}

pub struct SplitRows<'a> {
    cells: Vec<&'a str>,
    rows: &'a [(u32, usize)],
}

impl CopiedRows {
    fn of(cells: &Cells) -> Self {
        let mut copied = Self::default();
        cells.each_row(|line, row| {
            copied.text.extend(row.iter().copied());
            copied.cell_lengths.extend(row.iter().map(|cell| cell.len() as u32));
            copied.rows.push((line, row.len()));
            true
        });
        copied
    }

    fn split(&self) -> SplitRows<'_> {
        let mut rest = self.text.as_str();
        let next_cell = |&length: &u32| {
            let cell;
            (cell, rest) = rest.split_at(length as usize);
            cell
        };
        SplitRows { cells: self.cell_lengths.iter().map(next_cell).collect(), rows: &self.rows }
    }
}

impl SplitRows<'_> {
    /// As [`Cells::each_row`].
    pub fn each_row(&self, mut visit: impl FnMut(u32, &[&str]) -> bool) {
        let mut end = 0;
        self.rows.iter().all(|&(line, cells)| {
            end += cells;
            visit(line, &self.cells[end - cells..end])
        });
    }
}

impl<'a> WideTable<'a> {
    /// As [`Table::find`]. Every call must give the same content, and all readings the same keys
    /// but for their column.
    pub fn find(&'a self, content: Content<'a>) -> Option<&'a Table<'a>> {
        let find = || {
            let table = Table::find(content)?;
            let rows =
                || Rows { copied: &self.copied, split: OnceCell::new(), values: OnceCell::new() };
            Some(Table { shared: Some(self.rows.get_or_init(rows)), ..table })
        };
        self.table.get_or_init(find).as_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::data::{Data, File, date, format};
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};

    /// Following each of them through the file, for each station, would take minutes.
    #[test]
    fn other_stations_that_start_dry_or_late_are_not_taken_for_labels() {
        let row = |year: i32| format!("{year},{year}.5,0,-999,shut\n");
        let text = format!("year,a,b,c,d\n{}", String::from_iter((1950..1990).map(row)));
        let data: Data = toml::from_str("value_column = 'a'\nmissing = ['shut']").unwrap();
        let wide = WideTable::default();
        let (readings, _) = format::read(Content::Text(&text), Some(&wide), &data).unwrap();
        assert!(readings.about.unread_labels.is_empty());
    }

    #[test]
    fn each_column_is_read_as_if_it_were_the_only_one_asked_for() {
        let (mut rng, mut read) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), 0);
        let odd = ["", "NA", "\"7.5\"", "\"a \"\"b\"\"\"", "é", "1,250", "1\n#", "4\nMean"];
        for _ in 0..60 {
            let mark = *[",", ";", "\t", "  "].choose(&mut rng).unwrap();
            let form = *["%Y-%m-%d", "%d.%m.%Y", "%Y"].choose(&mut rng).unwrap();
            let mut text = format!("Flows (cfs)\n{}\n", ["date", "a", "b", "c"].join(mark));
            for year in 0..30 {
                text += &date::calendar(370 * year).format(form).to_string();
                for _ in 0..3 {
                    let usual = format!("{:.1}", rng.random_range(20.0..90.0));
                    text.extend([
                        mark,
                        if rng.random_bool(0.02) {
                            odd.choose(&mut rng).unwrap()
                        } else {
                            usual.as_str()
                        },
                    ]);
                }
                text.push('\n');
            }
            let (file, wide) = (File::of(text.as_bytes()).unwrap(), WideTable::default());
            for column in ["c", "a", "3", "z"] {
                let data: Data = toml::from_str(&format!("value_column = '{column}'")).unwrap();
                let [shared, alone] = [Some(&wide), None]
                    .map(|wide| file.parse_with(&data, wide)?.stations(&data, None));
                assert_eq!(format!("{shared:?}"), format!("{alone:?}"), "{text}");
                read += usize::from(alone.is_ok_and(|stations| stations[0].maxima.is_ok()));
            }
        }
        assert!(read > 60, "{read}");
    }
}
