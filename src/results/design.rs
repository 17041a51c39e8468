//! What a scenario builds on its frequency curve.

use super::change::LifeLevel;
use super::classical::ClassicalLevel;
use super::distribution::Distribution;
use super::levels::{Combined, Level};
use super::{Peak, Scenario};
use schemars::JsonSchema;
use serde::Serialize;

pub use crate::engine::design::damage::Choice;

/// What a scenario builds on its frequency curve.
#[derive(Clone, Default, Serialize, JsonSchema)]
pub struct DesignFound {
    /// The step from the gauge to the site.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transfer: Option<TransferFound>,
    /// The results under each allowance for climate change.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub allowances: Vec<AllowanceFound>,
    /// The floods of each duration.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub durations: Vec<DurationFound>,
    /// The design hydrographs.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hydrographs: Vec<HydrographFound>,
    #[serde(flatten)]
    pub risk: Risk,
}

/// The step from the gauge's discharges to the site's.
#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "Transfer")]
pub struct TransferFound {
    /// The site's discharge over the gauge's. It is null for a transfer by a curve.
    pub factor: Option<f64>,
    /// The combination's discharges at the gauge.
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

/// A scenario's results with all floods raised by a percentage.
#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "Allowance")]
pub struct AllowanceFound {
    /// The allowance's id.
    pub id: String,
    /// The allowance's name.
    pub name: String,
    /// The percentage by which floods are raised.
    pub percent: f64,
    /// The combination's raised discharges.
    pub levels: Vec<Level>,
    /// The return period that today's design discharge then has, by the headline's method. It is
    /// null beyond a million years or below a threshold.
    pub return_period_of_design: Option<f64>,
    /// The raised discharges of the classical fits.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub classical: Vec<RaisedFit>,
    /// The raised discharge for each design life.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub design_life: Vec<LifeLevel>,
    /// The raised discharges of each duration.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub durations: Vec<RaisedDuration>,
    #[serde(flatten)]
    pub risk: Risk,
    /// Those of the fit that the report leads with.
    #[serde(skip)]
    pub leading: Vec<Level>,
}

/// A classical fit under an allowance.
#[derive(Clone, Serialize, JsonSchema)]
pub struct RaisedFit {
    /// The distribution's name.
    pub name: &'static str,
    /// The method of fitting.
    pub method: &'static str,
    /// The raised discharges.
    pub levels: Vec<ClassicalLevel>,
}

/// A duration under an allowance.
#[derive(Clone, Serialize, JsonSchema)]
pub struct RaisedDuration {
    /// The duration in days.
    pub days: u32,
    /// The raised mean discharges, with their volumes.
    pub levels: Vec<Level>,
}

/// The analysis of each year's largest mean discharge over a number of days. Its levels are mean
/// discharges.
#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "Duration")]
pub struct DurationFound {
    /// The duration in days.
    pub days: u32,
    /// Each year's largest mean discharge, at the gauge.
    pub record: Vec<Peak>,
    /// The results of each candidate.
    pub distributions: Vec<Distribution>,
    /// The result of all candidates together.
    pub combined: Combined,
}

/// A design hydrograph.
#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "Hydrograph")]
pub struct HydrographFound {
    /// The return period in years.
    pub return_period: f64,
    /// The allowance's id. It is null for today's climate.
    pub allowance: Option<String>,
    /// The water years that its shape comes from. The list is empty if the shape comes from a file.
    pub pattern_years: Vec<i32>,
    /// The time of each step, in hours from the start.
    pub hours: Vec<f64>,
    /// The discharge at each of those times.
    pub discharges: Vec<f64>,
}

/// The damage and the protection in one climate.
#[derive(Clone, Default, Serialize, JsonSchema)]
pub struct Risk {
    /// The expected annual damage.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub damage: Option<DamageFound>,
    /// The protection of least total cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub protection: Option<ProtectionFound>,
}

/// The expected annual damage.
#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "Damage")]
pub struct DamageFound {
    /// Its posterior mean.
    pub mean: f64,
    /// The lower limit of its credible interval.
    pub lower: f64,
    /// The upper limit of its credible interval.
    pub upper: f64,
    /// The share of the mean that comes from floods beyond the last pair of the damage curve.
    pub share_beyond: f64,
    /// The unit of money.
    pub unit: Option<String>,
    /// (return period, damage).
    #[serde(skip)]
    pub curve: Vec<(f64, f64)>,
}

/// The protection of least total cost.
#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "Protection")]
pub struct ProtectionFound {
    /// The discharge that it protects against.
    pub level: f64,
    /// The stage of that discharge, with a rating curve.
    pub stage: Option<f64>,
    /// The return period of that discharge. It is null beyond a million years or below a threshold.
    pub return_period: Option<f64>,
    /// The cost of the protection.
    pub cost: f64,
    /// The expected annual damage that remains.
    pub annual_damage: f64,
    /// The present value of a damage of 1 in every year.
    pub present_value_factor: f64,
    /// The cost plus the present value of the damage that remains.
    pub total_cost: f64,
    /// The present value of the damage without the protection.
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
        Level::among(&self.leading, return_period)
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
