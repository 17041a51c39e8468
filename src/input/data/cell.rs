//! What one cell says of a discharge.

use super::{DataError, number};

/// No river comes near this, in any unit.
const LARGEST_DISCHARGE: f64 = 1e15;
/// What stands for a formula whose value a workbook does not hold.
pub const UNCALCULATED: &str = "=";

/// The words and numbers that stand for a gap in one file, besides the usual ones.
#[derive(Clone, Debug, Default)]
pub struct GapCodes {
    words: Vec<String>,
    numbers: Vec<f64>,
}

impl GapCodes {
    pub const NONE: &Self = &Self { words: Vec::new(), numbers: Vec::new() };

    pub fn with(mut self, codes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        for code in codes.into_iter().map(Into::into) {
            match number::either_way(&code) {
                Some(number) => self.numbers.push(number),
                None => self.words.push(code),
            }
        }
        self
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty() && self.numbers.is_empty()
    }

    /// Whether a number is one of these codes, or a usual one.
    pub fn covers(&self, value: f64) -> bool {
        number::is_sentinel(value) || self.numbers.contains(&value)
    }
}

/// Whether a cell is empty, a word or code for a gap, or one of the further `codes`.
pub fn is_missing(cell: &str, codes: &GapCodes) -> bool {
    number::is_blank(cell)
        || match number::either_way(cell) {
            Some(value) => codes.covers(value),
            None => codes.words.iter().any(|word| word.eq_ignore_ascii_case(cell)),
        }
}

/// The usual cell, which is a few digits and can be no code.
#[inline]
pub fn short_discharge(cell: &str, decimal: char, codes: &GapCodes) -> Option<f64> {
    number::short(cell, decimal).filter(|_| codes.numbers.iter().all(|&code| code < 0.0))
}

/// A cell's discharge; none if it is missing. It is negative where a river runs backwards.
#[inline]
pub fn discharge(cell: &str, decimal: char, codes: &GapCodes) -> Result<Option<f64>, DataError> {
    match short_discharge(cell, decimal, codes) {
        Some(value) => Ok(Some(value)),
        None => in_any_form(cell, decimal, codes),
    }
}

/// A number as a discharge, unless no river could have it.
pub fn checked(value: f64) -> Result<f64, DataError> {
    match value.abs() <= LARGEST_DISCHARGE {
        true => Ok(value + 0.0),
        false => Err(DataError::BeyondAnyRiver { cell: format!("{value:e}") }),
    }
}

fn in_any_form(cell: &str, decimal: char, codes: &GapCodes) -> Result<Option<f64>, DataError> {
    if number::is_blank(cell) || !codes.is_empty() && is_missing(cell, codes) {
        return Ok(None);
    }
    // A missing value's code often keeps its point among decimal commas.
    let other_mark = || {
        number::parse(cell, if decimal == '.' { ',' } else { '.' })
            .filter(|&value| number::is_sentinel(value) || value == 0.0)
    };
    let parsed = number::parse(cell, decimal);
    match parsed
        .filter(|&value| value >= 0.0 || number::is_sentinel(value))
        .or_else(other_mark)
        .or(parsed)
    {
        Some(value) if number::is_sentinel(value) => Ok(None),
        Some(value) if value > LARGEST_DISCHARGE => {
            Err(DataError::BeyondAnyRiver { cell: cell.into() })
        }
        // Adding zero turns −0 into 0.
        Some(value) => Ok(Some(value + 0.0)),
        None if number::is_dry(cell) => Ok(Some(0.0)),
        None if cell == UNCALCULATED => Err(DataError::Uncalculated),
        None => Err(DataError::NotANumber { cell: cell.into() }),
    }
}
