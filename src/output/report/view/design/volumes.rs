//! The floods of several days, and the design hydrographs.

use super::super::{Context, design_level};
use super::shared::{amount, volume_unit};
use crate::output::hydrograph_file;
use crate::output::report::content::{Item, Table};
use crate::output::report::figure::lines::{Across, Line, Plot};
use crate::output::report::labels;
use crate::output::wording::say;
use crate::results::design::HydrographFound;
use crate::results::{Level, Scenario};

impl Context<'_> {
    fn days(&self, days: u32) -> String {
        say!(self.wording, "design.days", days)
    }

    pub(super) fn where_durations_hold(&self, scenario: &Scenario, items: Vec<Item>) -> Vec<Item> {
        if scenario.design.has_unmoved_durations() { self.at_gauge(scenario, items) } else { items }
    }

    /// At the design return period, in every climate.
    pub(super) fn design_volumes(&self, scenario: &Scenario) -> Option<Item> {
        let (wording, shown) = (self.wording, &self.shown);
        let unit = volume_unit(scenario.design.durations.first()?.combined.levels.first()?);
        let return_period = scenario.settings.design_return_period;
        let mut table = Table::new(
            say!(wording, "design.design-volumes", return_period),
            &[&say!(wording, "design.allowance-label"), &say!(wording, "design.duration")],
            &[
                &shown.title(&say!(wording, "design.mean-discharge")),
                &say!(
                    wording,
                    "label.title-with-unit",
                    quantity = say!(wording, "label.volume"),
                    unit
                ),
                &self.interval_label(scenario),
            ],
        );
        for (allowance, days, levels) in scenario.design.duration_levels() {
            let level = design_level(scenario, levels);
            let [lower, upper] = level.volume_limits().map(|limit| amount(wording, limit));
            let [volume, interval] = match level.volume {
                Some(_) => [amount(wording, level.volume), labels::range(wording, &lower, &upper)],
                None => [String::new(), shown.interval(&level)],
            };
            let names = [self.climate(scenario, allowance), self.days(days)];
            table.row(names.into_iter().chain([shown.number(level.bayes), volume, interval]));
        }
        Some(table.item())
    }

    /// A row for each return period, and a column for each duration.
    fn by_duration(
        &self,
        scenario: &Scenario,
        caption: String,
        cell: impl Fn(&Level) -> String,
    ) -> Item {
        let durations = &scenario.design.durations;
        let mut table =
            Table::new(caption, &[], &[&say!(self.wording, "label.return-period-in-years")]);
        durations.iter().for_each(|found| table.column(self.days(found.days), true));
        for (index, &years) in scenario.settings.return_periods.iter().enumerate() {
            let cells = durations.iter().map(|found| cell(&found.combined.levels[index]));
            let row = table.row([self.wording.given(years)].into_iter().chain(cells));
            row.style = if years == scenario.settings.design_return_period { "total" } else { "" };
        }
        table.item()
    }

    pub(super) fn durations(&self, scenario: &Scenario) -> Vec<Item> {
        let (wording, shown, durations) = (self.wording, &self.shown, &scenario.design.durations);
        let Some(any) = durations.first().and_then(|found| found.combined.levels.first()) else {
            return Vec::new();
        };
        let means = shown.caption(&say!(wording, "design.means"));
        let means = self.by_duration(scenario, means, |level| shown.number(level.bayes));
        let volumes = any.volume_unit.map(|_| {
            let caption = say!(wording, "design.volumes");
            let caption =
                say!(wording, "label.caption-with-unit", caption, unit = volume_unit(any));
            self.by_duration(scenario, caption, |level| amount(wording, level.volume))
        });
        let line = |label, levels: &[Level]| Line {
            label,
            points: levels
                .iter()
                .filter_map(|level| Some((level.return_period, level.bayes?)))
                .collect(),
        };
        let place =
            if scenario.design.has_unmoved_durations() { scenario.at_gauge() } else { scenario };
        let peak = line(say!(wording, "peaks.peak"), &place.combined.levels);
        let longer =
            durations.iter().map(|found| line(self.days(found.days), &found.combined.levels));
        let plot = Plot::new(
            say!(wording, "design.durations-figure"),
            Across::ReturnPeriods(self.options.paper),
            self.discharge_title(),
            [peak].into_iter().chain(longer).collect(),
        );
        let has_allowances = !scenario.design.allowances.is_empty();
        let words = [
            say!(wording, "design.durations"),
            say!(wording, "design.durations-introduction", has_allowances),
        ];
        let content = [
            self.design_volumes(scenario),
            Some(means),
            volumes,
            self.plotted(scenario, "durations", plot),
        ];
        self.section(
            scenario,
            words,
            self.where_durations_hold(scenario, content.into_iter().flatten().collect()),
        )
    }

    pub(super) fn hydrographs(&self, scenario: &Scenario) -> Vec<Item> {
        let (wording, design) = (self.wording, &scenario.design);
        if design.hydrographs.is_empty() {
            return Vec::new();
        }
        let line = |found: &HydrographFound| {
            let allowance =
                design.allowances.iter().find(|known| Some(&known.id) == found.allowance.as_ref());
            Line {
                label: say!(
                    wording,
                    "design.hydrograph",
                    return_period = found.return_period,
                    allowance = allowance.map(|found| &found.name)
                ),
                points: found.hours.iter().copied().zip(found.discharges.iter().copied()).collect(),
            }
        };
        // The largest flood comes first.
        let mut lines: Vec<Line> = design.hydrographs.iter().map(line).collect();
        let peak = |line: &Line| line.points.iter().map(|point| point.1).fold(0.0, f64::max);
        lines.sort_by(|a, b| peak(b).total_cmp(&peak(a)));
        let plot = Plot::new(
            say!(wording, "design.hydrographs-figure"),
            Across::Linear(say!(wording, "design.hours")),
            self.discharge_title(),
            lines,
        );
        let file = hydrograph_file(self.station, scenario);
        let words = [
            say!(wording, "design.hydrographs"),
            say!(wording, "design.hydrographs-introduction", file),
        ];
        self.section(scenario, words, self.plotted(scenario, "hydrographs", plot))
    }
}
