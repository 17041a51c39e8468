//! Runs a simulation: bias, error and coverage of each estimator, with their standard errors.

use super::assemble::scenario_record;
use super::classical;
use super::covariate::check_reach;
use super::prediction::{PredictedLevel, Question, generator};
use crate::engine::numeric::sample::mean_and_variance;
use crate::engine::record::series::{DAYS_A_YEAR, Point, Series};
use crate::engine::record::{Flood, Origin, Record, Year};
use crate::input::study::simulation::{Estimator, River, Simulation};
use crate::results::simulation::{Performance, Simulated};
use crate::results::{FORMAT, PROGRAM, Text, VERSION};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

/// A mean and its standard error.
fn mean_with_error(values: &[f64]) -> Option<(f64, f64)> {
    let (mean, variance) = mean_and_variance(values.iter().copied());
    let error = || (variance / (values.len() - 1) as f64).sqrt();
    (values.len() > 1 && variance.is_finite()).then(|| (mean, error()))
}

fn name(estimator: &Estimator) -> Text {
    match (&estimator.id, &estimator.classical) {
        (Some(id), _) => Text::verbatim(id),
        (None, Some(request)) => classical::label(request),
        (None, None) => Text::named("simulation", "bayes"),
    }
}

/// The records of one parent and size.
struct Batch<'a> {
    simulation: &'a Simulation,
    river: &'a River,
    size: u32,
}

/// Each estimator's levels on one record; none where it failed.
type Replication = Vec<Option<Vec<PredictedLevel>>>;

/// The year in which simulated records end, and for which a parent's parameters hold.
const LAST_YEAR: i32 = 2000;

impl Batch<'_> {
    fn growth(&self, year: f64) -> f64 {
        self.river.growth_per_decade.powf(0.1 * (year - f64::from(LAST_YEAR)))
    }

    /// A year's floods stand evenly through it, and one without any is dry.
    fn record(&self, rng: &mut ChaCha8Rng) -> Record {
        let (river, mut years, mut series) =
            (self.river, Vec::new(), Series { is_list: true, ..Series::default() });
        let arrivals = river.floods_per_year.and_then(|rate| rand_distr::Poisson::new(rate).ok());
        for (year, k) in (LAST_YEAR + 1 - self.size as i32..=LAST_YEAR).zip(0..) {
            let (count, mut largest) =
                (arrivals.map_or(1.0, |poisson| rng.sample(poisson)), 0.0_f64);
            for place in 0..count as u32 {
                let flood = river.parent.quantile(rng.sample(rand_distr::Open01)).max(0.0)
                    * self.growth(year.into());
                let wrong = river.rating.filter(|rating| flood > rating.above);
                let value = wrong
                    .map_or(flood, |rating| rating.above + (flood - rating.above) / rating.factor);
                let time = DAYS_A_YEAR * (f64::from(k) + (f64::from(place) + 0.5) / count);
                series.points.push(Point { time, water_year: year, value });
                largest = largest.max(value);
            }
            series.days.insert(year, 365 + u32::from(year % 4 == 0));
            years.push(Year::new(
                Some(year),
                Flood::new(Some(largest), None, None),
                Origin::Gauged,
            ));
        }
        Record::new(years).with_series(arrivals.map(|_| series))
    }

    /// The parent's discharge with an annual exceedance probability.
    fn quantile(&self, exceedance: f64) -> f64 {
        let of_flood =
            self.river.floods_per_year.map_or(exceedance, |rate| -(-exceedance).ln_1p() / rate);
        if of_flood < 1.0 { self.river.parent.quantile(of_flood).max(0.0) } else { 0.0 }
    }

    fn replicate(&self, number: u32) -> Replication {
        let Self { simulation, river, size } = *self;
        let mut rng = generator(simulation.seed, &format!("{}/{size}/{number}", river.id));
        let record = self.record(&mut rng);
        let return_periods = &simulation.return_periods;
        let question = Question { return_periods, with_intervals: true, withheld: &[] };
        let estimate = |Estimator { settings, classical, .. }: &Estimator| {
            let record = scenario_record(&record, settings).ok()?;
            check_reach(settings, &record).ok()?;
            Some(question.put_to(settings, classical.as_ref(), Some(&record)).ok()?.levels)
        };
        simulation.estimators.iter().map(estimate).collect()
    }

    fn performance(&self, all: &[Replication], estimator: usize, period: usize) -> Performance {
        let return_period = self.simulation.return_periods[period];
        let trend = self.simulation.estimators[estimator].settings.trend.as_ref();
        let growth = trend.and_then(|trend| trend.at).map_or(1.0, |year| self.growth(year));
        let truth = self.quantile(return_period.recip()) * growth;
        let levels = || all.iter().filter_map(|levels| Some(levels[estimator].as_ref()?[period]));
        let errors: Vec<f64> =
            levels().filter_map(|level| Some(level.discharge? / truth - 1.0)).collect();
        let holds = |level: PredictedLevel| {
            Some(f64::from(level.lower? <= truth && level.upper.is_none_or(|upper| truth <= upper)))
        };
        let squares: Vec<f64> = errors.iter().map(|error| error * error).collect();
        let root = |(mean, error): (f64, f64)| (mean.sqrt(), 0.5 * error / mean.sqrt());
        let (relative_bias, relative_bias_se) = mean_with_error(&errors).unzip();
        let (relative_rmse, relative_rmse_se) = mean_with_error(&squares).map(root).unzip();
        let held: Vec<f64> = levels().filter_map(holds).collect();
        let (coverage, coverage_se) = mean_with_error(&held).unzip();
        Performance {
            parent: self.river.id.clone(),
            sample_size: self.size,
            estimator: name(&self.simulation.estimators[estimator]),
            return_period,
            true_level: truth,
            failed: all.len() - errors.len(),
            relative_bias,
            relative_bias_se,
            relative_rmse,
            relative_rmse_se,
            coverage,
            coverage_se,
        }
    }
}

/// `done` is called after each record.
pub fn run(simulation: &Simulation, done: &(dyn Fn() + Sync)) -> Simulated {
    let mut results = Vec::new();
    for river in &simulation.parents {
        for &size in &simulation.sample_sizes {
            let batch = Batch { simulation, river, size };
            let numbers = (0..simulation.replications).into_par_iter();
            let all: Vec<_> =
                numbers.map(|number| batch.replicate(number)).inspect(|_| done()).collect();
            for period in 0..simulation.return_periods.len() {
                let estimators = 0..simulation.estimators.len();
                results
                    .extend(estimators.map(|estimator| batch.performance(&all, estimator, period)));
            }
        }
    }
    Simulated {
        format: FORMAT,
        program: PROGRAM,
        version: VERSION,
        title: simulation.title.clone(),
        sha256: simulation.sha256.clone(),
        seed: simulation.seed,
        replications: simulation.replications,
        results,
    }
}
