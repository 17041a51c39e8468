//! The rows of the curves that are drawn from each posterior.

use super::rows::Rows;
use crate::results::{CurveDrawn, Scenario, Station};

/// Visits each draw with the text that its rows start with.
fn each(station: &Station, mut visit: impl FnMut([&str; 4], &Scenario, &CurveDrawn)) {
    for scenario in &station.scenarios {
        for (draw, number) in scenario.draws.iter().zip(1_u32..) {
            visit(
                [&station.id, &scenario.id, &number.to_string(), &draw.distribution],
                scenario,
                draw,
            );
        }
    }
}

pub fn discharges(rows: &mut Rows, station: &Station, _: &str) {
    each(station, |text, scenario, draw| {
        for (&return_period, &discharge) in
            scenario.settings.return_periods.iter().zip(&draw.discharges)
        {
            rows.push(&text, &[Some(return_period), discharge]);
        }
    });
}

pub fn parameters(rows: &mut Rows, station: &Station, _: &str) {
    each(station, |[station, scenario, number, distribution], _, draw| {
        for (parameter, value) in &draw.parameters {
            rows.push(&[station, scenario, number, distribution, parameter], &[Some(*value)]);
        }
    });
}
