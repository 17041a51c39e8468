import json
import math
import subprocess
import sys
from pathlib import Path

import floodstudy
import numpy as np
import pytest

VALUES = [412, 388, 530, 297, 645, 471, 356, 702, 433, 509, 318, 584]


def test_an_exponential_fit_has_the_levels_of_its_closed_form():
    keys = {"distributions": ["exponential"], "return_periods": np.array([10, 100]), "location": {"type": "fixed", "value": 0}}
    levels = floodstudy.fit(VALUES, **keys).levels()
    assert list(levels.columns) == ["station", "scenario", "return_period", "bayes", "lower", "upper", "ml"]
    assert list(levels.ml) == pytest.approx([np.mean(VALUES) * math.log(period) for period in (10, 100)], rel=1e-4)
    assert list(levels.bayes) == pytest.approx([sum(VALUES) * (period ** (1 / 12) - 1) for period in (10, 100)], rel=1e-3)


def test_a_call_without_distributions_is_the_recommended_analysis():
    subprocess.run([floodstudy.program(), "init", "new"], check=True)
    recommended = floodstudy.run("new/study.toml").levels()
    assert floodstudy.fit("new/data/sample.csv", return_periods=recommended.return_period.to_numpy()).levels().equals(recommended)


def test_run_gives_the_figures_of_the_command(folder):
    subprocess.run([sys.executable, "-m", "floodstudy", "run", "studies/rhine_meuse.toml", "--out", "own"], check=True)
    result = floodstudy.run("studies/rhine_meuse.toml", out=None)
    assert result.json == json.loads((folder / "own/rhine_meuse/results.json").read_text("utf-8"))
    assert result.weights().groupby(["station", "scenario"]).weight.sum().to_numpy() == pytest.approx(1)
    assert result.levels("polars").to_dicts() == result.levels("dicts")
    assert result.report is None
    assert not (folder / "reports").exists()
    assert floodstudy.run(Path("studies/rhine_meuse.toml")).report.samefile("reports/rhine_meuse/report.html")


@pytest.mark.parametrize("data", [VALUES, dict(enumerate(VALUES, 1990)), "studies/data/lobith.csv"])
def test_a_saved_call_runs_to_the_same_figures_wherever_its_folder_goes(data, folder):
    Path("rating.csv").write_text("stage,discharge\n" + "".join(f"{h},{30 * h**1.8:.1f}\n" for h in range(1, 40)))
    result = floodstudy.fit(
        data, name='"Ä\\\n😀', unit="m3/s", distributions=("gev", "gumbel"), design_return_period=50, return_periods=[50],
        rating_curve={"path": Path("rating.csv")}, scenarios=[{"id": "a"}, {"id": "b", "credible_mass": 0.5}], trend=None,
    )  # fmt: skip
    result.save("kept/river.toml")
    with pytest.raises(FileExistsError):
        result.save("kept/river.toml")
    moved = folder.rename(folder.with_name(folder.name + "-moved"))
    again = floodstudy.run(moved / "kept/river.toml")
    assert again.levels("dicts") == result.levels("dicts")
    assert again.json["stations"][0]["name"] == '"Ä\\\n😀'


def test_a_mistake_has_the_programs_message():
    with pytest.raises(floodstudy.InputError, match="return_periods"):
        floodstudy.fit(VALUES, return_period=[100])
    with pytest.raises(ValueError, match="gumbel"):
        floodstudy.fit(VALUES, distributions=["gumble"])
    with pytest.raises(floodstudy.InputError, match="absent.toml"):
        floodstudy.run("absent.toml")


def test_a_failed_station_is_an_error_that_keeps_the_others():
    table = {"station": ["a"] * 12 + ["b"], "year": [*range(1990, 2002), 1990], "discharge": [*VALUES, 5]}
    with pytest.raises(floodstudy.AnalysisError, match="station b failed") as caught:
        floodstudy.fit(table, station_column="station", distributions=["gumbel"])
    assert set(caught.value.result.levels().station) == {"a"}


def test_warnings_are_pythons_and_point_at_the_call():
    with pytest.warns(floodstudy.FloodstudyWarning) as caught:
        result = floodstudy.fit(VALUES, distributions=["gumbel"])
    assert [warning.message.code for warning in caught] == [warning["code"] for warning in result.json["stations"][0]["warnings"]]
    assert {warning.filename for warning in caught} == {__file__}


