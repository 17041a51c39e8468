"""Makes the backtest tables of the validation page from a collection of gauges.

    python3 benches/calibration.py maxima.csv --attributes catchments.csv --predictors "log(area)"
    python3 benches/calibration.py --simulated

The collection has the columns station, year and discharge. Its ids are sorted as text: the 1st, 3rd, 5th and so on are the
half for tuning, and the others the half to report. The region is always the whole collection.
"""

import argparse
import csv
import json
import math
import os
import random
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from string import Template
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "floodstudy"
STUDIES = ROOT / "benches" / "calibration"
SEEDS = range(1, 6)
NORMAL = statistics.NormalDist()

Json = dict[str, Any]


def floodstudy(folder: Path, command: str, study: str, *options: str) -> Json:
    (folder / "study.toml").write_text(study)
    subprocess.run([PROGRAM, command, "study.toml", "--quiet", "--format", "json", *options], cwd=folder, check=True)
    name = "study/results.json" if command == "run" else "study.backtest/backtest.json"
    return json.loads((folder / "reports" / name).read_text())


def row(name: str, scores: list[Json]) -> str:
    def mean(period: int, figure: str) -> float:
        return statistics.mean(score["levels"][period][figure]["value"] for score in scores)

    ratios = " | ".join(f"{mean(period, 'ratio'):.2f}" for period in range(3))
    each = ", ".join(f"{score['levels'][1]['ratio']['value']:.1f}" for score in scores)
    return f"| {name} | {scores[0]['stations']} | {ratios} | {mean(1, 'relative_loss'):.3f} | {each} |"


def table(title: str, backtests: list[Json]) -> None:
    print(f"\n{title}\n\n| Method | Stations | 10-year | 100-year | 1,000-year | 100-year loss | 100-year, each split |")
    print("|---" * 7 + "|")
    for scores in zip(*(backtest["methods"] for backtest in backtests)):
        print(row(scores[0]["method"], list(scores)))
        for least in sorted({group["least_l_cv"] or 0 for group in scores[0]["by_spread"]} if len(backtests) > 2 else []):
            classes = [group for score in scores for group in score["by_spread"] if (group["least_l_cv"] or 0) == least]
            print(row(f"  L-CV from {least}", classes))
        if "median" in scores[0]:
            print(f"|   median flood | {scores[0]['median']} |")


def backtests(arguments: argparse.Namespace, folder: Path) -> None:
    with arguments.collection.open(newline="") as file:
        stations = [line["station"] for line in csv.DictReader(file)]
    ids = sorted(set(stations))
    attributes = arguments.attributes and f"attributes = {{ path = {json.dumps(str(arguments.attributes.resolve()))} }}"
    keys = {
        "collection": json.dumps(str(arguments.collection.resolve())),
        "half": json.dumps(ids[0 if arguments.tuning else 1 :: 2]),
        "attributes": attributes or "",
        "predictors": json.dumps(arguments.predictors),
        "descriptors": json.dumps(str((arguments.descriptors or Path()).resolve())),
    }

    def run(name: str, *splits: str) -> list[Json]:
        study = Template((STUDIES / f"{name}.toml").read_text()).substitute(keys)
        return [floodstudy(folder, "backtest", study, "--resamples", "20", *split.split()) for split in splits]

    third = max(10, round(len(stations) / len(ids) / 3))

    def short_records() -> None:
        print("\nThe loss of short records, over that of the regression alone\n\n| Years | Method | 10-year | 100-year | 1,000-year |")
        print("|---" * 5 + "|")
        alone: list[float] = []
        for years in (0, 1, 3, 5, 10):
            backtests = run("short", *(f"--fit-years {third} --station-years {years} --seed {seed}" for seed in SEEDS[:3]))
            for scores in zip(*(backtest["methods"] for backtest in backtests)):
                losses = [statistics.mean(score["levels"][k]["loss"]["value"] for score in scores) for k in range(3)]
                alone = alone or losses
                ratios = " | ".join(f"{loss / base:.2f}" for loss, base in zip(losses, alone))
                print(f"| {years} | {scores[0]['method']}, {scores[0]['stations']} stations | {ratios} |")

    tables: dict[str, Callable[[], None]] = {
        "single": lambda: table("25 random years of each station", run("single", *(f"--seed {seed}" for seed in SEEDS))),
        "pooled": lambda: table("A third of the years", run("pooled", *(f"--fit-years {third} --seed {seed}" for seed in SEEDS))),
        "ahead": lambda: table("The years ahead", run("ahead", *(f"--fit-until {year}" for year in arguments.until))),
        "ungauged": lambda: table("Stations left out", run("pooled", "--split stations")),
        "short": short_records,
    }
    if arguments.descriptors:
        tables["feh"] = lambda: table("The FEH at gauges", run("feh", *(f"--fit-years {third} --seed {seed}" for seed in SEEDS)))
        tables["feh-ungauged"] = lambda: table("The FEH at stations left out", run("feh", "--split stations"))
    for name in arguments.tables or tables:
        tables[name]()


