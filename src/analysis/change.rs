//! What a fitted model says of its trend and its rating error.

use super::assemble::adjusted_record;
use super::model::Fit;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::{Posterior, TargetYear};
use crate::engine::record::adjustment::{RATING, TREND};
use crate::engine::record::{Record, checks};
use crate::input::study::Settings;
use crate::input::study::change::{Covariate, Trend};
use crate::results::change::{Factor, RatingErrorFound, TrendFound};
use crate::results::{Detail, Level, Scenario};

/// A trend in time is drawn through about so many years, and no further beyond the record than it is long.
const DRAWN_YEARS: usize = 12;

fn factor(fit: &dyn Fit, axis: usize) -> Option<Factor> {
    let [lower, factor, upper] = fit.unknown(axis)?.map(f64::exp);
    Some(Factor { factor, lower, upper })
}

fn drawn_years(trend: &Trend, record: &Record) -> Option<Vec<i32>> {
    let numbers = || record.gauged().filter_map(|year| year.number);
    let (first, last) = (numbers().next()?, numbers().last()?);
    let near = |year: i32| year.clamp(2 * first - last, 2 * last - first);
    Some(match trend.covariate {
        Covariate::File => (first..=last).collect(),
        Covariate::Step => {
            let step = near(trend.step?);
            vec![first.min(step - 1), step - 1, step, last.max(step)]
        }
        Covariate::Year => {
            let at = near(trend.at? as i32);
            let (first, last) = (first.min(at), last.max(at));
            (first..last)
                .step_by(((last - first) as usize).div_ceil(DRAWN_YEARS).max(1))
                .chain([last])
                .collect()
        }
    })
}

fn trend(
    settings: &Settings,
    fit: &dyn Fit,
    posterior: &dyn Posterior,
    record: &Record,
    detail: Detail,
) -> Option<TrendFound> {
    let trend = settings.trend.as_ref()?;
    let in_year = |number: i32| {
        let year = TargetYear::with_covariate(trend.covariate_in(number)?);
        let design = posterior.bayes_in(year, settings.design_return_period.recip())?;
        Some((f64::from(number), posterior.bayes_in(year, 0.5)?, design))
    };
    let years = drawn_years(trend, record).filter(|_| detail >= Detail::Curves).unwrap_or_default();
    Some(TrendFound {
        change: factor(fit, TREND)?,
        log_bayes_factor: fit.log_bayes_factor(&Settings { trend: None, ..settings.clone() }),
        through_time: years.into_iter().filter_map(in_year).collect(),
    })
}

fn rating_error(settings: &Settings, fit: &dyn Fit) -> Option<RatingErrorFound> {
    settings.rating_error?;
    let return_period = settings.design_return_period;
    let without = || {
        let exact = fit.refit(&Settings { rating_error: None, ..settings.clone() }).ok()?;
        Some(Level::of(return_period, exact.combined().ok()?.level(return_period.recip())))
    };
    Some(RatingErrorFound { change: factor(fit, RATING)?, without: without() })
}

pub fn add(
    scenario: &mut Scenario,
    fit: &dyn Fit,
    posterior: &dyn Posterior,
    record: &Record,
    detail: Detail,
) {
    scenario.trend = trend(&scenario.settings, fit, posterior, record, detail);
    scenario.rating_error = rating_error(&scenario.settings, fit);
    let codes =
        |adjusted: Record| checks::check(&adjusted).1.iter().map(Diagnostic::code).collect();
    scenario.remaining_diagnostics = adjusted_record(record, scenario).map(codes);
}
