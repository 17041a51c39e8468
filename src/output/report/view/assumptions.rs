//! A scenario's assumptions in plain sentences.

use super::{Context, holds_for};
use crate::output::report::content::Item;
use crate::output::report::labels;
use crate::output::wording::{Wording, say};
use crate::results::CHAINS;
use crate::results::keys::*;
use crate::results::{Distribution, PowerLaw, RatingShape, Scenario};

/// The difference between grids is rounded up to a whole number of these: hundredths of a percent.
const ERROR_STEPS_IN_ONE: f64 = 1e4;

impl Context<'_> {
    /// All but how the posterior is computed.
    pub(super) fn choices(&self, scenario: &Scenario) -> Vec<String> {
        let mut entries = match scenario.populations.is_empty() {
            true => self.fit_choices(scenario),
            false => self.population_choices(scenario),
        };
        entries.extend(self.rating(scenario));
        entries.extend(self.design_assumptions(scenario));
        entries
    }

    pub(super) fn fit_choices(&self, scenario: &Scenario) -> Vec<String> {
        let mut entries = vec![candidates(self.wording, scenario, self.is_tilted(scenario))];
        entries.extend(self.pooling_assumptions(scenario));
        entries.extend(self.prior(scenario));
        entries.extend(self.opinions(scenario));
        entries.extend(self.peaks_assumption(scenario).or_else(|| self.location(scenario)));
        entries.extend(bounds(self.wording, scenario));
        entries.extend(self.evidence(scenario));
        entries.extend(self.extension_assumption(scenario));
        entries.extend(self.change_assumptions(scenario));
        entries
    }

    pub(super) fn assumptions(&self, scenario: &Scenario) -> Vec<Item> {
        let mut entries = self.choices(scenario);
        entries.extend((!self.station.ungauged).then(|| computation(self.wording, scenario)));
        [Item::List { entries }].into_iter().chain(self.evidence_figure(scenario)).collect()
    }

    pub(super) fn general_assumptions(&self, scenario: &Scenario) -> Vec<String> {
        let (wording, settings) = (self.wording, &scenario.settings);
        let mut entries = match &settings.pooling {
            Some(pooling) => {
                let families: Vec<&str> =
                    scenario.distributions.iter().map(|candidate| candidate.name).collect();
                vec![
                    match families[..] {
                        [family] => say!(wording, "assumptions.only-candidate", family),
                        _ => say!(wording, "index.candidates", families),
                    },
                    say!(wording, "index.pooling", region = pooling.region),
                ]
            }
            None if !scenario.populations.is_empty() => {
                let names = scenario.populations.iter().map(|found| &found.fit.name);
                return vec![say!(wording, "index.populations", names = Vec::from_iter(names))];
            }
            None => vec![candidates(wording, scenario, self.is_tilted(scenario))],
        };
        entries.extend(self.prior(scenario).into_iter().chain(self.opinions(scenario)));
        entries.extend(match (settings.peaks_over_threshold, settings.location.kind) {
            (Some(_), _) => Some(say!(wording, "index.peaks")),
            (None, LocationType::Optimised) => {
                self.location(scenario).map(|_| say!(wording, "index.optimised"))
            }
            (None, _) => self.location(scenario),
        });
        entries.extend(bounds(wording, scenario));
        entries.extend(settings.has_history().then(|| say!(wording, "index.history")));
        let is_tested = settings.tests_low_outliers();
        entries.extend(is_tested.then(|| say!(wording, "index.tested")));
        let mut changes = self.change_assumptions(scenario);
        match settings.trend.as_ref().map(|trend| &trend.region) {
            Some(Some(region)) => {
                changes[0] = say!(
                    wording,
                    "index.regional-trend",
                    region,
                    when = holds_for(wording, scenario)
                )
            }
            Some(None) => {}
            None => changes.push(say!(wording, "index.steady")),
        }
        [entries, changes].concat()
    }

    /// Laplace's weights take no notice of opinions.
    pub(super) fn is_tilted(&self, scenario: &Scenario) -> bool {
        scenario.settings.weights == Weights::Exact && !self.opinions(scenario).is_empty()
    }

    /// A discharge of the study as it was given, with the unit.
    fn amount(&self, discharge: f64) -> String {
        self.shown.labelled(&self.wording.given(discharge))
    }

    fn prior(&self, scenario: &Scenario) -> Option<String> {
        let (wording, prior) = (self.wording, scenario.settings.prior);
        let [r1, r2, r3] = [prior.r1, prior.r2, prior.r3].map(Option::unwrap_or_default);
        let has_opinions = !self.opinions(scenario).is_empty();
        let y1 = self.amount(prior.y1.unwrap_or(0.0));
        Some(match (prior.kind, prior.y2) {
            (PriorType::Jeffreys, _) if scenario.pooling.is_some() => return None,
            (PriorType::Jeffreys, _) => say!(wording, "prior.jeffreys", has_opinions),
            (PriorType::Flat, _) => say!(wording, "prior.flat", has_opinions),
            (PriorType::Historical, None) => say!(wording, "prior.one-threshold", r1, y1, r2),
            (PriorType::Historical, Some(y2)) => {
                say!(wording, "prior.two-thresholds", r1, y1, r2, y2 = self.amount(y2), r3)
            }
        })
    }

    fn location(&self, scenario: &Scenario) -> Option<String> {
        let (wording, settings) = (self.wording, &scenario.settings);
        let families: Vec<&str> = settings
            .distributions
            .iter()
            .filter(|candidate| candidate.0.takes_location())
            .map(|candidate| candidate.0.name())
            .collect();
        if families.is_empty() {
            return None;
        }
        let lower = self.amount(settings.location.lower.unwrap_or(0.0));
        Some(match settings.location.kind {
            LocationType::Uncertain => say!(wording, "location.uncertain", families, lower),
            LocationType::Fixed => {
                say!(wording, "location.fixed", families, value = self.amount(scenario.location?))
            }
            LocationType::Optimised => {
                let value = self.shown.with_unit(scenario.location);
                say!(wording, "location.optimised", families, value, lower)
            }
        })
    }

    fn evidence(&self, scenario: &Scenario) -> Vec<String> {
        let (wording, settings, used) = (self.wording, &scenario.settings, &scenario.evidence);
        let mut sentences = Vec::new();
        if let Some([first, last]) = settings.years {
            sentences.push(say!(wording, "evidence.years", years = used.gauged, first, last));
        }
        for (period, years) in settings.perception.iter().zip(&used.quiet_years) {
            let ([first, last], threshold) = (period.years, self.amount(period.threshold));
            if period.threshold > 0.0 {
                sentences.push(say!(wording, "evidence.perception", first, last, years, threshold));
            }
            let upper = period.upper.map(|upper| self.amount(upper));
            sentences
                .extend(upper.map(|upper| say!(wording, "evidence.ceiling", first, last, upper)));
        }
        if !used.unknown_years.is_empty() {
            sentences.push(say!(wording, "evidence.unknown-years", years = used.unknown_years));
        }
        let floods = used.floods.iter().map(|peak| {
            let discharge = self.shown.labelled(&labels::annual_maximum(wording, peak));
            say!(wording, "evidence.flood", year = peak.year.unwrap_or(0), discharge)
        });
        let floods: Vec<String> = floods.collect();
        if !floods.is_empty() {
            sentences.push(say!(wording, "evidence.floods", floods));
        }
        let by_test = settings.tests_low_outliers();
        if let Some(threshold) = used.low_outlier_threshold {
            let years = scenario.low_outliers;
            let threshold = self.shown.labelled(&wording.digits(threshold, 6));
            sentences.push(say!(wording, "evidence.low-outliers", years, threshold, by_test));
        } else if by_test {
            sentences.push(say!(wording, "evidence.no-low-outliers"));
        }
        if used.zeros > 0 {
            let (years, chance_of_flow) = (used.zeros, used.chance_of_flow);
            sentences.push(say!(wording, "evidence.dry-years", years, chance_of_flow));
        }
        sentences
    }

    pub(super) fn opinions(&self, scenario: &Scenario) -> Vec<String> {
        let wording = self.wording;
        let is_candidate = |named: &Candidate| {
            scenario.distributions.iter().any(|candidate| candidate.name == named.0.name())
        };
        let sentence = |expert: &Expert| match expert.return_period {
            Some(return_period) => {
                let (mean, sd) = (self.amount(expert.mean), self.amount(expert.sd));
                Some(say!(wording, "prior.expert-level", return_period, mean, sd))
            }
            None => {
                let family = expert.distribution.filter(is_candidate)?.0;
                let shape = family
                    .parameters()
                    .iter()
                    .find(|parameter| Some(parameter.name) == expert.parameter.as_deref())?;
                Some(say!(
                    wording,
                    "prior.expert-shape",
                    parameter = shape.name,
                    family = family.name(),
                    mean = expert.mean,
                    sd = expert.sd,
                ))
            }
        };
        scenario.settings.expert.iter().filter_map(sentence).collect()
    }

    fn rating(&self, scenario: &Scenario) -> Option<String> {
        let curve = scenario.rating_curve.as_ref()?;
        let RatingShape::PowerLaw(PowerLaw { alpha, beta, q0, h0 }) = curve.shape else {
            return Some(say!(self.wording, "assumptions.rating-table", pairs = curve.pairs.len()));
        };
        let formula = say!(
            self.wording,
            "assumptions.rating",
            q0,
            alpha,
            h0,
            beta,
            pairs = curve.pairs.len(),
            rmse = curve.rmse.map(|rmse| self.shown.labelled(&self.wording.digits(rmse, 2))),
        );
        let miss = curve.stage_rmse.map(|miss| {
            let miss = super::shown::stage_with_unit(self.wording, miss, scenario);
            say!(self.wording, "assumptions.rating-miss", miss)
        });
        Some([formula].into_iter().chain(miss).collect::<Vec<_>>().join(" "))
    }
}

