//! Reads the commonest long file in one pass: a row for each ISO date or time, with a discharge.
//!
//! It gives up at the first row that needs any thought, and [`Table::read`] then starts over. So all
//! messages, and all choices but those made on the first rows, come from there.

use super::cut::Cut;
use super::plan::Block;
use super::split::are_thousands;
use super::{Plan, Table, Time, is_rdb_widths};
use crate::input::data::cell::discharge;
use crate::input::data::date;
use crate::input::data::readings::{MOST_ROWS, Reading, Readings};
use crate::input::data::source::RowCounts;

impl Table<'_> {
    /// The columns of dates and of discharges, if the plan needs no other and knows the decimal mark.
    fn plain_columns(&self, plan: &Plan) -> Option<(usize, usize)> {
        let [Block { time, value }] = plan.blocks[..] else { return None };
        let others =
            [plan.correction, plan.lower, plan.upper, plan.station, plan.station_name, plan.unit];
        let trusts_points = plan.has_decimal_point || self.cells.is_comma_separated();
        let is_plain = time == Time::dated(time.date?)
            && others.iter().all(Option::is_none)
            && plan.codes.is_none()
            && plan.filters.is_empty()
            && plan.date_format.is_none()
            && plan.decimal.map_or(trusts_points, |mark| mark == '.')
            && !self.cells.is_spaced();
        is_plain.then_some((time.date?, value))
    }

    pub(super) fn read_plain(&self, plan: &Plan) -> Option<Readings> {
        let (date_column, value_column) = self.plain_columns(plan)?;
        let mut rows = Vec::<Reading>::with_capacity(self.cells.most_rows().min(MOST_ROWS));
        let (mut titles, mut is_plain) = (0, true);
        let mut dates = date::IsoDates::default();
        let mut read = |line: u32, row: &[&str]| {
            let (day, minute) = dates.read(row.get(date_column)?)?;
            let cell =
                row.get(value_column).filter(|cell| !cell.bytes().any(|byte| byte == b','))?;
            let has_no_label = row[0].as_bytes().first().is_some_and(u8::is_ascii_digit);
            let value = discharge(cell, '.', &plan.missing).ok()?;
            let may_be_split =
                row.get(value_column + 1).is_some_and(|next| are_thousands(cell, next));
            let is_plain =
                has_no_label && !may_be_split && row.len() <= self.width && !is_rdb_widths(row);
            is_plain.then(|| Reading { line, day: Some(day), minute, value, ..Reading::default() })
        };
        self.cells.each_row(|line, row| {
            if line < self.first_line {
                titles += 1;
            } else if let Some(reading) = read(line, row).filter(|_| rows.len() < MOST_ROWS) {
                rows.push(reading);
            } else {
                is_plain = false;
            }
            is_plain
        });
        let first = rows.first().filter(|_| is_plain)?;
        let mut readings = Readings::default();
        readings.about = self.describe(plan, &Cut::default(), 0).ok()?;
        readings.about.timed = rows.iter().any(|row| row.minute != first.minute);
        readings.about.rows = Some(RowCounts { titles, data: rows.len(), others: 0, notes: 0 });
        readings.stations.push((String::new(), rows));
        Some(readings)
    }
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
            let table = Table::find(Content::Text(&text)).unwrap();
            let plan = table.plan(&Data::default(), Known::default()).unwrap();
            let shown = |readings: Readings| {
                format!("{:?} {:?} {:?}", readings.stations, readings.faults, readings.about)
            };
            if let Some(quick) = table.read_plain(&plan) {
                assert_eq!(shown(quick), shown(table.read_any(&plan).unwrap()), "{text}");
                plain += 1;
            }
        }
        assert!((100..250).contains(&plain), "{plain}");
    }
}
