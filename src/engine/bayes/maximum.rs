//! Maximum likelihood, by nested searches along the integrator's axes.

use super::layout::{Layout, MOST_AXES};
use super::likelihood::Likelihood;
use super::peak::Peak;
use super::profile::Profile;
use super::regional::{RegionalPrior, with_median};
use super::transformed::Precision;
use crate::engine::family::{Fitted, Form, Standard};
use crate::engine::numeric::roots::{Probe, climb};
use crate::engine::numeric::sample::percentile;
use crate::engine::numeric::simd::{INDEX, LANES, vectorised};
use crate::engine::numeric::special::logistic;
use crate::engine::record::evidence::{Evidence, annual_level};
use std::ops::RangeInclusive;

#[derive(Clone, Copy)]
pub struct Maximum {
    pub fitted: Fitted,
    /// 1 without dry years.
    pub chance_of_flow: f64,
    /// With dry years it includes the weight of the chance of flow, relative to the largest that the
    /// gauged years alone give it.
    pub ln_likelihood: f64,
    /// The likelihood has no maximum in `d` but rises all the way to the smallest value.
    pub at_top: bool,
    /// It is only a place to start from: under a regional prior, the record may be too scant for a maximum.
    pub is_guess: bool,
    /// The place on each axis.
    pub t: [f64; MOST_AXES],
}

impl Maximum {
    /// The discharge with this annual exceedance probability.
    pub fn level(&self, exceedance: f64) -> Option<f64> {
        let fitted = self.found()?;
        annual_level(exceedance, self.chance_of_flow, |p| Some(fitted.quantile(p)))
    }

    pub fn found(&self) -> Option<&Fitted> {
        (!self.is_guess).then_some(&self.fitted)
    }

    /// The centre of a regional prior, at the record's median. Its likelihood is that of any scale.
    pub(super) fn guess(layout: &Layout, evidence: &Evidence, prior: RegionalPrior) -> Self {
        let median = percentile(&evidence.exact, 0.5);
        Self {
            fitted: with_median(layout.model.family, prior.centre, median),
            chance_of_flow: evidence.flow_density().map_or(1.0, |density| density.mean()),
            ln_likelihood: -evidence.exact.iter().map(|x| x.ln()).sum::<f64>(),
            at_top: false,
            is_guess: true,
            t: layout.starts(),
        }
    }
}

/// The best point under some place on the outer axes.
#[derive(Clone, Copy)]
struct Found {
    value: f64,
    t: [f64; MOST_AXES],
    form: Form,
    offset: f64,
}

struct Search<'a> {
    layout: &'a Layout,
    likelihood: Likelihood,
    /// Where each axis had its last maximum.
    t: [f64; MOST_AXES],
    /// The same under each bound of a shape that is not outermost.
    at_bounds: [Option<[f64; MOST_AXES]>; 2],
    step: f64,
    /// The log likelihood that a search may leave ungained.
    gain: f64,
    is_scanning: bool,
    /// How far censored years last moved the best offset, in its sd.
    offset_shift: f64,
}

/// This far below its start, an open axis has reached the plateau of a limiting family.
pub const PLATEAU: f64 = 8.0;
/// The range of the logit of the chance of flow: from 2e-9 to as near to 1.
const FLOW_LOGITS: (f64, f64) = (-20.0, 20.0);
/// The log likelihood that the search for the chance of flow may leave ungained. It rests on
/// searches that are good to [`FINE`].
const FLOW_GAIN: f64 = 10.0 * FINE;

/// Maximises over the parameters and the chance of flow. The weight of that chance is its density per
/// unit of its logit, whose mode is its mean.
///
/// From a `guide` it climbs to the nearest maximum, roughly. A location has rival maxima, so it is
/// scanned even then.
pub fn maximise(layout: &Layout, evidence: &Evidence, guide: Option<&Maximum>) -> Option<Maximum> {
    let is_climbable = |guide: &&Maximum| !guide.is_guess && !layout.axes.is_empty();
    let start_from = guide.filter(is_climbable).filter(|_| layout.location.is_none());
    let Some(density) = evidence.flow_density() else {
        return maximise_given(layout, evidence, 1.0, start_from);
    };
    let weighted = |chance: f64, start_from: Option<&Maximum>| {
        let maximum = maximise_given(layout, evidence, chance, start_from)?;
        Some(Maximum {
            ln_likelihood: maximum.ln_likelihood + density.ln_relative(chance),
            ..maximum
        })
    };
    let mean = density.mean();
    if !evidence.has_years_that_may_be_dry() {
        return weighted(mean, start_from);
    }
    let guide = guide.filter(is_climbable);
    let (start, gain) =
        guide.map_or((mean, FLOW_GAIN), |guide| (guide.chance_of_flow, 10.0 * ROUGH));
    // Near a guide the chance of flow moves too little to change which of the rival maxima is best.
    let scanned = guide.filter(|_| start_from.is_none()).and_then(|_| weighted(start, None));
    let at = |logit: f64| weighted(logistic(logit), start_from.or(scanned.as_ref()));
    let profile = |logit: f64| at(logit).map_or(f64::NEG_INFINITY, |best| best.ln_likelihood);
    let start = (start / (1.0 - start)).ln();
    at(climb(profile, start, 0.5 * density.logit_sd(), FLOW_LOGITS, gain).at)
}

