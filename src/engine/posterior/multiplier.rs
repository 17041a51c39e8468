//! The sums over an unknown factor e on all discharges, with ln e ~ N(0, sd²).

use super::chance::Chance;
use super::interface::QuantileDistribution;
use crate::engine::numeric::simd::mean_below;
use crate::engine::numeric::special::Tails;
use crate::engine::numeric::spline::Spline;
use std::sync::{Mutex, PoisonError};

/// The lattice's step in ln discharge: at most this share of the sd, and short enough for a steep curve.
const STEP_IN_SD: f64 = 0.8;
const LONGEST_STEP: f64 = 0.05;
/// The sum reaches so many sd below a discharge, where floods are far more frequent, and above it.
const WINDOW: (f64, f64) = (-7.0, 4.0);
/// Below this many sd it ends once floods that come every year would add less than this share.
const NEGLIGIBLE: (f64, f64) = (-3.0, 3e-4);
/// Below this many sd, a chance this large stands for those of all smaller floods.
const NEARLY_SURE: (f64, f64) = (-2.0, 0.998);
/// A quantile's distribution is tabulated at about this step in its probit, and as far as this.
const PROBIT_STEP: f64 = 0.75;
const PROBIT_REACH: f64 = 2.7;
const MOST_STEPS: usize = 12;
/// A wider gap between two probits of the table is halved, so many times in all.
const WIDEST_GAP: f64 = 0.9;
const MOST_HALVINGS: usize = 24;
/// A table around known limits stands if its probits lie this far apart.
const EVEN_GAPS: std::ops::Range<f64> = 0.4..1.8;
/// It has a point about this far beyond each limit, in the probit.
const BEYOND_LIMITS: f64 = 1.0;
/// The first step in ln discharge, and the least and the largest factor from one step to the next.
const FIRST_STEP: f64 = 0.04;
const STEP_CHANGE: (f64, f64) = (0.3, 4.0);
/// The sums over a quantile are not exact nearer than this to 0 and 1.
const LEAST_SHARE: f64 = 1e-5;
/// The sum over that table reaches this probit, in at least and at most so many steps on each side.
const SUMMED_PROBIT: f64 = 4.2;
const SUMMED_STEPS: (f64, f64) = (7.0, 300.0);

/// The mean over e of a chance of exceeding x / e. It remembers the chances on its lattice.
pub struct OverMultiplier {
    sd: f64,
    known: Mutex<Known>,
}

/// Values on a lattice, in runs of so many so that neighbours are found together.
const RUN: i64 = 64;

#[derive(Default)]
struct Known(Vec<(i64, [Option<f64>; RUN as usize])>);

impl Known {
    fn run(&mut self, number: i64) -> &mut [Option<f64>; RUN as usize] {
        let place = self.0.iter().position(|(known, _)| *known == number).unwrap_or_else(|| {
            self.0.push((number, [None; RUN as usize]));
            self.0.len() - 1
        });
        &mut self.0[place].1
    }
}

impl OverMultiplier {
    pub fn new(sd: f64) -> Self {
        Self { sd, known: Mutex::default() }
    }

    /// `chance` must be the same function in every call.
    pub fn mean(&self, chance: impl Fn(f64) -> f64, discharge: f64) -> Chance {
        let (step, centre) = ((STEP_IN_SD * self.sd).min(LONGEST_STEP), discharge.ln());
        let [first, last] =
            [WINDOW.0, WINDOW.1].map(|z| ((centre + z * self.sd) / step).round() as i64);
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut total, mut mean, mut slope, mut mean_z) = (0.0, 0.0, 0.0, 0.0);
        // The weights of a normal at equal steps follow from two products.
        let (mut z, stride) = ((last as f64 * step - centre) / self.sd, step / self.sd);
        let (mut weight, mut growth) = ((-0.5 * z * z).exp(), (stride * (z - 0.5 * stride)).exp());
        let (shrinking, mut value) = ((-stride * stride).exp(), 0.0);
        let mut run = known.run(last.div_euclid(RUN));
        for index in (first..=last).rev() {
            let place = index.rem_euclid(RUN);
            if place == RUN - 1 {
                run = known.run(index.div_euclid(RUN));
            }
            if z < NEGLIGIBLE.0 && weight < NEGLIGIBLE.1 * mean {
                break;
            } else if z > NEARLY_SURE.0 || value < NEARLY_SURE.1 {
                value =
                    *run[place as usize].get_or_insert_with(|| chance((index as f64 * step).exp()));
            }
            total += weight;
            mean += weight * value;
            slope += weight * value * z;
            mean_z += weight * z;
            (z, weight, growth) = (z - stride, weight * growth, growth * shrinking);
        }
        let fall = (mean * mean_z / total - slope) / total;
        Chance { probability: mean / total, density: fall.max(0.0) / (self.sd * discharge) }
    }
}

