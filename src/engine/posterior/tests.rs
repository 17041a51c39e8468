//! What must hold of every posterior. A new kind gets a test here that calls [`conforms`].

use super::draw::draws;
use super::largest::Largest;
use super::moved::{Map, Transfer};
use super::*;
use crate::engine::bayes::levels::Mixture;
use crate::engine::bayes::regional::IndexFloodPrior;
use crate::engine::bayes::regional::{Growth, RegionalPrior, Usual};
use crate::engine::bayes::{self, Fit, Model, Reach};
use crate::engine::family::{ALL, candidate};
use crate::engine::numeric::polyline::Polyline;
use crate::engine::peaks::levels::Annual;
use crate::engine::peaks::tests::{floods, model, with_history_and_change};
use crate::engine::peaks::{CANDIDATES, Excesses, PeakEvidence};
use crate::engine::record::Record;
use crate::engine::record::adjustment::{Adjustable, Adjustment, Normal};
use crate::engine::record::evidence::{Evidence, Interval};
use crate::engine::region::growth::Curves;
use crate::engine::region::ungauged::Ungauged;
use nalgebra::Matrix2;
use std::collections::BTreeSet;

const TAIL: f64 = 0.05;
const REACH: Reach = Reach { return_period: 1000.0, credible_mass: 0.9 };
const DRAWS: usize = 4000;
/// A mean of the draws may be so many standard errors off.
const DEVIATIONS: f64 = 4.0;

#[track_caller]
fn assert_near(what: &str, found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() < tolerance, "{what}: {found} is not {expected}");
}

#[track_caller]
fn assert_mean(what: &str, values: impl Iterator<Item = f64> + Clone, expected: f64) {
    let (mean, variance) = crate::engine::numeric::sample::mean_and_variance(values);
    let error = (variance / DRAWS as f64).sqrt();
    assert!(
        (mean - expected).abs() < DEVIATIONS * error,
        "{what}: {mean} ± {error} is not {expected}"
    );
}

/// Every result agrees with the definition that it has in terms of the others, and with the draws.
fn conforms(posterior: &dyn Posterior) {
    let draws = draws(&posterior.sampler(), DRAWS, [7; 32]);
    let chance = |discharge: f64| posterior.exceedance(discharge, TargetYear::default());
    let mut last = [0.0; 3];
    for exceedance in [0.1, 0.01] {
        let level = posterior.level(exceedance);
        let [bayes, lower, upper] = [level.bayes, level.lower, level.upper].map(Option::unwrap);
        assert!(posterior.range().least() <= lower && lower < upper);
        assert!([bayes, lower, upper].iter().zip(last).all(|(&now, before)| now > before));
        last = [bayes, lower, upper];

        assert_near("the Bayes discharge", chance(bayes).probability, exceedance, 2e-3);
        assert_near("one year", posterior.chance_within(bayes, 1.0), exceedance, 5e-3);
        let slope =
            (chance(0.99 * bayes).probability - chance(1.01 * bayes).probability) / (0.02 * bayes);
        assert_near("the density", chance(bayes).density, slope, 0.03);
        assert_mean("E[G]", draws.iter().map(|draw| draw.exceedance(bayes)), exceedance);
        for (side, (limit, share)) in [(lower, TAIL), (upper, 1.0 - TAIL)].into_iter().enumerate() {
            assert!((posterior.quantile(exceedance)(limit) - share).abs() < 1e-3);
            assert_near("a flood's limit", posterior.flood(limit).limits[side], exceedance, 0.02);
            let is_below =
                draws.iter().map(|draw| f64::from(draw.discharge(exceedance) <= Some(limit)));
            assert_mean("a limit", is_below, share);
        }
    }
    let flood = posterior.bayes(0.05).unwrap();
    let limits = lines::limits(&posterior.lines(), TAIL, &[vec![(flood, 1.0)]])[0];
    for (limit, share) in limits.into_iter().zip([TAIL, 1.0 - TAIL]) {
        let found = posterior.quantile(limit)(flood);
        assert!(
            (found - share).abs() < 0.01,
            "the lines leave {found} below {limit}, and not {share}"
        );
    }
    let life = posterior.design_life_level(&[0.0; 30], 0.3).unwrap();
    assert_mean(
        "a life",
        draws.iter().map(|draw| 1.0 - (1.0 - draw.exceedance(life)).powi(30)),
        0.3,
    );
    for draw in draws.iter().take(50) {
        assert_near("a draw", draw.exceedance(draw.discharge(0.01).unwrap()), 0.01, 1e-3);
    }
    // Off the grid, a parameter is either fixed or has a new value in each draw.
    let alike = || draws.iter().filter(|draw| draw.distribution() == draws[0].distribution());
    for place in 0..draws[0].parameters().len() {
        let values: BTreeSet<u64> =
            alike().map(|draw| draw.parameters()[place].1.to_bits()).collect();
        assert!(
            values.len() == 1 || 100 * values.len() > 97 * alike().count(),
            "parameter {place}"
        );
    }
}

