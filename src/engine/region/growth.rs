//! One family's growth curves under a regional prior alone.

use crate::engine::bayes::regional::IndexFloodPrior;
use crate::engine::bayes::regional::{Growth, RegionalPrior, with_median};
use crate::engine::bayes::{Model, Opinion};
use crate::engine::family::shape::SHAPE;
use crate::engine::numeric::lattice::thinned;
use crate::engine::numeric::legendre::Legendre;
use crate::engine::numeric::simd::{self, vectorised};
use crate::engine::numeric::special::Tails;
use crate::engine::posterior::draw::AnnualDraw;
use crate::engine::posterior::lines::Line;
use crate::engine::posterior::nodes::{Weighted, off_grid};
use crate::engine::posterior::{Draw, Sampler};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StudentT;

/// The nodes along the shape, and along the spread at each. Both follow the t's tails by x = sinh u.
const SHAPES: f64 = 24.0;
const SPREADS: i32 = 14;
const SPREAD_STEP: f64 = 0.2;
/// The shapes reach so many of the t's scales from its centre.
const SHAPE_REACH: f64 = 10.0;
/// Light nodes are pooled into about so many lines.
const LINES: f64 = 400.0;

/// A family's parameters at one shape.
struct AtShape {
    shape: f64,
    spreads: Vec<f64>,
    weights: Vec<f64>,
}

/// One family's growth curves, with weights that sum to one.
pub struct Curves {
    model: Model,
    prior: RegionalPrior,
    lines: Vec<AtShape>,
    /// The mean of the opinions' factors, which is all the evidence that the family has.
    pub ln_marginal: f64,
}

impl Curves {
    pub fn new(model: &Model, prior: &RegionalPrior) -> Option<Self> {
        let (low, high) = model.bounds[SHAPE]?;
        let (centre, scale) = (prior.centre, prior.scale);
        let opinions: Vec<&Opinion> = model.opinions_on(SHAPE).collect();
        // The nodes gather where the prior and the opinions together have their mass.
        let precision =
            scale.m22.recip() + opinions.iter().map(|opinion| opinion.sd.powi(-2)).sum::<f64>();
        let pull = centre.y / scale.m22
            + opinions.iter().map(|opinion| opinion.mean / opinion.sd.powi(2)).sum::<f64>();
        let (middle, width) = ((pull / precision).clamp(low, high), precision.sqrt().recip());
        let [from, to] = [low, high]
            .map(|end| ((end - middle) / width).clamp(-SHAPE_REACH, SHAPE_REACH).asinh());
        let spread_width = (scale.determinant() / scale.m22).sqrt();
        let rule = Legendre::at_least(SHAPES)?;
        let line = |(node, ln_weight): (&f64, &f64)| {
            let u = from + (to - from) * node;
            let shape = middle + width * u.sinh();
            let ln_opinions: f64 = opinions.iter().map(|opinion| opinion.ln_factor(shape)).sum();
            let cell = (ln_weight + ln_opinions).exp()
                * (to - from)
                * width
                * u.cosh()
                * SPREAD_STEP
                * spread_width;
            let given_shape = centre.x + scale.m12 / scale.m22 * (shape - centre.y);
            let point = |k: i32| {
                let v = SPREAD_STEP * f64::from(k);
                let spread = given_shape + spread_width * v.sinh();
                (spread, cell * v.cosh() * prior.ln_density(spread, shape).exp())
            };
            let (spreads, weights) = (-SPREADS..=SPREADS).map(point).unzip();
            AtShape { shape, spreads, weights }
        };
        let mut lines: Vec<AtShape> = rule.nodes.iter().zip(&rule.ln_weights).map(line).collect();
        let total: f64 = lines.iter().flat_map(|line| &line.weights).sum();
        lines.iter_mut().flat_map(|line| &mut line.weights).for_each(|weight| *weight /= total);
        let ln_marginal = if opinions.is_empty() { 0.0 } else { total.ln() };
        (total > 0.0).then(|| Self { model: model.clone(), prior: *prior, lines, ln_marginal })
    }

