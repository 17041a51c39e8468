//! The covariance of the estimated mean, variance and skew (Cohn, Lane and Stedinger 2001).

use super::pearson::{Moments, within};
use nalgebra::{Matrix3, Matrix6, Vector3, Vector6};

/// The skew of a gamma distribution of shape 1000. PeakFQ keeps away from smaller ones.
pub const SMALL_SKEW: f64 = 0.063_245_55;
const LARGEST_SKEW: f64 = 1.41;
/// A tail that is rarer than this censors nothing.
const RAREST_TAIL: f64 = 1e-6;
/// The steps of the central differences of a tail's moments, and of Newton's Jacobian.
const DIFFERENCE: f64 = 1e-5;
const RELATIVE_DIFFERENCE: f64 = 1e-7;
/// PeakFQ's cap on the shape of the gamma distribution that stands for the variance's error.
const LARGEST_SHAPE: f64 = 160.0;
const MOST_NEWTON_STEPS: usize = 100;
const MOST_HALVINGS: usize = 60;
const NEWTON_TOLERANCE: f64 = 1e-11;
/// The entries of a symmetric matrix.
const ENTRIES: [(usize, usize); 6] = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)];

/// Years with one perception interval, in standard units.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub years: f64,
    pub lower: f64,
    pub upper: f64,
}

impl Group {
    pub fn uncensored(years: f64) -> Self {
        Self { years, lower: f64::NEG_INFINITY, upper: f64::INFINITY }
    }
}

/// Eight weighted points that have a given mean and covariance.
pub type Grid = [(f64, Moments); 8];

fn vector(moments: &Moments) -> Vector3<f64> {
    Vector3::new(moments.mean, moments.variance, moments.skew)
}

fn moments_of(vector: Vector3<f64>) -> Moments {
    Moments { mean: vector[0], variance: vector[1], skew: vector[2] }
}

/// How the expected z, z² and z³ change with mean, variance and skew.
fn raw_slopes(skew: f64) -> Matrix3<f64> {
    Matrix3::new(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 3.0, 1.5 * skew, 1.0)
}

/// The covariance of z, z² and z³, from the moments up to the sixth.
fn covariance_of_powers(moments: [f64; 7]) -> Matrix3<f64> {
    Matrix3::from_fn(|i, j| moments[i + j + 2] - moments[i + 1] * moments[j + 1])
}

/// The slopes and the covariance of the measured part of z, z² and z³: the whole, less the tails.
pub fn information(groups: &[Group], skew: f64) -> (Matrix3<f64>, Matrix3<f64>) {
    let all_years: f64 = groups.iter().map(|group| group.years).sum();
    let mut slopes = raw_slopes(skew);
    let mut covariance = covariance_of_powers(within(skew, f64::NEG_INFINITY, f64::INFINITY).1);
    for group in groups {
        for (lower, upper) in [(f64::NEG_INFINITY, group.lower), (group.upper, f64::INFINITY)] {
            let (chance, moments) = within(skew, lower, upper);
            if chance <= RAREST_TAIL {
                continue;
            }
            // The tail's end stays where it is while the distribution moves.
            let expected = |axis: usize, step: f64| {
                let moved = moments_of(Vector3::new(0.0, 1.0, skew) + Vector3::ith(axis, step));
                let (lower, upper) = (moved.standardised(lower), moved.standardised(upper));
                Vector3::from(moved.about(0.0, within(moved.skew, lower, upper).1))
            };
            let slope = |axis| {
                (expected(axis, DIFFERENCE) - expected(axis, -DIFFERENCE)) / (2.0 * DIFFERENCE)
            };
            let share = group.years / all_years * chance;
            slopes -= share * Matrix3::from_columns(&[0, 1, 2].map(slope));
            covariance -= share * covariance_of_powers(moments);
        }
    }
    (slopes, covariance)
}

