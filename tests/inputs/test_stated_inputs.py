"""Values that state a unit or a zone. Expected angles are from pvlib 0.16.1, events from DE421."""

import datetime as dt
import pickle

import astropy.time
import astropy.units as u
import cftime
import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pint
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

from pyspa_wasm import (
    SpaRangeError,
    crossings,
    horizon_dip,
    position,
    spa,
    sun_events,
    sun_events_array,
)

Q = pint.UnitRegistry().Quantity
DENVER = "America/Denver"


def near(degrees):
    return pytest.approx(degrees, abs=1e-4)


def flat(values):
    return np.asarray(values).ravel().tolist()


def stating(value, units):
    return xr.DataArray(value, attrs={"units": units})


def refuse(*_, **__):
    raise AssertionError("computed")


@pytest.mark.parametrize("call", [spa, position])
@pytest.mark.parametrize(
    "angle",
    [
        lambda degrees: Q(degrees, "degree"),
        lambda degrees: Q(degrees * 60, "arcminute"),
        lambda degrees: np.radians(degrees) * u.rad,
        lambda degrees: stating(np.radians(degrees), "radians"),
        lambda degrees: xr.DataArray(Q(np.array(np.radians(degrees)), "radian")),
    ],
)
def test_angles(call, angle):
    assert float(call("2020-06-21T12:00Z", angle(50), angle(10)).zenith) == near(27.5801)
    day = sun_events("2020-06-21", angle(50), angle(10), timezone=0, horizon=angle(-6))
    plain = sun_events("2020-06-21", 50, 10, timezone=0, horizon=-6)
    assert abs(day.sunrise - plain.sunrise).total_seconds() < 1e-3


@pytest.mark.parametrize("call", [spa, position])
@pytest.mark.parametrize(
    "air",
    [
        (Q(288.15, "K"), Q(101.325, "kPa")),
        (288.15 * u.K, 101325 * u.Pa),
        (stating(59.0, "degF"), stating(101325.0, "Pa")),
        (stating(288.15, "degrees_K"), stating(1.0, "atm")),
        (stating(15, "degrees Celsius"), stating(1013.25, "millibars")),
    ],
)
def test_air(call, air):
    sun = call("2020-06-21T19:25Z", 50, 10, temperature=air[0], pressure=air[1])
    assert float(sun.zenith) == near(89.3755)


def test_a_list_of_quantities_and_a_series_with_a_unit():
    latitudes = [Q(50, "degree"), Q(np.radians(50), "radian")]
    assert flat(position("2020-06-21T12:00Z", latitudes, 10).zenith) == near([27.5801] * 2)
    kelvin = pd.Series([288.0])
    kelvin.attrs["units"] = "K"
    assert flat(position("2024-06-01T11:40Z", 40, -105, temperature=kelvin).zenith) == near(
        [89.2368]
    )


@pytest.mark.parametrize(
    "options",
    [
        {"elevation": stating(5000.0, "m2 s-2")},
        {"elevation": Q(1, "s")},
        {"pressure": 3 * u.m},
        {"slope": Q(30, "percent")},
        {"latitude": stating(10.0, "degrees_east")},
    ],
)
@pytest.mark.parametrize("call", [spa, position])
def test_the_wrong_dimension_is_refused(call, options):
    with pytest.raises(ValueError, match="cannot be converted") as caught:
        call("2020-06-21T12:00Z", **{"latitude": 50, "longitude": 10, **options})
    assert caught.value.argument in options


def test_an_unknown_unit_warns():
    with pytest.warns(UserWarning, match="'furlongs', which is not known"):
        position("2020-06-21T12:00Z", 50, 10, elevation=stating(3.0, "furlongs"))


@pytest.mark.parametrize(
    "air", [{"temperature": stating([15, np.nan], "K")}, {"pressure": stating(990, "Pa")}]
)
def test_a_unit_that_arithmetic_left_behind_warns(air):
    with pytest.warns(UserWarning, match="already"):
        position("2020-06-21T12:00Z", 50, 10, **air)


def test_a_pole_in_float32_radians():
    latitude = xr.DataArray(np.float32([np.pi / 2]), attrs={"units": "rad"})
    assert flat(position("2020-06-21T12:00Z", latitude, 0).zenith) == flat(
        position("2020-06-21T12:00Z", 90, 0).zenith
    )


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("shape", [(1,), (7,), (3, 1, 1)])
def test_pixels_in_space_are_missing(dtype, shape):
    latitude = np.full(shape, 50, dtype)
    latitude.flat[0] = np.inf
    times = np.full((60, 1, 1, 1), np.datetime64("2020-06-21T12:00")) + np.zeros((60, 1, 1, 1), int)
    zenith = position(times, latitude, np.full((50, 1), 10.0)).zenith
    assert np.array_equal(np.isnan(zenith), np.broadcast_to(np.isinf(latitude), zenith.shape))
    kinds = sun_events_array("2020-06-21", latitude, 10, timezone=0).kind
    assert np.array_equal(kinds == "", np.isinf(latitude))


