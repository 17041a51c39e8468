//! A column of dates or years: the order of day and month, and the centuries.

use super::cell::{PLAUSIBLE_DAYS, Written, is_serial, minute, serial, written, year};
use super::{Epoch, MINUTES_A_DAY, When, from_parts};
use crate::input::data::DataError;
use crate::input::data::error::Place;
use chrono::{Datelike, NaiveDate};

pub fn is_date_format(format: &str) -> bool {
    let has = |fields: &[&str]| fields.iter().any(|field| format.contains(field));
    [SHORT_YEAR, UNIX_SECONDS, UNIX_MILLISECONDS].contains(&format)
        || chrono::format::StrftimeItems::new(format).parse().is_ok()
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
    let minutes = count(cell)?.div_euclid(60 * per_second);
    let day = i32::try_from(minutes.div_euclid(MINUTES_A_DAY)).ok()?;
    PLAUSIBLE_DAYS
        .contains(&day)
        .then(|| When::Day(day, Some(minutes.rem_euclid(MINUTES_A_DAY) as u32)))
}

/// The `date_format` of a cell that may be a Unix time. Seconds have ten digits until the year 2286.
pub fn unix_format(cell: &str) -> Option<&'static str> {
    match count(cell)?.unsigned_abs().checked_ilog10()? + 1 {
        9..=10 => Some(UNIX_SECONDS),
        11..=13 => Some(UNIX_MILLISECONDS),
        _ => None,
    }
}

/// Reads a column of years. Those of two digits need [`SHORT_YEAR`], unless they count from 0 or 1
/// as a synthetic record's do.
pub fn years<'a>(
    cells: impl Iterator<Item = (u32, &'a str)> + Clone,
    format: Option<&str>,
) -> Result<Vec<Option<i32>>, DataError> {
    let mut all: Vec<Option<i32>> = cells.clone().map(|(_, cell)| year(cell)).collect();
    if all.iter().flatten().any(|&year| year > 99) {
        return Ok(all);
    }
    if format == Some(SHORT_YEAR) {
        let mut centuries = Centuries::of(all.iter().flatten().copied())?;
        all.iter_mut().flatten().for_each(|year| *year = centuries.next(*year));
        return Ok(all);
    }
    match cells.into_iter().find(|(_, cell)| year(cell).is_some()) {
        Some(place) if !["0", "1"].contains(&place.1) && !counts_up(&all) => {
            Err(DataError::ShortYears { place: place.into() })
        }
        _ => Ok(all),
    }
}

/// Whether years are 1, 2, 3 and so on in some order, as in a record that is sorted by size.
fn counts_up(years: &[Option<i32>]) -> bool {
    let count = years.iter().flatten().count() as i32;
    years.iter().flatten().all(|year| (1..=count).contains(year)) && years.contains(&Some(count))
}

pub fn has_short_year(format: &str) -> bool {
    format.contains(SHORT_YEAR) || format.contains("%D")
}

fn by_format(cell: &str, format: &str) -> Option<Written> {
    let (date, rest) = NaiveDate::parse_and_remainder(cell, format)
        .ok()
        .filter(|(_, rest)| !rest.starts_with(|c: char| c.is_ascii_digit()))?;
    let short_year = has_short_year(format);
    let time = chrono::NaiveDateTime::parse_from_str(cell, format)
        .ok()
        .map(|stamp| chrono::Timelike::num_seconds_from_midnight(&stamp) / 60);
    let (year, minute) = (
        if short_year { date.year() % 100 } else { date.year() },
        time.or(minute(rest.trim_start_matches('T'))),
    );
    (short_year || year >= 100).then_some(Written::Parts {
        first: date.day(),
        second: date.month(),
        ordered: true,
        year,
        short_year,
        minute,
    })
}

