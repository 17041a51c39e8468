//! The analysis keys, which may stand in `[analysis]`, on a station or on a scenario.

use super::accept::Acceptance;
use super::change::{DesignLife, RatingError, Trend};
pub use super::classical::{Classical, Group, RegionalSkew};
use super::design;
pub use super::history::{ListedFlood, Perception};
use super::peaks::PeaksOverThreshold;
pub use super::rating::RatingCurve;
use super::records::{self, Extension, Membership};
use super::region::Pooling;
use super::switch::Switch;
use crate::engine::family;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Analysis {
    /// The types of frequency curve to fit and weigh. Required, so that no release changes a study's candidates.
    #[schemars(length(min = 1))]
    pub distributions: Option<Vec<Candidate>>,
    /// The return periods whose discharges you want, in years above 1; at most 200. Default: 2, 5, 10, 25, 50, 100, 500, 1000.
    #[schemars(length(min = 1, max = 200), extend("items" = { "type": "number", "exclusiveMinimum": 1, "maximum": 1e9 }))]
    pub return_periods: Option<Vec<f64>>,
    /// How sure the intervals are to hold the true value: 0.9 gives 90% intervals. Default: 0.9.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub credible_mass: Option<f64>,
    /// How the families are weighed: exactly, or by the approximation that the papers used. Both are reported. Default: `"exact"`.
    pub weights: Option<Weights>,
    /// Favour some families before the record is seen, such as `{ gumbel = 2, gev = 1 }`. Unnamed candidates get 1, and all are normalised.
    #[schemars(extend("additionalProperties" = { "type": "number", "minimum": 0 }))]
    pub prior_weights: Option<BTreeMap<String, f64>>,
    /// What is assumed of `d`, the lowest discharge that families such as the gamma and the Weibull allow. Default: uncertain, from 0.
    pub location: Option<Location>,
    /// What is assumed of the curves before the record is seen. Change it only to repeat another study. Default: Jeffreys, which assumes next to nothing.
    pub prior: Option<Prior>,
    /// Rule out shapes that no river has, by family, such as `{ gev = { c = [-0.5, 0.5] } }`. They are part of the prior.
    pub bounds: Option<BTreeMap<String, BTreeMap<String, [f64; 2]>>>,
    /// Set it to check the integration by sampling, which is far slower. Default: integration.
    pub computation: Option<Computation>,
    /// Classical fits to show beside the Bayesian result.
    pub classical: Option<Vec<Classical>>,
    /// Keep drought years from bending the curve: `"none"`, `"mgbt"` (the multiple Grubbs–Beck test), or a discharge below which years are censored. Default: `"none"`.
    #[schemars(schema_with = "low_outliers_schema")]
    pub low_outliers: Option<LowOutliers>,
    /// Adds history: periods in which every year with no value and no listed flood stayed below a threshold.
    pub perception: Option<Vec<Perception>>,
    /// Floods outside the gauged record, each with a `value`, or with `lower`, `upper` or both.
    pub floods: Option<Vec<ListedFlood>>,
    /// What you know from elsewhere, each with its uncertainty: a T-year discharge, or one family's shape such as a regional skew.
    pub expert: Option<Vec<Expert>>,
    /// A change of the floods with time, at a step, or with a covariate. `false` switches off an inherited one.
    pub trend: Option<Switch<Trend>>,
    /// Doubt about the rating of the large floods. `false` switches off an inherited one.
    pub rating_error: Option<Switch<RatingError>>,
    /// Fit the floods above a threshold, from a daily or finer series or a dated list, and not the annual maxima. `false` switches off an inherited one.
    pub peaks_over_threshold: Option<Switch<PeaksOverThreshold>>,
    /// Take the prior from a region's gauges, which helps most where the record is short or there is none. `false` switches off an inherited one.
    pub pooling: Option<Switch<Pooling>>,
    /// Kinds of flood, such as snowmelt and rain, to fit apart and then combine. Each may have its own `distributions`, `weights`, `prior_weights`, `location`, `prior`, `bounds`, `low_outliers`, `perception`, `floods`, `expert`, `trend` and `rating_error`.
    #[schemars(schema_with = "records::populations_schema")]
    pub populations: Option<Vec<Population>>,
    /// Lengthen a short record with a neighbour's long one, by MOVE.3. `false` switches off an inherited one.
    pub extension: Option<Switch<Extension>>,
    /// Periods, each with a chance: the discharge that is exceeded with that chance during the period is wanted.
    #[schemars(length(max = 200))]
    pub design_life: Option<Vec<DesignLife>>,
    /// Discharges whose return period is wanted.
    #[schemars(extend("items" = { "type": "number", "exclusiveMinimum": 0 }))]
    pub discharges: Option<Vec<f64>>,
    /// From the gauge to the site, by a factor, by area or by a curve. All levels are then the site's. `false` switches off an inherited one.
    pub transfer: Option<Switch<design::Transfer>>,
    /// Percentages by which floods may grow with the climate. The report leads with the first.
    #[schemars(length(max = 20))]
    pub allowances: Option<Vec<design::Allowance>>,
    /// Also fit the largest mean flow over so many days, for the volumes of floods. It needs a daily or finer series.
    #[schemars(length(max = 20), extend("items" = { "type": "integer", "minimum": 1, "maximum": 365 }))]
    pub durations_days: Option<Vec<u32>>,
    /// Design hydrographs for a hydraulic model. `false` switches off an inherited one.
    pub hydrograph: Option<Switch<design::Hydrograph>>,
    /// The damage that floods do, for the expected annual damage. `false` switches off an inherited one.
    pub damage: Option<Switch<design::Damage>>,
    /// The cost of protection, for the level of least total cost. It needs `damage`. `false` switches off an inherited one.
    pub protection: Option<Switch<design::Protection>>,
    /// So many equally likely frequency curves are written to `draws.csv`, for a risk model, and their parameters to `parameter_draws.csv`. Default: 0.
    #[schemars(range(max = 100_000))]
    pub posterior_draws: Option<u32>,
    /// Published or statutory levels to show beside ours.
    pub references: Option<Vec<Reference>>,
    /// Report a water level beside every discharge, by the curve q − q0 = alpha · (h − h0)^beta or by a rating table. `false` switches off an inherited one.
    pub rating_curve: Option<Switch<RatingCurve>>,
    /// Where observations are plotted: (rank − a) / (n + 1 − 2a) with a = 0.3, 0, 0.44 or 0.4. Default: `"median"`.
    pub plotting_positions: Option<PlottingPositions>,
    /// Warnings that you have looked into, each with your reason. The report lists them apart, and `--deny-warnings` lets them pass.
    pub accept: Option<Vec<Acceptance>>,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Population {
    #[serde(flatten)]
    pub membership: Membership,
    #[serde(flatten)]
    pub analysis: Analysis,
}

impl Analysis {
    /// The keys that are given and only make sense for one real record and its report.
    pub fn keys_about_one_record(&self) -> impl Iterator<Item = &'static str> {
        let given = [
            ("return_periods", self.return_periods.is_some()),
            ("computation", self.computation.is_some()),
            ("classical", self.classical.is_some()),
            ("perception", self.perception.is_some()),
            ("floods", self.floods.is_some()),
            ("design_life", self.design_life.is_some()),
            ("pooling", self.pooling.is_some()),
            ("populations", self.populations.is_some()),
            ("extension", self.extension.is_some()),
            ("trend/region", matches!(&self.trend, Some(Switch::On(own)) if own.region.is_some())),
            ("discharges", self.discharges.is_some()),
            ("transfer", self.transfer.is_some()),
            ("allowances", self.allowances.is_some()),
            ("durations_days", self.durations_days.is_some()),
            ("hydrograph", self.hydrograph.is_some()),
            ("damage", self.damage.is_some()),
            ("protection", self.protection.is_some()),
            ("posterior_draws", self.posterior_draws.is_some()),
            ("references", self.references.is_some()),
            ("rating_curve", self.rating_curve.is_some()),
            ("plotting_positions", self.plotting_positions.is_some()),
            ("accept", self.accept.is_some()),
        ];
        given.into_iter().filter(|(_, given)| *given).map(|(key, _)| key)
    }
}

