//! The annual maxima and the peaks over a threshold of the UK National River Flow Archive (WINFAP's
//! .AM and .PT).
//!
//! Its water year starts at 09:00 on 1 October. The file names a rejected year by its start, and we
//! name every year by its end.

use super::{Format, Input};
use crate::engine::record::Code;
use crate::input::data::cell::discharge;
use crate::input::data::date::{self, Epoch, When};
use crate::input::data::readings::{Reading, Readings};
use crate::input::data::{Data, DataError};

pub(super) const FORMAT: Format = Format {
    name: "nrfa-am",
    detect: |input| input.head().to_lowercase().contains("[am values]"),
    read,
};

pub(super) const PEAKS: Format = Format {
    name: "nrfa-pt",
    detect: |input| input.head().to_lowercase().contains("[pot details]"),
    read: read_peaks,
};

/// The files that lie beside an .AM under the same name are easily taken for it.
pub fn refuse_companions(head: &str) -> Result<(), DataError> {
    let head = head.to_lowercase();
    let has_descriptors = ["type,cd3", "<fehdescriptors", "<fehcdromexporteddescriptors"]
        .iter()
        .any(|mark| head.contains(mark));
    if has_descriptors { Err(DataError::NrfaCompanion { over_threshold: false }) } else { Ok(()) }
}

/// The lines of a section, with their numbers and cells.
pub fn section<'a>(text: &'a str, name: &str) -> Vec<(u32, Vec<&'a str>)> {
    let lines = text
        .lines()
        .map(str::trim)
        .zip(1..)
        .skip_while(|(line, _)| !line.eq_ignore_ascii_case(name))
        .skip(1);
    let lines =
        lines.take_while(|(line, _)| !line.starts_with('[')).filter(|(line, _)| !line.is_empty());
    lines.map(|(line, number)| (number, line.split(',').map(str::trim).collect())).collect()
}

fn read(input: &Input, data: &Data) -> Result<Readings, DataError> {
    let text = input.text();
    let station = section(text, "[STATION NUMBER]").first().map_or("", |(_, cells)| cells[0]);
    let details = section(text, "[AM Details]")
        .into_iter()
        .find(|(_, cells)| cells[0].eq_ignore_ascii_case("Year Type"));
    let start = details.map_or(10, |(_, cells)| {
        let calendar = cells.get(1).is_some_and(|kind| kind.to_lowercase().contains("calendar"));
        if calendar { 1 } else { cells.get(2).and_then(|month| date::month(month)).unwrap_or(10) }
    });
    let rejected = section(text, "[AM Rejected]").into_iter().map(|(line, cells)| {
        let year = |cell: &str| date::year(cell).map(|year| year + i32::from(start > 1));
        let (first, last) = (year(cells[0]), year(cells.get(1).unwrap_or(&cells[0])));
        first.zip(last).ok_or(DataError::NotRejectedYears { line, cell: cells.join(",") })
    });
    let rejected: Vec<(i32, i32)> = rejected.collect::<Result<_, _>>()?;
    let rows = section(text, "[AM Values]");
    let dates =
        date::column(rows.iter().map(|(line, cells)| (*line, cells[0])), None, Epoch::default())?;
    let year_of = |when: &Option<When>| match (*when)? {
        When::Year(year) => Some(year),
        When::Month(day) => Some(date::water_year(day, start)),
        When::Day(day, minute) => Some(date::water_year(
            day - i32::from(minute.is_some_and(|minute| minute < 9 * 60)),
            start,
        )),
    };
    let mut years: Vec<Option<i32>> = dates.iter().map(year_of).collect();
    // A peak on the first day without its time came before 09:00 if the new year has another.
    for k in (1..years.len()).rev() {
        if let Some(When::Day(day, None)) = dates[k - 1]
            && years[k - 1] == years[k]
        {
            years[k - 1] = Some(date::water_year(day - 1, start));
        }
    }
    let mut readings = Readings::default();
    for (((line, cells), year), when) in rows.iter().zip(years).zip(&dates) {
        let mut reading = Reading::on_line(*line).with_year(year);
        when.iter().for_each(|&when| reading.set_when(when));
        match (year, discharge(cells.get(1).unwrap_or(&""), '.', &data.missing_codes())) {
            (Some(year), value)
                if rejected.iter().any(|&(first, last)| (first..=last).contains(&year)) =>
            {
                reading = reading.with_value(value.ok().flatten());
                reading.codes.insert(Code::Rejected);
            }
            (Some(_), Ok(value)) => reading = reading.with_value(value),
            (None, _) => {
                readings.fault(&mut reading, || DataError::NotADate { cell: cells[0].into() })
            }
            (_, Err(why)) => readings.fault(&mut reading, || why),
        }
        readings.push(station, reading);
    }
    readings.about.set_unit("m3/s");
    readings.about.fix_years(start);
    Ok(readings)
}

fn day(line: u32, cell: Option<&&str>) -> Result<i32, DataError> {
    let cell = cell.copied().unwrap_or_default();
    match date::column([(line, cell)].into_iter(), None, Epoch::default())?[..] {
        [Some(When::Day(day, _))] => Ok(day),
        _ => Err(DataError::NotADate { cell: cell.into() }.on_line(line)),
    }
}

fn read_peaks(input: &Input, data: &Data) -> Result<Readings, DataError> {
    if !data.keeps_series {
        return Err(DataError::NrfaCompanion { over_threshold: true });
    }
    let (text, mut readings) = (input.text(), Readings::default());
    let station = section(text, "[STATION NUMBER]").first().map_or("", |(_, cells)| cells[0]);
    let span =
        |line: u32, cells: &[&str]| Ok([day(line, cells.first())?, day(line, cells.get(1))?]);
    let details = section(text, "[POT Details]");
    let period = details.iter().find(|(_, cells)| cells[0].eq_ignore_ascii_case("Record Period"));
    readings.about.period = period.map(|(line, cells)| span(*line, &cells[1..])).transpose()?;
    let gaps = [section(text, "[POT Gaps]"), section(text, "[POT Rejected]")].concat();
    readings.about.gaps =
        gaps.iter().map(|(line, cells)| span(*line, cells)).collect::<Result<_, _>>()?;
    for (line, cells) in section(text, "[POT Values]") {
        let value = discharge(cells.get(1).unwrap_or(&""), '.', &data.missing_codes());
        let (day, value) =
            (Some(day(line, cells.first())?), value.map_err(|why| why.on_line(line))?);
        readings.push(station, Reading::on_line(line).with_day(day).with_value(value));
    }
    readings.about.set_unit("m3/s");
    // Two peaks may share a day.
    readings.about.timed = true;
    Ok(readings)
}
