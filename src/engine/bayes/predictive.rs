//! Means over a grid of the probability that a year with flow exceeds a discharge.

use super::conditional::Conjugates;
use super::integrate::{Grid, Node};
use super::terms::{Centring, Terms};
use crate::engine::family::{Form, Standard, Structure};
use crate::engine::numeric::simd::tails::{GammaLanes, LaneTails, standard_tails};
use crate::engine::numeric::simd::{LANES, total, vectorised};
use crate::engine::numeric::single::{self, widened};
use crate::engine::numeric::special::{ln_gamma_peak, ln_gamma_peak_fall};
use crate::engine::posterior::Chance;

/// A node's skew may be off by the first of these, and by the second over its weight. That moves a
/// discharge at 10,000 years by a few ten-thousandths.
const NEGLIGIBLE_SKEW: (f64, f64) = (2e-3, 1e-6);

/// The predictive distribution as a weighted sum of standard ones.
pub struct Predictive {
    structure: Structure,
    centre: f64,
    blocks: Vec<(Terms, single::tails::GammaLanes)>,
    filled: usize,
}

/// Remembers the latest log-gamma, since runs of nodes share all of it or its `a`.
#[derive(Default)]
struct Shapes {
    latest: [f64; 3],
    ln_gamma_peak: f64,
}

impl Shapes {
    /// Its a, ε and log peak.
    #[inline]
    fn of(&mut self, a: f64, epsilon: f64) -> [f64; 3] {
        if self.latest[0] != a {
            self.ln_gamma_peak = ln_gamma_peak(a);
        } else if self.latest[1] == epsilon {
            return self.latest;
        }
        let k = epsilon.recip();
        let is_plain = a == 1.0 || epsilon == 0.0;
        let of_ratio = if is_plain { 0.0 } else { ln_gamma_peak_fall(k, a) };
        self.latest = [a, epsilon, if a == 1.0 { 0.0 } else { self.ln_gamma_peak + of_ratio }];
        self.latest
    }
}

impl Predictive {
    /// Adds a term with a log-gamma of this a, ε and log peak.
    #[inline]
    fn push(&mut self, form: &Form, offset: f64, weight: f64, shape: [f64; 3]) {
        let ([a, epsilon, ln_peak], i) = (shape.map(|value| value as f32), self.filled % LANES);
        if i == 0 {
            self.blocks
                .push((Terms::default(), single::tails::GammaLanes::all(a, epsilon, ln_peak)));
        }
        let (terms, gamma) = &mut self.blocks[self.filled / LANES];
        (gamma.a[i], gamma.epsilon[i], gamma.ln_peak[i]) = (a, epsilon, ln_peak);
        terms.set(i, form, offset, weight);
        self.filled += 1;
    }

    pub fn new(structure: Structure, grid: &Grid) -> Self {
        let count = grid.nodes.len().max(grid.offset_points.len());
        let mut all = Self {
            structure,
            centre: grid.centre,
            blocks: Vec::with_capacity(count / LANES + 1),
            filled: 0,
        };
        let (mut centring, mut first_point) = (Centring::new(structure, grid.centre), 0);
        let (mut shapes, is_normal) = (Shapes::default(), structure.standard == Standard::Normal);
        for Node { form, offset, weight, points_end, .. } in &grid.nodes {
            let (form, shift) = centring.apply(form, 0.0);
            let points = &grid.offset_points[first_point..*points_end];
            first_point = *points_end;
            for point in points {
                all.push(&form, point.offset + shift, weight * point.share, shapes.of(form.a, 0.0));
            }
            if !points.is_empty() || structure.standard == Standard::Logistic {
                continue;
            }
            let Conjugates { dispersion, parts } = match grid.is_closed {
                true => Conjugates {
                    dispersion: offset.scale.powi(2),
                    parts: [(1.0, offset.mode), (0.0, 0.0)],
                },
                false => offset
                    .conjugates(structure.standard, NEGLIGIBLE_SKEW.0 + NEGLIGIBLE_SKEW.1 / weight),
            };
            let shrink = if is_normal { (1.0 + dispersion).sqrt().recip() } else { 1.0 };
            let form = Form { power: form.power * shrink, ..form };
            let shape = shapes.of(form.a, if is_normal { 0.0 } else { dispersion });
            for (share, mode) in parts.into_iter().filter(|&(share, _)| share > 0.0) {
                all.push(&form, (mode + shift) * shrink, weight * share, shape);
            }
        }
        all.blocks.shrink_to_fit();
        all
    }

    #[inline(always)]
    fn sum(
        &self,
        discharge: f64,
        tails: impl Fn(&single::tails::GammaLanes, &single::Lanes) -> LaneTails,
    ) -> Chance {
        let y = self.structure.y(discharge);
        let (mut probability, mut density) = ([0.0; LANES], [0.0; LANES]);
        vectorised(
            #[inline(always)]
            || {
                for (terms, gamma) in &self.blocks {
                    let (v, rate) = terms.at(self.structure, self.centre, y);
                    let tails = tails(gamma, &v);
                    for i in 0..LANES {
                        let rises = terms.direction[i] > 0.0;
                        let above = if rises { tails.above[i] } else { tails.below[i] };
                        probability[i] = above.mul_add(terms.weight[i].into(), probability[i]);
                        density[i] = tails.density[i]
                            .mul_add((terms.weight[i] * rate[i]).into(), density[i]);
                    }
                }
            },
        );
        Chance::of_sums(self.structure, discharge, total(&probability), total(&density))
    }

    /// The probability that a year with flow exceeds `discharge`, however small.
    pub fn exceedance(&self, discharge: f64) -> Chance {
        self.sum(
            discharge,
            #[inline(always)]
            |gamma, v| {
                let [a, epsilon, ln_peak, v] = [&gamma.a, &gamma.epsilon, &gamma.ln_peak, v];
                let gamma = GammaLanes {
                    a: widened(a),
                    epsilon: widened(epsilon),
                    ln_peak: widened(ln_peak),
                };
                standard_tails(self.structure.standard, &gamma, &widened(v))
            },
        )
    }

    /// The same in single precision, which knows no probability below 1e-20.
    pub fn quick_exceedance(&self, discharge: f64) -> Chance {
        self.sum(
            discharge,
            #[inline(always)]
            |gamma, v| {
                let single_tails = single::tails::standard_tails(self.structure.standard, gamma, v);
                LaneTails {
                    below: widened(&single_tails.below),
                    above: widened(&single_tails.above),
                    density: widened(&single_tails.density),
                }
            },
        )
    }
}