/// At the plotting positions of a Gumbel distribution, in no order.
fn maxima(years: u32) -> Vec<f64> {
    let at = |k: u32| (f64::from(k * 17 % years) + 0.5) / f64::from(years);
    (0..years).map(|k| 130.0 - 30.0 * (-at(k).ln()).ln()).collect()
}

fn fit(name: &str, evidence: &Evidence) -> Fit {
    bayes::fit(&Model::new(candidate(name).unwrap()), evidence, REACH).unwrap()
}

fn alone<'a>(fit: &'a Fit, evidence: &'a Evidence) -> Mixture<'a> {
    Mixture { parts: vec![(1.0, fit)], evidence, tail: TAIL }
}

fn regional(name: &str) -> (Model, RegionalPrior) {
    let usual = Usual::of(name).unwrap();
    let scatter = Growth::from(usual.scatter);
    let prior = RegionalPrior::new(
        usual.growth.into(),
        Matrix2::from_diagonal(&scatter.component_mul(&scatter)),
    );
    (Model::new(candidate(name).unwrap()), prior)
}

const INDEX_FLOOD: IndexFloodPrior = IndexFloodPrior { ln_median: 5.0, scale: 0.3, freedom: 30.0 };

#[test]
fn every_family_of_annual_maxima_conforms() {
    let evidence = Evidence::of_values(&maxima(40));
    for family in ALL.iter().filter_map(|distribution| distribution.family()) {
        println!("{}", family.name());
        conforms(&alone(&fit(family.name(), &evidence), &evidence));
    }
}

#[test]
fn a_mixture_with_dry_years_and_history_conforms() {
    let record = Record::of_values(maxima(30).into_iter().chain([0.0; 6]));
    let evidence =
        record.evidence(&[Interval { lower: None, upper: Some(260.0), count: 40.0 }]).unwrap();
    let fits = ["gumbel", "gev"].map(|name| fit(name, &evidence));
    conforms(&Mixture {
        parts: vec![(0.6, &fits[0]), (0.4, &fits[1])],
        evidence: &evidence,
        tail: TAIL,
    });
}

#[test]
fn a_fit_with_a_trend_and_a_rating_error_conforms() {
    let record = Record::of_values(maxima(30));
    let evidence = record.evidence(&[]).unwrap();
    let priors = [0.05, 0.2].map(|sd| Some(Normal { mean: 0.0, sd }));
    let adjustment = Adjustment { priors, rating_above: Some(160.0) };
    let covariate = |year: &crate::engine::record::Year| -(year.flood.at_least() % 3.0);
    let adjustable = Adjustable::new(adjustment, &record, &[], evidence.clone(), covariate);
    let fit =
        bayes::fit_adjusted(&Model::new(candidate("gumbel").unwrap()), &adjustable, REACH).unwrap();
    conforms(&alone(&fit, &evidence));
}

#[test]
fn the_chances_of_many_discharges_are_those_of_each_alone() {
    let evidence = Evidence::of_values(&maxima(40));
    // From floods of every year to those of over a million years, in no order.
    let discharges = Vec::from_iter((0..150).map(|k| 40.0 + 4.0 * f64::from(k * 67 % 150)));
    for name in ["gev", "gumbel", "normal", "log-pearson3"] {
        let fit = fit(name, &evidence);
        let posterior = alone(&fit, &evidence);
        let all = interpolated::chances_of(&posterior, &discharges, [50.0, 100.0]);
        for (&discharge, (rarity, within)) in discharges.iter().zip(all) {
            let (what, alone) = (format!("{name} at {discharge}"), posterior.flood(discharge));
            assert!(
                (rarity.exceedance - alone.exceedance).abs()
                    < 2e-3 * alone.exceedance.max(LEAST_PROBABILITY),
                "{what}"
            );
            for (found, years) in within.into_iter().zip([50.0, 100.0]) {
                if alone.exceedance > LEAST_PROBABILITY {
                    assert_near(&what, found, posterior.chance_within(discharge, years), 3e-3);
                }
            }
            // A limit is right if the discharge of its probability has that limit here.
            for (limit, share) in rarity.limits.into_iter().zip([TAIL, 1.0 - TAIL]) {
                let below = |factor: f64| {
                    posterior.quantile(
                        limit.clamp(0.5 * LEAST_PROBABILITY, 1.0 - 0.5 * LEAST_PROBABILITY),
                    )(factor * discharge)
                };
                assert!(limit == 0.0 || below(0.99) < share, "{what}: {limit}");
                assert!(limit == 1.0 || below(1.01) > share, "{what}: {limit}");
            }
        }
    }
}

