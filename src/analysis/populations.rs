//! The results of each population of a scenario, and the single fit that they are set beside.

use super::failure::Failure;
use super::levels;
use super::model::{Fit, PopulationFit, Posteriors};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::{Posterior, TargetYear};
use crate::engine::record::checks::{SIGNIFICANCE, rank_correlation};
use crate::engine::record::{Flood, Record, Year, is_kept};
use crate::input::study::{PopulationSettings, ScenarioPlan};
use crate::results::populations::PopulationFound;
use crate::results::{Combined, Detail, Level, Scenario, Settings};

/// A population with fewer floods of known size gets a warning.
const FEW_FLOODS: usize = 10;
/// A curve is too high if it makes a flood above the record's largest this likely in the record's years.
const NEARLY_SURE: f64 = 0.93;
/// These are about the whole record. A population's exact floods are no fair sample of its years.
const OF_THE_WHOLE: [&str; 8] = [
    "extrapolation",
    "short-record",
    "unit-slip",
    "history-conflict",
    "flood-outside-perception",
    "historic-peak-unused",
    "unknown-in-perception",
    "idle-key",
];

fn gauged(population: &PopulationFit) -> impl Iterator<Item = &Year> {
    population.record.gauged().filter(|year| is_kept(population.settings.years, year.number))
}

/// Its `share` is still its own chance of exceeding each of the whole's levels.
fn describe(
    whole: &Scenario,
    (population, keys): (&PopulationFit, &PopulationSettings),
    station: &Record,
    detail: Detail,
) -> Result<(PopulationFound, Vec<Diagnostic>), Failure> {
    let (PopulationFit { id, settings, record, fit }, name) =
        (population, keys.membership.name().to_owned());
    let plan = ScenarioPlan {
        id: format!("{}_{id}", whole.id),
        name: Some(name.clone()),
        settings: settings.clone(),
    };
    let (posteriors, detail) = (Posteriors::of(&**fit)?, detail.min(Detail::Curves));
    let (mut scenario, mut of_fit) = levels::describe(&plan, &**fit, &posteriors, record, detail)?;
    of_fit.extend(fit.review(&mut scenario, record, detail));
    of_fit.retain(|found| !OF_THE_WHOLE.contains(&found.code()));
    let in_population =
        |cause: Diagnostic| Diagnostic::InPopulation { name: name.clone(), cause: cause.into() };
    let mut diagnostics: Vec<Diagnostic> = of_fit.into_iter().map(in_population).collect();
    let count = gauged(population).filter(|year| year.flood.value().is_some()).count();
    diagnostics.extend(
        (count < FEW_FLOODS).then(|| Diagnostic::SmallPopulation { name: name.clone(), count }),
    );
    diagnostics.extend(overstated(population, &*posteriors.combined, &name));
    let is_news = |year: &&Year| {
        year.flood.value().is_some()
            && is_kept(settings.years, year.number)
            && station.interrupted().all(|of_station| of_station.number != year.number)
    };
    let years: Vec<i32> =
        record.interrupted().filter(is_news).filter_map(|year| year.number).collect();
    diagnostics.extend(
        (!years.is_empty()).then(|| in_population(Diagnostic::InterruptedFloods { years })),
    );
    let is_lost = |&number: &i32| {
        is_kept(settings.years, Some(number))
            && record.year(number).is_some_and(|year| !year.is_used())
    };
    let years: Vec<i32> = station.gauged().filter_map(|year| year.number).filter(is_lost).collect();
    diagnostics.extend(
        (!years.is_empty() && keys.membership.data.is_none())
            .then_some(Diagnostic::PopulationUnknown { name, years }),
    );
    let chance = |level: &Level| {
        Some(posteriors.combined.chance(level.bayes.filter(|&x| x > 0.0)?, TargetYear::default()))
    };
    let share = whole.combined.levels.iter().map(chance).collect();
    Ok((PopulationFound { id: id.clone(), count, share, fit: scenario }, diagnostics))
}

