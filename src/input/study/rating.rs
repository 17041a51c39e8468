//! The keys of a rating curve.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RatingCurve {
    /// The curve's scale: the discharge above `q0` at one unit of stage above `h0`. Give it with `beta`, or give `path`.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub alpha: Option<f64>,
    /// How fast the discharge grows with the stage: usually 1.5 to 2.5.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub beta: Option<f64>,
    /// A table of stage and discharge to fit `alpha` and `beta` to, by least squares in discharge.
    pub path: Option<String>,
    /// Take `path` as a rating table, with straight lines between its points, and fit no curve. Default: false.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub interpolate: bool,
    /// The discharge at which the curve starts. Default: 0.
    pub q0: Option<f64>,
    /// The stage at which the curve starts. Required, but fitted too if `path` is given without it.
    pub h0: Option<f64>,
    /// The stage's unit, as a label.
    pub unit: Option<String>,
}
