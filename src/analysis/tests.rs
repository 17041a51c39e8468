//! What only reports show, and so no test of the command can see in full precision.

use super::design::Inputs;
use super::scenario;
use crate::engine::record::Record;
use crate::input::study::{ScenarioPlan, Settings};
use crate::results::review::Variant;
use crate::results::{Combined, Detail, Level, Scenario, sorted};
use rand::{RngExt, SeedableRng};

fn with_curves(keys: &str, values: impl IntoIterator<Item = f64>) -> Scenario {
    analysed(keys, values, Detail::Curves)
}

fn analysed(keys: &str, values: impl IntoIterator<Item = f64>, detail: Detail) -> Scenario {
    let settings = Settings::resolve(&[&toml::from_str(keys).unwrap()], None);
    let plan = ScenarioPlan { id: "a".into(), name: None, settings };
    let (record, curves) = (Record::of_values(values), Default::default());
    let inputs = Inputs {
        station_id: "a",
        unit: None,
        record: Some(&record),
        rating: None,
        curves: &curves,
    };
    scenario::analyse(&plan, &inputs, detail).unwrap().0
}

#[test]
fn the_limits_along_a_curve_are_those_of_a_table_at_its_periods() {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for (years, dry) in [(12, 0), (25, 0), (60, 0), (30, 12)] {
        let mut flood = |_| 100.0 * (0.5 * rng.sample::<f64, _>(rand_distr::StandardNormal)).exp();
        let values = Vec::from_iter((0..years).map(&mut flood).chain(vec![0.0; dry]));
        let families = "distributions = ['gumbel', 'gev', 'lognormal']";
        let curve = with_curves(families, values.clone()).combined.curve;
        let periods = Vec::from_iter(curve.iter().map(|level| level.return_period));
        let table = with_curves(&format!("{families}\nreturn_periods = {periods:?}"), values);
        for (found, wanted) in curve.iter().zip(&table.combined.levels) {
            for ends in [[found.lower, wanted.lower], [found.upper, wanted.upper]] {
                let [found, wanted] = ends.map(Option::unwrap);
                assert!((found - wanted).abs() < 0.001 * wanted.max(100.0), "{years}: {ends:?}");
            }
        }
    }
}

#[test]
fn a_curve_rises_through_the_periods_of_the_table_that_it_has_room_for() {
    let values = [412, 388, 530, 297, 645, 471, 356, 702, 433, 509].map(f64::from);
    for (table, on_curve) in [("[2, 10, 100, 1250]", 4), ("[1.001, 99, 100, 101, 500]", 2)] {
        let keys = format!("distributions = ['gumbel']\nreturn_periods = {table}");
        let Combined { levels, curve } = with_curves(&keys, values).combined;
        let point = |level: &Level| (level.return_period, level.lower, level.bayes, level.upper);
        let shared =
            levels.iter().filter(|level| curve.iter().any(|other| point(other) == point(level)));
        assert_eq!((shared.count(), curve.len()), (on_curve, 20), "{table}");
        assert!(curve.is_sorted_by(|a, b| a.return_period < b.return_period && a.bayes < b.bayes));
    }
}

#[test]
fn the_sensitivity_table_has_the_levels_of_full_fits_to_the_changed_records() {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(2);
    let all = "['weibull', 'generalised-gamma', 'lognormal', 'gumbel', 'gev', 'log-pearson3']";
    for (years, families) in [(12, all), (40, all), (90, all), (20, "['gev']"), (60, "['gev']")] {
        let mut flood = |_| 100.0 * (0.4 * rng.sample::<f64, _>(rand_distr::StandardNormal)).exp();
        let values = sorted((0..years).map(&mut flood).collect());
        let keys = format!("distributions = {families}\nreturn_periods = [100]");
        let variants = analysed(&keys, values.clone(), Detail::Report).sensitivity.variants;
        let [(Variant::WithoutLargest { .. }, without), (Variant::NewRecord { flood }, with), ..] =
            variants[..]
        else {
            panic!("a variant is missing");
        };
        for (found, changed) in
            [(without, values[..years - 1].to_vec()), (with, [values, vec![flood]].concat())]
        {
            let wanted = with_curves(&keys, changed).combined.levels[0].bayes.unwrap();
            assert!((found / wanted - 1.0).abs() < 0.001, "{years}: {found} {wanted}");
        }
    }
}

#[test]
fn a_classical_curve_passes_through_its_own_table() {
    let keys = "distributions = ['gumbel']\nreturn_periods = [1.005, 500]\nlow_outliers = 300\n\
                classical = [{ distribution = 'gumbel', method = 'maximum-likelihood' }]";
    let values = [0, 0, 0, 0, 412, 388, 530, 297, 645, 471, 356, 702, 433, 509];
    let scenario = with_curves(keys, values.map(f64::from));
    let fit = &scenario.classical[0];
    for (level, point) in fit.levels.iter().zip([fit.curve[0], fit.curve[fit.curve.len() - 1]]) {
        assert!((point.1 / level.value.unwrap() - 1.0).abs() < 1e-9, "{point:?}");
    }
}
