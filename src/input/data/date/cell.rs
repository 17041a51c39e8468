//! What one cell says of a year, a date or a time.

use super::{Epoch, When, from_parts};
use crate::input::data::number;
use crate::input::data::text::fold;

/// The days of the years 1000 to 2299.
pub(super) const PLAUSIBLE_DAYS: std::ops::Range<i32> = -354_285..120_530;
pub const NOON: u32 = 12 * 60;

/// A year, or a water year written 1994/95 or 1994-1995, which is named by its end.
#[inline]
pub fn year(cell: &str) -> Option<i32> {
    cell.parse::<u16>().map(i32::from).ok().or_else(|| year_in_any_form(cell))
}

fn year_in_any_form(cell: &str) -> Option<i32> {
    let cell = Some(cell.strip_prefix("WY").unwrap_or(cell).trim_start())
        .filter(|cell| !cell.is_empty())?;
    let cell = cell
        .split_once(['.', ','])
        .filter(|(_, rest)| rest.len() < 3 && rest.bytes().all(|byte| byte == b'0'))
        .map_or(cell, |(whole, _)| whole);
    let Some((first, last)) = cell.split_once(['/', '-', '–']) else {
        // A spreadsheet may group the thousands of a year too.
        let grouped = || {
            number::parse(cell, '.')
                .filter(|x| *x >= 1000.0)
                .or(number::parse(cell, ','))
                .filter(|x| x.fract() == 0.0)
        };
        return cell
            .parse()
            .ok()
            .or_else(|| grouped().map(|x| x as i32))
            .filter(|year| (0..100_000).contains(year));
    };
    let (next, last) = (
        first.trim().parse::<u16>().ok().filter(|_| first.trim().len() == 4)? as i32 + 1,
        last.trim(),
    );
    let written = match last.len() {
        1 | 2 => next % 100,
        4 => next,
        // 1973-074 is a day of the year.
        _ => return None,
    };
    (last.parse::<i32>().ok()? == written).then_some(next)
}

/// The starts of the months' names in the languages of the headers, with English first. Each has three
/// letters or more.
pub(super) const MONTHS: [&[&str]; 12] = [
    &["jan", "ene", "gen"],
    &["feb", "fev"],
    &["mar", "maa", "mrt", "mrz"],
    &["apr", "avr", "abr"],
    &["may", "mei", "mai", "mag"],
    &["jun", "juin", "giu"],
    &["jul", "juil", "lug"],
    &["aug", "aou", "ago"],
    &["sep", "set"],
    &["oct", "okt", "out", "ott"],
    &["nov"],
    &["dec", "dez", "dic"],
];

pub fn month(word: &str) -> Option<u32> {
    let folded = (!word.is_ascii()).then(|| fold(word));
    let word = folded.as_deref().unwrap_or(word).as_bytes();
    let start = word.first_chunk::<3>()?.map(|letter| letter.to_ascii_lowercase());
    let starts_word = |name: &&str| {
        name.as_bytes().first_chunk() == Some(&start)
            && word.get(..name.len()).is_some_and(|word| word.eq_ignore_ascii_case(name.as_bytes()))
    };
    MONTHS.iter().position(|names| names.iter().any(starts_word)).map(|index| index as u32 + 1)
}

/// Whether a twelve-hour clock can show this minute of the day: from 1:00 to 12:59.
pub fn is_on_a_clock(minute: u32) -> bool {
    (1..=12).contains(&(minute / 60))
}

/// The minute at which a half of the day starts, if a text's first word is AM, p.m. or the Dutch nm.
pub fn start_of_half(text: &str) -> Option<u32> {
    let mut words = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let letters = match (words.next()?.as_bytes(), words.next().map(str::as_bytes)) {
        (&[first, second], _) | (&[first], Some(&[second])) => [first, second],
        _ => return None,
    };
    match &letters.map(|letter| letter.to_ascii_lowercase()) {
        b"am" | b"vm" => Some(0),
        b"pm" | b"nm" => Some(NOON),
        _ => None,
    }
}

/// The minute of a time such as 9:30, 09:30:00.000+10:00 or 9:30 PM.
#[inline]
pub fn minute(time: &str) -> Option<u32> {
    let has_colon = || time.bytes().any(|byte| byte == b':');
    usual_minute(time.as_bytes()).or_else(|| has_colon().then(|| minute_in_any_form(time))?)
}

#[inline]
pub(super) fn whole_number(digits: &[u8]) -> Option<u32> {
    digits
        .iter()
        .try_fold(0, |sum, byte| byte.is_ascii_digit().then(|| 10 * sum + u32::from(byte - b'0')))
}

fn minute_of(hour: u32, minute: u32) -> Option<u32> {
    (hour <= 24 && minute < 60).then(|| 60 * hour + minute)
}

