"""Bounds are checked against their times, and errors give a way on that works."""

import datetime as dt
import re

import cftime
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from pyspa_wasm import Skyline, SpaRangeError, position, spa, sun_events_array, sunlight
from pyspa_wasm.location import Location

HOUR, DAY = np.timedelta64(1, "h"), np.timedelta64(1, "D")
STARTS = np.array(["2025-06-21T06", "2025-06-21T09", "2025-06-21T13"], "M8[s]")
BOUNDS = np.stack([STARTS, STARTS + HOUR], axis=-1)


def means(times, **how):
    how = how or {"interval": "1h", "label": "start"}
    return np.asarray(sunlight(times, 50, 10, fields="mean_cos_zenith", **how).mean_cos_zenith)


def test_a_table_of_bounds_in_another_order_is_refused():
    times = pd.DatetimeIndex(STARTS, tz="UTC")
    table = pd.DataFrame({"start": times, "end": times + HOUR})
    for bounds in (table, table.set_axis(times), table.set_axis(times + HOUR)):
        assert np.array_equal(means(times, bounds=bounds), means(STARTS))
    with pytest.raises(ValueError, match="another order"):
        means(times, bounds=table.set_axis(times).iloc[::-1])
    with pytest.raises(ValueError, match="another order"):
        means(table.start.iloc[::-1], bounds=table)


def test_times_that_do_not_fit_their_bounds():
    with pytest.warns(UserWarning, match="outside their bounds"):
        assert np.array_equal(means(STARTS + DAY, bounds=BOUNDS), means(STARTS))
    gappy = np.where([False, True, False], np.datetime64("NaT", "s"), STARTS)
    for times in (gappy, xr.DataArray(gappy, dims="row").chunk(1)):
        assert np.array_equal(means(times, bounds=BOUNDS), means(gappy), equal_nan=True)


def test_two_rows_that_may_be_two_columns():
    starts = STARTS[:2]
    with pytest.warns(UserWarning, match=r"\(starts, ends\)"):
        found = means(starts, bounds=(starts, starts + HOUR))
    assert np.array_equal(
        found, means(np.array([starts[0], starts[0] + HOUR]), interval="3h", label="start")
    )
    assert np.array_equal(means(starts, bounds=list(map(tuple, BOUNDS[:2]))), means(starts))
    with pytest.raises(ValueError, match=r"numpy\.stack"):
        means(STARTS, bounds=(STARTS, STARTS + HOUR))


@pytest.mark.parametrize(
    "pair",
    [
        np.array(["6000-12-31", "6001-01-01"], "M8[s]"),
        ["6000-12-31T00:00Z", "6001-01-01T00:00Z"],
        [dt.datetime(6000, 12, 31, tzinfo=dt.timezone.utc) + dt.timedelta(n) for n in (0, 1)],
        [cftime.DatetimeNoLeap(6000, 12, 31), cftime.DatetimeNoLeap(6001, 1, 1)],
    ],
)
def test_bounds_may_end_where_the_years_do(pair):
    assert means(pair[0], bounds=pair) == means(pair[0], interval="24h", label="start")


@pytest.mark.parametrize("chunk", [None, 1])
def test_an_axis_that_runs_backwards(chunk):
    data = xr.Dataset({"bounds": (("time", "two"), BOUNDS[::-1, ::-1])}, {"time": STARTS[::-1]})
    data = data.chunk(time=chunk) if chunk else data
    assert np.array_equal(means(data.time, bounds=data.bounds), means(STARTS)[::-1])
    with pytest.raises(SpaRangeError, match="runs backwards"):
        means(STARTS, bounds=BOUNDS[:, ::-1])


def test_attributes_name_what_is_there():
    data = xr.Dataset({"time_bnds": (("time", "two"), BOUNDS)}, {"time": STARTS})
    data.time.attrs["bounds"] = "time_bnds"
    sun = sunlight(data.time, 50, 10, bounds=data.time_bnds)
    assert "bounds" not in sun.time.attrs and data.time.attrs == {"bounds": "time_bnds"}
    forecast = xr.Dataset(coords={"valid_time": STARTS[0], "lat": [40, 50]})
    sun = sunlight(forecast.valid_time, forecast.lat, 10, interval="1h", label="end")
    assert sun.sunlit_fraction.cell_methods == "valid_time: mean"


def test_fields_as_an_array_and_periods_as_times():
    assert list(position(STARTS, 50, 10, fields=np.array("zenith"))) == ["zenith"]
    hours = pd.period_range("2025-06-21", periods=2, freq="h")
    for times in (hours, hours.to_series(), hours[0]):
        with pytest.raises(TypeError, match="times holds intervals"):
            Location(50, 10).get_solarposition(times)


def test_an_error_says_that_the_value_was_converted():
    angles = xr.DataArray([-176.9], attrs={"units": "radian"})
    for call in (
        lambda: position(STARTS[0], 50, 10, azm_rotation=angles),
        lambda: spa(STARTS[0], 50, 10, azm_rotation=angles[0]),
        lambda: Skyline(angles, [3]),
    ):
        with pytest.raises(SpaRangeError, match="converted from its stated unit, radian"):
            call()


@pytest.mark.parametrize("places", [((4, 5), (4, 5)), ((4,), (5,)), ((4,), ()), ((4, 1, 2), (2,))])
@pytest.mark.parametrize("call", [position, sun_events_array])
def test_the_hint_on_shapes_works(call, places):
    given = {"times" if call is position else "dates": STARTS}
    given |= {"latitude": np.zeros(places[0]), "longitude": np.zeros(places[1])}
    with pytest.raises(ValueError) as error:
        call(**given, timezone=0)
    hinted = {m[1]: eval(m[0], {}, given) for m in re.finditer(r"(\w+)\[.*?\]", str(error.value))}
    assert len(next(iter(call(**given | hinted, timezone=0).values()))) == len(STARTS)


@pytest.mark.parametrize("air", [{"pressure": 999999}, {"pressure": -9999}, {"temperature": -9900}])
def test_a_code_for_missing_data_is_named(air):
    times = pd.DatetimeIndex(STARTS, tz="UTC")
    weather = pd.DataFrame({"pressure": 101325.0, "temperature": 12.0}, times)
    weather.loc[times[1], list(air)] = list(air.values())
    with pytest.raises(SpaRangeError, match=r"code for missing data\. Make it NaN\.$"):
        Location(50, 10).get_solarposition(times, weather.pressure, weather.temperature)


def test_a_skyline_in_radians_gets_a_warning():
    around, heights = [0, 90, 180, 270], [5, 20, 30, 10]
    with pytest.warns(UserWarning, match="altitudes are read as degrees"):
        Skyline(around, np.radians(heights))
    with pytest.warns(UserWarning, match="azimuths are read as degrees"):
        Skyline(np.radians(around), np.radians(heights))
    plain = Skyline(around, xr.DataArray([0, 1, 0.5, 0], attrs={"units": "degree"}))
    assert (plain | Skyline([0], [0.5])).altitude_at(90) == 1
