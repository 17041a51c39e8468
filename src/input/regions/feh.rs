//! A region's gauges as the FEH takes them: by their own flags, whatever pooling passes over.

use crate::engine::classical::feh::{DESCRIPTOR_RANGES, Descriptors, Edition, Floods, Gauge};
use crate::engine::numeric::sample::{percentile, sorted};
use crate::engine::record::Record;
use crate::input::data::Label;
use crate::input::data::unit::Unit;
use crate::input::site::{Site, SiteError};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The equation is off by about 1.5 at a single gauge. If a region's middle one is off by this factor,
/// its floods or its descriptors are in another unit.
const LARGEST_BIAS: f64 = 4.0;

/// The names of all attributes that any edition takes.
pub fn attribute_names() -> impl Iterator<Item = &'static str> {
    Edition::ALL.into_iter().flat_map(Edition::descriptors)
}

/// From a unit to m³/s. Floods without a unit are taken to be in that.
pub fn to_cubic_metres(unit: Option<&str>) -> Result<f64, SiteError> {
    let factor = unit.map(|unit| Unit::parse(unit).factor_to(&Unit::parse("m3/s")));
    factor
        .unwrap_or(Ok(1.0))
        .map_err(|_| SiteError::FehUnit { unit: unit.unwrap_or_default().into() })
}

pub fn descriptors(
    edition: Edition,
    value: impl Fn(&str) -> Result<Option<f64>, SiteError>,
) -> Result<Descriptors, SiteError> {
    let (mut values, mut names, mut others) = ([0.0; 8], Vec::new(), Vec::new());
    for (place, name) in edition.descriptors().into_iter().enumerate() {
        let (range, other) = (DESCRIPTOR_RANGES[place], edition.other().descriptors()[place]);
        match value(name)? {
            Some(value) if (range[0]..=range[1]).contains(&value) => values[place] = value,
            Some(value) => return Err(SiteError::ImpossibleDescriptor { name, value, range }),
            None => {
                names.push(name);
                others.extend(value(other)?.map(|_| other));
            }
        }
    }
    match names.is_empty() {
        true => Ok(Descriptors::new(values)),
        false => Err(SiteError::LacksDescriptors { edition, names, others }),
    }
}

/// One site for each id. Of two files that differ, we cannot tell which is the newer.
pub fn distinct<'s, 'p>(sites: &'s [Site<'p>]) -> Result<Vec<&'s Site<'p>>, SiteError> {
    let (mut by_id, mut all) = (BTreeMap::new(), Vec::new());
    for site in sites {
        match by_id.insert(Label::key(&site.id), site) {
            None => all.push(site),
            Some(other) if other.source.sha256 == site.source.sha256 => {}
            Some(other) => {
                return Err(SiteError::GaugeTwice {
                    id: site.id.clone(),
                    files: [other, site].map(|site| site.source.name()),
                });
            }
        }
    }
    Ok(all)
}

/// One gauge as it was read.
pub struct Entry {
    pub id: String,
    /// With the factor from its unit to m³/s.
    pub record: Result<(Record, f64), SiteError>,
    pub descriptors: BTreeMap<Edition, Result<Descriptors, SiteError>>,
    /// Also where other descriptors are missing.
    pub centroid: Option<[f64; 2]>,
    /// For QMED and for pooling. A gauge without a flag counts as suitable.
    pub suitability: [Option<bool>; 2],
}

impl Entry {
    /// With only these years, if any are given.
    pub fn gauge(
        &self,
        edition: Edition,
        years: Option<&BTreeSet<i32>>,
    ) -> Result<Gauge, SiteError> {
        let (record, factor) = self.record.as_ref().map_err(SiteError::clone)?;
        let kept = years.map(|years| record.clone().withholding_all_but(years));
        let [suits_qmed, suits_pooling] = self.suitability.map(|flag| flag != Some(false));
        Ok(Gauge {
            id: self.id.clone(),

            descriptors: self.descriptors[&edition].clone()?,
            floods: Floods::of(kept.as_ref().unwrap_or(record), *factor)
                .ok_or(SiteError::TooFewForFeh)?,
            suits_qmed,
            suits_pooling,
        })
    }
}

/// The gauges that serve each edition.
pub type Gauges = BTreeMap<Edition, Result<Arc<[Gauge]>, SiteError>>;

pub fn gauges(entries: &[Entry], years: Option<&BTreeSet<i32>>) -> Gauges {
    let of_edition = |edition: Edition| {
        let all: Arc<[Gauge]> =
            entries.iter().filter_map(|entry| entry.gauge(edition, years).ok()).collect();
        if let Some(first) = entries.first().filter(|_| all.is_empty()) {
            first.gauge(edition, years).map_err(|cause| SiteError::NoFehGauge {
                id: first.id.clone(),
                cause: cause.into(),
            })?;
        }
        let ratios = sorted(
            all.iter()
                .map(|gauge| gauge.floods.qmed / edition.rural_qmed(&gauge.descriptors))
                .collect(),
        );
        match (!ratios.is_empty()).then(|| percentile(&ratios, 0.5)) {
            Some(ratio) if ratio.ln().abs() > LARGEST_BIAS.ln() => {
                Err(SiteError::FarFromEquation { ratio })
            }
            _ => Ok(all),
        }
    };
    Edition::ALL.into_iter().map(|edition| (edition, of_edition(edition))).collect()
}
