//! An imported specification as the text of a study and of its data.

use crate::cli::invalid::in_words;
use crate::cli::terminal::{harmless, quoted};
use crate::engine::record::Flood;
use crate::input::peakfq::{Import, Imported, ImportedYear, Options, Reason, Skew};
use crate::output::slug;

const RETURN_PERIODS: &str = "1.25, 1.5, 2, 5, 10, 25, 50, 100, 200, 500";
const EXTENDED_PERIODS: &str = ", 1000, 10000";

fn head(title: &str, options: &Options) -> String {
    let extended = if options.is_extended { EXTENDED_PERIODS } else { "" };
    let positions = match options.plotting_positions {
        Some(positions) => format!("plotting_positions = {}", serde_json::json!(positions)),
        None => "# We have no plotting positions with the file's offset. They change no discharge."
            .into(),
    };
    format!(
        "#:schema ./study.schema.json
# Imported from PeakFQ. Each station's `classical` fit is PeakFQ's, and leads the report. The
# Bayesian fit beside it is of the same distribution and evidence; add `distributions` to weigh others.
title = {}

[report]
headline = \"expected-moments\"
design_return_period = 100

[analysis]
distributions = [\"log-pearson3\"]
return_periods = [{RETURN_PERIODS}{extended}]
credible_mass = {}
{positions}
",
        quoted(title),
        options.confidence,
    )
}

/// A key with one table a line; nothing without any.
fn list(comment: &str, key: &str, tables: impl Iterator<Item = String>) -> String {
    let lines: String = tables.map(|table| format!("  {{ {table} }},\n")).collect();
    if lines.is_empty() { lines } else { format!("# {comment}\n{key} = [\n{lines}]\n") }
}

/// The discharge, and the lower and upper end of a range.
fn ends(flood: Flood) -> [Option<f64>; 3] {
    match flood {
        Flood::Range { lower, upper } => [None, Some(lower), upper],
        Flood::Below(upper) => [None, None, Some(upper)],
        _ => [flood.value(), None, None],
    }
}

fn is_listed(year: &ImportedYear) -> bool {
    year.is_historic && year.left_out.is_none() && year.flood != Flood::Unknown
}

fn is_tabled(year: &&ImportedYear) -> bool {
    year.flood != Flood::Unknown && !is_listed(year)
}

fn table(years: &[ImportedYear]) -> String {
    let row = |year: &ImportedYear| {
        let cells = ends(year.flood).map(|end| end.map_or(String::new(), |end| end.to_string()));
        format!("{},{}\n", year.number, cells.join(","))
    };
    let rows: String = years.iter().filter(is_tabled).map(row).collect();
    format!("water year,discharge (cfs),lower,upper\n{rows}")
}

fn skew_keys(skew: Skew) -> String {
    let fit = "distribution = \"log-pearson3\", method = \"expected-moments\"";
    let (regional, option, comment) = match skew {
        Skew::Station => return format!("classical = [{{ {fit}, skew = \"station\" }}]\n"),
        Skew::Regional(regional) => (regional, "skew = \"regional\"", ""),
        Skew::Weighted { regional, is_adjusted: Some(false) } => {
            (regional, "weighting = \"inverse-mse\"", "")
        }
        Skew::Weighted { regional, is_adjusted } => {
            let comment =
                "# The file has no WeightOpt. PeakFQ up to 7.4 weighted by \"inverse-mse\".\n";
            (regional, "weighting = \"censoring-adjusted\"", is_adjusted.map_or(comment, |_| ""))
        }
    };
    let [mean, error] = regional;
    // Twelve decimals drop the square's rounding error.
    let mse = (error * error * 1e12).round() / 1e12;
    format!(
        "{comment}classical = [\n  {{ {fit}, regional_skew = {{ mean = {mean}, mse = {mse} }}, {option} }},\n]
# The same regional skew for the Bayesian fit.
expert = [{{ distribution = \"log-pearson3\", parameter = \"skew\", mean = {mean}, sd = {error} }}]\n"
    )
}

fn history_keys(years: &[ImportedYear]) -> String {
    let runs = years.chunk_by(|a, b| a.perception == b.perception && a.number + 1 == b.number);
    let periods = runs.filter_map(|run| {
        let (first, last, [lower, upper]) =
            (run[0].number, run[run.len() - 1].number, run[0].perception);
        let upper = if upper.is_finite() { format!(", upper = {upper}") } else { String::new() };
        (lower > 0.0 || !upper.is_empty())
            .then(|| format!("years = [{first}, {last}], threshold = {lower}{upper}"))
    });
    let floods = years.iter().filter(|year| is_listed(year)).map(|year| {
        let ends = ["value", "lower", "upper"].into_iter().zip(ends(year.flood));
        let keys: String =
            ends.filter_map(|(key, end)| Some(format!(", {key} = {}", end?))).collect();
        format!("year = {}{keys}", year.number)
    });
    list("In these years, a year without a peak stayed below the threshold.", "perception", periods)
        + &list("The historic peaks.", "floods", floods)
}

fn data_keys(path: &str, years: &[ImportedYear]) -> String {
    // A year without a peak is unknown anyway, unless it would be taken for a quiet one.
    let matters = |year: &&ImportedYear| is_tabled(year) || year.perception[0] > 0.0;
    let excluded = years.iter().filter(matters).filter_map(|year| {
        let reason = match year.left_out? {
            Reason::DamFailure => "Dam failure (code 3)",
            Reason::Opportunistic => "An opportunistic value (code O)",
            Reason::Regulated => "Regulated or urbanised (code 6 or C), which PeakFQ leaves out",
            Reason::BySpecification | Reason::Dropped => "Left out by the PeakFQ specification",
            Reason::OutsideAnalysis => "Outside the years of the PeakFQ specification",
        };
        Some(format!("year = {}, reason = \"{reason}\"", year.number))
    });
    let (first, last) = (years[0].number, years[years.len() - 1].number);
    format!("\n[stations.data]\npath = \"{path}\"\nyears = [{first}, {last}]\n")
        + &list("These years are unknown, and not quiet.", "exclude", excluded)
}

fn station(id: &str, path: &str, station: &Imported) -> String {
    let name =
        station.name.as_ref().map_or(String::new(), |name| format!("name = {}\n", quoted(name)));
    let low_outliers = match station.low_outlier_threshold {
        None => "\"mgbt\"".into(),
        Some(0.0) => "\"none\"".into(),
        Some(threshold) => threshold.to_string(),
    };
    format!(
        "\n[[stations]]\nid = {}\n{name}unit = \"cfs\"\nlow_outliers = {low_outliers}\n{}{}{}",
        quoted(id),
        skew_keys(station.skew),
        history_keys(&station.years),
        data_keys(path, &station.years),
    )
}

/// Each file's name and text, the study first.
pub fn files(title: &str, import: &Import) -> Vec<(String, String)> {
    let (mut study, mut data) = (head(title, &import.options), Vec::new());
    for (id, outcome) in &import.stations {
        match outcome {
            Ok(imported) => {
                let is_plain = id.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
                let path = format!("data/{}.csv", if is_plain { id.clone() } else { slug(id) });
                study += &station(id, &path, imported);
                data.push((path, table(&imported.years)));
            }
            Err(error) => {
                let refusal = format!("Station {id} was refused: {}.", in_words(error));
                study += &format!("\n# {}\n", harmless(&refusal));
            }
        }
    }
    [("study.toml".into(), study)].into_iter().chain(data).collect()
}
