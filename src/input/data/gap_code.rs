//! Finds a number that stands for a gap although nothing says so, by its being out of character.

use super::readings::Reading;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::record::Record;
use std::collections::HashSet;

/// The ends of 16-bit whole numbers.
const LIMITS: [f64; 2] = [32_767.0, 65_535.0];
/// A measured value seldom has so many digits that are all the same.
const TELLING_DIGITS: usize = 4;
/// A value is repeated if it stands in so many years, or on so many days of a series.
const FEWEST_YEARS: usize = 3;
const FEWEST_DAYS: usize = 5;
/// It is too frequent if it has this many times the count of the usual value near it.
const FREQUENCY_FACTOR: usize = 5;
const NEIGHBOURS: usize = 6;
const NEAR_SHARE: f64 = 0.1;
/// The largest or the most negative value stands apart if it is this many times the next.
const APART_FACTOR: f64 = 1.5;

/// The digits of a number that looks like a code, such as 999.9 or 8888; none for any other.
#[inline]
fn code_digits(value: f64) -> Option<usize> {
    // The last two digits of such a number or of a limit. One test that is seldom true is far quicker
    // than several that the processor cannot foretell.
    const IS_ENDING: [bool; 100] = {
        let mut is = [false; 100];
        (is[77], is[88], is[99], is[67], is[35]) = (true, true, true, true, true);
        is
    };
    // The least code is 99, so all smaller values are tested as 98.
    let ending = (value as i64).max(98) as u64 % 100;
    if IS_ENDING[ending as usize] { repeated_digits(value) } else { None }
}

#[cold]
fn repeated_digits(value: f64) -> Option<usize> {
    let mut whole = value as u64;
    let digit = whole % 10;
    if digit < 7 {
        return LIMITS.contains(&value).then_some(TELLING_DIGITS);
    }
    while whole % 10 == digit {
        whole /= 10;
    }
    // Writing out digits is slow, and the first decimal rules out most numbers.
    let may_be = whole == 0 && (value.fract() == 0.0 || (10.0 * value.fract()) as u64 + 1 >= digit);
    let text = may_be.then(|| value.to_string().replace('.', ""));
    let text = text.filter(|text| text.bytes().all(|byte| u64::from(byte - b'0') == digit));
    text.map(|text| text.len()).or(LIMITS.contains(&value).then_some(TELLING_DIGITS))
}

struct Values<'a, Rows> {
    rows: Rows,
    record: &'a Record,
    is_annual: bool,
    largest: f64,
}

impl<'a, Rows: Iterator<Item = &'a Reading> + Clone> Values<'a, Rows> {
    fn all(&self) -> impl Iterator<Item = f64> {
        self.rows.clone().filter_map(|row| row.value())
    }

    /// The days, or the rows without a day, that have a value.
    fn occasions(&self, value: f64) -> usize {
        let rows = self.rows.clone().filter(|row| row.value() == Some(value));
        rows.map(|row| row.day().ok_or(row.line)).collect::<HashSet<_>>().len()
    }

    fn years_with_maximum(&self, value: f64) -> Vec<i32> {
        let years = self.record.gauged().filter(|year| year.flood.at_least() == value);
        years.filter_map(|year| year.number).collect()
    }

    /// Whether a value is far more frequent than the different ones next to it on either side.
    fn is_too_frequent(&self, value: f64) -> bool {
        let mut near: Vec<f64> =
            self.all().filter(|other| (other / value - 1.0).abs() < NEAR_SHARE).collect();
        near.sort_unstable_by(f64::total_cmp);
        let runs: Vec<&[f64]> = near.chunk_by(|a, b| a == b).collect();
        let at = runs.partition_point(|run| run[0] < value);
        let around = &runs[at.saturating_sub(NEIGHBOURS)..runs.len().min(at + NEIGHBOURS + 1)];
        let others = around.iter().filter(|run| run[0] != value).map(|run| run.len());
        let usual = others.clone().sum::<usize>().div_ceil(others.count().max(1)).max(1);
        runs[at].len() >= FREQUENCY_FACTOR * usual
    }

    fn stands_apart(&self, value: f64) -> bool {
        let others = self.all().filter(|&other| other != value);
        let nearest_share = others.map(|other| other / value).fold(f64::MIN, f64::max);
        (f64::MIN < nearest_share) && APART_FACTOR * nearest_share <= 1.0
    }

    fn is_code(&self, value: f64) -> bool {
        let occasions = self.occasions(value);
        if value < 0.0 {
            let digits: HashSet<char> =
                value.to_string().chars().filter(char::is_ascii_digit).collect();
            let is_like_code = value.fract() == 0.0 || digits.len() == 1;
            let is_alone = self.all().all(|other| other >= 0.0 || other == value);
            let is_repeated =
                occasions >= FEWEST_YEARS || is_alone && digits.len() == 1 && value <= -1.0;
            return is_like_code && is_repeated && self.stands_apart(value);
        }
        let Some(digits) = code_digits(value) else {
            return occasions >= FEWEST_YEARS && self.stands_apart(value);
        };
        let is_telling = digits >= TELLING_DIGITS;
        let is_nines = value.to_string().starts_with('9');
        let years = if self.is_annual { occasions } else { self.years_with_maximum(value).len() };
        value == self.largest
            && (is_telling && is_nines || occasions > 1 && (is_telling || is_nines && digits > 2))
            || digits > 2 && years + usize::from(is_telling) >= FEWEST_YEARS
            || occasions >= FEWEST_DAYS && self.is_too_frequent(value)
    }
}

/// The values of these rows that seem to be codes for a gap, in the file's own unit. Those that are
/// `abrupt` are known to be.
pub fn suspects<'a>(
    rows: impl Iterator<Item = &'a Reading> + Clone,
    record: &'a Record,
    is_annual: bool,
    abrupt: Vec<f64>,
) -> Vec<Diagnostic> {
    let (mut least, mut largest) = (0.0, 0.0);
    // Among these are all rows with the largest value, and all that look like a code.
    let mut notable = Vec::new();
    for value in rows.clone().filter_map(|row| row.value()) {
        if value < least || value >= largest || code_digits(value).is_some() {
            (least, largest) = (value.min(least), value.max(largest));
            notable.push(value);
        }
    }
    notable.sort_unstable_by(f64::total_cmp);
    let may_be_code = |equal: &&[f64]| match code_digits(equal[0]) {
        Some(_) => equal[0] == largest || equal.len() > 1,
        None if equal[0] < 0.0 => equal[0] == least,
        None => equal[0] == largest && largest > 0.0 && equal.len() >= FEWEST_YEARS,
    };
    let mut candidates =
        Vec::from_iter(notable.chunk_by(|a, b| a == b).filter(may_be_code).map(|equal| equal[0]));
    let values = Values { rows, record, is_annual, largest };
    candidates.retain(|&value| values.is_code(value));
    candidates.extend(abrupt);
    candidates.sort_by(f64::total_cmp);
    candidates.dedup();
    let diagnostic = |value: f64| Diagnostic::GapCode {
        value,
        rows: values.all().filter(|&other| other == value).count(),
        years: values.years_with_maximum(value),
    };
    candidates.into_iter().map(diagnostic).collect()
}
