//! A scenario's peaks over a threshold, and the checks on that threshold.

use super::Context;
use crate::output::report::content::{Item, heading, paragraph};
use crate::output::report::figure::peaks;
use crate::output::wording::say;
use crate::results::Scenario;

impl Context<'_> {
    pub(super) fn peaks_assumption(&self, scenario: &Scenario) -> Option<String> {
        let found = scenario.peaks_over_threshold.as_ref()?;
        Some(say!(
            self.wording,
            "peaks.assumption",
            floods = found.count,
            threshold = self.shown.labelled(&self.wording.digits(found.threshold, 6)),
            years = found.years,
            per_year = found.per_year,
            days = found.separation_days,
            has_gaps = scenario.combined.levels.iter().any(|level| level.lower.is_none()),
        ))
    }

    pub(super) fn peaks(&self, scenario: &Scenario) -> Vec<Item> {
        let Some(found) = &scenario.peaks_over_threshold else { return Vec::new() };
        let (wording, owner) = (self.wording, Some(scenario));
        let series = peaks::series(wording, found, &self.discharge_title());
        let mut items = vec![
            heading(say!(wording, "peaks.heading")),
            paragraph(say!(wording, "peaks.introduction")),
            self.figure(owner, "peaks", say!(wording, "peaks.series"), series),
        ];
        if found.tried.len() > 1 {
            let (return_period, mass) =
                (scenario.settings.design_return_period, scenario.settings.credible_mass);
            let threshold = self.shown.title(&say!(wording, "peaks.threshold"));
            let (excess, level) = (
                self.shown.title(&say!(wording, "peaks.mean-excess")),
                self.level_title(return_period),
            );
            let svg = peaks::against_threshold(
                wording,
                found,
                |tried| [None, Some(tried.mean_excess), None],
                [&threshold, &excess],
            );
            items.push(self.figure(
                owner,
                "mean-excess",
                say!(wording, "peaks.mean-excess-caption"),
                svg,
            ));
            let svg = peaks::against_threshold(
                wording,
                found,
                |tried| [tried.level.lower, tried.level.bayes, tried.level.upper],
                [&threshold, &level],
            );
            items.push(self.figure(
                owner,
                "thresholds",
                say!(wording, "peaks.stability", return_period, mass),
                svg,
            ));
        }
        items.extend(found.dispersion.map(|dispersion| {
            let svg = peaks::counts(wording, &found.yearly_counts);
            self.figure(owner, "counts", say!(wording, "peaks.counts", dispersion), svg)
        }));
        items
    }
}
