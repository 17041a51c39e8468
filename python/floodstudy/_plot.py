"""The frequency curve in matplotlib, from the rows of the table `curves`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._frames import Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOUR = "#1f5fa8"
SITE_COLOUR = "#7b3294"
# The series that are points and not lines, each with its label and its look.
POINTS: dict[str, tuple[str, dict[str, Any]]] = {
    "observed": ("Observed", {"marker": "o", "color": "black"}),
    "historical": ("Historical", {"marker": "s", "color": "#b3541e"}),
    "censored": ("Censored", {"marker": "o", "color": "black", "markerfacecolor": "none"}),
    "reference": ("Reference", {"marker": "D", "color": "#2e7d32"}),
}
# The series that holds the limits of a Bulletin 17C fit, whose line is among the classical ones.
PRESCRIBED = "bulletin-17c"
TICKS = [1.01, 1.1, 2, 5, 10, 25, 100, *(10**power for power in range(3, 8))]
# Gumbel paper has no place for a return period of one year or less.
SHORTEST_PERIOD = 1 + 1e-9


def _column(rows: list[Row], name: str) -> list[float]:
    return [float("nan") if row[name] is None else row[name] for row in rows]


def _gumbel_paper(axes: Axes) -> None:
    import numpy as np
    from matplotlib import ticker

    def reduced(years: Any) -> Any:
        return -np.log(-np.log1p(-1 / np.maximum(years, SHORTEST_PERIOD)))

    axes.set_xscale("function", functions=(reduced, lambda variate: -1 / np.expm1(-np.exp(-variate))))
    axes.xaxis.set_major_locator(ticker.FixedLocator(TICKS))
    axes.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))
    axes.set_xlabel("Return period (years)")


def _points(axes: Axes, series: str, rows: list[Row], is_adjusted: bool) -> None:
    label, look = POINTS[series]
    label += ", adjusted" if is_adjusted and series != "reference" else ""
    axes.plot(_column(rows, "return_period"), _column(rows, "discharge"), linestyle="", markersize=4, label=label, **look)
    for row in rows:
        if row["discharge"] is None:
            # A flood that is known as a range, or by one end of it.
            ends = [end for end in (row["lower"], row["upper"]) if end is not None]
            marker = "_" if len(ends) == 2 else "^" if row["upper"] is None else "v"
            axes.plot([row["return_period"]] * len(ends), ends, marker=marker, color=look["color"])


def _band(axes: Axes, rows: list[Row], label: str, colour: str) -> None:
    axes.fill_between(*(_column(rows, name) for name in ("return_period", "lower", "upper")), color=colour, alpha=0.15, linewidth=0, label=label)


def _bayesian(axes: Axes, rows: list[Row], place: str, credible_mass: float, colour: str) -> None:
    axes.plot(_column(rows, "return_period"), _column(rows, "discharge"), color=colour, linewidth=2, label=f"Bayes discharge{place}")
    _band(axes, rows, f"{100 * credible_mass:g}% interval{place}", colour)


def _series_of(rows: list[Row], figure: str) -> dict[str, list[Row]]:
    by_series: dict[str, list[Row]] = {}
    for row in sorted((row for row in rows if row["figure"] == figure), key=lambda row: row["return_period"]):
        by_series.setdefault(row["series"], []).append(row)
    return by_series


def _plain(text: str) -> str:
    """Between dollar signs matplotlib would set mathematics."""
    return text.replace("$", r"\$")


def frequency_curve(axes: Axes | None, rows: list[Row], station: Row, scenario: Row, *, candidates: bool) -> Axes:
    if axes is None:
        try:
            from matplotlib import pyplot
        except ImportError as error:
            raise ImportError("plot needs matplotlib. Install it with: pip install matplotlib") from error
        axes = pyplot.subplots(layout="constrained")[1]
    _gumbel_paper(axes)
    by_series = _series_of(rows, "frequency")
    # Under a transfer the record goes with the gauge's curve, and the site has one of its own.
    at_site = _series_of(rows, "site").get("combined")
    combined, families = by_series.pop("combined", []), [family["name"] for family in scenario["distributions"]]
    credible_mass = scenario["settings"]["credible_mass"]
    _bayesian(axes, combined, " at the gauge" if at_site else "", credible_mass, COLOUR)
    if at_site:
        _bayesian(axes, at_site, " at the site", credible_mass, SITE_COLOUR)
    for series, found in by_series.items():
        if series in POINTS:
            _points(axes, series, found, is_adjusted="trend" in scenario or "rating_error" in scenario)
        elif series == PRESCRIBED:
            _band(axes, found, "Limits of Bulletin 17C", "grey")
        elif candidates or series not in families:
            axes.plot(_column(found, "return_period"), _column(found, "discharge"), linewidth=1, linestyle="--", label=_plain(series))
    axes.set_ylabel(_plain(f"Discharge ({station['unit']})") if station["unit"] else "Discharge")
    title = [station["name"], *([scenario["name"]] if len(station["scenarios"]) > 1 else [])]
    axes.set_title(_plain(", ".join(title)))
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    return axes
