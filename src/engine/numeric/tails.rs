//! The tails of the standard distributions for many arguments at once. This one source is compiled
//! twice, as a module of `simd` in double precision and of `single` in single.
//!
//! The log-gamma's variable is w = ln((G / a) / (H / k)), for independent G ~ Gamma(a) and H ~ Gamma(k).
//! That is the predictive distribution of a gamma variable with a conjugate rate. Everything is
//! written in ε = 1 / k, so that ε = 0 gives the plain gamma distribution.
//!
//! Below a = 10 a series or a continued fraction gives a relative 1e-6, or 1e-4 in single precision.
//! From there on Barndorff-Nielsen's r* gives 5e-4 in the probability, if k is at least 3a.

use super::{
    LARGEST, LARGEST_EXPONENT, LAST_TERM, Lanes, Real, SERIES_REACH, exp, ln, normal_tail,
};
use crate::engine::numeric::simd::{LANES, limit, polynomial};
use crate::engine::numeric::special::Standard;

const ASYMPTOTIC_FROM: Real = 10.0;
/// A continued fraction ends with a step of this share of its value.
const LAST_STEP: Real = 1e-6;
const MOST_TERMS: u8 = 200;
/// An argument of the fraction beyond all probability, at which it converges at once.
const FAR: Real = 1e6;
/// Nearer to w = 0 the correction in r* is 0 / 0, and its series serves.
const CENTRE: Real = 0.02;
/// The term after r*, as a polynomial in η = r / root, from tools/fit_kernels.py.
const AFTER_R_STAR: [Real; 3] = [0.00763, 0.00341, -0.00145];

/// Both tails and the density, lane by lane.
#[derive(Clone, Copy, Default)]
pub struct LaneTails {
    pub below: Lanes,
    pub above: Lanes,
    pub density: Lanes,
}

/// The parameters of each lane.
#[derive(Clone, Copy)]
pub struct GammaLanes {
    pub a: Lanes,
    pub epsilon: Lanes,
    /// The log density at w = 0.
    pub ln_peak: Lanes,
}

/// ln(1 + y) / y for y > −1, which is 1 at zero.
#[inline(always)]
fn ln_1p_ratio(y: Real) -> Real {
    let sum = 1.0 + y;
    if sum == 1.0 { 1.0 } else { ln(sum) / (sum - 1.0) }
}

/// The tails and density of a standard distribution; `gamma` serves the log-gamma only.
#[inline(always)]
pub fn standard_tails(standard: Standard, gamma: &GammaLanes, v: &Lanes) -> LaneTails {
    if standard == Standard::LogGamma {
        return gamma.tails(v);
    }
    let (mut out, mut far) = (LaneTails::default(), [0.0; LANES]);
    if standard == Standard::Normal {
        for i in 0..LANES {
            (far[i], out.density[i]) = normal_tail(v[i].abs());
        }
    } else {
        for i in 0..LANES {
            let odds = exp(-v[i].abs());
            far[i] = odds / (1.0 + odds);
            out.density[i] = far[i] * (1.0 - far[i]);
        }
    }
    for i in 0..LANES {
        out.above[i] = if v[i] > 0.0 { far[i] } else { 1.0 - far[i] };
        out.below[i] = if v[i] > 0.0 { 1.0 - far[i] } else { far[i] };
    }
    out
}

impl GammaLanes {
    /// The same distribution in every lane.
    pub fn all(a: Real, epsilon: Real, ln_peak: Real) -> Self {
        Self { a: [a; LANES], epsilon: [epsilon; LANES], ln_peak: [ln_peak; LANES] }
    }

    #[inline(always)]
    pub fn tails(&self, w: &Lanes) -> LaneTails {
        match self.epsilon.iter().fold(true, |all, &epsilon| all & (epsilon == 0.0)) {
            true => self.tails_of::<true>(w),
            false => self.tails_of::<false>(w),
        }
    }

    /// 1 + ε x in one lane. `PLAIN` says that every ε is zero, which spares a third of the arithmetic.
    #[inline(always)]
    fn one_plus<const PLAIN: bool>(&self, i: usize, x: Real) -> Real {
        if PLAIN { 1.0 } else { x.mul_add(self.epsilon[i], 1.0) }
    }