fn maximise_given(
    layout: &Layout,
    evidence: &Evidence,
    chance_of_flow: f64,
    guide: Option<&Maximum>,
) -> Option<Maximum> {
    let t = guide.map_or(layout.starts(), |guide| guide.t);
    let step = 0.5 / (evidence.exact.len() as f64).sqrt();
    let mut search = Search {
        layout,
        likelihood: Likelihood::new(layout.structure, evidence, chance_of_flow, Precision::Double),
        t,
        at_bounds: [None; 2],
        step,
        gain: if guide.is_some() { ROUGH } else { FINE },
        is_scanning: false,
        offset_shift: 0.0,
    };
    let (found, at_top) = match layout.axes.first().and_then(|axis| axis.range) {
        _ if guide.is_some_and(|guide| guide.at_top) => {
            (search.under(0, t[0], layout.origin), true)
        }
        _ if guide.is_some() => (search.climb(0, layout.origin, step, search.range(0)), false),
        Some(_) => search.scan(),
        None => (search.best(0, layout.origin), false),
    };
    let fitted = Fitted {
        distribution: layout.model.family,
        params: layout.params(&found.form, found.offset),
    };
    if guide.is_some() && !found.value.is_finite() {
        return maximise_given(layout, evidence, chance_of_flow, None);
    }
    found.value.is_finite().then_some(Maximum {
        fitted,
        chance_of_flow,
        ln_likelihood: found.value,
        at_top,
        is_guess: false,
        t: found.t,
    })
}

/// The log likelihood left ungained by a final search, which puts it within 0.0005 sd of the maximum.
const FINE: f64 = 1e-7;
/// The same in a scan, which only has to rank its points.
const ROUGH: f64 = 1e-4;
/// An inner search must be sharper than the one that rests on it, by this factor an axis.
const INNER_GAIN: f64 = 0.1;
/// An open axis ends this far from its start, where its quantity is lost in rounding.
const OPEN_REACH: f64 = 25.0;
/// The points of a scan and the power that spaces them. The likelihood changes slowly near `top`, at the
/// low end, so the location's scan thins out there.
const LOCATION_SCAN: (usize, f64) = (20, 1.5);
const SHAPE_SCAN: (usize, f64) = (15, 1.0);
/// The first step from a scan's local maximum, as a share of the distance between its neighbours.
const FIRST_STEP: f64 = 0.2;
/// A maximum this near the end of the location's axis is at `top`.
const AT_TOP: f64 = 1e-6;
/// The first step of a window of offsets, in sd. The logistic's start is only a guess, so its is wider.
const OFFSET_STEP: f64 = 0.4;
const LOGISTIC_OFFSET_STEP: f64 = 0.7;
/// The most windows of offsets. Doubling their step so often passes any finite maximum.
const MOST_WINDOWS: usize = 40;
/// A parabola through the top three offsets is trusted once they differ by less than this many times
/// √gain: its error is of the square of that difference.
const PARABOLA_DROP: f64 = 30.0;
/// Each zoom divides the step by this, so that the new window just covers a step of the old.
const ZOOM: f64 = 12.0;
/// With so many thresholds, a window costs little more than the other ways.
const FEW_THRESHOLDS: RangeInclusive<usize> = 1..=2;

