//! All stations of a wide table of days, from one pass.
//!
//! The general reader finds the times and the notes once, by reading a column that is empty. A station
//! has those same times and notes if its column is empty on every row that is no day.

use super::cut::Cut;
use super::plain_values::PlainValues;
use super::plan::Block;
use super::{Plan, Table, Time, filled};
use crate::input::data::readings::{About, Reading, Readings};

/// The most values for which room is set aside at once. A file may be mostly blank lines.
const MOST_RESERVED: usize = 30_000_000;

pub struct WideValues {
    time: Time,
    cut: Cut,
    extent: usize,
    /// The reading of the empty column.
    days: Vec<Reading>,
    about: About,
    /// With NaN for a gap. None for a column that is left to the general reader.
    columns: Vec<Option<Vec<f64>>>,
}

impl WideValues {
    /// Whether a plan takes the value of one station from every row.
    pub fn suit(plan: &Plan) -> bool {
        plan.blocks.len() == 1
            && plan.has_bare_values()
            && plan.station.or(plan.station_name).is_none()
            && plan.filters.is_empty()
    }

    pub fn of(table: &Table, plan: &Plan) -> Option<Self> {
        // Its rows are gone through once, so they need not be kept for others.
        let table = Table { shared: None, ..table.clone() };
        let block = Block { time: plan.blocks[0].time, value: table.width };
        let empty = Plan { blocks: vec![block], ..plan.clone() };
        let room = table.cells.most_rows().min(MOST_RESERVED / table.width);
        let start = |at| Some((PlainValues::new(&table, plan, at), Vec::with_capacity(room)));
        let mut columns = Vec::from_iter((0..table.width).map(start));
        // Sound rows may all end in a separator.
        let most_cells = table.sample.iter().map(Vec::len).min()?.max(table.width);
        let (mut widths, mut has_long_row) = (Vec::new(), false);
        let see = |line: u32, row: &[&str]| {
            widths.push((line, filled(row)));
            has_long_row |= row.len() > most_cells || filled(row) > table.width;
            for column in &mut columns {
                let Some((reader, values)) = column else { continue };
                match reader.read(row, &plan.missing) {
                    Some(value) => values.push(value.unwrap_or(f64::NAN)),
                    None => *column = None,
                }
            }
        };
        let cut = table.cut(&empty, see).ok()?;
        let extent = table.extent(&cut, &block);
        let about = About { ignored: cut.ignored.clone(), ..About::default() };
        let mut readings = table.read_rows(&empty, &cut, &[extent], '.', about).ok()?;
        let (_, days) = readings.stations.pop()?;
        if has_long_row || days.iter().any(|day| day.is_faulty || day.day().is_none()) {
            return None;
        }
        let mut lines = days.iter().map(|day| day.line).peekable();
        let is_day =
            Vec::from_iter(widths.iter().map(|(line, _)| lines.next_if_eq(line).is_some()));
        let notes = widths.iter().zip(&is_day).filter(|(_, is_day)| !**is_day);
        let widest_note = notes.map(|((_, width), _)| *width).max();
        let of_days = |(at, column): (usize, Option<(PlainValues, Vec<f64>)>)| {
            let (reader, mut values) = column?;
            if widest_note.is_some() {
                let mut is_day = is_day.iter();
                values.retain(|_| is_day.next() == Some(&true));
            }
            (reader.are_sure() && Some(at) >= widest_note).then_some(values)
        };
        let columns = columns.into_iter().enumerate().map(of_days).collect();
        Some(Self { time: block.time, cut, extent, days, about: readings.about, columns })
    }

    pub fn read(&self, table: &Table, plan: &Plan) -> Option<Readings> {
        let values = self.columns.get(plan.value())?.as_ref();
        let values = values.filter(|_| plan.blocks[0].time == self.time)?;
        let reading =
            |(day, &value): (&Reading, &f64)| day.with_value((!value.is_nan()).then_some(value));
        let mut readings = Readings::default();
        readings
            .stations
            .push((String::new(), self.days.iter().zip(values).map(reading).collect()));
        let About { water_year_start, timed, rows, ignored, .. } = self.about.clone();
        let of_column = table.describe(plan, &self.cut, self.extent).ok()?;
        readings.about = About { water_year_start, timed, rows, ignored, ..of_column };
        Some(readings)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::data::table::{Content, Known};
    use crate::input::data::{Data, date};
    use rand::seq::IndexedRandom;
    use rand::{Rng, RngExt, SeedableRng};

    /// Headers and their cells, with `;` for the separator.
    const TIMES: [(&str, &str); 6] = [
        ("date", "%F"),
        ("date", "%d.%m.%Y"),
        ("date", "%d-%b-%Y"),
        ("year;month;day", "%Y;%-m;%-d"),
        ("date;time", "%F;%m:%d"),
        ("date;unit", "%F;cfs"),
    ];
    const ODD_CELLS: [&str; 10] =
        ["", "NA", "dry", "-999", "1.250", "1,250", "7,5", "037", "?!", "4;5"];
    const ODD_ROWS: [&str; 10] = [
        "Source: the agency",
        "Gauge moved;;see the report",
        "Discharge (m3/s)",
        "# checked",
        "#1989-03-20;1;2;3",
        "Mean;1;2;3",
        ";;;7",
        "1989-02-30;;;",
        "1989-03-21",
        "date;a;b;c",
    ];

    fn random_table(rng: &mut impl Rng) -> String {
        let (header, time) = TIMES.choose(rng).unwrap();
        let (decimal, end) =
            (*["", ".5", ",5"].choose(rng).unwrap(), ["", ";"].choose(rng).unwrap());
        let mut lines = vec![format!("{header};a;b;c")];
        for day in 7000..7030 {
            let [a, b, c] = [(); 3].map(|()| match rng.random_bool(0.01) {
                true => ODD_CELLS.choose(rng).unwrap().to_string(),
                false => format!("{}{decimal}", rng.random_range(50..200)),
            });
            lines.push(format!("{};{a};{b};{c}{end}", date::calendar(day).format(time)));
        }
        for _ in 0..rng.random_range(0..3) {
            let place = rng.random_range(8..50).min(lines.len());
            lines.insert(place, ODD_ROWS.choose(rng).unwrap().to_string());
        }
        lines.join("\n").replace(';', [";", ",", "\t", "  "].choose(rng).unwrap())
    }

    #[test]
    fn a_column_is_read_as_the_general_reader_reads_it() {
        let (mut rng, mut shared) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), 0);
        let shown = |readings: Readings| {
            format!("{:?} {:?} {:?}", readings.stations, readings.faults, readings.about)
        };
        for _ in 0..1500 {
            let text = random_table(&mut rng);
            let Some(table) = Table::find(Content::Text(&text)) else { continue };
            let plan = |column: &&str| {
                let data: Data = toml::from_str(&format!("value_column = '{column}'")).unwrap();
                table.plan(&data, Known::default()).ok().filter(WideValues::suit)
            };
            let plans = Vec::from_iter(["b", "a", "c"].iter().filter_map(plan));
            let Some(all) = plans.first().and_then(|plan| WideValues::of(&table, plan)) else {
                continue;
            };
            for plan in &plans {
                let Some(quick) = all.read(&table, plan) else { continue };
                assert_eq!(Ok(shown(quick)), table.read_any(plan).map(shown), "{text}");
                shared += 1;
            }
        }
        assert!((1000..3500).contains(&shared), "{shared}");
    }
}
