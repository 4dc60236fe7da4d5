"""Bounds and lengths of intervals, checked against their times."""

import datetime as dt

import astropy.units as u
import cftime
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from astropy.time import TimeDelta

from pyspa_wasm import (
    SpaRangeError,
    sunlight,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:ERFA")
TEN = np.array(["2025-06-21T10:00"], "M8[us]")
HOUR, DAY = np.timedelta64(1, "h"), np.timedelta64(1, "D")
STARTS = np.array(["2025-06-21T06", "2025-06-21T09", "2025-06-21T13"], "M8[s]")


def means(times, **how):
    how = how or {"interval": "1h", "label": "start"}
    return np.asarray(sunlight(times, 50, 10, fields="mean_cos_zenith", **how).mean_cos_zenith)


BOUNDS = np.stack([STARTS, STARTS + HOUR], axis=-1)
NOON = "2025-06-21T12:00Z"


def test_zones_beside_periods_run_along_their_own_dimension():
    hours = pd.period_range("2025-06-21 12:00", periods=2, freq="h")
    sites = [51.5, 28.6], [0, 77.2], ["Europe/London", "Asia/Kolkata"]
    latitude, longitude, zones = (xr.DataArray(values, dims="site") for values in sites)
    middles = sunlight(hours, latitude, longitude, timezone=zones, fields="sunlit_time").sunlit_time
    assert middles[0].dt.strftime("%H:%M").values.tolist() == ["11:30", "07:00"]


@pytest.mark.parametrize("label", ["start", "center", "end"])
def test_the_frequency_of_a_daily_index(label):
    first = {"start": "2025-03-29", "center": "2025-03-29 12:00", "end": "2025-03-30"}[label]
    index = pd.date_range(first, periods=3, tz="Europe/Berlin")
    is_calendar_day = not isinstance(index.freq, pd.offsets.Tick)
    options = {"interval": index.freq, "label": label, "fields": "sunlit_duration"}
    for times, zone in [(index, None), (list(index), None), (index.tz_localize(None), index.tz)]:
        hours = np.asarray(sunlight(times, 89, 0, timezone=zone, **options).sunlit_duration) / HOUR
        assert hours.tolist() == [24, 23 if is_calendar_day else 24, 24]


def test_lengths_of_time():
    def microseconds(interval):
        options = {"label": "start", "fields": "sunlit_duration"}
        return sunlight(TEN, 50, 10, interval=interval, **options).sunlit_duration.astype(int)

    assert microseconds("1us") == microseconds("1 µs") == microseconds("1000ns") == 1
    assert microseconds(pd.offsets.Minute(90)) == microseconds(pd.Timedelta("90min")) == 54 * 10**8
    assert microseconds(TimeDelta(2 * u.s)) == microseconds([pd.offsets.Second(2)]) == 2 * 10**6
    with pytest.raises(SpaRangeError, match="366 days"):
        microseconds(np.array([2**51 + 1], "m8[D]"))  # in microseconds it wraps to one day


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


@pytest.mark.parametrize("length", [np.timedelta64(1, "h"), np.timedelta64(3600 * 10**9, "ns")])
def test_a_numpy_duration_in_a_list(length):
    sun = sunlight(NOON, 50, 4, interval=[length, "1h"], label="end")
    assert sun.azimuth[0] == sun.azimuth[1]


@pytest.mark.filterwarnings("ignore:The 'generic' unit")
@pytest.mark.parametrize("unit", ["generic", "M"])
def test_a_numpy_duration_of_no_fixed_length_is_refused(unit):
    length = np.timedelta64(1, unit)
    with pytest.raises(TypeError, match="interval"):
        sunlight(NOON, 50, 4, interval=[length, "1h"], label="end")
