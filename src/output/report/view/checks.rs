//! The table of checks on a record.

use super::Context;
use crate::output::report::content::{Item, Table};
use crate::output::wording::say;
use crate::results::{Checks, SIGNIFICANCE, Test, Warning};

/// The customary significance level, which earns a mention but no warning.
const WEAK_SIGNIFICANCE: f64 = 0.05;

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Found,
    WeakSign,
    NoneFound,
}

impl Outcome {
    fn of(test: Test) -> Self {
        if test.p < SIGNIFICANCE {
            Self::Found
        } else if test.p < WEAK_SIGNIFICANCE {
            Self::WeakSign
        } else {
            Self::NoneFound
        }
    }
}

impl Context<'_> {
    pub(super) fn checks(&self, checks: &Checks) -> Item {
        let wording = self.wording;
        let by_warning = |code: &str| {
            // A warning about the record is given scenario by scenario if only some accept it.
            let is_of_record = |warning: &Warning| {
                warning.scenario.is_none() || warning.text.key == format!("warning.{code}")
            };
            let mut warnings = self.station.warnings.iter();
            let is_warned = warnings.any(|warning| warning.code == code && is_of_record(warning));
            if is_warned { Outcome::Found } else { Outcome::NoneFound }
        };
        let (trend, step, serial) = (checks.trend, checks.step_change, checks.serial_correlation);
        let rows = [
            (
                say!(wording, "checks.trend"),
                say!(wording, "checks.trend-measure", z = trend.statistic, p = trend.p),
                Outcome::of(trend),
            ),
            (
                say!(wording, "checks.step-change"),
                say!(wording, "checks.step-change-measure", year = checks.step_after, p = step.p),
                Outcome::of(step),
            ),
            (
                say!(wording, "checks.correlation"),
                say!(wording, "checks.correlation-measure", r = serial.statistic, p = serial.p),
                Outcome::of(serial),
            ),
            (
                say!(wording, "checks.ties"),
                say!(wording, "checks.ties-measure", distinct = checks.distinct_values),
                by_warning("many-ties"),
            ),
            (
                say!(wording, "checks.unit-slip"),
                say!(wording, "checks.unit-slip-measure"),
                by_warning("unit-slip"),
            ),
        ];
        let mut table = Table::new(
            say!(wording, "checks.caption"),
            &[
                &say!(wording, "checks.check"),
                &say!(wording, "checks.measure"),
                &say!(wording, "checks.outcome"),
            ],
            &[],
        );
        for (check, measure, outcome) in rows {
            let verdict = match outcome {
                Outcome::Found => say!(wording, "checks.found"),
                Outcome::WeakSign => say!(wording, "checks.weak-sign"),
                Outcome::NoneFound => say!(wording, "checks.none-found"),
            };
            let row = table.row([check, measure, verdict]);
            row.style = if outcome == Outcome::Found { "failed" } else { "" };
        }
        table.item()
    }
}
