//! Draws from one fit's posterior.

use super::fit::Fit;
use super::integrate::Node;
use super::lattice::Slice;
use super::target::{Point, Target};
use super::transformed::transform_lanes;
use crate::engine::family::{Extent, Family, Fitted, Form, Structure};
use crate::engine::numeric::lattice::thinned;
use crate::engine::numeric::simd::{LANES, limit, vectorised};
use crate::engine::numeric::single::tails::{GammaLanes, standard_tails};
use crate::engine::numeric::special::ln_gamma_peak;
use crate::engine::posterior::draw::{AnnualDraw, factors};
use crate::engine::posterior::lines::Line;
use crate::engine::posterior::nodes::{Weighted, off_grid};
use crate::engine::posterior::{Draw, Sampler};
use crate::engine::record::evidence::Evidence;
use rand_chacha::ChaCha8Rng;

/// A node at the very end of a bounded range starts this share of it inside, where its logit exists.
const MARGIN: f64 = 1e-9;
/// Light nodes are pooled into about so many lines, and more where the nodes of a trend differ more.
const LINES: f64 = 400.0;
const MOST_LINES: f64 = 2000.0;

/// The nodes of one component, and the chances of flow that go with it.
struct Component<'a> {
    slice: &'a Slice,
    nodes: Weighted<&'a Node>,
    chances_of_flow: Weighted<f64>,
}

fn padded(coordinates: &[f64]) -> Point {
    std::array::from_fn(|k| coordinates.get(k).copied().unwrap_or(0.0))
}

fn components(slice: &Slice) -> impl Iterator<Item = (f64, Component<'_>)> {
    slice.fit.components().enumerate().map(move |(index, (share, component))| {
        let flows = slice.fit.flow.nodes.iter().filter(|node| node.component == index);
        let component = Component {
            slice,
            nodes: component.grid.nodes.iter().map(|node| (node.weight, node)).collect(),
            chances_of_flow: flows.map(|node| (node.weight, node.chance)).collect(),
        };
        (slice.weight * share, component)
    })
}

impl Fit {
    /// `evidence` is what was fitted, as it was measured.
    pub(super) fn sampler<'a>(&'a self, evidence: &'a Evidence) -> Sampler<'a> {
        let target = Target::new(self.model(), evidence, self.adjustable.as_ref());
        let components: Weighted<Component> = self.slices().iter().flat_map(components).collect();
        let start = move |rng: &mut ChaCha8Rng| {
            let Component { slice, nodes, chances_of_flow } = components.choose(rng);
            let node = nodes.choose(rng);
            let params = slice.fit.layout.params(&node.form, node.offset.sample(rng));
            let point =
                target.point_of(&params, slice.shift, Some(*chances_of_flow.choose(rng)), MARGIN);
            point[..target.dimension()].to_vec()
        };
        let draw_point = off_grid(start, move |point| target.ln_density(&padded(point)));
        Box::new(move |rng| {
            let point = padded(&draw_point(rng));
            Box::new(AnnualDraw {
                fitted: Fitted { distribution: self.model().family, params: target.params(&point) },
                chance_of_flow: target.chance_of_flow(&point),
                factors: factors(&self.adjustment, target.shift(&point)),
            })
        })
    }
}

impl Fit {
    /// A line runs along a node's offset. `weight` is the fit's own.
    pub(super) fn lines(&self, weight: f64) -> Vec<Line<'_>> {
        let nodes = self.slices().iter().flat_map(|slice| {
            let components: Vec<_> = slice.fit.components().collect();
            slice.fit.flow.nodes.iter().flat_map(move |flow| {
                let nodes = components[flow.component].1.grid.nodes.iter();
                nodes.map(move |node| {
                    (weight * slice.weight * flow.weight * node.weight, slice, flow.chance, node)
                })
            })
        });
        let nodes: Vec<_> = nodes.collect();
        let count = (LINES * (self.slices().len() as f64).sqrt()).min(MOST_LINES);
        let kept = thinned(&nodes, |&(weight, ..)| weight, count.recip());
        let line =
            |(weight, &(_, slice, chance_of_flow, node)): (f64, &(f64, &Slice, f64, &Node))| {
                let (layout, Node { form, offset, .. }) = (&slice.fit.layout, *node);
                let (family, structure, extent) =
                    (layout.model.family, layout.structure, layout.extent);
                let ln_gamma_peak = ln_gamma_peak(form.a);
                let at = move |z: f64| -> Box<dyn Draw> {
                    let offset = offset.at_score(if form.rises() { -z } else { z });
                    Box::new(NodeCurve {
                        family,
                        structure,
                        extent,
                        form,
                        ln_gamma_peak,
                        offset,
                        chance_of_flow,
                    })
                };
                Line { weight, at: Box::new(at) }
            };
        kept.into_iter().map(line).collect()
    }
}

/// The curve at one offset of a node.
struct NodeCurve {
    family: &'static dyn Family,
    structure: Structure,
    extent: Extent,
    form: Form,
    ln_gamma_peak: f64,
    offset: f64,
    chance_of_flow: f64,
}

impl NodeCurve {
    fn annual(&self) -> AnnualDraw {
        let params = self.family.params(&self.form, self.offset, &self.extent);
        let fitted = Fitted { distribution: self.family, params };
        AnnualDraw { fitted, chance_of_flow: self.chance_of_flow, factors: Vec::new() }
    }
}

impl Draw for NodeCurve {
    fn exceedance(&self, discharge: f64) -> f64 {
        self.annual().exceedance(discharge)
    }

    fn to_exceedances(&self, discharges: &mut [f64]) {
        let Self { structure, ref form, offset, .. } = *self;
        let gamma = GammaLanes::all(form.a as f32, 0.0, self.ln_gamma_peak as f32);
        for part in discharges.chunks_mut(LANES) {
            let mut y = [structure.y(part[0]); LANES];
            y.iter_mut().zip(&*part).for_each(|(y, &discharge)| *y = structure.y(discharge));
            let tails = vectorised(
                #[inline(always)]
                || {
                    let (transformed, mut v) =
                        (transform_lanes(structure.transform, form, &y), [0.0; LANES]);
                    for i in 0..LANES {
                        v[i] = limit(form.power.mul_add(transformed[i], offset), -1e9, 1e9) as f32;
                    }
                    standard_tails(structure.standard, &gamma, &v)
                },
            );
            for (out, above) in
                part.iter_mut().zip(if form.rises() { tails.above } else { tails.below })
            {
                *out = self.chance_of_flow * f64::from(above);
            }
        }
    }

    fn discharge(&self, exceedance: f64) -> Option<f64> {
        self.annual().discharge(exceedance)
    }

    fn distribution(&self) -> String {
        self.annual().distribution()
    }

    fn parameters(&self) -> Vec<(String, f64)> {
        self.annual().parameters()
    }
}
