#!/usr/bin/env python3
"""Times floodstudy beside fitdistcp, nutpie and polars on the same series, and measures how it scales.

It builds floodstudy, and installs the peers into benches/.venv. It needs Linux or macOS, and Python 3.12 or later.
"""

from __future__ import annotations

import argparse
import csv
import datetime
import json
import math
import os
import random
import statistics
import subprocess
import tempfile
import time
import venv
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "floodstudy"
PEERS = ROOT / "benches" / ".venv"
NINE = ["exponential", "rayleigh", "normal", "lognormal", "gamma", "weibull", "gumbel", "generalised-gamma", "gev"]
ELEVEN = [*NINE, "generalised-logistic", "log-pearson3"]
# A shared machine's speed drifts, so the two sides of a ratio take this many turns.
TURNS = 8
THREE = ["gev", "generalised-logistic", "log-pearson3"]
DAILY_FILES = 40
DAILY_ROWS = 44_000
NETWORK_STATIONS = 200
NETWORK_DAYS = 14_610
TREND = 'trend = { covariate = "year", at = 1050 }'
SEASONS = 'populations = [{ id = "winter", months = [10, 3] }, { id = "summer" }]'
DESIGN = """
transfer = { area = 140, gauged_area = 120, sd = 0.15 }
allowances = [{ id = "central", percent = 28 }, { id = "upper", percent = 60 }]
damage = { curve = [[150, 20], [300, 900], [1000, 1200]] }
protection = { cost = [[150, 60], [1000, 800]], discount_rate = 0.03, years = 100 }
"""

Stations = dict[str, list[float]]


@dataclass
class Cost:
    wall: float
    cpu: float
    megabytes: float


@dataclass
class Layout:
    """How a file writes its days. A row has the fields `day`, `flow`, `flow_with_comma`, `station` and `flag`."""

    header: str
    row: str
    ending: str = "csv"
    # What the study and what polars must be told.
    keys: str = ""
    polars: dict[str, object] = field(default_factory=dict)


FLAGGED = "date,discharge,flag"
PLAIN = Layout("date,discharge", "{day},{flow:.2f}")
USGS = Layout(
    "agency_cd\tsite_no\tdatetime\t1_00060_00003\t1_00060_00003_cd\n5s\t15s\t20d\t14n\t10s",
    "USGS\t{station}\t{day}\t{flow:.0f}\tA",
    ending="rdb",
    polars={"separator": "\t", "skip_rows_after_header": 1, "new_columns": ["agency", "site", "date", "discharge", "code"]},
)
GERMAN = Layout("date;discharge;flag", "{day:%d.%m.%Y};{flow_with_comma};A", polars={"separator": ";", "decimal_comma": True})
LAYOUTS = {
    "the layout of the USGS": USGS,
    "a flag and a stage": Layout(f"{FLAGGED},stage", "{day},{flow:.2f},A,1.25"),
    "a station, its name and a unit": Layout(f"station,station name,{FLAGGED},unit", "{station},Mill Brook,{day},{flow:.2f},A,m3/s"),
    "a parameter and remarks": Layout("parameter,date,discharge,remark", 'Flow,{day},{flow:.2f},"checked, good"'),
    "a column of times": Layout(f"{FLAGGED},time", "{day},{flow:.2f},A,09:00"),
    "year, month and day": Layout("year,month,day,discharge,flag", "{day.year},{day.month},{day.day},{flow:.2f},A"),
    "31.01.1995 and decimal commas": GERMAN,
    "31-Jan-1995": Layout(FLAGGED, "{day:%d-%b-%Y},{flow:.2f},A", polars={"date_format": "%d-%b-%Y"}),
    "19950131": Layout(FLAGGED, "{day:%Y%m%d},{flow:.2f},A", polars={"date_format": "%Y%m%d"}),
    "a date_format": Layout(FLAGGED, "{day:%m/%d/%Y},{flow:.2f},A", keys=', date_format = "%m/%d/%Y"', polars={"date_format": "%m/%d/%Y"}),
    "a flag by which `where` drops rows": Layout(FLAGGED, "{day},{flow:.2f},{flag}", keys=', where = { flag = "A" }', polars={"flag": "A"}),
    "nine other gauges": Layout(
        ",".join(["date,discharge", *(f"gauge {k}" for k in range(9))]), "{day}" + 10 * ",{flow:.2f}", keys=', value_column = "discharge"'
    ),
    "spaces between cells": Layout("date discharge flag", "{day} {flow:.2f} A", polars={"separator": " "}),
}


