//! A predictive exceedance curve, tabulated once and only where it is asked for.
//!
//! The table is a dyadic lattice on a fixed scale of discharge, so a value never depends on what was
//! asked before. Return periods, plots and mixtures all read from it.

use crate::engine::numeric::roots::newton_root;
use crate::engine::numeric::sample::percentile;
use crate::engine::numeric::simd::NORMAL_PEAK;
use crate::engine::numeric::special::{Tails, normal_tails};
use crate::engine::posterior::Chance;
use crate::engine::record::evidence::Evidence;
use std::sync::{Mutex, PoisonError};

/// The spread is at least this share of the record's range, for a record that is mostly tied.
const LEAST_SPREAD: f64 = 1e-3;
/// That of a scant record is at least this share of its median, as nearly every river's is.
const LEAST_SCANT_SPREAD: f64 = 0.2;
/// The largest standardised discharge whose square is finite.
const LARGEST_STANDARDISED: f64 = 1e150;
/// A root beyond this ξ, where the standardised discharge nears that limit, does not exist.
const FARTHEST_POSITION: f64 = 340.0;
/// The longest step in ξ that may end a search. Where a distribution function is nearly flat, a small
/// miss is a long way, and the slope says little about it.
const LONGEST_LAST_STEP: f64 = 0.005;
/// The probabilities that have a probit of any use: the sum over the nodes is not exact beyond them.
const PROBABILITIES: (f64, f64) = (1e-19, 1.0 - 1e-9);
/// Probits just inside those of [`PROBABILITIES`]. A cell beyond them has the probability 1 or 0.
const SATURATED_PROBITS: (f64, f64) = (-5.9, 8.9);

/// ξ = asinh((x − centre) / spread): linear through the record and logarithmic in the tails.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    centre: f64,
    pub spread: f64,
}

impl Scale {
    pub fn new(evidence: &Evidence) -> Self {
        let at = |share| percentile(&evidence.exact, share);
        let least = match evidence.is_scant() {
            true => LEAST_SCANT_SPREAD * at(0.5),
            false => LEAST_SPREAD * (at(1.0) - at(0.0)),
        };
        Self { centre: at(0.5), spread: (at(0.85) - at(0.15)).max(least) }
    }

    pub fn position(&self, discharge: f64) -> f64 {
        let z = ((discharge - self.centre) / self.spread)
            .clamp(-LARGEST_STANDARDISED, LARGEST_STANDARDISED);
        (z.abs() + (z * z + 1.0).sqrt()).ln().copysign(z)
    }

    /// The discharge and its derivative in ξ.
    pub fn discharge(&self, position: f64) -> (f64, f64) {
        let (up, half) = (position.exp(), 0.5 * self.spread);
        (self.centre + half * (up - up.recip()), half * (up + up.recip()))
    }

    pub fn discharge_at(&self, position: f64) -> f64 {
        self.discharge(position).0
    }

    /// The discharge at which a probability that rises with it (or falls) reaches `target`.
    /// The search ends with a Newton step from within `tolerance` on the probit scale.
    pub fn solve(
        &self,
        chance: impl Fn(f64) -> Chance,
        rises: bool,
        target: f64,
        start: f64,
        tolerance: f64,
    ) -> Option<f64> {
        let wanted = Tails::exceeded(target).probit();
        let miss = |position: f64| {
            let (discharge, stretch) = self.discharge(position);
            let (probit, slope) = probit_and_slope(chance(discharge), stretch);
            (if rises { wanted - probit } else { probit - wanted }, slope)
        };
        let start = if start.is_finite() { self.position(start) } else { 0.0 };
        newton_root(miss, start, FARTHEST_POSITION, tolerance, LONGEST_LAST_STEP)
            .map(|position| self.discharge_at(position))
    }
}

/// The probit of a chance and the size of its slope in ξ, which is zero where it saturates.
fn probit_and_slope(chance: Chance, stretch: f64) -> (f64, f64) {
    let probability = chance.probability.clamp(PROBABILITIES.0, PROBABILITIES.1);
    let probit = Tails::exceeded(probability).probit();
    let slope = chance.density * stretch / (NORMAL_PEAK * (-0.5 * probit * probit).exp());
    (probit, if probability == chance.probability { slope } else { 0.0 })
}