def test_dips_of_arrays():
    heights, dips = np.array([0, 100.0, np.nan]), [0, 17.6 / 60, np.nan]
    for held in (heights, list(heights), pd.Series(heights), Q(heights / 1000, "km")):
        assert np.allclose(horizon_dip(held), dips, equal_nan=True)
    lazy = horizon_dip(xr.DataArray(heights, dims="site").chunk(1))
    assert lazy.dims == ("site",) and np.allclose(lazy, dips, equal_nan=True)
    with pytest.raises(SpaRangeError, match=r"elevation\[1\] is -1"):
        horizon_dip([3, -1])


AWARE = pd.DataFrame({"t": pd.DatetimeIndex(["2024-06-01 08:00"], tz=DENVER)})
NAIVE = pd.DataFrame({"t": pd.DatetimeIndex(["2024-06-01 08:00"])})
TABLES = [pd.DataFrame, pa.table, pl.from_pandas, dd.from_pandas, lambda t: dd.from_pandas(t).t]


@pytest.mark.parametrize("table", TABLES)
def test_a_table_of_one_column_keeps_its_zone(table):
    with dask.config.set(scheduler=refuse):
        suns = [position(table(t), 40, -105, timezone=DENVER) for t in (AWARE, NAIVE)]
        with pytest.raises(ValueError, match="no time zone"):
            position(table(NAIVE), 40, -105)
    assert [flat(dask.compute(sun)[0].zenith) for sun in suns] == [near([64.3522])] * 2


def test_astropy_times_are_instants():
    time = astropy.time.Time("2024-06-01 14:00:37", scale="tai")
    assert spa(time, 40, -105, timezone=DENVER).zenith == near(64.3522)
    assert position(time, 40, -105, timezone=DENVER).zenith == near(64.3522)


class Eastern(dt.tzinfo):
    def utcoffset(self, when):
        return dt.timedelta(hours=-5) + self.dst(when)

    def dst(self, when):
        return dt.timedelta(hours=bool(when and 4 <= when.month <= 10))


@pytest.mark.parametrize("noon", [dt.datetime(2025, 6, 21, 12), np.datetime64("2025-06-21T12")])
@pytest.mark.parametrize("call", [spa, position])
def test_a_zone_that_answers_none_with_its_standard_time(call, noon):
    assert call(noon, 40.7, -74, timezone=Eastern()).azimuth == near(140.4583)


@pytest.mark.parametrize("time", [dt.datetime(2025, 11, 2, 1, 30), "2025-11-02 01:30"])
@pytest.mark.parametrize("dtype", [object, "M8[s]"])
@pytest.mark.parametrize(
    "chunk",
    [lambda a: da.from_array(a, chunks=1), lambda a: dd.from_pandas(pd.Series(a), npartitions=2)],
)
def test_a_repeated_hour_across_chunks(time, dtype, chunk):
    sun = position(chunk(np.array([time] * 2, dtype)), 40, -74, timezone="America/New_York")
    assert flat(sun.azimuth.compute()) == near([27.2124, 51.6531])


def test_indexes_are_compared_beside_dask():
    times = pd.date_range("2025-01-01", periods=3, tz="UTC")
    with pytest.raises(ValueError, match="index differs"):
        position(times, da.zeros(3), 0, pressure=pd.Series([900.0] * 3))


def test_a_julian_cftime():
    julian = cftime.DatetimeJulian(2024, 3, 21, 18)
    assert spa(julian, 40, -105).zenith == position([julian], 40, -105).zenith == near(37.1003)


@pytest.mark.parametrize("held", [list, np.array, pd.Series, pl.Series, pa.array, da.asarray])
@pytest.mark.parametrize("time", ["2025-06-21 09:00", np.datetime64("2025-06-21T09")])
def test_a_zone_for_each_row(held, time):
    zones, sites = ["Asia/Tokyo", "europe/oslo"], ([35.5, 60.1], [139.5, 10.5])
    assert flat(position(time, *sites, timezone=held(zones)).zenith) == near([37.3104, 57.3982])
    days = sun_events_array("2025-06-21T23:00Z", *sites, timezone=held(zones))
    for place, zone in enumerate(zones):
        one = sun_events("2025-06-22", sites[0][place], sites[1][place], timezone=zone)
        assert np.asarray(days.sunrise_azimuth)[place] == one.sunrise_azimuth


def test_a_time_that_only_another_rows_zone_skips():
    times, zones = ["2025-03-30 02:30", "2025-03-30 12:00"], ["Asia/Tokyo", "Europe/Oslo"]
    expected = position(["2025-03-29T17:30Z", "2025-03-30T10:00Z"], 0, 0).zenith
    assert flat(position(times, 0, 0, timezone=zones).zenith) == flat(expected)
    with pytest.raises(ValueError, match=r"times\[0\].*does not exist in Europe/Oslo"):
        position(times, 0, 0, timezone=zones[::-1])


@pytest.mark.parametrize("zone", ["+05:30", "+0530", "UTC+5:30", "gmt+5.5", "ASIA/KOLKATA", 5.5])
@pytest.mark.parametrize("call", [spa, position])
def test_zones_as_text(call, zone):
    assert call("2025-06-21 09:00", 28.6, 77.2, timezone=zone).zenith == near(45.5474)


