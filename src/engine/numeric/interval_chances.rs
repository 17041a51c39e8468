//! The log chance that a standard variable lies in an interval, at many shifts or with its derivatives at one.
//! Like `tails.rs`, this one source is compiled in double and in single precision.

use super::tails::{GammaLanes, LaneTails, standard_tails};
use super::{LARGEST, Lanes, Real, SERIES_REACH, exp, ln};
use crate::engine::numeric::class::Class;
use crate::engine::numeric::simd::{self, LANES, limit, polynomial, total};
use crate::engine::numeric::special::Standard;

/// Beyond this v every density is zero, and up to it the fourth power of a score is finite.
const LARGEST_SCORED: Real = 12.0;
/// A v that is beyond all probability.
const FARTHEST: f64 = 1e9;

/// One end of each lane's interval.
#[derive(Clone, Copy)]
struct Ends {
    below: Lanes,
    above: Lanes,
    /// The density and its first four derivatives.
    slopes: [Lanes; 5],
}

impl Ends {
    const LOWEST: Self =
        Self { below: [0.0; LANES], above: [1.0; LANES], slopes: [[0.0; LANES]; 5] };
    const HIGHEST: Self = Self { below: [1.0; LANES], above: [0.0; LANES], ..Self::LOWEST };

    /// A shift is counted in units of 1 / √a, which is about the variable's sd.
    #[inline(always)]
    fn at(standard: Standard, gamma: &GammaLanes, ends: &simd::Lanes, shift: f64) -> Self {
        let mut v = [0.0; LANES];
        for i in 0..LANES {
            v[i] = limit(ends[i] + shift, -FARTHEST, FARTHEST) as Real;
        }
        let (tails, root) = (standard_tails(standard, gamma, &v), gamma.a[0].sqrt());
        let (unit, mut slopes) = (root.recip(), [[0.0; LANES]; 5]);
        for i in 0..LANES {
            let v = limit(v[i], -LARGEST_SCORED * LARGEST_SCORED, LARGEST_SCORED);
            let series = v * polynomial(v, [1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0]);
            let grown = if v.abs() < SERIES_REACH { series } else { exp(v) - 1.0 };
            // The first three derivatives of the log density.
            let (score, bend, twist) = if standard == Standard::Normal {
                (-v, -1.0, 0.0)
            } else {
                (-root * grown, -1.0 - grown, -(1.0 + grown) * unit)
            };
            let (density, square) = (tails.density[i] * unit, score * score);
            slopes[0][i] = density;
            slopes[1][i] = density * score;
            slopes[2][i] = density * (square + bend);
            slopes[3][i] = density * (score * (square + 3.0 * bend) + twist);
            let fourth = square * (square + 6.0 * bend) + 3.0 * bend * bend;
            slopes[4][i] = density * (fourth + twist * (4.0 * score + unit));
        }
        Self { below: tails.below, above: tails.above, slopes }
    }
}

/// dry + (1 − dry) · P(from < v < to) and its logarithm, from each end's probabilities below and above.
#[inline(always)]
fn chance_between(from: [Real; 2], to: [Real; 2], dry: Real) -> (Real, Real) {
    let between = if from[0] < 0.5 { to[0] - from[0] } else { from[1] - to[1] };
    let (chance, outside) = (dry + (1.0 - dry) * between, from[0] + to[1]);
    // A chance near 1 has lost the digits that a long history multiplies.
    let lost = if chance > 0.5 { (1.0 - chance) - (1.0 - dry) * outside } else { 0.0 };
    (chance, ln(limit(chance, 1.0 / LARGEST, LARGEST)) + lost)
}

