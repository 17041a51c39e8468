//! What a region adds to a scenario: its prior beside the record alone, and growth factors.

use super::{ABSENT, Context};
use crate::output::report::content::{Item, Table, heading, paragraph};
use crate::output::report::figure::Pen;
use crate::output::report::figure::frequency::Curve;
use crate::output::report::labels;
use crate::output::wording::say;
use crate::results::region::{GaugeNearby, Neighbour, PredictedMedian};
use crate::results::{Combined, Level, Scenario};

impl Context<'_> {
    pub(super) fn pooling_assumptions(&self, scenario: &Scenario) -> Vec<String> {
        let Some(found) = &scenario.pooling else { return Vec::new() };
        let (wording, region, donors) = (self.wording, &found.region, found.donors);
        let attribute = |(name, value)| say!(wording, "pooling.attribute", name, value);
        let attributes: Vec<String> = found.attributes.iter().map(attribute).collect();
        let mut sentences = vec![say!(
            wording,
            "pooling.prior",
            region,
            donors,
            attributes,
            ungauged = found.ungauged,
            has_regression = found.regression.is_some(),
        )];
        sentences.extend(found.ungauged.then(|| {
            let (median, interval) =
                (self.shown.with_unit(found.median.bayes), self.shown.interval(&found.median));
            say!(
                wording,
                "pooling.median",
                median,
                interval,
                mass = scenario.settings.credible_mass
            )
        }));
        sentences.extend(found.regression.filter(|_| !found.ungauged).map(|predicted| {
            let PredictedMedian { median, lower, upper } = predicted;
            let limits = Level { lower: Some(lower), upper: Some(upper), ..Level::default() };
            let (median, interval) =
                (self.shown.with_unit(Some(median)), self.shown.interval(&limits));
            say!(
                wording,
                "pooling.regression",
                median,
                interval,
                mass = scenario.settings.credible_mass
            )
        }));
        let named = |Neighbour { id, km, weight }: &Neighbour| {
            say!(wording, "pooling.neighbour", id, km, weight)
        };
        let gauges: Vec<String> = found.neighbours.iter().map(named).collect();
        sentences.extend((!gauges.is_empty()).then(|| say!(wording, "pooling.neighbours", gauges)));
        sentences
    }

    /// A table of levels with a column for each source.
    fn by_source(&self, scenario: &Scenario, columns: &[(String, &[Level])], note: String) -> Item {
        let (wording, shown) = (self.wording, &self.shown);
        let caption = say!(wording, "pooling.caption", mass = scenario.settings.credible_mass);
        let mut table =
            Table::new(shown.caption(&caption), &[], &[&say!(wording, "label.period-and-chance")]);
        columns.iter().for_each(|(label, _)| table.column(label, true));
        for (index, &years) in scenario.settings.return_periods.iter().enumerate() {
            let cell = |level: &Level| {
                say!(
                    wording,
                    "value.with-interval",
                    value = shown.capped(level.bayes),
                    interval = shown.capped_interval(level)
                )
            };
            let row = table.row(
                [labels::period(wording, years)]
                    .into_iter()
                    .chain(columns.iter().map(|(_, levels)| cell(&levels[index]))),
            );
            row.style = if years == scenario.settings.design_return_period { "total" } else { "" };
        }
        table.note = Some(note);
        table.item()
    }

    /// An ungauged site's levels beside those of a gauge that is probably on its river.
    fn gauge_nearby(&self, scenario: &Scenario, gauge: &GaugeNearby) -> Vec<Item> {
        let (wording, GaugeNearby { id, area_ratio, exponent, levels, .. }) = (self.wording, gauge);
        let columns = [
            (say!(wording, "pooling.from-region"), &scenario.combined.levels[..]),
            (say!(wording, "pooling.from-gauge", id), &levels[..]),
        ];
        let note = say!(wording, "pooling.nearby-note", area_ratio, exponent);
        vec![
            heading(say!(wording, "pooling.nearby-heading")),
            paragraph(say!(wording, "pooling.nearby", id)),
            self.by_source(scenario, &columns, note),
        ]
    }

    /// The region's prior, the record alone and their combination.
    pub(super) fn pooling(&self, scenario: &Scenario) -> Vec<Item> {
        let Some(found) = &scenario.pooling else { return Vec::new() };
        let nearby = Vec::from_iter(
            found.gauge_nearby.iter().flat_map(|gauge| self.gauge_nearby(scenario, gauge)),
        );
        if found.ungauged {
            return nearby;
        }
        let wording = self.wording;
        let sources = [
            (say!(wording, "pooling.region-alone"), found.region_alone.as_ref()),
            (say!(wording, "pooling.record-alone"), found.record_alone.as_ref()),
        ];
        let sources: Vec<(String, &Combined)> =
            sources.into_iter().filter_map(|(label, combined)| Some((label, combined?))).collect();
        let together = (say!(wording, "pooling.together"), &scenario.combined.levels[..]);
        let columns = sources.iter().map(|(label, source)| (label.clone(), &source.levels[..]));
        let note = say!(wording, "pooling.note", is_scant = found.record_alone.is_none());
        let table = self.by_source(scenario, &Vec::from_iter(columns.chain([together])), note);
        let curve = |(index, (label, combined)): (usize, &(String, &Combined))| Curve {
            label: label.clone(),
            pen: Some(Pen { width: 1.8, ..Pen::series(index) }),
            points: combined.points(),
        };
        let curves: Vec<Curve> = sources.iter().enumerate().map(curve).collect();
        let svg = self.frequency_curve(scenario, &curves);
        let items = vec![
            heading(say!(wording, "pooling.heading")),
            paragraph(say!(wording, "pooling.introduction")),
            table,
            self.figure(
                Some(scenario),
                "pooling",
                say!(wording, "pooling.figure", is_scant = found.record_alone.is_none()),
                svg,
            ),
        ];
        [items, nearby].concat()
    }

    /// Of the fits by index flood.
    pub(super) fn growth_factors(&self, scenario: &Scenario) -> Vec<Item> {
        let wording = self.wording;
        let median = self.shown.title(&say!(wording, "pooling.median-flood"));
        let mut table = Table::new(
            say!(wording, "pooling.growth"),
            &[&say!(wording, "classical.fit")],
            &[&median],
        );
        scenario
            .settings
            .return_periods
            .iter()
            .for_each(|&years| table.column(labels::period(wording, years), true));
        let mut groups: Vec<String> = Vec::new();
        for fit in scenario.classical.iter().filter(|fit| fit.error.is_none()) {
            let Some(index_flood) = &fit.index_flood else { continue };
            let factors = index_flood
                .growth_factors
                .iter()
                .map(|factor| factor.map_or(ABSENT.into(), |factor| wording.decimals(factor, 2)));
            table.row(
                [self.fit_label(fit), self.shown.number(index_flood.median)]
                    .into_iter()
                    .chain(factors),
            );
            let group = say!(
                wording,
                "pooling.group",
                group = index_flood,
                ungauged = self.station.ungauged
            );
            groups.extend((!groups.contains(&group)).then_some(group));
        }
        let table = (!groups.is_empty()).then(|| table.item());
        table.into_iter().chain(groups.into_iter().map(paragraph)).collect()
    }
}
