//! Tests of whether a record is what the analysis takes it for: independent draws of one distribution.

use super::history_checks::{SLIP_DEVIATIONS, SLIP_FACTOR};
use super::{Code, Omission, Record, SHORT_RECORD, Year};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::numeric::sample::{mean_and_variance, sorted};
use crate::engine::numeric::special::normal_tails;
use chrono::{Datelike, NaiveDate};
use serde::Serialize;

/// Peaks within so many days are one flood, and a large river takes this long to fall.
const ONE_FLOOD_DAYS: i64 = 7;
const LONGEST_RECESSION: i64 = 20;
/// Three tests run on every station, so a warning takes more than the usual 5%.
pub const SIGNIFICANCE: f64 = 0.01;

/// (The fewest values, the least serial correlation) at which values without dates of their own
/// look like a daily series. Hardly any gauge has 250 years, and days follow each other closely.
const LIKE_DAYS: [(usize, f64); 2] = [(250, 0.3), (60, 0.75)];

/// The outcome of a statistical test.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(feature = "readers", derive(schemars::JsonSchema))]
pub struct Test {
    /// The test's statistic.
    pub statistic: f64,
    /// Its p-value.
    pub p: f64,
}

/// The statistical tests of a record.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "readers", derive(schemars::JsonSchema))]
pub struct Checks {
    /// The Mann–Kendall test. Its statistic is z, corrected for ties.
    pub trend: Test,
    /// Pettitt's test. Its statistic is K.
    pub step_change: Test,
    /// The last year before the most likely step. For a record without years, it is the number of
    /// values before the step.
    pub step_after: i32,
    /// The test of the rank correlation of successive years.
    pub serial_correlation: Test,
    /// The number of different values in the record.
    pub distinct_values: usize,
}

/// Ranks from 1, with ties averaged.
fn ranks(values: &[f64], sorted: &[f64]) -> Vec<f64> {
    values
        .iter()
        .map(|x| {
            0.5 * (sorted.partition_point(|y| y < x) + sorted.partition_point(|y| y <= x) + 1)
                as f64
        })
        .collect()
}

fn two_sided(z: f64) -> f64 {
    2.0 * normal_tails(z.abs()).above
}

fn mann_kendall(values: &[f64], sorted: &[f64]) -> Test {
    // A Fenwick tree counts the earlier values below and above each one.
    let mut tree = vec![0_i64; values.len() + 1];
    let below = |tree: &[i64], rank: usize| {
        std::iter::successors(Some(rank), |&k| (k > 0).then(|| k & (k - 1)))
            .map(|k| tree[k])
            .sum::<i64>()
    };
    let mut score = 0;
    for (earlier, x) in values.iter().enumerate() {
        let mut rank = sorted.partition_point(|y| y < x) + 1;
        score += below(&tree, rank - 1) - (earlier as i64 - below(&tree, rank));
        while rank < tree.len() {
            tree[rank] += 1;
            rank += rank & rank.wrapping_neg();
        }
    }
    let term = |n: usize| (n * (n - 1)) as f64 * (2 * n + 5) as f64 / 18.0;
    let variance = term(values.len())
        - sorted.chunk_by(|a, b| a == b).map(|ties| term(ties.len())).sum::<f64>();
    let z = (score - score.signum()) as f64 / variance.sqrt();
    Test { statistic: z, p: two_sided(z) }
}

/// Pettitt's (1979) test, and the index of the last value before the change.
fn pettitt(ranks: &[f64]) -> (Test, usize) {
    let (n, mut sum, mut best) = (ranks.len() as f64, 0.0, (0.0, 0));
    for (index, rank) in ranks.iter().enumerate() {
        sum += 2.0 * rank - (n + 1.0);
        if f64::abs(sum) > best.0 {
            best = (sum.abs(), index);
        }
    }
    (
        Test {
            statistic: best.0,
            p: (2.0 * (-6.0 * best.0 * best.0 / (n.powi(3) + n * n)).exp()).min(1.0),
        },
        best.1,
    )
}

