#!/usr/bin/env python3
"""Computes the figures of tests/fixtures/reference/expected.json on dense grids, without any of floodstudy's code.

It prints how far the stored figures are from its own; --write replaces them. It needs Python 3.11, NumPy, SciPy and
lmoments3, and ten minutes.
"""

import json
import sys
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import tomllib
from lmoments3 import distr
from reference_families import FAMILIES, Array, Curves
from scipy import optimize, special, stats

FOLDER = Path(__file__).resolve().parent.parent / "tests" / "fixtures" / "reference"
# The points on each axis, by the number of axes. Limits are read off the nodes, so few axes need many.
POINTS = {1: 20_000, 2: 700, 3: 110, 4: 44}
# The location stays this share of its range below the smallest value.
GAP = 1e-4
TAIL = 0.05
Keys = dict[str, Any]


@dataclass
class Evidence:
    exact: Array
    # Each a count of years, and the discharges that they lay between.
    ranges: list[tuple[float, float, float]]

    @staticmethod
    def of(record: Array, keys: Keys) -> "Evidence":
        least, prior = keys.get("low_outliers", 0), keys.get("prior", {})
        floods = [(1.0, flood["lower"], flood.get("upper", np.inf)) for flood in keys.get("floods", [])]
        quiet = [(span["years"][1] - span["years"][0] + 1 - len(floods), -np.inf, span["threshold"]) for span in keys.get("perception", [])]
        ends = [-np.inf, *(prior[key] for key in ("y1", "y2") if key in prior), np.inf]
        classes = list(zip((prior[key] for key in ("r1", "r2", "r3") if key in prior), ends, ends[1:]))
        low = [(np.sum(record < least), -np.inf, least)] if least else []
        return Evidence(record[record >= least], floods + quiet + classes + low)

    def ln_likelihood(self, curves: Curves) -> Array:
        total: Any = sum(curves.ln_density(x) for x in self.exact)
        total = total + sum(count * np.log(curves.above(lower) - curves.above(upper)) for count, lower, upper in self.ranges)
        return np.nan_to_num(total, nan=-np.inf, neginf=-np.inf)


@dataclass
class Fit:
    ln_marginal: float
    ln_laplace: float
    nodes: Curves
    weights: Array
    best: Curves


def fit(name: str, evidence: Evidence, keys: Keys) -> Fit:
    family, location, least = FAMILIES[name], keys.get("location", {}), evidence.exact.min()
    bounds, lower = keys.get("bounds", {}).get(name, {}), location.get("lower", 0)
    is_uncertain = family.has_location and "value" not in location
    unknowns = family.unknowns + is_uncertain

    def at(point: list[Array]) -> tuple[Curves, Array]:
        """The curves at coordinates between 0 and 1, and the log of the prior per unit of those."""
        if not is_uncertain:
            return family.curves(point, np.array(location.get("value", 0) * family.has_location), evidence.exact, bounds)
        distance = GAP ** point[0]
        curves, ln_prior = family.curves(point[1:], least - (least - lower) * distance, evidence.exact, bounds)
        return curves, ln_prior + np.log(-distance * np.log(GAP) / (1 - GAP))

    places, widths = special.roots_legendre(POINTS[unknowns])
    axes = np.ix_(*[(places + 1) / 2] * unknowns)
    curves, ln_prior = at(list(axes))
    ln_mass = evidence.ln_likelihood(curves) + ln_prior + sum(np.ix_(*[np.log(widths / 2)] * unknowns))
    for opinion in keys.get("expert", []):
        ln_mass -= ((curves.level(1 / opinion["return_period"]) - opinion["mean"]) / opinion["sd"]) ** 2 / 2
    ln_marginal = float(special.logsumexp(ln_mass))
    kept = ln_mass > ln_mass.max() - 22
    start = (places[list(np.unravel_index(ln_mass.argmax(), ln_mass.shape))] + 1) / 2
    options = {"xatol": 1e-7, "fatol": 1e-9, "maxfev": 20_000}
    best = optimize.minimize(
        lambda point: -evidence.ln_likelihood(at(list(point))[0]), start, method="Nelder-Mead", bounds=[(0, 1)] * unknowns, options=options
    )
    ln_laplace = -best.fun + unknowns / 2 * np.log(2 * np.pi / len(evidence.exact))
    return Fit(ln_marginal, ln_laplace, curves.where(kept), np.exp(ln_mass[kept] - ln_marginal), at(list(best.x))[0])


def levels(parts: list[tuple[float, Fit]], periods: list[float]) -> list[Keys]:
    def root(chance: Callable[[Fit, float], Any], wanted: float) -> float:
        return float(optimize.brentq(lambda x: sum(share * chance(part, x) for share, part in parts) - wanted, 3000, 1e5, xtol=0.01))

    def level(period: float) -> Keys:
        discharges = np.concatenate([part.nodes.level(1 / period) for _, part in parts])
        order = discharges.argsort()
        weights = np.concatenate([share * part.weights for share, part in parts])[order]
        lower, upper = np.interp([TAIL, 1 - TAIL], weights.cumsum() - weights / 2, discharges[order])
        bayes = root(lambda part, x: part.weights @ part.nodes.above(x), 1 / period)
        return {
            "return_period": period,
            "bayes": bayes,
            "lower": lower,
            "upper": upper,
            "ml": root(lambda part, x: part.best.above(x), 1 / period),
        }

    return [level(period) for period in periods]


