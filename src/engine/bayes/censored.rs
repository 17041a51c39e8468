//! The likelihood of the years that are only known to lie in an interval, as a function of the offset.

use super::transformed::{OUTSIDE, Precision, transform_lanes};
use crate::engine::family::{Form, Standard, Structure, Transform};
use crate::engine::numeric::class::Class;
use crate::engine::numeric::simd::tails::{GammaLanes, LaneTails};
use crate::engine::numeric::simd::{self, LANES, Lanes, vectorised};
use crate::engine::numeric::single;
use crate::engine::record::evidence::Interval;

/// Single precision knows no chance below 1e-20. It serves a window whose middle has none below this.
const LEAST_SINGLE_CHANCE: f32 = 1e-10;
/// A sum of counts times e to this power is still finite.
const LARGEST_EXPONENT: f64 = 600.0;

/// A class in each lane. A lane beyond the last class repeats it, with a count of zero.
struct Block {
    /// The lower ends and the upper, unless no lane has one.
    ends: [Option<[Option<usize>; LANES]>; 2],
    /// Their ℓ, and that times the power.
    transformed: [Lanes; 2],
    scaled: [Lanes; 2],
    counts: Lanes,
    dry: Lanes,
    /// The last two in single precision.
    single: [single::Lanes; 2],
}

pub struct Censored {
    structure: Structure,
    /// As y, and as ℓ.
    thresholds: Vec<Lanes>,
    transformed: Vec<Lanes>,
    classes: Vec<Class>,
    /// Whether all are years with flow that stayed below a threshold.
    are_all_below: bool,
    blocks: Vec<Block>,
    /// One for each threshold, in either precision.
    at_thresholds: (Vec<LaneTails>, Vec<single::tails::LaneTails>),
}

impl Block {
    fn new(classes: &[Class]) -> Self {
        let lanes: [&Class; LANES] = std::array::from_fn(|i| &classes[i.min(classes.len() - 1)]);
        let ends = [lanes.map(|class| class.lower), lanes.map(|class| class.upper)];
        let counts: Lanes =
            std::array::from_fn(|i| classes.get(i).map_or(0.0, |class| class.count));
        let dry = lanes.map(|class| class.dry);
        Self {
            ends: ends.map(|ends| ends.iter().any(Option::is_some).then_some(ends)),
            transformed: [[0.0; LANES]; 2],
            scaled: [[0.0; LANES]; 2],
            counts,
            dry,
            single: [counts, dry].map(|lanes| lanes.map(|value| value as f32)),
        }
    }

    #[inline(always)]
    fn conjugate_sum(&self, offset: f64, precision: Precision) -> f64 {
        let (mut v, mut in_single) = ([0.0; LANES], [0.0; LANES]);
        for i in 0..LANES {
            v[i] = simd::limit(self.scaled[1][i] + offset, -LARGEST_EXPONENT, LARGEST_EXPONENT);
            in_single[i] = v[i] as f32;
        }
        if precision == Precision::Single
            && in_single.iter().fold(true, |all, &v| all & (v < single::LARGEST_EXPONENT))
        {
            for (term, count) in in_single.iter_mut().zip(self.single[0]) {
                *term = count * single::exp(*term);
            }
            return simd::total(&in_single).into();
        }
        for (term, count) in v.iter_mut().zip(self.counts) {
            *term = count * simd::exp(*term);
        }
        simd::total(&v)
    }
}

impl Censored {
    pub fn new(structure: Structure, intervals: &[Interval], chance_of_flow: f64) -> Self {
        let mut distinct: Vec<f64> = Vec::new();
        let mut index = |discharge: f64| {
            let y = structure.y(discharge);
            distinct.iter().position(|&known| known == y).unwrap_or_else(|| {
                distinct.push(y);
                distinct.len() - 1
            })
        };
        let class = |interval: &Interval| Class {
            lower: interval.lower.map(&mut index),
            upper: interval.upper.map(&mut index),
            count: interval.count,
            dry: if interval.lower.is_none() { 1.0 - chance_of_flow } else { 0.0 },
        };
        let classes: Vec<Class> = intervals.iter().map(class).collect();
        let padded = |part: &[f64]| std::array::from_fn(|i| part[i.min(part.len() - 1)]);
        let thresholds: Vec<Lanes> = distinct.chunks(LANES).map(padded).collect();
        Self {
            structure,
            transformed: thresholds.clone(),
            thresholds,
            are_all_below: classes.iter().all(|class| class.lower.is_none() && class.dry == 0.0),
            blocks: classes.chunks(LANES).map(Block::new).collect(),
            classes,
            at_thresholds: (
                vec![Default::default(); distinct.len()],
                vec![Default::default(); distinct.len()],
            ),
        }
    }

