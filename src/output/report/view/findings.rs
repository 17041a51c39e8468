//! What a scenario's numbers show, in sentences.

use super::Context;
use super::design_level;
use crate::output::wording::{Wording, say};
use crate::results::{Distribution, Level, Scenario};

/// A family is credible from this weight.
const CREDIBLE_WEIGHT: f64 = 0.05;
/// The families named as carrying the weight hold at least this much of it.
const CARRIED_WEIGHT: f64 = 0.75;
/// One of two families stands out from this weight.
const CLEAR_LEAD: f64 = 0.6;
/// If it takes more families than this to carry the weight, none stands out.
const MOST_CARRIERS: usize = 3;
/// A family drives a level if it supplies more than this share of the chance of exceeding it,
const DRIVING_SHARE: f64 = 0.4;
/// and if that share is more than so many times its weight.
const DRIVING_MULTIPLE: f64 = 3.0;

impl Context<'_> {
    /// A paragraph on the main findings, and one on any oddities.
    pub(super) fn in_words(&self, scenario: &Scenario) -> Vec<String> {
        let longest = scenario.combined.levels.last().copied().unwrap_or_default();
        let main = vec![
            carriers(self.wording, scenario),
            self.causes(scenario),
            self.disagreement(scenario, &longest),
        ];
        let oddities = vec![
            self.outside_interval(scenario, true),
            self.outside_interval(scenario, false),
            driver(self.wording, scenario, &longest),
        ];
        let joined = |sentences: Vec<Option<String>>| {
            sentences.into_iter().flatten().reduce(|text, next| format!("{text} {next}"))
        };
        [main, oddities].into_iter().filter_map(joined).collect()
    }

    /// The way from the maximum-likelihood discharge to the Bayes one. Each step is the difference
    /// between two fits that differ in the cause that it names, and in nothing else.
    fn causes(&self, scenario: &Scenario) -> Option<String> {
        let (wording, design) = (self.wording, design_level(scenario, &scenario.combined.levels));
        let bayes = design.integration.map_or(design.bayes, |figures| figures.bayes);
        let (start, without, cause) = match (!self.opinions(scenario).is_empty(), &scenario.pooling)
        {
            (false, None) => (Level { bayes, ..design }, "", None),
            (true, None) => (scenario.sensitivity.uninformed?, "opinions", Some("opinions")),
            (false, Some(pooling)) => (
                design_level(scenario, &pooling.record_alone.as_ref()?.levels),
                "region",
                Some("region"),
            ),
            (true, Some(_)) => (scenario.sensitivity.uninformed?, "region", Some("both")),
        };
        let is_meaningless = scenario
            .distributions
            .iter()
            .any(|candidate| candidate.unbounded_likelihood && candidate.weight >= CREDIBLE_WEIGHT);
        let positive = |discharge: Option<f64>| {
            discharge.filter(|&discharge| discharge > 0.0 && !is_meaningless)
        };
        let (ml, uninformed, bayes) =
            (positive(start.ml)?, positive(start.bayes)?, positive(bayes)?);
        let step = |cause: &str, from: f64, to: f64| {
            say!(
                wording,
                "findings.cause",
                cause,
                factor = to / from,
                to = self.shown.with_unit(Some(to))
            )
        };
        let ml_text = self.shown.with_unit(Some(ml));
        let first = say!(
            wording,
            "findings.best-fit",
            without,
            return_period = design.return_period,
            ml = ml_text
        );
        let steps = [first, step("uncertainty", ml, uninformed)].into_iter();
        Some(
            steps
                .chain(cause.map(|cause| step(cause, uninformed, bayes)))
                .collect::<Vec<_>>()
                .join(" "),
        )
    }

    fn disagreement(&self, scenario: &Scenario, longest: &Level) -> Option<String> {
        let credible =
            scenario.distributions.iter().filter(|candidate| candidate.weight >= CREDIBLE_WEIGHT);
        let mut discharges: Vec<(&str, f64)> = credible
            .filter_map(|candidate| {
                Some((candidate.name, candidate.levels.last()?.bayes.unwrap_or(f64::MAX)))
            })
            .collect();
        discharges.sort_by(|(_, one), (_, other)| one.total_cmp(other));
        let [(lowest, least), .., (highest, most)] = discharges[..] else { return None };
        Some(say!(
            self.wording,
            "findings.disagreement",
            return_period = longest.return_period,
            weight = CREDIBLE_WEIGHT,
            least = self.shown.capped(Some(least)),
            lowest,
            most = self.shown.labelled(&self.shown.capped(Some(most))),
            highest,
        ))
    }

    fn outside_interval(&self, scenario: &Scenario, is_above: bool) -> Option<String> {
        let is_outside = |level: &Level| match (level.lower, level.bayes, level.upper) {
            (Some(lower), Some(bayes), Some(upper)) => {
                if is_above {
                    bayes > upper
                } else {
                    bayes < lower
                }
            }
            _ => false,
        };
        let levels = scenario.combined.levels.iter().filter(|level| is_outside(level));
        let return_periods: Vec<f64> = levels.map(|level| level.return_period).collect();
        let outside = scenario
            .distributions
            .iter()
            .filter(|candidate| is_outside(&design_level(scenario, &candidate.levels)));
        let families: Vec<&str> = outside.map(|candidate| candidate.name).collect();
        (!return_periods.is_empty() || !families.is_empty())
            .then(|| say!(self.wording, "findings.outside", return_periods, families, is_above))
    }
}

/// The families that carry most of the weight.
fn carriers(wording: &Wording, scenario: &Scenario) -> Option<String> {
    let mut ranked: Vec<&Distribution> = scenario.distributions.iter().collect();
    if ranked.len() < 2 {
        return None;
    }
    ranked.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let weight_of_first =
        |count: usize| ranked[..count].iter().map(|candidate| candidate.weight).sum::<f64>();
    let needed = (1..ranked.len())
        .find(|&count| weight_of_first(count) >= CARRIED_WEIGHT)
        .unwrap_or(ranked.len());
    let families: Vec<String> = ranked[..needed.min(MOST_CARRIERS)]
        .iter()
        .map(|candidate| {
            say!(wording, "label.weighted-family", name = candidate.name, weight = candidate.weight)
        })
        .collect();
    Some(match &families[..] {
        [family] => say!(wording, "findings.one-carrier", family),
        [family, _] if ranked.len() == 2 && ranked[0].weight > CLEAR_LEAD => {
            say!(wording, "findings.one-carrier", family)
        }
        _ if needed <= MOST_CARRIERS && needed < ranked.len() => {
            say!(wording, "findings.few-carriers", families)
        }
        _ => say!(
            wording,
            "findings.many-carriers",
            families = families[..families.len().min(ranked.len() - 1)]
        ),
    })
}

/// A family with little weight that supplies most of the chance of exceeding the longest level.
fn driver(wording: &Wording, scenario: &Scenario, longest: &Level) -> Option<String> {
    let shares = scenario
        .distributions
        .iter()
        .filter_map(|candidate| Some((candidate, candidate.tail_share?)));
    let (leader, share) = shares.max_by(|(_, one), (_, other)| one.total_cmp(other))?;
    let (family, weight, return_period) = (leader.name, leader.weight, longest.return_period);
    (share > DRIVING_SHARE && share > DRIVING_MULTIPLE * weight)
        .then(|| say!(wording, "findings.driver", family, weight, share, return_period))
}
