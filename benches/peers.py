"""Reads a `peer` and its `tasks` as JSON. Prints its CPU seconds for each: a record's GEV, or a file's annual maxima."""

import json
import sys
import time
import warnings
from collections.abc import Callable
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


def with_polars(task: dict[str, Any]) -> Job:
    """Each station's maximum and number of days in each water year.

    The task has a `file`, and perhaps a `date_format`, the `flag` of the rows to keep, and options of `read_csv`.
    """
    file, date_format, flag = task.pop("file"), task.pop("date_format", None), task.pop("flag", None)

    def job() -> pl.DataFrame:
        days = pl.read_csv(file, try_parse_dates=not date_format, schema_overrides={"date": pl.String} if date_format else None, **task)
        days = days.filter(flag=flag) if flag else days
        date = pl.col("date") if "date" in days.columns else pl.date("year", "month", "day")
        day = (date.str.to_date(date_format) if date_format else date).dt
        stations = ["station"] if "station" in days.columns else []
        flows = pl.col("discharge" if "discharge" in days.columns else r"^s\d+$")
        return days.group_by(*stations, water_year=day.year() + (day.month() >= 10)).agg(flows.max(), pl.len())

    return job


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
    }
    tasks = [task if isinstance(task, dict) else np.array(task) for task in given["tasks"]]
    print(json.dumps([seconds(peers[given["peer"]](task)) for task in tasks]))
