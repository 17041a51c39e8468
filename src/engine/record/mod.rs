//! A station's one record, year by year. Every method, test, figure and backtest reads it.
//!
//! A year is never removed from a record: it is marked as left out, with the reason. And only a
//! year that the record does not hold at all can become a quiet one (see [`history`]). So a year
//! that was dropped, excluded or withheld is unknown to every method.

pub mod adjustment;
pub mod checks;
mod condensed;
pub mod evidence;
pub mod extension;
pub mod grubbs_beck;
pub mod history;
pub mod history_checks;
pub mod outage;
pub mod populations;
pub mod positions;
pub mod seasons;
pub mod series;
#[cfg(test)]
mod tests;
mod year;

pub use year::{Code, Codes, Flood, Omission, Origin, Peak, PeakDate, Year, gaps};

use crate::engine::numeric::sample::sorted;
use evidence::{Evidence, FlowCounts, Interval};
use serde::Serialize;
use series::Series;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The fewest annual maxima of a station, and the fewest without a warning.
pub const FEWEST_YEARS: usize = 10;
pub const SHORT_RECORD: usize = 20;
/// A family of three parameters needs as many distinct values.
const FEWEST_DISTINCT: usize = 3;

/// Why a record cannot be fitted.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum RecordError {
    TooShort { years: usize, fewest: usize },
    TooUniform { distinct: usize, fewest: usize },
    TooMuchCensored { censored: usize, fewest: usize },
    NeedsYears,
    NoFlood,
    YearTwice { year: i32 },
    ImpossibleYear { year: i32, in_period: bool, last_recorded: Option<i32> },
    // An extension.
    ExtensionNeedsYears,
    ExtensionOfDryYears,
    FewCommonYears { common: usize, fewest: usize },
    WeakCorrelation { correlation: f64, least: f64, common: usize },
    NothingToAdd { alone: usize, correlation: f64 },
    NoSpreadToAdd { correlation: f64 },
    // Populations.
    PopulationsNeedYears,
    PopulationsNeedDates { years: Vec<i32> },
    MonthWithoutPopulation { month: u32 },
    FloodsWithoutPopulation { years: Vec<i32> },
    NoSuchFloodYear { year: i32 },
    PopulationAbovePeak { year: i32, flood: f64, peak: f64 },
    FewOfPopulation { count: usize, fewest: usize },
}

#[derive(Clone, Debug, Default)]
pub struct Record {
    /// By rising year and one to a year, or in the order given if they have no numbers.
    years: Vec<Year>,
    /// A flood below this counts only as being below it.
    low_outlier_threshold: Option<f64>,
    /// One cubic foot a second in the record's unit, if that is known.
    cubic_foot_per_second: Option<f64>,
    /// The values that the maxima were taken from, if a study needs them.
    series: Option<Arc<Series>>,
    /// The gaps in those values.
    outages: outage::Outages,
    /// What an [`extension`] adds. Only fits see these: they are no estimates of their years' floods.
    added: Vec<Year>,
}

fn distinct_positive(values: impl Iterator<Item = f64>) -> usize {
    sorted(values.filter(|&x| x > 0.0).collect()).chunk_by(|a, b| a == b).count()
}

/// Whether a `years` key keeps this year. Without the key, or without a year, it does.
pub fn is_kept(years: Option<[i32; 2]>, year: Option<i32>) -> bool {
    years.zip(year).is_none_or(|([first, last], year)| (first..=last).contains(&year))
}

impl Record {
    /// The record of these years, of which no two have the same number.
    pub fn new(mut years: Vec<Year>) -> Self {
        years.sort_by_key(|year| year.number);
        Self { years, ..Self::default() }
    }

    /// A gauged record without years.
    #[cfg(test)]
    pub fn of_values(values: impl IntoIterator<Item = f64>) -> Self {
        let year = |value| Year::new(None, Flood::new(Some(value), None, None), Origin::Gauged);
        Self::new(values.into_iter().map(year).collect())
    }

