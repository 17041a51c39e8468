//! Why a record, an analysis or a question to a posterior is refused.

use super::Family;
use std::fmt;

/// Why a record cannot be built or fitted, or a question not answered.
///
/// ```
/// use floodstudy::{Analysis, Error, Record};
///
/// let record = Record::from_maxima([412.0, 388.0, 530.0])?;
/// let refusal = Analysis::recommended().fit(&record).unwrap_err();
/// assert!(matches!(refusal, Error::TooShort { years: 3, .. }));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A number is not finite, or outside its range.
    #[non_exhaustive]
    OutOfRange {
        /// What the number stands for.
        name: &'static str,
        /// The number as it was given.
        value: f64,
        /// The range in words.
        allowed: &'static str,
    },
    /// A year has two floods, or lies in two perception periods.
    #[non_exhaustive]
    YearTwice {
        /// The water year.
        year: i32,
    },
    /// A perception period was given to a record without years.
    NeedsYears,
    /// The record has too few gauged years.
    #[non_exhaustive]
    TooShort {
        /// The years that it has.
        years: usize,
        /// The years that a fit needs.
        fewest: usize,
    },
    /// The record has too few different values, after any low outliers are censored.
    #[non_exhaustive]
    TooUniform {
        /// The different positive values that a fit needs.
        fewest: usize,
    },
    /// The analysis has no family.
    NoFamily,
    /// An opinion is about a shape that none of the analysis's families has.
    #[non_exhaustive]
    NoSuchShape {
        /// The family that the opinion names.
        family: Family,
        /// The parameter that it names.
        parameter: String,
    },
    /// The evidence gives a family no posterior that can be computed.
    #[non_exhaustive]
    CannotFit {
        /// The first such family.
        family: Family,
        /// The cause and its remedy, in words.
        reason: &'static str,
    },
}

impl Error {
    /// The value, if it is finite and `is_allowed`.
    pub(super) fn unless(
        is_allowed: bool,
        name: &'static str,
        value: f64,
        allowed: &'static str,
    ) -> Result<f64, Self> {
        if is_allowed && value.is_finite() {
            Ok(value)
        } else {
            Err(Self::OutOfRange { name, value, allowed })
        }
    }

    pub(super) fn unless_positive(name: &'static str, value: f64) -> Result<f64, Self> {
        Self::unless(value > 0.0, name, value, "a finite number above 0")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::OutOfRange { name, value, allowed } => {
                write!(f, "{name} is {value}, and must be {allowed}")
            }
            Self::YearTwice { year } => {
                write!(f, "{year} is given twice. Give a year one flood and one threshold at most")
            }
            Self::NeedsYears => {
                f.write_str("a perception period needs years. Use `Record::from_years`")
            }
            Self::TooShort { years, fewest } => {
                write!(f, "a fit needs {fewest} gauged years, and the record has {years}")
            }
            Self::TooUniform { fewest } => write!(
                f,
                "a fit needs {fewest} different floods above zero that are not censored. Check the \
                 values, and any threshold for low outliers"
            ),
            Self::NoFamily => f.write_str("the analysis has no family. Give it one at least"),
            Self::NoSuchShape { family, parameter } => write!(
                f,
                "the analysis has no {family} with a shape `{parameter}`. Add that family, or name \
                 one of its shapes"
            ),
            Self::CannotFit { family, reason } => write!(f, "{family} cannot be fitted: {reason}"),
        }
    }
}

impl std::error::Error for Error {}
