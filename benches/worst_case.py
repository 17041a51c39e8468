#!/usr/bin/env python3
"""Searches for the combination of keys that costs one station the most CPU time and memory.

It runs random combinations, and then adds each other key to the slowest of them, for as long as that makes it slower.
Build the program first. It needs Linux or macOS.
"""

import argparse
import csv
import json
import random
import subprocess
import tempfile
from pathlib import Path

from compare import ELEVEN, PROGRAM, ROOT, THREE, Cost, run

DATA = ROOT / "studies" / "data"
# Each has the size that a usual study would give it.
KEYS = [
    "weights = 'laplace'",
    "prior = { type = 'historical', r1 = 40, r2 = 3, y1 = 220 }",
    "computation = { type = 'mcmc' }",
    "classical = [{ distribution = 'log-pearson3', method = 'expected-moments' }]",
    "low_outliers = 45",
    "perception = [{ years = [1850, 1949], threshold = 280 }, { years = [1950, 1990], threshold = 240 }]",
    "floods = [{ year = 1960, lower = 260, upper = 300, population = 'winter' }]",
    "expert = [{ return_period = 100, mean = 300, sd = 90 }]",
    "trend = { covariate = 'year', at = 2025 }",
    "rating_error = { above = 100, sd = 0.2 }",
    "peaks_over_threshold = { threshold = 45, separation_days = 5 }",
    "pooling = { region = 'all' }",
    "populations = [{ id = 'winter', months = [10, 3] }, { id = 'summer' }]",
    "design_life = [{ years = [2025, 2074], chance = 0.1 }]",
    "discharges = [200, 300, 500]",
    "transfer = { factor = 0.9, sd = 0.1 }",
    "allowances = [{ id = 'central', percent = 20 }, { id = 'upper', percent = 50 }]",
    "durations_days = [3, 7, 30]",
    "hydrograph = { pattern = 1998 }",
    "damage = { curve = [[150, 0], [900, 100]] }\nprotection = { cost = [[150, 5], [900, 40]], discount_rate = 0.03 }",
    "posterior_draws = 1000",
    "# dry years",
]
DRY_YEARS = {2001, 2005, 2006, 2012, 2017}
# A key is kept if it adds this share to the time, which is more than the noise.
SLOWER = 1.1

Keys = frozenset[str]


def write_arid_brook(folder: Path) -> None:
    with (DATA / "synthetic_brook.csv").open(newline="") as source, (folder / "arid.csv").open("w", newline="") as file:
        header, *days = csv.reader(source)
        dried = ((day, "0" if int(day[:4]) + (day[5:7] >= "10") in DRY_YEARS else flow) for day, flow in days)
        csv.writer(file).writerows([header, *dried])


def study_text(keys: Keys) -> str:
    def has(name: str) -> bool:
        return any(key.startswith(name) for key in keys)

    families = ["exponential", "generalised-pareto"] if has("peaks") else THREE if has("pooling") else ELEVEN
    region = f"[[regions]]\nid = 'all'\ndata = {{ path = '{DATA / 'synthetic_region.csv'}', station_column = 'station' }}\n"
    data = "arid.csv" if has("# dry years") else DATA / "synthetic_brook.csv"
    lines = "\n".join(key for key in KEYS if key in keys)
    lines = lines if has("populations") else lines.replace(", population = 'winter'", "")
    station = f"[[stations]]\nid = 'brook'\ndata = {{ path = '{data}' }}\ndistributions = {json.dumps(families)}\n{lines}\n"
    return region + station if has("pooling") else station


def measure(folder: Path, keys: Keys, costs: dict[Keys, Cost]) -> None:
    """Notes the cost of all reports, unless the keys are refused."""
    study = folder / "study.toml"
    study.write_text(study_text(keys))
    if keys not in costs and subprocess.run([PROGRAM, "validate", study], capture_output=True, check=False).returncode == 0:
        costs[keys] = cost = run(study, repeats=1)
        print(f"{cost.cpu:.1f} s, {cost.megabytes:.0f} MB: {', '.join(key.split(' =')[0] for key in KEYS if key in keys)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--combinations", type=int, default=60, help="the number of valid random combinations")
    arguments, rng = parser.parse_args(), random.Random(1)
    costs: dict[Keys, Cost] = {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_arid_brook(folder)
        while len(costs) < arguments.combinations:
            measure(folder, frozenset(rng.sample(KEYS, rng.randint(3, 9))), costs)
        slowest = max(costs, key=lambda keys: costs[keys].cpu)
        for key in KEYS:
            measure(folder, slowest | {key}, costs)
            if slowest | {key} in costs and costs[slowest | {key}].cpu > SLOWER * costs[slowest].cpu:
                slowest |= {key}
    print(f"The most memory is {max(cost.megabytes for cost in costs.values()):.0f} MB.")
    print(f"The slowest takes {costs[slowest].cpu:.0f} s of CPU:\n{study_text(slowest)}")


if __name__ == "__main__":
    main()
