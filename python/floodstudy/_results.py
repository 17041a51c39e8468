"""What the program found, as tables."""

from __future__ import annotations

import functools
import html
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import FloodstudyError, InputError
from ._frames import MOST_ROWS_SHOWN, Columns, Kind, Row, as_html, as_text, frame, frame_of_columns, rows_of, shown_cells
from ._plot import frequency_curve
from ._runs import Run
from ._study import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes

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
MOST_CURVES = 4


def open_warnings(station: Row) -> list[Row]:
    """Those that the study does not accept."""
    return [warning for warning in station["warnings"] if not warning.get("accepted")]


def _chosen(items: list[Row], wanted: str | int | None, noun: str) -> Row:
    """The station or the scenario with this id, or the only one."""
    found = [item for item in items if wanted is None or item["id"] == str(wanted)]
    if len(found) != 1:
        raise InputError(f"set `{noun}` to one of: {', '.join(item['id'] for item in items[:MOST_ROWS_SHOWN])}")
    return found[0]


@dataclass(repr=False)
class Result:
    """The outcome of `fit` or `run`. Tables are of pandas if it is installed, else of polars, else lists of dictionaries."""

    #: The whole of results.json.
    json: dict[str, Any]
    #: The HTML report, if one was written.
    report: Path | None = None
    _run: Run | None = field(default=None, compare=False)

    def _behind(self) -> Run:
        if self._run is None:
            raise InputError("this result has only its results.json. Get one from fit or run")
        return self._run

    def _scenarios(self) -> Iterator[tuple[Row, Row]]:
        for station in self.json["stations"]:
            for scenario in station["scenarios"]:
                yield {"station": station["id"], "scenario": scenario["id"], "unit": station["unit"]}, scenario

    def _levels(self) -> list[Row]:
        return [place | level for place, scenario in self._scenarios() for level in scenario["combined"]["levels"]]

    def levels(self, kind: Kind | None = None) -> Any:
        """The combination's discharge for each station, scenario and return period, with its interval."""
        return frame(self._levels(), LEVELS, kind)

    def weights(self, kind: Kind | None = None) -> Any:
        """The weight of each distribution, before and after the evidence."""
        rows = [place | candidate | {"distribution": candidate["name"]} for place, scenario in self._scenarios() for candidate in scenario["distributions"]]
        return frame(rows, WEIGHTS, kind)

    def _classical(self) -> list[Row]:
        fits = [(place, fit) for place, scenario in self._scenarios() for fit in scenario["classical"]]
        named = [(place | {"distribution": fit["name"], "method": fit["method"]}, fit["levels"]) for place, fit in fits]
        return [place | level | {"discharge": level["value"]} for place, levels in named for level in levels]

    def classical(self, kind: Kind | None = None) -> Any:
        """The discharges of the fits under `classical`, such as Bulletin 17C's."""
        return frame(self._classical(), CLASSICAL, kind)

    def return_periods(self, kind: Kind | None = None) -> Any:
        """How often each of `discharges` comes, by the fit that the report leads with."""
        rows = []
        for place, scenario in self._scenarios():
            prescribed = next((fit for fit in scenario["classical"] if "discharges" in fit), None)
            rows += [place | flood | {"method": prescribed["method"] if prescribed else "bayes"} for flood in (prescribed or scenario)["discharges"]]
        return frame(rows, RETURN_PERIODS, kind)

    def populations(self, kind: Kind | None = None) -> Any:
        """Each population's own levels, and its share of the floods above the level of all together."""
        found = [(place | {"population": one["id"]}, one) for place, scenario in self._scenarios() for one in scenario.get("populations", [])]
        rows = [place | level | {"share": share} for place, one in found for level, share in zip(one["combined"]["levels"], one["share"])]
        return frame(rows, POPULATIONS, kind)

    def extension(self, kind: Kind | None = None) -> Any:
        """The values that an `extension` adds. They are no estimates of those years' floods."""
        return frame([place | added for place, scenario in self._scenarios() for added in scenario.get("extension", {}).get("values", [])], EXTENSION, kind)

    def gauge_levels(self, kind: Kind | None = None) -> Any:
        """Under a `transfer`, the levels before it. `levels` are then the site's."""
        rows = [place | level for place, scenario in self._scenarios() for level in scenario.get("transfer", {}).get("gauge_levels", [])]
        return frame(rows, GAUGE_LEVELS, kind)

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
        return frame(rows, ALLOWANCES, kind)

    def durations(self, kind: Kind | None = None) -> Any:
        """The mean discharge and the volume of each of `durations_days`."""
        found = [(place | {"days": one["days"]}, one.get("combined", one)) for place, climate in self._climates() for one in climate.get("durations", [])]
        return frame([place | level for place, duration in found for level in duration["levels"]], DURATIONS, kind)

    def hydrographs(self, kind: Kind | None = None) -> Any:
        """The design hydrographs, a row for each moment of each."""
        found = [place | one for place, scenario in self._scenarios() for one in scenario.get("hydrographs", [])]
        rows = [one | {"hours": hours, "discharge": discharge} for one in found for hours, discharge in zip(one["hours"], one["discharges"])]
        return frame(rows, HYDROGRAPHS, kind)

    def damage(self, kind: Kind | None = None) -> Any:
        """The expected annual damage, with its interval."""
        return frame([place | climate["damage"] for place, climate in self._climates() if "damage" in climate], DAMAGE, kind)

    def protection(self, kind: Kind | None = None) -> Any:
        """The protection of least total cost."""
        return frame([place | climate["protection"] for place, climate in self._climates() if "protection" in climate], PROTECTION, kind)

    def draws(self, kind: Kind | None = None, *, count: int | None = None) -> Any:
        """The discharges of equally likely curves: `count` of them, or as many as `posterior_draws` says, or else a thousand."""
        return frame_of_columns(self._behind().drawn("draws", count), kind)

    def parameter_draws(self, kind: Kind | None = None, *, count: int | None = None) -> Any:
        """The parameters of the same curves."""
        return frame_of_columns(self._behind().drawn("parameter_draws", count), kind)

    def table_names(self) -> list[str]:
        """The tables that the command would write for this analysis."""
        return list(self._behind().all_tables())

    def _table(self, name: str) -> Columns:
        if name not in self.table_names():
            raise InputError(f'this result has no table "{name}". Choose from: {", ".join(self.table_names())}')
        return self._behind().all_tables()[name]

    def table(self, name: str, kind: Kind | None = None) -> Any:
        """One of `table_names()`, with the rows and the columns of its CSV file."""
        return frame_of_columns(self._table(name), kind)

    def __getattr__(self, name: str) -> Callable[..., Any]:
        """`result.curves()` is `result.table("curves")`, and so for each table that has no method of its own."""
        try:
            if name.startswith("_") or name not in self.table_names():
                raise AttributeError(f"this result has no attribute or table `{name}`. `table_names()` lists its tables")
        except FloodstudyError as error:
            raise AttributeError(name) from error
        return functools.partial(self.table, name)

    def plot(self, ax: Axes | None = None, *, station: str | int | None = None, scenario: str | None = None, candidates: bool = False) -> Axes:
        """Draws the frequency curve with its interval and the record, on `ax` or on new axes of matplotlib.

        The x of the axes is the return period in years, on Gumbel paper. Name the `station` and the `scenario` if there are several.
        With `candidates`, each family gets its own line.
        """
        of_station = _chosen(self.json["stations"], station, "station")
        if of_station["error"]:
            raise InputError(f"station {of_station['id']} failed, and so has no curve: {of_station['error']}")
        of_scenario = _chosen(of_station["scenarios"], scenario, "scenario")
        wanted = (of_station["id"], of_scenario["id"])
        rows = [row for row in rows_of(self._table("curves")) if (row["station"], row["scenario"]) == wanted]
        return frequency_curve(ax, rows, of_station, of_scenario, candidates=candidates)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Writes the call of `fit` as a study file. Data by year or date go beside it, in a file of the same name."""
        if self._run is None or not isinstance(self._run.study, Study):
            raise InputError("only a call of fit can be saved. This result has its study file already")
        if Path(path).suffix.lower() != ".toml":
            raise InputError(f"{path} is no name for a study. End it in .toml")
        self._run.study.write(Path(path), overwrite=overwrite)
        return Path(path)

    def _shown_tables(self) -> list[list[list[str]]]:
        unit = ("unit",) if any(station["unit"] for station in self.json["stations"]) else ()
        return [shown_cells(rows, (*columns, *unit)) for rows, columns in [(self._levels(), LEVELS), (self._classical(), CLASSICAL)] if rows]

    def __repr__(self) -> str:
        return "\n\n".join(map(as_text, self._shown_tables()))

    def _curves(self) -> list[dict[str, str]]:
        try:
            return self._behind().frequency_curves()[:MOST_CURVES]
        except FloodstudyError:
            # A file has changed or gone. The tables still hold.
            return []

    def _repr_html_(self) -> str:
        # A figure is drawn for white paper, whatever the notebook's theme.
        opening = '<figure style="display:inline-block;margin:8px;padding:8px;background:#fff;color:#000">'
        curves = ((html.escape(f"{curve['station']}, {curve['scenario']}"), curve["svg"]) for curve in self._curves())
        figures = (f"{opening}<figcaption>{name}</figcaption>{svg}</figure>" for name, svg in curves)
        warnings_found = (f"{station['id']}: {warning['message']}" for station in self.json["stations"] for warning in open_warnings(station))
        listed = "".join(f"<li>{html.escape(text)}</li>" for text in list(warnings_found)[:MOST_ROWS_SHOWN])
        return f"<div>{''.join(map(as_html, self._shown_tables()))}{''.join(figures)}<ul>{listed}</ul></div>"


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
        return frame(self._maxima(), MAXIMA, kind)

    def __len__(self) -> int:
        return len(self._maxima())

    def __repr__(self) -> str:
        return as_text(shown_cells(self._maxima(), MAXIMA))

    def _repr_html_(self) -> str:
        return as_html(shown_cells(self._maxima(), MAXIMA))
