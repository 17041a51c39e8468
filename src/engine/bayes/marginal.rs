//! A distribution function from weighted nodes, each smoothed over its cell by a fourth-order kernel.

use crate::engine::numeric::roots::newton_root;
use crate::engine::numeric::simd::{LANES, limit, total, vectorised};
use crate::engine::numeric::single::{LARGEST, Lanes, normal_tail};
use crate::engine::numeric::special::Tails;

/// The kernel's width in cells.
const BANDWIDTH: f64 = 0.65;

/// A node's weight, and the distribution of the value there.
#[derive(Clone, Copy)]
pub struct Step {
    pub weight: f64,
    pub centre: f64,
    pub sd: f64,
    pub skew: f64,
    pub cell: f64,
}

/// A weighted sum of smoothed steps.
pub struct Marginal {
    /// Weight, centre, inverse width, the kernel's share of the squared width, and the skew term.
    /// Values are counted in `sd` from the `mean`.
    blocks: Vec<[Lanes; 5]>,
    mean: f64,
    sd: f64,
}

impl Marginal {
    pub fn new(steps: &[Step]) -> Self {
        let sum = |of: fn(&Step, f64) -> f64, from: f64| -> f64 {
            steps.iter().map(|step| step.weight * of(step, from)).sum()
        };
        let mass = sum(|_, _| 1.0, 0.0);
        let mean = sum(|step, _| step.centre, 0.0) / mass;
        let variance =
            sum(|step, mean| (step.centre - mean).powi(2) + step.sd * step.sd, mean) / mass;
        let sd = variance.max(1e-14 * mean * mean).sqrt();
        let block = |steps: &[Step]| {
            let [mut weight, mut centre, mut width, mut kernel, mut skew] = [[0.0; LANES]; 5];
            let counted = |value: f64| (value * sd.recip()) as f32;
            for (i, step) in steps.iter().enumerate() {
                (weight[i], skew[i]) = ((step.weight * mass.recip()) as f32, step.skew as f32);
                (centre[i], width[i]) = (counted(step.centre - mean), counted(step.sd));
                kernel[i] = counted(BANDWIDTH * step.cell);
            }
            let mut inverse = [0.0; LANES];
            for i in 0..LANES {
                let square = width[i] * width[i] + kernel[i] * kernel[i];
                inverse[i] = limit(square, 1.0 / LARGEST, LARGEST).sqrt().recip();
                kernel[i] = (kernel[i] * inverse[i]).powi(2);
                skew[i] *= (width[i] * inverse[i]).powi(3) / 6.0;
            }
            [weight, centre, inverse, kernel, skew]
        };
        Self { blocks: steps.chunks(LANES).map(block).collect(), mean, sd }
    }

    pub fn below(&self, value: f64) -> f64 {
        self.at((value - self.mean) / self.sd).0
    }

    /// The distribution function and roughly the density, so many sd from the mean.
    fn at(&self, place: f64) -> (f64, f64) {
        let [mut mass, mut probability, mut density] = [[0.0; LANES]; 3];
        vectorised(
            #[inline(always)]
            || {
                for [weight, centre, inverse, kernel, skew] in &self.blocks {
                    for i in 0..LANES {
                        let z = limit((place as f32 - centre[i]) * inverse[i], -30.0, 30.0);
                        let (below, bell) = normal_tail(-z);
                        let hermite = z * z - 1.0;
                        mass[i] += weight[i];
                        probability[i] +=
                            weight[i] * (below + bell * (0.5 * kernel[i] * z - skew[i] * hermite));
                        density[i] += weight[i]
                            * bell
                            * inverse[i]
                            * (1.0 - 0.5 * kernel[i] * hermite + skew[i] * z * (hermite - 2.0));
                    }
                }
            },
        );
        ((total(&probability) / total(&mass)).into(), total(&density).into())
    }

    pub fn quantile(&self, share: f64) -> Option<f64> {
        let unit = share.min(1.0 - share);
        let miss = |place: f64| {
            let (below, density) = self.at(place);
            ((below - share) / unit, density / unit)
        };
        let place = newton_root(miss, -Tails::exceeded(share).probit(), 1e3, 0.05, 0.1)?;
        Some(self.mean + self.sd * place)
    }
}
