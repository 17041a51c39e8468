//! Branch-free elementary functions that the compiler vectorises, and the run-time dispatch for them.
//!
//! Every instruction set performs the same IEEE operations in the same order, so the results do not
//! depend on which one is chosen. The functions are fast only when inlined into [`vectorised`].

#[path = "interval_chances.rs"]
pub mod interval_chances;
#[path = "tails.rs"]
pub mod tails;

use num_traits::Float;
use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// The number of values that the kernels handle together.
pub const LANES: usize = 16;
pub type Real = f64;
pub type Lanes = [Real; LANES];

/// Each lane's number.
pub const INDEX: Lanes =
    [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 13.0, 14.0, 15.0];

/// Positive numbers within this factor of 1 are safe to take the logarithm of.
const LARGEST: Real = 1e300;
/// Up to this the square of eˣ is finite, with room for a factor.
const LARGEST_EXPONENT: Real = 200.0;
/// Nearer to zero, eˣ − 1 − x cancels and its series serves.
const SERIES_REACH: Real = 0.02;
/// A series ends with a term of this share of its sum.
const LAST_TERM: Real = 1e-9;

/// 1 / √(2π).
pub const NORMAL_PEAK: f64 = 0.398_942_280_401_432_7;

/// Runs `kernel`, which must be an `#[inline(always)]` closure, with the CPU's widest vectors.
#[inline(always)]
pub fn vectorised<T>(kernel: impl FnOnce() -> T) -> T {
    #[cfg(test)]
    let set = FORCED.get().unwrap_or_default();
    #[cfg(not(test))]
    let set = pulp::Arch::new();
    set.dispatch(kernel)
}

#[cfg(test)]
thread_local! {
    /// The instruction set that a test makes its thread use.
    pub static FORCED: std::cell::Cell<Option<pulp::Arch>> = const { std::cell::Cell::new(None) };
}

impl tails::GammaLanes {
    /// The plain gamma distribution in every lane.
    pub fn plain(a: f64) -> Self {
        Self::all(a, 0.0, super::special::ln_gamma_peak(a))
    }
}

/// Sums lanes in a fixed order.
#[inline(always)]
pub fn total<T: Float>(lanes: &[T; LANES]) -> T {
    let half: [T; 8] = std::array::from_fn(|i| lanes[i] + lanes[i + 8]);
    ((half[0] + half[4]) + (half[2] + half[6])) + ((half[1] + half[5]) + (half[3] + half[7]))
}

/// The polynomial with these coefficients, lowest first. Pairs of terms do not wait for each other.
#[inline(always)]
pub fn polynomial<T: Float, const N: usize>(x: T, coefficients: [T; N]) -> T {
    let mut sum = coefficients[N - 1];
    if N.is_multiple_of(2) {
        sum = sum.mul_add(x, coefficients[N - 2]);
    }
    for k in (0..(N - 1) / 2).rev() {
        sum = sum.mul_add(x * x, coefficients[2 * k + 1].mul_add(x, coefficients[2 * k]));
    }
    sum
}

/// `x` limited to a range, by comparisons that map to single vector instructions.
#[inline(always)]
pub fn limit<T: Float>(x: T, lowest: T, highest: T) -> T {
    let x = if x > lowest { x } else { lowest };
    if x < highest { x } else { highest }
}

/// eˣ to a relative 5e-16, saturating outside [−700, 700].
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    // Adding 1.5 · 2⁵² leaves the nearest integer in the low bits.
    const ROUNDER: f64 = 6_755_399_441_055_744.0;
    const LN_2_REST: f64 = 2.319_046_813_846_299_6e-17;
    let x = limit(x, -700.0, 700.0);
    let shifted = x.mul_add(LOG2_E, ROUNDER);
    let k = shifted - ROUNDER;
    let r = k.mul_add(-LN_2_REST, k.mul_add(-LN_2, x));
    let r2 = r * r;
    let even = polynomial(
        r2,
        [
            1.0 / 2.0,
            1.0 / 24.0,
            1.0 / 720.0,
            1.0 / 40_320.0,
            1.0 / 3_628_800.0,
            1.0 / 479_001_600.0,
        ],
    );
    let odd =
        polynomial(r2, [1.0 / 6.0, 1.0 / 120.0, 1.0 / 5040.0, 1.0 / 362_880.0, 1.0 / 39_916_800.0]);
    let near_one = 1.0 + r2.mul_add(r.mul_add(odd, even), r);
    f64::from_bits(near_one.to_bits().wrapping_add(shifted.to_bits() << 52))
}

