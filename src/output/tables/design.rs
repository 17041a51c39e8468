//! The rows of what is built on the curve, and of the return periods of given discharges.

use super::rows::Rows;
use crate::results::design::AllowanceFound;
use crate::results::{Level, Station};

/// Empty for today's climate.
fn id(allowance: Option<&AllowanceFound>) -> &str {
    allowance.map_or("", |allowance| &allowance.id)
}

pub fn return_periods(rows: &mut Rows, station: &Station, unit: &str) {
    for scenario in &station.scenarios {
        let method = scenario.working_headline().map_or("bayes", |fit| fit.method);
        for (flood, limits) in scenario.leading_chances() {
            let [lower, upper] = limits.unwrap_or_default();
            rows.push(
                &[&station.id, &scenario.id, method, unit],
                &[
                    Some(flood.discharge),
                    flood.stage,
                    Some(flood.exceedance_probability),
                    flood.return_period,
                    lower,
                    upper,
                    Some(flood.chance_in_50_years),
                    Some(flood.chance_in_100_years),
                ],
            );
        }
    }
}

pub fn gauge_levels(rows: &mut Rows, station: &Station, unit: &str) {
    for scenario in &station.scenarios {
        let Some(transfer) = &scenario.design.transfer else { continue };
        let mut push =
            |[name, method]: [&str; 2], years: f64, [discharge, lower, upper]: [Option<f64>; 3]| {
                rows.push(
                    &[&station.id, &scenario.id, name, method, unit],
                    &[Some(years), discharge, lower, upper, transfer.factor],
                );
            };
        for level in &transfer.gauge_levels {
            push(
                ["combined", "bayes"],
                level.return_period,
                [level.bayes, level.lower, level.upper],
            );
        }
        for fit in &transfer.at_gauge.classical {
            for level in &fit.levels {
                push(
                    [fit.name, fit.method],
                    level.return_period,
                    [level.value, level.lower, level.upper],
                );
            }
        }
    }
}

pub fn allowances(rows: &mut Rows, station: &Station, unit: &str) {
    for scenario in &station.scenarios {
        let leading = scenario.headline_fit().map_or("bayes", |fit| fit.method);
        for found in &scenario.design.allowances {
            let mut push =
                |[name, method]: [&str; 2],
                 years: f64,
                 [discharge, lower, upper, stage]: [Option<f64>; 4]| {
                    rows.push(
                        &[&station.id, &scenario.id, &found.id, name, method, unit],
                        &[
                            Some(found.percent),
                            Some(years),
                            discharge,
                            lower,
                            upper,
                            stage,
                            found.return_period_of_design.filter(|_| method == leading),
                        ],
                    );
                };
            for level in &found.levels {
                let stage = level.stage.and_then(|stages| stages.bayes);
                push(
                    ["combined", "bayes"],
                    level.return_period,
                    [level.bayes, level.lower, level.upper, stage],
                );
            }
            for fit in &found.classical {
                for level in &fit.levels {
                    push(
                        [fit.name, fit.method],
                        level.return_period,
                        [level.value, level.lower, level.upper, level.stage],
                    );
                }
            }
        }
    }
}

pub fn durations(rows: &mut Rows, station: &Station, unit: &str) {
    for scenario in &station.scenarios {
        let place = if scenario.design.has_unmoved_durations() { "gauge" } else { "site" };
        for (allowance, days, levels) in scenario.design.duration_levels() {
            for level in levels {
                let (&Level { bayes, lower, upper, volume, .. }, [least, most]) =
                    (level, level.volume_limits());
                rows.push(
                    &[
                        &station.id,
                        &scenario.id,
                        id(allowance),
                        &days.to_string(),
                        place,
                        unit,
                        level.volume_unit.unwrap_or_default(),
                    ],
                    &[Some(level.return_period), bayes, lower, upper, volume, least, most],
                );
            }
        }
    }
}

pub fn damage(rows: &mut Rows, station: &Station, _: &str) {
    for scenario in &station.scenarios {
        for (allowance, risk) in scenario.design.risks() {
            let Some(found) = &risk.damage else { continue };
            rows.push(
                &[
                    &station.id,
                    &scenario.id,
                    id(allowance),
                    found.unit.as_deref().unwrap_or_default(),
                ],
                &[found.mean, found.lower, found.upper, found.share_beyond].map(Some),
            );
        }
    }
}

pub fn protection(rows: &mut Rows, station: &Station, unit: &str) {
    for scenario in &station.scenarios {
        for (allowance, risk) in scenario.design.risks() {
            let Some((found, damage)) = risk.protection.as_ref().zip(risk.damage.as_ref()) else {
                continue;
            };
            let costs = [
                found.cost,
                found.annual_damage,
                found.total_cost,
                found.total_cost_of_doing_nothing,
            ];
            rows.push(
                &[
                    &station.id,
                    &scenario.id,
                    id(allowance),
                    unit,
                    damage.unit.as_deref().unwrap_or_default(),
                ],
                &[&[Some(found.level), found.stage, found.return_period][..], &costs.map(Some)]
                    .concat(),
            );
        }
    }
}
