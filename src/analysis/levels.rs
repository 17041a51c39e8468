//! From a record to the levels at its gauge, whatever the model.

use super::assemble::scenario_record;
use super::change;
use super::covariate::check_reach;
use super::curve;
use super::failure::Failure;
use super::model::{self, Fit, Model, Posteriors};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::record::Record;
use crate::input::study::ScenarioPlan;
use crate::results::*;
use rayon::prelude::*;

/// A scenario's model of a station's record, or of a site without one.
pub fn prepare(settings: &Settings, station: Option<&Record>) -> Result<Box<dyn Model>, Failure> {
    let record = station.map(|station| scenario_record(station, settings)).transpose()?;
    let out_of_reach = record.as_ref().map_or(Ok(()), |record| check_reach(settings, record));
    let model = model::choose(settings, record)?;
    out_of_reach.map(|()| model)
}

/// A scenario with its evidence and its levels, and the diagnostics so far.
pub fn describe(
    plan: &ScenarioPlan,
    fit: &dyn Fit,
    posteriors: &Posteriors,
    station: &Record,
    detail: Detail,
) -> Result<(Scenario, Vec<Diagnostic>), Failure> {
    let mut scenario = Scenario::planned(plan);
    if plan.settings.adjustment().is_some() {
        let record = scenario_record(station, &plan.settings)?;
        change::add(&mut scenario, fit, &*posteriors.combined, &record, detail);
    }
    let mut diagnostics = fit.describe_evidence(&mut scenario, station, detail);
    if detail >= Detail::Curves {
        scenario.curve_periods = curve::periods(&scenario);
    }
    add_levels(&mut scenario, fit, posteriors, detail);
    diagnostics.extend(fit.amend_levels(&mut scenario)?);
    Ok((scenario, diagnostics))
}

/// The levels and the curve of each candidate, and of their combination.
fn add_levels(scenario: &mut Scenario, fit: &dyn Fit, posteriors: &Posteriors, detail: Detail) {
    let Scenario { settings, curve_periods, .. } = &*scenario;
    let periods = &settings.return_periods;
    let (of_candidates, combined): (Vec<_>, Vec<_>) =
        periods.par_iter().map(|years| fit.levels(posteriors, years.recip())).unzip();
    let levels = periods.iter().zip(combined).map(|(&years, found)| Level::of(years, found));
    let levels = Vec::from_iter(levels);
    let curve = curve::levels(&*posteriors.combined, curve_periods, &levels);
    let combined = Combined { levels, curve };
    let shares = combined.levels.last().and_then(|longest| {
        let discharge = longest.bayes.filter(|&discharge| discharge > 0.0)?;
        Some(fit.tail_shares(posteriors, discharge, longest.return_period))
    });
    let describe = |index: usize| {
        let name = settings.distributions[index].0.name();
        let in_table = |years: f64| {
            of_candidates[periods.iter().position(|&period| period == years)?][index].bayes
        };
        let on_curve = curve_periods
            .iter()
            .zip(posteriors.candidates[index].bayes_along(curve_periods, &in_table));
        let levels = periods.iter().zip(&of_candidates);
        let distribution = Distribution {
            tail_share: shares.as_ref().map(|shares| shares[index]),
            levels: levels.map(|(&years, found)| Level::of(years, found[index])).collect(),
            curve: on_curve.filter_map(|(&years, bayes)| Some((years, bayes?))).collect(),
            ..Distribution::named(name, settings.prior_weights[name], fit.weights()[index])
        };
        fit.describe_candidate(index, distribution, detail)
    };
    scenario.distributions = (0..fit.weights().len()).into_par_iter().map(describe).collect();
    scenario.combined = combined;
}
