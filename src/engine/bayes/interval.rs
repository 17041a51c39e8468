//! The probability that a T-year discharge lies below a given one, summed over a grid's nodes.

use super::conditional::{MILD_ASYMMETRY, offset_tail};
use super::integrate::Node;
use super::standard::standard_quantile;
use super::terms::{Centring, Terms};
use crate::engine::family::{Form, Structure};
use crate::engine::numeric::simd::{LANES, limit, total, vectorised};
use crate::engine::numeric::single::tails::GammaLanes;
use crate::engine::numeric::single::{LARGEST, Lanes, ln};
use crate::engine::numeric::special::{Tails, ln_gamma_peak};
use crate::engine::posterior::Chance;

/// The size of the rough sample that a search for a limit starts from.
const SAMPLE_SIZE: usize = 24;
/// Less than 1e-9 of an offset's posterior lies beyond these scores, if it is mildly or strongly skewed.
const SURE_SCORES: (f32, f32) = (8.5, 26.0);
/// The most Newton steps to a log-gamma quantile; from its first guess a few are usual.
const MOST_NEWTON_STEPS: usize = 40;
/// The last of them starts within this of the log tail, and so ends within about 1e-5.
const LN_TAIL_TOLERANCE: f32 = 3e-3;
/// The longest Newton step down and up. Upward the tail falls doubly exponentially.
const NEWTON_STEP: (f32, f32) = (-50.0, 2.0);

/// A block of nodes, with the offset's mode as the terms' offset.
#[derive(Default)]
struct Block {
    terms: Terms,
    inverse_scale: Lanes,
    asymmetry: Lanes,
    /// Whether any is beyond [`MILD_ASYMMETRY`].
    is_skewed: bool,
    /// Each lane's place among the [`IntervalNodes::shapes`].
    shape: [u32; LANES],
}

impl Block {
    #[inline(always)]
    fn tails(&self, z: &Lanes, is_mild: bool) -> (Lanes, Lanes) {
        let (mut tail, mut bell) = ([0.0; LANES], [0.0; LANES]);
        for i in 0..LANES {
            (tail[i], bell[i]) =
                offset_tail(z[i], self.asymmetry[i], self.terms.direction[i], is_mild);
        }
        (tail, bell)
    }
}

/// A block of log-gamma distributions, of which v rises with the discharge or falls.
struct Shapes {
    gamma: GammaLanes,
    rises: [bool; LANES],
}

/// The nodes that matter to an interval.
pub struct IntervalNodes {
    structure: Structure,
    centre: f64,
    blocks: Vec<Block>,
    /// One for each run of nodes with the same standard distribution. None if `a` is 1 throughout, and
    /// a node's shape is then 1 where v rises and else 0.
    shapes: Vec<Shapes>,
    /// The lanes at equal steps of probability.
    sampled_lanes: Vec<usize>,
}

/// The posterior of the discharge with one exceedance probability.
pub struct QuantilePosterior<'a> {
    nodes: &'a IntervalNodes,
    /// The standard quantile of each lane.
    standard: Vec<Lanes>,
}

impl IntervalNodes {
    /// From nodes with their weights, and a y within the support of all.
    pub fn new(structure: Structure, centre: f64, kept: Vec<(f64, &Node)>) -> Self {
        let mass: f64 = kept.iter().map(|&(weight, _)| weight).sum();
        let mut blocks = Vec::<Block>::with_capacity(kept.len().div_ceil(LANES));
        let has_shapes = kept.iter().any(|(_, node)| node.form.a != 1.0);
        let (mut runs, mut centring) = (Vec::new(), Centring::new(structure, centre));
        let (mut sampled_lanes, mut seen) = (Vec::with_capacity(SAMPLE_SIZE), 0.0);
        for (count, (weight, Node { form, offset, .. })) in kept.into_iter().enumerate() {
            if has_shapes && runs.last() != Some(&(form.a, form.rises())) {
                runs.push((form.a, form.rises()));
            }
            if count % LANES == 0 {
                blocks.push(Block::default());
            }
            let (block, i) = (&mut blocks[count / LANES], count % LANES);
            let (centred, mode) = centring.apply(form, offset.mode);
            block.terms.set(i, &centred, mode, weight / mass);
            (block.inverse_scale[i], block.asymmetry[i]) =
                (offset.scale.recip() as f32, offset.asymmetry as f32);
            block.is_skewed |= block.asymmetry[i].abs() > MILD_ASYMMETRY;
            block.shape[i] = if has_shapes { runs.len() as u32 - 1 } else { form.rises().into() };
            seen += weight / mass;
            sampled_lanes.resize((seen * SAMPLE_SIZE as f64 + 0.5) as usize, count);
        }
        Self {
            structure,
            centre,
            blocks,
            shapes: runs.chunks(LANES).map(Shapes::new).collect(),
            sampled_lanes,
        }
    }

    pub fn of_quantile(&self, exceedance: f64) -> QuantilePosterior<'_> {
        let plain = |slope: f64| {
            let form = Form { slope, ..Form::default() };
            standard_quantile(self.structure.standard, &form, exceedance) as f32
        };
        let quantiles: Vec<f32> = if self.shapes.is_empty() {
            vec![plain(-1.0), plain(1.0)]
        } else {
            let probit = Tails::exceeded(exceedance).probit() as f32;
            self.shapes.iter().flat_map(|shapes| shapes.quantiles(exceedance, probit)).collect()
        };
        let of_block = |block: &Block| std::array::from_fn(|i| quantiles[block.shape[i] as usize]);
        QuantilePosterior { nodes: self, standard: self.blocks.iter().map(of_block).collect() }
    }
}

