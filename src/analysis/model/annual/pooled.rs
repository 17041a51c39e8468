//! A pooled station's region and record, each alone, and whether they agree.

use super::candidates::Candidates;
use crate::analysis::assemble::Assembled;
use crate::analysis::model::ungauged::Priors;
use crate::engine::bayes::importance::ImportanceSample;
use crate::engine::bayes::regional::IndexFloodPrior;
use crate::engine::bayes::regional::Usual;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::{Discharges, Posterior};
use crate::engine::record::Record;
use crate::engine::record::evidence;
use crate::engine::region::regression::ln_median;
use crate::input::study::Settings;
use crate::results::region::PoolingFound;
use crate::results::{Combined, Level};
use statrs::distribution::{ContinuousCDF, StudentsT};

/// A record is unlike its region from this squared distance, which one sound record in two hundred
/// reaches if both are normal.
const UNLIKE: f64 = 10.6;
/// Its median is unlike the regression's if chance puts so small a share of the records that far off.
const UNLIKE_CHANCE: f64 = 0.002;
/// Of ln x in a year. A few floods can agree by luck, and then understate the error of their median.
const LEAST_LOG_VARIANCE: f64 = 0.1;
/// The region's curves are shown at a median that is known but for this scale in its logarithm,
/// which only smooths the Bayes discharges.
const KNOWN_MEDIAN: IndexFloodPrior = IndexFloodPrior { ln_median: 0.0, scale: 0.03, freedom: 1e3 };

/// The levels at the scenario's return periods, and the Bayes discharges along a curve.
fn combined(
    settings: &Settings,
    curve_periods: &[f64],
    discharges: impl Fn(f64) -> Discharges,
    bayes: impl Fn(f64) -> Option<f64>,
) -> Combined {
    let on_curve = |&years: &f64| {
        Level::of(years, Discharges { bayes: bayes(years.recip()), ..Discharges::default() })
    };
    Combined {
        levels: settings
            .return_periods
            .iter()
            .map(|&years| Level::of(years, discharges(years.recip())))
            .collect(),
        curve: curve_periods.iter().map(on_curve).collect(),
    }
}

fn record_alone(
    settings: &Settings,
    assembled: &Assembled,
    curve_periods: &[f64],
) -> Option<Combined> {
    let alone = settings.unpooled();
    let assembled = assembled.with_settings(&alone).ok()?;
    let candidates = Candidates::fit(&alone, &assembled).ok()?;
    let mixture = candidates.mixture();
    Some(combined(settings, curve_periods, |p| mixture.level(p), |p| mixture.bayes(p)))
}

/// The region describes the years with flow, so the station's chance of flow is applied to it.
fn region_alone(
    settings: &Settings,
    candidates: &Candidates,
    curve_periods: &[f64],
) -> Option<Combined> {
    let (mixture, priors) = (candidates.mixture(), Priors::new(settings).ok()?);
    let chance_of_flow = mixture.chance_of_flow();
    let median = mixture.bayes(0.5 * chance_of_flow).filter(|&median| median > 0.0)?;
    let river = priors.at(IndexFloodPrior { ln_median: median.ln(), ..KNOWN_MEDIAN }).ok()?;
    let dry = Discharges { bayes: Some(0.0), lower: Some(0.0), upper: Some(0.0), ml: None };
    let given_flow = |p: f64| evidence::given_flow(p, chance_of_flow);
    Some(combined(
        settings,
        curve_periods,
        |p| given_flow(p).map_or(dry, |given| river.level_given_median(given)),
        |p| given_flow(p).map_or(Some(0.0), |given| river.bayes(given)),
    ))
}

pub fn found(
    settings: &Settings,
    candidates: &Candidates,
    curve_periods: &[f64],
) -> Option<PoolingFound> {
    settings.pooling.as_ref()?;
    let median = Level::of(2.0, candidates.mixture().level(0.5));
    Some(PoolingFound {
        region_alone: region_alone(settings, candidates, curve_periods),
        record_alone: record_alone(settings, &candidates.assembled, curve_periods),
        ..PoolingFound::new(settings, median, false)?
    })
}

/// Judged by the family with the most weight, and so the one under which they agree best.
pub fn unlike_region(settings: &Settings, candidates: &Candidates) -> Option<Diagnostic> {
    let weighed = candidates.fits.iter().zip(&candidates.weights);
    let fit = weighed.max_by(|a, b| a.1.total_cmp(b.1))?.0;
    let (model, assembled) = (fit.model(), &candidates.assembled);
    let prior = model.region?;
    let adjusted =
        assembled.adjustable.as_ref().map(|adjustable| adjustable.at(fit.likeliest_shift()).0);
    let sample = ImportanceSample::new(
        model,
        Usual::of(model.family.name())?,
        adjusted.as_ref().unwrap_or(&assembled.evidence),
    )
    .ok()?;
    let apart = sample.mean - prior.centre;
    let squared = apart.dot(&((sample.covariance + prior.covariance()).try_inverse()? * apart));
    let region = settings.pooling.as_ref()?.region.clone();
    (squared > UNLIKE).then(|| Diagnostic::UnlikeRegion {
        region,
        distance: squared.sqrt(),
        is_more_variable: apart.x > 0.0,
    })
}

/// Whether the record's median flood lies far from the regression's.
pub fn unlike_regression(settings: &Settings, record: &Record) -> Option<Diagnostic> {
    let prior = settings.pooled()?.index_flood?;
    let (observed, variance) = ln_median(record, 1.0);
    let variance = variance.max(LEAST_LOG_VARIANCE / record.gauged().count() as f64);
    let deviations = (observed - prior.ln_median) / (prior.scale.powi(2) + variance).sqrt();
    let t = StudentsT::new(0.0, 1.0, prior.freedom).ok()?;
    let region = settings.pooling.as_ref()?.region.clone();
    (2.0 * t.sf(deviations.abs()) < UNLIKE_CHANCE).then(|| Diagnostic::UnlikeRegression {
        region,
        observed: observed.exp(),
        predicted: prior.ln_median.exp(),
    })
}
