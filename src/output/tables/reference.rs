//! Keeps the manual's reference of the results equal to what the tables and the types say.
//! `UPDATE=1 cargo test --release --lib reference` rewrites it.

use super::list::{TABLES, Written};
use super::{hydrographs, stations};
use crate::results::reference::{assert_current, sections};

const INTRODUCTION: &str = "# Results reference

Look up here what a column of [a table](#tables) or a field of [`results.json`](#resultsjson) means.
[Output files](results.md) says which file holds what, and the [glossary](glossary.md) explains the terms. This page is
generated from the program's own definitions.

## Tables

A cell is empty where its value does not exist. An interval has the scenario's `credible_mass`.
";

const STATIONS: &str = "Each row is one scenario of a station. The last three columns are repeated \
    for each return period, and those for 2.33 years start with `q2_33`.";

const HYDROGRAPHS: &str = "Each row is one time step. The file has a column for each of the \
    scenario's design hydrographs.";

const FIELDS: &str = "
## `results.json`

Numbers are unrounded. A value that does not exist is null, and a field that is marked optional is left out where it
does not apply. The file's top level has these fields:

";

/// The return period whose columns stand for those of all others.
const EXAMPLE_YEARS: f64 = 100.0;

fn section(name: &str, about: &str, columns: &[(impl AsRef<str>, &str)]) -> String {
    let rows =
        columns.iter().map(|(name, meaning)| format!("| `{}` | {meaning} |\n", name.as_ref()));
    let rows = String::from_iter(rows);
    format!("\n### `{name}.csv`\n\n{about}\n\n| Column | Meaning |\n|---|---|\n{rows}")
}

#[test]
fn the_committed_reference_of_the_results_is_current() {
    let mut page = INTRODUCTION.to_owned();
    for table in &TABLES {
        let when = match table.written {
            Written::WithTables => "",
            Written::IfAny | Written::AlwaysIfAny => " The file is written only if it has a row.",
        };
        let columns = [table.text, table.numbers].concat();
        page += &section(table.name, &format!("{}{when}", table.about), &columns);
    }
    let owned = |(name, meaning): (&str, &'static str)| (name.to_owned(), meaning);
    let fixed = stations::TEXT.into_iter().chain(stations::NUMBERS).map(owned);
    let columns = Vec::from_iter(fixed.chain(stations::level_columns(EXAMPLE_YEARS)));
    page += &section("stations", STATIONS, &columns);
    let [today, raised] = [None, Some("ID")].map(|id| hydrographs::column(EXAMPLE_YEARS, id));
    let columns = [owned(hydrographs::HOURS), today, raised];
    page += &section("hydrographs/STATION.SCENARIO", HYDROGRAPHS, &columns);
    assert_current("docs/results-reference.md", &(page + FIELDS + &sections()));
}
