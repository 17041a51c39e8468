use super::Outcome;
use super::shared::write_new;
use super::terminal::say;
use crate::output::report::built_in::BUILT_IN;
use crate::output::wording::LANGUAGES;
use std::path::PathBuf;

/// Write the built-in report templates into a folder, to adapt
#[derive(clap::Args)]
#[command(after_help = "Example:\n  floodstudy templates house-style")]
pub struct Args {
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Args {
    pub fn run(&self) -> Outcome {
        let catalogues = LANGUAGES.map(|(code, text)| (format!("wording/{code}.toml"), text));
        let catalogues = catalogues.iter().map(|(name, text)| (name.as_str(), *text));
        write_new(&self.folder, &BUILT_IN.into_iter().chain(catalogues).collect::<Vec<_>>())?;
        let folder = self.folder.display();
        say(&format!(
            "Wrote {} templates to {folder}. Keep those that you change. To reword the report, copy entries from \
             the catalogues in wording/ to a file of the same name beside the templates. Name the folder in the study:\n\n[report]\ntemplates = '{folder}'",
            BUILT_IN.len()
        ));
        Ok(true)
    }
}
