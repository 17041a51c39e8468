//! The floods of several days: one more fit for each duration.

use super::inputs::Inputs;
use super::transfer::move_levels;
use crate::analysis::assemble::scenario_record;
use crate::analysis::failure::Failure;
use crate::analysis::levels;
use crate::analysis::model::Posteriors;
use crate::engine::design::DesignError;
use crate::engine::design::durations::{daily_means, record};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::moved::Map;
use crate::engine::record::series::Series;
use crate::engine::record::{Record, Year};
use crate::input::study::ScenarioPlan;
use crate::input::study::peaks::PeaksOverThreshold;
use crate::results::design::DurationFound;
use crate::results::{Detail, Level, Scenario, Settings, Unit};
use rayon::prelude::*;

/// The peaks of a scenario's years without its history, and the series behind them.
pub fn flows(
    settings: &Settings,
    inputs: &Inputs,
    key: &'static str,
) -> Result<(Record, Series), Failure> {
    let lacking = DesignError::NeedsDailySeries { key };
    let peaks =
        scenario_record(inputs.record.ok_or(lacking.clone())?, &settings.without_discharges())?;
    let series = peaks.series(settings.years).filter(|series| !series.is_list).ok_or(lacking)?;
    Ok((peaks, series))
}

pub fn check(settings: &Settings, inputs: &Inputs) -> Result<(), Failure> {
    if !settings.design.durations_days.is_empty() {
        daily_means(&flows(settings, inputs, "durations_days")?.1)?;
    }
    Ok(())
}

/// Peaks over a threshold keep their number a year, since their threshold is the peaks' own.
fn plan(peak: &Scenario) -> ScenarioPlan {
    let peaks_over_threshold = peak.peaks_over_threshold.as_ref().map(|found| PeaksOverThreshold {
        threshold: None,
        per_year: Some(found.per_year),
        separation_days: Some(found.separation_days),
    });
    let settings = Settings { peaks_over_threshold, ..peak.settings.without_discharges() };
    ScenarioPlan { id: peak.id.clone(), name: None, settings }
}

fn fit_one(
    plan: &ScenarioPlan,
    days: u32,
    record: &Record,
    inputs: &Inputs,
) -> Result<(DurationFound, Vec<Diagnostic>), Failure> {
    let fit = levels::prepare(&plan.settings, Some(record))?.fit()?;
    let posteriors = Posteriors::of(&*fit)?;
    let (mut scenario, mut diagnostics) =
        levels::describe(plan, &*fit, &posteriors, record, Detail::Results)?;
    diagnostics.extend(fit.review(&mut scenario, record, Detail::Results));
    // A curve is stated in peak discharges.
    let transfer =
        inputs.curves.transfer.as_ref().filter(|transfer| matches!(transfer.map, Map::Factor(_)));
    if let Some(transfer) = transfer {
        move_levels(&mut scenario, transfer, &posteriors, &transfer.apply(&*posteriors.combined));
    }
    let Scenario { mut distributions, mut combined, .. } = scenario;
    let of_a_day = inputs.unit.and_then(|unit| Unit::parse(unit).volume_of_a_day());
    for level in
        distributions.iter_mut().flat_map(|family| &mut family.levels).chain(&mut combined.levels)
    {
        level.volume =
            level.bayes.zip(of_a_day).map(|(mean, (volume, _))| mean * volume * f64::from(days));
        level.volume_unit = of_a_day.map(|(_, unit)| unit);
    }
    let record = record.gauged().map(Year::peak).collect();
    Ok((DurationFound { days, record, distributions, combined }, diagnostics))
}

/// The shortest return period at which the longer of two durations has the smaller volume.
fn crossing(pair: &[DurationFound]) -> Option<Diagnostic> {
    let (shorter, longer) = (pair[0].days, pair[1].days);
    let is_less = |(of_shorter, of_longer): &(&Level, &Level)| {
        let volumes = of_shorter.bayes.zip(of_longer.bayes);
        volumes.is_some_and(|(short, long)| long * f64::from(longer) < short * f64::from(shorter))
    };
    let (level, _) = pair[0].combined.levels.iter().zip(&pair[1].combined.levels).find(is_less)?;
    Some(Diagnostic::VolumesCross { shorter, longer, return_period: level.return_period })
}

/// A duration repeats no kind of warning that is already given.
pub fn fit(
    peak: &Scenario,
    inputs: &Inputs,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<DurationFound>, Failure> {
    let all_days = &peak.settings.design.durations_days;
    if all_days.is_empty() {
        return Ok(Vec::new());
    }
    let (peaks, series) = flows(&peak.settings, inputs, "durations_days")?;
    let daily = daily_means(&series)?;
    let factor = peak.settings.design.transfer.as_ref().and_then(|keys| keys.factor);
    let may_be_to_peaks = |&factor: &f64| factor > 1.0 && daily.len() == series.points.len();
    diagnostics.extend(
        factor.filter(may_be_to_peaks).map(|factor| Diagnostic::FactorOnVolumes { factor }),
    );
    let of_days = |&days: &u32| {
        let (record, hidden) = record(&peaks, &series, &daily, days);
        let outcome = fit_one(&plan(peak), days, &record, inputs);
        outcome
            .map(|fitted| (fitted, hidden))
            .map_err(|cause| Failure::InDuration { days, cause: cause.into() })
    };
    let mut all = Vec::new();
    for outcome in all_days.par_iter().map(of_days).collect::<Vec<_>>() {
        let ((found, of_fit), years) = outcome?;
        diagnostics.extend(
            (!years.is_empty())
                .then_some(Diagnostic::InterruptedVolumes { days: found.days, years }),
        );
        for cause in of_fit {
            if diagnostics.iter().all(|known| known.code() != cause.code()) {
                diagnostics.push(Diagnostic::InDuration { days: found.days, cause: cause.into() });
            }
        }
        all.push(found);
    }
    diagnostics.extend(all.windows(2).filter_map(crossing));
    Ok(all)
}
