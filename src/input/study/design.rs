//! The keys that lead from the frequency curve to a design.

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

/// Floods grow along a river by about this power of the area. Regressions mostly find 0.7 to 0.9.
pub const AREA_EXPONENT: f64 = 0.8;
const TYPICAL: &str = "typical";

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Transfer {
    /// The site's discharge over the gauge's; also the peak over the daily mean.
    #[schemars(range(min = 1e-6, max = 1e6))]
    pub factor: Option<f64>,
    /// In place of `factor`: the area of the site's catchment.
    #[schemars(range(min = 1e-6, max = 1e15))]
    pub area: Option<f64>,
    /// The area of the gauge's catchment, in the same unit.
    #[schemars(range(min = 1e-6, max = 1e15))]
    pub gauged_area: Option<f64>,
    /// The power of the ratio of those areas. Default: 0.8.
    #[schemars(range(min = 0, max = 2))]
    pub exponent: Option<f64>,
    /// In place of `factor`: pairs of the gauge's discharge and the site's, as behind a reservoir. The curve starts at zero and goes on along its last piece.
    pub curve: Option<Vec<[f64; 2]>>,
    /// A table of those pairs, in place of `curve`.
    pub path: Option<String>,
    /// The doubt about the transfer, as the sd of the logarithm of one factor on all floods: 0.15 is about 15%. Default: 0.
    #[schemars(range(min = 0, max = 1))]
    pub sd: Option<f64>,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Allowance {
    /// Its name in the results and the tables.
    #[schemars(length(min = 1))]
    pub id: String,
    /// Its name in the report. Default: the id.
    pub name: Option<String>,
    /// By how much all floods grow: 28 is 28%.
    #[schemars(extend("exclusiveMinimum" = -100, "maximum" = 1000))]
    pub percent: f64,
}

/// A water year, "typical" or a path.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(untagged)]
pub enum Pattern {
    Year(i32),
    Named(String),
}

fn pattern_schema(_: &mut SchemaGenerator) -> Schema {
    json_schema!({ "type": ["integer", "string"], "minLength": 1, "minimum": -100_000, "maximum": 100_000 })
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Hydrograph {
    /// The shape: a water year's largest flood, `"typical"` for the mean of the ten largest, or a file of times and flows. Default: `"typical"`.
    #[serde(default)]
    #[schemars(schema_with = "pattern_schema")]
    pub pattern: Option<Pattern>,
    /// Those of the scenario's `return_periods` that get a hydrograph. Default: the design return period.
    #[schemars(length(min = 1))]
    pub return_periods: Option<Vec<f64>>,
    /// Give each of `durations_days` its design volume too, and not only the peak its level. Default: false.
    #[serde(default)]
    pub balanced: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Against {
    #[default]
    Discharge,
    Stage,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Damage {
    /// Pairs of a discharge or a stage, and the damage of such a flood. There is none below the first pair, and no more beyond the last.
    pub curve: Option<Vec<[f64; 2]>>,
    /// A table of those pairs, in place of `curve`.
    pub path: Option<String>,
    /// What the first of each pair is, here and in `protection`. A stage needs a `rating_curve`. Default: `"discharge"`.
    #[serde(default)]
    pub against: Against,
    /// The unit of damage and cost, as a label, such as "million EUR".
    pub unit: Option<String>,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Protection {
    /// Pairs of a discharge or a stage, and the cost of protecting up to it.
    pub cost: Option<Vec<[f64; 2]>>,
    /// A table of those pairs, in place of `cost`.
    pub path: Option<String>,
    /// The rate a year at which later damage is discounted: 0.03 is 3%.
    #[schemars(range(min = 0))]
    pub discount_rate: f64,
    /// The years of damage that count. Default: all to come.
    #[schemars(range(min = 1, max = 10_000))]
    pub years: Option<u32>,
}

/// A scenario's settings of these keys.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Design {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transfer: Option<Transfer>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub allowances: Vec<Allowance>,
    /// Rising and distinct.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub durations_days: Vec<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hydrograph: Option<Hydrograph>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub damage: Option<Damage>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub protection: Option<Protection>,
}

impl Transfer {
    pub fn area_ratio(&self) -> Option<f64> {
        Some(self.area? / self.gauged_area?)
    }

    pub fn exponent(&self) -> f64 {
        self.exponent.unwrap_or(AREA_EXPONENT)
    }

    /// None for a curve.
    pub fn total_factor(&self) -> Option<f64> {
        self.factor.or(self.area_ratio().map(|ratio| ratio.powf(self.exponent())))
    }
}

impl Allowance {
    pub fn factor(&self) -> f64 {
        1.0 + self.percent / 100.0
    }
}

impl Hydrograph {
    pub fn path(&self) -> Option<&String> {
        match &self.pattern {
            Some(Pattern::Named(name)) if name != TYPICAL => Some(name),
            _ => None,
        }
    }

    pub fn year(&self) -> Option<i32> {
        if let Some(Pattern::Year(year)) = self.pattern { Some(year) } else { None }
    }
}

impl Design {
    /// The key that needs the flows between the floods, if one does.
    pub fn key_that_needs_series(&self) -> Option<&'static str> {
        let from_series = self.hydrograph.as_ref().filter(|keys| keys.path().is_none());
        self.durations_days.first().map(|_| "durations_days").or(from_series.map(|_| "hydrograph"))
    }

    pub fn is_against_stage(&self) -> bool {
        self.damage.as_ref().is_some_and(|damage| damage.against == Against::Stage)
    }
}