fn spellings(wanted: impl Fn(&dyn family::Distribution) -> bool) -> Schema {
    let names: Vec<&str> = family::ALL.iter().filter(|&&d| wanted(d)).map(|d| d.name()).collect();
    let american =
        names.iter().filter(|name| name.contains("ised")).map(|name| name.replace("ised", "ized"));
    json_schema!({ "type": "string", "enum": names.iter().map(|&name| name.to_owned()).chain(american).collect::<Vec<_>>() })
}

pub fn any_distribution_schema(_: &mut SchemaGenerator) -> Schema {
    spellings(|_| true)
}

fn low_outliers_schema(_: &mut SchemaGenerator) -> Schema {
    json_schema!({ "type": ["string", "number"], "exclusiveMinimum": 0, "if": { "type": "string" }, "then": { "enum": ["none", "mgbt"] } })
}

/// A Bayesian family, by either spelling of its name.
#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct Candidate(pub &'static dyn family::Distribution);

#[derive(Debug, thiserror::Error)]
#[error("\"{0}\" is not a candidate family")]
pub struct NoCandidate(String);

impl TryFrom<String> for Candidate {
    type Error = NoCandidate;
    fn try_from(name: String) -> Result<Self, NoCandidate> {
        family::weighable(&name).map(Self).ok_or(NoCandidate(name))
    }
}

