//! A table that is read many times, with a station in each column. It is found and split into cells
//! once, or the time would grow with the square of its width.

use super::plain::PlainValues;
use super::rows::Cells;
use super::{Content, Plan, Table};
use crate::input::data::readings::{Reading, Readings};
use crate::input::data::source::RowCounts;
use std::cell::OnceCell;

/// The most values for which room is set aside at once. A file may be mostly blank lines.
const MOST_RESERVED: usize = 30_000_000;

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

    /// None unless the plan reads all rows, and they are plain with their dates in this column.
    fn plain_columns(&self, table: &Table, plan: &Plan, dates: usize) -> Option<&PlainColumns>;
}

struct Rows<'a> {
    copied: &'a OnceCell<CopiedRows>,
    split: OnceCell<SplitRows<'a>>,
    plain: OnceCell<Option<PlainColumns>>,
}

impl Shared for Rows<'_> {
    fn split(&self, cells: &Cells) -> &SplitRows<'_> {
        self.split.get_or_init(|| self.copied.get_or_init(|| CopiedRows::of(cells)).split())
    }

    fn plain_columns(&self, table: &Table, plan: &Plan, dates: usize) -> Option<&PlainColumns> {
        (plan.station.is_none() && plan.filters.is_empty()).then_some(())?;
        let plain = self.plain.get_or_init(|| PlainColumns::of(table, plan, dates));
        plain.as_ref().filter(|plain| plain.date_column == dates)
    }
}

/// All columns as the quick reader takes them, from one pass.
pub struct PlainColumns {
    date_column: usize,
    counts: RowCounts,
    /// The rows without their values.
    times: Vec<Reading>,
    /// With NaN for a gap. None for a column that is not plain.
    columns: Vec<Option<Vec<f64>>>,
}

impl PlainColumns {
    fn of(table: &Table, plan: &Plan, date_column: usize) -> Option<Self> {
        let rows = table.cells.most_rows().min(MOST_RESERVED / table.width);
        let start =
            |column| Some((PlainValues::new(table, plan, column), Vec::with_capacity(rows)));
        let (mut columns, mut times) = (Vec::from_iter((0..table.width).map(start)), Vec::new());
        let counts = table.each_plain_row(plan, date_column, |reading, _, row| {
            times.push(reading);
            for column in &mut columns {
                let Some((reader, values)) = column else { continue };
                match reader.read(row, &plan.missing) {
                    Some(value) => values.push(value.unwrap_or(f64::NAN)),
                    None => *column = None,
                }
            }
            Some(())
        })?;
        let sure = |column: Option<(PlainValues, _)>| {
            column.filter(|(reader, _)| reader.are_sure()).map(|(_, values)| values)
        };
        Some(Self { date_column, counts, times, columns: columns.into_iter().map(sure).collect() })
    }

    pub fn read(&self, column: usize) -> Option<(Readings, RowCounts)> {
        let reading =
            |(time, &value): (&Reading, &f64)| time.with_value((!value.is_nan()).then_some(value));
        let rows = self.times.iter().zip(self.columns.get(column)?.as_ref()?).map(reading);
        let mut readings = Readings::default();
        readings.stations.push((String::new(), rows.collect()));
        Some((readings, self.counts))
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
                || Rows { copied: &self.copied, split: OnceCell::new(), plain: OnceCell::new() };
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
