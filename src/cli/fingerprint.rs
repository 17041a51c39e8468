//! A hash of all that goes into one station's output, by content. A run reuses what has the same.
//!
//! Values are hashed as they are written for debugging, which shows every field and every digit.

use super::Prepared;
use crate::input::data::{Maxima, Source};
use crate::input::site::Site;
use crate::output::report::Formats;
use crate::results::region::Region;
use crate::results::{Provenance, sha256};
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::io::{self, BufReader};
use std::sync::LazyLock;

/// The length and the checksum of this program's file. SHA-256 would take as long as a small study.
static PROGRAM: LazyLock<Option<(u64, u32)>> = LazyLock::new(|| {
    let file = std::fs::File::open(std::env::current_exe().ok()?).ok()?;
    let mut checksum = flate2::CrcWriter::new(io::sink());
    let length = io::copy(&mut BufReader::with_capacity(1 << 18, file), &mut checksum).ok()?;
    Some((length, checksum.crc().sum()))
});

pub struct Fingerprints {
    of_study: String,
    of_regions: BTreeMap<String, String>,
    /// A study's own templates can show a file's hash on any page. The built-in ones show it on the first.
    counts_hashes: bool,
}

fn hash(value: impl Debug) -> String {
    sha256(format!("{value:?}").as_bytes())
}

impl Fingerprints {
    /// `learned` are the regions as the results describe them. None if the program cannot read itself.
    pub fn new(
        study: &Prepared,
        provenance: &Provenance,
        learned: &[Region],
        formats: Formats,
    ) -> Option<Self> {
        let is_page = |path: &str| path.ends_with(".html") || path.ends_with(".md");
        let counts_hashes = provenance.templates.iter().any(|file| is_page(&file.path));
        let mut shown = serde_json::to_value(provenance).ok()?;
        if !counts_hashes {
            shown["study"]["sha256"].take();
        }
        let of_region = |region: &crate::input::regions::Region| {
            let learned = learned.iter().find(|learned| learned.id == region.plan.id);
            let learned = serde_json::to_string(&learned).ok();
            (region.plan.id.clone(), hash((region.plan, &region.files, &region.folds, learned)))
        };
        Some(Self {
            of_study: hash(((*PROGRAM)?, formats, &study.study.report, shown.to_string())),
            of_regions: study.regions.iter().map(of_region).collect(),
            counts_hashes,
        })
    }

    /// A file may hold other stations too, so its hash, its size and the lines of this one's years do
    /// not count. What was read from it does.
    pub fn of(&self, site: &Site, place: impl Debug) -> String {
        let Site {
            id,
            name,
            unit,
            plan,
            source,
            maxima,
            ratings,
            curves,
            attributes,
            attributes_file,
            coordinates,
            links,
        } = site;
        let source = match self.counts_hashes {
            true => source.clone(),
            false => Source { sha256: None, rows: None, ..source.clone() },
        };
        let maxima = maxima.as_ref().map(|maxima| {
            (
                maxima.left_out(),
                Maxima { record: maxima.record.clone().without_lines(), ..maxima.clone() },
            )
        });
        let regions = Vec::from_iter(links.keys().map(|id| self.of_regions.get(id)));
        let read = (source, maxima, ratings, curves, attributes, attributes_file, coordinates);
        hash((&self.of_study, place, id, name, unit, plan, read, links, regions))
    }
}
