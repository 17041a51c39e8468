use super::Prepared;
use super::studies::{all, is_simulation, study_files};
use super::terminal::{complain, harmless, say};
use super::{Outcome, idle_acceptances, run_summary};
use crate::analysis::station::obstacle;
use crate::input::study::Study;
use crate::input::study::simulation::Simulation;
use crate::output::wording::Wording;
use crate::output::wording::numbers::count;
use std::path::{Path, PathBuf};

/// Check studies and read their data, without fitting
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  floodstudy validate studies/\n\nExit status: 0 valid; 1 valid, but some station will fail; 2 invalid."
)]
pub struct Args {
    /// Study files, or folders of them
    #[arg(required = true, value_name = "STUDY")]
    studies: Vec<PathBuf>,
}

fn validate(path: &Path) -> Outcome {
    let study = match Study::load(path) {
        Err(_) if is_simulation(path) => {
            Simulation::load(path)?;
            say(&format!("{}: a valid simulation", path.display()));
            return Ok(true);
        }
        loaded => loaded?,
    };
    let prepared = Prepared::new(&study)?;
    run_summary::notes(&prepared);
    idle_acceptances::point_out(&prepared, &[]);
    let Prepared { sites, regions, .. } = prepared;
    let failures: Vec<String> = sites
        .iter()
        .filter_map(|site| {
            let why = obstacle(site, &regions)?;
            Some(format!(
                "error: station {} will fail: {}",
                site.id,
                Wording::english().words(&why)
            ))
        })
        .collect();
    failures.iter().for_each(|failure| complain(&harmless(failure)));
    let but = if failures.is_empty() {
        String::new()
    } else {
        format!(", of which {} will fail", failures.len())
    };
    say(&format!("{}: valid, with {}{but}", path.display(), count(sites.len(), "station")));
    Ok(failures.is_empty())
}

impl Args {
    pub fn run(&self) -> Outcome {
        Ok(all(study_files(&self.studies)?.iter().map(|path| validate(path)))?
            .into_iter()
            .all(|sound| sound))
    }
}
