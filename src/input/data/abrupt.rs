//! The values of a series that the days around them belie: a flood without a rise or a recession, and
//! zeros in a river that flows.

use super::course::{Course, Value};
use super::date::water_year;
use super::season::Season;
use crate::engine::numeric::sample::{percentile, sorted};
use crate::engine::record::Record;
use std::collections::HashSet;

/// A maximum is a spike if its neighbours are this many times smaller, against it, than on the same
/// river's usual flood.
const SPIKE_FACTOR: f64 = 10.0;
/// A flood that stays at one value for so many days, at this many times both its neighbours, is none.
const PLATEAU_DAYS: i32 = 3;
const PLATEAU_FACTOR: f64 = 3.0;
/// So many years show what a river's floods are like.
const FEWEST_YEARS: usize = 5;
/// A river that falls dry dwindles first: to within this factor of its least flow, or to a trickle of
/// this share of its median.
const DWINDLED_FACTOR: f64 = 2.0;
const TRICKLE_SHARE: f64 = 0.02;
/// A river that is dry on a larger share of the days is taken at its word.
const MOST_FALSE_ZEROS: f64 = 0.1;

/// A year's maximum, for as long as it lasts.
struct Crest {
    discharge: f64,
    days: i32,
    /// The larger of the values before and after it, as a share of it.
    shoulder: f64,
}

fn crest(values: &[Value], within: std::ops::Range<usize>) -> Option<Crest> {
    let (mut at, mut discharge) = (within.start, 0.0);
    for (place, value) in within.clone().zip(&values[within]) {
        if value.discharge >= discharge {
            // Without a branch, each comparison would wait for the one before.
            std::hint::cold_path();
            (at, discharge) = (place, value.discharge);
        }
    }
    (discharge > 0.0).then_some(())?;
    let differs = |value: &&Value| value.discharge != discharge;
    let before = values[..at].iter().rfind(differs)?;
    let after = values[at..].iter().find(differs)?;
    let run = values[..=at].iter().rev().take_while(|value| !differs(value));
    let days = values[at].day() - run.last()?.day() + 1;
    // Beyond a gap the river may have done anything.
    let is_unbroken = after.day() - before.day() <= days + 1;
    is_unbroken.then(|| Crest {
        discharge,
        days,
        shoulder: before.discharge.max(after.discharge) / discharge,
    })
}

fn false_floods(course: &Course, used: &HashSet<i32>) -> Vec<f64> {
    let years = course.years.iter().filter(|year| used.contains(&year.number));
    let crests =
        Vec::from_iter(years.filter_map(|year| crest(&course.values, year.places.clone())));
    if crests.len() < FEWEST_YEARS {
        return Vec::new();
    }
    let median = |of: fn(&Crest) -> f64| percentile(&sorted(crests.iter().map(of).collect()), 0.5);
    let usual_shoulder = median(|crest| crest.shoulder);
    let usual_discharge = median(|crest| crest.discharge);
    let is_false = |crest: &&Crest| {
        let is_spike = SPIKE_FACTOR * crest.shoulder < usual_shoulder;
        let is_plateau = crest.days >= PLATEAU_DAYS && PLATEAU_FACTOR * crest.shoulder < 1.0;
        crest.discharge >= usual_discharge && (is_spike || is_plateau)
    };
    crests.iter().filter(is_false).map(|crest| crest.discharge).collect()
}

fn has_false_zeros(values: &[Value], is_wanted: impl Fn(&Value) -> bool) -> bool {
    let drops = values.windows(2).filter(|pair| {
        pair[1].discharge == 0.0 && pair[0].discharge > 0.0 && pair[1].day() - pair[0].day() <= 1
    });
    let last_flows: Vec<f64> =
        drops.filter(|pair| is_wanted(&pair[1])).map(|pair| pair[0].discharge).collect();
    if last_flows.is_empty() {
        return false;
    }
    let flows =
        sorted(values.iter().map(|value| value.discharge).filter(|&flow| flow > 0.0).collect());
    let has_dwindled = |flow: &&f64| **flow <= DWINDLED_FACTOR * flows[0];
    flows[0] > TRICKLE_SHARE * percentile(&flows, 0.5)
        && 2 * last_flows.iter().filter(has_dwindled).count() < last_flows.len()
        && flows.len() as f64 >= (1.0 - MOST_FALSE_ZEROS) * values.len() as f64
}

/// Such discharges, of the years that the record holds.
pub fn discharges(course: &Course, season: Season, record: &Record) -> Vec<f64> {
    let used: HashSet<i32> = record.gauged().filter_map(|year| year.number).collect();
    let is_wanted =
        |value: &Value| used.contains(&water_year(value.day(), season.water_year_start));
    let mut found = false_floods(course, &used);
    found.extend(has_false_zeros(&course.values, is_wanted).then_some(0.0));
    found
}
