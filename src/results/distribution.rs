//! One candidate of a scenario.

use super::levels::Level;
use super::text::Text;
use serde::Serialize;

#[derive(Clone, Serialize)]
pub struct Distribution {
    pub name: &'static str,
    pub label: Text,
    pub prior_weight: f64,
    pub log_marginal: Option<f64>,
    /// These and `weight_laplace` are null for a pooled record that is too scant for a maximum.
    pub log_marginal_laplace: Option<f64>,
    pub log_likelihood: Option<f64>,
    /// The likelihood has no maximum, so that figures which rest on one mean little.
    pub unbounded_likelihood: bool,
    pub weight: f64,
    pub weight_exact: Option<f64>,
    pub weight_laplace: Option<f64>,
    /// Its share of the probability of exceeding the combined discharge of the longest return period.
    pub tail_share: Option<f64>,
    pub integration: Integration,
    pub mcmc: Option<Chains>,
    pub parameters: Vec<ParameterPosterior>,
    pub levels: Vec<Level>,
    /// (return period, Bayes discharge).
    #[serde(skip)]
    pub curve: Vec<(f64, f64)>,
}

impl Distribution {
    /// With its name and weights, and no other figure yet.
    pub fn named(name: &'static str, prior_weight: f64, weight: f64) -> Self {
        Self {
            name,
            label: Text::named("family", name),
            prior_weight,
            log_marginal: None,
            log_marginal_laplace: None,
            log_likelihood: None,
            unbounded_likelihood: false,
            weight,
            weight_exact: None,
            weight_laplace: None,
            tail_share: None,
            integration: Integration { nodes: 0, error: 0.0, converged: true },
            mcmc: None,
            parameters: Vec::new(),
            levels: Vec::new(),
            curve: Vec::new(),
        }
    }
}

#[derive(Clone, Serialize)]
pub struct Integration {
    pub nodes: usize,
    /// The largest difference between the last two grids.
    pub error: f64,
    pub converged: bool,
}

#[derive(Clone, Copy, Serialize)]
pub struct Chains {
    pub chains: usize,
    pub acceptance: f64,
    pub r_hat: f64,
    pub effective_sample_size: f64,
    /// "fisher", or "diagonal" where that matrix does not exist.
    pub first_proposal: &'static str,
}

#[derive(Clone, Serialize)]
pub struct ParameterPosterior {
    pub name: &'static str,
    pub meaning: Text,
    pub mean: Option<f64>,
    pub sd: Option<f64>,
    pub lower: Option<f64>,
    pub median: Option<f64>,
    pub upper: Option<f64>,
    pub ml: Option<f64>,
    /// "lower" or "upper".
    pub piles_against: Option<&'static str>,
    #[serde(skip)]
    pub logarithmic: bool,
    /// (value, posterior density, prior density).
    #[serde(skip)]
    pub density: Vec<[f64; 3]>,
}
