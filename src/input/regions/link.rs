//! Ties each station to its regions: its catchment there, and which donors are the station itself.

use super::{Region, feh};
use crate::engine::record::{Record, Year};
use crate::engine::region::{Coordinates, Donor};
use crate::input::data::descriptors::DescriptorFile;
use crate::input::data::{Label, portable};
use crate::input::site::{Link, Site, SiteError, SitesError};
use crate::input::study::Study;
use crate::input::study::region::{COORDINATES, SiteAttributes};
use crate::input::suggestion::suggest;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// A region is learned anew for each fold, without the fold's stations. There are as many folds as
/// let all that learning weigh about so many records,
const RECORDS_WEIGHED: usize = 20_000;
/// but at least so many, so that a station loses no more than a twentieth of its region.
const FEWEST_FOLDS: usize = 20;
/// Two positions of one gauge differ by no more.
const SAME_PLACE_KM: f64 = 1.0;
/// Ratios of floods are the same if their logarithms agree to one part in this.
const RATIO_RESOLUTION: f64 = 1e4;

/// The ratios within each three floods in a row, which survive a change of unit, id or period.
pub(super) fn marks(record: &Record) -> BTreeSet<[i64; 2]> {
    let floods: Vec<f64> = record.values().filter(|&x| x > 0.0).collect();
    let mark =
        |run: &[f64]| [1, 2].map(|k| ((run[k] / run[0]).ln() * RATIO_RESOLUTION).round() as i64);
    floods.windows(3).map(mark).filter(|mark| *mark != [0; 2]).collect()
}

fn holds(donor: &Donor, record: &Record, place: Coordinates) -> bool {
    let is_there =
        donor.catchment.coordinates.is_some_and(|other| other.km_to(place) <= SAME_PLACE_KM);
    let is_held = |year: &Year| {
        donor.record.gauged().any(|other| (other.number, other.flood) == (year.number, year.flood))
    };
    is_there && record.gauged().next().is_some() && record.gauged().all(is_held)
}

/// Finds donors by their ids and by their floods.
struct Directory {
    by_id: HashMap<String, usize>,
    by_mark: HashMap<[i64; 2], Vec<usize>>,
    marks: Vec<usize>,
}

impl Directory {
    fn of(region: &Region) -> Self {
        let by_id = region
            .names
            .iter()
            .enumerate()
            .map(|(index, (id, _))| (Label::key(id), index))
            .collect();
        let mut directory = Self { by_id, by_mark: HashMap::new(), marks: Vec::new() };
        for (index, donor) in region.donors.iter().enumerate() {
            let marks = marks(&donor.record);
            directory.marks.push(marks.len());
            marks
                .into_iter()
                .for_each(|mark| directory.by_mark.entry(mark).or_default().push(index));
        }
        directory
    }

    /// The donors with one of the site's ids, or that share a third of the shorter record's marks. A
    /// record too short for marks is that of a donor at its place that has its floods in its years.
    fn find(&self, site: &Site, region: &Region, place: Option<Coordinates>) -> Vec<usize> {
        let marks = site.maxima.as_ref().map(|maxima| marks(&maxima.record)).unwrap_or_default();
        let mut shared = BTreeMap::<usize, usize>::new();
        for &donor in marks.iter().filter_map(|mark| self.by_mark.get(mark)).flatten() {
            *shared.entry(donor).or_default() += 1;
        }
        shared.retain(|&donor, count| 3 * *count >= marks.len().min(self.marks[donor]));
        let named = site.ids().filter_map(|id| self.by_id.get(&Label::key(id)).copied());
        let scant = site.maxima.as_ref().ok().zip(place).filter(|_| marks.is_empty());
        let holding = scant.into_iter().flat_map(|(maxima, place)| {
            (0..region.donors.len())
                .filter(move |&index| holds(&region.donors[index], &maxima.record, place))
        });
        Vec::from_iter(named.chain(shared.into_keys()).chain(holding).collect::<BTreeSet<_>>())
    }
}

fn uses(site: &Site, region: &Region) -> bool {
    site.plan
        .scenarios
        .iter()
        .flat_map(|plan| plan.settings.regions())
        .any(|id| id == region.plan.id)
}

