//! The model of peaks over a threshold.

mod describe;

use super::interface::{Fit, Model};
use super::warnings::{extrapolation, fit_check};
use crate::analysis::assemble::history_used;
use crate::analysis::covariate::{self, covariates};
use crate::analysis::failure::Failure;
use crate::engine::bayes::AGREEMENT;
use crate::engine::bayes::weights::{ln_mixture, posterior_weights};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::peaks::levels::Annual;
use crate::engine::peaks::{Excesses, Floods, PeakError, PeakEvidence, Summary};
use crate::engine::posterior::Posterior;
use crate::engine::record::adjustment::Shift;
use crate::engine::record::series::Series;
use crate::engine::record::{FEWEST_YEARS, Record, history_checks};
use crate::input::study::analysis::Weights;
use crate::input::study::peaks::PeaksOverThreshold;
use crate::results::peaks::ThresholdTried;
use crate::results::*;
use rayon::prelude::*;
use std::sync::Arc;

/// The other thresholds that are tried give these multiples of the number of floods.
const TRIED_MULTIPLES: [f64; 8] = [3.0, 2.2, 1.6, 1.25, 0.8, 0.6, 0.45, 0.3];

#[derive(Clone)]
pub struct Peaks {
    settings: Settings,
    separation: f64,
    record: Arc<Record>,
    /// In the years that the record keeps.
    series: Arc<Series>,
    evidence: PeakEvidence,
}

struct WeighedExcesses {
    peaks: Peaks,
    fits: Vec<Excesses>,
    exact: Vec<f64>,
    laplace: Vec<f64>,
}

fn floods(keys: PeaksOverThreshold, series: &Series) -> Result<Floods, PeakError> {
    let threshold = match keys.per_year {
        Some(rate) => series
            .threshold_for((rate * series.years()).round() as usize, keys.separation())
            .map_err(|most| PeakError::RateOutOfReach { most: most as f64 / series.years() })?,
        None => keys.threshold.unwrap_or_default(),
    };
    Floods::of(series, threshold, keys.separation()).map_err(|error| match error {
        PeakError::TooFewFloods { floods, fewest, .. } if keys.per_year.is_some() => {
            let least = (100.0 * fewest.max(floods + 1) as f64 / series.years()).ceil() / 100.0;
            PeakError::RateTooLow { floods, fewest, least }
        }
        error => error,
    })
}

fn evidence(
    settings: &Settings,
    record: &Record,
    series: &Series,
    floods: Floods,
) -> Result<PeakEvidence, PeakError> {
    let covariate =
        |year| settings.trend.as_ref().and_then(|trend| trend.covariate_in(year)).unwrap_or(0.0);
    let mut evidence = PeakEvidence::plain(floods);
    if let Some(adjustment) = settings.adjustment() {
        evidence = evidence.adjusted(adjustment, series, covariate);
    }
    evidence.with_history(record, &settings.historical_classes(), covariate)
}

impl Peaks {
    pub fn new(
        settings: &Settings,
        keys: PeaksOverThreshold,
        record: Record,
    ) -> Result<Self, Failure> {
        let series = record.series(settings.years).ok_or(PeakError::NeedsSeries)?;
        // A list has no entry for a year without a flood, so a perception period makes that a quiet one.
        let quiet = record.quiet().filter_map(|year| year.number);
        let years: Vec<i32> = quiet.filter(|year| series.days.contains_key(year)).collect();
        if !years.is_empty() {
            return Err(PeakError::PerceptionInList { years }.into());
        }
        let years = series.days.keys().map(|&year| Some(year));
        let of_history = record.floods().chain(record.quiet()).map(|year| year.number);
        covariates(settings, years.chain(of_history))?;
        Ok(Self {
            settings: settings.clone(),
            separation: keys.separation(),
            evidence: evidence(settings, &record, &series, floods(keys, &series)?)?,
            record: record.into(),
            series: series.into(),
        })
    }

    /// The same years with other settings or other floods.
    fn varied(&self, settings: &Settings, floods: Floods) -> Result<WeighedExcesses, Failure> {
        let evidence = evidence(settings, &self.record, &self.series, floods)?;
        Self { settings: settings.clone(), evidence, ..self.clone() }.weighed()
    }

