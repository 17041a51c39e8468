//! What is folded away under a scenario: each family's levels and parameters, and further figures.

use super::shown::digits_for;
use super::{ABSENT, Context};
use crate::output::report::content::{Item, Table};
use crate::output::report::figure::{frequency, posterior, rating};
use crate::output::report::labels;
use crate::output::wording::say;
use crate::results::Scenario;

/// A parameter of this size is shown with an exponent, to keep its column narrow.
const LARGE_PARAMETER: f64 = 1e6;

/// Whether both scenarios have a rating curve, and it is the same one.
fn share_a_rating(one: &Scenario, other: &Scenario) -> bool {
    let (Some(one), Some(other)) = (&one.rating_curve, &other.rating_curve) else { return false };
    one == other
}

impl Context<'_> {
    pub(super) fn details(&self, scenario: &Scenario) -> Vec<Item> {
        let of_populations = scenario
            .populations
            .iter()
            .flat_map(|found| self.of_population(found, self.fit_details(&found.fit)));
        let mut content = self.at_gauge(
            scenario,
            of_populations.chain(self.fit_details(scenario.at_gauge())).collect(),
        );
        content.extend(self.rating_figure(scenario));
        let summary = say!(self.wording, "details.summary");
        self.dated(scenario, vec![Item::Details { summary, content }])
    }

    fn fit_details(&self, scenario: &Scenario) -> Vec<Item> {
        let (wording, owner) = (self.wording, Some(scenario));
        let mut content = Vec::new();
        content.extend((scenario.distributions.len() > 1).then(|| self.family_levels(scenario)));
        content.extend(
            (!self.station.ungauged && scenario.populations.is_empty())
                .then(|| self.parameters(scenario)),
        );
        if let Some(svg) = posterior::marginals(wording, &scenario.distributions, &self.shown.unit)
        {
            content.push(self.figure(owner, "parameters", say!(wording, "details.marginals"), svg));
        }
        let svg = frequency::cumulative(wording, scenario, &self.discharge_title());
        content.push(self.figure(owner, "cumulative", say!(wording, "details.cumulative"), svg));
        content
    }

    fn family_levels(&self, scenario: &Scenario) -> Item {
        let wording = self.wording;
        let caption = self.shown.caption(&say!(wording, "details.family-levels"));
        let mut table = Table::new(caption, &[&say!(wording, "label.distribution")], &[]);
        scenario
            .settings
            .return_periods
            .iter()
            .for_each(|&years| table.column(labels::period(wording, years), true));
        for candidate in &scenario.distributions {
            let discharges = candidate.levels.iter().map(|level| match level.bayes {
                None if scenario.peaks_over_threshold.is_some() => ABSENT.into(),
                discharge => self.shown.capped(discharge),
            });
            table.row([labels::family(wording, candidate.name)].into_iter().chain(discharges));
        }
        table.item()
    }

    /// The rating curve, under the first scenario that has it.
    fn rating_figure(&self, scenario: &Scenario) -> Option<Item> {
        let curve = scenario.rating_curve.as_ref()?;
        let mut earlier = self.station.scenarios.iter().take_while(|other| other.id != scenario.id);
        if earlier.any(|other| share_a_rating(other, scenario)) {
            return None;
        }
        let largest = scenario.combined.levels.last().and_then(|level| level.upper).unwrap_or(0.0);
        let svg = rating::rating_curve(self.wording, curve, largest, &self.discharge_title());
        Some(self.figure(Some(scenario), "rating", say!(self.wording, "details.rating"), svg))
    }

    fn parameters(&self, scenario: &Scenario) -> Item {
        let wording = self.wording;
        let mut table = Table::new(
            say!(wording, "posterior.caption"),
            &[&say!(wording, "label.distribution"), &say!(wording, "posterior.parameter")],
            &[
                &say!(wording, "statistics.mean"),
                &say!(wording, "statistics.sd"),
                &say!(wording, "statistics.median"),
                &self.interval_label(scenario),
                &say!(wording, "label.maximum-likelihood"),
            ],
        );
        let with_digits = |value: Option<f64>, digits: usize| match value {
            None => say!(wording, "posterior.no-moment"),
            Some(value) if value.abs() >= LARGE_PARAMETER => {
                wording.localised(&format!("{value:.*e}", digits - 1))
            }
            Some(value) => wording.significant(value, digits),
        };
        let (mut piled, mut lacks_moment) = (Vec::new(), false);
        for candidate in &scenario.distributions {
            for (index, parameter) in candidate.parameters.iter().enumerate() {
                let (family, name) = (candidate.name, parameter.name);
                if let Some(side) = parameter.piles_against {
                    piled.push(say!(wording, "posterior.piled", name, family, side));
                }
                let ends = parameter.lower.zip(parameter.upper);
                let spread = ends
                    .map_or(1.0, |(lower, upper)| (upper - lower) / lower.abs().max(upper.abs()));
                let number = |value: Option<f64>| with_digits(value, digits_for(spread));
                lacks_moment |= parameter.sd.is_none();
                table.row([
                    if index == 0 { labels::family(wording, family) } else { String::new() },
                    say!(wording, "posterior.meaning", name, family),
                    number(parameter.mean),
                    with_digits(parameter.sd, digits_for(1.0)),
                    number(parameter.median),
                    labels::range(wording, &number(parameter.lower), &number(parameter.upper)),
                    parameter.ml.map_or(String::new(), |ml| number(Some(ml))),
                ]);
            }
        }
        let notes = [
            lacks_moment.then(|| say!(wording, "posterior.no-moment-note")),
            (!piled.is_empty()).then(|| say!(wording, "posterior.piled-note", piled)),
        ];
        table.note = notes.into_iter().flatten().reduce(|text, next| format!("{text} {next}"));
        table.item()
    }
}
