use super::Outcome;
use super::terminal::say;
use crate::input::study::options::StudyFile;
use crate::input::study::schema::Described;
use crate::input::study::simulation::SimulationFile;
use crate::results;

/// Print the JSON Schema of a study file, for editors
#[derive(clap::Args)]
#[command(after_help = "Example:\n  floodstudy schema > study.schema.json")]
pub struct Args {
    /// Print that of a simulation file instead
    #[arg(long)]
    simulation: bool,
    /// Print that of results.json instead
    #[arg(long, conflicts_with = "simulation")]
    results: bool,
}

impl Args {
    pub fn run(&self) -> Outcome {
        let schema = match self {
            Self { results: true, .. } => results::SCHEMA,
            Self { simulation: true, .. } => SimulationFile::SCHEMA,
            _ => StudyFile::SCHEMA,
        };
        say(schema.trim_end());
        Ok(true)
    }
}
