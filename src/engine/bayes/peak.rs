//! The peak of the likelihood in the offset where some years are censored, and the integral under it.
//!
//! The exact values' part is known in closed form. The censored years' part, with any opinions, is taken
//! as its Taylor polynomial of degree five, so that one evaluation serves where a rule needs sixteen.

use super::conditional::Conditional;
use super::profile::Profile;
use crate::engine::family::Standard;
use crate::engine::numeric::simd;
use crate::engine::numeric::special::LN_ROOT_TWO_PI;

/// No polynomial is trusted further than this from its centre, in sd.
const LONGEST_STEP: f64 = 2.5;
/// A peak is found once a step of Newton's is shorter than this, in sd.
const LONGEST_LAST_STEP: f64 = 0.08;
/// The most evaluations in the search for one peak.
pub const MOST_EVALUATIONS: usize = 5;
/// Stirling's series gives the integral to 1e-3 up to this third derivative.
const LARGEST_THIRD: f64 = 1.0;
/// The other derivatives can all be small by chance.
const LEAST_SIXTH_DERIVATIVE: f64 = 1e-4;
/// A product is several times as fast as a quotient.
const ONE_SIXTH: f64 = 1.0 / 6.0;

/// Derivatives are in the offset counted in `sd`, so that the second is −1.
#[derive(Clone, Copy)]
pub struct Peak {
    pub at: f64,
    pub value: f64,
    pub sd: f64,
    third: f64,
    /// How far the fourth and the fifth are from those of the log-gamma with that third.
    residuals: [f64; 2],
    /// How far it lies from the polynomial's centre, in sd, and the part of that which the last of two steps took.
    step: f64,
    last_step: f64,
    /// A guess at the size of the censored part's sixth derivative, from the fall of the others.
    sixth: f64,
}

impl Peak {
    /// From the censored part's derivatives at `centre`. None if the sum is not concave there.
    #[inline(always)]
    pub fn new(
        standard: Standard,
        profile: &Profile,
        rate: f64,
        centre: f64,
        [c0, c1, c2, c3, c4, c5]: [f64; 6],
    ) -> Option<Self> {
        let exact = profile.at(standard, rate, centre);
        let curvature = -(exact[2] + c2);
        let (slope, square) = (exact[1] + c1, curvature * curvature);
        let longest = LONGEST_STEP / curvature.sqrt();
        // Halley's step.
        let d = slope * curvature
            / simd::limit(square - 0.5 * slope * (exact[3] + c3), 0.5 * square, 2.0 * square);
        let d = simd::limit(d, -longest, longest);
        let exact = profile.at(standard, rate, centre + d);
        let value = exact[0]
            + simd::polynomial(
                d,
                [c0, c1, c2 / 2.0, c3 * ONE_SIXTH, c4 * (ONE_SIXTH / 4.0), c5 * (ONE_SIXTH / 20.0)],
            );
        let slope = exact[1]
            + simd::polynomial(d, [c1, c2, c3 / 2.0, c4 * ONE_SIXTH, c5 * (ONE_SIXTH / 4.0)]);
        let second = exact[2] + simd::polynomial(d, [c2, c3, c4 / 2.0, c5 * ONE_SIXTH]);
        let (third, fourth) =
            (exact[3] + simd::polynomial(d, [c3, c4, c5 / 2.0]), exact[3] + c4 + c5 * d);
        let rest = simd::limit(-slope / second, -0.2 * longest, 0.2 * longest);
        let bend = -(second + third * rest);
        let variance = bend.recip();
        let sd = variance.sqrt();
        let (cube, square) = (sd * variance, variance * variance);
        let third = (third + fourth * rest) * cube;
        let [of_second, of_third, of_fourth, of_fifth] =
            [c2 * variance, c3 * cube, c4 * square, c5 * square * sd].map(f64::abs);
        let largest =
            |a: f64, b: f64, c: f64| simd::limit(simd::limit(a, b, f64::MAX), c, f64::MAX);
        let fall = largest(of_third, of_fourth.sqrt(), 2.0 * sd);
        let sixth = largest(of_fifth * fall, of_fourth * of_fourth, of_third.powi(4));
        let per_sd = sd * bend;
        let peak = Self {
            at: centre + d + rest,
            value: value + 0.5 * slope * rest,
            sd,
            third,
            residuals: [
                fourth * square + third * third,
                (exact[3] + c5) * square * sd - third.powi(3),
            ],
            step: (d + rest).abs() * per_sd,
            last_step: rest.abs() * per_sd,
            sixth: largest(sixth, of_second * square, LEAST_SIXTH_DERIVATIVE),
        };
        (curvature > 0.0 && (peak.value + sd).is_finite()).then_some(peak)
    }

    /// The size of the first term that the polynomial leaves out, in the value at the peak.
    #[inline(always)]
    pub fn error_of_value(&self) -> f64 {
        let of_search = self.last_step.powi(3) * self.third.abs() * ONE_SIXTH;
        let is_found = self.step < LONGEST_STEP && self.last_step < LONGEST_LAST_STEP;
        if is_found {
            of_search + self.sixth * self.step.powi(6) * (ONE_SIXTH / 120.0)
        } else {
            f64::INFINITY
        }
    }

    /// The same in the log of the integral, which the curvature enters too.
    #[inline(always)]
    pub fn error_of_step(&self) -> f64 {
        let square = self.step * self.step;
        self.error_of_value() + self.sixth * square * (1.0 / 16.0 + square * (ONE_SIXTH / 8.0))
    }

    /// The size of the first terms that [`Self::integral`] leaves out, however near the centre is.
    #[inline(always)]
    pub fn error_of_shape(&self) -> f64 {
        let [fourth, fifth] = self.residuals;
        let of_next = self.sixth / 24.0 + (fourth * fourth + (fifth * self.third).abs()) / 12.0;
        if self.third.abs() < LARGEST_THIRD { of_next } else { f64::INFINITY }
    }

    /// The log of the integral, and the offset's posterior. They are those of the log-gamma, corrected
    /// to the first order in the residuals as in Laplace's method.
    #[inline(always)]
    pub fn integral(&self) -> (f64, Conditional) {
        let Self { third, residuals: [fourth, fifth], .. } = *self;
        let square = third * third;
        let of_stirling = square * (1.0 / 12.0 - square * square / 360.0);
        let of_residuals =
            (fourth * (3.0 + 8.5 * square + 2.0 * fourth) + 3.5 * fifth * third) / 24.0;
        let (scale, skew) = (1.0 + 0.25 * fourth, third + 0.5 * fifth + 2.75 * third * fourth);
        let shift = fifth / 8.0 + fourth * third * 2.0 / 3.0 + 0.5 * (third - scale * skew);
        (
            self.value + LN_ROOT_TWO_PI + simd::ln(self.sd) + of_stirling + of_residuals,
            Conditional {
                mode: self.at + self.sd * shift,
                scale: self.sd * scale,
                asymmetry: -skew,
            },
        )
    }
}
