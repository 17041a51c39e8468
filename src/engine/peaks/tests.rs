//! Peaks over a threshold against closed forms, the annual integrator, and simulation.

use super::levels::Annual;
use super::*;
use crate::engine::bayes::{self, Location, Model};
use crate::engine::family::{Fitted, named};
use crate::engine::numeric::special::ln_gamma;
use crate::engine::posterior::{Discharges, Posterior};
use crate::engine::record::adjustment::{Adjustment, Normal};
use crate::engine::record::evidence::{Evidence, Interval};
use crate::engine::record::history::{History, Period};
use crate::engine::record::series::{Point, Series};
use crate::engine::record::{Flood, Record};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

pub fn model(name: &str) -> ExcessModel {
    let distribution = named(name).unwrap();
    let bounds = std::array::from_fn(|k| distribution.parameters().get(k)?.default_bounds);
    ExcessModel { distribution, bounds, opinions: Vec::new() }
}

fn pareto(k: f64) -> Fitted {
    Fitted::new(named("generalised-pareto").unwrap(), &[100.0, 30.0, k], 0.0).unwrap()
}

/// Thirty years of two floods a year.
pub fn floods(seed: u64, k: f64) -> Floods {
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
        series.peaks(threshold, days).iter().map(|point| point.value).collect::<Vec<_>>()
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
    let exponential =
        Excesses::fit(model("exponential"), &PeakEvidence::plain(floods.clone())).unwrap();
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
        let expected = bayes::ln_marginal(
            &annual,
            &Evidence::of_values(&floods.values()),
            bayes::MarginalGrid::FINE,
        )
        .unwrap();
        assert!(
            (Excesses::fit(model(name), &PeakEvidence::plain(floods.clone())).unwrap().ln_marginal
                - expected)
                .abs()
                < 1e-3,
            "{name}"
        );
    }
}

#[test]
fn intervals_hold_their_mass_when_the_model_is_true() {
    let holds = |seed: &u64| {
        let floods = floods(*seed, -0.1);
        let fit = Excesses::fit(model("generalised-pareto"), &PeakEvidence::plain(floods.clone()))
            .unwrap();
        let evidence = PeakEvidence::plain(floods);
        let level = Annual::new(&evidence, vec![(1.0, &fit)], 0.05).level(0.01);
        (level.lower.unwrap()..=level.upper.unwrap())
            .contains(&pareto(-0.1).quantile(-0.99_f64.ln() / 2.0))
    };
    // Three binomial standard errors.
    assert!((0..300).into_par_iter().filter(holds).count().abs_diff(270) <= 16);
}

#[test]
fn a_level_below_the_threshold_does_not_exist() {
    let floods = Floods { years: 600.0, ..floods(2, 0.0) };
    let fit = Excesses::fit(model("exponential"), &PeakEvidence::plain(floods.clone())).unwrap();
    let evidence = PeakEvidence::plain(floods);
    let annual = Annual::new(&evidence, vec![(1.0, &fit)], 0.05);
    assert_eq!(
        [0.5, 0.01].map(|exceedance| annual.level(exceedance).bayes.is_some()),
        [false, true]
    );
}

/// Thirty years to 2000, a flood of 1900 and one of 1920 in a range, and quiet years from 1881 to 1930.
pub fn with_history_and_change(seed: u64) -> (PeakEvidence, impl Fn(i32) -> f64) {
    let decades = |year: i32| f64::from(year - 2000) / 10.0;
    let mut floods = floods(seed, 0.0);
    floods.peaks.iter_mut().zip(0..).for_each(|(peak, k)| peak.water_year = 1971 + k % 30);
    let days = (1971..=2000).map(|year| (year, 365 + u32::from(year % 4 == 0))).collect();
    let series = Series { days, ..Series::default() };
    floods.years = series.years();
    let history = History {
        periods: vec![Period { years: [1881, 1930], threshold: 210.0, ceiling: None }],
        floods: vec![
            (1900, Flood::Exact(260.0)),
            (1920, Flood::Range { lower: 220.0, upper: Some(300.0) }),
        ],
    };
    let record = Record::default().with_history(&history).unwrap();
    let priors = [0.03, 0.2].map(|sd| Some(Normal { mean: 0.0, sd }));
    let evidence = PeakEvidence::plain(floods)
        .adjusted(Adjustment { priors, rating_above: Some(150.0) }, &series, decades)
        .with_history(&record, &[], decades);
    (evidence.unwrap(), decades)
}

