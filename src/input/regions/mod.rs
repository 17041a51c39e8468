//! A region's gauges with their attributes, and which of them are fit to learn from.

mod attributes;
pub mod feh;
mod link;

pub use link::link;

use super::data::unit::Unit;
use super::data::{Attributes, Label, Loaded, Maxima};
use super::site::{Site, SiteError, SitesError};
use super::study::Study;
use super::study::region::RegionPlan;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::numeric::sample::{percentile, sorted};
use crate::engine::record::{Record, RecordError, checks};
use crate::engine::region::Donor;
use crate::engine::region::index_flood::FEWEST_FLOODS;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

/// Why a gauge is passed over.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Unfit {
    Unread { cause: SiteError },
    FewYears { years: usize, fewest: usize },
    FewFloods,
    FarTooLarge { least: f64 },
    GapCode { value: f64 },
    MergedRows,
    NotAnnual,
    IdTwice,
    Duplicate { of: String },
    MostlyRanges,
}

/// The gauges are in the order of their ids, so that nothing depends on the order of a file.
pub struct Region<'a> {
    pub plan: &'a RegionPlan,
    /// Each donor's id and name.
    pub names: Vec<(String, Option<String>)>,
    /// Also those that fail [`check_donor`]: a backtest must judge them without their withheld years.
    pub donors: Vec<Donor>,
    /// The number of donors that pass it.
    pub sound: usize,
    pub passed_over: Vec<(String, Unfit)>,
    /// That of the floods of its ungauged sites.
    pub unit: Option<String>,
    /// The hash of each file, by its path.
    pub files: BTreeMap<String, String>,
    /// Sets of donors that are left out together: see [`super::site::Link::fold`].
    pub folds: Vec<Vec<usize>>,
    /// Every gauge, if an FEH fit draws on the region, and those of them that serve.
    pub feh_entries: Vec<feh::Entry>,
    pub feh_gauges: feh::Gauges,
    attributes: Option<Attributes>,
}

/// Refuses a record that has too little to learn from, or that looks misread.
pub fn check_donor(record: &Record) -> Result<(), Unfit> {
    match record.check_usable() {
        Err(RecordError::TooShort { years, fewest }) => Err(Unfit::FewYears { years, fewest }),
        Ok(()) if 2 * record.values().count() <= record.gauged().count() => {
            Err(Unfit::MostlyRanges)
        }
        Ok(()) if record.values().filter(|&x| x > 0.0).count() >= FEWEST_FLOODS => {
            check_plausible(record)
        }
        _ => Err(Unfit::FewFloods),
    }
}

/// What would get a warning at a station goes unseen in a region, so a likely misreading is passed over.
fn check_plausible(record: &Record) -> Result<(), Unfit> {
    let median = percentile(&sorted(record.values().filter(|&x| x > 0.0).collect()), 0.5);
    checks::check(record).1.into_iter().try_for_each(|diagnostic| match diagnostic {
        Diagnostic::UnitSlip { least, .. } if least > median => Err(Unfit::FarTooLarge { least }),
        Diagnostic::DailySeries { .. } => Err(Unfit::NotAnnual),
        _ => Ok(()),
    })
}

/// The same for what the reader of its file has noticed.
fn check_reading(diagnostic: &Diagnostic) -> Result<(), Unfit> {
    match diagnostic {
        Diagnostic::GapCode { value, years, .. } if !years.is_empty() => {
            Err(Unfit::GapCode { value: *value })
        }
        Diagnostic::MergedRows { .. } | Diagnostic::StackedLists { .. } => Err(Unfit::MergedRows),
        _ => Ok(()),
    }
}

/// The one unit of all gauges that state one, or m³/s if they differ.
fn common_unit<'a>(units: impl Iterator<Item = &'a str>) -> Option<String> {
    let distinct: BTreeSet<String> = units.map(|unit| Unit::parse(unit).name).collect();
    if distinct.len() > 1 { Some("m3/s".into()) } else { distinct.into_iter().next() }
}

impl<'a> Region<'a> {
    pub fn new(
        study: &Study,
        plan: &'a RegionPlan,
        loaded: Vec<Loaded>,
    ) -> Result<Self, SitesError> {
        let refuse = |cause: SiteError| SitesError::InRegion {
            study: study.path.clone(),
            id: plan.id.clone(),
            cause: cause.into(),
        };
        let mut sites: Vec<Site> =
            loaded.into_iter().map(|loaded| Site::new(&plan.gauges, loaded)).collect();
        if let Some(cause) = sites.first().and_then(|site| site.maxima.clone().err())
            && sites.iter().all(|site| site.maxima.is_err())
        {
            return Err(refuse(cause));
        }
        if let Some(cause) = super::site::confirmed::idle(&sites) {
            return Err(refuse(cause));
        }
        sites.sort_by(|a, b| (&a.id, &a.source.path).cmp(&(&b.id, &b.source.path)));
        let mut region = Self {
            plan,
            names: Vec::new(),
            donors: Vec::new(),
            sound: 0,
            passed_over: Vec::new(),
            unit: common_unit(sites.iter().filter_map(|site| site.unit.as_deref())),
            files: sites.iter().flat_map(|site| site.source.files()).collect(),
            folds: Vec::new(),
            feh_entries: Vec::new(),
            feh_gauges: feh::Gauges::new(),
            attributes: None,
        };
        let serves_feh = study.stations.iter().any(|station| station.uses_feh_of(&plan.id));
        region.read_attributes(study, serves_feh).map_err(refuse)?;
        if serves_feh {
            let distinct = feh::distinct(&sites).map_err(refuse)?.into_iter();
            region.feh_entries = distinct
                .map(|site| region.feh_entry(site))
                .collect::<Result<_, _>>()
                .map_err(refuse)?;
            region.feh_gauges = feh::gauges(&region.feh_entries, None);
        }
        let (mut ids, mut records) = (HashSet::new(), HashMap::new());
        for site in sites {
            let (id, name) = (site.id.clone(), site.name.clone());
            let once = |donor: Donor| {
                let marks =
                    Some(link::marks(&donor.record)).filter(|marks| marks.len() >= FEWEST_FLOODS);
                match marks.map(|marks| records.entry(marks).or_insert(id.clone())) {
                    _ if !ids.insert(Label::key(&id)) => Err(Unfit::IdTwice),
                    Some(first) if *first != id => Err(Unfit::Duplicate { of: first.clone() }),
                    _ => Ok(donor),
                }
            };
            match region.donor(site).and_then(once) {
                Ok(donor) => {
                    match check_donor(&donor.record) {
                        Ok(()) => region.sound += 1,
                        Err(why) => region.passed_over.push((id.clone(), why)),
                    }
                    region.donors.push(donor);
                    region.names.push((id, name));
                }
                Err(why) => region.passed_over.push((id, why)),
            }
        }
        Ok(region)
    }

    fn donor(&self, site: Site) -> Result<Donor, Unfit> {
        let Maxima { record, diagnostics, .. } =
            site.maxima.map_err(|cause| Unfit::Unread { cause })?;
        diagnostics.iter().try_for_each(check_reading)?;
        let to_region_unit = match (&site.unit, &self.unit) {
            (Some(stated), Some(common)) => {
                Unit::parse(stated).factor_to(&Unit::parse(common)).ok()
            }
            (stated, common) => (stated == common).then_some(1.0),
        };
        let catchment =
            self.catchment(&site.id, &BTreeMap::new()).map_err(|cause| Unfit::Unread { cause })?;
        Ok(Donor { record, catchment, to_region_unit })
    }
}