    /// Every year, also those that are left out.
    pub fn years(&self) -> &[Year] {
        &self.years
    }

    pub fn used(&self) -> impl Iterator<Item = &Year> + Clone {
        self.years.iter().filter(|year| year.is_used())
    }

    pub fn gauged(&self) -> impl Iterator<Item = &Year> + Clone {
        self.used().filter(|year| year.origin == Origin::Gauged)
    }

    /// The gauged years in which a gap may hide the crest.
    pub fn interrupted(&self) -> impl Iterator<Item = &Year> {
        self.gauged().filter(|year| year.codes.has(Code::Interrupted))
    }

    /// The floods from outside the gauged record that count.
    pub fn floods(&self) -> impl Iterator<Item = &Year> + Clone {
        self.used().filter(|year| matches!(year.origin, Origin::Historic | Origin::Listed { .. }))
    }

    pub fn quiet(&self) -> impl Iterator<Item = &Year> + Clone {
        self.used().filter(|year| year.origin == Origin::Quiet)
    }

    /// The exact gauged values, zeros included, in the order of their years.
    pub fn values(&self) -> impl Iterator<Item = f64> + Clone {
        self.gauged().filter_map(|year| year.flood.value())
    }

    /// The exact values of a fit that knows no other evidence.
    pub fn fitted_values(&self) -> Vec<f64> {
        self.values().chain(self.added.iter().filter_map(|year| year.flood.value())).collect()
    }

    /// The years that a likelihood sees.
    pub fn fitted(&self) -> impl Iterator<Item = &Year> {
        self.added.iter().chain(self.used())
    }

    pub fn year(&self, number: i32) -> Option<&Year> {
        let place = self.years.binary_search_by_key(&Some(number), |year| year.number).ok()?;
        Some(&self.years[place])
    }

    /// Whether a year lies between the first and the last gauged one, and is not left out.
    pub fn covers(&self, number: i32) -> bool {
        let has_beyond = |side: i32| {
            self.gauged().any(|year| year.number.is_some_and(|other| (other - number) * side > 0))
        };
        self.year(number).map_or_else(|| has_beyond(-1) && has_beyond(1), Year::is_used)
    }

    /// For years that come from no single file.
    pub fn without_lines(mut self) -> Self {
        self.years.iter_mut().for_each(|year| year.line = None);
        self
    }

    /// With those of these left-out years that it lacks. An exclusion also goes before another reason.
    pub fn with_omitted(mut self, omitted: Vec<Year>) -> Self {
        for year in omitted {
            let is_excluded = matches!(year.left_out, Some(Omission::Excluded { .. }));
            match self.years.binary_search_by_key(&year.number, |held| held.number) {
                Ok(place) if is_excluded && !self.years[place].is_used() => {
                    self.years[place] = year
                }
                Ok(_) => {}
                Err(place) => self.years.insert(place, year),
            }
        }
        self
    }

    pub fn is_dated(&self) -> bool {
        self.years.iter().all(|year| year.number.is_some())
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        self.years.iter_mut().for_each(|year| year.flood = year.flood.mapped(|x| x * factor));
        let points = self.series.iter_mut().flat_map(|series| &mut Arc::make_mut(series).points);
        points.for_each(|point| point.value *= factor);
        self.outages.all.iter_mut().for_each(|outage| outage.reach *= factor);
        self
    }

    pub fn confirm(&mut self, numbers: &[i32]) {
        let is_named =
            |year: &&mut Year| year.number.is_some_and(|number| numbers.contains(&number));
        self.years.iter_mut().filter(is_named).for_each(|year| year.codes.insert(Code::Confirmed));
    }

    /// Leaves out the gauged years beyond a period.
    pub fn within(mut self, period: [i32; 2]) -> Result<Self, RecordError> {
        if !self.is_dated() {
            return Err(RecordError::NeedsYears);
        }
        for year in self.years.iter_mut().filter(|year| year.origin == Origin::Gauged) {
            if !is_kept(Some(period), year.number) {
                year.left_out.get_or_insert(Omission::OutsideYears);
            }
        }
        Ok(self)
    }

