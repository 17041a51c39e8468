"""The study that a call of `fit` stands for."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ._errors import InputError
from ._plain import plain
from ._program import request
from ._sections import SECTIONS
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


def sorted_keys(keys: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Each key in its part. An unknown one goes to the analysis, where the program suggests what was meant."""
    parts: dict[str, dict[str, Any]] = {name: {} for name in SECTIONS}
    for name in ("data", "report", "analysis"):
        if isinstance(keys.get(name), dict):
            parts[name] = keys.pop(name)
    for key, value in keys.items():
        part = parts[next((name for name, known in SECTIONS.items() if key in known), "analysis")]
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
    """Its paths are absolute. `series` has its station's file, if that is not yet on disk."""

    content: dict[str, Any]
    series: Series

    @staticmethod
    def of(series: Series, parts: dict[str, dict[str, Any]]) -> Study:
        data = {**plain(series.keys), **parts["data"]}
        has_lists = any(isinstance(data.get(key), list) for key in ("station", "value_column"))
        is_collection = has_lists or ("station_column" in data and "station" not in data) or "*" in data.get("path", "")
        named = {} if is_collection else {"id": Path(data.get("path", DEFAULT_ID)).stem}
        station = {**named, **parts["station"], "data": data}
        content = {**parts["top"], **{name: parts[name] for name in ("analysis", "report") if parts[name]}, "stations": [station]}
        return Study(_with_paths(content, lambda path: os.path.realpath(os.path.expanduser(path))), series)

    def names_files(self) -> bool:
        return bool(_with_paths(self.content, lambda _: "") != self.content)

    def with_draws(self, count: int) -> Study:
        draws, station = plain({"posterior_draws": count}), self.content["stations"][0]
        scenarios = {"scenarios": [scenario | draws for scenario in station["scenarios"]]} if "scenarios" in station else {}
        return replace(self, content=self.content | {"stations": [station | draws | scenarios]})

    def placed(self, path: Path, *, relative: bool) -> tuple[dict[str, Any], dict[Path, bytes]]:
        """Its content as the study file `path`, and any data file that goes beside it under the same name."""
        folder = path.parent.resolve()
        content = _with_paths(self.content, lambda file: _relative(file, folder) if relative else file)
        if self.series.file is None:
            return content, {}
        station, beside = content["stations"][0], path.with_suffix(self.series.suffix)
        station["data"] = {"path": beside.name, **station["data"]}
        return content, {beside: self.series.file}

    def write(self, path: Path, *, overwrite: bool) -> None:
        content, files = self.placed(path, relative=True)
        files[path] = request("toml", study=content)["text"].encode()
        if taken := next((file for file in files if file.exists() and not overwrite), None):
            raise FileExistsError(f"{taken} exists, so nothing was written. Choose another name, or pass overwrite=True")
        path.parent.mkdir(parents=True, exist_ok=True)
        for file, data in files.items():
            file.write_bytes(data)
