//! Each year's two intervals: the one that holds its peak, and the one in which a peak would have
//! been measured.

use super::covariance::Group;
use super::pearson::Moments;
use crate::engine::classical::EstimateError;
use crate::engine::record::{Flood, Origin, Record, Year};
use serde::Serialize;

/// PeakFQ's lower end of a low outlier, in cfs. Zero instead would move a discharge by up to 0.5%.
const LEAST_FLOW: f64 = 1e-6;
/// PeakFQ fits no fewer exact peaks.
const FEWEST_EXACT: usize = 8;

/// Discharges from 0 to infinity.
pub type Bounds = [f64; 2];

/// What a fit by expected moments knows of a year's flood.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "readers", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum SpanKind {
    /// It is an exact gauged peak.
    Gauged,
    /// It is a flood from outside the gauged record.
    Historic,
    /// It is a gauged year whose flood is not exact.
    Range,
    /// It stayed below the perception threshold.
    Quiet,
    /// It is censored as a low outlier.
    LowOutlier,
    /// It was added by an extension.
    Added,
}

/// Successive years that are alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    /// The first and last; none in a record without years.
    pub years: Option<[i32; 2]>,
    pub count: usize,
    pub kind: SpanKind,
    /// None for exact gauged peaks, which differ.
    pub flow: Option<Bounds>,
    pub perception: Bounds,
}

#[derive(Clone, Debug, Default)]
pub struct Sample {
    /// The logarithms of the exact peaks.
    pub exact: Vec<f64>,
    /// The other years' flow intervals in logarithms, each with its number of years.
    pub(super) intervals: Vec<(Bounds, f64)>,
    /// Every year's perception interval, likewise.
    perceptions: Vec<(Bounds, f64)>,
    /// Whether the Grubbs–Beck test found low outliers, which changes the skew's error.
    pub has_tested_outliers: bool,
    pub spans: Vec<Span>,
}

fn count_in(all: &mut Vec<(Bounds, f64)>, bounds: Bounds) {
    let logs = bounds.map(f64::log10);
    match all.iter_mut().rfind(|(known, _)| *known == logs) {
        Some((_, count)) => *count += 1.0,
        None => all.push((logs, 1.0)),
    }
}

impl Sample {
    /// From a record with its history and its low-outlier threshold, which a test may have found.
    pub fn of(record: &Record, is_tested: bool) -> Result<Self, EstimateError> {
        let threshold = record.low_outlier_threshold().unwrap_or(0.0);
        let critical = record.single_test_limit().filter(|_| is_tested && threshold > 0.0);
        let floor = critical.unwrap_or(threshold);
        let has_tested_outliers = is_tested && threshold > 0.0;
        let mut sample = Self { has_tested_outliers, ..Self::default() };
        for year in record.fitted().filter(|year| year.flood != Flood::Unknown) {
            let flow = [year.flood.at_least(), year.flood.at_most().unwrap_or(f64::INFINITY)];
            let (kind, flow) = match (year.flood, year.origin) {
                _ if flow[1] < threshold => {
                    let least = LEAST_FLOW * record.cubic_foot_per_second();
                    (SpanKind::LowOutlier, [if least < threshold { least } else { 0.0 }, threshold])
                }
                (Flood::Dry, _) => return Err(EstimateError::UncensoredZeros),
                (_, Origin::Added) => (SpanKind::Added, flow),
                (_, Origin::Quiet) => (SpanKind::Quiet, flow),
                (Flood::Exact(_), Origin::Gauged) => (SpanKind::Gauged, flow),
                (_, Origin::Gauged) => (SpanKind::Range, flow),
                _ => (SpanKind::Historic, flow),
            };
            let perception =
                [year.threshold.unwrap_or(0.0).max(floor), year.ceiling.unwrap_or(f64::INFINITY)];
            if perception[1] < perception[0] {
                return Err(EstimateError::CeilingBelowThreshold {
                    upper: perception[1],
                    threshold,
                });
            }
            sample.add(year, kind, flow, perception);
        }
        match sample.exact.len() {
            exact @ ..FEWEST_EXACT => {
                Err(EstimateError::TooFewExact { exact, fewest: FEWEST_EXACT })
            }
            _ => Ok(sample),
        }
    }

    fn add(&mut self, year: &Year, kind: SpanKind, flow: Bounds, perception: Bounds) {
        if flow[0] == flow[1] {
            self.exact.push(flow[0].log10());
        } else {
            count_in(&mut self.intervals, flow);
        }
        count_in(&mut self.perceptions, perception);
        let flow = (!matches!(kind, SpanKind::Gauged | SpanKind::Added)).then_some(flow);
        match self.spans.last_mut() {
            Some(last)
                if (last.kind, last.flow, last.perception) == (kind, flow, perception)
                    && last.years.map(|years| years[1] + 1) == year.number =>
            {
                last.count += 1;
                last.years = last.years.map(|[first, last]| [first, last + 1]);
            }
            _ => {
                let years = year.number.map(|number| [number; 2]);
                self.spans.push(Span { years, count: 1, kind, flow, perception });
            }
        }
    }

    pub fn years(&self) -> f64 {
        self.perceptions.iter().map(|(_, count)| count).sum()
    }

    /// The years by their perception interval, standardised.
    pub(super) fn groups(&self, moments: &Moments) -> Vec<Group> {
        let group = |&(bounds, years): &(Bounds, f64)| {
            let [lower, upper] = bounds.map(|end| moments.standardised(end));
            Group { years, lower, upper }
        };
        self.perceptions.iter().map(group).collect()
    }
}
