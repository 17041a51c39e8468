//! A scenario of a site without a record.

use crate::analysis::failure::Failure;
use crate::analysis::scenario::{add_stages, curve_periods, flood_chance, level};
use crate::analysis::{classical, diagnostics, opinions};
use crate::engine::bayes::Location;
use crate::engine::bayes::weights::posterior_weights;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::region::RegionError;
use crate::engine::region::regression::IndexFloodPrior;
use crate::engine::region::ungauged::{Curves, Ungauged};
use crate::input::study::change::DesignLife;
use crate::input::study::{ScenarioPlan, Settings};
use crate::results::change::LifeLevel;
use crate::results::region::PoolingFound;
use crate::results::*;

/// The candidates under their regional priors, with the weights that any opinions leave them.
pub struct Priors {
    curves: Vec<Curves>,
    weights: Vec<f64>,
}

fn river<'a>(
    parts: Vec<(f64, &'a Curves)>,
    index_flood: IndexFloodPrior,
    settings: &Settings,
) -> Result<Ungauged<'a>, Failure> {
    Ungauged::new(parts, index_flood, 0.5 * (1.0 - settings.credible_mass))
        .ok_or(Failure::LevelBeyondNumbers)
}

pub fn index_flood(settings: &Settings) -> Result<IndexFloodPrior, Failure> {
    settings.pooled().and_then(|own| own.index_flood).ok_or(Failure::Fault)
}

impl Priors {
    pub fn new(settings: &Settings) -> Result<Self, Failure> {
        let families = settings.distributions.iter().filter_map(|own| own.0.family());
        let curves = families.map(|family| {
            let model = settings.model(family, Location::Fixed(0.0));
            let curves = model.region.and_then(|prior| Curves::new(&model, &prior));
            curves.ok_or(RegionError::NoPriorMass { family: family.name() })
        });
        let curves: Vec<Curves> = curves.collect::<Result<_, _>>()?;
        let prior: Vec<f64> =
            settings.distributions.iter().map(|own| settings.prior_weights[own.0.name()]).collect();
        let weights = posterior_weights(
            &prior,
            &curves.iter().map(|own| own.ln_marginal).collect::<Vec<_>>(),
        );
        Ok(Self { curves, weights })
    }

    pub fn at(
        &self,
        index_flood: IndexFloodPrior,
        settings: &Settings,
    ) -> Result<Ungauged<'_>, Failure> {
        river(self.weights.iter().copied().zip(&self.curves).collect(), index_flood, settings)
    }

    fn distribution(
        &self,
        index: usize,
        settings: &Settings,
        curve_periods: &[f64],
        longest: Level,
    ) -> Result<Distribution, Failure> {
        let (name, curves, weight) =
            (settings.distributions[index].0.name(), &self.curves[index], self.weights[index]);
        let alone = river(vec![(1.0, curves)], index_flood(settings)?, settings)?;
        Ok(Distribution {
            name,
            label: Text::named("family", name),
            prior_weight: settings.prior_weights[name],
            log_marginal: Some(curves.ln_marginal),
            log_marginal_laplace: None,
            log_likelihood: None,
            unbounded_likelihood: false,
            weight,
            weight_exact: Some(weight),
            weight_laplace: None,
            tail_share: longest
                .bayes
                .map(|flood| weight * alone.chance(flood) * longest.return_period),
            integration: Integration { nodes: curves.nodes(), error: 0.0, converged: true },
            mcmc: None,
            parameters: Vec::new(),
            levels: settings
                .return_periods
                .iter()
                .map(|&years| level(years, alone.level(years.recip())))
                .collect(),
            curve: curve_periods
                .iter()
                .filter_map(|&years| Some((years, alone.bayes(years.recip())?)))
                .collect(),
        })
    }
}

pub fn analyse(
    plan: &ScenarioPlan,
    rating: Option<Rating>,
    with_figures: bool,
) -> Result<(Scenario, Vec<Diagnostic>), Failure> {
    let settings = &plan.settings;
    let priors = Priors::new(settings)?;
    let river = priors.at(index_flood(settings)?, settings)?;
    let curve_periods = if with_figures { curve_periods(settings, 1.0, 1.0) } else { Vec::new() };
    let levels = |periods: &[f64]| {
        periods.iter().map(|&years| level(years, river.level(years.recip()))).collect()
    };
    let mut combined =
        Combined { levels: levels(&settings.return_periods), curve: levels(&curve_periods) };
    let longest = combined.levels.last().copied().unwrap_or_default();
    let distributions = (0..priors.curves.len())
        .map(|index| priors.distribution(index, settings, &curve_periods, longest));
    let mut distributions: Vec<Distribution> = distributions.collect::<Result<_, _>>()?;
    let mut diagnostics = Vec::from_iter(opinions::uneven(settings));
    if let Some(rating) = &rating {
        add_stages(rating, &mut distributions, &mut combined);
        diagnostics.extend(diagnostics::rating_extrapolated(rating, &combined.levels));
    }
    let chance = |&discharge: &f64| {
        flood_chance(
            river.flood(discharge),
            |years| river.chance_within(discharge, years),
            discharge,
            rating.as_ref(),
        )
    };
    let life = |&DesignLife { years, chance }: &DesignLife| {
        let bayes = river.design_life_level(f64::from(years[1] - years[0] + 1), chance);
        LifeLevel {
            years,
            chance,
            bayes,
            stage: rating.as_ref().zip(bayes).and_then(|(own, flood)| own.stage(flood)),
        }
    };
    let basis = classical::Basis {
        settings,
        assembled: None,
        location: Location::Fixed(0.0),
        rating: rating.as_ref(),
        curve_periods: &curve_periods,
    };
    let pooling =
        settings.pooling.as_ref().zip(settings.pooled()).map(|(keys, learned)| PoolingFound {
            region: keys.region.clone(),
            donors: learned.donors,
            ungauged: true,
            attributes: learned.attributes.clone(),
            median: level(2.0, river.level(0.5)),
            region_alone: None,
            record_alone: None,
        });
    let scenario = Scenario {
        evidence: EvidenceUsed { chance_of_flow: 1.0, ..EvidenceUsed::default() },
        distributions,
        combined,
        discharges: settings.discharges.iter().map(chance).collect(),
        classical: settings.classical.iter().map(|request| basis.results(request).0).collect(),
        design_life: settings.design_life.iter().map(life).collect(),
        pooling,
        rating_curve: rating.clone(),
        ..Scenario::planned(plan)
    };
    Ok((scenario, diagnostics))
}
