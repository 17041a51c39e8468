//! Which columns of a table hold the time.

use super::Table;
use super::column::Question;
use super::heading::Words;
use super::words::{MINUTE, Meaning, OF_A_CLOCK, SHORT_HOUR, SHORT_MINUTE};
use crate::input::data::date::{self, When};
use crate::input::data::quantity::Statistic;
use crate::input::data::{Data, DataError, Label, number};

/// A part of a date: in a column, or the same for a whole column of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Column(usize),
    Fixed(i32),
}

impl Part {
    pub fn column(self) -> Option<usize> {
        if let Self::Column(column) = self { Some(column) } else { None }
    }
}

/// Where a row's time stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Time {
    pub date: Option<usize>,
    pub year: Option<Part>,
    /// With `year`, in place of `date`.
    pub month: Option<Part>,
    /// Of the month, or without one of the year.
    pub day: Option<Part>,
    pub clock: Option<usize>,
    /// Beside a `clock` of whole hours.
    pub minute: Option<usize>,
    /// AM or PM, for a `clock` or a `date` that shows twelve hours.
    pub half_of_day: Option<usize>,
    /// The peak's water year, beside a calendar `year`.
    pub water_year: Option<usize>,
    /// Whole years, which give dates with a year of two digits their century.
    pub century: Option<usize>,
}

impl Time {
    pub fn dated(date: usize) -> Self {
        Self { date: Some(date), ..Self::default() }
    }

    pub fn year_column(&self) -> Option<usize> {
        self.year.and_then(Part::column)
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        let parts = [self.year, self.month, self.day].map(|part| part.and_then(Part::column));
        parts
            .into_iter()
            .chain([
                self.date,
                self.clock,
                self.minute,
                self.half_of_day,
                self.water_year,
                self.century,
            ])
            .flatten()
    }

    /// The column that shows whether a row is data.
    pub fn main(&self) -> Option<usize> {
        self.date.or(self.year_column()).or(self.month.and_then(Part::column))
    }
}

/// A water year written as 1994/95, which could pass for a date.
pub fn is_span(cell: &str) -> bool {
    date::year(cell).is_some() && !number::is_number(cell)
}