/// The widest cell in ξ, and how often it may be halved before the sum is taken directly.
const WIDEST: f64 = 0.5;
const HALVINGS: u32 = 5;
/// The largest cubic term, and change of slope, of a cell per unit of its rise in the probit. They keep
/// the interpolation's error near 1e-4.
const LARGEST_CUBIC: f64 = 0.012;
const LARGEST_BEND: f64 = 0.3;
/// The least and greatest rise that those limits scale with, so that a flat cell can pass and a steep
/// one gains nothing.
const COUNTED_RISE: (f64, f64) = (0.1, 1.0);
/// Beyond this probit, about 30,000 years, an error in the probit moves a discharge less and less.
const FAR_PROBIT: f64 = 4.0;
/// Below this probit, that of 1.07 years, the curve is steep, and the same holds with this factor.
const NEAR_PROBIT: (f64, f64) = (-1.5, 4.0);
/// Below this probit, that of 1.0005 years, a straight line serves. Many curves end abruptly there.
const STRAIGHT_PROBIT: f64 = -3.3;

pub struct Curve {
    scale: Scale,
    /// (lattice index, probit, slope), in the order computed.
    knots: Mutex<Vec<(i64, f64, f64)>>,
}

impl Curve {
    pub fn new(scale: Scale) -> Self {
        Self { scale, knots: Mutex::default() }
    }

    /// The probability that `sum` gives, by cubic Hermite interpolation of its probit, in a cell that is
    /// halved until its third derivative shows an error below about 1e-4. Every call must give the same `sum`.
    pub fn exceedance(&self, sum: impl Fn(f64) -> Chance, discharge: f64) -> Chance {
        let mut knots = self.knots.lock().unwrap_or_else(PoisonError::into_inner);
        let finest = WIDEST / f64::from(1 << HALVINGS);
        let mut knot = |index: i64| {
            let (_, probit, slope) =
                knots.iter().copied().find(|knot| knot.0 == index).unwrap_or_else(|| {
                    let (discharge, stretch) = self.scale.discharge(index as f64 * finest);
                    let (probit, slope) = probit_and_slope(sum(discharge), stretch);
                    knots.push((index, probit, slope));
                    (index, probit, slope)
                });
            (probit, slope)
        };
        let position = self.scale.position(discharge);
        for cells in (0..=HALVINGS).rev().map(|halvings| 1_i64 << halvings) {
            let width = cells as f64 * finest;
            let cell = (position / width).floor();
            let ((from, leaving), (to, arriving)) =
                (knot(cell as i64 * cells), knot((cell as i64 + 1) * cells));
            if from > SATURATED_PROBITS.1 || to < SATURATED_PROBITS.0 {
                return Chance { probability: f64::from(to < 0.0), density: 0.0 };
            }
            let (rise, leaving, arriving) = (to - from, leaving * width, arriving * width);
            let (leaving, arriving) =
                if to < STRAIGHT_PROBIT { (rise, rise) } else { (leaving, arriving) };
            let (cubic, bend) = (leaving + arriving - 2.0 * rise, arriving - leaving);
            let leniency = 1.0
                + (from - FAR_PROBIT).max(0.0).powi(2)
                + NEAR_PROBIT.1 * (NEAR_PROBIT.0 - to).max(0.0).powi(2);
            let allowance = rise.clamp(COUNTED_RISE.0, COUNTED_RISE.1) * leniency;
            let is_smooth =
                cubic.abs() < LARGEST_CUBIC * allowance && bend.abs() < LARGEST_BEND * allowance;
            if is_smooth && leaving > 0.0 {
                let (s, square) = (position / width - cell, rise - leaving - cubic);
                let probit = from + s * (leaving + s * (square + s * cubic));
                let slope = (leaving + s * (2.0 * square + 3.0 * s * cubic)) / width;
                let stretch = self.scale.spread.hypot(discharge - self.scale.centre);
                return Chance {
                    probability: normal_tails(probit).above,
                    density: NORMAL_PEAK * (-0.5 * probit * probit).exp() * slope / stretch,
                };
            }
        }
        sum(discharge)
    }
}
