//! Refuses times of day that were not read, or not in full, where a result depends on them.

use super::readings::Reading;
use super::step::Step;
use super::{Data, DataError};
use std::collections::{BTreeSet, HashMap};

/// Times in so many of the hours from 1 to 12, and in no other, are those of a twelve-hour clock. An
/// observer who reads the gauge each morning keeps to fewer.
const HOURS_OF_A_CLOCK: usize = 10;
/// So many times at random would all fall within those hours once in a billion files.
const FEWEST_TIMES: usize = 30;

/// Whether the times of most days run against the order of the days, as 7:00 and then 5:00 do.
fn run_backwards<'a>(rows: impl Iterator<Item = &'a Reading> + Clone) -> bool {
    let times = rows.filter_map(|row| row.day().zip(row.minute()));
    // The steps down and up, from day to day and within a day.
    let (mut of_days, mut within_days) = ([0; 2], [0; 2]);
    for (from, to) in times.clone().zip(times.skip(1)).filter(|(from, to)| from != to) {
        let counts = if from.0 == to.0 { &mut within_days } else { &mut of_days };
        counts[usize::from(from < to)] += 1;
    }
    let against = within_days[usize::from(of_days[0] > of_days[1])];
    against >= FEWEST_TIMES && 2 * against > of_days[0] + of_days[1]
}

fn lacks_afternoons<'a>(rows: impl Iterator<Item = &'a Reading> + Clone) -> bool {
    let (mut hours, mut times) = (BTreeSet::new(), 0);
    for hour in rows.clone().filter_map(|row| Some(row.minute()? / 60)) {
        if !(1..=12).contains(&hour) {
            return false;
        }
        hours.insert(hour);
        times += 1;
    }
    hours.len() >= HOURS_OF_A_CLOCK && times >= FEWEST_TIMES || run_backwards(rows)
}

/// Tells whether a listed flood's time of day decides if it is one with another. Otherwise its date serves.
fn decides_a_separation<'a>(
    rows: impl Iterator<Item = &'a Reading>,
    separations: &[f64],
) -> impl Fn(i32) -> bool {
    let mut floods = HashMap::<i32, usize>::new();
    rows.filter_map(|row| row.day()).for_each(|day| *floods.entry(day).or_default() += 1);
    move |day| {
        let has_other = |gap: i32| floods.get(&(day + gap)) > Some(&usize::from(gap == 0));
        let gaps = separations.iter().flat_map(|days| [days.floor() as i32, days.ceil() as i32]);
        gaps.flat_map(|gap| [gap, -gap]).any(has_other)
    }
}

pub fn check<'a>(
    rows: impl Iterator<Item = &'a Reading> + Clone,
    step: Step,
    data: &Data,
) -> Result<(), DataError> {
    if !data.needs_times || !matches!(step, Step::SubDaily | Step::Floods) {
        return Ok(());
    }
    let rows = rows.filter(|row| row.value().is_some());
    let in_list =
        (step == Step::Floods).then(|| decides_a_separation(rows.clone(), &data.separations));
    let matters =
        |row: &&Reading| in_list.as_ref().is_none_or(|decides| row.day().is_some_and(decides));
    if let Some(row) = rows.clone().filter(|row| row.has_unread_time).find(matters) {
        return Err(DataError::UnreadTimeOfDay.on_line(row.line));
    }
    match lacks_afternoons(rows.clone()) && rows.clone().any(|row| matters(&row)) {
        true => Err(DataError::TwelveHourClock),
        false => Ok(()),
    }
}