def synthetic(count: int, years: int) -> Stations:
    """Records from GEVs with the spreads and shapes that rivers have."""
    rng = random.Random(1)

    def record() -> list[float]:
        scale, shape = rng.uniform(15, 40), rng.gauss(-0.1, 0.1)
        return [max(1.0, 100 + scale * (1 - rng.expovariate(1) ** shape) / shape) for _ in range(years)]

    return {f"s{k}": record() for k in range(count)}


def read_collection(path: Path) -> Stations:
    stations: Stations = {}
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            stations.setdefault(row["station"], []).append(float(row["discharge"]))
    return {name: values for name, values in stations.items() if len(values) >= 10}


def run(study: Path, *options: str, repeats: int = 3, command: str = "run", into: Path | None = None) -> Cost:
    """The quickest of a few runs, each into a new folder unless one is given."""
    costs = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as out:
            arguments = [str(PROGRAM), command, str(study), *(["--quiet", "--out", str(into or out)] if command == "run" else []), *options]
            start = time.perf_counter()
            # `subprocess` would add a millisecond or two of its own.
            child = os.posix_spawn(PROGRAM, arguments, os.environ, file_actions=[(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)])
            _, status, usage = os.wait4(child, 0)
            wall = time.perf_counter() - start
        if status != 0:
            raise SystemExit(f"floodstudy failed on {study}")
        peak = usage.ru_maxrss / (1 << 20 if os.uname().sysname == "Darwin" else 1 << 10)
        costs.append(Cost(wall, usage.ru_utime + usage.ru_stime, peak))
    return min(costs, key=lambda cost: cost.wall)


def spread(figures: Sequence[float]) -> str:
    return f"{statistics.median(figures):.3g} ({min(figures):.3g} to {max(figures):.3g})"


def write_study(folder: Path, stations: Stations, families: list[str] = NINE, keys: str = "") -> Path:
    with (folder / "stations.csv").open("w", newline="") as file:
        rows = ((name, 1000 + k, value) for name, values in stations.items() for k, value in enumerate(values))
        csv.writer(file).writerows([("station", "year", "discharge"), *rows])
    data = 'data = { path = "stations.csv", station_column = "station" }'
    (folder / "study.toml").write_text(f"[[stations]]\n{data}\ndistributions = {json.dumps(families)}\n{keys}\n")
    return folder / "study.toml"


def install_peers() -> None:
    if not PEERS.exists():
        venv.create(PEERS, with_pip=True)
    pip = [str(PEERS / "bin" / "python"), "-m", "pip", "-q", "--disable-pip-version-check"]
    subprocess.run([*pip, "install", "fitdistcp", "nutpie", "pymc", "polars"], check=True)


def peer_seconds(peer: str, tasks: Sequence[object]) -> float:
    """A peer's median CPU time: for one GEV of a record, or for the annual maxima of a daily file."""
    command = [PEERS / "bin" / "python", ROOT / "benches" / "peers.py"]
    seconds: list[float] = json.loads(subprocess.check_output(command, input=json.dumps({"peer": peer, "tasks": tasks}), text=True))
    return statistics.median(seconds)


def daily_files(folder: Path, count: int, rows: int, layout: Layout = PLAIN) -> tuple[Path, list[Path]]:
    """A study of so many made-up daily files, and those files."""
    rng, first, place = random.Random(1), datetime.date(1000, 10, 1).toordinal(), Path(tempfile.mkdtemp(dir=folder))

    def row(day: int, station: str) -> str:
        date, flow, flag = datetime.date.fromordinal(first + day), rng.lognormvariate(4, 0.7), "A" if day % 30 else "E"
        return layout.row.format(day=date, flow=flow, flow_with_comma=f"{flow:.2f}".replace(".", ","), station=station, flag=flag)

    files = [place / f"s{k}.{layout.ending}" for k in range(count)]
    for file in files:
        file.write_text("\n".join([layout.header, *(row(day, file.stem) for day in range(rows)), ""]))
    (place / "study.toml").write_text(f'[[stations]]\ndata = {{ path = "*.{layout.ending}"{layout.keys} }}\ndistributions = ["gumbel"]\n')
    return place / "study.toml", files


