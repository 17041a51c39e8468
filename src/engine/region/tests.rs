//! Regions against simulation, published figures and closed forms.

use super::growth::Curves;
use super::homogeneity::discordancies;
use super::index_flood::{Ratios, most_similar};
use super::kappa::Kappa;
use super::learn::{GaugeLikelihood, Learned};
use super::regression::IndexFloodRegression;
use super::trend::{Slope, regional};
use super::ungauged::Ungauged;
use super::*;
use crate::engine::bayes::levels::Mixture;
use crate::engine::bayes::regional::IndexFloodPrior;
use crate::engine::bayes::regional::{FREEDOM, Growth, POOLED, Usual, with_median};
use crate::engine::bayes::{Model, Reach, fit, mcmc};
use crate::engine::family::{self, candidate};
use crate::engine::numeric::sample::{LMoments, percentile, sorted};
use crate::engine::numeric::special::normal_tails;
use crate::engine::posterior::Posterior;
use crate::engine::record::evidence::{Evidence, FlowCounts, Interval};
use crate::engine::record::{Flood, Origin};
use nalgebra::Matrix2;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{ChiSquared, StandardNormal, StudentT};
use rayon::prelude::*;

const REACH: Reach = Reach { return_period: 1000.0, credible_mass: 0.9 };
const YEARS: i32 = 30;

fn normal(rng: &mut ChaCha8Rng) -> f64 {
    rng.sample(StandardNormal)
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() < tolerance, "{found} is not {expected}");
}

fn donor(floods: impl Iterator<Item = f64>, predictors: Vec<f64>) -> Donor {
    let year = |(flood, year)| Year::new(Some(year), Flood::Exact(flood), Origin::Gauged);
    let record = Record::new(floods.zip(0..).map(year).collect());
    Donor {
        record,
        catchment: Catchment { predictors, coordinates: None },
        to_region_unit: Some(1.0),
    }
}

/// Gauges whose floods correlate by 0.5, each with its true GEV.
fn region(rng: &mut ChaCha8Rng, gauges: usize) -> Vec<(Donor, family::Fitted)> {
    let storms: Vec<f64> = (0..YEARS).map(|_| normal(rng)).collect();
    let gauge = |_| {
        let ln_area = normal(rng);
        let growth =
            Growth::new(-1.3 - 0.1 * ln_area + 0.2 * normal(rng), -0.1 + 0.08 * normal(rng));
        let median = (3.0 + ln_area + 0.3 * normal(rng)).exp();
        let truth = with_median(candidate("gev").unwrap(), growth, median);
        let flood = |storm: &f64| {
            let z = (storm + normal(rng)) * 0.5_f64.sqrt();
            truth.quantile(normal_tails(z).above).max(0.01 * median)
        };
        (donor(storms.iter().map(flood), vec![ln_area]), truth)
    };
    (0..gauges).map(gauge).collect()
}

fn evidence(donor: &Donor) -> Evidence {
    donor.record.evidence(&[]).unwrap()
}

fn learn(donors: &[(Donor, family::Fitted)]) -> Learned {
    let families = [(Model::new(candidate("gev").unwrap()), POOLED[0])];
    let fitted: Vec<GaugeLikelihood> = donors
        .iter()
        .map(|(donor, _)| GaugeLikelihood::new(donor, &evidence(donor), &families).unwrap())
        .collect();
    Learned::new(&fitted.iter().collect::<Vec<_>>(), &families, 1).unwrap()
}

fn prior(usual: Usual) -> RegionalPrior {
    let [spread, shape] = usual.scatter;
    let together = -0.5 * spread * shape;
    RegionalPrior::new(
        usual.growth.into(),
        Matrix2::new(spread * spread, together, together, shape * shape),
    )
}

