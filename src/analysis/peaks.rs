//! A scenario by peaks over a threshold, from its record's series to its results.

use super::assemble::scenario_record;
use super::diagnostics;
use super::failure::Failure;
use super::scenario::{add_stages, curve_periods, flood_chance, level};
use crate::engine::bayes::weights::posterior_weights;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::peaks::levels::Annual;
use crate::engine::peaks::{Excesses, Floods, PeakError, Summary};
use crate::engine::record::series::{Point, Series};
use crate::engine::record::{PeakDate, Record};
use crate::input::study::ScenarioPlan;
use crate::input::study::analysis::Weights;
use crate::input::study::peaks::PeaksOverThreshold;
use crate::results::change::LifeLevel;
use crate::results::peaks::{FloodPeak, PeaksFound, ThresholdTried};
use crate::results::*;
use rayon::prelude::*;

/// As for annual maxima: how far two grids may differ.
const AGREEMENT: f64 = 4e-3;
/// Yearly counts are much more dispersed than Poisson's from this ratio, if chance hardly explains it.
const MUCH_DISPERSED: f64 = 1.5;
/// A run of years without a flood in a list is taken for an outage if its chance is below this.
const OUTAGE_CHANCE: f64 = 0.001;
/// A river is not in flood for more than this share of the time.
const MOST_TIME_IN_FLOOD: f64 = 1.0 / 3.0;
/// The other thresholds that are tried give these multiples of the number of floods.
const TRIED_MULTIPLES: [f64; 8] = [3.0, 2.2, 1.6, 1.25, 0.8, 0.6, 0.45, 0.3];
/// A design return period this many times the years of evidence gets a warning.
const FAR_BEYOND: f64 = 10.0;

/// A scenario's floods, and its candidates fitted to them.
pub struct WeighedExcesses {
    pub floods: Floods,
    fits: Vec<Excesses>,
    prior: Vec<f64>,
    exact: Vec<f64>,
    laplace: Vec<f64>,
    weights: Vec<f64>,
    tail: f64,
}

/// The series in the years that a scenario's record keeps, and its floods.
pub fn floods(
    settings: &Settings,
    keys: &PeaksOverThreshold,
    record: &Record,
) -> Result<(Series, Floods), PeakError> {
    let series = record.series(settings.years).ok_or(PeakError::NeedsSeries)?;
    let threshold = match keys.per_year {
        Some(rate) => series
            .threshold_for((rate * series.years()).round() as usize, keys.separation())
            .map_err(|most| PeakError::RateOutOfReach { most: most as f64 / series.years() })?,
        None => keys.threshold.unwrap_or_default(),
    };
    let floods =
        Floods::of(&series, threshold, keys.separation()).map_err(|error| match error {
            PeakError::TooFewFloods { floods, fewest, .. } if keys.per_year.is_some() => {
                let least = (100.0 * fewest.max(floods + 1) as f64 / series.years()).ceil() / 100.0;
                PeakError::RateTooLow { floods, fewest, least }
            }
            error => error,
        })?;
    Ok((series, floods))
}

impl WeighedExcesses {
    pub fn new(settings: &Settings, floods: Floods) -> Result<Self, PeakError> {
        let fit = |own: &keys::Candidate| Excesses::fit(&settings.excess_model(own.0), &floods);
        let fits: Vec<_> = settings.distributions.par_iter().map(fit).collect();
        let fits: Vec<Excesses> = fits.into_iter().collect::<Result<_, _>>()?;
        let prior: Vec<f64> =
            settings.distributions.iter().map(|own| settings.prior_weights[own.0.name()]).collect();
        let weigh = |of: &dyn Fn(&Excesses) -> f64| {
            posterior_weights(&prior, &fits.iter().map(of).collect::<Vec<_>>())
        };
        let (exact, laplace) =
            (weigh(&|fit| fit.ln_marginal), weigh(&|fit| fit.laplace(floods.peaks.len())));
        let weights = if settings.weights == Weights::Exact { &exact } else { &laplace }.clone();
        Ok(Self {
            floods,
            fits,
            prior,
            exact,
            laplace,
            weights,
            tail: 0.5 * (1.0 - settings.credible_mass),
        })
    }

