//! The chance of at least one flood in several years, averaged over a grid.
//!
//! It has no closed form in the offset, so each node takes the shortest rule that is exact enough.

use super::flow::FlowNode;
use super::integrate::{Grid, Node};
use super::transformed::transform;
use crate::engine::family::{Standard, Structure};
use crate::engine::numeric::simd::{LANES, limit, polynomial, total, vectorised};
use crate::engine::numeric::single::tails::{GammaLanes, standard_tails};
use crate::engine::numeric::single::{Lanes, exp, exp_excess, ln_with, widened};
use crate::engine::numeric::special::ln_gamma_peak;

/// Gauss–Hermite rules, as (normal score, weight). Each gives the mean of a function to 3e-4 if its
/// logarithm changes by at most so much for each unit of the score.
const SHORT_RULES: [(f64, &[(f32, f32)]); 3] = [
    (0.22, &[(-1.0, 0.5), (1.0, 0.5)]),
    (0.55, &[(-1.732_050_8, 1.0 / 6.0), (0.0, 2.0 / 3.0), (1.732_050_8, 1.0 / 6.0)]),
    (
        1.25,
        &[
            (-2.85697, 0.011_257_411),
            (-1.355_626_2, 0.222_075_92),
            (0.0, 8.0 / 15.0),
            (1.355_626_2, 0.222_075_92),
            (2.85697, 0.011_257_411),
        ],
    ),
];
/// Up to this asymmetry a short series gives an offset from its normal score.
const MOST_ASYMMETRY: f64 = 0.3;
/// Other nodes take a trapezoid rule with this first offset, step and length, in sd. It reaches
/// further into the log-gamma's long tail than into its short one.
const LONG_RULE: (f32, f32, u8) = (-7.2, 0.85, 16);
/// A smaller asymmetry counts as this one, which is as good as normal.
const SYMMETRIC: f32 = 1e-3;
/// A v that is beyond all probability.
const FARTHEST: f64 = 1e9;
/// The hazard of a year whose flood is certain.
const CERTAIN: f32 = 1e10;

/// About how fast the logarithm of a chance changes with a node's offset, in its sd, for floods of up
/// to a million years.
fn steepness(standard: Standard, Node { form, offset, .. }: &Node) -> f64 {
    let (at_rarest, at_usual) = (4.5 * form.a.sqrt(), 1.5 * form.a.sqrt().max(1.0));
    offset.scale
        * match standard {
            Standard::Normal => at_rarest,
            Standard::Logistic => at_usual,
            Standard::LogGamma if form.rises() => at_rarest + 7.0,
            Standard::LogGamma => at_rarest.min(form.a).max(at_usual),
        }
}

/// A node in each lane. A lane beyond the last node repeats it, without weight.
struct Block {
    gamma: GammaLanes,
    weight: [f64; LANES],
    rises: [bool; LANES],
    scale: Lanes,
    asymmetry: Lanes,
    /// v at the offset's mode, for each discharge.
    at_mode: Vec<Lanes>,
    /// None for the [`LONG_RULE`].
    rule: Option<&'static [(f32, f32)]>,
}

impl Block {
    fn new(discharges: usize) -> Self {
        Self {
            gamma: GammaLanes::all(1.0, 0.0, ln_gamma_peak(1.0) as f32),
            weight: [0.0; LANES],
            rises: [true; LANES],
            scale: [0.0; LANES],
            asymmetry: [0.0; LANES],
            at_mode: vec![[0.0; LANES]; discharges],
            rule: None,
        }
    }

    #[inline(always)]
    fn load(&mut self, structure: Structure, nodes: &[Node], ys: &[f64]) {
        let mut shape = (self.gamma.a[LANES - 1], self.gamma.ln_peak[LANES - 1]);
        let (mut steepest, mut is_mild) = (0.0_f64, true);
        for i in 0..LANES {
            let node @ Node { form, offset, .. } = &nodes[i.min(nodes.len() - 1)];
            if shape.0 != form.a as f32 {
                shape = (form.a as f32, ln_gamma_peak(form.a) as f32);
            }
            (self.gamma.a[i], self.gamma.ln_peak[i]) = shape;
            (self.weight[i], self.rises[i]) =
                (if i < nodes.len() { node.weight } else { 0.0 }, form.rises());
            (self.scale[i], self.asymmetry[i]) = (offset.scale as f32, offset.asymmetry as f32);
            for (v, &y) in self.at_mode.iter_mut().zip(ys) {
                let scaled = form.power * transform(structure.transform, form, y);
                v[i] = limit(scaled + offset.mode, -FARTHEST, FARTHEST) as f32;
            }
            steepest = steepest.max(steepness(structure.standard, node));
            is_mild &= offset.asymmetry.abs() < MOST_ASYMMETRY;
        }
        self.rule = SHORT_RULES.iter().find(|rule| is_mild && steepest < rule.0).map(|rule| rule.1);
    }

