//! The opinions of T-year discharges, as a factor on the posterior of the offset.

use super::standard::standard_quantile;
use super::{Model, Opinion, Subject};
use crate::engine::family::{Form, Structure, Transform};
use crate::engine::numeric::simd::{self, INDEX, LANES, Lanes};
use crate::engine::record::evidence::{Evidence, given_flow};

/// An opinion sees no discharge beyond this, so that its square stays finite.
const LARGEST_DISCHARGE: f64 = 1e100;
/// The step between the offsets at which [`LevelOpinions::leave_one_peak`] looks, in sd of the
/// likelihood. They reach 6 sd to each side.
const STEP: f64 = 0.8;
/// Where the opinions' logarithm is convex, it may undo this share of the likelihood's curvature.
const LARGEST_CONVEXITY: f64 = 0.25;
/// The likelihood's own mode must lie within so many sd, well among those offsets.
const FARTHEST_MODE: f64 = 5.0;

/// A function of the offset at one point: its value and five derivatives.
type Derivatives = [f64; 6];

/// The derivative of a product, by Leibniz's rule.
#[inline(always)]
fn of_product(order: usize, first: &[f64], second: &[f64]) -> f64 {
    const BINOMIAL: [Derivatives; 6] = [
        [1.0, 0.0, 0.0, 0.0, 0.0, 0.0],
        [1.0, 1.0, 0.0, 0.0, 0.0, 0.0],
        [1.0, 2.0, 1.0, 0.0, 0.0, 0.0],
        [1.0, 3.0, 3.0, 1.0, 0.0, 0.0],
        [1.0, 4.0, 6.0, 4.0, 1.0, 0.0],
        [1.0, 5.0, 10.0, 10.0, 5.0, 1.0],
    ];
    (0..=order).map(|k| BINOMIAL[order][k] * first[k] * second[order - k]).sum()
}

#[inline(always)]
fn exp_of(exponent: Derivatives) -> Derivatives {
    let mut found = [simd::exp(exponent[0]); 6];
    for order in 1..6 {
        found[order] = of_product(order - 1, &exponent[1..], &found);
    }
    found
}

/// An opinion of a discharge, with its standard quantile at the latest shape.
struct LevelOpinion {
    opinion: Opinion,
    exceedance: f64,
    shape: (f64, bool),
    quantile: f64,
}

pub struct LevelOpinions {
    structure: Structure,
    levels: Vec<LevelOpinion>,
    /// The log factor of the opinions whose discharge is zero at this chance of flow.
    pub ln_constant: f64,
    /// Where a T-year discharge is cut off: at zero if there are dry years.
    least_discharge: f64,
}

impl LevelOpinions {
    pub fn new(model: &Model, evidence: &Evidence, chance_of_flow: f64) -> Self {
        let (mut levels, mut ln_constant) = (Vec::new(), 0.0);
        for &opinion in &model.opinions {
            let Subject::Discharge(annual) = opinion.about else { continue };
            match given_flow(annual, chance_of_flow) {
                Some(exceedance) => levels.push(LevelOpinion {
                    opinion,
                    exceedance,
                    shape: (0.0, true),
                    quantile: 0.0,
                }),
                None => ln_constant += opinion.ln_factor(0.0),
            }
        }
        let least_discharge = if evidence.has_dry_years() { 0.0 } else { -LARGEST_DISCHARGE };
        Self { structure: model.family.structure(), levels, ln_constant, least_discharge }
    }

    /// Whether none depends on the offset.
    pub fn is_empty(&self) -> bool {
        self.levels.is_empty()
    }

    /// The other methods take the form that was last moved to.
    pub fn move_to(&mut self, form: &Form) {
        for level in self.levels.iter_mut().filter(|level| level.shape != (form.a, form.rises())) {
            level.shape = (form.a, form.rises());
            level.quantile = standard_quantile(self.structure.standard, form, level.exceedance);
        }
    }

    /// Adds their log factors at these offsets, and tells whether a discharge was cut off at any.
    #[inline(always)]
    pub fn add_ln_factors(&self, form: &Form, offsets: &Lanes, out: &mut Lanes) -> bool {
        let mut is_cut = false;
        for level in &self.levels {
            for i in 0..LANES {
                let transformed = (level.quantile - offsets[i]) / form.power;
                let y = form.origin
                    + if self.structure.transform == Transform::Log {
                        simd::exp(transformed) / form.slope
                    } else {
                        transformed
                    };
                let discharge = if self.structure.of_logarithms { simd::exp(y) } else { y };
                let seen = simd::limit(discharge, self.least_discharge, LARGEST_DISCHARGE);
                is_cut |= seen != discharge;
                out[i] += level.opinion.ln_factor(seen);
            }
        }
        is_cut
    }

