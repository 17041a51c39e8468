//! Numbers and lists as they stand in a sentence or a table.

use std::sync::Arc;

/// A language's marks in numbers. The functions below write English ones.
#[derive(Clone)]
pub struct Marks {
    pub decimal: Arc<str>,
    pub thousands: Arc<str>,
}

impl Marks {
    pub fn localised(&self, english: &str) -> String {
        let mut text = String::with_capacity(english.len());
        for c in english.chars() {
            match c {
                '.' => text += &self.decimal,
                ',' => text += &self.thousands,
                c => text.push(c),
            }
        }
        text
    }

    /// The same, without a copy if the marks are English.
    fn taken(&self, english: String) -> String {
        if (&*self.decimal, &*self.thousands) == (".", ",") {
            english
        } else {
            self.localised(&english)
        }
    }

    pub fn decimals(&self, value: f64, count: usize) -> String {
        self.taken(decimals(value, count))
    }

    pub fn significant(&self, value: f64, count: usize) -> String {
        self.taken(significant(value, count))
    }

    pub fn digits(&self, value: f64, most: usize) -> String {
        self.taken(digits(value, most))
    }

    pub fn given(&self, value: f64) -> String {
        self.taken(given(value))
    }

    pub fn percent(&self, share: f64) -> String {
        self.taken(percent(share))
    }
}

/// A number to so many decimals, with its thousands grouped and a true minus.
pub fn decimals(value: f64, decimals: usize) -> String {
    match rounded(value, decimals as i32) {
        Some(units) => grouped(itoa::Buffer::new().format(units), decimals as i32, value < 0.0),
        None => exact_decimals(value, decimals),
    }
}

fn exact_decimals(value: f64, decimals: usize) -> String {
    let units = format!("{:.decimals$}", value.abs()).replace('.', "");
    grouped(&units, if value.is_finite() { decimals as i32 } else { 0 }, value < 0.0)
}

/// The size of a number in units of 10^−`decimals`. A report has so many numbers that exact formatting
/// is kept for those that this cannot round: vast ones, and those near the middle between two units.
fn rounded(value: f64, decimals: i32) -> Option<u64> {
    let power = 10_u64.checked_pow(decimals.unsigned_abs())? as f64;
    let units = if decimals < 0 { value.abs() / power } else { value.abs() * power };
    (units < 1e10 && (units.fract() - 0.5).abs() > 1e-4).then_some((units + 0.5) as u64)
}

/// The number that is so many such `units`, which are given as digits.
fn grouped(units: &str, decimals: i32, is_negative: bool) -> String {
    let (count, mut text) = (units.len() as i32, String::with_capacity(2 * units.len() + 8));
    if is_negative && units.bytes().any(|digit| digit != b'0') {
        text.push('−');
    }
    // A digit's place is its power of ten.
    let (first, last) = ((count - 1 - decimals).max(0), -decimals.max(0));
    for place in (last..=first).rev() {
        let index = usize::try_from(count - 1 - decimals - place).ok();
        text.push(
            index.and_then(|index| units.as_bytes().get(index)).map_or('0', |&digit| digit.into()),
        );
        match place {
            0 if last < 0 => text.push('.'),
            1.. if place % 3 == 0 => text.push(','),
            _ => {}
        }
    }
    text
}

/// A number rounded to so many significant digits, all of which are shown.
pub fn significant(value: f64, count: usize) -> String {
    let quickly = || {
        let exponent = (1e-4..1e8).contains(&value.abs()).then(|| value.abs().log10().floor())?;
        let decimals = count as i32 - 1 - exponent as i32;
        // Rounding up to a power of ten would add a digit.
        let units = rounded(value, decimals)
            .filter(|units| units.checked_ilog10() == Some(count as u32 - 1))?;
        Some(grouped(itoa::Buffer::new().format(units), decimals, value < 0.0))
    };
    quickly().unwrap_or_else(|| exactly_significant(value, count))
}

