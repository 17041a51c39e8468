//! One model's posterior for fixed evidence: a mixture, over the chance of flow, of components.

use super::component::{Component, Integrator, MarginalGrid};
use super::curve::Scale;
use super::flow::{FlowNode, FlowPosterior};
use super::integrate::{Cursors, NoPosterior};
use super::layout::{Layout, MOST_AXES};
use super::maximum::{Maximum, maximise};
use super::quantile::{AnnualQuantile, heaviest};
use super::reach::{Effort, Reach, share_at};
use super::regional::RegionalPrior;
use super::{FitError, Model};
use crate::engine::posterior::Chance;
use crate::engine::record::evidence::Evidence;

/// The depth in log mass along the chance of flow for a marginal density alone. It leaves out 1e-5.
const MARGINAL_FLOW_DEPTH: f64 = 10.0;
/// The exceedance probabilities, in a year with flow, at which neighbouring components are compared.
const COMPARED: [f64; 5] = [0.9, 0.5, 0.1, 0.01, 0.001];
/// An interval leaves out the chances of flow whose weight is below this share of its tail.
const NEGLIGIBLE_SHARE_OF_TAIL: f64 = 1e-4;
/// The least [`Stationary::resolution`], which bounds the length of a rule in the chance of flow.
const FINEST_RESOLUTION: f64 = 0.005;
/// Some axes are spaced closely for the sake of limits. A Bayes discharge needs no closer spacing than this.
const CLOSEST_FOR_ONE_LEVEL: f64 = 0.6;
/// The widest spacing of each axis for it, since no finer grid checks it. At 1, a bounded axis can have
/// just four nodes, which put a generalised gamma's level up to 2% off.
const WIDEST_FOR_ONE_LEVEL: [f64; MOST_AXES] = [0.75, 0.95, 0.95];

/// A model that admits its evidence, with its maximum.
pub struct Start {
    layout: Layout,
    pub maximum: Maximum,
    /// For the coarsest grid, if a fit to like evidence has found them.
    cursors: Option<Cursors>,
}

pub struct Stationary {
    pub ln_marginal: f64,
    pub maximum: Maximum,
    /// The difference between the last two grids, or the error along the chance of flow if larger.
    pub error: f64,
    pub(super) layout: Layout,
    pub(super) scale: Scale,
    pub(super) flow: FlowPosterior,
    components: Vec<Component>,
    /// The posterior probability of each component.
    weights: Vec<f64>,
    /// The same given that the year to be predicted has flow.
    weights_given_flow: Vec<f64>,
    /// About the least posterior sd, given the chance of flow, of the logit of an exceedance probability.
    resolution: f64,
}

impl Stationary {
    pub fn nodes(&self) -> usize {
        self.components.iter().map(|component| component.grid.nodes.len()).sum()
    }

    /// The posterior mean of the chance that a year has any flow.
    pub fn chance_of_flow(&self) -> f64 {
        self.flow.mean
    }

    /// The components with their posterior probabilities.
    pub(super) fn components(&self) -> impl Iterator<Item = (f64, &Component)> + Clone {
        self.weights.iter().copied().zip(&self.components)
    }

    fn mean_given_flow(&self, chance: impl Fn(&Component) -> Chance) -> Chance {
        Chance::weighted_sum(
            self.weights_given_flow.iter().copied().zip(self.components.iter().map(chance)),
        )
    }

    /// The predictive probability that a year with flow exceeds `discharge`: E[p S] / E[p].
    pub(super) fn exceedance(&self, discharge: f64) -> Chance {
        self.mean_given_flow(|component| component.exceedance(discharge))
    }

    /// The same summed over the nodes, which is slower than the table and has a smoother density.
    pub(super) fn summed_exceedance(&self, discharge: f64) -> Chance {
        self.mean_given_flow(|component| component.packed.predictive.exceedance(discharge))
    }

    /// Each component with the chances of flow that it serves.
    pub(super) fn components_with_flows(&self) -> impl Iterator<Item = (&Component, &[FlowNode])> {
        let runs = self.flow.nodes.chunk_by(|a, b| a.component == b.component);
        runs.map(|flows| (&self.components[flows[0].component], flows))
    }

