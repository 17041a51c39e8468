//! The moments that equal their own expectation, given each year's flow interval.

use super::pearson::{Moments, within};
use super::years::Sample;
use crate::engine::classical::EstimateError;

const TOLERANCE: f64 = 1e-10;
/// A few hundred steps are usual.
const MOST_STEPS: usize = 20_000;
/// PeakFQ's only limit on the skew.
const LEAST_SKEW: f64 = -1.41;

/// The regional skew acts within each step, so with any censoring it moves mean and variance too.
pub fn solve(
    sample: &Sample,
    regional_weight: f64,
    regional: f64,
) -> Result<Moments, EstimateError> {
    let (years, exact) = (sample.years(), sample.exact.len() as f64);
    let exact_mean = sample.exact.iter().sum::<f64>() / exact;
    let central =
        |order: i32| sample.exact.iter().map(|x| (x - exact_mean).powi(order)).sum::<f64>();
    let (squares, cubes) = (central(2), central(3));
    // The corrections for bias count the exact years, and apply to their sums only.
    let corrections = [exact / (exact - 1.0), exact * exact / ((exact - 1.0) * (exact - 2.0))];
    let mut now = Moments { mean: exact_mean, variance: squares / (exact - 1.0), skew: 0.0 };
    for _ in 0..MOST_STEPS {
        let mut standardised = [0.0; 4];
        for &(bounds, count) in &sample.intervals {
            let [lower, upper] = bounds.map(|end| now.standardised(end));
            let moments = within::<4>(now.skew, lower, upper).1;
            standardised.iter_mut().zip(moments).for_each(|(sum, moment)| *sum += count * moment);
        }
        let others = standardised[0];
        let average = standardised.map(|sum| if others > 0.0 { sum / others } else { 0.0 });
        let mean = (exact * exact_mean + others * now.about(0.0, average)[0]) / years;
        let [_, second, third] = now.about(mean, average);
        let shift = exact_mean - mean;
        let exact_second = squares + exact * shift * shift;
        let exact_third = cubes + shift * (3.0 * squares + exact * shift * shift);
        let variance = (corrections[0] * exact_second + others * second) / years;
        let third = (corrections[1] * exact_third + others * third) / (years * variance.powf(1.5));
        if !third.is_finite() {
            return Err(EstimateError::NotFinite);
        }
        let skew = ((1.0 - regional_weight) * third + regional_weight * regional).max(LEAST_SKEW);
        let moves = [mean - now.mean, variance - now.variance, skew - now.skew];
        now = Moments { mean, variance, skew };
        if moves.iter().all(|step| step.abs() < TOLERANCE) {
            return Ok(now);
        }
    }
    Err(EstimateError::MomentsDoNotSettle)
}
