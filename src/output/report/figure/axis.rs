//! Scales with round ticks.

use crate::output::wording::numbers::digits;
use crate::results::{AxisScale, Paper, Tails};

/// A range is at least this share of its upper end, so that equal values still get an axis.
const NARROWEST_RANGE: f64 = 1e-6;
/// A round step may give up to so many times the ticks that were asked for.
const TICK_ALLOWANCE: f64 = 1.25;
/// A value within this share of a tick is on it, whatever the rounding.
const ROUNDING: f64 = 1e-9;
/// Bounds the work on a degenerate range; no proper axis has so many steps.
const MOST_STEPS: u32 = 40;
/// A logarithmic axis of fewer decades holds too few round values, and takes linear ticks.
const FEWEST_DECADES: f64 = 0.9;
/// A linear axis to so many times the typical discharge would flatten the observations.
const WIDEST_LINEAR: f64 = 25.0;
/// A logarithmic axis of discharges ignores values so many times below the typical one.
const DEEPEST_LOG: f64 = 300.0;
/// Up to this return period there is room for ticks between the powers of ten,
const LONGEST_WITH_FINE_TICKS: f64 = 3000.0;
/// and up to this one for every power of ten.
const LONGEST_WITH_EVERY_DECADE: f64 = 2e6;
/// A point is drawn at most so many axis lengths away, which keeps its coordinates short.
const FARTHEST_SHARE: f64 = 20.0;

/// `count` equal steps from `low` to `high`, with both ends.
pub fn steps(low: f64, high: f64, count: u32) -> impl Iterator<Item = f64> {
    (0..=count).map(move |k| low + (high - low) * f64::from(k) / f64::from(count))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Linear,
    Log,
    /// Return periods on probability paper.
    Periods(Paper),
}

#[derive(Clone)]
pub struct Axis {
    pub kind: Kind,
    pub low: f64,
    pub high: f64,
    pub ticks: Vec<(f64, String)>,
    pub title: String,
}

fn labelled(values: impl Iterator<Item = f64>) -> Vec<(f64, String)> {
    values.map(|value| (value, digits(value, 8))).collect()
}

impl Axis {
    /// Widened to round ticks, about so many.
    pub fn linear(low: f64, high: f64, ticks: f64, title: impl Into<String>) -> Self {
        let span = (high - low).max(NARROWEST_RANGE * high.abs()).max(1e-30);
        let decade = 10_f64.powf((span / ticks).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|factor| factor * decade)
            .find(|step| span / step <= TICK_ALLOWANCE * ticks)
            .unwrap_or(10.0 * decade);
        let (first, last) =
            ((low / step + ROUNDING).floor(), ((low + span) / step - ROUNDING).ceil());
        let ticks = labelled(
            (0..=((last - first) as u32).min(MOST_STEPS)).map(|k| (first + f64::from(k)) * step),
        );
        Self {
            kind: Kind::Linear,
            low: first * step,
            high: last * step,
            ticks,
            title: title.into(),
        }
    }

    /// The same ticks, with the range as given.
    pub fn within(mut self, low: f64, high: f64) -> Self {
        self.ticks.retain(|(value, _)| {
            (low - ROUNDING * low.abs()..=high + ROUNDING * high.abs()).contains(value)
        });
        Self { low, high, ..self }
    }

    pub fn log(low: f64, high: f64, ticks: f64, title: impl Into<String>) -> Self {
        let decades = (high / low).log10();
        let every = (decades / ticks).ceil().max(1.0) as usize;
        let factors: &[f64] = if 3.0 * decades <= 1.2 * ticks {
            &[1.0, 2.0, 5.0]
        } else if 2.0 * decades <= ticks {
            &[1.0, 3.0]
        } else {
            &[1.0]
        };
        let powers = (low.log10().floor() as i32..=high.log10().ceil() as i32).step_by(every);
        let values =
            powers.flat_map(|power| factors.iter().map(move |factor| factor * 10_f64.powi(power)));
        let ticks = if decades < FEWEST_DECADES {
            Self::linear(low, high, ticks, "").ticks
        } else {
            labelled(values)
        };
        Self { kind: Kind::Log, low, high, ticks, title: title.into() }.within(low, high)
    }