/// The likelihood is written out factor by factor, and summed on a plain grid of all four unknowns.
#[test]
fn history_a_trend_and_a_rating_error_together_give_the_sum_over_a_grid() {
    let (evidence, decades) = with_history_and_change(3);
    let fit = Excesses::fit(model("exponential"), &evidence).unwrap();
    let annual = Annual::new(&evidence, vec![(1.0, &fit)], 0.05);
    let Discharges { bayes: Some(bayes), upper: Some(upper), .. } = annual.level(0.01) else {
        panic!()
    };
    let axis = |count: i32, from: f64, to: f64| {
        (0..count).map(move |k| from + (to - from) * (f64::from(k) + 0.5) / f64::from(count))
    };
    let (mut total, mut exceeding, mut below_upper) = (0.0, 0.0, 0.0);
    for (beta, ln_c) in axis(25, -0.15, 0.15).flat_map(|b| axis(21, -1.0, 1.0).map(move |c| (b, c)))
    {
        let adjusted = |x: f64, year: i32| {
            (x.min(150.0) + ln_c.exp() * (x - 150.0).max(0.0)) * (-beta * decades(year)).exp()
        };
        let peaks = evidence.floods.peaks.iter().map(|peak| (peak.value, peak.water_year));
        let exact: Vec<(f64, i32)> = peaks.chain([(260.0, 1900)]).collect();
        for theta in axis(40, 2.5, 4.5).map(f64::exp) {
            let s = |x: f64, year: i32| (-(adjusted(x, year) - 100.0) / theta).exp();
            let of_series =
                (1971..=2000).map(|y| (365.0 + f64::from(y % 4 == 0)) / 365.25 * s(100.0, y));
            let quiet = (1881..=1930).filter(|y| ![1900, 1920].contains(y)).map(|y| s(210.0, y));
            let exposure = of_series.chain(quiet).sum::<f64>() + s(260.0, 1900);
            let ln_density = |&(x, year): &(f64, i32)| {
                (s(x, year) / theta).ln() + ln_c * f64::from(x > 150.0) - beta * decades(year)
            };
            let ln_rest = exact.iter().map(ln_density).sum::<f64>()
                - 0.5 * ((beta / 0.03).powi(2) + (ln_c / 0.2).powi(2));
            for rate in axis(90, -0.8, 2.2).map(f64::exp) {
                let in_range = (-rate * s(300.0, 1920)).exp() - (-rate * s(220.0, 1920)).exp();
                let ln_weight = ln_rest + (exact.len() as f64 + 0.5) * rate.ln() - rate * exposure;
                let weight = ln_weight.exp() * in_range;
                let annual = |x: f64| -(-rate * (-(x - 100.0) / theta).exp()).exp_m1();
                total += weight;
                exceeding += weight * annual(bayes);
                below_upper += weight * f64::from(annual(upper) < 0.01);
            }
        }
    }
    assert!((exceeding / total / 0.01 - 1.0).abs() < 3e-3, "{}", exceeding / total);
    assert!((below_upper / total - 0.95).abs() < 2e-3, "{}", below_upper / total);
}

#[test]
fn history_moves_the_largest_peak_out_by_its_years() {
    let point = |value| Point { time: 0.0, water_year: 2000, value };
    let floods = Floods { threshold: 1.0, peaks: [2.0, 3.0, 9.0].map(point).into(), years: 10.0 };
    let quiet = [Interval { lower: None, upper: Some(5.0), count: 90.0 }];
    let evidence =
        PeakEvidence::plain(floods).with_history(&Record::default(), &quiet, |_| 0.0).unwrap();
    // One flood in 100 years and then one in each 10, times 3 / 4 for the three ranks.
    let rates = [0.01, 0.11, 0.21].map(|rate| 0.75 * rate);
    for (position, rate) in evidence.positions([0.0; 2], 0.0).iter().zip(rates) {
        assert!((-(-position.exceedance).ln_1p() - rate).abs() < 1e-12, "{position:?}");
    }
}
