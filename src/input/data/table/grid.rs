//! Tables whose one series is spread over many columns: a column a month, a day or a year.

use super::Table;
use super::column::plausible_year;
use super::heading::Words;
use super::plan::Block;
use super::time::{Part, Time};
use super::times::month_dates;
use super::words::Meaning;
use crate::input::data::DataError;
use crate::input::data::date::{self, When};

const ROMAN: [&str; 12] =
    ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"];
const INITIALS: &str = "JFMAMJJASOND";
const MONTHLY: &str = "month* monat* maand* mois mensu* mensa* mensil* mes mese";
/// "Settembre" and "septiembre" are the longest names of months.
const LONGEST_MONTH: usize = 10;
/// The shortest season of a grid, and the shortest month.
const FEWEST_MONTHS: usize = 3;
const FEWEST_DAYS: usize = 28;
const MOST_DAYS: usize = 31;

/// Columns, each with the month, day or year that it stands for.
type Axis = Vec<(usize, i32)>;

fn named_month(header: &str) -> Option<i32> {
    let roman = ROMAN.iter().position(|numeral| *numeral == header).map(|k| k as u32 + 1);
    let words = Words::of(header);
    let named = words.iter().filter(|word| word.len() <= LONGEST_MONTH).find_map(date::month);
    roman.or(named).map(|month| month as i32)
}

/// The number that a header is or ends in, as "Vazao01" does.
fn numbered(header: &str) -> Option<i32> {
    header.trim_start_matches(|c: char| !c.is_ascii_digit()).parse().ok()
}

fn are_successive_months(axis: &Axis) -> bool {
    (FEWEST_MONTHS..=12).contains(&axis.len())
        && axis.windows(2).all(|pair| pair[1].1 == pair[0].1 % 12 + 1)
}

impl Table<'_> {
    fn axis(&self, free: &[usize], read: impl Fn(&str) -> Option<i32>) -> Axis {
        free.iter().filter_map(|&column| Some((column, read(self.header.get(column)?)?))).collect()
    }

    fn months(&self, free: &[usize]) -> Result<Option<Axis>, DataError> {
        let letters = self.axis(free, |name| (name.len() == 1).then_some(0));
        let initials: String = letters.iter().map(|&(column, _)| self.name(column)).collect();
        if let (Some(first), 12) = (INITIALS.repeat(2).find(&initials), initials.len()) {
            let months = (first as i32..).map(|k| k % 12 + 1);
            return Ok(Some(letters.iter().map(|letter| letter.0).zip(months).collect()));
        }
        let numbers = self.axis(free, |name| name.parse().ok());
        if numbers.len() == 12 && are_successive_months(&numbers) {
            let is_said = self.preamble.mentions(MONTHLY) || numbers[0].1 != 1;
            return if is_said { Ok(Some(numbers)) } else { Err(DataError::MonthsOrStations) };
        }
        Ok(Some(self.axis(free, named_month)).filter(are_successive_months))
    }

    /// Whether the first dates of a column stand for a month each.
    fn are_months(&self, column: usize, date_format: Option<&str>) -> bool {
        let cells =
            self.first_cells(column).filter(|cell| date::is_date(cell)).map(|cell| (0, cell));
        let Ok(whens) = month_dates(cells, date_format, self.cells.epoch()) else { return false };
        let first_day = |when: When| match when {
            When::Month(day) | When::Day(day, _) => Some(day),
            When::Year(_) => None,
        };
        let mut days: Vec<i32> = whens.into_iter().flatten().filter_map(first_day).collect();
        days.sort_unstable();
        days.dedup();
        days.len() > 1 && days.windows(2).all(|pair| pair[1] - pair[0] >= FEWEST_DAYS as i32)
    }

    /// The columns numbered from 1 to about 31, in a table with a row a month.
    fn days(&self, time: Time, free: &[usize], date_format: Option<&str>) -> Option<Axis> {
        // Columns of flags may be numbered too, under another name or after those of the values.
        let mut days = self.axis(free, numbered);
        let stem =
            |column: usize| self.header[column].trim_end_matches(|c: char| c.is_ascii_digit());
        let (first, _) = *days.iter().find(|&&(_, number)| number == 1)?;
        days.retain(|&(column, _)| stem(column) == stem(first));
        days.sort_by_key(|&(_, number)| number);
        days.dedup_by_key(|(_, number)| *number);
        if !days.iter().map(|&(_, number)| number).eq(1..=days.len() as i32) {
            return None;
        }
        let has_months = || match time.date {
            Some(column) => self.are_months(column, date_format),
            None => time.year.is_some() && time.month.is_some() && time.day.is_none(),
        };
        ((FEWEST_DAYS..=MOST_DAYS).contains(&days.len()) && has_months()).then_some(days)
    }

    /// Refuses a column of values that holds one day of each month.
    pub(super) fn check_not_one_day(
        &self,
        value: usize,
        time: Time,
        date_format: Option<&str>,
    ) -> Result<(), DataError> {
        let others = (0..self.width).filter(|&column| !time.columns().any(|part| part == column));
        let days = self.days(time, &Vec::from_iter(others), date_format).unwrap_or_default();
        match &days[..] {
            [(first, _), .., (last, _)] if days.iter().any(|&(column, _)| column == value) => {
                Err(DataError::OneDayOfGrid { columns: [self.name(*first), self.name(*last)] })
            }
            _ => Ok(()),
        }
    }

    /// The columns of a grid, each with its time; none if the table is no grid.
    pub(super) fn grid(
        &self,
        time: Time,
        free: &[usize],
        date_format: Option<&str>,
    ) -> Result<Option<Vec<Block>>, DataError> {
        let blocks = |axis: Axis, with: &dyn Fn(Option<Part>) -> Time| {
            let block = |(value, part)| Block { value, time: with(Some(Part::Fixed(part))) };
            axis.into_iter().map(block).collect()
        };
        if let Some(days) = self.days(time, free, date_format) {
            let first = days[0].0;
            if let Meaning::Measured(quantity) = self.headings[first].meaning {
                return Err(DataError::NotDischarge {
                    quantity,
                    found: self.name(first),
                    is_certain: true,
                });
            }
            return Ok(Some(blocks(days, &|day| Time { day, ..time })));
        }
        if time.date.is_some() {
            return Ok(None);
        }
        Ok(match (time.year, time.month, time.day) {
            (Some(_), None, _) => {
                // Without months, a day of up to 31 was not taken for part of the date.
                let days = self.meaning_of(Meaning::Day).next().map(Part::Column);
                let months = self.months(free)?;
                months.map(|axis| blocks(axis, &|month| Time { month, day: days, ..time }))
            }
            (None, Some(_), _) => {
                let years = self.axis(free, plausible_year);
                (years.len() > 1).then(|| blocks(years, &|year| Time { year, ..time }))
            }
            _ => None,
        })
    }
}
