//! Records that are simulated from a mixture's nodes.

use super::integrate::Node;
use super::levels::Mixture;
use crate::engine::family::{Standard, Structure, Transform};
use crate::engine::numeric::simd::{self, vectorised};
use crate::engine::posterior::replicates::{Replicator, evenly};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Exp1, Gamma, Open01, StandardNormal};

/// A flood above the floor is drawn within so many attempts, or else stands at the floor.
const MOST_ATTEMPTS: usize = 50;
/// The square of a simulated flood is finite.
const LARGEST_FLOOD: f64 = 1e150;

/// One node of one fit.
#[derive(Clone, Copy)]
struct Source<'a> {
    structure: Structure,
    node: &'a Node,
}

impl Source<'_> {
    /// So many floods at one offset.
    fn floods(&self, count: usize, offset: f64, rng: &mut ChaCha8Rng) -> Vec<f64> {
        let Source { structure, node: Node { form, .. } } = *self;
        // The normal itself, and of the others their exponential.
        let gamma = Gamma::new(form.a, form.a.recip()).ok().filter(|_| form.a != 1.0);
        let draw = |_| match (structure.standard, gamma) {
            (Standard::LogGamma, Some(gamma)) => rng.sample(gamma),
            (Standard::LogGamma, None) => rng.sample(Exp1),
            (Standard::Normal, _) => rng.sample(StandardNormal),
            (Standard::Logistic, _) => rng.sample::<f64, _>(Open01).recip() - 1.0,
        };
        let mut values: Vec<f64> = (0..count).map(draw).collect();
        vectorised(
            #[inline(always)]
            || {
                if structure.standard != Standard::Normal {
                    for v in &mut values {
                        *v = simd::ln(v.max(f64::MIN_POSITIVE));
                    }
                }
                for v in &mut values {
                    *v = (*v - offset) / form.power;
                }
                if structure.transform == Transform::Log {
                    for v in &mut values {
                        *v = simd::exp(*v) / form.slope;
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
                for v in &mut values {
                    *v = simd::limit(*v, -LARGEST_FLOOD, LARGEST_FLOOD);
                }
            },
        );
        values
    }

    fn record(&self, years: usize, floor: f64, rng: &mut ChaCha8Rng) -> Vec<f64> {
        let (mean, sd, _) = self.node.offset.moments();
        let offset = mean + sd * rng.sample::<f64, _>(StandardNormal);
        let mut record = Vec::with_capacity(years);
        for _ in 0..MOST_ATTEMPTS {
            let floods = self.floods(years - record.len(), offset, rng);
            record.extend(floods.into_iter().filter(|&flood| flood >= floor));
            if record.len() == years {
                break;
            }
        }
        record.resize(years, floor);
        record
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
        Replicator::new(floods, evenly(nodes), move |source, years, rng| {
            source.record(years, floor, rng)
        })
    }
}