/// Reads a column of cells with their line numbers; a cell that is no date gives none.
pub fn column<'a>(
    cells: impl Iterator<Item = (u32, &'a str)> + Clone,
    format: Option<&str>,
    epoch: Epoch,
) -> Result<Vec<Option<When>>, DataError> {
    // A workbook's true dates arrive in ISO form, whatever the format of those that are text.
    let iso = |cell: &str| {
        written(cell).filter(|written| matches!(written, Written::Known(_)) && cell.contains('-'))
    };
    let read = |cell: &str| match format {
        Some(UNIX_SECONDS) => unix_time(cell, 1).map(Written::Known),
        Some(UNIX_MILLISECONDS) => unix_time(cell, 1000).map(Written::Known),
        Some(format) => by_format(cell, format).or_else(|| iso(cell)),
        None => written(cell),
    };
    let mut all: Vec<Option<Written>> = cells.clone().map(|(_, cell)| read(cell)).collect();
    if format.is_none() && all.contains(&None) {
        let unread = cells.clone().zip(&all).filter(|(_, written)| written.is_none());
        let serials = unread
            .map(|((_, cell), _)| cell)
            .any(|cell| cell.len() >= 5 && is_serial(cell) && year(cell).is_none_or(|y| y > 9999));
        for ((_, cell), written) in
            cells.clone().zip(&mut all).filter(|(_, written)| written.is_none())
        {
            let year = || year(cell).filter(|year| *year >= 1000).map(When::Year);
            *written = if serials { serial(cell, epoch) } else { year() }.map(Written::Known);
        }
    }
    let has_parts = all.iter().any(|written| matches!(written, Some(Written::Parts { .. })));
    let find = |test: &dyn Fn(&Written) -> bool| {
        let row = has_parts
            .then(|| all.iter().position(|written| written.as_ref().is_some_and(test)))??;
        cells.clone().nth(row).map(Place::from)
    };
    if let Some(place) =
        find(&|w| matches!(w, Written::Parts { short_year: true, .. })).filter(|_| format.is_none())
    {
        return Err(DataError::TwoDigitYear { place });
    }
    let day_first = find(&|w| matches!(w, Written::Parts { ordered: false, first: 13.., .. }));
    let month_first = find(&|w| matches!(w, Written::Parts { ordered: false, second: 13.., .. }));
    let swap = match (
        day_first,
        month_first,
        find(
            &|w| matches!(w, Written::Parts { ordered: false, first, second, .. } if first != second),
        ),
    ) {
        (Some(day_first), Some(month_first), _) => {
            return Err(DataError::MixedDateOrder { day_first, month_first });
        }
        (None, None, Some(place)) => {
            return Err(DataError::UnknownDateOrder { place });
        }
        (_, month_first, _) => month_first.is_some(),
    };
    let mut centuries = Centuries::of(all.iter().flatten().filter_map(|written| match written {
        Written::Parts { short_year: true, year, .. } => Some(*year),
        _ => None,
    }))?;
    let resolve = |written: &Option<Written>| match (*written)? {
        Written::Known(when) => Some(when),
        Written::Parts { first, second, ordered, year, short_year, minute } => {
            let (day, month) = if swap && !ordered { (second, first) } else { (first, second) };
            from_parts(if short_year { centuries.next(year) } else { year }, month, day, minute)
        }
    };
    Ok(all.iter().map(resolve).collect())
}

/// Gives years of two digits their century from the order of the rows, ending before 2050.
struct Centuries {
    century: i32,
    last: Option<i32>,
}

impl Centuries {
    fn of(short: impl Iterator<Item = i32>) -> Result<Self, DataError> {
        let mut trial = Self { century: 0, last: None };
        let years: Vec<i32> = short.map(|year| trial.next(year)).collect();
        if !years.is_sorted() && !years.iter().rev().is_sorted() {
            return Err(DataError::UnknownCenturies);
        }
        Ok(Self {
            century: (2049 - years.iter().max().unwrap_or(&0)).div_euclid(100) * 100,
            last: None,
        })
    }

    fn next(&mut self, year: i32) -> i32 {
        let jump = year - self.last.replace(year).unwrap_or(year);
        self.century += 100 * (i32::from(jump < -50) - i32::from(jump > 50));
        self.century + year
    }
}

#[cfg(test)]
mod tests {
    use super::super::{calendar, day_number, water_year};
    use super::*;

    fn days(cells: &[&str], format: Option<&str>) -> Result<Vec<String>, DataError> {
        let show = |when| {
            if let Some(When::Day(day, _)) = when {
                calendar(day).to_string()
            } else {
                format!("{when:?}")
            }
        };
        Ok(column(cells.iter().map(|&cell| (1, cell)), format, Epoch::Of1900)?
            .into_iter()
            .map(show)
            .collect())
    }

    #[test]
    fn the_usual_spellings_give_one_day() {
        let spellings = [
            "1995-01-31",
            "1995/1/31 9:00",
            "31.01.1995",
            "1/31/1995 11:00 PM",
            "31 Jan 1995",
            "January 31st, 1995",
            "31 de enero de 1995",
        ];
        for cell in spellings.into_iter().chain([
            "19950131",
            "34730",
            "34730.75",
            "1995-01-31T23:00:00.000+10:00",
            "Tue, 31-janv.-1995",
        ]) {
            assert_eq!(days(&[cell], None).unwrap(), ["1995-01-31"], "{cell}");
        }
    }

    #[test]
    fn what_a_column_cannot_decide_is_asked() {
        assert!(matches!(
            days(&["01/02/1995", "03/04/1996"], None),
            Err(DataError::UnknownDateOrder { .. })
        ));
        assert_eq!(days(&["01/02/1995", "03/14/1996"], None).unwrap()[0], "1995-01-02");
        assert!(matches!(days(&["13/02/51"], None), Err(DataError::TwoDigitYear { .. })));
        let read =
            days(&["13/02/21", "13/02/60", "13/02/99", "13/02/21"], Some("%d/%m/%y")).unwrap();
        assert_eq!((&*read[0], &*read[3]), ("1921-02-13", "2021-02-13"));
    }

    #[test]
    fn a_water_year_is_named_by_its_end() {
        assert_eq!(
            ["1994/95", "1999-2000", "1999/00", "1995.0", "1994/96"].map(year),
            [Some(1995), Some(2000), Some(2000), Some(1995), None]
        );
        assert_eq!(
            [(9, 30), (10, 1)]
                .map(|(month, day)| water_year(day_number(1994, month, day).unwrap(), 10)),
            [1994, 1995]
        );
    }
}