    pub fn combined(&self) -> Annual<'_> {
        let parts: Vec<_> = self.weights.iter().copied().zip(&self.fits).collect();
        Annual::new(&self.floods, &parts, self.tail)
    }

    fn parameters(&self, fit: &Excesses) -> Vec<ParameterPosterior> {
        let describe = |&place: &usize| {
            let (distribution, Summary { mean, sd, quantiles }) =
                (fit.maximum.distribution, fit.summary(place, self.tail));
            let (parameter, [lower, median, upper]) =
                (distribution.parameters()[place], quantiles.map(Some));
            ParameterPosterior {
                name: parameter.name,
                meaning: Text::named(&format!("parameter.{}", distribution.name()), parameter.name),
                mean: Some(mean),
                sd: Some(sd),
                lower,
                median,
                upper,
                ml: Some(parameter.value(fit.maximum.params[place])),
                piles_against: None,
                logarithmic: parameter.logarithmic,
                density: Vec::new(),
            }
        };
        fit.unknowns.iter().map(describe).collect()
    }

    fn distribution(
        &self,
        index: usize,
        periods: &[f64],
        curve: &[f64],
        longest: Option<f64>,
    ) -> Distribution {
        let fit = &self.fits[index];
        let (name, alone) =
            (fit.maximum.distribution.name(), Annual::new(&self.floods, &[(1.0, fit)], self.tail));
        let levels: Vec<Level> =
            periods.iter().map(|&years| level(years, alone.level(years.recip()))).collect();
        let last = levels.last().copied().unwrap_or_default();
        let rough = Annual::check(&self.floods, fit, self.tail).level(last.return_period.recip());
        let pairs =
            [(last.bayes, rough.bayes), (last.lower, rough.lower), (last.upper, rough.upper)];
        let differences =
            pairs.into_iter().filter_map(|(fine, rough)| Some((rough? / fine? - 1.0).abs()));
        let error = differences.fold(fit.marginal_error, f64::max);
        Distribution {
            name,
            label: Text::named("family", name),
            prior_weight: self.prior[index],
            log_marginal: Some(fit.ln_marginal),
            log_marginal_laplace: Some(fit.laplace(self.floods.peaks.len())),
            log_likelihood: Some(fit.ln_likelihood),
            unbounded_likelihood: false,
            weight: self.weights[index],
            weight_exact: Some(self.exact[index]),
            weight_laplace: Some(self.laplace[index]),
            tail_share: longest
                .map(|x| self.weights[index] * alone.chance_within(x, 1.0) * last.return_period),
            integration: Integration {
                nodes: fit.points.len(),
                error,
                converged: error <= AGREEMENT,
            },
            mcmc: None,
            parameters: self.parameters(fit),
            levels,
            curve: curve
                .iter()
                .filter_map(|&years| Some((years, alone.bayes(years.recip(), 1.0)?)))
                .collect(),
        }
    }
}

/// Each peak at the annual exceedance probability that its rank implies.
fn positions(floods: &Floods, offset: f64) -> Vec<Position> {
    let mut peaks = floods.peaks.clone();
    peaks.sort_by(|a, b| b.value.total_cmp(&a.value));
    let count = peaks.len() as f64;
    let position = |(own, rank): (&Point, u32)| {
        let share = (f64::from(rank) - offset) / (count + 1.0 - 2.0 * offset);
        let peak = Peak {
            year: Some(own.water_year),
            value: Some(own.value),
            lower: None,
            upper: None,
            date: None,
            codes: Default::default(),
        };
        Position {
            peak,
            exceedance: -(-floods.rate() * share).exp_m1(),
            historical: false,
            censored: false,
        }
    };
    peaks.iter().zip(1..).map(position).collect()
}

fn thresholds_tried(
    settings: &Settings,
    series: &Series,
    chosen: &Floods,
    separation: f64,
) -> Vec<ThresholdTried> {
    let threshold = |multiple: f64| {
        series.threshold_for((multiple * chosen.peaks.len() as f64) as usize, separation).ok()
    };
    let mut thresholds = sorted(
        TRIED_MULTIPLES.into_iter().filter_map(threshold).chain([chosen.threshold]).collect(),
    );
    thresholds.dedup();
    let tried = |&threshold: &f64| {
        let fitted =
            WeighedExcesses::new(settings, Floods::of(series, threshold, separation).ok()?).ok()?;
        let period = settings.design_return_period;
        let level = level(period, fitted.combined().level(period.recip()));
        Some(ThresholdTried { threshold, mean_excess: fitted.floods.mean_excess(), level })
    };
    thresholds.par_iter().filter_map(tried).collect()
}

fn found(
    settings: &Settings,
    series: &Series,
    floods: &Floods,
    separation: f64,
    with_figures: bool,
) -> (PeaksFound, Option<Diagnostic>) {
    let counts = floods.counts(series);
    let dispersed =
        counts.as_ref().filter(|own| own.dispersion > MUCH_DISPERSED && own.p_value < SIGNIFICANCE);
    let diagnostic = dispersed
        .map(|own| Diagnostic::Overdispersed { dispersion: own.dispersion, p: own.p_value });
    let peaks = floods.peaks.iter().map(|own| FloodPeak {
        date: PeakDate::of_day(own.time.floor() as i32),
        time: own.time,
        value: own.value,
    });
    let drawn = series.points.iter().filter(|_| with_figures && !series.is_list);
    let found = PeaksFound {
        threshold: floods.threshold,
        separation_days: separation,
        count: floods.peaks.len(),
        years: floods.years,
        per_year: floods.rate(),
        dispersion: counts.as_ref().map(|own| own.dispersion),
        peaks: peaks.collect(),
        yearly_counts: counts.map(|own| own.by_year).unwrap_or_default(),
        series: drawn.map(|own| (own.time, own.value)).collect(),
        tried: if with_figures {
            thresholds_tried(settings, series, floods, separation)
        } else {
            Vec::new()
        },
    };
    (found, diagnostic)
}

