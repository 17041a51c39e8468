//! Means over a grid of the probability that a year with flow exceeds a discharge.

use super::integrate::{Grid, Node};
use super::offset::INDEX;
use super::terms::{Centring, Terms};
use super::transformed::transform;
use crate::engine::family::{Form, Standard, Structure};
use crate::engine::numeric::simd::tails::{GammaLanes, LaneTails, standard_tails};
use crate::engine::numeric::simd::{LANES, total, vectorised};
use crate::engine::numeric::single::{self, widened};
use crate::engine::numeric::special::{exp_excess, ln_gamma_peak, ln_ratio_peak};
use crate::engine::posterior::Chance;

/// The first offset and the step, in sd, of the one block of lanes that averages over an offset. It
/// reaches further into the log-gamma's long tail than into its short one.
const OFFSET_RULE: (f64, f64) = (-7.2, 0.85);
/// Below this asymmetry the offset is taken as normal.
const SYMMETRIC: f64 = 1e-6;

/// The predictive distribution as a weighted sum of standard ones.
pub struct Predictive {
    structure: Structure,
    blocks: Vec<(Terms, single::tails::GammaLanes)>,
    filled: usize,
}

impl Predictive {
    /// `shape` has the log-gamma's a, ε and log peak.
    #[inline]
    fn push(&mut self, form: &Form, offset: f64, weight: f64, shape: [f64; 3]) {
        let (i, [a, epsilon, ln_peak]) = (self.filled % LANES, shape.map(|value| value as f32));
        if i == 0 {
            self.blocks
                .push((Terms::default(), single::tails::GammaLanes::all(a, epsilon, ln_peak)));
        }
        let (terms, gamma) = &mut self.blocks[self.filled / LANES];
        terms.set(i, form, offset, weight);
        (gamma.a[i], gamma.epsilon[i], gamma.ln_peak[i]) = (a, epsilon, ln_peak);
        self.filled += 1;
    }

    pub fn new(structure: Structure, grid: &Grid) -> Self {
        let count = grid.nodes.len().max(grid.offset_points.len());
        let mut all = Self { structure, blocks: Vec::with_capacity(count / LANES + 1), filled: 0 };
        let (mut centring, is_closed) =
            (Centring::new(structure, grid.centre), grid.offset_points.is_empty());
        let (mut first_point, mut shape) = (0, [1.0, 0.0, 0.0]);
        for Node { form, offset, weight, points_end, .. } in &grid.nodes {
            let (a, epsilon) = (form.a, if is_closed { offset.asymmetry.powi(2) } else { 0.0 });
            if (shape[0], shape[1]) != (a, epsilon) {
                let ln_peak = match (a == 1.0, is_closed) {
                    (true, _) => 0.0,
                    (false, true) => ln_ratio_peak(a, epsilon.recip()),
                    (false, false) => ln_gamma_peak(a),
                };
                shape = [a, epsilon, ln_peak];
            }
            let (form, shift) = centring.apply(form, 0.0);
            if !is_closed {
                for point in &grid.offset_points[first_point..*points_end] {
                    all.push(&form, point.offset + shift, weight * point.share, shape);
                }
                first_point = *points_end;
            } else if structure.standard == Standard::Normal {
                let shrink = (1.0 + offset.scale * offset.scale).sqrt().recip();
                let form = Form { power: form.power * shrink, ..form };
                all.push(&form, (offset.mode + shift) * shrink, *weight, shape);
            } else {
                all.push(&form, offset.mode + shift, *weight, shape);
            }
        }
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
                    let (v, rate) = terms.at(self.structure, y);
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

/// The posterior mean of `f` of the probabilities that a year with flow exceeds these discharges.
pub fn mean_over_exceedances(
    structure: Structure,
    grid: &Grid,
    discharges: &[f64],
    f: impl Fn(&[f64]) -> f64,
) -> f64 {
    // For each lane in turn, one probability a discharge.
    let mut chances = vec![0.0; LANES * discharges.len()];
    let mean_at = |Node { form, offset, weight, .. }: &Node| {
        let z =
            INDEX.map(|i| (OFFSET_RULE.1 * i + OFFSET_RULE.0) * 1_f64.copysign(offset.asymmetry));
        let shares = z.map(|z| {
            if offset.asymmetry.abs() < SYMMETRIC {
                -0.5 * z * z
            } else {
                -exp_excess(offset.asymmetry * z) / offset.asymmetry.powi(2)
            }
            .exp()
        });
        for (k, &discharge) in discharges.iter().enumerate() {
            let tails = vectorised(
                #[inline(always)]
                || {
                    let scaled =
                        form.power * transform(structure.transform, form, structure.y(discharge));
                    standard_tails(
                        structure.standard,
                        &GammaLanes::plain(form.a),
                        &z.map(|z| scaled + offset.mode + offset.scale * z),
                    )
                },
            );
            let above = if form.rises() { tails.above } else { tails.below };
            (0..LANES).for_each(|i| chances[i * discharges.len() + k] = above[i]);
        }
        let lanes = shares.iter().zip(chances.chunks(discharges.len()));
        weight * lanes.map(|(share, of_lane)| share * f(of_lane)).sum::<f64>() / total(&shares)
    };
    grid.nodes.iter().map(mean_at).sum()
}
