//! The distributions, one a file. To add one, write its file and list it in [`ALL`].

pub mod exponential;
mod form;
pub mod gamma;
pub mod generalised_gamma;
pub mod generalised_logistic;
pub mod generalised_pareto;
pub mod gev;
pub mod gumbel;
pub mod kappa3;
pub mod log_pearson3;
pub mod lognormal;
pub mod normal;
mod parameter;
pub mod parent;
pub mod pearson3;
mod rayleigh;
pub mod shape;
#[cfg(test)]
pub mod tests;
pub mod weibull;

pub use form::{Axis, Extent, Form, Measure, Standard, Structure, Transform};
pub use parameter::{Bounds, LOCATION, Parameter, Params, Role};
pub use shape::Ties;

use crate::engine::numeric::special::Tails;

/// Every distribution, in the order of the papers' tables.
pub const ALL: &[&dyn Distribution] = &[
    &exponential::Exponential,
    &rayleigh::Rayleigh,
    &normal::Normal,
    &lognormal::Lognormal,
    &gamma::Gamma,
    &weibull::Weibull,
    &gumbel::Gumbel,
    &generalised_gamma::GeneralisedGamma,
    &gev::Gev,
    &generalised_logistic::GeneralisedLogistic,
    &log_pearson3::LogPearson3,
    &pearson3::Pearson3,
    &generalised_pareto::GeneralisedPareto,
    &kappa3::Kappa3,
];

/// Finds a distribution by either spelling of its name.
pub fn named(name: &str) -> Option<&'static dyn Distribution> {
    let find = |name: &str| ALL.iter().copied().find(|distribution| distribution.name() == name);
    find(name).or_else(|| find(&name.replace("generalized", "generalised")))
}

/// Finds a distribution that can be a Bayesian candidate.
pub fn candidate(name: &str) -> Option<&'static dyn Family> {
    named(name)?.family()
}

/// Finds a distribution that can be weighed: for annual maxima, or for peaks over a threshold.
pub fn weighable(name: &str) -> Option<&'static dyn Distribution> {
    named(name).filter(|distribution| {
        candidate(name).is_some()
            || distribution.name() == generalised_pareto::GeneralisedPareto.name()
    })
}

/// A distribution with its parameters.
#[derive(Clone, Copy)]
pub struct Fitted {
    pub distribution: &'static dyn Distribution,
    pub params: Params,
}

impl Fitted {
    /// The distribution with these values of its parameters, in their order and not as logarithms,
    /// starting at `location` if it takes one. None unless all are finite and allowed.
    pub fn new(
        distribution: &'static dyn Distribution,
        values: &[f64],
        location: f64,
    ) -> Option<Self> {
        let mut params = Params::default();
        params[LOCATION] = location;
        for ((stored, parameter), &value) in
            params.iter_mut().zip(distribution.parameters()).zip(values)
        {
            *stored = parameter.stored(value);
        }
        params.iter().all(|stored| stored.is_finite()).then_some(Self { distribution, params })
    }

    /// Each parameter's name and value, with `d` last.
    pub fn values(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let stored_values = self.distribution.parameters().iter().zip(self.params);
        let location = (Parameter::D.name, self.params[LOCATION]);
        stored_values
            .map(|(parameter, stored)| (parameter.name, parameter.value(stored)))
            .chain(self.distribution.takes_location().then_some(location))
    }

    pub fn tails(&self, discharge: f64) -> Tails {
        self.distribution.tails(&self.params, discharge)
    }

    pub fn quantile(&self, exceedance: f64) -> f64 {
        self.distribution.quantile(&self.params, Tails::exceeded(exceedance))
    }

    pub fn upper_bound(&self) -> Option<f64> {
        self.distribution.upper_bound(&self.params)
    }

    pub fn density(&self, discharge: f64) -> f64 {
        self.distribution.ln_likelihood(&self.params, &[discharge]).exp()
    }
}

/// A distribution in its usual parameters.
pub trait Distribution: Sync {
    /// The name in a study file.
    fn name(&self) -> &'static str;

    /// The parameters besides the location `d`, in the order of [`Params`].
    fn parameters(&self) -> &'static [Parameter];
    /// Whether it starts at a location `d`, held at index [`LOCATION`].
    fn takes_location(&self) -> bool {
        false
    }
    /// The sum of the log densities of `values`; −∞ if one is outside the support.
    fn ln_likelihood(&self, params: &Params, values: &[f64]) -> f64;
    fn tails(&self, params: &Params, discharge: f64) -> Tails;
    /// The discharge with these tails.
    fn quantile(&self, params: &Params, tails: Tails) -> f64;
    /// The largest possible discharge, if there is one.
    fn upper_bound(&self, _: &Params) -> Option<f64> {
        None
    }

    /// The same distribution as a Bayesian candidate, if it is one.
    fn family(&self) -> Option<&'static dyn Family> {
        None
    }
}

/// A distribution with a prior, in the two forms that the sampler and the integrator need.
pub trait Family: Distribution {
    /// The log Jeffreys measure, with its constant, per unit of [`Params`] (so per unit of the
    /// logarithm of a logarithmic parameter).
    fn ln_jeffreys(&self, params: &Params) -> f64;

    /// The largest shape at which the Jeffreys measure exists, if there is one.
    fn jeffreys_limit(&self) -> Option<f64> {
        None
    }

    /// Where the sampler centres parameter `index`, given the earlier ones and the mean and sd of
    /// ln(x − d). It straightens a curved posterior and changes no density.
    fn anchor(&self, _index: usize, _params: &Params, _logs: (f64, f64)) -> f64 {
        0.0
    }

    fn structure(&self) -> Structure;

    /// The integrator's coordinates besides `d` and the offset, outermost first.
    fn axes(&self, _bounds: &Bounds, _extent: &Extent) -> Vec<Axis> {
        Vec::new()
    }

    /// Moves `form` to `t` on one axis, and adds that axis's factor of the prior measure.
    fn place(&self, _axis: usize, _t: f64, _extent: &Extent, _measure: Measure, _form: &mut Form) {}

    /// The form before any axis is placed.
    fn origin(&self, _extent: &Extent) -> Form {
        Form::default()
    }

    /// The usual parameters of a form with this offset.
    fn params(&self, form: &Form, offset: f64, extent: &Extent) -> Params;

    /// The order from which the posterior moments of parameter `index` are infinite, given `n` values.
    fn moment_limit(&self, index: usize, _bounds: &Bounds, n: f64) -> f64 {
        if self.parameters()[index].role == Role::Shape { f64::INFINITY } else { n - 1.0 }
    }

    /// Why the posterior of these sorted values cannot be normalised, if so.
    fn improper(&self, _bounds: &Bounds, _values: &[f64]) -> Option<Ties> {
        None
    }
}
