//! Draws from a posterior that is known on the nodes of a grid.
//!
//! A node is chosen by its weight, and then moved by Metropolis steps under the true density. The
//! steps keep the distribution that the nodes already have, and take the draw off the grid.

use nalgebra::{DMatrix, DVector};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// So many starting points give the shape of a step.
const SURVEYED: usize = 128;
/// The sizes of successive steps, as shares of the best one for a normal posterior. The small ones
/// move a draw along a curved ridge too.
const STEP_SHARES: [f64; 3] = [1.0, 0.4, 0.08];
const STEPS: usize = 30;
/// That best size, in sd, times the root of the dimension (Roberts, Gelman and Gilks 1997).
const BEST_STEP: f64 = 2.38;
/// Keeps the covariance positive definite where all nodes share a coordinate.
const LEAST_VARIANCE: f64 = 1e-10;

/// Items with weights.
pub struct Weighted<T> {
    items: Vec<T>,
    running_totals: Vec<f64>,
}

impl<T> FromIterator<(f64, T)> for Weighted<T> {
    fn from_iter<I: IntoIterator<Item = (f64, T)>>(weighted: I) -> Self {
        let mut total = 0.0;
        let running = |(weight, item): (f64, T)| {
            total += weight;
            (item, total)
        };
        let (items, running_totals) = weighted.into_iter().map(running).unzip();
        Self { items, running_totals }
    }
}

impl<T> Weighted<T> {
    pub fn choose(&self, rng: &mut ChaCha8Rng) -> &T {
        let last = self.items.len() - 1;
        let chosen = rng.random::<f64>() * self.running_totals[last];
        &self.items[self.running_totals.partition_point(|&total| total <= chosen).min(last)]
    }
}

/// Draws points of a posterior: `start` gives one on the grid, and `ln_density` is up to a constant.
pub fn off_grid(
    start: impl Fn(&mut ChaCha8Rng) -> Vec<f64> + Sync,
    ln_density: impl Fn(&[f64]) -> f64 + Sync,
) -> impl Fn(&mut ChaCha8Rng) -> Vec<f64> + Sync {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let surveyed: Vec<DVector<f64>> = (0..SURVEYED).map(|_| start(&mut rng).into()).collect();
    let dimension = surveyed[0].len();
    let mean = surveyed.iter().sum::<DVector<f64>>() / SURVEYED as f64;
    let squares = surveyed.iter().map(|point| (point - &mean) * (point - &mean).transpose());
    let least = DMatrix::identity(dimension, dimension) * LEAST_VARIANCE;
    let covariance = squares.sum::<DMatrix<f64>>() / SURVEYED as f64 + &least;
    let root = covariance.cholesky().map_or(least, |factor| factor.unpack());
    let step = root * BEST_STEP / (dimension as f64).sqrt();
    move |rng| {
        let mut point = DVector::from(start(rng));
        let mut ln_here = ln_density(point.as_slice());
        for share in STEP_SHARES.into_iter().cycle().take(STEPS) {
            let noise =
                DVector::from_fn(dimension, |_, _| share * rng.sample::<f64, _>(StandardNormal));
            let proposal = &point + &step * noise;
            let ln_there = ln_density(proposal.as_slice());
            if rng.random::<f64>().ln() < ln_there - ln_here {
                (point, ln_here) = (proposal, ln_there);
            }
        }
        point.data.into()
    }
}
