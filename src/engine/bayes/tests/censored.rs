//! The integral around the offset's peak, against the trapezoid rule.

use super::*;
use crate::engine::record::evidence::FlowCounts;

/// Records whose other years stayed below a flood each, or below one threshold, or lay in ranges.
fn censored_records(seed: u64) -> Vec<Evidence> {
    let values = record(seed, 50);
    let below = |upper: f64, count: f64| Interval { lower: None, upper: Some(upper), count };
    let with = |exact: usize, intervals: Vec<Interval>, dry: usize| {
        Evidence::new(values[..exact].to_vec(), intervals, FlowCounts { dry, flowing: exact })
    };
    let others = |exact: usize| values[exact..].iter().map(|&flood| below(flood, 1.0)).collect();
    let range = |&x: &f64| Interval { lower: Some(0.8 * x), upper: Some(1.3 * x), count: 1.0 };
    let largest = values.iter().copied().fold(0.0, f64::max);
    let history =
        vec![below(largest, 200.0), Interval { lower: Some(largest), upper: None, count: 2.0 }];
    vec![
        with(12, others(12), 0),
        with(37, others(37), 0),
        with(30, history, 0),
        with(30, values[30..].iter().map(range).collect(), 0),
        with(30, vec![below(largest, 60.0)], 8),
    ]
}

/// On one fine grid, so that nothing but the integral over the offset differs.
fn assert_peak_is_as_rule(model: &Model, evidence: &Evidence) {
    let reach = Reach { return_period: 1e4, credible_mass: 0.9 };
    let [by_peak, by_rule] = [false, true].map(|is_by_rule| {
        let start = Start::new(model, evidence).unwrap().taking_rule_alone(is_by_rule);
        let fit = Fit::stationary(start, evidence, Effort::on_one_grid(reach, 2)).unwrap();
        let level = |exceedance| figures(alone(&fit, evidence).level(exceedance));
        (fit.ln_marginal, [0.1, 1e-2, 1e-4].map(level))
    });
    assert!((by_peak.0 - by_rule.0).abs() < 1e-3, "{} {}", by_peak.0, by_rule.0);
    for (&found, &expected) in by_peak.1.as_flattened().iter().zip(by_rule.1.as_flattened()) {
        assert_close(found, expected, 2e-3);
    }
}

#[test]
fn the_peak_gives_the_levels_of_the_trapezoid_rule() {
    // An opinion rules out the closed forms, and this one says nothing.
    let idle = Opinion { about: Subject::Discharge(0.1), mean: 0.0, sd: 1e120 };
    for (case, evidence) in (0..3).flat_map(censored_records).enumerate() {
        for model in families() {
            println!("{case} {}", model.family.name());
            assert_peak_is_as_rule(&Model { opinions: vec![idle], ..model }, &evidence);
        }
    }
}

/// Vague and sharp ones, which agree with the record or lie far to either side of it.
#[test]
fn the_peak_gives_the_same_with_opinions_of_discharges() {
    let opinions = [(100.0, 1.2, 0.3), (100.0, 1.1, 0.02), (1000.0, 4.0, 0.1), (10.0, 0.4, 0.05)];
    for (case, evidence) in censored_records(3).iter().enumerate() {
        for (years, factor, spread) in opinions {
            let mean = factor * evidence.highest();
            let opinion =
                Opinion { about: Subject::Discharge(1.0 / years), mean, sd: spread * mean };
            for model in families() {
                println!("{case} {factor} {}", model.family.name());
                assert_peak_is_as_rule(&Model { opinions: vec![opinion], ..model }, evidence);
            }
        }
    }
}

/// Far from the mode, such opinions leave peaks that are nothing like a log-gamma's.
#[test]
fn the_peak_gives_the_same_with_many_low_outliers_and_a_vague_opinion() {
    let gamma = families().find(|model| model.family.name() == "gamma").unwrap();
    for seed in 0..60 {
        let mut values = record(seed, 15 + seed as usize % 30);
        values.sort_by(f64::total_cmp);
        let exact = values.split_off(values.len() * 2 / 5);
        let below = Interval { lower: None, upper: Some(exact[0]), count: values.len() as f64 };
        let mean = exact[exact.len() / 2] * (0.8 + 0.2 * (seed % 5) as f64);
        let sd = mean * (0.2 + 0.05 * (seed % 7) as f64);
        let counts = FlowCounts { dry: 0, flowing: exact.len() };
        let opinions = vec![Opinion { about: Subject::Discharge(0.1), mean, sd }];
        println!("{seed}");
        assert_peak_is_as_rule(
            &Model { opinions, ..gamma.clone() },
            &Evidence::new(exact, vec![below], counts),
        );
    }
}