def polars_seconds(files: Sequence[Path], layout: Layout = PLAIN) -> float:
    return peer_seconds("polars", [{"file": str(file), **layout.polars} for file in files])


def reading(folder: Path) -> None:
    """`validate` reads every file to its annual maxima, and fits nothing."""
    small = write_study(folder, synthetic(1, 50))
    study, files = daily_files(folder, DAILY_FILES, DAILY_ROWS)
    of_long, [long_file] = daily_files(folder, 1, 10 * DAILY_ROWS)
    for number in range(1, DAILY_FILES):
        os.link(long_file, long_file.with_stem(f"s{number}"))
    turns = []
    for _ in range(TURNS):
        start = run(small, command="validate", repeats=20)
        usual, long = (run(path, command="validate") for path in [study, of_long])
        each = (usual.cpu - start.cpu) / DAILY_FILES
        turns.append([1000 * start.wall, 1000 * each, each / polars_seconds(files), long.cpu / usual.cpu, long.megabytes])
    names = [
        "start-up and validation, in ms",
        f"a daily file of {DAILY_ROWS} rows, in ms of CPU",
        "that over the CPU of polars from Python",
        "as many files that are ten times as long, in times the CPU",
        "those in MB",
    ]
    for name, figures in zip(names, zip(*turns)):
        print(f"{name}: {spread(figures)}")