    pub fn nodes(&self) -> usize {
        self.lines.iter().map(|line| line.weights.len()).sum()
    }

    /// Adds the ln growth factors that are exceeded with these probabilities, each with its weight.
    pub(super) fn gather(&self, exceedances: &[(Tails, f64)], mut add: impl FnMut(f64, f64)) {
        let of_logarithms = self.model.family.structure().of_logarithms;
        let mut growths = Vec::new();
        for AtShape { shape, spreads, weights } in &self.lines {
            let standard = with_median(self.model.family, Growth::new(0.0, *shape), 1.0);
            let scales: Vec<f64> = spreads.iter().map(|spread| spread.exp()).collect();
            for &(tails, share) in exceedances {
                let flood = self.model.family.quantile(&standard.params, tails);
                let reduced = if of_logarithms { flood.ln() } else { flood - 1.0 };
                growths.clone_from(&scales);
                vectorised(
                    #[inline(always)]
                    || {
                        for growth in &mut growths {
                            let rise = *growth * reduced;
                            let of_floods = simd::ln(simd::limit(1.0 + rise, 1e-300, 1e300));
                            *growth = if of_logarithms { rise } else { of_floods };
                        }
                    },
                );
                growths
                    .iter()
                    .zip(weights)
                    .for_each(|(&growth, weight)| add(growth, share * weight));
            }
        }
    }

    fn ln_density(&self, spread: f64, shape: f64) -> f64 {
        if self.model.bounds[SHAPE].is_some_and(|(low, high)| !(low..=high).contains(&shape)) {
            return f64::NEG_INFINITY;
        }
        let ln_opinions = self.model.opinions_on(SHAPE).map(|opinion| opinion.ln_factor(shape));
        self.prior.ln_density(spread, shape) + ln_opinions.sum::<f64>()
    }

    /// A line runs along the index flood. `weight` is the family's own.
    pub(super) fn lines(&self, weight: f64, index_flood: IndexFloodPrior) -> Vec<Line<'_>> {
        let nodes: Vec<_> = self.weighted_nodes().collect();
        let kept = thinned(&nodes, |(of_node, _)| weight * of_node, LINES.recip());
        let line = |(weight, &(_, growth)): (f64, &(f64, [f64; 2]))| {
            let at = move |z: f64| -> Box<dyn Draw> {
                let fitted = with_median(self.model.family, growth.into(), index_flood.at_score(z));
                Box::new(AnnualDraw { fitted, chance_of_flow: 1.0, factors: Vec::new() })
            };
            Line { weight, at: Box::new(at) }
        };
        kept.into_iter().map(line).collect()
    }

    /// Each node's spread and shape.
    fn weighted_nodes(&self) -> impl Iterator<Item = (f64, [f64; 2])> {
        self.lines.iter().flat_map(|line| {
            line.weights
                .iter()
                .zip(&line.spreads)
                .map(|(&weight, &spread)| (weight, [spread, line.shape]))
        })
    }

    pub(super) fn sampler(&self, index_flood: IndexFloodPrior) -> Sampler<'_> {
        let nodes: Weighted<[f64; 2]> = self.weighted_nodes().collect();
        let start = move |rng: &mut ChaCha8Rng| nodes.choose(rng).to_vec();
        let draw_growth = off_grid(start, |growth| self.ln_density(growth[0], growth[1]));
        Box::new(move |rng| {
            let error = StudentT::new(index_flood.freedom).map_or(0.0, |t| rng.sample(t));
            let median = (index_flood.ln_median + index_flood.scale * error).exp();
            let fitted = with_median(self.model.family, Growth::from_vec(draw_growth(rng)), median);
            Box::new(AnnualDraw { fitted, chance_of_flow: 1.0, factors: Vec::new() })
        })
    }
}
