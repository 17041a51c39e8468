//! What a study adds to a record: perception periods, and floods from outside it.

use super::{Flood, Omission, Origin, Record, RecordError, Year};
use crate::engine::numeric::sample::{percentile, sorted};
use std::collections::BTreeMap;

/// No history reaches beyond both this year and the record's own last one. The clock is not asked,
/// so that a study gives the same result on any day.
pub const LATEST_YEAR: i32 = 2050;

/// A run of so many years in a row is steady gauging.
const STEADY_RUN: usize = 5;
/// A run of at most so many large floods, so many years from steady gauging, stands alone.
const LONGEST_LONE_RUN: usize = 3;
const LONE_DISTANCE: i32 = 10;
/// History keeps the floods that one year in ten has, and a smaller one is an ordinary gauged year.
const LARGE_QUANTILE: f64 = 0.9;
/// A range is no measurement, so it stands alone already beyond this many years from any value.
const LONE_RANGE_DISTANCE: i32 = 5;

/// Years in which any flood above a threshold would have been noticed.
#[derive(Clone, Copy, Debug)]
pub struct Period {
    pub years: [i32; 2],
    /// With zero, the period has no quiet years.
    pub threshold: f64,
    /// A larger flood could not have been measured.
    pub ceiling: Option<f64>,
}

impl Period {
    pub fn holds(&self, year: &Year) -> bool {
        year.number.is_some_and(|number| (self.years[0]..=self.years[1]).contains(&number))
    }
}

#[derive(Clone, Debug, Default)]
pub struct History {
    /// No two overlap.
    pub periods: Vec<Period>,
    /// By water year.
    pub floods: Vec<(i32, Flood)>,
}

impl History {
    fn check_years(&self, last_recorded: Option<i32>) -> Result<(), RecordError> {
        let latest = last_recorded.map_or(LATEST_YEAR, |last| last.max(LATEST_YEAR));
        let ends = self.periods.iter().map(|period| (period.years[1], true));
        let mut years = ends.chain(self.floods.iter().map(|&(year, _)| (year, false)));
        match years.find(|&(year, _)| year > latest) {
            Some((year, in_period)) => {
                Err(RecordError::ImpossibleYear { year, in_period, last_recorded })
            }
            None => Ok(()),
        }
    }
}

/// A listed flood in place of what the data hold for its year, which must be left out.
fn listed(number: i32, flood: Flood, held: Option<&Year>) -> Result<Year, RecordError> {
    if held.is_some_and(Year::is_used) {
        return Err(RecordError::YearTwice { year: number });
    }
    let fills_gap = held.is_some_and(|year| {
        year.origin == Origin::Gauged && year.left_out != Some(Omission::OutsideYears)
    });
    Ok(Year::new(Some(number), flood, Origin::Listed { fills_gap }))
}

impl Record {
    /// The record with a study's history in it.
    pub fn with_history(mut self, history: &History) -> Result<Self, RecordError> {
        history.check_years(self.years.last().and_then(|year| year.number))?;
        if !self.is_dated() && !history.periods.is_empty() {
            return Err(RecordError::NeedsYears);
        }
        let (dated, undated): (Vec<_>, Vec<_>) =
            self.years.into_iter().partition(|year| year.number.is_some());
        let mut by_number: BTreeMap<i32, Year> =
            dated.into_iter().filter_map(|year| Some((year.number?, year))).collect();
        for period in &history.periods {
            for (_, year) in by_number.range_mut(period.years[0]..=period.years[1]) {
                year.left_out.take_if(|reason| *reason == Omission::Unperceived);
            }
        }
        for &(number, flood) in &history.floods {
            by_number.insert(number, listed(number, flood, by_number.get(&number))?);
        }
        for &Period { years: [first, last], threshold, ceiling } in &history.periods {
            for number in (first..=last).filter(|_| threshold > 0.0) {
                let quiet = || Year::new(Some(number), Flood::Below(threshold), Origin::Quiet);
                by_number.entry(number).or_insert_with(quiet).threshold = Some(threshold);
            }
            by_number.range_mut(first..=last).for_each(|(_, year)| year.ceiling = ceiling);
        }
        self.years = undated.into_iter().chain(by_number.into_values()).collect();
        Ok(self)
    }

