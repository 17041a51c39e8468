//! Trends and rating errors against a closed form, the sampler, and their own priors.

use crate::engine::bayes::levels::Mixture;
use crate::engine::bayes::{
    Fit, Guide, Location, Model, Reach, during, fit, fit_adjusted, fit_for_level, mcmc,
};
use crate::engine::family::candidate;
use crate::engine::numeric::special::ln_gamma;
use crate::engine::posterior::{Posterior, TargetYear, Years};
use crate::engine::record::adjustment::{Adjustable, Adjustment, Normal, RATING, TREND};
use crate::engine::record::evidence::Evidence;
use crate::engine::record::{Flood, Origin, Record, Year};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

const REACH: Reach = Reach { return_period: 100.0, credible_mass: 0.9 };
const OF_TREND: Option<Normal> = Some(Normal { mean: 0.0, sd: 0.05 });
const OF_RATING: Option<Normal> = Some(Normal { mean: 0.0, sd: 0.3 });
const ABOVE: f64 = 650.0;

/// Decades before the year for which the results hold.
fn covariate(year: i32) -> f64 {
    0.1 * f64::from(year - 50)
}

/// Fifty years of a Gumbel distribution that has changed and been measured so.
fn floods(rng: &mut ChaCha8Rng, beta: f64, e: f64) -> Vec<f64> {
    let flood = |year: i32| {
        let steady = 500.0 - 120.0 * (-rng.sample::<f64, _>(rand_distr::Open01).ln()).ln();
        let flood = steady * (beta * covariate(year)).exp();
        if flood > ABOVE { ABOVE + (flood - ABOVE) / e } else { flood }
    };
    (0..50).map(flood).collect()
}

fn adjustable(floods: &[f64], priors: [Option<Normal>; 2]) -> (Adjustable, Evidence) {
    let year =
        |(&flood, k)| Year::new(Some(k), Flood::new(Some(flood), None, None), Origin::Gauged);
    let record = Record::new(floods.iter().zip(0..).map(year).collect());
    let evidence = record.evidence(&[]).unwrap();
    let adjustment = Adjustment { priors, rating_above: priors[RATING].map(|_| ABOVE) };
    let of_year = |year: &Year| covariate(year.number.unwrap());
    (Adjustable::new(adjustment, &record, &[], evidence.clone(), of_year), evidence)
}

fn alone<'a>(fit: &'a Fit, evidence: &'a Evidence) -> Mixture<'a> {
    Mixture { parts: vec![(1.0, fit)], evidence, tail: REACH.tail() }
}

/// Given β, the exponential has the marginal density Γ(n) / (Σy)ⁿ, and exceeds the sum s of some
/// discharges, one in each of as many years, with the chance (1 + s / Σy)⁻ⁿ.
#[test]
fn the_exponential_with_a_trend_has_its_closed_form() {
    let floods = floods(&mut ChaCha8Rng::seed_from_u64(1), 0.08, 1.0);
    let (adjustable, evidence) = adjustable(&floods, [OF_TREND, None]);
    let model =
        Model { location: Location::Fixed(0.0), ..Model::new(candidate("exponential").unwrap()) };
    let fit = fit_adjusted(&model, &adjustable, REACH).unwrap();
    let integral = |f: &dyn Fn(f64, f64) -> f64| -> f64 {
        let term = |beta: f64| {
            let sum: f64 =
                floods.iter().zip(0..).map(|(x, k)| x * (-beta * covariate(k)).exp()).sum();
            let ln_jacobian: f64 = (0..50).map(|k| -beta * covariate(k)).sum();
            let prior =
                (-0.5 * (beta / 0.05).powi(2)).exp() / (0.05 * std::f64::consts::TAU.sqrt());
            1e-3 * prior * (ln_gamma(50.0) - 50.0 * sum.ln() + ln_jacobian).exp() * f(beta, sum)
        };
        (-400..=400).map(|k| term(1e-3 * f64::from(k))).sum()
    };
    let total = integral(&|_, _| 1.0);
    assert!((fit.ln_marginal - total.ln()).abs() < 1e-3);
    let exceeds = |x: f64, years: &[f64], beta: f64, sum: f64| {
        (1.0 + years.iter().map(|z| x * (-beta * z).exp()).sum::<f64>() / sum).powi(-50)
    };
    let mixture = alone(&fit, &evidence);
    let later = mixture.bayes_in(TargetYear::with_covariate(2.0), 0.01).unwrap();
    assert!(
        (integral(&|beta, sum| exceeds(later, &[2.0], beta, sum)) / total / 0.01 - 1.0).abs()
            < 0.01
    );
    let level = mixture.design_life_level(&[1.0, 3.0], 0.1).unwrap();
    let either = |beta, sum| {
        let of = |years: &[f64]| exceeds(level, years, beta, sum);
        of(&[1.0]) + of(&[3.0]) - of(&[1.0, 3.0])
    };
    assert!((integral(&either) / total - 0.1).abs() < 5e-4);
}

