//! A difference as text, or as Markdown for a pull request.

use super::region::RegionChange;
use super::scenario::ALLOWANCE;
use super::{Difference, Move, StationChange};
use crate::output::report::content::Table;
use crate::output::report::escape;
use crate::output::report::labels::annual_maximum;
use crate::output::wording::Wording;
use crate::output::wording::numbers::{count, decimals, digits, given, significant};
use crate::results::Peak;
use crate::results::keys::Method;

/// Beyond this many, a station's years are counted and not listed.
const MOST_YEARS: usize = 25;
/// The same for a region's gauges and files.
const MOST_NAMES: usize = 10;
/// The figures that a table shows beside the design discharges.
const MAIN_FIGURES: [&str; 10] = [
    "weight",
    "factor",
    "design level",
    "threshold",
    "number",
    "volume",
    "mean",
    "level",
    "height",
    "total cost",
];

pub(super) fn in_words(peak: Peak) -> String {
    annual_maximum(Wording::english(), &peak)
}

pub(super) fn one_line(text: &str, markdown: bool) -> String {
    if markdown { escape::markdown(text) } else { text.replace(char::is_control, " ") }
}

impl RegionChange {
    pub(super) fn sentences(&self) -> Vec<String> {
        let lists = [
            (&self.added, "gauge", "added"),
            (&self.removed, "gauge", "removed"),
            (&self.other_floods, "gauge", "with other floods or years"),
            (&self.other_attributes, "gauge", "with other attributes"),
            (&self.files, "file", "changed"),
        ];
        let of_list = |(names, what, how): (&Vec<String>, &str, &str)| {
            let more = if names.len() > MOST_NAMES { ", …" } else { "" };
            let first = names[..names.len().min(MOST_NAMES)].join(", ");
            (!names.is_empty())
                .then(|| format!("{} {how}: {first}{more}", count(names.len(), what)))
        };
        let predictors = self.predictors.iter().map(|[old, new]| {
            format!("predictors changed from [{}] to [{}]", old.join(", "), new.join(", "))
        });
        lists.into_iter().filter_map(of_list).chain(predictors).collect()
    }
}

impl StationChange {
    fn sentences(&self) -> Vec<String> {
        let years = self.years.iter().take(MOST_YEARS).map(|change| match &change.part {
            Some(part) => format!("year {} (from {part})", change.phrase()),
            None => format!("year {}", change.phrase()),
        });
        let more = (self.years.len() > MOST_YEARS)
            .then(|| format!("and {} more", count(self.years.len() - MOST_YEARS, "year")));
        let settings = self.settings.iter().map(|change| {
            let place =
                change.scenario.as_ref().map_or("data".into(), |id| format!("scenario {id}"));
            format!("{place}: {} changed from {} to {}", change.key, change.old, change.new)
        });
        self.events
            .iter()
            .cloned()
            .chain(years)
            .chain(more)
            .chain(settings)
            .chain(self.warnings.iter().cloned())
            .collect()
    }

    /// The combined and the prescribed discharges, and the weights; the other figures only if none of those moved.
    fn table(&self) -> (Table, usize) {
        let is_main = |moved: &&Move| {
            let is_prescribed = [Method::ExpectedMoments, Method::Feh]
                .iter()
                .any(|method| moved.of.ends_with(&format!(" by {}", method.name())));
            let is_design_discharge =
                is_prescribed || moved.of == "combined" || moved.of.starts_with(ALLOWANCE);
            MAIN_FIGURES.contains(&moved.figure)
                || is_design_discharge && moved.figure == "discharge"
        };
        let main: Vec<&Move> = self.moves.iter().filter(is_main).collect();
        let shown = if main.is_empty() { self.moves.iter().take(12).collect() } else { main };
        let mut table = Table::new("", &["Scenario", "Figure"], &["Old", "New", "Change"]);
        for moved in &shown {
            let is_weight = moved.figure == "weight";
            let number = |value: Option<f64>| {
                value.map_or("none".into(), |value| {
                    if is_weight { decimals(value, 4) } else { significant(value, 5) }
                })
            };
            let change = moved
                .old
                .zip(moved.new)
                .filter(|(old, _)| is_weight || *old != 0.0)
                .map_or(String::new(), |(old, new)| {
                    let size = if is_weight {
                        decimals((new - old).abs(), 4)
                    } else {
                        format!("{}%", digits(100.0 * (new / old - 1.0).abs(), 2))
                    };
                    format!("{}{size}", if new > old { "+" } else { "−" })
                });
            let period = moved
                .return_period
                .map_or(String::new(), |years| format!("{}-year ", given(years)));
            let figure = if moved.of == "combined" {
                format!("{period}{}", moved.figure)
            } else {
                format!("{period}{} of {}", moved.figure, moved.of)
            };
            table.row([
                moved.scenario.clone(),
                figure,
                number(moved.old),
                number(moved.new),
                change,
            ]);
        }
        (table, self.moves.len() - shown.len())
    }
}

impl Difference {
    pub(super) fn beyond_tolerance(&self) -> String {
        match self.tolerance > 0.0 {
            true => format!(" beyond the tolerance of {}", self.tolerance),
            false => String::new(),
        }
    }

    pub(super) fn versions(&self) -> Option<[&str; 2]> {
        let versions = self.versions.as_ref()?;
        Some(versions.each_ref().map(|version| version.as_deref().unwrap_or("unknown")))
    }

    pub fn show(&self, markdown: bool) -> String {
        let text = |text: &str| one_line(text, markdown);
        let beyond = self.beyond_tolerance();
        let moved = self
            .stations
            .iter()
            .filter(|change| self.tolerance == 0.0 || change.has_moved())
            .count();
        let mut parts = vec![if self.changed {
            format!("Changes{beyond} at {}.", count(moved, "station"))
        } else {
            format!("No change{beyond}.")
        }];
        if let Some([old, new]) = self.versions() {
            parts.push(text(&format!("The version of floodstudy changed from {old} to {new}.")));
        }
        let section = |kind: &str, id: &str, sentences: Vec<String>| {
            let items = sentences.iter().map(|sentence| format!("- {}", text(sentence)));
            let heading = format!("{}{kind} {}", if markdown { "### " } else { "" }, text(id));
            [heading, items.collect::<Vec<_>>().join("\n")]
        };
        for region in self.regions.iter().filter(|_| !self.stations.is_empty()) {
            parts.extend(section("Region", &region.id, region.sentences()));
        }
        for station in &self.stations {
            parts.extend(section("Station", &station.id, station.sentences()));
            let (table, hidden) = station.table();
            parts.extend(
                (!table.rows.is_empty())
                    .then(|| if markdown { table.markdown() } else { table.plain() }),
            );
            parts.extend((hidden > 0).then(|| {
                format!("{} moved too; `--format json` lists all.", count(hidden, "other figure"))
            }));
        }
        parts.retain(|part| !part.is_empty());
        parts.join("\n\n")
    }
}
