//! Every distribution against high-precision values, and the properties that all must have.

use super::*;
use crate::engine::numeric::legendre::Legendre;
use crate::engine::numeric::special::logistic;

/// Name, parameters (with `d` last), a discharge far in the tail, and its exceedance probability and log
/// density by mpmath at 60 digits. The parameters lie on both sides of each branch.
const CASES: &[(&str, &[f64], f64, f64, f64)] = &[
    ("exponential", &[30.0, 5.0], 900.0, 1.105472533391e-13, -33.234530715),
    ("rayleigh", &[900.0, 5.0], 150.0, 7.151519930619e-11, -24.49362495145),
    ("normal", &[100.0, 0.0025], 260.0, 6.220960574272e-16, -35.91467080676),
    ("lognormal", &[4.0, 4.0, 10.0], 2000.0, 3.197604869449e-13, -33.68252987106),
    ("gamma", &[0.4, 0.02, 5.0], 1300.0, 3.53346353681e-13, -32.56124660435),
    ("gamma", &[150.0, 1.5, 0.0], 160.0, 1.793993206426e-10, -22.98880586926),
    ("weibull", &[0.7, 40.0, 5.0], 3000.0, 1.233621155116e-09, -25.85361237916),
    ("gumbel", &[100.0, 30.0], 1000.0, 9.35762296884e-14, -33.40119738166),
    ("generalised-gamma", &[0.15, 6.0, 200.0, 5.0], 330.0, 1.304860178665e-10, -23.79573754911),
    ("generalised-gamma", &[80.0, 0.3, 5e-05, 0.0], 700.0, 1.928086301179e-08, -21.40037580734),
    ("gev", &[100.0, 30.0, -0.3], 90000.0, 1.420773893797e-10, -32.87824135621),
    ("gev", &[100.0, 30.0, 0.0], 900.0, 2.623093769666e-12, -30.06786404833),
    ("gev", &[100.0, 30.0, 0.25], 219.5, 3.014081789669e-10, -19.84311415199),
    ("generalised-logistic", &[100.0, 20.0, -0.25], 50000.0, 6.564096254111e-12, -35.18249012214),
    ("generalised-logistic", &[100.0, 20.0, 0.2], 199.0, 9.999999999e-11, -21.41641301771),
    ("generalised-pareto", &[50.0, 40.0, 0.2], 248.0, 1e-10, -22.10956019807),
    ("kappa3", &[100.0, 20.0, -0.2], 20000.0, 3.124999999993e-12, -34.78563647285),
    ("kappa3", &[100.0, 20.0, 0.2], 199.0, 9.9999999993e-11, -21.41641301765),
    ("pearson3", &[100.0, 30.0, 1.2], 700.0, 7.784934200093e-14, -33.12343407919),
    ("pearson3", &[100.0, 30.0, -0.6], 190.0, 2.228803828417e-08, -17.60932761258),
    ("log-pearson3", &[4.5, 0.4, 0.0], 1500.0, 1.01032755525e-12, -32.04777114573),
    ("log-pearson3", &[4.5, 0.4, 0.015], 1500.0, 2.330234674435e-12, -31.26249138501),
    ("log-pearson3", &[4.5, 0.4, -1.5], 153.0, 0.000157772320134, -7.368280804228),
    ("log-pearson3", &[4.5, 0.4, 0.8], 30000.0, 7.228006764915e-13, -36.56012547969),
];

fn fitted(name: &str, values: &[f64]) -> Fitted {
    let distribution = named(name).unwrap();
    let location = values.get(distribution.parameters().len()).copied().unwrap_or(0.0);
    Fitted::new(distribution, values, location).unwrap()
}

pub fn all() -> impl Iterator<Item = (String, Fitted)> {
    CASES.iter().map(|case| (format!("{} {:?}", case.0, case.1), fitted(case.0, case.1)))
}

#[test]
fn far_tails_and_densities_match_high_precision_values() {
    assert!(ALL.iter().all(|distribution| CASES.iter().any(|case| case.0 == distribution.name())));
    for &(name, values, x, above, ln_density) in CASES {
        let fitted = fitted(name, values);
        assert!((fitted.tails(x).above / above - 1.0).abs() < 1e-7, "{name} {values:?}");
        assert!((fitted.density(x).ln() - ln_density).abs() < 1e-8, "{name} {values:?}");
    }
}

#[test]
fn jeffreys_measures_keep_their_digits_where_the_formulas_cancel() {
    for (name, params, expected) in [
        ("gev", [0.0, 0.0, -0.9, 0.0], 0.430911315458),
        ("gev", [0.0, 0.0, -0.041, 0.0], 0.575783345116),
        ("gev", [0.0, 0.0, 1e-9, 0.0], 0.61933531025),
        ("gev", [0.0, 0.0, 0.039, 0.0], 0.666216418794),
        ("gev", [0.0, 0.0, 0.49, 0.0], 2.88434020315),
        ("generalised-gamma", [0.01_f64.ln(), 0.0, 0.0, 0.0], -4.84299888755),
        ("generalised-gamma", [3.0_f64.ln(), 0.0, 0.0, 0.0], -1.26663041944),
        ("generalised-gamma", [1e5_f64.ln(), 0.0, 0.0, 0.0], -1.24245332492),
        ("gamma", [0.2_f64.ln(), 0.0, 0.0, 0.0], -0.885569712632),
        ("gamma", [500.0_f64.ln(), 0.0, 0.0, 0.0], 2.76106368094),
    ] {
        assert!(
            (candidate(name).unwrap().ln_jeffreys(&params) - expected).abs() < 1e-7,
            "{name} {params:?}"
        );
    }
}

#[test]
fn quantiles_rise_and_invert_the_tails() {
    for (case, fitted) in all() {
        let levels = [0.999, 0.7, 0.5, 0.1, 1e-3, 1e-7].map(|p| (p, fitted.quantile(p)));
        assert!(levels.is_sorted_by(|a, b| a.1 < b.1), "{case}");
        for (p, level) in levels {
            let tails = fitted.tails(level);
            assert!(
                (tails.above / p - 1.0).abs() < 1e-7
                    && (tails.below + tails.above - 1.0).abs() < 1e-12,
                "{case} {p}"
            );
        }
    }
}

#[test]
fn densities_integrate_to_the_probability_between_quantiles() {
    let rule = Legendre::at_least(16.0).unwrap();
    for (case, fitted) in all() {
        let edges: Vec<f64> =
            (-12..=24).map(|k| fitted.quantile(logistic(-0.5 * f64::from(k)))).collect();
        let piece = |ends: &[f64]| -> f64 {
            let width = ends[1] - ends[0];
            rule.nodes
                .iter()
                .zip(&rule.ln_weights)
                .map(|(x, w)| width * w.exp() * fitted.density(ends[0] + width * x))
                .sum()
        };
        let total = edges.windows(2).map(piece).sum::<f64>() + logistic(-6.0) + logistic(-12.0);
        assert!((total - 1.0).abs() < 1e-7, "{case} {total}");
    }
}

#[test]
fn beyond_the_support_there_is_no_probability_and_no_nan() {
    for (case, fitted) in all() {
        assert!(fitted.tails(-1e9).below < 1e-20 && fitted.tails(1e300).above < 1e-20, "{case}");
        assert!(fitted.density(-1e9) < 1e-20 && fitted.density(1e200) < 1e-20, "{case}");
        if let Some(bound) = fitted.distribution.upper_bound(&fitted.params) {
            assert!(
                fitted.tails(bound * 1.001).above == 0.0 && fitted.tails(bound * 0.999).above > 0.0,
                "{case}"
            );
        }
    }
}
