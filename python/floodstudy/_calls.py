"""`run`, and the work of `fit` and `read`, whose signatures are in `_keywords.py`."""

from __future__ import annotations

import os
import sys
import warnings
from pathlib import Path
from typing import Any

from ._errors import AnalysisError, FloodstudyWarning, InputError
from ._plain import plain
from ._program import request
from ._results import Record, Result, open_warnings
from ._runs import Run, run_study
from ._sections import READ_KEYS
from ._series import Series, series
from ._study import Study, sorted_keys
from ._xarray import is_labelled_array, labelled_series

# More warnings than this are counted by their code, as the command does.
MOST_WARNINGS = 12
# Few rivers have more annual maxima. A file with more undated values is refused, but a list may be a simulated sample.
MOST_UNDATED = 250


def _warn(text: str, code: str | None) -> None:
    warning = FloodstudyWarning(text)
    warning.code = code
    # The warning is attributed to the caller's line.
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def _warn_of(stations: list[dict[str, Any]]) -> None:
    found = [(station["id"], warning["code"], warning["message"]) for station in stations for warning in open_warnings(station)]
    if len(found) <= MOST_WARNINGS or len(stations) == 1:
        for station, code, text in found:
            _warn(f"{station}: {text}", code)
        return
    for code in sorted({warning[1] for warning in found}):
        affected = [warning for warning in found if warning[1] == code]
        _warn(f"{code} at {len({warning[0] for warning in affected})} of the stations, such as {affected[0][0]}: {affected[0][2]}", code)


def _analyse(study: Study | Path, *, tables: bool, out: Path | None = None) -> Result:
    # A report has its figures anyway. Otherwise they are drawn when a notebook shows them.
    reply = run_study(study, tables=tables, **({"out": str(out), "figures": True} if out else {}))
    origin = study.absolute() if isinstance(study, Path) else study
    behind = Run(origin, reply["results"], reply["tables"] if tables else None, reply["figures"] if out else None)
    result = Result(reply["results"], Path(reply["report"]).absolute() if out else None, behind)
    for note in reply["notes"]:
        _warn(note, None)
    _warn_of(result.json["stations"])
    if failed := [f"station {station['id']} failed: {station['error']}" for station in result.json["stations"] if station["error"]]:
        more = [f"... and {len(failed) - MOST_WARNINGS} more"] if len(failed) > MOST_WARNINGS else []
        error = AnalysisError("\n".join(failed[:MOST_WARNINGS] + more))
        error.result = result
        raise error
    return result


def _given(arguments: dict[str, Any]) -> dict[str, Any]:
    """The keyword arguments among the `locals()` of `fit` or `read`."""
    keys: dict[str, Any] = plain({key: value for key, value in arguments.items() if key not in ("source", "unknown")} | arguments["unknown"])
    return keys


def fit(arguments: dict[str, Any]) -> Result:
    data, parts = arguments["source"], sorted_keys(_given(arguments))
    if isinstance(data, (Record, str, os.PathLike)):
        record = Series(data.data if isinstance(data, Record) else {"path": os.fspath(data)})
    else:
        record = (labelled_series if is_labelled_array(data) else series)(data, parts["data"])
    if "first_year" in parts["data"] and "values" not in record.keys:
        raise InputError("`first_year` is for one column of values without years or dates. Remove it; `years` keeps a period")
    if len(record.keys.get("values", [])) > MOST_UNDATED and "first_year" not in parts["data"]:
        count = len(record.keys["values"])
        _warn(f"{count} values are taken for as many annual maxima. If they are daily, give their dates; if not, `first_year`", None)
    study = Study.of(record, parts)
    # The tables take time, and so wait until they are asked for, unless a file could change meanwhile.
    return _analyse(study, tables=study.names_files())


def run(study: str | os.PathLike[str], *, out: str | os.PathLike[str] | None = "reports") -> Result:
    """Runs a study file and writes its reports under `out`, as the command does. With `out=None` nothing is kept on disk."""
    path = Path(study).expanduser()
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name one study file in it")
    return _analyse(path, tables=True, out=None if out is None else Path(out).expanduser())


def _as_in_a_study(key: str, value: Any) -> Any:
    """`read` also takes a key as the option of `inspect` does: `years="1990,2000"`, `missing=-999`, `sheet=2020`."""
    if isinstance(value, list) and key in ("station", "value_column"):
        raise InputError(f"read takes one `{key}`. Call it for each, or give the list to fit")
    if key == "where" and isinstance(value, dict):
        return {column: list(map(str, cells if isinstance(cells, list) else [cells])) for column, cells in value.items()}
    if key == "where" and isinstance(value, str) and "=" in value:
        return dict([map(str.strip, value.split("=", 1))])  # type: ignore[list-item]
    if key == "missing":
        return list(map(str, value)) if isinstance(value, list) else str(value).split(",")
    if isinstance(value, str) and key in ("years", "months", "water_year_start", "min_coverage"):
        try:
            numbers = [float(part) for part in value.split(",")]
        except ValueError:
            return value
        return plain(numbers if key in ("years", "months") or len(numbers) > 1 else numbers[0], key)
    return str(value) if key in ("sheet", "member", "station") or key.endswith("_column") else value


def read(arguments: dict[str, Any]) -> Record:
    path, keys = arguments["source"], _given(arguments)
    if not isinstance(path, (str, os.PathLike)):
        raise InputError("read takes the path of a file. Give a series or a frame to fit")
    if unknown := next((key for key in keys if key not in READ_KEYS), None):
        raise InputError(f"read has no key `{unknown}`. Give it to fit, or choose from: {', '.join(READ_KEYS)}")
    file = Path(path).expanduser()
    if file.suffix.lower() == ".toml":
        raise InputError(f"{file} is a study. Give it to run, or give read one of its data files")
    found = request("read", path=str(file), keys={key: _as_in_a_study(key, value) for key, value in keys.items()})
    _warn_of(found["stations"])
    for station in [station for station in found["stations"] if station["error"]][:MOST_WARNINGS]:
        _warn(f"{station['id']}: {station['error']}", None)
    return Record(found["stations"], {"path": str(file.absolute()), **found["keys"]})
