//! The results of a simulation: `simulation.json`.

use super::{Text, Texts};
use serde::Serialize;

#[derive(Clone, Serialize)]
pub struct Simulated {
    pub format: u32,
    pub program: &'static str,
    pub version: &'static str,
    pub title: String,
    pub sha256: String,
    pub seed: u64,
    pub replications: u32,
    pub results: Vec<Performance>,
}

/// One estimator on one parent, size and return period. Shares, not percentages.
#[derive(Clone, Serialize)]
pub struct Performance {
    pub parent: String,
    pub sample_size: u32,
    pub estimator: Text,
    pub return_period: f64,
    pub true_level: f64,
    pub failed: usize,
    pub relative_bias: Option<f64>,
    pub relative_bias_se: Option<f64>,
    pub relative_rmse: Option<f64>,
    pub relative_rmse_se: Option<f64>,
    /// How often the credible interval held the true level.
    pub coverage: Option<f64>,
    pub coverage_se: Option<f64>,
}

impl Texts for Simulated {
    fn each_text(&mut self, visit: &mut dyn FnMut(&mut Text)) {
        self.results.iter_mut().for_each(|row| visit(&mut row.estimator));
    }
}
