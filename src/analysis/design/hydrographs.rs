//! A design hydrograph for each return period and allowance.

use super::durations::flows;
use super::inputs::Inputs;
use crate::analysis::failure::Failure;
use crate::engine::design::DesignError;
use crate::engine::design::hydrograph::{Hydrograph, Volume};
use crate::engine::design::pattern::Pattern;
use crate::engine::diagnostic::Diagnostic;
use crate::results::design::{DurationFound, HydrographFound};
use crate::results::{Scenario, Settings};

/// None if the scenario asks for no hydrograph.
pub fn pattern(settings: &Settings, inputs: &Inputs) -> Result<Option<Pattern>, Failure> {
    let Some(keys) = &settings.design.hydrograph else { return Ok(None) };
    if let Some((pattern, _)) = &inputs.curves.pattern {
        return Ok(Some(pattern.clone()));
    }
    let (peaks, series) = flows(settings, inputs, "hydrograph")?;
    // The longest duration must fit on either side of the peak.
    let longest = settings.design.durations_days.last().filter(|_| keys.balanced);
    let least_days = longest.map_or(0.0, |&days| f64::from(days));
    Ok(Some(match keys.year() {
        Some(year) => Pattern::of_year(&series, year, least_days)?,
        None => Pattern::typical(&series, &peaks, least_days)?,
    }))
}

pub fn make(
    scenario: &Scenario,
    inputs: &Inputs,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<HydrographFound>, Failure> {
    let settings = &scenario.settings;
    let Some((keys, pattern)) = settings.design.hydrograph.as_ref().zip(pattern(settings, inputs)?)
    else {
        return Ok(Vec::new());
    };
    diagnostics.extend(
        matches!(inputs.curves.pattern, Some((_, false))).then_some(Diagnostic::PatternUnitAssumed),
    );
    let hours: Vec<f64> =
        (0..pattern.shares.len()).map(|k| k as f64 * pattern.step_hours).collect();
    let wanted = keys.return_periods.clone().unwrap_or(vec![settings.design_return_period]);
    let mut all = Vec::new();
    for (place, &return_period) in
        settings.return_periods.iter().enumerate().filter(|(_, years)| wanted.contains(years))
    {
        let positive = |level: Option<f64>| {
            level.filter(|&level| level > 0.0).ok_or(DesignError::NoPeakLevel { return_period })
        };
        let peak = positive(scenario.leading_level(return_period).and_then(|level| level.bayes))?;
        let volume = |found: &DurationFound| {
            positive(found.combined.levels[place].bayes)
                .map(|mean| Volume { days: found.days, mean })
        };
        let volumes = scenario.design.durations.iter().filter(|_| keys.balanced).map(volume);
        let Hydrograph { discharges, distorted } =
            Hydrograph::new(&pattern, peak, &volumes.collect::<Result<Vec<_>, _>>()?)?;
        diagnostics.extend(
            (!distorted.is_empty())
                .then_some(Diagnostic::DistortedHydrograph { return_period, days: distorted }),
        );
        let raised = settings
            .design
            .allowances
            .iter()
            .map(|allowance| (Some(allowance.id.clone()), allowance.factor()));
        all.extend([(None, 1.0)].into_iter().chain(raised).map(|(allowance, factor)| {
            HydrographFound {
                return_period,
                allowance,
                pattern_years: pattern.years.clone(),
                hours: hours.clone(),
                discharges: discharges.iter().map(|discharge| factor * discharge).collect(),
            }
        }));
    }
    Ok(all)
}
