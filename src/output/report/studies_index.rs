//! The index page over several studies, which stands beside their folders.

use super::content::{Item, Table};
use super::view::ABSENT;
use super::{Formats, Summary, write_page};
use crate::output::folder::replace_file;
use crate::output::wording::{Wording, say};
use crate::output::{Memory, OutputError};
use std::path::{Path, PathBuf};

/// Every page of ours has this near its top.
const MARK: &str = "<meta name=\"generator\" content=\"floodstudy\">";

pub struct Index(Vec<(PathBuf, Vec<u8>)>);

fn link(folder: &str) -> Option<String> {
    let encode = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    Some(format!("{}/report", folder.bytes().map(encode).collect::<String>()))
}

impl Index {
    /// Renders the index of (folder, title, stations), and refuses to replace a page that is not ours.
    pub fn new(
        directory: &Path,
        studies: &[(String, &str, &[Summary])],
        formats: Formats,
    ) -> Result<Self, OutputError> {
        let wording = Wording::english();
        let mut table = Table::new(
            say!(wording, "studies.caption"),
            &[&say!(wording, "studies.study"), &say!(wording, "studies.first-station")],
            &[
                &say!(wording, "studies.stations"),
                &say!(wording, "studies.failed"),
                &say!(wording, "label.warnings"),
            ],
        );
        for &(ref folder, title, summaries) in studies {
            let failed = summaries.iter().filter(|summary| summary.error.is_some()).count();
            let first = summaries.iter().find_map(|summary| {
                let level = summary.scenarios.first()?.design;
                Some(say!(
                    wording,
                    "studies.headline",
                    name = summary.name,
                    discharge = summary.shown(wording).with_unit(level.discharge),
                    return_period = level.return_period,
                ))
            });
            let counts = [
                summaries.len(),
                failed,
                summaries.iter().map(|summary| summary.open_warnings().len()).sum(),
            ]
            .map(|count| count.to_string());
            let row =
                table.row([title.into(), first.unwrap_or(ABSENT.into())].into_iter().chain(counts));
            (row.style, row.link) = (if failed > 0 { "failed" } else { "" }, link(folder));
        }
        let memory = Memory::default();
        let title = say!(wording, "studies.title");
        write_page("index", &title, &[Item::Table(table)], formats, &memory)?;
        let files: Vec<_> = memory
            .into_files()
            .into_iter()
            .map(|(name, bytes)| (directory.join(name), bytes))
            .collect();
        match files.iter().find(|(path, _)| {
            path.exists() && !std::fs::read_to_string(path).is_ok_and(|text| text.contains(MARK))
        }) {
            Some((path, _)) => Err(OutputError::NotOurs { path: path.clone() }),
            None => Ok(Self(files)),
        }
    }

    /// Returns the first page, if any was wanted.
    pub fn write(self) -> Result<Option<PathBuf>, OutputError> {
        for (path, bytes) in &self.0 {
            replace_file(path, bytes)
                .map_err(|cause| OutputError::CannotWriteIndex { path: path.clone(), cause })?;
        }
        Ok(self.0.into_iter().next().map(|(path, _)| path))
    }
}
