//! The index of a large study: one row a station.

use super::content::{Item, Row, Table, heading, paragraph};
use super::ranking::{Ranked, Ranking};
use super::view::{ScenarioSummary, Summary, WarningSummary};
use super::{labels, station_map};
use crate::output::slug;
use crate::output::wording::{Wording, say};
use std::collections::{BTreeMap, HashMap};

/// The stations that share an accepted warning are counted if there are more.
const MOST_NAMED: usize = 8;
/// A longer list of assumptions would not be read.
const MOST_ASSUMPTIONS: usize = 14;

/// What the analysed stations have in common, which is said once and not in a column.
struct Common {
    return_period: Option<f64>,
    unit: Option<String>,
    credible_mass: Option<f64>,
}

/// The value that all have, if there is one.
fn unanimous<T: PartialEq>(mut values: impl Iterator<Item = T>) -> Option<T> {
    let first = values.next()?;
    values.all(|value| value == first).then_some(first)
}

impl Common {
    fn of(wording: &Wording, summaries: &[Summary]) -> Self {
        let analysed = summaries.iter().filter(|summary| !summary.scenarios.is_empty());
        let firsts = || summaries.iter().filter_map(|summary| summary.scenarios.first());
        Self {
            return_period: unanimous(firsts().map(|scenario| scenario.design.return_period)),
            unit: unanimous(analysed.map(|summary| summary.shown(wording).unit)),
            credible_mass: unanimous(firsts().map(|scenario| scenario.credible_mass)),
        }
    }
}

pub fn items(wording: &Wording, summaries: &[Summary]) -> Vec<Item> {
    let ranking = Ranking::of(summaries);
    let failed: Vec<&Summary> =
        summaries.iter().filter(|summary| summary.error.is_some()).collect();
    let mut items = vec![paragraph(say!(
        wording,
        "index.introduction",
        stations = summaries.len(),
        failed = failed.len(),
    ))];
    if !ranking.usual.is_empty() {
        let usual = |(code, stations)| say!(wording, "index.usual-warning", code, stations);
        items.push(Item::Warnings { entries: ranking.usual.iter().map(usual).collect() });
    }
    items.extend(urgent(wording, &ranking));
    if !failed.is_empty() {
        items.push(failures(wording, &failed));
    }
    items.extend(station_map::item(wording, summaries, &ranking));
    items.extend(assumptions(wording, summaries));
    items.extend(accepted(wording, summaries));
    items.push(heading(say!(wording, "index.discharges")));
    items.push(design_discharges(wording, &ranking, &Common::of(wording, summaries)));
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

fn label(summary: &Summary) -> String {
    if summary.name == summary.id {
        summary.id.clone()
    } else {
        format!("{} ({})", summary.name, summary.id)
    }
}

/// Adds a row that starts with the station and links to its page.
fn add_station<'a>(table: &'a mut Table, summary: &Summary, cells: Vec<String>) -> &'a mut Row {
    table.stacks = true;
    let row = table.row([label(summary)].into_iter().chain(cells));
    row.style = if summary.error.is_some() { "failed" } else { "" };
    row.link = Some(format!("stations/{}", slug(&summary.id)));
    row
}

fn failures(wording: &Wording, failed: &[&Summary]) -> Item {
    let mut table = Table::new(
        say!(wording, "index.failures"),
        &[&say!(wording, "index.station"), &say!(wording, "label.reason")],
        &[],
    );
    for summary in failed {
        add_station(&mut table, summary, Vec::from_iter(summary.failure.clone()));
    }
    table.item()
}

fn gravity(wording: &Wording, warning: &WarningSummary) -> String {
    say!(wording, "index.gravity", gravity = warning.gravity)
}

