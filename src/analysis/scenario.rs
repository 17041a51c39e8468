//! One scenario of one station, from its record to its results.

use super::assemble::Assembled;
use super::candidates::Candidates;
use super::failure::Failure;
use super::regional::pooled;
use super::{change, classical, diagnostics, review, sampled};
use crate::engine::bayes::levels::{self, LEAST_PROBABILITY};
use crate::engine::bayes::parameters::Bound;
use crate::engine::bayes::{Location, summarise, weights};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::record::positions::positions;
use crate::engine::record::{Record, SHORT_RECORD, checks, history_checks};
use crate::input::study::ScenarioPlan;
use crate::input::study::analysis::ComputationType;
use crate::results::review::Sensitivity;
use crate::results::*;
use rayon::prelude::*;

/// The points of a plotted curve.
const CURVE_POINTS: usize = 20;
/// A curve starts just above one year, runs a little past the rarest observation, and reaches at
/// least the usual design period.
const CURVE_START: f64 = 1.005;
const CURVE_MARGIN: f64 = 1.2;
const CURVE_LEAST_END: f64 = 100.0;
/// Where years are dry it starts this factor above the period at which the discharge jumps from zero.
const CURVE_START_WITH_DRY_YEARS: f64 = 1.03;

pub(super) fn level(return_period: f64, level: levels::Discharges) -> Level {
    let levels::Discharges { bayes, lower, upper, ml } = level;
    Level { return_period, bayes, lower, upper, ml, ..Level::default() }
}

/// Each candidate's results and their combination, with curves at `curve_periods`.
fn bayesian(
    settings: &Settings,
    candidates: &Candidates,
    curve_periods: &[f64],
) -> (Vec<Distribution>, Combined) {
    let mixture = candidates.mixture();
    let periods = &settings.return_periods;
    let (own, all): (Vec<_>, Vec<_>) =
        periods.par_iter().map(|years| mixture.levels(years.recip())).unzip();
    let on_curve = |&years: &f64| level(years, mixture.level(years.recip()));
    let combined = Combined {
        levels: periods.iter().zip(all).map(|(&years, found)| level(years, found)).collect(),
        curve: curve_periods.par_iter().map(on_curve).collect(),
    };
    let longest = combined.levels.last().and_then(|longest| longest.bayes);
    let shares =
        longest.filter(|&discharge| discharge > 0.0).map(|discharge| mixture.shares(discharge));
    let describe = |index: usize| {
        let alone = candidates.alone(index);
        let on_curve = |&years: &f64| Some((years, alone.bayes(years.recip())?));
        Distribution {
            tail_share: shares.as_ref().map(|shares| shares[index]),
            levels: periods
                .iter()
                .zip(&own)
                .map(|(&years, found)| level(years, found[index]))
                .collect(),
            curve: curve_periods.iter().filter_map(on_curve).collect(),
            ..distribution(candidates, index, !curve_periods.is_empty())
        }
    };
    ((0..candidates.fits.len()).into_par_iter().map(describe).collect(), combined)
}

pub(super) fn add_stages(
    rating: &Rating,
    distributions: &mut [Distribution],
    combined: &mut Combined,
) {
    let own = distributions.iter_mut().flat_map(|distribution| &mut distribution.levels);
    for level in own.chain(&mut combined.levels) {
        let discharges = [level.bayes, level.lower, level.upper, level.ml];
        let [bayes, lower, upper, ml] = discharges.map(|discharge| rating.stage(discharge?));
        level.stage = Some(Figures { bayes, lower, upper, ml });
    }
}