/// Spearman's, one-sided. None for fewer than four pairs, or if one side does not vary.
pub fn rank_correlation(pairs: &[(f64, f64)]) -> Option<Test> {
    let (first, second): (Vec<f64>, Vec<f64>) = pairs.iter().copied().unzip();
    let middle = 0.5 * (pairs.len() + 1) as f64;
    let [first, second] = [first, second].map(|values| ranks(&values, &sorted(values.clone())));
    let products = |a: &[f64], b: &[f64]| {
        a.iter().zip(b).map(|(a, b)| (a - middle) * (b - middle)).sum::<f64>()
    };
    let statistic =
        products(&first, &second) / (products(&first, &first) * products(&second, &second)).sqrt();
    (pairs.len() > 3 && statistic.is_finite()).then(|| Test {
        statistic,
        p: normal_tails(statistic * (pairs.len() as f64 - 1.0).sqrt()).above,
    })
}

/// Only years that follow each other are paired.
fn serial_correlation(ranks: &[f64], years: &[i32]) -> Test {
    let (mean, variance) = mean_and_variance(ranks.iter().copied());
    let products: Vec<f64> = (1..ranks.len())
        .filter(|&k| years[k] == years[k - 1] + 1)
        .map(|k| (ranks[k] - mean) * (ranks[k - 1] - mean))
        .collect();
    let pairs = products.len().max(1) as f64;
    let correlation = products.iter().sum::<f64>() / (pairs * variance);
    Test {
        statistic: correlation,
        p: two_sided((correlation + 1.0 / (ranks.len() as f64 - 1.0)) * pairs.sqrt()),
    }
}

/// The widest gap in the sorted logarithms, if it is wide for the larger group beside it and the
/// study has not confirmed the others.
fn unit_slip(record: &Record) -> Option<Diagnostic> {
    let unconfirmed = || record.gauged().filter(|year| !year.codes.has(Code::Confirmed));
    let sorted = sorted(unconfirmed().filter_map(|year| year.flood.value()).collect());
    let positive = &sorted[sorted.partition_point(|&x| x <= 0.0)..];
    let gap_before = |place: usize| positive[place] / positive[place - 1];
    let widest = (1..positive.len()).max_by(|&a, &b| gap_before(a).total_cmp(&gap_before(b)))?;
    let (ratio, (low, high)) = (gap_before(widest), positive.split_at(widest));
    let (rest, odd) = if low.len() >= high.len() { (low, high) } else { (high, low) };
    let log_sd = mean_and_variance(rest.iter().map(|x| x.ln())).1.sqrt();
    let is_odd = |year: &&Year| {
        year.flood.value().is_some_and(|x| (odd[0]..=odd[odd.len() - 1]).contains(&x))
    };
    (ratio >= SLIP_FACTOR && ratio.ln() >= SLIP_DEVIATIONS * log_sd).then(|| Diagnostic::UnitSlip {
        values: odd.len(),
        least: odd[0],
        years: unconfirmed().filter(is_odd).filter_map(|year| year.number).collect(),
        ratio,
    })
}

/// Whether at most half of the positive values are distinct, or a fifth of them are the same.
fn has_many_ties(sorted: &[f64]) -> bool {
    // Rounding alone ties the values of a very long record.
    const LONGEST_JUDGED: usize = 100;
    let positive = &sorted[sorted.partition_point(|&x| x <= 0.0)..];
    let ties = || positive.chunk_by(|a, b| a == b).map(<[f64]>::len);
    let most_tied = ties().max().unwrap_or(0);
    2 * ties().count() <= positive.len().min(LONGEST_JUDGED)
        || (most_tied >= 3 && 5 * most_tied >= positive.len())
}

