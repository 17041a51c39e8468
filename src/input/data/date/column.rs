//! A column of dates or years: the order of day and month, and the centuries.

use super::cell::{Written, is_long_serial, serial, written, year};
use super::format::{DateFormat, SHORT_YEAR};
use super::{Epoch, When, from_parts};
use crate::input::data::DataError;
use crate::input::data::error::Place;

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

/// Reads a column of cells with their line numbers; a cell that is no date gives none.
pub fn column<'a>(
    cells: impl Iterator<Item = (u32, &'a str)> + Clone,
    format: Option<&str>,
    epoch: Epoch,
) -> Result<Vec<Option<When>>, DataError> {
    let mut all: Vec<Option<Written>> = match format.map(DateFormat::new) {
        Some(format) => cells.clone().map(|(_, cell)| format.read(cell)).collect(),
        None => cells.clone().map(|(_, cell)| written(cell)).collect(),
    };
    if format.is_none() && all.contains(&None) {
        let unread = cells.clone().zip(&all).filter(|(_, written)| written.is_none());
        let serials = unread
            .map(|((_, cell), _)| cell)
            .any(|cell| is_long_serial(cell) && year(cell).is_none_or(|y| y > 9999));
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