pub fn analyse(
    plan: &ScenarioPlan,
    station: &Record,
    rating: Option<Rating>,
    detail: Detail,
) -> Result<(Scenario, Vec<Diagnostic>), Failure> {
    let (settings, with_figures) = (&plan.settings, detail >= Detail::Curves);
    if let Some(keys) = &settings.peaks_over_threshold {
        return super::peaks::analyse(plan, keys, station, rating, with_figures);
    }
    let assembled = Assembled::of(station, settings)?;
    let Assembled { record, classes, .. } = &assembled;
    let mut diagnostics = history_checks::check(record, &settings.history(), classes);
    // A station that is short itself has its own warning.
    let years = record.gauged().count();
    let is_shortened = years < SHORT_RECORD.min(station.gauged().count());
    diagnostics.extend(is_shortened.then_some(Diagnostic::ShortRecord { years }));

    let candidates = Candidates::fit(settings, &assembled)?;
    diagnostics.extend(change::diagnostics(settings, &assembled));
    let trend = change::trend(settings, &assembled, &candidates, with_figures);
    let rating_error = change::rating_error(settings, &assembled, &candidates);
    let factors =
        [trend.as_ref().map(|own| own.change), rating_error.as_ref().map(|own| own.change)];
    let adjusted = change::adjusted_record(settings, record, factors);
    let offset = settings.plotting_positions.offset();
    let drawn =
        |own: &Record| if with_figures { positions(own, classes, offset) } else { Vec::new() };
    let (positions, adjusted_positions) = (drawn(record), adjusted.as_ref().map(drawn));
    let low: Vec<_> = record.low_outliers().filter_map(|year| year.number).collect();
    let mark = |own: Position| Position {
        censored: own.peak.year.is_some_and(|year| low.contains(&year)),
        ..own
    };
    let adjusted_positions = adjusted_positions.map(|all| all.into_iter().map(mark).collect());
    let curve_periods = positions.first().map_or(Vec::new(), |rarest| {
        curve_periods(settings, rarest.exceedance, candidates.mixture().chance_of_flow())
    });
    let (mut distributions, mut combined) = bayesian(settings, &candidates, &curve_periods);
    if settings.computation.kind == ComputationType::Mcmc {
        diagnostics.extend(sampled::resample(
            &candidates,
            settings,
            &mut distributions,
            &mut combined,
        )?);
    }
    let censored_levels = distributions.iter_mut().flat_map(|family| &mut family.levels);
    for level in censored_levels.chain(&mut combined.levels).chain(&mut combined.curve) {
        if assembled.is_censored_at(level.return_period) {
            level.raise_to_zero();
        }
    }
    for (years, discharge) in distributions.iter_mut().flat_map(|family| &mut family.curve) {
        *discharge = assembled.not_negative_if_censored(*years, *discharge);
    }
    if let Some(rating) = &rating {
        add_stages(rating, &mut distributions, &mut combined);
        diagnostics.extend(diagnostics::rating_extrapolated(rating, &combined.levels));
    }
    diagnostics.extend(diagnostics::of_fit(settings, &assembled, &candidates, &combined.levels));
    diagnostics.extend(pooled::unlike_region(settings, &candidates));
    let (fit_check, misfit) = review::fit_check(&candidates, adjusted.as_ref(), detail);
    diagnostics.extend(misfit);

    let basis = classical::Basis {
        settings,
        assembled: Some(&assembled),
        location: candidates.location,
        rating: rating.as_ref(),
        curve_periods: &curve_periods,
    };
    let (classical, of_fits): (Vec<_>, Vec<_>) =
        settings.classical.iter().map(|request| basis.results(request)).unzip();
    diagnostics.extend(of_fits.into_iter().flatten());
    let mixture = candidates.mixture();
    let chance = |&discharge: &f64| {
        flood_chance(
            mixture.flood(discharge),
            |years| mixture.chance_within(discharge, years),
            discharge,
            rating.as_ref(),
        )
    };
    let scenario = Scenario {
        location: if let Location::Fixed(value) = candidates.location { Some(value) } else { None },
        low_outliers: record.low_outliers().count(),
        evidence: assembled.used(settings, mixture.chance_of_flow()),
        distributions,
        combined,
        discharges: settings.discharges.par_iter().map(chance).collect(),
        classical,
        trend,
        rating_error,
        design_life: change::design_lives(settings, &candidates, rating.as_ref())?,
        pooling: pooled::found(settings, &candidates, &curve_periods),
        rating_curve: rating,
        positions,
        adjusted_positions,
        remaining_diagnostics: adjusted
            .map(|own| checks::check(&own).1.iter().map(Diagnostic::code).collect()),
        fit_check,
        sensitivity: match detail {
            Detail::Report => review::sensitivity(settings, station, &candidates),
            _ => Sensitivity::default(),
        },
        ..Scenario::planned(plan)
    };
    Ok((scenario, diagnostics))
}

/// Everything about a candidate but its levels.
fn distribution(candidates: &Candidates, index: usize, with_densities: bool) -> Distribution {
    let fit = &candidates.fits[index];
    let name = fit.model().family.name();
    let summaries = summarise(
        fit,
        candidates.assembled.evidence.exact.len(),
        candidates.reach.tail(),
        with_densities,
    );
    let parameters = summaries.into_iter().map(|summary| ParameterPosterior {
        name: summary.parameter.name,
        meaning: Text::named(&format!("parameter.{name}"), summary.parameter.name),
        mean: summary.mean,
        sd: summary.sd,
        lower: summary.lower,
        median: summary.median,
        upper: summary.upper,
        ml: summary.ml,
        piles_against: summary
            .piles_against
            .map(|bound| if bound == Bound::Lower { "lower" } else { "upper" }),
        logarithmic: summary.parameter.logarithmic,
        density: summary.density,
    });
    Distribution {
        name,
        label: Text::named("family", name),
        prior_weight: candidates.prior[index],
        log_marginal: candidates.exact.as_ref().map(|_| fit.ln_marginal),
        log_marginal_laplace: fit
            .maximum
            .found()
            .map(|_| weights::laplace(fit, &candidates.assembled.evidence)),
        unbounded_likelihood: diagnostics::has_unbounded_likelihood(fit),
        log_likelihood: fit.maximum.found().map(|_| fit.ln_likelihood),
        weight: candidates.weights[index],
        weight_exact: candidates.exact.as_ref().map(|weights| weights[index]),
        weight_laplace: candidates.laplace.as_ref().map(|weights| weights[index]),
        tail_share: None,
        integration: Integration {
            nodes: fit.nodes(),
            error: fit.error,
            converged: fit.converged(),
        },
        mcmc: None,
        parameters: parameters.collect(),
        levels: Vec::new(),
        curve: Vec::new(),
    }
}

/// Return periods evenly spaced on Gumbel paper, out to all that the figure shows. `rarest` is the
/// exceedance probability of the largest observation.
pub(super) fn curve_periods(settings: &Settings, rarest: f64, chance_of_flow: f64) -> Vec<f64> {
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

pub(super) fn flood_chance(
    flood: levels::FloodRarity,
    chance_within: impl Fn(f64) -> f64,
    discharge: f64,
    rating: Option<&Rating>,
) -> FloodChance {
    let years = |p: f64| (p >= LEAST_PROBABILITY).then(|| p.recip());
    FloodChance {
        discharge,
        stage: rating.and_then(|rating| rating.stage(discharge)),
        exceedance_probability: flood.exceedance,
        exceedance_lower: flood.limits[0],
        exceedance_upper: flood.limits[1],
        return_period: years(flood.exceedance),
        return_period_lower: years(flood.limits[1]),
        return_period_upper: years(flood.limits[0]),
        chance_in_50_years: chance_within(50.0),
        chance_in_100_years: chance_within(100.0),
    }
}
