//! What a region's regression says of the size of one site's floods, and how far to trust it.

use super::model::{Fold, RegionalModel};
use crate::analysis::failure::Failure;
use crate::engine::bayes::regional::IndexFloodPrior;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::record::FEWEST_YEARS;
use crate::engine::region::regression::IndexFloodRegression;
use crate::engine::region::{Catchment, Donor, Neighbour, Pooled, SAME_RIVER_AREAS, SameRiver};
use crate::input::data::unit::Unit;
use crate::input::site::{Site, SiteError};

/// An ungauged site is warned if more than this share of its region's gauges have dry years.
const MOST_DRY_DONORS: f64 = 0.1;
/// or if the median flood's factor of error is larger than this. Area alone gives 1.8 across the US.
const LARGEST_ERROR: f64 = 2.2;
/// A gauge is probably on a site's river within so many km, if their areas are alike.
const SAME_RIVER_KM: f64 = 5.0;
/// A neighbour with a smaller weight is not named.
const LEAST_WEIGHT: f64 = 0.02;

impl RegionalModel<'_> {
    fn ungauged_diagnostics(
        &self,
        model: &IndexFloodRegression,
        fold: Fold,
        catchment: &Catchment,
    ) -> impl Iterator<Item = Diagnostic> {
        let (region, factor) = (|| self.region.plan.id.clone(), model.error.exp());
        let odd = model.odd.map(|place| self.ids(fold)[place].clone());
        let count =
            |is_so: fn(&Donor) -> bool| self.donors.values().filter(|donor| is_so(donor)).count();
        let share = count(|donor| donor.record.dry_years() > 0) as f64 / self.donors.len() as f64;
        let donors = count(|donor| donor.to_region_unit.is_none());
        let weak = match self.region.plan.predictors.is_empty() {
            true => Some(Diagnostic::NoPredictors { region: region() }),
            false => (factor > LARGEST_ERROR)
                .then(|| Diagnostic::WeakPredictors { region: region(), factor }),
        };
        let all = [
            odd.map(|id| Diagnostic::OddDonor { region: region(), id }).or(weak),
            model
                .remoteness(catchment)
                .map(|km| Diagnostic::FarFromRegion { region: region(), km }),
            (share > MOST_DRY_DONORS).then(|| Diagnostic::DryDonors { region: region(), share }),
            (donors > 0).then(|| Diagnostic::DonorsWithoutUnit { region: region(), donors }),
        ];
        all.into_iter().flatten()
    }

    /// Of the donors that a fold's regression is learned from.
    fn ids(&self, fold: Fold) -> Vec<&String> {
        let ids = self.donors.keys().map(|&index| (index, &self.region.names[index].0)).collect();
        self.outside(fold, &ids).into_iter().copied().collect()
    }

    /// From the region's unit. Where only one of the two states a unit, they are taken to be the same.
    fn to_site_unit(&self, site: &Site) -> Result<(f64, Option<Diagnostic>), Failure> {
        match (&self.region.unit, &site.unit) {
            (Some(from), Some(to)) => match Unit::parse(from).factor_to(&Unit::parse(to)) {
                Ok(factor) => Ok((factor, None)),
                Err(cause) => Err(self.failure(&SiteError::Data(cause))),
            },
            (None, Some(unit)) => {
                let region = self.region.plan.id.clone();
                Ok((1.0, Some(Diagnostic::RegionUnitAssumed { region, unit: unit.clone() })))
            }
            _ => Ok((1.0, None)),
        }
    }

    /// Of the gauges that are probably on a site's river, the nearest to it in area.
    fn same_river(
        &self,
        site: &Site,
        is_ungauged: bool,
        catchment: &Catchment,
        to_site_unit: f64,
    ) -> Option<SameRiver> {
        let predictors = &self.region.plan.predictors;
        let place = predictors
            .iter()
            .position(|predictor| predictor.attribute.to_lowercase().contains("area"))?;
        let area =
            |catchment: &Catchment| predictors[place].attribute_at(catchment.predictors[place]);
        // A station's own record is no other gauge, but a site that lacks `data` should hear of it.
        let itself = if is_ungauged { &[][..] } else { &self.link(site).ok()?.itself };
        let near = self.donors.iter().filter(|(index, _)| !itself.contains(index)).filter_map(
            |(&index, donor)| {
                let km = catchment.coordinates?.km_to(donor.catchment.coordinates?);
                let area_ratio = area(catchment) / area(&donor.catchment);
                let to_site_unit = to_site_unit * donor.to_region_unit?;
                (km <= SAME_RIVER_KM && SAME_RIVER_AREAS.contains(&area_ratio)).then(|| SameRiver {
                    id: self.region.names[index].0.clone(),
                    km,
                    area_ratio,
                    to_site_unit,
                    record: donor.record.clone(),
                })
            },
        );
        near.min_by(|a, b| a.area_ratio.ln().abs().total_cmp(&b.area_ratio.ln().abs()))
    }

    /// Gives a site the prior of its index flood, and returns the diagnostics of that.
    pub fn add_index_flood(
        &self,
        site: &Site,
        is_ungauged: bool,
        pooled: &mut Pooled,
    ) -> Result<Vec<Diagnostic>, Failure> {
        let (link, catchment) = (self.link(site)?, self.catchment(site)?);
        let model = self.cached(self.regressions.get(&link.fold))?;
        let (factor, assumed) = self.to_site_unit(site)?;
        let predicted = model.predict(catchment);
        pooled.index_flood =
            Some(IndexFloodPrior { ln_median: predicted.ln_median + factor.ln(), ..predicted });
        let ids = self.ids(link.fold);
        let weighty = model
            .neighbours(catchment)
            .into_iter()
            .filter(|&(.., weight)| weight.abs() >= LEAST_WEIGHT);
        pooled.neighbours = weighty
            .map(|(place, km, weight)| Neighbour { id: ids[place].clone(), km, weight })
            .collect();
        pooled
            .neighbours
            .sort_by(|a, b| b.weight.total_cmp(&a.weight).then_with(|| a.id.cmp(&b.id)));
        let years = site.maxima.as_ref().map_or(0, |maxima| maxima.record.gauged().count());
        if years < FEWEST_YEARS {
            pooled.same_river = self.same_river(site, is_ungauged, catchment, factor);
        }
        if !is_ungauged {
            // A gauge of the region is in its unit by definition.
            return Ok(Vec::from_iter(assumed.filter(|_| link.itself.is_empty())));
        }
        Ok(assumed
            .into_iter()
            .chain(self.ungauged_diagnostics(model, link.fold, catchment))
            .collect())
    }
}
