"""The time of Python's `fit` in a loop, with the package installed.

    python3 benches/python_fit.py
"""

from __future__ import annotations

import csv
import random
import statistics
import subprocess
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import floodstudy

LOBITH = Path(__file__).resolve().parent.parent / "studies/data/lobith.csv"
SERIES = 200
TARGET_MILLISECONDS = 40

Series = dict[int, float]


def nine_families(series: Series) -> floodstudy.Result:
    return floodstudy.fit(
        series, distributions=["exponential", "rayleigh", "normal", "lognormal", "gamma", "weibull", "gumbel", "generalised-gamma", "gev"]
    )


def resampled() -> list[Series]:
    """Records as long as Lobith's, drawn from its floods."""
    with LOBITH.open(encoding="utf-8") as file:
        record = {int(row["year"]): float(row["discharge"]) for row in csv.DictReader(file)}
    generator = random.Random(1)
    return [{year: value * generator.uniform(0.99, 1.01) for year, value in zip(record, generator.choices(list(record.values()), k=len(record)))} for _ in range(SERIES)]


def median_milliseconds(call: Callable[[Series], object], records: list[Series]) -> float:
    times = []
    for record in records:
        start = time.perf_counter()
        call(record)
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def main() -> None:
    warnings.simplefilter("ignore", floodstudy.FloodstudyWarning)
    records, program = resampled(), floodstudy.program()
    cases: dict[str, Callable[[Series], object]] = {
        f"Nine families (the target is {TARGET_MILLISECONDS} ms)": nine_families,
        "The recommended analysis": floodstudy.fit,
        "Nine families, and a notebook's figure": lambda series: nine_families(series)._repr_html_(),
        "Starting the program alone": lambda _: subprocess.run([program, "--version"], capture_output=True, check=True),
    }
    for name, call in cases.items():
        print(f"{name}: {median_milliseconds(call, records):.1f} ms")
    start = time.perf_counter()
    with ThreadPoolExecutor() as pool:
        list(pool.map(nine_families, records))
    print(f"{SERIES} fits of nine families on threads: {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main()
