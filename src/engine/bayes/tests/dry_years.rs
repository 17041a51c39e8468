//! The chance of flow as an unknown: against sums by hand, the sampler, and simulated records.

use super::*;
use crate::engine::numeric::roots::rising_root;
use crate::engine::record::evidence::FlowCounts;
use statrs::distribution::{Beta, Continuous};

fn exponential() -> Model {
    Model { location: Location::Fixed(0.0), ..Model::new(candidate("exponential").unwrap()) }
}

fn quiet(threshold: f64, years: f64) -> Interval {
    Interval { lower: None, upper: Some(threshold), count: years }
}

/// The exponential's posterior on a dense midpoint grid in p and in the rate, written out from the model.
struct Dense {
    /// (p, rate, posterior probability).
    cells: Vec<(f64, f64, f64)>,
    ln_marginal: f64,
}

impl Dense {
    const STEPS: usize = 500;

    /// `factor` is that of all evidence besides the gauged record, at (p, rate).
    fn new(gauged: &[f64], dry: usize, factor: impl Fn(f64, f64) -> f64) -> Self {
        let (n, sum) = (gauged.len() as f64, gauged.iter().sum::<f64>());
        let (flow, rate) =
            (Beta::new(n + 0.5, dry as f64 + 0.5).unwrap(), Gamma::new(n, sum).unwrap());
        let (highest, steps) = (3.0 * n / sum, Self::STEPS as f64);
        let mut cells = Vec::new();
        for i in 0..Self::STEPS {
            // Each row is shifted by the golden ratio, so that no level runs along the cells' edges.
            let (p, shift) = ((i as f64 + 0.5) / steps, (0.5 + i as f64 * 0.618_034).fract());
            let row = flow.pdf(p) * highest / (steps * steps);
            let rates = (0..Self::STEPS).map(|j| highest * (j as f64 + shift) / steps);
            cells.extend(rates.map(|r| (p, r, row * rate.pdf(r) * factor(p, r))));
        }
        let total: f64 = cells.iter().map(|cell| cell.2).sum();
        cells.iter_mut().for_each(|cell| cell.2 /= total);
        cells.retain(|cell| cell.2 > 1e-13);
        Self { cells, ln_marginal: total.ln() + ln_gamma(n) - n * sum.ln() }
    }

    fn mean(&self, f: impl Fn(f64, f64) -> f64) -> f64 {
        self.cells.iter().map(|&(p, rate, weight)| weight * f(p, rate)).sum()
    }

    /// Every result of the fit agrees, and each limit leaves its 5% within 0.1%.
    fn check(&self, model: &Model, evidence: &Evidence) {
        let fit = fit(model, evidence, REACH).unwrap();
        let mixture = alone(&fit, evidence);
        assert!(fit.converged(), "{}", fit.error);
        assert!((fit.ln_marginal - self.ln_marginal).abs() < 1e-3);
        for grid in [MarginalGrid::FINE, MarginalGrid::USUAL] {
            assert!((ln_marginal(model, evidence, grid).unwrap() - self.ln_marginal).abs() < 1e-3);
        }
        assert_close(mixture.chance_of_flow(), self.mean(|p, _| p), 2e-4);
        let annual = |x: f64| move |p: f64, rate: f64| p * (-rate * x).exp();
        for years in [1.5, 2.0, 2.5, 3.0, 5.0, 100.0] {
            let [bayes, lower, upper] = figures(mixture.level(1.0 / years));
            if self.mean(|p, _| p) * years > 1.0 {
                assert_close(self.mean(annual(bayes)), 1.0 / years, 1e-3);
            } else {
                assert_eq!(bayes, 0.0);
            }
            for (limit, share) in [(lower, 0.05), (upper, 0.95)] {
                let below = self.mean(|p, rate| f64::from(discharge(p, rate, years) <= limit));
                let holds =
                    if limit == 0.0 { below >= share } else { (below - share).abs() < 1e-3 };
                assert!(holds, "{years} years: {below} is below {limit}");
            }
        }
        for x in [30.0, 400.0] {
            let flood = mixture.flood(x);
            assert_close(flood.exceedance, self.mean(annual(x)), 1e-3);
            assert_close(
                mixture.exceedance(x, Default::default()).density,
                self.mean(|p, rate| rate * annual(x)(p, rate)),
                1e-3,
            );
            let within = self.mean(|p, rate| 1.0 - (1.0 - annual(x)(p, rate)).powi(10));
            assert_close(mixture.chance_within(x, 10.0), within, 1e-3);
            for (limit, share) in flood.limits.into_iter().zip([0.05, 0.95]) {
                let below = self.mean(|p, rate| f64::from(annual(x)(p, rate) <= limit));
                assert!((below - share).abs() < 1e-3, "{x}: {below}");
            }
        }
        let theta = &summarise(&fit, evidence.exact.len(), 0.05, false)[0];
        assert_close(theta.mean.unwrap(), self.mean(|_, rate| rate.recip()), 2e-3);
    }
}