    #[inline(always)]
    fn tails_of<const PLAIN: bool>(&self, w: &Lanes) -> LaneTails {
        let mut out = LaneTails::default();
        if self.a.iter().fold(true, |all, &a| all & (a == 1.0)) {
            self.exponential::<PLAIN>(w, &mut out);
            return out;
        }
        let (mut ratio, mut deviance, mut share) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
        for i in 0..LANES {
            let (a, w) = (self.a[i], limit(w[i], -1e9, LARGEST_EXPONENT));
            let odds = if PLAIN { 0.0 } else { a * self.epsilon[i] };
            (ratio[i], share[i]) = (exp(w), odds / (1.0 + odds));
            let (excess, p) = (ratio[i] - 1.0, share[i]);
            // The cumulants of a coin that shows heads with the chance p.
            let (lean, spread) = (1.0 - 2.0 * p, p * (1.0 - p));
            let cumulants = [
                1.0 / 2.0,
                lean * (1.0 / 6.0),
                polynomial(spread, [1.0 / 24.0, -1.0 / 4.0]),
                lean * polynomial(spread, [1.0 / 120.0, -1.0 / 10.0]),
                polynomial(spread, [1.0 / 720.0, -1.0 / 24.0, 1.0 / 6.0]),
            ];
            let near = (1.0 - p) * w * w * polynomial(w, cumulants);
            let far = if PLAIN { excess } else { excess * ln_1p_ratio(p * excess) } - w;
            deviance[i] = a * if w.abs() < SERIES_REACH { near } else { far };
            out.density[i] = exp(self.ln_peak[i] - deviance[i]);
        }
        let large = self.a.iter().filter(|&&a| a >= ASYMPTOTIC_FROM).count();
        if large > 0 {
            self.saddlepoint(w, &ratio, &deviance, &share, &mut out);
        }
        if large < LANES {
            self.expansions::<PLAIN>(&ratio, &mut out);
        }
        out
    }

