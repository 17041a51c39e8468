//! Bayesian flood frequency analysis, from a study file to a report.
//!
//! The interfaces to rely on are the command line, the study file, `results.json` and the template
//! context. This library only runs the command, or one study.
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
#[cfg(feature = "reports")]
mod output;
#[cfg(feature = "reports")]
mod results;

#[cfg(feature = "cli")]
pub use cli::{Invalid, main};

/// Runs a study and returns the text of its `results.json`. It writes nothing.
///
/// # Errors
///
/// If the study is invalid. A station that fails is no error: the results say so.
#[cfg(feature = "cli")]
pub fn analyse(study: &std::path::Path) -> Result<String, Invalid> {
    let (study, memory) = (input::study::Study::load(study)?, output::Memory::default());
    cli::Prepared::new(&study)?.run(
        output::report::Formats { json: true, ..Default::default() },
        None,
        &memory,
        &|| {},
    )?;
    Ok(String::from_utf8_lossy(
        &memory.into_files().remove(output::json::RESULTS).unwrap_or_default(),
    )
    .into_owned())
}
