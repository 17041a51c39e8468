//! The log chance that a standard variable lies in an interval, with its derivatives under a shift.
//! Like `tails.rs`, this one source is compiled in double and in single precision.

use super::tails::{GammaLanes, standard_tails};
use super::{LARGEST, Lanes, Real, SERIES_REACH, exp, ln};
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
    fn at(standard: Standard, gamma: &GammaLanes, ends: &simd::Lanes) -> Self {
        let mut v = [0.0; LANES];
        for i in 0..LANES {
            v[i] = limit(ends[i], -FARTHEST, FARTHEST) as Real;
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

/// Σ count · ln(dry + (1 − dry) · P(from < v < to)) for a normal or a log-gamma v, and its first five
/// derivatives in a shift of all ends. An end that is None is open in every lane. The result is None
/// if a chance is too small for this precision.
#[inline(always)]
pub fn ln_chances(
    standard: Standard,
    gamma: &simd::tails::GammaLanes,
    [from, to]: [Option<&simd::Lanes>; 2],
    counts: &simd::Lanes,
    dry: &simd::Lanes,
) -> Option<[f64; 6]> {
    let a = gamma.a[0];
    let gamma = GammaLanes::all(a as Real, 0.0, gamma.ln_peak[0] as Real);
    let from = if let Some(v) = from { Ends::at(standard, &gamma, v) } else { Ends::LOWEST };
    let to = if let Some(v) = to { Ends::at(standard, &gamma, v) } else { Ends::HIGHEST };
    let (mut terms, mut is_usable) = ([[0.0; LANES]; 6], true);
    for i in 0..LANES {
        let (count, dry) = (counts[i] as Real, dry[i] as Real);
        let between = if from.below[i] < 0.5 {
            to.below[i] - from.below[i]
        } else {
            from.above[i] - to.above[i]
        };
        let (chance, outside) = (dry + (1.0 - dry) * between, from.below[i] + to.above[i]);
        is_usable &= chance * LARGEST.sqrt() > 1.0;
        // A chance near 1 has lost the digits that a long history multiplies.
        let lost = if chance > 0.5 { (1.0 - chance) - (1.0 - dry) * outside } else { 0.0 };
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
        terms[0][i] = count * (ln(chance) + lost);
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