/// 09:30 or 09:30:00.
#[inline]
fn usual_minute(time: &[u8]) -> Option<u32> {
    match *time {
        [a, b, b':', c, d] | [a, b, b':', c, d, b':', b'0'..=b'9', b'0'..=b'9'] => {
            minute_of(whole_number(&[a, b])?, whole_number(&[c, d])?)
        }
        _ => None,
    }
}

fn minute_in_any_form(time: &str) -> Option<u32> {
    // With a separator in it, this is a row that was split in the wrong places.
    let (hour, rest) = time.trim().split_once(':').filter(|_| !time.contains([';', '\t']))?;
    if rest.split_once(',').is_some_and(|(_, tail)| !tail.bytes().all(|b| b.is_ascii_digit())) {
        return None;
    }
    let of_clock = minute_of(hour.parse().ok()?, rest.get(..2)?.parse().ok()?)?;
    Some(start_of_half(rest).map_or(of_clock, |start| start + of_clock % NOON))
}

/// The minute of a time that is written as one number, with so many of its digits after the hour.
pub fn compact_minute(time: u32, digits_after_hour: u32) -> Option<u32> {
    let hhmm = time.checked_mul(100)? / 10_u32.pow(digits_after_hour);
    minute_of(hhmm / 100, hhmm % 100)
}

/// What a cell says before the column is consulted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Written {
    Known(When),
    /// Day and month in either order (or known to be in this one), a year, and the minute.
    Parts {
        first: u32,
        second: u32,
        ordered: bool,
        year: i32,
        short_year: bool,
        minute: Option<u32>,
    },
}

/// 1995-01-31 or 31.01.1995, perhaps with 09:30 or 09:30:00: what nearly every long file has, and
/// [`in_any_form`] would read alike but ten times as slowly.
#[inline]
fn in_usual_form(cell: &str) -> Option<Written> {
    let (date, time) = cell.as_bytes().split_first_chunk::<10>()?;
    let minute = match time {
        [] => None,
        [b' ' | b'T', time @ ..] => Some(usual_minute(time)?),
        _ => return None,
    };
    match date {
        [_, _, _, _, b'-' | b'/', _, _, b'-' | b'/', _, _] => {
            let (year, month, day) =
                (whole_number(&date[..4])?, whole_number(&date[5..7])?, whole_number(&date[8..])?);
            from_parts(year as i32, month, day, minute).map(Written::Known)
        }
        [_, _, b'.' | b'/' | b'-', _, _, b'.' | b'/' | b'-', ..] => {
            let (first, second, year) = (
                whole_number(&date[..2])?,
                whole_number(&date[3..5])?,
                whole_number(&date[6..])? as i32,
            );
            Some(Written::Parts { first, second, ordered: false, year, short_year: false, minute })
        }
        _ => None,
    }
}

#[inline]
pub fn written(cell: &str) -> Option<Written> {
    in_usual_form(cell).or_else(|| in_any_form(cell))
}

/// Reads whole dates in the usual ISO form, in plausible years. Most share their month with the last.
#[derive(Default)]
pub struct IsoDates {
    /// The text before the day, and the day before that month's first.
    month: Option<([u8; 8], i32)>,
}

impl IsoDates {
    /// The day and minute.
    #[inline]
    pub fn read(&mut self, cell: &str) -> Option<(i32, Option<u32>)> {
        let (month, rest) = cell.as_bytes().split_first_chunk::<8>()?;
        let &[tens @ b'0'..=b'3', ones @ b'0'..=b'9', ..] = rest else { return None };
        let in_month = i32::from(10 * (tens - b'0') + (ones - b'0'));
        match self.month {
            Some((known, before))
                if known == *month && rest.len() == 2 && (1..=28).contains(&in_month) =>
            {
                Some((before + in_month, None))
            }
            _ => match in_usual_form(cell)? {
                Written::Known(When::Day(day, minute)) if PLAUSIBLE_DAYS.contains(&day) => {
                    self.month = Some((*month, day - in_month));
                    Some((day, minute))
                }
                _ => None,
            },
        }
    }
}