fn record_diagnostic(series: &Series, floods: &Floods) -> Option<Diagnostic> {
    if series.is_list {
        let [first, last] = floods.quiet_run(series, OUTAGE_CHANCE)?;
        return Some(Diagnostic::ListOutage { first, last });
    }
    let above = series.points.iter().filter(|own| own.value > floods.threshold).count();
    let share = above as f64 / series.points.len() as f64;
    (share > MOST_TIME_IN_FLOOD).then_some(Diagnostic::LowThreshold { share })
}

pub fn analyse(
    plan: &ScenarioPlan,
    keys: &PeaksOverThreshold,
    station: &Record,
    rating: Option<Rating>,
    with_figures: bool,
) -> Result<(Scenario, Vec<Diagnostic>), Failure> {
    let settings = &plan.settings;
    let record = scenario_record(station, settings)?;
    let (series, floods) = floods(settings, keys, &record)?;
    let fitted = WeighedExcesses::new(settings, floods)?;
    let (floods, annual, return_period) =
        (&fitted.floods, fitted.combined(), settings.design_return_period);
    let threshold = floods.threshold;
    annual
        .bayes(return_period.recip(), 1.0)
        .ok_or(PeakError::LevelBelowThreshold { return_period, threshold })?;

    let positions = if with_figures {
        positions(floods, settings.plotting_positions.offset())
    } else {
        Vec::new()
    };
    let curve_periods = positions
        .first()
        .map_or(Vec::new(), |rarest| curve_periods(settings, rarest.exceedance, 1.0));
    let levels = |periods: &[f64]| -> Vec<Level> {
        periods.par_iter().map(|&years| level(years, annual.level(years.recip()))).collect()
    };
    let mut combined =
        Combined { levels: levels(&settings.return_periods), curve: levels(&curve_periods) };
    combined.curve.retain(|own| own.bayes.is_some());
    combined.curve.iter_mut().for_each(|own| own.lower = own.lower.or(Some(threshold)));
    let longest = combined.levels.last().and_then(|own| own.bayes);
    let describe =
        |index| fitted.distribution(index, &settings.return_periods, &curve_periods, longest);
    let mut distributions: Vec<_> = (0..fitted.fits.len()).into_par_iter().map(describe).collect();

    let (found, dispersed) = found(settings, &series, floods, keys.separation(), with_figures);
    let mut diagnostics = Vec::from_iter(dispersed);
    diagnostics.extend(record_diagnostic(&series, floods));
    let years: Vec<i32> = record.interrupted().filter_map(|year| year.number).collect();
    diagnostics.extend((!years.is_empty()).then_some(Diagnostic::InterruptedPeaks { years }));
    let years = floods.years.round();
    diagnostics.extend(
        (return_period > FAR_BEYOND * years)
            .then_some(Diagnostic::Extrapolation { return_period, years }),
    );
    let unconverged = distributions.iter().filter(|own| !own.integration.converged);
    diagnostics.extend(
        unconverged
            .map(|own| Diagnostic::NotConverged { family: own.name, error: own.integration.error }),
    );
    let (known, below): (Vec<f64>, Vec<f64>) =
        settings.discharges.iter().partition(|&&own| own >= threshold);
    diagnostics.extend(
        below.into_iter().map(|discharge| Diagnostic::BelowThreshold { discharge, threshold }),
    );
    if let Some(rating) = &rating {
        add_stages(rating, &mut distributions, &mut combined);
        diagnostics.extend(diagnostics::rating_extrapolated(rating, &combined.levels));
    }
    let chance = |&own: &f64| {
        flood_chance(
            annual.flood(own),
            |years| annual.chance_within(own, years),
            own,
            rating.as_ref(),
        )
    };
    let lives = settings.design_life.iter().map(|life| {
        let bayes = annual.bayes(life.chance, f64::from(life.years[1] - life.years[0] + 1));
        let stage = rating.as_ref().zip(bayes).and_then(|(rating, bayes)| rating.stage(bayes));
        LifeLevel { years: life.years, chance: life.chance, bayes, stage }
    });
    let (gauged, exact) = (series.days.len(), floods.peaks.len());
    let scenario = Scenario {
        location: Some(threshold),
        evidence: EvidenceUsed {
            gauged,
            exact,
            chance_of_flow: 1.0,
            years: floods.years,
            ..EvidenceUsed::default()
        },
        distributions,
        combined,
        discharges: known.iter().map(chance).collect(),
        design_life: lives.collect(),
        peaks_over_threshold: Some(found),
        rating_curve: rating,
        positions,
        ..Scenario::planned(plan)
    };
    Ok((scenario, diagnostics))
}
