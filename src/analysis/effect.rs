//! Rough estimates of what a warning could do to the design discharge. They only rank warnings, so
//! none of them costs a further Bayesian fit.

use crate::engine::classical::{Estimator, PointFit};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::family;
use crate::engine::numeric::sample::{mean_and_variance, sorted};
use crate::engine::record::{Flood, Origin, Record, Year};
use crate::results::{Level, Scenario, Station, Warning};

/// Three parameters from fewer values say nothing.
const FEWEST_VALUES: usize = 5;

/// Each positive flood's year, or else its number, and its logarithm. The years of a slip have their
/// own warning, and would pass for a change.
fn log_floods(station: &Station) -> Vec<(f64, f64)> {
    let is_slip = |year: i32| {
        station.warnings.iter().any(|warning| matches!(&warning.diagnostic, Diagnostic::UnitSlip { years, .. } if years.contains(&year)))
    };
    let numbered =
        station.record.iter().zip(1..).filter(|(peak, _)| !peak.year.is_some_and(is_slip));
    numbered
        .filter_map(|(peak, number)| {
            let value = peak.value.filter(|&value| value > 0.0)?;
            Some((f64::from(peak.year.unwrap_or(number)), value.ln()))
        })
        .collect()
}

fn mean(values: impl Iterator<Item = f64> + Clone) -> f64 {
    mean_and_variance(values).0
}

/// The last year's floods over the whole record's, by least squares on the logarithms.
fn of_trend(floods: &[(f64, f64)]) -> Option<f64> {
    let middle = mean(floods.iter().map(|&(year, _)| year));
    let products = mean(floods.iter().map(|(year, log)| (year - middle) * log));
    let squares = mean(floods.iter().map(|(year, _)| (year - middle).powi(2)));
    Some((products / squares * (floods.last()?.0 - middle)).exp())
}

/// The geometric mean of the floods after a step over that of the whole record.
fn of_step(floods: &[(f64, f64)], after: i32) -> f64 {
    let later = floods.iter().filter(|&&(year, _)| year > f64::from(after));
    (mean(later.map(|&(_, log)| log)) - mean(floods.iter().map(|&(_, log)| log))).exp()
}

/// The level of a GEV by L-moments with so many values from `least` up, over that without them.
fn of_slip(station: &Station, count: usize, least: f64, return_period: f64) -> Option<f64> {
    let exact = station.record.iter().filter_map(|peak| peak.value);
    let all = sorted(exact.filter(|&value| value > 0.0).collect());
    let first = all.partition_point(|&value| value < least);
    let others = [&all[..first], all.get(first + count..)?].concat();
    let level = |values: &[f64]| {
        let gev = family::named("gev").filter(|_| values.len() >= FEWEST_VALUES)?;
        let year = |&value| Year::new(None, Flood::new(Some(value), None, None), Origin::Gauged);
        let record = Record::new(values.iter().map(year).collect());
        PointFit::of_sample(Estimator::LMoments, gev, &record).ok()?.level(return_period)
    };
    Some(level(&all)? / level(&others)?)
}

/// The design discharge with the region over that of the record alone.
fn of_pooling(scenario: &Scenario) -> Option<f64> {
    let at_gauge = scenario.at_gauge();
    let design = |levels: &[Level]| {
        let period = scenario.settings.design_return_period;
        levels.iter().find(|level| level.return_period == period)?.bayes
    };
    let alone = at_gauge.pooling.as_ref()?.record_alone.as_ref()?;
    Some(design(&at_gauge.combined.levels)? / design(&alone.levels)?)
}

/// The factor, from 1 up, for the kinds of warning that allow an estimate.
pub fn estimate(warning: &Warning, station: &Station) -> Option<f64> {
    let is_its =
        |scenario: &&Scenario| warning.scenario.as_ref().is_none_or(|id| *id == scenario.id);
    let scenario = station.scenarios.iter().find(is_its)?;
    let ratio = match warning.diagnostic {
        Diagnostic::Trend { .. } => of_trend(&log_floods(station))?,
        Diagnostic::StepChange { after, .. } => of_step(&log_floods(station), after),
        Diagnostic::UnitSlip { values, least, .. } => {
            of_slip(station, values, least, scenario.settings.design_return_period)?
        }
        Diagnostic::LowOutliers { kept, censored, .. } => kept / censored,
        Diagnostic::GaugeNearby { scaled, ours, .. } => scaled / ours,
        Diagnostic::UnlikeRegion { .. } | Diagnostic::UnlikeRegression { .. } => {
            of_pooling(scenario)?
        }
        _ => return None,
    };
    (ratio.is_normal() && ratio > 0.0).then(|| ratio.max(ratio.recip()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_is_measured_from_the_middle_of_the_record() {
        let rising: Vec<_> =
            (0..41).map(|k| (f64::from(1980 + k), 5.0 + 0.01 * f64::from(k))).collect();
        assert!((of_trend(&rising).unwrap() - 0.2_f64.exp()).abs() < 1e-9);
        let quadrupled: Vec<_> =
            (1..=20).map(|k| (f64::from(k), if k > 10 { 4.0_f64.ln() } else { 0.0 })).collect();
        assert!((of_step(&quadrupled, 10) - 2.0).abs() < 1e-9);
    }
}
