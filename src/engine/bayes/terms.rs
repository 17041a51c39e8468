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
        (self.offset[i], self.weight[i]) = (offset as f32, weight as f32);
        self.direction[i] = if form.rises() { 1.0 } else { -1.0 };
    }

    pub fn form(&self, i: usize) -> Form {
        let (origin, slope) = (self.origin[i], self.slope[i]);
        Form { origin, slope, power: self.power[i].into(), ..Form::default() }
    }

    /// v and the size of its derivative in y.
    #[inline(always)]
    pub fn at(&self, structure: Structure, y: f64) -> (Lanes, Lanes) {
        let (mut transformed, mut v, mut rate) = ([0.0; LANES], [0.0; LANES], self.power);
        if structure.transform == Transform::Linear {
            transformed = self.origin.map(|origin| limit((y - origin) as f32, -f32::MAX, f32::MAX));
        } else {
            for i in 0..LANES {
                let distance = y - self.origin[i];
                let x = self.slope[i] * distance;
                let inside = x as f32 > 0.0;
                transformed[i] = if inside { single::ln_of_double(x) } else { OUTSIDE as f32 };
                rate[i] = if inside { rate[i] / distance as f32 } else { 0.0 };
            }
        }
        for i in 0..LANES {
            v[i] =
                limit(self.power[i].mul_add(transformed[i], self.offset[i]), -FARTHEST, FARTHEST);
            rate[i] = limit(rate[i].abs(), 0.0, single::LARGEST);
        }
        (v, rate)
    }
}
