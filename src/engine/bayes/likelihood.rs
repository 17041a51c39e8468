//! The likelihood of all evidence at one form and chance of flow p, as a function of the offset.
//!
//! The factor p of each year that certainly had flow is left to the density of p.
//! The pass over the data is repeated only for the part of a form that changed.

use super::censored::Censored;
use super::peak::{MOST_EVALUATIONS, Peak};
use super::profile::Profile;
use super::transformed::{Precision, Transformed};
use crate::engine::family::{Form, Standard, Structure};
use crate::engine::numeric::simd::tails::GammaLanes;
use crate::engine::numeric::simd::{self, LANES, Lanes, vectorised};
use crate::engine::numeric::special::LN_ROOT_TWO_PI;
use crate::engine::record::evidence::Evidence;

/// The Fisher information that one logistic value has about its offset is one over this.
const LOGISTIC_VALUES_PER_PRECISION: f64 = 3.0;
/// The logarithm that a product of factors may reach. Doubles end at 709.
const LN_LARGEST_PRODUCT: f64 = 690.0;
/// ln(1 + eᵛ) exceeds the larger of v and 0 by at most ln 2. This is that, rounded up.
const SOFTPLUS_EXCESS: f64 = 0.7;
/// A product beyond this has one factor that is too large by itself,
const OVERFLOWING_PRODUCT: f64 = 1e302;
/// and takes this from the log likelihood, which rules its offset out.
const OVERFLOW_PENALTY: f64 = 1e30;

pub struct Likelihood {
    structure: Structure,
    precision: Precision,
    n: usize,
    /// Σ ln(dy/dx).
    ln_jacobian: f64,
    censored: Censored,
    /// The origin and slope for which that and `transformed` hold.
    place: Option<(f64, f64)>,
    transformed: Transformed,
    /// The power for which the next three hold.
    power: Option<f64>,
    ln_power: f64,
    ln_mean_power: f64,
    /// exp(power · ℓ), for the logistic.
    odds: Vec<Lanes>,
    gamma: GammaLanes,
}

impl Likelihood {
    pub fn new(
        structure: Structure,
        evidence: &Evidence,
        chance_of_flow: f64,
        precision: Precision,
    ) -> Self {
        Self {
            structure,
            precision,
            n: evidence.exact.len(),
            ln_jacobian: if structure.of_logarithms {
                -evidence.exact.iter().map(|&x| structure.y(x)).sum::<f64>()
            } else {
                0.0
            },
            place: None,
            transformed: Transformed::new(structure, precision, &evidence.exact),
            censored: Censored::new(structure, evidence.condensed_intervals(), chance_of_flow),
            odds: Vec::new(),
            ln_power: 0.0,
            power: None,
            ln_mean_power: 0.0,
            gamma: GammaLanes::plain(1.0),
        }
    }

    pub fn has_intervals(&self) -> bool {
        !self.censored.is_empty()
    }

    /// The number of distinct ends of its intervals.
    pub fn thresholds(&self) -> usize {
        self.censored.thresholds()
    }

    /// The whole likelihood of the prepared form as a [`Profile`], if it is one. Censored years can
    /// leave it so: see [`Censored::conjugate_sum`].
    pub fn closed(&self, form: &Form, profile: &Profile) -> Option<Profile> {
        if self.censored.is_empty() {
            return (self.structure.standard != Standard::Logistic).then_some(*profile);
        }
        let sum = self.censored.conjugate_sum(form, profile.mode, self.precision)?;
        let shift = (1.0 + sum / profile.precision).ln();
        let ln_peak = profile.ln_peak - profile.precision * shift;
        Some(Profile { ln_peak, mode: profile.mode - shift, ..*profile })
    }

    /// ln Γ's part of the log density of the current form's log-gamma at its mode.
    pub fn gamma_peak(&self) -> f64 {
        self.gamma.ln_peak[0]
    }

    /// Moves to a form. None if an exact value lies outside its support.
    pub fn prepare(&mut self, form: &Form) -> Option<Profile> {
        let has_moved = self.place != Some((form.origin, form.slope));
        if has_moved || self.power != Some(form.power) {
            vectorised(
                #[inline(always)]
                || self.pass_over_data(form, has_moved),
            )?;
        }
        if self.gamma.a[0] != form.a {
            self.gamma = GammaLanes::plain(form.a);
        }
        let (n, mean) = (self.n as f64, form.power * self.transformed.mean());
        let ln_slopes = self.ln_jacobian + self.transformed.ln_slopes + n * self.ln_power;
        let profile = match self.structure.standard {
            Standard::LogGamma => Profile {
                ln_peak: ln_slopes + n * (self.gamma_peak() - form.a * self.ln_mean_power),
                mode: -mean - self.ln_mean_power,
                precision: n * form.a,
            },
            Standard::Normal => Profile {
                ln_peak: ln_slopes
                    - n * (LN_ROOT_TWO_PI + 0.5 * form.power.powi(2) * self.transformed.variance),
                mode: -mean,
                precision: n,
            },
            Standard::Logistic => Profile {
                ln_peak: ln_slopes + n * mean,
                mode: 0.0,
                precision: n / LOGISTIC_VALUES_PER_PRECISION,
            },
        };
        profile.ln_peak.is_finite().then_some(profile)
    }