#[test]
fn intervals_hold_their_mass_in_small_regions_that_flood_together() {
    const REGIONS: u64 = 300;
    for gauges in [8, 30] {
        let held = |seed: u64| {
            let all = region(&mut ChaCha8Rng::seed_from_u64(seed), gauges);
            let ((site, truth), others) = all.split_first().unwrap();
            let model = Model::new(candidate("gev").unwrap()).pooled(
                learn(others)
                    .priors(&Vec::from_iter(site.catchment.predictors.iter().copied().map(Some)))
                    [0]
                .2,
            );
            let (evidence, level) = (evidence(site), truth.quantile(0.01));
            let fit = fit(&model, &evidence, REACH).unwrap();
            let gauged =
                Mixture { parts: vec![(1.0, &fit)], evidence: &evidence, tail: 0.05 }.level(0.01);
            let regression = IndexFloodRegression::new(
                &others.iter().map(|gauge| &gauge.0).collect::<Vec<_>>(),
                1,
            )
            .unwrap();
            let curves = Curves::new(&model, &model.region.unwrap()).unwrap();
            let ungauged =
                Ungauged::new(vec![(1.0, &curves)], regression.predict(&site.catchment), 0.05)
                    .unwrap()
                    .level(0.01);
            [gauged, ungauged].map(|found| {
                f64::from((found.lower.unwrap()..found.upper.unwrap()).contains(&level))
            })
        };
        let all: Vec<[f64; 2]> = (0..REGIONS).into_par_iter().map(held).collect();
        let shares = [0, 1].map(|k| all.iter().map(|holds| holds[k]).sum::<f64>() / REGIONS as f64);
        assert!(shares.iter().all(|share| (0.85..=0.95).contains(share)), "{gauges}: {shares:?}");
    }
}

#[test]
fn a_large_region_gives_back_its_parent_and_a_small_one_a_wider_prior() {
    let all = region(&mut ChaCha8Rng::seed_from_u64(1), 400);
    let large = learn(&all);
    let hyperparameters = &large.families[0];
    assert!(
        (hyperparameters.coefficients[(1, 0)] + 0.1).abs() < 0.03,
        "{}",
        hyperparameters.coefficients
    );
    assert_close(hyperparameters.scatter().x, 0.2, 0.2);
    // Normal scores that correlate by 0.5 have squares that correlate by 0.25.
    assert!((large.shared - 0.25).abs() < 0.12, "{}", large.shared);
    let site = Catchment { predictors: vec![0.0], coordinates: None };
    let ln_area = |learned: &Learned| {
        learned.priors(&Vec::from_iter(site.predictors.iter().copied().map(Some)))[0]
            .2
            .scale
            .determinant()
            .ln()
    };
    let of_small: f64 = all.chunks(8).map(|gauges| ln_area(&learn(gauges))).sum::<f64>() / 50.0;
    assert!(of_small > ln_area(&large) + 0.4, "{of_small} {}", ln_area(&large));
}

#[test]
fn the_sampler_agrees_from_one_year_to_a_record_with_history() {
    let floods = [131.0, 88.0, 104.0, 240.0, 76.0, 119.0, 95.0, 163.0, 62.0, 142.0, 110.0, 187.0];
    let history = vec![
        Interval { lower: None, upper: Some(300.0), count: 60.0 },
        Interval { lower: Some(300.0), upper: Some(420.0), count: 1.0 },
    ];
    let mut all = Vec::from([1, 3, 12].map(|years| Evidence::of_values(&floods[..years])));
    all.push(Evidence::of_values(&floods.map(|flood: f64| flood.max(119.0))));
    all.push(Evidence::new(floods.to_vec(), history, FlowCounts { dry: 0, flowing: 12 }));
    let cases: Vec<_> =
        POOLED.iter().flat_map(|usual| all.iter().map(move |evidence| (usual, evidence))).collect();
    cases.into_par_iter().for_each(|(usual, evidence)| {
        let model = Model::new(candidate(usual.name).unwrap()).pooled(prior(*usual));
        let fit = fit(&model, evidence, REACH).unwrap();
        assert!(fit.converged(), "{} {evidence:?}: {}", usual.name, fit.error);
        let found = Mixture { parts: vec![(1.0, &fit)], evidence, tail: 0.05 }.level(0.02);
        let sample = mcmc::sample(&fit, evidence, None, 120_000, 1).unwrap();
        let drawn = mcmc::levels(&[(1.0, &sample)], evidence, 0.02, 0.05)[0];
        let (level, error) = (drawn.level, drawn.error);
        for (found, drawn, error) in [
            (found.bayes, level.bayes, error.bayes),
            (found.lower, level.lower, error.lower),
            (found.upper, level.upper, error.upper),
        ] {
            let [found, drawn, error] = [found, drawn, error].map(Option::unwrap);
            assert!(
                (found - drawn).abs() < 4.0 * error + 0.005 * drawn,
                "{} {evidence:?}: {found} {drawn} {error}",
                usual.name
            );
        }
    });
}

