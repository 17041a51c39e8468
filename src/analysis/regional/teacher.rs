//! Writes what a study's regions have learned into its stations' settings.

use super::school::{Purpose, School, in_region, prior_recipe, trend_recipe};
use crate::analysis::failure::Failure;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::region::homogeneity::HETEROGENEOUS;
use crate::engine::region::{Pooled, check_count};
use crate::input::regions::Region;
use crate::input::sites::Site;
use crate::input::study::Settings;

pub struct Teacher<'a> {
    pub(super) schools: Vec<School<'a>>,
    purpose: Purpose<'a>,
}

/// Why pooling will fail, as far as that shows without learning.
pub fn obstacle(site: &Site, settings: &Settings, regions: &[Region]) -> Result<(), Failure> {
    let Some(pooling) = &settings.pooling else { return Ok(()) };
    let region = regions.iter().find(|own| own.plan.id == pooling.region).ok_or(Failure::Fault)?;
    let link = site.links.get(&pooling.region).ok_or(Failure::Fault)?;
    link.catchment.as_ref().map_err(|cause| in_region(region, cause.into()))?;
    check_count(region.sound.saturating_sub(link.own.len()), region.plan.predictors.len())
        .map_err(|cause| in_region(region, cause.into()))
}

impl<'a> Teacher<'a> {
    pub fn new(regions: &'a [Region<'a>], sites: &[Site], purpose: Purpose<'a>) -> Self {
        Self {
            schools: regions.iter().map(|region| School::new(region, sites, purpose)).collect(),
            purpose,
        }
    }

    fn school(&self, id: &str) -> Result<&School<'a>, Failure> {
        self.schools.iter().find(|own| own.region.plan.id == id).ok_or(Failure::Fault)
    }

    /// A scenario's settings with what its regions teach about the site, and the diagnostics of that.
    pub fn teach(
        &self,
        site: &Site,
        settings: &Settings,
    ) -> Result<(Settings, Vec<Diagnostic>), Failure> {
        let (mut taught, mut diagnostics) = (settings.clone(), Vec::new());
        let is_ungauged = site.plan.is_ungauged || matches!(self.purpose, Purpose::LeavingOut);
        if let Some(pooling) = &mut taught.pooling {
            let school = self.school(&pooling.region)?;
            let catchment = school.catchment(site)?;
            let (learned, _) = school
                .lesson(school.priors.get(&(prior_recipe(settings), school.link(site)?.fold)))?;
            // A gauge of the region is within its range by definition.
            if is_ungauged || school.link(site)?.own.is_empty() {
                diagnostics.extend(school.outside_range(&learned.design, catchment));
            }
            let size = is_ungauged.then(|| school.size(site, &mut diagnostics)).transpose()?;
            let priors = learned.priors(catchment);
            taught.prior_weights = priors.iter().map(|&(name, weight, _)| (name, weight)).collect();
            let attributes = school.attributes(catchment);
            pooling.learned = Some(Pooled { priors, donors: learned.donors, attributes, size });
        }
        if let Some(trend) = &mut taught.trend
            && let Some(region) = &trend.region
        {
            let school = self.school(region)?;
            let learned = school
                .lesson(school.trends.get(&(trend_recipe(trend), school.link(site)?.fold)))?;
            (trend.mean, trend.sd) = (Some(learned.mean), Some(learned.sd));
        }
        for request in &mut taught.classical {
            let Some(region) = request.region.clone() else { continue };
            let school = self.school(&region)?;
            request.group = Some(school.group(site, request, is_ungauged)?);
            let h1 = school.homogeneity.as_ref().map(|own| own.h1);
            let h1 = h1.filter(|&own| own >= HETEROGENEOUS[1] && request.pooling_years.is_none());
            let diagnostic = h1.map(|h1| Diagnostic::Heterogeneous { region, h1 });
            diagnostics.extend(diagnostic.filter(|own| !diagnostics.contains(own)));
        }
        Ok((taught, diagnostics))
    }
}
