//! The integrator against closed forms, against the sampler, and under changes that must not matter.

mod censored;
mod change;
mod dry_years;
mod opinions;

use super::levels::Mixture;
use super::reach::Effort;
use super::stationary::Start;
use super::*;
use crate::engine::family::{ALL, Fitted, candidate};
use crate::engine::numeric::sample::{Moments, mean_and_variance, sorted};
use crate::engine::numeric::special::ln_gamma;
use crate::engine::posterior::{Discharges, Posterior};
use crate::engine::record::evidence::Interval;
use rand::{RngExt, SeedableRng};
use statrs::distribution::{ContinuousCDF, Gamma, StudentsT};

const REACH: Reach = Reach { return_period: 1000.0, credible_mass: 0.9 };

fn record(seed: u64, years: usize) -> Vec<f64> {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    let sd = rng.random_range(0.15..0.9);
    (0..years)
        .map(|_| 100.0 * (sd * rng.sample::<f64, _>(rand_distr::StandardNormal)).exp())
        .collect()
}

fn families() -> impl Iterator<Item = Model> {
    ALL.iter().filter_map(|distribution| distribution.family()).map(Model::new)
}

fn alone<'a>(fit: &'a Fit, evidence: &'a Evidence) -> Mixture<'a> {
    Mixture { parts: vec![(1.0, fit)], evidence, tail: 0.05 }
}

fn figures(level: Discharges) -> [f64; 3] {
    [level.bayes, level.lower, level.upper].map(Option::unwrap)
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() < tolerance, "{found} is not {expected}");
}

#[test]
fn the_exponential_has_its_conjugate_posterior() {
    let evidence = Evidence::of_values(&record(1, 12));
    let (n, sum) = (12.0, evidence.exact.iter().sum::<f64>());
    let fit = fit(
        &Model { location: Location::Fixed(0.0), ..Model::new(candidate("exponential").unwrap()) },
        &evidence,
        REACH,
    )
    .unwrap();
    assert!((fit.ln_marginal - (ln_gamma(n) - n * sum.ln())).abs() < 1e-9);
    let (rate, level) = (Gamma::new(n, sum).unwrap(), alone(&fit, &evidence).level(0.01));
    let expected = [
        sum * (100_f64.powf(1.0 / n) - 1.0),
        100_f64.ln() / rate.inverse_cdf(0.95),
        100_f64.ln() / rate.inverse_cdf(0.05),
    ];
    figures(level)
        .into_iter()
        .zip(expected)
        .for_each(|(found, expected)| assert_close(found, expected, 2e-4));
    assert_close(level.ml.unwrap(), sum / n * 100_f64.ln(), 1e-8);

    let wide = Reach { credible_mass: 1.0 - 2e-6, ..REACH };
    let wide_fit = super::fit(fit.model(), &evidence, wide).unwrap();
    let widest = Mixture { tail: wide.tail(), ..alone(&wide_fit, &evidence) }.level(0.01);
    assert!((rate.cdf(100_f64.ln() / widest.upper.unwrap()) / wide.tail() - 1.0).abs() < 0.05);

    let theta = &summarise(&fit, 12, 0.05, false)[0];
    assert_close(theta.mean.unwrap(), sum / (n - 1.0), 1e-3);
    assert_close(theta.sd.unwrap(), sum / (n - 1.0) / (n - 2.0).sqrt(), 1e-2);
    assert_close(theta.upper.unwrap(), rate.inverse_cdf(0.05).recip(), 1e-2);

    // Two years without a flood have the chance E[(1 − p)²], and E[pᵏ] = (1 + kx / sum)⁻ⁿ.
    let (x, flood) = (400.0, alone(&fit, &evidence).flood(400.0));
    let moment = |k: f64| (1.0 + k * x / sum).powf(-n);
    assert_close(flood.exceedance, moment(1.0), 1e-6);
    assert_close(flood.limits[1], (-x * rate.inverse_cdf(0.05)).exp(), 1e-3);
    assert_close(
        alone(&fit, &evidence).chance_within(x, 2.0),
        2.0 * moment(1.0) - moment(2.0),
        1e-4,
    );
}

#[test]
fn a_fit_for_one_level_has_nearly_the_same_bayes_discharge() {
    for seed in 0..40 {
        let mut values = sorted(record(seed, 15 + 10 * (seed % 8) as usize));
        let censored = values.drain(..values.len() / 4).count() as f64;
        let mut evidence = Evidence::of_values(&values);
        evidence = evidence.with(Interval { lower: None, upper: Some(values[0]), count: censored });
        for model in families() {
            let level = |fit: &Fit| alone(fit, &evidence).bayes(0.001).unwrap();
            let full = fit(&model, &evidence, REACH).unwrap();
            let without_largest = Evidence::of_values(&values[..values.len() - 1]);
            let like = fit(&model, &without_largest, REACH).unwrap();
            for (fit, tolerance) in [(None, 0.01), (Some(&like), 0.003)] {
                let guide = Guide { fit, needs_maximum: false };
                let quick = fit_for_level(&model, (&evidence, None), REACH, guide).unwrap();
                assert_close(level(&quick), level(&full), tolerance);
            }
        }
    }
}

