//! Special functions in the forms that keep their digits in the far tails and at large shapes.

use statrs::function::{erf, gamma};
use std::f64::consts::{PI, SQRT_2};

pub use gamma::{digamma, ln_gamma};

pub const EULER: f64 = 0.577_215_664_901_532_9;
/// ln √(2π).
pub const LN_ROOT_TWO_PI: f64 = 0.918_938_533_204_672_7;

/// The distribution of a standard variable v.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    /// v = ln(G / a), with G ~ Gamma(a).
    LogGamma,
    Normal,
    Logistic,
}

/// The probabilities on either side of a value, each computed directly.
#[derive(Clone, Copy, Debug)]
pub struct Tails {
    pub below: f64,
    pub above: f64,
}

impl Tails {
    pub const ALL_ABOVE: Self = Self { below: 0.0, above: 1.0 };
    pub const ALL_BELOW: Self = Self { below: 1.0, above: 0.0 };

    /// The tails of a value with this exceedance probability.
    pub fn exceeded(above: f64) -> Self {
        Self { below: 1.0 - above, above }
    }

    pub fn swapped(self) -> Self {
        Self { below: self.above, above: self.below }
    }

    /// The probability between this value and a higher one, from the side where it does not cancel.
    pub fn up_to(self, higher: Self) -> f64 {
        if self.below < 0.5 { higher.below - self.below } else { self.above - higher.above }
    }

    /// The standard normal value with these tails.
    pub fn probit(self) -> f64 {
        if self.above < 0.5 {
            SQRT_2 * erf::erfc_inv(2.0 * self.above)
        } else {
            -SQRT_2 * erf::erfc_inv(2.0 * self.below)
        }
    }

    /// −ln of the probability above.
    pub fn hazard(self) -> f64 {
        if self.above < 0.5 { -self.above.ln() } else { -(-self.below).ln_1p() }
    }

    /// Gumbel's reduced variate, −ln(−ln F).
    pub fn reduced_variate(self) -> f64 {
        -self.swapped().hazard().ln()
    }
}

pub fn normal_tails(z: f64) -> Tails {
    let far = Tails::exceeded(0.5 * erf::erfc(z.abs() / SQRT_2));
    if z > 0.0 { far } else { far.swapped() }
}

/// The tails of a standard exponential at `x` ≥ 0.
pub fn exponential_tails(x: f64) -> Tails {
    Tails { below: -(-x).exp_m1(), above: (-x).exp() }
}

pub fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

/// ln Σ eˣ.
pub fn ln_sum_exp(terms: &[f64]) -> f64 {
    let top = terms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    if top.is_finite() {
        top + terms.iter().map(|x| (x - top).exp()).sum::<f64>().ln()
    } else {
        top
    }
}

/// eʷ − 1 − w.
pub fn exp_excess(w: f64) -> f64 {
    if w.abs() < 1e-3 {
        w * w * (0.5 + w * (1.0 / 6.0 + w * (1.0 / 24.0 + w / 120.0)))
    } else {
        w.exp_m1() - w
    }
}

/// a ln a − a − ln Γ(a): the log density of ln G at its mode, for G ~ Gamma(a).
/// Stirling's series is good to 1e-12 from a = 10.
pub fn ln_gamma_peak(a: f64) -> f64 {
    if a < 10.0 {
        return a * a.ln() - a - ln_gamma(a);
    }
    0.5 * (a / (2.0 * PI)).ln() - stirling_rest(a)
}

/// What Stirling's formula lacks of ln Γ(a): good to 1e-12 from 10, and to 4e-8 from 3.
fn stirling_rest(a: f64) -> f64 {
    let r = 1.0 / a;
    let r2 = r * r;
    r * (1.0 / 12.0 - r2 * (1.0 / 360.0 - r2 * (1.0 / 1260.0 - r2 * (1.0 / 1680.0))))
}

/// [`ln_gamma_peak`] of `k` less that of `k` + `a`, to single precision and several times as fast.
pub fn ln_gamma_peak_fall(k: f64, a: f64) -> f64 {
    if k < 3.0 {
        return ln_gamma_peak(k) - ln_gamma_peak(k + a);
    }
    0.5 * (k / (k + a)).ln() - stirling_rest(k) + stirling_rest(k + a)
}

/// [`ln_gamma_peak`] of ln((G / a) / (H / k)) at zero, for an independent H ~ Gamma(k).
#[cfg(test)]
pub fn ln_ratio_peak(a: f64, k: f64) -> f64 {
    ln_gamma_peak(a) + ln_gamma_peak(k) - ln_gamma_peak(a + k)
}

/// E[√(G / a)] = Γ(a + ½) / (√a Γ(a)), for G ~ Gamma(a).
pub fn gamma_mean_root(a: f64) -> f64 {
    (ln_gamma_peak(a) - ln_gamma_peak(a + 0.5) + (a + 0.5) * (0.5 / a).ln_1p() - 0.5).exp()
}

