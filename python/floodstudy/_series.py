"""From lists, arrays, series and frames to what the program reads: values in the study, or a table.

Which column is the discharge, and what a year's maximum is, is left to the program. No library of frames is imported.
"""

from __future__ import annotations

import calendar
import csv
import datetime as dt
import io
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from ._errors import InputError

# An index without a name holds years if all its numbers lie between these, and otherwise row numbers.
YEARS = range(1500, 2201)
# Fewer dates may fall on one day of the year by chance.
FEWEST_LABELS = 5
# A month's first or last business day is this near to its start or end.
LONG_WEEKEND = 3

Columns = list[tuple[Any, list[Any]]]


@dataclass
class Series:
    """The keys of a station's `data`, and the file that they describe, if any."""

    keys: dict[str, Any] = field(default_factory=dict)
    file: bytes | None = None
    suffix: str = ".csv"


def _cell(value: Any) -> Any:
    """One of Python's own numbers, dates or texts, or None for a gap."""
    kind = type(value).__name__
    if kind in ("NAType", "NaTType", "MaskedConstant"):
        return None
    if kind == "Period":
        return value.year if value.freqstr[0] in "YA" else value.to_timestamp()
    if kind == "datetime64":
        value = value.astype("datetime64[us]")
    value = float(value) if isinstance(value, Decimal) else value.item() if hasattr(value, "item") else value
    if isinstance(value, float) and math.isinf(value):
        raise InputError("the data hold an infinite value. Remove it, or give None for a gap")
    return None if isinstance(value, float) and math.isnan(value) else value


def _text(cell: Any) -> str:
    if isinstance(cell, dt.datetime):
        return cell.date().isoformat() + f" {cell.hour:02}:{cell.minute:02}:{cell.second:02}"
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else format(Decimal(repr(cell)), "f")
    return "" if cell is None else str(cell)


def _labelled_years(cells: list[Any], keys: Mapping[str, Any]) -> list[int] | None:
    """Resampling labels each year with its first or last day, which is no date of a flood."""
    if len(cells) < FEWEST_LABELS or not all(isinstance(cell, dt.date) for cell in cells) or len({cell.month for cell in cells}) > 1:
        return None
    month = cells[0].month
    if all(cell.day <= 1 + LONG_WEEKEND for cell in cells):
        start, years = month, [cell.year + (month > 1) for cell in cells]
    elif all(cell.day >= calendar.monthrange(cell.year, month)[1] - LONG_WEEKEND for cell in cells):
        start, years = month % 12 + 1, [cell.year for cell in cells]
    else:
        return None
    if keys.get("water_year_start", start) != start:
        raise InputError(f"these are maxima of years that start in month {start}. For another `water_year_start`, give the daily values")
    return years


def _table(columns: Columns, keys: Mapping[str, Any], **own_keys: Any) -> Series:
    if len({len(cells) for _, cells in columns}) != 1:
        raise InputError("the data have no columns, or columns of different lengths. Give each row a time and a discharge")
    keeps_dates = "date_column" in keys or any(name.lower() == "year" for name, _ in columns)
    written = []
    for name, cells in columns:
        years = None if keeps_dates else _labelled_years(cells, keys)
        if all(cell is None or (isinstance(cell, dt.datetime) and cell.time() == dt.time()) for cell in cells):
            cells = [cell and cell.date() for cell in cells]
        written.append([name, *map(_text, cells)] if years is None else ["year", *map(str, years)])
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(zip(*written))
    has_text = any(isinstance(cell, str) and re.fullmatch(r"[\d.]+,\d+", cell) for _, cells in columns for cell in cells)
    return Series(own_keys if has_text else {"decimal": ".", **own_keys}, text.getvalue().encode())


def _header(name: Any, otherwise: str) -> str:
    return name if isinstance(name, str) and any(letter.isalpha() for letter in name) else otherwise


def _time_column(name: Any, times: list[Any]) -> tuple[str, list[Any]]:
    is_year = all(re.fullmatch(r"-?\d{1,4}([/-]\d\d|/\d{4})?", _text(time)) for time in times)
    return _header(name, "year" if is_year else "date"), times


def _times(levels: Columns) -> Columns:
    """The levels of an index that are more than row numbers."""
    return [
        _time_column(name, cells)
        for name, cells in levels
        if name is not None or not any(isinstance(cell, int) and cell not in YEARS for cell in cells)
    ]


def _levels(data: Any) -> Columns:
    """The index of a pandas object."""
    levels = [data.index.get_level_values(k) for k in range(data.index.nlevels)] if hasattr(data, "iloc") else []
    return [(level.name, [_cell(value) for value in level]) for level in levels]


def _frame(levels: Columns, columns: Columns, keys: dict[str, Any]) -> Series:
    if len(columns) == 1 and not _times(levels):
        return _values(levels, *columns[0], keys)
    # Rows that were picked from a long table keep their numbers, which can look like years.
    has_time = any(re.search("year|date", name, re.IGNORECASE) for name, _ in columns)
    index = [] if has_time and all(name is None for name, _ in levels) else _times(levels)
    for key, label in keys.items():
        if index and key.endswith("_column") and isinstance(label, int) and str(label) not in dict(columns):
            raise InputError(f"`{key}` is a number, which may or may not count the index. Give the column's name")
    return _table(index + columns, keys)


