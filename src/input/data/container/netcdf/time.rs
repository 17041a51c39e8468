//! The times of a NetCDF file: "hours since 1900-01-01" in one of CF's calendars, or plain years.

use super::variable::Variable;
use crate::input::data::DataError;
use crate::input::data::date::{self, When};
use crate::input::data::table::{Meaning, meaning};
use netcdf_reader::cf::{CfCalendar, CfDateTime, decode_time_exact, parse_time_units};

const CALENDARS: [&str; 7] =
    ["standard", "gregorian", "proleptic_gregorian", "julian", "noleap", "365_day", "360_day"];
/// The units that the library lacks, each with its size in seconds.
const FURTHER_UNITS: [(&str, f64); 5] = [
    ("milliseconds", 1e-3),
    ("microseconds", 1e-6),
    ("nanoseconds", 1e-9),
    ("secs", 1.0),
    ("sec", 1.0),
];

fn is_year(variable: &Variable) -> bool {
    variable.dimensions().len() == 1
        && variable.has_dimension(variable.name())
        && meaning(variable.name()) == Meaning::Year
}

fn counted_from(variable: &Variable) -> Option<String> {
    variable.unit().filter(|unit| unit.to_lowercase().contains(" since "))
}

pub fn is_time(variable: &Variable) -> bool {
    variable.is_numeric() && (counted_from(variable).is_some() || is_year(variable))
}

pub fn is_named_time(variable: &Variable) -> bool {
    ["time", "valid_time", "date"].contains(&variable.name().to_lowercase().as_str())
        || variable.text("standard_name").is_some_and(|name| name == "time")
}

fn calendar_name(variable: &Variable) -> String {
    variable.text("calendar").map_or(CALENDARS[0].into(), |name| name.to_lowercase())
}

/// Whether it has a climate model's calendar, which lacks a few days of ours.
pub fn has_short_years(variable: &Variable) -> bool {
    matches!(CfCalendar::parse(&calendar_name(variable)), CfCalendar::NoLeap | CfCalendar::Day360)
}

/// The date and the time of day that a count starts from. Its time zone is left out, so that days
/// are those of that zone.
fn origin(text: &str) -> Option<String> {
    let mut words = text.split([' ', 't']).filter(|word| !word.is_empty());
    let date = words.next()?.trim_end_matches('z');
    let clock = words.next().filter(|word| word.starts_with(char::is_numeric)).unwrap_or("0");
    let clock = clock.split(['+', '-', 'z', 'u']).next()?;
    Some(format!("{date} {clock}{}", if clock.contains(':') { "" } else { ":00" }))
}

fn when(time: CfDateTime) -> Option<When> {
    let month = u32::from(time.month);
    let day = match time.calendar {
        // Its 360 days are spread evenly over ours, since 30 February has no other place.
        CfCalendar::Day360 => {
            let of_year = 30 * (i32::from(time.month) - 1) + i32::from(time.day) - 1;
            date::day_number(time.year, 1, 1)? + (of_year * 365 + 180) / 360
        }
        _ => date::day_number(time.year, month, time.day.into())?,
    };
    Some(When::Day(day, Some(60 * u32::from(time.hour) + u32::from(time.minute))))
}

/// Counts of months or years, which CF advises against and models write all the same.
fn by_months(start: CfDateTime, months: f64) -> Option<When> {
    let months = 12.0 * f64::from(start.year) + f64::from(start.month) - 1.0 + months.floor();
    let months = months as i32;
    date::from_parts(months.div_euclid(12), months.rem_euclid(12) as u32 + 1, 0, None)
}

/// None where the variable has a gap.
pub fn read(variable: &Variable) -> Result<Vec<Option<When>>, DataError> {
    let counts = variable.numbers()?.into_iter().map(|count| count.is_finite().then_some(count));
    let Some(units) = counted_from(variable) else {
        return Ok(counts.map(|year| Some(When::Year(date::year(&year?.to_string())?))).collect());
    };
    let calendar = calendar_name(variable);
    let unknown = || DataError::UnknownTimes { units: units.clone(), calendar: calendar.clone() };
    let lower_case = units.to_lowercase();
    let (unit, start) = lower_case.split_once(" since ").ok_or_else(unknown)?;
    let unit = unit.trim();
    let seconds = FURTHER_UNITS.iter().find(|(name, _)| *name == unit).map(|&(_, size)| size);
    let months = match unit.trim_end_matches('s') {
        "month" => Some(1.0),
        "year" => Some(12.0),
        _ => None,
    };
    let unit = if seconds.or(months).is_some() { "seconds" } else { unit };
    let start =
        origin(start).filter(|_| CALENDARS.contains(&calendar.as_str())).ok_or_else(unknown)?;
    let reference =
        parse_time_units(&format!("{unit} since {start}"), CfCalendar::parse(&calendar))
            .map_err(|_| unknown())?;
    let decode = |count: f64| match months {
        Some(months) => by_months(reference.epoch, count * months),
        None => {
            // Fractions of a day are rounded, and may fall just short of the minute that they mean.
            let count = count * seconds.unwrap_or(1.0);
            when(decode_time_exact(count + 1e-13 * count.abs(), &reference).ok()?)
        }
    };
    Ok(counts.map(|count| decode(count?)).collect())
}
