from datetime import date, datetime, timedelta, timezone
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np
import pytest
import pytz

from pyspa_wasm import (
    CalendarTime,
    SpaRangeError,
    crossings,
    horizon_dip,
    position,
    sun_events,
    sun_events_array,
)

UTC = timezone.utc
REYKJAVIK = (64.1466, -21.9426)


def true_altitude(times, *place, **options):
    return position(times, *place, fields="true_altitude", **options).true_altitude


def as_datetime64(time):
    return np.datetime64(time and time.astimezone(UTC).replace(tzinfo=None), "us")


def awkward_latitudes(rng, count):
    near_pole = 90 - 10 ** rng.uniform(-5, 1.5, count)
    return rng.choice([-1, 1], count) * rng.choice([*near_pole, *rng.uniform(0, 90, count)], count)


def test_the_sun_stands_at_the_horizon_at_every_event():
    rng, count = np.random.default_rng(1), 100_000
    dates = rng.integers(-1_450_000, 1_472_000, count).astype("M8[D]")
    place = awkward_latitudes(rng, count), rng.uniform(-180, 180, count)
    horizon = rng.uniform(-25, 25, count)
    options = {"delta_t": "auto", "delta_ut1": 0.4, "elevation": rng.uniform(0, 9000, count)}
    zones = rng.uniform(-18, 18, count)
    days = sun_events_array(dates, *place, timezone=zones, horizon=horizon, **options)
    for name in ("sunrise", "sunset"):
        sun = position(days[name], *place, fields=["true_altitude", "azimuth"], **options)
        exists = ~np.isnat(days[name])
        assert exists.sum() > count / 3
        assert np.abs(sun.true_altitude - horizon)[exists].max() < 1e-6  # degrees
        assert np.allclose(sun.azimuth, days[f"{name}_azimuth"], 0, 1e-5, equal_nan=True)
    sun = position(days.transit, *place, fields=["true_altitude", "hour_angle"], **options)
    assert np.abs(sun.hour_angle).max() < 1e-6
    assert np.abs(sun.true_altitude - days.transit_altitude).max() < 1e-6
    hours = (days.transit - dates) / np.timedelta64(1, "h") + zones
    mean_noon = (12 - place[1] / 15 + zones) % 24
    assert np.abs(hours - mean_noon).max() < 0.35  # hours: the equation of time, at most


@pytest.mark.parametrize("seed", range(150))
def test_a_dense_scan_finds_the_same_crossings(seed):
    rng = np.random.default_rng(seed)
    place = awkward_latitudes(rng, 1)[0], rng.uniform(-180, 180)
    times = (rng.integers(0, 3e9) + np.arange(0, 4 * 86400, 5)).astype("M8[s]")
    altitude = true_altitude(times, *place)
    # Mostly a horizon that the sun barely passes, at one of its turning points.
    turns = np.flatnonzero(np.diff(np.sign(np.diff(altitude)))) + 1
    horizon = rng.choice(altitude)
    if len(turns) and seed % 4:
        horizon = altitude[rng.choice(turns)] + rng.choice([-1, 1]) * 10 ** rng.uniform(-5, 0)
    horizon = np.clip(horizon + 1e-6, -90, 90)
    up = altitude > horizon
    steps = np.flatnonzero(up[1:] != up[:-1])
    found = crossings(times[0], times[-1], *place, horizon=horizon)
    assert [crossing.rising for crossing in found] == up[steps + 1].tolist()
    for crossing, step in zip(found, steps, strict=True):
        assert times[step] <= as_datetime64(crossing.time) <= times[step + 1]


@pytest.mark.parametrize(
    ("latitude", "longitude", "zone"),
    [
        (67.4066, 20.0997, "Europe/Stockholm"),
        (-77.85, 166.67, "Antarctica/McMurdo"),
        (1.87, -157.4, "Pacific/Kiritimati"),
        (-33.45, -70.67, "America/Santiago"),  # has days without a midnight
        (90, 0, "UTC"),
    ],
)
def test_consecutive_days_neither_lose_nor_repeat_an_event(latitude, longitude, zone):
    dates = [date(2022, 1, 1) + timedelta(days) for days in range(730)]
    days = [sun_events(day, latitude, longitude, timezone=zone) for day in dates]
    assert [day.transit.date() for day in days] == dates
    span = days[0].transit - timedelta(hours=12), days[-1].transit + timedelta(hours=12)
    every = crossings(*span, latitude, longitude)
    for name, rising in (("sunrise", True), ("sunset", False)):
        ours = [getattr(day, name).timestamp() for day in days if getattr(day, name)]
        expected = [c.time.timestamp() for c in every if c.rising == rising]
        assert ours == pytest.approx(expected, abs=0.01, rel=0)
    assert all(a.rising != b.rising for a, b in pairwise(every))

    arrays = sun_events_array(dates, latitude, longitude, timezone=zone)
    assert arrays.kind.tolist() == [day.kind for day in days]
    assert arrays.day_length.tolist() == [day.day_length for day in days]
    for name in ("sunrise", "transit", "sunset"):
        singles = [as_datetime64(getattr(day, name)) for day in days]
        assert np.array_equal(arrays[name], singles, equal_nan=True)