def layouts(folder: Path) -> None:
    start = run(write_study(folder, synthetic(1, 50)), command="validate", repeats=20)
    for name, layout in LAYOUTS.items():
        study, files = daily_files(folder, DAILY_FILES // 2, DAILY_ROWS, layout)
        ratios = [(run(study, command="validate").cpu - start.cpu) / len(files) / polars_seconds(files, layout) for _ in range(TURNS)]
        print(f"a daily file with {name}, over the CPU of polars: {spread(ratios)}")


def network_files(folder: Path) -> None:
    """Many stations' days in one file: with a row for each station and day, or with a column for each station."""
    rng, ids = random.Random(1), [f"s{k}" for k in range(NETWORK_STATIONS)]
    days = [datetime.date(1980, 10, 1) + datetime.timedelta(days=day) for day in range(NETWORK_DAYS)]
    flows = [[f"{rng.lognormvariate(4, 0.7):.2f}" for _ in ids] for _ in days]
    long = ["station,date,discharge", *(f"{name},{day},{row[k]}" for k, name in enumerate(ids) for day, row in zip(days, flows))]
    wide = [",".join(["date", *ids]), *(",".join([str(day), *row]) for day, row in zip(days, flows))]
    header = ";".join(["date", *(f"{name};{name} flag" for name in ids)])
    flagged = [header, *(";".join([f"{day:%d.%m.%Y}", *(f"{flow.replace('.', ',')};A" for flow in row)]) for day, row in zip(days, flows))]
    columns = f"value_column = {json.dumps(ids)}"
    files = [("long", long, 'station_column = "station"', PLAIN), ("wide", wide, columns, PLAIN), ("wide and flagged German", flagged, columns, GERMAN)]
    for name, lines, key, layout in files:
        file, study = folder / f"{name}.csv", folder / f"{name}.toml"
        file.write_text("\n".join(lines) + "\n")
        study.write_text(f'[[stations]]\ndata = {{ path = "{file.name}", {key} }}\ndistributions = ["gumbel"]\n')
        turns = [(run(study, command="validate"), polars_seconds([file] * 3, layout)) for _ in range(TURNS)]
        ours, ratios = min(cost.cpu for cost, _ in turns), [cost.cpu / polars for cost, polars in turns]
        print(f"a {name} file of {NETWORK_STATIONS} stations: {ours:.2f} s of CPU, {spread(ratios)} times that of polars")


def features(folder: Path, stations: Stations) -> None:
    region = 'pooling = { region = "all" }\n[[regions]]\nid = "all"\ndata = { path = "stations.csv", station_column = "station" }'
    keys = {
        "a trend": TREND,
        "learning the region, and pooling": region,
        "expected moments with its limits": 'classical = [{ distribution = "log-pearson3", method = "expected-moments" }]',
    }

    def cpu(added: str) -> float:
        return run(write_study(folder, stations, THREE, added), "--format", "json", repeats=1).cpu

    before = cpu("")
    for name, added in keys.items():
        with_it, after = cpu(added), cpu("")
        print(f"{name}: {2 * with_it / (before + after):.1f} times the CPU")
        before = after
    few = synthetic(50, 50)
    with_them, without = (run(write_study(folder, few, THREE, keys), "--format", "json") for keys in [f"{TREND}\ndischarges = {list(range(100, 600, 5))}", TREND])
    print(f"100 discharges with a trend: {with_them.cpu / without.cpu:.1f} times the CPU of none")


def design(folder: Path) -> None:
    """With the nine families, on made-up stations whose floods suit the curves."""

    def ratios(plain: Path, study: Path) -> list[float]:
        return [run(study, "--format", "json", repeats=1).cpu / run(plain, "--format", "json", repeats=1).cpu for _ in range(TURNS)]

    def with_keys(plain: Path, keys: str) -> Path:
        plain.with_stem("more").write_text(plain.read_text() + keys)
        return plain.with_stem("more")

    plain = write_study(folder, synthetic(50, 50))
    print(f"a transfer, two allowances, damage and protection, in times the CPU: {spread(ratios(plain, with_keys(plain, DESIGN)))}")
    causes = f'populations = [{{ id = "rare", years = {list(range(1000, 1050, 4))} }}, {{ id = "other" }}]'
    print(f"two populations of annual peaks, in times the CPU: {spread(ratios(plain, with_keys(plain, causes)))}")
    daily, _ = daily_files(folder, 20, 50 * 365)
    daily.write_text(daily.read_text().replace('["gumbel"]', json.dumps(NINE)))
    for name, keys in {"three durations": "durations_days = [3, 7, 30]", "two seasons": SEASONS}.items():
        print(f"{name} of daily files, in times the CPU: {spread(ratios(daily, with_keys(daily, keys)))}")


def feh(folder: Path, collection: Path, descriptors: Path) -> None:
    """Every station of the collection as gauged, with three families."""
    data = f'data = {{ path = {json.dumps(str(collection.resolve()))}, station_column = "station" }}\n'
    long_enough = data.replace(" }", f", station = {json.dumps(list(read_collection(collection)))} }}")
    station = f'[[stations]]\n{long_enough}distributions = ["generalised-logistic", "gev", "log-pearson3"]\n'
    region = f'[[regions]]\nid = "all"\n{data}attributes = {{ path = {json.dumps(str(descriptors.resolve()))} }}\n'
    plain, study = folder / "plain.toml", folder / "feh.toml"
    plain.write_text(station)
    # A run with the tests takes over a minute.
    for tests, turns in (("false", TURNS), ("true", 1)):
        fit = f'{{ distribution = "generalised-logistic", method = "feh", region = "all", edition = 2025, tests = {tests} }}'
        study.write_text(f"{region}{station}classical = [{fit}]\n")
        ratios = [run(study, "--format", "json", repeats=1).cpu / run(plain, "--format", "json", repeats=1).cpu for _ in range(turns)]
        print(f"the FEH with tests = {tests}, in times the CPU: {spread(ratios)}")


def against_peers(folder: Path, stations: Stations) -> None:
    years = statistics.mean(map(len, stations.values()))
    typical = sorted(stations.values(), key=lambda values: abs(len(values) - years))[:TURNS]
    ours, fitdistcp = [], []
    for turn in range(TURNS):
        share = dict(list(stations.items())[turn::TURNS])
        ours.append(run(write_study(folder, share), "--format", "json", "--jobs", "1", repeats=1).cpu / len(share))
        fitdistcp.append(peer_seconds("fitdistcp", typical))
    print(f"{len(stations)} stations of {years:.0f} years, in ms of CPU each for nine families: {spread([1000 * seconds for seconds in ours])}")
    print(f"fitdistcp for one GEV, in ms of CPU: {spread([1000 * seconds for seconds in fitdistcp])}")
    print(f"that over ours: {spread([theirs / seconds for theirs, seconds in zip(fitdistcp, ours)])}")
    nutpie = peer_seconds("nutpie", typical[:3])
    print(f"nutpie: {nutpie:.2f} s of CPU for one GEV, {nutpie / statistics.median(ours):.0f} times ours")
    study = write_study(folder, stations)
    one, two = (run(study, "--format", "json", "--jobs", jobs) for jobs in "12")
    print(f"two threads: {two.wall:.1f} s, {one.wall / two.wall:.2f} times as fast as one, on {two.cpu / two.wall:.2f} cores")


def reports(folder: Path, stations: Stations) -> None:
    """With the nine families, and then again after one flood of one station has changed."""
    study, out = write_study(folder, stations), Path(tempfile.mkdtemp(dir=folder))
    ratios = [run(study, repeats=1).cpu / run(study, "--format", "json", repeats=1).cpu for _ in range(5)]
    full = run(study, repeats=1, into=out)
    print(f"all reports: {full.wall:.1f} s, and {spread(ratios)} times the CPU of JSON alone")
    name, floods = next(iter(stations.items()))
    again = run(write_study(folder, stations | {name: [*floods, 1.1 * max(floods)]}), repeats=1, into=out)
    print(f"the same with one station changed: {again.wall:.1f} s, and {100 * again.cpu / full.cpu:.1f}% of that CPU")


def all_evidence(folder: Path) -> None:
    """An arid river, a third of whose years are dry."""
    floods = [0.0 if year % 3 == 0 else flood - 60 for year, flood in enumerate(synthetic(1, 30)["s0"])]
    keys = f"""{TREND}
rating_error = {{ above = 50, sd = 0.1 }}
perception = [{{ years = [900, 999], threshold = 250 }}]
floods = [{{ year = 910, lower = 250 }}]
discharges = [200, 400]"""
    cost = run(write_study(folder, {"arid": [max(0.0, flood) for flood in floods]}, THREE, keys), "--format", "json", repeats=1)
    print(f"history, dry years, a trend and a rating error together: {cost.cpu:.1f} s of CPU, in {cost.megabytes:.0f} MB")


def scaling(folder: Path, largest: int) -> None:
    def cost(stations: Stations, families: list[str] = NINE, keys: str = "", repeats: int = 3) -> Cost:
        return run(write_study(folder, stations, families, keys), "--format", "json", repeats=repeats)

    plain = cost(synthetic(100, 50)).cpu
    history = 'prior = { type = "historical", r1 = 75, r2 = 20, r3 = 5, y1 = 135, y2 = 195 }'
    print(f"records ten times as long: {cost(synthetic(100, 500)).cpu / plain:.1f} times the CPU")
    print(f"with historical evidence: {cost(synthetic(100, 50), keys=history).cpu / plain:.1f} times the CPU")
    print(f"with eleven families: {cost(synthetic(100, 50), ELEVEN).cpu / plain:.1f} times the CPU")
    few, many = cost(synthetic(largest // 10, 50)), cost(synthetic(largest, 50), repeats=1)
    print(f"{largest} stations: {many.wall / few.wall:.1f} times the time of a tenth of them, in {math.ceil(many.megabytes)} MB")
    # A plain station is done in less time than the program needs to start.
    single = write_study(folder, synthetic(1, 500), ELEVEN, history)
    one, two = (run(single, "--format", "json", "--jobs", jobs, repeats=20).wall for jobs in "12")
    print(f"one heavy station, start to end: {1000 * one:.0f} ms on one thread and {1000 * two:.0f} ms on two")
    print(f"the example study: {run(ROOT / 'studies' / 'rhine_meuse.toml').wall:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--collection", type=Path, help="a CSV of station, year and discharge, in place of synthetic stations")
    parser.add_argument("--descriptors", type=Path, help="the FEH descriptors of the collection, to time that method too")
    parser.add_argument("--largest", type=int, default=10_000, help="the number of stations of the largest run")
    arguments = parser.parse_args()
    subprocess.run(["cargo", "build", "--quiet", "--release", "--locked"], cwd=ROOT, check=True)
    install_peers()
    with tempfile.TemporaryDirectory() as folder:
        stations = read_collection(arguments.collection) if arguments.collection else synthetic(500, 50)
        against_peers(Path(folder), stations)
        reading(Path(folder))
        layouts(Path(folder))
        features(Path(folder), stations)
        all_evidence(Path(folder))
        reports(Path(folder), stations)
        design(Path(folder))
        if arguments.collection and arguments.descriptors:
            feh(Path(folder), arguments.collection, arguments.descriptors)
        scaling(Path(folder), arguments.largest)
        # Last, since the memory that it takes here would count as that of every later run.
        network_files(Path(folder))


if __name__ == "__main__":
    main()
