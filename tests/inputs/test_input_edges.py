"""Inputs at the ends of their ranges, and those that take a route of their own when long."""

import datetime as dt
from types import SimpleNamespace

import cftime
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

from pyspa_wasm import SpaRangeError, position, spa, sun_events, sun_events_array, sunlight

NOON = "2025-06-21T12:00Z"


@pytest.mark.parametrize("unit", ["Y", "M", "D", "s", "us"])
@pytest.mark.parametrize("held", [np.asarray, lambda time: np.array([time, time])])
def test_the_first_and_last_tick_of_the_years(unit, held):
    first, beyond = (np.datetime64(year, unit) for year in ("-2000", "6001"))
    tick = np.timedelta64(1, unit)
    for inside in (first, beyond - tick):
        assert np.isfinite(position(held(inside), 0, 0).zenith).all()
    for outside in (first - tick, beyond):
        with pytest.raises(SpaRangeError, match="6000"):
            position(held(outside), 0, 0)


@pytest.mark.parametrize(
    "time", [np.datetime64("6000"), cftime.DatetimeProlepticGregorian(6000, 1, 1)]
)
def test_the_year_6000_in_a_single_call(time):
    assert spa(time, 0, 0) == spa("6000-01-01T00:00Z", 0, 0)


def test_a_refused_year_is_named():
    with pytest.raises(SpaRangeError, match="6001"):
        spa(dt.datetime(6001, 1, 1, tzinfo=dt.timezone.utc), 0, 0)


@pytest.mark.parametrize("zone", ["UTC", "Asia/Kolkata"])
def test_a_long_list_of_timestamps_keeps_its_zone_and_nanoseconds(zone):
    times = pd.date_range("2025-06-21 09:00:00.000000999", periods=20, freq="h", tz=zone)
    assert (
        position(list(times), 20, 80).azimuth.tolist() == position(times, 20, 80).azimuth.tolist()
    )


def test_a_zone_in_an_array_of_no_dimensions():
    tokyo = position("2025-06-21 21:00", 35, 139, timezone=np.array("Asia/Tokyo"))
    assert tokyo.zenith == position(NOON, 35, 139).zenith


def test_a_missing_zone_gives_a_missing_row():
    sun = position("2025-06-21 21:00", 35, 139, timezone=["Asia/Tokyo", None, "UTC"])
    assert np.isnan(sun.zenith).tolist() == [False, True, False]


@pytest.mark.parametrize("call", [sun_events, sun_events_array])
def test_a_date_that_samoa_skipped_is_named(call):
    with pytest.raises(ValueError, match="2011-12-30"):
        call("2011-12-30", -13.8, -171.8, timezone="Pacific/Apia")


@pytest.mark.parametrize(
    ("options", "hint"),
    [
        ({"latitude": 200}, "Are latitude and longitude swapped?"),
        ({"longitude": 200}, "West is negative: subtract 360."),
        ({"pressure": 101_325}, "Is it in Pa? Divide by 100."),
        ({"delta_ut1": 200}, "exclusive."),
        ({"delta_ut1": 10}, "exclusive."),
    ],
)
def test_a_hint_belongs_to_its_own_argument(options, hint):
    with pytest.raises(SpaRangeError) as caught:
        spa(NOON, **{"latitude": 0, "longitude": 0} | options)
    assert str(caught.value).endswith(hint)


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


def test_any_array_that_states_its_units():
    class Variable(SimpleNamespace):  # as netCDF4 has them
        def __array__(self, dtype=None, copy=None):
            return np.array([np.pi / 4])

    assert position(NOON, Variable(units="radians"), 4).zenith == position(NOON, 45, 4).zenith


def test_a_lazy_series_beside_an_array():
    latitudes, longitudes = np.array([10.0, 20, 30]), np.array([1.0, 2, 3])
    sun = position(NOON, dd.from_pandas(pd.Series(latitudes), npartitions=2), longitudes)
    assert list(sun.zenith.compute()) == list(position(NOON, latitudes, longitudes).zenith)


def test_lazy_series_that_are_cut_differently_are_refused():
    two, three = (dd.from_pandas(pd.Series(np.arange(6.0)), npartitions=n) for n in (2, 3))
    with pytest.raises(ValueError, match=r"longitude .* differs from that of latitude"):
        position(NOON, two, three)


def test_wall_clocks_beside_a_lazy_place():
    times = np.array(["2025-11-02T01:30"] * 2, "M8[s]")
    sun = position(times, da.full(2, 40, chunks=1), -74, timezone="America/New_York")
    expected = position(["2025-11-02T05:30Z", "2025-11-02T06:30Z"], 40, -74)
    assert list(sun.azimuth.compute()) == list(expected.azimuth)


@pytest.mark.parametrize("zones", [["Asia/Tokyo", "Europe/Oslo"], [9, 2]])
def test_a_lazy_table_with_a_column_of_zones(zones):
    walls = pd.to_datetime(["2025-06-21 21:00", "2025-06-21 14:00"])
    table = pd.DataFrame({"time": walls, "zone": zones})
    lazy = dd.from_pandas(table, npartitions=2)
    sun = position(lazy.time, 35, 139, timezone=lazy.zone)
    assert list(sun.zenith.compute()) == [position(NOON, 35, 139).zenith] * 2


def test_a_repeated_hour_that_a_partition_cannot_settle_is_refused():
    table = pd.DataFrame({"time": ["2025-10-26 02:30"] * 2, "zone": "Europe/Oslo"})
    lazy = dd.from_pandas(table, npartitions=2)
    with pytest.raises(ValueError, match="ambiguous"):
        position(lazy.time, 60, 10, timezone=lazy.zone).zenith.compute()
