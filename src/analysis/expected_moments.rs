//! A scenario's Bulletin 17C fit, from its settings to its results.

use super::assemble::Assembled;
use crate::engine::classical::EstimateError;
use crate::engine::classical::expected_moments::{
    self as engine, Bounds, ExpectedMoments, Moments, STANDARD_EXCEEDANCES, Sample, SkewRule,
    Weighting,
};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::record::{Flood, Record, Year};
use crate::input::study::Settings;
use crate::input::study::analysis::{Classical, SkewOption, SkewWeighting};
use crate::results::ClassicalLevel;
use crate::results::expected_moments::{ExpectedMomentsFit, LogMoments, YearIntervals};

fn rule(request: &Classical) -> SkewRule {
    let Some(given) = request.regional_skew else { return SkewRule::Station };
    let regional = engine::RegionalSkew { mean: given.mean, mse: given.mse };
    match (request.skew_option(), request.weighting.unwrap_or_default()) {
        (SkewOption::Station, _) => SkewRule::Station,
        (SkewOption::Regional, _) => SkewRule::Regional(regional),
        (_, SkewWeighting::InverseMse) => SkewRule::Weighted(regional, Weighting::InverseMse),
        _ => SkewRule::Weighted(regional, Weighting::CensoringAdjusted),
    }
}

pub fn fit(
    request: &Classical,
    settings: &Settings,
    assembled: &Assembled,
) -> Result<ExpectedMoments, EstimateError> {
    let is_tested = settings.tests_low_outliers();
    ExpectedMoments::fit(Sample::of(&assembled.record, is_tested)?, rule(request))
}

/// The levels with their confidence limits, without stages.
pub fn levels(fit: &ExpectedMoments, return_periods: &[f64], mass: f64) -> Vec<ClassicalLevel> {
    let exceedances: Vec<f64> = return_periods.iter().map(|years| years.recip()).collect();
    let limits = fit.limits(&exceedances, mass);
    let discharge = |log: f64| Some(10_f64.powf(log)).filter(|discharge| discharge.is_finite());
    let level = |(k, &return_period): (usize, &f64)| {
        let limits = limits.as_ref().map(|all| all[k]);
        ClassicalLevel {
            return_period,
            value: discharge(fit.moments.quantile(exceedances[k])),
            lower: limits.and_then(|limits| discharge(limits.lower)),
            upper: limits.and_then(|limits| discharge(limits.upper)),
            variance: limits.map(|limits| limits.variance),
            stage: None,
        }
    };
    return_periods.iter().enumerate().map(level).collect()
}

pub fn describe(
    fit: &ExpectedMoments,
    request: &Classical,
    settings: &Settings,
) -> ExpectedMomentsFit {
    let logs =
        |moments: Moments| LogMoments { mean: moments.mean, sd: moments.sd(), skew: moments.skew };
    let ends = |[lower, upper]: Bounds| (lower, upper.is_finite().then_some(upper));
    let intervals = fit.sample.spans.iter().map(|span| YearIntervals {
        years: span.years,
        count: span.count,
        kind: span.kind,
        flow: span.flow.map(ends),
        perception: ends(span.perception),
    });
    // 0.6667 is the study's 1.5 years, if it has those.
    let is_new = |years: &f64| {
        settings.return_periods.iter().all(|asked| (asked / years - 1.0).abs() > 1e-3)
    };
    let standard = STANDARD_EXCEEDANCES.into_iter().map(f64::recip).filter(is_new);
    let mut periods: Vec<f64> = standard.chain(settings.return_periods.iter().copied()).collect();
    periods.sort_by(f64::total_cmp);
    let skew = request.skew_option();
    ExpectedMomentsFit {
        years: fit.sample.years() as usize,
        exact_years: fit.sample.exact.len(),
        equivalent_record_length: fit.equivalent_record_length(),
        skew,
        weighting: (skew == SkewOption::Weighted).then(|| request.weighting.unwrap_or_default()),
        log10: logs(fit.moments),
        station_log10: logs(fit.station),
        station_skew: fit.station.skew,
        station_skew_mse: fit.station_mse,
        regional_skew: request.regional_skew,
        censoring_factor: fit.censoring_factor,
        regional_weight: fit.regional_weight,
        intervals: intervals.collect(),
        table: levels(fit, &periods, settings.credible_mass),
    }
}

/// The exact peaks that their own perception period says could not have been measured. The
/// likelihood does not mind them, but this method's errors rest on those intervals.
pub fn unperceivable(record: &Record) -> Option<Diagnostic> {
    let is_outside = |year: &&Year| {
        let Flood::Exact(peak) = year.flood else { return false };
        year.threshold > Some(peak) || year.ceiling.is_some_and(|ceiling| peak > ceiling)
    };
    let years: Vec<i32> = record.used().filter(is_outside).filter_map(|year| year.number).collect();
    (!years.is_empty()).then_some(Diagnostic::UnperceivablePeaks { years })
}
