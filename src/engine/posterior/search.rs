//! The range of discharges in which a posterior holds, and the search for one within it.

use crate::engine::numeric::roots::rising_root;

/// A search runs in the logarithm of the excess over the range's lower end, in units of its spread.
const LN_EXCESSES: (f64, f64) = (-30.0, 200.0);
const TOLERANCE: f64 = 1e-5;
const FIRST_STEP: f64 = 0.2;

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
        if miss(least) >= 0.0 {
            return self.threshold.is_none().then_some(0.0);
        }
        let discharge = |at: f64| least + self.spread * at.exp();
        let position = |x: f64| ((x - least).max(0.0) / self.spread).ln();
        let start = start.map_or(0.0, position).clamp(LN_EXCESSES.0, LN_EXCESSES.1);
        rising_root(|at| miss(discharge(at)), start, FIRST_STEP, LN_EXCESSES, TOLERANCE)
            .map(discharge)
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
}