def test_an_offset_that_reads_two_ways_is_refused():
    with pytest.raises(ValueError, match="not known"):
        spa("2025-06-21 09:00", 0, 0, timezone="+5.30")


def test_a_leap_second_is_the_next_second():
    log = ["2016-12-31T23:59:59Z"] * 20 + ["2016-12-31T23:59:60Z", "2017-01-01T00:00:00Z"]
    *_, before, leap, after = position(log, 0, 0).zenith
    assert before != leap == after == spa(log[-2], 0, 0).zenith
    with pytest.raises(SpaRangeError, match="second"):
        spa("2016-12-31T23:58:60Z", 0, 0)


@pytest.mark.parametrize("date", [str, dt.date.fromisoformat, np.datetime64])
def test_a_bare_date_is_its_first_moment(date):
    days, zone = (date("2025-09-07"), date("2025-09-08")), "America/Santiago"
    found = crossings(*days, -33.45, -70.67, timezone=zone)
    for (time, _), expected in zip(found, ["10:52:14", "22:29:22"], strict=True):
        assert abs(time - pd.Timestamp(f"2025-09-07T{expected}Z")).total_seconds() < 1
    if date in (str, np.datetime64):
        sun = position(np.array(days), 0, 0, timezone=zone)
        assert sun.zenith[0] == spa("2025-09-07T04:00Z", 0, 0).zenith


def test_a_coordinate_named_as_a_field_is_kept():
    sweep = xr.DataArray([10.0, 20.0], {"azimuth": [0, 180]})
    with pytest.warns(UserWarning, match="solar_azimuth"):
        sun = position("2020-06-21T12:00Z", sweep, 0)
    assert flat(sun.azimuth) == [0, 180]
    assert flat(sun.solar_azimuth) == flat(position("2020-06-21T12:00Z", [10, 20], 0).azimuth)


def test_dask_computes_a_whole_result():
    (sun,) = dask.compute(position("2020-06-21T12:00Z", da.full(2, 50.0), 10))
    assert type(sun.zenith) is np.ndarray and flat(sun.zenith) == near([27.5801] * 2)


def test_a_result_is_cut_to_dasks_chunk_size():
    hours = da.from_array(np.arange("2025", "2026", dtype="M8[h]"), chunks=-1)
    sun = position(hours[:, None, None], np.linspace(-90, 90, 721)[:, None], np.arange(1440) / 4)
    assert 2 * 8 * np.prod(sun.zenith.chunksize) <= 128 * 2**20
    assert sun.zenith[4000, 5, 8].compute() == position(hours[4000].compute(), -88.75, 2).zenith


def test_events_survive_netcdf_3(tmp_path):
    dates = xr.DataArray(np.arange("2025-06", "2025-07", dtype="M8[D]"), dims="date")
    days = sun_events_array(dates, xr.DataArray([40, 80], dims="lat"), 0, timezone=0)
    days.to_netcdf(tmp_path / "days.nc", engine="scipy")
    with xr.open_dataset(tmp_path / "days.nc", engine="scipy", decode_timedelta=True) as read:
        assert flat(read.kind) == flat(days.kind)
        for name in ("sunrise", "day_length"):
            assert flat(read[name].isnull()) == flat(days[name].isnull())
            assert not (abs(read[name] - days[name]) > np.timedelta64(1, "us")).any()


@pytest.mark.parametrize(
    ("times", "latitude", "blamed"),
    [
        (["2025-01-01T00Z"] * 20, [0] * 19 + [91], ("latitude", (19,), 91)),
        (["2025-01-01T00Z"] * 20 + ["2025-02-30T00Z"], 0, ("times", (20,), "2025-02-30T00Z")),
        ([["2025-01-01T00Z", 7]], 0, ("times", (0, 1), 7)),
        (["2025-01-01T00Z", "2025-01-01T00"], 0, ("times", (1,), "2025-01-01T00")),
    ],
)
def test_an_error_carries_its_place(times, latitude, blamed):
    with pytest.raises((ValueError, TypeError)) as caught:
        position(times, latitude, 0)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.argument, error.index, error.value) == blamed


@pytest.mark.parametrize("zone", ["UTC", 12, -11, "Europe/Oslo", "America/Santiago"])
def test_every_date_of_a_world_grid_has_its_own_solar_day(zone):
    dates = np.arange("2024", "2025", dtype="M8[D]")[:, None]
    transits = sun_events_array(dates, -18.14, np.arange(0, 360, 1.25), timezone=zone).transit
    assert np.abs(np.diff(transits, axis=0) / np.timedelta64(1, "s") - 86400).max() < 31


def test_the_sunrise_that_the_date_line_used_to_lose():
    dates = np.arange("2024", "2025", dtype="M8[D]")
    rises = sun_events_array(dates, -18.14, 178.44, timezone="UTC").sunrise
    assert (abs(rises - np.datetime64("2024-09-18T17:58:32")) < np.timedelta64(1, "s")).sum() == 1
