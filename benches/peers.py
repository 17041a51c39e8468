"""Reads a `peer` and its `tasks` as JSON. Prints its CPU seconds for each: a record's GEV posterior, or a file's annual maxima."""

import json
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import emcee
import numpy as np
import pandas as pd
import polars as pl
from numpy.typing import NDArray
from pyextremes import EVA

Array = NDArray[np.float64]


def with_emcee(values: Array) -> None:
    """Vectorised over 256 walkers, for 1,500 steps: about 10,000 effective draws."""

    def ln_posterior(walkers: Array) -> Array:
        location, ln_scale, shape = walkers.T[:, :, None]
        ln_t = np.log1p(-shape * (values - location) / np.exp(ln_scale)) / shape
        total = ((1 - shape) * ln_t - np.exp(ln_t) - ln_scale).sum(axis=1) - ln_scale[:, 0]
        return np.where(np.isfinite(total) & (shape[:, 0] > -1) & (shape[:, 0] < 0.5), total, -np.inf)

    scale = 0.78 * values.std()
    spread = np.random.default_rng(1).normal(size=(256, 3)) * [0.01 * scale, 0.01, 0.005]
    start = np.array([values.mean() - 0.58 * scale, np.log(scale), -0.02]) + spread
    emcee.EnsembleSampler(256, 3, ln_posterior, vectorize=True).run_mcmc(start, 1500)


def with_pyextremes(values: Array) -> None:
    """Its MCMC model with its default walkers and steps."""
    dates = pd.date_range("1700-01-01", periods=len(values), freq="YS")
    # Its own annotation says that this returns None.
    model: Any = EVA.from_extremes(pd.Series(values, index=dates), method="BM", extremes_type="high", block_size="365.2425D")
    model.fit_model(model="Emcee", distribution="genextreme")


def with_polars(file: str) -> None:
    """Each water year's maximum and its number of days."""
    date = pl.col("date").dt
    pl.read_csv(file, try_parse_dates=True).group_by(year=date.year() + (date.month() >= 10)).agg(pl.col("discharge").max(), pl.len())


def seconds(peer: Callable[[Any], None], task: Any) -> float:
    start = time.process_time()
    peer(task)
    return time.process_time() - start


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    given = json.load(sys.stdin)
    peers: dict[str, Callable[[Any], None]] = {"emcee": with_emcee, "pyextremes": with_pyextremes, "polars": with_polars}
    tasks = [task if isinstance(task, str) else np.array(task) for task in given["tasks"]]
    print(json.dumps([seconds(peers[given["peer"]], task) for task in tasks]))
