//! A record's likelihood of (τ, κ) as weighted points, which any regional prior can weigh again.

use super::integrate::Node;
use super::reach::Effort;
use super::regional::{Growth, Place, RegionalPrior, Usual};
use super::standard::standard_quantile;
use super::stationary::Start;
use super::{FitError, Model, Reach};
use crate::engine::numeric::lattice::GOLDEN_RATIO;
use crate::engine::numeric::simd::{LANES, Lanes};
use crate::engine::numeric::special::Tails;
use crate::engine::record::evidence::Evidence;
use nalgebra::Matrix2;

/// The points of a sample, in blocks of lanes. Their noise averages out over a region's gauges.
const BLOCKS: usize = 16;
/// The prior under which the points are found is so many times as wide as a usual region.
const WIDENING: f64 = 4.5;

pub struct Block {
    pub spread: Lanes,
    pub shape: Lanes,
    pub weight: Lanes,
}

/// The marginal density under a prior p is exp(`ln_scale`) · Σ weight · p(τ, κ).
pub struct ImportanceSample {
    pub blocks: Vec<Block>,
    pub ln_scale: f64,
    /// The posterior's under the wide prior.
    pub mean: Growth,
    pub covariance: Matrix2<f64>,
}

impl ImportanceSample {
    /// For the family and bounds of `model`, without its opinions.
    pub fn new(model: &Model, usual: Usual, evidence: &Evidence) -> Result<Self, FitError> {
        let widths = Growth::from(usual.scatter) * WIDENING;
        let scale = Matrix2::from_diagonal(&widths.component_mul(&widths));
        let wide = RegionalPrior::new(usual.growth.into(), scale);
        let model = Model { opinions: Vec::new(), ..model.clone() }.pooled(wide);
        let reach = Reach { return_period: 1.0, credible_mass: 0.9 };
        let fit = Start::guessed(&model, evidence, wide)
            .integrate(evidence, Effort::on_one_grid(reach, 0))?;
        let nodes = fit.components().flat_map(|(share, component)| {
            component.grid.nodes.iter().map(move |node| ((share * node.weight).sqrt(), node))
        });
        let points = points(&model, &nodes.collect::<Vec<_>>());
        let mean: Growth = points.iter().map(|(growth, weight)| growth * *weight).sum();
        let square = |(growth, weight): &(Growth, f64)| {
            (growth - mean) * (growth - mean).transpose() * *weight
        };
        let block = |points: &[(Growth, f64)]| Block {
            spread: std::array::from_fn(|i| points[i].0.x),
            shape: std::array::from_fn(|i| points[i].0.y),
            weight: std::array::from_fn(|i| {
                let (growth, weight) = points[i];
                if weight > 0.0 { weight / wide.ln_density(growth.x, growth.y).exp() } else { 0.0 }
            }),
        };
        Ok(Self {
            blocks: points.chunks(LANES).map(block).collect(),
            ln_scale: fit.ln_marginal,
            mean,
            covariance: points.iter().map(square).sum(),
        })
    }
}

/// Points with weights that sum to one. Nodes are drawn by the root of their weight, which keeps the
/// tails in which a region may lie.
fn points(model: &Model, nodes: &[(f64, &Node)]) -> Vec<(Growth, f64)> {
    let (structure, count) = (model.family.structure(), BLOCKS * LANES);
    let step = nodes.iter().map(|(root, _)| root).sum::<f64>() / count as f64;
    let (mut points, mut passed) = (Vec::with_capacity(count), 0.0);
    let mut median = (f64::NAN, 0.0);
    for &(root, Node { form, offset, .. }) in nodes {
        passed += root;
        while points.len() < count && (points.len() as f64 + 0.5) * step < passed {
            if median.0 != form.a {
                median = (form.a, standard_quantile(structure.standard, form, 0.5));
            }
            let (place, (mean, sd, _)) = (Place::new(structure, form, median.1), offset.moments());
            let z = Tails::exceeded(((points.len() + 1) as f64 * GOLDEN_RATIO).fract()).probit();
            let (spread, ln_divisor, _) = place.at(mean + sd * z);
            let is_possible = ln_divisor.exp() > 0.0;
            let spread = if is_possible { spread } else { 0.0 };
            points.push((Growth::new(spread, place.shape), root * f64::from(is_possible)));
        }
    }
    let total: f64 = points.iter().map(|(_, weight)| weight).sum();
    points.resize(count, (Growth::zeros(), 0.0));
    points.into_iter().map(|(growth, weight)| (growth, weight / total)).collect()
}
