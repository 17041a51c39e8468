//! From a frequency curve to a design: volumes, hydrographs, damage and protection.

pub mod damage;
pub mod durations;
mod error;
pub mod hydrograph;
pub mod pattern;
#[cfg(test)]
mod tests;

pub use error::DesignError;
