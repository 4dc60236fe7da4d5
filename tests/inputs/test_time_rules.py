import math
from datetime import date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import dateutil.tz
import numpy as np
import pytest
import pytz

from pyspa_wasm import CalendarTime, SpaRangeError, position, spa
from support import assert_same_bits

PLACE = (40.7128, -74.006)
NEW_YORK = "America/New_York"
ZONES = [NEW_YORK, ZoneInfo(NEW_YORK), pytz.timezone(NEW_YORK), dateutil.tz.gettz(NEW_YORK)]
UTC = timezone.utc


def utc(*texts):
    return position(np.array(texts, dtype="M8[us]"), *PLACE)


@pytest.mark.parametrize(
    ("when", "zone"),
    [
        ("2025-06-21T12:00:30.1-04:00", None),
        ("20250621T120030,1-0400", None),
        ("2025-06-21 16:00:30.100Z", -4),
        (datetime(2025, 6, 22, 1, 0, 30, 100000, ZoneInfo("Asia/Tokyo")), NEW_YORK),
        (np.datetime64("2025-06-21T12:00:30.100"), -4),
        (CalendarTime(2025, 6, 21, 12, 0, 30.1), -4),
        (CalendarTime(2025, 6, 21, 12, 0, 30.1), NEW_YORK),
        ("2025-06-21T12:00:30.1", NEW_YORK),
        *((datetime(2025, 6, 21, 12, 0, 30, 100000), zone) for zone in [-4.0, *ZONES]),
    ],
)
def test_every_form_of_an_instant_gives_the_same_bits(when, zone):
    expected = spa(datetime(2025, 6, 21, 12, 0, 30, 100000, timezone(timedelta(hours=-4))), *PLACE)
    assert spa(when, *PLACE, timezone=zone) == expected
    assert position(when, *PLACE, timezone=zone).zenith == expected.zenith
    assert position([when, when], *PLACE, timezone=zone).azimuth[1] == expected.azimuth


def test_fractional_seconds_turn_the_earth():
    start = np.datetime64("2025-06-21T12:00:00.000000")
    angles = position(
        [start, start + np.timedelta64(250, "us")], 0, 0, fields="hour_angle"
    ).hour_angle
    assert np.diff(angles)[0] == pytest.approx(250e-6 * 360 / 86400, rel=1e-2)


@pytest.mark.parametrize("zone", [None, NEW_YORK])
@pytest.mark.parametrize("unit", ["Y", "M", "W", "D", "h", "m", "s", "ms", "us", "ns", "10s", "7D"])
def test_every_unit_gives_the_same_bits(unit, zone):
    times = np.array(["1953", "NaT", "2015"], "M8[D]")  # each starts a week too
    expected = position(times.astype("M8[s]"), *PLACE, timezone=zone)
    assert_same_bits(position(times.astype(f"M8[{unit}]"), *PLACE, timezone=zone), expected)
    assert np.isnan(expected.zenith).tolist() == [False, True, False]
    assert spa(times.astype(f"M8[{unit}]")[0], *PLACE, timezone=zone).zenith == expected.zenith[0]


@pytest.mark.parametrize(("unit", "count"), [("ps", 10**12), ("fs", 10**15), ("as", 10**18)])
def test_units_finer_than_a_nanosecond(unit, count):
    when = np.datetime64(-2 * count, unit)
    expected = spa("1969-12-31T23:59:58Z", *PLACE).zenith
    assert position(when, *PLACE).zenith == spa(when, *PLACE).zenith == expected


def test_the_ends_of_nanosecond_time():
    ticks = np.array([1 - 2**63, 2**63 - 1, 1 - 2**63, 2 - 2**63, 2**63 - 1]).astype("M8[ns]")
    assert position(ticks, *PLACE).zenith.tolist() == [spa(t, *PLACE).zenith for t in ticks]


def test_nat_gives_nan():
    assert all(map(math.isnan, spa(np.datetime64("NaT", "ns"), *PLACE)))
    assert np.isnan(position(np.datetime64("NaT", "ns"), *PLACE, timezone=NEW_YORK).zenith)
    assert np.isnan(position([None, "2025-01-01T00Z"], *PLACE).zenith).tolist() == [True, False]


@pytest.mark.parametrize("function", [spa, position])
@pytest.mark.parametrize(
    "when", [datetime(2025, 6, 21), "2025-06-21T12:00", CalendarTime(2025, 6, 21)]
)
def test_a_wall_clock_needs_a_zone(function, when):
    with pytest.raises(ValueError, match=r"no time zone. Pass timezone=.* or an aware datetime"):
        function(when, *PLACE)


