//! One scenario of one station: every result that follows from its posterior, whatever the model.

use super::assemble::scenario_record;
use super::covariate::{check_reach, life_covariates};
use super::failure::Failure;
use super::model::{self, Fit, Model, Posteriors};
use super::{change, classical, stages};
use crate::engine::bayes::Location;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::draw::draws;
use crate::engine::posterior::{Draw, LEAST_PROBABILITY, Posterior};
use crate::engine::record::Record;
use crate::input::study::ScenarioPlan;
use crate::input::study::change::DesignLife;
use crate::results::change::LifeLevel;
use crate::results::*;
use rayon::prelude::*;
use sha2::{Digest, Sha256};

/// A given flood's return period is reported up to a million years, so a fit must reach this far.
const REACH_FOR_DISCHARGES: f64 = 1e5;
/// The points of a plotted curve.
const CURVE_POINTS: usize = 20;
/// A curve starts just above one year, runs a little past the rarest observation, and reaches at
/// least the usual design period.
const CURVE_START: f64 = 1.005;
const CURVE_MARGIN: f64 = 1.2;
const CURVE_LEAST_END: f64 = 100.0;
/// Where years are dry it starts this factor above the period at which the discharge jumps from zero.
const CURVE_START_WITH_DRY_YEARS: f64 = 1.03;

/// A scenario's model of a station's record, or of a site without one.
pub fn prepare(settings: &Settings, station: Option<&Record>) -> Result<Box<dyn Model>, Failure> {
    let record = station.map(|station| scenario_record(station, settings)).transpose()?;
    let out_of_reach = record.as_ref().map_or(Ok(()), |record| check_reach(settings, record));
    let model = model::choose(settings, record)?;
    out_of_reach.map(|()| model)
}

/// Draws differ between stations by their ids.
pub fn analyse(
    station_id: &str,
    plan: &ScenarioPlan,
    station: Option<&Record>,
    rating: Option<Rating>,
    detail: Detail,
) -> Result<(Scenario, Vec<Diagnostic>), Failure> {
    let (settings, no_record) = (&plan.settings, Record::default());
    let fit = prepare(settings, station)?.fit()?;
    let (fit, station) = (&*fit, station.unwrap_or(&no_record));
    let candidates = (0..fit.weights().len()).map(|index| fit.candidate(index));
    let posteriors =
        Posteriors { candidates: candidates.collect::<Result<_, _>>()?, combined: fit.combined()? };
    let posterior = &*posteriors.combined;

    let mut scenario = Scenario::planned(plan);
    if settings.adjustment().is_some() {
        change::add(&mut scenario, fit, posterior, &scenario_record(station, settings)?, detail);
    }
    let mut diagnostics = fit.describe_evidence(&mut scenario, station, detail);
    if detail >= Detail::Curves {
        scenario.curve_periods = curve_periods(&scenario);
    }
    add_levels(&mut scenario, fit, &posteriors, detail);
    diagnostics.extend(fit.amend_levels(&mut scenario)?);
    let (known, below_threshold) = within_range(&settings.discharges, posterior);
    diagnostics.extend(below_threshold);
    diagnostics.extend(rating.as_ref().and_then(|rating| stages::add(rating, &mut scenario)));
    diagnostics.extend(fit.review(&mut scenario, station, detail));
    diagnostics.extend(add_classical(&mut scenario, fit, rating.as_ref()));
    if !known.is_empty() {
        let chances = |posterior: &dyn Posterior| flood_chances(&known, posterior, rating.as_ref());
        scenario.discharges = reaching(REACH_FOR_DISCHARGES, settings, fit, posterior, chances)?;
    }
    let life_level = |life: &DesignLife| {
        let return_period = f64::from(life.years[1] - life.years[0] + 1) / life.chance;
        let level =
            |posterior: &dyn Posterior| life_level(settings, life, posterior, rating.as_ref());
        reaching(return_period, settings, fit, posterior, level)?
    };
    scenario.design_life = settings.design_life.iter().map(life_level).collect::<Result<_, _>>()?;
    scenario.draws = draw_curves(settings, posterior, &format!("{station_id}/{}", plan.id));
    scenario.rating_curve = rating;
    Ok((scenario, diagnostics))
}

/// Asks a fit's `posterior` about rare floods, or a finer fit's if they are too rare for it.
fn reaching<T>(
    return_period: f64,
    settings: &Settings,
    fit: &dyn Fit,
    posterior: &dyn Posterior,
    ask: impl FnOnce(&dyn Posterior) -> T,
) -> Result<T, Failure> {
    Ok(match fit.reaching(settings, return_period)? {
        Some(finer) => ask(&*finer.combined()?),
        None => ask(posterior),
    })
}

