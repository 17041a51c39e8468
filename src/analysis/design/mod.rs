//! From a scenario's frequency curve to the figure that its client wants.

mod allowances;
mod durations;
mod hydrographs;
mod inputs;
mod risk;
mod transfer;

pub use inputs::Inputs;
pub use transfer::{move_to_site, trace_protection};

use super::failure::Failure;
use super::stages;
use crate::engine::diagnostic::{Diagnostic, add_new};
use crate::engine::posterior::Posterior;
use crate::results::{Detail, Level, Scenario, Settings};

/// Refuses what shows without fitting.
pub fn check(settings: &Settings, inputs: &Inputs) -> Result<(), Failure> {
    durations::check(settings, inputs)?;
    hydrographs::pattern(settings, inputs)?;
    risk::Curves::of(settings, inputs).map(drop)
}

/// The discharges beyond the scenario's own levels whose stages are used.
fn further_levels(scenario: &Scenario) -> Vec<Level> {
    let design = &scenario.design;
    let protected = design.risks().filter_map(|(_, risk)| risk.protection.as_ref());
    let protected = protected.map(|found| Level { bayes: Some(found.level), ..Level::default() });
    design
        .allowances
        .iter()
        .flat_map(|found| found.levels.iter().copied())
        .chain(protected)
        .collect()
}

/// `posterior` is the site's, whose levels the scenario has.
pub fn add(
    scenario: &mut Scenario,
    posterior: &dyn Posterior,
    inputs: &Inputs,
    detail: Detail,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(), Failure> {
    diagnostics.extend(transfer::diagnostic(&scenario.settings));
    scenario.design.durations = durations::fit(scenario, inputs, diagnostics)?;
    scenario.design.allowances = allowances::raise(scenario, posterior, inputs, diagnostics);
    scenario.design.hydrographs = hydrographs::make(scenario, inputs, diagnostics)?;
    risk::add(scenario, posterior, inputs, detail, diagnostics)?;
    if !diagnostics
        .iter()
        .any(|known| matches!(known, Diagnostic::RatingExtrapolated { above: true, .. }))
    {
        let further = inputs
            .rating
            .and_then(|rating| stages::extrapolated(rating, &further_levels(scenario)));
        add_new(diagnostics, further);
    }
    Ok(())
}
