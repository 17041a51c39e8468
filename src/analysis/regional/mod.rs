//! Regions at work: the priors that they give each station, and their own results.

mod describe;
mod feh;
mod index_flood;
mod model;
mod provider;

pub use model::Purpose;
pub use provider::{PriorProvider, obstacle};
