//! Draws from one fit's posterior.

use super::fit::Fit;
use super::integrate::Node;
use super::lattice::Slice;
use super::target::{Point, Target};
use crate::engine::family::Fitted;
use crate::engine::numeric::lattice::thinned;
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
                let (layout, node) = (&slice.fit.layout, *node);
                let extent = layout.extent;
                let at = move |z: f64| -> Box<dyn Draw> {
                    let offset = node.offset.at_score(if node.form.rises() { -z } else { z });
                    let family = self.model().family;
                    let fitted = Fitted {
                        distribution: family,
                        params: family.params(&node.form, offset, &extent),
                    };
                    Box::new(AnnualDraw { fitted, chance_of_flow, factors: Vec::new() })
                };
                Line { weight, at: Box::new(at) }
            };
        kept.into_iter().map(line).collect()
    }
}
