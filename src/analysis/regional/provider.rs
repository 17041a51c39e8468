//! Writes what a study's regions have learned into its stations' settings.

use super::model::{Purpose, RegionalModel, in_region, prior_key, trend_key};
use crate::analysis::failure::Failure;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::region::homogeneity::HETEROGENEOUS;
use crate::engine::region::{Pooled, check_count};
use crate::input::regions::Region;
use crate::input::site::Site;
use crate::input::study::Settings;

pub struct PriorProvider<'a> {
    pub(super) models: Vec<RegionalModel<'a>>,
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

impl<'a> PriorProvider<'a> {
    pub fn new(regions: &'a [Region<'a>], sites: &[Site], purpose: Purpose<'a>) -> Self {
        Self {
            models: regions
                .iter()
                .map(|region| RegionalModel::new(region, sites, purpose))
                .collect(),
            purpose,
        }
    }

    fn regional(&self, id: &str) -> Result<&RegionalModel<'a>, Failure> {
        self.models.iter().find(|own| own.region.plan.id == id).ok_or(Failure::Fault)
    }

    /// A scenario's settings with its regions' priors for the site, and the diagnostics of that.
    pub fn with_priors(
        &self,
        site: &Site,
        settings: &Settings,
    ) -> Result<(Settings, Vec<Diagnostic>), Failure> {
        let (mut completed, mut diagnostics) = (settings.clone(), Vec::new());
        let is_ungauged = site.plan.is_ungauged || matches!(self.purpose, Purpose::LeavingOut);
        if let Some(pooling) = &mut completed.pooling {
            let regional = self.regional(&pooling.region)?;
            let catchment = regional.catchment(site)?;
            let (learned, _) = regional
                .cached(regional.priors.get(&(prior_key(settings), regional.link(site)?.fold)))?;
            // A gauge of the region is within its range by definition.
            if is_ungauged || regional.link(site)?.own.is_empty() {
                diagnostics.extend(regional.outside_range(&learned.design, catchment));
            }
            let index_flood =
                is_ungauged.then(|| regional.index_flood(site, &mut diagnostics)).transpose()?;
            let priors = learned.priors(catchment);
            completed.prior_weights =
                priors.iter().map(|&(name, weight, _)| (name, weight)).collect();
            let attributes = regional.attributes(catchment);
            pooling.learned =
                Some(Pooled { priors, donors: learned.donors, attributes, index_flood });
        }
        if let Some(trend) = &mut completed.trend
            && let Some(region) = &trend.region
        {
            let regional = self.regional(region)?;
            let learned = regional
                .cached(regional.trends.get(&(trend_key(trend), regional.link(site)?.fold)))?;
            (trend.mean, trend.sd) = (Some(learned.mean), Some(learned.sd));
        }
        for request in &mut completed.classical {
            let Some(region) = request.region.clone() else { continue };
            let regional = self.regional(&region)?;
            request.group = Some(regional.group(site, request, is_ungauged)?);
            let h1 = regional.homogeneity.as_ref().map(|own| own.h1);
            let h1 = h1.filter(|&own| own >= HETEROGENEOUS[1] && request.pooling_years.is_none());
            let diagnostic = h1.map(|h1| Diagnostic::Heterogeneous { region, h1 });
            diagnostics.extend(diagnostic.filter(|own| !diagnostics.contains(own)));
        }
        Ok((completed, diagnostics))
    }
}
