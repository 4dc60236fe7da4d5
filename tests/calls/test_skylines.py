"""Skylines and azimuths, against one-second scans of position()."""

import dataclasses
import pickle

import numpy as np
import pytest

from pyspa_wasm import Skyline, SpaRangeError, azimuth_crossings, crossings, position, sunlight

SECONDS = np.arange(86401)
LIMB = -0.83337


def random_day(rng):
    start = rng.integers(-(10**10), 10**11).astype("M8[s]")
    overhead = position(start, 0, 0, fields="declination").declination + rng.normal() * 0.3
    latitude = rng.choice(
        [rng.uniform(-90, 90), overhead, rng.choice([-90, 90])], p=[0.7, 0.25, 0.05]
    )
    options = {"pressure": rng.uniform(600, 1050), "temperature": rng.uniform(-30, 40)}
    return (
        start,
        (latitude, rng.uniform(-180, 180)),
        options | {"delta_ut1": rng.uniform(-0.9, 0.9)},
    )


def random_skyline(rng):
    corners = np.sort(rng.uniform(0, 360, rng.choice([1, 5, 48, 1500])))
    azimuths = corners.repeat(rng.integers(1, 3, len(corners)))
    return Skyline(azimuths, rng.uniform(-3, rng.choice([4, 40, 90]), len(azimuths)))


def seconds_after(start, found):
    return np.array([time.timestamp() for time, _ in found]) - start.astype(float)


def at(start, seconds, place, options):
    times = start + np.rint(seconds * 1e6).astype("m8[us]")
    fields = ["altitude", "true_altitude", "azimuth", "cos_zenith"]
    return position(times, *place, fields=fields, **options)


@pytest.mark.parametrize("seed", range(100))
def test_no_crossing_of_a_skyline_is_missed_or_invented(seed):
    rng = np.random.default_rng(seed)
    (start, place, options), skyline = random_day(rng), random_skyline(rng)

    # Below the limb's horizon the sun keeps the report's refraction at that altitude.
    density = options["pressure"] / 1010 * 283 / (273 + options["temperature"])
    last_lift = density * 1.02 / 60 / np.tan(np.radians(LIMB + 10.3 / (LIMB + 5.11)))

    def is_seen(seconds):
        sun = at(start, seconds, place, options)
        return sun.altitude + np.where(
            sun.true_altitude < LIMB, last_lift, 0
        ) > skyline.altitude_at(sun.azimuth)

    found = crossings(start, start + np.timedelta64(1, "D"), *place, skyline=skyline, **options)
    times, rising = seconds_after(start, found), np.array([c.rising for c in found], bool)
    scan = is_seen(SECONDS)
    assert np.array_equal(rising, (np.arange(len(found)) % 2 == 0) != scan[0])
    differs = scan != scan[0] ^ (times.searchsorted(SECONDS) % 2 == 1)
    assert all(np.abs(times - second).min() < 0.01 for second in SECONDS[differs])
    # Each is a real change of side, within 10 ms.
    alone = (np.diff(times, prepend=-1) > 0.02) & (np.diff(times, append=1e9) > 0.02)
    assert np.array_equal(is_seen(times + 0.01)[alone], rising[alone])
    assert np.array_equal(is_seen(times - 0.01)[alone], ~rising[alone])

    fields = ["sunlit_fraction", "mean_cos_zenith"]
    day = sunlight(
        start, *place, interval="1d", label="start", skyline=skyline, fields=fields, **options
    )
    edges = np.concatenate([[0], times, [86400]])
    assert day.sunlit_fraction * 86400 == pytest.approx(
        np.diff(edges)[1 - scan[0] :: 2].sum(), abs=0.1
    )
    cosine = np.maximum(at(start, SECONDS, place, options).cos_zenith, 0)
    sums = np.concatenate([[0], np.cumsum(cosine[1:] + cosine[:-1]) / 2 / 86400])
    lit = np.diff(np.interp(edges, SECONDS, sums))[1 - scan[0] :: 2].sum()
    assert day.mean_cos_zenith == pytest.approx(lit, abs=1e-6)


