//! What a missing year means, whichever way it went missing.

use super::history::{History, Period};
use super::*;
use crate::engine::diagnostic::Diagnostic;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn gauged(number: i32, value: f64) -> Year {
    Year::new(Some(number), Flood::new(Some(value), None, None), Origin::Gauged)
}

/// The years 1980 to 2019, between 300 and 800, after these.
fn record_after(earlier: &[Year]) -> Record {
    let steady =
        (0..40_i32).map(|k| gauged(1980 + k, f64::from(300 + (k + 1).pow(3) * 7 % 101 * 5)));
    Record::new(earlier.iter().cloned().chain(steady).collect())
}

fn period(first: i32, last: i32, threshold: f64) -> History {
    History {
        periods: vec![Period { years: [first, last], threshold, ceiling: None }],
        floods: Vec::new(),
    }
}

fn codes(record: Record, history: &History) -> Vec<&'static str> {
    let record = record.with_history(history).unwrap();
    history_checks::check(&record, history, &[]).iter().map(Diagnostic::code).collect()
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_year_that_is_left_out_is_neither_a_flood_nor_quiet(
        first_kept in 1980..2000,
        withheld in prop::collection::vec(0..40_usize, 0..8),
        period_end in 1950..2030,
    ) {
        let record = record_after(&[]).within([first_kept, 2019]).unwrap().withholding(&withheld);
        let kept = record.gauged().count();
        let evidence = record.with_history(&period(1900, period_end, 900.0)).unwrap().evidence(&[]).unwrap();
        let never_gauged = (1900..=period_end).filter(|year| !(1980..=2019).contains(year)).count();
        prop_assert_eq!(evidence.exact.len(), kept);
        prop_assert_eq!(evidence.intervals, [Interval { lower: None, upper: Some(900.0), count: never_gauged as f64 }]);
    }
}

#[test]
fn a_historic_peak_counts_within_a_period_only() {
    let historic = |number| Year {
        origin: Origin::Historic,
        left_out: Some(Omission::Unperceived),
        ..gauged(number, 1000.0)
    };
    let record = record_after(&[historic(1850), historic(1910)]);
    let with_period = record.clone().with_history(&period(1900, 1979, 900.0)).unwrap();
    assert_eq!(with_period.floods().map(|year| year.number).collect::<Vec<_>>(), [Some(1910)]);
    assert_eq!(with_period.quiet().count(), 79);
    assert_eq!(codes(record, &period(1900, 1979, 900.0)), ["historic-peak-unused"]);
}

#[test]
fn history_cannot_run_far_beyond_the_record() {
    let error = record_after(&[]).with_history(&period(1800, 19_500, 900.0)).unwrap_err();
    assert!(matches!(error, RecordError::ImpossibleYear { year: 19_500, in_period: true, .. }));
    let flood = History { periods: Vec::new(), floods: vec![(2910, Flood::Exact(900.0))] };
    assert!(Record::of_values([1.0]).with_history(&flood).is_err());
    let projection = record_after(&[gauged(2100, 500.0)]);
    assert!(projection.with_history(&period(2020, 2099, 900.0)).is_ok());
}

#[test]
fn large_floods_decades_before_the_gauge_stand_alone_and_ordinary_years_do_not() {
    let none = History::default();
    let old_floods = [gauged(1861, 1000.0), gauged(1862, 950.0), gauged(1930, 900.0)];
    assert_eq!(codes(record_after(&old_floods), &none), ["flood-outside-perception"]);
    assert_eq!(codes(record_after(&old_floods), &period(1850, 1979, 850.0)), [""; 0]);
    assert_eq!(codes(record_after(&[gauged(1930, 900.0), gauged(1931, 310.0)]), &none), [""; 0]);
    assert_eq!(codes(record_after(&[gauged(1976, 900.0)]), &none), [""; 0]);
}

#[test]
fn floods_noted_for_their_size_are_no_fair_sample() {
    let record = record_after(&[gauged(1976, 900.0)]);
    assert_eq!(record.systematic().len(), 41);
    assert_eq!(record.with_history(&period(1900, 2019, 850.0)).unwrap().systematic().len(), 40);
}

#[test]
fn history_in_another_unit_or_against_the_record_is_noticed() {
    let with_flood = |value: f64| History {
        floods: vec![(1946, Flood::Exact(value))],
        ..period(1800, 1979, 1000.0)
    };
    assert_eq!(codes(record_after(&[]), &with_flood(1300.0)), [""; 0]);
    for factor in [35.3, 1.0 / 35.3] {
        assert_eq!(codes(record_after(&[]), &with_flood(1300.0 * factor)), ["unit-slip"]);
        assert_eq!(codes(record_after(&[]), &period(1800, 1979, 1000.0 * factor)), ["unit-slip"]);
    }
    // Half of the gauged years pass a threshold that none of 180 earlier ones is said to reach.
    assert_eq!(codes(record_after(&[]), &period(1800, 1979, 550.0)), ["history-conflict"]);
}

#[test]
fn a_year_below_a_threshold_is_no_proof_of_flow() {
    let less_than = Year::new(Some(1978), Flood::Below(200.0), Origin::Gauged);
    let written = record_after(&[less_than, gauged(1979, 0.0)]);
    let perceived = record_after(&[gauged(1979, 0.0)]).with_history(&period(1978, 1978, 200.0));
    let [written, perceived] =
        [written, perceived.unwrap()].map(|record| record.evidence(&[]).unwrap());
    assert_eq!((written.intervals, written.flowing), (perceived.intervals, perceived.flowing));
}
