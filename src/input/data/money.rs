//! The unit of an amount of money, as far as a header or a label states it.

use super::table::Words;

const SCALES: [(&str, u32); 3] = [
    ("thousand thousands duizend tausend 1000 000 000s k keur kusd kgbp", 3),
    ("million millions miljoen mln mio m meur musd mgbp", 6),
    ("billion billions miljard mld mrd bn", 9),
];
/// Each with its sign.
const CURRENCIES: [(&str, char); 3] = [
    ("eur euro euros keur meur", '€'),
    ("usd dollar dollars kusd musd", '$'),
    ("gbp pound pounds kgbp mgbp", '£'),
];

#[derive(Clone, Debug, PartialEq)]
pub struct MoneyUnit {
    /// As it was written.
    pub text: String,
    power_of_ten: u32,
    currency: Option<char>,
}

impl MoneyUnit {
    pub fn of_label(text: &str) -> Self {
        let words = Words::of(text);
        let scale = SCALES.iter().find(|(spellings, _)| words.has(spellings));
        let currency = CURRENCIES
            .iter()
            .find(|&&(spellings, sign)| words.has(spellings) || text.contains(sign));
        Self {
            text: text.trim().into(),
            power_of_ten: scale.map_or(0, |&(_, power)| power),
            currency: currency.map(|&(_, sign)| sign),
        }
    }

    /// What stands in brackets, or else the whole header if it names a scale or a currency.
    pub fn of_header(header: &str) -> Option<Self> {
        let bracketed = header.split(['(', '[', ')', ']']).nth(1).map(Self::of_label);
        bracketed
            .or(Some(Self::of_label(header)))
            .filter(|unit| unit.power_of_ten > 0 || unit.currency.is_some())
    }

    pub fn contradicts(&self, other: &Self) -> bool {
        self.power_of_ten != other.power_of_ten
            || self.currency.zip(other.currency).is_some_and(|(ours, theirs)| ours != theirs)
    }
}