impl Table<'_> {
    pub(super) fn is_dated(&self, column: usize) -> bool {
        let is_date = |cell: &str| date::is_date(cell) && !is_span(cell);
        self.answer(Question::Dated, column, || self.mostly(column, is_date))
    }

    pub(super) fn has_time_column(&self) -> bool {
        (0..self.width).any(|column| {
            self.year_sparseness(column).is_some() || self.mostly(column, date::is_date)
        })
    }

    pub(super) fn keyed(
        &self,
        key: &'static str,
        label: Option<&Label>,
    ) -> Result<Option<usize>, DataError> {
        label.map(|label| self.labelled(key, label)).transpose()
    }

    /// The column of whole years beside dates that are read with a year of two digits.
    pub(super) fn century_column(&self, time: Time, format: Option<&str>) -> Option<usize> {
        time.date.filter(|_| format.is_some_and(date::has_short_year))?;
        let mut years = self.meaning_of(Meaning::Year).filter(|&column| Some(column) != time.date);
        time.year_column().or_else(|| years.find(|&column| self.year_sparseness(column).is_some()))
    }

    /// The day and the minute of a column's first cells, if all are dates.
    fn first_days(&self, column: usize) -> Option<Vec<(i32, Option<u32>)>> {
        let cells = self.first_cells(column).map(|cell| (0, cell));
        let whens = date::column(cells, None, self.cells.epoch()).ok()?;
        let day =
            |when| if let Some(When::Day(day, minute)) = when { Some((day, minute)) } else { None };
        whens.into_iter().map(day).collect()
    }

    /// Whether a column names the days of a daily series that another stamps in UTC. A stamp of
    /// 23:00 then stands for the next day.
    fn names_days_of(&self, column: usize, stamps: usize) -> bool {
        let Some((days, stamps)) = self.first_days(column).zip(self.first_days(stamps)) else {
            return false;
        };
        let pairs = || days.iter().zip(&stamps);
        days.len() == stamps.len()
            && days.windows(2).all(|pair| pair[0] != pair[1])
            && pairs().all(|(day, stamp)| day.1.is_none() && stamp.1.is_some())
            && [-1, 1].into_iter().any(|lead| pairs().all(|(day, stamp)| day.0 - stamp.0 == lead))
    }

    fn find_date(&self, free: &[usize], has_year: bool, has_month: bool) -> Option<usize> {
        let of = |meaning| self.meaning_among(meaning, free);
        let named = [Meaning::Date, Meaning::Time, Meaning::Day, Meaning::Year, Meaning::Unknown];
        let worded = free.iter().copied().filter(|&column| !self.is_numeric(column));
        let candidates = named.into_iter().flat_map(of).chain(worded);
        let mut dated: Vec<usize> = candidates.filter(|&column| self.is_dated(column)).collect();
        // Of two spellings of the date, the longer has the whole year.
        let has_century =
            |cell: &str| cell.as_bytes().windows(4).any(|run| run.iter().all(u8::is_ascii_digit));
        dated.sort_by_key(|&column| {
            let heading = &self.headings[column];
            let is_aside = heading.statistic == Some(Statistic::Least)
                || heading.meaning == Meaning::Other
                || heading.meaning == Meaning::Unknown && self.is_numeric(column);
            (is_aside, !self.mostly(column, has_century))
        });
        let is_serial = |&column: &usize| {
            self.mostly(column, date::is_serial)
                && self.first_cells(column).any(|cell| cell.len() >= 4)
        };
        let counted = || {
            let times = of(Meaning::Time).filter(|_| !has_year);
            of(Meaning::Date).chain(times).find(is_serial).filter(|_| !(has_year && has_month))
        };
        let best = dated.first().map(|&first| {
            dated[1..]
                .iter()
                .copied()
                .find(|&other| other != first && self.names_days_of(other, first))
                .unwrap_or(first)
        });
        best.or_else(counted).or(of(Meaning::Date).next().filter(|_| !has_year))
    }

    /// Unnamed columns of month and day after the year, or of day and month before it.
    fn unnamed_parts(&self, year: usize, free: &[usize]) -> [Option<usize>; 2] {
        let fits = |column: Option<usize>, most: i32| {
            let is_unnamed = |&column: &usize| self.headings[column].meaning == Meaning::Unknown;
            column.filter(|column| {
                free.contains(column) && is_unnamed(column) && self.counts_to(*column, most)
            })
        };
        let next = |by: isize| year.checked_add_signed(by);
        let has_more = |parts: usize| year + parts + 1 < self.width;
        match [fits(next(-2), 31), fits(next(-1), 31), fits(next(1), 12), fits(next(2), 31)] {
            [.., month @ Some(_), day @ Some(_)] if has_more(2) => [month, day],
            [.., month @ Some(_), _] if has_more(1) && self.repeats(year) => [month, None],
            [Some(a), Some(b), ..] => match (self.counts_to(a, 12), self.counts_to(b, 12)) {
                (true, false) => [Some(a), Some(b)],
                (false, true) => [Some(b), Some(a)],
                _ => [None, None],
            },
            _ => [None, None],
        }
    }

    /// The time among the `free` columns.
    pub(super) fn find_time(&self, data: &Data, free: &[usize]) -> Result<Time, DataError> {
        let time = self.find_day_and_clock(data, free)?;
        let has_day = time.date.is_some() || time.day.is_some();
        // Of `time_h` and `time_m`, the second alone passes for a time.
        let (named, time) = (time.clock, Time { clock: None, ..time });
        let is_better = |&hours: &usize| has_day && named.is_none_or(|named| named == hours + 1);
        let clock = self.find_short_hours(time, free).filter(is_better).or(named);
        let is_on_the_hour = |cell: &str| date::minute(cell).is_some_and(|minute| minute % 60 == 0);
        let of_hours = clock.filter(|&clock| {
            self.counts_to(clock, 24) || self.first_cells(clock).all(is_on_the_hour)
        });
        let minute = of_hours.and_then(|hours| self.find_minutes(hours, time, free));
        let half =
            |cell: &str| date::start_of_half(cell).filter(|_| !cell.contains(char::is_numeric));
        // AM alone may stand for annual maxima.
        let is_half = |&column: &usize| {
            self.answer(Question::HalfOfDay, column, || {
                !self.is_numeric(column)
                    && self.mostly(column, |cell| half(cell).is_some())
                    && self.first_cells(column).any(|cell| half(cell) == Some(date::NOON))
            })
        };
        let half_of_day = free.iter().copied().find(is_half).filter(|_| has_day);
        Ok(Time { clock, minute, half_of_day, ..time })
    }

    /// Hours under a header that could also mean a level or a duration, if the minutes follow them.
    fn find_short_hours(&self, time: Time, free: &[usize]) -> Option<usize> {
        let is_named = |name: &String| {
            let words = Words::of(name);
            words.has(SHORT_HOUR) && words.are_all(&[SHORT_HOUR, OF_A_CLOCK])
        };
        free.iter().copied().find(|&column| {
            let may_be =
                || self.counts_to(column, 24) && self.header.get(column).is_some_and(is_named);
            self.answer(Question::ShortHours, column, may_be)
                && self.find_minutes(column, time, free) == Some(column + 1)
        })
    }

    /// Right after the hours, any word for minutes will do. Elsewhere, "minutes of rain" are no time.
    fn find_minutes(&self, hours: usize, time: Time, free: &[usize]) -> Option<usize> {
        let is_minutes = |&column: &usize| {
            let Some(words) = self.header.get(column).map(|name| Words::of(name)) else {
                return false;
            };
            let heading = &self.headings[column];
            // After times with a colon, `min` is rather the least flow of the hour.
            let is_quantity = matches!(heading.meaning, Meaning::Discharge | Meaning::Measured(_))
                || heading.statistic.is_some() && !self.is_numeric(hours);
            let is_named = match column == hours + 1 {
                true => {
                    words.has(MINUTE) && !is_quantity
                        || words.has(SHORT_MINUTE) && words.are_all(&[SHORT_MINUTE, OF_A_CLOCK])
                }
                false => words.has(MINUTE) && words.are_all(&[MINUTE, OF_A_CLOCK]),
            };
            let is_free = column != hours && time.columns().all(|taken| taken != column);
            is_named && is_free && self.counts_to(column, 59)
        };
        free.iter().copied().filter(is_minutes).min_by_key(|column| column.abs_diff(hours + 1))
    }

    fn find_day_and_clock(&self, data: &Data, free: &[usize]) -> Result<Time, DataError> {
        let of = |meaning| self.meaning_among(meaning, free);
        let is_clock = |&column: &usize| {
            let is_time = |cell: &str| date::minute(cell).is_some() && !date::is_date(cell);
            self.answer(Question::Clock, column, || self.mostly(column, is_time))
        };
        let clock = |date: Option<usize>| {
            let named = of(Meaning::Time).find(|&column| Some(column) != date);
            free.iter().copied().find(is_clock).or(named)
        };
        if let Some(date) = self.keyed("date_column", data.date_column.as_ref())? {
            return Ok(Time { clock: clock(Some(date)), ..Time::dated(date) });
        }
        let given_year = self.keyed("year_column", data.year_column.as_ref())?;
        let given_month = self.keyed("month_column", data.month_column.as_ref())?;
        let given_day = self.keyed("day_column", data.day_column.as_ref())?;
        let mut month = given_month.or(of(Meaning::Month).next());
        let mut day = given_day.or(of(Meaning::Day).find(|&column| Some(column) != given_year));
        let mut years: Vec<usize> =
            of(Meaning::Year).filter(|&column| !self.is_dated(column)).collect();
        // Months and days belong to the calendar year, if there is a choice.
        years.sort_by_key(|&column| month.is_some() && self.headings[column].is_water_year);
        let year = given_year.or(years.first().copied());
        if given_year.or(given_month).or(given_day).is_none()
            && let Some(date) = self.find_date(free, year.is_some(), month.is_some())
        {
            let year =
                year.filter(|&column| self.year_sparseness(column).is_some()).map(Part::Column);
            return Ok(Time { year, clock: clock(Some(date)), ..Time::dated(date) });
        }
        let unnamed = || {
            let unnamed = of(Meaning::Unknown).filter(|_| self.width > 1);
            unnamed
                .filter_map(|column| Some((self.year_sparseness(column)?, column)))
                .min()
                .map(|column| column.1)
        };
        let year = year.or_else(unnamed);
        if let Some(year) = year.filter(|&column| {
            (self.header.is_empty() || self.repeats(column)) && month.or(day).is_none()
        }) {
            [month, day] = self.unnamed_parts(year, free);
        }
        let needs = |key, needed| Err(DataError::KeyNeedsColumn { key, needed });
        if given_month.is_some() && year.is_none() {
            return needs("month_column", "year_column");
        }
        let is_day_of_year = |&day: &usize| self.counts_to(day, 366) && !self.counts_to(day, 31);
        day = day.filter(|day| month.is_some() || is_day_of_year(day));
        if given_day.is_some() && year.and(day).is_none() {
            return needs("day_column", year.map_or("year_column", |_| "month_column"));
        }
        Ok(Time {
            year: year.map(Part::Column),
            month: month.map(Part::Column),
            day: day.map(Part::Column),
            clock: day.and(clock(None)),
            ..Time::default()
        })
    }
}