/// None if the covariance is not positive definite. The variance comes first in the Cholesky
/// factor, and takes the two Gauss nodes of a gamma distribution, so that it stays positive.
pub fn grid(centre: &Moments, covariance: &Matrix3<f64>) -> Option<Grid> {
    let swap = Matrix3::new(0.0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0);
    let factor = swap * (swap * covariance * swap).cholesky()?.unpack();
    let shape = (centre.variance.powi(2) / covariance[(1, 1)]).min(LARGEST_SHAPE);
    let root = (shape + 1.0).sqrt();
    Some(std::array::from_fn(|k| {
        let [side, mean, skew] = [1, 2, 4].map(|bit| if k & bit == 0 { -1.0 } else { 1.0 });
        let node = Vector3::new((1.0 + side * root) / shape.sqrt(), mean, skew);
        ((1.0 - side / root) / 8.0, moments_of(vector(centre) + factor * node))
    }))
}

/// The covariance of the first three raw moments over the grid about a standard distribution.
fn raw_covariance(skew: f64, covariance: &Matrix3<f64>) -> Option<Matrix3<f64>> {
    let raw = |(weight, moments): (f64, Moments)| {
        (weight, Vector3::from(moments.about(0.0, [1.0, 0.0, 1.0, moments.skew])))
    };
    let points = grid(&Moments::standard(skew), covariance)?.map(raw);
    let mean: Vector3<f64> = points.iter().map(|(weight, raw)| *weight * raw).sum();
    Some(points.iter().map(|(weight, raw)| *weight * (raw - mean) * (raw - mean).transpose()).sum())
}

fn symmetric(entries: &Vector6<f64>) -> Matrix3<f64> {
    let mut matrix = Matrix3::zeros();
    for (&(i, j), &entry) in ENTRIES.iter().zip(entries) {
        (matrix[(i, j)], matrix[(j, i)]) = (entry, entry);
    }
    matrix
}

fn entries(matrix: &Matrix3<f64>) -> Vector6<f64> {
    ENTRIES.map(|place| matrix[place]).into()
}

/// The covariance whose grid gives the raw moments theirs, by Newton's method. A short and heavily
/// censored record may have no such matrix; the last positive definite step then stands for it.
fn inverted(skew: f64, raw: &Matrix3<f64>, start: Matrix3<f64>) -> Option<Matrix3<f64>> {
    let miss = |at: &Vector6<f64>| Some(entries(&(raw_covariance(skew, &symmetric(at))? - raw)));
    let mut now = entries(&start);
    let mut missed = miss(&now)?;
    for _ in 0..MOST_NEWTON_STEPS {
        if missed.amax() < NEWTON_TOLERANCE * raw.amax() {
            break;
        }
        let slope = |k: usize| {
            let (i, j) = ENTRIES[k];
            let matrix = symmetric(&now);
            let size = RELATIVE_DIFFERENCE * (matrix[(i, i)] * matrix[(j, j)]).sqrt();
            let one_sided =
                |step: f64| Some((miss(&(now + Vector6::ith(k, step)))? - missed) / step);
            one_sided(size).or_else(|| one_sided(-size))
        };
        let columns: Option<Vec<_>> = (0..ENTRIES.len()).map(slope).collect();
        let step = columns.and_then(|columns| Matrix6::from_columns(&columns).lu().solve(&missed));
        let mut trials = std::iter::successors(step, |step| Some(0.5 * step)).take(MOST_HALVINGS);
        match trials.find_map(|step| Some((now - step, miss(&(now - step))?))) {
            Some(next) => (now, missed) = next,
            None => break,
        }
    }
    Some(symmetric(&now))
}

/// The covariance of the parameters of a standard distribution with this skew.
pub fn of_parameters(groups: &[Group], skew: f64) -> Option<Matrix3<f64>> {
    let held = skew.abs().clamp(SMALL_SKEW, LARGEST_SKEW).copysign(skew);
    let years: f64 = groups.iter().map(|group| group.years).sum();
    let (slopes, covariance) = information(groups, held);
    let inverse = slopes.try_inverse()?;
    let linear = inverse * covariance * inverse.transpose() / years;
    let raw = raw_slopes(held) * linear * raw_slopes(held).transpose();
    let back = raw_slopes(skew).try_inverse()?;
    inverted(skew, &raw, back * raw * back.transpose())
}
