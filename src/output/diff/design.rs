//! How far a station's design discharge moved: the figure that its report leads with.

use super::paired;
use super::stored::{Fit, Level, Scenario, Station};
use serde_json::Value;

/// An allowance that is a factor moves exactly as its scenario does, but for rounding.
const SAME_MOVE: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct DesignDischarge {
    pub return_period: f64,
    pub value: Option<f64>,
    pub interval: Option<[f64; 2]>,
}

impl DesignDischarge {
    fn among(levels: &[Level], return_period: f64) -> Self {
        let level = levels.iter().find(|level| level.return_period == return_period);
        Self {
            return_period,
            value: level.and_then(|level| level.bayes),
            interval: level.and_then(|level| Some([level.lower?, level.upper?])),
        }
    }
}

pub struct DesignMove {
    /// The scenario, if the station has several, and the allowance.
    pub labels: Vec<String>,
    pub old: DesignDischarge,
    pub new: DesignDischarge,
}

impl DesignMove {
    /// As a share of the old discharge. It is infinite if that was zero, or only one side has any.
    pub fn size(&self) -> f64 {
        match (self.old.value, self.new.value) {
            (old, new) if old == new => 0.0,
            (Some(old), Some(new)) => ((new - old) / old).abs(),
            _ => f64::INFINITY,
        }
    }

    /// As a share of the width of the old interval.
    pub fn against_interval(&self) -> Option<f64> {
        let [lower, upper] = self.old.interval.filter(|[lower, upper]| upper > lower)?;
        Some((self.new.value? - self.old.value?).abs() / (upper - lower))
    }
}

/// The earliest results do not name it. The other side's then serves, or else the longest.
fn design_return_period(scenario: &Scenario, other: &Scenario) -> Option<f64> {
    let named = |scenario: &Scenario| scenario.settings.get("design_return_period")?.as_f64();
    let periods = scenario.combined.levels.iter().map(|level| level.return_period);
    named(scenario)
        .or(named(other).filter(|wanted| periods.clone().any(|period| period == *wanted)))
        .or(periods.reduce(f64::max))
}

/// Those of the prescribed fit, if the study puts one first.
fn leading_levels<'a>(
    scenario: &Scenario,
    classical: &'a [Fit],
    bayesian: &'a [Level],
) -> &'a [Level] {
    let headline = scenario.settings.get("headline").and_then(Value::as_str);
    let prescribed = classical.iter().find(|fit| fit.method.as_deref() == headline);
    prescribed.filter(|_| headline.is_some()).map_or(bayesian, |fit| &fit.levels)
}

fn of_scenario(old: &Scenario, new: &Scenario, label: Option<String>) -> Vec<DesignMove> {
    let Some((before, after)) = design_return_period(old, new).zip(design_return_period(new, old))
    else {
        return Vec::new();
    };
    let between = |allowance: Option<String>, old: &[Level], new: &[Level]| DesignMove {
        labels: label.iter().cloned().chain(allowance).collect(),
        old: DesignDischarge::among(old, before),
        new: DesignDischarge::among(new, after),
    };
    let allowances = paired(&old.allowances, &new.allowances, |allowance| allowance.id.clone())
        .into_iter()
        .filter_map(|(id, before, after)| {
            let [old, new] = [(old, before?), (new, after?)].map(|(scenario, raised)| {
                leading_levels(scenario, &raised.classical, &raised.levels)
            });
            Some(between(Some(id), old, new))
        });
    let [old, new] = [old, new]
        .map(|scenario| leading_levels(scenario, &scenario.classical, &scenario.combined.levels));
    [between(None, old, new)].into_iter().chain(allowances).collect()
}

/// The largest move among the scenarios and allowances that both sides have.
pub fn largest_move(old: &Station, new: &Station) -> Option<DesignMove> {
    let has_several = new.scenarios.len() > 1;
    paired(&old.scenarios, &new.scenarios, |scenario| scenario.id.clone())
        .into_iter()
        .filter_map(|(id, old, new)| Some(of_scenario(old?, new?, has_several.then_some(id))))
        .flatten()
        .reduce(|first, next| if next.size() > first.size() + SAME_MOVE { next } else { first })
}
