//! The innermost integral, over the offset. It has a closed form unless intervals, opinions, a region
//! or the logistic break it. With intervals and no region it mostly follows from its peak, and otherwise
//! from a short trapezoid rule.

use super::conditional::Conditional;
use super::layout::Layout;
use super::likelihood::Likelihood;
use super::opinions::LevelOpinions;
use super::peak::Peak;
use super::profile::Profile;
use super::regional::{Place, RegionalPrior};
use super::standard::standard_quantile;
use super::transformed::Precision;
use crate::engine::family::{Form, Standard, Structure};
use crate::engine::numeric::simd::{self, INDEX, LANES, Lanes, total, vectorised};
use crate::engine::numeric::special::{LN_ROOT_TWO_PI, ln_gamma_peak};
use crate::engine::record::evidence::Evidence;

/// The rule's nodes per sd. The trapezoid rule's error for a normal is then below 1e-10.
const NODES_PER_SD: f64 = 1.2;
/// A window stands if its nodes per sd are within these factors of [`NODES_PER_SD`].
const NODES_SLACK: (f64, f64) = (0.8, 1.25);
/// The longest window, in blocks of lanes. That is 160 sd, which only an improper tail outlasts.
const MOST_BLOCKS: usize = 12;
/// The most windows at one node; the last then stands.
const MOST_WINDOWS: usize = 60;
/// After so many windows the step no longer widens, so that it cannot swing back and forth.
const LAST_WIDENING: usize = 30;
/// After so many windows, one that cuts the mass off grows even if it is not yet centred.
const LAST_CENTRING: usize = 4;
/// The least and greatest fall in log density from a window's top to its ends: enough for the moments
/// of a light node, and 1e-11 for the heaviest.
const END_DEPTH: (f64, f64) = (5.0, 25.0);
/// A window whose top is at an end moves past its mean by this share of its half width.
const OVERSHOOT: f64 = 0.6;
/// The least and greatest factor of one change of step, since a poor window misjudges the sd.
const STEP_CHANGE: (f64, f64) = (0.2, 3.0);
/// The least sd in steps, for mass that sits on one node.
const LEAST_SD: f64 = 0.1;
/// A window this far below the floor, in log density, is too unlike its neighbours to guide the next.
const GUIDING_DEPTH: f64 = 30.0;

/// The error in the log mass that a peak's integral may have, at the heaviest nodes and at the lightest.
const PEAK_ERROR: (f64, f64) = (1e-3, 0.1);
/// Between those it halves with each so many units of log density above the floor.
const PEAK_ERROR_HALVING: f64 = 1.5;

/// With fewer exact values, a rare flood hangs on the tail of the offset's posterior, where an opinion
/// bends it away from a peak's log-gamma. That put levels up to 6% off; from here on it is at most 0.4%.
const FEWEST_FOR_PEAK_WITH_OPINIONS: usize = 18;

pub struct OffsetRule {
    pub likelihood: Likelihood,
    /// Whether every integral so far had a closed form.
    pub is_closed: bool,
    structure: Structure,
    opinions: LevelOpinions,
    /// Whether a peak is tried. Without intervals the rule is as fast.
    seeks_peaks: bool,
    region: Option<RegionalPrior>,
    /// With a region: the latest form's place, and the latest `a` with its standard median.
    place: Option<Place>,
    standard_median: (f64, f64),
    /// The last rule's middle and step, from the profile's mode and in its sd.
    hint: (f64, f64),
    /// The last closed form's k, with the terms that depend on k alone.
    closed: (f64, f64, f64),
    /// The last rule's offsets and their weights, relative to the largest.
    offsets: Vec<Lanes>,
    weights: Vec<Lanes>,
}

impl OffsetRule {
    pub fn new(layout: &Layout, evidence: &Evidence, chance_of_flow: f64) -> Self {
        let Layout { ref model, structure, .. } = *layout;
        // With fewer axes, the passes over the data are too few to matter.
        let precision = if layout.axes.len() < 2 { Precision::Double } else { Precision::Single };
        let likelihood = Likelihood::new(structure, evidence, chance_of_flow, precision);
        let opinions = LevelOpinions::new(model, evidence, chance_of_flow);
        let seeks_peaks = likelihood.has_intervals()
            && model.region.is_none()
            && (opinions.is_empty() || evidence.exact.len() >= FEWEST_FOR_PEAK_WITH_OPINIONS);
        #[cfg(test)]
        let seeks_peaks = seeks_peaks && !layout.takes_rule_alone;
        Self {
            likelihood,
            is_closed: true,
            structure,
            opinions,
            seeks_peaks,
            region: model.region.map(|prior| prior.for_evidence(evidence)),
            place: None,
            standard_median: (f64::NAN, 0.0),
            hint: (0.0, 1.0 / NODES_PER_SD),
            closed: (0.0, 0.0, 0.0),
            offsets: Vec::new(),
            weights: Vec::new(),
        }
    }