/// The levels and the curve of each candidate, and of their combination.
fn add_levels(scenario: &mut Scenario, fit: &dyn Fit, posteriors: &Posteriors, detail: Detail) {
    let Scenario { settings, curve_periods, .. } = &*scenario;
    let periods = &settings.return_periods;
    let (of_candidates, combined): (Vec<_>, Vec<_>) =
        periods.par_iter().map(|years| fit.levels(posteriors, years.recip())).unzip();
    let on_curve = |&years: &f64| {
        let level = Level::of(years, posteriors.combined.level(years.recip()));
        let threshold = posteriors.combined.range().threshold;
        (level.bayes.is_some() || threshold.is_none())
            .then_some(Level { lower: level.lower.or(threshold), ..level })
    };
    let combined = Combined {
        levels: periods
            .iter()
            .zip(combined)
            .map(|(&years, found)| Level::of(years, found))
            .collect(),
        curve: curve_periods.par_iter().filter_map(on_curve).collect(),
    };
    let shares = combined.levels.last().and_then(|longest| {
        let discharge = longest.bayes.filter(|&discharge| discharge > 0.0)?;
        Some(fit.tail_shares(posteriors, discharge, longest.return_period))
    });
    let describe = |index: usize| {
        let name = settings.distributions[index].0.name();
        let on_curve =
            |&years: &f64| Some((years, posteriors.candidates[index].bayes(years.recip())?));
        let levels = periods.iter().zip(&of_candidates);
        let distribution = Distribution {
            tail_share: shares.as_ref().map(|shares| shares[index]),
            levels: levels.map(|(&years, found)| Level::of(years, found[index])).collect(),
            curve: curve_periods.iter().filter_map(on_curve).collect(),
            ..Distribution::named(name, settings.prior_weights[name], fit.weights()[index])
        };
        fit.describe_candidate(index, distribution, detail)
    };
    scenario.distributions = (0..fit.weights().len()).into_par_iter().map(describe).collect();
    scenario.combined = combined;
}

fn add_classical(
    scenario: &mut Scenario,
    fit: &dyn Fit,
    rating: Option<&Rating>,
) -> Vec<Diagnostic> {
    let (assembled, location) = fit.annual_maxima().unzip();
    let basis = classical::Basis {
        settings: &scenario.settings,
        assembled,
        location: location.unwrap_or(Location::Fixed(0.0)),
        rating,
        curve_periods: &scenario.curve_periods,
    };
    let (fits, diagnostics): (Vec<_>, Vec<_>) =
        scenario.settings.classical.iter().map(|request| basis.results(request)).unzip();
    scenario.classical = fits;
    diagnostics.into_iter().flatten().collect()
}

/// Return periods evenly spaced on Gumbel paper, out to all that the figure shows.
fn curve_periods(scenario: &Scenario) -> Vec<f64> {
    let (settings, chance_of_flow) = (&scenario.settings, scenario.evidence.chance_of_flow);
    let rarest = scenario.positions.first().map_or(1.0, |largest| largest.exceedance);
    let past_rarest = CURVE_MARGIN * rarest.recip();
    let end = settings.longest_shown_period().max(past_rarest).max(CURVE_LEAST_END);
    let reduced = |years: f64| -(-(-years.recip()).ln_1p()).ln();
    let (first, last) = (
        reduced(if chance_of_flow < 1.0 {
            CURVE_START_WITH_DRY_YEARS / chance_of_flow
        } else {
            CURVE_START
        }),
        reduced(end),
    );
    (0..CURVE_POINTS)
        .map(|k| first + (last - first) * k as f64 / (CURVE_POINTS - 1) as f64)
        .map(|y| -(-(-y).exp()).exp_m1().recip())
        .collect()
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
    let years = |p: f64| (p >= LEAST_PROBABILITY).then(|| p.recip());
    let chance = |&discharge: &f64| {
        let flood = posterior.flood(discharge);
        FloodChance {
            discharge,
            stage: rating.and_then(|rating| rating.stage(discharge)),
            exceedance_probability: flood.exceedance,
            exceedance_lower: flood.limits[0],
            exceedance_upper: flood.limits[1],
            return_period: years(flood.exceedance),
            return_period_lower: years(flood.limits[1]),
            return_period_upper: years(flood.limits[0]),
            chance_in_50_years: posterior.chance_within(discharge, 50.0),
            chance_in_100_years: posterior.chance_within(discharge, 100.0),
        }
    };
    discharges.par_iter().map(chance).collect()
}

fn life_level(
    settings: &Settings,
    life: &DesignLife,
    posterior: &dyn Posterior,
    rating: Option<&Rating>,
) -> Result<LifeLevel, Failure> {
    let bayes = posterior.design_life_level(&life_covariates(settings, life)?, life.chance);
    let stage = rating.zip(bayes).and_then(|(rating, bayes)| rating.stage(bayes));
    Ok(LifeLevel { years: life.years, chance: life.chance, bayes, stage })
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
