//! A region's own results.

use super::model::RegionalModel;
use super::provider::PriorProvider;
use crate::engine::region::homogeneity::{critical_discordancy, discordancies};
use crate::engine::region::index_flood::Ratios;
use crate::engine::region::learn::{Hyperparameters, Learned};
use crate::engine::region::regression::IndexFloodRegression;
use crate::results::region::*;
use crate::results::{FileHash, Text};

impl From<Ratios> for LRatios {
    fn from(Ratios { l, years, .. }: Ratios) -> Self {
        Self { years, l_cv: l.scale, l_skew: l.skew, l_kurtosis: l.kurtosis }
    }
}

fn prior((learned, censored): &(Learned, bool)) -> Prior {
    let family = |hyperparameters: &Hyperparameters| {
        let [spread, shape] = [0, 1].map(|k| Regression {
            centre: hyperparameters.coefficients[(0, k)],
            effects: hyperparameters.coefficients.column(k).iter().skip(1).copied().collect(),
            scatter: hyperparameters.scatter()[k],
        });
        FamilyPrior { name: hyperparameters.name, weight: hyperparameters.weight, spread, shape }
    };
    Prior {
        donors: learned.donors,
        censored: *censored,
        shared_error: learned.shared,
        families: learned.families.iter().map(family).collect(),
    }
}

fn median(model: &IndexFloodRegression) -> MedianModel {
    let effects = model.coefficients.iter().skip(1).copied().collect();
    MedianModel {
        ln_median: Regression { centre: model.coefficients[0], effects, scatter: model.error },
        kriged_share: model.kriging.share,
        range_km: model.kriging.range_km,
    }
}

fn describe(regional: &RegionalModel) -> Region {
    let (region, plan) = (regional.region, regional.region.plan);
    let ratios: Vec<Ratios> = regional.ratios.values().copied().collect();
    let discordancies = discordancies(&ratios);
    let gauge = |(rank, (&index, &of_gauge)): (usize, (&usize, &Ratios))| Gauge {
        id: region.names[index].0.clone(),
        name: region.names[index].1.clone(),
        coordinates: region.donors[index].catchment.coordinates,
        ratios: of_gauge.into(),
        mean: region.donors[index].mean_flood(),
        attributes: regional
            .attributes(region.donors[index].catchment.predictors.iter().copied().map(Some)),
        discordancy: discordancies.as_ref().map(|all| all[rank]),
    };
    let unfit = region.passed_over.iter().map(|(id, why)| (id, Text::of("unfit", why)));
    let unfitted =
        regional.unfitted.iter().map(|(&index, why)| (&region.names[index].0, why.text()));
    let whole = regional.priors.iter().filter(|((_, fold), _)| fold.is_none());
    let homogeneity = regional.homogeneity.as_ref();
    Region {
        id: plan.id.clone(),
        name: plan.name.clone().unwrap_or(plan.id.clone()),
        description: plan.description.clone(),
        files: region
            .files
            .clone()
            .into_iter()
            .map(|(path, sha256)| FileHash { path, sha256 })
            .collect(),
        unit: region.unit.clone(),
        predictors: plan.predictors.iter().map(|predictor| predictor.text.clone()).collect(),
        stations: regional.ratios.iter().enumerate().map(gauge).collect(),
        passed_over: unfit
            .chain(unfitted)
            .map(|(id, reason)| PassedOver { id: id.clone(), reason })
            .collect(),
        mean_ratios: (!ratios.is_empty()).then(|| Ratios::mean(&ratios).into()),
        critical_discordancy: critical_discordancy(ratios.len()),
        heterogeneity: homogeneity.map(|homogeneity| Heterogeneity {
            h1: homogeneity.h1,
            simulations: homogeneity.simulations,
        }),
        fits: homogeneity
            .iter()
            .flat_map(|homogeneity| &homogeneity.fits)
            .map(|&(name, z)| FitMeasure { name, z })
            .collect(),
        priors: whole.filter_map(|(_, learned)| learned.as_ref().ok()).map(prior).collect(),
        median: regional
            .regressions
            .get(&None)
            .and_then(|regression| regression.as_ref().ok())
            .map(median),
    }
}

impl PriorProvider<'_> {
    pub fn regions(&self) -> Vec<Region> {
        self.models.iter().map(describe).collect()
    }
}
