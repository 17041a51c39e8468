//! The sums over an unknown factor e on all discharges, with ln e ~ N(0, sd²).

use super::chance::Chance;
use super::interface::QuantileDistribution;
use crate::engine::numeric::polyline::smoothly;
use crate::engine::numeric::special::{Tails, normal_tails};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// The lattice's step in ln discharge: at most this share of the sd, and short enough for a steep curve.
const STEP_IN_SD: f64 = 0.8;
const LONGEST_STEP: f64 = 0.05;
/// The sum reaches so many sd below a discharge, where floods are far more frequent, and above it.
const WINDOW: (f64, f64) = (-7.0, 4.5);
/// A quantile's distribution is tabulated at about this step in its probit, and as far as this.
const PROBIT_STEP: f64 = 1.1;
const PROBIT_REACH: f64 = 2.7;
const MOST_STEPS: usize = 12;
/// A wider gap between two probits of the table is halved, so many times in all.
const WIDEST_GAP: f64 = 1.6;
const MOST_HALVINGS: usize = 24;
/// The first step in ln discharge, and the least and the largest factor from one step to the next.
const FIRST_STEP: f64 = 0.04;
const STEP_CHANGE: (f64, f64) = (0.3, 4.0);
/// The sums over a quantile are not exact nearer than this to 0 and 1.
const LEAST_SHARE: f64 = 1e-5;
/// The sum over that table reaches this probit, in at least and at most so many steps on each side.
const SUMMED_PROBIT: f64 = 4.2;
const SUMMED_STEPS: (f64, f64) = (12.0, 300.0);

/// The mean over e of a chance of exceeding x / e. It remembers the chances on its lattice.
pub struct OverMultiplier {
    sd: f64,
    known: Mutex<BTreeMap<i64, f64>>,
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
        for index in first..=last {
            let at = index as f64 * step;
            let value = *known.entry(index).or_insert_with(|| chance(at.exp()));
            let z = (at - centre) / self.sd;
            let weight = (-0.5 * z * z).exp();
            total += weight;
            mean += weight * value;
            slope += weight * value * z;
            mean_z += weight * z;
        }
        let fall = (mean * mean_z / total - slope) / total;
        Chance { probability: mean / total, density: fall.max(0.0) / (self.sd * discharge) }
    }
}

/// The probit and the logarithm of some quantiles of a positive discharge, walking out from `start`.
fn tabulated(below: impl Fn(f64) -> f64, start: f64) -> Vec<[f64; 2]> {
    let probit =
        |at: f64| -Tails::exceeded(below(at.exp()).clamp(LEAST_SHARE, 1.0 - LEAST_SHARE)).probit();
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
    let is_wide = |pair: &[[f64; 2]]| {
        pair[1][0].min(PROBIT_REACH) - pair[0][0].max(-PROBIT_REACH) > WIDEST_GAP
    };
    for _ in 0..MOST_HALVINGS {
        let Some(place) = table.windows(2).position(is_wide) else { break };
        let at = 0.5 * (table[place][1] + table[place + 1][1]);
        table.insert(place + 1, [probit(at), at]);
    }
    let limit = Tails::exceeded(2.0 * LEAST_SHARE).probit();
    if table.iter().filter(|point| point[0].abs() < limit).count() > 2 {
        table.retain(|point| point[0].abs() < limit);
    }
    table.dedup_by(|next, kept| next[0] <= kept[0]);
    table
}

/// The distribution of `map`(q) · e, from that of q. `least` is the lower end of q's range, and
/// `start` a likely value above that.
pub fn multiplied<'a>(
    below: QuantileDistribution,
    [least, start]: [f64; 2],
    map: impl Fn(f64) -> f64,
    sd: f64,
) -> QuantileDistribution<'a> {
    let at_least = below(least).min(1.0 - LEAST_SHARE);
    let table = tabulated(|x| (below(x) - at_least) / (1.0 - at_least), start);
    let spread = 0.5 * (smoothly(&table, 2.0) - smoothly(&table, 0.0));
    let steps =
        (SUMMED_PROBIT * spread / (STEP_IN_SD * sd)).clamp(SUMMED_STEPS.0, SUMMED_STEPS.1) as i32;
    let node = |k: i32| {
        let z = SUMMED_PROBIT * f64::from(k) / f64::from(steps);
        ((-0.5 * z * z).exp(), map(smoothly(&table, z).exp()).max(f64::MIN_POSITIVE).ln())
    };
    let nodes: Vec<(f64, f64)> = (-steps..=steps).map(node).collect();
    let total: f64 = nodes.iter().map(|(weight, _)| weight).sum();
    Box::new(move |discharge| {
        let ln_discharge = discharge.ln();
        let terms =
            nodes.iter().map(|(weight, at)| weight * normal_tails((ln_discharge - at) / sd).below);
        at_least + (1.0 - at_least) * terms.sum::<f64>() / total
    })
}
