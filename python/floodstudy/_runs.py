"""The run behind a result, which is repeated for what was not asked at first."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._errors import FloodstudyError, InputError
from ._frames import Columns
from ._program import Reply, request
from ._study import DEFAULT_ID, Study

USUAL_DRAWS = 1000


def run_study(study: Study | Path, **wanted: Any) -> Reply:
    """`wanted` are the optional fields of the request."""
    if isinstance(study, Path):
        return request("run", path=str(study), **wanted)
    with tempfile.TemporaryDirectory() as scratch:
        name = f"{DEFAULT_ID}.toml"
        content, files = study.placed(Path(scratch, name), relative=False)
        for file, data in files.items():
            file.write_bytes(data)
        return request("run", Path(scratch), path=name, study=content, **wanted)


def _identity(results: dict[str, Any]) -> list[Any]:
    return [(station["source"], [scenario["combined"] for scenario in station["scenarios"]]) for station in results["stations"]]


@dataclass
class Run:
    """`tables` and `figures` are None until they have been asked for."""

    study: Study | Path
    results: dict[str, Any]
    tables: dict[str, Columns] | None = None
    figures: list[dict[str, str]] | None = None

    def _again(self, study: Study | Path, part: str) -> Any:
        reply = run_study(study, **{part: True})
        if _identity(reply["results"]) != _identity(self.results):
            raise FloodstudyError("a file has changed since this result was made. Fit or run it again")
        return reply[part]

    def all_tables(self) -> dict[str, Columns]:
        if self.tables is None:
            self.tables = self._again(self.study, "tables")
        return self.tables

    def frequency_curves(self) -> list[dict[str, str]]:
        if self.figures is None:
            self.figures = self._again(self.study, "figures")
        return self.figures

    def drawn(self, table: str, count: int | None) -> Columns:
        """One of the tables of draws."""
        if count is None and table in self.all_tables():
            return self.all_tables()[table]
        if isinstance(self.study, Path):
            raise InputError(f"a study has as many draws as it asks for. Set `posterior_draws` in {self.study.name}, and run it again")
        columns: Columns = self._again(self.study.with_draws(USUAL_DRAWS if count is None else count), "tables").get(table, {})
        return columns