/// With an uncertain location, the posterior has a kink wherever another year becomes the smallest.
#[test]
fn the_lattice_agrees_with_a_dense_sum_across_kinks() {
    let model = Model::new(candidate("exponential").unwrap());
    for seed in 0..10 {
        let floods = floods(&mut ChaCha8Rng::seed_from_u64(seed), 0.03, 1.0);
        let (adjustable, _) = adjustable(&floods, [OF_TREND, None]);
        let term = |k: i32| {
            let (evidence, ln_factor) = adjustable.at([1e-3 * f64::from(k), 0.0]);
            1e-3 * (fit(&model, &evidence, REACH).unwrap().ln_marginal + ln_factor).exp()
        };
        let dense = (-250..=250).map(term).sum::<f64>().ln();
        let found = fit_adjusted(&model, &adjustable, REACH).unwrap().ln_marginal;
        assert!((found - dense).abs() < 0.01, "seed {seed}: {found} against {dense}");
    }
}

#[test]
fn the_sampler_agrees_with_the_lattice() {
    let mut floods = floods(&mut ChaCha8Rng::seed_from_u64(2), 0.06, 1.3);
    for (name, dry_years) in [("gev", 0), ("weibull", 0), ("log-pearson3", 5)] {
        floods[..dry_years].fill(0.0);
        let (adjustable, evidence) = adjustable(&floods, [OF_TREND, OF_RATING]);
        let fit = fit_adjusted(&Model::new(candidate(name).unwrap()), &adjustable, REACH).unwrap();
        let sample = mcmc::sample(&fit, &evidence, Some(&adjustable), 40_000, 1).unwrap();
        let drawn = mcmc::levels(&[(1.0, &sample)], &evidence, 0.01, REACH.tail())[0];
        let [found, level, error] = [alone(&fit, &evidence).level(0.01), drawn.level, drawn.error]
            .map(|level| [level.bayes, level.lower, level.upper].map(Option::unwrap));
        for k in 0..3 {
            let allowed = 4.0 * error[k] + 4e-3 * found[k];
            assert!((found[k] - level[k]).abs() < allowed, "{name}: {found:?} {level:?}");
        }
    }
}

#[test]
fn a_lattice_for_one_level_has_nearly_the_same_bayes_discharge() {
    for (seed, name) in (0..).zip(["gev", "weibull", "exponential", "gumbel", "log-pearson3"]) {
        let floods = floods(&mut ChaCha8Rng::seed_from_u64(seed), 0.06, 1.3);
        let (adjustable, evidence) = adjustable(&floods, [OF_TREND, OF_RATING]);
        let model = Model::new(candidate(name).unwrap());
        let full = fit_adjusted(&model, &adjustable, REACH).unwrap();
        let guide = Guide { fit: Some(&full), needs_maximum: false };
        let quick = fit_for_level(&model, (&evidence, Some(&adjustable)), REACH, guide).unwrap();
        let [found, wanted] = [&quick, &full].map(|fit| alone(fit, &evidence).bayes(0.01).unwrap());
        assert!((found / wanted - 1.0).abs() < 0.003, "{name}: {found} {wanted}");
    }
}

