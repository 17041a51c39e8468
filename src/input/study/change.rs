//! The keys for a trend, a rating error and a design life.

use crate::engine::record::adjustment::{Adjustment, Normal};
use crate::input::data::{Covariates, Label};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A trend in time is a change per so many years.
const DECADE: f64 = 10.0;
/// Between real stations the change per decade has an sd of 0.03 to 0.045. With 0.1, trends that
/// were carried ahead predicted worse than none.
const SD_PER_DECADE: f64 = 0.05;
/// A dam may well halve the floods.
const SD_OF_STEP: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Covariate {
    Year,
    Step,
    File,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Trend {
    /// What the floods change with: the year, a step such as a dam, or a series from a file.
    pub covariate: Covariate,
    /// The year, or the file's value, for which all results hold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<f64>,
    /// The first water year after the step. All results hold from then on.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -100_000, max = 100_000))]
    pub step: Option<i32>,
    /// A table of water years and the covariate's values, relative to the study file.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(length(min = 1))]
    pub path: Option<String>,
    /// The header or number of the covariate's column, if that table has several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<Label>,
    /// The change that you expect before seeing the record, as β: floods grow by a factor exp(β) a decade, at the step, or per unit of the covariate. 0.05 is about 5%. Default: 0.
    pub mean: Option<f64>,
    /// How large a change is plausible, as the sd of β about `mean`. Default: 0.05 for the year and 0.5 for a step; required for a file.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub sd: Option<f64>,
    /// The id of a region whose gauges' trends give `mean` and `sd`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub region: Option<String>,
    /// The file's values, once they are read.
    #[serde(skip)]
    pub series: Option<Arc<Covariates>>,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RatingError {
    /// The discharge above which the rating is in doubt, such as the largest gauging.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub above: f64,
    /// How wrong the rating may be: with 0.3, the part of a flood beyond `above` is off by about 30%, alike in all years. It is the sd of the log of that factor.
    #[schemars(extend("exclusiveMinimum" = 0, "maximum" = 1))]
    pub sd: f64,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DesignLife {
    /// The structure's first and last water year.
    #[schemars(inner(range(min = -100_000, max = 100_000)))]
    pub years: [i32; 2],
    /// The chance that the discharge is exceeded at least once in those years.
    #[schemars(range(min = 0.0001), extend("exclusiveMaximum" = 1))]
    pub chance: f64,
}

impl Trend {
    pub fn with_defaults(self) -> Self {
        if self.region.is_some() {
            return self;
        }
        let usual = match self.covariate {
            Covariate::Step => SD_OF_STEP,
            _ => SD_PER_DECADE,
        };
        Self { mean: self.mean.or(Some(0.0)), sd: self.sd.or(Some(usual)), ..self }
    }

    /// A year's covariate in its own unit: the year itself, or the file's value if it has one.
    pub fn value_in(&self, year: i32) -> Option<f64> {
        match self.covariate {
            Covariate::File => self.series.as_ref()?.by_year.get(&year).copied(),
            _ => Some(year.into()),
        }
    }

    /// A year's covariate as β multiplies it, which is zero where the results hold.
    pub fn covariate_in(&self, year: i32) -> Option<f64> {
        Some(match self.covariate {
            Covariate::Year => (f64::from(year) - self.at?) / DECADE,
            Covariate::Step => -f64::from(year < self.step?),
            Covariate::File => self.value_in(year)? - self.at?,
        })
    }
}

/// None without either.
pub fn adjustment(trend: Option<&Trend>, rating: Option<RatingError>) -> Option<Adjustment> {
    let of_trend = trend.and_then(|trend| Some(Normal { mean: trend.mean?, sd: trend.sd? }));
    let priors = [of_trend, rating.map(|error| Normal { mean: 0.0, sd: error.sd })];
    let rating_above = rating.map(|error| error.above);
    priors.iter().any(Option::is_some).then_some(Adjustment { priors, rating_above })
}
