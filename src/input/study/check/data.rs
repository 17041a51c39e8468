//! The keys that say where a station's record is, and in which unit.

use super::{keys, years};
use crate::input::data::Data;
use crate::input::data::unit::Unit;
use crate::input::study::mistakes::Mistakes;
use crate::input::study::mistakes::child;
use std::collections::HashSet;

/// Each way of naming many stations gives them their ids, so two ways would clash.
fn many_stations(at: &str, data: &Data, mistakes: &mut Mistakes) {
    if data.listed_columns().is_some() {
        let one_station = [
            ("station_column", data.station_column.is_some() && data.station.is_none()),
            ("station", data.station.as_ref().is_some_and(|labels| labels.one().is_none())),
            ("lower_column", data.lower_column.is_some()),
            ("upper_column", data.upper_column.is_some()),
        ];
        keys(
            at,
            "a list in `value_column`, which makes each column a station",
            &[],
            &one_station,
            mistakes,
        );
    }
    if data.pattern().is_some() {
        let one_file = [
            ("url", data.url.is_some()),
            ("station", data.station.is_some()),
            ("value_column", data.listed_columns().is_some()),
        ];
        keys(
            at,
            "a pattern in `path`, which takes every file's stations",
            &[],
            &one_file,
            mistakes,
        );
    }
}

/// Those that say how one file is read, each with whether it is set.
fn keys_of_a_file(data: &Data) -> impl Iterator<Item = (&'static str, bool)> {
    let file_keys = [
        ("format", data.format.is_some()),
        ("member", data.member.is_some()),
        ("sheet", data.sheet.is_some()),
        ("missing", !data.missing.is_empty()),
        ("station_column", data.station_column.is_some()),
        ("station", data.station.is_some()),
    ];
    file_keys.into_iter().chain(data.table_keys().into_iter().map(|key| (key, true)))
}

fn inline_values(at: &str, data: &Data, mistakes: &mut Mistakes) {
    let others = [
        ("path", data.path.is_some()),
        ("url", data.url.is_some()),
        ("months", data.months.is_some()),
        ("interrupted_floods", data.interrupted_floods.is_some()),
        ("min_coverage", data.min_coverage.is_some()),
    ];
    let ruled_out: Vec<_> = others.into_iter().chain(keys_of_a_file(data)).collect();
    keys(at, "`values`", &[], &ruled_out, mistakes);
    for (key, is_set) in [
        ("years", data.years.is_some()),
        ("exclude", !data.exclude.is_empty()),
        ("confirmed", !data.confirmed.is_empty()),
    ] {
        let needed = [("first_year", data.first_year.is_some() || !is_set)];
        keys(at, &format!("`{key}` with `values`"), &needed, &[], mistakes);
    }
}

fn parts(at: &str, data: &Data, mistakes: &mut Mistakes) {
    let (key, parts) = if data.sum.is_empty() { ("join", &data.join) } else { ("sum", &data.sum) };
    let of_a_part = [
        ("path", data.path.is_some()),
        ("values", data.values.is_some()),
        ("first_year", data.first_year.is_some()),
        ("url", data.url.is_some()),
        ("unit", data.unit.is_some()),
    ];
    let all = of_a_part.into_iter().chain(keys_of_a_file(data));
    for (name, _) in all.filter(|&(_, is_set)| is_set) {
        mistakes.at_key(
            &child(at, name),
            format!("`{name}` does not go beside `{key}`"),
            "give it in the parts that need it",
        );
    }
    keys(at, "`sum`", &[], &[("join", key == "sum" && !data.join.is_empty())], mistakes);
    for (k, part) in parts.iter().enumerate() {
        let at = format!("{at}/{key}/{k}");
        any_data(&at, part, mistakes);
        one_station(&at, part, mistakes);
        keys(
            &at,
            "`join`",
            &[],
            &[("lag_days", key == "join" && part.lag_days.is_some())],
            mistakes,
        );
        let of_the_whole = [
            ("confirmed", !part.confirmed.is_empty()),
            ("interrupted_floods", part.interrupted_floods.is_some()),
        ];
        for (name, _) in of_the_whole.into_iter().filter(|&(_, is_set)| is_set) {
            mistakes.at_key(
                &child(&at, name),
                format!("`{name}` is about the whole record"),
                format!("move it beside `{key}`"),
            );
        }
    }
}

