//! The posterior of the chance of flow p, on a lattice that is even in logit p.
//!
//! Given p, a posterior is one without dry years: a *component*. If the evidence or an opinion couples p
//! with the parameters, each node of the lattice has its own component, and between nodes they are
//! interpolated. Otherwise one component serves every p.

use super::line::Masses;
use crate::engine::numeric::special::{ln_sum_exp, logistic};
use crate::engine::record::evidence::FlowDensity;
use std::collections::VecDeque;
use std::f64::consts::PI;

/// The largest step in logit p. After a single dry year the density is so skewed that a step of one
/// sd would cost 2e-3 of the mass; this one costs 1e-4.
const LARGEST_STEP: f64 = 0.7;
/// The largest step in posterior sd. The trapezoid rule's error for a normal is then below 1e-5.
const COARSEST: f64 = 1.25;
/// The step is halved until the estimated error, a probability, is below this.
const WANTED_ERROR: f64 = 2e-3;
/// A lattice of more nodes than this is not halved again, since each node costs a fit.
const MOST_NODES: usize = 48;
/// The most halvings. They resolve a posterior 250 times narrower than the gauged years alone give.
const MOST_HALVINGS: usize = 8;
/// Beyond this logit, p or 1 − p is below 1e-13 and holds no mass.
const FARTHEST_LOGIT: f64 = 30.0;
/// A cubic's largest error in its middle cell, as a share of the fourth difference.
const CUBIC_ERROR: f64 = 3.0 / 128.0;
/// The largest fourth derivative of the normal distribution function.
const NORMAL_FOURTH_DERIVATIVE: f64 = 0.55;
/// A third difference of the log marginal density above this marks a jump, which a cubic would overshoot.
const JUMP: f64 = 1.0;
/// A rule's step, in sd of the smoothed step that it integrates. The error is then below 1e-4.
const STEP_PER_WIDTH: f64 = 1.5;

/// A value of p with its weight, and the index of the component that goes with it.
#[derive(Clone, Copy, Debug)]
pub struct FlowNode {
    pub chance: f64,
    pub weight: f64,
    pub component: usize,
}

pub struct FlowPosterior {
    /// The lattice, rising, with weights that sum to one.
    pub nodes: Vec<FlowNode>,
    pub mean: f64,
    /// The log marginal density of all evidence.
    pub ln_marginal: f64,
    /// An estimate of the lattice's error in a probability.
    pub error: f64,
    /// None if p is 1.
    lattice: Option<Lattice>,
}

struct Lattice {
    density: FlowDensity,
    first_logit: f64,
    step: f64,
    /// The log marginal density given each node's p.
    ln_marginals: Vec<f64>,
    is_coupled: bool,
}

/// A node while the lattice is built.
struct Visited<T> {
    logit: f64,
    ln_marginal: f64,
    ln_mass: f64,
    component: T,
}

impl FlowPosterior {
    /// For a record without dry years.
    pub fn certain(ln_marginal: f64) -> Self {
        let nodes = vec![FlowNode { chance: 1.0, weight: 1.0, component: 0 }];
        Self { nodes, mean: 1.0, ln_marginal, error: 0.0, lattice: None }
    }

    /// For a p that is independent of the parameters, whose own log marginal density is given.
    pub fn independent(density: FlowDensity, ln_marginal: f64, depth: f64) -> Self {
        let constant = |_| Ok::<_, std::convert::Infallible>((0.0, ()));
        let Ok((mut flow, _)) = Self::coupled(density, density.mean(), depth, constant, |_, _| 0.0);
        flow.nodes.iter_mut().for_each(|node| node.component = 0);
        flow.lattice.iter_mut().for_each(|lattice| lattice.is_coupled = false);
        Self { mean: density.mean(), ln_marginal: ln_marginal + density.ln_total(), ..flow }
    }