/// The stations to look at first, each with its gravest warning in full.
fn urgent(wording: &Wording, ranking: &Ranking) -> Option<Item> {
    let mut table = Table::new(
        say!(wording, "index.urgent"),
        &[
            &say!(wording, "index.station"),
            &say!(wording, "index.gravest"),
            &say!(wording, "index.gravity-label"),
        ],
        &[&say!(wording, "index.effect-label")],
    );
    for (summary, warning) in ranking.urgent() {
        let effect = warning.effect.map(|factor| say!(wording, "index.effect", factor));
        let cells =
            vec![warning.finding.clone(), gravity(wording, warning), effect.unwrap_or_default()];
        add_station(&mut table, summary, cells);
    }
    let has_effects = ranking.urgent().any(|(_, warning)| warning.effect.is_some());
    table.note = has_effects.then(|| say!(wording, "index.effect-note"));
    (!table.rows.is_empty()).then(|| table.item())
}

/// A row for each code and reason.
fn accepted(wording: &Wording, summaries: &[Summary]) -> Vec<Item> {
    let mut found = BTreeMap::<_, Vec<&str>>::new();
    for Summary { id, warnings, .. } in summaries {
        for WarningSummary { code, accepted, .. } in warnings {
            accepted.iter().for_each(|reason| found.entry((code, reason)).or_default().push(id));
        }
    }
    let mut table = Table::new(
        say!(wording, "index.accepted"),
        &[
            &say!(wording, "index.warning"),
            &say!(wording, "label.reason"),
            &say!(wording, "index.stations"),
        ],
        &[],
    );
    table.stacks = true;
    for ((code, reason), mut ids) in found {
        ids.dedup();
        let stations = match ids.len() {
            ..=MOST_NAMED => ids.join(", "),
            stations => say!(wording, "index.station-count", stations),
        };
        table.row([say!(wording, "index.warnings", codes = [code]), reason.clone(), stations]);
    }
    if table.rows.is_empty() {
        Vec::new()
    } else {
        vec![heading(say!(wording, "answer.accepted")), table.item()]
    }
}

/// The cells after a station's name, each with the number by which it sorts.
fn cells(
    wording: &Wording,
    rank: usize,
    station: &Ranked,
    common: &Common,
) -> Vec<(String, Option<f64>)> {
    let Ranked { summary, warnings } = station;
    let years = (summary.years.to_string(), Some(summary.years as f64));
    let Some(ScenarioSummary { design, leader, growth_factor, .. }) =
        summary.scenarios.first().filter(|_| summary.error.is_none())
    else {
        return vec![years, (String::new(), None), (say!(wording, "index.failed"), None)];
    };
    let shown = summary.shown(wording);
    let period =
        common.return_period.is_none().then(|| labels::period(wording, design.return_period));
    let codes = Vec::from_iter(warnings.iter().map(|warning| &warning.code));
    let gravest = warnings.first().map(|warning| gravity(wording, warning));
    vec![
        years,
        (period.unwrap_or_default(), Some(design.return_period)),
        (shown.number(design.discharge), design.discharge),
        (design.interval(&shown), design.upper),
        (
            growth_factor.map(|factor| wording.decimals(factor, 1)).unwrap_or_default(),
            *growth_factor,
        ),
        (if common.unit.is_some() { String::new() } else { shown.unit }, None),
        (leader.clone(), None),
        (gravest.unwrap_or_default(), Some(rank as f64)),
        (say!(wording, "index.warnings", codes), None),
    ]
}

fn design_discharges(wording: &Wording, ranking: &Ranking, common: &Common) -> Item {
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
            &say!(wording, "index.growth-factor"),
        ],
    );
    table.column(say!(wording, "index.unit"), false);
    table.column(say!(wording, "index.leader"), false);
    table.column(say!(wording, "index.gravity-label"), false);
    table.column(say!(wording, "label.warnings"), false);
    table.sortable = true;
    for (rank, station) in ranking.stations.iter().enumerate() {
        let (texts, numbers): (_, Vec<_>) =
            cells(wording, rank, station, common).into_iter().unzip();
        add_station(&mut table, station.summary, texts).sort_keys = [vec![None], numbers].concat();
    }
    table.note = Some(say!(wording, "index.note"));
    table.item()
}
