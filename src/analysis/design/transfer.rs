//! A scenario's levels, moved from its gauge to its site.

use crate::analysis::levels;
use crate::analysis::model::Posteriors;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::Posterior;
use crate::engine::posterior::moved::Transfer;
use crate::engine::region::SAME_RIVER_AREAS;
use crate::results::design::{Moved, TransferFound};
use crate::results::{Level, Scenario, Settings};
use rayon::prelude::*;

pub fn moved_by(transfer: &Transfer, at_gauge: f64) -> Moved {
    Moved { at_gauge, mapped: transfer.map.forward(at_gauge) }
}

/// Without doubt about the transfer the gauge's levels only need mapping.
fn moved(levels: &[Level], transfer: &Transfer, at_site: &dyn Posterior) -> Vec<Level> {
    let level = |at_gauge: &Level| {
        let mapped = at_gauge.mapped(|discharge| transfer.map.forward(discharge));
        match transfer.sd > 0.0 {
            true => Level {
                ml: mapped.ml,
                ..Level::of(mapped.return_period, at_site.level(mapped.return_period.recip()))
            },
            false => mapped,
        }
    };
    levels.par_iter().map(level).collect()
}

/// Moves the levels of the candidates and of their combination, and no other figure.
pub fn move_levels(
    scenario: &mut Scenario,
    transfer: &Transfer,
    posteriors: &Posteriors,
    at_site: &dyn Posterior,
) {
    let forward = |discharge: f64| transfer.map.forward(discharge);
    scenario.combined.levels = moved(&scenario.combined.levels, transfer, at_site);
    scenario.combined.curve = match transfer.sd > 0.0 {
        true => levels::curve(at_site, &scenario.curve_periods),
        false => scenario.combined.curve.iter().map(|level| level.mapped(forward)).collect(),
    };
    for (distribution, posterior) in scenario.distributions.iter_mut().zip(&posteriors.candidates) {
        distribution.levels = moved(&distribution.levels, transfer, &transfer.apply(&**posterior));
        distribution.curve.clear();
    }
}

/// The scenario keeps its results at the gauge beside the site's.
pub fn move_to_site(
    scenario: &mut Scenario,
    transfer: &Transfer,
    posteriors: &Posteriors,
    at_site: &dyn Posterior,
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
    let design =
        |levels: &[Level]| levels.iter().find(|level| level.return_period == period).copied();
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
