//! Discharges by return period, and return periods of discharges.

use crate::engine::posterior::Discharges;
use serde::Serialize;

#[derive(Clone, Default, Serialize)]
pub struct Combined {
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

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Level {
    pub return_period: f64,
    pub bayes: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub ml: Option<f64>,
    /// With a rating curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stage: Option<Figures>,
    /// With MCMC: the standard errors of the figures above, and the same figures by integration.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub monte_carlo_error: Option<Figures>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub integration: Option<Figures>,
    /// Of a duration's Bayes discharge, if the unit is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub volume: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub volume_unit: Option<&'static str>,
}

impl Level {
    pub fn of(return_period: f64, Discharges { bayes, lower, upper, ml }: Discharges) -> Self {
        Self { return_period, bayes, lower, upper, ml, ..Self::default() }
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

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Figures {
    pub bayes: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub ml: Option<f64>,
}

/// How likely a given discharge is. A return period is null beyond a million years.
#[derive(Clone, Serialize)]
pub struct FloodChance {
    pub discharge: f64,
    pub stage: Option<f64>,
    pub exceedance_probability: f64,
    pub exceedance_lower: f64,
    pub exceedance_upper: f64,
    pub return_period: Option<f64>,
    pub return_period_lower: Option<f64>,
    pub return_period_upper: Option<f64>,
    pub chance_in_50_years: f64,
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
