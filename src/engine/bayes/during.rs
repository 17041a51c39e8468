//! The chance of at least one flood in several years, averaged over all grids of a mixture.

use super::Fit;
use super::component::Component;
use super::flow::FlowNode;
use super::several_years::chances_of_any;
use crate::engine::family::Structure;
use crate::engine::numeric::lattice::thinned;
use crate::engine::posterior::{TargetYear, Years};

/// Of more grids than this, those that add less than one part in so many are sampled. That moves a
/// chance by about 0.1% of itself.
const MOST_GRIDS: usize = 1000;

/// One grid of one fit.
pub(super) struct Part<'a> {
    /// That of its fit and slice. The flows carry the rest.
    weight: f64,
    structure: Structure,
    component: &'a Component,
    flows: &'a [FlowNode],
    /// Each discharge as the slice's shift has it, with its number of years.
    years: Vec<(f64, f64)>,
}

impl Part<'_> {
    /// What it would add to the chance if its curves were all like their mean, which is quick to find.
    fn rough_chance(&self, multiple: f64) -> f64 {
        let floods = |&(discharge, count): &(f64, f64)| {
            count * self.component.exceedance(discharge).probability
        };
        let expected = multiple * self.years.iter().map(floods).sum::<f64>();
        let of_flow = |flow: &FlowNode| -flow.weight * (-flow.chance * expected).exp_m1();
        self.weight * self.flows.iter().map(of_flow).sum::<f64>()
    }
}

/// The parts to sum, each with the factor by which it stands for those left out.
fn sampled<'a>(parts: &'a [Part<'a>], multiple: f64, most: usize) -> Vec<(f64, &'a Part<'a>)> {
    let all = || parts.iter().map(|part| (1.0, part)).collect();
    if parts.len() <= most {
        return all();
    }
    let sized = Vec::from_iter(parts.iter().map(|part| (part.rough_chance(multiple), part)));
    let total: f64 = sized.iter().map(|(size, _)| size).sum();
    if total <= 0.0 {
        return all();
    }
    let kept = thinned(&sized, |&(size, _)| size, total / most as f64);
    let scale = total / kept.iter().map(|(size, _)| size).sum::<f64>();
    kept.into_iter().map(|(stands_for, &(size, part))| (scale * stands_for / size, part)).collect()
}

pub(super) fn parts<'a>(
    fits: impl Iterator<Item = &'a (f64, &'a Fit)>,
    discharge: f64,
    years: &[Years],
) -> Vec<Part<'a>> {
    let mut parts = Vec::new();
    for &(of_fit, fit) in fits {
        for slice in fit.slices() {
            let moved = |&Years { covariate, count }: &Years| {
                let year = TargetYear::with_covariate(covariate);
                (year.in_reference_year(&fit.adjustment, slice.shift, discharge).0, count)
            };
            let (weight, structure) = (of_fit * slice.weight, slice.fit.layout.structure);
            let years = Vec::from_iter(years.iter().map(moved));
            parts.extend(slice.fit.components_with_flows().map(|(component, flows)| Part {
                weight,
                structure,
                component,
                flows,
                years: years.clone(),
            }));
        }
    }
    parts
}

pub(super) fn summed(parts: &[Part], multiples: &[f64], most: usize) -> Vec<f64> {
    let mut sums = vec![0.0; multiples.len()];
    for (factor, part) in sampled(parts, multiples.iter().copied().fold(0.0, f64::max), most) {
        let Part { weight, structure, component, flows, years } = part;
        let chances = chances_of_any(*structure, &component.grid, years, multiples, flows);
        for (sum, chance) in sums.iter_mut().zip(chances) {
            *sum = (*sum + factor * weight * chance).min(1.0);
        }
    }
    sums
}

/// The chance that `discharge` is exceeded at least once in each of these multiples of the years.
pub fn chances_during<'a>(
    fits: impl Iterator<Item = &'a (f64, &'a Fit)>,
    discharge: f64,
    years: &[Years],
    multiples: &[f64],
) -> Vec<f64> {
    summed(&parts(fits, discharge, years), multiples, MOST_GRIDS)
}
