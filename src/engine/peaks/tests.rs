//! Peaks over a threshold against closed forms, the annual integrator, and simulation.

use super::levels::Annual;
use super::*;
use crate::engine::bayes::{self, Location, Model};
use crate::engine::family::{Fitted, named};
use crate::engine::numeric::special::ln_gamma;
use crate::engine::posterior::Posterior;
use crate::engine::record::evidence::Evidence;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

fn model(name: &str) -> ExcessModel {
    let distribution = named(name).unwrap();
    let bounds = std::array::from_fn(|k| distribution.parameters().get(k)?.default_bounds);
    ExcessModel { distribution, bounds, opinions: Vec::new() }
}

fn pareto(k: f64) -> Fitted {
    Fitted::new(named("generalised-pareto").unwrap(), &[100.0, 30.0, k], 0.0).unwrap()
}

/// Thirty years of two floods a year.
fn floods(seed: u64, k: f64) -> Floods {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let count = rng.sample(rand_distr::Poisson::new(60.0).unwrap()) as usize;
    let peak = |_| Point {
        time: 0.0,
        water_year: 0,
        value: pareto(k).quantile(rng.sample(rand_distr::Open01)),
    };
    Floods { threshold: 100.0, peaks: (0..count).map(peak).collect(), years: 30.0 }
}

#[test]
fn floods_are_parted_by_more_than_the_separation() {
    let values = [5.0, 1.0, 7.0, 1.0, 1.0, 6.0, 4.0, 1.0, 1.0, 1.0, 3.0];
    let point = |(value, day)| Point { time: f64::from(day), water_year: 1970, value };
    let series =
        Series { points: values.into_iter().zip(0..).map(point).collect(), ..Series::default() };
    let peaks = |threshold, days| {
        series.peaks(threshold, days).iter().map(|own| own.value).collect::<Vec<_>>()
    };
    assert_eq!(peaks(3.0, 2.0), [7.0, 6.0]);
    assert_eq!(peaks(2.0, 1.0), [5.0, 7.0, 6.0, 3.0]);
    assert_eq!(
        [2, 3, 4].map(|wanted| series.threshold_for(wanted, 2.0)),
        [Ok(5.0), Ok(1.0), Err(3)]
    );
}

#[test]
fn the_marginal_densities_are_the_closed_form_and_the_annual_integrators() {
    let floods = floods(1, -0.1);
    let count = floods.peaks.len() as f64;
    let exponential = Excesses::fit(&model("exponential"), &floods).unwrap();
    assert!(
        (exponential.ln_marginal - ln_gamma(count) + count * (count * floods.mean_excess()).ln())
            .abs()
            < 1e-5
    );
    for name in ["gamma", "weibull", "lognormal"] {
        let annual = Model {
            location: Location::Fixed(100.0),
            ..Model::new(named(name).unwrap().family().unwrap())
        };
        let expected = bayes::ln_marginal(&annual, &Evidence::of_values(&floods.values())).unwrap();
        assert!(
            (Excesses::fit(&model(name), &floods).unwrap().ln_marginal - expected).abs() < 1e-3,
            "{name}"
        );
    }
}

#[test]
fn intervals_hold_their_mass_when_the_model_is_true() {
    let holds = |seed: &u64| {
        let floods = floods(*seed, -0.1);
        let fit = Excesses::fit(&model("generalised-pareto"), &floods).unwrap();
        let level = Annual::new(&floods, &[(1.0, &fit)], 0.05).level(0.01);
        (level.lower.unwrap()..=level.upper.unwrap())
            .contains(&pareto(-0.1).quantile(-0.99_f64.ln() / 2.0))
    };
    // Three binomial standard errors.
    assert!((0..300).into_par_iter().filter(holds).count().abs_diff(270) <= 16);
}

#[test]
fn a_level_below_the_threshold_does_not_exist() {
    let floods = Floods { years: 600.0, ..floods(2, 0.0) };
    let fit = Excesses::fit(&model("exponential"), &floods).unwrap();
    let annual = Annual::new(&floods, &[(1.0, &fit)], 0.05);
    assert_eq!(
        [0.5, 0.01].map(|exceedance| annual.level(exceedance).bayes.is_some()),
        [false, true]
    );
}