@pytest.mark.parametrize("function", [spa, position])
@pytest.mark.parametrize("zone", ZONES)
def test_skipped_and_repeated_hours(function, zone):
    with pytest.raises(ValueError, match="does not exist"):
        function(datetime(2025, 3, 9, 2, 30), *PLACE, timezone=zone)
    with pytest.raises(ValueError, match="ambiguous"):
        function("2025-11-02T01:30", *PLACE, timezone=zone)
    for fold, hour in ((0, 5), (1, 6)):
        sun = function(datetime(2025, 11, 2, 1, 30, fold=fold), *PLACE, timezone=zone)
        assert sun.zenith == spa(datetime(2025, 11, 2, hour, 30, tzinfo=UTC), *PLACE).zenith


@pytest.mark.parametrize("name", [NEW_YORK, "Australia/Lord_Howe", "Europe/Dublin", "Pacific/Apia"])
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("minutes", [5, 30])
def test_in_a_series_the_order_decides(name, direction, minutes):
    instants = np.arange("2011", "2012-06", minutes, dtype="M8[m]")[::direction]
    wall = [t.replace(tzinfo=UTC).astimezone(ZoneInfo(name)) for t in instants.tolist()]
    wall = np.array([t.replace(tzinfo=None) for t in wall], "M8[s]")
    assert_same_bits(position(wall, *PLACE, timezone=name), position(instants, *PLACE))


@pytest.mark.parametrize("form", [str, np.datetime64, datetime.fromisoformat])
def test_the_order_decides_in_a_list_too(form):
    wall = [form(f"2025-11-02T0{hour}:00") for hour in (0, 1, 1, 2)]
    expected = utc(*(f"2025-11-02T0{hour}:00" for hour in (4, 5, 6, 7)))
    assert_same_bits(position(wall, *PLACE, timezone=NEW_YORK), expected)


@pytest.mark.parametrize(
    "clock",
    [
        ["00:30", "01:30", "02:30"],
        ["00:30", "01:00", "01:30"],
        ["00:30", "01:30", "01:00", "00:00"],
    ],
)
def test_a_series_whose_order_cannot_decide_is_refused(clock):
    wall = np.array([f"2025-11-02T{time}" for time in clock], "M8[m]")
    with pytest.raises(ValueError, match=r"times\[1\] .* is ambiguous"):
        position(wall, *PLACE, timezone=NEW_YORK)


def test_zones_broadcast_as_hours():
    wall = np.datetime64("2025-06-21T12:00")
    sun = position(wall, *PLACE, timezone=[5.75, -4, np.nan])
    assert_same_bits(sun, utc("2025-06-21T06:15", "2025-06-21T16:00", "NaT"))


@pytest.mark.parametrize(
    ("fields", "gregorian"),
    [
        ((1582, 10, 4, 18), "1582-10-14T18"),
        ((1582, 10, 4, 24), "1582-10-15T00"),
        ((1582, 10, 15), "1582-10-15T00"),
        ((1500, 2, 29), "1500-03-10T00"),
        ((0, 2, 29), "0000-02-27T00"),
        ((-500, 3, 5), "-0500-02-28T00"),
    ],
)
def test_calendar_time_is_julian_before_the_reform(fields, gregorian):
    expected = spa(np.datetime64(gregorian), *PLACE).zenith
    assert spa(CalendarTime(*fields), *PLACE, timezone=0).zenith == expected
    assert spa(f"{gregorian}Z", *PLACE).zenith == expected


@pytest.mark.parametrize("fields", [(-2000, 1, 1), (6000, 12, 31, 24)])
@pytest.mark.parametrize("zone", [18, -18, NEW_YORK])
def test_the_ends_of_the_range(fields, zone):
    when = CalendarTime(*fields)
    assert position([when], *PLACE, timezone=zone).zenith == spa(when, *PLACE, timezone=zone).zenith


@pytest.mark.parametrize("function", [spa, position])
@pytest.mark.parametrize(
    "when",
    [
        np.datetime64("6001-01-01"),
        np.datetime64("-2001-12-31T23:59:59"),
        np.datetime64(2**62, "Y"),
        np.datetime64(2**62, "W"),
        datetime(9999, 12, 31, tzinfo=UTC),
        "6001-01-01T00:00Z",
    ],
    ids=range(6),
)
def test_years_out_of_range(function, when):
    with pytest.raises(SpaRangeError) as caught:
        function(when, *PLACE)
    assert caught.value.code == 1


@pytest.mark.parametrize("function", [spa, position])
def test_what_is_not_a_time(function):
    for when in (1750507200, date(2025, 6, 21), None):
        with pytest.raises(TypeError, match="ISO 8601"):
            function(when, *PLACE)
    with pytest.raises(ValueError, match="not an ISO 8601 time"):
        function("06/07/2025 12:00", *PLACE, timezone=0)
    with pytest.raises(ValueError, match="'Mars/Olympus' is not known"):
        function("2025-06-21T12:00", *PLACE, timezone="Mars/Olympus")
