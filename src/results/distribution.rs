//! One candidate of a scenario.

use super::levels::Level;
use super::text::Text;
use schemars::JsonSchema;
use serde::Serialize;

/// One candidate of a scenario.
#[derive(Clone, Serialize, JsonSchema)]
pub struct Distribution {
    /// The family's name, as a study gives it.
    pub name: &'static str,
    /// The family's name in the report.
    pub label: Text,
    /// Its weight before the record is seen.
    pub prior_weight: f64,
    /// The natural logarithm of its marginal density.
    pub log_marginal: Option<f64>,
    /// The Laplace approximation of `log_marginal`. It is null for a pooled record that is too
    /// short to have a maximum likelihood.
    pub log_marginal_laplace: Option<f64>,
    /// The natural logarithm of its maximum likelihood. It is null for such a record too.
    pub log_likelihood: Option<f64>,
    /// Whether the likelihood has no maximum, so that the figures which rest on one mean little.
    pub unbounded_likelihood: bool,
    /// Its weight in the combination.
    pub weight: f64,
    /// Its weight by `log_marginal`.
    pub weight_exact: Option<f64>,
    /// Its weight by `log_marginal_laplace`.
    pub weight_laplace: Option<f64>,
    /// Its share of the chance of exceeding the combination's discharge at the longest return
    /// period.
    pub tail_share: Option<f64>,
    /// How accurately its posterior was integrated.
    pub integration: Integration,
    /// How well the chains mixed, if the study asks for MCMC.
    pub mcmc: Option<Chains>,
    /// The posterior of each parameter.
    pub parameters: Vec<ParameterPosterior>,
    /// Its discharge for each return period.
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

/// How accurately a posterior was integrated.
#[derive(Clone, Serialize, JsonSchema)]
pub struct Integration {
    /// The number of grid points.
    pub nodes: usize,
    /// The largest difference between the results of the last two grids.
    pub error: f64,
    /// Whether those grids agree.
    pub converged: bool,
}

/// How well the chains of MCMC mixed.
#[derive(Clone, Copy, Serialize, JsonSchema)]
pub struct Chains {
    /// The number of chains.
    pub chains: usize,
    /// The share of the proposals that were accepted.
    pub acceptance: f64,
    /// R-hat, which is close to 1 if the chains agree.
    pub r_hat: f64,
    /// The number of independent draws that the chains are worth.
    pub effective_sample_size: f64,
    /// The first proposal's covariance: `fisher`, or `diagonal` where the Fisher information does
    /// not exist.
    pub first_proposal: &'static str,
}

/// The posterior of one parameter.
#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "Parameter")]
pub struct ParameterPosterior {
    /// The parameter's name.
    pub name: &'static str,
    /// Its role in the family, in words.
    pub meaning: Text,
    /// Its posterior mean.
    pub mean: Option<f64>,
    /// Its posterior standard deviation.
    pub sd: Option<f64>,
    /// The lower limit of its credible interval.
    pub lower: Option<f64>,
    /// Its posterior median.
    pub median: Option<f64>,
    /// The upper limit of its credible interval.
    pub upper: Option<f64>,
    /// Its maximum-likelihood estimate.
    pub ml: Option<f64>,
    /// The bound, `lower` or `upper`, against which the posterior piles up, if it does.
    pub piles_against: Option<&'static str>,
    #[serde(skip)]
    pub logarithmic: bool,
    /// (value, posterior density, prior density).
    #[serde(skip)]
    pub density: Vec<[f64; 3]>,
}
