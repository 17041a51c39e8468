//! What other Rust programs may call. All of it is promised to every later release.

mod analysis;
mod error;
mod family;
mod posterior;
mod record;
#[cfg(feature = "cli")]
pub mod study;
#[cfg(test)]
mod tests;

pub use analysis::Analysis;
pub use error::Error;
pub use family::Family;
pub use posterior::{Chance, Draw, Level, Posterior};
pub use record::{Flood, Record};
