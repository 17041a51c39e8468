//! The passes over the exact values, which are most of a fit's work.
//!
//! ℓ is counted from the median value, so that what is summed is small and keeps its digits.

use crate::engine::family::{Form, Standard, Structure, Transform};
use crate::engine::numeric::sample::percentile;
use crate::engine::numeric::simd::{self, LANES, Lanes, total};
use crate::engine::numeric::single;

/// Stands for ℓ = −∞ outside the support, where an infinity would breed NaN.
pub const OUTSIDE: f64 = -1e30;
/// Nearer to 1 than this, ln x is x − 1 to the last digit.
const NEAR_ONE: f64 = 1e-8;

/// ℓ(y).
#[inline(always)]
pub fn transform(kind: Transform, form: &Form, y: f64) -> f64 {
    let distance = y - form.origin;
    match kind {
        Transform::Linear => distance,
        Transform::Log if form.slope * distance > 1e-300 => ln_often_of_one(form.slope * distance),
        Transform::Log => OUTSIDE,
    }
}

/// The same in each lane.
#[inline(always)]
pub fn transform_lanes(kind: Transform, form: &Form, y: &Lanes) -> Lanes {
    let mut out = [0.0; LANES];
    for i in 0..LANES {
        let distance = y[i] - form.origin;
        let x = form.slope * distance;
        let logarithm = if x > 1e-300 { simd::ln(x) } else { OUTSIDE };
        out[i] = if kind == Transform::Linear { distance } else { logarithm };
    }
    out
}

/// ln x, quickly for the families whose ℓ is zero at the median.
#[inline(always)]
pub fn ln_often_of_one(x: f64) -> f64 {
    if (x - 1.0).abs() < NEAR_ONE { x - 1.0 } else { x.ln() }
}

/// How exact the log likelihood is.
#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    /// To about 1e-7 a value, which an integral does not notice.
    Single,
    /// Smooth enough to search for a maximum.
    Double,
}

/// The exact values under one origin and slope.
pub struct Transformed {
    structure: Structure,
    n: usize,
    /// The values as y, rising and padded with the median, where ℓ counts as zero.
    y: Vec<Lanes>,
    /// 1 for the real values.
    mask: Vec<single::Lanes>,
    median: f64,
    values: Values,
    at_median: f64,
    mean_from_median: f64,
    /// Of ℓ, for the normal only.
    pub variance: f64,
    /// Σ ln |dℓ/dy|.
    pub ln_slopes: f64,
}

/// ℓ less its value at the median.
enum Values {
    Double(Vec<Lanes>),
    Single {
        values: Vec<single::Lanes>,
        /// y less the lowest, the median and the highest, in units of `range`.
        distances: [Vec<single::Lanes>; 3],
        range: f64,
    },
}

fn blocks<T>(n: usize, value: impl Fn(usize) -> T) -> Vec<[T; LANES]> {
    (0..n).step_by(LANES).map(|first| std::array::from_fn(|i| value(first + i))).collect()
}

impl Transformed {
    pub fn new(structure: Structure, precision: Precision, exact: &[f64]) -> Self {
        let (n, median) = (exact.len(), structure.y(percentile(exact, 0.5)));
        let y = blocks(n, |i| exact.get(i).map_or(median, |&x| structure.y(x)));
        let all = y.as_flattened();
        let range = all[n - 1] - all[0];
        // The other structures pass over the data too seldom to gain.
        let is_costly =
            structure.transform == Transform::Log && structure.standard != Standard::Normal;
        let values = if precision == Precision::Single && is_costly && range > 0.0 {
            let counted = |from: f64| blocks(n, |i| ((all[i] - from) / range) as f32);
            let distances = [all[0], median, all[n - 1]].map(counted);
            Values::Single { values: blocks(n, |_| 0.0), distances, range }
        } else {
            Values::Double(y.clone())
        };
        Self {
            structure,
            n,
            y,
            mask: blocks(n, |i| f32::from(i < n)),
            median,
            values,
            at_median: 0.0,
            mean_from_median: 0.0,
            variance: 0.0,
            ln_slopes: 0.0,
        }
    }

    pub fn mean(&self) -> f64 {
        self.at_median + self.mean_from_median
    }

    /// The largest power · (ℓ − mean ℓ).
    #[inline(always)]
    pub fn top(&self, power: f64) -> f64 {
        let at = |i: usize| match &self.values {
            Values::Double(values) => values.as_flattened()[i],
            Values::Single { values, .. } => values.as_flattened()[i].into(),
        };
        let scaled = |i: usize| power * (at(i) - self.mean_from_median);
        scaled(0).max(scaled(self.n - 1))
    }

