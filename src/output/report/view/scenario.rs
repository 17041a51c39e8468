//! A scenario's main tables and figures.

use super::bulletin::prescribed_name;
use super::design_level;
use super::shown::{stage, stage_unit};
use super::{ABSENT, Context};
use crate::output::report::content::{Item, Table, heading, paragraph};
use crate::output::report::figure::comparison::{self, Entry};
use crate::output::report::figure::frequency::{self, FAINT_BELOW};
use crate::output::report::labels;
use crate::output::wording::say;
use crate::results::keys::{Method, PlottingPositions};
use crate::results::{Level, Scenario};

/// Which columns a table of levels has.
#[derive(Clone, Copy)]
pub enum Columns {
    /// The discharge with its interval, and the stage.
    Main,
    All,
}

/// A pooled record may be too scant for maximum likelihood.
pub(super) fn has_maxima(scenario: &Scenario) -> bool {
    scenario.distributions.iter().all(|candidate| candidate.log_likelihood.is_some())
}

impl Context<'_> {
    pub(super) fn findings(&self, scenario: &Scenario) -> Vec<Item> {
        let notice = scenario
            .design
            .transfer
            .as_ref()
            .map(|_| paragraph(say!(self.wording, "design.gauge-first")));
        let of_curve = self.at_gauge(scenario, self.curve_findings(scenario.at_gauge()));
        [notice.into_iter().collect(), of_curve, self.design_findings(scenario)].concat()
    }

    /// The candidates' weights, and the levels of their combination.
    fn of_candidates(&self, scenario: &Scenario) -> Vec<Item> {
        let wording = self.wording;
        let mut items: Vec<Item> = self.in_words(scenario).into_iter().map(paragraph).collect();
        items.push(self.weights_table(scenario));
        let unbounded = self.warnings_of(scenario, "unbounded-likelihood");
        items.extend(unbounded.into_iter().map(|text| Item::Warnings { entries: vec![text] }));
        if scenario.distributions.len() > 1 {
            let svg = comparison::weights(wording, &scenario.distributions);
            items.push(self.figure(
                Some(scenario),
                "weights",
                say!(wording, "weights.figure"),
                svg,
            ));
            items.push(self.by_family(scenario));
        }
        items.push(paragraph(say!(wording, "findings.levels")));
        items.push(self.levels_table(scenario, &say!(wording, "levels.caption"), Columns::All));
        items.push(self.frequency_figure(scenario));
        items
    }

    fn curve_findings(&self, scenario: &Scenario) -> Vec<Item> {
        let wording = self.wording;
        let mut items = match scenario.populations.is_empty() {
            true => self.of_candidates(scenario),
            false => self.whole_of_populations(scenario),
        };
        let introduced = |text: String, item: Option<Item>| {
            item.map(|item| [paragraph(text), item]).into_iter().flatten()
        };
        let chances = introduced(say!(wording, "findings.chances"), self.chances(scenario));
        let lives = introduced(say!(wording, "findings.lives"), self.design_lives(scenario));
        // The questions of design are answered once, by the fit that the report leads with.
        let [mut chances, mut lives] = [chances, lives].map(Vec::from_iter);
        let mut prescribed =
            [(Method::ExpectedMoments, self.bulletin(scenario)), (Method::Feh, self.feh(scenario))];
        let mut leading = Vec::new();
        if let Some(headline) = scenario.working_headline() {
            let own = prescribed.iter_mut().filter(|(method, _)| method.name() == headline.method);
            for part in own.map(|(_, items)| items).chain([&mut chances, &mut lives]) {
                leading.append(part);
            }
            leading.push(heading(say!(wording, "bulletin.bayesian")));
            leading.push(paragraph(say!(wording, "bulletin.bayesian-note")));
        }
        items.extend(chances);
        items.extend(introduced(say!(wording, "findings.sampling"), self.sampling(scenario)));
        let mut items =
            [leading, self.changes(scenario), self.dated(scenario, items), lives].concat();
        items.extend(self.dated(scenario, self.pooling(scenario)));
        items.extend(self.each_population(scenario));
        items.extend(self.extension(scenario));
        items.extend(self.fit_check(scenario));
        items.extend(self.dated(scenario, self.sensitivity(scenario)));
        items.extend(self.peaks(scenario));
        for (method, section) in prescribed.into_iter().filter(|(_, section)| !section.is_empty()) {
            items.push(heading(prescribed_name(wording, scenario, method)));
            items.extend(section);
        }
        items.extend(self.classical(scenario));
        items
    }

    fn frequency_figure(&self, scenario: &Scenario) -> Item {
        let wording = self.wording;
        let positions = match scenario.settings.plotting_positions {
            PlottingPositions::Median => say!(wording, "positions.median"),
            PlottingPositions::Weibull => say!(wording, "positions.weibull"),
            PlottingPositions::Gringorten => say!(wording, "positions.gringorten"),
            PlottingPositions::Cunnane => say!(wording, "positions.cunnane"),
        };
        let of_peaks = scenario.peaks_over_threshold.is_some();
        let added = scenario.extension.as_ref().map_or(0, |found| found.added_years);
        let adjusted =
            scenario.evidence.years > (scenario.positions.len() + added) as f64 && !of_peaks;
        let caption = say!(
            wording,
            "scenario.frequency-curve",
            positions,
            adjusted,
            of_peaks,
            ungauged = self.station.ungauged,
            adjustment = self.adjustment(scenario),
            shifted = scenario.adjusted_positions.is_some()
        );
        let curves = frequency::families(wording, scenario);
        let svg = self.frequency_curve(scenario, &curves);
        self.figure(Some(scenario), "frequency", caption, svg)
    }

    /// Each candidate's weights and design discharge.
    pub(super) fn weights_table(&self, scenario: &Scenario) -> Item {
        let (wording, shown) = (self.wording, &self.shown);
        let combined = design_level(scenario, &scenario.combined.levels);
        let mut table = Table::new(
            shown.caption(&say!(
                wording,
                "weights.caption",
                return_period = combined.return_period
            )),
            &[&say!(wording, "label.distribution")],
            &[
                &say!(wording, "weights.prior"),
                &say!(wording, "weights.exact"),
                &say!(wording, "weights.laplace"),
                &say!(wording, "label.maximum-likelihood"),
                &say!(wording, "label.bayes"),
                &self.interval_label(scenario),
            ],
        );
        let (weight, has_maxima) =
            (|weight: f64| wording.decimals(weight, 3), has_maxima(scenario));
        for candidate in &scenario.distributions {
            let level = design_level(scenario, &candidate.levels);
            let row = table.row([
                labels::family(wording, candidate.name),
                weight(candidate.prior_weight),
                candidate.weight_exact.map(weight).unwrap_or_default(),
                candidate.weight_laplace.map(weight).unwrap_or_default(),
                if has_maxima { shown.capped(level.ml) } else { String::new() },
                shown.capped(level.bayes),
                shown.capped_interval(&level),
            ]);
            row.style = if candidate.weight < FAINT_BELOW { "faint" } else { "" };
        }
        if let [first, _, ..] = &scenario.distributions[..] {
            let row = table.row([
                say!(wording, "label.bayes-combination"),
                weight(1.0),
                first.weight_exact.map(|_| weight(1.0)).unwrap_or_default(),
                first.weight_laplace.map(|_| weight(1.0)).unwrap_or_default(),
                if has_maxima { shown.number(combined.ml) } else { String::new() },
                shown.number(combined.bayes),
                shown.interval(&combined),
            ]);
            row.style = "total";
        }
        let unbounded =
            scenario.distributions.iter().filter(|candidate| candidate.unbounded_likelihood);
        let families: Vec<&str> = unbounded.map(|candidate| candidate.name).collect();
        let is_unsaid =
            !families.is_empty() && self.warnings_of(scenario, "unbounded-likelihood").is_empty();
        let is_informed = !self.opinions(scenario).is_empty() || scenario.pooling.is_some();
        let notes = [
            is_unsaid.then(|| say!(wording, "weights.unbounded", families)),
            (is_informed && has_maxima && scenario.distributions.len() > 1)
                .then(|| say!(wording, "weights.with-opinions")),
        ];
        table.note = notes.into_iter().flatten().reduce(|text, next| format!("{text} {next}"));
        table.item()
    }

    pub(super) fn levels_table(
        &self,
        scenario: &Scenario,
        caption: &str,
        columns: Columns,
    ) -> Item {
        let (wording, shown) = (self.wording, &self.shown);
        let mut table = Table::new(
            shown.caption(caption),
            &[],
            &[
                &say!(wording, "label.return-period-in-years"),
                &say!(wording, "label.annual-chance"),
                &self.shown.quantity,
                &self.interval_label(scenario),
                &say!(wording, "label.maximum-likelihood"),
                &labels::stage(wording, stage_unit(scenario)),
                &say!(wording, "levels.stage-interval"),
            ],
        );
        // A table drops the columns that are empty.
        let optional = |cell: String| match columns {
            Columns::Main => String::new(),
            Columns::All => cell,
        };
        let design = design_level(scenario, &scenario.combined.levels);
        for level in &scenario.combined.levels {
            let mut cells = vec![
                wording.given(level.return_period),
                labels::annual_chance(wording, level.return_period),
                shown.number(level.bayes),
                shown.interval(level),
                if has_maxima(scenario) { optional(shown.number(level.ml)) } else { String::new() },
            ];
            if let Some(stages) = level.stage {
                let interval = labels::range(
                    wording,
                    &stage(wording, stages.lower),
                    &stage(wording, stages.upper),
                );
                cells.extend([stage(wording, stages.bayes), optional(interval)]);
            }
            let is_design = level.return_period == design.return_period;
            table.row(cells).style = if is_design { "total" } else { "" };
        }
        table.item()
    }

    fn by_family(&self, scenario: &Scenario) -> Item {
        let (wording, combined) = (self.wording, design_level(scenario, &scenario.combined.levels));
        let families = scenario.distributions.iter().map(|candidate| Entry::Level {
            label: labels::family(wording, candidate.name),
            level: design_level(scenario, &candidate.levels).into(),
            leads: candidate.weight >= FAINT_BELOW,
            is_total: false,
        });
        let total = Entry::Level {
            label: say!(wording, "label.bayes-combination"),
            level: combined.into(),
            leads: true,
            is_total: true,
        };
        let entries: Vec<Entry> = families.chain([total]).collect();
        let title = self.level_title(combined.return_period);
        let svg = comparison::intervals(wording, &entries, &title, &self.interval_label(scenario));
        let caption = say!(
            wording,
            "scenario.by-family",
            return_period = combined.return_period,
            any_faint =
                scenario.distributions.iter().any(|candidate| candidate.weight < FAINT_BELOW),
            weight = FAINT_BELOW,
        );
        self.figure(Some(scenario), "families", caption, svg)
    }

    /// Integration and MCMC side by side.
    fn sampling(&self, scenario: &Scenario) -> Option<Item> {
        let (wording, combined) = (self.wording, design_level(scenario, &scenario.combined.levels));
        combined.integration?;
        let caption = say!(wording, "sampling.caption", return_period = combined.return_period);
        let mut table = Table::new(
            self.shown.caption(&caption),
            &[&say!(wording, "label.distribution")],
            &[
                &say!(wording, "sampling.integration"),
                &say!(wording, "sampling.mcmc"),
                &say!(wording, "sampling.standard-error"),
                &say!(wording, "label.difference"),
                &say!(wording, "sampling.accepted"),
                &say!(wording, "sampling.r-hat"),
                &say!(wording, "sampling.effective-draws"),
            ],
        );
        for candidate in &scenario.distributions {
            let mut cells = vec![labels::family(wording, candidate.name)];
            cells.extend(self.both_computations(design_level(scenario, &candidate.levels)));
            if let Some(chains) = candidate.mcmc {
                cells.extend([
                    wording.percent(chains.acceptance),
                    wording.decimals(chains.r_hat, 3),
                    wording.significant(chains.effective_sample_size, 2),
                ]);
            }
            table.row(cells);
        }
        if scenario.distributions.len() > 1 {
            let mut cells = vec![say!(wording, "label.bayes-combination")];
            cells.extend(self.both_computations(combined));
            table.row(cells).style = "total";
        }
        Some(table.item())
    }

    /// The cells of a level by integration, by MCMC, its standard error, and their difference.
    fn both_computations(&self, level: Level) -> [String; 4] {
        let integrated = level.integration.and_then(|figures| figures.bayes);
        let standard_error = level.monte_carlo_error.and_then(|figures| figures.bayes);
        let difference = match (level.bayes, integrated) {
            (Some(drawn), Some(integrated)) if integrated != 0.0 => {
                format!("{}%", self.wording.decimals(100.0 * (drawn / integrated - 1.0), 2))
            }
            _ => ABSENT.into(),
        };
        [
            self.shown.capped(integrated),
            self.shown.capped(level.bayes),
            standard_error.map_or(ABSENT.into(), |error| self.wording.significant(error, 2)),
            difference,
        ]
    }
}