    /// The offsets of the last node with their relative weights, if it took a trapezoid rule.
    pub fn points(&self) -> (&[f64], &[f64]) {
        (self.offsets.as_flattened(), self.weights.as_flattened())
    }

    /// Whether anything but the measure and the likelihood depends on the offset.
    fn has_prior(&self) -> bool {
        !self.opinions.is_empty() || self.region.is_some()
    }

    /// The log of ∫ likelihood · measure over the offset, and the offset's posterior.
    /// Densities below `ln_floor` need not be covered.
    pub fn integrate(&mut self, form: &Form, ln_floor: f64) -> Option<(f64, Conditional)> {
        let profile = self.likelihood.prepare(form)?;
        let ln_factor = form.ln_measure + self.opinions.ln_constant;
        let closed = (!self.has_prior()).then(|| self.likelihood.closed(form, &profile)).flatten();
        let (ln_mass, conditional) = if let Some(whole) = closed {
            self.offsets.clear();
            self.weights.clear();
            self.closed_form(form, &whole)
        } else {
            self.is_closed = false;
            self.opinions.move_to(form);
            if self.region.is_some() {
                if self.standard_median.0 != form.a {
                    let median = standard_quantile(self.structure.standard, form, 0.5);
                    self.standard_median = (form.a, median);
                }
                self.place = Some(Place::new(self.structure, form, self.standard_median.1));
            }
            vectorised(
                #[inline(always)]
                || self.around_peak(form, &profile, ln_floor - ln_factor),
            )
            .or_else(|| {
                vectorised(
                    #[inline(always)]
                    || self.trapezoid(form, &profile, ln_floor - ln_factor),
                )
            })?
        };
        Some((ln_mass + ln_factor, conditional)).filter(|(ln_mass, _)| ln_mass.is_finite())
    }

    /// For the log-gamma, exp(offset − mode) is Gamma(k) with k = n a + offset_rate and rate n a.
    fn closed_form(&mut self, form: &Form, profile: &Profile) -> (f64, Conditional) {
        let k = profile.precision + form.offset_rate;
        if self.structure.standard == Standard::Normal {
            let scale = k.sqrt().recip();
            return (
                profile.ln_peak + LN_ROOT_TWO_PI + scale.ln(),
                Conditional { mode: profile.mode, scale, asymmetry: 0.0 },
            );
        }
        if self.closed.0 != k {
            let shift = (form.offset_rate / profile.precision).ln_1p();
            self.closed = (k, shift, k * shift - form.offset_rate - ln_gamma_peak(k));
        }
        let asymmetry = k.sqrt().recip();
        (
            profile.ln_peak + form.offset_rate * profile.mode + self.closed.2,
            Conditional { mode: profile.mode + self.closed.1, scale: asymmetry, asymmetry },
        )
    }

    /// None where that is not exact enough.
    #[inline(always)]
    fn around_peak(
        &mut self,
        form: &Form,
        profile: &Profile,
        ln_floor: f64,
    ) -> Option<(f64, Conditional)> {
        if !self.seeks_peaks {
            return None;
        }
        let unit = profile.precision.sqrt().recip();
        let allowed = |peak: &Peak| {
            let halvings = simd::limit((peak.value - ln_floor) / PEAK_ERROR_HALVING, 0.0, 30.0);
            (PEAK_ERROR.1 / f64::from(1 << halvings as u32)).max(PEAK_ERROR.0)
        };
        let start = [form.offset_rate, profile.mode + self.hint.0 * unit];
        let is_near = |peak: &Peak| peak.error_of_step() < allowed(peak);
        let peak = self.likelihood.peak(
            form,
            profile,
            start,
            Precision::Single,
            #[inline(always)]
            |at, out| self.opinions.add_derivatives(form, at, out),
            is_near,
        )?;
        let is_exact = peak.error_of_shape() < allowed(&peak)
            && self.opinions.leave_one_peak(form, peak.at, [profile.mode, unit]);
        // Where the integral is not exact, its corrections can make even the scale negative.
        let found = if is_exact { Some(peak.integral()) } else { None };
        let sd = found.map_or(peak.sd, |(_, conditional)| conditional.scale);
        self.hint = ((peak.at - profile.mode) / unit, sd / NODES_PER_SD / unit);
        self.offsets.clear();
        self.weights.clear();
        found
    }