    /// With a = 1 the probability above is (1 + ε eʷ)^(−1/ε).
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "one index runs over all lanes")]
    fn exponential<const PLAIN: bool>(&self, w: &Lanes, out: &mut LaneTails) {
        for i in 0..LANES {
            let g = exp(limit(w[i], -700.0, LARGEST_EXPONENT));
            let hazard = if PLAIN { g } else { g * ln_1p_ratio(g * self.epsilon[i]) };
            let above = exp(-hazard);
            out.above[i] = above;
            out.below[i] = if hazard < 0.02 {
                hazard
                    * polynomial(
                        hazard,
                        [1.0, -0.5, 1.0 / 6.0, -1.0 / 24.0, 1.0 / 120.0, -1.0 / 720.0],
                    )
            } else {
                1.0 - above
            };
            out.density[i] = above * g / self.one_plus::<PLAIN>(i, g);
        }
    }

    /// r* = r + ln(q / r) / r, with r the signed root of twice the deviance and q the scaled score.
    /// `share` is a / (a + k).
    #[inline(always)]
    fn saddlepoint(
        &self,
        w: &Lanes,
        ratio: &Lanes,
        deviance: &Lanes,
        share: &Lanes,
        out: &mut LaneTails,
    ) {
        for i in 0..LANES {
            let (p, w) = (share[i], w[i]);
            let root = (self.a[i] * (1.0 - p)).sqrt();
            let (r, excess) = ((2.0 * deviance[i]).sqrt().copysign(w), ratio[i] - 1.0);
            let near = polynomial(w, [(1.0 - 2.0 * p) * (1.0 / 3.0), -1.0 / 36.0]);
            let score = root * excess / (p.mul_add(excess, 1.0) * r);
            let far = ln(limit(score, 1.0 / LARGEST, LARGEST));
            let central = w.abs() < CENTRE;
            let shift = if central { near } else { far } / if central { root } else { r };
            let next = polynomial(limit(r / root, -1.3, 1.3), AFTER_R_STAR) * (1.0 - p * p * 4.0);
            let z = r + shift + next / (root * root * root);
            let tail = normal_tail(z.abs()).0;
            out.above[i] = if z > 0.0 { tail } else { 1.0 - tail };
            out.below[i] = if z > 0.0 { 1.0 - tail } else { tail };
        }
    }

    /// The series for the lower tail or the continued fraction for the upper, in the lanes of small `a`.
    #[inline(always)]
    fn expansions<const PLAIN: bool>(&self, ratio: &Lanes, out: &mut LaneTails) {
        // A lane that an expansion does not serve gets an argument at which it converges at once.
        let (mut low, mut high) = ([0.0; LANES], [FAR; LANES]);
        let (mut lows, mut highs) = (0_u32, 0_u32);
        for i in 0..LANES {
            let (a, g) = (self.a[i], self.a[i] * ratio[i]);
            let small = a < ASYMPTOTIC_FROM;
            let lower = g * self.one_plus::<PLAIN>(i, 2.0) < a + 2.5;
            low[i] = if small & lower { g } else { 0.0 };
            high[i] = if small & !lower { limit(g, 0.0, 0.5 * FAR) } else { FAR };
            lows += u32::from(small & lower);
            highs += u32::from(small & !lower);
        }
        if lows > 0 {
            for (i, series) in self.series::<PLAIN>(&low).iter().enumerate() {
                let below = limit(out.density[i] * series / self.a[i], 0.0, 1.0);
                let small = self.a[i] < ASYMPTOTIC_FROM;
                out.below[i] = if small { below } else { out.below[i] };
                out.above[i] = if small { 1.0 - below } else { out.above[i] };
            }
        }
        if highs > 0 {
            let fraction = self.fraction::<PLAIN>(&high);
            for i in 0..LANES {
                let above = out.density[i] * fraction[i];
                out.above[i] = if high[i] < FAR { above } else { out.above[i] };
                out.below[i] = if high[i] < FAR { 1.0 - above } else { out.below[i] };
            }
        }
    }

    /// Σₙ (a + k)ₙ / (a + 1)ₙ · xⁿ at x = g / (k + g).
    #[inline(always)]
    fn series<const PLAIN: bool>(&self, g: &Lanes) -> Lanes {
        let kx: Lanes = std::array::from_fn(|i| g[i] / self.one_plus::<PLAIN>(i, g[i]));
        let (mut term, mut sum): (Lanes, Lanes) = ([1.0; LANES], [1.0; LANES]);
        for n in (0..MOST_TERMS).step_by(2) {
            let mut open = false;
            // Two terms at a time share a division.
            for i in 0..LANES {
                let rise = self.a[i] + Real::from(n);
                let grown = |rise: Real| kx[i] * self.one_plus::<PLAIN>(i, rise);
                let common = term[i] * (grown(rise) / ((rise + 1.0) * (rise + 2.0)));
                let second = common * grown(rise + 1.0);
                sum[i] += common.mul_add(rise + 2.0, second);
                let is_open = second > LAST_TERM * sum[i];
                // Further terms would become subnormal, and slow.
                term[i] = if is_open { second } else { 0.0 };
                open |= is_open;
            }
            if !open {
                break;
            }
        }
        sum
    }

    /// DiDonato and Morris's (1992) fraction for the beta function, which at ε = 0 is Legendre's.
    /// Steed's method sums the steps between its convergents, so that nothing overflows.
    #[inline(always)]
    fn fraction<const PLAIN: bool>(&self, g: &Lanes) -> Lanes {
        let (mut x, mut base, mut next) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
        let mut value: Lanes = [0.0; LANES];
        for i in 0..LANES {
            x[i] = 1.0 / self.one_plus::<PLAIN>(i, g[i]);
            base[i] = (g[i] - self.a[i]).mul_add(x[i], 1.0);
            next[i] = 1.0 / self.one_plus::<PLAIN>(i, 1.0);
            value[i] = 1.0 / (base[i] * next[i]);
        }
        let (mut inverse, mut step) = (value, value);
        for m in (1..MOST_TERMS / 4).map(Real::from) {
            let mut open = false;
            for i in 0..LANES {
                let (a, x, last) =
                    (self.a[i], if PLAIN { 1.0 } else { x[i] }, if PLAIN { 1.0 } else { next[i] });
                next[i] = 1.0 / self.one_plus::<PLAIN>(i, 2.0 * m + 1.0);
                let common = m * (a - m) * x * last;
                let top = self.one_plus::<PLAIN>(i, m - 1.0)
                    * self.one_plus::<PLAIN>(i, a + m - 1.0)
                    * common
                    * x
                    * last;
                let bottom = common.mul_add(self.epsilon[i], m)
                    + self.one_plus::<PLAIN>(i, m) * m.mul_add(2.0 - x, base[i]) * next[i];
                let carried = top * inverse[i];
                inverse[i] = 1.0 / (bottom + carried);
                let change = -carried * inverse[i] * step[i];
                value[i] += change;
                let is_open = (change.abs() > LAST_STEP * value[i]) & (g[i] < FAR);
                step[i] = if is_open { change } else { 0.0 };
                open |= is_open;
            }
            if !open {
                break;
            }
        }
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::numeric::special::{Tails, gamma_quantile, ln_gamma_peak, ln_ratio_peak};
    use statrs::function::beta::beta_reg;

    #[test]
    fn the_lanes_agree_with_statrs() {
        let of_series = if size_of::<Real>() == 8 { 1e-5 } else { 1e-4 };
        for a in [0.05, 0.4, 1.0, 2.5, 9.9, 10.0, 60.0, 900.0, 1.6e7] {
            let tolerance = if (a as Real) < ASYMPTOTIC_FROM { of_series } else { 5e-4 };
            let probability = |i: usize| 0.98 * 0.4_f64.powi(i as i32);
            let w: [f64; LANES] =
                std::array::from_fn(|i| gamma_quantile(a, Tails::exceeded(probability(i))));
            let above = |epsilon: f64, ln_peak: f64| {
                let lanes = GammaLanes::all(a as Real, epsilon as Real, ln_peak as Real);
                lanes.tails(&w.map(|w| w as Real)).above.map(Into::<f64>::into)
            };
            let plain = above(0.0, ln_gamma_peak(a));
            for (i, found) in plain.iter().enumerate() {
                assert!((found / probability(i) - 1.0).abs() < tolerance, "gamma {a} {i}");
            }
            // Beyond that, statrs's own fraction does not converge.
            for k in [10.0 * a, 80.0 * a].into_iter().filter(|_| a < 1e3) {
                for (w, found) in w.iter().zip(above(1.0 / k, ln_ratio_peak(a, k))) {
                    let g = a * w.exp();
                    let wanted = if g < 1.0 {
                        1.0 - beta_reg(a, k, g / (k + g))
                    } else {
                        beta_reg(k, a, k / (k + g))
                    };
                    assert!(
                        g < 1e-12 || (found / wanted - 1.0).abs() < tolerance,
                        "beta {a} {k} {w}"
                    );
                }
            }
        }
    }
}