    pub fn thresholds(&self) -> usize {
        self.at_thresholds.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.classes.is_empty()
    }

    /// Σ count · eᵛ at an offset, if the log likelihood is just minus that. So it is for years below
    /// a threshold under the GEV, whose ln F is −eᵛ.
    pub fn conjugate_sum(&self, form: &Form, offset: f64, precision: Precision) -> Option<f64> {
        let is_extreme =
            self.structure.standard == Standard::LogGamma && form.a == 1.0 && !form.rises();
        (is_extreme && self.are_all_below).then_some(())?;
        Some(vectorised(
            #[inline(always)]
            || {
                let mut sum = 0.0;
                for block in &self.blocks {
                    sum += block.conjugate_sum(offset, precision);
                }
                sum
            },
        ))
    }

    /// Moves to a form's origin and slope.
    #[inline(always)]
    pub fn move_to(&mut self, form: &Form) {
        let is_linear = self.structure.transform == Transform::Linear;
        for (out, y) in self.transformed.iter_mut().zip(&self.thresholds) {
            *out = transform_lanes(self.structure.transform, form, y);
        }
        // An open end lies where ℓ is at the lowest discharge, or at the highest.
        let lowest = if is_linear || form.slope > 0.0 { OUTSIDE } else { -OUTSIDE };
        let known = self.transformed.as_flattened();
        for Block { ends, transformed, .. } in &mut self.blocks {
            for (side, open) in [lowest, -lowest].into_iter().enumerate() {
                for (out, end) in transformed[side].iter_mut().zip(ends[side].iter().flatten()) {
                    *out = end.map_or(open, |index| known[index]);
                }
            }
        }
    }

    /// Moves to a form's power, after its origin and slope.
    #[inline(always)]
    pub fn raise(&mut self, power: f64) {
        for Block { transformed, scaled, .. } in &mut self.blocks {
            *scaled = *transformed;
            for value in scaled.as_flattened_mut() {
                *value *= power;
            }
        }
    }

    /// Adds the log likelihood at each of these offsets.
    #[inline(always)]
    pub fn add_at(
        &mut self,
        form: &Form,
        gamma: &GammaLanes,
        offsets: &Lanes,
        precision: Precision,
        out: &mut Lanes,
    ) {
        let Self {
            structure: Structure { standard, .. },
            at_thresholds: (in_double, in_single),
            ..
        } = self;
        let ends =
            self.transformed.as_flattened().iter().map(|transformed| form.power * transformed);
        let (classes, mut found) = ((&self.classes[..], form.rises()), None);
        if precision == Precision::Single {
            let (sums, least) = single::interval_chances::ln_chances_at(
                *standard,
                gamma,
                classes,
                ends.clone(),
                offsets,
                in_single,
            );
            found = (least > LEAST_SINGLE_CHANCE).then_some(single::widened(&sums));
        }
        let sums = match found {
            Some(sums) => sums,
            None => {
                simd::interval_chances::ln_chances_at(
                    *standard, gamma, classes, ends, offsets, in_double,
                )
                .0
            }
        };
        for i in 0..LANES {
            out[i] += sums[i];
        }
    }

    /// The log likelihood at one offset, and its first five derivatives. None where it is vanishingly small.
    #[inline(always)]
    pub fn derivatives(
        &self,
        form: &Form,
        gamma: &GammaLanes,
        offset: f64,
        precision: Precision,
    ) -> Option<[f64; 6]> {
        let (standard, mut sums) = (self.structure.standard, [0.0; 6]);
        for Block { ends, scaled, counts, dry, single: in_single, .. } in &self.blocks {
            let [lower, upper] = [0, 1].map(|side| ends[side].as_ref().and(Some(&scaled[side])));
            let ends = if form.rises() { [lower, upper] } else { [upper, lower] };
            let terms = match precision {
                Precision::Single => {
                    let [counts, dry] = in_single;
                    single::interval_chances::ln_chances(standard, gamma, ends, offset, counts, dry)
                }
                Precision::Double => {
                    simd::interval_chances::ln_chances(standard, gamma, ends, offset, counts, dry)
                }
            }?;
            for k in 0..6 {
                sums[k] += terms[k];
            }
        }
        Some(sums)
    }
}
