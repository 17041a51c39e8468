//! Reads a block's times: from its dates, or from its years, months and days.

use super::cut::Cut;
use super::time::{Part, Time, is_span};
use super::{Plan, Table};
use crate::input::data::date::{self, Epoch, When};
use crate::input::data::{DataError, number};
use chrono::Datelike;

/// From so many rows a year, their order shows when a year starts.
const ROWS_A_YEAR: usize = 6;

/// A block's times, row by row.
pub struct Times {
    pub whens: Vec<Option<When>>,
    /// What the column of years says; empty without one.
    pub years: Vec<Option<i32>>,
    /// The month in which the column of years starts them, if the table shows that.
    pub start: Option<u32>,
}

/// A month or a day. A blank cell is 0, which means unknown.
#[inline(always)]
fn part(cut: &Cut, part: Option<Part>, row: usize) -> Option<u32> {
    match part {
        None => Some(0),
        Some(Part::Fixed(number)) => Some(number as u32),
        Some(Part::Column(column)) => match cut.cell(Some(column), row) {
            cell if number::is_blank(cell) => Some(0),
            cell => date::year(cell).map(|number| number as u32).or_else(|| date::month(cell)),
        },
    }
}

/// The month on whose first row the year goes up, if it nearly always is the same one.
fn start_by_order(years: &[Option<i32>], months: &[Option<u32>]) -> Option<u32> {
    let rows: Vec<(i32, u32)> = years.iter().zip(months).filter_map(|(y, m)| y.zip(*m)).collect();
    let turns: Vec<_> = rows.windows(2).filter(|pair| pair[1].0 == pair[0].0 + 1).collect();
    let start = turns.get(turns.len() / 2)?[1].1;
    let agree = turns.iter().filter(|pair| pair[1].1 == start && pair[0].1 % 12 + 1 == start);
    (4 * agree.count() >= 3 * turns.len() && rows.len() >= ROWS_A_YEAR * turns.len())
        .then_some(start)
}

/// The first month of a grid, if its months run through New Year.
fn start_of_grid(plan: &Plan) -> Option<u32> {
    let month = |at: usize| match plan.blocks[at].time.month {
        Some(Part::Fixed(month)) => Some(month as u32),
        _ => None,
    };
    month(0).filter(|&first| Some(first) > month(plan.blocks.len() - 1))
}

/// Reads dates that stand for months. Where all start with 01, that is the day.
pub fn month_dates<'a>(
    cells: impl Iterator<Item = (u32, &'a str)> + Clone,
    format: Option<&str>,
    epoch: Epoch,
) -> Result<Vec<Option<When>>, DataError> {
    date::column(cells.clone(), format, epoch).or_else(|error| {
        let DataError::UnknownDateOrder { place } = &error else { return Err(error) };
        let mark = place.cell.chars().find(|c| !c.is_ascii_digit()).unwrap_or('/');
        let is_day_first = |(_, cell): (u32, &str)| {
            !date::is_date(cell) || cell.split(mark).next().is_some_and(|day| day.parse() == Ok(1))
        };
        let [first, second] =
            if cells.clone().all(is_day_first) { ["%d", "%m"] } else { ["%m", "%d"] };
        date::column(cells, Some(&format!("{first}{mark}{second}{mark}%Y")), epoch)
    })
}

/// A day of the month that a date lies in.
fn on_day(month: When, day: i32) -> Option<When> {
    let (When::Month(within) | When::Day(within, _)) = month else { return None };
    let date = date::calendar(within);
    date::from_parts(date.year(), date.month(), day as u32, None)
}

impl Table<'_> {
    pub(super) fn times(
        &self,
        plan: &Plan,
        cut: &Cut,
        time: &Time,
        rows: usize,
    ) -> Result<Times, DataError> {
        let format = plan.date_format.as_deref();
        let years = match time.year {
            Some(Part::Fixed(year)) => vec![Some(year); rows],
            _ => date::years(cut.cells(time.year_column(), rows), format)?,
        };
        if let (Some(_), Some(Part::Fixed(day))) = (time.date, time.day) {
            let months = month_dates(cut.cells(time.date, rows), format, self.cells.epoch())?;
            let whens = months.into_iter().map(|month| on_day(month?, day)).collect();
            return Ok(Times { whens, years, start: None });
        }
        if time.date.is_some() {
            let mut whens = date::column(cut.cells(time.date, rows), format, self.cells.epoch())?;
            for (when, (_, cell)) in whens.iter_mut().zip(cut.cells(time.century, rows)) {
                if let Some(year) = date::year(cell) {
                    *when = when.map(|when| when.in_century_of(year));
                }
            }
            return Ok(Times { whens, years, start: None });
        }
        let months: Vec<_> = (0..years.len()).map(|row| part(cut, time.month, row)).collect();
        let shown = match (time.year, time.month) {
            (Some(Part::Fixed(_)), _) => {
                let mut months = months.iter().flatten().copied().filter(|&month| month > 0);
                let first = months.next();
                first.filter(|_| months.any(|month| Some(month) < first))
            }
            (_, Some(Part::Fixed(_))) => start_of_grid(plan),
            _ => start_by_order(&years, &months),
        };
        let are_water_years = time.year_column().is_some_and(|column| {
            self.headings[column].is_water_year || self.mostly(column, is_span)
        });
        let assumed = plan
            .water_year_start
            .filter(|&start| start > 1)
            .unwrap_or(date::USUAL_WATER_YEAR_START);
        let start = shown.or(are_water_years.then_some(assumed)).filter(|&start| start > 1);
        let when = |row: usize| {
            let (year, day) = (years[row]?, part(cut, time.day, row)?);
            match (time.month, months[row]) {
                (None, _) if day > 0 => {
                    let first = date::day_number(year, 1, 1)?;
                    let day = first + day as i32 - 1;
                    (Some(day) < date::day_number(year + 1, 1, 1)).then_some(When::Day(day, None))
                }
                // Beside an annual peak, a month that cannot be read is only a remark.
                (_, None) if time.day.is_none() => Some(When::Year(year)),
                (_, month) => {
                    let is_before_new_year = start.is_some_and(|start| month >= Some(start));
                    date::from_parts(year - i32::from(is_before_new_year), month?, day, None)
                }
            }
        };
        let whens = (0..years.len()).map(when).collect();
        Ok(Times { whens, years, start: shown.filter(|&start| start > 1) })
    }
}