    /// The gauged years, left out or not, in runs without a missing year.
    fn gauged_runs(&self) -> impl Iterator<Item = &[Year]> + Clone {
        let follows = |before: &Year, after: &Year| {
            before.origin == after.origin && before.number.map(|year| year + 1) == after.number
        };
        let is_gauged = |run: &&[Year]| run[0].origin == Origin::Gauged && run[0].number.is_some();
        self.years.chunk_by(follows).filter(is_gauged)
    }

    /// The years that follow a gauged one with no year missing, and the gauged ones themselves.
    pub fn unbroken_spans(&self) -> impl Iterator<Item = &Year> {
        let is_known = |year: &Year| year.is_used() && year.origin != Origin::Quiet;
        let follows = move |before: &Year, after: &Year| {
            is_known(before) && is_known(after) && before.number.map(|n| n + 1) == after.number
        };
        self.years.chunk_by(follows).flat_map(|run| {
            let is_measured = |year: &Year| {
                year.is_used() && year.origin == Origin::Gauged && year.flood.value().is_some()
            };
            &run[run.iter().position(is_measured).unwrap_or(run.len())..]
        })
    }

    /// The years that stand among the gauged ones, but look like historical floods: large, and far
    /// from any steady gauging or ordinary year.
    pub fn lone_floods(&self) -> Vec<&Year> {
        let steady = || self.gauged_runs().filter(|run| run.len() >= STEADY_RUN).flatten();
        let is_near = |one: &Year, other: &Year, distance: i32| {
            one.number.zip(other.number).is_none_or(|(a, b)| (a - b).abs() <= distance)
        };
        let steady_values = sorted(steady().filter_map(|year| year.flood.value()).collect());
        let large = (!steady_values.is_empty()).then(|| percentile(&steady_values, LARGE_QUANTILE));
        let is_large = |year: &Year| large.is_some_and(|large| year.flood.at_least() > large);
        let ordinary =
            || self.gauged().filter(|year| year.flood.value().is_some() && !is_large(year));
        let is_lone = |year: &Year| {
            is_large(year)
                && !steady().chain(ordinary()).any(|other| is_near(year, other, LONE_DISTANCE - 1))
        };
        let is_lone_range = |year: &Year| {
            let mut measured = self.gauged().filter(|other| other.flood.value().is_some());
            matches!(year.flood, Flood::Range { .. })
                && !measured.any(|other| is_near(year, other, LONE_RANGE_DISTANCE))
        };
        let lone_years = self.gauged_runs().flat_map(|run| {
            let whole_run = run.len() <= LONGEST_LONE_RUN && run.iter().all(is_lone);
            run.iter().filter(move |year| whole_run || is_lone_range(year))
        });
        lone_years.filter(|year| year.is_used()).collect()
    }

    /// The numbers of the gauged years that are in the record because their floods were large:
    /// the lone floods, and runs beside quiet years in which every flood reached the threshold.
    pub fn selected_by_size(&self) -> Vec<i32> {
        let quiet: Vec<i32> = self.quiet().filter_map(|year| year.number).collect();
        let touches_quiet = |year: &Year| {
            let is_quiet = |number: i32| quiet.binary_search(&number).is_ok();
            year.number.is_some_and(|number| is_quiet(number - 1) || is_quiet(number + 1))
        };
        let was_noticed =
            |year: &Year| year.threshold.is_some_and(|least| year.flood.at_least() >= least);
        let noticed_runs = self
            .gauged_runs()
            .filter(|run| run.iter().all(was_noticed) && run.iter().any(touches_quiet));
        let selected = noticed_runs.flatten().chain(self.lone_floods());
        selected.filter_map(|year| year.number).collect()
    }

    /// The places in [`Self::years`] of the exact values that were measured whatever their size.
    /// They alone are a fair sample of the river's years.
    pub fn systematic(&self) -> Vec<usize> {
        let selected = self.selected_by_size();
        let is_systematic = |year: &Year| {
            year.is_used()
                && year.origin == Origin::Gauged
                && year.flood.value().is_some()
                && year.number.is_none_or(|number| !selected.contains(&number))
        };
        (0..self.years.len()).filter(|&place| is_systematic(&self.years[place])).collect()
    }
}
