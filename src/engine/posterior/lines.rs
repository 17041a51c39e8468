//! The posterior of any figure that grows with a curve's floods, such as the expected damage.
//!
//! Draws would need tens of thousands to give its limits to 1%. But a posterior has a direction in
//! which all floods grow together, and along it the figure is integrated exactly.

use super::draw::{Draw, Sampler};
use super::search::probit;
use crate::engine::numeric::roots::rising_root;
use crate::engine::numeric::simd::mean_below;
use crate::engine::numeric::spline::Spline;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::rc::Rc;

/// The normal scores at which a figure is computed on each line.
const SCORES: [f64; 5] = [-3.0, -1.4, 0.0, 1.4, 3.0];
/// So many draws give a limit to about 0.03 sd.
const DRAWS: u64 = 4000;
/// A figure below this share of the largest counts as zero.
const NEGLIGIBLE: f64 = 1e-12;
/// In the logarithm of a limit.
const TOLERANCE: f64 = 1e-3;

/// Curves whose floods all rise with a standard normal score.
pub struct Line<'a> {
    /// Those of a posterior sum to one.
    pub weight: f64,
    pub at: Box<dyn Fn(f64) -> Box<dyn Draw> + 'a>,
}

pub(super) fn draws_as_lines(sampler: Sampler<'_>) -> Vec<Line<'_>> {
    let sampler = Rc::new(sampler);
    let line = |seed: u64| {
        let sampler = sampler.clone();
        let at = Box::new(move |_| sampler(&mut ChaCha8Rng::seed_from_u64(seed)));
        Line { weight: (DRAWS as f64).recip(), at }
    };
    (0..DRAWS).map(line).collect()
}

/// Discharges with positive weights. They stand for the figure Σ weight · G(discharge) of a curve G.
pub type Figure = Vec<(f64, f64)>;

/// The limits of each figure, with `tail` on each side.
pub fn limits(lines: &[Line], tail: f64, figures: &[Figure]) -> Vec<[f64; 2]> {
    let discharges: Vec<f64> = figures.iter().flatten().map(|&(discharge, _)| discharge).collect();
    let (mut chances, mut values) =
        (discharges.clone(), vec![vec![[0.0; 5]; lines.len()]; figures.len()]);
    for (index, line) in lines.iter().enumerate() {
        for (place, score) in SCORES.into_iter().enumerate() {
            chances.copy_from_slice(&discharges);
            (line.at)(score).to_exceedances(&mut chances);
            let mut chances = chances.iter();
            for (figure, values) in figures.iter().zip(&mut values) {
                let terms = figure.iter().zip(&mut chances);
                values[index][place] = terms.map(|((_, weight), chance)| weight * chance).sum();
            }
        }
    }
    let weights: Vec<f64> = lines.iter().map(|line| line.weight).collect();
    values.iter().map(|values| limits_of(&weights, values, tail)).collect()
}

/// From a figure's values at the [`SCORES`] of each line.
fn limits_of(weights: &[f64], values: &[[f64; 5]], tail: f64) -> [f64; 2] {
    let largest = values.iter().flatten().copied().fold(0.0, f64::max);
    if largest == 0.0 {
        return [0.0; 2];
    }
    let range = ((NEGLIGIBLE * largest).ln(), largest.ln() + 1.0);
    // For each line: ln figure and score, where the figure still rises.
    let rising = |values: &[f64; 5]| {
        let logs = values.iter().map(|value| value.ln().max(range.0));
        let mut points: Vec<[f64; 2]> = logs.zip(SCORES).map(Into::into).collect();
        points.reverse();
        points.dedup_by(|lower, kept| lower[0] >= kept[0]);
        points.reverse();
        if let [[only, _]] = points[..] {
            points = vec![[only - TOLERANCE, SCORES[0]], [only + TOLERANCE, -SCORES[0]]];
        }
        Spline::new(&points)
    };
    let tables: Vec<Spline> = values.iter().map(rising).collect();
    let below = |ln_figure: f64| mean_below(weights, |line| tables[line].at(ln_figure));
    [(tail, 1), (1.0 - tail, 3)].map(|(share, place)| {
        let mean: f64 =
            weights.iter().zip(values).map(|(weight, values)| weight * values[place]).sum();
        let start = mean.ln().clamp(range.0, range.1);
        rising_root(
            |ln_figure| probit(below(ln_figure)) - probit(share),
            start,
            0.3,
            range,
            TOLERANCE,
        )
        .map_or_else(|| if below(start) > share { 0.0 } else { largest }, f64::exp)
    })
}