/// What the file's codes say, and the large floods that were lost with an incomplete year.
fn remarks(record: &Record, sorted: &[f64]) -> Vec<Diagnostic> {
    let coded = |codes: &[Code]| {
        let in_play = |year: &&Year| matches!(year.left_out, None | Some(Omission::Unperceived));
        let years = record
            .years()
            .iter()
            .filter(in_play)
            .filter(|year| codes.iter().any(|&code| year.codes.has(code)));
        Some(years.filter_map(|year| year.number).collect::<Vec<_>>()).filter(|all| !all.is_empty())
    };
    let largest_tenth = sorted.iter().rev().nth(sorted.len() / 10);
    let lost_floods = record.years().iter().filter(|year| {
        matches!(year.left_out, Some(Omission::TooFewDays { .. } | Omission::TooFewMonths { .. }))
            && largest_tenth.is_some_and(|&large| year.flood.at_least() > large)
    });
    let regulated = coded(&[Code::PerhapsRegulated, Code::Regulated])
        .map(|years| Diagnostic::Regulated { years });
    let urbanised = coded(&[Code::Urbanised]).map(|years| Diagnostic::Urbanised { years });
    let dropped =
        lost_floods.filter_map(|year| Some(Diagnostic::DroppedFlood { year: year.number? }));
    let taken_as_exact = record.interrupted().filter(|year| year.flood.value().is_some());
    let years: Vec<i32> = taken_as_exact.filter_map(|year| year.number).collect();
    let interrupted = (!years.is_empty()).then_some(Diagnostic::InterruptedFloods { years });
    let of_years = [regulated, urbanised, interrupted].into_iter().flatten();
    of_years.chain(dropped).chain(shared_floods(record)).collect()
}

/// The floods that are the maximum of two years: one ends with the flood, and the next starts in it.
fn shared_floods(record: &Record) -> Option<Diagnostic> {
    let date = |year: &Year| {
        let date = year.date.filter(|_| year.flood.at_least() > 0.0)?;
        NaiveDate::from_ymd_opt(date.year, date.month.into(), date.day?.into())
    };
    let peaks: Vec<(i32, NaiveDate)> =
        record.gauged().filter_map(|year| year.number.zip(date(year))).collect();
    let is_shared = |pair: &&[(i32, NaiveDate)]| {
        let (first, second) = (pair[0].1, pair[1].1);
        // A maximum on a year's first or last day is a recession or a rise, and no peak.
        let is_cut = second.day() == 1 || first.succ_opt().is_some_and(|next| next.day() == 1);
        (second - first).num_days().abs() <= if is_cut { LONGEST_RECESSION } else { ONE_FLOOD_DAYS }
    };
    let years: Vec<i32> =
        peaks.windows(2).filter(is_shared).flat_map(|pair| [pair[0].0, pair[1].0]).collect();
    (!years.is_empty()).then_some(Diagnostic::SharedFlood { years })
}

impl Checks {
    /// The tests of the exact gauged values; none if there are too few, or all are the same.
    fn of(record: &Record, sorted: &[f64]) -> Option<Self> {
        if sorted.len() < 4 || sorted.first() == sorted.last() {
            return None;
        }
        let numbered = record.gauged().zip(1..);
        let (years, values): (Vec<i32>, Vec<f64>) = numbered
            .filter_map(|(year, place)| Some((year.number.unwrap_or(place), year.flood.value()?)))
            .unzip();
        let ranks = ranks(&values, sorted);
        let (step_change, last_before) = pettitt(&ranks);
        Some(Self {
            trend: mann_kendall(&values, sorted),
            step_change,
            step_after: years[last_before],
            serial_correlation: serial_correlation(&ranks, &years),
            distinct_values: sorted.chunk_by(|a, b| a == b).count(),
        })
    }

    fn diagnostics(&self, record: &Record, sorted: &[f64]) -> Vec<Diagnostic> {
        let (trend, step, serial) = (self.trend, self.step_change, self.serial_correlation);
        let (values, correlation) = (sorted.len(), serial.statistic);
        let like_days =
            LIKE_DAYS.iter().any(|&(many, close)| values >= many && correlation >= close);
        let is_found = |test: Test| test.p < SIGNIFICANCE;
        let (after, dated) = (self.step_after, record.is_dated());
        let diagnostics = [
            (like_days && record.gauged().all(|year| year.date.is_none()))
                .then_some(Diagnostic::DailySeries { values, correlation }),
            is_found(trend)
                .then_some(Diagnostic::Trend { rising: trend.statistic > 0.0, p: trend.p }),
            is_found(step).then_some(Diagnostic::StepChange { after, dated, p: step.p }),
            is_found(serial).then_some(Diagnostic::SerialCorrelation { correlation, p: serial.p }),
            has_many_ties(sorted)
                .then_some(Diagnostic::ManyTies { distinct: self.distinct_values, years: values }),
            unit_slip(record),
        ];
        diagnostics.into_iter().flatten().collect()
    }
}

