//! Random values of the standard distributions, some blocks of lanes at a time.
//!
//! rand_distr draws them one by one, which made the check of fit cost as much as the fit itself.
//! These are fast only when inlined into [`super::simd::vectorised`]. Each step is a loop of its own over
//! all blocks, so that the processor need not wait for one block's long chain of operations.

#![expect(clippy::redundant_closure, reason = "only a closure can be marked to be inlined here")]

use super::simd::{LANES, polynomial};
use super::single::{Lanes, exp_excess, ln, ln_with};
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use std::f32::consts::SQRT_2;

/// It gives the same numbers everywhere, in a third of the time of ChaCha.
pub type Generator = Xoshiro256PlusPlus;

/// The most blocks that are filled at once.
pub const MOST_BLOCKS: usize = 8;

#[inline(always)]
fn apply(blocks: &mut [Lanes], step: impl Fn(f32) -> f32) {
    for block in blocks {
        for value in block {
            *value = step(*value);
        }
    }
}

/// Between 0 and 1, and never at either end.
#[inline(always)]
fn uniform(blocks: &mut [Lanes], rng: &mut Generator) {
    /// With so many bits, the middle of each step is exact in single precision.
    const BITS: u32 = 23;
    for pair in blocks.as_flattened_mut().as_chunks_mut().0 {
        let bits: u64 = rng.random();
        *pair = [bits as u32, (bits >> u32::BITS) as u32].map(f32::from_bits);
    }
    apply(
        blocks,
        #[inline(always)]
        |word| {
            let step = (word.to_bits() >> (u32::BITS - BITS)).cast_signed();
            (step as f32 + 0.5) / (1 << BITS) as f32
        },
    );
}

/// The normal score that has this share below it, from the inverse error function of Giles (2012).
#[inline(always)]
fn normal_score(share: f32) -> f32 {
    const CENTRE: [f32; 9] = [
        1.501_409_4,
        0.246_640_73,
        -4.177_681_6e-3,
        -1.253_725e-3,
        2.185_808_7e-4,
        -4.391_506_5e-6,
        -3.523_387_7e-6,
        3.432_739_4e-7,
        2.810_226_4e-8,
    ];
    const TAILS: [f32; 9] = [
        2.832_976_8,
        1.001_674,
        9.438_870_5e-3,
        -7.622_461e-3,
        5.739_507_7e-3,
        -3.673_428_4e-3,
        1.349_343_2e-3,
        1.009_505_6e-4,
        -2.002_142_6e-4,
    ];
    let w = -ln(4.0 * share * (1.0 - share));
    let (in_centre, in_tails) =
        (polynomial(w - 2.5, CENTRE), polynomial(w.abs().sqrt() - 3.0, TAILS));
    SQRT_2 * (2.0 * share - 1.0) * if w < 5.0 { in_centre } else { in_tails }
}

#[inline(always)]
pub fn normal(blocks: &mut [Lanes], rng: &mut Generator) {
    uniform(blocks, rng);
    apply(
        blocks,
        #[inline(always)]
        |share| normal_score(share),
    );
}

#[inline(always)]
pub fn logistic(blocks: &mut [Lanes], rng: &mut Generator) {
    uniform(blocks, rng);
    apply(
        blocks,
        #[inline(always)]
        |share| ln(share / (1.0 - share)),
    );
}

/// Logarithms of gamma variables with shape `a` and mean 1, by the method of Marsaglia and Tsang (2000).
/// The few lanes that it rejects hold NaN.
#[inline(always)]
pub fn log_gamma(a: f32, blocks: &mut [Lanes], rng: &mut Generator) {
    let mut shares = [[0.0; LANES]; MOST_BLOCKS];
    let ln_shares = &mut shares[..blocks.len()];
    uniform(ln_shares, rng);
    apply(
        ln_shares,
        #[inline(always)]
        |share| ln(share),
    );
    if a == 1.0 {
        blocks.copy_from_slice(ln_shares);
        return apply(
            blocks,
            #[inline(always)]
            |ln_share| ln(-ln_share),
        );
    }
    // The method needs a shape above 1. A power of a uniform then lowers that by 1.
    let excess = if a < 1.0 { 2.0 / 3.0 } else { -1.0 / 3.0 };
    let d = a + excess;
    let (slope, ln_mean) = ((9.0 * d).sqrt().recip(), ln_with(d / a, excess / a));
    normal(blocks, rng);
    for (values, ln_shares) in blocks.iter_mut().zip(&*ln_shares) {
        for i in 0..LANES {
            let (score, step) = (values[i], slope * values[i]);
            let ln_cube = 3.0 * ln_with((1.0 + step).max(f32::MIN_POSITIVE), step);
            let ln_chance = 0.5 * score * score - d * exp_excess(ln_cube);
            let is_accepted = (step > -1.0) & (ln_shares[i] < ln_chance);
            values[i] = if is_accepted { ln_mean + ln_cube } else { f32::NAN };
        }
    }
    if a < 1.0 {
        let shares = ln_shares;
        uniform(shares, rng);
        for (values, shares) in blocks.iter_mut().zip(&*shares) {
            for i in 0..LANES {
                values[i] += ln(shares[i]) / a;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::sample::sorted;
    use super::*;
    use rand::SeedableRng;
    use statrs::distribution::{ContinuousCDF, Gamma, Normal};

    #[test]
    fn normal_scores_are_those_of_statrs() {
        for share in [6e-8, 1e-5, 0.001, 0.002, 0.1, 0.5, 0.7, 0.9999_f32] {
            let wanted = Normal::standard().inverse_cdf(share.into());
            assert!((f64::from(normal_score(share)) - wanted).abs() < 1e-5, "{share}");
        }
    }

    /// By the Kolmogorov–Smirnov test at the level of 0.1%.
    fn assert_follows(fill: impl Fn(&mut [Lanes], &mut Generator), below: impl Fn(f64) -> f64) {
        let mut rng = Generator::seed_from_u64(1);
        let mut blocks = vec![[0.0; LANES]; 4000];
        blocks.chunks_mut(MOST_BLOCKS).for_each(|some| fill(some, &mut rng));
        let drawn = blocks.into_iter().flatten().filter(|value| !value.is_nan());
        let values = sorted(drawn.map(f64::from).collect());
        let count = values.len() as f64;
        let gaps = values.iter().enumerate().map(|(k, &x)| (below(x) - k as f64 / count).abs());
        assert!(count > 55_000.0 && gaps.fold(0.0, f64::max) < 1.95 / count.sqrt());
    }

    #[test]
    fn each_follows_its_distribution() {
        assert_follows(normal, |x| Normal::standard().cdf(x));
        assert_follows(logistic, |x| 1.0 / (1.0 + (-x).exp()));
        for a in [0.1, 0.7, 1.0, 1.1, 6.0, 4000.0] {
            let gamma = Gamma::new(a, a).unwrap();
            assert_follows(|blocks, rng| log_gamma(a as f32, blocks, rng), |x| gamma.cdf(x.exp()));
        }
    }
}
