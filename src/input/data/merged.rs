//! Signs that the rows read as one station are those of several, whose times do not collide.

use super::date::calendar;
use super::readings::{Reading, UnreadLabels};
use crate::engine::diagnostic::Diagnostic;
use chrono::Datelike;

/// So many rows in order of date are a list of their own. Rows in no order, or by size, have such a
/// run once in 40,000 rows.
const SHORTEST_LIST: usize = 8;
/// A label that spans fewer years is more likely the flag of the latest values than a station.
const FEWEST_YEARS: i32 = 3;
/// The most different cells that a warning holds.
const MOST_CELLS: usize = 30;

/// The rows with one label.
struct Group<'a> {
    label: &'a str,
    years: [i32; 2],
}

/// The labels of a station's rows that have a value, in the order of the file.
fn groups<'a>(rows: &[&Reading], changes: &'a [(u32, String)]) -> Vec<Group<'a>> {
    let mut groups: Vec<Group> = Vec::new();
    let change = |row: &Reading| changes.partition_point(|(line, _)| *line <= row.line);
    for run in rows.chunk_by(|a, b| change(a) == change(b)) {
        let Some((_, label)) = change(run[0]).checked_sub(1).map(|at| &changes[at]) else {
            continue;
        };
        let year = |row: &&Reading| row.year().or(row.day().map(|day| calendar(day).year()));
        let years = run.iter().filter_map(year);
        let (Some(first), Some(last)) = (years.clone().min(), years.max()) else { continue };
        match groups.iter_mut().find(|group| group.label == label) {
            Some(group) => group.years = [group.years[0].min(first), group.years[1].max(last)],
            None => groups.push(Group { label, years: [first, last] }),
        }
    }
    groups.retain(|group| !group.label.is_empty());
    groups
}

/// Whether several labels each have a period of their own. A flag comes and goes.
fn follow_each_other(groups: &[Group]) -> bool {
    let mut periods: Vec<[i32; 2]> = groups.iter().map(|group| group.years).collect();
    periods.sort_unstable();
    periods.iter().filter(|[first, last]| last - first + 1 >= FEWEST_YEARS).count() > 1
        && periods.windows(2).all(|pair| pair[0][1] <= pair[1][0])
}

/// Whether most days follow another. Two such series would collide.
fn is_continuous(rows: &[&Reading]) -> bool {
    let mut days: Vec<i32> = rows.iter().filter_map(|row| row.day()).collect();
    days.sort_unstable();
    days.dedup();
    2 * days.windows(2).filter(|pair| pair[1] - pair[0] == 1).count() > days.len()
}

/// In a list of floods any two labels may be stations, and elsewhere those of successive periods.
pub fn stations<'a>(
    id: &str,
    rows: impl Iterator<Item = &'a Reading>,
    labels: &[UnreadLabels],
    counts_no_days: bool,
) -> Option<Diagnostic> {
    let changing = || {
        let of_station = labels.iter().filter_map(|labels| Some((labels, labels.changes.get(id)?)));
        of_station.filter(|(_, changes)| changes.len() > 1)
    };
    if !counts_no_days && changing().next().is_none() {
        return None;
    }
    let rows: Vec<&Reading> = rows.filter(|row| row.value().is_some()).collect();
    let is_list = counts_no_days && !is_continuous(&rows);
    let labelled = changing().filter_map(|(labels, changes)| {
        let groups = groups(&rows, changes);
        let are_stations =
            is_list && !labels.are_like_flags && groups.len() > 1 || follow_each_other(&groups);
        are_stations.then_some((labels, groups))
    });
    // Another attribute of the stations changes with them too, and parts fewer of them.
    let labelled = labelled.min_by_key(|(_, groups)| std::cmp::Reverse(groups.len()));
    let labelled = labelled.map(|(labels, groups)| Diagnostic::MergedRows {
        column: labels.column.clone(),
        cells: groups.iter().take(MOST_CELLS).map(|group| group.label.into()).collect(),
        has_station: !id.is_empty(),
    });
    let stacked = || second_list(&rows).map(|line| Diagnostic::StackedLists { line });
    labelled.or_else(|| is_list.then(stacked)?)
}

/// The line on which the dates start again, if some of them then fall between earlier ones.
fn second_list(rows: &[&Reading]) -> Option<u32> {
    let mut days: Vec<(i32, u32)> =
        rows.iter().filter_map(|row| Some((row.day()?, row.line))).collect();
    // A grid is read column by column, and has no order of its own.
    if !days.is_sorted_by(|a, b| a.1 < b.1) {
        return None;
    }
    // A list may run backwards.
    if 2 * days.windows(2).filter(|pair| pair[0].0 > pair[1].0).count() > days.len() {
        days.iter_mut().for_each(|day| day.0 = -day.0);
    }
    let lists = days.chunk_by(|a, b| a.0 <= b.0).filter(|list| list.len() >= SHORTEST_LIST);
    lists.clone().zip(lists.skip(1)).find_map(|(first, second)| {
        let is_between = |(day, _): &&(i32, u32)| {
            let place = first.binary_search_by_key(day, |&(other, _)| other);
            place.is_err_and(|place| (1..first.len()).contains(&place))
        };
        (2 * second.iter().filter(is_between).count() >= SHORTEST_LIST).then_some(second[0].1)
    })
}
