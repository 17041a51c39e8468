//! Discharges by return period, and return periods of discharges.

use crate::engine::posterior::Discharges;
use schemars::JsonSchema;
use serde::Serialize;

/// The weighted result of all candidates together.
#[derive(Clone, Default, Serialize, JsonSchema)]
pub struct Combined {
    /// The discharge for each return period.
    pub levels: Vec<Level>,
    #[serde(skip)]
    pub curve: Vec<Level>,
}

impl Combined {
    /// The curve as (return period, Bayes discharge).
    pub fn points(&self) -> Vec<(f64, f64)> {
        self.curve.iter().filter_map(|level| Some((level.return_period, level.bayes?))).collect()
    }
}

/// The Bayesian discharge of one return period. Its interval has the scenario's `credible_mass`.
#[derive(Clone, Copy, Debug, Default, Serialize, JsonSchema)]
pub struct Level {
    /// The return period in years.
    pub return_period: f64,
    /// The Bayes discharge, whose predictive probability of exceedance is one over the return
    /// period.
    pub bayes: Option<f64>,
    /// The lower limit of the credible interval.
    pub lower: Option<f64>,
    /// The upper limit of the credible interval.
    pub upper: Option<f64>,
    /// The maximum-likelihood discharge.
    pub ml: Option<f64>,
    /// The stages of those four discharges, with a rating curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stage: Option<Figures>,
    /// With MCMC, the standard errors of those four discharges.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub monte_carlo_error: Option<Figures>,
    /// With MCMC, the same four discharges by integration.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub integration: Option<Figures>,
    /// For a duration, the volume of the Bayes discharge, if the station's unit is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub volume: Option<f64>,
    /// The unit of that volume.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub volume_unit: Option<&'static str>,
}

impl Level {
    pub fn of(return_period: f64, Discharges { bayes, lower, upper, ml }: Discharges) -> Self {
        Self { return_period, bayes, lower, upper, ml, ..Self::default() }
    }

    pub fn among(levels: &[Self], return_period: f64) -> Option<Self> {
        levels.iter().find(|level| level.return_period == return_period).copied()
    }

    /// With its discharges put through a rising map, and without what was derived from them.
    pub fn mapped(&self, map: impl Fn(f64) -> f64) -> Self {
        let [bayes, lower, upper, ml] =
            [self.bayes, self.lower, self.upper, self.ml].map(|x| x.map(&map));
        Self::of(self.return_period, Discharges { bayes, lower, upper, ml })
    }

    pub fn scaled(&self, factor: f64) -> Self {
        let volume = self.volume.map(|volume| factor * volume);
        Self { volume, volume_unit: self.volume_unit, ..self.mapped(|x| factor * x) }
    }

    /// The limits of a duration's volume.
    pub fn volume_limits(&self) -> [Option<f64>; 2] {
        let per_discharge = self.volume.zip(self.bayes).map(|(volume, mean)| volume / mean);
        [self.lower, self.upper]
            .map(|limit| Some(limit? * per_discharge?).filter(|x| x.is_finite()))
    }

    /// No discharge is negative.
    pub fn raise_to_zero(&mut self) {
        let figures = [&mut self.bayes, &mut self.lower, &mut self.upper, &mut self.ml];
        let integrated = self.integration.iter_mut().flat_map(|figures| {
            [&mut figures.bayes, &mut figures.lower, &mut figures.upper, &mut figures.ml]
        });
        figures.into_iter().chain(integrated).flatten().for_each(|value| *value = value.max(0.0));
    }
}

/// A figure for each of a level's four discharges.
#[derive(Clone, Copy, Debug, Default, Serialize, JsonSchema)]
pub struct Figures {
    /// The figure for the Bayes discharge.
    pub bayes: Option<f64>,
    /// The figure for the lower limit.
    pub lower: Option<f64>,
    /// The figure for the upper limit.
    pub upper: Option<f64>,
    /// The figure for the maximum-likelihood discharge.
    pub ml: Option<f64>,
}

/// How likely a given discharge is. A return period is null beyond a million years.
#[derive(Clone, Serialize, JsonSchema)]
pub struct FloodChance {
    /// The discharge.
    pub discharge: f64,
    /// Its stage, with a rating curve.
    pub stage: Option<f64>,
    /// The predictive probability that a year's largest flood exceeds it.
    pub exceedance_probability: f64,
    /// The lower limit of that probability's credible interval.
    pub exceedance_lower: f64,
    /// The upper limit of that probability's credible interval.
    pub exceedance_upper: f64,
    /// Its return period in years.
    pub return_period: Option<f64>,
    /// The lower limit of the return period.
    pub return_period_lower: Option<f64>,
    /// The upper limit of the return period.
    pub return_period_upper: Option<f64>,
    /// The chance that it is exceeded at least once in 50 years.
    pub chance_in_50_years: f64,
    /// The chance that it is exceeded at least once in 100 years.
    pub chance_in_100_years: f64,
}

/// One of a posterior's equally likely curves.
#[derive(Clone)]
pub struct CurveDrawn {
    pub distribution: String,
    pub parameters: Vec<(String, f64)>,
    /// At the scenario's return periods.
    pub discharges: Vec<Option<f64>>,
}
