//! One scenario of one station: every result that follows from its posterior, whatever the model.

use super::covariate::life_covariates;
use super::design::{self, Inputs};
use super::failure::Failure;
use super::model::{Fit, Posteriors};
use super::{classical, levels, nearby, populations, stages};
use crate::engine::bayes::Location;
use crate::engine::diagnostic::{Diagnostic, add_new};
use crate::engine::posterior::draw::draws;
use crate::engine::posterior::interpolated::{FloodChances, chances_of};
use crate::engine::posterior::moved::{Map, Transfer};
use crate::engine::posterior::{self, Draw, FloodRarity, Posterior};
use crate::engine::record::Record;
use crate::input::study::ScenarioPlan;
use crate::results::change::LifeLevel;
use crate::results::*;
use rayon::prelude::*;
use sha2::{Digest, Sha256};

/// A given flood's return period is reported up to a million years, so a fit must reach this far.
const REACH_FOR_DISCHARGES: f64 = 1e5;

pub fn analyse(
    plan: &ScenarioPlan,
    inputs: &Inputs,
    detail: Detail,
) -> Result<(Scenario, Vec<Diagnostic>), Failure> {
    let (settings, rating, no_record) = (&plan.settings, inputs.rating, Record::default());
    let fit = levels::prepare(settings, inputs.record)?.fit()?;
    let (fit, station) = (&*fit, inputs.record.unwrap_or(&no_record));
    let posteriors = Posteriors::of(fit)?;
    let (mut scenario, mut diagnostics) =
        levels::describe(plan, fit, &posteriors, station, detail)?;
    let mut of_fit = fit.review(&mut scenario, station, detail);
    of_fit.extend(populations::add(&mut scenario, fit, station, detail)?);
    let of_nearby = nearby::compare(&mut scenario);

    let transfer = inputs.curves.transfer.clone().unwrap_or(Transfer::NONE);
    let posterior = &transfer.apply(&*posteriors.combined);
    let outcomes = fit_classical(&scenario.settings, fit);
    if inputs.curves.transfer.is_some() {
        add_classical(&mut scenario, fit, &outcomes, &Transfer::NONE.map, None);
        design::move_to_site(&mut scenario, &transfer, &posteriors, posterior);
    }
    of_fit.extend(add_classical(&mut scenario, fit, &outcomes, &transfer.map, rating));
    let (known, below_threshold) = within_range(&settings.discharges, posterior);
    diagnostics.extend(below_threshold);
    diagnostics.extend(rating.and_then(|rating| stages::add(rating, &mut scenario)));
    diagnostics.extend(of_fit.into_iter().chain(of_nearby));

    // Rare floods are asked of a finer fit, if they are too rare for this one.
    let ask = |return_period: f64, question: &mut dyn FnMut(&dyn Posterior)| {
        match fit.reaching(settings, return_period)? {
            Some(finer) => question(&transfer.apply(&*finer.combined()?)),
            None => question(posterior),
        }
        Ok::<_, Failure>(())
    };
    if !known.is_empty() {
        ask(REACH_FOR_DISCHARGES, &mut |posterior| {
            scenario.discharges = flood_chances(&known, posterior, rating)
        })?;
    }
    for life in &settings.design_life {
        let covariates = life_covariates(settings, life)?;
        ask(covariates.len() as f64 / life.chance, &mut |posterior| {
            let bayes = posterior.design_life_level(&covariates, life.chance);
            let stage = rating.zip(bayes).and_then(|(rating, bayes)| rating.stage(bayes));
            scenario.design_life.push(LifeLevel {
                years: life.years,
                chance: life.chance,
                bayes,
                stage,
            });
        })?;
    }
    scenario.draws =
        draw_curves(settings, posterior, &format!("{}/{}", inputs.station_id, plan.id));
    scenario.rating_curve = rating.cloned();
    let of_records = settings
        .other_records()
        .flat_map(|other| &other.loaded)
        .flat_map(|loaded| loaded.source.files());
    scenario.files =
        inputs.curves.files.iter().cloned().chain(of_records).map(FileHash::from).collect();
    design::add(&mut scenario, posterior, inputs, detail, &mut diagnostics)?;
    if inputs.curves.transfer.is_some() && detail == Detail::Report {
        design::trace_protection(&mut scenario, &transfer, &*posteriors.combined);
    }
    Ok((scenario, diagnostics))
}

fn fit_classical(settings: &Settings, fit: &dyn Fit) -> Vec<classical::Outcome> {
    let (assembled, location) = fit.annual_maxima().unzip();
    let location = location.unwrap_or(Location::Fixed(0.0));
    settings
        .classical
        .iter()
        .map(|request| classical::fit(request, settings, assembled, location))
        .collect()
}

fn add_classical(
    scenario: &mut Scenario,
    fit: &dyn Fit,
    outcomes: &[classical::Outcome],
    map: &Map,
    rating: Option<&Rating>,
) -> Vec<Diagnostic> {
    let basis = classical::Basis {
        settings: &scenario.settings,
        assembled: fit.annual_maxima().map(|(assembled, _)| assembled),
        map,
        rating,
        curve_periods: &scenario.curve_periods,
    };
    let (fits, diagnostics): (Vec<_>, Vec<_>) = scenario
        .settings
        .classical
        .iter()
        .zip(outcomes)
        .map(|(request, outcome)| basis.results(request, outcome))
        .unzip();
    scenario.classical = fits;
    // Fits of several distributions share one pooling group.
    let mut distinct = Vec::new();
    add_new(&mut distinct, diagnostics.into_iter().flatten());
    distinct
}

/// The discharges whose chance the posterior knows, and a warning for each other one.
fn within_range(discharges: &[f64], posterior: &dyn Posterior) -> (Vec<f64>, Vec<Diagnostic>) {
    let threshold = posterior.range().threshold.unwrap_or(f64::MIN);
    let (known, below): (Vec<f64>, Vec<f64>) =
        discharges.iter().partition(|&&discharge| discharge >= threshold);
    let warning = |discharge| Diagnostic::BelowThreshold { discharge, threshold };
    (known, below.into_iter().map(warning).collect())
}

fn flood_chances(
    discharges: &[f64],
    posterior: &dyn Posterior,
    rating: Option<&Rating>,
) -> Vec<FloodChance> {
    let described = |(&discharge, chances): (&f64, FloodChances)| {
        let (FloodRarity { exceedance, limits: [lower, upper] }, within) = chances;
        let [chance_in_50_years, chance_in_100_years] = within;
        FloodChance {
            discharge,
            stage: rating.and_then(|rating| rating.stage(discharge)),
            exceedance_probability: exceedance,
            exceedance_lower: lower,
            exceedance_upper: upper,
            return_period: posterior::return_period(exceedance),
            return_period_lower: posterior::return_period(upper),
            return_period_upper: posterior::return_period(lower),
            chance_in_50_years,
            chance_in_100_years,
        }
    };
    discharges.iter().zip(chances_of(posterior, discharges, [50.0, 100.0])).map(described).collect()
}

fn draw_curves(settings: &Settings, posterior: &dyn Posterior, name: &str) -> Vec<CurveDrawn> {
    let Some(count) = settings.posterior_draws else { return Vec::new() };
    let curve = |draw: Box<dyn Draw>| CurveDrawn {
        distribution: draw.distribution(),
        parameters: draw.parameters(),
        discharges: settings
            .return_periods
            .iter()
            .map(|years| draw.discharge(years.recip()))
            .collect(),
    };
    let drawn = draws(&posterior.sampler(), count as usize, Sha256::digest(name).into());
    drawn.into_par_iter().map(curve).collect()
}