#[test]
fn peaks_over_a_threshold_conform() {
    let plain = PeakEvidence::plain(floods(1, -0.1));
    let fits = CANDIDATES.map(|name| Excesses::fit(model(name), &plain).unwrap());
    conforms(&Annual::new(&plain, fits.iter().map(|fit| (0.2, fit)).collect(), TAIL));
    let (evidence, _) = with_history_and_change(2);
    let fit = Excesses::fit(model("generalised-pareto"), &evidence).unwrap();
    conforms(&Annual::new(&evidence, vec![(1.0, &fit)], TAIL));
}

#[test]
fn an_ungauged_site_conforms() {
    let curves = ["gev", "generalised-logistic", "log-pearson3"].map(|name| {
        let (model, prior) = regional(name);
        Curves::new(&model, &prior).unwrap()
    });
    let parts = curves.iter().map(|family| (1.0 / 3.0, family)).collect();
    conforms(&Ungauged::new(parts, INDEX_FLOOD, TAIL).unwrap());
}

#[test]
fn a_moved_curve_and_the_largest_of_several_conform() {
    let evidence = Evidence::of_values(&maxima(40));
    let peaks = PeakEvidence::plain(floods(1, -0.1));
    let (of_maxima, of_peaks) =
        (fit("gumbel", &evidence), Excesses::fit(model("exponential"), &peaks).unwrap());
    let (maxima, peaks) =
        (alone(&of_maxima, &evidence), Annual::new(&peaks, vec![(1.0, &of_peaks)], TAIL));
    let moved = Transfer::by(0.9).apply(&peaks);
    conforms(&moved);
    let beside = |factor: f64| {
        Largest::new(vec![
            ("a", Box::new(Transfer::NONE.apply(&maxima))),
            ("b", Box::new(Transfer::by(factor).apply(&peaks))),
        ])
    };
    conforms(&beside(0.9));

    // Floods that are far smaller add nothing.
    let with_trickle = beside(0.1).level(0.01);
    let expected = maxima.level(0.01);
    assert_near("lower", with_trickle.lower.unwrap(), expected.lower.unwrap(), 1e-3);
    assert_near("upper", with_trickle.upper.unwrap(), expected.upper.unwrap(), 1e-3);
}

#[test]
fn one_flood_under_a_regional_prior_conforms() {
    let evidence = Evidence::of_values(&[170.0]);
    for name in ["gev", "log-pearson3"] {
        let (model, prior) = regional(name);
        let model = model.pooled(prior.with_index_flood(Some(INDEX_FLOOD)));
        conforms(&alone(&bayes::fit(&model, &evidence, REACH).unwrap(), &evidence));
    }
}

/// Bayes's theorem: the marginal density of one flood is the ungauged site's predictive density. The
/// site's bins widen its median's t by up to 0.1%, which is about 1% in the density at 3 sd.
#[test]
fn the_marginal_density_of_one_flood_is_what_an_ungauged_site_predicts() {
    for name in ["gev", "generalised-logistic", "log-pearson3"] {
        let (model, prior) = regional(name);
        let prior = prior.within(model.bounds[crate::engine::family::shape::SHAPE].unwrap());
        let curves = Curves::new(&model, &prior).unwrap();
        let site = Ungauged::new(vec![(1.0, &curves)], INDEX_FLOOD, TAIL).unwrap();
        let model = model.pooled(prior.with_index_flood(Some(INDEX_FLOOD)));
        for flood in [80.0, 150.0, 400.0] {
            let fit = bayes::fit(&model, &Evidence::of_values(&[flood]), REACH).unwrap();
            assert_near(
                name,
                fit.ln_marginal.exp(),
                site.exceedance(flood, TargetYear::default()).density,
                0.02,
            );
        }
    }
}

