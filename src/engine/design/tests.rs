//! Volumes, hydrographs and costs against arithmetic, closed forms and a published design.

use super::DesignError;
use super::damage::{CUTS, Damage, present_value};
use super::durations::{daily_means, record};
use super::hydrograph::{Hydrograph, Volume};
use super::pattern::Pattern;
use crate::engine::numeric::polyline::Polyline;
use crate::engine::record::series::{Point, Series};
use crate::engine::record::{Flood, Origin, Record, Year};
use rand::{RngExt, SeedableRng};

fn line(points: &[[f64; 2]]) -> Polyline {
    Polyline::new(points.to_vec()).unwrap()
}

/// The storm surges at Hook of Holland, in metres.
fn surge(height: f64) -> f64 {
    (-(height - 1.96) / 0.33).exp().min(1.0)
}

fn surge_cuts() -> [f64; 14] {
    CUTS.map(|chance| 1.96 - 0.33 * chance.ln())
}

/// The Delta Committee published 5.83 m. The closed form is 1.96 + 0.33 ln(24,200 / (0.33 · 0.015 · 40.1)).
#[test]
fn the_delta_committees_dike_is_reproduced() {
    let curve = line(&[[3.25, 24_200.0], [4.0, 24_200.0]]);
    let damage = Damage::new(&curve, &surge_cuts());
    let cost = line(&[[3.25, 110.0], [8.25, 110.0 + 5.0 * 40.1]]);
    let best = damage.under(surge).least_cost(&cost, present_value(0.015, None));
    assert!((best.level - 5.83).abs() < 0.006, "{best:?}");
    assert!((best.level - 1.96 - 0.33 * (24_200.0_f64 / (0.33 * 0.015 * 40.1)).ln()).abs() < 1e-3);
    assert!((best.total_cost - (110.0 + 40.1 * (best.level - 3.25 + 0.33))).abs() < 0.05);
}

#[test]
fn the_expected_damage_has_its_closed_form_however_wide_the_curve() {
    for end in [3.0, 4.0, 1e4] {
        let curve = line(&[[2.5, 10.0], [end, 10.0 + 100.0 * (end - 2.5)]]);
        let damage = Damage::new(&curve, &surge_cuts());
        let expected = 10.0 * surge(2.5) + 100.0 * 0.33 * (surge(2.5) - surge(end));
        let by_nodes: f64 =
            damage.nodes().iter().map(|(level, weight)| weight * surge(*level)).sum();
        for found in [damage.under(surge).expected(), by_nodes] {
            assert!((found / expected - 1.0).abs() < 1e-3, "{found} is not {expected}");
        }
    }
    assert!((present_value(0.05, Some(2.0)) - 1.0 / 1.05 - 1.0 / 1.1025).abs() < 1e-12);
}

/// Years of ten days, with these flows and none where they are negative.
fn series(flows: &[f64]) -> (Record, Series) {
    let point =
        |(&value, day): (&f64, i32)| Point { time: day.into(), water_year: day / 10, value };
    let points = flows.iter().zip(0..).map(point).filter(|point| point.value >= 0.0).collect();
    let year = |number| Year::new(Some(number), Flood::Exact(1.0), Origin::Gauged);
    (
        Record::new((0..flows.len() as i32 / 10).map(year).collect()),
        Series { points, ..Series::default() },
    )
}

#[test]
fn a_window_needs_all_its_days_and_belongs_to_the_year_of_its_later_middle_day() {
    let mut flows = [1.0; 30];
    (flows[8], flows[9], flows[10], flows[11]) = (4.0, 8.0, 6.0, 2.0);
    (flows[23], flows[24], flows[25]) = (20.0, -1.0, 24.0);
    let (peaks, series) = series(&flows);
    let (found, hidden) = record(&peaks, &series, &daily_means(&series).unwrap(), 4);
    assert_eq!(Vec::from_iter(found.values()), [19.0 / 4.0, 20.0 / 4.0, 27.0 / 4.0]);
    assert_eq!(hidden, [2]);
}

