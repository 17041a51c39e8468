//! One random-walk Metropolis chain, whose proposal adapts during burn-in only.

use crate::engine::bayes::target::{MOST_UNKNOWNS, Point, Target};
use nalgebra::DMatrix;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

type Matrix = [Point; MOST_UNKNOWNS];

/// Three parameters and `d`.
const USUAL_UNKNOWNS: usize = 4;
/// Every so many steps one is kept; neighbouring steps say little more than one.
pub const THINNING: usize = 4;
/// The lengths of the burn-in's stages; after each the proposal is estimated anew.
const BURN_IN: [usize; 6] = [200, 300, 500, 1000, 2000, 4000];

pub struct Chain {
    pub points: Vec<Point>,
    pub acceptance: f64,
}

/// The lower triangular L with L Lᵀ = the first `k` rows and columns of `matrix`, if that is positive
/// definite.
fn cholesky(matrix: &Matrix, k: usize) -> Option<DMatrix<f64>> {
    let factor = DMatrix::from_fn(k, k, |i, j| matrix[i][j]).cholesky()?.unpack();
    factor.iter().all(|entry| entry.is_finite()).then_some(factor)
}

fn padded(matrix: &DMatrix<f64>) -> Matrix {
    std::array::from_fn(|i| std::array::from_fn(|j| matrix.get((i, j)).copied().unwrap_or(0.0)))
}

/// A square root of the inverse observed Fisher information at `centre`, and true; or, where that
/// matrix does not exist or is not positive definite, small independent steps, and false.
pub fn first_proposal(target: &Target, centre: &Point, n: usize) -> (Matrix, bool) {
    const STEP: f64 = 1e-3;
    let k = target.dimension();
    let curvature = |i: usize, j: usize| {
        let at = |along_i: f64, along_j: f64| {
            let mut point = *centre;
            point[i] += along_i * STEP;
            point[j] += along_j * STEP;
            target.ln_density(&point)
        };
        (at(1.0, -1.0) + at(-1.0, 1.0) - at(1.0, 1.0) - at(-1.0, -1.0)) / (4.0 * STEP * STEP)
    };
    let information = std::array::from_fn(|i| {
        std::array::from_fn(|j| if j <= i && i < k { curvature(i, j) } else { 0.0 })
    });
    let unit = DMatrix::identity(k, k);
    match cholesky(&information, k).and_then(|l| l.tr_solve_lower_triangular(&unit)) {
        Some(root) => (padded(&root), true),
        None => (padded(&(unit * 0.5 / (n as f64).sqrt())), false),
    }
}

struct Walker<'a> {
    target: &'a Target<'a>,
    rng: ChaCha8Rng,
    point: Point,
    ln_density: f64,
    root: Matrix,
    scale: f64,
}

impl Walker<'_> {
    /// A proposal outside the support is a rejection: drawing again would bias the chain.
    fn step(&mut self) -> bool {
        // Every model takes the same random numbers, and more only if it has that many unknowns.
        let drawn = self.target.dimension().max(USUAL_UNKNOWNS);
        let noise: Point =
            std::array::from_fn(|i| if i < drawn { self.rng.sample(StandardNormal) } else { 0.0 });
        let proposal = std::array::from_fn(|i| {
            self.point[i]
                + self.scale * self.root[i].iter().zip(noise).map(|(a, b)| a * b).sum::<f64>()
        });
        let ln_density = self.target.ln_density(&proposal);
        let accepted = self.rng.random::<f64>().ln() < ln_density - self.ln_density;
        if accepted {
            (self.point, self.ln_density) = (proposal, ln_density);
        }
        accepted
    }

    /// One stage of burn-in: the scale follows the acceptance, and then the shape follows the points.
    fn adapt(&mut self, steps: usize, reshape: bool) {
        let k = self.target.dimension();
        let wanted = if k == 1 { 0.44 } else { 0.28 };
        let mut points = Vec::with_capacity(steps);
        for count in 0..steps {
            let accepted = f64::from(self.step());
            self.scale *= ((accepted - wanted) / (count as f64 + 10.0).sqrt()).exp();
            points.push(self.point);
        }
        let mean: Point =
            std::array::from_fn(|i| points.iter().map(|p| p[i]).sum::<f64>() / steps as f64);
        let covariance = std::array::from_fn(|i| {
            std::array::from_fn(|j| {
                points.iter().map(|p| (p[i] - mean[i]) * (p[j] - mean[j])).sum::<f64>()
                    / steps as f64
                    * if i == j { 1.001 } else { 1.0 }
            })
        });
        if let Some(root) = cholesky(&covariance, k).filter(|_| reshape) {
            (self.root, self.scale) = (padded(&root), 2.4 / (k as f64).sqrt());
        }
    }
}

/// Runs one chain from a point scattered around `centre`. None if no point there has any density.
pub fn run(
    target: &Target,
    centre: &Point,
    root: &Matrix,
    keep: usize,
    seed: u64,
    stream: u64,
) -> Option<Chain> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(stream);
    let mut walker = Walker {
        target,
        rng,
        point: *centre,
        ln_density: f64::NEG_INFINITY,
        root: *root,
        scale: 1.0,
    };
    (0..10_000).find(|&count| {
        walker.scale = [1.0, 0.1, 3.0][count % 3];
        walker.step()
    })?;
    walker.scale = 2.4 / (target.dimension() as f64).sqrt();
    for steps in BURN_IN {
        walker.adapt(steps, true);
    }
    walker.adapt(1000, false);
    let mut accepted = 0;
    let mut draw = |_| {
        accepted += (0..THINNING).filter(|_| walker.step()).count();
        walker.point
    };
    let points = (0..keep).map(&mut draw).collect();
    Some(Chain { points, acceptance: accepted as f64 / (keep * THINNING) as f64 })
}
