//! A scenario's levels, moved from its gauge to its site.

use crate::analysis::curve;
use crate::analysis::model::Posteriors;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::moved::{self, Transfer};
use crate::engine::posterior::{Discharges, Posterior, TargetYear, level_around};
use crate::engine::region::SAME_RIVER_AREAS;
use crate::results::design::{Moved, TransferFound};
use crate::results::{Level, Scenario, Settings};
use rayon::prelude::*;

/// A candidate with less weight moves no limit of the combination.
const NEGLIGIBLE_WEIGHT: f64 = 1e-6;

pub fn moved_by(transfer: &Transfer, at_gauge: f64) -> Moved {
    Moved { at_gauge, mapped: transfer.map.forward(at_gauge) }
}

/// With doubt about the transfer: each candidate's discharges at the site, and then the combination's,
/// whose limits follow from the candidates' distributions. `at_gauge` has their levels in that order.
fn discharges(
    candidates: &[(f64, moved::Moved)],
    at_site: &moved::Moved,
    at_gauge: &[&Level],
) -> Vec<Discharges> {
    let exceedance = at_gauge[0].return_period.recip();
    if candidates.is_empty() {
        return vec![at_site.level(exceedance)];
    }
    let quantiles: Vec<_> = candidates
        .iter()
        .zip(at_gauge)
        .map(|((_, candidate), level)| {
            candidate.quantile_given(exceedance, level.lower.zip(level.upper).map(Into::into))
        })
        .collect();
    let both = || candidates.iter().zip(&quantiles);
    let mixed = |x: f64| {
        both()
            .filter(|((weight, _), _)| *weight > NEGLIGIBLE_WEIGHT)
            .map(|((weight, _), below)| weight * below(x))
            .sum()
    };
    let of_candidates = both().map(|((_, candidate), below)| (candidate, &**below));
    let level = |((moved, below), level): ((&moved::Moved, &dyn Fn(f64) -> f64), &&Level)| {
        level_around(
            moved,
            moved.bayes_given(TargetYear::default(), exceedance, level.bayes),
            below,
        )
    };
    of_candidates.chain([(at_site, &mixed as _)]).zip(at_gauge).map(level).collect()
}

/// Moves the levels of the candidates and of their combination, and no other figure.
pub fn move_levels(
    scenario: &mut Scenario,
    transfer: &Transfer,
    posteriors: &Posteriors,
    at_site: &moved::Moved,
) {
    let Scenario { settings, distributions, combined, curve_periods, .. } = scenario;
    let forward = |level: &Level| level.mapped(|discharge| transfer.map.forward(discharge));
    let weighed = distributions.iter().zip(&posteriors.candidates);
    let candidates: Vec<_> =
        weighed.map(|(found, posterior)| (found.weight, transfer.apply(&**posterior))).collect();
    // Without doubt the gauge's levels only need mapping.
    let periods = if transfer.sd > 0.0 { settings.return_periods.len() } else { 0 };
    let at_period = |index: usize| {
        let all = distributions.iter().map(|candidate| &candidate.levels).chain([&combined.levels]);
        discharges(&candidates, at_site, &Vec::from_iter(all.map(|levels| &levels[index])))
    };
    let with_doubt: Vec<_> = (0..periods).into_par_iter().map(at_period).collect();
    distributions.iter_mut().for_each(|candidate| candidate.curve.clear());
    let all = distributions
        .iter_mut()
        .map(|candidate| &mut candidate.levels)
        .chain([&mut combined.levels]);
    for (index, levels) in all.enumerate() {
        levels.iter_mut().for_each(|level| *level = forward(level));
        for (level, found) in levels.iter_mut().zip(&with_doubt) {
            *level = Level { ml: level.ml, ..Level::of(level.return_period, found[index]) };
        }
    }
    combined.curve = match transfer.sd > 0.0 {
        true => curve::levels(at_site, curve_periods, &combined.levels),
        false => combined.curve.iter().map(forward).collect(),
    };
}

/// The scenario keeps its results at the gauge beside the site's.
pub fn move_to_site(
    scenario: &mut Scenario,
    transfer: &Transfer,
    posteriors: &Posteriors,
    at_site: &moved::Moved,
) {
    let mut at_gauge = Box::new(scenario.clone());
    // References, given discharges and design lives are the site's.
    at_gauge.settings.references.clear();
    for fit in &mut at_gauge.classical {
        (fit.discharges, fit.design_life) = (Vec::new(), Vec::new());
    }
    move_levels(scenario, transfer, posteriors, at_site);
    let period = scenario.settings.design_return_period;
    let forward = |level: Option<&Level>| Some(transfer.map.forward(level?.bayes?));
    let design = |levels: &[Level]| Level::among(levels, period);
    // The doubt about the transfer raises each variant by about as much as the level itself.
    let (mapped, found) =
        (forward(design(&at_gauge.combined.levels).as_ref()), design(&scenario.combined.levels));
    let raised =
        found.and_then(|level| Some(level.bayes? / mapped?)).filter(|ratio| ratio.is_finite());
    for (_, discharge) in &mut scenario.sensitivity.variants {
        *discharge = transfer.map.forward(*discharge) * raised.unwrap_or(1.0);
    }
    scenario.design.transfer = Some(TransferFound {
        factor: scenario.settings.design.transfer.as_ref().and_then(|keys| keys.total_factor()),
        gauge_levels: at_gauge.combined.levels.clone(),
        design: at_gauge
            .leading_level(period)
            .and_then(|level| level.bayes)
            .map(|x| moved_by(transfer, x)),
        at_gauge,
    });
}

pub fn diagnostic(settings: &Settings) -> Option<Diagnostic> {
    let area_ratio = settings.design.transfer.as_ref()?.area_ratio()?;
    (!SAME_RIVER_AREAS.contains(&area_ratio)).then_some(Diagnostic::FarTransfer { area_ratio })
}

/// Leads each level of protection back to the gauge's discharge that is as rare.
pub fn trace_protection(scenario: &mut Scenario, transfer: &Transfer, at_gauge: &dyn Posterior) {
    let design = &mut scenario.design;
    let raised = design.allowances.iter_mut().map(|allowance| &mut allowance.risk);
    for found in
        [&mut design.risk].into_iter().chain(raised).filter_map(|risk| risk.protection.as_mut())
    {
        let discharge = found.return_period.and_then(|years| at_gauge.bayes(years.recip()));
        found.moved = discharge.map(|discharge| moved_by(transfer, discharge));
    }
}