    fn weighed(self) -> Result<WeighedExcesses, Failure> {
        let Self { settings, evidence, .. } = &self;
        let fit = |candidate: &keys::Candidate| {
            Excesses::fit(settings.excess_model(candidate.0), evidence)
        };
        let fits: Vec<_> = settings.distributions.par_iter().map(fit).collect();
        let fits: Vec<Excesses> = fits.into_iter().collect::<Result<_, _>>()?;
        let weigh = |ln_marginal: &dyn Fn(&Excesses) -> f64| {
            let ln_marginals: Vec<f64> = fits.iter().map(ln_marginal).collect();
            posterior_weights(&settings.prior_weights_in_order(), &ln_marginals)
        };
        let exact = weigh(&|fit| fit.ln_marginal);
        let laplace = weigh(&|fit| fit.laplace(evidence.floods.peaks.len()));
        Ok(WeighedExcesses { peaks: self, fits, exact, laplace })
    }

    fn thresholds_tried(&self) -> Vec<ThresholdTried> {
        let Self { series, separation, evidence: PeakEvidence { floods: chosen, .. }, .. } = self;
        let threshold = |multiple: f64| {
            series.threshold_for((multiple * chosen.peaks.len() as f64) as usize, *separation).ok()
        };
        let others = TRIED_MULTIPLES.into_iter().filter_map(threshold);
        let mut thresholds = sorted(others.chain([chosen.threshold]).collect());
        thresholds.dedup();
        let tried = |&threshold: &f64| {
            let floods = Floods::of(series, threshold, *separation).ok()?;
            let (mean_excess, period) = (floods.mean_excess(), self.settings.design_return_period);
            let fit = self.varied(&self.settings, floods).ok()?;
            let level = Level::of(period, fit.annual().level(period.recip()));
            Some(ThresholdTried { threshold, mean_excess, level })
        };
        thresholds.par_iter().filter_map(tried).collect()
    }
}

impl Model for Peaks {
    fn check(&self) -> Result<(), Failure> {
        let mut models = self
            .settings
            .distributions
            .iter()
            .map(|candidate| self.settings.excess_model(candidate.0));
        Ok(models.try_for_each(|model| model.admits(&self.evidence))?)
    }

    /// A list has no annual maximum in a year without a flood.
    fn check_testable(&self) -> Result<(), Failure> {
        if self.series.is_list { Err(PeakError::ListNotTestable.into()) } else { Ok(()) }
    }

    fn fit(&self) -> Result<Box<dyn Fit>, Failure> {
        Ok(Box::new(self.clone().weighed()?))
    }
}

impl WeighedExcesses {
    fn annual(&self) -> Annual<'_> {
        let parts: Vec<_> = self.weights().iter().copied().zip(&self.fits).collect();
        Annual::new(&self.peaks.evidence, parts, self.peaks.settings.tail())
    }

    fn parameters(&self, fit: &Excesses) -> Vec<ParameterPosterior> {
        let describe = |&place: &usize| {
            let (distribution, Summary { mean, sd, quantiles }) =
                (fit.model.distribution, fit.summary(place, self.peaks.settings.tail()));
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
                ml: Some(parameter.value(fit.maximum.excess.fitted.params[place])),
                piles_against: None,
                logarithmic: parameter.logarithmic,
                density: Vec::new(),
            }
        };
        fit.unknowns.iter().map(describe).collect()
    }
}

impl Fit for WeighedExcesses {
    fn weights(&self) -> &[f64] {
        if self.peaks.settings.weights == Weights::Exact { &self.exact } else { &self.laplace }
    }