def test_a_notebook_gets_the_table_and_the_curve_with_text_as_text():
    shown = floodstudy.fit(VALUES, id="<b>x", distributions=["gumbel"])._repr_html_()
    assert all(part in shown for part in ("<table>", "<svg", "&lt;b&gt;x"))
    assert "<b>" not in shown


def test_read_takes_data_keys_and_hands_the_file_to_fit():
    rows = (f"{1990 + k};{kind};{value * factor}\n" for k, value in enumerate(VALUES) for kind, factor in [("a", 1), ("b", 2)])
    Path("-two.csv").write_text("year;gauge type;Q (cfs)\n" + "".join(rows))
    record = floodstudy.read("-two.csv", where={"gauge type": "b"}, years=[1991, 2001])
    assert (record.unit, len(record), list(record.maxima().value)) == ("cfs", 11, [2 * value for value in VALUES[1:]])
    station = floodstudy.fit(record, unit="m3/s", distributions=["gumbel"]).json["stations"][0]
    assert station["record"][0]["value"] == pytest.approx(2 * 388 * 0.3048**3)
    with pytest.raises(floodstudy.InputError, match="two.csv"):
        floodstudy.read("-two.csv", value_column="flow")
    with pytest.raises(floodstudy.InputError, match="Give it to fit"):
        floodstudy.read("-two.csv", exclude=[])


def test_classical_fits_have_their_own_table():
    result = floodstudy.fit(VALUES, return_periods=[100], classical=[{"distribution": "gumbel", "method": "moments"}])
    assert list(result.classical().discharge) == pytest.approx([np.mean(VALUES) + 3.1367 * np.std(VALUES, ddof=1)], rel=1e-4)
    assert "moments" in repr(result)


def test_neither_path_nor_pandas_is_needed():
    script = (
        "import sys; sys.modules.update(pandas=None, polars=None, numpy=None); import floodstudy;"
        f"print(floodstudy.fit({VALUES}, distributions=['gumbel'], return_periods=[10]).levels()[0]['return_period'])"
    )
    assert subprocess.run([sys.executable, "-c", script], env={"PATH": ""}, capture_output=True, text=True, check=True).stdout == "10.0\n"


def test_what_is_built_on_the_curve_comes_as_frames():
    Path("shape.csv").write_text("hours,flow\n0,1\n6,4\n12,2\n")
    result = floodstudy.fit(
        VALUES,
        distributions=["gumbel"],
        return_periods=[100],
        discharges=[1400],
        transfer={"factor": 2},
        allowances=[{"id": "wet", "percent": 50}],
        hydrograph={"pattern": "shape.csv"},
        damage={"curve": [[1400, 10], [9000, 10]]},
        protection={"cost": [[1400, 0], [3000, 5]], "discount_rate": 0.05},
    )
    at_gauge = result.gauge_levels().bayes[0]
    assert [result.levels().bayes[0], result.allowances().bayes[0]] == pytest.approx([2 * at_gauge, 3 * at_gauge])
    assert list(result.hydrographs().discharge / at_gauge) == pytest.approx([0.5, 2, 1, 0.75, 3, 1.5])
    assert result.damage()["mean"][0] == pytest.approx(10 / result.return_periods().return_period[0], rel=2e-3)
    assert [row["allowance"] for row in result.protection("dicts")] == [None, "wet"]
    assert result.durations("dicts") == []


def test_durations_have_their_volumes():
    brook = Path(__file__).parents[2] / "studies/data/synthetic_brook.csv"
    durations = floodstudy.fit(brook, distributions=["gumbel"], durations_days=[3], allowances=[{"id": "wet", "percent": 50}]).durations()
    assert len(durations) == 16
    assert list(durations.volume) == pytest.approx(list(durations.bayes * 3 * 86400))


def test_populations_and_an_extension_come_as_frames():
    data = Path(__file__).parents[2] / "studies/data"
    seasons = [{"id": "winter", "months": [10, 3]}, {"id": "summer"}]
    populations = floodstudy.fit(data / "synthetic_brook.csv", distributions=["gumbel"], return_periods=[100], populations=seasons).populations()
    assert (list(populations.population), sum(populations.share)) == (["winter", "summer"], pytest.approx(1))
    extension = {"data": {"path": data / "bulletin-17c/etowah.csv"}}
    added = floodstudy.fit(data / "bulletin-17c/suwanee.csv", distributions=["gumbel"], extension=extension).extension()
    assert list(added.year) == list(range(1972, 1985))
