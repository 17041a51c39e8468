//! Bayesian inference for one family and for a weighted set of them.
//!
//! [`fit`] integrates a [`Model`] over the evidence; [`levels`] reads design discharges off one fit or
//! a mixture; [`mcmc`] is the independent check. Families are known only through their traits.

mod censored;
mod component;
mod conditional;
mod curve;
mod draws;
mod during;
mod error;
mod fit;
mod flow;
pub mod importance;
mod integrate;
mod interval;
mod lattice;
mod layout;
pub mod levels;
mod likelihood;
mod line;
mod marginal;
mod maximum;
pub mod mcmc;
mod mixed_parameters;
mod offset;
mod opinions;
mod packed;
pub mod parameters;
mod peak;
mod predictive;
mod profile;
mod quantile;
mod reach;
pub mod regional;
mod several_years;
mod simulated;
mod standard;
mod stationary;
mod target;
mod terms;
#[cfg(test)]
mod tests;
mod transformed;
pub mod weights;

pub use component::{AGREEMENT, MarginalGrid};
pub use error::FitError;
pub use fit::{Fit, Guide, fit, fit_adjusted, fit_for_level};
pub use layout::location_range;
pub use mixed_parameters::summarise;
pub use reach::Reach;
pub use stationary::{ln_marginal, maximum_likelihood};

use crate::engine::family::{Bounds, Family, Measure};
use crate::engine::record::evidence::Evidence;
use regional::RegionalPrior;

/// A family with its prior.
#[derive(Clone)]
pub struct Model {
    pub family: &'static dyn Family,
    pub bounds: Bounds,
    /// Ignored by a family that takes no location.
    pub location: Location,
    pub measure: Measure,
    pub opinions: Vec<Opinion>,
    /// A factor on the flat measure.
    pub region: Option<RegionalPrior>,
}

#[derive(Clone, Copy, Debug)]
pub enum Location {
    Fixed(f64),
    /// Uniform from `lower` to just below the smallest value.
    Uncertain {
        lower: f64,
    },
}

/// An expert's opinion: the factor exp(−z²/2) on the prior measure.
#[derive(Clone, Copy, Debug)]
pub struct Opinion {
    pub about: Subject,
    pub mean: f64,
    pub sd: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    /// The discharge with this annual exceedance probability.
    Discharge(f64),
    /// The parameter with this index.
    Parameter(usize),
}

impl Opinion {
    #[inline(always)]
    pub fn ln_factor(&self, value: f64) -> f64 {
        -0.5 * ((value - self.mean) / self.sd).powi(2)
    }
}

impl Model {
    /// A family under its Jeffreys measure and default bounds, with an uncertain location above zero.
    pub fn new(family: &'static dyn Family) -> Self {
        let bounds =
            std::array::from_fn(|i| family.parameters().get(i).and_then(|p| p.default_bounds));
        Self {
            family,
            bounds,
            location: Location::Uncertain { lower: 0.0 },
            measure: Measure::Jeffreys,
            opinions: Vec::new(),
            region: None,
        }
    }

    /// The same model under a regional prior, in place of its measure.
    pub fn pooled(self, prior: RegionalPrior) -> Self {
        Self { measure: Measure::Flat, region: Some(prior), ..self }
    }

    /// The lower limit of `d`, if `d` is one of the unknowns.
    fn uncertain_above(&self) -> Option<f64> {
        match self.location {
            Location::Uncertain { lower } if self.family.takes_location() => Some(lower),
            _ => None,
        }
    }

    /// Refuses a location or an opinion that the evidence rules out, and evidence whose posterior is improper.
    pub fn admits(&self, evidence: &Evidence) -> Result<(), FitError> {
        let (Location::Fixed(start) | Location::Uncertain { lower: start }) = self.location;
        let (lowest, censored_below) = (evidence.lowest(), evidence.lowest() < evidence.exact[0]);
        if self.family.takes_location() && start >= lowest {
            let uncertain = self.uncertain_above().is_some();
            return Err(FitError::LocationTooHigh {
                location: start,
                lowest,
                censored: censored_below,
                uncertain,
            });
        }
        if self.opinion_exceedances().any(|exceedance| evidence.given_flow(exceedance).is_none()) {
            return Err(FitError::OpinionOfDryYear);
        }
        self.family
            .improper(&self.bounds, &evidence.exact)
            .filter(|_| !censored_below && self.region.is_none())
            .map_or(Ok(()), |ties| Err(FitError::Improper { family: self.family.name(), ties }))
    }

    /// The annual exceedance probabilities of the discharges that the opinions are about.
    fn opinion_exceedances(&self) -> impl Iterator<Item = f64> {
        self.opinions.iter().filter_map(|opinion| match opinion.about {
            Subject::Discharge(exceedance) => Some(exceedance),
            Subject::Parameter(_) => None,
        })
    }

    /// The number of unknowns, besides the chance of flow.
    pub fn dimension(&self) -> usize {
        self.family.parameters().len() + usize::from(self.uncertain_above().is_some())
    }

    pub fn opinions_on(&self, index: usize) -> impl Iterator<Item = &Opinion> {
        self.opinions.iter().filter(move |opinion| opinion.about == Subject::Parameter(index))
    }

    /// The log of the opinions' factors on parameter `index`, at its stored value.
    fn ln_opinions_on(&self, index: usize, stored: impl Fn() -> f64) -> f64 {
        self.opinions_on(index)
            .map(|opinion| opinion.ln_factor(self.family.parameters()[index].value(stored())))
            .sum()
    }
}
