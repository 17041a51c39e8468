//! The classical fits of a scenario.

use super::assemble::Assembled;
use super::failure::Failure;
use super::{expected_moments, feh};
use crate::engine::bayes::{Location, Model};
use crate::engine::classical::expected_moments::ExpectedMoments;
use crate::engine::classical::{EstimateError, PointFit};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::numeric::sample::{mean_and_variance, sorted};
use crate::engine::posterior;
use crate::engine::posterior::moved::Map;
use crate::engine::rating::Rating;
use crate::engine::record::evidence::Evidence;
use crate::engine::record::{FEWEST_YEARS, Record};
use crate::input::study::Settings;
use crate::input::study::analysis::{Classical, Method};
use crate::results::region::IndexFlood;
use crate::results::{ClassicalChance, ClassicalFit, ClassicalLevel, ClassicalLifeLevel, Text};
use serde_json::json;

pub type Outcome = Result<Estimate, EstimateError>;

pub struct Estimate {
    pub point: PointFit,
    pub steps: Steps,
}

/// How a method that gives limits came to its fit.
pub enum Steps {
    None,
    ExpectedMoments(Box<ExpectedMoments>),
    Feh(Box<feh::Steps>),
}

impl Estimate {
    /// At the gauge. Empty if the method gives no limits.
    pub fn with_limits(&self, return_periods: &[f64], mass: f64) -> Vec<ClassicalLevel> {
        match &self.steps {
            Steps::None => Vec::new(),
            Steps::ExpectedMoments(steps) => expected_moments::levels(steps, return_periods, mass),
            Steps::Feh(steps) => {
                return_periods.iter().map(|&years| steps.level(years, mass)).collect()
            }
        }
    }
}

/// The group's growth curve, scaled to the station's mean or to an ungauged site's median.
fn index_flood(
    request: &Classical,
    settings: &Settings,
    record: Option<&Record>,
) -> Result<PointFit, EstimateError> {
    let (distribution, group) =
        request.resolved().zip(request.group.as_ref()).ok_or(EstimateError::NoSuchEstimator)?;
    let with_mean = |mean, chance_of_flow| {
        PointFit::of_index_flood(distribution, group.ratios.scaled(mean), chance_of_flow)
    };
    if let Some(record) = record {
        let sample = Evidence::of_values(&record.fitted_values());
        return with_mean(mean_and_variance(sample.exact.iter().copied()).0, sample.flowing);
    }
    let index_flood =
        settings.pooled().and_then(|pooled| pooled.index_flood).ok_or(EstimateError::NotFinite)?;
    with_mean(index_flood.ln_median.exp() / with_mean(1.0, 1.0)?.fitted.quantile(0.5), 1.0)
}

/// Maximum likelihood and expected moments use all the evidence; the other methods know the exact
/// gauged values only. An ungauged site has nothing `assembled`.
pub fn fit(
    request: &Classical,
    settings: &Settings,
    assembled: Option<&Assembled>,
    location: Location,
) -> Outcome {
    let record = assembled.map(|assembled| &assembled.record);
    if request.method == Method::IndexFlood {
        return Ok(Estimate { point: index_flood(request, settings, record)?, steps: Steps::None });
    }
    if request.method == Method::Feh {
        let steps = feh::fit(request, record)?;
        return Ok(Estimate { point: steps.point, steps: Steps::Feh(steps.into()) });
    }
    let is_fit_alone = |assembled: &&Assembled| {
        assembled.record.check_usable().is_ok() && !assembled.evidence.is_scant()
    };
    let years = record.map_or(0, |record| record.gauged().count());
    let assembled = assembled
        .filter(is_fit_alone)
        .ok_or(EstimateError::NeedsRecord { years, fewest: FEWEST_YEARS })?;
    if request.method == Method::ExpectedMoments {
        let steps = expected_moments::fit(request, settings, assembled)?;
        return Ok(Estimate {
            point: PointFit::of_log_moments(&steps.moments)?,
            steps: Steps::ExpectedMoments(steps.into()),
        });
    }
    let distribution = request.resolved().ok_or(EstimateError::NoSuchEstimator)?;
    let point = match request.method.estimator() {
        Some(estimator) => PointFit::of_sample(estimator, distribution, &assembled.record)?,
        None => {
            let family = distribution.family().ok_or(EstimateError::NoSuchEstimator)?;
            let model = Model { region: None, ..settings.model(family, location) };
            PointFit::of_evidence(&model, &assembled.evidence)?
        }
    };
    Ok(Estimate { point, steps: Steps::None })
}

