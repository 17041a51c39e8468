//! Whether the combination fits, and what its answer hangs on.

use super::{Context, design_level};
use crate::output::report::content::{Item, Table, heading, paragraph};
use crate::output::report::figure::quantiles::quantile_plot;
use crate::output::report::labels;
use crate::output::wording::numbers::capitalised;
use crate::output::wording::say;
use crate::results::review::Variant;
use crate::results::{RECORDS, Scenario, Text};

/// A choice that moves the design discharge by this factor can change a design.
const WEIGHTY_FACTOR: f64 = 1.15;

impl Context<'_> {
    pub(super) fn fit_check(&self, scenario: &Scenario) -> Vec<Item> {
        let (wording, Some(check)) = (self.wording, &scenario.fit_check) else { return Vec::new() };
        let mut table = Table::new(
            say!(wording, "review.checks"),
            &[&say!(wording, "checks.measure")],
            &[
                &say!(wording, "review.observed"),
                &say!(wording, "review.simulated"),
                &say!(wording, "review.share"),
            ],
        );
        table.column(say!(wording, "checks.outcome"), false);
        for (index, measure) in check.replicates.measures.iter().enumerate() {
            let name = capitalised(&wording.words(&Text::named("statistic", measure.name)));
            let number = |value: f64| {
                if index == 0 { self.shown.number(Some(value)) } else { wording.decimals(value, 2) }
            };
            let outcome = match (
                measure.is_outside,
                (measure.band[0]..=measure.band[1]).contains(&measure.observed),
            ) {
                (true, _) => say!(wording, "review.outside"),
                (false, false) => say!(wording, "review.unusual"),
                (false, true) => say!(wording, "review.within"),
            };
            let row = table.row([
                if index == 0 { self.shown.title(&name) } else { name },
                number(measure.observed),
                labels::range(wording, &number(measure.band[0]), &number(measure.band[1])),
                wording.percent(measure.larger),
                outcome,
            ]);
            row.style = if measure.is_outside { "failed" } else { "" };
        }
        let text = say!(
            wording,
            "review.fit",
            records = RECORDS,
            years = check.replicates.ranks.len(),
            floor = check.floor.map(|floor| self.shown.with_unit(Some(floor))),
            has_dry_years = scenario.evidence.zeros > 0,
            is_adjusted = scenario.adjusted_positions.is_some(),
            adjustment = self.adjustment(scenario),
            is_poor = !check.replicates.outside().is_empty(),
        );
        let titles = [say!(wording, "review.expected"), say!(wording, "figure.frequency.observed")]
            .map(|title| self.shown.title(&title));
        let svg = quantile_plot(wording, &check.replicates.ranks, titles);
        vec![
            heading(say!(wording, "review.fit-heading")),
            paragraph(text),
            table.item(),
            self.figure(Some(scenario), "quantiles", say!(wording, "review.quantiles"), svg),
        ]
    }

    /// For the opening: the choices of the analysis that move the design discharge much.
    pub(super) fn weighty_choices(&self, scenario: &Scenario) -> Option<Item> {
        let level = design_level(scenario, &scenario.combined.levels);
        let base = level.bayes.filter(|&bayes| bayes > 0.0)?;
        let is_weighty = |(variant, discharge): &&(Variant, f64)| {
            matches!(variant, Variant::WithoutOpinions | Variant::NineFamilies)
                && base.max(*discharge) >= WEIGHTY_FACTOR * base.min(*discharge)
        };
        let alternative = |(variant, discharge): &(Variant, f64)| {
            say!(
                self.wording,
                "answer.alternative",
                discharge = self.shown.labelled(&self.shown.capped(Some(*discharge))),
                variant = self.wording.words(&Text::of("variant", variant)),
            )
        };
        let alternatives: Vec<String> =
            scenario.sensitivity.variants.iter().filter(is_weighty).map(alternative).collect();
        let discharge = self.shown.with_unit(Some(base));
        (!alternatives.is_empty()).then(|| {
            paragraph(say!(self.wording, "answer.weighty-choices", discharge, alternatives))
        })
    }

    pub(super) fn sensitivity(&self, scenario: &Scenario) -> Vec<Item> {
        let (wording, variants) = (self.wording, &scenario.sensitivity.variants);
        let level = design_level(scenario, &scenario.combined.levels);
        // The variants are integrated, and the noise of a sampler is no effect of theirs.
        let Some(base) = level
            .integration
            .map_or(level.bayes, |figures| figures.bayes)
            .filter(|&bayes| bayes > 0.0)
        else {
            return Vec::new();
        };
        let size = |changed: &&(Variant, f64)| (changed.1 - base).abs();
        let Some((largest, discharge)) = variants.iter().max_by(|a, b| size(a).total_cmp(&size(b)))
        else {
            return Vec::new();
        };
        let name = |variant: &Variant| wording.words(&Text::of("variant", variant));
        let change =
            |discharge: f64| say!(wording, "value.change", change = discharge / base - 1.0);
        let return_period = level.return_period;
        let mut table = Table::new(
            self.shown.caption(&say!(wording, "review.variants", return_period)),
            &[&say!(wording, "review.variant")],
            &[&self.shown.quantity, &say!(wording, "label.difference")],
        );
        table.row([say!(wording, "review.as-it-is"), self.shown.number(Some(base))]).style =
            "total";
        for (variant, discharge) in variants {
            table.row([
                capitalised(&name(variant)),
                self.shown.capped(Some(*discharge)),
                change(*discharge),
            ]);
        }
        let text = say!(
            wording,
            "review.hangs",
            return_period,
            change = change(*discharge),
            variant = name(largest)
        );
        vec![heading(say!(wording, "review.hangs-heading")), paragraph(text), table.item()]
    }
}
