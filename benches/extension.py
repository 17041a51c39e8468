"""Scores `extension` on real pairs of gauges, against the short record alone and against pooling.

    python3 benches/extension.py maxima.csv --attributes catchments.csv --predictors "log(area)"

The collection has the columns station, year and discharge. Each station's neighbour is the gauge whose floods correlate best
with its own. The station keeps 15 years, and the neighbour and the region keep all but the years that are scored.
"""

from __future__ import annotations

import argparse
import csv
import json
import math
import statistics
import subprocess
import tempfile
from pathlib import Path

from calibration import ROOT, STUDIES, Json, floodstudy

KEPT_YEARS = 15
FIT_YEARS = 35
FEWEST_COMMON = 45
LEAST_CORRELATION = 0.8
SEEDS = (1, 2, 3)

Logarithms = dict[int, float]


def read(path: Path) -> dict[str, Logarithms]:
    """The long records without a dry year."""
    floods: dict[str, dict[int, float]] = {}
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            floods.setdefault(row["station"], {})[int(row["year"])] = float(row["discharge"])
    usable = {name: record for name, record in floods.items() if len(record) >= FEWEST_COMMON and min(record.values()) > 0}
    return {name: {year: math.log(flood) for year, flood in record.items()} for name, record in usable.items()}


def correlation(ours: Logarithms, theirs: Logarithms) -> float:
    years = ours.keys() & theirs.keys()
    if len(years) < FEWEST_COMMON:
        return 0
    x, y = ([record[year] for year in years] for record in (ours, theirs))
    x, y = ([value - mean for value in values] for values, mean in [(x, statistics.fmean(x)), (y, statistics.fmean(y))])
    return sum(a * b for a, b in zip(x, y)) / math.sqrt(sum(a * a for a in x) * sum(b * b for b in y))


def neighbour(name: str, records: dict[str, Logarithms]) -> str | None:
    best, other = max((correlation(records[name], record), other) for other, record in records.items() if other != name)
    return other if best >= LEAST_CORRELATION else None


def backtest(folder: Path, region: str, pairs: dict[str, str], seed: int) -> Json:
    station = (STUDIES / "extension.toml").read_text()
    stations = "".join(station.replace("$station", name).replace("$neighbour", other) for name, other in pairs.items())
    options = f"--fit-years {FIT_YEARS} --station-years {KEPT_YEARS} --seed {seed} --resamples 20"
    return floodstudy(folder, "backtest", region + stations, *options.split())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("collection", type=Path)
    parser.add_argument("--attributes", type=Path, required=True)
    parser.add_argument("--predictors", nargs="*", default=[])
    arguments = parser.parse_args()
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    records = read(arguments.collection)
    pairs = {name: other for name in records if (other := neighbour(name, records))}
    collection, attributes = (json.dumps(str(path.resolve())) for path in (arguments.collection, arguments.attributes))
    region = f'[[regions]]\nid = "all"\ndata = {{ path = {collection}, station_column = "station" }}\n'
    region += f"attributes = {{ path = {attributes} }}\npredictors = {json.dumps(arguments.predictors)}\n"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for station, record in records.items():
            (folder / f"{station}.csv").write_text("year,discharge\n" + "".join(f"{year},{math.exp(value):.6g}\n" for year, value in record.items()))
        backtests = [backtest(folder, region, pairs, seed) for seed in SEEDS]
    print(f"{len(pairs)} pairs. Losses are over that of the short record, in the years that both methods predict.\n")
    print("| Method | Stations | Exceedances, 10-year | 100-year | Loss, 10-year | 100-year |\n" + "|---" * 6 + "|")
    for scores in zip(*(found["methods"] for found in backtests)):
        figures = (statistics.mean(score["levels"][k][figure]["value"] for score in scores) for figure in ("ratio", "relative_loss") for k in range(2))
        print(f"| {scores[0]['method']} | {statistics.mean(score['stations'] for score in scores):.0f} | " + " | ".join(f"{figure:.2f}" for figure in figures) + " |")


if __name__ == "__main__":
    main()
