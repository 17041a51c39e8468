//! The USGS's daily and instantaneous values (NWIS RDB). A column is named by its series, its
//! parameter (00060 is discharge) and its statistic.

use super::{Format, Input, usgs_api, usgs_peaks};
use crate::input::data::readings::Readings;
use crate::input::data::table::{Filter, Keep, Known, Table};
use crate::input::data::unit::Quantity;
use crate::input::data::{Data, DataError};

pub(super) const FORMAT: Format = Format {
    name: "usgs-daily",
    detect: |input| {
        // R's dataRetrieval writes `Date`, and can rename the columns too.
        let has_codes = |table: &Table| table.header.iter().any(|name| parameter(name).is_some());
        input.has_columns(&["agency_cd", "site_no", "datetime"])
            || input.has_columns(&["agency_cd", "site_no"])
                && input.table.as_ref().is_some_and(has_codes)
    },
    read,
};

/// What NWIS writes in place of a value: ice, equipment, season, discontinued, backwater and so on.
const MISSING: [&str; 12] =
    ["Ice", "Eqp", "Ssn", "Dis", "Bkw", "Mnt", "Rat", "Fld", "Pr", "Pmp", "Tst", "***"];

/// The parameter's code in a column's name. A series' number before it may have five digits too.
fn parameter(name: &str) -> Option<&str> {
    name.split('_')
        .find(|part| part.len() == 5 && part.starts_with('0') && part.parse::<u32>().is_ok())
}

fn read(input: &Input, data: &Data) -> Result<Readings, DataError> {
    let table = input.table()?;
    let is_discharge = |name: &String| {
        name.split('_').any(|part| part == "00060") && !name.to_lowercase().ends_with("_cd")
    };
    let columns: Vec<usize> =
        (0..table.header.len()).filter(|&column| is_discharge(&table.header[column])).collect();
    if data.value_column.is_none() && columns.len() != 1 {
        let names: Vec<String> = columns.iter().map(|&column| table.name(column)).collect();
        return Err(match names[..] {
            [] => {
                let found = table.header.iter().find(|name| parameter(name).is_some());
                let found = found.or(table.header.last()).cloned().unwrap_or_default();
                let quantity = usgs_api::quantity_of(parameter(&found).unwrap_or_default());
                DataError::NotDischarge { quantity, found, is_certain: true }
            }
            _ => DataError::SeveralDischarges { columns: names },
        });
    }
    // Each site has its own header, and the columns must mean the same in all.
    let layout = |header: &str| {
        header
            .split('\t')
            .map(|name| name.split_once('_').map_or(name, |parts| parts.1).to_owned())
            .collect::<Vec<_>>()
    };
    let mut headers = input.text().lines().filter(|line| line.starts_with("agency_cd")).map(layout);
    if headers.next().is_some_and(|first| headers.any(|other| other != first)) {
        return Err(DataError::SitesDiffer);
    }
    let is_row = Keep::Discharge(|cell| cell != "agency_cd", |_| Quantity::Other);
    let known = Known {
        value: columns.first().copied(),
        station: table.column(&["site_no"]),
        filters: Vec::from_iter(
            table.column(&["agency_cd"]).map(|column| Filter { column, keep: is_row }),
        ),
        time: None,
    };
    let mut plan = table.plan(data, known)?;
    plan.missing = plan.missing.with(MISSING);
    let mut readings = table.read(&plan)?;
    usgs_peaks::describe(table, &mut readings);
    Ok(readings)
}
