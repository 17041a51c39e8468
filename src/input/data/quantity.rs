//! What a series measures, and which statistic of it the values are.

use serde::Serialize;

/// What is measured at a gauge besides discharge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Quantity {
    Level,
    Rainfall,
    /// Millimetres or inches, of a level or of rain.
    Depth,
    Temperature,
    Volume,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statistic {
    Peak,
    Mean,
    Least,
}

impl Statistic {
    pub fn is_peak(self) -> bool {
        self == Self::Peak
    }
}