/// k and m of x = 2ᵏ · m, with m in [√½, √2), for positive normal `x`.
#[inline(always)]
pub(super) fn split(x: f64) -> (f64, f64) {
    const TWO_TO_52: f64 = 4_503_599_627_370_496.0;
    let offset = 1.0_f64.to_bits() - FRAC_1_SQRT_2.to_bits();
    let bits = x.to_bits().wrapping_add(offset);
    let k = f64::from_bits(TWO_TO_52.to_bits() | (bits >> 52)) - (TWO_TO_52 + 1023.0);
    (k, f64::from_bits((bits & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits()))
}

/// ln x to a relative 1e-15, for positive normal `x`.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    // ln m = 2 atanh((m − 1) / (m + 1)).
    let (k, m) = split(x);
    let s = (m - 1.0) / (m + 1.0);
    let s2 = s * s;
    let s4 = s2 * s2;
    let even = polynomial(s4, [2.0 / 3.0, 2.0 / 7.0, 2.0 / 11.0, 2.0 / 15.0, 2.0 / 19.0]);
    let odd = polynomial(s4, [2.0 / 5.0, 2.0 / 9.0, 2.0 / 13.0, 2.0 / 17.0]);
    k.mul_add(LN_2, s * s2.mul_add(s2.mul_add(odd, even), 2.0))
}

/// The standard normal's probability above `z`, to a relative 1e-9, and its density there.
#[inline(always)]
pub fn normal_tail(z: f64) -> (f64, f64) {
    // A fit to Mills' ratio in t = 4 / (4 + |z|), for |z| up to 40, from tools/fit_kernels.py.
    const MILLS: [f64; 12] = [
        0.09973557736939903,
        0.09973506874696991,
        0.09351523805143083,
        0.08085295516046859,
        0.06502893733460308,
        0.034998581458510064,
        0.05317877368864183,
        -0.06542886479250326,
        0.11484430890086764,
        -0.12753336174125168,
        0.06248948792572775,
        -0.011416702442064379,
    ];
    let t = 4.0 / (4.0 + z.abs());
    let t2 = t * t;
    let even = polynomial(t2, [MILLS[0], MILLS[2], MILLS[4], MILLS[6], MILLS[8], MILLS[10]]);
    let odd = polynomial(t2, [MILLS[1], MILLS[3], MILLS[5], MILLS[7], MILLS[9], MILLS[11]]);
    let bell = exp(-0.5 * z * z);
    let far = bell * t * t.mul_add(odd, even);
    (if z > 0.0 { far } else { 1.0 - far }, NORMAL_PEAK * bell)
}

/// The weighted mean of the standard normal's probability below a score for each weight.
pub fn mean_below(weights: &[f64], score: impl Fn(usize) -> f64) -> f64 {
    let (mut below, mut mass) = ([0.0; LANES], [0.0; LANES]);
    for (block, part) in weights.chunks(LANES).enumerate() {
        let (mut weights, mut scores) = ([0.0; LANES], [0.0; LANES]);
        for (i, &weight) in part.iter().enumerate() {
            (weights[i], scores[i]) = (weight, score(block * LANES + i));
        }
        vectorised(
            #[inline(always)]
            || {
                for i in 0..LANES {
                    below[i] += weights[i] * normal_tail(-limit(scores[i], -30.0, 30.0)).0;
                    mass[i] += weights[i];
                }
            },
        );
    }
    total(&below) / total(&mass)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_and_ln_agree_with_the_standard_library() {
        for k in -6900..6900 {
            let x = f64::from(k) * 0.1013;
            assert!((exp(x) / x.exp() - 1.0).abs() < 6e-16, "exp {x}");
            for y in [x.exp(), 1.0 + x / 1000.0] {
                assert!((ln(y) - y.ln()).abs() <= 1e-15 * y.ln().abs(), "ln {y}");
            }
        }
    }

    #[test]
    fn the_normal_tail_matches_tables() {
        for (z, above) in [
            (-1.0, 0.841_344_746_068_543),
            (0.0, 0.5),
            (3.0, 1.349_898_031_630_1e-3),
            (10.0, 7.619_853_024_160_5e-24),
        ] {
            assert!((normal_tail(z).0 / above - 1.0).abs() < 1e-9, "{z}");
        }
    }
}
