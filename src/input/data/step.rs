//! How often a station's rows come: once a year, a month, a day, more often, or with each flood.

use super::Data;
use super::course::{Course, is_daily};
use super::date::{calendar, water_year};
use super::readings::{About, Reading};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::record::Record;
use chrono::Datelike;
use std::collections::HashSet;

/// Two dates of a series are seldom further apart than two months.
const CLOSE_DAYS: i32 = 62;
/// From so many rows a date, a file is a series whatever the distance of its dates.
const MANY_A_DAY: usize = 20;
/// In days. No season is shorter.
const LONGEST_USUAL_FLOOD: usize = 28;
/// Values that are fewer minutes apart catch the crest of nearly any flood.
const SHORTEST_COARSE_STEP: i64 = 360;
/// A step is another kind if it is so many times as short. Daily values are mostly means, which
/// any finer ones are not.
const MUCH_FINER: i64 = 4;
const FINER_THAN_DAILY: i64 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Annual,
    /// A list of dated floods, with several in some years.
    Floods,
    Monthly,
    Daily,
    SubDaily,
}

impl Step {
    pub fn name(self) -> &'static str {
        match self {
            Self::Annual => "annual",
            Self::Floods => "floods",
            Self::Monthly => "monthly",
            Self::Daily => "daily",
            Self::SubDaily => "sub-daily",
        }
    }

    /// Whether a year with any value counts, as in a list of floods.
    pub fn counts_no_days(self, data: &Data) -> bool {
        self != Self::Annual && self.min_coverage(data) == 0.0
    }

    /// A list of floods has no days to count.
    pub fn min_coverage(self, data: &Data) -> f64 {
        if self == Self::Floods { 0.0 } else { data.min_coverage() }
    }

    /// A series has most of its dates close to the next; annual peaks do not. Only a study that
    /// asks for no coverage, or for peaks over a threshold, can have a list of floods.
    pub fn of(rows: &[Reading], about: &About, start: u32, data: &Data) -> Self {
        let mut days = Vec::with_capacity(rows.len());
        days.extend(rows.iter().filter_map(|row| row.day()));
        let dated_rows = days.len();
        if !days.is_sorted_by(|a, b| a < b) {
            days.sort_unstable();
            days.dedup();
        }
        let close = days.windows(2).filter(|pair| pair[1] - pair[0] < CLOSE_DAYS).count();
        let is_sparse = 2 * close < days.len() && dated_rows < MANY_A_DAY * days.len();
        // Maxima of calendar years share a water year now and then, and are no list of floods.
        let shares_years = |start: u32| {
            days.iter().map(|&day| water_year(day, start)).collect::<HashSet<_>>().len()
                < days.len()
        };
        let month = |day: i32| 12 * calendar(day).year() + calendar(day).month() as i32;
        let gaps = || days.windows(2).map(|pair| month(pair[1]) - month(pair[0]));
        let is_monthly =
            || gaps().all(|gap| gap > 0) && 2 * gaps().filter(|&gap| gap == 1).count() > days.len();
        // Readings come at one step, be it a day or a week. Floods do not.
        let is_irregular = || {
            let mut steps: Vec<i32> = days.windows(2).map(|pair| pair[1] - pair[0]).collect();
            steps.sort_unstable();
            let usual = steps.chunk_by(|a, b| a == b).map(<[i32]>::len).max().unwrap_or(0);
            2 * usual < days.len() && dated_rows < MANY_A_DAY * days.len()
        };
        if about.peaks || dated_rows == 0 {
            Self::Annual
        } else if about.period.is_some() {
            Self::Floods
        } else if is_sparse {
            let is_list = data.may_be_list() && shares_years(start) && (1..=12).all(shares_years);
            if is_list { Self::Floods } else { Self::Annual }
        } else if is_monthly() {
            Self::Monthly
        } else if data.keeps_series
            && (is_irregular() || data.min_coverage() == 0.0 && are_flood_days(&days))
        {
            Self::Floods
        } else if dated_rows > days.len() && about.timed {
            Self::SubDaily
        } else {
            Self::Daily
        }
    }
}

/// Whether these are the days above a threshold: short runs of days, on a small share of the time.
/// A seasonal gauge has long runs, and a weekly reading has none.
fn are_flood_days(days: &[i32]) -> bool {
    let runs = days.chunk_by(|a, b| a + 1 == *b).count();
    let span = (days[days.len() - 1] - days[0]) as usize;
    (3 * runs / 2..LONGEST_USUAL_FLOOD * runs).contains(&days.len()) && 3 * days.len() < span
}

/// The years whose values lie so far apart that their maxima are lower than those of the other years.
pub fn change(course: &Course, record: &Record) -> Option<Diagnostic> {
    let used: HashSet<i32> = record.gauged().filter_map(|year| year.number).collect();
    let years = course.years.iter().filter(|year| used.contains(&year.number));
    let steps: Vec<(i32, i64)> =
        years.filter_map(|year| Some((year.number, year.usual_step?))).collect();
    let longest = steps.iter().map(|&(_, step)| step).max()?;
    let factor = if is_daily(longest) { FINER_THAN_DAILY } else { MUCH_FINER };
    let (fine, coarse): (Vec<_>, Vec<_>) =
        steps.iter().partition(|(_, step)| factor * step <= longest);
    let shortest = fine.iter().map(|&(_, step)| step).min()?;
    let numbers = |years: Vec<(i32, i64)>| years.into_iter().map(|(year, _)| year).collect();
    (longest >= SHORTEST_COARSE_STEP).then(|| Diagnostic::TimeStep {
        coarse_years: numbers(coarse),
        coarse_hours: longest as f64 / 60.0,
        fine_years: numbers(fine),
        fine_hours: shortest as f64 / 60.0,
    })
}
