//! Gives an FEH fit its site and its gauges, and finds those that the analyst names.

use super::model::in_region;
use crate::analysis::failure::Failure;
use crate::engine::classical::feh::{self, Choice, Descriptors, Edition, Gauge, SMALL_AREAS};
use crate::engine::diagnostic::{Diagnostic, GroupDiagnostic};
use crate::input::data::Label;
use crate::input::regions::Region;
use crate::input::regions::feh::{Entry, Gauges, to_cubic_metres};
use crate::input::site::{Site, SiteError};
use crate::input::study::classical::{Classical, Donors, FehInputs};
use crate::input::suggestion::suggest;

/// A site is another catchment than a gauge's if their areas differ by this factor, or their centroids by so many km.
const OTHER_AREA: f64 = 1.2;
const OTHER_CENTROID_KM: f64 = 5.0;
/// A gauge that suits QMED alone is missed only within so many km, where the eight nearest usually lie.
const DONOR_KM: f64 = 25.0;
const MOST_NAMED: usize = 10;

struct Directory<'a> {
    region: &'a Region<'a>,
    edition: Edition,
    gauges: &'a [Gauge],
    /// The keys of every id under which the site is known.
    own_ids: Vec<String>,
}

impl Directory<'_> {
    fn is_itself(&self, id: &str) -> bool {
        // To fold every gauge's id for every site of a network would take longer than the method.
        match id.bytes().all(|byte| byte.is_ascii_digit()) {
            true => self.own_ids.iter().any(|key| key == id.trim_start_matches('0')),
            false => self.own_ids.contains(&Label::key(id)),
        }
    }

    fn place(&self, key: &'static str, id: &Label) -> Result<usize, Failure> {
        let entries = &self.region.feh_entries;
        let unusable = || match entries.iter().find(|entry| id.matches(&entry.id)) {
            Some(entry) => {
                let cause =
                    entry.gauge(self.edition, None).err().unwrap_or(SiteError::TooFewForFeh);
                Failure::UnusableGauge { key, id: id.0.clone(), cause: cause.into() }
            }
            None => {
                let suggestion =
                    suggest(&id.0, &Vec::from_iter(entries.iter().map(|entry| entry.id.as_str())));
                Failure::NoSuchGauge { key, id: id.0.clone(), suggestion }
            }
        };
        self.gauges.iter().position(|gauge| id.matches(&gauge.id)).ok_or_else(unusable)
    }

    /// Also those that would not serve in any case may be excluded.
    fn excluded(&self, ids: &[Label]) -> Result<Vec<usize>, Failure> {
        let others =
            ids.iter().filter(|id| !self.is_itself(&id.0)).map(|id| self.place("exclude", id));
        others.filter(|place| !matches!(place, Err(Failure::UnusableGauge { .. }))).collect()
    }

    fn donors(&self, ids: &[Label]) -> Result<Vec<usize>, Failure> {
        let others = ids.iter().filter(|id| !self.is_itself(&id.0));
        let places: Vec<usize> =
            others.map(|id| self.place("donors", id)).collect::<Result<_, _>>()?;
        for (k, gauge) in places.iter().map(|&place| &self.gauges[place]).enumerate() {
            let mut earlier = places[..k].iter().map(|&place| &self.gauges[place]);
            if let Some(other) =
                earlier.find(|other| other.descriptors.centroid == gauge.descriptors.centroid)
            {
                return Err(Failure::DonorsShareCentroid {
                    ids: [other.id.clone(), gauge.id.clone()],
                });
            }
        }
        Ok(places)
    }

    fn members(&self, ids: &[Label]) -> Result<Vec<Option<usize>>, Failure> {
        ids.iter()
            .map(|id| (!self.is_itself(&id.0)).then(|| self.place("members", id)).transpose())
            .collect()
    }
}

/// A gauge's floods with another catchment's descriptors give a figure for neither.
fn check_same_catchment(site: &Descriptors, gauge: &Gauge) -> Result<(), Failure> {
    let (areas, km) = ([site.area, gauge.descriptors.area], site.km_to(&gauge.descriptors));
    match (areas[0] / areas[1]).ln().abs() > OTHER_AREA.ln() || km > OTHER_CENTROID_KM {
        true => Err(Failure::OtherCatchment { id: gauge.id.clone(), areas, km }),
        false => Ok(()),
    }
}