    fn heaviest_component(&self) -> &Component {
        let all: Vec<_> = self.components().collect();
        heaviest::<&Component>(&all)
    }

    /// The refinements of its grid.
    pub(super) fn refinements(&self) -> usize {
        self.heaviest_component().refinements
    }

    /// How many posterior sd apart two fits put the median and the rarest flood, at the most.
    pub(super) fn distance_to(&self, other: &Self, reach: Reach) -> f64 {
        let (from, to) = (self.heaviest_component(), other.heaviest_component());
        let apart = |p: f64| from.distance_to(to, self.scale, self.maximum.fitted.quantile(p), p);
        [0.5, 0.1, reach.return_period.recip()].map(apart).into_iter().fold(0.0, f64::max)
    }

    /// The posterior of the discharge with an annual exceedance probability, for limits at `tail`
    /// of a mixture of which this is that `share`.
    pub(super) fn quantile(&self, exceedance: f64, tail: f64, share: f64) -> AnnualQuantile<'_> {
        let lightest = NEGLIGIBLE_SHARE_OF_TAIL * tail;
        let (too_dry, nodes) = self.flow.split_at(exceedance, self.resolution, lightest);
        let given = |node: FlowNode| {
            let (component, share) =
                (&self.components[node.component], share * self.weights[node.component]);
            (node.weight, component.of_quantile(exceedance / node.chance, share))
        };
        AnnualQuantile {
            too_dry: (!self.flow.is_certain()).then_some(too_dry),
            given_flow: nodes.into_iter().map(given).collect(),
        }
    }
}

/// The maximum-likelihood fit alone.
pub fn maximum_likelihood(model: &Model, evidence: &Evidence) -> Result<Maximum, FitError> {
    Start::new(model, evidence).map(|start| start.maximum)
}

fn no_posterior(model: &Model) -> FitError {
    FitError::NoPeak { family: model.family.name() }
}

/// Whether the parameters' posterior depends on the chance of flow.
fn is_coupled(model: &Model, evidence: &Evidence) -> bool {
    evidence.has_years_that_may_be_dry() || model.opinion_exceedances().next().is_some()
}

/// Integrates over the chance of flow, with as few components as the model and evidence allow.
/// See [`FlowPosterior::coupled`] for `given` and `shift`.
fn over_flow<T>(
    model: &Model,
    evidence: &Evidence,
    maximum: &Maximum,
    depth: f64,
    given: impl Fn(f64) -> Result<(f64, T), NoPosterior>,
    shift: impl Fn(&T, &T) -> f64,
) -> Result<(FlowPosterior, Vec<T>), NoPosterior> {
    let density = evidence.flow_density();
    if let Some(density) = density.filter(|_| is_coupled(model, evidence)) {
        return FlowPosterior::coupled(density, maximum.chance_of_flow, depth, given, shift);
    }
    let (ln_marginal, component) = given(maximum.chance_of_flow)?;
    let flow = match density {
        Some(density) => FlowPosterior::independent(density, ln_marginal, depth),
        None => FlowPosterior::certain(ln_marginal),
    };
    Ok((flow, vec![component]))
}

/// The log marginal density alone.
pub fn ln_marginal(
    model: &Model,
    evidence: &Evidence,
    grid: MarginalGrid,
) -> Result<f64, FitError> {
    let Start { layout, maximum, .. } = Start::new(model, evidence)?;
    let integrator = Integrator::new(&layout, evidence, &maximum);
    let given = |chance: f64| Ok((integrator.ln_marginal(chance, grid)?, ()));
    over_flow(model, evidence, &maximum, MARGINAL_FLOW_DEPTH, given, |_, _| 0.0)
        .map(|(flow, _)| flow.ln_marginal)
        .map_err(|NoPosterior| no_posterior(model))
}

impl Start {
    pub fn new(model: &Model, evidence: &Evidence) -> Result<Self, FitError> {
        Self::near(model, evidence, None)
    }