/// Σ count · ln(dry + (1 − dry) · P(from < v < to)) for a normal or a log-gamma v, and its first five
/// derivatives in a `shift` of all ends. An end that is None is open in every lane. The result is None
/// if a chance is too small for this precision.
#[inline(always)]
pub fn ln_chances(
    standard: Standard,
    gamma: &simd::tails::GammaLanes,
    [from, to]: [Option<&simd::Lanes>; 2],
    shift: f64,
    counts: &Lanes,
    dry: &Lanes,
) -> Option<[f64; 6]> {
    let a = gamma.a[0];
    let gamma = GammaLanes::all(a as Real, 0.0, gamma.ln_peak[0] as Real);
    let from = if let Some(v) = from { Ends::at(standard, &gamma, v, shift) } else { Ends::LOWEST };
    let to = if let Some(v) = to { Ends::at(standard, &gamma, v, shift) } else { Ends::HIGHEST };
    let (mut terms, mut is_usable) = ([[0.0; LANES]; 6], true);
    for i in 0..LANES {
        let (count, dry) = (counts[i], dry[i]);
        let (chance, ln_chance) =
            chance_between([from.below[i], from.above[i]], [to.below[i], to.above[i]], dry);
        is_usable &= chance * LARGEST.sqrt() > 1.0;
        let factor = (1.0 - dry) / chance;
        let m1 = factor * (to.slopes[0][i] - from.slopes[0][i]);
        let m2 = factor * (to.slopes[1][i] - from.slopes[1][i]);
        let m3 = factor * (to.slopes[2][i] - from.slopes[2][i]);
        let m4 = factor * (to.slopes[3][i] - from.slopes[3][i]);
        let m5 = factor * (to.slopes[4][i] - from.slopes[4][i]);
        // The derivatives of a logarithm follow as cumulants do from moments.
        let second = m2 - m1 * m1;
        let third = m3 - m1 * (2.0 * second + m2);
        let fourth = m4 - m1 * (m3 + 3.0 * third) - 3.0 * m2 * second;
        terms[0][i] = count * ln_chance;
        terms[1][i] = count * m1;
        terms[2][i] = count * second;
        terms[3][i] = count * third;
        terms[4][i] = count * fourth;
        terms[5][i] =
            count * (m5 - m1 * (m4 + 4.0 * fourth) - 4.0 * m3 * second - 6.0 * m2 * third);
    }
    let (root, mut scale, mut sums) = (a.sqrt(), 1.0, [0.0; 6]);
    for (sum, terms) in sums.iter_mut().zip(&terms) {
        *sum = scale * Into::<f64>::into(total(terms));
        scale *= root;
    }
    is_usable.then_some(sums)
}

/// The sum of [`ln_chances`] at a shift in each lane, for any standard variable. The `classes` index
/// the `ends`, and run from the upper end to the lower unless v `rises`. It comes with the least
/// chance in the middle lane. `at_ends` is room to work in.
#[inline(always)]
pub fn ln_chances_at(
    standard: Standard,
    gamma: &simd::tails::GammaLanes,
    (classes, rises): (&[Class], bool),
    ends: impl Iterator<Item = f64>,
    shifts: &simd::Lanes,
    at_ends: &mut [LaneTails],
) -> (Lanes, Real) {
    let gamma = GammaLanes::all(gamma.a[0] as Real, 0.0, gamma.ln_peak[0] as Real);
    for (tails, end) in at_ends.iter_mut().zip(ends) {
        let mut v = [0.0; LANES];
        for i in 0..LANES {
            v[i] = limit(shifts[i] + end, -FARTHEST, FARTHEST) as Real;
        }
        *tails = standard_tails(standard, &gamma, &v);
    }
    let (none, all) = ([0.0; LANES], [1.0; LANES]);
    let tails = |k: usize| (&at_ends[k].below, &at_ends[k].above);
    let (mut sums, mut least) = ([0.0; LANES], 1.0);
    for class in classes {
        let (from, to) =
            if rises { (class.lower, class.upper) } else { (class.upper, class.lower) };
        let (from, to) = (from.map_or((&none, &all), tails), to.map_or((&all, &none), tails));
        let (count, dry, mut chances) = (class.count as Real, class.dry as Real, [0.0; LANES]);
        for i in 0..LANES {
            let (chance, ln_chance) =
                chance_between([from.0[i], from.1[i]], [to.0[i], to.1[i]], dry);
            (chances[i], sums[i]) = (chance, sums[i] + count * ln_chance);
        }
        least = chances[LANES / 2].min(least);
    }
    (sums, least)
}
