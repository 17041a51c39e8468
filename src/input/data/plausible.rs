//! What is wrong with a station's rows as a whole, although each of them can be read.

use super::DataError;
use super::date::calendar;
use super::readings::{About, Reading};
use super::step::Step;
use crate::engine::record::{Flood, Origin, Record, Year};
use crate::input::data::quantity::Statistic;

/// A river that runs backwards does not do so at one rate for so many values running: that is a
/// code for a gap.
const LONGEST_REVERSE_RUN: usize = 5;
/// The change from summer time repeats an hour a year. More than one time in so many with two
/// values means two series.
const RARE_REPEATS: usize = 100;
/// A year is far from the others if it lies alone, so many years before or after them. Chronicles
/// reach back for centuries, but a record does not resume for a single year.
const FAR_BEFORE: i32 = 300;
const FAR_AFTER: i32 = 50;
/// A year that breaks the order of the rows is far from this distance on.
const FAR_OUT_OF_ORDER: i32 = 10;

/// Refuses the means and minima of months or years.
pub fn statistic(about: &About, step: Step) -> Result<(), DataError> {
    let Some((Statistic::Mean | Statistic::Least, words)) = &about.statistic else { return Ok(()) };
    match step == Step::Monthly || step == Step::Annual && about.statistic_is_of_rows {
        true => Err(DataError::NotFloods { found: words.clone(), is_certain: false }),
        false => Ok(()),
    }
}

/// A negative value is reverse flow in a daily series, and anywhere else a mistake.
pub fn signs<'a>(
    rows: impl Iterator<Item = &'a Reading> + Clone,
    step: Step,
) -> Result<(), DataError> {
    if !rows.clone().any(|row| row.value().is_some_and(|value| value < 0.0)) {
        return Ok(());
    }
    let run = if matches!(step, Step::Daily | Step::SubDaily) { LONGEST_REVERSE_RUN } else { 1 };
    // Within a day, a steady value is no sign of anything.
    let is_run = |same: &&[&Reading]| {
        let days = same[same.len() - 1].day().zip(same[0].day()).map_or(0, |(a, b)| a.abs_diff(b));
        same[0].value().is_some_and(|value| value < 0.0)
            && days as usize + 1 >= run
            && same.len() >= run
    };
    match rows.collect::<Vec<_>>().chunk_by(|a, b| a.value() == b.value()).find(is_run) {
        Some([first, ..]) => {
            Err(DataError::Negative { value: first.value().unwrap_or(0.0) }.on_line(first.line))
        }
        _ => Ok(()),
    }
}

/// Refuses two series that share their times of day.
pub fn one_series(rows: &[Reading]) -> Result<(), DataError> {
    let timed =
        |(index, row): (u32, &Reading)| row.value().and(Some((row.day()?, row.minute()?, index)));
    let mut times: Vec<(i32, u32, u32)> = (0..).zip(rows).filter_map(timed).collect();
    times.sort_unstable();
    let pairs = times.windows(2).filter(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1));
    let mut differing = pairs
        .map(|pair| [&rows[pair[0].2 as usize], &rows[pair[1].2 as usize]])
        .filter(|[a, b]| a.value() != b.value())
        .peekable();
    match differing.peek().copied() {
        Some([a, b]) if differing.count() * RARE_REPEATS > times.len() => {
            let date = calendar(a.day().unwrap_or(0)).to_string();
            Err(DataError::TwoValuesOnDay { lines: vec![a.line, b.line], date })
        }
        _ => Ok(()),
    }
}

/// The years that lie so far from all others that they are probably mistyped, each as a question.
pub fn far_years(record: &Record) -> Vec<(i32, DataError)> {
    let is_plain = |year: &&Year| {
        year.is_used()
            && year.origin == Origin::Gauged
            && matches!(year.flood, Flood::Exact(_) | Flood::Dry)
    };
    let years: Vec<(i32, u32)> =
        record.years().iter().filter(is_plain).filter_map(|y| y.number.zip(y.line)).collect();
    let (Some(first), Some(last), 3..) = (years.first(), years.last(), years.len()) else {
        return Vec::new();
    };
    let mut by_line = years.clone();
    by_line.sort_by_key(|&(_, line)| line);
    // It stands where the one year between its neighbours should.
    let fills_gap = |year: i32| {
        by_line.windows(3).any(|rows| rows[1].0 == year && rows[0].0.abs_diff(rows[2].0) == 2)
    };
    let question = |(k, &(year, line)): (usize, &(i32, u32))| {
        let neighbours =
            [k.checked_sub(1), Some(k + 1)].map(|k| years.get(k?).map(|&(year, _)| year));
        let nearest =
            neighbours.into_iter().flatten().min_by_key(|neighbour| neighbour.abs_diff(year))?;
        let distance = (year - nearest).abs();
        let is_far = distance > if k + 1 == years.len() { FAR_AFTER } else { FAR_BEFORE }
            || distance > FAR_OUT_OF_ORDER && fills_gap(year);
        let far = DataError::FarYear { year, nearest, years: [first.0, last.0] };
        is_far.then(|| (year, far.on_line(line)))
    };
    years.iter().enumerate().filter_map(question).collect()
}
