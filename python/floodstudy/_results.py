"""What the program found, as tables."""

from __future__ import annotations

import html
import importlib
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from ._errors import InputError
from ._study import Study

Kind = Literal["pandas", "polars", "dicts"]
Row = dict[str, Any]

LEVELS = ("station", "scenario", "return_period", "bayes", "lower", "upper", "ml")
WEIGHTS = ("station", "scenario", "distribution", "prior_weight", "weight", "log_marginal")
CLASSICAL = ("station", "scenario", "distribution", "method", "return_period", "discharge")
MAXIMA = ("station", "year", "value", "lower", "upper", "date")
RETURN_PERIODS = ("station", "scenario", "method", "discharge", "stage", "exceedance_probability", "return_period", "return_period_lower", "return_period_upper")
POPULATIONS = ("station", "scenario", "population", "return_period", "bayes", "lower", "upper", "share")
EXTENSION = ("station", "scenario", "year", "value")
GAUGE_LEVELS = ("station", "scenario", "return_period", "bayes", "lower", "upper")
ALLOWANCES = ("station", "scenario", "allowance", "percent", "return_period", "bayes", "lower", "upper", "stage", "return_period_of_design")
DURATIONS = ("station", "scenario", "allowance", "days", "return_period", "bayes", "lower", "upper", "volume", "volume_unit")
HYDROGRAPHS = ("station", "scenario", "allowance", "return_period", "hours", "discharge")
DAMAGE = ("station", "scenario", "allowance", "mean", "lower", "upper", "share_beyond", "unit")
PROTECTION = ("station", "scenario", "allowance", "level", "stage", "return_period", "cost", "annual_damage", "total_cost", "total_cost_of_doing_nothing")
MOST_ROWS_SHOWN = 60


def _frame(rows: list[Row], columns: Sequence[str], kind: Kind | None) -> Any:
    if kind not in (None, "pandas", "polars", "dicts"):
        raise InputError(f'there is no kind of table "{kind}". Choose "pandas", "polars" or "dicts"')
    for name in [kind] if kind else ["pandas", "polars"]:
        if name == "dicts":
            break
        try:
            library = importlib.import_module(name)
        except ImportError:
            if kind:
                raise
            continue
        return library.DataFrame({column: [row.get(column) for row in rows] for column in columns})
    return [{column: row.get(column) for column in columns} for row in rows]


def _shown(column: str, cell: Any) -> str:
    """A discharge to three digits, as in the report."""
    if isinstance(cell, float):
        return f"{cell if column in ('return_period', 'value') else float(f'{cell:.3g}'):,.10g}"
    return "" if cell is None else str(cell)


def _cells(rows: list[Row], columns: Sequence[str]) -> list[list[str]]:
    cut = [["…"] * len(columns)] if len(rows) > MOST_ROWS_SHOWN else []
    return [list(columns), *([_shown(column, row.get(column)) for column in columns] for row in rows[:MOST_ROWS_SHOWN]), *cut]


def _as_text(cells: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*cells)]
    return "\n".join("  ".join(cell.rjust(width) for cell, width in zip(row, widths)) for row in cells)


def _as_html(cells: list[list[str]]) -> str:
    def row(line: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in line) + "</tr>"

    return f"<table><thead>{row(cells[0], 'th')}</thead><tbody>{''.join(row(line, 'td') for line in cells[1:])}</tbody></table>"


