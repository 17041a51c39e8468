//! One station: its record, the checks on it, and its scenarios in parallel.

use super::answered::{unanswered, with_acceptances};
use super::covariate::life_covariates;
use super::design::{self, Inputs};
use super::failure::Failure;
use super::regional::{self, PriorProvider};
use super::{effect, levels, other_records, scenario};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::numeric::sample::{LMoments, Moments, percentile, sorted};
use crate::engine::record::{FEWEST_YEARS, Omission, Record, RecordError, Year, checks};
use crate::input::data::{Maxima, Skip};
use crate::input::regions::Region;
use crate::input::site::Site;
use crate::input::site::SiteError;
use crate::input::site::SiteRating;
use crate::input::study::ScenarioPlan;
use crate::results::{Detail, LeftOut, Source, Station, Statistics, Status, Text, Warning};
use rayon::prelude::*;

/// The L-kurtosis needs so many values.
const FEWEST_FOR_STATISTICS: usize = 4;

fn statistics(record: &Record) -> Option<Statistics> {
    let values = sorted(record.values().collect());
    let (&min, &max) = values.first().zip(values.last())?;
    if min == max || values.len() < FEWEST_FOR_STATISTICS {
        return None;
    }
    let (Moments { mean, sd, skew }, l) = (Moments::of(&values), LMoments::of(&values));
    Some(Statistics {
        count: values.len(),
        zeros: values.partition_point(|&x| x <= 0.0),
        min,
        median: percentile(&values, 0.5),
        max,
        mean,
        sd,
        skew,
        l_cv: l.scale / l.mean,
        l_skew: l.skew,
        l_kurtosis: l.kurtosis,
    })
}

/// The station's record, if it can be fitted.
pub(super) fn usable_record<'a>(site: &'a Site) -> Result<&'a Record, Failure> {
    let Maxima { record, advice, .. } = site.maxima.as_ref()?;
    let is_pooled = site.plan.scenarios.iter().any(|plan| plan.settings.pooling.is_some());
    let outcome = match record.check_usable() {
        Err(_) if site.plan.is_ungauged || is_pooled && record.check_poolable().is_ok() => Ok(()),
        Err(RecordError::TooShort { .. }) if is_pooled && advice.is_none() => {
            record.check_poolable()
        }
        outcome => outcome,
    };
    let cause = match (outcome, *advice) {
        (Ok(()), _) => return Ok(record),
        (Err(RecordError::TooShort { years, fewest }), Some(advice)) => {
            Failure::TooFewComplete { years, fewest, advice }
        }
        (Err(RecordError::TooUniform { .. }), _)
            if record.interrupted().any(|year| year.flood.value().is_none()) =>
        {
            Failure::MostlyInterrupted { years: record.interrupted().count() }
        }
        (Err(error), _) => error.into(),
    };
    Err(match site.source.path.clone() {
        Some(path) => Failure::InFile { path, cause: cause.into() },
        None => cause,
    })
}

pub fn source(site: &Site) -> Source {
    let format = site.source.format_name.map(|name| Text::named("format", name));
    Source { format, read: site.source.clone() }
}

/// The station's results without any fit.
pub fn describe(site: &Site) -> Station {
    with_warnings_weighed(unfitted(site), site)
}

/// Gives each warning its effect, and the reason for which the study accepts it.
fn with_warnings_weighed(station: Station, site: &Site) -> Station {
    let warnings = station
        .warnings
        .iter()
        .map(|warning| warning.clone().with_effect(effect::estimate(warning, &station)));
    let warnings = with_acceptances(warnings.collect(), &site.id, &site.plan.scenarios);
    Station { warnings, ..station }
}

fn unfitted(site: &Site) -> Station {
    let nothing = Maxima::default();
    let maxima = site.maxima.as_ref().unwrap_or(&nothing);
    let (record, error) = (&maxima.record, usable_record(site).err());
    let (checks, mut diagnostics) = checks::check(record);
    let years = record.gauged().count();
    let is_scant = error.is_none() && (1..FEWEST_YEARS).contains(&years);
    diagnostics.extend(is_scant.then_some(Diagnostic::ShortRecord { years }));
    let historic =
        record.years().iter().filter(|year| year.left_out == Some(Omission::Unperceived));
    let left_out = maxima.left_out().into_iter().map(|row| LeftOut {
        year: row.year,
        line: row.line,
        value: row.value,
        is_historic: row.reason == Skip::Omitted(Omission::HistoricWithoutDischarge),
        reason: Text::of("left-out", &row.reason),
    });
    Station {
        id: site.id.clone(),
        name: site.name.clone().unwrap_or(site.id.clone()),
        description: site.plan.description.clone(),
        status: if error.is_some() { Status::Failed } else { Status::Ok },
        error: error.as_ref().map(Failure::text),
        unit: site.unit.clone(),
        coordinates: site.coordinates,
        ungauged: site.plan.is_ungauged,
        source: source(site),
        record: record.gauged().map(Year::peak).collect(),
        historic_peaks: historic.map(Year::peak).collect(),
        left_out: left_out.collect(),
        statistics: statistics(record),
        checks,
        warnings: maxima
            .diagnostics
            .iter()
            .chain(&diagnostics)
            .map(|diagnostic| Warning::of(diagnostic, None))
            .collect(),
        scenarios: Vec::new(),
    }
}

