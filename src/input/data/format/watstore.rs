//! The WATSTORE cards that PeakFQ reads. Column 1 is the card's type and 2 to 16 the station. A peak
//! (type 3) has its date in 17 to 24, its discharge in 25 to 31 and its codes in 32 to 43; a name
//! (type N) starts in 17.

use super::{Format, Input, usgs_peaks};
use crate::input::data::cell::discharge;
use crate::input::data::date;
use crate::input::data::readings::{Reading, Readings};
use crate::input::data::unit::Unit;
use crate::input::data::{Data, DataError};

pub(super) const FORMAT: Format = Format { name: "watstore", detect, read };

/// The text in these columns, counted from 1.
fn field(card: &str, first: usize, last: usize) -> String {
    card.chars().skip(first - 1).take(last + 1 - first).collect::<String>().trim().to_owned()
}

fn detect(input: &Input) -> bool {
    let is_peak = |card: &&str| {
        card.starts_with('3')
            && field(card, 17, 20).len() == 4
            && (field(card, 16, 16).is_empty()
                || field(card, 2, 16).bytes().all(|b| b.is_ascii_digit()))
            && date::year(&field(card, 17, 20)).is_some()
            && !field(card, 1, 31).contains([',', ';', '\t'])
    };
    let cards = || input.head().lines().filter(|card| !card.trim().is_empty());
    2 * cards().filter(is_peak).count()
        > cards()
            .filter(|card| !card.starts_with(['Z', 'H', 'N', 'Y', 'I', '2', '4', '*', '#']))
            .count()
}

fn read(input: &Input, data: &Data) -> Result<Readings, DataError> {
    let mut readings = Readings::default();
    for (card, line) in input.text().lines().zip(1..) {
        let station = field(card, 2, 16);
        if card.starts_with('N') {
            readings.about.names.insert(station, field(card, 17, 64));
        } else if card.starts_with('3') {
            let mut reading = Reading::on_line(line);
            let part = |first: usize| {
                Some(field(card, first, first + 1))
                    .filter(|text| !text.is_empty())
                    .map_or(Some(0), |text| text.parse().ok())
            };
            match date::year(&field(card, 17, 20))
                .and_then(|year| date::from_parts(year, part(21)?, part(23)?, None))
            {
                Some(when) => reading.set_when(when),
                None => readings
                    .fault(&mut reading, || DataError::NotACardDate { cell: field(card, 17, 24) }),
            }
            match discharge(&field(card, 25, 31), '.', &data.missing_codes()) {
                Ok(value) => reading = reading.with_value(value),
                Err(why) => readings.fault(&mut reading, || why),
            }
            usgs_peaks::apply_codes(&field(card, 32, 43), &mut reading);
            readings.push(&station, reading);
        }
    }
    (readings.about.unit, readings.about.peaks, readings.about.station_column) =
        (Some(Unit::parse("cfs")), true, Some("station".into()));
    Ok(readings)
}