impl Search<'_> {
    fn range(&self, axis: usize) -> (f64, f64) {
        let axis = &self.layout.axes[axis];
        match (axis.range, axis.regular) {
            (Some((low, high)), Some((from, to))) if low < to && high > from => {
                (low.max(from), high.min(to))
            }
            (range, _) => range.unwrap_or((axis.start - OPEN_REACH, axis.start + OPEN_REACH)),
        }
    }

    /// Scans the outermost axis for every local maximum and refines each. For the location, a maximum
    /// at `top` counts only if there is no other.
    fn scan(&mut self) -> (Found, bool) {
        let (low, high) = self.range(0);
        let is_location = self.layout.location.is_some();
        let (count, thinning) = if is_location { LOCATION_SCAN } else { SHAPE_SCAN };
        let place = |k: usize| high - (high - low) * (k as f64 / (count - 1) as f64).powf(thinning);
        (self.gain, self.is_scanning) = (ROUGH, true);
        let scanned: Vec<Found> =
            (0..count).map(|k| self.under(0, place(k), self.layout.origin)).collect();
        (self.gain, self.is_scanning) = (FINE, false);
        let (mut away, mut top) = (None::<Found>, None);
        for (k, here) in scanned.iter().enumerate() {
            let (before, after) = (k.saturating_sub(1), (k + 1).min(count - 1));
            if here.value < scanned[before].value || here.value < scanned[after].value {
                continue;
            }
            self.t = here.t;
            let found = self.climb(
                0,
                self.layout.origin,
                FIRST_STEP * (place(before) - place(after)),
                (place(after), place(before)),
            );
            if is_location && found.t[0] < low + AT_TOP {
                top = Some(found);
            } else if away.is_none_or(|best| found.value > best.value) {
                away = Some(found);
            }
        }
        (away.or(top).unwrap_or(scanned[0]), away.is_none())
    }

    fn under(&mut self, axis: usize, t: f64, form: Form) -> Found {
        let mut found = self.best(axis + 1, self.layout.place(axis, t, form));
        found.t[axis] = t;
        found
    }

    fn best(&mut self, axis: usize, form: Form) -> Found {
        if axis == self.layout.axes.len() {
            let peak =
                self.best_offset(&form).unwrap_or(Probe { at: 0.0, value: f64::NEG_INFINITY });
            return Found { value: peak.value, t: self.t, form, offset: peak.at };
        }
        let (range, start) = (self.range(axis), self.layout.axes[axis].start);
        // The last maximum may lie on the plateau at the far end of an open axis.
        if self.layout.axes[axis].range.is_none() && self.t[axis] < start - PLATEAU {
            self.t[axis] = start - PLATEAU;
        }
        let mut found = self.climb(axis, form, self.step, range);
        if axis + 1 < self.layout.axes.len() && self.layout.axes[axis].range.is_some() {
            // A shape's likelihood can have a second maximum at a bound.
            for (side, end) in [range.0, range.1].into_iter().enumerate() {
                if found.t[axis] == end {
                    continue;
                }
                self.t = self.at_bounds[side].unwrap_or(found.t);
                let at_bound = self.under(axis, end, form);
                self.at_bounds[side] = at_bound.value.is_finite().then_some(at_bound.t);
                if at_bound.value > found.value {
                    self.t[axis] = end;
                    found = self.climb(axis, form, self.step, range);
                }
                self.t = found.t;
            }
        }
        found
    }

    fn climb(&mut self, axis: usize, form: Form, step: f64, range: (f64, f64)) -> Found {
        // A scan's outermost axis is not climbed.
        let gain = self.gain * INNER_GAIN.powi(axis as i32 - i32::from(self.is_scanning));
        let (start, mut best) = (self.t[axis], None::<Found>);
        let value = |t: f64| {
            let found = self.under(axis, t, form);
            if best.is_none_or(|best| found.value > best.value) {
                best = Some(found);
            }
            found.value
        };
        climb(value, start, step, range, gain);
        let best = best.unwrap_or(Found { value: f64::NEG_INFINITY, t: self.t, form, offset: 0.0 });
        self.t = best.t;
        best
    }

    fn by_newton(&mut self, form: &Form, profile: &Profile) -> Option<Probe> {
        // The error of a peak's value is mostly far below its bound, and single precision shows no less.
        let (precision, gain) = match self.gain < ROUGH {
            true => (Precision::Double, self.gain * INNER_GAIN.powi(2)),
            false => (Precision::Single, self.gain * INNER_GAIN),
        };
        let unit = profile.precision.sqrt().recip();
        let start = [0.0, profile.mode + self.offset_shift * unit];
        let is_near = |peak: &Peak| peak.error_of_value() < gain;
        let peak = vectorised(
            #[inline(always)]
            || self.likelihood.peak(form, profile, start, precision, |_, _| (), is_near),
        );
        self.offset_shift = peak.map_or(0.0, |peak| (peak.at - profile.mode) / unit);
        peak.map(|Peak { at, value, .. }| Probe { at, value })
    }

    /// In closed form, by Newton's method, or else by zooming a window of offsets in on the maximum.
    fn best_offset(&mut self, form: &Form) -> Option<Probe> {
        let profile = self.likelihood.prepare(form)?;
        if !FEW_THRESHOLDS.contains(&self.likelihood.thresholds()) {
            let closed = self.likelihood.closed(form, &profile);
            let closed = closed.map(|whole| Probe { at: whole.mode, value: whole.ln_peak });
            if let Some(peak) = closed.or_else(|| self.by_newton(form, &profile)) {
                return Some(peak);
            }
        }
        let widen = if self.layout.structure.standard == Standard::Logistic {
            LOGISTIC_OFFSET_STEP
        } else {
            OFFSET_STEP
        };
        let (mut middle, mut step) = (profile.mode, widen / profile.precision.sqrt());
        for _ in 0..MOST_WINDOWS {
            let offsets = INDEX.map(|i| middle + step * (i - 0.5 * (LANES - 1) as f64));
            let values = vectorised(
                #[inline(always)]
                || self.likelihood.at(form, &profile, &offsets),
            );
            let top = (0..LANES).fold(0, |top, i| if values[i] > values[top] { i } else { top });
            if top == 0 || top == LANES - 1 {
                (middle, step) = (offsets[top], 2.0 * step);
                continue;
            }
            let (left, right) = (values[top] - values[top - 1], values[top] - values[top + 1]);
            let shift = 0.5 * (left - right) / (left + right);
            middle = offsets[top] + step * shift;
            if left + right < PARABOLA_DROP * self.gain.sqrt() {
                return Some(Probe {
                    at: middle,
                    value: values[top] + 0.25 * (left - right) * shift,
                });
            }
            step /= ZOOM;
        }
        None
    }
}
