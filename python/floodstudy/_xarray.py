"""From xarray's objects to a series, with the unit and the calendar that they carry."""

from __future__ import annotations

import datetime as dt
import importlib.util
import re
import tempfile
from pathlib import Path
from typing import Any

from ._errors import InputError
from ._series import Series, header_with_unit, series, shared_unit

DISCHARGE = re.compile(r"discharge|streamflow|river_?flow|volume_transport|^(q|flow|dis)(obs|sim|\d+|_.*)?$", re.IGNORECASE)
TIME = re.compile(r"time|date|year", re.IGNORECASE)
LENGTH = re.compile(r"c?m|ft|feet|met(er|re)s?", re.IGNORECASE)
# The calendars that lack some of our days. The program knows them from a NetCDF file, and sees no gaps in those days.
SHORT_CALENDARS = ("360_day", "noleap", "365_day")
NETCDF_WRITERS = ("netCDF4", "h5netcdf", "scipy")


def is_labelled_array(data: Any) -> bool:
    """Whether it is of xarray, or is a pandas object with one of xarray's calendars."""
    return (hasattr(data, "dims") and hasattr(data, "coords")) or type(getattr(data, "index", None)).__name__ == "CFTimeIndex"


def _unit(array: Any) -> str | None:
    # pint takes the attribute into the array, and spells a unit in full unless it is asked not to.
    of_pint = getattr(array.data, "units", None)
    unit = str(array.attrs.get("units", array.attrs.get("unit", "")) if of_pint is None else format(of_pint, "~")).strip()
    return None if unit in ("", "1", "-") else unit


def _discharge_name(dataset: Any) -> Any:
    names = [name for name, array in dataset.data_vars.items() if array.ndim > 0]
    if len(names) > 1:
        names = [name for name in names if DISCHARGE.search(str(name)) or DISCHARGE.search(dataset[name].attrs.get("standard_name", ""))]
    if len(names) != 1:
        raise InputError(f"which variable is the discharge? Set `value_column` to one of: {', '.join(map(str, dataset.data_vars))}")
    return names[0]


def _variable(dataset: Any, name: Any) -> Any:
    if name not in dataset.data_vars:
        raise InputError(f"the dataset has no variable {name!r}. Set `value_column` to one of: {', '.join(map(str, dataset.data_vars))}")
    return dataset[name]


def _along_time(array: Any) -> Any:
    """Without dimensions of one item, and with its times as an index if they are a mere coordinate."""
    array = array.squeeze([name for name in array.dims if array.sizes[name] == 1 and not TIME.search(str(name))], drop=True)
    for name, coordinate in array.coords.items():
        if coordinate.ndim == 1 and TIME.search(str(name)) and coordinate.dims[0] not in array.indexes:
            array = array.swap_dims({coordinate.dims[0]: name})
    return array.reset_coords(drop=True)


def _with_years_as_dates(array: Any) -> Any:
    """One value a year needs no calendar. Its dates may be the labels of resampling, which `series` knows."""
    for name, index in array.indexes.items():
        if hasattr(index, "calendar") and len({time.year for time in index}) == len(index) and len({time.month for time in index}) == 1:
            return array.assign_coords({name: [dt.date(time.year, time.month, min(time.day, 28) if time.month == 2 else time.day) for time in index]})
    return array


def _as_netcdf(dataset: Any, keys: dict[str, Any]) -> Series | None:
    """None if the times can go into a table."""
    calendars = {getattr(index, "calendar", None) for index in dataset.indexes.values()}
    if calendars.isdisjoint(SHORT_CALENDARS):
        return None
    if not any(map(importlib.util.find_spec, NETCDF_WRITERS)):
        if "360_day" in calendars:
            raise InputError("a calendar of 360 days goes to the program as NetCDF, which xarray cannot write here. Install netCDF4")
        return None
    dataset = dataset.copy()
    for name, variable in dataset.variables.items():
        # A file's own packing and valid range need not suit values that were changed since.
        unit = _unit(variable) if name in dataset.data_vars else None
        variable.attrs, variable.encoding = {"units": unit} if unit else {}, {}
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "series.nc")
        dataset.to_netcdf(path)
        return Series({"value_column": keys.get("value_column", next(iter(dataset.data_vars)))}, path.read_bytes(), ".nc")


def _of_array(array: Any, keys: dict[str, Any]) -> Series:
    unit, array = _unit(array), _with_years_as_dates(_along_time(array))
    if array.ndim > 2 or (array.ndim == 2 and "station_column" not in keys):
        raise InputError(
            f"the array has the dimensions {', '.join(map(str, array.dims))}. Select one series with `sel`, "
            "or keep one dimension of stations and name it as `station_column`"
        )
    name = array.name if isinstance(array.name, str) and array.name not in array.coords else "discharge"
    if in_file := _as_netcdf(array.to_dataset(name=name), keys):
        return in_file
    # The program holds a header's unit against the key's. So a name that states its own stays, unless the caller has set the key.
    adds_unit = unit and ("unit" in keys or not re.search(r"[(\[]", name) or LENGTH.fullmatch(unit))
    values = array.to_series().rename(header_with_unit(name, unit) if unit and adds_unit else array.name)
    found = series(values if array.indexes else values.reset_index(drop=True), keys)
    # A header states the units that the program knows. The key also carries any other, but would let water levels pass for discharges.
    found.keys.update({"unit": unit} if unit and not LENGTH.fullmatch(unit) else {})
    return found


def _of_variables(dataset: Any, names: list[Any], keys: dict[str, Any]) -> Series:
    """Each variable is a station."""
    keys.update(shared_unit([_unit(_variable(dataset, name)) for name in names], keys))
    dataset = _with_years_as_dates(dataset[names].reset_coords(drop=True))
    return _as_netcdf(dataset, keys) or series(dataset.to_dataframe(), keys)


def labelled_series(data: Any, keys: dict[str, Any]) -> Series:
    """`keys` are the caller's data keys; `value_column` is taken from them if it is used up."""
    data = data.to_xarray() if hasattr(data, "to_xarray") else data
    if not hasattr(data, "data_vars"):
        if "value_column" in keys and keys["value_column"] == data.name:
            del keys["value_column"]
        return _of_array(data, keys)
    if isinstance(keys.get("value_column"), list):
        return _of_variables(data, keys["value_column"], keys)
    return _of_array(_variable(data, keys.pop("value_column") if "value_column" in keys else _discharge_name(data)), keys)
