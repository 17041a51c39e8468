//! PeakFQ's specification files (.psf), resolved to what a study can say.

mod specification;
mod years;

pub use specification::{Options, Skew};
pub use years::{ImportedYear, Reason};

use super::data::{Data, DataError, File, Label, Labels, text};
use crate::engine::record::Flood;
use serde::Serialize;
use specification::Specification;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// A specification is a few lines a station.
const LARGEST_FILE: u64 = 64 << 20;

/// Why a specification, or one of its stations, cannot be imported.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum ImportError {
    AtLine { line: u32, cause: Box<ImportError> },
    InPeaks { path: String, cause: DataError },
    InSpecification { cause: DataError },
    NoInput,
    NoStations,
    BinaryInput,
    UnknownKeyword { keyword: String },
    BadValues { text: String, example: &'static str },
    Bulletin17b { text: String },
    OtherWeighting,
    NoRegionalSkew,
    NoSkewError,
    NoFixedThreshold,
    ThresholdWithoutType,
    HistoricPeriod,
    UncoveredYear { year: i32 },
    DroppedPeak { year: i32 },
    ZerosKept,
    TooFewPeaks { years: usize, fewest: usize },
    StationTwice,
    NoPeaks { path: String },
}

impl ImportError {
    fn at(self, line: u32) -> Self {
        Self::AtLine { line, cause: self.into() }
    }
}

/// One station, as PeakFQ would analyse it.
pub struct Imported {
    pub name: Option<String>,
    pub skew: Skew,
    /// None for the multiple Grubbs–Beck test, and zero for no threshold.
    pub low_outlier_threshold: Option<f64>,
    /// Every year of the analysis, in order.
    pub years: Vec<ImportedYear>,
}

pub struct Import {
    pub options: Options,
    /// By their ids, in the file's order.
    pub stations: Vec<(String, Result<Imported, ImportError>)>,
}

/// Specifications come from Windows, where a name's case does not matter, and often hold a path of
/// the machine on which they were made.
fn locate(folder: &Path, name: &str) -> PathBuf {
    let as_written = folder.join(name.replace('\\', "/"));
    let file_name = name.rsplit(['/', '\\']).next().unwrap_or_default();
    let beside = |folder: &Path| {
        let entries = folder.join(".").read_dir().ok()?.flatten().map(|entry| entry.path());
        entries
            .filter(|path| {
                path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(file_name))
            })
            .min()
    };
    let found =
        (!as_written.exists()).then(|| beside(as_written.parent()?).or_else(|| beside(folder)));
    found.flatten().unwrap_or(as_written)
}

pub fn read(path: &Path) -> Result<Import, ImportError> {
    let decoded = text::read_file(path, LARGEST_FILE).and_then(|bytes| text::decode(&bytes));
    let decoded = decoded.map_err(|cause| ImportError::InSpecification { cause })?;
    let Specification { input, options, blocks } = Specification::parse(&decoded.text)?;
    let in_peaks = |cause| ImportError::InPeaks { path: input.clone(), cause };
    let file = File::open(&locate(path.parent().unwrap_or(Path::new("")), &input));
    let parsed = file.and_then(|file| file.parse(&Data::default())).map_err(in_peaks)?;
    let mut seen = HashSet::new();
    let mut station = |id: &str, block: Result<specification::Block, ImportError>| {
        if !seen.insert(id.to_lowercase()) {
            return Err(ImportError::StationTwice);
        }
        let block = block?;
        let data = Data { station: Some(Labels::One(Label(id.into()))), ..Data::default() };
        let loaded = parsed.stations(&data, Some("cfs")).map_err(in_peaks)?.remove(0);
        let record = match loaded.maxima {
            Err(DataError::NoSuchStation { .. }) => {
                return Err(ImportError::NoPeaks { path: input.clone() });
            }
            maxima => maxima.map_err(in_peaks)?.record,
        };
        let (skew, low_outlier_threshold) = (block.skew()?, block.low_outlier_threshold()?);
        let years = years::resolve(&block, &record)?;
        let is_dry = |year: &ImportedYear| year.left_out.is_none() && year.flood == Flood::Dry;
        if low_outlier_threshold == Some(0.0) && years.iter().any(is_dry) {
            return Err(ImportError::ZerosKept);
        }
        Ok(Imported { name: loaded.name, skew, low_outlier_threshold, years })
    };
    let stations =
        blocks.into_iter().map(|(id, block)| (id.clone(), station(&id, block))).collect();
    Ok(Import { options, stations })
}
