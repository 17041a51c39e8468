//! Bayesian flood frequency analysis, from a study file to a report.
//!
//! The interfaces to rely on are the command line, the study file, `results.json` and the template
//! context. This library only runs the command, or one study.

mod bayes;
mod classical;
mod cli;
mod diff;
mod evidence;
mod experiment;
mod family;
mod fetch;
mod numeric;
mod output;
mod record;
mod report;
mod results;
mod run;
mod source;
mod study;
mod warning;
mod words;

pub use cli::main;
pub use study::Invalid;

/// Runs a study and returns the text of its `results.json`. It writes nothing.
///
/// # Errors
///
/// If the study is invalid. A station that fails is no error: the results say so.
pub fn analyse(study: &std::path::Path) -> Result<String, Invalid> {
    let (study, memory) = (study::Study::load(study)?, output::Memory::default());
    run::Prepared::new(&study)?.run(report::Formats { json: true, ..Default::default() }, None, &memory, &|| {})?;
    Ok(String::from_utf8_lossy(&memory.into_files().remove(output::json::RESULTS).unwrap_or_default()).into_owned())
}
