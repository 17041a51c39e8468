//! A scenario's Bulletin 17C fit, with what a reviewer of such a study looks for.

use super::change::remarked;
use super::shown::{stage, stage_unit, stage_with_unit};
use super::{ABSENT, Context, design_level};
use crate::output::report::content::{Item, Table, paragraph};
use crate::output::report::figure::lognormal;
use crate::output::report::labels;
use crate::output::wording::numbers::spans;
use crate::output::wording::{Wording, say};
use crate::results::expected_moments::{ExpectedMomentsFit, LogMoments, YearIntervals};
use crate::results::keys::{Method, SkewOption};
use crate::results::{ClassicalLevel, Scenario, SpanKind, Text};

/// PeakFQ prints so many digits, and a reviewer will compare them.
const DIGITS: usize = 4;
/// The end of an interval is shown as it was given.
const GIVEN_DIGITS: usize = 7;

fn discharge(wording: &Wording, value: Option<f64>) -> String {
    value.map_or(ABSENT.into(), |value| wording.significant(value, DIGITS))
}

/// Of a method that can lead a report.
pub fn prescribed_name(wording: &Wording, scenario: &Scenario, method: Method) -> String {
    let edition = scenario.settings.classical.iter().find_map(|fit| fit.edition);
    match method {
        Method::Feh => say!(wording, "feh.name", edition),
        _ => say!(wording, "bulletin.name"),
    }
}

/// None if the scenario leads with the Bayesian analysis.
pub fn headline_name(wording: &Wording, scenario: &Scenario) -> Option<String> {
    scenario.headline_fit()?;
    Some(prescribed_name(wording, scenario, scenario.settings.headline.method()?))
}

fn prescribed_level(scenario: &Scenario, return_period: f64) -> Option<&ClassicalLevel> {
    scenario.headline_fit()?.levels.iter().find(|level| level.return_period == return_period)
}