    /// Moves to a form's origin and slope. False if a value lies outside its support.
    #[inline(always)]
    pub fn move_to(&mut self, form: &Form) -> bool {
        let (kind, n, distance) =
            (self.structure.transform, self.n as f64, self.median - form.origin);
        // The value that is nearest to the origin.
        let end = self.y.as_flattened()[if form.slope > 0.0 { 0 } else { self.n - 1 }];
        let is_inside = kind == Transform::Linear || form.slope * (end - form.origin) > 1e-300;
        if !is_inside {
            return false;
        }
        let sum = match &mut self.values {
            Values::Double(values) => {
                let (mut sum, ratio) = ([0.0; LANES], distance.recip());
                for (out, y) in values.iter_mut().zip(&self.y) {
                    let mut values = *y;
                    for i in 0..LANES {
                        values[i] = match kind {
                            Transform::Linear => values[i] - self.median,
                            Transform::Log => simd::ln(ratio * (values[i] - form.origin)),
                        };
                        sum[i] += values[i];
                    }
                    *out = values;
                }
                total(&sum)
            }
            Values::Single { values, distances: [lowest, median, highest], range } => {
                // Counted from that end nothing cancels near 0, and from the median nothing near 1.
                let from_end = if form.slope > 0.0 { lowest } else { highest };
                let at_end = (((end - form.origin) / distance) as f32).max(f32::MIN_POSITIVE);
                let (mut sum, ratio) = ([0.0; LANES], (*range / distance) as f32);
                for ((out, from_end), from_median) in values.iter_mut().zip(from_end).zip(median) {
                    let mut values = *from_end;
                    for i in 0..LANES {
                        values[i] = single::ln_with(
                            ratio.mul_add(values[i], at_end),
                            ratio * from_median[i],
                        );
                        sum[i] += values[i];
                    }
                    *out = values;
                }
                total(&sum).into()
            }
        };
        (self.at_median, self.mean_from_median) = (transform(kind, form, self.median), sum / n);
        self.ln_slopes =
            if kind == Transform::Log { -n * simd::ln(distance.abs()) - sum } else { 0.0 };
        if self.structure.standard == Standard::Normal {
            self.variance = self.mean_of(
                #[inline(always)]
                |value| value * value,
            );
        }
        true
    }

    #[inline(always)]
    fn block(&self, index: usize) -> Lanes {
        match &self.values {
            Values::Double(values) => values[index],
            Values::Single { values, .. } => single::widened(&values[index]),
        }
    }

    /// The mean of a function of ℓ − mean ℓ.
    #[inline(always)]
    fn mean_of(&self, f: impl Fn(f64) -> f64) -> f64 {
        let mut sum = [0.0; LANES];
        for (index, mask) in self.mask.iter().enumerate() {
            let values = self.block(index);
            for i in 0..LANES {
                sum[i] = f(values[i] - self.mean_from_median).mul_add(mask[i].into(), sum[i]);
            }
        }
        total(&sum) / self.n as f64
    }

    /// ln mean exp(power · (ℓ − mean ℓ)).
    #[inline(always)]
    pub fn ln_mean_power(&self, power: f64) -> f64 {
        let top = self.top(power);
        if let Values::Single { values, .. } = &self.values
            && top < single::LARGEST_EXPONENT.into()
        {
            // The exponents sum to zero. What is left is small where a large shape multiplies it.
            let (mut sum, shift) = ([0.0; LANES], (-power * self.mean_from_median) as f32);
            for (values, mask) in values.iter().zip(&self.mask) {
                for i in 0..LANES {
                    let excess = single::exp_excess(values[i].mul_add(power as f32, shift));
                    sum[i] = excess.mul_add(mask[i], sum[i]);
                }
            }
            return simd::ln(1.0 + f64::from(total(&sum)) / self.n as f64);
        }
        let mean = self.mean_of(
            #[inline(always)]
            |value| simd::exp(power.mul_add(value, -top)),
        );
        simd::ln(mean) + top
    }

    /// exp(power · ℓ) of each value.
    #[inline(always)]
    pub fn raise(&self, power: f64, out: &mut Vec<Lanes>) {
        out.resize(self.mask.len(), [0.0; LANES]);
        for (index, out) in out.iter_mut().enumerate() {
            let mut values = self.block(index);
            for value in &mut values {
                *value = simd::exp(power.mul_add(*value, power * self.at_median));
            }
            *out = values;
        }
    }
}