fn discharge(p: f64, rate: f64, years: f64) -> f64 {
    (p * years).ln().max(0.0) / rate
}

#[test]
fn a_gauged_record_has_a_beta_times_a_gamma() {
    let gauged = record(1, 20);
    for dry in [1, 20, 60] {
        let evidence = Evidence::new(gauged.clone(), vec![], FlowCounts { dry, flowing: 20 });
        Dense::new(&gauged, dry, |_, _| 1.0).check(&exponential(), &evidence);
    }
}

#[test]
fn a_flood_outside_the_record_counts_as_a_year_with_flow() {
    let gauged = record(1, 20);
    let counts = FlowCounts { dry: 20, flowing: 20 };
    let evidence = Evidence::new([&gauged[..], &[500.0]].concat(), vec![], counts);
    Dense::new(&gauged, 20, |p, rate| p * rate * (-500.0 * rate).exp())
        .check(&exponential(), &evidence);
    assert_close(
        maximum_likelihood(&exponential(), &evidence).unwrap().chance_of_flow,
        21.5 / 42.0,
        1e-12,
    );
}

#[test]
fn quiet_years_may_have_been_dry() {
    let gauged = record(1, 20);
    for (threshold, below, above) in [(400.0, 150, 3), (100.0, 300, 80), (1.0, 200, 150)] {
        let floods = Interval { lower: Some(threshold), upper: None, count: above.into() };
        let intervals = vec![quiet(threshold, below.into()), floods];
        let evidence =
            Evidence::new(gauged.clone(), intervals, FlowCounts { dry: 20, flowing: 20 });
        let factor = |p: f64, rate: f64| {
            let exceeds = p * (-rate * threshold).exp();
            (1.0 - exceeds).powi(below) * exceeds.powi(above)
        };
        Dense::new(&gauged, 20, factor).check(&exponential(), &evidence);
    }
}

#[test]
fn an_opinion_is_about_the_annual_discharge() {
    let gauged = record(1, 20);
    let evidence = Evidence::new(gauged.clone(), vec![], FlowCounts { dry: 20, flowing: 20 });
    for (years, mean, sd) in [(100.0, 500.0, 25.0), (4.0, 90.0, 25.0)] {
        let opinion = Opinion { about: Subject::Discharge(1.0 / years), mean, sd };
        let factor = |p, rate| (-0.5 * ((discharge(p, rate, years) - mean) / sd).powi(2)).exp();
        Dense::new(&gauged, 20, factor)
            .check(&Model { opinions: vec![opinion], ..exponential() }, &evidence);
    }
}

#[test]
fn maximum_likelihood_solves_the_score_equations_in_the_rate_and_the_chance_of_flow() {
    let gauged = record(1, 20);
    let (sum, threshold, years) = (gauged.iter().sum::<f64>(), 250.0, 100.0);
    let evidence =
        Evidence::new(gauged, vec![quiet(threshold, years)], FlowCounts { dry: 10, flowing: 20 });
    let root = |f: &dyn Fn(f64) -> f64, start: f64| {
        rising_root(f, start, 0.01, (1e-6, 0.999), 1e-12).unwrap()
    };
    let odds = |p: f64, rate: f64| ((rate * threshold).exp() / p - 1.0).recip();
    let best_rate =
        |p: f64| root(&|rate| sum - 20.0 / rate - years * threshold * odds(p, rate), 0.01);
    let p = root(&|p| 10.5 / (1.0 - p) - (20.5 - years * odds(p, best_rate(p))) / p, 0.5);
    let fit = fit(&exponential(), &evidence, REACH).unwrap();
    assert_close(fit.maximum.chance_of_flow, p, 1e-3);
    assert_close(
        alone(&fit, &evidence).level(0.01).ml.unwrap(),
        discharge(p, best_rate(p), 100.0),
        1e-3,
    );
}