/// The quantile at a million years has steps a factor two apart on the first grids.
#[test]
fn a_fit_that_has_converged_is_not_moved_by_a_finer_grid() {
    let reach = Reach { return_period: 1e6, ..REACH };
    for seed in 0..60 {
        let evidence = Evidence::of_values(&record(seed, 15 + seed as usize));
        for name in ["gev", "generalised-logistic"] {
            let model = Model::new(candidate(name).unwrap());
            let on = |effort| {
                let fit = Start::new(&model, &evidence).unwrap().integrate(&evidence, effort);
                let fit = fit.unwrap();
                let found = quantile::limits(
                    fit.scale,
                    &[(1.0, &fit.quantile(1e-6, 0.05, 1.0))],
                    0.05,
                    None,
                );
                (fit.error, found.map(Option::unwrap))
            };
            let ((error, found), (_, finest)) =
                (on(Effort::until_agreed(reach)), on(Effort::on_one_grid(reach, 5)));
            for (found, finest) in found.into_iter().zip(finest) {
                assert_close(found, finest, error.max(0.01));
            }
        }
    }
}

#[test]
fn the_normal_predicts_students_t_and_dry_years_scale_the_probability() {
    let values = record(2, 15);
    let (evidence, n) = (Evidence::of_values(&[&values[..], &[0.0; 4]].concat()), 15.0);
    let fit = fit(&Model::new(candidate("normal").unwrap()), &evidence, REACH).unwrap();
    let (mean, variance) = mean_and_variance(values.iter().copied());
    let student = StudentsT::new(mean, (variance * (n + 1.0) / n).sqrt(), n).unwrap();
    assert_close(
        alone(&fit, &evidence).bayes(0.001).unwrap(),
        student.inverse_cdf(1.0 - 0.001 * 20.0 / 15.5),
        2e-4,
    );
    assert_eq!(alone(&fit, &evidence).bayes(0.9), Some(0.0));
    let ln_marginal = ln_gamma(0.5 * n) - 0.5 * n * (std::f64::consts::PI * n * variance).ln()
        + 0.5 * (std::f64::consts::PI / n).ln();
    assert!((fit.ln_marginal - ln_marginal).abs() < 1e-5);
}

#[test]
fn results_follow_the_unit_ignore_the_order_and_rise_with_the_return_period() {
    for seed in 0..6 {
        let values = record(seed, 10 + 15 * seed as usize);
        let (plain, scaled) = (
            Evidence::of_values(&values),
            Evidence::of_values(&values.iter().rev().map(|x| x * 35.3e3).collect::<Vec<_>>()),
        );
        for model in families() {
            let (first, second) =
                (fit(&model, &plain, REACH).unwrap(), fit(&model, &scaled, REACH).unwrap());
            assert!(first.converged());
            assert!(
                (first.ln_marginal - second.ln_marginal - values.len() as f64 * 35.3e3_f64.ln())
                    .abs()
                    < 1e-3,
                "{}",
                model.family.name()
            );
            let levels = [0.5, 0.1, 0.01, 0.001].map(|p| figures(alone(&first, &plain).level(p)));
            assert!(
                (0..3).all(|k| levels.is_sorted_by(|a, b| a[k] < b[k]))
                    && levels.iter().all(|level| level[1] < level[2])
            );
            figures(alone(&second, &scaled).level(0.001))
                .into_iter()
                .zip(levels[3])
                .for_each(|(large, small)| assert_close(large / 35.3e3, small, 1e-3));
        }
    }
}

/// Evidence of every kind at once.
fn rich_evidence() -> Evidence {
    let values = sorted(record(3, 45));
    let class = |lower, upper, count| Interval { lower, upper, count };
    let (low, high) = (values[4], values[42]);
    let intervals = vec![
        class(None, Some(low), 4.0),
        class(None, Some(high), 60.0),
        class(Some(high), Some(1.4 * high), 2.0),
        class(Some(1.2 * high), None, 1.0),
    ];
    Evidence::new(values[4..].to_vec(), intervals, Default::default())
}

#[test]
fn the_sampler_agrees_for_every_family_prior_and_kind_of_evidence() {
    let plain = Evidence::of_values(&record(4, 40));
    let opinion = Opinion {
        about: Subject::Discharge(0.002),
        mean: 1.6 * rich_evidence().highest(),
        sd: 0.3 * rich_evidence().highest(),
    };
    for (evidence, measure, opinions) in
        [(plain, Measure::Flat, vec![]), (rich_evidence(), Measure::Jeffreys, vec![opinion])]
    {
        for model in families().map(|model| Model { measure, opinions: opinions.clone(), ..model })
        {
            let fit = fit(&model, &evidence, REACH).unwrap();
            let sample = mcmc::sample(&fit, &evidence, None, 20_000, 1).unwrap();
            let drawn = mcmc::levels(&[(1.0, &sample)], &evidence, 0.01, 0.05)[0];
            let pairs = figures(alone(&fit, &evidence).level(0.01))
                .into_iter()
                .zip(figures(drawn.level))
                .zip(figures(drawn.error));
            for ((integrated, sampled), error) in pairs {
                assert!(
                    (integrated - sampled).abs() < 4.5 * error && error < 0.03 * sampled,
                    "{} {measure:?}: {integrated} {sampled} ± {error}",
                    model.family.name()
                );
            }
        }
    }
}

