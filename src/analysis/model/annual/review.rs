//! Whether a scenario's combination fits, and what its answer hangs on.

use super::candidates::Candidates;
use super::censoring::Censoring;
use crate::analysis::assemble::{Assembled, scenario_record};
use crate::analysis::model::warnings;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::Posterior;
use crate::engine::record::{FEWEST_YEARS, Flood, Record, Year};
use crate::input::study::Settings;
use crate::input::study::analysis::{LowOutliers, OutlierTest, Prior, PriorType};
use crate::results::review::{FitCheck, Sensitivity, Variant};
use crate::results::{Detail, Level};

/// A new record flood lies so far above the largest. Records fall by about that much.
const NEW_RECORD_EXCESS: f64 = 0.2;
/// The candidates of Van Noortwijk and others, which many studies know as the standard.
const NINE_FAMILIES: [&str; 9] = [
    "exponential",
    "rayleigh",
    "normal",
    "lognormal",
    "gamma",
    "weibull",
    "gumbel",
    "generalised-gamma",
    "gev",
];
/// They are not fitted in full if a rough fit moves the design level by less than this.
const SCREEN_FACTOR: f64 = 1.1;

/// The gauged floods that were measured whatever their size, with the least of them if smaller ones
/// are censored. A range stands at its middle. `adjusted` has the same used years, as the fit sees them.
fn comparable(record: &Record, adjusted: &Record) -> (Vec<f64>, Option<f64>) {
    let ends = record
        .gauged()
        .filter_map(|year| if let Flood::Below(end) = year.flood { Some(end) } else { None });
    let threshold = ends.chain(record.low_outlier_threshold()).reduce(f64::max);
    let selected = record.selected_by_size();
    let is_comparable = |year: &Year| {
        let least = year.flood.at_least();
        least > 0.0
            && Some(least) >= threshold
            && year.number.is_none_or(|number| !selected.contains(&number))
    };
    let pairs = record.gauged().zip(adjusted.gauged()).filter(|(year, _)| is_comparable(year));
    let floods: Vec<f64> = pairs.map(|(_, year)| year.peak().typical()).collect();
    let floor = threshold.and_then(|_| floods.iter().copied().reduce(f64::min));
    (floods, floor)
}

pub fn fit_check(
    candidates: &Candidates,
    adjusted: Option<&Record>,
    detail: Detail,
) -> (Option<FitCheck>, Option<Diagnostic>) {
    let record = &candidates.assembled.record;
    let (floods, floor) = comparable(record, adjusted.unwrap_or(record));
    if floods.len() < FEWEST_YEARS {
        return (None, None);
    }
    warnings::fit_check(&candidates.mixture().replicator(floods, floor), floor, detail)
}

/// Each variant that applies, with its settings and its record before censoring.
fn variants(
    settings: &Settings,
    station: &Record,
    record: &Record,
) -> Vec<(Variant, Settings, Record)> {
    let mut all = Vec::new();
    if let Some(place) = record.largest() {
        let year = &record.years()[place];
        let flood = (1.0 + NEW_RECORD_EXCESS) * year.peak().typical();
        all.push((
            Variant::WithoutLargest { year: year.number },
            settings.clone(),
            record.clone().withholding(&[place]),
        ));
        all.push((
            Variant::NewRecord { flood },
            settings.clone(),
            record.clone().followed_by(flood),
        ));
    }
    if !settings.expert.is_empty() {
        all.push((
            Variant::WithoutOpinions,
            Settings { expert: Vec::new(), ..settings.clone() },
            record.clone(),
        ));
    }
    if settings.has_history() {
        let prior = if settings.prior.kind == PriorType::Historical {
            Prior::default()
        } else {
            settings.prior
        };
        let gauged =
            Settings { prior, perception: Vec::new(), floods: Vec::new(), ..settings.clone() };
        all.extend(
            scenario_record(station, &gauged)
                .ok()
                .map(|record| (Variant::WithoutHistory, gauged, record)),
        );
    }
    if settings.extension.is_some() {
        all.push((
            Variant::WithoutExtension,
            Settings { extension: None, ..settings.clone() },
            record.clone(),
        ));
    }
    if settings.trend.is_some() {
        all.push((
            Variant::WithoutTrend,
            Settings { trend: None, ..settings.clone() },
            record.clone(),
        ));
    }
    if record.low_outliers().next().is_some() {
        let low_outliers = LowOutliers::Test(OutlierTest::None);
        all.push((
            Variant::Uncensored,
            Settings { low_outliers, ..settings.clone() },
            record.clone(),
        ));
    }
    all
}

/// The design discharge of the nine families without opinions on shapes, if it may be far from the
/// study's. A region chooses the shapes itself, and with a trend nine more fits take too long.
fn by_nine_families(settings: &Settings, candidates: &Candidates) -> Option<f64> {
    let has = |name: &&str| settings.prior_weights.contains_key(name);
    let is_adjusted = candidates.assembled.adjustable.is_some();
    if NINE_FAMILIES.iter().all(has) || settings.pooling.is_some() || is_adjusted {
        return None;
    }
    let exceedance = settings.design_return_period.recip();
    let nine = settings.with_plain_candidates(&NINE_FAMILIES);
    let level = |candidates: &Candidates| candidates.mixture().bayes(exceedance);
    let rough = candidates.design_discharge_with(&nine, &candidates.assembled)?;
    if (rough / level(candidates)?).ln().abs() < SCREEN_FACTOR.ln() {
        return None;
    }
    level(&Candidates::fit_at(&nine, &candidates.assembled, candidates.location).ok()?)
}

/// `without_opinions` is the design level of that variant, if it has been fitted already.
pub fn sensitivity(
    settings: &Settings,
    station: &Record,
    candidates: &Candidates,
    censoring: Option<&Censoring>,
    without_opinions: Option<Level>,
) -> Sensitivity {
    let (record, period) = (&candidates.assembled.record, settings.design_return_period);
    let is_uninformed =
        |settings: &Settings| settings.expert.is_empty() && settings.pooling.is_none();
    let refit = |settings: &Settings, record: Record, with_ml: bool| {
        let assembled = Assembled::new(record, settings).ok()?;
        if !with_ml {
            return Some((candidates.design_discharge_with(settings, &assembled)?, None));
        }
        let refitted = Candidates::fit_at(settings, &assembled, candidates.location).ok()?;
        let whole = Level::of(period, refitted.mixture().level(period.recip()));
        Some((whole.bayes?, Some(whole)))
    };
    // One at a time, since each may hold as many grids as the fit itself. Its families share the threads.
    let refits = variants(settings, station, record).into_iter().filter_map(
        |(variant, settings, record)| {
            let with_ml = matches!(variant, Variant::WithoutOpinions) && is_uninformed(&settings);
            let (bayes, whole) = match without_opinions.filter(|_| with_ml) {
                Some(whole) => (whole.bayes?, Some(whole)),
                None => refit(&settings, record, with_ml)?,
            };
            Some(((variant, bayes), whole))
        },
    );
    let (mut variants, wholes): (Vec<_>, Vec<_>) = refits.unzip();
    variants.extend(censoring.and_then(Censoring::variant));
    variants
        .extend(by_nine_families(settings, candidates).map(|level| (Variant::NineFamilies, level)));
    // A pooled scenario without opinions already has its record alone.
    let has_both = settings.pooling.is_some() && !settings.expert.is_empty();
    let alone =
        || refit(&Settings { expert: Vec::new(), ..settings.unpooled() }, record.clone(), true)?.1;
    Sensitivity {
        variants,
        uninformed: if has_both { alone() } else { wholes.into_iter().flatten().next() },
    }
}