fn check_attributes(study: &Study, site: &Site, regions: &[Region]) -> Result<(), SitesError> {
    let tables = || {
        regions
            .iter()
            .filter(|region| uses(site, region))
            .filter_map(|region| region.attributes.as_ref())
    };
    let coordinates = COORDINATES.map(|(name, _)| name);
    let uses_feh = regions.iter().any(|region| site.plan.uses_feh_of(&region.plan.id));
    let is_descriptor = |name: &str| uses_feh && feh::attribute_names().any(|known| known == name);
    let is_known = |name: &str| {
        coordinates.contains(&name)
            || is_descriptor(name)
            || tables().any(|table| table.column(name).is_ok())
    };
    let Some(name) = site.plan.attributes.values.keys().find(|name| !is_known(name)) else {
        return Ok(());
    };
    let known: BTreeSet<&str> = tables()
        .flat_map(|attributes| &attributes.header)
        .map(String::as_str)
        .chain(coordinates)
        .collect();
    Err(SitesError::UnknownAttribute {
        study: study.path.clone(),
        station: site.id.clone(),
        name: name.clone(),
        suggestion: suggest(name, &Vec::from_iter(known)),
    })
}

/// A file that cannot be read fails its own station only.
fn read_attributes(study: &Study, site: &mut Site) {
    let SiteAttributes { path, values } = &site.plan.attributes;
    if let Some(path) = path {
        match DescriptorFile::open(&study.locate(path)) {
            Ok(file) => {
                let is_overruled =
                    |name: &String| values.keys().any(|given| given.eq_ignore_ascii_case(name));
                site.attributes
                    .extend(file.values.into_iter().filter(|(name, _)| !is_overruled(name)));
                site.attributes_file = Some((portable(path), file.sha256));
            }
            Err(cause) => site.maxima = Err(SiteError::InFile { path: portable(path), cause }),
        }
    }
    site.attributes.extend(values.clone());
}

/// Folds are planned for all stations of the study, so that a run of one gives the same figures.
pub fn link(study: &Study, sites: &mut [Site], regions: &mut [Region]) -> Result<(), SitesError> {
    for site in sites.iter_mut() {
        check_attributes(study, site, regions)?;
        read_attributes(study, site);
        let [latitude, longitude] = COORDINATES.map(|(name, _)| site.attributes.get(name).copied());
        site.coordinates = latitude
            .zip(longitude)
            .map(|(latitude, longitude)| Coordinates { latitude, longitude });
    }
    for region in regions {
        let directory = Directory::of(region);
        for site in sites.iter_mut() {
            let is_listed =
                |id: &&str| region.attributes.as_ref().is_some_and(|table| table.has(id));
            let (id, given) = (site.ids().find(is_listed).unwrap_or(&site.id), &site.attributes);
            let coordinates = region.coordinates(id, given).ok().flatten();
            let link = uses(site, region).then(|| Link {
                catchment: region.catchment(id, given),
                predictors: region.predictors(id, given).unwrap_or_default(),
                itself: directory.find(site, region, site.coordinates.or(coordinates)),
                fold: None,
                descriptors: if region.feh_entries.is_empty() {
                    BTreeMap::new()
                } else {
                    region.descriptors(id, given)
                },
            });
            site.coordinates = site.coordinates.or(coordinates);
            site.links.extend(link.map(|link| (region.plan.id.clone(), link)));
            let mut pooled =
                site.plan.scenarios.iter().filter_map(|plan| plan.settings.pooling.as_ref());
            if site.plan.is_ungauged
                && site.unit.is_none()
                && pooled.any(|pooling| pooling.region == region.plan.id)
            {
                site.unit.clone_from(&region.unit);
            }
        }
        let links = sites.iter_mut().filter_map(|site| site.links.get_mut(&region.plan.id));
        let mut members: Vec<&mut Link> = links.filter(|link| !link.itself.is_empty()).collect();
        members.sort_by(|a, b| a.itself.cmp(&b.itself));
        let most = FEWEST_FOLDS.max(RECORDS_WEIGHED / region.donors.len().max(1));
        let mut folds = vec![BTreeSet::new(); most];
        for (rank, alike) in members.chunk_by_mut(|a, b| a.itself == b.itself).enumerate() {
            folds[rank % most].extend(&alike[0].itself);
            alike.iter_mut().for_each(|link| link.fold = Some(rank % most));
        }
        region.folds =
            folds.into_iter().filter(|fold| !fold.is_empty()).map(Vec::from_iter).collect();
    }
    Ok(())
}