fn is_small(request: &Classical, edition: Edition, area: f64) -> Result<bool, Failure> {
    match request.small_catchment {
        Some(true) if area > SMALL_AREAS[1] => {
            Err(Failure::NotSmall { area, most: SMALL_AREAS[1] })
        }
        choice => Ok(choice.unwrap_or(edition == Edition::Of2008 && area < SMALL_AREAS[0])),
    }
}

/// A site that `is_left_out` does not see its own gauge in the region.
pub fn inputs(
    site: &Site,
    request: &Classical,
    region: &Region,
    gauges: &Gauges,
    is_left_out: bool,
) -> Result<FehInputs, Failure> {
    let (edition, link) =
        request.edition.zip(site.links.get(&region.plan.id)).ok_or(Failure::Fault)?;
    let descriptors = *link.descriptors.get(&edition).ok_or(Failure::Fault)?.as_ref()?;
    let gauges = gauges
        .get(&edition)
        .ok_or(Failure::Fault)?
        .as_ref()
        .map_err(|cause| in_region(region, cause.into()))?;
    let of_donors = link.itself.iter().map(|&donor| region.names[donor].0.as_str());
    let directory = Directory {
        region,
        edition,
        gauges,
        own_ids: site.ids().chain(of_donors).map(Label::key).collect(),
    };
    let itself: Vec<usize> =
        (0..gauges.len()).filter(|&place| directory.is_itself(&gauges[place].id)).collect();
    itself.first().map_or(Ok(()), |&place| check_same_catchment(&descriptors, &gauges[place]))?;
    let exclude = request.exclude.as_deref().unwrap_or_default();
    let pools_itself = !exclude.iter().any(|id| directory.is_itself(&id.0));
    let is_small = is_small(request, edition, descriptors.area)?;
    let donors = match &request.donors {
        None => Choice::Nearest(edition.donors(is_small)),
        Some(Donors::Nearest(count)) => Choice::Nearest(*count),
        Some(Donors::Named(ids)) => Choice::Named(directory.donors(ids)?),
    };
    let expansion = request.urban_year.map_or(1.0, |year| edition.urban_expansion(year));
    let stand_in = itself.first().filter(|_| site.plan.is_ungauged && pools_itself && !is_left_out);
    Ok(FehInputs {
        floods: stand_in.map(|&place| gauges[place].floods),
        site: feh::Site {
            id: itself.first().map_or(&site.id, |&place| &gauges[place].id).clone(),
            edition,
            descriptors,
            urbext: (descriptors.urbext * expansion).min(1.0),
            is_small,
            donors,
            members: request.members.as_deref().map(|ids| directory.members(ids)).transpose()?,
            barred: [directory.excluded(exclude)?, itself].concat(),
            pools_itself,
        },
        gauges: gauges.clone(),
        to_site_unit: to_cubic_metres(site.unit.as_deref()).map_err(Failure::Site)?.recip(),
    })
}

/// What a reviewer should know of the region's gauges.
pub fn diagnostics(region: &Region, request: &Classical, inputs: &FehInputs) -> Vec<Diagnostic> {
    let (entries, id) = (&region.feh_entries, || region.plan.id.clone());
    let unflagged = entries.iter().filter(|entry| entry.suitability.contains(&None)).count();
    let site = inputs.site.descriptors;
    let is_near = |entry: &Entry| {
        entry
            .centroid
            .is_none_or(|centroid| site.km_to(&Descriptors { centroid, ..site }) < DONOR_KM)
    };
    let is_lost = |entry: &&Entry| {
        (entry.record.is_err() || entry.descriptors[&inputs.site.edition].is_err())
            && (entry.suitability[1] != Some(false)
                || entry.suitability[0] != Some(false) && is_near(entry))
            && !request.exclude.iter().flatten().any(|id| id.matches(&entry.id))
    };
    let lost: Vec<&Entry> = entries.iter().filter(is_lost).collect();
    let found = [
        (unflagged > 0)
            .then(|| GroupDiagnostic::UnflaggedGauges { region: id(), count: unflagged }),
        lost.first().map(|_| GroupDiagnostic::UnusableGauges {
            region: id(),
            count: lost.len(),
            first: lost.iter().take(MOST_NAMED).map(|entry| entry.id.clone()).collect(),
        }),
    ];
    found.into_iter().flatten().map(Diagnostic::Group).collect()
}