#[test]
fn a_sample_of_the_grids_gives_the_chance_in_many_years() {
    let floods = floods(&mut ChaCha8Rng::seed_from_u64(3), 0.06, 1.3);
    let (adjustable, _) = adjustable(&floods, [OF_TREND, OF_RATING]);
    let fits = ["gev", "weibull", "exponential", "gumbel", "lognormal", "gamma"].map(|name| {
        fit_adjusted(&Model::new(candidate(name).unwrap()), &adjustable, REACH).unwrap()
    });
    let weighted = fits.each_ref().map(|fit| (1.0 / 6.0, fit));
    let years = Years::grouped(&Vec::from_iter((50..100).map(covariate)));
    for discharge in [900.0, 1500.0, 4000.0] {
        let parts = during::parts(weighted.iter(), discharge, &years);
        let [found, wanted] = [500, usize::MAX].map(|most| during::summed(&parts, &[1.0], most)[0]);
        assert!(found != wanted && (found / wanted - 1.0).abs() < 0.003, "{found} {wanted}");
    }
}

#[test]
fn a_few_covariates_keep_the_likelihood_of_a_century_without_a_flood() {
    let gauged = floods(&mut ChaCha8Rng::seed_from_u64(4), 0.0, 1.0).into_iter().map(Flood::Exact);
    let floods = std::iter::repeat_n(Flood::Below(900.0), 150).chain(gauged);
    let year = |(flood, k)| Year::new(Some(k), flood, Origin::Gauged);
    let record = Record::new(floods.zip(-150..).map(year).collect());
    let adjustment = Adjustment { priors: [OF_TREND, None], rating_above: None };
    let of_year = |year: &Year| covariate(year.number.unwrap());
    let all = Adjustable::new(adjustment, &record, &[], record.evidence(&[]).unwrap(), of_year);
    for beta in [-0.04, 0.0, 0.02, 0.05] {
        let [found, wanted] = [&all.condensed(), &all].map(|adjustable| {
            let intervals = adjustable.at([beta, 0.0]).0.intervals;
            // The Gumbel distribution's ln F.
            let ln_below = |x: f64| -((500.0 - x) / 120.0).exp();
            let sum: f64 =
                intervals.iter().map(|years| years.count * ln_below(years.upper.unwrap())).sum();
            (intervals.len(), sum)
        });
        assert!(found.0 <= 8 && (found.1 / wanted.1 - 1.0).abs() < 1e-5, "{found:?} {wanted:?}");
    }
}

#[test]
fn intervals_hold_their_mass_when_the_model_is_true() {
    let holds = |seed: u64| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let [beta, ln_e] =
            [0.05, 0.3].map(|sd| sd * rng.sample::<f64, _>(rand_distr::StandardNormal));
        let (adjustable, evidence) =
            adjustable(&floods(&mut rng, beta, ln_e.exp()), [OF_TREND, OF_RATING]);
        let fit =
            fit_adjusted(&Model::new(candidate("gumbel").unwrap()), &adjustable, REACH).unwrap();
        let (mixture, truth) = (alone(&fit, &evidence), 500.0 - 120.0 * (-0.99_f64.ln()).ln());
        let within = |[lower, _, upper]: [f64; 3], truth: f64| (lower..=upper).contains(&truth);
        let level = mixture.level(0.01);
        let of_level = within([level.lower, level.bayes, level.upper].map(Option::unwrap), truth);
        [of_level, within(mixture.unknown(TREND), beta), within(mixture.unknown(RATING), ln_e)]
    };
    let all: Vec<[bool; 3]> = (0..400).into_par_iter().map(holds).collect();
    let held = [0, 1, 2].map(|k| all.iter().filter(|holds| holds[k]).count());
    // Three binomial standard errors.
    assert!(held.iter().all(|count| count.abs_diff(360) <= 18), "{held:?}");
}
