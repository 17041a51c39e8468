//! One estimator of a simulation: a classical fit or a Bayesian analysis.

use crate::input::study::analysis::*;
use crate::input::study::mistakes::Mistakes;
use crate::input::study::resolve::Resolver;
use crate::input::study::{Settings, check};
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(super) struct EstimatorTable {
    /// The estimator's name in the results. Default: what it is.
    id: Option<String>,
    /// The distribution of a classical fit.
    #[schemars(schema_with = "any_distribution_schema")]
    distribution: Option<String>,
    /// The method of a classical fit.
    method: Option<Method>,
    /// For `expected-moments`, as in a study.
    regional_skew: Option<RegionalSkew>,
    /// For `expected-moments`, as in a study.
    skew: Option<SkewOption>,
    /// For `expected-moments`, as in a study.
    weighting: Option<SkewWeighting>,
    /// For `expected-moments`: `"mgbt"` censors low outliers, as Bulletin 17C does. Default: none.
    low_outliers: Option<OutlierTest>,
    /// The analysis keys of a Bayesian fit, as in a study.
    #[schemars(extend("additionalProperties" = false))]
    analysis: Option<Analysis>,
}

pub struct Estimator {
    /// None if it goes by what it is.
    pub id: Option<String>,
    pub settings: Settings,
    pub classical: Option<Classical>,
}

impl EstimatorTable {
    /// `periods` holds the simulation's return periods. None if the table is of neither kind.
    pub(super) fn resolve(
        &self,
        at: &str,
        periods: &Analysis,
        resolver: &mut Resolver,
    ) -> Option<Estimator> {
        self.check_placement(at, resolver.mistakes);
        let (settings, classical) = match (&self.distribution, self.method, &self.analysis) {
            (Some(distribution), Some(method), None) => {
                let low_outliers = self.low_outliers.map(LowOutliers::Test);
                let outliers = Analysis { low_outliers, ..Analysis::default() };
                let request = self.classical(at, distribution, method, resolver.mistakes);
                (Settings::resolve(&[&outliers, periods], None), Some(request))
            }
            (None, None, Some(analysis)) => {
                let at = format!("{at}/analysis");
                check::analysis(&at, analysis, resolver.mistakes);
                for key in analysis.keys_about_one_record() {
                    let message = format!("`{key}` has no meaning in a simulation's estimator");
                    resolver.mistakes.at_key(&format!("{at}/{key}"), message, "remove it");
                }
                (resolver.settings(&[(analysis, &at), (periods, "")], None), None)
            }
            _ => {
                let remedy = "give `distribution` and `method`, or `analysis` alone";
                resolver.mistakes.at(
                    at,
                    "this estimator is neither classical nor Bayesian",
                    remedy,
                );
                return None;
            }
        };
        Some(Estimator { id: self.id.clone(), settings, classical })
    }

    fn check_placement(&self, at: &str, mistakes: &mut Mistakes) {
        let has_skew_keys =
            self.regional_skew.is_some() || self.skew.is_some() || self.weighting.is_some();
        let is_misplaced = match self.method {
            Some(method) => method != Method::ExpectedMoments && self.low_outliers.is_some(),
            None => has_skew_keys || self.low_outliers.is_some(),
        };
        if is_misplaced {
            let message = "the keys for skew and low outliers belong to \"expected-moments\" here";
            mistakes.at(at, message, "remove them; a Bayesian fit has its own in `analysis`");
        }
    }

    fn classical(
        &self,
        at: &str,
        distribution: &str,
        method: Method,
        mistakes: &mut Mistakes,
    ) -> Classical {
        let request = Classical {
            distribution: distribution.into(),
            method,
            regional_skew: self.regional_skew,
            skew: self.skew,
            weighting: self.weighting,
            ..Classical::default()
        };
        if matches!(method, Method::IndexFlood | Method::Feh) {
            let message = "a simulation draws single records, and this method needs a region";
            mistakes.at(&format!("{at}/method"), message, "use `backtest` on a study");
        } else {
            check::classical_fit(at, &request, mistakes);
        }
        request
    }
}
