//! A station year by year: its peaks' codes, then `Peak`, then `Interval`, then the thresholds.

use super::ImportError;
use super::specification::Block;
use crate::engine::record::{Code, FEWEST_YEARS, Flood, Record, Year};
use serde::Serialize;
use std::collections::BTreeMap;

const ALL_FLOWS: [f64; 2] = [0.0, f64::INFINITY];

/// Why PeakFQ leaves a year out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reason {
    DamFailure,
    Opportunistic,
    Regulated,
    BySpecification,
    OutsideAnalysis,
    /// By `BegYear`, `EndYear` or the line against a historic period: as if it were not in the file.
    Dropped,
}

#[derive(Clone, Copy, Debug)]
pub struct ImportedYear {
    pub number: i32,
    /// Unknown without a peak: the year is then quiet, or missing if any flow would be perceived.
    pub flood: Flood,
    pub is_historic: bool,
    pub perception: [f64; 2],
    pub left_out: Option<Reason>,
}

impl ImportedYear {
    fn empty(number: i32) -> Self {
        let (flood, perception) = (Flood::Unknown, ALL_FLOWS);
        Self { number, flood, is_historic: false, perception, left_out: None }
    }

    fn is_quiet(&self) -> bool {
        self.flood == Flood::Unknown && self.left_out.is_none() && self.perception[0] > 0.0
    }

    fn is_gauged(&self) -> bool {
        self.flood != Flood::Unknown && self.left_out.is_none() && !self.is_historic
    }
}

fn of_file(year: &Year, block: &Block) -> Option<ImportedYear> {
    let is_altered = year.codes.has(Code::Regulated) || year.codes.has(Code::Urbanised);
    let reasons = [
        (year.codes.has(Code::DamFailure), Reason::DamFailure),
        (year.codes.has(Code::Opportunistic), Reason::Opportunistic),
        (is_altered && !block.keeps_regulated, Reason::Regulated),
    ];
    Some(ImportedYear {
        flood: year.flood,
        is_historic: year.codes.has(Code::Historic),
        left_out: reasons
            .into_iter()
            .find(|&(applies, _)| applies && year.flood != Flood::Unknown)
            .map(|reason| reason.1),
        ..ImportedYear::empty(year.number?)
    })
}

/// The flow intervals.
fn floods(block: &Block, record: &Record) -> BTreeMap<i32, ImportedYear> {
    // As in version 7.
    let is_kept = |year: &ImportedYear| {
        block.first_year.is_none_or(|first| year.number >= first)
            && block.last_year.is_none_or(|last| last == 0 || year.number <= last)
    };
    let of_file = record.years().iter().filter_map(|year| of_file(year, block));
    let mut years: BTreeMap<_, _> = of_file.map(|year| (year.number, year)).collect();
    years
        .values_mut()
        .filter(|year| !is_kept(year))
        .for_each(|year| year.left_out = Some(Reason::Dropped));
    let mut set = |number: i32, flood: Flood, is_historic: Option<bool>| {
        let year = years.entry(number).or_insert(ImportedYear::empty(number));
        year.is_historic = is_historic.unwrap_or(year.is_historic);
        match flood {
            Flood::Unknown => year.left_out = Some(Reason::BySpecification),
            _ => (year.flood, year.left_out) = (flood, None),
        }
    };
    for &(number, peak, is_historic) in &block.peaks {
        set(number, Flood::new(peak, None, None), Some(is_historic));
    }
    for &(number, [lower, upper]) in &block.intervals {
        let upper = Some(upper).filter(|upper| upper.is_finite());
        set(number, Flood::new(upper.filter(|&upper| upper == lower), Some(lower), upper), None);
    }
    let historic = years.values_mut().filter(|year| year.is_historic && block.drops_historic_peaks);
    historic.for_each(|year| year.left_out = Some(Reason::Dropped));
    years.values_mut().for_each(|year| year.is_historic &= year.flood != Flood::Dry);
    years
}

pub fn resolve(block: &Block, record: &Record) -> Result<Vec<ImportedYear>, ImportError> {
    let mut years = floods(block, record);
    let ends = || block.thresholds.iter().flat_map(|(years, _)| *years);
    if let Some((first, last)) = ends().min().zip(ends().max()) {
        for number in first..=last {
            let covers = |period: &&([i32; 2], _)| (period.0[0]..=period.0[1]).contains(&number);
            let line = block.thresholds.iter().rfind(covers);
            let &(_, perception) = line.ok_or(ImportError::UncoveredYear { year: number })?;
            if perception[0].is_finite() {
                years.entry(number).or_insert(ImportedYear::empty(number)).perception = perception;
            } else if let Some(year) = years.get_mut(&number) {
                year.left_out = Some(Reason::BySpecification);
            }
        }
        let outside = years.values_mut().filter(|year| !(first..=last).contains(&year.number));
        outside.for_each(|year| year.left_out = Some(Reason::OutsideAnalysis));
    } else if block.has_historic_period {
        return Err(ImportError::HistoricPeriod);
    } else {
        years
            .values_mut()
            .filter(|year| year.is_gauged())
            .for_each(|year| year.perception[0] = block.gage_base);
    }
    // Under a threshold, PeakFQ takes the year of a dropped peak for a quiet one.
    let becomes_quiet = |year: &&mut ImportedYear| {
        year.left_out == Some(Reason::Dropped) && year.perception[0] > 0.0
    };
    for year in years.values_mut().filter(becomes_quiet) {
        if year.flood.at_least() > year.perception[0] {
            return Err(ImportError::DroppedPeak { year: year.number });
        }
        *year = ImportedYear { perception: year.perception, ..ImportedYear::empty(year.number) };
    }
    // A study needs so many years in its data, where PeakFQ counts the quiet ones too. To the fit
    // a quiet year is the same as a gauged one below that threshold.
    let lacking =
        FEWEST_YEARS.saturating_sub(years.values().filter(|year| year.is_gauged()).count());
    for year in years.values_mut().rev().filter(|year| year.is_quiet()).take(lacking) {
        (year.flood, year.is_historic) = (Flood::Below(year.perception[0]), false);
    }
    match years.values().filter(|year| year.is_gauged()).count() {
        years @ ..FEWEST_YEARS => Err(ImportError::TooFewPeaks { years, fewest: FEWEST_YEARS }),
        _ => Ok(years.into_values().collect()),
    }
}
