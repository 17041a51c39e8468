//! The return periods of a plotted frequency curve, and the levels along it.

use crate::engine::numeric::spline::Spline;
use crate::engine::posterior::Posterior;
use crate::results::{Level, Scenario};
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
/// Limits are interpolated between levels that lie at most this far apart in the reduced variate,
/// which is a little more than a factor of five in the return period.
const WIDEST_GAP: f64 = 1.7;
/// The same below two years, where a distribution's lower end bends the limits.
const WIDEST_FREQUENT_GAP: f64 = 1.0;
/// None is interpolated where the spline lies further than this share from a straight line. Its own
/// error is then near 0.1%.
const LARGEST_BEND: f64 = 0.006;

/// Gumbel's reduced variate.
fn reduced(years: f64) -> f64 {
    -(-(-years.recip()).ln_1p()).ln()
}

/// Return periods evenly spaced on Gumbel paper, out to all that the figure shows.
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
    (0..CURVE_POINTS)
        .map(|k| first + (last - first) * k as f64 / (CURVE_POINTS - 1) as f64)
        .map(|y| -(-(-y).exp()).exp_m1().recip())
        .collect()
}

/// The logarithms of a level's Bayes discharge and limits, if it has all three above `least`.
fn logarithms(level: &Level, least: f64) -> Option<[f64; 3]> {
    let all = [level.bayes?, level.lower?, level.upper?];
    all.iter().all(|&discharge| discharge > least).then(|| all.map(f64::ln))
}

/// Those of the rising `periods` that leave no wide gap among the `known` levels, with both ends.
fn to_compute(periods: &[f64], known: &[Level]) -> Vec<f64> {
    let (mut chosen, mut last) = (Vec::new(), f64::MIN);
    for (index, &years) in periods.iter().enumerate() {
        let of_known = known.iter().map(|level| level.return_period);
        last = of_known.clone().filter(|&other| other <= years).map(reduced).fold(last, f64::max);
        let later = of_known.filter(|&other| other > years).chain(periods.get(index + 1).copied());
        let next = later.map(reduced).fold(f64::MAX, f64::min);
        if next - last > if years < 2.0 { WIDEST_FREQUENT_GAP } else { WIDEST_GAP } {
            chosen.push(years);
            last = reduced(years);
        }
    }
    chosen
}

/// The levels at rising `periods`, from where the posterior holds.
///
/// A Bayes discharge is cheap, but its limits cost sums over the whole posterior. In logarithms they
/// are nearly straight against it, so most are read off a spline through the levels that are `known`.
pub fn levels(posterior: &dyn Posterior, periods: &[f64], known: &[Level]) -> Vec<Level> {
    if periods.is_empty() {
        return Vec::new();
    }
    let range = posterior.range();
    let computed = |&years: &f64| Level::of(years, posterior.plotted_level(years.recip()));
    let mut known = known.to_vec();
    known.par_extend(to_compute(periods, &known).par_iter().map(computed));
    known.sort_by(|a, b| a.return_period.total_cmp(&b.return_period));
    let mut points =
        Vec::from_iter(known.iter().filter_map(|level| logarithms(level, range.least())));
    points.dedup_by(|next, kept| (0..3).any(|k| next[k] <= kept[k]));
    let spline =
        |k: usize| Spline::new(&Vec::from_iter(points.iter().map(|point| [point[0], point[k]])));
    let splines = (points.len() > 2).then(|| [spline(1), spline(2)]);
    let read_off = |years: f64| {
        let before = known.iter().rfind(|level| level.return_period <= years)?;
        if before.return_period == years {
            return Some(*before);
        }
        let after = known.iter().find(|level| level.return_period > years)?;
        // A limit can leave zero or a threshold abruptly.
        let (from, to) = (logarithms(before, range.least())?, logarithms(after, range.least())?);
        let (splines, bayes) = (splines.as_ref()?, posterior.bayes(years.recip())?);
        let along = (bayes.ln() - from[0]) / (to[0] - from[0]);
        let limit = |k: usize| {
            let (found, straight) =
                (splines[k - 1].at(bayes.ln()), from[k] + along * (to[k] - from[k]));
            ((found - straight).abs() < LARGEST_BEND).then(|| found.exp())
        };
        let (lower, upper) = (Some(limit(1)?), Some(limit(2)?));
        Some(Level { return_period: years, bayes: Some(bayes), lower, upper, ..Level::default() })
    };
    let on_curve = |years: &f64| {
        let level = read_off(*years).unwrap_or_else(|| computed(years));
        (level.bayes.is_some() || range.threshold.is_none())
            .then_some(Level { lower: level.lower.or(range.threshold), ..level })
    };
    periods.par_iter().filter_map(on_curve).collect()
}
