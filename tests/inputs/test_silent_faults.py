"""Inputs that must not give a wrong answer in silence. Right values are from pvlib 0.16.1."""

import datetime as dt
import io
import itertools
import pickle
from zoneinfo import ZoneInfo

import astropy.units as u
import dask.array as da
import h5py
import numpy as np
import pandas as pd
import pint
import polars as pl
import pyarrow as pa
import pytest
import pytz
import xarray as xr
from astropy.time import Time, TimeDelta
from dateutil import tz

from pyspa_wasm import (
    Skyline,
    SpaRangeError,
    azimuth_crossings,
    crossings,
    horizon_dip,
    position,
    solarposition,
    spa,
    spa_formatted,
    sunlight,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:ERFA")

TEN = np.array(["2025-06-21T10:00"], "M8[us]")
HOUR = np.timedelta64(1, "h")


def near(degrees):
    return pytest.approx(degrees, abs=1e-4)


class Stranger:
    def __init__(self, values, **shown):
        self.values = values
        vars(self).update(shown)

    def __array__(self, dtype=None, copy=None):
        return np.asarray(self.values, dtype)


def test_zones_beside_periods_run_along_their_own_dimension():
    hours = pd.period_range("2025-06-21 12:00", periods=2, freq="h")
    sites = [51.5, 28.6], [0, 77.2], ["Europe/London", "Asia/Kolkata"]
    latitude, longitude, zones = (xr.DataArray(values, dims="site") for values in sites)
    middles = sunlight(hours, latitude, longitude, timezone=zones, fields="sunlit_time").sunlit_time
    assert middles[0].dt.strftime("%H:%M").values.tolist() == ["11:30", "07:00"]


def test_a_list_of_masked_arrays():
    rows = [np.ma.array([50, 60], mask=[False, True]), np.ma.array([50, 60], mask=[True, False])]
    assert np.isnan(position(TEN, rows, 10).zenith).tolist() == [[False, True], [True, False]]


def test_astropys_times_of_any_year():
    old = Time("1600-06-21T04:00")
    assert position(old, 50, 10).zenith == spa(old, 50, 10).zenith == near(84.0168)
    both = Time(["1600-06-21T04:00", "2025-06-21T10:00"])
    assert position(both, 50, 10, timezone=3).zenith == near([84.0168, 30.9822])
    assert solarposition.spa_python(old, 50, 10, temperature=15).iloc[0, 0] == near(84.0168)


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


def test_what_a_stranger_shows_is_read_or_refused():
    assert position(Stranger(TEN), Stranger([50]), 10).zenith == near([30.9822])
    assert position(TEN, Stranger([np.radians(50)], unit="rad"), 10).zenith == near([30.9822])
    pascals = h5py.File(io.BytesIO(), "w").create_dataset("p", data=[101325.0])
    pascals.attrs["units"] = np.bytes_("Pa")
    assert position(TEN, 50, 10, pressure=pascals).zenith == near([30.9822])
    with pytest.raises(TypeError, match=r"a time zone that cannot be read.*Convert it to pandas"):
        position(Stranger(TEN, tz="Europe/Berlin"), 50, 10, timezone=3)
    with pytest.raises(TypeError, match="a mask that cannot be read"):
        position(TEN, Stranger([50, 60], mask=[False, True]), 10)


def test_units_within_blocks_and_objects():
    units = pint.UnitRegistry()
    lazy = da.from_array(np.radians([50.0])).map_blocks(lambda b: b * units.rad, meta=np.empty(0))
    assert position(TEN, lazy, 10).zenith.compute() == near([30.9822])
    objects = np.empty(1, object)
    objects[0] = np.float64(50) * units.deg
    with pytest.raises(ValueError, match=r"latitude\[0\].*use a list"):
        position(TEN, objects, 10)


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


def test_the_stand_in_converts_a_stated_unit():
    def elevation(**air):
        sun = solarposition.spa_python("2023-06-21T04:00Z", 51.5, 0, **{"temperature": 15} | air)
        return sun.apparent_elevation.item()

    stated = xr.DataArray([1013.25], attrs={"units": "hPa"})
    assert elevation(pressure=1013.25 * u.hPa) == elevation(pressure=stated) == near(1.5941)
    assert elevation(pressure=101325 * u.Pa, temperature=288.15 * u.K) == near(1.5941)
    with pytest.warns(UserWarning, match="`units` attribute is ignored"):
        assert elevation(pressure=stated.copy(data=[101325.0])) == near(1.5941)
    with pytest.warns(UserWarning, match="far too low"):
        elevation(pressure=1013.25)
    sun = solarposition.get_solarposition("2023-06-21T04:00Z", 51.5, 0, 0 * u.km, temperature=15)
    assert sun.apparent_elevation.item() == near(1.5941)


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


def test_a_rotated_pole():
    rotated = xr.DataArray([1.0, 2.0], dims="rlat", attrs={"standard_name": "grid_latitude"})
    with pytest.raises(ValueError, match="two-dimensional lat and lon"):
        position(TEN[0], rotated, 10)
    with pytest.warns(UserWarning, match="If these are the true ones"):
        position(TEN[0], rotated.expand_dims(rlon=2), 10)


@pytest.mark.parametrize(
    "points",
    [
        ([100, 100, 150, 150, 130, 130, 180, 180], [0, 40, 40, 0, 0, 20, 20, 0]),
        ([100, 100, 150, 150, 120, 120, 130, 130], [0, 40, 40, 0, 0, 20, 20, 0]),
        ([100, 100, 150, 150, 100, 100, 150, 150], [0, 40, 40, 0, 0, 20, 20, 0]),
        ([350, 350, 20, 20, 10, 10, 40, 40], [0, 40, 40, 0, 0, 20, 20, 0]),
        ([100, 125, 150, 130, 155, 180], [0, 40, 0, 0, 20, 0]),
        ([0, 90, 180, 270, 100, 100, 150, 150], [5, 9, 8, 6, 0, 40, 40, 0]),
    ],
)
def test_outlines_that_overlap_are_refused(points):
    with pytest.raises(ValueError, match=r"overlap.*first \| second"):
        Skyline(*points)


@pytest.mark.parametrize("direction", [1, -1])
def test_outlines_that_stand_apart_come_in_any_order(direction):
    houses = [(340, 20, 10), (100, 150, 40), (150, 180, 20), (200, 250, 30)]
    if direction < 0:
        houses[0] = (-20, 20, 10)
    for order in itertools.permutations(houses):
        azimuths = [a for house in order for a in np.repeat(house[:2], 2)[::direction]]
        altitudes = [h for *_, height in order for h in (0, height, height, 0)]
        found = Skyline(azimuths, altitudes).altitude_at([0, 60, 125, 170, 190, 225, 300])
        assert found.tolist() == [10, 0, 40, 20, 0, 30, 0], order


def test_loose_points_come_in_any_order():
    rng = np.random.default_rng(1)
    azimuths, altitudes = np.arange(0, 360, 30), rng.uniform(0, 30, 12)
    for order in (rng.permutation(12) for _ in range(50)):
        assert Skyline(azimuths[order], altitudes[order]) == Skyline(azimuths, altitudes)


@pytest.mark.parametrize("kelvin", [288.15, 288, np.array([288.15]), [288.15], pd.Series([288.15])])
def test_a_temperature_that_looks_like_kelvin(kelvin):
    calls = [position, lambda *a, **k: sunlight(*a, **k, interval="1h", label="end")]
    if np.ndim(kelvin) == 0:
        calls += [lambda t, *a, **k: spa(t[0], *a, **k)]
        calls += [lambda t, *a, **k: crossings(t[0], t[0] + HOUR, *a, **k)]
    for call in calls:
        with pytest.warns(UserWarning, match="looks like kelvin") as caught:
            call(TEN, 50, 10, temperature=kelvin)
        assert [warning.filename for warning in caught] == [__file__]


def test_thin_air_is_doubted_only_on_the_ground():
    position(TEN, 50, 10, pressure=12, elevation=30_000)
    position(TEN, 50, 10, pressure=0, temperature=288.15 * u.K)
    with pytest.warns(UserWarning, match="far too low"):
        spa(TEN[0], 50, 10, pressure=101.3)


def test_the_dip_from_far_up():
    heights = [100, 10_000, 10_000.01, 300_000, 35_786_000]
    dips = horizon_dip(heights)
    assert dips.tolist() == [horizon_dip(height) for height in heights]
    assert dips[:3] == near([0.2933, 2.9333, 2.9333]) and dips[3:].round(1).tolist() == [17.2, 81.3]


def test_a_result_makes_a_table():
    sun = position(TEN, 50, 10)
    assert pd.DataFrame(sun).zenith.tolist() == pl.DataFrame(sun)["zenith"].to_list()
    assert pickle.loads(pickle.dumps(sun)).zenith == sun.arrays["zenith"] == near([30.9822])


def test_advice_for_the_years_before_1():
    span = np.datetime64("-500-01-01"), np.datetime64("-500-01-03")
    with pytest.raises(ValueError, match=r"year 1\. For those years, sample position"):
        azimuth_crossings(*span, 50, 10, 180)


@pytest.mark.parametrize("hours", [[1, 1, 2, 2, 2, 2, 3, 3], [1, 1, 2, 2, 3, 3]])
def test_several_sites_at_the_repeated_hour(hours):
    times = np.datetime64("2025-10-26") + np.array(hours) * HOUR
    with pytest.raises(ValueError, match="sort them by site"):
        position(times, np.resize([50, 52], len(hours)), 10, timezone="Europe/Berlin")