impl Context<'_> {
    /// The opening of a report that leads with this fit or with the FEH's.
    pub(super) fn prescribed_answer(
        &self,
        scenario: &Scenario,
        others: &[Scenario],
    ) -> Option<Vec<Item>> {
        let wording = self.wording;
        let (fit, method) = scenario.working_headline().zip(headline_name(wording, scenario))?;
        let design = scenario.settings.design_return_period;
        let level = prescribed_level(scenario, design)?;
        // The prescribed fit knows no trend.
        let place_and_climate = self.holding_in(scenario, None, None);
        let sentence = say!(
            wording,
            "bulletin.answer",
            method,
            return_period = design,
            when = place_and_climate,
            discharge = self.shown.labelled(&discharge(wording, level.value)),
            stage = level.stage.map(|at_stage| stage_with_unit(wording, at_stage, scenario)),
            mass = scenario.settings.credible_mass,
            lower = level.lower.map(|_| discharge(wording, level.lower)),
            upper = self.shown.labelled(&discharge(wording, level.upper)),
        );
        let prescribed = |scenario: &Scenario| prescribed_level(scenario, design)?.value;
        let mut sentences =
            [vec![sentence], self.among_scenarios(scenario, others, prescribed)].concat();
        sentences.extend(self.daily_values(scenario));
        sentences.extend(fit.feh.as_ref().and(fit.note.as_ref()).map(|note| wording.words(note)));
        let caption = say!(wording, "bulletin.answer-caption", method);
        let table = self.probability_table(scenario, &caption, &fit.levels, false);
        let bayesian = design_level(scenario, &scenario.combined.levels);
        let discharge = self.with_time(scenario, self.shown.with_unit(bayesian.bayes));
        let second = say!(wording, "bulletin.second", discharge);
        let table = remarked(wording, place_and_climate, vec![table]);
        let words = vec![paragraph(sentences.join(" "))];
        Some(
            [words, Vec::from_iter(self.steps_to_site(scenario)), table, vec![paragraph(second)]]
                .concat(),
        )
    }

    pub(super) fn bulletin(&self, scenario: &Scenario) -> Vec<Item> {
        let wording = self.wording;
        let mut fits = scenario.classical.iter().filter_map(|fit| fit.expected_moments.as_ref());
        let Some(fit) = fits.next() else { return Vec::new() };
        let svg = lognormal::curve(wording, scenario, &fit.table, &self.discharge_title());
        let has_zeros = self.station.record.iter().any(|peak| peak.value == Some(0.0));
        let caption = say!(wording, "bulletin.figure", has_zeros);
        vec![
            paragraph(self.years_in_words(scenario, fit)),
            self.moments_table(fit),
            self.probability_table(scenario, &say!(wording, "bulletin.levels"), &fit.table, true),
            self.figure(Some(scenario), "bulletin-17c", caption, svg),
            self.intervals_table(&fit.intervals),
        ]
    }

    fn years_in_words(&self, scenario: &Scenario, fit: &ExpectedMomentsFit) -> String {
        let wording = self.wording;
        let low = || fit.intervals.iter().filter(|span| span.kind == SpanKind::LowOutlier);
        let years: Vec<i32> =
            low().filter_map(|span| span.years).flat_map(|[a, b]| a..=b).collect();
        let count: usize = low().map(|span| span.count).sum();
        let by_test = scenario.settings.tests_low_outliers();
        let outliers = match scenario.evidence.low_outlier_threshold {
            Some(threshold) => {
                let threshold = self.shown.labelled(&wording.digits(threshold, GIVEN_DIGITS));
                say!(wording, "bulletin.low-outliers", threshold, by_test, outliers = count, years)
            }
            None if by_test => say!(wording, "evidence.no-low-outliers"),
            None => say!(wording, "bulletin.untested"),
        };
        let counts = say!(wording, "bulletin.years", years = fit.years, exact = fit.exact_years);
        let equivalent =
            fit.equivalent_record_length.map(|years| say!(wording, "bulletin.equivalent", years));
        Vec::from_iter([counts, outliers].into_iter().chain(equivalent)).join(" ")
    }

    fn moments_table(&self, fit: &ExpectedMomentsFit) -> Item {
        let wording = self.wording;
        let mut table = Table::new(
            say!(wording, "bulletin.moments"),
            &[""],
            &[
                &say!(wording, "statistics.mean"),
                &say!(wording, "statistics.sd"),
                &say!(wording, "statistics.skew"),
                &say!(wording, "bulletin.mse"),
                &say!(wording, "bulletin.weight"),
            ],
        );
        let moments = |moments: LogMoments| {
            [moments.mean, moments.sd, moments.skew].map(|x| wording.decimals(x, DIGITS))
        };
        let error =
            |mse: f64, weight: f64| [wording.decimals(mse, DIGITS), wording.decimals(weight, 3)];
        let station =
            [say!(wording, "bulletin.station")].into_iter().chain(moments(fit.station_log10));
        table.row(station.chain(error(fit.station_skew_mse, 1.0 - fit.regional_weight)));
        if let Some(regional) = fit.regional_skew {
            let blank = String::new;
            let cells = [
                say!(wording, "bulletin.regional"),
                blank(),
                blank(),
                wording.decimals(regional.mean, DIGITS),
            ];
            table.row(cells.into_iter().chain(error(regional.mse, fit.regional_weight)));
        }
        if fit.skew != SkewOption::Station {
            table
                .row([say!(wording, "bulletin.adopted")].into_iter().chain(moments(fit.log10)))
                .style = "total";
        }
        table.note = fit.weighting.map(|weighting| {
            say!(wording, "bulletin.weighting", weighting, factor = fit.censoring_factor)
        });
        table.item()
    }

    fn probability_table(
        &self,
        scenario: &Scenario,
        caption: &str,
        levels: &[ClassicalLevel],
        with_variance: bool,
    ) -> Item {
        let (wording, mass) = (self.wording, scenario.settings.credible_mass);
        let mut table = Table::new(
            self.shown.caption(caption),
            &[],
            &[
                &say!(wording, "label.annual-chance"),
                &say!(wording, "label.return-period-in-years"),
                &self.shown.quantity,
                &say!(wording, "bulletin.variance"),
                &say!(wording, "bulletin.limits", mass),
                &labels::stage(wording, stage_unit(scenario)),
            ],
        );
        // As in PeakFQ, the curve is not to be read below the low-outlier threshold.
        let is_bulletins =
            with_variance || scenario.settings.headline.method() == Some(Method::ExpectedMoments);
        let threshold = scenario.evidence.low_outlier_threshold.filter(|_| is_bulletins);
        // The threshold is the gauge's, and a transfer may have moved these levels.
        let is_censored = |level: &ClassicalLevel| {
            let at_gauge = prescribed_level(scenario.at_gauge(), level.return_period);
            at_gauge.filter(|_| scenario.design.transfer.is_some()).unwrap_or(level).value
                < threshold
        };
        for level in levels {
            let limits = labels::range(
                wording,
                &discharge(wording, level.lower),
                &discharge(wording, level.upper),
            );
            let variance = level.variance.filter(|_| with_variance);
            let row = table.row([
                format!("{}%", wording.digits(100.0 / level.return_period, DIGITS)),
                wording.digits(
                    level.return_period,
                    DIGITS + usize::from(level.return_period > 1e4) * DIGITS,
                ),
                discharge(wording, level.value),
                variance.map(|variance| wording.decimals(variance, DIGITS)).unwrap_or_default(),
                level.lower.map(|_| limits).unwrap_or_default(),
                level.stage.map(|_| stage(wording, level.stage)).unwrap_or_default(),
            ]);
            row.style = if is_censored(level) { "faint" } else { "" };
        }
        let censored = levels.iter().rfind(|level| is_censored(level));
        table.note = censored.map(|level| {
            say!(
                wording,
                "bulletin.below-threshold",
                chance = wording.percent(level.return_period.recip())
            )
        });
        table.item()
    }

    fn intervals_table(&self, intervals: &[YearIntervals]) -> Item {
        let wording = self.wording;
        let mut table = Table::new(
            self.shown.caption(&say!(wording, "bulletin.intervals")),
            &[&say!(wording, "label.years"), &say!(wording, "bulletin.kind")],
            &[&say!(wording, "bulletin.flow"), &say!(wording, "bulletin.perception")],
        );
        let shown = |(lower, upper): (f64, Option<f64>)| match upper {
            Some(upper) if upper == lower => wording.digits(upper, GIVEN_DIGITS),
            _ => {
                let upper = upper.map_or("∞".into(), |upper| wording.digits(upper, GIVEN_DIGITS));
                labels::range(wording, &wording.digits(lower, GIVEN_DIGITS), &upper)
            }
        };
        // Spans that are alike share a row, in the order of their first years.
        let mut rest: Vec<&YearIntervals> = intervals.iter().collect();
        while let Some(&first) = rest.first() {
            let key = |span: &YearIntervals| (span.kind, span.flow, span.perception);
            let alike: Vec<_> = rest.extract_if(.., |span| key(span) == key(first)).collect();
            let years: Vec<i32> =
                alike.iter().filter_map(|span| span.years).flat_map(|[a, b]| a..=b).collect();
            let count: usize = alike.iter().map(|span| span.count).sum();
            let is_low = first.kind == SpanKind::LowOutlier;
            let flow =
                first.flow.map(|(lower, upper)| shown((if is_low { 0.0 } else { lower }, upper)));
            table.row([
                if years.is_empty() { count.to_string() } else { spans(&years) },
                wording.words(&Text::of("year-kind", &serde_json::json!({ "kind": first.kind }))),
                flow.unwrap_or_else(|| say!(wording, "bulletin.exact")),
                shown(first.perception),
            ]);
        }
        table.item()
    }
}
