//! The posterior of a trend and a rating error, on an even lattice of stationary fits.

use super::component::AGREEMENT;
use super::maximum::Maximum;
use super::reach::{Effort, share_at};
use super::stationary::{Start, Stationary};
use super::{FitError, Model, Reach};
use crate::engine::numeric::lattice::{Place, marginal, neighbours};
use crate::engine::numeric::special::ln_sum_exp;
use crate::engine::record::adjustment::{Adjustable, Normal, RATING, Shift, TREND};
use std::collections::{BTreeSet, VecDeque};
use std::f64::consts::PI;

/// The largest step, in posterior sd. The trapezoid rule's error for a normal is then 2e-6.
const COARSEST: f64 = 1.2;
/// The same in sd given the typical flood, so that the nodes do not show as steps in an interval.
const COARSEST_GIVEN_LEVEL: f64 = 2.2;
/// Where the smallest value bounds the likelihood, the trend's posterior has a kink whenever another
/// year becomes the smallest. The rule's error then falls only with the square of the step.
const FINER_FOR_KINKS: f64 = 4.0;
/// How far below the largest log mass nodes count. A rating error's upper tail adds much to the
/// chance of a rare flood.
const DEPTHS: [f64; 2] = [7.0, 9.5];
/// Steps that show as a ripple of this size in a density move a limit by about this share of it.
const LIMIT_PER_RIPPLE: f64 = 0.03;
/// The steps are not halved beyond so many nodes for each unknown, nor does a lattice grow further.
const MOST_NODES_TO_HALVE: usize = 24;
const MOST_NODES: usize = 3000;
const MOST_HALVINGS: usize = 4;
/// A guess at the mode is corrected at most so often, by at most so many sd.
const MOST_CORRECTIONS: usize = 6;
const LONGEST_CORRECTION: f64 = 3.0;

/// A stationary fit of the evidence under one shift.
pub struct Slice {
    pub shift: Shift,
    /// Its posterior probability.
    pub weight: f64,
    pub fit: Stationary,
    place: Place,
    /// The log of the Jacobian, the prior and the cell's size.
    ln_factor: f64,
}

impl Slice {
    pub fn unshifted(fit: Stationary) -> Self {
        Self { shift: Shift::default(), weight: 1.0, fit, place: [0; 2], ln_factor: 0.0 }
    }

    fn ln_mass(&self) -> f64 {
        self.fit.ln_marginal + self.ln_factor
    }
}

pub struct Lattice {
    /// The first lies at the mode of the likelihood times the unknowns' priors.
    pub slices: Vec<Slice>,
    pub steps: Shift,
    pub error: f64,
}

struct Builder<'a> {
    model: &'a Model,
    adjustable: &'a Adjustable,
    /// That of the first slice.
    effort: Effort,
    /// See [`Start::space_for_one_level`].
    spaced_like: Option<&'a Stationary>,
}

