//! What only figures show, and so no test of the command can see.

use super::design::Inputs;
use super::scenario;
use crate::engine::record::Record;
use crate::input::study::{ScenarioPlan, Settings};

#[test]
fn a_classical_curve_passes_through_its_own_table() {
    let keys = "distributions = ['gumbel']\nreturn_periods = [1.005, 500]\nlow_outliers = 300\n\
                classical = [{ distribution = 'gumbel', method = 'maximum-likelihood' }]";
    let settings = Settings::resolve(&[&toml::from_str(keys).unwrap()], None);
    let plan = ScenarioPlan { id: "a".into(), name: None, settings };
    let values = [0, 0, 0, 0, 412, 388, 530, 297, 645, 471, 356, 702, 433, 509];
    let (record, curves) = (Record::of_values(values.map(f64::from)), Default::default());
    let inputs = Inputs {
        station_id: "a",
        unit: None,
        record: Some(&record),
        rating: None,
        curves: &curves,
    };
    let (scenario, _) = scenario::analyse(&plan, &inputs, crate::results::Detail::Curves).unwrap();
    let fit = &scenario.classical[0];
    for (level, point) in fit.levels.iter().zip([fit.curve[0], fit.curve[fit.curve.len() - 1]]) {
        assert!((point.1 / level.value.unwrap() - 1.0).abs() < 1e-9, "{point:?}");
    }
}