    /// Walks outward from the chance `start` until the log mass has fallen by `depth`, and halves the
    /// step until it resolves both the mass and the change from one component to the next.
    ///
    /// `given` makes the component at a p, with its log marginal density. `shift` tells how many
    /// posterior sd two components lie apart.
    pub fn coupled<T, E>(
        density: FlowDensity,
        start: f64,
        depth: f64,
        given: impl Fn(f64) -> Result<(f64, T), E>,
        shift: impl Fn(&T, &T) -> f64,
    ) -> Result<(Self, Vec<T>), E> {
        let visit = |logit: f64| {
            let (ln_marginal, component) = given(logistic(logit))?;
            let ln_mass = ln_marginal + density.ln_per_logit(logit);
            Ok(Visited { logit, ln_marginal, ln_mass, component })
        };
        let mut step = density.logit_sd().min(LARGEST_STEP);
        let mut visited = VecDeque::from([visit((start / (1.0 - start)).ln())?]);
        let mut halvings = 0;
        let error = loop {
            cover_mass(&mut visited, step, depth, &visit)?;
            let (coarseness, error) = coarseness_and_error(visited.make_contiguous(), &shift);
            let is_resolved = coarseness < COARSEST && error < WANTED_ERROR;
            if is_resolved || visited.len() > MOST_NODES || halvings == MOST_HALVINGS {
                break error;
            }
            (step, halvings) = (0.5 * step, halvings + 1);
            for k in (1..visited.len()).rev() {
                visited.insert(k, visit(visited[k].logit - step)?);
            }
        };
        let ln_total = ln_sum_exp(&visited.iter().map(|node| node.ln_mass).collect::<Vec<_>>());
        let node = |(component, node): (usize, &Visited<T>)| FlowNode {
            chance: logistic(node.logit),
            weight: (node.ln_mass - ln_total).exp(),
            component,
        };
        let nodes: Vec<FlowNode> = visited.iter().enumerate().map(node).collect();
        let lattice = Lattice {
            density,
            first_logit: visited[0].logit,
            step,
            ln_marginals: visited.iter().map(|node| node.ln_marginal).collect(),
            is_coupled: true,
        };
        let flow = Self {
            mean: nodes.iter().map(|node| node.weight * node.chance).sum(),
            nodes,
            ln_marginal: ln_total + step.ln(),
            error,
            lattice: Some(lattice),
        };
        Ok((flow, visited.into_iter().map(|node| node.component).collect()))
    }

    pub fn is_certain(&self) -> bool {
        self.lattice.is_none()
    }

    /// The components' weights when each p counts in proportion to `factor`. They sum to one.
    pub fn component_weights(&self, factor: impl Fn(f64) -> f64) -> Vec<f64> {
        let sum = |nodes: &[FlowNode]| {
            nodes.iter().map(|node| node.weight * factor(node.chance)).sum::<f64>()
        };
        let total = sum(&self.nodes);
        self.nodes
            .chunk_by(|a, b| a.component == b.component)
            .map(|nodes| sum(nodes) / total)
            .collect()
    }

    /// The probability that p is at most `exceedance`, and a rule for the rest without the nodes
    /// lighter than `lightest`. Interpolation makes some of its weights negative.
    ///
    /// The rule resolves a smoothed step of sd `width` in the logit of `exceedance` / p. Near
    /// p = `exceedance` such a step is far narrower than the lattice.
    pub fn split_at(&self, exceedance: f64, width: f64, lightest: f64) -> (f64, Vec<FlowNode>) {
        let Some(lattice) = &self.lattice else { return (0.0, self.nodes.clone()) };
        let wanted = STEP_PER_WIDTH * width;
        let mut nodes: Vec<FlowNode> =
            self.nodes.iter().copied().filter(|node| node.weight > lightest).collect();
        let is_resolved = |&FlowNode { chance, .. }: &FlowNode| {
            lattice.step * chance * (1.0 - chance) < wanted * (chance - exceedance)
        };
        let mut below = 0.0;
        if !nodes.iter().all(is_resolved) {
            let steepest = ((1.0 - nodes[0].chance) / (1.0 - exceedance)).min(1.0);
            let lower = lattice.rule((0.0, exceedance), lattice.step);
            below = lower.iter().map(|node| node.weight).sum();
            nodes = lattice.rule((exceedance, 1.0), lattice.step.min(wanted / steepest));
            nodes.retain(|node| node.weight.abs() > lightest);
        }
        let total = below + nodes.iter().map(|node| node.weight).sum::<f64>();
        nodes.iter_mut().for_each(|node| node.weight /= total);
        (below / total, nodes)
    }
}

/// Extends the lattice at both ends until it has a light node there, and drops those beyond.
fn cover_mass<T, E>(
    visited: &mut VecDeque<Visited<T>>,
    step: f64,
    depth: f64,
    visit: &impl Fn(f64) -> Result<Visited<T>, E>,
) -> Result<(), E> {
    loop {
        let ln_floor = visited.iter().map(|node| node.ln_mass).fold(f64::MIN, f64::max) - depth;
        let is_open =
            |node: &Visited<T>| node.ln_mass > ln_floor && node.logit.abs() < FARTHEST_LOGIT;
        let (first, last) = (&visited[0], &visited[visited.len() - 1]);
        if is_open(first) {
            visited.push_front(visit(first.logit - step)?);
        } else if is_open(last) {
            visited.push_back(visit(last.logit + step)?);
        } else {
            while visited.len() > 2 && visited[1].ln_mass < ln_floor {
                visited.pop_front();
            }
            while visited.len() > 2 && visited[visited.len() - 2].ln_mass < ln_floor {
                visited.pop_back();
            }
            return Ok(());
        }
    }
}

