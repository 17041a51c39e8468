//! The index of a large study: one row a station.

use super::content::{Figure, Item, Table, heading, paragraph};
use super::figure::map::{self, Layer};
use super::labels;
use super::view::{DesignDischarge, Summary};
use crate::output::slug;
use crate::output::wording::{Wording, say};
use std::collections::{BTreeMap, HashMap};

/// A warning that this percentage of the stations has is said once, so that rarer ones stand out.
const USUAL_PERCENTAGE: usize = 95;
/// A longer list of assumptions would not be read.
const MOST_ASSUMPTIONS: usize = 14;

/// What the analysed stations have in common, which is said once and not in a column.
struct Common<'a> {
    return_period: Option<f64>,
    unit: Option<&'a str>,
    credible_mass: Option<f64>,
    /// The codes of the warnings that nearly all have, with the number of stations.
    flags: BTreeMap<&'a str, usize>,
}

/// The value that all have, if there is one.
fn unanimous<T: PartialEq>(mut values: impl Iterator<Item = T>) -> Option<T> {
    let first = values.next()?;
    values.all(|value| value == first).then_some(first)
}

impl<'a> Common<'a> {
    fn of(summaries: &'a [Summary]) -> Self {
        let analysed = || summaries.iter().filter(|summary| !summary.headlines.is_empty());
        let headlines = || summaries.iter().filter_map(|summary| summary.headlines.first());
        let mut flags = BTreeMap::new();
        for code in analysed().flat_map(Summary::flags) {
            *flags.entry(code).or_default() += 1;
        }
        let total = analysed().count();
        flags.retain(|_, stations| 100 * *stations >= USUAL_PERCENTAGE * total);
        Self {
            return_period: unanimous(headlines().map(|headline| headline.level.return_period)),
            unit: unanimous(analysed().map(|summary| summary.shown.unit.as_str())),
            credible_mass: unanimous(headlines().map(|headline| headline.credible_mass)),
            flags,
        }
    }
}

pub fn items(wording: &Wording, summaries: &[Summary]) -> Vec<Item> {
    let common = Common::of(summaries);
    let failed: Vec<&Summary> =
        summaries.iter().filter(|summary| summary.error.is_some()).collect();
    let mut items = vec![paragraph(say!(
        wording,
        "index.introduction",
        stations = summaries.len(),
        failed = failed.len(),
    ))];
    items.extend(station_map(wording, summaries));
    if !common.flags.is_empty() {
        let usual = |(code, stations)| say!(wording, "index.usual-warning", code, stations);
        items.push(Item::Warnings { entries: common.flags.iter().map(usual).collect() });
    }
    items.extend(assumptions(wording, summaries));
    items.push(heading(say!(wording, "index.discharges")));
    if !failed.is_empty() {
        items.push(failures(wording, &failed));
    }
    items.push(design_discharges(wording, summaries, &common));
    items
}

/// The commonest assumptions, in the order in which they first appear.
fn assumptions(wording: &Wording, summaries: &[Summary]) -> Vec<Item> {
    let mut found = HashMap::<&String, (usize, usize)>::new();
    for (place, assumption) in summaries.iter().flat_map(|summary| &summary.assumptions).enumerate()
    {
        found.entry(assumption).or_insert((0, place)).0 += 1;
    }
    let mut found = Vec::from_iter(found);
    found.sort_by_key(|&(_, (stations, place))| (std::cmp::Reverse(stations), place));
    let further = found
        .drain(found.len().min(MOST_ASSUMPTIONS)..)
        .next()
        .map(|_| say!(wording, "index.further"));
    found.sort_by_key(|&(_, (_, place))| place);
    let all = summaries.iter().filter(|summary| !summary.assumptions.is_empty()).count();
    let entry = |(assumption, (stations, _)): (&String, (usize, usize))| match stations == all {
        true => assumption.clone(),
        false => say!(wording, "index.at-some", assumption, stations),
    };
    let entries: Vec<String> = found.into_iter().map(entry).chain(further).collect();
    if entries.is_empty() {
        Vec::new()
    } else {
        vec![heading(say!(wording, "page.assumptions")), Item::List { entries }]
    }
}

fn station_map(wording: &Wording, summaries: &[Summary]) -> Option<Item> {
    let layer = |marker, label: String, is_in: &dyn Fn(&Summary) -> bool| {
        let points = summaries
            .iter()
            .filter(|summary| is_in(summary))
            .filter_map(|summary| summary.coordinates);
        Layer { marker, label, points: points.collect() }
    };
    let layers = [
        layer(map::GAUGE, say!(wording, "figure.map.analysed"), &|summary| summary.error.is_none()),
        layer(map::ODD, say!(wording, "figure.map.failed"), &|summary| summary.error.is_some()),
    ];
    let unplaced = summaries.iter().filter(|summary| summary.coordinates.is_none()).count();
    let (caption, file) = (say!(wording, "index.map", unplaced), "figures/map.svg".into());
    Some(Item::Figure(Figure { caption, file, svg: map::map(wording, &layers)? }))
}

fn label(summary: &Summary) -> String {
    if summary.name == summary.id {
        summary.id.clone()
    } else {
        format!("{} ({})", summary.name, summary.id)
    }
}

/// Adds a row that starts with the station and links to its page.
fn add_station(table: &mut Table, summary: &Summary, cells: Vec<String>) {
    table.stacks = true;
    let row = table.row([label(summary)].into_iter().chain(cells));
    row.style = if summary.error.is_some() { "failed" } else { "" };
    row.link = Some(format!("stations/{}", slug(&summary.id)));
}

fn failures(wording: &Wording, failed: &[&Summary]) -> Item {
    let mut table = Table::new(
        say!(wording, "index.failures"),
        &[&say!(wording, "index.station"), &say!(wording, "label.reason")],
        &[],
    );
    for summary in failed {
        add_station(
            &mut table,
            summary,
            summary.error.iter().map(|text| wording.failure(text)).collect(),
        );
    }
    table.item()
}

fn design_discharges(wording: &Wording, summaries: &[Summary], common: &Common) -> Item {
    let interval = match common.credible_mass {
        Some(mass) => labels::interval(wording, mass),
        None => say!(wording, "label.interval"),
    };
    let mut table = Table::new(
        say!(wording, "index.caption", return_period = common.return_period, unit = common.unit),
        &[&say!(wording, "index.station")],
        &[
            &say!(wording, "label.years"),
            &say!(wording, "label.period-and-chance"),
            &say!(wording, "label.discharge"),
            &interval,
        ],
    );
    table.column(say!(wording, "index.unit"), false);
    table.column(say!(wording, "index.leader"), false);
    table.column(say!(wording, "label.warnings"), false);
    for summary in summaries {
        let mut cells = vec![summary.years.to_string()];
        match summary.headlines.first().filter(|_| summary.error.is_none()) {
            Some(DesignDischarge { level, leader, .. }) => {
                let mut codes = summary.flags();
                codes.retain(|code| !common.flags.contains_key(code));
                cells.extend([
                    common.return_period.map_or_else(
                        || labels::period(wording, level.return_period),
                        |_| String::new(),
                    ),
                    summary.shown.number(level.bayes),
                    summary.shown.interval(level),
                    if common.unit.is_some() { String::new() } else { summary.shown.unit.clone() },
                    leader.clone(),
                    say!(wording, "index.warnings", codes),
                ]);
            }
            None => cells.extend([String::new(), say!(wording, "index.failed")]),
        }
        add_station(&mut table, summary, cells);
    }
    table.item()
}