#[test]
fn a_days_mean_weighs_its_readings_by_the_time_that_they_hold() {
    let hours = [0.0, 6.0, 12.0, 13.0, 14.0, 18.0, 24.0, 25.0, 26.0, 27.0];
    let point = |&hour: &f64| Point {
        time: hour / 24.0,
        water_year: 0,
        value: if (12.0..14.0).contains(&hour) { 13.0 } else { 1.0 },
    };
    let means =
        daily_means(&Series { points: hours.iter().map(point).collect(), ..Series::default() })
            .unwrap();
    assert!(matches!(means[..], [Point { value, .. }] if (value - 2.0).abs() < 1e-12), "{means:?}");
}

#[test]
fn a_pattern_is_aligned_on_its_peak_and_refuses_a_gap() {
    let mut flows = [1.0; 40];
    for (peak, size) in [(4, 10.0), (15, 20.0), (24, 40.0), (35, 80.0)] {
        (flows[peak - 1], flows[peak], flows[peak + 1]) = (0.5 * size, size, 0.25 * size);
    }
    flows[36] = -1.0;
    let (record, series) = series(&flows);
    let typical = Pattern::typical(&series, &record, 0.0).unwrap();
    assert_eq!((&typical.shares[1..4], typical.years), (&[0.5, 1.0, 0.25][..], vec![0, 1, 2]));
    let date = "1970-02-06".into();
    assert_eq!(
        Pattern::of_year(&series, 3, 0.0).err(),
        Some(DesignError::GapInPattern { year: 3, date })
    );
}

#[test]
fn a_balanced_hydrograph_has_its_peak_and_its_volumes() {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for _ in 0..200 {
        let (width, second, step) = (
            rng.random_range(1.0..8.0),
            rng.random_range(0.0..0.5),
            [1.0, 6.0, 24.0][rng.random_range(0..3)],
        );
        let bell = |days: f64| (1.0 + (days / width).powi(2)).recip();
        let point = |k: i32| {
            let days = f64::from(k) * step / 24.0;
            [24.0 * days, 0.1 + bell(days - 30.0) + second * bell(days - 42.0)]
        };
        let pattern =
            Pattern::given(&Vec::from_iter((0..(60.0 * 24.0 / step) as i32).map(point))).unwrap();
        let decay = rng.random_range(0.1..0.3);
        let volumes =
            [3, 7, 30].map(|days| Volume { days, mean: 100.0 * f64::from(days).powf(-decay) });
        let flows = Hydrograph::new(&pattern, 100.0, &volumes).unwrap().discharges;
        assert_eq!(flows.iter().copied().fold(0.0, f64::max), 100.0);
        for Volume { days, mean } in volumes {
            let length = (f64::from(days) * 24.0 / step) as usize;
            let largest =
                flows.windows(length).map(|window| window.iter().sum::<f64>()).fold(0.0, f64::max);
            assert!(
                (largest / (mean * length as f64) - 1.0).abs() < 5e-3,
                "{days} {width} {second} {step}"
            );
        }
    }
}

#[test]
fn a_ring_that_rises_above_the_one_within_it_is_named() {
    let pattern = Pattern::given(
        &[1.0, 2.0, 3.0, 4.0, 10.0, 4.0, 3.0, 2.0, 1.0]
            .iter()
            .zip(0..)
            .map(|(&flow, day)| [24.0 * f64::from(day), flow])
            .collect::<Vec<_>>(),
    )
    .unwrap();
    let balanced = |mean| {
        Hydrograph::new(&pattern, 10.0, &[Volume { days: 3, mean: 6.0 }, Volume { days: 5, mean }])
            .unwrap()
    };
    assert_eq!(balanced(4.4).discharges[2..7], [2.0, 4.0, 10.0, 4.0, 2.0]);
    assert_eq!((balanced(4.4).distorted, balanced(5.8).distorted), (vec![], vec![5]));
}
