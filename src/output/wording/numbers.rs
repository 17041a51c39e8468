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

    pub fn decimals(&self, value: f64, count: usize) -> String {
        self.localised(&decimals(value, count))
    }

    pub fn significant(&self, value: f64, count: usize) -> String {
        self.localised(&significant(value, count))
    }

    pub fn digits(&self, value: f64, most: usize) -> String {
        self.localised(&digits(value, most))
    }

    pub fn given(&self, value: f64) -> String {
        self.localised(&given(value))
    }

    pub fn percent(&self, share: f64) -> String {
        self.localised(&percent(share))
    }
}

/// A number to so many decimals, with its thousands grouped and a true minus.
pub fn decimals(value: f64, decimals: usize) -> String {
    grouped(&format!("{:.decimals$}", value.abs()), value < 0.0)
}

fn grouped(text: &str, is_negative: bool) -> String {
    let whole = text.find('.').unwrap_or(text.len());
    let mut grouped = String::with_capacity(2 * text.len());
    grouped.extend((is_negative && text.contains(|c| ('1'..='9').contains(&c))).then_some('−'));
    for (k, c) in text.char_indices() {
        if k > 0 && k < whole && (whole - k).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(c);
    }
    grouped
}

/// A number rounded to so many significant digits, all of which are shown.
pub fn significant(value: f64, count: usize) -> String {
    let scientific = format!("{value:.*e}", count - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or(("", "0"));
    match exponent.parse::<i32>().unwrap_or(0) {
        _ if value == 0.0 => "0".into(),
        exponent @ -5..=8 if value.is_finite() => {
            let zeros = |count: i32| std::iter::repeat_n('0', count.max(0) as usize);
            let digits = mantissa.chars().filter(char::is_ascii_digit);
            let mut text = String::from_iter(
                zeros(-exponent).chain(digits).chain(zeros(exponent + 1 - count as i32)),
            );
            let whole = exponent.max(0) as usize + 1;
            if whole < text.len() {
                text.insert(whole, '.');
            }
            grouped(&text, value < 0.0)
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
    let text = significant(value, most);
    if text.contains('.') && !text.contains('e') {
        text.trim_end_matches('0').trim_end_matches('.').into()
    } else {
        text
    }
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
