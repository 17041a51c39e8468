//! Reads a date by the study's `date_format`.

use super::cell::{MONTHS, PLAUSIBLE_DAYS, Written, minute, whole_number, written};
use super::{When, day_and_minute};
use chrono::format::{Fixed, Item, Numeric, Parsed, StrftimeItems, parse_and_remainder};
use chrono::{Datelike, NaiveDate, Timelike};

pub fn is_date_format(format: &str) -> bool {
    let has = |fields: &[&str]| fields.iter().any(|field| format.contains(field));
    [SHORT_YEAR, UNIX_SECONDS, UNIX_MILLISECONDS].contains(&format)
        || StrftimeItems::new(format).parse().is_ok()
            && has(&["%Y", "%y", "%F", "%D"])
            && has(&["%m", "%-m", "%b", "%B", "%F", "%D", "%j"])
}

/// The `date_format` of a column of years of two digits.
pub const SHORT_YEAR: &str = "%y";

/// Those of times that count from 1970 in UTC.
const UNIX_SECONDS: &str = "%s";
const UNIX_MILLISECONDS: &str = "%s%3f";

/// A whole number, without any fraction that follows it.
fn count(cell: &str) -> Option<i64> {
    let (whole, fraction) = cell.split_once('.').unwrap_or((cell, ""));
    whole.parse().ok().filter(|_| fraction.bytes().all(|byte| byte.is_ascii_digit()))
}

fn unix_time(cell: &str, per_second: i64) -> Option<When> {
    let (day, minute) = day_and_minute(count(cell)?.div_euclid(60 * per_second));
    let day = i32::try_from(day).ok().filter(|day| PLAUSIBLE_DAYS.contains(day))?;
    Some(When::Day(day, Some(minute)))
}

/// The `date_format` of a cell that may be a Unix time. Seconds have ten digits until the year 2286.
pub fn unix_format(cell: &str) -> Option<&'static str> {
    match count(cell)?.unsigned_abs().checked_ilog10()? + 1 {
        9..=10 => Some(UNIX_SECONDS),
        11..=13 => Some(UNIX_MILLISECONDS),
        _ => None,
    }
}

pub fn has_short_year(format: &str) -> bool {
    format.contains(SHORT_YEAR) || format.contains("%D")
}

pub struct DateFormat<'a> {
    text: &'a str,
    items: Vec<Item<'a>>,
    has_short_year: bool,
}

/// A date and its minute, if the cell has one.
type Stamp = (NaiveDate, Option<u32>);

impl<'a> DateFormat<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            items: StrftimeItems::new(text).collect(),
            has_short_year: has_short_year(text),
        }
    }

    pub fn read(&self, cell: &str) -> Option<Written> {
        // A workbook's true dates arrive in ISO form, whatever the format of those that are text.
        let iso = || {
            written(cell)
                .filter(|written| matches!(written, Written::Known(_)) && cell.contains('-'))
        };
        match self.text {
            UNIX_SECONDS => unix_time(cell, 1).map(Written::Known),
            UNIX_MILLISECONDS => unix_time(cell, 1000).map(Written::Known),
            _ => self.parts(cell).or_else(iso),
        }
    }

    fn parts(&self, cell: &str) -> Option<Written> {
        let (date, minute) = self.in_full_width(cell).or_else(|| self.in_any_width(cell))?;
        let short_year = self.has_short_year;
        let year = if short_year { date.year() % 100 } else { date.year() };
        let (first, second) = (date.day(), date.month());
        (short_year || year >= 100).then_some(Written::Parts {
            first,
            second,
            ordered: true,
            year,
            short_year,
            minute,
        })
    }

    fn in_any_width(&self, cell: &str) -> Option<Stamp> {
        let mut parsed = Parsed::new();
        let rest = parse_and_remainder(&mut parsed, cell, self.items.iter())
            .ok()
            .filter(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))?;
        let time = parsed.to_naive_time().ok().filter(|_| rest.is_empty());
        let time = time.map(|time| time.num_seconds_from_midnight() / 60);
        Some((parsed.to_naive_date().ok()?, time.or_else(|| minute(rest.trim_start_matches('T')))))
    }

    /// The same for the usual fields with all their digits, several times as fast as chrono.
    fn in_full_width(&self, cell: &str) -> Option<Stamp> {
        let [mut year, mut month, mut day, mut hour, mut minute, mut second] = [None; 6];
        let mut rest = cell.as_bytes();
        for item in &self.items {
            let (field, value) = match item {
                Item::Literal(text) | Item::Space(text) => {
                    rest.split_off(..text.len())?.iter().eq(text.as_bytes()).then_some(())?;
                    continue;
                }
                Item::Numeric(Numeric::Year, _) => (&mut year, whole_number(rest.split_off(..4)?)?),
                Item::Numeric(kind, _) => {
                    let number = whole_number(rest.split_off(..2)?)?;
                    match kind {
                        // The century is left to the column. This one has 29 February 00, as chrono's has.
                        Numeric::YearMod100 => (&mut year, 2000 + number),
                        Numeric::Month => (&mut month, number),
                        Numeric::Day => (&mut day, number),
                        Numeric::Hour if number < 24 => (&mut hour, number),
                        Numeric::Minute if number < 60 => (&mut minute, number),
                        Numeric::Second if number < 60 => (&mut second, number),
                        _ => return None,
                    }
                }
                Item::Fixed(Fixed::ShortMonthName) => {
                    let name = rest
                        .split_off(..3)?
                        .first_chunk::<3>()?
                        .map(|byte| byte.to_ascii_lowercase());
                    let is_it = |names: &&[&str]| names[0].as_bytes().first_chunk() == Some(&name);
                    (&mut month, MONTHS.iter().position(is_it)? as u32 + 1)
                }
                _ => return None,
            };
            field.replace(value).is_none().then_some(())?;
        }
        let date =
            NaiveDate::from_ymd_opt(year? as i32, month?, day?).filter(|_| rest.is_empty())?;
        Some((date, hour.zip(minute).map(|(hour, minute)| 60 * hour + minute)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn the_quick_reading_is_that_of_chrono() {
        let (mut rng, mut quick) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), 0);
        let dates = ["%d/%m/%Y", "%m/%d/%y", "%Y%m%d", "%d-%b-%Y", "%F", "%e %B %Y", "%d.%m.%Y %d"];
        let times = ["", "", " %H:%M", "T%T", " %H", "  %H%M", " %I:%M %p", " %H:%S"];
        for _ in 0..10_000 {
            let text = [*dates.choose(&mut rng).unwrap(), times.choose(&mut rng).unwrap()].concat();
            let time = chrono::DateTime::from_timestamp(rng.random_range(-3e9..3e9) as i64, 0);
            let damage = |letter: char| match rng.random_bool(0.03) {
                true => *['0', '2', '3', '6', '9', ' ', '-', 'N', 'é'].choose(&mut rng).unwrap(),
                false => letter,
            };
            let cell: String =
                time.unwrap().format(&text).to_string().chars().map(damage).collect();
            let format = DateFormat::new(&text);
            let century = if format.has_short_year { 100 } else { i32::MAX };
            let shown = |(date, minute): Stamp| (date.year() % century, date.ordinal(), minute);
            if let Some(stamp) = format.in_full_width(&cell) {
                assert_eq!(
                    Some(shown(stamp)),
                    format.in_any_width(&cell).map(shown),
                    "{cell} as {text}"
                );
                quick += 1;
            }
        }
        assert!(quick > 3000, "{quick}");
    }
}
