//! A scenario's populations: what is assumed of each, and which causes the design flood.

use super::change::remarked;
use super::scenario::Columns;
use super::{ABSENT, Context, design_level};
use crate::output::report::content::{Item, Table, heading, paragraph};
use crate::output::report::figure::Pen;
use crate::output::report::figure::frequency::Curve;
use crate::output::wording::say;
use crate::results::populations::PopulationFound;
use crate::results::{Combined, PopulationSettings, Scenario};

impl Context<'_> {
    /// What all populations assume is said once.
    pub(super) fn population_choices(&self, scenario: &Scenario) -> Vec<String> {
        let (wording, step) = (self.wording, self.station.source.step);
        let member = |(keys, found): (&PopulationSettings, &PopulationFound)| {
            let (keys, name, count) = (&keys.membership, &found.fit.name, found.count);
            let file =
                keys.data.as_ref().and_then(|other| Some(other.loaded.as_ref()?.source.name()));
            match (keys.months, &keys.years, file) {
                (Some([first, last]), ..) => {
                    say!(wording, "populations.by-months", name, first, last, count)
                }
                (_, Some(years), _) => say!(wording, "populations.by-years", name, years),
                (.., Some(file)) => say!(wording, "populations.by-file", name, file, count),
                _ => say!(wording, "populations.rest", name, count),
            }
        };
        let memberships = || scenario.settings.populations.iter().map(|keys| &keys.membership);
        let are_seasons = matches!(step, Some("daily" | "sub-daily"))
            && memberships().all(|keys| keys.years.is_none() && keys.data.is_none());
        let mut entries = vec![say!(wording, "populations.assumption", are_seasons)];
        entries.extend(scenario.settings.populations.iter().zip(&scenario.populations).map(member));
        let all: Vec<Vec<String>> =
            scenario.populations.iter().map(|found| self.fit_choices(&found.fit)).collect();
        let is_shared = |sentence: &&String| all.iter().all(|choices| choices.contains(sentence));
        entries.extend(all[0].iter().filter(is_shared).cloned());
        for (found, choices) in scenario.populations.iter().zip(&all) {
            let own = choices.iter().filter(|sentence| !is_shared(sentence));
            entries.extend(
                own.map(|sentence| {
                    say!(wording, "populations.own", name = found.fit.name, sentence)
                }),
            );
        }
        entries
    }

    fn cause_of_design(&self, scenario: &Scenario) -> Option<(String, f64)> {
        let place = scenario
            .settings
            .return_periods
            .iter()
            .position(|&years| years == scenario.settings.design_return_period)?;
        let shares = scenario
            .populations
            .iter()
            .filter_map(|found| Some((found.fit.name.clone(), found.share[place]?)));
        shares.max_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub(super) fn design_cause(&self, scenario: &Scenario) -> Option<String> {
        let (name, share) = self.cause_of_design(scenario)?;
        let return_period = scenario.settings.design_return_period;
        Some(say!(self.wording, "populations.cause", name, share, return_period))
    }

    fn populations_table(&self, scenario: &Scenario) -> Item {
        let (wording, shown) = (self.wording, &self.shown);
        let mut table = Table::new(
            shown.caption(&say!(wording, "populations.table")),
            &[],
            &[
                &say!(wording, "label.return-period-in-years"),
                &say!(wording, "populations.together"),
            ],
        );
        scenario.populations.iter().for_each(|found| table.column(&found.fit.name, true));
        table.column(say!(wording, "populations.single"), true);
        for (place, level) in scenario.combined.levels.iter().enumerate() {
            let own = scenario.populations.iter().map(|found| {
                let value = shown.number(found.fit.combined.levels[place].bayes);
                let interval =
                    found.share[place].map_or(ABSENT.into(), |share| wording.percent(share));
                say!(wording, "value.with-interval", value, interval)
            });
            let single =
                scenario.single_fit.iter().map(|single| shown.number(single.levels[place].bayes));
            let cells = [wording.given(level.return_period), shown.number(level.bayes)].into_iter();
            let is_design = level.return_period == scenario.settings.design_return_period;
            table.row(cells.chain(own).chain(single)).style = if is_design { "total" } else { "" };
        }
        table.note = Some(say!(wording, "populations.table-note"));
        table.item()
    }

    /// In place of the findings on a scenario's own candidates.
    pub(super) fn whole_of_populations(&self, scenario: &Scenario) -> Vec<Item> {
        let wording = self.wording;
        let single = scenario.single_fit.as_ref().map(|single| {
            let discharge = self.shown.with_unit(design_level(scenario, &single.levels).bayes);
            say!(
                wording,
                "populations.single-gives",
                discharge,
                has_trend = scenario.settings.trend.is_some()
            )
        });
        let own =
            scenario.populations.iter().map(|found| (found.fit.name.clone(), &found.fit.combined));
        let all = own.chain(
            scenario.single_fit.iter().map(|single| (say!(wording, "populations.single"), single)),
        );
        let curve = |(index, (label, combined)): (usize, (String, &Combined))| Curve {
            label,
            pen: Some(Pen::series(index)),
            points: combined.points(),
        };
        let svg = self.frequency_curve(scenario, &Vec::from_iter(all.enumerate().map(curve)));
        vec![
            paragraph(
                Vec::from_iter(self.design_cause(scenario).into_iter().chain(single)).join(" "),
            ),
            self.populations_table(scenario),
            self.figure(Some(scenario), "frequency", say!(wording, "populations.figure"), svg),
            paragraph(say!(wording, "populations.levels")),
            self.levels_table(scenario, &say!(wording, "levels.caption"), Columns::Main),
        ]
    }

    pub(super) fn of_population(&self, found: &PopulationFound, items: Vec<Item>) -> Vec<Item> {
        remarked(
            self.wording,
            Some(say!(self.wording, "populations.for", name = found.fit.name)),
            items,
        )
    }

    pub(super) fn each_population(&self, scenario: &Scenario) -> Vec<Item> {
        let section = |found: &PopulationFound| {
            let fit = &found.fit;
            let changes =
                self.changes(fit).into_iter().filter(|item| !matches!(item, Item::Figure(_)));
            let words = self.in_words(fit).into_iter().map(paragraph);
            let title = heading(say!(self.wording, "populations.heading", name = fit.name));
            let tables = self.of_population(found, self.dated(fit, vec![self.weights_table(fit)]));
            [title].into_iter().chain(changes).chain(words).chain(tables).collect::<Vec<_>>()
        };
        scenario.populations.iter().flat_map(section).collect()
    }
}