impl Builder<'_> {
    /// The largest log likelihood under a shift, with the Jacobian and the shift's prior.
    /// The search starts from the last maximum, and replaces it.
    fn profile(&self, shift: Shift, last: &mut Option<Maximum>) -> Option<f64> {
        let (evidence, ln_factor) = self.adjustable.at(shift);
        let maximum = Start::near(self.model, &evidence, last.as_ref()).ok()?.maximum;
        Some(last.insert(maximum).ln_likelihood + ln_factor)
    }

    /// The mode and the steps, from parabolas through the profile.
    fn survey(&self) -> (Shift, Shift) {
        let (mut centre, mut steps) = (Shift::default(), [1.0; 2]);
        let mut last = None;
        for (axis, prior) in self.adjustable.adjustment.unknowns() {
            let (Normal { mean, mut sd }, given_level) =
                if axis == TREND { self.adjustable.guess_trend(prior) } else { (prior, 0.0) };
            centre[axis] = mean;
            for _ in 0..MOST_CORRECTIONS {
                let beside = |side: f64| {
                    let mut shift = centre;
                    shift[axis] += side * sd;
                    self.profile(shift, &mut last)
                };
                let [Some(low), Some(middle), Some(high)] = [-1.0, 0.0, 1.0].map(beside) else {
                    break;
                };
                let curvature = (2.0 * middle - low - high).max((sd / prior.sd).powi(2));
                let moved = 0.5 * (high - low) / curvature;
                centre[axis] += sd * moved.clamp(-LONGEST_CORRECTION, LONGEST_CORRECTION);
                sd /= curvature.sqrt();
                if moved.abs() < 1.0 {
                    break;
                }
            }
            steps[axis] =
                (COARSEST * sd).min(COARSEST_GIVEN_LEVEL / (sd.powi(-2) + given_level).sqrt());
        }
        let has_kinks = || {
            let start = Start::new(self.model, &self.adjustable.at(centre).0);
            start.is_ok_and(|start| start.maximum.at_top)
        };
        if self.adjustable.adjustment.priors[TREND].is_some()
            && self.model.uncertain_above().is_some()
            && has_kinks()
        {
            steps[TREND] /= FINER_FOR_KINKS;
        }
        (centre, steps)
    }

    /// Spreads out from the centre while there is mass. Also gives the places that a fixed location
    /// rules out.
    fn fill(&self, centre: Shift, steps: Shift) -> Result<(Vec<Slice>, Vec<Place>), FitError> {
        let axes: Vec<usize> =
            self.adjustable.adjustment.unknowns().map(|(axis, _)| axis).collect();
        let depth = DEPTHS[if axes.contains(&RATING) { RATING } else { TREND }];
        let (mut slices, mut barred) = (Vec::<Slice>::new(), Vec::new());
        // Each open place has the index of the neighbour that opened it.
        let (mut open, mut seen) =
            (VecDeque::<(Place, Option<usize>)>::from([([0; 2], None)]), BTreeSet::from([[0; 2]]));
        let (mut top_profile, mut top_mass) = (f64::MIN, f64::MIN);
        while let Some((place, opener)) = open.pop_front().filter(|_| slices.len() < MOST_NODES) {
            let shift = [0, 1].map(|axis| centre[axis] + f64::from(place[axis]) * steps[axis]);
            let (evidence, ln_factor) = self.adjustable.at(shift);
            let opener = opener.map(|index| &slices[index]);
            let guide = opener.map(|slice| &slice.fit.maximum);
            let mut start = match Start::near(self.model, &evidence, guide) {
                Err(FitError::LocationTooHigh { .. }) if !slices.is_empty() => {
                    barred.push(place);
                    continue;
                }
                Err(FitError::LocationTooHigh { location, lowest, .. }) => {
                    return Err(FitError::LocationAboveAdjusted { location, lowest });
                }
                start => start?,
            };
            // The likelihood foretells a node's mass, unless a prior pulls the other way. Then
            // its neighbour's mass does.
            let profile = start.maximum.ln_likelihood + ln_factor;
            top_profile = top_profile.max(profile);
            let is_next_to_centre = place[0].abs() + place[1].abs() <= 1;
            let is_pulled =
                self.model.opinion_exceedances().next().is_some() || start.maximum.is_guess;
            if profile < top_profile - depth && !is_next_to_centre && !is_pulled {
                continue;
            }
            let of_opener = opener.map_or(0.0, |slice| top_mass - slice.ln_mass());
            let fall = if is_pulled { of_opener } else { top_profile - profile };
            let share = share_at(fall, axes.len());
            // The coarser of the two grids that agreed serves, since the errors of many grids average out.
            let effort = slices.first().map_or(self.effort, |first| {
                let coarser = first.fit.refinements().saturating_sub(1);
                self.effort.for_part(self.effort.refinements.unwrap_or(coarser), share)
            });
            start.space_for_one_level(self.spaced_like);
            let fit = start.integrate(&evidence, effort)?;
            let ln_factor = ln_factor + (steps[0] * steps[1]).ln();
            let slice = Slice { shift, weight: 0.0, fit, place, ln_factor };
            top_mass = top_mass.max(slice.ln_mass());
            if slice.ln_mass() > top_mass - depth {
                let unseen = neighbours(place, &axes).filter(|&next| seen.insert(next));
                open.extend(unseen.map(|next| (next, Some(slices.len()))));
            }
            slices.push(slice);
        }
        let ln_total = ln_sum_exp(&slices.iter().map(Slice::ln_mass).collect::<Vec<_>>());
        slices.iter_mut().for_each(|slice| slice.weight = (slice.ln_mass() - ln_total).exp());
        barred.extend(open.into_iter().map(|(place, _)| place));
        Ok((slices, barred))
    }
}

