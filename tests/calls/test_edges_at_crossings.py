"""Intervals that start or end at a crossing, where a root finder is most easily misled."""

import numpy as np
import pytest

from pyspa_wasm import Skyline, azimuth_crossings, position, sun_events_array, sunlight

US = np.timedelta64(1, "us")
HOUR_US = 3600 * 10**6
BESIDE_US = np.array([-(10**6), -2000, -500, -20, -1, 0, 1, 20, 500, 2000, 10**6])
SHARES = ("sunlit_fraction", "mean_cos_zenith", "mean_cos_incidence")


def sums_in_seconds(starts, ends, place, **options):
    fields = [*SHARES, "surface_duration"]
    sun = sunlight(starts, **place, interval=ends - starts, label="start", fields=fields, **options)
    seconds = (ends - starts) / US / 1e6
    return np.array([*(sun[name] * seconds for name in SHARES), sun.surface_duration / US / 1e6])


def brief_days_and_nights(rng, count):
    """Places, and horizons that the sun passes twice within an hour: at noon or at midnight."""
    place = {"latitude": rng.uniform(-85, 85, count), "longitude": rng.uniform(-180, 180, count)}
    dates = rng.integers(-50_000, 50_000, count).astype("M8[D]")
    day = sun_events_array(dates, **place, timezone=0, fields=["transit", "lower_transit"])
    middle = np.where(rng.random(count) < 0.5, day.transit, day.lower_transit)
    crossing = middle + rng.choice([-1, 1], count) * rng.integers(6e7, 18e8, count) * US
    return place, crossing, position(crossing, **place, fields="true_altitude").true_altitude


def assert_splitting_changes_nothing(rng, edges, place, **options):
    """Each interval has one end at an edge, or just beside it."""
    edges = edges + BESIDE_US[:, None] * US
    lengths_us = rng.choice([HOUR_US, HOUR_US, 5 * HOUR_US, 24 * HOUR_US], edges.shape)
    starts = edges - rng.integers(0, 2, edges.shape) * lengths_us * US
    ends, cuts = starts + lengths_us * US, starts + rng.integers(1, lengths_us) * US
    whole = sums_in_seconds(starts, ends, place, **options)
    first, second = (sums_in_seconds(*e, place, **options) for e in [(starts, cuts), (cuts, ends)])
    # A minute from its turn, the sun needs 0.1 s for the 1e-7 degrees by which two fits differ.
    assert np.abs(first + second - whole).max() < 0.5


@pytest.mark.parametrize("seed", range(4))
def test_splitting_an_interval_at_a_horizon(seed):
    rng = np.random.default_rng(seed)
    place, crossing, horizon = brief_days_and_nights(rng, 500)
    surface = {"slope": rng.uniform(0, 90, 500), "azm_rotation": rng.uniform(-180, 180, 500)}
    assert_splitting_changes_nothing(rng, crossing, place, horizon=horizon, **surface)


@pytest.mark.parametrize("seed", range(4))
def test_splitting_an_interval_where_the_sun_briefly_reaches_a_surface(seed):
    """A surface that faces the pole has the horizon of another latitude."""
    rng = np.random.default_rng(seed)
    place, crossing, _ = brief_days_and_nights(rng, 500)
    sun = position(crossing, **place, fields=["true_altitude", "azimuth"])
    southward = -np.cos(np.radians(sun.azimuth))
    slope = np.degrees(np.arctan2(np.tan(np.radians(sun.true_altitude)), -southward))
    assert_splitting_changes_nothing(rng, crossing, place, slope=slope, horizon=-90)


@pytest.mark.parametrize("seed", range(30))
def test_splitting_an_interval_at_a_skyline(seed):
    rng = np.random.default_rng(seed)
    place, crossing, _ = brief_days_and_nights(rng, 1)
    sun = position(crossing, **place, fields=["altitude", "azimuth"])
    around = sun.azimuth + np.arange(-180, 180, 5)
    heights = sun.altitude + rng.choice([0, 3]) * rng.normal(size=72) * (np.arange(72) != 36)
    skyline = Skyline(around, heights.clip(-90, 90))
    assert_splitting_changes_nothing(rng, crossing.repeat(20), place, skyline=skyline, slope=20)


def test_the_hour_from_sunrise_at_utqiagvik():
    place = 71.29, -156.79
    day = sun_events_array("2025-01-22", *place, timezone=-9)
    hour = sunlight(day.sunrise, *place, interval="1h", label="start")
    assert hour.sunlit_fraction == pytest.approx(day.day_length / US / HOUR_US, abs=1e-5)
    assert hour.sunlit_fraction == pytest.approx(0.7864, abs=1e-4)


def sampled_altitudes(start, place):
    times = start + (np.arange(36_000) * 100_000 + 50_000) * US
    return position(times, *place, fields="true_altitude").true_altitude


def test_an_hour_in_which_the_sun_turns_twice_near_the_pole():
    start, place, horizon = np.datetime64("2025-03-18T00:00"), (89.9369, -98), -0.9309032
    hour = sunlight(start, *place, interval="1h", label="start", horizon=horizon)
    lit = sampled_altitudes(start, place) > horizon
    assert hour.sunlit_fraction == pytest.approx(lit.mean(), abs=0.005)
    assert hour.sunlit_fraction == pytest.approx(0.90, abs=0.01)


@pytest.mark.parametrize("seed", range(20))
def test_every_level_within_a_double_turn(seed):
    rng = np.random.default_rng(seed)
    start = np.datetime64("2025-03-18T00:00") + rng.integers(0, 600) * np.timedelta64(1, "m")
    hour_angle = float(position(start, 0, 0, fields="hour_angle").hour_angle)
    place = 89.9369 + rng.uniform(-1e-4, 1e-4), (82.5 - hour_angle + rng.uniform(-1, 1)) % 360
    altitudes = sampled_altitudes(start, place)
    levels = np.linspace(altitudes.min(), altitudes.max(), 40)[:, None]
    found = sunlight(start, *place, interval="1h", label="start", horizon=levels).sunlit_fraction
    fewest, most = ((altitudes > levels + slack).mean(axis=1) for slack in (1e-8, -1e-8))  # degrees
    assert ((found[:, 0] > fewest - 1e-4) & (found[:, 0] < most + 1e-4)).all()


@pytest.mark.parametrize("beside_us", BESIDE_US)
def test_an_azimuth_passed_on_the_hour_and_again_within_it(beside_us):
    """Searches go by whole hours. Here the azimuth turns back soon after 08:00."""
    hour, place = np.datetime64("2025-06-21T08:00"), (15, 5)
    azimuth = position(hour + beside_us * US, *place).azimuth
    seconds = hour + np.arange(-7200, 7200) * np.timedelta64(1, "s") + 400_000 * US
    passes = seconds[1:][np.diff(position(seconds, *place).azimuth > azimuth)]
    found = azimuth_crossings(seconds[0], seconds[-1], *place, float(azimuth))
    assert len(passes) == 2
    assert [c.time.timestamp() for c in found] == pytest.approx(passes.astype(float) / 1e6, abs=1)