impl From<Candidate> for String {
    fn from(candidate: Candidate) -> Self {
        candidate.0.name().into()
    }
}

impl std::fmt::Debug for Candidate {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.0.name())
    }
}

impl JsonSchema for Candidate {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Candidate".into()
    }
    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        spellings(|distribution| family::weighable(distribution.name()).is_some())
    }
}

/// An enum of kebab-case words.
macro_rules! words {
    ($name:ident: $first:ident $(, $rest:ident)*) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
        #[serde(rename_all = "kebab-case")]
        pub enum $name {
            #[default]
            $first,
            $($rest),*
        }
    };
}

words!(Weights: Exact, Laplace);
words!(LocationType: Uncertain, Fixed, Optimised);
words!(PriorType: Jeffreys, Historical, Flat);
words!(ComputationType: Integration, Mcmc);
words!(Method: LMoments, Moments, MaximumLikelihood, MaximumEntropy, ExpectedMoments, IndexFlood, Feh);
words!(SkewOption: Station, Weighted, Regional);
words!(SkewWeighting: CensoringAdjusted, InverseMse);
words!(Headline: Bayes, ExpectedMoments, Feh);
words!(OutlierTest: None, Mgbt);
words!(PlottingPositions: Median, Weibull, Gringorten, Cunnane);

impl PlottingPositions {
    pub const ALL: [Self; 4] = [Self::Median, Self::Weibull, Self::Gringorten, Self::Cunnane];

    /// The a of (rank − a) / (n + 1 − 2a).
    pub fn offset(self) -> f64 {
        match self {
            Self::Median => 0.3,
            Self::Weibull => 0.0,
            Self::Gringorten => 0.44,
            Self::Cunnane => 0.4,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Location {
    /// `"uncertain"`: each family has its own, uniform from `lower` to the smallest value. `"fixed"`: one given value. `"optimised"`: the one value that the weighted evidence prefers.
    #[serde(rename = "type")]
    pub kind: LocationType,
    /// The lowest location, if uncertain or optimised. Default: 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower: Option<f64>,
    /// The location, if fixed. 0 gives the families' plain forms.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Prior {
    /// `"jeffreys"`; `"historical"`, which adds counts of ungauged years in two or three classes; or `"flat"`, for comparison with other programs.
    #[serde(rename = "type")]
    pub kind: PriorType,
    /// The number of historical years below `y1`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub r1: Option<u32>,
    /// The number above `y1` and, with three classes, below `y2`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub r2: Option<u32>,
    /// The number above `y2`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub r3: Option<u32>,
    /// The discharge that divides the ordinary historical years from the floods.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub y1: Option<f64>,
    /// With three classes, the discharge that divides those floods from the greatest.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub y2: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Computation {
    /// `"integration"`, or `"mcmc"`, which samples and shows both side by side.
    #[serde(rename = "type")]
    pub kind: ComputationType,
    /// The draws kept for each family, over all chains. Four times as many halve the sampling error. Default: 20000.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 16, max = 5_000_000))]
    pub draws: Option<u32>,
    /// Change it to see how much a sampled figure owes to chance. Default: 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(untagged)]
pub enum LowOutliers {
    Test(OutlierTest),
    Below(f64),
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Expert {
    /// The return period whose discharge the opinion is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("exclusiveMinimum" = 1))]
    pub return_period: Option<f64>,
    /// The family whose shape the opinion is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distribution: Option<Candidate>,
    /// That shape: `c` of the GEV, `k` of the generalised logistic, `skew` of the log-Pearson III, and so on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parameter: Option<String>,
    /// Your best estimate of that discharge or shape.
    pub mean: f64,
    /// How unsure you are: you would bet two to one that the truth lies within this of `mean`.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub sd: f64,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Reference {
    /// The return period, in years, that the published level stands for.
    #[schemars(extend("exclusiveMinimum" = 1, "maximum" = 1e9))]
    pub return_period: f64,
    /// The published discharge, in the station's unit.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub value: f64,
    /// Its source, as the report should name it.
    pub label: Option<String>,
}
