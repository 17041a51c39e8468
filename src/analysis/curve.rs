//! The return periods of a plotted frequency curve, and the levels along it.

use crate::engine::numeric::special::Tails;
use crate::engine::posterior::{Discharges, Posterior};
use crate::results::{Level, Scenario};

/// The points of a plotted curve.
const CURVE_POINTS: usize = 20;
/// A curve starts just above one year, runs a little past the rarest observation, and reaches at
/// least the usual design period.
const CURVE_START: f64 = 1.005;
const CURVE_MARGIN: f64 = 1.2;
const CURVE_LEAST_END: f64 = 100.0;
/// Where years are dry it starts this factor above the period at which the discharge jumps from zero.
const CURVE_START_WITH_DRY_YEARS: f64 = 1.03;
/// A point moves by less than this share of a step, so no two meet.
const LARGEST_MOVE: f64 = 0.49;

fn reduced(years: f64) -> f64 {
    Tails::exceeded(years.recip()).reduced_variate()
}

/// Return periods about evenly spaced on Gumbel paper, out to all that the figure shows. A period of the
/// table replaces the point next to it, so that the curve passes through the table's levels.
pub fn periods(scenario: &Scenario) -> Vec<f64> {
    let (settings, chance_of_flow) = (&scenario.settings, scenario.evidence.chance_of_flow);
    let rarest = scenario.positions.first().map_or(1.0, |largest| largest.exceedance);
    let past_rarest = CURVE_MARGIN * rarest.recip();
    let end = settings.longest_shown_period().max(past_rarest).max(CURVE_LEAST_END);
    let start = if chance_of_flow < 1.0 {
        CURVE_START_WITH_DRY_YEARS / chance_of_flow
    } else {
        CURVE_START
    };
    let (first, last) = (reduced(start), reduced(end));
    let step = (last - first) / (CURVE_POINTS - 1) as f64;
    let period = |k: usize| {
        let y = first + step * k as f64;
        let distance = |years: &f64| (reduced(*years) - y).abs();
        // Only rounding may move an end.
        let reach = if k == 0 || k == CURVE_POINTS - 1 { 1e-9 } else { LARGEST_MOVE * step };
        let near = settings.return_periods.iter().copied().filter(|years| distance(years) < reach);
        let nearest = near.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.unwrap_or_else(|| -(-(-y).exp()).exp_m1().recip())
    };
    (0..CURVE_POINTS).map(period).collect()
}

/// The levels at rising `periods`, from where the posterior holds. `known` are those of its table.
pub fn levels(posterior: &dyn Posterior, periods: &[f64], known: &[Level]) -> Vec<Level> {
    if periods.is_empty() {
        return Vec::new();
    }
    let discharges =
        |&Level { bayes, lower, upper, ml, .. }| Discharges { bayes, lower, upper, ml };
    let in_table = |years: f64| known.iter().find(|level| level.return_period == years);
    let others = Vec::from_iter(periods.iter().copied().filter(|&years| in_table(years).is_none()));
    let of_table = Vec::from_iter(known.iter().map(discharges));
    let mut computed = posterior.levels_along(&others, &of_table).into_iter();
    let threshold = posterior.range().threshold;
    let on_curve = |&years: &f64| {
        let found = in_table(years).map(discharges).or_else(|| computed.next())?;
        let level = Level::of(years, Discharges { lower: found.lower.or(threshold), ..found });
        (level.bayes.is_some() || threshold.is_none()).then_some(level)
    };
    periods.iter().filter_map(on_curve).collect()
}
