//! Records that are simulated from a mixture's nodes.

use super::integrate::Node;
use super::layout::Layout;
use super::levels::Mixture;
use super::terms::Centring;
use crate::engine::family::{Form, Standard, Structure, Transform};
use crate::engine::numeric::simd::{LANES, limit, vectorised};
use crate::engine::numeric::single::{Lanes, exp_m1};
use crate::engine::numeric::variates::{self, Generator, MOST_BLOCKS};
use crate::engine::posterior::replicates::{RecordScale, Replicator, evenly};
use rand::RngExt;
use rand_distr::StandardNormal;

/// A flood above the floor is drawn within so many attempts, or else stands at the floor.
const MOST_ATTEMPTS: usize = 50;

/// No flood's logarithm lies further from that of the median, which keeps it finite in single precision.
const LARGEST_LOGARITHM: f32 = 80.0;

/// One node of one fit.
#[derive(Clone, Copy)]
struct Source<'a> {
    layout: &'a Layout,
    node: &'a Node,
}

/// A node at one offset, as a form from a [`Centring`].
struct Curve {
    structure: Structure,
    centre: f64,
    form: Form,
    offset: f64,
}

impl Curve {
    /// Fills at most [`MOST_BLOCKS`] with floods on that scale. One that was rejected is NaN.
    fn draw(&self, blocks: &mut [Lanes], scale: RecordScale, rng: &mut Generator) {
        let Self { structure: Structure { standard, transform, of_logarithms }, form, .. } = *self;
        let (offset, per_power) = (self.offset as f32, form.power.recip() as f32);
        let (is_linear, mut centre) = (transform == Transform::Linear, self.centre);
        // The distance in y from the centre, for each unit of what is computed first.
        let mut unit = if is_linear { form.power } else { form.slope }.recip();
        let unit_of_logarithm = unit as f32;
        if of_logarithms {
            (centre, unit) = (centre.exp(), centre.exp());
        }
        let (centre, unit) = (scale.counted(centre), (unit / scale.range) as f32);
        let grown = |x: f32| exp_m1(limit(x, f32::MIN, LARGEST_LOGARITHM));
        vectorised(
            #[inline(always)]
            || {
                match standard {
                    Standard::LogGamma => variates::log_gamma(form.a as f32, blocks, rng),
                    Standard::Normal => variates::normal(blocks, rng),
                    Standard::Logistic => variates::logistic(blocks, rng),
                }
                for block in blocks {
                    let mut values = *block;
                    for v in &mut values {
                        *v = if is_linear { *v - offset } else { grown((*v - offset) * per_power) };
                    }
                    if of_logarithms {
                        for v in &mut values {
                            *v = grown(*v * unit_of_logarithm);
                        }
                    }
                    for i in 0..LANES {
                        values[i] = if block[i].is_nan() {
                            f32::NAN
                        } else {
                            unit.mul_add(values[i], centre)
                        };
                    }
                    *block = values;
                }
            },
        );
    }
}

impl Source<'_> {
    fn curve(&self, rng: &mut Generator) -> Curve {
        let (structure, centre) = (self.layout.structure, self.layout.extent.median);
        let (mean, sd, _) = self.node.offset.moments();
        let offset = mean + sd * rng.sample::<f64, _>(StandardNormal);
        let (form, offset) = Centring::new(structure, centre).apply(&self.node.form, offset);
        Curve { structure, centre, form, offset }
    }

    fn fill(&self, record: &mut [f32], scale: RecordScale, floor: f64, rng: &mut Generator) {
        let (curve, floor) = (self.curve(rng), scale.counted(floor));
        let (mut filled, mut attempts, mut all) = (0, 0, [[0.0; LANES]; MOST_BLOCKS]);
        while filled < record.len() && attempts < MOST_ATTEMPTS * record.len() {
            let blocks = &mut all[..(record.len() - filled).div_ceil(LANES).min(MOST_BLOCKS)];
            attempts += blocks.len() * LANES;
            curve.draw(blocks, scale, rng);
            let floods = at_least(floor, blocks);
            let count = floods.len().min(record.len() - filled);
            record[filled..filled + count].copy_from_slice(&floods[..count]);
            filled += count;
        }
        record[filled..].fill(floor);
    }
}

/// The values that are not NaN or below `floor`. The last takes the place of one that is.
fn at_least(floor: f32, blocks: &mut [Lanes]) -> &[f32] {
    let values = blocks.as_flattened_mut();
    let mut count = values.len();
    for first in (0..count).step_by(LANES).rev() {
        let block = values[first..first + LANES].iter().rev();
        let kept = block.fold(0_u16, |bits, &value| bits << 1 | u16::from(value >= floor));
        let mut others = !kept;
        while let Some(lane) = others.checked_ilog2() {
            count -= 1;
            values[first + lane as usize] = values[count];
            others ^= 1 << lane;
        }
    }
    &values[..count]
}

impl<'a> Mixture<'a> {
    /// `floods` are of years with flow. Those below a `floor` were censored, and are not simulated either.
    pub fn replicator(&self, floods: Vec<f64>, floor: Option<f64>) -> Replicator<'a> {
        let nodes = self.parts.iter().flat_map(|&(of_fit, fit)| {
            fit.slices().iter().flat_map(move |slice| {
                slice.fit.components().flat_map(move |(share, component)| {
                    let (weight, layout) = (of_fit * slice.weight * share, &slice.fit.layout);
                    component
                        .grid
                        .nodes
                        .iter()
                        .map(move |node| (weight * node.weight, Source { layout, node }))
                })
            })
        });
        let floor = floor.unwrap_or(f64::MIN);
        Replicator::new(floods, evenly(nodes), move |source, record, scale, rng| {
            source.fill(record, scale, floor, rng);
        })
    }
}
