//! The posterior of any figure that grows with a curve's floods, such as the expected damage.
//!
//! Draws would need tens of thousands to give its limits to 1%. But a posterior has a direction in
//! which all floods grow together, and along it the figure is integrated exactly.

use super::draw::{Draw, Sampler};
use crate::engine::numeric::polyline::smoothly;
use crate::engine::numeric::roots::rising_root;
use crate::engine::numeric::special::normal_tails;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::rc::Rc;

/// The normal scores at which a figure is computed on each line.
const SCORES: [f64; 5] = [-3.0, -1.4, 0.0, 1.4, 3.0];
/// So many draws give a limit to about 0.03 sd.
const DRAWS: u64 = 4000;
/// A figure below this share of the largest counts as zero.
const NEGLIGIBLE: f64 = 1e-12;
const TOLERANCE: f64 = 1e-4;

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

/// The limits of a figure that is never negative, with `tail` on each side.
pub fn limits(lines: &[Line], tail: f64, figure: impl Fn(&dyn Draw) -> f64) -> [f64; 2] {
    let values: Vec<_> = lines.iter().map(|line| SCORES.map(|z| figure(&*(line.at)(z)))).collect();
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
        points
    };
    let tables: Vec<Vec<[f64; 2]>> = values.iter().map(rising).collect();
    let total: f64 = lines.iter().map(|line| line.weight).sum();
    let below = |ln_figure: f64| {
        let of_line = |table: &Vec<[f64; 2]>| match table[..] {
            [[only, _]] => f64::from(only <= ln_figure),
            _ => normal_tails(smoothly(table, ln_figure)).below,
        };
        lines.iter().zip(&tables).map(|(line, table)| line.weight * of_line(table)).sum::<f64>()
            / total
    };
    let mean: f64 = lines.iter().zip(&values).map(|(line, values)| line.weight * values[2]).sum();
    [tail, 1.0 - tail].map(|share| {
        let start = mean.ln().clamp(range.0, range.1);
        rising_root(|ln_figure| below(ln_figure) - share, start, 0.5, range, TOLERANCE)
            .map_or(if below(start) > share { 0.0 } else { largest }, f64::exp)
    })
}