#[test]
fn an_ungauged_site_agrees_with_drawing_rivers_from_its_prior() {
    const DRAWS: usize = 60_000;
    let index_flood = IndexFloodPrior { ln_median: 4.0, scale: 0.3, freedom: 12.0 };
    for usual in POOLED {
        let (model, prior) = (Model::new(candidate(usual.name).unwrap()), prior(usual));
        let (root, bounds) = (prior.scale.cholesky().unwrap().l(), model.bounds[2].unwrap());
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        let river = |_| {
            let stretch = (FREEDOM / rng.sample(ChiSquared::new(FREEDOM).unwrap())).sqrt();
            let growth =
                prior.centre + root * Growth::new(normal(&mut rng), normal(&mut rng)) * stretch;
            let ln_median = index_flood.ln_median
                + index_flood.scale * rng.sample(StudentT::new(index_flood.freedom).unwrap());
            (bounds.0..bounds.1)
                .contains(&growth.y)
                .then(|| with_median(model.family, growth, ln_median.exp()))
        };
        let rivers: Vec<_> = (0..DRAWS).filter_map(river).collect();
        let mean = |of: &dyn Fn(f64) -> f64, flood: f64| {
            rivers.iter().map(|fitted| of(fitted.tails(flood).above)).sum::<f64>()
                / rivers.len() as f64
        };
        let curves = Curves::new(&model, &prior).unwrap();
        let site = Ungauged::new(vec![(1.0, &curves)], index_flood, 0.05).unwrap();
        let (level, truths) =
            (site.level(0.01), sorted(rivers.iter().map(|fitted| fitted.quantile(0.01)).collect()));
        let flood = level.bayes.unwrap();
        assert_close(mean(&|p| p, flood), 0.01, 0.04);
        assert_close(level.lower.unwrap(), percentile(&truths, 0.05), 0.012);
        assert_close(level.upper.unwrap(), percentile(&truths, 0.95), 0.012);
        assert_close(
            site.chance_within(flood, 50.0),
            mean(&|p| 1.0 - (1.0 - p).powi(50), flood),
            0.02,
        );
        let chance = |x: f64| site.exceedance(x, Default::default());
        let slope =
            (chance(0.95 * flood).probability - chance(1.05 * flood).probability) / (0.1 * flood);
        assert_close(chance(flood).density, slope, 0.02);
    }
}

#[test]
fn kriging_finds_what_neighbours_share_and_nothing_else() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let field = |at: Coordinates| 0.6 * (3.0 * at.latitude).sin() * (3.0 * at.longitude).cos();
    let mut model = |strength: f64| {
        let gauge = |_| {
            let at = Coordinates {
                latitude: rng.random_range(0.0..3.0),
                longitude: rng.random_range(0.0..3.0),
            };
            let ln_median = strength * field(at) + 0.1 * normal(&mut rng);
            let mut gauge =
                donor((-5..=5).map(|k| (ln_median + 0.01 * f64::from(k)).exp()), Vec::new());
            gauge.catchment.coordinates = Some(at);
            gauge
        };
        IndexFloodRegression::new(
            &(0..300).map(gauge).collect::<Vec<_>>().iter().collect::<Vec<_>>(),
            0,
        )
        .unwrap()
    };
    let (smooth, noise) = (model(1.0), model(0.0));
    let at = Coordinates { latitude: 0.52, longitude: 1.05 };
    let site = Catchment { predictors: Vec::new(), coordinates: Some(at) };
    // The field alone has an sd of 0.3.
    let miss = smooth.predict(&site).ln_median - field(at);
    assert!(miss.abs() < 2.0 * smooth.error && smooth.error < 0.15, "{miss} {}", smooth.error);
    assert_close(noise.error, 0.1, 0.12);
    assert_close(noise.predict(&site).scale, 0.1, 0.12);
}