def bayesian(evidence: Evidence, keys: Keys) -> Keys:
    if keys.get("location", {}).get("type") == "optimised":

        def loss(d: float) -> float:
            ln = np.array([fit(name, evidence, keys | {"location": {"value": d}}).ln_marginal for name in keys["distributions"]])
            return float(special.logsumexp(ln) - special.logsumexp(2 * ln))

        d = optimize.minimize_scalar(loss, bounds=(0, evidence.exact.min() * (1 - GAP)), options={"xatol": 1}).x
        return bayesian(evidence, keys | {"location": {"value": d}}) | {"location": d}
    fits = [fit(name, evidence, keys) for name in keys["distributions"]]
    exact, laplace = special.softmax([fitted.ln_marginal for fitted in fits]), special.softmax([fitted.ln_laplace for fitted in fits])
    weights, periods = laplace if keys.get("weights") == "laplace" else exact, keys["return_periods"]
    shares = [dict(zip(("weight", "weight_exact", "weight_laplace"), row)) for row in zip(weights, exact, laplace)]
    each = [
        {"name": name, "log_marginal": fitted.ln_marginal, "levels": levels([(1, fitted)], periods)}
        for name, fitted in zip(keys["distributions"], fits)
    ]
    return {"distributions": [a | b for a, b in zip(each, shares)], "combined": {"levels": levels(list(zip(weights, fits)), periods)}}


def classical(record: Array, name: str, method: str) -> Callable[[float], float]:
    """The discharge with an exceedance probability."""
    ln = np.log(record)
    if method == "l-moments":
        short = {"exponential": "exp", "generalised-logistic": "glo", "gamma": "gam", "generalised-pareto": "gpa", "gumbel": "gum"}
        family = getattr(distr, (short | {"weibull": "wei", "pearson3": "pe3", "gev": "gev"})[name])
        return lambda p: family(**family.lmom_fit(record)).ppf(1 - p)
    if method == "maximum-likelihood":
        return lambda p: float(fit(name, Evidence(record, []), {}).best.level(p))
    if method == "maximum-entropy":

        def through(a: float) -> tuple[float, float]:
            c = np.sqrt(special.polygamma(1, a)) / ln.std()
            return c, np.exp(ln.mean() - special.digamma(a) / c)

        a = optimize.brentq(lambda a: np.mean((record / through(a)[1]) ** through(a)[0]) - a, 0.5, 100)
        return lambda p: stats.gengamma.isf(p, a, through(a)[0], scale=through(a)[1])
    if name == "normal":
        return lambda p: stats.norm.isf(p, record.mean(), record.std(ddof=1))
    return lambda p: np.exp(stats.pearson3.isf(p, stats.skew(ln, bias=False), ln.mean(), ln.std(ddof=1)))


def renew(stored: Keys, found: Keys, gaps: dict[str, float]) -> None:
    """Puts the found figures in the place of the stored ones, and notes the largest gap of each kind."""
    for key, value in stored.items():
        if key in ("id", "name", "method", "return_period", "tolerance"):
            continue
        if isinstance(value, dict):
            renew(value, found[key], gaps)
        elif isinstance(value, list):
            for kept, other in zip(value, found[key], strict=True):
                renew(kept, other, gaps)
        else:
            gaps[key] = max(gaps[key], abs(found[key] - value) / (1 if key.startswith(("weight", "log")) else value))
            stored[key] = float(f"{found[key]:.6g}")


def main() -> None:
    study, expected = tomllib.loads((FOLDER / "study.toml").read_text()), json.loads((FOLDER / "expected.json").read_text())
    station = study["stations"][0]
    years, values = np.loadtxt(FOLDER / station["data"]["path"], delimiter=",", skiprows=1, unpack=True)
    record = values[(years >= station["data"]["years"][0]) & (years <= station["data"]["years"][1])]
    for scenario, stored in zip(station["scenarios"], expected["scenarios"], strict=True):
        keys, gaps = study["analysis"] | scenario, defaultdict[str, float](float)
        found = bayesian(Evidence.of(record, keys), keys)
        curves = [classical(record, request["name"], request["method"]) for request in stored.get("classical", [])]
        found["classical"] = [{"levels": [{"value": curve(1 / period)} for period in keys["return_periods"]]} for curve in curves]
        renew(stored, found, gaps)
        print(f"{scenario['id']}: " + ", ".join(f"{key} {gap:.1e}" for key, gap in gaps.items()), flush=True)
    if "--write" in sys.argv:
        (FOLDER / "expected.json").write_text(json.dumps(expected | {"source": "tools/reference.py"}, indent=1) + "\n")


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main()