    fn combined(&self) -> Result<Box<dyn Posterior + '_>, Failure> {
        Ok(Box::new(self.annual()))
    }

    fn candidate(&self, index: usize) -> Result<Box<dyn Posterior + '_>, Failure> {
        let Peaks { evidence, settings, .. } = &self.peaks;
        Ok(Box::new(Annual::new(evidence, vec![(1.0, &self.fits[index])], settings.tail())))
    }

    fn refit(&self, settings: &Settings) -> Result<Box<dyn Fit>, Failure> {
        Ok(Box::new(self.peaks.varied(settings, self.peaks.evidence.floods.clone())?))
    }

    fn describe_candidate(&self, index: usize, levels: Distribution, _: Detail) -> Distribution {
        let (fit, Peaks { evidence, settings, .. }) = (&self.fits[index], &self.peaks);
        let last = levels.levels.last().copied().unwrap_or_default();
        let rough = Annual::check(evidence, fit, settings.tail()).level(last.return_period.recip());
        let pairs =
            [(last.bayes, rough.bayes), (last.lower, rough.lower), (last.upper, rough.upper)];
        let differences =
            pairs.into_iter().filter_map(|(fine, rough)| Some((rough? / fine? - 1.0).abs()));
        let error = differences.fold(fit.marginal_error, f64::max);
        Distribution {
            log_marginal: Some(fit.ln_marginal),
            log_marginal_laplace: Some(fit.laplace(evidence.floods.peaks.len())),
            log_likelihood: Some(fit.ln_likelihood),
            weight_exact: Some(self.exact[index]),
            weight_laplace: Some(self.laplace[index]),
            integration: Integration {
                nodes: fit.points.len(),
                error,
                converged: error <= AGREEMENT,
            },
            parameters: self.parameters(fit),
            ..levels
        }
    }

    fn describe_evidence(
        &self,
        scenario: &mut Scenario,
        _: &Record,
        detail: Detail,
    ) -> Vec<Diagnostic> {
        let Peaks { settings, separation, record, series, evidence } = &self.peaks;
        let floods = &evidence.floods;
        let with_figures = detail >= Detail::Curves;
        let (mut found, dispersed) = describe::found(series, floods, *separation, with_figures);
        if with_figures {
            found.tried = self.peaks.thresholds_tried();
            let positions = |shift| evidence.positions(shift, settings.plotting_positions.offset());
            scenario.positions = positions(Shift::default());
            scenario.adjusted_positions =
                settings.adjustment().map(|_| positions(scenario.median_shift()));
        }
        scenario.peaks_over_threshold = Some(found);
        scenario.location = Some(floods.threshold);
        scenario.evidence = EvidenceUsed {
            gauged: series.days.len(),
            exact: floods.peaks.len(),
            years: evidence.years(),
            ..history_used(record, settings)
        };
        let years: Vec<i32> = record.interrupted().filter_map(|year| year.number).collect();
        let diagnostics = [
            dispersed,
            describe::record_diagnostic(series, floods),
            (!years.is_empty()).then_some(Diagnostic::InterruptedPeaks { years }),
            extrapolation(settings, scenario.evidence.years.round()),
        ];
        let of_history = settings.has_history().then(|| {
            history_checks::check(record, &settings.history(), &settings.historical_classes())
        });
        let of_change = covariate::diagnostics(settings, record, evidence.largest());
        diagnostics
            .into_iter()
            .flatten()
            .chain(of_history.into_iter().flatten())
            .chain(of_change)
            .collect()
    }

    fn amend_levels(&self, scenario: &mut Scenario) -> Result<Vec<Diagnostic>, Failure> {
        let return_period = scenario.settings.design_return_period;
        if self.annual().bayes(return_period.recip()).is_none() {
            let threshold = self.peaks.evidence.floods.threshold;
            return Err(PeakError::LevelBelowThreshold { return_period, threshold }.into());
        }
        let unconverged =
            scenario.distributions.iter().filter(|candidate| !candidate.integration.converged);
        let warning = |candidate: &Distribution| Diagnostic::NotConverged {
            family: candidate.name,
            error: candidate.integration.error,
        };
        Ok(unconverged.map(warning).collect())
    }

    fn review(&self, scenario: &mut Scenario, _: &Record, detail: Detail) -> Vec<Diagnostic> {
        let evidence = &self.peaks.evidence;
        let (peaks, floor) = evidence.comparable_peaks(scenario.median_shift());
        if peaks.len() < FEWEST_YEARS {
            return Vec::new();
        }
        let (check, misfit) =
            fit_check(&self.annual().replicator(peaks, floor), Some(floor), detail);
        scenario.fit_check = check;
        Vec::from_iter(misfit)
    }

    fn unknown(&self, axis: usize) -> Option<[f64; 3]> {
        Some(self.annual().unknown(axis))
    }

    fn log_bayes_factor(&self, against: &Settings) -> Option<f64> {
        let ln_marginal = |weighed: &Self| {
            let each: Vec<f64> = weighed.fits.iter().map(|fit| fit.ln_marginal).collect();
            ln_mixture(&against.prior_weights_in_order(), &each)
        };
        let other = self.peaks.varied(against, self.peaks.evidence.floods.clone()).ok()?;
        Some(ln_marginal(self) - ln_marginal(&other))
    }
}
