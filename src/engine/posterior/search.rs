//! The range of discharges in which a posterior holds, and the search for one within it.

use super::chance::Chance;
use crate::engine::numeric::roots::{newton_root, rising_root, secant_root};
use crate::engine::numeric::special::Tails;

/// A search runs in the logarithm of the excess over the range's lower end, in units of its spread.
const LN_EXCESSES: (f64, f64) = (-30.0, 200.0);
const TOLERANCE: f64 = 1e-5;
const FIRST_STEP: f64 = 0.2;
/// A search by secants ends with a step from within this of zero, that is no longer than this.
const LAST_SECANT: (f64, f64) = (0.01, 0.01);
/// The same for Newton's method, whose error is then of the square.
const LAST_NEWTON: (f64, f64) = (3e-3, 3e-3);
/// A limit's search sees no probability nearer than this to 0 or 1, so that its probit is finite.
const LEAST_SHARE: f64 = 1e-9;

pub(super) fn probit(share: f64) -> f64 {
    -Tails::exceeded(share.clamp(LEAST_SHARE, 1.0 - LEAST_SHARE)).probit()
}

#[derive(Clone, Copy, Debug)]
pub struct Range {
    /// Nothing is known of smaller floods. Without one, the curves hold down to a dry year.
    pub threshold: Option<f64>,
    /// About how far a usual flood lies above the lower end.
    pub spread: f64,
}

impl Range {
    pub fn least(self) -> f64 {
        self.threshold.unwrap_or(f64::MIN_POSITIVE)
    }

    /// The root of a rising function of the discharge. One below the range is unknown if that ends
    /// at a threshold, and else zero.
    pub fn solve(self, miss: impl Fn(f64) -> f64, start: Option<f64>) -> Option<f64> {
        let least = self.least();
        let discharge = |at: f64| least + self.spread * at.exp();
        let position = |x: f64| ((x - least).max(0.0) / self.spread).ln();
        let start = start.map_or(0.0, position).clamp(LN_EXCESSES.0, LN_EXCESSES.1);
        let root = rising_root(|at| miss(discharge(at)), start, FIRST_STEP, LN_EXCESSES, TOLERANCE);
        root.map(discharge)
            .or_else(|| (self.threshold.is_none() && miss(least) >= 0.0).then_some(0.0))
    }

    /// The discharges at which a nearly straight probit reaches two values, the lower first. From a
    /// `start` between them this takes a third of the evaluations of [`Self::solve`].
    pub fn solve_both(
        self,
        probit: impl Fn(f64) -> f64,
        wanted: [f64; 2],
        start: Option<f64>,
    ) -> [Option<f64>; 2] {
        let middle =
            start.filter(|&start| start > self.least()).map(|start| (start, probit(start)));
        let mut first_slope = 0.5 * (wanted[1] - wanted[0]) / FIRST_STEP;
        wanted.map(|wanted| {
            let by_secants = middle.and_then(|(start, at_start)| {
                let discharge = |at: f64| self.least() + (start - self.least()) * at.exp();
                let miss = |at: f64| probit(discharge(at)) - wanted;
                let first = ((wanted - at_start) / first_slope).clamp(-1.0, 1.0);
                let root = secant_root(
                    miss,
                    (0.0, at_start - wanted),
                    first,
                    -LN_EXCESSES.0,
                    LAST_SECANT,
                )?;
                first_slope = Some((wanted - at_start) / root)
                    .filter(|&slope| slope > 0.0)
                    .unwrap_or(first_slope);
                Some(discharge(root))
            });
            by_secants.or_else(|| self.solve(|x| probit(x) - wanted, start))
        })
    }

    /// The discharge at which a chance that falls with it reaches `target`.
    pub fn exceeded(
        self,
        chance: impl Fn(f64) -> f64,
        target: f64,
        start: Option<f64>,
    ) -> Option<f64> {
        self.solve(|x| (target / chance(x).max(f64::MIN_POSITIVE)).ln(), start)
    }

    /// The same by Newton's method, for a chance that comes with its density.
    pub fn exceeded_smoothly(
        self,
        chance: impl Fn(f64) -> Chance,
        target: f64,
        start: Option<f64>,
    ) -> Option<f64> {
        let by_newton = start.filter(|&start| start > self.least()).and_then(|start| {
            let excess = |at: f64| (start - self.least()) * at.exp();
            let miss = |at: f64| {
                let Chance { probability, density } = chance(self.least() + excess(at));
                let probability = probability.max(f64::MIN_POSITIVE);
                ((target / probability).ln(), density * excess(at) / probability)
            };
            newton_root(miss, 0.0, -LN_EXCESSES.0, LAST_NEWTON.0, LAST_NEWTON.1)
                .map(|at| self.least() + excess(at))
        });
        by_newton
            .or_else(|| self.exceeded(|discharge| chance(discharge).probability, target, start))
    }
}
