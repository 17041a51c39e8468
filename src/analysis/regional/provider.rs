//! Writes what a study's regions have learned into its stations' settings.

use super::feh;
use super::model::{Purpose, RegionalModel, in_region, prior_key, trend_key, uses_regression};
use crate::analysis::failure::Failure;
use crate::engine::diagnostic::{Diagnostic, add_new};
use crate::engine::region::homogeneity::HETEROGENEOUS;
use crate::engine::region::{Pooled, check_count};
use crate::input::regions::Region;
use crate::input::site::Site;
use crate::input::study::Settings;
use crate::input::study::analysis::Method;
use std::collections::BTreeSet;

pub struct PriorProvider<'a> {
    pub(super) models: Vec<RegionalModel<'a>>,
    purpose: Purpose<'a>,
}

/// Why pooling or an FEH fit will fail, as far as that shows without learning.
pub fn obstacle(site: &Site, settings: &Settings, regions: &[Region]) -> Result<(), Failure> {
    let named = |id: Option<&String>| {
        regions.iter().find(|region| Some(&region.plan.id) == id).ok_or(Failure::Fault)
    };
    for request in settings.classical.iter().filter(|request| request.method == Method::Feh) {
        let region = named(request.region.as_ref())?;
        feh::inputs(site, request, region, &region.feh_gauges, false)?;
    }
    let Some(pooling) = &settings.pooling else { return Ok(()) };
    let region = named(Some(&pooling.region))?;
    let link = site.links.get(&pooling.region).ok_or(Failure::Fault)?;
    if let Some(cause) = link.obstacle(site.plan.is_ungauged) {
        return Err(in_region(region, cause.into()));
    }
    check_count(region.sound.saturating_sub(link.itself.len()), region.plan.predictors.len())
        .map_err(|cause| in_region(region, cause.into()))
}

/// What a region says of a site.
fn pooled(
    regional: &RegionalModel,
    site: &Site,
    settings: &Settings,
    is_ungauged: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Pooled, Failure> {
    let (link, plan) = (regional.link(site)?, regional.region.plan);
    if let Some(cause) = link.obstacle(is_ungauged) {
        return Err(regional.failure(cause));
    }
    let (learned, _) = regional.cached(regional.priors.get(&(prior_key(settings), link.fold)))?;
    let mut pooled = Pooled {
        priors: learned.priors(&link.predictors),
        donors: learned.donors,
        attributes: regional.attributes(link.predictors.iter().copied()),
        ..Pooled::default()
    };
    let region = plan.id.clone();
    let Ok(catchment) = &link.catchment else {
        let lacking =
            plan.predictors.iter().zip(&link.predictors).filter(|(_, value)| value.is_none());
        let attributes: BTreeSet<String> =
            lacking.map(|(predictor, _)| predictor.attribute.clone()).collect();
        diagnostics
            .push(Diagnostic::LacksPredictors { region, attributes: Vec::from_iter(attributes) });
        return Ok(pooled);
    };
    // A gauge of the region is within its range by definition.
    if is_ungauged || link.itself.is_empty() {
        diagnostics.extend(regional.outside_range(&learned.design, catchment));
    }
    if is_ungauged || uses_regression(settings, regional.region) {
        match regional.add_index_flood(site, is_ungauged, &mut pooled) {
            Ok(of_regression) => diagnostics.extend(of_regression),
            Err(cause) if is_ungauged => return Err(cause),
            Err(_) => diagnostics.push(Diagnostic::RegressionUnused { region }),
        }
    }
    Ok(pooled)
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
        self.models.iter().find(|regional| regional.region.plan.id == id).ok_or(Failure::Fault)
    }

    /// A scenario's settings with its regions' priors for the site, and the diagnostics of that.
    pub fn with_priors(
        &self,
        site: &Site,
        settings: &Settings,
    ) -> Result<(Settings, Vec<Diagnostic>), Failure> {
        let (mut completed, mut diagnostics) = (settings.clone(), Vec::new());
        let is_ungauged = self.purpose.takes_as_ungauged(site);
        if let Some(pooling) = &mut completed.pooling {
            let pooled = pooled(
                self.regional(&pooling.region)?,
                site,
                settings,
                is_ungauged,
                &mut diagnostics,
            )?;
            completed.prior_weights =
                pooled.priors.iter().map(|&(name, weight, _)| (name, weight)).collect();
            pooling.learned = Some(pooled);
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
            let found = if request.method == Method::Feh {
                let is_left_out = matches!(self.purpose, Purpose::LeavingOut(_));
                let inputs =
                    feh::inputs(site, request, regional.region, &regional.feh_gauges, is_left_out)?;
                let found = feh::diagnostics(regional.region, request, &inputs);
                request.feh = Some(inputs);
                found
            } else {
                request.group = Some(regional.group(site, request, is_ungauged)?);
                let h1 = regional.homogeneity.as_ref().map(|homogeneity| homogeneity.h1);
                let h1 = h1.filter(|&h1| h1 >= HETEROGENEOUS[1] && request.pooling_years.is_none());
                Vec::from_iter(h1.map(|h1| Diagnostic::Heterogeneous { region, h1 }))
            };
            add_new(&mut diagnostics, found);
        }
        Ok((completed, diagnostics))
    }
}
