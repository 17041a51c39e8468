"""The study that a call of `fit` stands for."""

from __future__ import annotations

import functools
import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _toml
from ._errors import InputError
from ._program import call
from ._series import Series

DEFAULT_ID = "series"
# The keys that name a file or a folder, wherever they stand, and the tables whose keys are the user's own words.
PATHS = ("path", "templates", "logo")
FREE_TABLES = ("where",)
# The analysis that `floodstudy init` writes, for a call that names no distributions and has no key that bears on their choice.
RECOMMENDED = {
    "distributions": ["generalised-logistic", "gev"],
    "expert": [
        {"distribution": "generalised-logistic", "parameter": "k", "mean": -0.2, "sd": 0.2},
        {"distribution": "gev", "parameter": "c", "mean": -0.15, "sd": 0.15},
    ],
    "bounds": {"generalised-logistic": {"k": [-1, 1]}, "gev": {"c": [-1, 0.5]}},
}
OWN_CHOICES = (*RECOMMENDED, "pooling", "peaks_over_threshold")


@functools.cache
def _sections() -> dict[str, list[str]]:
    """The keys of each part of a study, as the program knows them. The first part that has a key takes it."""
    top = json.loads(call("schema").stdout)["properties"]
    station = top["stations"]["items"]["properties"]
    parts = {"analysis": top["analysis"]["properties"], "station": station, "data": station["data"]["properties"]}
    return {name: list(keys) for name, keys in {**parts, "report": top["report"]["properties"]}.items()} | {"top": ["title", "regions"]}


def sorted_keys(keys: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Each key in its part. An unknown one goes to the analysis, where the program suggests what was meant."""
    keys = _toml.plain(keys)
    parts: dict[str, dict[str, Any]] = {name: {} for name in _sections()}
    for name in ("data", "report", "analysis"):
        if isinstance(keys.get(name), dict):
            parts[name] = keys.pop(name)
    for key, value in keys.items():
        part = parts[next((name for name, known in _sections().items() if key in known), "analysis")]
        if key in part:
            raise InputError(f"`{key}` is given twice. Remove one")
        part[key] = value
    if given := next((key for key in ("path", "values") if key in parts["data"]), None):
        raise InputError(f"`{given}` is not a key of fit. Give the data as its first argument")
    tables = [parts["analysis"], *(scenario for scenario in parts["station"].get("scenarios", []) if isinstance(scenario, dict))]
    if not any(key in table for table in tables for key in OWN_CHOICES):
        parts["analysis"] = RECOMMENDED | parts["analysis"]
    return parts


def _with_paths(value: Any, change: Callable[[str], str], key: str = "") -> Any:
    if isinstance(value, dict) and key not in FREE_TABLES:
        return {name: _with_paths(inner, change, name) for name, inner in value.items()}
    if isinstance(value, list):
        return [_with_paths(inner, change) for inner in value]
    is_path = key in PATHS or (key == "pattern" and value != "typical")
    return change(value) if is_path and isinstance(value, str) else value


def _relative(path: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:
        # On another drive of Windows.
        return Path(path).as_posix()


@dataclass
class Study:
    """Its paths are absolute. `table` is the text of its station's file, if that is not yet on disk."""

    content: dict[str, Any]
    table: str | None
    is_collection: bool

    @staticmethod
    def of(series: Series, parts: dict[str, dict[str, Any]]) -> Study:
        data = {**series.keys, **parts["data"]}
        has_lists = any(isinstance(data.get(key), list) for key in ("station", "value_column"))
        is_collection = has_lists or ("station_column" in data and "station" not in data) or "*" in data.get("path", "")
        named = {} if is_collection else {"id": Path(data.get("path", DEFAULT_ID)).stem}
        station = {**named, **parts["station"], "data": data}
        content = {**parts["top"], "analysis": parts["analysis"], "report": parts["report"], "stations": [station]}
        return Study(_with_paths(content, lambda path: os.path.realpath(os.path.expanduser(path))), series.table, is_collection)

    def write(self, path: Path, *, overwrite: bool = False, relative: bool = True) -> None:
        """Writes the study, and any table beside it under the same name."""
        folder = path.parent.resolve()
        content = _with_paths(self.content, lambda file: _relative(file, folder) if relative else file)
        files = {}
        if self.table is not None:
            station = content["stations"][0]
            station["data"] = {"path": path.with_suffix(".csv").name, **station["data"]}
            files[path.with_suffix(".csv")] = self.table
        files[path] = _toml.document(content)
        if taken := next((file for file in files if file.exists() and not overwrite), None):
            raise FileExistsError(f"{taken} exists, so nothing was written. Choose another name, or pass overwrite=True")
        folder.mkdir(parents=True, exist_ok=True)
        for file, text in files.items():
            file.write_bytes(text.encode())
