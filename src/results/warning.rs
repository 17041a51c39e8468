//! A warning, and how it ranks among others.

use super::Text;
use crate::engine::diagnostic::{Diagnostic, Gravity};
use schemars::JsonSchema;
use serde::Serialize;

/// A warning about a station or one of its scenarios.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Warning {
    /// Its code. [Warnings](warnings.md) lists them all.
    pub code: &'static str,
    /// The id of the scenario that it is about. It is null if it is about the whole station.
    pub scenario: Option<String>,
    /// Whether it bears on the design discharges, and not only on another figure.
    pub major: bool,
    /// How much its cause could affect the design discharge.
    pub gravity: Gravity,
    /// A rough factor, from 1 up, by which the design discharge could be off. Only [some
    /// warnings](warnings.md#effects) have one.
    pub effect: Option<f64>,
    /// What is wrong, and what you can do about it.
    pub message: Text,
    /// The study's reason for accepting it.
    pub accepted: Option<String>,
    /// The message without its scenario.
    #[serde(skip)]
    pub text: Text,
    #[serde(skip)]
    pub diagnostic: Diagnostic,
}

impl Warning {
    pub fn of(diagnostic: &Diagnostic, scenario: Option<&str>) -> Self {
        let text = Text::of("warning", diagnostic);
        let (code, major) = (diagnostic.code(), diagnostic.is_major());
        let of_station = Self {
            code,
            scenario: None,
            major,
            gravity: diagnostic.least_gravity(),
            effect: None,
            accepted: None,
            message: text.clone(),
            text,
            diagnostic: diagnostic.clone(),
        };
        scenario.map(|id| of_station.in_scenario(id)).unwrap_or(of_station)
    }

    /// With an estimate of its effect, which may make it graver.
    pub fn with_effect(self, effect: Option<f64>) -> Self {
        let gravity =
            effect.map_or(self.gravity, |factor| Gravity::of_effect(factor).max(self.gravity));
        Self { effect, gravity, ..self }
    }

    pub fn urgency(&self) -> Urgency {
        Urgency::of(self.gravity, self.effect)
    }

    /// The same warning for one scenario alone.
    pub fn in_scenario(&self, id: &str) -> Self {
        let facts =
            serde_json::json!({ "kind": "in-scenario", "id": id, "concern": self.text.facts });
        Self { scenario: Some(id.into()), message: Text::of("warning", &facts), ..self.clone() }
    }
}

/// Orders warnings by what they could do to the design discharge, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Urgency(std::cmp::Reverse<(Gravity, u64)>);

impl Urgency {
    pub fn of(gravity: Gravity, effect: Option<f64>) -> Self {
        // The bits of positive numbers stand in the order of the numbers.
        Self(std::cmp::Reverse((gravity, effect.unwrap_or(gravity.usual_effect()).to_bits())))
    }
}