impl Shapes {
    fn new(runs: &[(f64, bool)]) -> Self {
        let run = |i: usize| runs[i.min(runs.len() - 1)];
        let gamma = GammaLanes {
            a: std::array::from_fn(|i| run(i).0 as f32),
            epsilon: [0.0; LANES],
            ln_peak: std::array::from_fn(|i| ln_gamma_peak(run(i).0) as f32),
        };
        Self { gamma, rises: std::array::from_fn(|i| run(i).1) }
    }

    /// [`standard_quantile`] by Newton's method on the log of the smaller tail, from the start of
    /// Wilson and Hilferty, or of the series where theirs fails.
    fn quantiles(&self, exceedance: f64, probit: f32) -> Lanes {
        let (gamma, smaller) = (&self.gamma, exceedance.min(1.0 - exceedance) as f32);
        let sign = self.rises.map(|rises| if rises == (exceedance <= 0.5) { 1.0 } else { -1.0 });
        let mut w = [0.0; LANES];
        vectorised(
            #[inline(always)]
            || {
                for i in 0..LANES {
                    let (a, below) =
                        (gamma.a[i], if sign[i] > 0.0 { 1.0 - smaller } else { smaller });
                    let cube_root = sign[i] * probit.abs() / (3.0 * a.sqrt()) - 1.0 / (9.0 * a);
                    let of_series = (ln(below * a) - gamma.ln_peak[i]) / a - 1.0;
                    w[i] = if cube_root > -0.5 { 3.0 * ln(1.0 + cube_root) } else { of_series };
                }
                for _ in 0..MOST_NEWTON_STEPS {
                    let (tails, mut open) = (gamma.tails(&w), false);
                    for i in 0..LANES {
                        let found = if sign[i] > 0.0 { tails.above[i] } else { tails.below[i] };
                        let miss = ln(limit(found / smaller, 1.0 / LARGEST, LARGEST));
                        let step = sign[i] * miss * found / tails.density[i];
                        // Where the tail has vanished there is no slope, and the way leads inward.
                        let step = if tails.density[i] > 0.0 { step } else { -0.25 * w[i] };
                        w[i] += limit(step, NEWTON_STEP.0, NEWTON_STEP.1);
                        open |= miss.abs() > LN_TAIL_TOLERANCE;
                    }
                    if !open {
                        break;
                    }
                }
            },
        );
        w
    }
}

impl QuantilePosterior<'_> {
    /// The posterior probability that the quantile is below `discharge`. At each node that is one tail
    /// of the offset's log-gamma.
    pub fn below(&self, discharge: f64) -> Chance {
        let structure = self.nodes.structure;
        let y = structure.y(discharge);
        let [mut below, mut above, mut density] = [[0.0; LANES]; 3];
        vectorised(
            #[inline(always)]
            || {
                for (block, standard) in self.nodes.blocks.iter().zip(&self.standard) {
                    let (v, rate) = block.terms.at(structure, self.nodes.centre, y);
                    let mut z = [0.0; LANES];
                    for i in 0..LANES {
                        z[i] = limit((standard[i] - v[i]) * block.inverse_scale[i], -300.0, 300.0);
                    }
                    // Most blocks lie wholly on one side of a limit.
                    let reach = if block.is_skewed { SURE_SCORES.1 } else { SURE_SCORES.0 };
                    if z.iter().fold(true, |all, z| all & (z.abs() > reach)) {
                        for i in 0..LANES {
                            let (weight, is_below) =
                                (block.terms.weight[i], z[i] * block.terms.direction[i] < 0.0);
                            below[i] += if is_below { weight } else { 0.0 };
                            above[i] += if is_below { 0.0 } else { weight };
                        }
                        continue;
                    }
                    // Each call is compiled for its own case.
                    let (tail, bell) = if block.is_skewed {
                        block.tails(&z, false)
                    } else {
                        block.tails(&z, true)
                    };
                    for i in 0..LANES {
                        let weight = block.terms.weight[i];
                        below[i] = weight.mul_add(tail[i], below[i]);
                        above[i] = weight.mul_add(1.0 - tail[i], above[i]);
                        density[i] = (weight * bell[i])
                            .mul_add(rate[i] * block.inverse_scale[i], density[i]);
                    }
                }
            },
        );
        // A sum near 1 has lost the light nodes, which the other tail still has.
        let [below, above, density] = [below, above, density].map(|lanes| f64::from(total(&lanes)));
        Chance::of_sums(structure, discharge, below / (below + above), density)
    }

    /// A rough sample of the quantile, for a root search to start from.
    pub fn sample(&self) -> impl Iterator<Item = f64> + Clone {
        self.nodes.sampled_lanes.iter().enumerate().map(|(count, &lane)| {
            let (block, i) = (&self.nodes.blocks[lane / LANES], lane % LANES);
            let offset = block.terms.offset[i]
                + if count % 2 == 0 { 1.0 } else { -1.0 } / block.inverse_scale[i];
            let scaled = self.standard[lane / LANES][i] - offset;
            self.nodes.structure.discharge(&block.terms.form(i), scaled.into())
        })
    }
}
