//! How a station's discharges are rounded and labelled.

use crate::output::report::labels;
use crate::output::wording::{Wording, say};
use crate::results::Unit;
use crate::results::{Level, Scenario, Station};

/// What a table shows for a number that does not exist.
pub const ABSENT: &str = "–";

/// The digits of a record whose standard deviation equals its mean, before the limits below.
/// Each tenfold narrower spread adds one, so that the spread itself keeps about two.
const DIGITS_AT_UNIT_SPREAD: f64 = 1.9;
/// No gauge justifies more than three digits, unless they would hide the record's spread.
const FEWEST_DIGITS: f64 = 3.0;
/// More would not fit in a column.
const MOST_DIGITS: f64 = 8.0;
/// A level of this many times the largest flood is absurd, and its digits say nothing.
const ABSURD_MULTIPLE: f64 = 100.0;
/// A stage from this size on is in small units or absurd, and needs no decimals.
const LARGE_STAGE: f64 = 1e4;

pub struct Discharges {
    /// "Discharge", or "Volume" for a record of volumes.
    pub quantity: String,
    /// As it is printed; empty if unknown.
    pub unit: String,
    /// Three, or more for a record whose spread would be lost in them.
    pub(super) digits: usize,
    /// A family's level above this is shown as "above it".
    ceiling: f64,
    wording: Wording,
}

/// The significant digits that show differences of this share of a value.
pub fn digits_for(spread: f64) -> usize {
    let needed = (DIGITS_AT_UNIT_SPREAD - spread.log10()).ceil();
    (if needed > FEWEST_DIGITS { needed.min(MOST_DIGITS) } else { FEWEST_DIGITS }) as usize
}

fn typeset(unit: Option<&str>) -> String {
    unit.map_or(String::new(), |unit| Unit::parse(unit).typeset())
}

impl Discharges {
    pub fn of(station: &Station, wording: &Wording) -> Self {
        let spread = station.statistics.map_or(1.0, |statistics| statistics.sd / statistics.mean);
        let medians =
            station.scenarios.iter().filter_map(|scenario| scenario.pooling.as_ref()?.median.upper);
        let largest = station
            .statistics
            .map(|statistics| statistics.max)
            .or(medians.reduce(f64::max))
            .unwrap_or(f64::MAX);
        Self {
            quantity: match station.is_of_volumes() {
                true => say!(wording, "label.volume"),
                false => say!(wording, "label.discharge"),
            },
            unit: typeset(station.unit.as_deref()),
            digits: digits_for(spread),
            ceiling: 10_f64.powf((ABSURD_MULTIPLE * largest).log10().ceil()),
            wording: wording.clone(),
        }
    }

    /// For a station of which only the summary is left.
    pub(super) fn rounded(unit: Option<&str>, digits: usize, wording: &Wording) -> Self {
        let (quantity, unit) = (say!(wording, "label.discharge"), typeset(unit));
        Self { quantity, unit, digits, ceiling: f64::MAX, wording: wording.clone() }
    }

    /// For the terminal.
    pub fn in_english(&self) -> Self {
        let (quantity, unit) = (self.quantity.clone(), self.unit.clone());
        Self { quantity, unit, wording: Wording::english().clone(), ..*self }
    }

    pub fn number(&self, discharge: Option<f64>) -> String {
        discharge
            .map_or(ABSENT.into(), |discharge| self.wording.significant(discharge, self.digits))
    }

    pub fn with_unit(&self, discharge: Option<f64>) -> String {
        if discharge.is_none() {
            say!(self.wording, "value.beyond-any-number")
        } else {
            self.labelled(&self.number(discharge))
        }
    }

    /// A number that is already text, with the unit.
    pub fn labelled(&self, number: &str) -> String {
        if self.unit.is_empty() { number.into() } else { format!("{number} {}", self.unit) }
    }

    pub fn interval(&self, level: &Level) -> String {
        labels::range(&self.wording, &self.number(level.lower), &self.number(level.upper))
    }

    /// For a single family, whose absurd level must not wreck a table.
    pub fn capped(&self, discharge: Option<f64>) -> String {
        if discharge.is_none_or(|discharge| discharge > self.ceiling) {
            format!("> {}", self.wording.digits(self.ceiling, 1))
        } else {
            self.number(discharge)
        }
    }

    pub fn capped_interval(&self, level: &Level) -> String {
        let lower = level.lower.map_or(ABSENT.into(), |_| self.capped(level.lower));
        if level.lower.is_some_and(|lower| lower > self.ceiling) {
            return lower;
        }
        labels::range(&self.wording, &lower, &self.capped(level.upper))
    }

    /// An axis title with the unit.
    pub fn title(&self, quantity: &str) -> String {
        say!(self.wording, "label.title-with-unit", quantity, unit = self.unit)
    }

    /// A table's caption with the unit.
    pub fn caption(&self, caption: &str) -> String {
        say!(self.wording, "label.caption-with-unit", caption, unit = self.unit)
    }
}

pub fn stage(wording: &Wording, stage: Option<f64>) -> String {
    stage.map_or(ABSENT.into(), |stage| {
        if stage.abs() < LARGE_STAGE {
            wording.decimals(stage, 2)
        } else {
            wording.significant(stage, 3)
        }
    })
}

pub fn stage_unit(scenario: &Scenario) -> Option<&str> {
    scenario.rating_curve.as_ref()?.unit.as_deref()
}

pub fn stage_with_unit(wording: &Wording, value: f64, scenario: &Scenario) -> String {
    stage_unit(scenario).map_or(stage(wording, Some(value)), |unit| {
        format!("{} {unit}", stage(wording, Some(value)))
    })
}
