//! The keys of a classical fit.

use super::analysis::{Headline, Method, SkewOption, SkewWeighting, any_distribution_schema};
use crate::engine::classical::Estimator;
use crate::engine::classical::feh::{self, Edition, Floods, Gauge};
use crate::engine::family;
use crate::engine::region::index_flood::Ratios;
use crate::input::data::Label;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

impl Method {
    pub const ALL: [Self; 7] = [
        Self::LMoments,
        Self::Moments,
        Self::MaximumLikelihood,
        Self::MaximumEntropy,
        Self::ExpectedMoments,
        Self::IndexFlood,
        Self::Feh,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::LMoments => "l-moments",
            Self::Moments => "moments",
            Self::MaximumLikelihood => "maximum-likelihood",
            Self::MaximumEntropy => "maximum-entropy",
            Self::ExpectedMoments => "expected-moments",
            Self::IndexFlood => "index-flood",
            Self::Feh => "feh",
        }
    }

    /// None for the methods that use more than the sample.
    pub fn estimator(self) -> Option<Estimator> {
        match self {
            Self::LMoments => Some(Estimator::LMoments),
            Self::Moments => Some(Estimator::Moments),
            Self::MaximumLikelihood | Self::ExpectedMoments | Self::IndexFlood | Self::Feh => None,
            Self::MaximumEntropy => Some(Estimator::MaximumEntropy),
        }
    }

    pub fn serves(self, distribution: &dyn family::Distribution) -> bool {
        if self == Self::ExpectedMoments {
            return distribution.name() == "log-pearson3";
        }
        if self == Self::Feh {
            return feh::growth::second_shape(distribution).is_some();
        }
        if self == Self::IndexFlood {
            return Estimator::LMoments.serves(distribution);
        }
        let has_model = distribution.family().is_some();
        self.estimator().map_or(has_model, |estimator| estimator.serves(distribution))
    }
}

impl Headline {
    /// None for the Bayesian analysis.
    pub fn method(self) -> Option<Method> {
        match self {
            Self::Bayes => None,
            Self::ExpectedMoments => Some(Method::ExpectedMoments),
            Self::Feh => Some(Method::Feh),
        }
    }
}

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Classical {
    /// The type of curve to fit.
    #[schemars(schema_with = "any_distribution_schema")]
    pub distribution: String,
    /// How it is fitted. `expected-moments` is Bulletin 17C's, for `log-pearson3`. `feh` is the Flood Estimation Handbook's, for `generalised-logistic`, `gev` or `kappa3`.
    pub method: Method,
    /// For `expected-moments`: the regional skew.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub regional_skew: Option<RegionalSkew>,
    /// For `expected-moments`: which skew to use. Default: weighted if there is a regional skew, else the station's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skew: Option<SkewOption>,
    /// For a weighted skew: as PeakFQ from version 7.5 (the default), or by the inverse errors as before.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weighting: Option<SkewWeighting>,
    /// For `index-flood` and `feh`: the id of the region whose gauges give the growth curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub region: Option<String>,
    /// For `index-flood`: use only the most similar gauges, until they have so many years together. Default: all gauges.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 10_000_000))]
    pub pooling_years: Option<u32>,
    /// For `feh`: the edition of the method, 2025 or 2008. Required.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<u32>", extend("enum" = [2008, 2025]))]
    pub edition: Option<Edition>,
    /// For `feh` at an ungauged site: how many of the nearest gauges correct QMED, or a list of their ids. Default: 8 in 2025, and 6 in 2008, or 1 for a small catchment.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schemars(schema_with = "donors_schema")]
    pub donors: Option<Donors>,
    /// For `feh`: the ids of the whole pooling group, in place of the most similar gauges.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(length(min = 1, max = 200), extend("items" = { "type": ["string", "integer"] }))]
    pub members: Option<Vec<Label>>,
    /// For `feh`: the ids of gauges to keep out of the pooling group and the donors.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("items" = { "type": ["string", "integer"] }))]
    pub exclude: Option<Vec<Label>>,
    /// For `feh`: why you chose or excluded those gauges. The report prints it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// For `feh` of 2008: whether to use the variant for small catchments, which is allowed up to 40 km². Default: below 25 km².
    #[serde(skip_serializing_if = "Option::is_none")]
    pub small_catchment: Option<bool>,
    /// For `feh`: the year to which the site's urban extent is expanded. Default: that of the descriptor.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1900, max = 2200))]
    pub urban_year: Option<i32>,
    /// For `feh`: `false` leaves out the simulated tests of the group, which take most of the time. Default: true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tests: Option<bool>,
    #[serde(skip)]
    pub feh: Option<FehInputs>,
    /// The mean ratios of an index flood's gauges, once they are learned.
    #[serde(skip)]
    pub group: Option<Group>,
}

/// The gauges behind an index-flood fit.
#[derive(Clone, Debug)]
pub struct Group {
    pub ratios: Ratios,
    /// Their ids, most similar first; empty for a whole region.
    pub members: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RegionalSkew {
    /// The regional skew of the floods' logarithms, from a map or a regional study.
    #[schemars(range(min = -3, max = 3))]
    pub mean: f64,
    /// Its mean square error: the square of the standard error.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub mse: f64,
}

impl Classical {
    pub fn skew_option(&self) -> SkewOption {
        let usual = self.regional_skew.map_or(SkewOption::Station, |_| SkewOption::Weighted);
        self.skew.unwrap_or(usual)
    }

    pub fn names_donors(&self) -> bool {
        matches!(self.donors, Some(Donors::Named(_)))
    }

    pub fn resolved(&self) -> Option<&'static dyn family::Distribution> {
        family::named(&self.distribution)
    }

    /// The distribution's name in our own spelling.
    pub fn name(&self) -> &'static str {
        self.resolved().map_or("", |distribution| distribution.name())
    }
}

fn donors_schema(_: &mut SchemaGenerator) -> Schema {
    json_schema!({ "type": ["integer", "array"], "minimum": 0, "maximum": 100, "maxItems": 100, "items": { "type": ["string", "integer"] } })
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(untagged)]
pub enum Donors {
    Nearest(usize),
    Named(Vec<Label>),
}

/// What an FEH fit takes from its site and its region.
#[derive(Clone, Debug)]
pub struct FehInputs {
    pub site: feh::Site,
    pub gauges: Arc<[Gauge]>,
    /// The region's record of a site that has no `data`.
    pub floods: Option<Floods>,
    /// From m³/s.
    pub to_site_unit: f64,
}
