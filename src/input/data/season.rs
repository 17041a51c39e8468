//! Which days make up a water year, or a season within it.

use super::date::{calendar, day_number, first_day_of, water_year};
use super::readings::Reading;
use crate::engine::record::series::holds_month;
use chrono::Datelike;
use std::ops::Range;

/// Which days make up a year.
#[derive(Clone, Copy, Debug)]
pub struct Season {
    pub water_year_start: u32,
    /// The first and last month; all if none.
    pub months: Option<[u32; 2]>,
}

impl Season {
    /// Unless the study sets the water year's start, a season that straddles it is kept whole and
    /// named by the year in which it ends.
    pub fn new(
        set_start: Option<u32>,
        stated_start: Option<u32>,
        months: Option<[u32; 2]>,
    ) -> Self {
        let usual = Self {
            water_year_start: set_start
                .or(stated_start)
                .unwrap_or(super::date::USUAL_WATER_YEAR_START),
            months,
        };
        match months {
            Some([first, last])
                if set_start.is_none()
                    && usual.holds(usual.water_year_start)
                    && ![usual.water_year_start, last % 12 + 1].contains(&first) =>
            {
                Self { water_year_start: if first <= last { 1 } else { first }, months }
            }
            _ => usual,
        }
    }

    /// For annual peaks, which a season only selects from. They keep the years of their file, unless
    /// they are the peaks of that season and its own years part them as well.
    pub fn for_peaks(self, usual_start: u32, rows: &[Reading], has_fixed_years: bool) -> Self {
        let mut years: Vec<i32> = rows
            .iter()
            .filter_map(|row| row.day())
            .filter(|&day| self.holds(calendar(day).month()))
            .map(|day| water_year(day, self.water_year_start))
            .collect();
        years.sort_unstable();
        let shares_years = years.windows(2).any(|pair| pair[0] == pair[1]);
        match has_fixed_years || shares_years {
            true => Self { water_year_start: usual_start, ..self },
            false => self,
        }
    }

    pub fn holds(&self, month: u32) -> bool {
        self.months.is_none_or(|months| holds_month(months, month))
    }

    /// The days of the season in a water year.
    pub fn days_in(&self, year: i32) -> u32 {
        let length = |month: u32| {
            let year =
                year - i32::from(self.water_year_start > 1 && month >= self.water_year_start);
            (28..=31).rev().find(|&day| day_number(year, month, day).is_some()).unwrap_or(31)
        };
        (1..=12).filter(|&month| self.holds(month)).map(length).sum()
    }
}

/// Gives days their water year, and consults the calendar only when the answer may change.
pub struct Almanac {
    season: Season,
    /// A month, or a whole water year if the season is all of it.
    days: Range<i32>,
    year: Option<i32>,
}

impl Almanac {
    pub fn new(season: Season) -> Self {
        Self { season, days: 0..0, year: None }
    }

    /// None outside the season.
    #[inline]
    pub fn year_of(&mut self, day: i32) -> Option<i32> {
        if !self.days.contains(&day) {
            self.turn_to(day);
        }
        self.year
    }

    /// The first day after the one last asked about for which the answer may be another.
    pub fn next_change(&self) -> i32 {
        self.days.end
    }

    #[cold]
    fn turn_to(&mut self, day: i32) {
        let (date, start) = (calendar(day), self.season.water_year_start);
        let first = day - date.day0() as i32;
        let number = water_year(day, start);
        let year = || Some(first_day_of(number, start)?..first_day_of(number + 1, start)?);
        let month = first..first + i32::from(date.num_days_in_month());
        self.days = self.season.months.is_none().then(year).flatten().unwrap_or(month);
        self.year = self.season.holds(date.month()).then_some(number);
    }
}