fn is_censored(population: &PopulationFit) -> bool {
    gauged(population).any(|year| matches!(year.flood, Flood::Below(_)))
}

/// A cause that is absent in most years has a few large floods above many bounds. A family without a
/// free shape takes that for a wide spread, and promises floods that the record belies.
fn overstated(
    population: &PopulationFit,
    posterior: &dyn Posterior,
    name: &str,
) -> Option<Diagnostic> {
    let known =
        || population.record.used().filter(|year| is_kept(population.settings.years, year.number));
    let largest = known().map(|year| year.flood.at_least()).reduce(f64::max)?;
    let years =
        known().filter(|year| year.flood.at_most().is_some_and(|most| most <= largest)).count();
    // By Jensen's inequality, independent years at the predictive chance give an upper bound.
    let at_most = 1.0 - (1.0 - posterior.chance(largest, TargetYear::default())).powi(years as i32);
    let is_suspect = is_censored(population) && at_most > NEARLY_SURE;
    let chance = is_suspect.then(|| posterior.chance_within(largest, years as f64))?;
    (chance > NEARLY_SURE).then(|| Diagnostic::PopulationOverstated {
        name: name.into(),
        years,
        chance,
    })
}

/// The years in which a censored population is measured are chosen by size, and would seem to correlate.
fn correlated(pair: [(&PopulationFit, &PopulationFound); 2]) -> Option<Diagnostic> {
    if pair.iter().any(|(population, _)| is_censored(population)) {
        return None;
    }
    let in_both = |year: &Year| {
        let other = pair[1].0.record.year(year.number?).filter(|other| other.is_used())?;
        year.flood.value().zip(other.flood.value()).filter(|&(one, other)| one + other > 0.0)
    };
    let test = rank_correlation(&Vec::from_iter(gauged(pair[0].0).filter_map(in_both)))?;
    let names = pair.map(|(_, found)| found.fit.name.clone());
    (test.p < SIGNIFICANCE)
        .then_some(Diagnostic::PopulationsCorrelate { names, correlation: test.statistic })
}

/// None if the floods cannot be fitted as one.
fn single_fit(scenario: &Scenario, station: &Record) -> Option<Combined> {
    let settings = Settings { populations: Vec::new(), ..scenario.settings.clone() };
    let fit = levels::prepare(&settings, Some(station)).ok()?.fit().ok()?;
    let posterior = fit.combined().ok()?;
    let bayes = |&return_period: &f64| Level {
        return_period,
        bayes: posterior.bayes(return_period.recip()),
        ..Level::default()
    };
    let [levels, curve] = [&settings.return_periods, &scenario.curve_periods]
        .map(|periods| periods.iter().map(bayes).collect());
    Some(Combined { levels, curve })
}

pub fn add(
    scenario: &mut Scenario,
    fit: &dyn Fit,
    station: &Record,
    detail: Detail,
) -> Result<Vec<Diagnostic>, Failure> {
    let (mut all, mut diagnostics) = (Vec::new(), Vec::new());
    for population in fit.populations().iter().zip(&scenario.settings.populations) {
        let (found, of_population) = describe(scenario, population, station, detail)?;
        all.push(found);
        diagnostics.extend(of_population);
    }
    for level in 0..scenario.combined.levels.len() {
        let total: f64 = all.iter().filter_map(|found| found.share[level]).sum();
        for share in all.iter_mut().map(|found| &mut found.share[level]) {
            *share = share.filter(|_| total > 0.0).map(|chance| chance / total);
        }
    }
    let both: Vec<_> = fit.populations().iter().zip(&all).collect();
    for (k, &second) in both.iter().enumerate() {
        diagnostics.extend(both[..k].iter().filter_map(|&first| correlated([first, second])));
    }
    if !all.is_empty() && detail >= Detail::Curves {
        scenario.single_fit = single_fit(scenario, station);
    }
    scenario.populations = all;
    Ok(diagnostics)
}