pub fn one_station(at: &str, data: &Data, mistakes: &mut Mistakes) {
    if data.is_collection() {
        mistakes.at(
            at,
            "this names many stations, and one record is needed here",
            "name one file, and in it one `station` or one `value_column`",
        );
    }
}

pub fn data(at: &str, data: &Data, mistakes: &mut Mistakes) {
    any_data(at, data, mistakes);
    for (key, is_set) in [("factor", data.factor.is_some()), ("lag_days", data.lag_days.is_some())]
    {
        if is_set {
            let remedy = "remove it. To scale a station's floods, use transfer = { factor = … }";
            mistakes.at_key(
                &child(at, key),
                format!("`{key}` is for a part of `sum` or `join`"),
                remedy,
            );
        }
    }
}

/// A whole record's keys, or a part's.
fn any_data(at: &str, data: &Data, mistakes: &mut Mistakes) {
    years(at, data.years, mistakes);
    let mut excluded = HashSet::new();
    for (k, exclusion) in data.exclude.iter().enumerate() {
        if !excluded.insert(exclusion.year) {
            let message = format!("the year {} is excluded twice", exclusion.year);
            mistakes.at(&format!("{at}/exclude/{k}"), message, "list it once");
        }
    }
    for (k, confirmation) in data.confirmed.iter().enumerate() {
        if confirmation.station.is_none() && data.is_collection() {
            let message = "`data` names many stations, and this flood has none";
            mistakes.at(&format!("{at}/confirmed/{k}"), message, "add `station` with its id");
        }
    }
    if data.parts().is_some() {
        parts(at, data, mistakes);
    } else if data.values.is_some() {
        inline_values(at, data, mistakes);
    } else if data.path.is_some() {
        keys(at, "`path`", &[], &[("first_year", data.first_year.is_some())], mistakes);
    } else if !mistakes.pruned {
        mistakes.at(
            at,
            "`data` has neither `path` nor `values`",
            "write data = { path = \"record.csv\" }, or data = { values = [...] }",
        );
    }
    many_stations(at, data, mistakes);
    if data.date_column.is_some() {
        let parts = [
            ("year_column", data.year_column.is_some()),
            ("month_column", data.month_column.is_some()),
            ("day_column", data.day_column.is_some()),
        ];
        keys(at, "`date_column`", &[], &parts, mistakes);
    }
    if data.path.as_ref().is_some_and(|path| path.contains(char::is_control)) {
        mistakes.at(
            &child(at, "path"),
            "a backslash in `path` was read as a tab or a line end",
            "write paths with forward slashes, or in 'single quotes'",
        );
    }
    if data
        .url
        .as_ref()
        .is_some_and(|url| !url.starts_with("https://") && !url.starts_with("http://"))
    {
        mistakes.at(
            &child(at, "url"),
            "`url` is not a web address",
            "start it with https:// or http://",
        );
    }
    if data.date_format.as_ref().is_some_and(|format| !crate::input::data::is_date_format(format)) {
        mistakes.at(
            &child(at, "date_format"),
            "this is not a date format",
            "use %d, %m or %b, and %Y or %y, as in \"%d/%m/%Y\"",
        );
    }
}

/// Reports the keys that give no series to take peaks over a threshold from.
pub fn for_peaks(at: &str, data: &Data, mistakes: &mut Mistakes) {
    let unfit = [
        (
            "values",
            data.values.is_some(),
            "these are annual maxima, and `peaks_over_threshold` needs every flood",
            "name a daily series or a dated list of floods in `path`",
        ),
        (
            "months",
            data.months.is_some(),
            "`months` does not go with `peaks_over_threshold`, whose rate is of whole years",
            "remove it, or fit the season's annual maxima",
        ),
    ];
    for (key, _, message, remedy) in unfit.into_iter().filter(|&(_, is_set, ..)| is_set) {
        mistakes.at_key(&child(at, key), message, remedy);
    }
}

pub fn units(at: &str, station: Option<&str>, file: Option<&str>, mistakes: &mut Mistakes) {
    if let (Some(station), Some(file)) = (station, file)
        && Unit::parse(file).factor_to(&Unit::parse(station)).is_err()
    {
        let unknown = if Unit::parse(file).is_known() {
            child(at, "unit")
        } else {
            format!("{at}/data/unit")
        };
        let message = format!("\"{file}\" cannot be converted to \"{station}\"");
        mistakes.at(
            &unknown,
            message,
            "use m3/s, cfs, l/s or ML/d, or give both keys the same unit",
        );
    }
}