fn candidates(wording: &Wording, scenario: &Scenario, is_tilted: bool) -> String {
    let all = &scenario.distributions;
    if let [only] = &all[..] {
        return say!(wording, "assumptions.only-candidate", family = only.name);
    }
    let exact = scenario.settings.weights == Weights::Exact;
    if all.iter().all(|candidate| candidate.prior_weight == all[0].prior_weight) {
        let families: Vec<&str> = all.iter().map(|candidate| candidate.name).collect();
        return say!(wording, "assumptions.equal-candidates", families, exact, is_tilted);
    }
    let weighted = |candidate: &Distribution| {
        say!(
            wording,
            "label.weighted-family",
            name = candidate.name,
            weight = candidate.prior_weight
        )
    };
    let families: Vec<String> = all.iter().map(weighted).collect();
    say!(wording, "assumptions.weighted-candidates", families, exact, is_tilted)
}

fn bounds(wording: &Wording, scenario: &Scenario) -> Option<String> {
    let of_families = scenario.distributions.iter().flat_map(|candidate| {
        let bounds = scenario.settings.bounds.get(candidate.name).into_iter().flatten();
        bounds.map(|(parameter, [lower, upper])| {
            say!(wording, "prior.bound", parameter, family = candidate.name, lower, upper)
        })
    });
    let bounds: Vec<String> = of_families.collect();
    (!bounds.is_empty()).then(|| say!(wording, "prior.bounds", bounds))
}

fn computation(wording: &Wording, scenario: &Scenario) -> String {
    let of_populations = scenario.populations.iter().flat_map(|found| &found.fit.distributions);
    let error = scenario
        .distributions
        .iter()
        .chain(of_populations)
        .map(|candidate| candidate.integration.error)
        .fold(0.0, f64::max);
    let percentage = (ERROR_STEPS_IN_ONE * error).ceil().max(1.0) / (ERROR_STEPS_IN_ONE / 100.0);
    match scenario.settings.computation {
        Computation { kind: ComputationType::Mcmc, draws, seed } => say!(
            wording,
            "assumptions.mcmc",
            draws = draws.unwrap_or(0),
            chains = CHAINS,
            seed = seed.unwrap_or(0),
            percentage,
        ),
        _ => say!(wording, "assumptions.integration", percentage),
    }
}
