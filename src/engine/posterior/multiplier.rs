//! The sums over an unknown factor e on all discharges, with ln e ~ N(0, sd²).

use super::chance::Chance;
use super::interface::QuantileDistribution;
use super::tabulated::Tabulated;
use crate::engine::numeric::simd::mean_below;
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
/// The sum over a quantile's table reaches this probit, in at least and at most so many steps on each side.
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

/// The distribution of `map`(q) · e.
pub fn multiplied<'a>(
    q: &Tabulated,
    map: impl Fn(f64) -> f64,
    sd: f64,
) -> QuantileDistribution<'a> {
    let spread = 0.5 * (q.ln_at(2.0) - q.ln_at(0.0));
    let steps =
        (SUMMED_PROBIT * spread / (STEP_IN_SD * sd)).clamp(SUMMED_STEPS.0, SUMMED_STEPS.1) as i32;
    let node = |k: i32| {
        let z = SUMMED_PROBIT * f64::from(k) / f64::from(steps);
        ((-0.5 * z * z).exp(), map(q.ln_at(z).exp()).max(f64::MIN_POSITIVE).ln())
    };
    let (weights, places): (Vec<f64>, Vec<f64>) = (-steps..=steps).map(node).unzip();
    let at_least = q.at_least;
    Box::new(move |discharge| {
        let ln_discharge = discharge.ln();
        at_least + (1.0 - at_least) * mean_below(&weights, |k| (ln_discharge - places[k]) / sd)
    })
}
