"""`fit`, `run` and `read`."""

from __future__ import annotations

import json
import os
import re
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ._errors import AnalysisError, FloodstudyWarning, InputError
from ._program import call, message
from ._results import Record, Result
from ._series import Series, series
from ._study import DEFAULT_ID, Study, sorted_keys
from ._toml import plain

# More warnings than this are counted by their code, as the command does.
MOST_WARNINGS = 12
MOST_CURVES = 4
# Few rivers have more annual maxima. A file with more undated values is refused, but a list may be a simulated sample.
MOST_UNDATED = 250


def _warn(text: str, code: str | None) -> None:
    warning = FloodstudyWarning(text)
    warning.code = code
    # It is laid at the caller's line.
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__") == __name__:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def _warn_of(stations: list[dict[str, Any]]) -> None:
    found = [(station["id"], warning["code"], warning["message"]) for station in stations for warning in station["warnings"]]
    if len(found) <= MOST_WARNINGS or len(stations) == 1:
        for station, code, text in found:
            _warn(f"{station}: {text}", code)
        return
    for code in sorted({warning[1] for warning in found}):
        affected = [warning for warning in found if warning[1] == code]
        _warn(f"{code} at {len({warning[0] for warning in affected})} of the stations, such as {affected[0][0]}: {affected[0][2]}", code)


def _curves(folder: Path) -> dict[str, str]:
    """The first frequency curves of a report, by station and scenario."""
    page = folder / "report.md"
    names = re.findall(r"\(figures/([\w.-]+)\.frequency\.svg\)", page.read_text("utf-8")) if page.exists() else []
    return {name.replace(".", ", "): (folder / f"figures/{name}.frequency.svg").read_text("utf-8") for name in names[:MOST_CURVES]}


def _analyse(study: Path, out: Path, formats: str, *, folder: Path | None = None, saved: Study | None = None) -> Result:
    done = call("run", f"--out={out}", f"--format={formats}", "--", study, folder=folder)
    written = (out / study.stem).absolute()
    report = written / "report.html" if "html" in formats else None
    result = Result(json.loads((written / "results.json").read_text("utf-8")), report, _curves(written), saved)
    for line in done.stderr.splitlines():
        # The stations' own warnings come whole from the results.
        if line.startswith("note: "):
            _warn(line.split(": ", 1)[1], None)
    _warn_of(result.json["stations"])
    if failed := [f"station {station['id']} failed: {station['error']}" for station in result.json["stations"] if station["error"]]:
        more = [f"... and {len(failed) - MOST_WARNINGS} more"] if len(failed) > MOST_WARNINGS else []
        error = AnalysisError("\n".join(failed[:MOST_WARNINGS] + more))
        error.result = result
        raise error
    return result


def fit(data: Any, /, **keys: Any) -> Result:
    """Fits every candidate distribution to a series, and weighs them.

    `data` is a list or an array of annual maxima; a dictionary, or a pandas or polars series or frame, by year or by date; the
    path of a file; or what `read` returned. Daily and finer values are reduced to the maxima of water years.

    `keys` are those of a study: of the analysis (`distributions`, `return_periods`, `perception`, `trend`), of a station (`id`,
    `unit`, `scenarios`), of its data (`years`, `value_column`) and of the report, and `regions`.
    """
    parts = sorted_keys(keys)
    if isinstance(data, (Record, str, os.PathLike)):
        record = Series(data.data if isinstance(data, Record) else {"path": os.fspath(data)})
    else:
        record = series(data, parts["data"])
    if "first_year" in parts["data"] and "values" not in record.keys:
        raise InputError("`first_year` is for one column of values without years or dates. Remove it; `years` keeps a period")
    if len(record.keys.get("values", [])) > MOST_UNDATED and "first_year" not in parts["data"]:
        count = len(record.keys["values"])
        _warn(f"{count} values are taken for as many annual maxima. If they are daily, give their dates; if not, `first_year`", None)
    study = Study.of(record, parts)
    with tempfile.TemporaryDirectory() as scratch:
        folder, name = Path(scratch), Path(f"{DEFAULT_ID}.toml")
        study.write(folder / name, relative=False)
        return _analyse(name, folder / "out", "json" if study.is_collection else "json,markdown", folder=folder, saved=study)


def run(study: str | os.PathLike[str], *, out: str | os.PathLike[str] | None = "reports") -> Result:
    """Runs a study file and writes its reports under `out`, as the command does. With `out=None` nothing is kept on disk."""
    path = Path(study).expanduser()
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name one study file in it")
    if out is not None:
        return _analyse(path, Path(out).expanduser(), "html,markdown,json,csv")
    with tempfile.TemporaryDirectory() as scratch:
        return _analyse(path, Path(scratch), "json,markdown")


def _options(keys: dict[str, Any]) -> Iterator[str]:
    for key, value in keys.items():
        option = "--" + key.replace("_", "-")
        if isinstance(value, dict):
            for column, cells in value.items():
                yield from (f"{option}={column}={cell}" for cell in (cells if isinstance(cells, list) else [cells]))
        elif isinstance(value, list) and key in ("station", "value_column"):
            raise InputError(f"read takes one `{key}`. Call it for each, or give the list to fit")
        else:
            yield f"{option}={','.join(map(str, value)) if isinstance(value, list) else value}"


def read(path: str | os.PathLike[str], /, **keys: Any) -> Record:
    """Reads a file of any format that the program knows. `keys` are data keys, such as `value_column`, `years` and `station`."""
    if not isinstance(path, (str, os.PathLike)):
        raise InputError("read takes the path of a file. Give a series or a frame to fit")
    file, known = Path(path).expanduser(), re.findall(r"--([a-z-]+) <", call("inspect", "--help").stdout)
    if unknown := next((key for key in keys if key.replace("_", "-") not in known), None):
        choices = ", ".join(key.replace("-", "_") for key in known)
        raise InputError(f"read has no key `{unknown}`. Give it to fit, or choose from: {choices}")
    done = call("inspect", "--json", *_options(plain(keys)), "--", file)
    if done.returncode != 0:
        raise InputError(message(done))
    found = json.loads(done.stdout)
    _warn_of(found["stations"])
    for station in [station for station in found["stations"] if station["error"]][:MOST_WARNINGS]:
        _warn(f"{station['id']}: {station['error']}", None)
    return Record(found["stations"], {"path": str(file.absolute()), **found["keys"]})
