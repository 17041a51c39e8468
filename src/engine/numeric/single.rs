//! Kernels in single precision, of which a vector holds twice as many, for sums whose terms need no
//! more than five digits. As those of [`super::simd`], they give the same bits on every instruction set.

#[path = "interval_chances.rs"]
#[expect(clippy::duplicate_mod, reason = "one source serves both precisions")]
pub mod interval_chances;
#[path = "tails.rs"]
#[expect(clippy::duplicate_mod, reason = "one source serves both precisions")]
pub mod tails;

use super::simd::{LANES, polynomial, split};
use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

pub type Real = f32;
pub type Lanes = [Real; LANES];

// These four mean what they do in double precision.
pub const LARGEST: Real = 1e30;
pub const LARGEST_EXPONENT: Real = 35.0;
const SERIES_REACH: Real = 0.25;
const LAST_TERM: Real = 1e-7;

/// Below this eˣ is taken as zero, which keeps products of it from becoming subnormal and slow.
const LEAST_EXPONENT: f32 = -50.0;

#[inline(always)]
pub fn widened(lanes: &Lanes) -> [f64; LANES] {
    let mut wide = [0.0; LANES];
    for i in 0..LANES {
        wide[i] = lanes[i].into();
    }
    wide
}

/// 2ᵏ, r and eʳ − 1 − r, where x = k ln 2 + r.
#[inline(always)]
fn reduced(x: f32) -> (f32, f32, f32) {
    // Adding 1.5 · 2²³ leaves the nearest integer in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    let x = if x > LEAST_EXPONENT { x } else { LEAST_EXPONENT };
    let shifted = x.mul_add(LOG2_E, ROUNDER);
    let r = (shifted - ROUNDER).mul_add(-LN_2, x);
    let series = [1.0 / 2.0, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0, 1.0 / 5040.0];
    let power = f32::from_bits(1_f32.to_bits().wrapping_add(shifted.to_bits() << 23));
    (power, r, r * r * polynomial(r, series))
}

/// eˣ to a relative 4e-7, for x up to 80.
#[inline(always)]
pub fn exp(x: f32) -> f32 {
    let (power, r, excess) = reduced(x);
    if x > LEAST_EXPONENT { power.mul_add(r + excess, power) } else { 0.0 }
}

/// eˣ − 1 to a relative 1e-6, over the same range.
#[inline(always)]
pub fn exp_m1(x: f32) -> f32 {
    let (power, r, excess) = reduced(x);
    power.mul_add(r + excess, power - 1.0)
}

/// eˣ − 1 − x to a relative 3e-6, over the same range.
#[inline(always)]
pub fn exp_excess(x: f32) -> f32 {
    let (power, r, excess) = reduced(x);
    power.mul_add(excess, (power - 1.0) + power.mul_add(r, -x))
}

/// ln(2ᵏ · (1 + f)), for 1 + f in [√½, √2).
#[inline(always)]
fn ln_of_parts(k: f32, f: f32) -> f32 {
    let s = f / (2.0 + f);
    k.mul_add(LN_2, s * polynomial(s * s, [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0, 2.0 / 9.0]))
}

/// k and m of x = 2ᵏ · m, with m in [√½, √2), for positive normal `x`.
#[inline(always)]
fn parts(x: f32) -> (f32, f32) {
    let bits = x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits());
    let m = f32::from_bits((bits & ((1 << 23) - 1)) + FRAC_1_SQRT_2.to_bits());
    ((bits.cast_signed() >> 23) as f32, m)
}

/// ln x to a relative 3e-7, for positive normal `x`.
#[inline(always)]
pub fn ln(x: f32) -> f32 {
    let (k, m) = parts(x);
    ln_of_parts(k, m - 1.0)
}

/// The same where x − 1 is known better than `x` shows.
#[inline(always)]
pub fn ln_with(x: f32, less_one: f32) -> f32 {
    let (k, m) = parts(x);
    ln_of_parts(k, if k == 0.0 { less_one } else { m - 1.0 })
}

/// The same of a double, however near to 1 or far from it.
#[inline(always)]
pub fn ln_of_double(x: f64) -> f32 {
    let (k, m) = split(x);
    ln_of_parts(k as f32, (m - 1.0) as f32)
}

/// The standard normal's probability above `z`, to a relative 1e-5, and its density there.
#[inline(always)]
pub fn normal_tail(z: f32) -> (f32, f32) {
    // A fit to Mills' ratio in t = 4 / (4 + |z|), for |z| up to 10, from tools/fit_kernels.py.
    const MILLS: [f32; 8] = [
        0.09949192,
        0.1031947,
        0.07328357,
        0.1431548,
        -0.04073683,
        0.1266225,
        0.01856739,
        -0.02357821,
    ];
    let (t, bell) = (4.0 / (4.0 + z.abs()), exp(-0.5 * z * z));
    let far = bell * t * polynomial(t, MILLS);
    (if z > 0.0 { far } else { 1.0 - far }, super::simd::NORMAL_PEAK as f32 * bell)
}

#[cfg(test)]
mod tests {
    use super::super::special::{self, normal_tails};
    use super::*;

    #[test]
    fn they_agree_with_double_precision() {
        for x in (-990..990).map(|k| k as f32 / 100.0) {
            assert!((f64::from(exp(4.0 * x)) / f64::from(4.0 * x).exp() - 1.0).abs() < 1e-6, "{x}");
            let above = normal_tails(x.into()).above;
            assert!((f64::from(normal_tail(x).0) / above - 1.0).abs() < 1e-5, "{x}");
        }
        for k in -2000..2000 {
            let x = 1.013_f32.powi(k / 2 - 700).copysign(k as f32 % 2.0 - 0.5);
            let wide = f64::from(x);
            let is_close = |found: f32, wanted: f64, share: f64| {
                (f64::from(found) - wanted).abs() <= share * wanted.abs()
            };
            assert!(is_close(exp_excess(x), special::exp_excess(wide), 3e-6), "{x}");
            assert!(is_close(exp_m1(x), wide.exp_m1(), 1e-6), "{x}");
            assert!(is_close(ln(x.abs()), wide.abs().ln(), 3e-7), "{x}");
            let far = (10.0 * wide).exp();
            assert!(is_close(ln_of_double(far), far.ln(), 3e-7), "{x}");
        }
        assert_eq!([normal_tail(1e8), normal_tail(-1e8)], [(0.0, 0.0), (1.0, 0.0)]);
    }
}
