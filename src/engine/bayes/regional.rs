//! A prior on how a river's floods grow, and perhaps on its index flood.
//!
//! A family's parameters are taken as ψ = ln median, the *spread* τ = ln(scale / median) and the
//! shape κ. For a family of ln x the spread is the log of its scale. The prior is a Student t in
//! (τ, κ), which yields to a river that is unlike its region sooner than a normal would. In ψ it is
//! flat, or an independent t from a regression.

use crate::engine::family::shape::SHAPE;
use crate::engine::family::{Family, Fitted, Form, Params, Structure};
use crate::engine::numeric::simd::{self, LANES, Lanes};
use crate::engine::numeric::special::Tails;
use crate::engine::record::evidence::Evidence;
use nalgebra::{Matrix2, Vector2};
use statrs::distribution::{Continuous, ContinuousCDF, StudentsT};
use std::f64::consts::TAU;

/// (τ, κ).
pub type Growth = Vector2<f64>;

/// The t's degrees of freedom. From 6 to 40, backtests hardly tell one from another.
pub const FREEDOM: f64 = 10.0;
/// Beyond this distance in τ, a factor of 20, the prior dies out like a normal. The t's own tail
/// would let a record of one or two values have any spread at all.
const FARTHEST_SPREAD: f64 = 3.0;
/// The most degrees of freedom of the index flood's prior at a gauge. The factor on its scale
/// keeps its 90% interval within a tenth of the regression's own.
const YIELDING_FREEDOM: f64 = 4.0;
const YIELDING_SCALE: f64 = 0.85;
/// The log density of parameters whose median is not positive.
const IMPOSSIBLE: f64 = -1e30;

/// What the rivers of the world are like under a family that can be pooled.
#[derive(Clone, Copy)]
pub struct Usual {
    pub name: &'static str,
    pub growth: [f64; 2],
    /// The usual sd of each between the rivers of one region.
    pub scatter: [f64; 2],
}

/// These are starting points and very weak priors, rounded from the British and American gauges.
pub const POOLED: [Usual; 3] = [
    Usual { name: "gev", growth: [-1.1, -0.1], scatter: [0.25, 0.1] },
    Usual { name: "generalised-logistic", growth: [-1.5, -0.2], scatter: [0.25, 0.08] },
    Usual { name: "log-pearson3", growth: [-0.8, -0.1], scatter: [0.25, 0.35] },
];

impl Usual {
    /// None if the family cannot be pooled.
    pub fn of(name: &str) -> Option<Self> {
        POOLED.into_iter().find(|usual| usual.name == name)
    }
}

/// A Student t for ln median.
#[derive(Clone, Copy, Debug)]
pub struct IndexFloodPrior {
    pub ln_median: f64,
    pub scale: f64,
    pub freedom: f64,
}

impl IndexFloodPrior {
    /// As the prior of a river with a record. Its tails are heavier than those of the growth's prior,
    /// so that a record that is far from the regression moves the median, and not the spread.
    pub fn yielding(self) -> Self {
        Self {
            freedom: self.freedom.min(YIELDING_FREEDOM),
            scale: self.scale * YIELDING_SCALE,
            ..self
        }
    }

    /// The median flood with this normal score, by Wallace's (1959) approximation to the t. From four
    /// degrees of freedom that is good to 1% of the t within two sd.
    pub fn at_score(&self, z: f64) -> f64 {
        let scaled = z * (8.0 * self.freedom + 3.0) / (8.0 * self.freedom + 1.0);
        let t = (self.freedom * (scaled * scaled / self.freedom).exp_m1()).sqrt().copysign(z);
        (self.ln_median + self.scale * t).exp()
    }

    /// The limits of the median flood that leave `tail` on each side.
    pub fn interval(&self, tail: f64) -> [f64; 2] {
        let t = StudentsT::new(0.0, self.scale, self.freedom)
            .map_or(0.0, |t| t.inverse_cdf(1.0 - tail));
        [-t, t].map(|error| (self.ln_median + error).exp())
    }

    fn ln_peak(&self) -> f64 {
        StudentsT::new(0.0, self.scale, self.freedom).map_or(0.0, |t| t.ln_pdf(0.0))
    }

