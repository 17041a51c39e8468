//! Every reader on small made-up files, and on damaged ones.

mod containers;
mod damage;
mod formats;
mod layouts;
mod limits;
mod lists;
mod misread;
mod remedies;
mod separators;
mod series;
mod tables;

use super::*;
use crate::engine::record::{Flood, Omission, Record, checks};
use crate::input::data::DataError;
use crate::output::wording::Wording;
use crate::results::Text;

fn load(bytes: &[u8], keys: &str) -> Result<Loaded, DataError> {
    let data: Data = toml::from_str(&format!("path = 'file'\n{keys}")).unwrap();
    Ok(File::of(bytes)?.parse(&data)?.stations(&data, None)?.remove(0))
}

fn maxima(content: impl AsRef<[u8]>, keys: &str) -> Result<Maxima, DataError> {
    let maxima = load(content.as_ref(), keys)?.maxima?;
    maxima.far_years.first().cloned().map_or(Ok(maxima), |(_, question)| Err(question))
}

fn in_words(error: &DataError) -> String {
    let words = Wording::english().words(&Text::of("error", error));
    assert!(!words.contains('⟦'), "{words}");
    words
}

fn shown(record: &Record) -> String {
    let years = record.gauged().map(|year| {
        let flood = match year.flood {
            Flood::Range { lower, upper: Some(upper) } => format!("{lower} to {upper}"),
            Flood::Range { lower, upper: None } => format!("above {lower}"),
            Flood::Below(upper) => format!("below {upper}"),
            exact => exact.at_least().to_string(),
        };
        format!("{}={flood}", year.number.unwrap_or(0))
    });
    years.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_reads(text: &str, keys: &str, expected: &str) {
    assert_eq!(
        maxima(text, keys).map(|maxima| shown(&maxima.record)).as_deref(),
        Ok(expected),
        "{text}"
    );
}

#[track_caller]
fn assert_refuses(text: &str, keys: &str, words: &[&str]) {
    let why = in_words(
        &maxima(text, keys)
            .map(|maxima| shown(&maxima.record))
            .expect_err(&text[..text.floor_char_boundary(300)]),
    );
    assert!(words.iter().all(|word| why.contains(word)), "{why}");
}

/// A daily series over these calendar years, which is 1 but for the year's number on each 1 March.
fn daily(
    years: std::ops::RangeInclusive<i32>,
    row: impl Fn(chrono::NaiveDate, i32) -> String,
) -> String {
    use chrono::Datelike;
    let days = date::day_number(*years.start(), 1, 1).unwrap()
        ..=date::day_number(*years.end(), 12, 31).unwrap();
    days.map(date::calendar)
        .map(|day| row(day, if (day.month(), day.day()) == (3, 1) { day.year() } else { 1 }))
        .collect()
}

/// The codes of the warnings that reading and checking give, but for that of a short record.
fn warnings(text: &str, keys: &str) -> Vec<&'static str> {
    let Maxima { record, diagnostics, .. } = maxima(text, keys).unwrap();
    let all =
        diagnostics.into_iter().chain(checks::check(&record).1).map(|diagnostic| diagnostic.code());
    all.filter(|code| *code != "short-record").collect()
}
