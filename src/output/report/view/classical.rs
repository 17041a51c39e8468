//! A scenario's classical fits beside the Bayesian answer.

use super::Context;
use crate::output::report::content::{Item, Table, heading, paragraph};
use crate::output::report::figure::frequency::Curve;
use crate::output::report::figure::{Pen, classical};
use crate::output::report::labels;
use crate::output::wording::numbers::capitalised;
use crate::output::wording::say;
use crate::results::{ClassicalFit, Scenario, sorted};

impl Context<'_> {
    pub(super) fn classical(&self, scenario: &Scenario) -> Vec<Item> {
        if scenario.classical.is_empty() {
            return Vec::new();
        }
        let mut items = vec![
            heading(say!(self.wording, "classical.heading")),
            paragraph(say!(self.wording, "classical.introduction")),
            self.fits_table(scenario),
        ];
        let notes: Vec<String> =
            scenario.classical.iter().filter_map(|fit| self.fit_note(fit)).collect();
        if !notes.is_empty() {
            items.push(Item::List { entries: notes });
        }
        let bounded = self.warnings_of(scenario, "bound-below-flood");
        if !bounded.is_empty() {
            items.push(Item::Warnings { entries: bounded });
        }
        items.extend(self.growth_factors(scenario));
        items.extend(self.fit_figures(scenario));
        items
    }

    /// A fit's name at the start of a row or in a legend.
    pub(super) fn fit_label(&self, fit: &ClassicalFit) -> String {
        let (distribution, method) = (fit.name, fit.method);
        capitalised(&say!(self.wording, "classical.label", distribution, method))
    }

    fn fits_table(&self, scenario: &Scenario) -> Item {
        let (wording, shown) = (self.wording, &self.shown);
        let mut table = Table::new(
            shown.caption(&say!(wording, "classical.caption")),
            &[&say!(wording, "classical.fit")],
            &[&say!(wording, "classical.rmse"), &say!(wording, "classical.aic")],
        );
        scenario
            .settings
            .return_periods
            .iter()
            .for_each(|&years| table.column(labels::period(wording, years), true));
        for fit in scenario.classical.iter().filter(|fit| fit.error.is_none()) {
            let rmse = fit.rmse.map(|rmse| wording.decimals(rmse, 3)).unwrap_or_default();
            let aic = fit.aic.map(|aic| wording.decimals(aic, 1)).unwrap_or_default();
            let discharges = fit.levels.iter().map(|level| shown.capped(level.value));
            table.row([self.fit_label(fit), rmse, aic].into_iter().chain(discharges));
        }
        let mut bayes = vec![say!(wording, "label.bayes"), String::new(), String::new()];
        bayes.extend(scenario.combined.levels.iter().map(|level| shown.number(level.bayes)));
        table.row(bayes).style = "total";
        table.note = scenario
            .classical
            .iter()
            .find_map(|fit| fit.rmse)
            .map(|_| say!(wording, "classical.measures"));
        table.item()
    }

    fn fit_note(&self, fit: &ClassicalFit) -> Option<String> {
        let (wording, label) = (self.wording, self.fit_label(fit));
        if let Some(error) = &fit.error {
            return Some(say!(wording, "classical.failed", label, reason = wording.failure(error)));
        }
        Some(say!(wording, "classical.noted", label, note = wording.words(fit.note.as_ref()?)))
    }

    fn fit_figures(&self, scenario: &Scenario) -> Vec<Item> {
        let (wording, owner, title) = (self.wording, Some(scenario), self.discharge_title());
        let exists = |(_, fit): &(usize, &ClassicalFit)| fit.error.is_none();
        let fits = || scenario.classical.iter().enumerate().filter(exists);
        let curve = |(index, fit): (usize, &ClassicalFit)| Curve {
            label: self.fit_label(fit),
            pen: Some(Pen::series(index)),
            points: fit.curve.clone(),
        };
        let curves: Vec<Curve> = fits().map(curve).collect();
        let densities: Vec<_> = fits()
            .filter_map(|(index, fit)| {
                Some((self.fit_label(fit), Pen::series(index), fit.point_fit?))
            })
            .collect();
        let gauged = scenario.positions.iter().filter(|position| !position.historical);
        let values = sorted(gauged.filter_map(|position| position.peak.value).collect());
        let frequency = self.frequency_curve(scenario, &curves);
        let mut figures =
            vec![self.figure(owner, "classical", say!(wording, "classical.curves"), frequency)];
        if let Some(sample) =
            self.station.statistics.as_ref().filter(|_| values.last() > Some(&0.0))
        {
            let histogram = classical::histogram(wording, &values, &densities, &title);
            figures.push(self.figure(
                owner,
                "histogram",
                say!(wording, "classical.histogram"),
                histogram,
            ));
            let svg = classical::l_moment_diagram(
                wording,
                &[],
                (sample.l_skew, sample.l_kurtosis),
                say!(wording, "figure.l-moments.record"),
            );
            figures.push(self.figure(owner, "l-moments", say!(wording, "classical.ratios"), svg));
        }
        figures
    }
}
