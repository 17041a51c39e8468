//! The results of a backtest: `backtest.json`.

use super::{Provenance, Text, Texts};
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Split {
    Random,
    Earliest,
    /// Each station in turn is taken as ungauged.
    Stations,
}

#[derive(Clone, Copy, Serialize)]
pub struct Design {
    pub fit_years: usize,
    pub split: Split,
    /// The last year that is fitted, in place of `fit_years`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fit_until: Option<i32>,
    /// Of the years to fit, a station keeps only so many. Its region keeps them all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub station_years: Option<usize>,
    pub seed: u64,
    pub resamples: u32,
}

impl Design {
    /// Whether each station is predicted from its region alone.
    pub fn leaves_stations_out(&self) -> bool {
        self.split == Split::Stations || self.station_years == Some(0)
    }
}

#[derive(Clone, Serialize)]
pub struct Backtest {
    #[serde(flatten)]
    pub provenance: Provenance,
    #[serde(flatten)]
    pub design: Design,
    /// The years that all stations were fitted on, if a method pools.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fitted_years: Option<Vec<i32>>,
    pub stations: usize,
    /// The method that losses are compared with.
    pub baseline: Option<Text>,
    pub methods: Vec<MethodScore>,
    pub skipped: Vec<Skipped>,
}

#[derive(Clone, Serialize)]
pub struct Skipped {
    pub station: String,
    /// None if no method could be tried.
    pub method: Option<Text>,
    pub reason: Text,
}

#[derive(Clone, Serialize)]
pub struct MethodScore {
    pub method: Text,
    pub stations: usize,
    pub failed: usize,
    pub years_tested: usize,
    /// The mean of ln(density × station mean) over the years with flow; null if any had no density.
    pub log_score: Option<Resampled>,
    pub impossible_years: usize,
    pub levels: Vec<LevelScore>,
    pub by_spread: Vec<SpreadScore>,
    /// If stations were left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub median: Option<MedianScore>,
}

/// The stations whose fitted years have an L-CV within a class.
#[derive(Clone, Serialize)]
pub struct SpreadScore {
    pub least_l_cv: Option<f64>,
    pub most_l_cv: Option<f64>,
    pub stations: usize,
    pub levels: Vec<LevelScore>,
}

#[derive(Clone, Copy, Serialize)]
pub struct MedianScore {
    /// exp of the root mean square of ln(predicted / observed).
    pub factor_of_error: f64,
    /// The share of the observed medians inside the interval.
    pub coverage: Option<f64>,
}

#[derive(Clone, Serialize)]
pub struct LevelScore {
    pub return_period: f64,
    pub exceedances: usize,
    pub expected: f64,
    /// Exceedances over expected.
    pub ratio: Option<Resampled>,
    /// The mean pinball loss over the station's mean.
    pub loss: Option<Resampled>,
    /// Over the baseline's, in the years in which both were scored.
    pub relative_loss: Option<Resampled>,
}

/// A figure with its 90% interval.
#[derive(Clone, Copy, Serialize)]
pub struct Resampled {
    pub value: f64,
    pub lower: f64,
    pub upper: f64,
}

impl Texts for Backtest {
    fn each_text(&mut self, visit: &mut dyn FnMut(&mut Text)) {
        self.baseline.iter_mut().for_each(&mut *visit);
        self.methods.iter_mut().for_each(|score| visit(&mut score.method));
        for skipped in &mut self.skipped {
            skipped.method.iter_mut().chain([&mut skipped.reason]).for_each(&mut *visit);
        }
    }
}
