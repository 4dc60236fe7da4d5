"""Times from other libraries and calendars, and at the ends of the years.

Expected angles are from pvlib 0.16.1, and events from DE421.
"""

import datetime as dt

import astropy.time
import cftime
import numpy as np
import pytest
from astropy.time import Time

from pyspa_wasm import (
    SpaRangeError,
    azimuth_crossings,
    position,
    solarposition,
    spa,
)
from support import near

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:ERFA")


DENVER = "America/Denver"


def test_astropys_times_of_any_year():
    old = Time("1600-06-21T04:00")
    assert position(old, 50, 10).zenith == spa(old, 50, 10).zenith == near(84.0168)
    both = Time(["1600-06-21T04:00", "2025-06-21T10:00"])
    assert position(both, 50, 10, timezone=3).zenith == near([84.0168, 30.9822])
    assert solarposition.spa_python(old, 50, 10, temperature=15).iloc[0, 0] == near(84.0168)


def test_advice_for_the_years_before_1():
    span = np.datetime64("-500-01-01"), np.datetime64("-500-01-03")
    with pytest.raises(ValueError, match=r"year 1\. For those years, sample position"):
        azimuth_crossings(*span, 50, 10, 180)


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


def test_astropy_times_are_instants():
    time = astropy.time.Time("2024-06-01 14:00:37", scale="tai")
    assert spa(time, 40, -105, timezone=DENVER).zenith == near(64.3522)
    assert position(time, 40, -105, timezone=DENVER).zenith == near(64.3522)


def test_a_julian_cftime():
    julian = cftime.DatetimeJulian(2024, 3, 21, 18)
    assert spa(julian, 40, -105).zenith == position([julian], 40, -105).zenith == near(37.1003)


def test_a_leap_second_is_the_next_second():
    log = ["2016-12-31T23:59:59Z"] * 20 + ["2016-12-31T23:59:60Z", "2017-01-01T00:00:00Z"]
    *_, before, leap, after = position(log, 0, 0).zenith
    assert before != leap == after == spa(log[-2], 0, 0).zenith
    with pytest.raises(SpaRangeError, match="second"):
        spa("2016-12-31T23:58:60Z", 0, 0)