    /// The log density less that at the centre.
    #[inline(always)]
    fn ln_relative(&self, ln_median: f64) -> f64 {
        let t = simd::limit((ln_median - self.ln_median) / self.scale, -1e100, 1e100);
        -0.5 * (self.freedom + 1.0) * simd::ln(1.0 + t * t / self.freedom)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct RegionalPrior {
    pub centre: Growth,
    /// The t's matrix of scale.
    pub scale: Matrix2<f64>,
    inverse: Matrix2<f64>,
    ln_peak: f64,
    /// With the log of its largest density.
    index_flood: Option<(IndexFloodPrior, f64)>,
}

impl RegionalPrior {
    pub fn new(centre: Growth, scale: Matrix2<f64>) -> Self {
        let inverse = scale.try_inverse().unwrap_or_default();
        Self {
            centre,
            scale,
            inverse,
            ln_peak: -TAU.ln() - 0.5 * scale.determinant().ln(),
            index_flood: None,
        }
    }

    /// The same prior with all its mass between the shape's bounds.
    pub fn within(self, (low, high): (f64, f64)) -> Self {
        let shape = StudentsT::new(self.centre.y, self.scale.m22.sqrt(), FREEDOM);
        let mass = shape.map_or(1.0, |t| t.cdf(high) - t.cdf(low));
        Self { ln_peak: self.ln_peak - mass.max(f64::MIN_POSITIVE).ln(), ..self }
    }

    pub fn with_index_flood(self, prior: Option<IndexFloodPrior>) -> Self {
        Self { index_flood: prior.map(|prior| (prior, prior.ln_peak())), ..self }
    }

    /// For evidence that a trend has moved: the index flood of the record's own years moves with it.
    pub(super) fn for_evidence(mut self, evidence: &Evidence) -> Self {
        self.index_flood
            .iter_mut()
            .for_each(|(prior, _)| prior.ln_median += evidence.ln_trend_factor);
        self
    }

    pub fn covariance(&self) -> Matrix2<f64> {
        self.scale * FREEDOM / (FREEDOM - 2.0)
    }

    pub fn ln_peak(&self) -> f64 {
        self.ln_peak
    }

    /// 1 + d' S⁻¹ d / ν at this distance d from the centre.
    #[inline(always)]
    pub fn remoteness(&self, spread: f64, shape: f64) -> f64 {
        let inverse = &self.inverse;
        let squared = spread * (inverse.m11 * spread + 2.0 * inverse.m12 * shape)
            + inverse.m22 * shape * shape;
        1.0 + squared / FREEDOM
    }

    /// Per unit of τ and κ.
    #[inline(always)]
    pub fn ln_density(&self, spread: f64, shape: f64) -> f64 {
        let (spread, shape) = (spread - self.centre.x, shape - self.centre.y);
        let beyond = simd::limit(spread.abs() - FARTHEST_SPREAD, 0.0, 1e6);
        self.ln_peak
            - (0.5 * FREEDOM + 1.0) * simd::ln(self.remoteness(spread, shape))
            - beyond * beyond
    }

    /// Of the shape alone, up to a constant.
    pub(super) fn ln_shape_density(&self, shape: f64) -> f64 {
        let squared = (shape - self.centre.y).powi(2) / self.scale.m22;
        -0.5 * (FREEDOM + 1.0) * (squared / FREEDOM).ln_1p()
    }

    /// The log factor on the flat measure at the family's usual parameters.
    pub fn ln_factor(&self, family: &dyn Family, params: &Params) -> f64 {
        let ln_median = family.quantile(params, Tails::exceeded(0.5)).ln();
        let ln_divisor = if family.structure().of_logarithms { 0.0 } else { ln_median };
        let ln_factor = self.ln_density(params[1] - ln_divisor, params[SHAPE]) - ln_divisor
            + self
                .index_flood
                .map_or(0.0, |(prior, ln_peak)| ln_peak + prior.ln_relative(ln_median));
        if ln_divisor.is_finite() { ln_factor } else { f64::NEG_INFINITY }
    }

    /// Adds the same at offsets of a form.
    #[inline(always)]
    pub(super) fn add_ln_factors(&self, place: &Place, offsets: &Lanes, sums: &mut Lanes) {
        let mut ln_medians = [0.0; LANES];
        for i in 0..LANES {
            let (spread, ln_divisor, ln_median) = place.at(offsets[i]);
            let ln_factor = self.ln_density(spread, place.shape) - ln_divisor;
            sums[i] += if ln_divisor > IMPOSSIBLE { ln_factor } else { IMPOSSIBLE };
            ln_medians[i] = ln_median;
        }
        if let Some((prior, ln_peak)) = &self.index_flood {
            for i in 0..LANES {
                sums[i] += ln_peak + prior.ln_relative(ln_medians[i]);
            }
        }
    }
}

/// The distribution with this growth and median.
pub fn with_median(family: &'static dyn Family, growth: Growth, median: f64) -> Fitted {
    let of_logarithms = family.structure().of_logarithms;
    let ln_scale = growth.x + if of_logarithms { 0.0 } else { median.ln() };
    let mut params = [0.0, ln_scale, growth.y, 0.0];
    let at_zero = family.quantile(&params, Tails::exceeded(0.5));
    params[0] = if of_logarithms { (median / at_zero).ln() } else { median - at_zero };
    Fitted { distribution: family, params }
}

/// What a form fixes of (ψ, τ, κ).
pub(super) struct Place {
    pub shape: f64,
    form: Form,
    of_logarithms: bool,
    /// The median of the standard distribution.
    standard_median: f64,
    /// At an offset of zero.
    ln_scale: f64,
}

impl Place {
    pub fn new(structure: Structure, form: &Form, standard_median: f64) -> Self {
        let of_logarithms = structure.of_logarithms;
        let root = form.a.sqrt();
        Self {
            shape: if of_logarithms {
                (2.0 / root).copysign(form.slope)
            } else {
                form.power.recip()
            },
            form: *form,
            of_logarithms,
            standard_median,
            ln_scale: -(form.slope * form.power * root).abs().ln(),
        }
    }

    /// The spread, the log of what the scale was divided by for it, and ψ. A family of ln x divides
    /// by nothing, and its location is ψ up to a shift.
    #[inline(always)]
    pub fn at(&self, offset: f64) -> (f64, f64, f64) {
        let Form { origin, slope, power, .. } = self.form;
        let median = origin + simd::exp((self.standard_median - offset) / power) / slope;
        let ln_divisor = if self.of_logarithms {
            0.0
        } else if median > 1e-300 {
            simd::ln(median)
        } else {
            IMPOSSIBLE
        };
        let ln_median = if self.of_logarithms { median } else { ln_divisor };
        (self.ln_scale - offset / power - ln_divisor, ln_divisor, ln_median)
    }
}
