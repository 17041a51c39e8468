//! Records that are simulated from a mixture's nodes.

use super::integrate::Node;
use super::levels::Mixture;
use crate::engine::family::{Standard, Structure, Transform};
use crate::engine::numeric::simd::{self, LANES, Lanes, vectorised};
use crate::engine::numeric::single::widened;
use crate::engine::numeric::variates::{self, Generator};
use crate::engine::posterior::replicates::{Replicator, evenly};
use rand::RngExt;
use rand_distr::StandardNormal;

/// A flood above the floor is drawn within so many attempts, or else stands at the floor.
const MOST_ATTEMPTS: usize = 50;

/// One node of one fit.
#[derive(Clone, Copy)]
struct Source<'a> {
    structure: Structure,
    node: &'a Node,
}

impl Source<'_> {
    /// Floods at one offset, each with whether it was accepted.
    #[inline(always)]
    fn floods(&self, offset: f64, rng: &mut Generator) -> (Lanes, [bool; LANES]) {
        let Source { structure, node: Node { form, .. } } = *self;
        let mut values = widened(&match structure.standard {
            Standard::LogGamma => variates::log_gamma(form.a as f32, rng),
            Standard::Normal => variates::normal(rng),
            Standard::Logistic => variates::logistic(rng),
        });
        let (mut are_accepted, per_power) = ([true; LANES], form.power.recip());
        for i in 0..LANES {
            are_accepted[i] = !values[i].is_nan();
            values[i] = (values[i] - offset) * per_power;
        }
        if structure.transform == Transform::Log {
            let per_slope = form.slope.recip();
            for v in &mut values {
                *v = simd::exp(*v) * per_slope;
            }
        }
        for v in &mut values {
            *v += form.origin;
        }
        if structure.of_logarithms {
            for v in &mut values {
                *v = simd::exp(*v);
            }
        }
        (values, are_accepted)
    }

    fn fill(&self, record: &mut [f64], floor: f64, rng: &mut Generator) {
        let (mean, sd, _) = self.node.offset.moments();
        let offset = mean + sd * rng.sample::<f64, _>(StandardNormal);
        let mut filled = 0;
        vectorised(
            #[inline(always)]
            || {
                for _ in 0..MOST_ATTEMPTS * record.len().div_ceil(LANES) {
                    let (mut floods, mut are_kept) = self.floods(offset, rng);
                    for i in 0..LANES {
                        are_kept[i] &= floods[i] >= floor;
                    }
                    let mut count = LANES;
                    // The last flood takes the place of one that is not kept.
                    if are_kept != [true; LANES] {
                        for i in (0..LANES).rev().filter(|&i| !are_kept[i]) {
                            count -= 1;
                            floods[i] = floods[count];
                        }
                    }
                    let count = count.min(record.len() - filled);
                    record[filled..filled + count].copy_from_slice(&floods[..count]);
                    filled += count;
                    if filled == record.len() {
                        return;
                    }
                }
            },
        );
        record[filled..].fill(floor);
    }
}

impl<'a> Mixture<'a> {
    /// `floods` are of years with flow. Those below a `floor` were censored, and are not simulated either.
    pub fn replicator(&self, floods: Vec<f64>, floor: Option<f64>) -> Replicator<'a> {
        let nodes = self.parts.iter().flat_map(|&(of_fit, fit)| {
            fit.slices().iter().flat_map(move |slice| {
                slice.fit.components().flat_map(move |(share, component)| {
                    let (weight, structure) =
                        (of_fit * slice.weight * share, slice.fit.layout.structure);
                    component
                        .grid
                        .nodes
                        .iter()
                        .map(move |node| (weight * node.weight, Source { structure, node }))
                })
            })
        });
        let floor = floor.unwrap_or(f64::MIN);
        Replicator::new(floods, evenly(nodes), move |source, record, rng| {
            source.fill(record, floor, rng);
        })
    }
}
