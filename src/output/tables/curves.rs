//! The rows of `curves.csv`: what a scenario's figures plot.

use super::rows::Rows;
use crate::results::{Level, Position, Scenario, Station};

/// Where a point lies. Each figure uses some of these.
#[derive(Default)]
struct Point {
    year: Option<i32>,
    return_period: Option<f64>,
    discharge: Option<f64>,
    lower: Option<f64>,
    upper: Option<f64>,
    x: Option<f64>,
    y: Option<f64>,
}

impl From<&Level> for Point {
    fn from(&Level { return_period, bayes, lower, upper, .. }: &Level) -> Self {
        Self {
            return_period: Some(return_period),
            discharge: bayes,
            lower,
            upper,
            ..Self::default()
        }
    }
}

impl From<&(f64, f64)> for Point {
    fn from(&(return_period, discharge): &(f64, f64)) -> Self {
        Self { return_period: Some(return_period), discharge: Some(discharge), ..Self::default() }
    }
}

/// Takes a figure's name, a series's name and a point.
type Plot<'a> = &'a mut dyn FnMut(&str, &str, Point);

fn frequency(scenario: &Scenario, plot: Plot) {
    let mut plot = |series: &str, point: Point| plot("frequency", series, point);
    scenario.combined.curve.iter().for_each(|level| plot("combined", level.into()));
    for family in &scenario.distributions {
        family.curve.iter().for_each(|point| plot(family.name, point.into()));
    }
    for fit in &scenario.classical {
        let series = format!("{} by {}", fit.name, fit.method);
        fit.curve.iter().for_each(|point| plot(&series, point.into()));
        for level in fit.expected_moments.iter().flat_map(|fit| &fit.table) {
            let (return_period, discharge, lower, upper) =
                (Some(level.return_period), level.value, level.lower, level.upper);
            plot(
                "bulletin-17c",
                Point { return_period, discharge, lower, upper, ..Point::default() },
            );
        }
    }
    for found in &scenario.populations {
        found
            .fit
            .combined
            .curve
            .iter()
            .for_each(|level| plot(&format!("population {}", found.id), level.into()));
    }
    scenario
        .single_fit
        .iter()
        .flat_map(|single| &single.curve)
        .for_each(|level| plot("without-populations", level.into()));
    if let Some(found) = &scenario.pooling {
        for (series, alone) in
            [("region-alone", &found.region_alone), ("record-alone", &found.record_alone)]
        {
            alone
                .iter()
                .flat_map(|combined| &combined.curve)
                .for_each(|level| plot(series, level.into()));
        }
    }
    scenario.settings.references.iter().for_each(|reference| {
        plot("reference", (&(reference.return_period, reference.value)).into())
    });
    for &Position { peak, exceedance, historical, censored } in scenario.plotted() {
        let series = if historical {
            "historical"
        } else if censored {
            "censored"
        } else {
            "observed"
        };
        let (return_period, discharge) = (Some(exceedance.recip()), peak.value);
        plot(
            series,
            Point {
                year: peak.year,
                return_period,
                discharge,
                lower: peak.lower,
                upper: peak.upper,
                ..Point::default()
            },
        );
    }
}

fn others(scenario: &Scenario, plot: Plot) {
    let at = |x: f64, y: f64| Point { x: Some(x), y: Some(y), ..Point::default() };
    let flood = |x: Option<f64>, discharge: f64| Point {
        x,
        discharge: Some(discharge),
        ..Point::default()
    };
    for &[observed, lower, median, upper] in
        scenario.fit_check.iter().flat_map(|check| &check.replicates.ranks)
    {
        plot(
            "quantiles",
            "observed",
            Point { lower: Some(lower), upper: Some(upper), ..flood(Some(median), observed) },
        );
    }
    for family in &scenario.distributions {
        for parameter in &family.parameters {
            for (k, kind) in [(1, "posterior"), (2, "prior")] {
                let series = format!("{} {} {kind}", family.name, parameter.name);
                parameter
                    .density
                    .iter()
                    .for_each(|point| plot("parameters", &series, at(point[0], point[k])));
            }
        }
    }
    for &(year, median, design) in scenario.trend.iter().flat_map(|found| &found.through_time) {
        for (series, period, discharge) in
            [("median", 2.0, median), ("design", scenario.settings.design_return_period, design)]
        {
            plot(
                "trend",
                series,
                Point { year: Some(year as i32), ..(&(period, discharge)).into() },
            );
        }
    }
    for tried in scenario.peaks_over_threshold.iter().flat_map(|found| &found.tried) {
        plot("mean-excess", "mean-excess", flood(Some(tried.threshold), tried.mean_excess));
        plot("thresholds", "design", Point { x: Some(tried.threshold), ..(&tried.level).into() });
    }
}

/// What holds at the site. A series is named for its allowance, if it has one.
fn design(scenario: &Scenario, plot: Plot) {
    if scenario.design.transfer.is_some() {
        scenario.combined.curve.iter().for_each(|level| plot("site", "combined", level.into()));
        for reference in &scenario.settings.references {
            plot("site", "reference", (&(reference.return_period, reference.value)).into());
        }
    }
    for (allowance, risk) in scenario.design.risks() {
        let series = allowance.map_or("", |allowance| &allowance.id);
        for &(years, damage) in risk.damage.iter().flat_map(|found| &found.curve) {
            plot(
                "damage",
                series,
                Point { return_period: Some(years), y: Some(damage), ..Point::default() },
            );
        }
        for choice in risk.protection.iter().flat_map(|found| &found.curve) {
            plot(
                "total-cost",
                series,
                Point { x: Some(choice.level), y: Some(choice.total_cost), ..Point::default() },
            );
        }
    }
    if let Some(rating) = &scenario.rating_curve {
        let curve = scenario
            .combined
            .curve
            .iter()
            .filter_map(|level| Some([rating.stage(level.bayes?)?, level.bayes?]));
        let pairs = rating.pairs.iter().map(|&pair| ("pair", pair));
        for (series, [stage, discharge]) in curve.map(|point| ("curve", point)).chain(pairs) {
            plot(
                "rating",
                series,
                Point { y: Some(stage), discharge: Some(discharge), ..Point::default() },
            );
        }
    }
}

/// Points that follow each other and differ in their numbers alone.
#[derive(Default)]
struct Run {
    figure: String,
    series: String,
    year: Option<i32>,
    numbers: Vec<[Option<f64>; 7]>,
}

pub fn curves(rows: &mut Rows, station: &Station, unit: &str) {
    for scenario in &station.scenarios {
        let mut write = |Run { figure, series, year, numbers }: &mut Run| {
            let year = year.map_or(String::new(), |year| year.to_string());
            rows.push_all(
                &[&station.id, &scenario.id, figure, series, &year, unit],
                numbers.drain(..),
            );
        };
        let mut run = Run::default();
        let mut plot = |figure: &str, series: &str, point: Point| {
            let Point { year, return_period, discharge, lower, upper, x, y } = point;
            if (series, year, figure) != (&run.series, run.year, &run.figure) {
                write(&mut run);
                figure.clone_into(&mut run.figure);
                series.clone_into(&mut run.series);
                run.year = year;
            }
            run.numbers.push([
                return_period,
                return_period.map(f64::recip),
                discharge,
                lower,
                upper,
                x,
                y,
            ]);
        };
        frequency(scenario.at_gauge(), &mut plot);
        others(scenario.at_gauge(), &mut plot);
        design(scenario, &mut plot);
        write(&mut run);
    }
}
