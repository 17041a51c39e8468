//! The program and the files that a report was made from.

use super::summary::Summary;
use crate::output::report::content::{Item, Table, paragraph};
use crate::output::wording::{Wording, say};
use crate::results::region::Region;
use crate::results::{FileHash, Provenance, sha256};
use std::collections::BTreeMap;

/// A region with more files gets one row.
const MOST_LISTED: usize = 100;

pub fn provenance(
    wording: &Wording,
    study: &Provenance,
    summaries: &[Summary],
    regions: &[&Region],
) -> Vec<Item> {
    let mut table = Table::new(
        say!(wording, "provenance.caption"),
        &[
            &say!(wording, "provenance.kind"),
            &say!(wording, "provenance.file"),
            &say!(wording, "provenance.hash"),
        ],
        &[],
    );
    let mut add = |kind: String, file: &FileHash| {
        table.row([kind, file.path.clone(), file.sha256.clone()]);
    };
    let (few, many): (Vec<&Region>, Vec<&Region>) =
        regions.iter().partition(|region| region.files.len() <= MOST_LISTED);
    let data_files = summaries
        .iter()
        .flat_map(|summary| &summary.files)
        .chain(few.iter().flat_map(|region| &region.files));
    let by_path: BTreeMap<&str, &FileHash> =
        data_files.map(|file| (file.path.as_str(), file)).collect();
    add(say!(wording, "provenance.study"), &study.study);
    by_path.values().for_each(|file| add(say!(wording, "provenance.data"), file));
    for region in many {
        let hashes: String = region.files.iter().map(|file| file.sha256.as_str()).collect();
        let path = say!(
            wording,
            "provenance.many-files",
            files = region.files.len(),
            region = region.name
        );
        add(
            say!(wording, "provenance.data"),
            &FileHash { path, sha256: sha256(hashes.as_bytes()) },
        );
    }
    study.templates.iter().for_each(|file| add(say!(wording, "provenance.template"), file));
    vec![made_by(wording, study), table.item()]
}

fn made_by(wording: &Wording, study: &Provenance) -> Item {
    paragraph(say!(wording, "provenance.made-by", program = study.program, version = study.version))
}

/// For a station's own page, in a study whose first page lists the files.
pub fn provenance_elsewhere(wording: &Wording, study: &Provenance) -> Vec<Item> {
    vec![made_by(wording, study), paragraph(say!(wording, "provenance.elsewhere"))]
}
