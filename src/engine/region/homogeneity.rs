//! Hosking and Wallis's (1997) discordancy, heterogeneity and measure of fit.

use super::index_flood::Ratios;
use super::kappa::Kappa;
use crate::engine::classical::{l_moments, loci};
use crate::engine::family;
use crate::engine::numeric::sample::mean_and_variance;
use crate::engine::numeric::simd::vectorised;
use nalgebra::{Matrix3, Vector3};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::Exp1;
use rayon::prelude::*;

/// The distributions whose fit is measured.
const MEASURED: [&str; 4] = ["generalised-logistic", "gev", "pearson3", "generalised-pareto"];
/// The critical discordancy for 5 gauges, 6, and so on; the last holds for all larger regions.
const CRITICAL: [f64; 11] =
    [1.333, 1.648, 1.917, 2.140, 2.329, 2.491, 2.632, 2.757, 2.869, 2.971, 3.0];
const FEWEST_FOR_DISCORDANCY: usize = 5;
/// From these values of H, a region is possibly and definitely heterogeneous.
pub const HETEROGENEOUS: [f64; 2] = [1.0, 2.0];
/// A distribution fits if its |Z| is at most this.
pub const LARGEST_Z: f64 = 1.64;
/// About so many years are simulated in all, in a number of regions between these. H and Z then have
/// a standard error of 1.6% of their size in a small region, and of 7% in the largest.
const SIMULATED_YEARS: usize = 4_000_000;
const SIMULATED_REGIONS: (usize, usize) = (100, 2000);
const SEED: u64 = 1;

/// None for too few gauges.
pub fn critical_discordancy(gauges: usize) -> Option<f64> {
    Some(CRITICAL[gauges.checked_sub(FEWEST_FOR_DISCORDANCY)?.min(CRITICAL.len() - 1)])
}

/// None for too few gauges, or if their ratios lie in one plane.
pub fn discordancies(gauges: &[Ratios]) -> Option<Vec<f64>> {
    critical_discordancy(gauges.len())?;
    let count = gauges.len() as f64;
    let ratios =
        gauges.iter().map(|ratios| Vector3::new(ratios.l.scale, ratios.l.skew, ratios.l.kurtosis));
    let mean = ratios.clone().sum::<Vector3<f64>>() / count;
    let offsets = ratios.map(|of_gauge| of_gauge - mean);
    let scatter: Matrix3<f64> = offsets.clone().map(|offset| offset * offset.transpose()).sum();
    let inverse =
        scatter.cholesky().filter(|factor| factor.determinant() > f64::EPSILON.powi(2))?.inverse();
    Some(offsets.map(|offset| count / 3.0 * offset.dot(&(inverse * offset))).collect())
}

/// The weighted sd of the gauges' L-CVs, and their mean L-kurtosis.
fn measures(gauges: &[Ratios]) -> (f64, f64) {
    let mean = Ratios::mean(gauges);
    let squares =
        gauges.iter().map(|ratios| ratios.years as f64 * (ratios.l.scale - mean.l.scale).powi(2));
    ((squares.sum::<f64>() / mean.years as f64).sqrt(), mean.l.kurtosis)
}

/// A homogeneous region with records of these lengths.
pub fn simulate(parent: &Kappa, lengths: &[usize], stream: usize) -> Vec<Ratios> {
    let mut generator = ChaCha8Rng::seed_from_u64(SEED);
    generator.set_stream(stream as u64);
    let mut values = Vec::new();
    let gauge = |&years: &usize| {
        // The logarithms of sorted uniform values, from the largest down (Rényi 1953).
        values.resize(years, 0.0);
        let mut ln_below = 0.0;
        for (rank, value) in values.iter_mut().enumerate().rev() {
            ln_below -= generator.sample::<f64, _>(Exp1) / (rank + 1) as f64;
            *value = ln_below;
        }
        vectorised(
            #[inline(always)]
            || values.iter_mut().for_each(|value| *value = parent.quantile(*value)),
        );
        Ratios::of_sorted(&values)
    };
    lengths.iter().map(gauge).collect()
}

pub struct Homogeneity {
    pub h1: f64,
    /// Each distribution's Z.
    pub fits: Vec<(&'static str, f64)>,
    pub simulations: usize,
}

impl Homogeneity {
    /// None for a single gauge, or for ratios that no kappa distribution has.
    pub fn of(gauges: &[Ratios]) -> Option<Self> {
        let mean = (gauges.len() > 1).then(|| Ratios::mean(gauges))?;
        let parent = Kappa::with(mean.l)?;
        let mut lengths: Vec<usize> = gauges.iter().map(|ratios| ratios.years).collect();
        lengths.sort_unstable();
        let simulations =
            (SIMULATED_YEARS / mean.years).clamp(SIMULATED_REGIONS.0, SIMULATED_REGIONS.1);
        let simulated: Vec<_> = (0..simulations)
            .into_par_iter()
            .map(|k| measures(&simulate(&parent, &lengths, k)))
            .collect();
        let standardised = |of: fn(&(f64, f64)) -> f64| {
            let (mean, variance) = mean_and_variance(simulated.iter().map(of));
            let sd = (variance * simulations as f64 / (simulations - 1) as f64).sqrt();
            move |value: f64| (value - mean) / sd
        };
        let (of_dispersion, of_kurtosis) =
            (standardised(|measures| measures.0), standardised(|measures| measures.1));
        // The simulated mean less the observed one is the bias of the L-kurtosis.
        let fit = |name: &'static str| {
            let fitted = l_moments::estimation(family::named(name)?)?(mean.l).ok()?;
            let (_, kurtosis) = loci::ratios(name, fitted.params)?;
            Some((name, -of_kurtosis(2.0 * mean.l.kurtosis - kurtosis)))
                .filter(|&(_, z)| z.is_finite())
        };
        let h1 = Some(of_dispersion(measures(gauges).0)).filter(|h1| h1.is_finite())?;
        Some(Self { h1, fits: MEASURED.into_iter().filter_map(fit).collect(), simulations })
    }
}
