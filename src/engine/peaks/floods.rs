//! The floods of a series above a threshold, and why they cannot be fitted.

use crate::engine::numeric::sample::mean_and_variance;
use crate::engine::numeric::special::gamma_tails;
use crate::engine::record::series::{Point, Series};
use serde::Serialize;
use std::collections::BTreeMap;

const FEWEST_PEAKS: usize = 10;
const FEWEST_DISTINCT: usize = 3;
/// A list lacks floods above a threshold if its smallest excess is this many times what so many
/// exponential ones would give. Chance does that once in a thousand.
const IMPLAUSIBLE_GAP: f64 = 7.0;
/// With fewer of its years' days a series may lack a season, and the rate would not be a year's.
const LEAST_COVERAGE: f64 = 0.75;
/// A year's count is compared with Poisson's only if so many of its days are covered.
const FULL_YEAR: u32 = 328;

/// Why a station's peaks cannot be fitted.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum PeakError {
    NeedsSeries,
    TooFewFloods { floods: usize, fewest: usize, threshold: f64 },
    ThresholdTooLow { floods: usize, fewest: usize, threshold: f64, highest: f64 },
    RateTooLow { floods: usize, fewest: usize, least: f64 },
    NoThreshold { most: usize, fewest: usize },
    RateOutOfReach { most: f64 },
    ListIncomplete { threshold: f64, least: f64 },
    NoExcessFit { family: &'static str },
    LevelBelowThreshold { return_period: f64, threshold: f64 },
    ListNotTestable,
    PerceptionInList { years: Vec<i32> },
    HistoryBelowThreshold { year: Option<i32>, discharge: f64, threshold: f64 },
    ThresholdMoved { family: &'static str, above: f64, threshold: f64 },
    PatchySeries { share: f64, least: f64 },
}

#[derive(Clone, Debug)]
pub struct Floods {
    pub threshold: f64,
    pub peaks: Vec<Point>,
    /// The length of the record.
    pub years: f64,
}

/// The floods of each fully covered year, against Poisson's law.
pub struct Counts {
    pub by_year: Vec<usize>,
    /// Variance over mean, which is 1 for Poisson's, and the chance of one so large.
    pub dispersion: f64,
    pub p_value: f64,
}

impl Floods {
    pub fn of(series: &Series, threshold: f64, separation: f64) -> Result<Self, PeakError> {
        let share = series.years() / series.days.len() as f64;
        if !series.is_list && share < LEAST_COVERAGE {
            return Err(PeakError::PatchySeries { share, least: LEAST_COVERAGE });
        }
        let found =
            Self { threshold, peaks: series.peaks(threshold, separation), years: series.years() };
        let mut values = found.values();
        values.sort_by(f64::total_cmp);
        values.dedup();
        let floods = found.peaks.len();
        if floods < FEWEST_PEAKS || values.len() < FEWEST_DISTINCT {
            let fewest = FEWEST_PEAKS;
            return Err(match series.threshold_for(fewest, separation) {
                Ok(highest) if highest > threshold && floods < fewest => {
                    PeakError::ThresholdTooLow { floods, fewest, threshold, highest }
                }
                Err(most) if most + 1 < fewest => PeakError::NoThreshold { most, fewest },
                _ => PeakError::TooFewFloods { floods, fewest, threshold },
            });
        }
        let least = series.points.iter().map(|point| point.value).fold(f64::MAX, f64::min);
        if series.is_list
            && floods as f64 * (least - threshold) > IMPLAUSIBLE_GAP * found.mean_excess()
        {
            return Err(PeakError::ListIncomplete { threshold, least });
        }
        Ok(found)
    }

    pub fn values(&self) -> Vec<f64> {
        self.peaks.iter().map(|peak| peak.value).collect()
    }

    pub fn mean_excess(&self) -> f64 {
        mean_and_variance(self.peaks.iter().map(|peak| peak.value)).0 - self.threshold
    }

    /// Floods a year.
    pub fn rate(&self) -> f64 {
        self.peaks.len() as f64 / self.years
    }

    /// The first and last year of the longest run without a flood, if chance hardly explains it.
    pub fn quiet_run(&self, series: &Series, significance: f64) -> Option<[i32; 2]> {
        let is_quiet = |year: &i32| self.peaks.iter().all(|peak| peak.water_year != *year);
        let full = series.days.iter().filter(|(_, days)| **days >= FULL_YEAR);
        let quiet: Vec<i32> = full.map(|(&year, _)| year).filter(is_quiet).collect();
        let run = quiet.chunk_by(|a, b| a + 1 == *b).max_by_key(|run| run.len())?;
        let expected_runs = self.years * (-self.rate() * run.len() as f64).exp();
        (expected_runs < significance).then(|| [run[0], run[run.len() - 1]])
    }

    /// None with under two full years, or no flood in them.
    pub fn counts(&self, series: &Series) -> Option<Counts> {
        let full = series.days.iter().filter(|(_, days)| **days >= FULL_YEAR);
        let mut by_year: BTreeMap<i32, usize> = full.map(|(&year, _)| (year, 0)).collect();
        for peak in &self.peaks {
            by_year.entry(peak.water_year).and_modify(|count| *count += 1);
        }
        let by_year: Vec<usize> = by_year.into_values().collect();
        let (mean, variance) = mean_and_variance(by_year.iter().map(|&count| count as f64));
        let degrees = by_year.len() as f64 - 1.0;
        let dispersion = variance * by_year.len() as f64 / degrees / mean;
        // So many times the dispersion is chi-squared (Cunnane 1979).
        (degrees > 0.0 && mean > 0.0).then(|| Counts {
            p_value: gamma_tails(0.5 * degrees, dispersion.ln()).above,
            dispersion,
            by_year,
        })
    }
}