#[test]
fn the_sampler_agrees_for_every_family_and_their_mixture() {
    let values = sorted(record(3, 30));
    let (low, high) = (0.7 * values[0], values[27]);
    let floods = Interval { lower: Some(high), upper: None, count: 4.0 };
    let intervals = vec![quiet(high, 60.0), quiet(low, 2.0), floods];
    let opinion = Opinion { about: Subject::Discharge(0.01), mean: 1.5 * high, sd: 0.3 * high };
    let evidence = Evidence::new(values, intervals, FlowCounts { dry: 22, flowing: 30 });
    let (mut fits, mut samples) = (Vec::new(), Vec::new());
    for model in families().map(|model| Model { opinions: vec![opinion], ..model }) {
        let fit = fit(&model, &evidence, REACH).unwrap();
        assert!(fit.converged(), "{} {}", model.family.name(), fit.error);
        samples.push(mcmc::sample(&fit, &evidence, None, 12_000, 1).unwrap());
        fits.push(fit);
    }
    let weight = (fits.len() as f64).recip();
    let parts = fits.iter().map(|fit| (weight, fit)).collect();
    let mixture = Mixture { parts, evidence: &evidence, tail: 0.05 };
    let sampled: Vec<_> = samples.iter().map(|sample| (weight, sample)).collect();
    for years in [1.8, 3.0, 100.0] {
        let (of_parts, combined) = mixture.levels(1.0 / years);
        let drawn = mcmc::levels(&sampled, &evidence, 1.0 / years, 0.05);
        for (index, (level, drawn)) in of_parts.into_iter().chain([combined]).zip(drawn).enumerate()
        {
            let (found, expected, error) =
                (figures(level), figures(drawn.level), figures(drawn.error));
            let agrees = (0..3).all(|k| (found[k] - expected[k]).abs() <= 4.5 * error[k]);
            assert!(agrees, "part {index}, {years} years: {found:?} {expected:?} ± {error:?}");
        }
    }
    for (fit, sample) in fits.iter().zip(&samples) {
        let name = fit.model().family.name();
        assert!(
            (fit.chance_of_flow() - Moments::of(&sample.chances_of_flow).mean).abs() < 0.01,
            "{name}"
        );
        let summaries = summarise(fit, 30, 0.05, false);
        for (index, summary) in
            summaries.iter().enumerate().take(fit.model().family.parameters().len())
        {
            for (limit, share) in
                [(summary.lower, 0.05), (summary.median, 0.5), (summary.upper, 0.95)]
            {
                let is_below =
                    |draw: &&Fitted| summary.parameter.value(draw.params[index]) < limit.unwrap();
                let below =
                    sample.draws.iter().filter(is_below).count() as f64 / sample.draws.len() as f64;
                // The summaries' own 0.02, and three standard errors of the sample.
                let allowed = 0.02 + 3.0 * (share * (1.0 - share) / sample.effective_size).sqrt();
                assert!((below - share).abs() < allowed, "{name} {index} {share} {below}");
            }
        }
    }
}

#[test]
fn intervals_of_a_half_dry_record_hold_the_truth_nine_times_in_ten() {
    const RECORDS: u32 = 1000;
    let model =
        Model { location: Location::Fixed(0.0), ..Model::new(candidate("lognormal").unwrap()) };
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(7);
    let truth = statrs::distribution::LogNormal::new(5.0, 0.5).unwrap();
    let mut held = [(3.0, 0), (100.0, 0)];
    for _ in 0..RECORDS {
        let mut year = || {
            let flow = (5.0 + 0.5 * rng.sample::<f64, _>(rand_distr::StandardNormal)).exp();
            if rng.random_bool(0.5) { flow } else { 0.0 }
        };
        let evidence = Evidence::of_values(&[(); 60].map(|()| year()));
        let fit = fit(&model, &evidence, REACH).unwrap();
        for (years, count) in &mut held {
            let [_, lower, upper] = figures(alone(&fit, &evidence).level(1.0 / *years));
            *count += u32::from((lower..=upper).contains(&truth.inverse_cdf(1.0 - 2.0 / *years)));
        }
    }
    // Three binomial standard errors.
    assert!(held.iter().all(|&(_, count)| count.abs_diff(900) <= 28), "{held:?}");
}
