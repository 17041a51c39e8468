//! A scenario's further figures, a line each. Only the terminal shows them, so they are in English.

use super::design::{money, volume};
use super::shown::stage_with_unit;
use super::{Discharges, design_level};
use crate::output::report::labels;
use crate::output::wording::Wording;
use crate::output::wording::numbers::{given, significant};
use crate::results::Scenario;
use crate::results::design::AllowanceFound;

fn under(name: String, allowance: Option<&AllowanceFound>) -> String {
    allowance.map_or(name.clone(), |allowance| format!("{name}, {}", allowance.id))
}

fn years(return_period: Option<f64>) -> String {
    return_period.map_or("over 1,000,000".into(), |years| significant(years, 2))
}

/// Each as a name and a value.
pub fn further_figures(scenario: &Scenario, shown: &Discharges) -> Vec<[String; 2]> {
    let (wording, design) = (Wording::english(), &scenario.design);
    let period = scenario.settings.design_return_period;
    let with_stage = |discharge: Option<f64>, stage: Option<f64>| match stage {
        Some(stage) => format!(
            "{}, stage {}",
            shown.with_unit(discharge),
            stage_with_unit(wording, stage, scenario)
        ),
        None => shown.with_unit(discharge),
    };
    let (mut lines, method) = (Vec::new(), scenario.headline_fit().map_or("", |_| " (Bayesian)"));
    for allowance in &design.allowances {
        let level = allowance.leading_level(period).unwrap_or_default();
        let name = under(format!("{}-year flood", given(period)), Some(allowance));
        lines.push([name, with_stage(level.bayes, level.stage.and_then(|stages| stages.bayes))]);
    }
    for (allowance, days, levels) in design.duration_levels() {
        let level = design_level(scenario, levels);
        let mean = || format!("a mean of {}", shown.with_unit(level.bayes));
        let place = if design.has_unmoved_durations() { " at the gauge" } else { "" };
        let name =
            under(format!("{}-year {days}-day flood{place}{method}", given(period)), allowance);
        lines.push([name, volume(wording, &level).unwrap_or_else(mean)]);
    }
    for (allowance, risk) in design.risks() {
        lines.extend(risk.damage.as_ref().map(|found| {
            let limits =
                labels::range(wording, &significant(found.lower, 3), &significant(found.upper, 3));
            let value = format!("{} ({limits})", money(wording, scenario, found.mean));
            [under(format!("Expected annual damage{method}"), allowance), value]
        }));
        lines.extend(risk.protection.as_ref().map(|found| {
            let period = found
                .return_period
                .map(|_| format!(", once in {} years", years(found.return_period)));
            let value = with_stage(Some(found.level), found.stage) + &period.unwrap_or_default();
            [under(format!("Protection of least cost{method}"), allowance), value]
        }));
    }
    for (flood, limits) in scenario.leading_chances() {
        let limits = limits.map(|[from, to]| match from {
            Some(_) => format!(" ({} to {})", years(from), years(to)),
            None => format!(" (interval {})", years(None)),
        });
        lines.push([
            format!("Return period of {}", shown.labelled(&given(flood.discharge))),
            format!("{} years{}", years(flood.return_period), limits.unwrap_or_default()),
        ]);
    }
    lines
}