def _of_columns(data: Any, keys: dict[str, Any]) -> Series:
    """A frame, or a dictionary of columns. Columns that have an index each are joined by it."""
    named = {column.name: column for column in data.iter_columns()}.items() if hasattr(data, "iter_columns") else list(data.items())
    if isinstance(data, Mapping) and all(hasattr(column, "items") for _, column in named):
        by_label = [(str(name), dict(column.items())) for name, column in named]
        if any(len(cells) < len(column) for (_, cells), (_, column) in zip(by_label, named)):
            raise InputError("a column's index repeats a label, so the columns cannot be joined. Give one frame")
        labels = list(dict.fromkeys(label for _, cells in by_label for label in cells))
        columns = [(name, [_cell(cells.get(label)) for label in labels]) for name, cells in by_label]
        return _frame([(None, [_cell(label) for label in labels])], columns, keys)
    return _frame(_levels(data), [(str(name), [_cell(value) for value in column]) for name, column in named], keys)


def header_with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})"


def shared_unit(units: list[str | None], keys: Mapping[str, Any]) -> dict[str, str]:
    """The data key for columns that are each a station, and whose headers must stay their ids."""
    stated = set(units) | ({keys["unit"]} if "unit" in keys and any(units) else set())
    if len(stated) > 1:
        raise InputError(f"the units differ: {', '.join(sorted(unit or 'none' for unit in stated))}. Give one, or fit each column alone")
    unit = next(iter(stated), None)
    return {"unit": unit} if unit else {}


def _of_arrow(table: Any, keys: dict[str, Any]) -> Series:
    """A field's metadata may state its unit."""
    units = {field.name: field.metadata[b"units"].decode() for field in table.schema if b"units" in (field.metadata or {})}
    chosen, headers = keys.get("value_column"), {name: header_with_unit(name, unit) for name, unit in units.items()}
    if isinstance(chosen, list):
        keys.update(shared_unit([units.get(name) for name in chosen], keys))
        headers = {}
    else:
        keys.update({key: headers.get(label, label) for key, label in keys.items() if key.endswith("_column")})
    columns = zip(table.schema.names, table.columns)
    return _frame([], [(headers.get(name, name), [_cell(value) for value in column.to_pylist()]) for name, column in columns], keys)


def _by_time(times: Columns, name: Any, values: list[Any], keys: Mapping[str, Any]) -> Series:
    return _table([*times, (_header(name, "discharge"), values)], keys, value_column=len(times) + 1)


def _values(levels: Columns, name: Any, values: list[Any], keys: dict[str, Any]) -> Series:
    """Values without a time. A name may state their unit or their quantity, so it goes along as a header."""
    is_named, has_gaps = _header(name, "") != "", any(value is None for value in values)
    if isinstance(keys.get("first_year"), int):
        if any(rows != list(range(rows[0], rows[0] + len(rows))) for _, rows in levels if rows):
            raise InputError("the index shows that rows were dropped or moved, so `first_year` would misdate them. Index them by year")
        if is_named or has_gaps:
            first = keys.pop("first_year")
            return _by_time([("year", list(range(first, first + len(values))))], name, values, keys)
    if has_gaps:
        raise InputError(f"value {values.index(None) + 1} is missing. Remove the gaps, or give `first_year` so that each is a year")
    return _by_time([], name, values, keys) if is_named else Series({"values": values})


def _is_sequence(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) > 0


def series(data: Any, keys: dict[str, Any]) -> Series:
    """`keys` are the caller's data keys; `first_year` is taken from them if it is used up."""
    if type(data).__name__ == "LazyFrame":
        data = data.collect()
    if hasattr(data, "schema") and (hasattr(data, "to_pydict") or hasattr(data, "read_all")):
        return _of_arrow(data.read_all() if hasattr(data, "read_all") else data, keys)
    if hasattr(data, "to_pylist"):
        data = data.to_pylist()
    if names := getattr(getattr(data, "dtype", None), "names", None):
        data = {name: data[name] for name in names}
    if hasattr(data, "columns") or (isinstance(data, Mapping) and data and all(map(_is_sequence, data.values()))):
        return _of_columns(data, keys)
    if not _is_sequence(data):
        raise InputError(f"{data!r} is no series. Give a list, an array, a series, a frame or the path of a file")
    rows: list[Any] = list(data.items() if isinstance(data, Mapping) else data)
    if rows and all(isinstance(row, Mapping) for row in rows):
        return _of_columns({name: [row.get(name) for row in rows] for name in dict.fromkeys(name for row in rows for name in row)}, keys)
    if all(_is_sequence(row) and len(row) == 1 for row in rows):
        rows = [row[0] for row in rows]
    if not any(map(_is_sequence, rows)):
        levels, name, values = _levels(data), getattr(data, "name", None), [_cell(value) for value in rows]
        return _by_time(_times(levels), name, values, keys) if _times(levels) else _values(levels, name, values, keys)
    if not all(_is_sequence(row) and len(row) == 2 for row in rows):
        raise InputError("the data have rows that are no pairs. Give discharges alone, or each as (year, discharge) or (date, discharge)")
    times, values = ([_cell(value) for value in column] for column in zip(*rows))
    return _by_time([_time_column(None, times)], None, values, keys)
