"""xarray and Arrow, with the units and the calendars that they carry."""

import floodstudy
import numpy as np
import pyarrow as pa
import pytest
import xarray as xr

VALUES = [412.5, 388.0, 530.125, 297.0, 645.0, 471.0, 356.0, 702.0, 433.0, 509.0, 318.0, 584.0]
YEARS = list(range(1990, 2002))
CUBIC_FOOT = 0.3048**3
IN_CFS = xr.DataArray(VALUES, {"year": YEARS}, attrs={"units": "ft3 s-1"})
ARROW = pa.table([YEARS, VALUES], schema=pa.schema([("year", pa.int32()), pa.field("Q", pa.float64(), metadata={"units": "cfs"})]))


def stations(data, **keys):
    return floodstudy.fit(data, distributions=["gumbel"], **keys).json["stations"]


def record(data, **keys):
    return {year["year"]: year["value"] for year in stations(data, **keys)[0]["record"]}


def daily(calendar):
    times = xr.date_range("2200-01-01", "2215-01-01", calendar=calendar, use_cftime=True, inclusive="left")
    flows = np.random.default_rng(1).lognormal(0, 1, len(times))
    return xr.DataArray(flows, {"time": times}, name="dis", attrs={"units": "m3 s-1", "valid_range": [0, 1]})


@pytest.mark.parametrize(
    ("data", "keys"),
    [
        (IN_CFS, {}),
        (IN_CFS.expand_dims(lat=[51.8]), {}),
        (xr.DataArray(VALUES, {"year": ("row", YEARS)}, "row", attrs=IN_CFS.attrs), {}),
        (xr.DataArray(VALUES, attrs=IN_CFS.attrs), {"first_year": 1990}),
        (IN_CFS.to_dataset(name="anything"), {}),
        (xr.Dataset({"rain": IN_CFS.assign_attrs(units="mm"), "streamflow": IN_CFS}), {}),
        (xr.Dataset({"a": IN_CFS.assign_attrs(units="l/s"), "b": IN_CFS}), {"value_column": "b"}),
        (xr.Dataset({"a": IN_CFS, "b": IN_CFS}), {"value_column": ["a", "b"]}),
        (xr.concat([IN_CFS, IN_CFS], "site").assign_coords(site=["a", "b"]), {"station_column": "site"}),
        (ARROW, {}),
        (ARROW, {"value_column": "Q"}),
        (ARROW, {"value_column": ["Q"]}),
        (ARROW.to_batches()[0], {}),
        (ARROW.to_reader(), {}),
    ],
)
def test_a_stated_unit_is_converted(data, keys):
    assert record(data, unit="m3/s", **keys) == pytest.approx({year: value * CUBIC_FOOT for year, value in zip(YEARS, VALUES)})


def test_the_unit_is_that_of_the_results_and_an_arrow_array_is_a_series():
    assert stations(IN_CFS)[0]["unit"] == "cfs"
    assert stations(IN_CFS.assign_attrs(units="kg s-1"))[0]["unit"] == "kg s-1"
    assert record(ARROW["Q"], first_year=1990) == dict(zip(YEARS, VALUES))


@pytest.mark.parametrize(
    ("data", "keys", "words"),
    [
        (IN_CFS.assign_attrs(units="m"), {}, "water levels"),
        (IN_CFS.assign_attrs(units="kg m-2 s-1"), {"unit": "m3/s"}, "kg m-2 s-1"),
        (IN_CFS, {"data": {"unit": "m3/s"}}, "cfs"),
        (IN_CFS.rename("Q (l/s)"), {}, "l/s"),
        (xr.Dataset({"a": IN_CFS, "b": IN_CFS}), {}, "value_column"),
        (xr.Dataset({"a": IN_CFS, "b": IN_CFS.assign_attrs(units="l/s")}), {"value_column": ["a", "b"]}, "units differ"),
        (IN_CFS.expand_dims(site=["a", "b"]), {}, "station_column"),
    ],
)
def test_what_would_give_a_wrong_number_is_refused(data, keys, words):
    with pytest.raises(floodstudy.FloodstudyError, match=words):
        floodstudy.fit(data, **keys)


@pytest.mark.parametrize("calendar", ["360_day", "noleap", "standard"])
def test_a_models_calendar_gives_the_maxima_that_xarray_finds(calendar):
    flows = daily(calendar)
    maxima = flows.groupby("time.year").max()
    expected = dict(zip(maxima.year.values, maxima.values))
    for data in (flows, flows.to_dataset(), flows.to_series(), flows.resample(time="YE").max(), flows.resample(time="YS").max()):
        assert record(data, water_year_start=1) == pytest.approx(expected)


def test_stations_in_a_calendar_of_360_days_are_fitted_and_saved():
    flows = xr.concat([daily("360_day"), 2 * daily("360_day")], "site").assign_coords(site=["a", "b"])
    result = floodstudy.fit(flows, station_column="site", distributions=["gumbel"], return_periods=[100], unit="l/s")
    levels = result.levels()
    assert (list(levels.station), levels.bayes[1]) == (["a", "b"], pytest.approx(2 * levels.bayes[0]))
    assert levels.bayes[0] > 1000 * float(daily("360_day").median())
    assert floodstudy.run(result.save("model.toml"), out=None).levels().equals(levels)