fn probit_of(share: f64) -> f64 {
    -Tails::exceeded(share.clamp(LEAST_SHARE, 1.0 - LEAST_SHARE)).probit()
}

/// Halves the gaps between a table's probits until none is wider than this.
fn fill_gaps(table: &mut Vec<[f64; 2]>, probit: impl Fn(f64) -> f64, widest: f64) {
    let is_wide =
        |pair: &[[f64; 2]]| pair[1][0].min(PROBIT_REACH) - pair[0][0].max(-PROBIT_REACH) > widest;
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
    fill_gaps(&mut table, probit, EVEN_GAPS.end);
    let inner = is_even(&table).then(|| Spline::new(&table))?;
    let [low, high] = [-1.0, 1.0].map(|side| inner.at(side * (BEYOND_LIMITS - probit_of(tail))));
    table.insert(0, [probit(low), low]);
    table.push([probit(high), high]);
    is_even(&table).then_some(table)
}

/// The probit and the logarithm of some quantiles of a positive discharge, walking out from `start`.
fn tabulated(below: impl Fn(f64) -> f64, start: f64) -> Vec<[f64; 2]> {
    let probit = |at: f64| probit_of(below(at.exp()));
    let (centre, mut first_step) = ([probit(start.ln()), start.ln()], FIRST_STEP);
    let mut table = vec![centre];
    for side in [-1.0, 1.0] {
        let (mut last, mut step) = (centre, first_step);
        for count in 0..MOST_STEPS {
            if side * last[0] > PROBIT_REACH {
                break;
            }
            let at = last[1] + side * step;
            let next = [probit(at), at];
            step *= (PROBIT_STEP / (next[0] - last[0]).abs()).clamp(STEP_CHANGE.0, STEP_CHANGE.1);
            first_step = if count == 0 { step } else { first_step };
            table.push(next);
            last = next;
        }
    }
    table.sort_by(|a, b| a[1].total_cmp(&b[1]));
    // Coming from a heavy tail, one step can pass over the whole body.
    fill_gaps(&mut table, probit, WIDEST_GAP);
    let limit = Tails::exceeded(2.0 * LEAST_SHARE).probit();
    if table.iter().filter(|point| point[0].abs() < limit).count() > 2 {
        table.retain(|point| point[0].abs() < limit);
    }
    table.dedup_by(|next, kept| next[0] <= kept[0]);
    table
}

/// The posterior of a discharge q: its mass at the lower end of its range, and a table of the rest.
pub struct Tabulated {
    at_least: f64,
    /// ln q against its probit.
    table: Spline,
}

impl Tabulated {
    /// `least` is the lower end of the range, and `start` a likely value above that.
    pub fn new(below: &dyn Fn(f64) -> f64, least: f64, start: f64) -> Self {
        let at_least = below(least).min(1.0 - LEAST_SHARE);
        let table = tabulated(|x| (below(x) - at_least) / (1.0 - at_least), start);
        Self { at_least, table: Spline::new(&table) }
    }

    /// In half the evaluations, if the limits with `tail` on each side allow.
    pub fn from_limits(below: &dyn Fn(f64) -> f64, limits: [f64; 2], tail: f64) -> Option<Self> {
        Some(Self { at_least: 0.0, table: Spline::new(&around_limits(below, limits, tail)?) })
    }

    /// The distribution of `map`(q) · e.
    pub fn multiplied<'a>(self, map: impl Fn(f64) -> f64, sd: f64) -> QuantileDistribution<'a> {
        let Self { at_least, table } = self;
        let spread = 0.5 * (table.at(2.0) - table.at(0.0));
        let steps = (SUMMED_PROBIT * spread / (STEP_IN_SD * sd))
            .clamp(SUMMED_STEPS.0, SUMMED_STEPS.1) as i32;
        let node = |k: i32| {
            let z = SUMMED_PROBIT * f64::from(k) / f64::from(steps);
            ((-0.5 * z * z).exp(), map(table.at(z).exp()).max(f64::MIN_POSITIVE).ln())
        };
        let (weights, places): (Vec<f64>, Vec<f64>) = (-steps..=steps).map(node).unzip();
        Box::new(move |discharge| {
            let ln_discharge = discharge.ln();
            at_least + (1.0 - at_least) * mean_below(&weights, |k| (ln_discharge - places[k]) / sd)
        })
    }
}
