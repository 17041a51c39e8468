//! How a data file was read, for a terminal.

use super::report::content::Table;
use super::report::labels::annual_maximum;
use super::wording::numbers::{count, digits, spans};
use super::wording::{Wording, say};
use crate::results::{Combination, LeftOut, Peak, RowCounts, Station, Text, gaps};

/// The most stations of a file that are listed.
const MOST_LISTED: usize = 40;
/// A value is shown as the file has it.
const DIGITS: usize = 7;

type Fact = (&'static str, Option<String>);

fn lines(facts: &[Fact]) -> String {
    let line = |(label, text): &Fact| {
        Some(format!("{label:12}{}", text.as_ref()?.replace(char::is_control, " ")))
    };
    facts.iter().filter_map(line).collect::<Vec<_>>().join("\n")
}

fn about_the_file(
    name: Option<&str>,
    Station { source, .. }: &Station,
    wording: &Wording,
) -> Vec<Fact> {
    let step = |step| match step {
        "annual" => "annual maxima".into(),
        "floods" => "a list of floods".into(),
        _ => format!("{step} values"),
    };
    let columns = source.columns.iter().map(|choice| {
        let reason = wording.words(&Text::of("reason", &choice.reason));
        ("Column", Some(format!("{choice} ({reason})")))
    });
    let rows = source.rows.map(|RowCounts { titles, data, others, notes }| {
        let kinds = [
            (data, "data"),
            (titles, "titles and headers"),
            (others, "other series"),
            (notes, "notes"),
        ];
        let counted =
            kinds.iter().filter(|&&(count, _)| count > 0).map(|(n, kind)| format!("{n} of {kind}"));
        counted.collect::<Vec<_>>().join(", ")
    });
    let water_year =
        |month| format!("starts in month {month}, and is named by the year in which it ends");
    let before = [
        ("File", name.map(str::to_owned)),
        ("Format", source.format.as_ref().map(ToString::to_string)),
        ("Encoding", source.encoding.map(str::to_owned)),
        ("Member", source.member.clone()),
        ("Sheet", source.sheet.clone()),
    ];
    let after = [
        ("Rows", rows),
        ("Holds", source.step.map(step)),
        ("Unit", Some(source.unit.clone().unwrap_or("not stated; give it with `unit`".into()))),
        ("Water year", source.water_year_start.map(water_year)),
    ];
    let label = if source.combination == Some(Combination::Sum) { "Sum of" } else { "Part" };
    let parts = source.parts.iter().map(|part| {
        let notes = [
            Some(part.name.clone()),
            part.source.step.map(step),
            part.source.unit.as_ref().map(|unit| format!("in {unit}")),
            part.factor.map(|factor| format!("times {factor}")),
            part.lag_days.map(|days| format!("with a lag in days of {days}")),
            part.overlap.as_ref().map(|overlap| {
                format!(
                    "{:.2} times {} in {}",
                    overlap.ratio,
                    overlap.with,
                    count(overlap.years, "common year")
                )
            }),
        ];
        (label, Some(Vec::from_iter(notes.into_iter().flatten()).join(", ")))
    });
    before.into_iter().chain(parts).chain(columns).chain(after).collect()
}

fn period(record: &[Peak]) -> Option<String> {
    Some(format!("{} to {}", record.first()?.year?, record.last()?.year?))
}

fn left_out(LeftOut { year, line, value, reason, .. }: &LeftOut) -> String {
    let place = [
        year.map(|year| year.to_string()),
        line.map(|line| format!("line {line}")),
        value.map(|value| format!("value {}", digits(value, DIGITS))),
    ];
    let place = place.into_iter().flatten().collect::<Vec<_>>().join(", ");
    format!("{place}{}{reason}", if place.is_empty() { "" } else { ": " })
}

fn about_the_record(station: &Station, wording: &Wording) -> Vec<Fact> {
    let (record, missing) = (&station.record, gaps(&station.record));
    let missing = if missing.is_empty() { "none".into() } else { spans(&missing) };
    let mut facts = vec![
        ("Record", Some(format!("the maxima of {}", count(record.len(), "year")))),
        ("Period", period(record)),
        ("Gaps", period(record).map(|_| missing)),
    ];
    let historic = station.historic_peaks.iter().map(|peak| {
        let (year, reason) = (peak.year.unwrap_or(0), say!(wording, "left-out.unperceived"));
        format!("{year}, value {}: {reason}", annual_maximum(wording, peak))
    });
    let unused = station.left_out.iter().map(left_out).chain(historic);
    facts.extend(unused.map(|text| ("Left out", Some(text))));
    facts.extend(
        station.warnings.iter().map(|warning| ("Warning", Some(warning.message.to_string()))),
    );
    facts.push(("Too little", station.error.as_ref().map(ToString::to_string)));
    facts
}

fn maxima(Station { record, source, .. }: &Station, wording: &Wording) -> Table {
    let mut table = Table::new("", &[], &["Year", "Maximum"]);
    if source.parts.iter().any(|part| !part.gives.is_empty()) {
        table.column("From", false);
    }
    for peak in record {
        let year = peak.year.map_or("–".into(), |year| year.to_string());
        let part = source.part_of(peak.year).map(|part| part.name.clone());
        table.row([year, annual_maximum(wording, peak).replace(',', "")].into_iter().chain(part));
    }
    table
}

/// Those that cannot be analysed come first, but never fill the list.
fn overview(stations: &[Station]) -> (Fact, Table) {
    let (unusable, usable): (Vec<_>, Vec<_>) =
        stations.iter().partition(|station| station.error.is_some());
    let mut table = Table::new("", &["Station", "Period"], &["Years", "Largest"]);
    table.column("", false);
    for station in unusable.iter().take(MOST_LISTED / 2).chain(&usable).take(MOST_LISTED) {
        let largest = station.record.iter().filter_map(|peak| peak.value).reduce(f64::max);
        let cells = [
            Some(station.id.clone()),
            period(&station.record),
            Some(station.record.len().to_string()),
            largest.map(|value| digits(value, DIGITS)),
            station.error.as_ref().map(ToString::to_string),
        ];
        table.row(cells.map(Option::unwrap_or_default));
    }
    let (all, usable) = (stations.len(), usable.len());
    let counts = format!("{all}, of which {usable} can be analysed; `--station ID` shows one");
    (("Stations", Some(counts)), table)
}

fn of_one(mut facts: Vec<Fact>, station: &Station, wording: &Wording) -> String {
    facts.extend(about_the_record(station, wording));
    match station.record.is_empty() {
        true => lines(&facts),
        false => format!("{}\n\n{}", lines(&facts), maxima(station, wording).plain()),
    }
}

pub fn of_many(mut facts: Vec<Fact>, stations: &[Station]) -> String {
    let (counts, table) = overview(stations);
    facts.push(counts);
    let unlisted = Some(stations.len() - table.rows.len()).filter(|&unlisted| unlisted > 0);
    let more = unlisted.map(|unlisted| format!("\n... and {unlisted} more"));
    format!("{}\n\n{}{}", lines(&facts), table.plain(), more.unwrap_or_default())
}

/// One station of a study.
pub fn of_station(station: &Station, wording: &Wording) -> String {
    let file = about_the_file(station.source.path.as_deref(), station, wording);
    of_one([vec![("Station", Some(station.id.clone()))], file].concat(), station, wording)
}

/// The file `name` with its stations, of which there is at least one.
pub fn show(name: &str, stations: &[Station], wording: &Wording) -> String {
    let facts = about_the_file(Some(name), &stations[0], wording);
    if let [only] = stations { of_one(facts, only, wording) } else { of_many(facts, stations) }
}
