//! A block of nodes, each of which maps a discharge to its standard variable.
//!
//! Every node is counted from the record's median. What is left of ℓ and of the offset is then of the
//! size of v itself, so single precision is enough however narrow the record or slight the shape.

use super::transformed::{OUTSIDE, ln_often_of_one};
use crate::engine::family::{Form, Structure, Transform};
use crate::engine::numeric::simd::{self, LANES, limit};
use crate::engine::numeric::single::{self, Lanes};

/// A v that is beyond all probability, and whose square is finite.
const FARTHEST: f32 = 1e15;
/// While slope · (y − origin) has a size between these, single precision gives ℓ to about 1e-5.
const SINGLE_SIZES: (f32, f32) = (5e-3, 1e15);

/// Counts forms from one y, which lies in the support of all.
pub struct Centring {
    transform: Transform,
    centre: f64,
    /// The latest slope · (centre − origin), with its logarithm.
    latest: (f64, f64),
}

impl Centring {
    pub fn new(structure: Structure, centre: f64) -> Self {
        Self { transform: structure.transform, centre, latest: (1.0, 0.0) }
    }

    /// The same distribution, as a form whose ℓ is zero at the centre, with its offset.
    pub fn apply(&mut self, form: &Form, offset: f64) -> (Form, f64) {
        let distance = self.centre - form.origin;
        if self.transform == Transform::Linear {
            return (Form { origin: self.centre, ..*form }, offset + form.power * distance);
        }
        let x = form.slope * distance;
        if x != self.latest.0 {
            self.latest = (x, ln_often_of_one(x));
        }
        (Form { slope: distance.recip(), ..*form }, offset + form.power * self.latest.1)
    }
}

/// The lanes of power · ℓ(x) + offset, with their weights. A lane without weight is harmless.
#[derive(Clone, Copy, Default)]
pub struct Terms {
    origin: simd::Lanes,
    slope: simd::Lanes,
    single_slope: Lanes,
    power: Lanes,
    pub offset: Lanes,
    pub weight: Lanes,
    /// 1 where v rises with the discharge, and else −1.
    pub direction: Lanes,
}

impl Terms {
    /// For a form and offset from a [`Centring`].
    #[inline]
    pub fn set(&mut self, i: usize, form: &Form, offset: f64, weight: f64) {
        (self.origin[i], self.slope[i], self.power[i]) =
            (form.origin, form.slope, form.power as f32);
        self.single_slope[i] = form.slope as f32;
        (self.offset[i], self.weight[i]) = (offset as f32, weight as f32);
        self.direction[i] = if form.rises() { 1.0 } else { -1.0 };
    }

    pub fn form(&self, i: usize) -> Form {
        let (origin, slope) = (self.origin[i], self.slope[i]);
        Form { origin, slope, power: self.power[i].into(), ..Form::default() }
    }

    /// ℓ and its derivative, from y less the centre. None if that is too near to the end of a support.
    #[inline(always)]
    fn logarithms_in_single(&self, from_centre: f32) -> Option<(Lanes, Lanes)> {
        let (mut transformed, mut rate, mut is_exact) = ([0.0; LANES], [0.0; LANES], true);
        for i in 0..LANES {
            let excess = self.single_slope[i] * from_centre;
            let x = 1.0 + excess;
            is_exact &= (x.abs() > SINGLE_SIZES.0) & (x.abs() < SINGLE_SIZES.1);
            transformed[i] = if x > 0.0 { single::ln_with(x, excess) } else { OUTSIDE as f32 };
            rate[i] = if x > 0.0 { self.single_slope[i] / x } else { 0.0 };
        }
        is_exact.then_some((transformed, rate))
    }

    /// The same for any y.
    #[inline(always)]
    fn logarithms(&self, y: f64) -> (Lanes, Lanes) {
        let (mut transformed, mut rate) = ([0.0; LANES], [0.0; LANES]);
        for i in 0..LANES {
            let distance = y - self.origin[i];
            let x = self.slope[i] * distance;
            let inside = x as f32 > 0.0;
            transformed[i] = if inside { single::ln_of_double(x) } else { OUTSIDE as f32 };
            rate[i] = if inside { (distance as f32).recip() } else { 0.0 };
        }
        (transformed, rate)
    }

    /// v and the size of its derivative in y. `centre` is that of the [`Centring`].
    #[inline(always)]
    pub fn at(&self, structure: Structure, centre: f64, y: f64) -> (Lanes, Lanes) {
        let from_centre = limit((y - centre) as f32, -f32::MAX, f32::MAX);
        let (transformed, mut rate) = match structure.transform {
            Transform::Linear => ([from_centre; LANES], [1.0; LANES]),
            Transform::Log => match self.logarithms_in_single(from_centre) {
                Some(found) => found,
                None => self.logarithms(y),
            },
        };
        let mut v = [0.0; LANES];
        for i in 0..LANES {
            v[i] =
                limit(self.power[i].mul_add(transformed[i], self.offset[i]), -FARTHEST, FARTHEST);
            rate[i] = limit((self.power[i] * rate[i]).abs(), 0.0, single::LARGEST);
        }
        (v, rate)
    }
}
