//! Refuses times of day that were not read, or not in full, where a result depends on them.

use super::date::is_on_a_clock;
use super::readings::Reading;
use super::step::Step;
use super::{Data, DataError};
use std::collections::{BTreeSet, HashMap};

/// Times in so many of the hours from 1 to 12, and in no other, are those of a twelve-hour clock. An
/// observer who reads the gauge each morning keeps to fewer.
const HOURS_OF_A_CLOCK: usize = 10;
/// So many times at random would all fall within those hours once in a billion files.
const FEWEST_TIMES: usize = 30;

/// The change from summer time sets the times back by less than this many minutes from row to row.
const LEAST_STEP_BACK: u32 = 60;
/// In a file that is merely out of order, at least one step back in so many involves another hour.
const RARE_OTHER_HOURS: usize = 4;

/// Whether the hours from 1 to 12, and hardly any others, often run against the order of the days, as
/// 7:00 and then 5:00 do.
fn run_backwards<'a>(rows: impl Iterator<Item = &'a Reading> + Clone) -> bool {
    let times = rows.filter_map(|row| row.day().zip(row.minute()));
    // Each counts the steps down and the steps up.
    let [mut of_days, mut on_a_clock, mut of_other_hours] = [[0; 2]; 3];
    for (from, to) in times.clone().zip(times.skip(1)) {
        let counts = match from.0 == to.0 {
            false => &mut of_days,
            true if from.1.abs_diff(to.1) < LEAST_STEP_BACK => continue,
            true if is_on_a_clock(from.1) && is_on_a_clock(to.1) => &mut on_a_clock,
            true => &mut of_other_hours,
        };
        counts[usize::from(from < to)] += 1;
    }
    let against = usize::from(of_days[0] > of_days[1]);
    on_a_clock[against] >= FEWEST_TIMES.max(RARE_OTHER_HOURS * of_other_hours[against])
}

fn lacks_afternoons<'a>(rows: impl Iterator<Item = &'a Reading>) -> bool {
    let (mut hours, mut times) = (BTreeSet::new(), 0);
    for minute in rows.filter_map(Reading::minute) {
        if !is_on_a_clock(minute) {
            return false;
        }
        hours.insert(minute / 60);
        times += 1;
    }
    hours.len() >= HOURS_OF_A_CLOCK && times >= FEWEST_TIMES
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
    let has_twelve_hours = lacks_afternoons(rows.clone()) || run_backwards(rows.clone());
    match has_twelve_hours && rows.clone().any(|row| matters(&row)) {
        true => Err(DataError::TwelveHourClock),
        false => Ok(()),
    }
}
