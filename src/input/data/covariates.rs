//! A table of years and the values of a trend's covariate.

use super::table::{Content, Meaning, Table, meaning};
use super::{DataError, Label};
use std::collections::BTreeMap;

#[derive(Debug)]
pub struct Covariates {
    pub by_year: BTreeMap<i32, f64>,
    pub sha256: String,
}

/// The years are in the column that says so, or else in the first.
pub(super) fn read(
    content: Content,
    column: Option<&Label>,
) -> Result<BTreeMap<i32, f64>, DataError> {
    let table = Table::find_plain(content).ok_or(DataError::NoCovariates)?;
    let years = table.header.iter().position(|name| meaning(name) == Meaning::Year).unwrap_or(0);
    let others: Vec<usize> = (0..table.width).filter(|&column| column != years).collect();
    let values = match (column, &others[..]) {
        (Some(label), _) => table.labelled("column", label)?,
        (None, &[only]) => only,
        (None, _) => {
            let columns = others.iter().map(|&column| table.name(column)).collect();
            return Err(DataError::SeveralCovariates { columns });
        }
    };
    let mut by_year = BTreeMap::new();
    for [year, value] in table.pairs([years, values], &[values])? {
        if year.fract() != 0.0 || by_year.insert(year as i32, value).is_some() {
            return Err(DataError::CovariateNotYearly { year });
        }
    }
    Ok(by_year)
}