    #[inline(always)]
    fn ln_integrand(&mut self, form: &Form, profile: &Profile, offsets: &Lanes) -> Lanes {
        let mut out = self.likelihood.at(form, profile, offsets);
        for i in 0..LANES {
            out[i] += form.offset_rate * offsets[i];
        }
        if let (Some(prior), Some(place)) = (&self.region, &self.place) {
            prior.add_ln_factors(place, offsets, &mut out);
        }
        self.opinions.add_ln_factors(form, offsets, &mut out);
        out
    }

    /// Moves, scales and widens a window of equally spaced offsets until it holds and resolves the mass.
    #[inline(always)]
    fn trapezoid(
        &mut self,
        form: &Form,
        profile: &Profile,
        ln_floor: f64,
    ) -> Option<(f64, Conditional)> {
        let unit = profile.precision.sqrt().recip();
        let (mut middle, mut step) = (profile.mode + self.hint.0 * unit, self.hint.1 * unit);
        let (mut blocks, mut misses) = (1, 0);
        for attempt in 0..MOST_WINDOWS {
            let half = 0.5 * (blocks * LANES - 1) as f64;
            let window = self.fill(form, profile, middle - half * step, step, blocks);
            let cut = (window.ln_top - ln_floor).clamp(END_DEPTH.0, END_DEPTH.1);
            let open = window.ends.map(|end| end > window.ln_top - cut);
            let mean = middle + (window.mean - half) * step;
            let last = attempt + 1 == MOST_WINDOWS;
            let cuts_mass_off = open != [false; 2];
            let too_coarse = window.sd < NODES_SLACK.0 * NODES_PER_SD;
            let too_fine = window.sd > NODES_SLACK.1 * NODES_PER_SD
                && attempt < LAST_WIDENING
                && cuts_mass_off;
            if window.ends.contains(&window.ln_top) && !last {
                misses += 1;
                step *= if misses > 1 { 2.0 } else { 1.0 };
                let direction = if window.ends[0] == window.ln_top { -1.0 } else { 1.0 };
                middle = mean + OVERSHOOT * half * step * direction;
            } else if (too_coarse || too_fine) && !last {
                let change = (window.sd / NODES_PER_SD).clamp(STEP_CHANGE.0, STEP_CHANGE.1);
                (middle, step, misses) = (mean, step * change, 0);
            } else if cuts_mass_off && blocks < MOST_BLOCKS && !last {
                let is_centred = (mean - middle).abs() < 0.5 * step;
                blocks += usize::from(is_centred || attempt > LAST_CENTRING);
                middle = mean;
            } else {
                let sd = window.sd.max(LEAST_SD) * step;
                let sound = window.ln_top > ln_floor - GUIDING_DEPTH && !last;
                self.hint = if sound {
                    ((mean - profile.mode) / unit, sd / NODES_PER_SD / unit)
                } else {
                    (0.0, 1.0 / NODES_PER_SD)
                };
                return Some((
                    window.ln_top + simd::ln(window.mass * step),
                    Conditional::matching(mean, sd, window.skew),
                ));
            }
        }
        None
    }

    #[inline(always)]
    fn fill(
        &mut self,
        form: &Form,
        profile: &Profile,
        first: f64,
        step: f64,
        blocks: usize,
    ) -> Window {
        self.offsets.clear();
        self.weights.clear();
        let mut ln_top = -f64::MAX;
        for block in 0..blocks {
            let offsets = std::array::from_fn(|i| first + step * (block * LANES + i) as f64);
            let values = self.ln_integrand(form, profile, &offsets);
            ln_top =
                values.iter().fold(ln_top, |top, &value| if value > top { value } else { top });
            self.offsets.push(offsets);
            self.weights.push(values);
        }
        let ends = [self.weights[0][0], self.weights[blocks - 1][LANES - 1]];
        let mut sums = [[0.0; LANES]; 4];
        for (block, weights) in self.weights.iter_mut().enumerate() {
            for i in 0..LANES {
                let index = (block * LANES) as f64 + INDEX[i];
                weights[i] = simd::exp(weights[i] - ln_top);
                sums[0][i] += weights[i];
                sums[1][i] += weights[i] * index;
                sums[2][i] += weights[i] * index * index;
                sums[3][i] += weights[i] * index * index * index;
            }
        }
        let mass = total(&sums[0]);
        let (mean, square, cube) =
            (total(&sums[1]) / mass, total(&sums[2]) / mass, total(&sums[3]) / mass);
        let sd = (square - mean * mean).max(1e-6).sqrt();
        Window {
            ln_top,
            ends,
            mass,
            mean,
            sd,
            skew: (cube - mean * (3.0 * square - 2.0 * mean * mean)) / sd.powi(3),
        }
    }
}

/// The integrand over one window, with its moments counted in steps from the first node.
struct Window {
    ln_top: f64,
    ends: [f64; 2],
    mass: f64,
    mean: f64,
    sd: f64,
    skew: f64,
}
