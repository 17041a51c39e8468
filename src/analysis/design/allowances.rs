//! A scenario's figures under each allowance for climate change.

use super::inputs::Inputs;
use crate::analysis::classical;
use crate::analysis::stages::with_stage;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::moved::{Map, Transfer};
use crate::engine::posterior::{self, Posterior, TargetYear};
use crate::input::study::change::Covariate;
use crate::input::study::design::Allowance;
use crate::results::change::LifeLevel;
use crate::results::design::{AllowanceFound, RaisedDuration, RaisedFit, Risk};
use crate::results::{ClassicalLevel, Level, Scenario};

/// An allowance below this, in percent, was probably meant as a share.
const LEAST_PERCENT: f64 = 1.0;
/// A trend's results for up to so many years after the record are still those of today.
const PRESENT_YEARS: f64 = 10.0;

/// By the fit that the report leads with, if all floods grow by a factor.
fn return_period_of_design(
    scenario: &Scenario,
    posterior: &dyn Posterior,
    inputs: &Inputs,
    factor: f64,
) -> Option<f64> {
    let today = scenario.leading_level(scenario.settings.design_return_period)?.bayes? / factor;
    let map =
        inputs.curves.transfer.as_ref().map_or(Transfer::NONE.map, |transfer| transfer.map.clone());
    let chance = match scenario.headline_fit() {
        Some(fit) => classical::exceedance(fit.point_fit.as_ref()?, &map, today),
        None => posterior.chance(
            Some(today).filter(|&today| today >= posterior.range().least())?,
            TargetYear::default(),
        ),
    };
    posterior::return_period(chance)
}

fn raised(
    scenario: &Scenario,
    posterior: &dyn Posterior,
    inputs: &Inputs,
    allowance: &Allowance,
) -> AllowanceFound {
    let factor = allowance.factor();
    let stage = |discharge: Option<f64>| inputs.rating?.stage(discharge?);
    let with_stages = |level: Level| with_stage(level.scaled(factor), inputs.rating);
    let of_fit = |level: &ClassicalLevel| {
        let level = level.mapped(&Map::Factor(factor));
        ClassicalLevel { stage: stage(level.value), ..level }
    };
    let life = |life: &LifeLevel| {
        let bayes = life.bayes.map(|bayes| factor * bayes);
        LifeLevel { bayes, stage: stage(bayes), ..*life }
    };
    let classical = scenario.classical.iter().map(|fit| RaisedFit {
        name: fit.name,
        method: fit.method,
        levels: fit.levels.iter().map(of_fit).collect(),
    });
    let durations = scenario.design.durations.iter().map(|found| RaisedDuration {
        days: found.days,
        levels: found.combined.levels.iter().map(|level| level.scaled(factor)).collect(),
    });
    let leading =
        scenario.settings.return_periods.iter().filter_map(|&years| scenario.leading_level(years));
    AllowanceFound {
        id: allowance.id.clone(),
        name: allowance.name.clone().unwrap_or(allowance.id.clone()),
        percent: allowance.percent,
        levels: scenario.combined.levels.iter().copied().map(with_stages).collect(),
        return_period_of_design: return_period_of_design(scenario, posterior, inputs, factor),
        classical: classical.collect(),
        design_life: scenario.design_life.iter().map(life).collect(),
        durations: durations.collect(),
        risk: Risk::default(),
        leading: leading.map(with_stages).collect(),
    }
}

/// Without damage and protection, which do not grow in proportion.
pub fn raise(
    scenario: &Scenario,
    posterior: &dyn Posterior,
    inputs: &Inputs,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<AllowanceFound> {
    let all = &scenario.settings.design.allowances;
    let small = all
        .iter()
        .filter(|allowance| allowance.percent != 0.0 && allowance.percent.abs() < LEAST_PERCENT);
    diagnostics.extend(
        small.map(|small| Diagnostic::SmallAllowance {
            id: small.id.clone(),
            percent: small.percent,
        }),
    );
    let in_time = scenario
        .settings
        .trend
        .as_ref()
        .filter(|trend| trend.covariate == Covariate::Year && !all.is_empty());
    let last = inputs.record.and_then(|record| record.gauged().last()?.number);
    let ahead = in_time
        .and_then(|trend| trend.at)
        .filter(|&at| last.is_some_and(|last| at > f64::from(last) + PRESENT_YEARS));
    diagnostics.extend(ahead.map(|at| Diagnostic::AllowanceOnTrend { at }));
    all.iter().map(|allowance| raised(scenario, posterior, inputs, allowance)).collect()
}
