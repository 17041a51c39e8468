"""Draws, tables and plots."""

import pickle
from pathlib import Path

import floodstudy
import matplotlib
import pandas as pd
import pytest

matplotlib.use("agg")

VALUES = [412, 388, 530, 297, 645, 471, 356, 702, 433, 509, 318, 584]


def test_draws_need_no_key_and_have_the_limits_as_their_percentiles():
    result = floodstudy.fit(VALUES, distributions=["gumbel"], return_periods=[100])
    draws, level = result.draws(count=4000), result.levels().iloc[0]
    assert list(draws.discharge.quantile([0.05, 0.95])) == pytest.approx([level.lower, level.upper], rel=0.03)
    assert result.draws().equals(draws[:1000])
    assert set(result.parameter_draws(count=2).draw) == {1, 2}


def test_draws_are_as_many_as_were_asked_for():
    result = floodstudy.fit(VALUES, distributions=["gumbel"], return_periods=[100], scenarios=[{"id": "a", "posterior_draws": 3}])
    assert [len(result.draws()), len(result.draws(count=5)), len(floodstudy.run(result.save("a.toml")).draws())] == [3, 5, 3]
    with pytest.raises(floodstudy.InputError, match="posterior_draws"):
        floodstudy.run("studies/historical_floods.toml", out=None).draws()


def test_every_table_that_the_command_writes_is_a_frame():
    keys = {"first_year": 1990, "discharges": [800], "trend": {"covariate": "year", "at": 2001}, "posterior_draws": 2}
    result = pickle.loads(pickle.dumps(floodstudy.fit(VALUES, distributions=["gumbel"], **keys)))
    files = sorted(floodstudy.run(result.save("a.toml")).report.parent.glob("*.csv"))
    assert {"changes", "curves", "draws"} <= set(result.table_names()) == {file.stem for file in files}
    for file in files:
        written, frame = pd.read_csv(file), result.table(file.stem)
        assert list(frame.columns) == list(written.columns)
        numbers = written.select_dtypes("number").dropna(axis=1, how="all")
        pd.testing.assert_frame_equal(frame[numbers.columns].astype(float), numbers.astype(float))
        assert len(getattr(result, file.stem)("polars")) > 0
    assert not hasattr(result, "nonsense")


def test_a_file_that_changes_leaves_a_result_as_it_was():
    path = Path("river.csv")
    path.write_text("year,Q\n" + "".join(f"{1990 + k},{value}\n" for k, value in enumerate(VALUES)))
    result = floodstudy.fit(path, distributions=["gumbel"])
    path.write_text(path.read_text().replace("702", "902"))
    assert max(result.annual_maxima().discharge) == 702
    assert "<svg" not in result._repr_html_()
    with pytest.raises(floodstudy.FloodstudyError, match="has changed"):
        result.draws()


def test_the_plot_has_the_record_and_the_curve_by_return_period():
    result = floodstudy.fit(VALUES, distributions=["gumbel"], return_periods=[100], unit="m3/s", name="$^$")
    axes = result.plot()
    axes.figure.savefig("curve.png")
    lines = {line.get_label(): line for line in axes.lines}
    assert list(lines["Observed"].get_ydata()) == sorted(VALUES)
    at_100 = pd.Series(lines["Bayes discharge"].get_ydata(), lines["Bayes discharge"].get_xdata().round(3))[100]
    assert at_100 == pytest.approx(result.levels().bayes[0], rel=1e-3)
    assert axes.get_ylabel() == "Discharge (m3/s)"
    assert result.plot(axes, candidates=True) is axes


def test_a_plot_of_several_asks_which():
    result = floodstudy.run("studies/rhine_meuse.toml", out=None)
    with pytest.raises(floodstudy.InputError, match="lobith"):
        result.plot()
    scenario = result.json["stations"][0]["scenarios"][-1]
    assert scenario["name"] in result.plot(station="lobith", scenario=scenario["id"]).get_title()
    assert "<svg" in result._repr_html_()


def test_an_accepted_warning_is_not_raised(recwarn):
    def codes(**keys):
        recwarn.clear()
        floodstudy.fit(VALUES, distributions=["gumbel"], **keys)
        return [getattr(warning.message, "code", None) for warning in recwarn]

    assert "short-record" in codes()
    assert "short-record" not in codes(accept=[{"code": "short-record", "reason": "Agreed"}])
