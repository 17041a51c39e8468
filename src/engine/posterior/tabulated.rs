//! The posterior of one T-year discharge as a short table.

use crate::engine::numeric::special::Tails;
use crate::engine::numeric::spline::Spline;

/// A table reaches this probit, in at most so many steps on each side.
const PROBIT_REACH: f64 = 2.7;
const MOST_STEPS: usize = 12;
/// A gap between two probits that is wider than so many steps is halved, so many times in all.
const WIDEST_GAP: f64 = 1.2;
const MOST_HALVINGS: usize = 24;
/// A step that is long in ln discharge is halved if it spans so much of the probits within this of zero.
const LEAST_GAP: f64 = 0.25;
const BODY_REACH: f64 = 2.3;
/// A table around known limits stands if its probits lie this far apart.
const EVEN_GAPS: std::ops::Range<f64> = 0.4..1.8;
/// It has a point about this far beyond each limit, in the probit.
const BEYOND_LIMITS: f64 = 1.0;
/// The least and the largest factor from one step in ln discharge to the next.
const STEP_CHANGE: (f64, f64) = (0.3, 4.0);
/// The sums over a quantile are not exact nearer than this to 0 and 1.
const LEAST_SHARE: f64 = 1e-5;

/// How a table is laid out.
#[derive(Clone, Copy)]
pub struct Steps {
    /// The step that is aimed at, in the probit.
    pub probit: f64,
    /// The first one, in ln discharge.
    pub first: f64,
    /// A longer one is halved, unless it lies far in a tail.
    pub longest: f64,
}

fn probit_of(share: f64) -> f64 {
    -Tails::exceeded(share.clamp(LEAST_SHARE, 1.0 - LEAST_SHARE)).probit()
}

/// Halves the gaps between a table's probits until none is wider than this.
fn fill_gaps(table: &mut Vec<[f64; 2]>, probit: impl Fn(f64) -> f64, widest: f64, longest: f64) {
    let is_wide = |pair: &[[f64; 2]]| {
        let gap = |reach: f64| pair[1][0].min(reach) - pair[0][0].max(-reach);
        gap(PROBIT_REACH) > widest
            || (gap(BODY_REACH) > LEAST_GAP && pair[1][1] - pair[0][1] > longest)
    };
    for _ in 0..MOST_HALVINGS {
        let Some(place) = table.windows(2).position(is_wide) else { break };
        let at = 0.5 * (table[place][1] + table[place + 1][1]);
        table.insert(place + 1, [probit(at), at]);
    }
}

/// The table of [`tabulated`] from two limits that are known, points between them and one beyond each.
/// None if those do not lie as evenly as in a posterior with one smooth hump.
fn around_limits(below: impl Fn(f64) -> f64, limits: [f64; 2], tail: f64) -> Option<Vec<[f64; 2]>> {
    let probit = |at: f64| probit_of(below(at.exp()));
    let mut table = vec![[probit_of(tail), limits[0].ln()], [-probit_of(tail), limits[1].ln()]];
    let is_even = |table: &[[f64; 2]]| {
        table.windows(2).all(|pair| EVEN_GAPS.contains(&(pair[1][0] - pair[0][0])))
    };
    fill_gaps(&mut table, probit, EVEN_GAPS.end, f64::INFINITY);
    let inner = is_even(&table).then(|| Spline::new(&table))?;
    let [low, high] = [-1.0, 1.0].map(|side| inner.at(side * (BEYOND_LIMITS - probit_of(tail))));
    table.insert(0, [probit(low), low]);
    table.push([probit(high), high]);
    is_even(&table).then_some(table)
}

/// The probit and the logarithm of some quantiles of a positive discharge, walking out from `start`.
fn tabulated(below: impl Fn(f64) -> f64, start: f64, steps: Steps) -> Vec<[f64; 2]> {
    let probit = |at: f64| probit_of(below(at.exp()));
    let (centre, mut first_step) = ([probit(start.ln()), start.ln()], steps.first);
    let mut table = vec![centre];
    for side in [-1.0, 1.0] {
        let (mut last, mut step) = (centre, first_step);
        for count in 0..MOST_STEPS {
            if side * last[0] > PROBIT_REACH {
                break;
            }
            let at = last[1] + side * step;
            let next = [probit(at), at];
            step *= (steps.probit / (next[0] - last[0]).abs()).clamp(STEP_CHANGE.0, STEP_CHANGE.1);
            first_step = if count == 0 { step } else { first_step };
            table.push(next);
            last = next;
        }
    }
    table.sort_by(|a, b| a[1].total_cmp(&b[1]));
    // Coming from a heavy tail, one step can pass over the whole body.
    fill_gaps(&mut table, probit, WIDEST_GAP * steps.probit, steps.longest);
    let limit = Tails::exceeded(2.0 * LEAST_SHARE).probit();
    if table.iter().filter(|point| point[0].abs() < limit).count() > 2 {
        table.retain(|point| point[0].abs() < limit);
    }
    table.dedup_by(|next, kept| next[0] <= kept[0]);
    table
}

/// The posterior of a discharge q: its mass at the lower end of its range, and a table of the rest.
pub struct Tabulated {
    pub at_least: f64,
    /// ln q against its probit.
    table: Spline,
}

impl Tabulated {
    /// `least` is the lower end of the range, and `start` a likely value above that.
    pub fn new(below: &dyn Fn(f64) -> f64, least: f64, start: f64, steps: Steps) -> Self {
        let at_least = below(least).min(1.0 - LEAST_SHARE);
        let table = tabulated(|x| (below(x) - at_least) / (1.0 - at_least), start, steps);
        Self { at_least, table: Spline::new(&table) }
    }

    /// The same for a posterior that has next to no mass at the lower end.
    pub fn of_all(below: &dyn Fn(f64) -> f64, start: f64, steps: Steps) -> Self {
        Self { at_least: 0.0, table: Spline::new(&tabulated(below, start, steps)) }
    }

    /// In half the evaluations, if the limits with `tail` on each side allow.
    pub fn from_limits(below: &dyn Fn(f64) -> f64, limits: [f64; 2], tail: f64) -> Option<Self> {
        Some(Self { at_least: 0.0, table: Spline::new(&around_limits(below, limits, tail)?) })
    }

    /// ln q at a probit of the posterior above the lower end.
    pub fn ln_at(&self, probit: f64) -> f64 {
        self.table.at(probit)
    }
}
