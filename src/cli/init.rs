use super::Outcome;
use super::shared::write_new;
use super::terminal::say;
use crate::input::study::options::StudyFile;
use crate::input::study::schema::Described;
use std::path::PathBuf;

/// A folder that has one keeps it.
const GIT_ATTRIBUTES: &str = ".gitattributes";

/// Start a study: the recommended analysis, sample data, and the schema for editors
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  floodstudy init my-river\n  floodstudy run my-river/study.toml"
)]
pub struct Args {
    /// The folder to start it in
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
    /// Start from a region of gauges, for short records and ungauged sites
    #[arg(long)]
    regional: bool,
}

impl Args {
    pub fn run(&self) -> Outcome {
        let regional = include_str!("../../studies/regional.toml").replace("../schemas/", "");
        let schema = StudyFile::SCHEMA;
        let mut files = match self.regional {
            true => vec![
                ("study.toml", &*regional),
                (
                    "data/synthetic_region.csv",
                    include_str!("../../studies/data/synthetic_region.csv"),
                ),
                (
                    "data/synthetic_catchments.csv",
                    include_str!("../../studies/data/synthetic_catchments.csv"),
                ),
            ],
            false => vec![
                ("study.toml", include_str!("../../templates/init/study.toml")),
                ("data/sample.csv", include_str!("../../templates/init/sample.csv")),
            ],
        };
        files.push(("study.schema.json", schema));
        if self.folder.join(GIT_ATTRIBUTES).symlink_metadata().is_err() {
            files.push((GIT_ATTRIBUTES, include_str!("../../templates/init/gitattributes")));
        }
        write_new(&self.folder, &files)?;
        let study = self.folder.join(files[0].0);
        say(&format!(
            "Wrote {0}, with sample data and its schema. Next:\n\n  floodstudy run {0}",
            study.display()
        ));
        Ok(true)
    }
}