    /// Hides the years at these places in [`Self::years`].
    pub fn withholding(mut self, places: &[usize]) -> Self {
        places.iter().for_each(|&place| self.years[place].left_out = Some(Omission::Withheld));
        self
    }

    /// As if the gauge had not run in the years at these places.
    pub fn without(mut self, places: &[usize]) -> Self {
        places.iter().for_each(|&place| self.years[place].left_out = Some(Omission::OutsideYears));
        self
    }

    /// The place in [`Self::years`] of the largest flood that counts.
    pub fn largest(&self) -> Option<usize> {
        let size = |&place: &usize| self.years[place].flood.at_least();
        let used = (0..self.years.len()).filter(|&place| self.years[place].is_used());
        used.max_by(|a, b| size(a).total_cmp(&size(b)))
    }

    /// With one more gauged year, after all that it knows of.
    pub fn followed_by(mut self, flood: f64) -> Self {
        let number = self.years.last().and_then(|last| last.number).map(|last| last + 1);
        self.years.push(Year::new(number, Flood::Exact(flood), Origin::Gauged));
        self
    }

    /// Hides every year but these, and so every year without a number.
    pub fn withholding_all_but(self, kept: &BTreeSet<i32>) -> Self {
        let is_hidden =
            |place: &usize| self.years[*place].number.is_none_or(|number| !kept.contains(&number));
        let places: Vec<usize> = (0..self.years.len()).filter(is_hidden).collect();
        self.withholding(&places)
    }

    /// Refuses a record that is too short or too uniform to fit.
    pub fn check_usable(&self) -> Result<(), RecordError> {
        let (years, distinct) = (self.gauged().count(), distinct_positive(self.values()));
        if years < FEWEST_YEARS {
            Err(RecordError::TooShort { years, fewest: FEWEST_YEARS })
        } else if distinct < FEWEST_DISTINCT {
            Err(RecordError::TooUniform { distinct, fewest: FEWEST_DISTINCT })
        } else {
            Ok(())
        }
    }

    /// Refuses a record that does not tell the river's size to a regional prior, or that is too uniform
    /// for its length.
    pub fn check_poolable(&self) -> Result<(), RecordError> {
        let (floods, distinct) =
            (self.values().filter(|&x| x > 0.0).count(), distinct_positive(self.values()));
        match floods.div_ceil(FEWEST_DISTINCT).min(FEWEST_DISTINCT) {
            0 => Err(RecordError::NoFlood),
            fewest if distinct < fewest => Err(RecordError::TooUniform { distinct, fewest }),
            _ => Ok(()),
        }
    }

    pub fn with_series(self, series: Option<Series>) -> Self {
        Self { series: series.map(Arc::new), ..self }
    }

    pub fn outages(&self) -> &outage::Outages {
        &self.outages
    }

    /// With the maxima marked whose crest these may hide.
    pub fn with_outages(mut self, outages: outage::Outages) -> Self {
        self.years.iter_mut().for_each(|year| outages.mark(year, |_| true));
        Self { outages, ..self }
    }

    /// Also in the years that have too few days.
    pub fn whole_series(&self) -> Option<&Series> {
        self.series.as_deref()
    }

    /// The series within a period, without the years that are left out or whose flood is listed instead.
    pub fn series(&self, period: Option<[i32; 2]>) -> Option<Series> {
        let is_left_out =
            |year: &&Year| !year.is_used() || matches!(year.origin, Origin::Listed { .. });
        let left_out: Vec<_> =
            self.years.iter().filter(is_left_out).map(|year| year.number).collect();
        let keeps = |year: i32| is_kept(period, Some(year)) && !left_out.contains(&Some(year));
        Some(self.series.as_ref()?.within(keeps))
    }

    pub fn with_cubic_foot_per_second(self, size: Option<f64>) -> Self {
        Self { cubic_foot_per_second: size, ..self }
    }

    /// Bulletin 17C has a constant in that unit. A record of unknown unit is taken to be in it.
    pub fn cubic_foot_per_second(&self) -> f64 {
        self.cubic_foot_per_second.unwrap_or(1.0)
    }

