//! Regions at work: what they teach each station, and their own results.

mod describe;
pub(super) mod pooled;
mod school;
mod teacher;
pub(super) mod ungauged;

pub use school::Purpose;
pub use teacher::{Teacher, obstacle};
