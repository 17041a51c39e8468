//! The entries of `accept`.

use crate::engine::diagnostic;
use crate::input::study::accept::Acceptance;
use crate::input::study::mistakes::Mistakes;
use crate::input::study::options::StudyFile;
use crate::input::suggestion::{Suggestion, suggest};

fn check(at: &str, entry: &Acceptance, earlier: &[Acceptance], mistakes: &mut Mistakes) {
    let (code, codes) = (&entry.code, diagnostic::codes());
    if !codes.contains(&code.as_str()) {
        let remedy = match suggest(code, &codes) {
            nearest @ Suggestion::Nearest { .. } => nearest.to_string(),
            Suggestion::Options { .. } => "copy the code from the end of the warning, such as \"short-record\". docs/warnings.md lists them all".into(),
        };
        mistakes.at(&format!("{at}/code"), format!("no warning has the code \"{code}\""), remedy);
    }
    if entry.reason.trim().is_empty() {
        let remedy = "say why the warning may stand, for whoever reads the report";
        mistakes.at(&format!("{at}/reason"), "`reason` is empty", remedy);
    }
    let is_repeated = |other: &Acceptance| match &entry.stations {
        Some(ids) => ids.iter().any(|id| other.names(&id.0)),
        None => other.stations.is_none(),
    };
    if earlier.iter().any(|other| other.code == *code && is_repeated(other)) {
        let message = format!("\"{code}\" is accepted twice for the same station");
        mistakes.at(at, message, "keep one entry, with both reasons");
    }
}

/// Checks every entry of a file and gives it its line. Returns them all.
pub fn acceptances(file: &mut StudyFile, mistakes: &mut Mistakes) -> Vec<Acceptance> {
    let mut lists = vec![("/analysis".to_owned(), &mut file.analysis.accept)];
    for (k, station) in file.stations.iter_mut().enumerate() {
        lists.push((format!("/stations/{k}"), &mut station.analysis.accept));
        for (n, scenario) in station.scenarios.iter_mut().enumerate() {
            lists.push((format!("/stations/{k}/scenarios/{n}"), &mut scenario.analysis.accept));
        }
    }
    let mut all = Vec::new();
    for (table, list) in lists {
        let first = all.len();
        for (k, entry) in list.iter_mut().flatten().enumerate() {
            let at = format!("{table}/accept/{k}");
            entry.line = mistakes.line_of(&at);
            check(&at, entry, &all[first..], mistakes);
            all.push(entry.clone());
        }
    }
    all
}