/// The step in posterior sd, and the largest of three errors: of the trapezoid rule, of interpolating
/// the log marginal density, and of interpolating the components.
fn coarseness_and_error<T>(visited: &[Visited<T>], shift: impl Fn(&T, &T) -> f64) -> (f64, f64) {
    let masses: Vec<(i32, f64)> = (0..).zip(visited.iter().map(|node| node.ln_mass)).collect();
    let survey = Masses(&masses).survey();
    let of_rule = 2.0 * (-2.0 * (PI / survey.coarseness).powi(2)).exp();
    let weighted_difference = |five: &[Visited<T>]| {
        let [a, b, c, d, e] = std::array::from_fn(|k| five[k].ln_marginal);
        let fourth = a - 4.0 * b + 6.0 * c - 4.0 * d + e;
        (five[2].ln_mass - survey.ln_total).exp() * fourth.abs().min(JUMP)
    };
    let of_marginal = CUBIC_ERROR * visited.windows(5).map(weighted_difference).sum::<f64>();
    let best = survey.best as usize;
    let neighbours = [best.wrapping_sub(1), best + 1].into_iter().filter_map(|k| visited.get(k));
    let largest_shift = neighbours
        .map(|other| shift(&visited[best].component, &other.component))
        .fold(0.0, f64::max);
    let of_components = CUBIC_ERROR * NORMAL_FOURTH_DERIVATIVE * largest_shift.powi(4);
    (survey.coarseness, of_rule.max(of_marginal).max(of_components))
}

impl Lattice {
    /// The trapezoid rule for the posterior between two chances, in t = ln((p − low) / (high − p)).
    /// The mass dies out at both ends of t, wherever the range cuts it.
    fn rule(&self, (low, high): (f64, f64), step: f64) -> Vec<FlowNode> {
        let logit_of = |k: usize| self.first_logit + self.step * k as f64;
        let ln_masses = self.ln_marginals.iter().enumerate();
        let ln_masses: Vec<f64> =
            ln_masses.map(|(k, ln)| ln + self.density.ln_per_logit(logit_of(k))).collect();
        let ln_total = ln_sum_exp(&ln_masses) + self.step.ln();
        let index_of = |k: usize| {
            let chance = logistic(logit_of(k)).clamp(low, high);
            ((chance - low) / (high - chance)).ln().clamp(-FARTHEST_LOGIT, FARTHEST_LOGIT) / step
        };
        let (first, last) = (index_of(0), index_of(self.ln_marginals.len() - 1));
        let mut nodes = Vec::new();
        for index in first.floor() as i64 + 1..last.ceil() as i64 {
            let t = step * index as f64;
            let (from_low, to_high) = ((high - low) * logistic(t), (high - low) * logistic(-t));
            let (chance, dry) = (low + from_low, 1.0 - high + to_high);
            let logit = (chance / dry).ln();
            let cell = step * from_low * to_high / ((high - low) * chance * dry);
            let stencil = self.stencil(logit);
            let ln_marginal: f64 =
                stencil.iter().map(|&(k, share)| share * self.ln_marginals[k]).sum();
            let weight = cell * (ln_marginal + self.density.ln_per_logit(logit) - ln_total).exp();
            let node = |(component, share): (usize, f64)| FlowNode {
                chance,
                weight: weight * share,
                component,
            };
            nodes.extend(stencil.into_iter().map(node));
        }
        nodes
    }

    /// The components around a logit with their Lagrange weights: four, or two beside a jump.
    fn stencil(&self, logit: f64) -> Vec<(usize, f64)> {
        if !self.is_coupled {
            return vec![(0, 1.0)];
        }
        let (position, count) = ((logit - self.first_logit) / self.step, self.ln_marginals.len());
        let around = |size: usize| {
            let first =
                (position as usize + 1).saturating_sub(size / 2).min(count.saturating_sub(size));
            first..(first + size).min(count)
        };
        let is_smooth = matches!(self.ln_marginals[around(4)], [a, b, c, d] if (a - 3.0 * b + 3.0 * c - d).abs() < JUMP);
        let used = around(if is_smooth { 4 } else { 2 });
        let share = |k: usize| -> f64 {
            let others = used.clone().filter(|&j| j != k);
            others.map(|j| (position - j as f64) / (k as f64 - j as f64)).product()
        };
        used.clone().map(|k| (k, share(k))).collect()
    }
}