fn exactly_significant(value: f64, count: usize) -> String {
    let scientific = format!("{value:.*e}", count - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or(("", "0"));
    match exponent.parse::<i32>().unwrap_or(0) {
        _ if value == 0.0 => "0".into(),
        exponent @ -5..=8 if value.is_finite() => {
            grouped(&mantissa.replace(['-', '.'], ""), count as i32 - 1 - exponent, value < 0.0)
        }
        _ if !value.is_finite() => decimals(value, 0),
        _ if mantissa.contains('.') => {
            format!("{}e{exponent}", mantissa.trim_end_matches('0').trim_end_matches('.'))
                .replace('-', "−")
        }
        _ => scientific.replace('-', "−"),
    }
}

/// A number to at most so many significant digits.
pub fn digits(value: f64, most: usize) -> String {
    let mut text = significant(value, most);
    if text.contains('.') && !text.contains('e') {
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    }
    text
}

/// A number that the user gave, as it was given.
pub fn given(value: f64) -> String {
    digits(value, 9)
}

pub fn p_value(p: f64) -> String {
    if p < 0.001 { "p < 0.001".into() } else { format!("p = {}", digits(p, 2)) }
}

/// A share as a whole percentage that never claims all or nothing.
pub fn percent(share: f64) -> String {
    if (0.995..1.0).contains(&share) { ">99%".into() } else { percent_change(share) }
}

/// The size of a change as a percentage, which may well be 100.
pub fn percent_change(change: f64) -> String {
    match 100.0 * change {
        0.0 => "0%".into(),
        ..0.1 => "<0.1%".into(),
        few @ ..9.95 => format!("{few:.1}%"),
        many => format!("{many:.0}%"),
    }
}

/// Years as runs: "1950–1953, 1960".
pub fn spans(years: &[i32]) -> String {
    let run = |run: &[i32]| {
        if let [first, .., last] = run { format!("{first}–{last}") } else { run[0].to_string() }
    };
    years.chunk_by(|a, b| (0..=1).contains(&(b - a))).map(run).collect::<Vec<_>>().join(", ")
}

/// "1 year", "2 years".
pub fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", decimals(number as f64, 0), if number == 1 { "" } else { "s" })
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map_or(String::new(), |first| first.to_uppercase().chain(letters).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quick_rounding_agrees_with_that_of_the_standard_library() {
        use rand::{RngExt, SeedableRng};
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for _ in 0..50_000 {
            let whole =
                [rng.random_range(-99_999..99_999), 1000, 9995, 99_999][rng.random_range(0..4)];
            let value = f64::from(whole) * 10_f64.powi(rng.random_range(-12..8));
            let count = rng.random_range(1..16);
            assert_eq!(significant(value, count), exactly_significant(value, count), "{value}");
            let count = count - 1;
            let plain = decimals(value.abs(), count).replace(',', "");
            assert_eq!(plain, format!("{:.count$}", value.abs()));
            assert_eq!(decimals(value, count), exact_decimals(value, count));
        }
    }

    #[test]
    fn a_number_with_an_exponent_is_rounded_and_keeps_its_digits() {
        let shown =
            [4.654e9, 1.669e-7, -3.886e-7, 9.996e10, 2e9].map(|value| significant(value, 3));
        assert_eq!(shown, ["4.65e9", "1.67e−7", "−3.89e−7", "1e11", "2e9"]);
        assert_eq!([given(2.99e9), significant(2.99e9, 1)], ["2.99e9", "3e9"]);
    }

    #[test]
    fn a_brook_and_a_great_river_keep_the_same_digits() {
        let shown =
            [15_388.2, 0.299_96, 999.7, -2125.0, 3.4e12, 0.0].map(|value| significant(value, 3));
        assert_eq!(shown, ["15,400", "0.300", "1,000", "−2,120", "3.4e12", "0"]);
        assert_eq!(
            [0.000_012_34, -0.0999, 9.996].map(|x| significant(x, 2)),
            ["0.000012", "−0.10", "10"]
        );
        assert_eq!([1250.0, 2.33, 0.9].map(given), ["1,250", "2.33", "0.9"]);
        assert_eq!(
            [0.0, 1e-9, 0.034, 0.68, 0.999, 1.0].map(percent),
            ["0%", "<0.1%", "3.4%", "68%", ">99%", "100%"]
        );
        assert_eq!([0.034, 0.999, 1.5].map(percent_change), ["3.4%", "100%", "150%"]);
    }
}