    /// The search starts from `guide`, which is the maximum for evidence that is nearly the same.
    pub fn near(
        model: &Model,
        evidence: &Evidence,
        guide: Option<&Maximum>,
    ) -> Result<Self, FitError> {
        model.admits(evidence)?;
        let layout = Layout::new(model, evidence);
        let is_unfit = model.region.is_some()
            && (evidence.is_scant()
                || model.family.improper(&model.bounds, &evidence.exact).is_some());
        let found = if is_unfit { None } else { maximise(&layout, evidence, guide) };
        let maximum = found.or_else(|| Some(Maximum::guess(&layout, evidence, model.region?)));
        Ok(Self { maximum: maximum.ok_or_else(|| no_posterior(model))?, layout, cursors: None })
    }

    /// Without the search for a maximum.
    pub(super) fn guessed(model: &Model, evidence: &Evidence, prior: RegionalPrior) -> Self {
        let layout = Layout::new(model, evidence);
        Self { maximum: Maximum::guess(&layout, evidence, prior), layout, cursors: None }
    }

    /// The same, from the maximum for evidence that is much the same.
    pub(super) fn guided(
        model: &Model,
        evidence: &Evidence,
        guide: Maximum,
    ) -> Result<Self, FitError> {
        model.admits(evidence)?;
        let chance_of_flow = evidence.flow_density().map_or(1.0, |density| density.mean());
        let maximum = Maximum { is_guess: true, chance_of_flow, ..guide };
        Ok(Self { layout: Layout::new(model, evidence), maximum, cursors: None })
    }

    /// Takes the steps that the same family's fit to like evidence has measured, if there is one.
    /// A guess is mostly too fine, or so coarse that the grid is walked twice.
    pub(super) fn space_for_one_level(&mut self, guide: Option<&Stationary>) {
        let Some(guide) = guide else { return };
        let mut cursors = guide.heaviest_component().coarsest_cursors();
        for ((axis, cursor), widest) in
            self.layout.axes.iter_mut().zip(&mut cursors).zip(WIDEST_FOR_ONE_LEVEL)
        {
            let spacing = axis.spacing.clamp(CLOSEST_FOR_ONE_LEVEL, widest);
            (cursor.step, axis.spacing) = (cursor.step * spacing / axis.spacing, spacing);
        }
        self.cursors = Some(cursors);
    }

    #[cfg(test)]
    pub(super) fn taking_rule_alone(mut self, is_alone: bool) -> Self {
        self.layout.takes_rule_alone = is_alone;
        self
    }

    pub fn integrate(self, evidence: &Evidence, effort: Effort) -> Result<Stationary, FitError> {
        let Self { layout, maximum, cursors } = self;
        let model = &layout.model;
        let integrator = Integrator::new(&layout, evidence, &maximum).starting_at(cursors);
        let is_coupled = is_coupled(model, evidence);
        let share = |chance: f64| {
            let density = evidence.flow_density().filter(|_| is_coupled);
            density.map_or(1.0, |density| {
                let logits = [chance, maximum.chance_of_flow].map(|p| (p / (1.0 - p)).ln());
                share_at(((logits[0] - logits[1]) / density.logit_sd()).powi(2) / 2.0, 1)
            })
        };
        let given = |chance: f64| {
            integrator
                .component(chance, effort.for_share(share(chance)))
                .map(|component| (component.ln_marginal, component))
        };
        let shift = |from: &Component, to: &Component| {
            let of_opinions = model.opinion_exceedances().filter_map(|p| evidence.given_flow(p));
            let exceedances = COMPARED.into_iter().chain(of_opinions);
            exceedances.map(|p| integrator.shift(from, to, p)).fold(0.0, f64::max)
        };
        let (flow, components) =
            over_flow(model, evidence, &maximum, effort.flow_depth(), given, shift)
                .map_err(|NoPosterior| no_posterior(model))?;
        let weights = flow.component_weights(|_| 1.0);
        let mean = |value: &dyn Fn(&Component) -> f64| -> f64 {
            weights
                .iter()
                .zip(&components)
                .map(|(weight, component)| weight * value(component))
                .sum()
        };
        let resolution = if flow.is_certain() { 0.0 } else { mean(&Component::resolution) };
        Ok(Stationary {
            ln_marginal: flow.ln_marginal,
            maximum,
            error: mean(&|component| component.error).max(flow.error).min(1.0),
            layout,
            scale: Scale::new(evidence),
            resolution: resolution.max(FINEST_RESOLUTION),
            weights_given_flow: flow.component_weights(|chance| chance),
            weights,
            flow,
            components,
        })
    }
}
