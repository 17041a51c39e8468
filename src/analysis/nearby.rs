//! A site with little or no record, beside a gauge that is probably on its river.

use super::model;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::Posterior;
use crate::engine::posterior::moved::Transfer;
use crate::input::study::design::AREA_EXPONENT;
use crate::results::region::GaugeNearby;
use crate::results::{Level, Scenario};

/// Adds that gauge's levels, pooled with the site's growth prior and scaled by area.
pub fn compare(scenario: &mut Scenario) -> Option<Diagnostic> {
    scenario.settings.pooled()?.same_river.as_ref()?;
    let mut settings = scenario.settings.without_discharges();
    (settings.pooling, settings.prior_weights) =
        (scenario.settings.pooling.clone(), scenario.settings.prior_weights.clone());
    (settings.years, settings.trend) = (None, None);
    let pooled = settings.pooling.as_mut()?.learned.as_mut()?;
    let gauge = pooled.same_river.take()?;
    pooled.index_flood = None;
    let fit = model::choose(&settings, Some(gauge.record)).ok()?.fit().ok()?;
    let factor = gauge.to_site_unit * gauge.area_ratio.powf(AREA_EXPONENT);
    let at_gauge = fit.combined().ok()?;
    let at_site = Transfer::by(factor).apply(&*at_gauge);
    let level = |&years: &f64| Level::of(years, at_site.level(years.recip()));
    let levels: Vec<Level> = settings.return_periods.iter().map(level).collect();
    let return_period = settings.design_return_period;
    let design = |levels: &[Level]| Level::among(levels, return_period)?.bayes;
    let (scaled, ours) = (design(&levels)?, design(&scenario.combined.levels)?);
    let (id, km, area_ratio) = (gauge.id, gauge.km, gauge.area_ratio);
    scenario.pooling.as_mut()?.gauge_nearby =
        Some(GaugeNearby { id: id.clone(), km, area_ratio, exponent: AREA_EXPONENT, levels });
    Some(Diagnostic::GaugeNearby { id, km, area_ratio, return_period, scaled, ours })
}
