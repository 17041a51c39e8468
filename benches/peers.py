"""Reads a `peer` and its `tasks` as JSON. Prints its CPU seconds for each: a record's GEV, or a file's annual maxima."""

import json
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

Array = NDArray[np.float64]
Job = Callable[[], object]
PERIODS = np.array([2, 5, 10, 20, 50, 100, 200, 1000])


def with_fitdistcp(values: Array) -> Job:
    """The predictive levels under its calibrating prior, by an asymptotic expansion. It gives no intervals."""
    from fitdistcp import genextreme

    return lambda: genextreme.ppf(values, 1 - 1 / PERIODS)


def with_nutpie(values: Array) -> Job:
    """Four chains of 2,500 draws by the No-U-Turn sampler. Compiling the model is not timed, and no level is worked out."""
    import nutpie
    import pymc as pm

    with pm.Model() as model:
        location, ln_scale = pm.Flat("location", initval=-0.45), pm.Flat("ln_scale", initval=-0.25)
        shape = pm.Uniform("shape", -1, 0.5, initval=-0.05)
        ln_t = pm.math.log(1 - shape * ((values - values.mean()) / values.std() - location) / pm.math.exp(ln_scale)) / shape
        pm.Potential("likelihood", pm.math.sum((1 - shape) * ln_t - pm.math.exp(ln_t) - ln_scale))
    compiled = nutpie.compile_pymc_model(model, jitter_rvs=set())
    return lambda: nutpie.sample(compiled, draws=2500, chains=4, cores=1, seed=1, progress_bar=False)


def with_polars(file: str) -> Job:
    """Each water year's maximum and its number of days, from a plain file or one of the USGS."""
    if not file.endswith(".rdb"):
        return lambda: maxima(pl.read_csv(file, try_parse_dates=True), "date", "discharge")
    return lambda: maxima(pl.read_csv(file, separator="\t", skip_rows_after_header=1, try_parse_dates=True), "datetime", "1_00060_00003")


def with_polars_network(file: str) -> Job:
    """The same for each station of a long or a wide file."""

    def job() -> pl.DataFrame:
        days = pl.read_csv(file, try_parse_dates=True)
        return maxima(days, "date", "discharge", ["station"]) if "station" in days.columns else maxima(days, "date", r"^s\d+$")

    return job


def maxima(days: pl.DataFrame, date: str, discharge: str, keys: Sequence[str] = ()) -> pl.DataFrame:
    day = pl.col(date).dt
    return days.group_by(*keys, year=day.year() + (day.month() >= 10)).agg(pl.col(discharge).max(), pl.len())


def seconds(job: Job) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    given = json.load(sys.stdin)
    peers: dict[str, Callable[[Any], Job]] = {
        "fitdistcp": with_fitdistcp,
        "nutpie": with_nutpie,
        "polars": with_polars,
        "polars-network": with_polars_network,
    }
    tasks = [task if isinstance(task, str) else np.array(task) for task in given["tasks"]]
    print(json.dumps([seconds(peers[given["peer"]](task)) for task in tasks]))
