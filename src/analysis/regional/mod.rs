//! Regions at work: the priors that they give each station, and their own results.

mod describe;
mod model;
pub(super) mod pooled;
mod provider;
pub(super) mod ungauged;

pub use model::Purpose;
pub use provider::{PriorProvider, obstacle};
