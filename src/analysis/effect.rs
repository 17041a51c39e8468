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

/// Of a GEV by L-moments.
fn level(values: &[f64], return_period: f64) -> Option<f64> {
    let gev = family::named("gev").filter(|_| values.len() >= FEWEST_VALUES)?;
    let year = |&value| Year::new(None, Flood::new(Some(value), None, None), Origin::Gauged);
    let record = Record::new(values.iter().map(year).collect());
    PointFit::of_sample(Estimator::LMoments, gev, &record).ok()?.level(return_period)
}

/// The logarithms of the floods as they would be today, by least squares on a covariate of the year.
fn as_of_today(floods: &[(f64, f64)], covariate: impl Fn(f64) -> f64) -> Option<Vec<f64>> {
    let middle = mean(floods.iter().map(|&(year, _)| covariate(year)));
    let products = mean(floods.iter().map(|&(year, log)| (covariate(year) - middle) * log));
    let squares = mean(floods.iter().map(|&(year, _)| (covariate(year) - middle).powi(2)));
    let (slope, today) = (products / squares, covariate(floods.last()?.0));
    let adjusted = floods.iter().map(|&(year, log)| log + slope * (today - covariate(year)));
    slope.is_finite().then(|| adjusted.collect())
}

/// The level of the floods as they would be today, over that of the record.
fn of_change(station: &Station, covariate: impl Fn(f64) -> f64, return_period: f64) -> Option<f64> {
    let floods = log_floods(station);
    let adjusted = Vec::from_iter(as_of_today(&floods, covariate)?.into_iter().map(f64::exp));
    let recorded = Vec::from_iter(floods.iter().map(|(_, log)| log.exp()));
    Some(level(&adjusted, return_period)? / level(&recorded, return_period)?)
}

/// The level with so many values from `least` up, over that without them.
fn of_slip(station: &Station, count: usize, least: f64, return_period: f64) -> Option<f64> {
    let exact = station.record.iter().filter_map(|peak| peak.value);
    let all = sorted(exact.filter(|&value| value > 0.0).collect());
    let first = all.partition_point(|&value| value < least);
    let others = [&all[..first], all.get(first + count..)?].concat();
    Some(level(&all, return_period)? / level(&others, return_period)?)
}

/// The design discharge with the region over that of the record alone.
fn of_pooling(scenario: &Scenario) -> Option<f64> {
    let at_gauge = scenario.at_gauge();
    let design =
        |levels: &[Level]| Level::among(levels, scenario.settings.design_return_period)?.bayes;
    let alone = at_gauge.pooling.as_ref()?.record_alone.as_ref()?;
    Some(design(&at_gauge.combined.levels)? / design(&alone.levels)?)
}

/// The factor, from 1 up, for the kinds of warning that allow an estimate.
pub fn estimate(warning: &Warning, station: &Station) -> Option<f64> {
    let is_its =
        |scenario: &&Scenario| warning.scenario.as_ref().is_none_or(|id| *id == scenario.id);
    let scenario = station.scenarios.iter().find(is_its)?;
    let period = scenario.settings.design_return_period;
    let ratio = match warning.diagnostic {
        Diagnostic::Trend { .. } => of_change(station, |year| year, period)?,
        Diagnostic::StepChange { after, .. } => {
            of_change(station, |year| f64::from(year > f64::from(after)), period)?
        }
        Diagnostic::UnitSlip { values, least, .. } => of_slip(station, values, least, period)?,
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
    fn floods_that_only_follow_a_change_all_become_the_last() {
        let covariates: [fn(f64) -> f64; 2] = [|year| year, |year| f64::from(year > 10.0)];
        for covariate in covariates {
            let floods = Vec::from_iter(
                (1..=30).map(f64::from).map(|year| (year, 5.0 + 0.1 * covariate(year))),
            );
            let today = as_of_today(&floods, covariate).unwrap();
            assert!(today.iter().all(|log| (log - floods[29].1).abs() < 1e-9));
        }
    }
}