/// For the scenario with this index, and the diagnostics about its further files.
fn inputs<'a>(
    site: &'a Site,
    record: &'a Record,
    index: usize,
) -> Result<(Inputs<'a>, Vec<Diagnostic>), Failure> {
    let (rating, unfit) = usable_rating(&site.ratings[index])?;
    let assumed = rating.and_then(|rating| rating.assumed_unit.clone());
    let inputs = Inputs {
        station_id: &site.id,
        unit: site.unit.as_deref(),
        record: (!site.plan.is_ungauged).then_some(record),
        rating: rating.map(|rating| &rating.curve),
        curves: site.curves[index].as_ref()?,
    };
    let mut diagnostics = other_records::check(&site.plan.scenarios[index].settings, &site.source)?;
    diagnostics.extend(
        unfit.into_iter().chain(assumed.map(|unit| Diagnostic::RatingUnitAssumed { unit })),
    );
    Ok((inputs, diagnostics))
}

/// A scenario is named only where a station has several.
fn in_scenario(site: &Site, plan: &ScenarioPlan, cause: Failure) -> Failure {
    match site.plan.scenarios.len() {
        1 => cause,
        _ => Failure::InScenario { id: plan.id.clone(), cause: cause.into() },
    }
}

/// A scenario's rating curve. Pairs that no curve fits cost it the stages only, with a warning.
fn usable_rating(
    rating: &Result<Option<SiteRating>, SiteError>,
) -> Result<(Option<&SiteRating>, Option<Diagnostic>), Failure> {
    match rating {
        Err(SiteError::InRating { path, cause }) if let SiteError::Rating(cause) = &**cause => {
            Ok((None, Some(Diagnostic::RatingUnfit { path: path.clone(), cause: cause.clone() })))
        }
        rating => Ok((rating.as_ref()?.as_ref(), None)),
    }
}

/// Why the station will fail, as far as that shows without fitting.
pub fn obstacle(site: &Site, regions: &[Region]) -> Option<Text> {
    let check = || {
        let record = usable_record(site)?;
        site.plan.scenarios.iter().enumerate().try_for_each(|(index, plan)| {
            let admits = || {
                let (inputs, _) = inputs(site, record, index)?;
                regional::obstacle(site, &plan.settings, regions)?;
                for life in &plan.settings.design_life {
                    life_covariates(&plan.settings, life)?;
                }
                levels::prepare(&plan.settings, inputs.record)?.check()?;
                design::check(&plan.settings, &inputs)
            };
            admits().map_err(|cause| in_scenario(site, plan, cause))
        })
    };
    check().err().as_ref().map(Failure::text)
}

/// A scenario that fails makes the station fail, but the other scenarios' results are kept.
pub fn analyse(site: &Site, provider: &PriorProvider, detail: Detail) -> Station {
    let Ok(record) = usable_record(site) else { return describe(site) };
    let mut station = unfitted(site);
    let plans = site.plan.scenarios.par_iter().enumerate();
    let outcomes: Vec<_> = plans
        .map(|(index, plan)| {
            guarded(|| {
                let (inputs, of_files) = inputs(site, record, index)?;
                let (settings, mut diagnostics) = provider.with_priors(site, &plan.settings)?;
                let plan = ScenarioPlan { id: plan.id.clone(), name: plan.name.clone(), settings };
                let (scenario, of_fit) = scenario::analyse(&plan, &inputs, detail)?;
                diagnostics.extend(of_fit.into_iter().chain(of_files));
                Ok((scenario, diagnostics))
            })
        })
        .collect();
    let mut causes = Vec::new();
    for (plan, outcome) in site.plan.scenarios.iter().zip(outcomes) {
        match outcome {
            Ok((scenario, diagnostics)) => {
                let warning = |diagnostic| Warning::of(diagnostic, Some(&plan.id));
                station.warnings.extend(diagnostics.iter().map(warning));
                // A study whose headline is missing has not done what it is for.
                let error = scenario.headline_fit().and_then(|fit| fit.failure.clone());
                causes.extend(
                    error.map(|cause| in_scenario(site, plan, Failure::NoHeadline { cause })),
                );
                station.scenarios.push(scenario);
            }
            Err(cause) => causes.push(in_scenario(site, plan, cause)),
        }
    }
    station.warnings =
        unanswered(std::mem::take(&mut station.warnings), record, &station.scenarios);
    if !causes.is_empty() {
        (station.status, station.error) =
            (Status::Failed, Some(Failure::Several { causes }.text()));
    }
    with_warnings_weighed(station, site)
}

/// Keeps a fault of ours in one station from taking the others with it.
fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or(Err(Failure::Fault))
}
