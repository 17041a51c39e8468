//! A posterior over curves G(x), the chance that a year's largest flood exceeds x.
//!
//! Every model gives one, and every result is a function of it alone.

mod chance;
pub mod draw;
mod interface;
pub mod interpolated;
pub mod largest;
pub mod lines;
pub mod moved;
mod multiplier;
pub mod nodes;
mod quantile_curves;
pub mod replicates;
mod search;
mod tabulated;
#[cfg(test)]
mod tests;
mod years;

pub use chance::Chance;
pub use draw::{Draw, Sampler};
pub use interface::{
    Discharges, FloodRarity, LEAST_PROBABILITY, Posterior, QuantileDistribution, level_around,
    return_period,
};
pub use search::Range;
pub use years::{TargetYear, Years};