    /// Adds their log factor at one offset with its derivatives, as if no discharge were cut off.
    #[inline(always)]
    pub fn add_derivatives(&self, form: &Form, offset: f64, out: &mut Derivatives) {
        for LevelOpinion { opinion, quantile, .. } in &self.levels {
            let rate = -form.power.recip();
            let mut y = [(offset - quantile) * rate, rate, 0.0, 0.0, 0.0, 0.0];
            if self.structure.transform == Transform::Log {
                y[0] = simd::exp(y[0]) / form.slope;
                (1..6).for_each(|order| y[order] = rate * y[order - 1]);
            }
            y[0] += form.origin;
            let mut discharge = if self.structure.of_logarithms { exp_of(y) } else { y };
            discharge[0] -= opinion.mean;
            let per_sd = opinion.sd.recip();
            let z = discharge.map(|term| term * per_sd);
            (0..6).for_each(|order| out[order] -= 0.5 * of_product(order, &z, &z));
        }
    }

    /// Whether the derivatives at a `peak` of the posterior describe all of it. That fails if a discharge
    /// is cut off nearby, or if opinions that conflict with the likelihood could make a second peak.
    #[inline(always)]
    pub fn leave_one_peak(&self, form: &Form, peak: f64, [mode, sd]: [f64; 2]) -> bool {
        if self.is_empty() {
            return true;
        }
        let (middle, mut factors) = (0.5 * (LANES - 1) as f64, [0.0; LANES]);
        let offsets = INDEX.map(|index| peak + (index - middle) * STEP * sd);
        let is_cut = self.add_ln_factors(form, &offsets, &mut factors);
        let is_mild = |at: &[f64]| at[0] - 2.0 * at[1] + at[2] < LARGEST_CONVEXITY * STEP * STEP;
        !is_cut && (peak - mode).abs() < FARTHEST_MODE * sd && factors.windows(3).all(is_mild)
    }
}

#[cfg(test)]
mod tests {
    use super::super::layout::Layout;
    use super::super::likelihood::Likelihood;
    use super::super::maximum_likelihood;
    use super::super::transformed::Precision;
    use super::*;
    use crate::engine::family::ALL;

    /// Each against the central difference of the one before, and the first against the factor itself.
    #[test]
    fn the_derivatives_are_those_of_the_factor() {
        let evidence =
            Evidence::of_values(&Vec::from_iter((1..30).map(|k| 100.0 + f64::from(k * k) / 3.0)));
        let opinion = Opinion { about: Subject::Discharge(0.01), mean: 700.0, sd: 60.0 };
        for model in ALL.iter().filter_map(|distribution| distribution.family()).map(Model::new) {
            let (layout, best) =
                (Layout::new(&model, &evidence), maximum_likelihood(&model, &evidence).unwrap());
            let form = (0..layout.axes.len())
                .fold(layout.origin, |form, axis| layout.place(axis, best.t[axis], form));
            let mut likelihood =
                Likelihood::new(layout.structure, &evidence, 1.0, Precision::Double);
            let offset = likelihood.prepare(&form).unwrap().mode;
            let mut opinions = LevelOpinions::new(
                &Model { opinions: vec![opinion; 2], ..model.clone() },
                &evidence,
                1.0,
            );
            opinions.move_to(&form);
            let (step, mut factors) = (1e-4, [0.0; LANES]);
            let [low, middle, high] = [-step, 0.0, step].map(|aside| {
                let mut found = [0.0; 6];
                opinions.add_derivatives(&form, offset + aside, &mut found);
                found
            });
            opinions.add_ln_factors(&form, &[offset; LANES], &mut factors);
            let wanted =
                [factors[0]].into_iter().chain((0..5).map(|k| (high[k] - low[k]) / (2.0 * step)));
            for (found, wanted) in middle.into_iter().zip(wanted) {
                assert!(
                    (found - wanted).abs() < 1e-5 * (1.0 + wanted.abs()),
                    "{} {found} {wanted}",
                    model.family.name()
                );
            }
        }
    }
}
