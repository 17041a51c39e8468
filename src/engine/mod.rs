//! The hydrology and its mathematics. It knows nothing of TOML, polars, files or sentences.

pub mod bayes;
pub mod classical;
pub mod design;
pub mod diagnostic;
pub mod family;
#[cfg(test)]
mod instruction_sets;
pub mod numeric;
pub mod peaks;
pub mod posterior;
pub mod rating;
pub mod record;
pub mod region;