/// ψ′(a) − 1/a − 1/(2a²), to a relative 1e-10. The Jeffreys measures need it without cancellation.
pub fn trigamma_rest(a: f64) -> f64 {
    let (mut x, mut rest) = (a, 0.0);
    while x < 12.0 {
        rest += 0.5 / (x * (x + 1.0)).powi(2);
        x += 1.0;
    }
    let r2 = 1.0 / (x * x);
    rest + r2 / x
        * (1.0 / 6.0 - r2 * (1.0 / 30.0 - r2 * (1.0 / 42.0 - r2 * (1.0 / 30.0 - r2 * 5.0 / 66.0))))
}

pub fn trigamma(a: f64) -> f64 {
    (1.0 + 0.5 / a) / a + trigamma_rest(a)
}

/// The tails of w = ln(G / a), for G ~ Gamma(a).
///
/// statrs serves the middle. It returns zero for tiny G, where the series' first terms are exact
/// enough, and loses digits above a = 10⁴, where Barndorff-Nielsen's r* is good to 1e-7.
pub fn gamma_tails(a: f64, w: f64) -> Tails {
    let g = a * w.exp();
    if a > 1e4 && g.is_finite() && g > 0.0 {
        let eta = (2.0 * exp_excess(w)).sqrt().copysign(w);
        let shift =
            if eta.abs() < 1e-3 { 1.0 / 3.0 - eta / 36.0 } else { (w.exp_m1() / eta).ln() / eta };
        normal_tails(a.sqrt() * eta + shift / a.sqrt())
    } else if g < 1e-8 {
        let below = (a * (a.ln() + w) - ln_gamma(a + 1.0)).exp() * (1.0 - a * g / (a + 1.0));
        Tails::exceeded(below).swapped()
    } else if !g.is_finite() {
        Tails::ALL_BELOW
    } else if g < a.max(1.0) {
        Tails::exceeded(gamma::gamma_lr(a, g)).swapped()
    } else {
        Tails::exceeded(gamma::gamma_ur(a, g))
    }
}

/// A first guess at the inverse of [`gamma_tails`]: Wilson–Hilferty, or the series where that fails.
pub fn gamma_quantile_guess(a: f64, below: f64, probit: f64) -> f64 {
    let cube_root = probit / (3.0 * a.sqrt()) - 1.0 / (9.0 * a);
    if cube_root > -0.5 {
        3.0 * cube_root.ln_1p()
    } else {
        (below.ln() + ln_gamma(a + 1.0)) / a - a.ln()
    }
}

/// The inverse of [`gamma_tails`]. Both log tails are concave in w, so Newton's method converges.
pub fn gamma_quantile(a: f64, target: Tails) -> f64 {
    let peak = ln_gamma_peak(a);
    let mut w = gamma_quantile_guess(a, target.below, target.probit());
    for _ in 0..60 {
        let at = gamma_tails(a, w);
        let (found, wanted, sign) = if target.above < 0.5 {
            (at.above, target.above, 1.0)
        } else {
            (at.below, target.below, -1.0)
        };
        let miss = (found / wanted).ln();
        let step = sign * miss * found / (peak - a * exp_excess(w)).exp();
        if !step.is_finite() {
            break;
        }
        w += step.min(2.0);
        if miss.abs() < 1e-7 {
            break;
        }
    }
    w
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fall_of_the_gamma_peak_is_that_of_statrs() {
        let peak = |a: f64| a * a.ln() - a - ln_gamma(a);
        for (k, a) in [(0.5, 2.0), (3.0, 0.1), (3.0, 400.0), (9.0, 2.0), (1200.0, 25.0)] {
            assert!((ln_gamma_peak_fall(k, a) - peak(k) + peak(k + a)).abs() < 1e-7, "{k} {a}");
        }
    }

    #[test]
    fn trigamma_has_its_known_values() {
        assert!((trigamma(1.0) - PI * PI / 6.0).abs() < 1e-13);
        assert!((trigamma(0.5) - PI * PI / 2.0).abs() < 1e-13);
    }

    #[test]
    fn gamma_tails_and_quantiles_invert_at_every_shape() {
        for a in [0.01, 0.1, 0.5, 1.0, 7.0, 300.0, 9999.0, 1e5, 1e8] {
            for p in [1e-12, 1e-3, 0.3, 0.5] {
                let upper = Tails::exceeded(p);
                assert!(
                    (gamma_tails(a, gamma_quantile(a, upper)).above / p - 1.0).abs() < 1e-8,
                    "above {a} {p}"
                );
                assert!(
                    (gamma_tails(a, gamma_quantile(a, upper.swapped())).below / p - 1.0).abs()
                        < 1e-8,
                    "below {a} {p}"
                );
            }
        }
    }
}