/// The tests and diagnostics of a station's record. One that cannot be fitted is not tested.
pub fn check(record: &Record) -> (Option<Checks>, Vec<Diagnostic>) {
    let sorted = sorted(record.values().collect());
    let remarks = remarks(record, &sorted);
    if record.check_usable().is_err() {
        return (None, remarks);
    }
    let years = record.gauged().count();
    let short = (years < SHORT_RECORD).then_some(Diagnostic::ShortRecord { years });
    let checks = Checks::of(record, &sorted);
    // Values without years that stand by their size have lost their order in time.
    let is_ranked = !record.is_dated()
        && (record.values().is_sorted() || record.values().is_sorted_by(|a, b| a >= b));
    let is_of_size = |diagnostic: &Diagnostic| {
        matches!(diagnostic, Diagnostic::ManyTies { .. } | Diagnostic::UnitSlip { .. })
    };
    let found = checks.iter().flat_map(|checks| checks.diagnostics(record, &sorted));
    let found = found.filter(|diagnostic| !is_ranked || is_of_size(diagnostic));
    let diagnostics = short
        .into_iter()
        .chain(remarks)
        .chain(found)
        .chain(super::seasons::check(record))
        .collect();
    (checks.filter(|_| !is_ranked), diagnostics)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn codes(values: impl IntoIterator<Item = f64>) -> Vec<&'static str> {
        check(&Record::of_values(values)).1.iter().map(Diagnostic::code).collect()
    }

    /// Values between 100 and 200 in no order.
    fn plain(k: u32) -> f64 {
        100.0 + f64::from(k.pow(3) * 7 % 101)
    }

    #[test]
    fn the_statistics_follow_their_definitions() {
        // S = 4 + 0 + 2 + 1 over the pairs, with one tie of two: var = (5·4·15 − 2·1·9) / 18.
        let record = Record::of_values([1.0, 3.0, 2.0, 3.0, 5.0]);
        let checks = Checks::of(&record, &sorted(record.values().collect())).unwrap();
        assert!((checks.trend.statistic - 6.0 / (282.0_f64 / 18.0).sqrt()).abs() < 1e-12);
        assert_eq!((checks.step_change.statistic, checks.step_after), (5.0, 3));
    }

    #[test]
    fn each_fault_is_found_and_a_plain_record_passes() {
        assert_eq!(codes((1..=50).map(plain)), [""; 0]);
        assert_eq!(codes(sorted((1..=50).map(plain).collect())), [""; 0]);
        assert!(codes((1..=50).map(|k| plain(k) + 2.0 * f64::from(k))).contains(&"trend"));
        assert!(
            codes((1..=50).map(|k| plain(k) + if k > 25 { 60.0 } else { 0.0 }))
                .contains(&"step-change")
        );
        assert!(
            codes((1..=50).map(|k| plain(k / 3) + 0.01 * plain(k))).contains(&"serial-correlation")
        );
        assert_eq!(codes((1..=50).map(|k| (plain(k) / 10.0).round())), ["many-ties"]);
        assert_eq!(
            codes((1..=50).map(|k| plain(k) * if k == 9 { 35.3 } else { 1.0 })),
            ["unit-slip"]
        );
    }

    #[test]
    fn a_daily_series_is_named_and_a_long_record_is_not() {
        let season = |day: u32| plain(day) + 200.0 * (1.0 + (f64::from(day) / 58.0).sin());
        assert_eq!(codes((1..=730).map(season))[0], "daily-series");
        assert!(!codes((1..=730).map(plain)).contains(&"daily-series"));
    }
}