def gev_growth(spread: float, shape: float, below: float) -> float:
    return 1 + math.exp(spread) * (math.log(2) ** shape - (-math.log(below)) ** shape) / shape


def simulated(folder: Path, gauges: int, regions: int) -> None:
    """Regions of 30 years whose floods correlate by 0.5. Five gauges of each are scored, and five ungauged sites."""
    rng, held = random.Random(gauges), {True: [0, 0], False: [0, 0]}
    for _ in range(regions):
        storms = [rng.gauss(0, 1) for _ in range(30)]
        floods, areas, truths = ["station,year,discharge"], ["station,area"], {}
        for k in range(gauges + 5):
            size = rng.gauss(0, 1)
            median, spread, shape = math.exp(rng.gauss(3 + size, 0.3)), rng.gauss(-1.3 - 0.1 * size, 0.2), rng.gauss(-0.1, 0.08)
            truths[f"s{k}"] = median * gev_growth(spread, shape, 0.99)
            areas.append(f"s{k},{100 * math.exp(size)}")
            shares = (NORMAL.cdf((storm + rng.gauss(0, 1)) / math.sqrt(2)) for storm in storms if k < gauges)
            floods += (f"s{k},{1990 + y},{median * max(0.01, gev_growth(spread, shape, p))}" for y, p in enumerate(shares))
        (folder / "floods.csv").write_text("\n".join(floods))
        (folder / "areas.csv").write_text("\n".join(areas))
        sites = "".join(f'[[stations]]\nid = "s{gauges + k}"\n' for k in range(5))
        for station in floodstudy(folder, "run", (STUDIES / "simulated.toml").read_text() + sites)["stations"]:
            level = station["scenarios"][0]["combined"]["levels"][0]
            held[bool(station["record"])][level["lower"] <= truths[station["id"]] <= level["upper"]] += 1
    gauged, ungauged = (100 * held[has_record][1] / sum(held[has_record]) for has_record in (True, False))
    print(f"{regions} regions of {gauges} gauges: the interval holds {gauged:.0f}% at gauges, and {ungauged:.0f}% at ungauged sites")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("collection", type=Path, nargs="?")
    parser.add_argument("--attributes", type=Path)
    parser.add_argument("--descriptors", type=Path, help="a table of FEH descriptors, to score that method too")
    parser.add_argument("--predictors", nargs="*", default=[])
    parser.add_argument("--tables", nargs="*", choices=["single", "pooled", "ahead", "ungauged", "short", "feh", "feh-ungauged"])
    parser.add_argument("--until", nargs="*", type=int, default=[1988, 1998], help="the last years to fit")
    parser.add_argument("--tuning", action="store_true", help="score the half for tuning")
    parser.add_argument("--simulated", action="store_true", help="the coverage of intervals in simulated regions")
    arguments = parser.parse_args()
    if not arguments.collection and not arguments.simulated:
        parser.error("name a collection, or give --simulated")
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        if arguments.collection:
            backtests(arguments, Path(folder))
        for gauges, regions in [(8, 200), (30, 150), (300, 60)] if arguments.simulated else []:
            simulated(Path(folder), gauges, regions)


if __name__ == "__main__":
    main()
