//! Draws from one fit's posterior.

use super::fit::Fit;
use super::integrate::Node;
use super::lattice::Slice;
use super::target::{Point, Target};
use crate::engine::family::Fitted;
use crate::engine::posterior::Sampler;
use crate::engine::posterior::draw::{AnnualDraw, factors};
use crate::engine::posterior::nodes::{Weighted, off_grid};
use crate::engine::record::evidence::Evidence;
use rand_chacha::ChaCha8Rng;

/// A node at the very end of a bounded range starts this share of it inside, where its logit exists.
const MARGIN: f64 = 1e-9;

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