@pytest.mark.parametrize(
    "day", ["2022-01-10", "2022-05-29", "2022-05-30", "2022-06-21", "2022-07-14"]
)
def test_day_length_is_the_time_above_the_horizon(day):
    place = 67.4066, 20.0997
    events = sun_events(day, *place, timezone=2)
    seconds = as_datetime64(events.transit) + np.arange(-43200, 43200).astype("m8[s]")
    lit = np.count_nonzero(true_altitude(seconds, *place) > -0.83337)
    assert events.day_length.total_seconds() == pytest.approx(lit, abs=15)  # a solar day's excess


def test_reykjaviks_midsummer_sun_sets_on_the_next_date():
    events = sun_events(date(2025, 6, 21), *REYKJAVIK, timezone="Atlantic/Reykjavik")
    assert f"{events.sunset + timedelta(seconds=0.5):%d %X %Z}" == "22 00:03:59 GMT"
    assert f"{events.kind}" == "normal"


def test_the_pole_has_one_sunrise_a_year():
    found = crossings("2025-01-01T00:00Z", "2026-01-01T00:00Z", 90, 0)
    assert [(c.time.month, c.rising) for c in found] == [(3, True), (9, False)]


@pytest.mark.parametrize(
    "day",
    [
        "2025-06-22",
        datetime(2025, 6, 22, 23, 59),
        datetime(2025, 6, 21, 15, tzinfo=UTC),
        "2025-06-21T23:00-04:00",
        np.datetime64("2025-06-22T23:59"),
        CalendarTime(2025, 6, 22),
    ],
)
def test_a_time_means_its_local_date(day):
    expected = sun_events(date(2025, 6, 22), 35.7, 139.7, timezone="Asia/Tokyo")
    assert sun_events(day, 35.7, 139.7, timezone=pytz.timezone("Asia/Tokyo")) == expected
    transits = sun_events_array([day], 35.7, 139.7, timezone="Asia/Tokyo").transit
    assert transits == as_datetime64(expected.transit)


@pytest.mark.parametrize("function", [sun_events, sun_events_array])
def test_horizons(function):
    def sunset(**options):
        return function("2025-03-01", 50, 8, timezone=1, **options).sunset

    for name, degrees in {"civil": -6, "nautical": -12, "astronomical": -18, "golden": 6}.items():
        assert sunset(horizon=name) == sunset(horizon=degrees)
    assert sunset(atmos_refract=1) == sunset(horizon=-1.26667)
    assert abs(sunset(elevation=3000) - sunset()) < timedelta(seconds=0.01)
    with pytest.raises(ValueError, match="civil, nautical"):
        sunset(horizon="dusk")
    with pytest.raises(SpaRangeError, match="horizon is 96"):
        sunset(horizon=96)
    with pytest.raises(SpaRangeError, match="atmos_refract"):
        sunset(atmos_refract=6)
    with pytest.raises(TypeError, match="horizon"):
        sunset(horizon=True)


def test_the_dip_of_a_sea_horizon():
    assert horizon_dip(10) * 60 == pytest.approx(5.6, abs=0.05)  # the navigators' table
    with pytest.raises(SpaRangeError):
        horizon_dip(-1)


@pytest.mark.parametrize("function", [sun_events, sun_events_array])
def test_a_date_that_the_zone_skips(function):
    with pytest.raises(ValueError, match="does not exist in Pacific/Apia"):
        function("2011-12-30", -13.8, -171.8, timezone="Pacific/Apia")
    before, after = (
        function(f"2011-12-{d}", -13.8, -171.8, timezone="Pacific/Apia") for d in (29, 31)
    )
    assert abs(as_seconds(after.transit) - as_seconds(before.transit) - 86400) < 60


def as_seconds(time):
    return time.timestamp() if isinstance(time, datetime) else time.astype("M8[s]").astype(int)


def test_years_before_datetime_are_left_to_the_array_form():
    day = CalendarTime(-2000, 1, 1)
    with pytest.raises(ValueError, match="sun_events_array"):
        sun_events(day, 30, 31, timezone="Africa/Cairo")
    assert sun_events_array(day, 30, 31, timezone="Africa/Cairo").kind == "normal"


def test_missing_rows_in_the_array_form():
    dates = np.array(["2025-06-21", "NaT"], "M8[D]")
    days = sun_events_array(dates[:, None], [80, np.nan, -80], 0, timezone="Europe/Oslo")
    assert days.kind.tolist() == [["polar_day", "", "polar_night"], ["", "", ""]]
    assert np.array_equal(np.isnat(days.transit), days.kind == "")
    assert np.array_equal(np.isnan(days.transit_altitude), days.kind == "")


def test_the_interval_and_zone_of_crossings():
    start = datetime(2025, 3, 29, tzinfo=ZoneInfo("Europe/Berlin"))
    found = crossings(start, start + timedelta(2), 52, 13)
    assert [c.time.tzname() for c in found] == ["CET", "CET", "CEST", "CEST"]
    assert crossings(found[0].time, found[2].time, 52, 13) == found[:2]
    assert crossings(start, start, 52, 13) == []
    with pytest.raises(ValueError, match="before start"):
        crossings(start, start - timedelta(1), 52, 13)
