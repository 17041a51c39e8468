//! What a scenario builds on its frequency curve.

use super::change::LifeLevel;
use super::classical::ClassicalLevel;
use super::distribution::Distribution;
use super::levels::{Combined, Level};
use super::{Peak, Scenario};
use serde::Serialize;

pub use crate::engine::design::damage::Choice;

#[derive(Clone, Default, Serialize)]
pub struct DesignFound {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transfer: Option<TransferFound>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub allowances: Vec<AllowanceFound>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub durations: Vec<DurationFound>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hydrographs: Vec<HydrographFound>,
    #[serde(flatten)]
    pub risk: Risk,
}

#[derive(Clone, Serialize)]
pub struct TransferFound {
    /// None for a curve.
    pub factor: Option<f64>,
    pub gauge_levels: Vec<Level>,
    /// Of the design discharge that the report leads with.
    #[serde(skip)]
    pub design: Option<Moved>,
    #[serde(skip)]
    pub at_gauge: Box<Scenario>,
}

/// A discharge at the gauge, and what the transfer makes of it before its doubt is counted.
#[derive(Clone, Copy)]
pub struct Moved {
    pub at_gauge: f64,
    pub mapped: f64,
}

#[derive(Clone, Serialize)]
pub struct AllowanceFound {
    pub id: String,
    pub name: String,
    pub percent: f64,
    pub levels: Vec<Level>,
    /// That which today's design discharge then has. None beyond a million years or below a threshold.
    pub return_period_of_design: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub classical: Vec<RaisedFit>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub design_life: Vec<LifeLevel>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub durations: Vec<RaisedDuration>,
    #[serde(flatten)]
    pub risk: Risk,
    /// Those of the fit that the report leads with.
    #[serde(skip)]
    pub leading: Vec<Level>,
}

#[derive(Clone, Serialize)]
pub struct RaisedFit {
    pub name: &'static str,
    pub method: &'static str,
    pub levels: Vec<ClassicalLevel>,
}

#[derive(Clone, Serialize)]
pub struct RaisedDuration {
    pub days: u32,
    pub levels: Vec<Level>,
}

/// Its levels are mean discharges.
#[derive(Clone, Serialize)]
pub struct DurationFound {
    pub days: u32,
    /// Each year's largest mean, at the gauge.
    pub record: Vec<Peak>,
    pub distributions: Vec<Distribution>,
    pub combined: Combined,
}

#[derive(Clone, Serialize)]
pub struct HydrographFound {
    pub return_period: f64,
    /// Its id; none for today's climate.
    pub allowance: Option<String>,
    /// The water years that its shape comes from; none if that is a file's.
    pub pattern_years: Vec<i32>,
    pub hours: Vec<f64>,
    pub discharges: Vec<f64>,
}

/// In one climate.
#[derive(Clone, Default, Serialize)]
pub struct Risk {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub damage: Option<DamageFound>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub protection: Option<ProtectionFound>,
}

/// The expected annual damage.
#[derive(Clone, Serialize)]
pub struct DamageFound {
    pub mean: f64,
    pub lower: f64,
    pub upper: f64,
    /// The share of the mean that is done by floods beyond the curve's last point.
    pub share_beyond: f64,
    pub unit: Option<String>,
    /// (return period, damage).
    #[serde(skip)]
    pub curve: Vec<(f64, f64)>,
}

/// The protection of least total cost.
#[derive(Clone, Serialize)]
pub struct ProtectionFound {
    /// As a discharge.
    pub level: f64,
    pub stage: Option<f64>,
    /// None beyond a million years.
    pub return_period: Option<f64>,
    pub cost: f64,
    /// The expected annual damage that remains, and the present value of 1 a year.
    pub annual_damage: f64,
    pub present_value_factor: f64,
    pub total_cost: f64,
    pub total_cost_of_doing_nothing: f64,
    /// Under a transfer: the gauge's discharge of the same return period.
    #[serde(skip)]
    pub moved: Option<Moved>,
    /// Along the curve of cost, whose levels may be stages.
    #[serde(skip)]
    pub curve: Vec<Choice>,
}

impl AllowanceFound {
    pub fn factor(&self) -> f64 {
        1.0 + self.percent / 100.0
    }

    pub fn leading_level(&self, return_period: f64) -> Option<Level> {
        self.leading.iter().find(|level| level.return_period == return_period).copied()
    }
}

impl DesignFound {
    /// Today's, and then that under each allowance.
    pub fn risks(&self) -> impl Iterator<Item = (Option<&AllowanceFound>, &Risk)> + Clone {
        let raised = self.allowances.iter().map(|allowance| (Some(allowance), &allowance.risk));
        [(None, &self.risk)].into_iter().chain(raised)
    }

    /// Whether the durations hold at the gauge, although the peaks are moved to a site.
    pub fn has_unmoved_durations(&self) -> bool {
        self.transfer.as_ref().is_some_and(|found| found.factor.is_none())
    }

    /// The climate that the report leads with: that of the first allowance, or else today's.
    pub fn leading_risk(&self) -> (Option<&AllowanceFound>, &Risk) {
        let first = self.allowances.first();
        (first, first.map_or(&self.risk, |allowance| &allowance.risk))
    }

    /// The levels of each duration, today and then under each allowance.
    pub fn duration_levels(
        &self,
    ) -> impl Iterator<Item = (Option<&AllowanceFound>, u32, &[Level])> + Clone {
        let today =
            self.durations.iter().map(|found| (None, found.days, &found.combined.levels[..]));
        today.chain(self.allowances.iter().flat_map(|allowance| {
            allowance
                .durations
                .iter()
                .map(move |raised| (Some(allowance), raised.days, &raised.levels[..]))
        }))
    }
}
