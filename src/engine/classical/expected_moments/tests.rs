//! The steps of the method against published figures and mathematics. The Bulletin's own examples
//! are tested through the command.

use super::covariance::{Group, grid};
use super::pearson::{frequency_factor, within};
use super::*;
use crate::engine::numeric::sample;
use crate::engine::record::Record;
use rand::{RngExt, SeedableRng};

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
}

#[test]
fn partial_moments_agree_with_quadrature() {
    for (skew, lower, upper) in [(-0.7, -30.0, -0.5), (0.9, -1.0, 2.0), (0.03, 0.5, 12.0_f64)] {
        let a: f64 = 4.0 / (skew * skew);
        let density = |z: f64| ((a - 1.0) * (0.5 * skew * z).ln_1p() - 0.5 * a * skew * z).exp();
        let points = (0..100_000).map(|k| lower + (upper - lower) * (f64::from(k) + 0.5) / 1e5);
        let integral = |order: i32| points.clone().map(|z| z.powi(order) * density(z)).sum::<f64>();
        for (moment, order) in within::<7>(skew, lower, upper).1.into_iter().zip(0..) {
            assert_near(moment / (integral(order) / integral(0)), 1.0, 1e-5);
        }
    }
}

/// Bulletin 17B, appendix 3.
#[test]
fn frequency_factors_are_those_of_the_tables() {
    for (skew, factor) in [(1.0, 3.02256), (0.0, 2.32635), (-1.0, 1.58838)] {
        assert_near(frequency_factor(skew, 0.01), factor, 1e-5);
    }
}

/// Schwarz's table in the tests of the USGS's R package peakfq.
#[test]
fn the_censoring_factor_is_schwarzs() {
    for (skew, lower, factor) in [(-1.35, 0.835_433, 0.256_992), (0.55, 0.803_982, 0.329_623)] {
        let groups = [Group::uncensored(10.0), Group { lower, ..Group::uncensored(90.0) }];
        assert_near(skew::censoring_factor(&groups, skew), factor, 1e-5);
    }
    assert_near(skew::censoring_factor(&[Group::uncensored(30.0)], 0.5), 1.0, 1e-12);
}

#[test]
fn a_grid_has_its_mean_and_covariance() {
    let covariance = nalgebra::Matrix3::new(0.05, -0.02, 0.01, -0.02, 0.3, -0.05, 0.01, -0.05, 0.1);
    let points = grid(&Moments::standard(0.4), &covariance).unwrap();
    let offset = |moments: Moments| {
        nalgebra::Vector3::new(moments.mean, moments.variance - 1.0, moments.skew - 0.4)
    };
    let mean: nalgebra::Vector3<f64> = points.iter().map(|&(w, moments)| w * offset(moments)).sum();
    let spread: nalgebra::Matrix3<f64> =
        points.iter().map(|&(w, moments)| w * offset(moments) * offset(moments).transpose()).sum();
    assert!(mean.amax() < 1e-12 && (spread - covariance).amax() < 1e-12);
}

fn lognormal_record(seed: u64, years: usize) -> Vec<f64> {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    (0..years)
        .map(|_| 10_f64.powf(3.0 + 0.3 * rng.sample::<f64, _>(rand_distr::StandardNormal)))
        .collect()
}

fn fit(record: &Record) -> ExpectedMoments {
    ExpectedMoments::fit(Sample::of(record, false).unwrap(), SkewRule::Station).unwrap()
}

#[test]
fn without_censoring_the_moments_are_the_ordinary_ones() {
    let values = lognormal_record(1, 40);
    let ordinary = sample::Moments::of(&values.iter().map(|x| x.log10()).collect::<Vec<_>>());
    let found = fit(&Record::of_values(values)).moments;
    assert_near(found.mean, ordinary.mean, 1e-12);
    assert_near(found.sd(), ordinary.sd, 1e-12);
    assert_near(found.skew, ordinary.skew, 1e-10);
}

/// Cohn, Lane and Stedinger (2001) found the limits close to their nominal coverage.
#[test]
fn the_limits_of_censored_records_hold_the_true_flood() {
    let truth = 3.0 + 0.3 * 2.326_35;
    let holds = |seed: &u64| {
        let record = Record::of_values(lognormal_record(*seed, 60)).censored_below(Some(600.0));
        let limits = fit(&record).limits(&[0.01], 0.9).unwrap()[0];
        (limits.lower..=limits.upper).contains(&truth)
    };
    // Three binomial standard errors.
    assert!((0..300).filter(holds).count().abs_diff(270) <= 16);
}

#[test]
fn zeros_must_be_censored() {
    let record = Record::of_values(lognormal_record(2, 20).into_iter().chain([0.0]));
    assert_eq!(Sample::of(&record, false).err(), Some(EstimateError::UncensoredZeros));
}

#[test]
fn a_complete_record_is_equivalent_to_its_own_length_and_a_regional_skew_adds_years() {
    for seed in 0..10 {
        let record = Record::of_values(lognormal_record(seed, 40));
        assert_near(fit(&record).equivalent_record_length().unwrap(), 40.0, 0.05);
        let rule = SkewRule::Weighted(RegionalSkew { mean: 0.0, mse: 0.05 }, Weighting::InverseMse);
        let weighted = ExpectedMoments::fit(Sample::of(&record, false).unwrap(), rule).unwrap();
        assert!(weighted.equivalent_record_length().unwrap() > 42.0);
    }
}