    /// Each lane's offset from its mode at one point of the rule, and that point's weight.
    #[inline(always)]
    fn point(&self, k: u8) -> (Lanes, Lanes) {
        let (mut offsets, mut weights) = ([0.0; LANES], [0.0; LANES]);
        if let Some(&(score, weight)) = self.rule.and_then(|rule| rule.get(usize::from(k))) {
            for (i, offset) in offsets.iter_mut().enumerate() {
                // The series of Wilson and Hilferty's cube.
                let shifted = score - self.asymmetry[i] / 3.0;
                let series =
                    polynomial(shifted * self.asymmetry[i] / 3.0, [1.0, -0.5, 1.0 / 3.0, -0.25]);
                *offset = self.scale[i] * shifted * series;
            }
            return (offsets, [weight; LANES]);
        }
        let z = LONG_RULE.1 * f32::from(k) + LONG_RULE.0;
        for i in 0..LANES {
            let asymmetry = self.asymmetry[i].abs().max(SYMMETRIC);
            weights[i] = exp(-exp_excess(asymmetry * z) / (asymmetry * asymmetry));
            offsets[i] = self.scale[i].copysign(self.asymmetry[i]) * z;
        }
        (offsets, weights)
    }

    /// For each discharge, the chance that a year with flow exceeds it.
    #[inline(always)]
    fn exceedances(&self, standard: Standard, offsets: &Lanes, out: &mut [Lanes]) {
        for (out, mut v) in out.iter_mut().zip(self.at_mode.iter().copied()) {
            for i in 0..LANES {
                v[i] += offsets[i];
            }
            let tails = standard_tails(standard, &self.gamma, &v);
            for (i, out) in out.iter_mut().enumerate() {
                *out = if self.rises[i] { tails.above[i] } else { tails.below[i] };
            }
        }
    }
}

/// −ln Π (1 − `chance_of_flow` · exceedance)^years.
#[inline(always)]
fn hazard(exceedances: &[Lanes], years: &[(f64, f64)], chance_of_flow: f32) -> Lanes {
    let mut hazard = [0.0; LANES];
    for (exceedances, &(_, count)) in exceedances.iter().zip(years) {
        for i in 0..LANES {
            let chance = chance_of_flow * exceedances[i];
            let of_year = if chance < 1.0 { -ln_with(1.0 - chance, -chance) } else { CERTAIN };
            hazard[i] += count as f32 * of_year;
        }
    }
    hazard
}

/// The posterior mean of 1 − Π (1 − p · S(discharge))^years, over these discharges with their years,
/// summed over the chances of flow p with their weights. There is one for each of the `multiples` of
/// those years.
pub fn chances_of_any(
    structure: Structure,
    grid: &Grid,
    years: &[(f64, f64)],
    multiples: &[f64],
    flows: &[FlowNode],
) -> Vec<f64> {
    let ys = Vec::from_iter(years.iter().map(|&(discharge, _)| structure.y(discharge)));
    let (mut block, mut exceedances) = (Block::new(ys.len()), vec![[0.0; LANES]; ys.len()]);
    let (mut sums, mut any) = (vec![0.0; multiples.len()], vec![[0.0; LANES]; multiples.len()]);
    vectorised(
        #[inline(always)]
        || {
            for nodes in grid.nodes.chunks(LANES) {
                block.load(structure, nodes, &ys);
                any.fill([0.0; LANES]);
                let mut totals = [0.0; LANES];
                for k in 0..block.rule.map_or(LONG_RULE.2, |rule| rule.len() as u8) {
                    let (offsets, weights) = block.point(k);
                    block.exceedances(structure.standard, &offsets, &mut exceedances);
                    for flow in flows {
                        let hazard = hazard(&exceedances, years, flow.chance as f32);
                        for (any, &multiple) in any.iter_mut().zip(multiples) {
                            for i in 0..LANES {
                                let hazard = multiple as f32 * hazard[i];
                                let chance = if hazard < 1.0 {
                                    hazard - exp_excess(-hazard)
                                } else {
                                    1.0 - exp(-hazard)
                                };
                                any[i] += flow.weight as f32 * weights[i] * chance;
                            }
                        }
                    }
                    for i in 0..LANES {
                        totals[i] += weights[i];
                    }
                }
                for (sum, any) in sums.iter_mut().zip(&any) {
                    let mut terms = widened(any);
                    for i in 0..LANES {
                        terms[i] *= block.weight[i] / f64::from(totals[i]);
                    }
                    *sum += total(&terms);
                }
            }
        },
    );
    sums
}
