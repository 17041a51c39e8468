use super::Outcome;
use super::Prepared;
use super::shared::Output;
use super::studies::load_study;
use super::terminal::{complain, progress};
use crate::analysis::backtest;
use crate::input::study::stem;
use crate::output::experiment::backtest::Page;
use crate::output::wording::numbers::count;
use crate::output::wording::{Wording, say};
use crate::results::backtest::{Design, Split};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::path::PathBuf;

/// Fit a study's methods on part of each record, and score them on the rest
#[derive(clap::Args)]
#[command(after_help = "Examples:
  floodstudy backtest network.toml
  floodstudy backtest network.toml --fit-years 30 --split earliest
  floodstudy backtest network.toml --fit-until 1998    how well are the years ahead foreseen?
  floodstudy backtest network.toml --station-years 3   how good is pooling with a short record?
  floodstudy backtest network.toml --split stations    how good is pooling at ungauged sites?")]
pub struct Args {
    /// A study, best of many stations
    study: PathBuf,
    /// The number of years to fit; where a method pools, that of the mean station [default: 25]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(crate::engine::record::FEWEST_YEARS as i64..))]
    fit_years: Option<u32>,
    /// Fit up to this water year, and score the later ones
    #[arg(long, value_name = "YEAR", conflicts_with_all = ["fit_years", "split"], value_parser = clap::value_parser!(i32).range(0..=9999))]
    fit_until: Option<i32>,
    /// Which years to fit; with "stations" none, so that each is predicted from its region alone
    #[arg(long, default_value = "random", value_parser = split_parser())]
    split: Split,
    /// Of the years to fit, leave each station only so many, and its region all; 0 takes it as ungauged
    #[arg(long, value_name = "N")]
    station_years: Option<usize>,
    /// The seed of the split and of the resampling
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The number of resamples behind an interval
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(20..=20_000))]
    resamples: u32,
    #[command(flatten)]
    output: Output,
}

/// About half of a usual record.
const FIT_YEARS: u32 = 25;

fn split_parser() -> impl TypedValueParser<Value = Split> {
    PossibleValuesParser::new(["random", "earliest", "stations"]).map(|name| match name.as_str() {
        "random" => Split::Random,
        "earliest" => Split::Earliest,
        _ => Split::Stations,
    })
}

impl Args {
    pub fn run(&self) -> Outcome {
        self.output.check_experiment()?;
        if self.split == Split::Stations
            && (self.fit_years.is_some() || self.station_years.is_some())
        {
            return Err("`--split stations` fits no year of a station. Remove `--fit-years` and `--station-years`"
                .to_owned()
                .into());
        }
        let study = load_study(&self.study)?;
        let is_counted = self.fit_until.is_none() && self.split != Split::Stations;
        let design = Design {
            fit_years: if is_counted { self.fit_years.unwrap_or(FIT_YEARS) as usize } else { 0 },
            split: self.fit_until.map_or(self.split, |_| Split::Earliest),
            fit_until: self.fit_until,
            station_years: self.station_years,
            seed: self.seed,
            resamples: self.resamples,
        };
        let mut outcome = self.output.on_threads(|| {
            let prepared = Prepared::new(&study)?;
            let bar = progress(prepared.sites.len(), "stations", self.output.quiet);
            Ok(backtest::run(
                prepared.provenance(None),
                &prepared.sites,
                &prepared.regions,
                design,
                &|| bar.inc(1),
            ))
        })?;
        let wording = Wording::english();
        wording.fill_in(&mut outcome);
        if outcome.methods.iter().all(|method| method.stations == 0) {
            let first = outcome
                .skipped
                .first()
                .map_or(String::new(), |skip| format!(" At {}: {}.", skip.station, skip.reason));
            let remedy = match (design.split, design.fit_until) {
                (Split::Stations, _) => "It needs gauged stations with `pooling`",
                _ if self.station_years.is_some() => "So few `--station-years` need `pooling`",
                (_, Some(_)) => "Choose `--fit-until` within the records",
                _ => "Lower `--fit-years`, or add longer records",
            };
            return Err(format!(
                "{}: no station can be scored.{first} {remedy}",
                self.study.display()
            )
            .into());
        }
        let page = Page { backtest: &outcome, wording };
        let table = page.overview();
        let medians =
            page.medians().map(|table| format!("\n\n{}\n{}", table.caption, table.plain()));
        let summary = format!(
            "{}, at {}\n{}{}",
            table.caption,
            count(outcome.stations, "station"),
            table.plain(),
            medians.unwrap_or_default()
        );
        let (folder, title) = (
            format!("{}.backtest", stem(&self.study)),
            say!(wording, "backtest.title", title = study.title),
        );
        self.output.publish_experiment(
            &folder,
            &title,
            &page.items(),
            ("backtest.json", &outcome),
            &summary,
        )?;
        if !outcome.skipped.is_empty() && !self.output.quiet {
            complain(&format!(
                "note: some stations or fits ({}) could not be scored; the report lists why",
                outcome.skipped.len()
            ));
        }
        Ok(true)
    }
}