@pytest.mark.parametrize("seed", range(100))
def test_no_pass_of_an_azimuth_is_missed_or_invented(seed):
    rng = np.random.default_rng(seed)
    start, place, options = random_day(rng)
    scan = at(start, SECONDS, place, options)
    azimuth = rng.choice([0, 360, 180, rng.choice(scan.azimuth), rng.uniform(-360, 360)])
    turn = np.radians(scan.azimuth - azimuth)
    ground = np.sqrt(1 - scan.cos_zenith**2)
    ahead = ground * np.cos(turn)
    changes = np.flatnonzero((np.diff(np.sin(turn) > 0)) & (ahead[1:] + ahead[:-1] > 0))
    found = azimuth_crossings(start, start + np.timedelta64(1, "D"), *place, azimuth, **options)
    times = seconds_after(start, found)
    assert times == pytest.approx(changes + 0.5, abs=0.51)
    sun = at(start, times, place, options)
    aside = np.sin(np.radians(sun.azimuth - azimuth)) * np.cos(np.radians(sun.altitude))
    assert np.degrees(aside) == pytest.approx(0, abs=1e-5)
    assert [c.altitude for c in found] == pytest.approx(sun.altitude, abs=1e-5)


def test_one_azimuth_twice_in_a_tropical_morning():
    found = azimuth_crossings("2025-06-21 06:00", "2025-06-21 12:00", 15, 0, 70, timezone=0)
    assert len(found) == 2 and all(altitude > 0 for _, altitude in found)


def test_a_gap_of_half_a_degree_between_two_towers():
    towers = Skyline([180, 180, 180.5, 180.5], [80, 0, 0, 80])
    found = crossings("2025-03-01", "2025-03-11", 47, 8, skyline=towers, timezone=1, delta_t="auto")
    assert [c.rising for c in found] == [True, False] * 10
    azimuths = position([c.time for c in found], 47, 8, delta_t="auto").azimuth
    assert azimuths == pytest.approx([180, 180.5] * 10, abs=1e-5)


@pytest.mark.parametrize(
    "points",
    [
        ([300, 300, 60, 60, 180], [0, 20, 20, 0, 0]),
        ([-60, -60, 60, 60], [0, 20, 20, 0]),
        ([180, 60, 60, 0, 300, 300], [0, 0, 20, 20, 20, 0]),
        ([0, 60, 60, 300, 300, 360], [20, 20, 0, 0, 20, 20]),
        ([-180, -60, -60, 60, 60, 180], [0, 0, 20, 20, 0, 0]),
    ],
)
def test_a_wall_across_north_however_it_is_listed(points):
    wall = Skyline(*points)
    assert wall.altitude_at([0, 59, 61, 180, 299, 301, -1, 720]).tolist() == [
        20,
        20,
        0,
        0,
        0,
        20,
        20,
        20,
    ]
    assert pickle.loads(pickle.dumps(wall)) == Skyline(wall.azimuths, wall.altitudes) == wall
    with pytest.raises(dataclasses.FrozenInstanceError):
        wall.azimuths = ()


def test_it_closes_through_north():
    assert Skyline([10, 350], [10, 30]).altitude_at(0) == 20


@pytest.mark.parametrize(
    ("points", "kind", "words"),
    [
        (([0, 1], [0, np.nan]), SpaRangeError, r"altitudes\[1\] is nan"),
        (([0, 1], [91, 0]), SpaRangeError, r"altitudes\[0\] is 91"),
        (([0, 1], [0]), ValueError, "2 azimuths and 1 altitudes"),
        ((np.zeros(3601), np.zeros(3601)), ValueError, "3,600"),
        (([], []), ValueError, "1 to"),
    ],
)
def test_bad_points(points, kind, words):
    with pytest.raises(kind, match=words):
        Skyline(*points)
