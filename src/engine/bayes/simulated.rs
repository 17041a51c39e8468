//! Records that are simulated from a mixture's nodes.

use super::integrate::Node;
use super::levels::Mixture;
use crate::engine::family::{Standard, Structure};
use crate::engine::posterior::replicates::{Replicator, evenly};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Exp1, Gamma, Open01, StandardNormal};

/// A flood above the floor is drawn within so many attempts, or else stands at the floor.
const MOST_ATTEMPTS: usize = 50;

/// One node of one fit.
#[derive(Clone, Copy)]
struct Source<'a> {
    structure: Structure,
    node: &'a Node,
}

impl Source<'_> {
    fn flood(&self, offset: f64, gamma: Option<Gamma<f64>>, rng: &mut ChaCha8Rng) -> f64 {
        let standard = match (self.structure.standard, gamma) {
            (Standard::LogGamma, Some(gamma)) => rng.sample(gamma).max(f64::MIN_POSITIVE).ln(),
            (Standard::LogGamma, None) => rng.sample::<f64, _>(Exp1).ln(),
            (Standard::Normal, _) => rng.sample(StandardNormal),
            (Standard::Logistic, _) => (rng.sample::<f64, _>(Open01).recip() - 1.0).ln(),
        };
        self.structure.discharge(&self.node.form, standard - offset).clamp(-1e150, 1e150)
    }

    fn record(&self, years: usize, floor: f64, rng: &mut ChaCha8Rng) -> Vec<f64> {
        let ((mean, sd, _), a) = (self.node.offset.moments(), self.node.form.a);
        let offset = mean + sd * rng.sample::<f64, _>(StandardNormal);
        let gamma = Gamma::new(a, a.recip()).ok().filter(|_| a != 1.0);
        let flood = |_| {
            let mut attempts = (0..MOST_ATTEMPTS).map(|_| self.flood(offset, gamma, rng));
            attempts.find(|&flood| flood >= floor).unwrap_or(floor)
        };
        (0..years).map(flood).collect()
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
