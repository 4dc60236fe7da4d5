"""Zones: one or a column of them, and the hours and dates that they skip or repeat.

Expected angles are from pvlib 0.16.1, and events from DE421.
"""

import datetime as dt
from zoneinfo import ZoneInfo

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import pytz
from dateutil import tz

from pyspa_wasm import (
    crossings,
    position,
    spa,
    spa_formatted,
    sun_events,
    sun_events_array,
)
from support import near

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:ERFA")
TEN = np.array(["2025-06-21T10:00"], "M8[us]")


HOUR = np.timedelta64(1, "h")
NOON = "2025-06-21T12:00Z"
DENVER = "America/Denver"


def flat(values):
    return np.asarray(values).ravel().tolist()


def refuse(*_, **__):
    raise AssertionError("computed")


AWARE = pd.DataFrame({"t": pd.DatetimeIndex(["2024-06-01 08:00"], tz=DENVER)})
NAIVE = pd.DataFrame({"t": pd.DatetimeIndex(["2024-06-01 08:00"])})
TABLES = [pd.DataFrame, pa.table, pl.from_pandas, dd.from_pandas, lambda t: dd.from_pandas(t).t]


class Eastern(dt.tzinfo):
    def utcoffset(self, when):
        return dt.timedelta(hours=-5) + self.dst(when)

    def dst(self, when):
        return dt.timedelta(hours=bool(when and 4 <= when.month <= 10))


def test_a_zone_within_a_nested_column_is_kept():
    stamps = pa.array(TEN, pa.timestamp("us", "Europe/Berlin"))
    lists = pa.ListArray.from_arrays([0, 1], stamps)
    fixed = pa.FixedSizeListArray.from_arrays(stamps, 1)
    tagged = pa.ExtensionArray.from_storage(pa.opaque(stamps.type, "a", "b"), stamps)
    struct = pl.DataFrame({"time": pl.Series(stamps)}).to_struct()
    for times in (lists, fixed, tagged, pa.chunked_array([tagged]), tagged[0], struct):
        assert position(times, 50, 10, timezone=3).zenith.item() == near(30.9822)
    for times in (pl.Series(lists), pl.Series(fixed)):
        assert position(times, 50, 10, timezone=3).zenith.item() == near(30.9822)


@pytest.mark.parametrize("hour", [0, 1, 12, 23])
@pytest.mark.parametrize(("day", "sunrise"), [((3, 29), "06:39:47"), ((10, 25), "06:28")])
def test_spa_gives_each_event_by_the_clock_at_that_moment(hour, day, sunrise):
    wall, name = dt.datetime(2015, *day, hour), "Europe/Vienna"
    found = [spa_formatted(wall, 48.2, 16.4, timezone=name)]
    aware = [wall.replace(tzinfo=zone) for zone in (ZoneInfo(name), tz.gettz(name))]
    aware += [pytz.timezone(name).localize(wall), pd.Timestamp(wall, tz=name)]
    found += [spa_formatted(when, 48.2, 16.4) for when in aware]
    at_noon = spa_formatted(wall, 48.2, 16.4, timezone=2 if day[0] == 3 else 1)
    assert {sun[4:7] for sun in found} == {at_noon[4:7]} and at_noon.sunrise.startswith(sunrise)


@pytest.mark.parametrize("hours", [[1, 1, 2, 2, 2, 2, 3, 3], [1, 1, 2, 2, 3, 3]])
def test_several_sites_at_the_repeated_hour(hours):
    times = np.datetime64("2025-10-26") + np.array(hours) * HOUR
    with pytest.raises(ValueError, match="sort them by site"):
        position(times, np.resize([50, 52], len(hours)), 10, timezone="Europe/Berlin")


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


def test_a_repeated_hour_that_a_partition_cannot_settle_is_refused():
    table = pd.DataFrame({"time": ["2025-10-26 02:30"] * 2, "zone": "Europe/Oslo"})
    lazy = dd.from_pandas(table, npartitions=2)
    with pytest.raises(ValueError, match="ambiguous"):
        position(lazy.time, 60, 10, timezone=lazy.zone).zenith.compute()


@pytest.mark.parametrize("table", TABLES)
def test_a_table_of_one_column_keeps_its_zone(table):
    with dask.config.set(scheduler=refuse):
        suns = [position(table(t), 40, -105, timezone=DENVER) for t in (AWARE, NAIVE)]
        with pytest.raises(ValueError, match="no time zone"):
            position(table(NAIVE), 40, -105)
    assert [flat(dask.compute(sun)[0].zenith) for sun in suns] == [near([64.3522])] * 2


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


@pytest.mark.parametrize("date", [str, dt.date.fromisoformat, np.datetime64])
def test_a_bare_date_is_its_first_moment(date):
    days, zone = (date("2025-09-07"), date("2025-09-08")), "America/Santiago"
    found = crossings(*days, -33.45, -70.67, timezone=zone)
    for (time, _), expected in zip(found, ["10:52:14", "22:29:22"], strict=True):
        assert abs(time - pd.Timestamp(f"2025-09-07T{expected}Z")).total_seconds() < 1
    if date in (str, np.datetime64):
        sun = position(np.array(days), 0, 0, timezone=zone)
        assert sun.zenith[0] == spa("2025-09-07T04:00Z", 0, 0).zenith


@pytest.mark.parametrize("zone", ["UTC", 12, -11, "Europe/Oslo", "America/Santiago"])
def test_every_date_of_a_world_grid_has_its_own_solar_day(zone):
    dates = np.arange("2024", "2025", dtype="M8[D]")[:, None]
    transits = sun_events_array(dates, -18.14, np.arange(0, 360, 1.25), timezone=zone).transit
    assert np.abs(np.diff(transits, axis=0) / np.timedelta64(1, "s") - 86400).max() < 31


def test_the_sunrise_that_the_date_line_used_to_lose():
    dates = np.arange("2024", "2025", dtype="M8[D]")
    rises = sun_events_array(dates, -18.14, 178.44, timezone="UTC").sunrise
    assert (abs(rises - np.datetime64("2024-09-18T17:58:32")) < np.timedelta64(1, "s")).sum() == 1
