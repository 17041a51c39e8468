//! Peaks over a threshold: floods that arrive at a Poisson rate, with excesses from a candidate.
//!
//! The generalised Pareto has no form that the annual integrator can take. But with the threshold
//! as its lower end no candidate has more than two unknowns, so a plain dense grid serves them all.

mod draws;
mod evidence;
mod excess;
mod fit;
mod floods;
mod grid;
pub mod levels;
mod likelihood;
mod positions;
mod shifts;
#[cfg(test)]
pub mod tests;

pub use evidence::PeakEvidence;
pub use excess::continues_below;
pub use fit::{Excesses, Summary};
pub use floods::{Floods, PeakError};
pub use grid::ExcessModel;

/// The distributions that an excess can have.
pub const CANDIDATES: [&str; 5] =
    ["exponential", "gamma", "weibull", "lognormal", "generalised-pareto"];
