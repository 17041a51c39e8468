//! Bayesian flood frequency analysis: from annual maxima to design discharges, with their uncertainty.
//!
//! Build a [`Record`], choose an [`Analysis`], and ask the [`Posterior`] that it fits:
//!
//! ```
//! use floodstudy::{Analysis, Record};
//!
//! let maxima = [412.0, 388.0, 530.0, 297.0, 645.0, 471.0, 356.0, 702.0, 433.0, 509.0];
//! let posterior = Analysis::recommended().fit(&Record::from_maxima(maxima)?)?;
//! let level = posterior.level(100.0)?;
//! assert!(level.lower < level.bayes && level.bayes < level.upper);
//! # Ok::<(), floodstudy::Error>(())
//! ```
//!
//! That much needs none of the default features. With them, the module `study` runs a study file, which
//! can ask for all that the program does. Only `main`, which is the command, prints or exits.
#![warn(missing_docs)]
#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "only the command uses everything")
)]

#[cfg(feature = "reports")]
mod analysis;
#[cfg(feature = "cli")]
mod cli;
mod engine;
#[cfg(feature = "readers")]
mod input;
mod library;
#[cfg(feature = "reports")]
mod output;
#[cfg(feature = "reports")]
mod results;

#[cfg(feature = "cli")]
pub use cli::{Invalid, InvalidKind, main};
#[cfg(feature = "cli")]
pub use library::study;
pub use library::{Analysis, Chance, Draw, Error, Family, Flood, Level, Posterior, Record};

/// Runs a study and returns the text of its `results.json`. It writes nothing.
///
/// # Errors
///
/// If the study is invalid. A station that fails is no error: the results say so.
#[cfg(feature = "cli")]
pub fn analyse(study: &std::path::Path) -> Result<String, Invalid> {
    study::Study::load(study)?.results_json()
}

#[cfg(all(doctest, feature = "cli"))]
#[doc = include_str!("../docs/rust.md")]
struct Manual;