fn has_kinks(axis: usize, slices: &[Slice]) -> bool {
    axis == TREND && slices[0].fit.maximum.at_top
}

/// The error along one axis: of the trapezoid rule, of the ripple that the nodes leave in a T-year
/// discharge's posterior, of kinks, and of an edge that cuts through the mass.
fn error_along(axis: usize, slices: &[Slice], barred: &[Place], reach: Reach) -> f64 {
    let mean = |of: &dyn Fn(f64) -> f64| -> f64 {
        slices.iter().map(|slice| slice.weight * of(slice.place[axis].into())).sum()
    };
    let middle = mean(&|place| place);
    let coarseness_squared = mean(&|place| (place - middle).powi(2)).recip();
    let best = slices
        .iter()
        .fold(&slices[0], |best, slice| if slice.weight > best.weight { slice } else { best });
    let axes = [axis];
    let next = neighbours(best.place, &axes)
        .find_map(|place| slices.iter().find(|slice| slice.place == place));
    let apart = next.map_or(0.0, |next| best.fit.distance_to(&next.fit, reach));
    let ripple = |squared: f64| 2.0 * (-2.0 * PI * PI / squared).exp();
    let is_at_edge =
        |slice: &&Slice| neighbours(slice.place, &axes).any(|place| barred.contains(&place));
    let at_edge: f64 = slices.iter().filter(is_at_edge).map(|slice| slice.weight).sum();
    // Richardson's estimate, from the lattice of every second node.
    let of_kinks = if has_kinks(axis, slices) {
        mean(&|place| 1.0 - 2.0 * place.rem_euclid(2.0)).abs() / 3.0
    } else {
        0.0
    };
    ripple(coarseness_squared)
        .max(LIMIT_PER_RIPPLE * ripple(coarseness_squared + apart * apart))
        .max(0.5 * at_edge)
        .max(of_kinks)
}

impl Lattice {
    pub fn new(
        model: &Model,
        adjustable: &Adjustable,
        effort: Effort,
        spaced_like: Option<&Stationary>,
    ) -> Result<Self, FitError> {
        let builder = Builder { model, adjustable, effort, spaced_like };
        let (centre, mut steps) = builder.survey();
        let axes: Vec<usize> = adjustable.adjustment.unknowns().map(|(axis, _)| axis).collect();
        let mut halvings = 0;
        loop {
            let (slices, barred) = builder.fill(centre, steps)?;
            let errors = axes
                .iter()
                .map(|&axis| (axis, error_along(axis, &slices, &barred, effort.reach())));
            let (worst, error) = errors.fold((0, 0.0), |a, b| if b.1 > a.1 { b } else { a });
            let finer = if has_kinks(worst, &slices) { FINER_FOR_KINKS } else { 1.0 };
            let is_large =
                slices.len() > finer as usize * MOST_NODES_TO_HALVE.pow(axes.len() as u32);
            if error <= AGREEMENT || is_large || halvings == MOST_HALVINGS {
                return Ok(Self { slices, steps, error });
            }
            (steps[worst], halvings) = (0.5 * steps[worst], halvings + 1);
        }
    }

    /// The log of the integral over the unknowns, of a function whose log is given for each fit.
    pub fn ln_integral(&self, ln_of: impl Fn(&Stationary) -> f64) -> f64 {
        let terms: Vec<f64> =
            self.slices.iter().map(|slice| ln_of(&slice.fit) + slice.ln_factor).collect();
        if let [only] = terms[..] { only } else { ln_sum_exp(&terms) }
    }

    /// One unknown's posterior as close points with weights.
    pub fn marginal(&self, axis: usize) -> Vec<(f64, f64)> {
        let nodes =
            self.slices.iter().map(|slice| (slice.place[axis], slice.shift[axis], slice.weight));
        marginal(nodes, self.steps[axis])
    }
}