/// A fit's annual chance of exceeding a discharge at the site.
pub fn exceedance(fit: &PointFit, map: &Map, discharge: f64) -> f64 {
    map.back(discharge)
        .map_or(0.0, |at_gauge| fit.chance_of_flow * fit.fitted.tails(at_gauge).above)
}

pub fn label(request: &Classical) -> Text {
    let facts =
        json!({ "kind": "label", "distribution": request.name(), "method": request.method });
    Text::of("classical", &facts)
}

/// What a scenario's classical fits share.
pub struct Basis<'a> {
    pub settings: &'a Settings,
    pub assembled: Option<&'a Assembled>,
    /// From the gauge to the site.
    pub map: &'a Map,
    pub rating: Option<&'a Rating>,
    /// The return periods of the plotted curves.
    pub curve_periods: &'a [f64],
}

impl Basis<'_> {
    fn note(&self, request: &Classical, fit: &PointFit) -> Option<Text> {
        let Assembled { evidence, record, adjustable, classes, .. } = self.assembled?;
        let has_more = !evidence.intervals.is_empty() || record.floods().next().is_some();
        if fit.fitted.distribution.name() != request.name() {
            Some(Text::named("note", "lognormal-limit"))
        } else if !self.settings.populations.is_empty() {
            Some(Text::named("note", "one-population"))
        } else if adjustable.is_some() {
            Some(Text::named("note", "unadjusted"))
        } else if request.method == Method::ExpectedMoments {
            (!classes.is_empty()).then(|| Text::named("note", "no-historical-prior"))
        } else {
            let ignores = request.method != Method::MaximumLikelihood && has_more;
            ignores.then(|| Text::named("note", "gauged-values-only"))
        }
    }

    fn stage(&self, discharge: Option<f64>) -> Option<f64> {
        self.rating?.stage(discharge?)
    }

    fn chances(&self, fit: &PointFit) -> Vec<ClassicalChance> {
        let chance = |&discharge: &f64| {
            let annual = exceedance(fit, self.map, discharge);
            let within = |years: f64| -(years * (-annual).ln_1p()).exp_m1();
            ClassicalChance {
                discharge,
                stage: self.stage(Some(discharge)),
                exceedance_probability: annual,
                return_period: posterior::return_period(annual),
                chance_in_50_years: within(50.0),
                chance_in_100_years: within(100.0),
            }
        };
        self.settings.discharges.iter().map(chance).collect()
    }

    fn life_levels(&self, fit: &PointFit) -> Vec<ClassicalLifeLevel> {
        let lives = self.settings.design_life.iter().map(|life| {
            let years = f64::from(life.years[1] - life.years[0] + 1);
            let annual = -((-life.chance).ln_1p() / years).exp_m1();
            let value = fit.level(annual.recip()).map(|level| self.map.forward(level));
            ClassicalLifeLevel {
                years: life.years,
                chance: life.chance,
                value,
                stage: self.stage(value),
            }
        });
        lives.collect()
    }

    /// One fit's results, and the diagnostics about it.
    pub fn results(
        &self,
        request: &Classical,
        outcome: &Outcome,
    ) -> (ClassicalFit, Vec<Diagnostic>) {
        let Self { settings, assembled, .. } = self;
        let (fit, error) =
            (outcome.as_ref().ok().map(|estimate| &estimate.point), outcome.as_ref().err());
        let (steps, of_feh) = match outcome.as_ref().map(|estimate| &estimate.steps) {
            Ok(Steps::ExpectedMoments(steps)) => (Some(&**steps), None),
            Ok(Steps::Feh(steps)) => (None, Some(steps)),
            _ => (None, None),
        };
        let feh = of_feh
            .map(|steps| steps.describe(request, &settings.return_periods, self.curve_periods));
        let of_group =
            of_feh.zip(feh.as_ref()).map(|(steps, found)| steps.diagnostics(request, found));
        let mut bulletin = steps.map(|steps| expected_moments::describe(steps, request, settings));
        let with_stage = |at_gauge: ClassicalLevel| {
            let level = at_gauge.mapped(self.map);
            ClassicalLevel { stage: self.stage(level.value), ..level }
        };
        bulletin
            .iter_mut()
            .flat_map(|fit| &mut fit.table)
            .for_each(|level| *level = with_stage(*level));
        let level_at = |years: f64| {
            let level = fit?.level(years)?;
            Some(
                assembled.map_or(level, |evidence| evidence.not_negative_if_censored(years, level)),
            )
        };
        let level = |&return_period: &f64| {
            let mut with_limits = bulletin.iter().flat_map(|fit| &fit.table).copied();
            with_limits.find(|level| level.return_period == return_period).unwrap_or_else(|| {
                let limits = of_feh.map(|steps| steps.level(return_period, settings.credible_mass));
                with_stage(ClassicalLevel {
                    return_period,
                    value: level_at(return_period),
                    ..limits.unwrap_or_default()
                })
            })
        };
        let levels: Vec<ClassicalLevel> = settings.return_periods.iter().map(level).collect();
        let lacks_limits = steps.is_some()
            && levels.iter().all(|level| level.lower.or(level.upper).or(level.variance).is_none());
        let no_limits = lacks_limits.then_some(Diagnostic::NoLimits);
        let record = assembled.map(|assembled| &assembled.record);
        let unperceivable = steps.and_then(|_| expected_moments::unperceivable(record?));
        let values = || record.into_iter().flat_map(Record::values);
        let zeros = values().filter(|&x| x == 0.0).count();
        let positive = sorted(values().filter(|&x| x > 0.0).collect());
        let offset = settings.plotting_positions.offset();
        let measured = fit.filter(|_| positive.len() > 1);
        let (rmse, aic) = measured.map(|fit| fit.rmse_and_aic(&positive, zeros, offset)).unzip();
        let median = fit
            .and_then(|fit| Some(self.map.forward(fit.level(2.0)?)))
            .filter(|&median| median > 0.0);
        let index_flood =
            request.region.clone().zip(request.group.clone()).map(|(region, group)| IndexFlood {
                region,
                gauges: group.ratios.gauges,
                ratios: group.ratios.into(),
                members: group.members,
                median,
                growth_factors: levels.iter().map(|level| Some(level.value? / median?)).collect(),
            });
        let upper_bound = fit.and_then(|fit| fit.fitted.upper_bound());
        let on_curve = |&years: &f64| Some((years, self.map.forward(level_at(years)?)));
        let headline = fit.filter(|_| settings.headline.method() == Some(request.method));
        let results = ClassicalFit {
            name: request.name(),
            method: request.method.name(),
            label: label(request),
            error: error.map(|error| Failure::from(error.clone()).text()),
            failure: error.cloned(),
            note: fit.and_then(|fit| self.note(request, fit)),
            parameters: fit.into_iter().flat_map(|fit| fit.fitted.values()).collect(),
            upper_bound: upper_bound.map(|bound| self.map.forward(bound)),
            rmse,
            aic,
            levels,
            expected_moments: bulletin,
            index_flood,
            feh,
            discharges: headline.map(|fit| self.chances(fit)).unwrap_or_default(),
            design_life: headline.map(|fit| self.life_levels(fit)).unwrap_or_default(),
            curve: self.curve_periods.iter().filter_map(on_curve).collect(),
            point_fit: fit.copied(),
        };
        let flood = assembled.map_or(0.0, |assembled| assembled.evidence.highest());
        let diagnostic =
            upper_bound.filter(|&bound| bound < flood).map(|bound| Diagnostic::BoundBelowFlood {
                distribution: results.name,
                method: results.method,
                bound,
                flood,
            });
        let all = [diagnostic, unperceivable, no_limits].into_iter().flatten();
        (results, all.chain(of_group.into_iter().flatten()).collect())
    }
}
