//! The request to run a study.

use super::{study_text, tables};
use crate::cli::shared::{lock, on_threads, write_new};
use crate::cli::signals::uninterrupted;
use crate::cli::studies::{load_study, report_name};
use crate::cli::terminal::complaints_of;
use crate::cli::{Invalid, Prepared, idle_acceptances, run_summary};
use crate::output::folder::Draft;
use crate::output::report::{Formats, Summary};
use crate::output::{Memory, OutputError, Sink, json, slug};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// A larger study gets no figures in its reply, since each takes some tens of kilobytes.
const MOST_STATIONS_WITH_FIGURES: usize = 10;
const FIGURE_ENDING: &str = ".frequency.svg";

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Run {
    path: PathBuf,
    /// What to write to `path` first.
    study: Option<toml::Table>,
    out: Option<PathBuf>,
    #[serde(default)]
    tables: bool,
    #[serde(default)]
    figures: bool,
}

/// Keeps the files that the reply is made of, and hands on those of a report.
struct ForReply<'a> {
    kept: Memory,
    keeps_figures: bool,
    report: Option<&'a Draft>,
}

impl Sink for ForReply<'_> {
    fn append(&self, name: &str, bytes: &[u8]) -> Result<(), OutputError> {
        let is_table = name.ends_with(tables::ENDING);
        if is_table || name == json::RESULTS || self.keeps_figures && name.ends_with(FIGURE_ENDING)
        {
            self.kept.append(name, bytes)?;
        }
        self.report.filter(|_| !is_table).map_or(Ok(()), |report| report.append(name, bytes))
    }
}

type Files = BTreeMap<String, Vec<u8>>;

struct Ran {
    files: Files,
    summaries: Vec<Summary>,
}

fn notes(prepared: &Prepared, summaries: &[Summary]) {
    run_summary::notes(prepared);
    idle_acceptances::point_out(prepared, summaries);
}

fn frequency_figures(prepared: &Prepared, files: &Files) -> Vec<Value> {
    let scenarios = prepared
        .sites
        .iter()
        .flat_map(|site| site.plan.scenarios.iter().map(move |scenario| (&site.id, &scenario.id)));
    let figure = |(station, scenario): (&String, &String)| {
        let svg =
            files.get(&format!("figures/{}.{}{FIGURE_ENDING}", slug(station), slug(scenario)))?;
        Some(
            json!({ "station": station, "scenario": scenario, "svg": String::from_utf8_lossy(svg) }),
        )
    };
    scenarios.filter_map(figure).collect()
}

impl Run {
    /// The text of the reply.
    pub fn answer(&self) -> Result<String, Invalid> {
        if let Some(study) = &self.study {
            write_new(Path::new(""), &[(&self.path.to_string_lossy(), &study_text(study)?)])?;
        }
        let study = load_study(&self.path)?;
        on_threads(0, || self.reply(&Prepared::new(&study)?))
    }

    fn files(&self, prepared: &Prepared, report: Option<&Draft>) -> Result<Ran, Invalid> {
        let keeps_figures = self.figures && prepared.sites.len() <= MOST_STATIONS_WITH_FIGURES;
        let formats = Formats {
            html: report.is_some(),
            markdown: report.is_some() || keeps_figures,
            json: true,
            csv: report.is_some(),
            parquet: self.tables,
            word: false,
        };
        let sink = ForReply { kept: Memory::default(), keeps_figures, report };
        let summaries = prepared.run(formats, None, &sink, &|| {})?;
        Ok(Ran { files: sink.kept.into_files(), summaries })
    }

    /// The same, while the report is written as `floodstudy run` does. Also gives its page.
    fn files_with_report(
        &self,
        prepared: &Prepared,
        out: &Path,
    ) -> Result<(Ran, PathBuf), Invalid> {
        let (folder, lock) = (out.join(report_name(&self.path)?), lock(out, true)?);
        let draft = Draft::begin(&folder, &lock)?;
        let files = self.files(prepared, Some(&draft))?;
        let ready = draft.ready()?;
        uninterrupted(|| ready.publish())?;
        Ok((files, folder.join("report.html")))
    }

    fn reply(&self, prepared: &Prepared) -> Result<String, Invalid> {
        let (Ran { files, summaries }, report) = match &self.out {
            Some(out) => {
                self.files_with_report(prepared, out).map(|(files, page)| (files, Some(page)))?
            }
            None => (self.files(prepared, None)?, None),
        };
        let results = files.get(json::RESULTS).map(|bytes| String::from_utf8_lossy(bytes));
        // The results and the tables are JSON already, and may be too large to be held as trees.
        Ok(format!(
            r#"{{"notes": {}, "report": {}, "figures": {}, "tables": {}, "results": {}}}"#,
            json!(complaints_of(|| notes(prepared, &summaries))),
            json!(report.map(|page| page.to_string_lossy().into_owned())),
            json!(frequency_figures(prepared, &files)),
            tables::as_json(&files)?,
            results.unwrap_or_default()
        ))
    }
}
