//! The even lattice of trends and rating errors on which peaks are integrated.

use super::evidence::PeakEvidence;
use crate::engine::numeric::lattice::{Place, neighbours};
use crate::engine::numeric::roots::climb;
use crate::engine::posterior::Years;
use crate::engine::record::adjustment::{Shift, TREND};
use std::collections::{BTreeSet, VecDeque};

/// The step in posterior sd, with one unknown and with two.
const STEPS: [f64; 2] = [0.6, 0.9];
/// A step of the trend moves the floods by at most so many sd of a frequent flood's level, so that
/// the nodes do not show as steps in an interval.
const STEPS_GIVEN_LEVEL: [f64; 2] = [1.5, 2.2];
/// But no step is less than this share of its usual size.
const LEAST_STEP: f64 = 0.15;
/// How far below the largest log density nodes count, and how many there can be.
const DEPTH: f64 = 9.5;
const MOST_NODES: usize = 3000;
/// The search for the mode starts with this share of the prior's sd, and ends within so many of those.
const FIRST_STEP: f64 = 0.3;
const FARTHEST: f64 = 50.0;
const GAIN: f64 = 1e-3;

pub struct Shifts {
    /// The first lies at the mode.
    pub nodes: Vec<(Place, Shift)>,
    /// 1 along an unknown that there is not.
    pub steps: Shift,
}

/// The mode of a log density of the unknowns, and the sd that its curvature gives along each.
fn survey(evidence: &PeakEvidence, ln_density: &impl Fn(Shift) -> f64) -> (Shift, Shift) {
    let (mut mode, mut sds) = (Shift::default(), Shift::default());
    for (axis, prior) in evidence.adjustment.unknowns() {
        (mode[axis], sds[axis]) = (prior.mean, FIRST_STEP * prior.sd);
    }
    for (axis, prior) in evidence.adjustment.unknowns().chain(evidence.adjustment.unknowns()) {
        let along = |value: f64| {
            let mut shift = mode;
            shift[axis] = value;
            ln_density(shift)
        };
        let range = (prior.mean - FARTHEST * prior.sd, prior.mean + FARTHEST * prior.sd);
        let (step, top) = (sds[axis], climb(along, mode[axis], sds[axis], range, GAIN));
        let fall = 2.0 * top.value - along(top.at - step) - along(top.at + step);
        let sd = step / fall.sqrt();
        (mode[axis], sds[axis]) = (top.at, if sd > 0.0 { sd.min(prior.sd) } else { step });
    }
    (mode, sds)
}

/// The change of the trend that moves the series's floods by the sd of a frequent flood's level.
fn trend_resolution(evidence: &PeakEvidence) -> f64 {
    let PeakEvidence { floods, covered, .. } = evidence;
    let weighted = covered.iter().map(|years| years.count * years.covariate);
    let covariate = weighted.sum::<f64>() / Years::total(covered);
    let excess = floods.mean_excess();
    excess / (floods.threshold + excess) / (floods.peaks.len() as f64).sqrt() / covariate.abs()
}

impl Shifts {
    /// `ln_density` is that of the posterior at its largest under a shift.
    pub fn new(evidence: &PeakEvidence, ln_density: impl Fn(Shift) -> f64) -> Self {
        let axes: Vec<usize> = evidence.adjustment.unknowns().map(|(axis, _)| axis).collect();
        let mut all = Self { nodes: Vec::new(), steps: [1.0; 2] };
        if axes.is_empty() {
            all.nodes.push(Default::default());
            return all;
        }
        let (mode, sds) = survey(evidence, &ln_density);
        for &axis in &axes {
            let step = STEPS[axes.len() - 1] * sds[axis];
            let given_level = STEPS_GIVEN_LEVEL[axes.len() - 1] * trend_resolution(evidence);
            all.steps[axis] =
                if axis == TREND { given_level.min(step).max(LEAST_STEP * step) } else { step };
        }
        let floor = ln_density(mode) - DEPTH;
        let (mut open, mut seen) = (VecDeque::<Place>::from([[0; 2]]), BTreeSet::from([[0; 2]]));
        while let Some(place) = open.pop_front().filter(|_| all.nodes.len() < MOST_NODES) {
            let shift = [0, 1].map(|axis| mode[axis] + f64::from(place[axis]) * all.steps[axis]);
            if all.nodes.is_empty() || ln_density(shift) > floor {
                open.extend(neighbours(place, &axes).filter(|&next| seen.insert(next)));
                all.nodes.push((place, shift));
            }
        }
        all
    }
}