#[test]
fn parameter_summaries_agree_with_the_sampler() {
    let evidence = Evidence::of_values(&record(5, 50));
    for model in families() {
        let fit = fit(&model, &evidence, REACH).unwrap();
        let sample = mcmc::sample(&fit, &evidence, None, 40_000, 2).unwrap();
        for (index, summary) in summarise(&fit, 50, 0.05, true).iter().enumerate() {
            let index =
                if summary.parameter.name == "d" { crate::engine::family::LOCATION } else { index };
            let stored = sorted(sample.draws.iter().map(|draw| draw.params[index]).collect());
            let case = format!("{} {}", model.family.name(), summary.parameter.name);
            for (found, share) in
                [(summary.lower, 0.05), (summary.median, 0.5), (summary.upper, 0.95)]
            {
                let below = stored.partition_point(|&x| summary.parameter.value(x) < found.unwrap())
                    as f64
                    / stored.len() as f64;
                assert!((below - share).abs() < 0.02, "{case} {share} {below}");
            }
            let drawn = Moments::of(
                &stored.iter().map(|&x| summary.parameter.value(x)).collect::<Vec<_>>(),
            );
            assert!(
                summary.mean.is_none_or(|mean| (mean - drawn.mean).abs() < 0.08 * drawn.sd),
                "{case}"
            );
            assert_eq!(
                summary.mean.is_none(),
                ["weibull b", "generalised-gamma b"].contains(&case.as_str()),
                "{case}"
            );
        }
    }
}

#[test]
fn no_parameters_nearby_beat_the_maximum_likelihood() {
    let evidence = rich_evidence();
    let ln_likelihood = |fitted: Fitted| {
        let below = |end: Option<f64>, open: f64| end.map_or(open, |x| fitted.tails(x).below);
        let classes: f64 = evidence
            .intervals
            .iter()
            .map(|i| i.count * (below(i.upper, 1.0) - below(i.lower, 0.0)).ln())
            .sum();
        fitted.distribution.ln_likelihood(&fitted.params, &evidence.exact) + classes
    };
    for model in families().map(|model| Model { location: Location::Fixed(5.0), ..model }) {
        let best = maximum_likelihood(&model, &evidence).unwrap();
        assert!(
            (ln_likelihood(best.fitted) - best.ln_likelihood).abs() < 2e-3,
            "{}",
            model.family.name()
        );
        for (index, step) in
            (0..model.dimension()).flat_map(|index| [(index, 0.01), (index, -0.01)])
        {
            let mut moved = best.fitted;
            moved.params[index] += step;
            let value = model.family.parameters()[index].value(moved.params[index]);
            let is_allowed =
                model.bounds[index].is_none_or(|(low, high)| (low..=high).contains(&value));
            assert!(
                !is_allowed || ln_likelihood(moved) < ln_likelihood(best.fitted) + 1e-4,
                "{} {index}",
                model.family.name()
            );
        }
    }
}

#[test]
fn an_improper_posterior_is_refused() {
    let evidence = Evidence::of_values(&[5.0, 5.0, 5.0, 5.0, 5.0, 5.0, 6.0, 7.0, 9.0, 20.0]);
    let outcome = fit(&Model::new(candidate("gev").unwrap()), &evidence, REACH);
    assert!(matches!(outcome, Err(FitError::Improper { .. })));
}

/// A long record leaves the curve so little doubt that the predictive one serves for all ranks.
#[test]
fn simulated_records_follow_the_predictive_curve() {
    for (unit, floor) in [(1e-9, None), (1.0, Some(100.0)), (1e12, None)] {
        let values = Vec::from_iter(record(3, 400).iter().map(|flood| unit * flood));
        let evidence = Evidence::of_values(&values);
        for model in families() {
            let fit = fit(&model, &evidence, REACH).unwrap();
            let mixture = alone(&fit, &evidence);
            let ranks = mixture.replicator(values[..99].to_vec(), floor).all().ranks;
            let above = |discharge: f64| mixture.chance(discharge, Default::default());
            for rank in [10, 50, 90] {
                // Benard's median of an order statistic.
                let wanted = 1.0 - (rank as f64 - 0.3) / 99.4;
                let found = above(ranks[rank - 1][2]) / floor.map_or(1.0, above);
                assert!(
                    (found - wanted).abs() < 0.01,
                    "{} {unit} {rank}: {found}",
                    model.family.name()
                );
            }
        }
    }
}
