//! A record that is built from numbers.

use super::Error;
use crate::engine::record::history::{History, Period};
use crate::engine::record::{self, Origin, RecordError, Year};
use std::ops::RangeInclusive;

/// Floods have been dated to the end of the last ice age, and each quiet year takes memory.
const YEARS: RangeInclusive<i32> = -20_000..=20_000;

/// What is known of a flood outside the gauged record.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Flood {
    /// Its discharge.
    Exact(f64),
    /// The least and the most that its discharge can have been.
    Between(f64, f64),
    /// A discharge that it reached.
    AtLeast(f64),
}

/// A river's annual maxima, with what is known of the years outside them.
///
/// All discharges are in one unit, which is also that of the results. A zero is a year without flow.
///
/// ```
/// use floodstudy::{Flood, Record};
///
/// let maxima = [412.0, 388.0, 530.0, 297.0, 645.0, 471.0, 356.0, 702.0, 433.0, 509.0];
/// let record = Record::from_years((1990..).zip(maxima))?
///     .with_perception(1900..=1989, 900.0)?
///     .with_flood(1926, Flood::Between(950.0, 1100.0))?;
/// # Ok::<(), floodstudy::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Record {
    gauged: record::Record,
    pub(super) history: History,
}

fn gauged_year(number: Option<i32>, maximum: f64) -> Result<Year, Error> {
    let allowed = "a finite number, and not below 0";
    let maximum = Error::unless(maximum >= 0.0, "an annual maximum", maximum, allowed)?;
    Ok(Year::new(number, record::Flood::new(Some(maximum), None, None), Origin::Gauged))
}

fn checked_year(year: i32) -> Result<i32, Error> {
    Error::unless(YEARS.contains(&year), "a year", year.into(), "between -20000 and 20000")?;
    Ok(year)
}

/// Of the errors that a record without a neighbour or populations can have.
pub(super) fn refusal(error: RecordError) -> Error {
    match error {
        RecordError::TooShort { years, fewest } => Error::TooShort { years, fewest },
        RecordError::TooUniform { fewest, .. } | RecordError::TooMuchCensored { fewest, .. } => {
            Error::TooUniform { fewest }
        }
        RecordError::YearTwice { year } => Error::YearTwice { year },
        RecordError::ImpossibleYear { year, .. } => {
            let allowed = "in the past";
            Error::OutOfRange { name: "a year of history", value: year.into(), allowed }
        }
        _ => Error::NeedsYears,
    }
}

impl Record {
    /// The record of annual maxima whose years are not known.
    ///
    /// # Errors
    ///
    /// If a maximum is negative or not finite.
    pub fn from_maxima(maxima: impl IntoIterator<Item = f64>) -> Result<Self, Error> {
        Self::of(maxima.into_iter().map(|maximum| gauged_year(None, maximum)))
    }

    /// The record of water years and their maxima, in any order. A year that is missing is unknown,
    /// unless a perception period holds it.
    ///
    /// # Errors
    ///
    /// If a maximum is negative or not finite, or a year comes twice.
    pub fn from_years(maxima: impl IntoIterator<Item = (i32, f64)>) -> Result<Self, Error> {
        let year = |(number, maximum)| gauged_year(Some(checked_year(number)?), maximum);
        Self::of(maxima.into_iter().map(year))
    }

    fn of(years: impl Iterator<Item = Result<Year, Error>>) -> Result<Self, Error> {
        let gauged = record::Record::new(years.collect::<Result<_, _>>()?);
        let repeated = |pair: &[Year]| pair[0].number.filter(|_| pair[0].number == pair[1].number);
        match gauged.years().windows(2).find_map(repeated) {
            Some(year) => Err(Error::YearTwice { year }),
            None => Ok(Self { gauged, history: History::default() }),
        }
    }

    /// Adds a period in which any flood above `threshold` would have been noticed. Each of its years
    /// that has no flood in the record counts as having stayed below that threshold.
    ///
    /// # Errors
    ///
    /// If the record has no years, the period is empty or overlaps another, or the threshold is not
    /// positive.
    pub fn with_perception(
        mut self,
        years: RangeInclusive<i32>,
        threshold: f64,
    ) -> Result<Self, Error> {
        let [first, last] = [checked_year(*years.start())?, checked_year(*years.end())?];
        Error::unless(first <= last, "a period's last year", last.into(), "its first, or later")?;
        let threshold = Error::unless_positive("a threshold", threshold)?;
        let mut earlier = self.history.periods.iter().map(|period| period.years);
        if let Some([start, _]) = earlier.find(|&[start, end]| start <= last && first <= end) {
            return Err(Error::YearTwice { year: start.max(first) });
        }
        self.history.periods.push(Period { years: [first, last], threshold, ceiling: None });
        self.whole().map(|_| self)
    }

    /// Adds a flood of a year that was not gauged. Give its perception period too: without one, a
    /// flood that is remembered for its size counts as an ordinary year's, and the levels are too high.
    ///
    /// # Errors
    ///
    /// If the year has a flood already, a discharge is not positive, or a range is not in order.
    pub fn with_flood(mut self, year: i32, flood: Flood) -> Result<Self, Error> {
        let (Flood::Exact(lower) | Flood::Between(lower, _) | Flood::AtLeast(lower)) = flood;
        Error::unless_positive("a flood's discharge", lower)?;
        let flood = match flood {
            Flood::Exact(_) => record::Flood::Exact(lower),
            Flood::AtLeast(_) => record::Flood::Range { lower, upper: None },
            Flood::Between(_, upper) => {
                Error::unless(upper > lower, "a range's upper end", upper, "above its lower end")?;
                record::Flood::Range { lower, upper: Some(upper) }
            }
        };
        self.history.floods.push((checked_year(year)?, flood));
        self.whole().map(|_| self)
    }

    pub(super) fn gauged(&self) -> &record::Record {
        &self.gauged
    }

    /// The gauged years with the history.
    pub(super) fn whole(&self) -> Result<record::Record, Error> {
        self.gauged.clone().with_history(&self.history).map_err(refusal)
    }
}