#[test]
fn a_regional_trend_is_no_surer_than_the_years_that_all_gauges_share() {
    const REGIONS: u64 = 400;
    let deviation = |seed: u64| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let storms: Vec<f64> = (0..YEARS).map(|_| 0.25 * normal(&mut rng)).collect();
        let gauge = |_| {
            let floods = storms.iter().zip(0..).map(|(storm, year)| {
                (0.004 * f64::from(year) + storm + 0.25 * normal(&mut rng)).exp()
            });
            Slope::of(&donor(floods, Vec::new()), |year| Some(f64::from(year) / 10.0)).unwrap()
        };
        let prior =
            regional(&(0..40).map(gauge).collect::<Vec<_>>().iter().collect::<Vec<_>>()).unwrap();
        (prior.mean - 0.04, prior.sd)
    };
    let all: Vec<(f64, f64)> = (0..REGIONS).map(deviation).collect();
    let mean = |of: fn(&(f64, f64)) -> f64| all.iter().map(of).sum::<f64>() / REGIONS as f64;
    // The slope of the shared storms has the sd 0.25 / √(n · var z), and counts twice.
    let of_storms = 0.25 / (30.0 * 899.0 / 1200.0_f64).sqrt();
    assert!(mean(|pair| pair.0).abs() < 3.0 * of_storms / 20.0);
    assert_close(mean(|pair| pair.1 * pair.1), 2.0 * of_storms * of_storms, 0.1);
}

#[test]
fn the_kappa_becomes_the_gumbel_the_exponential_and_the_logistic() {
    // Hosking (1990), table 1.
    let fitted =
        |scale, skew, kurtosis| Kappa::with(LMoments { mean: 1.0, scale, skew, kurtosis }).unwrap();
    let gumbel = fitted(2_f64.ln(), 0.169_925, 0.150_375);
    assert_close(gumbel.quantile(0.99_f64.ln()), 1.0 - 0.577_216 - (-0.99_f64.ln()).ln(), 2e-3);
    assert_close(fitted(0.5, 1.0 / 3.0, 1.0 / 6.0).quantile(0.99_f64.ln()), 100_f64.ln(), 1e-3);
    assert_close(fitted(1.0, 0.0, 0.3).quantile(0.99_f64.ln()), 1.0 + 99_f64.ln(), 1e-3);
}

#[test]
fn discordancies_average_one_and_single_out_the_odd_gauge() {
    let mut ratios: Vec<Ratios> = region(&mut ChaCha8Rng::seed_from_u64(4), 20)
        .iter()
        .map(|gauge| Ratios::of(&gauge.0))
        .collect();
    ratios[7].l.scale = 0.9;
    let all = discordancies(&ratios).unwrap();
    assert_close(all.iter().sum(), 20.0, 1e-9);
    // No discordancy exceeds (N − 1) / 3.
    assert!((5.0..19.0 / 3.0).contains(&all[7]));
    assert!(discordancies(&ratios[..4]).is_none() && discordancies(&[ratios[0]; 9]).is_none());
}

#[test]
fn a_group_ends_with_the_gauge_that_completes_its_years() {
    let places = [[5.0], [1.0], [3.0], [-2.0]];
    let group = |years| {
        most_similar(places.iter().enumerate().map(|(k, place)| (k, &place[..], 30)), &[0.0], years)
    };
    assert_eq!(
        [group(1), group(60), group(61), group(999)],
        [vec![1], vec![1, 3], vec![1, 3, 2], vec![1, 3, 2, 0]]
    );
}