    #[inline(always)]
    fn pass_over_data(&mut self, form: &Form, has_moved: bool) -> Option<()> {
        if has_moved {
            self.transformed.move_to(form).then_some(())?;
            self.censored.move_to(form);
        }
        if self.power != Some(form.power) {
            self.ln_power = simd::ln(form.power.abs());
        }
        self.censored.raise(form.power);
        match self.structure.standard {
            Standard::LogGamma => self.ln_mean_power = self.transformed.ln_mean_power(form.power),
            Standard::Logistic => self.transformed.raise(form.power, &mut self.odds),
            Standard::Normal => {}
        }
        (self.place, self.power) = (Some((form.origin, form.slope)), Some(form.power));
        Some(())
    }

    /// The log likelihood of all evidence at these offsets of the prepared form.
    #[inline(always)]
    pub fn at(&mut self, form: &Form, profile: &Profile, offsets: &Lanes) -> Lanes {
        let mut out = [profile.ln_peak; LANES];
        match self.structure.standard {
            Standard::LogGamma => {
                for i in 0..LANES {
                    let w = offsets[i] - profile.mode;
                    out[i] -= profile.precision * (simd::exp(w) - 1.0 - w);
                }
            }
            Standard::Normal => {
                for i in 0..LANES {
                    out[i] -= 0.5 * profile.precision * (offsets[i] - profile.mode).powi(2);
                }
            }
            Standard::Logistic => self.add_logistic(form, offsets, &mut out),
        }
        if !self.censored.is_empty() {
            self.censored.add_at(form, &self.gamma, offsets, self.precision, &mut out);
        }
        out
    }

    /// The peak of the prepared form's likelihood times exp(`rate` · offset), searched from `start`
    /// until it `is_near`. `add_prior` adds the log of any other factor at an offset, with its derivatives.
    /// None for the logistic, and where the search fails.
    #[inline(always)]
    pub fn peak(
        &self,
        form: &Form,
        profile: &Profile,
        [rate, mut start]: [f64; 2],
        precision: Precision,
        add_prior: impl Fn(f64, &mut [f64; 6]),
        is_near: impl Fn(&Peak) -> bool,
    ) -> Option<Peak> {
        let standard = Some(self.structure.standard).filter(|&kind| kind != Standard::Logistic)?;
        for _ in 0..MOST_EVALUATIONS {
            let mut others = self.censored.derivatives(form, &self.gamma, start, precision)?;
            add_prior(start, &mut others);
            let peak = Peak::new(standard, profile, rate, start, others)?;
            if is_near(&peak) {
                return Some(peak);
            }
            start = peak.at;
        }
        None
    }

    /// Σ v − 2 Σ ln(1 + eᵛ), with one logarithm for as many factors as cannot overflow.
    #[inline(always)]
    fn add_logistic(&self, form: &Form, offsets: &Lanes, out: &mut Lanes) {
        let mut lambda = [0.0; LANES];
        for i in 0..LANES {
            lambda[i] = simd::exp(offsets[i]);
            out[i] += self.n as f64 * offsets[i];
        }
        let largest = self.transformed.top(form.power)
            + form.power * self.transformed.mean()
            + offsets[0].max(offsets[LANES - 1]);
        let run = (LN_LARGEST_PRODUCT / (largest.max(0.0) + SOFTPLUS_EXCESS)).max(1.0) as usize;
        for odds in self.odds.as_flattened()[..self.n].chunks(run) {
            let mut product = [1.0; LANES];
            for &odds in odds {
                for i in 0..LANES {
                    product[i] *= lambda[i].mul_add(odds, 1.0);
                }
            }
            for i in 0..LANES {
                out[i] -= if product[i] < OVERFLOWING_PRODUCT {
                    2.0 * simd::ln(product[i])
                } else {
                    OVERFLOW_PENALTY
                };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::layout::Layout;
    use super::super::{Model, maximum_likelihood};
    use super::*;
    use crate::engine::family::ALL;
    use rand::{RngExt, SeedableRng};

    /// Among them records that vary by a ten-thousandth, and by a factor of thousands.
    #[test]
    fn single_precision_keeps_the_log_likelihood_of_any_record_in_any_unit() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for (years, sd, unit) in
            [(10, 0.4, 1.0), (37, 1e-4, 1e12), (64, 3.0, 1e-9), (1000, 0.2, 35.3)]
        {
            let mut flood =
                |_| unit * (sd * rng.sample::<f64, _>(rand_distr::StandardNormal)).exp();
            let evidence = Evidence::of_values(&Vec::from_iter((0..years).map(&mut flood)));
            for model in ALL.iter().filter_map(|distribution| distribution.family()).map(Model::new)
            {
                let (layout, best) = (
                    Layout::new(&model, &evidence),
                    maximum_likelihood(&model, &evidence).unwrap(),
                );
                let place = |form: Form, axis: usize| layout.place(axis, best.t[axis], form);
                let form = (0..layout.axes.len()).fold(layout.origin, place);
                let mut likelihood =
                    Likelihood::new(layout.structure, &evidence, 1.0, Precision::Single);
                let profile = likelihood.prepare(&form).unwrap();
                let found = likelihood.at(&form, &profile, &[profile.mode; LANES])[0];
                let wanted = model
                    .family
                    .ln_likelihood(&layout.params(&form, profile.mode), &evidence.exact);
                assert!(
                    (found - wanted).abs() < 2e-6 * f64::from(years),
                    "{} {sd}: {found} {wanted}",
                    model.family.name()
                );
            }
        }
    }
}
