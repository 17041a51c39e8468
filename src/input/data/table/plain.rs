//! Reads the commonest long file in one pass: a row for each ISO date or time, with a station's discharge.
//!
//! It gives up at the first row that is not of that form, and [`Table::read`] then starts over. So all
//! messages, and all choices but those made on the first rows, come from there.

use super::extent::is_summary;
use super::plain_values::PlainValues;
use super::plan::Block;
use super::{Plan, Table, Time, filled, is_rdb_widths};
use crate::input::data::date;
use crate::input::data::readings::{MOST_ROWS, Reading, Readings};
use crate::input::data::source::RowCounts;

impl Table<'_> {
    /// The columns of dates and of discharges, if the plan needs no other but that of the station.
    fn plain_columns(&self, plan: &Plan) -> Option<(usize, usize)> {
        let [Block { time, value }] = plan.blocks[..] else { return None };
        let is_plain = time == Time::dated(time.date?)
            && plan.has_bare_values()
            && plan.station_name.or(plan.unit).is_none()
            && plan.date_format.is_none()
            && !self.cells.is_spaced();
        is_plain.then_some((time.date?, value))
    }

    pub(super) fn read_plain(&self, plan: &Plan) -> Option<Readings> {
        let (date_column, value_column) = self.plain_columns(plan)?;
        let mut readings = Readings::default();
        readings.expected_rows = self.cells.most_rows().min(MOST_ROWS);
        let (mut dates, mut counts) = (date::IsoDates::default(), RowCounts::default());
        let mut values = PlainValues::new(self, plan, value_column);
        // The first row's first cell, which the others must share unless it is a number or their station.
        let mut first_cell = None::<String>;
        let mut read = |line: u32, row: &[&str]| {
            if line < self.first_line || is_rdb_widths(row) {
                counts.titles += 1;
                return Some(());
            }
            let (day, minute) = dates.read(row.get(date_column)?)?;
            let station = *plan.station.map_or(Some(&""), |column| row.get(column))?;
            let has_no_label = row[0].as_bytes().first().is_some_and(u8::is_ascii_digit)
                || plan.station == Some(0)
                || row[0] == first_cell.get_or_insert_with(|| row[0].into());
            counts.data += 1;
            let is_plain = has_no_label
                && counts.data <= MOST_ROWS
                && row.len() <= self.width
                && (filled(row) > 1 || !row[0].contains(' '))
                && plan.filters.iter().all(|filter| filter.keeps(row));
            is_plain.then_some(())?;
            let reading = Reading::on_line(line).with_day(Some(day)).with_minute(minute);
            let stations = readings.stations.len();
            readings.push(station, reading.with_value(values.read(row, &plan.missing)?));
            if readings.stations.len() == stations {
                return Some(());
            }
            expect_as_many_rows(&mut readings);
            let is_plain_id = station.is_ascii()
                && !station.contains('/')
                && (stations == 0 || !station.is_empty());
            (is_plain_id && is_plain_label(row[0])).then_some(())
        };
        let mut is_plain = true;
        self.cells.each_row(|line, row| {
            is_plain = read(line, row).is_some();
            is_plain
        });
        let is_read =
            is_plain && values.are_sure() && first_cell.as_deref().is_none_or(is_plain_label);
        let mut all = readings.stations.iter().flat_map(|(_, rows)| rows);
        let first = all.next().filter(|_| is_read)?;
        let timed = all.any(|row| row.minute() != first.minute());
        readings.about = self.describe(plan, &self.empty_cut(), 0).ok()?;
        (readings.about.timed, readings.about.rows) = (timed, Some(counts));
        Some(readings)
    }
}

/// In a file that is sorted by station, the next has about as many rows as the one before the latest.
fn expect_as_many_rows(readings: &mut Readings) {
    readings.expected_rows = match &mut readings.stations[..] {
        [.., (_, before), _] => {
            before.shrink_to_fit();
            before.len()
        }
        _ => 0,
    };
}

/// Whether a row that starts with this cell is neither a comment nor a statistic.
fn is_plain_label(cell: &str) -> bool {
    !cell.starts_with('#') && !is_summary(cell)
}