@dataclass(repr=False)
class Result:
    """The outcome of `fit` or `run`. Tables are of pandas if it is installed, else of polars, else lists of dictionaries."""

    #: The whole of results.json.
    json: dict[str, Any]
    #: The HTML report, if one was written.
    report: Path | None = None
    _curves: dict[str, str] = field(default_factory=dict)
    _study: Study | None = None

    def _scenarios(self) -> Iterator[tuple[Row, Row]]:
        for station in self.json["stations"]:
            for scenario in station["scenarios"]:
                yield {"station": station["id"], "scenario": scenario["id"], "unit": station["unit"]}, scenario

    def _levels(self) -> list[Row]:
        return [place | level for place, scenario in self._scenarios() for level in scenario["combined"]["levels"]]

    def levels(self, kind: Kind | None = None) -> Any:
        """The combination's discharge for each station, scenario and return period, with its interval."""
        return _frame(self._levels(), LEVELS, kind)

    def weights(self, kind: Kind | None = None) -> Any:
        """The weight of each distribution, before and after the evidence."""
        rows = [place | candidate | {"distribution": candidate["name"]} for place, scenario in self._scenarios() for candidate in scenario["distributions"]]
        return _frame(rows, WEIGHTS, kind)

    def _classical(self) -> list[Row]:
        fits = [(place, fit) for place, scenario in self._scenarios() for fit in scenario["classical"]]
        named = [(place | {"distribution": fit["name"], "method": fit["method"]}, fit["levels"]) for place, fit in fits]
        return [place | level | {"discharge": level["value"]} for place, levels in named for level in levels]

    def classical(self, kind: Kind | None = None) -> Any:
        """The discharges of the fits under `classical`, such as Bulletin 17C's."""
        return _frame(self._classical(), CLASSICAL, kind)

    def return_periods(self, kind: Kind | None = None) -> Any:
        """How often each of `discharges` comes, by the fit that the report leads with."""
        rows = []
        for place, scenario in self._scenarios():
            prescribed = next((fit for fit in scenario["classical"] if "discharges" in fit), None)
            rows += [place | flood | {"method": prescribed["method"] if prescribed else "bayes"} for flood in (prescribed or scenario)["discharges"]]
        return _frame(rows, RETURN_PERIODS, kind)

    def populations(self, kind: Kind | None = None) -> Any:
        """Each population's own levels, and its share of the floods above the level of all together."""
        found = [(place | {"population": one["id"]}, one) for place, scenario in self._scenarios() for one in scenario.get("populations", [])]
        rows = [place | level | {"share": share} for place, one in found for level, share in zip(one["combined"]["levels"], one["share"])]
        return _frame(rows, POPULATIONS, kind)

    def extension(self, kind: Kind | None = None) -> Any:
        """The values that an `extension` adds. They are no estimates of those years' floods."""
        return _frame([place | added for place, scenario in self._scenarios() for added in scenario.get("extension", {}).get("values", [])], EXTENSION, kind)

    def gauge_levels(self, kind: Kind | None = None) -> Any:
        """Under a `transfer`, the levels before it. `levels` are then the site's."""
        rows = [place | level for place, scenario in self._scenarios() for level in scenario.get("transfer", {}).get("gauge_levels", [])]
        return _frame(rows, GAUGE_LEVELS, kind)

    def _climates(self) -> Iterator[tuple[Row, Row]]:
        """Each scenario, and then its results under each allowance."""
        for place, scenario in self._scenarios():
            yield place | {"allowance": None}, scenario
            for allowance in scenario.get("allowances", []):
                yield place | {"allowance": allowance["id"]}, allowance

    def allowances(self, kind: Kind | None = None) -> Any:
        """The combination's levels under each allowance."""
        raised = [(place | found, found["levels"]) for place, found in self._climates() if place["allowance"] is not None]
        rows = [place | level | {"stage": level.get("stage", {}).get("bayes")} for place, levels in raised for level in levels]
        return _frame(rows, ALLOWANCES, kind)

    def durations(self, kind: Kind | None = None) -> Any:
        """The mean discharge and the volume of each of `durations_days`."""
        found = [(place | {"days": one["days"]}, one.get("combined", one)) for place, climate in self._climates() for one in climate.get("durations", [])]
        return _frame([place | level for place, duration in found for level in duration["levels"]], DURATIONS, kind)

    def hydrographs(self, kind: Kind | None = None) -> Any:
        """The design hydrographs, a row for each moment of each."""
        found = [place | one for place, scenario in self._scenarios() for one in scenario.get("hydrographs", [])]
        rows = [one | {"hours": hours, "discharge": discharge} for one in found for hours, discharge in zip(one["hours"], one["discharges"])]
        return _frame(rows, HYDROGRAPHS, kind)

    def damage(self, kind: Kind | None = None) -> Any:
        """The expected annual damage, with its interval."""
        return _frame([place | climate["damage"] for place, climate in self._climates() if "damage" in climate], DAMAGE, kind)

    def protection(self, kind: Kind | None = None) -> Any:
        """The protection of least total cost."""
        return _frame([place | climate["protection"] for place, climate in self._climates() if "protection" in climate], PROTECTION, kind)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Writes the call of `fit` as a study file. Data by year or date go beside it, in a CSV file of the same name."""
        if self._study is None:
            raise InputError("only a call of fit can be saved. This result has its study file already")
        if Path(path).suffix.lower() != ".toml":
            raise InputError(f"{path} is no name for a study. End it in .toml")
        self._study.write(Path(path), overwrite=overwrite)
        return Path(path)

    def _tables(self) -> list[list[list[str]]]:
        unit = ("unit",) if any(station["unit"] for station in self.json["stations"]) else ()
        return [_cells(rows, (*columns, *unit)) for rows, columns in [(self._levels(), LEVELS), (self._classical(), CLASSICAL)] if rows]

    def __repr__(self) -> str:
        return "\n\n".join(map(_as_text, self._tables()))

    def _repr_html_(self) -> str:
        # A figure is drawn for white paper, whatever the notebook's theme.
        frame = '<figure style="display:inline-block;margin:8px;padding:8px;background:#fff;color:#000">'
        figures = (f"{frame}<figcaption>{html.escape(name)}</figcaption>{svg}</figure>" for name, svg in self._curves.items())
        warnings_found = (f"{station['id']}: {warning['message']}" for station in self.json["stations"] for warning in station["warnings"])
        listed = "".join(f"<li>{html.escape(text)}</li>" for text in list(warnings_found)[:MOST_ROWS_SHOWN])
        return f"<div>{''.join(map(_as_html, self._tables()))}{''.join(figures)}<ul>{listed}</ul></div>"


@dataclass(repr=False)
class Record:
    """A data file as the program reads it. `fit` takes it whole, with its unit, codes and historic peaks."""

    #: Each station as in results.json, without scenarios.
    stations: list[dict[str, Any]]
    #: The `data` of a study that reads the file in this way.
    data: dict[str, Any]

    @property
    def unit(self) -> str | None:
        unit: str | None = self.stations[0]["unit"]
        return unit

    def _maxima(self) -> list[Row]:
        return [{"station": station["id"]} | year for station in self.stations for year in station["record"]]

    def maxima(self, kind: Kind | None = None) -> Any:
        """The annual maxima by water year. A flood that is known as a range has `lower` and `upper` for `value`."""
        return _frame(self._maxima(), MAXIMA, kind)

    def __len__(self) -> int:
        return len(self._maxima())

    def __repr__(self) -> str:
        return _as_text(_cells(self._maxima(), MAXIMA))

    def _repr_html_(self) -> str:
        return _as_html(_cells(self._maxima(), MAXIMA))