    /// PeakFQ's sample for the Grubbs–Beck test, sorted: the exact gauged values, and at its upper
    /// end each gauged or quiet year that is known to be no larger than all of those.
    fn tested_sample(&self) -> Vec<f64> {
        let least = self.values().fold(f64::INFINITY, f64::min);
        let inexact = self.gauged().chain(self.quiet()).filter(|year| year.flood.value().is_none());
        let smaller = inexact.filter_map(|year| year.flood.at_most()).filter(|&end| end <= least);
        sorted(self.values().chain(smaller).collect())
    }

    /// The threshold of the Grubbs–Beck test, if the record is long enough and has low outliers.
    pub fn tested_threshold(&self) -> Option<f64> {
        self.check_usable().ok()?;
        grubbs_beck::threshold(&self.tested_sample())
    }

    /// The critical discharge of the single test, if so many years are dry that it applies.
    pub fn single_test_limit(&self) -> Option<f64> {
        grubbs_beck::single_test_limit(&self.tested_sample())
    }

    /// In the unit of another record. None if only this one's unit is known.
    pub fn in_unit_of(self, other: &Self) -> Option<Self> {
        let cubic_foot_per_second = other.cubic_foot_per_second;
        let factor = self
            .cubic_foot_per_second
            .map_or(Some(1.0), |size| Some(cubic_foot_per_second? / size))?;
        Some(Self { cubic_foot_per_second, ..self.scaled(factor) })
    }

    pub fn censored_below(self, low_outlier_threshold: Option<f64>) -> Self {
        Self { low_outlier_threshold, ..self }
    }

    pub fn low_outlier_threshold(&self) -> Option<f64> {
        self.low_outlier_threshold
    }

    fn is_low_outlier(&self, year: &Year) -> bool {
        let is_low = |threshold| year.flood.is_below(threshold);
        year.origin != Origin::Quiet && self.low_outlier_threshold.is_some_and(is_low)
    }

    pub fn low_outliers(&self) -> impl Iterator<Item = &Year> {
        self.used().filter(|year| self.is_low_outlier(year))
    }

    /// A year's flood as it counts: a low outlier is only below the threshold.
    fn censored(&self, year: &Year) -> Flood {
        let threshold = self.low_outlier_threshold.filter(|_| self.is_low_outlier(year));
        threshold.map_or(year.flood, Flood::Below)
    }

    /// What the likelihood sees of this record, and of further years known by class only.
    pub fn evidence(&self, classes: &[Interval]) -> Result<Evidence, RecordError> {
        self.evidence_of_at_least(FEWEST_DISTINCT, classes)
    }

    /// The same for a regional prior, under which one exact flood is enough.
    pub fn pooled_evidence(&self, classes: &[Interval]) -> Result<Evidence, RecordError> {
        self.evidence_of_at_least(1, classes)
    }

    fn evidence_of_at_least(
        &self,
        fewest: usize,
        classes: &[Interval],
    ) -> Result<Evidence, RecordError> {
        let (mut exact, mut intervals) = (Vec::new(), classes.to_vec());
        let mut counts = FlowCounts::default();
        for year in self.fitted() {
            let flood = self.censored(year);
            counts.flowing += usize::from(year.origin == Origin::Gauged && flood.at_least() > 0.0);
            match flood {
                Flood::Exact(value) => exact.push(value),
                Flood::Dry => counts.dry += 1,
                _ => intervals.extend(Interval::of(flood)),
            }
        }
        if distinct_positive(exact.iter().copied()) < fewest {
            let censored = self.low_outliers().count();
            return Err(RecordError::TooMuchCensored { censored, fewest });
        }
        Ok(Evidence::new(exact, intervals, counts))
    }

    /// The dry years that count as such, and are not censored with the low outliers.
    pub fn dry_years(&self) -> usize {
        self.used().filter(|year| year.flood == Flood::Dry && !self.is_low_outlier(year)).count()
    }
}