#[cfg(test)]
mod tests {
    use super::super::{Content, Known};
    use super::*;
    use crate::input::data::Data;
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};

    const ODD_ROWS: [&str; 16] = [
        "",
        "1990-02-11,",
        "1990-02-11,NA",
        "1990-02-11,-9999",
        "1990-02-11,dry",
        "1990-02-11,-0.5",
        "\"1990-02-11\",\"7.5\"",
        "1990-02-11,\"1,250\"",
        "1990-02-11,7,5",
        "1990-02-11T09:30,8",
        "1990-02-31,8",
        "1990-02-00,8",
        "0190-02-11,8",
        "#1990-02-11,8",
        "Mean,8",
        "date,Q (cfs)",
    ];

    #[test]
    fn what_it_reads_is_what_the_full_reader_reads() {
        let (mut rng, mut plain) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), 0);
        for _ in 0..300 {
            let mut rows: Vec<String> = (7000..7040)
                .map(|day| format!("{},{}.125", date::calendar(day), day % 97))
                .collect();
            for _ in 0..rng.random_range(0..3) {
                rows.insert(
                    rng.random_range(5..=rows.len()),
                    ODD_ROWS.choose(&mut rng).unwrap().to_string(),
                );
            }
            let text = format!("Mill Brook\n\ndate,Q (cfs)\n{}\n", rows.join("\n"));
            plain += usize::from(is_read_alike(&text));
        }
        assert!((100..250).contains(&plain), "{plain}");
    }

    #[test]
    fn so_it_is_with_a_column_of_stations_and_points_that_may_mark_thousands() {
        let (mut rng, mut plain) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), 0);
        for _ in 0..300 {
            let usual = ["USGS", "0123", *["12", "1.250", "0.00", "3.5"].choose(&mut rng).unwrap()];
            let odd = [["#USGS", "Mean", ""], ["0124", "", "a/b"], ["2.100", "Ice", "7.25"]];
            let mut row = |day: i32| {
                let [agency, station, value] = [0, 1, 2].map(|k| {
                    if rng.random_bool(0.008) { odd[k].choose(&mut rng).unwrap() } else { usual[k] }
                });
                format!("{agency}\t{station}\t{}\t{value}\tA\n", date::calendar(day))
            };
            let rows: String = (7000..7040).map(&mut row).collect();
            plain += usize::from(is_read_alike(&format!(
                "agency\tstation\tdate\tdischarge\tcode\n5s\t15s\t20d\t14n\t10s\n{rows}"
            )));
        }
        assert!((50..250).contains(&plain), "{plain}");
    }

    #[test]
    fn so_it_is_with_many_stations_in_runs_or_in_turn() {
        let (mut rng, mut plain) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), 0);
        for _ in 0..300 {
            let ids = *[["mill", "ford", "weir"], ["12", "7", "A3"]].choose(&mut rng).unwrap();
            let (run, is_first) = (*[1, 15].choose(&mut rng).unwrap(), rng.random_bool(0.5));
            let mut row = |k: usize| {
                let odd = ["#12", "#mill", "Mean", "", "a/measures/b", "old\u{a0}mill", "station"];
                let id = if rng.random_bool(0.015) {
                    odd.choose(&mut rng).unwrap()
                } else {
                    ids[k / run % 3]
                };
                let day = date::calendar(7000 + k as i32);
                if is_first { format!("{id},{day},{k}.5\n") } else { format!("{day},{id},{k}.5\n") }
            };
            let header = if is_first { "station,date,discharge" } else { "date,station,discharge" };
            plain += usize::from(is_read_alike(&format!(
                "{header}\n{}",
                String::from_iter((0..45).map(&mut row))
            )));
        }
        assert!((100..250).contains(&plain), "{plain}");
    }

    #[test]
    fn so_it_is_with_either_decimal_mark_and_numbers_that_a_comma_may_have_split() {
        let (mut rng, mut plain) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), 0);
        let cells =
            ["12", "340", "3,5", "1,250", "0,0", "3.5", "1.250", "-999.0", "1 250", "", "k.A."];
        for _ in 0..1500 {
            let mark = *[",", ";"].choose(&mut rng).unwrap();
            let usual = [(); 2].map(|()| *cells.choose(&mut rng).unwrap());
            let row = |day: i32| {
                let cells = usual.map(|usual| {
                    if rng.random_bool(0.04) { cells.choose(&mut rng).unwrap() } else { usual }
                });
                format!("{}{mark}{}\n", date::calendar(day), cells.join(mark))
            };
            let rows: String = (7000..7030).map(row).collect();
            plain +=
                usize::from(is_read_alike(&format!("date{mark}discharge{mark}remark\n{rows}")));
        }
        assert!((300..1200).contains(&plain), "{plain}");
    }

    /// Whether the quick reader takes a text. If so, it must agree with the full one.
    fn is_read_alike(text: &str) -> bool {
        let table = Table::find(Content::Text(text)).unwrap();
        let station = table.column(&["station"]);
        let Ok(plan) = table.plan(&Data::default(), Known { station, ..Known::default() }) else {
            return false;
        };
        let shown = |readings: Readings| {
            format!("{:?} {:?} {:?}", readings.stations, readings.faults, readings.about)
        };
        let Some(quick) = table.read_plain(&plan) else { return false };
        assert_eq!(shown(quick), shown(table.read_any(&plan).unwrap()), "{text}");
        true
    }
}