fn in_any_form(cell: &str) -> Option<Written> {
    // A date is too short for `str::find` to pay.
    let place_of = |wanted: u8| cell.bytes().position(|byte| byte == wanted);
    let (date, minute) =
        match place_of(b':') {
            Some(colon) => {
                let start = cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
                (
                    cell[..start].trim_end_matches(['T', ' ', ',']),
                    Some(minute_in_any_form(&cell[start..])?),
                )
            }
            None => match place_of(b'T').map(|at| (&cell[..at], &cell[at + 1..])).filter(
                |(date, time)| date.ends_with(char::is_numeric) && matches!(time.len(), 2 | 4 | 6),
            ) {
                Some((date, time)) if let Ok(number) = time.parse() => {
                    (date, Some(compact_minute(number, time.len() as u32 - 2)?))
                }
                _ => (cell, None),
            },
        };
    let (mut numbers, mut count, mut named) = ([(0_u64, 0); 3], 0, None);
    let mut rest = date;
    while !rest.is_empty() {
        let is_mark = |byte: &u8| matches!(byte, b'-' | b'/' | b'.' | b' ' | b',');
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let length = digits + rest.bytes().skip(digits).take_while(|byte| !is_mark(byte)).count();
        let token = &rest[..length];
        rest = rest.get(length + 1..).unwrap_or_default();
        if digits == 0 {
            // Other words are weekdays, or the "de" of a Spanish date; the last month named counts.
            named = month(token).or(named);
        } else if count < 3 && matches!(&token[digits..], "" | "st" | "nd" | "rd" | "th" | "er") {
            numbers[count] = (token[..digits].parse().ok()?, digits);
            count += 1;
        } else {
            return None;
        }
    }
    let known = |year: u64, month: u64, day: u64| {
        from_parts(year as i32, month as u32, day as u32, minute).map(Written::Known)
    };
    let compact = |day: u64, minute: Option<u32>| {
        from_parts((day / 10_000) as i32, (day / 100 % 100) as u32, (day % 100) as u32, minute)
            .map(Written::Known)
    };
    let parts = |first: u64, second: u64, ordered: bool, (year, digits): (u64, usize)| {
        Some(Written::Parts {
            first: first as u32,
            second: second as u32,
            ordered,
            year: year as i32,
            short_year: digits == 2,
            minute,
        })
    };
    match (named.map(u64::from), &numbers[..count]) {
        (None, &[(year, 4), (month, ..=2), (day, ..=2)])
        | (Some(month), &[(year, 4), (day, ..=2)]) => known(year, month, day),
        (None, &[(first, ..=2), (second, ..=2), year @ (_, 2 | 4)]) => {
            parts(first, second, false, year)
        }
        (Some(month), &[(day, ..=2), year @ (_, 2 | 4)]) => parts(day, month, true, year),
        (Some(month), &[(year, 4)]) => known(year, month, 0),
        (None, &[(year, 4), (month, 2)]) if date.contains('-') => known(year, month, 0),
        (None, &[(month, ..=2), (year, 4)]) if date.contains(['-', '/']) => known(year, month, 0),
        (None, &[(day, 8)]) => compact(day, minute),
        (None, &[(stamp, digits @ (10 | 12 | 14))]) => {
            let (digits, per_day) = (digits as u32, 10_u64.pow(digits as u32 - 8));
            compact(stamp / per_day, Some(compact_minute((stamp % per_day) as u32, digits - 10)?))
        }
        _ => None,
    }
}

pub fn serial(cell: &str, epoch: Epoch) -> Option<When> {
    let days = cell.replace(',', ".").parse::<f64>().ok();
    // A millionth of a day keeps midnight from rounding to the day before.
    let days = days.filter(|days| (1.0..150_000.0).contains(days))? + 1e-6;
    Some(When::Day(epoch.day(days), Some((days.fract() * 1440.0) as u32)))
}

/// Whether a cell is a date on its face, which a serial is not.
pub fn is_date(cell: &str) -> bool {
    match written(cell) {
        Some(Written::Known(When::Day(day, _) | When::Month(day))) => PLAUSIBLE_DAYS.contains(&day),
        Some(Written::Parts { first, second, .. }) => {
            first.min(second) <= 12 && first.max(second) <= 31
        }
        // Eight digits that end in zeros are more likely a station's number.
        Some(Written::Known(When::Year(_))) => !cell.bytes().all(|byte| byte.is_ascii_digit()),
        None => false,
    }
}

/// Whether a cell is a serial with too many digits for a year.
pub fn is_long_serial(cell: &str) -> bool {
    cell.len() >= 5 && is_serial(cell)
}

pub fn is_serial(cell: &str) -> bool {
    serial(cell, Epoch::default()).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_reading_of_a_usual_date_is_that_of_any_date() {
        use rand::{RngExt, SeedableRng};
        let (mut rng, mut quick) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), 0);
        for form in
            ["yyyy-xy-xy", "xy.xy.yyyy xy:yy", "yyyy/xy/xyTxy:xy:yy", "xy/xy-yyyy"].repeat(2000)
        {
            let letter = |c| match c {
                _ if rng.random_bool(0.01) => ['-', ' ', ':', 'a', 'é'][rng.random_range(0..5)],
                'x' => rng.random_range('0'..='1'),
                'y' => rng.random_range('0'..='9'),
                c => c,
            };
            let cell: String = form.chars().map(letter).collect();
            quick += usize::from(in_usual_form(&cell).is_some());
            assert_eq!(written(&cell), in_any_form(&cell), "{cell}");
        }
        assert!(quick > 4000, "{quick}");
    }
}
