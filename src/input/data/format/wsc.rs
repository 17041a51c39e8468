//! The Water Survey of Canada's CSV of daily values or annual extremes. PARAM 1 is discharge and 2 is level.

use super::agency::Selector;
use super::{Format, Input};
use crate::input::data::quantity::Quantity;
use crate::input::data::readings::Readings;
use crate::input::data::table::{Known, Part, Time};
use crate::input::data::{Data, DataError};

pub(super) const FORMAT: Format =
    Format { name: "wsc", detect: |input| input.has_columns(&["ID", "PARAM"]), read };

const PARAMETER: Selector = Selector {
    column: &["PARAM"],
    keeps: |cell| cell.parse() == Ok(1.0),
    quantity: |_| Quantity::Level,
};

fn read(input: &Input, data: &Data) -> Result<Readings, DataError> {
    let table = input.table()?;
    let (maximum, daily) = (table.column(&["MAX"]), table.column(&["Flow", "Value"]));
    if table.column(&["Level"]).is_some() && daily.is_none() {
        let (quantity, found) = (Quantity::Level, "Level".into());
        return Err(DataError::NotDischarge { quantity, found, is_certain: true });
    }
    if table.column(&["MM--YYYY"]).is_some() {
        return Err(DataError::NotFloods { found: "Monthly Mean".into(), is_certain: true });
    }
    if maximum.or(daily).is_none() && data.value_column.is_none()
        || table.column(&["MM", "Jan"]).is_some()
    {
        return Err(DataError::MonthPerColumn);
    }
    let [year, day] = ["Year", "DD"].map(|name| table.column(&[name]).map(Part::Column));
    let is_dated = table.column(&["Date"]).is_some();
    let known = Known {
        value: daily.or(maximum),
        time: (year.is_some() && !is_dated).then_some(Time { year, day, ..Time::default() }),
        station: table.column(&["ID"]),
        filters: PARAMETER.filter(table).into_iter().collect(),
    };
    let mut readings = table.read(&table.plan(data, known)?)?;
    readings.about.set_unit("m3/s");
    // Annual extremes are by calendar year.
    if daily.is_none() && !is_dated {
        readings.about.fix_years(1);
    }
    Ok(readings)
}
