//! The USGS's daily and instantaneous values (NWIS RDB). A column is named by its series, its
//! parameter (00060 is discharge) and its statistic.

use super::{Format, Input, usgs_api, usgs_peaks};
use crate::input::data::quantity::Quantity;
use crate::input::data::readings::{OtherQuantity, Readings};
use crate::input::data::table::{Filter, Keep, Known};
use crate::input::data::{Data, DataError};

pub(super) const FORMAT: Format = Format {
    name: "usgs-daily",
    detect: |input| {
        // The clients for R and Python write other columns, and a user may keep only some.
        let has = |test: fn(&str) -> bool| {
            input.table.is_some_and(|table| table.header.iter().any(|name| test(name)))
        };
        input.has_columns(&["agency_cd", "site_no", "datetime"])
            || input.has_columns(&["site_no"]) && has(|name| parameter(name).is_some())
            || has(is_named_as_by_clients)
    },
    read,
};

/// What parts a column's name. Users and R write spaces and points for the underscores.
const NAME_MARKS: [char; 3] = ['_', ' ', '.'];
const DISCHARGE: &str = "00060";

/// What NWIS writes in place of a value: ice, equipment, season, discontinued, backwater and so on.
const MISSING: [&str; 12] =
    ["Ice", "Eqp", "Ssn", "Dis", "Bkw", "Mnt", "Rat", "Fld", "Pr", "Pmp", "Tst", "***"];

/// The parameter's code in a column's name. A series' number before it may have five digits too.
fn parameter(name: &str) -> Option<&str> {
    name.split(NAME_MARKS)
        .find(|part| part.len() == 5 && part.starts_with('0') && part.parse::<u32>().is_ok())
}

/// Whether a name is such as `00060_Mean`, `X_00065_00003` or `00060_cd`, which no station's id is.
fn is_named_as_by_clients(name: &str) -> bool {
    let ending =
        name.rsplit_once(NAME_MARKS).map_or(String::new(), |(_, ending)| ending.to_lowercase());
    let is_statistic = ["mean", "maximum", "minimum", "cd", "00001", "00002", "00003", "00000"];
    let is_known = |code: &str| code == DISCHARGE || usgs_api::quantity_of(code) != Quantity::Other;
    is_statistic.contains(&ending.as_str()) && parameter(name).is_some_and(is_known)
}

/// What a column holds by its code, if not discharge. A code that we do not know may be one.
fn other_quantity(name: &str) -> Option<OtherQuantity> {
    let quantity =
        parameter(name).map(usgs_api::quantity_of).filter(|&of| of != Quantity::Other)?;
    Some(OtherQuantity { quantity, evidence: name.into(), is_certain: true })
}

fn read(input: &Input, data: &Data) -> Result<Readings, DataError> {
    let table = input.table()?;
    let is_discharge = |name: &String| {
        name.split(NAME_MARKS).any(|part| part == DISCHARGE) && !name.to_lowercase().ends_with("cd")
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
            table.column(&["agency_cd"]).map(|column| Filter::new(column, is_row)),
        ),
        time: None,
    };
    let mut plan = table.plan(data, known)?;
    plan.missing = plan.missing.with(MISSING);
    let name = table.name(plan.value());
    if data.value_column.is_none()
        && ["00002", "minimum"].iter().any(|end| name.to_lowercase().ends_with(end))
    {
        return Err(DataError::DailyMinima { column: name });
    }
    plan.other_quantity = other_quantity(&name).or(plan.other_quantity);
    let mut readings = table.read(&plan)?;
    usgs_peaks::describe(table, &mut readings);
    readings.about.unit.take_if(|_| plan.other_quantity.is_some());
    Ok(readings)
}