#[test]
fn a_transfer_with_doubt_conforms() {
    let evidence = Evidence::of_values(&maxima(40));
    let fits = ["gumbel", "gev"].map(|name| fit(name, &evidence));
    let gauge =
        Mixture { parts: vec![(0.6, &fits[0]), (0.4, &fits[1])], evidence: &evidence, tail: TAIL };
    let curve =
        Polyline::new(vec![[0.0, 0.0], [180.0, 180.0], [230.0, 190.0], [400.0, 330.0]]).unwrap();
    for map in [Map::Factor(1.3), Map::Curve(curve.into())] {
        for sd in [0.02, 0.3] {
            println!("{map:?}, sd {sd}");
            conforms(&Transfer { map: map.clone(), sd }.apply(&gauge));
        }
    }
}

/// The limits are the roots of a sum over the multiplier, with no table between.
#[test]
fn a_transfer_with_doubt_has_the_limits_of_a_plain_sum() {
    let heavy: Vec<f64> = maxima(30).iter().map(|x| (x / 130.0).powf(1.6) * 100.0).collect();
    let evidence = Evidence::of_values(&heavy);
    for name in ["gev", "gumbel", "lognormal"] {
        let fit = fit(name, &evidence);
        let at_gauge = alone(&fit, &evidence);
        for (exceedance, sd) in
            [0.5, 0.01, 0.001].into_iter().flat_map(|p| [(p, 0.05), (p, 0.15), (p, 0.4)])
        {
            let (below, level) = (at_gauge.quantile(exceedance), at_gauge.level(exceedance));
            let term = |x: f64, z: f64| (-0.5 * z * z).exp() * below(x / (sd * z).exp());
            let summed = |x: f64| {
                (-250..=250).map(|k| term(x, 0.02 * f64::from(k))).sum::<f64>() * 0.02
                    / std::f64::consts::TAU.sqrt()
            };
            let site = Transfer { map: Map::Factor(1.0), sd }.apply(&at_gauge);
            let expected = level_around(&site, level.bayes, &summed);
            for known in [None, level.lower.zip(level.upper).map(Into::into)] {
                let found =
                    level_around(&site, level.bayes, &site.quantile_given(exceedance, known));
                assert_limits(found, expected);
            }
        }
    }
}

/// With G = exp(−x / θ) and 1 / θ ~ Gamma(n, Σx) for each, the chance that the hazards at a discharge
/// add up to less than that of T years is an integral over the first one's θ.
#[test]
fn the_largest_of_two_exponentials_has_the_limits_of_their_closed_form() {
    use statrs::distribution::{ContinuousCDF, Gamma};
    let model = Model {
        location: bayes::Location::Fixed(0.0),
        ..Model::new(candidate("exponential").unwrap())
    };
    let records = [(10, 0.7), (45, 1.0)]
        .map(|(years, factor)| Vec::from_iter(maxima(years).iter().map(|x| factor * x)));
    let evidence = records.each_ref().map(|record| Evidence::of_values(record));
    let fits = evidence.each_ref().map(|evidence| bayes::fit(&model, evidence, REACH).unwrap());
    let rates = records
        .each_ref()
        .map(|record| Gamma::new(record.len() as f64, record.iter().sum()).unwrap());
    let part =
        |k: usize| -> (&str, Box<dyn Posterior>) { ("", Box::new(alone(&fits[k], &evidence[k]))) };
    let (largest, count) = (Largest::new(vec![part(0), part(1)]), 2000);
    let first = Vec::from_iter(
        (0..count).map(|k| rates[0].inverse_cdf((f64::from(k) + 0.5) / f64::from(count))),
    );
    for exceedance in [0.5, 0.1, 0.01, 0.001] {
        let below = |x: f64| {
            let given = |rate: &f64| {
                let allowed = 1.0 - (1.0 - exceedance) / -(-rate * x).exp_m1();
                if allowed > 0.0 { rates[1].sf(-allowed.ln() / x) } else { 0.0 }
            };
            first.iter().map(given).sum::<f64>() / f64::from(count)
        };
        let found = largest.level(exceedance);
        let expected = level_around(&largest, found.bayes, &below);
        assert_limits(found, expected);
    }
}

#[track_caller]
fn assert_limits(found: Discharges, expected: Discharges) {
    assert_near("the lower limit", found.lower.unwrap(), expected.lower.unwrap(), 2e-3);
    assert_near("the upper limit", found.upper.unwrap(), expected.upper.unwrap(), 2e-3);
}
