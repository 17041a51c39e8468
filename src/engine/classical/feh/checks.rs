//! Whether a group's members are alike, and which distribution fits them, by simulation.

use super::growth::{DISTRIBUTIONS, first_shape};
use crate::engine::numeric::sample::{LMoments, mean_and_variance};
use crate::engine::region::homogeneity::simulate;
use crate::engine::region::index_flood::Ratios;
use crate::engine::region::kappa::{self, Kappa};
use rayon::prelude::*;

/// H2 and Z then have a standard error of about 3% of their size, and at least 0.05.
pub const SIMULATIONS: usize = 500;
/// Above these values of H2, a review of the group is desirable and essential.
pub const REVIEW_ABOVE: [f64; 2] = [2.0, 4.0];

/// The mean and the sd of a measure over groups like this one, all drawn from `parent`.
fn simulated(
    parent: &Kappa,
    group: &[Ratios],
    measure: impl Fn(&[Ratios]) -> Option<f64> + Sync,
) -> (f64, f64) {
    let lengths: Vec<usize> = group.iter().map(|ratios| ratios.years).collect();
    let streams = (0..SIMULATIONS).into_par_iter();
    let measures: Vec<f64> =
        streams.filter_map(|stream| measure(&simulate(parent, &lengths, stream))).collect();
    let (mean, variance) = mean_and_variance(measures.iter().copied());
    (mean, variance.sqrt())
}

fn dispersion(group: &[Ratios]) -> f64 {
    let mean = Ratios::mean(group);
    let square = |Ratios { l, years, .. }: &Ratios| {
        *years as f64 * ((l.scale - mean.l.scale).powi(2) + (l.skew - mean.l.skew).powi(2))
    };
    (group.iter().map(square).sum::<f64>() / mean.years as f64).sqrt()
}

/// H2. None for a single gauge.
pub fn heterogeneity(group: &[Ratios]) -> Option<f64> {
    let parent = Kappa::with(Ratios::mean(group).l).filter(|_| group.len() > 1)?;
    let (mean, sd) = simulated(&parent, group, |group| Some(dispersion(group)));
    Some((dispersion(group) - mean) / sd).filter(|h2| h2.is_finite())
}

/// Each distribution's Z: how far the group's L-kurtosis lies above its own.
pub fn fits(group: &[Ratios]) -> Vec<(&'static str, f64)> {
    let z = |h: f64| {
        let excess = |group: &[Ratios]| {
            let LMoments { skew, kurtosis, .. } = Ratios::mean(group).l;
            Some(kurtosis - kappa::l_moments(first_shape(skew, h)?, h).kurtosis)
        };
        let (_, sd) =
            simulated(&Kappa::with_second_shape(Ratios::mean(group).l, h)?, group, excess);
        Some(excess(group)? / sd).filter(|z| z.is_finite())
    };
    DISTRIBUTIONS
        .iter()
        .filter_map(|&(distribution, h)| Some((distribution.name(), z(h)?)))
        .collect()
}
