"""events_around, against `crossings` and the sun's own altitude."""

import datetime as dt

import numpy as np
import pytest

from pyspa_wasm import SpaRangeError, crossings, events_around, position, sun_events_array

MICROSECOND = np.timedelta64(1, "us")


def by_crossings(time, latitude, longitude, days, **options):
    now, span = time.item().replace(tzinfo=dt.timezone.utc), dt.timedelta(days)
    found = dict.fromkeys(["last_sunrise", "last_sunset", "next_sunrise", "next_sunset"])
    for moment, is_rising in crossings(now - span, now + span, latitude, longitude, **options):
        name = f"{'last' if moment <= now else 'next'}_{'sunrise' if is_rising else 'sunset'}"
        if moment <= now or found[name] is None:
            found[name] = moment.replace(tzinfo=None)
    return np.array(list(found.values()), "M8[us]")


@pytest.mark.parametrize(
    ("latitudes", "horizon", "days"),
    [
        ((0, 64), None, 3),
        ((64, 68), None, 366),
        ((68, 89), None, 366),
        ((89, 90.2), None, 366),
        ((45, 75), "astronomical", 366),
        ((0, 60), 62.0, 366),
    ],
)
def test_it_agrees_with_crossings(latitudes, horizon, days):
    random, rows = np.random.default_rng(latitudes[0]), 41
    times = np.datetime64("1900", "us") + random.integers(0, 6 * 10**15, rows) * MICROSECOND
    latitude = random.uniform(*latitudes, rows).clip(0, 90) * random.choice([-1, 1], rows)
    longitude = random.uniform(-180, 180, rows)
    found = np.transpose(list(events_around(times, latitude, longitude, horizon=horizon).values()))
    for ours, *row in zip(found, times, latitude, longitude, strict=True):
        expected = by_crossings(*row, days, horizon=horizon)
        assert (np.isnat(ours) == np.isnat(expected)).all()
        assert not (abs(ours - expected) > 2000 * MICROSECOND).any()


@pytest.mark.parametrize("latitude", [0, 50, 65.7, 67.4, 69.65, -78, 89.5])
def test_through_a_year_the_events_chain_and_tell_day_from_night(latitude):
    times = np.arange("2025", "2026", 173, dtype="M8[m]")
    around = events_around(times, latitude, 190.0)
    for event in ("sunrise", "sunset"):
        last, coming = around[f"last_{event}"], around[f"next_{event}"]
        assert (last <= times).all() and (times < coming).all()
        has_passed = coming[:-1] <= times[1:]
        assert (last[1:] == np.where(has_passed, coming[:-1], last[:-1])).all()
    is_up = position(times, latitude, 190.0, fields="true_altitude").true_altitude > -0.83337
    assert ((around.last_sunrise > around.last_sunset) == is_up).all()


@pytest.mark.parametrize("delta_ut1", [0.4, "auto"])
def test_the_moment_of_a_sunrise_has_it_as_its_last(delta_ut1):
    site = {"latitude": [[10], [60]], "longitude": [-170, 0, 170], "delta_ut1": delta_ut1}
    day = events_around(np.datetime64("2020-03-01T12"), **site)
    at, before = (events_around(day.next_sunrise - n * MICROSECOND, **site) for n in (0, 1))
    assert (at.last_sunrise == day.next_sunrise).all()
    assert (before.next_sunrise == day.next_sunrise).all()
    dates = day.next_sunrise.astype("M8[us]")
    by_dates = sun_events_array([f"{t}Z" for t in dates[0]], **site, timezone="solar").sunrise
    assert (abs(by_dates[0] - dates[0]) <= MICROSECOND).all()


def test_missing_rows_and_the_ends_of_the_years():
    times = np.array(["NaT", "2025-06-21", "-1999-01-01", "6000-12-31T23"], "M8[s]")
    around = events_around(times, [10, np.nan, 80, 80], 0)
    assert np.isnat(around.next_sunrise).tolist() == [True, True, False, True]
    assert np.isnat(around.last_sunset).tolist() == [True, True, False, False]
    with pytest.raises(SpaRangeError, match=r"latitude\[1\]"):
        events_around(times[1], [0, 91], 0)