    /// For discharges: linear, unless the range spans so much that only a logarithmic one shows it.
    pub fn discharge(
        low: f64,
        typical: f64,
        high: f64,
        ticks: f64,
        title: impl Into<String>,
    ) -> Self {
        Self::scaled(None, [low, typical, high], ticks, title)
    }

    /// The same, unless a scale is chosen.
    pub fn scaled(
        scale: Option<AxisScale>,
        [low, typical, high]: [f64; 3],
        ticks: f64,
        title: impl Into<String>,
    ) -> Self {
        if scale.map_or(high > WIDEST_LINEAR * typical, |scale| scale == AxisScale::Logarithmic)
            && typical > 0.0
        {
            return Self::log(low.max(typical / DEEPEST_LOG) / 1.3, high * 1.2, ticks, title);
        }
        Self::linear(if low < 0.5 * high { 0.0 } else { low }, high, ticks, title)
    }

    pub fn return_periods(paper: Paper, shortest: f64, longest: f64, title: String) -> Self {
        let usual: &[f64] = if longest <= LONGEST_WITH_FINE_TICKS {
            &[1.01, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1000.0, 2000.0]
        } else {
            &[2.0]
        };
        let decades = (1..=9)
            .map(|power| 10_f64.powi(power))
            .filter(|_| longest > LONGEST_WITH_FINE_TICKS)
            .step_by(if longest > LONGEST_WITH_EVERY_DECADE { 2 } else { 1 });
        let ticks = labelled(usual.iter().copied().chain(decades));
        Self { kind: Kind::Periods(paper), low: shortest, high: longest, ticks, title }
            .within(shortest, longest)
    }

    /// Return periods, labelled as annual exceedance probabilities in percent.
    pub fn normal(shortest: f64, longest: f64, title: String) -> Self {
        let percents = [99.0, 95.0, 90.0, 75.0, 50.0, 25.0, 10.0, 4.0, 1.0, 0.2, 0.02, 0.001];
        let ticks = percents.map(|percent| (100.0 / percent, digits(percent, 3))).to_vec();
        Self { kind: Kind::Periods(Paper::Normal), low: shortest, high: longest, ticks, title }
            .within(shortest, longest)
    }

    /// No ticks: so many rows, from the top.
    pub fn rows(count: usize) -> Self {
        Self {
            kind: Kind::Linear,
            low: count as f64 - 0.5,
            high: -0.5,
            ticks: Vec::new(),
            title: String::new(),
        }
    }

    fn scaled_value(&self, value: f64) -> f64 {
        match self.kind {
            Kind::Linear => value,
            Kind::Log => value.max(1e-300).ln(),
            Kind::Periods(Paper::Logistic) => (value - 1.0).ln(),
            Kind::Periods(Paper::Gumbel) => Tails::exceeded(value.recip()).reduced_variate(),
            Kind::Periods(Paper::Normal) => {
                Tails::exceeded(value.recip().clamp(1e-300, 1.0 - 1e-15)).probit()
            }
        }
    }

    /// Maps a value to 0 at the low end and 1 at the high end, and never far outside.
    pub fn shares(&self) -> impl Fn(f64) -> f64 {
        let (low, high) = (self.scaled_value(self.low), self.scaled_value(self.high));
        move |value| {
            let share = (self.scaled_value(value) - low) / (high - low);
            if share.is_nan() { -1.0 } else { share.clamp(-FARTHEST_SHARE, FARTHEST_SHARE) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_at_any_magnitude() {
        let labels =
            |axis: Axis| axis.ticks.into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ");
        assert_eq!(labels(Axis::linear(0.0, 17_300.0, 5.0, "")), "0 5,000 10,000 15,000 20,000");
        assert_eq!(labels(Axis::linear(0.11, 0.52, 5.0, "")), "0.1 0.2 0.3 0.4 0.5 0.6");
        assert_eq!(labels(Axis::log(3.0, 2e4, 6.0, "")), "10 100 1,000 10,000");
    }
}
