//! The likelihood of the years that are only known to lie in an interval, as a function of the offset.

use super::transformed::{OUTSIDE, Precision, transform_lanes};
use crate::engine::family::{Form, Standard, Structure, Transform};
use crate::engine::numeric::simd::tails::{GammaLanes, LaneTails, standard_tails};
use crate::engine::numeric::simd::{self, LANES, Lanes};
use crate::engine::numeric::single;
use crate::engine::record::evidence::Interval;

/// An interval's chance counts as at least this, so that its logarithm is finite.
const LEAST_CHANCE: f64 = 1e-300;
/// A sum of counts times e to this power is still finite.
const LARGEST_EXPONENT: f64 = 600.0;

/// An interval whose ends index the thresholds.
struct Class {
    lower: Option<usize>,
    upper: Option<usize>,
    count: f64,
    /// The chance that a year falls in it by being dry: 1 − p without a lower end, and else 0.
    dry: f64,
}

/// A class in each lane. A lane beyond the last class repeats it, with a count of zero.
struct Block {
    /// The lower ends and the upper, unless no lane has one.
    ends: [Option<[Option<usize>; LANES]>; 2],
    /// Their ℓ.
    transformed: [Lanes; 2],
    counts: Lanes,
    dry: Lanes,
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
    /// One for each threshold.
    at_thresholds: Vec<LaneTails>,
}

impl Block {
    fn new(classes: &[Class]) -> Self {
        let lanes: [&Class; LANES] = std::array::from_fn(|i| &classes[i.min(classes.len() - 1)]);
        let ends = [lanes.map(|class| class.lower), lanes.map(|class| class.upper)];
        Self {
            ends: ends.map(|ends| ends.iter().any(Option::is_some).then_some(ends)),
            transformed: [[0.0; LANES]; 2],
            counts: std::array::from_fn(|i| classes.get(i).map_or(0.0, |class| class.count)),
            dry: lanes.map(|class| class.dry),
        }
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
            at_thresholds: vec![LaneTails::default(); distinct.len()],
        }
    }

    pub fn thresholds(&self) -> usize {
        self.at_thresholds.len()
    }

    pub fn is_empty(&self) -> bool {
        self.classes.is_empty()
    }

    /// Σ count · eᵛ at an offset, if the log likelihood is just minus that. So it is for years below
    /// a threshold under the GEV, whose ln F is −eᵛ.
    #[inline(always)]
    pub fn conjugate_sum(&self, form: &Form, offset: f64) -> Option<f64> {
        let is_extreme =
            self.structure.standard == Standard::LogGamma && form.a == 1.0 && !form.rises();
        (is_extreme && self.are_all_below).then_some(())?;
        let mut sum = [0.0; LANES];
        for Block { transformed: [_, upper], counts, .. } in &self.blocks {
            for i in 0..LANES {
                sum[i] += counts[i]
                    * simd::exp(form.power.mul_add(upper[i], offset).min(LARGEST_EXPONENT));
            }
        }
        Some(simd::total(&sum))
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

    /// Adds the log likelihood at each of these offsets.
    #[inline(always)]
    pub fn add_at(&mut self, form: &Form, gamma: &GammaLanes, offsets: &Lanes, out: &mut Lanes) {
        let transformed = self.transformed.as_flattened();
        for (tails, &transformed) in self.at_thresholds.iter_mut().zip(transformed) {
            let v = offsets.map(|offset| offset + form.power * transformed);
            *tails = standard_tails(self.structure.standard, gamma, &v);
        }
        let (none, all) = ([0.0; LANES], [1.0; LANES]);
        let tails = |k: usize| (&self.at_thresholds[k].below, &self.at_thresholds[k].above);
        for class in &self.classes {
            let (from, to) =
                if form.rises() { (class.lower, class.upper) } else { (class.upper, class.lower) };
            let (from, to) = (from.map_or((&none, &all), tails), to.map_or((&all, &none), tails));
            for (i, sum) in out.iter_mut().enumerate() {
                let between =
                    if from.0[i] < 0.5 { to.0[i] - from.0[i] } else { from.1[i] - to.1[i] };
                let chance = class.dry + (1.0 - class.dry) * between;
                *sum += class.count * simd::ln(simd::limit(chance, LEAST_CHANCE, 1.0));
            }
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
        for Block { ends, transformed, counts, dry } in &self.blocks {
            let mut v = *transformed;
            for value in v.as_flattened_mut() {
                *value = form.power.mul_add(*value, offset);
            }
            let [lower, upper] =
                [ends[0].as_ref().and(Some(&v[0])), ends[1].as_ref().and(Some(&v[1]))];
            let ends = if form.rises() { [lower, upper] } else { [upper, lower] };
            let terms = match precision {
                Precision::Single => {
                    single::interval_chances::ln_chances(standard, gamma, ends, counts, dry)
                }
                Precision::Double => {
                    simd::interval_chances::ln_chances(standard, gamma, ends, counts, dry)
                }
            }?;
            for k in 0..6 {
                sums[k] += terms[k];
            }
        }
        Some(sums)
    }
}
