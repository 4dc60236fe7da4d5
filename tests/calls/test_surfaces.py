"""Sun on surfaces and behind skylines, against dense sampling.

Fixed values are from pvlib 0.16.1's positions every two seconds, or from Skyfield with DE421.
"""

import datetime as dt
import json

import numpy as np
import pytest

from command import run
from pyspa_wasm import Skyline, crossings, position, sunlight
from pyspa_wasm._inputs.fields import INTERVAL_FIELDS

NEW = ["sunlit_duration", "surface_duration", "mean_cos_incidence", "shaded_fraction"]
RIDGE = Skyline(range(0, 360, 30), [9, 16, 27, 33, 30, 21, 12, 22, 29, 31, 24, 14])
DAY = {"interval": "1d", "label": "start"}
HOUR = np.timedelta64(1, "h")
LIMB = -0.83337


def random_skyline(rng):
    azimuths = np.sort(rng.uniform(0, 360, rng.integers(1, 12)))
    azimuths = azimuths.repeat(rng.integers(1, 3, len(azimuths)))
    return Skyline(azimuths, rng.uniform(-4, rng.choice([1, 40]), len(azimuths)))


def lifted(sun, pressure):
    """The report's refraction, held at its value where it stops."""
    at = np.maximum(sun.true_altitude, LIMB)
    lift = pressure / 1010 * 283 / 288 * 1.02 / 60 / np.tan(np.radians(at + 10.3 / (at + 5.11)))
    return sun.true_altitude + lift


@pytest.mark.parametrize("seed", range(90))
def test_against_dense_sampling(seed):
    rng = np.random.default_rng(seed)
    start = np.datetime64(int(rng.integers(-1e11, 1e11)), "s")
    length = np.timedelta64(int(rng.choice([3600, 21600, 86400, 100_000]) * 1e6), "us")
    place = {"latitude": rng.uniform(-90, 90), "longitude": rng.uniform(-180, 180)}
    place |= {"pressure": rng.uniform(600, 1050), "elevation": rng.choice([0, 4e3, 3e7])}
    slope, facing = rng.choice([90, 180, *rng.uniform(0, 180, 4)]), rng.uniform(-180, 180)
    shade = [{}, {"horizon": rng.uniform(-18, 20)}, {"skyline": random_skyline(rng)}][seed % 3]

    samples = 500_000
    times = start + (np.arange(samples) + 0.5) / samples * length
    sun = position(times, **place, fields=["true_altitude", "azimuth", "azimuth_astro"])
    if "skyline" in shade:
        lit = lifted(sun, place["pressure"]) > shade["skyline"].altitude_at(sun.azimuth)
    else:
        lit = sun.true_altitude > shade.get("horizon", LIMB)
    up, turn, tilt = map(np.radians, (sun.true_altitude, sun.azimuth_astro - facing, slope))
    cosine = np.sin(up) * np.cos(tilt) + np.cos(up) * np.sin(tilt) * np.cos(turn)
    daylight = sun.true_altitude > LIMB
    hidden = (daylight & ~lit).mean() if "skyline" in shade else 0

    options = {"interval": length, "label": "start", "slope": slope, "azm_rotation": facing}
    found = sunlight(start, **place, **shade, **options, fields=NEW)
    assert found.sunlit_duration / length == pytest.approx(lit.mean(), abs=1e-5)
    assert found.surface_duration / length == pytest.approx((lit & (cosine > 0)).mean(), abs=1e-5)
    assert found.mean_cos_incidence == pytest.approx((cosine.clip(0) * lit).mean(), abs=1e-5)
    assert found.shaded_fraction * daylight.mean() == pytest.approx(hidden, abs=1e-5)


def test_the_ridge_hides_part_of_an_hour():
    options = {"interval": "1h", "label": "start", "fields": "shaded_fraction"}
    hours = np.array(["2025-12-21T02", "2025-12-21T08", "2025-12-21T10", "2025-12-21T11"], "M8[h]")
    night, hidden, partly, clear = sunlight(hours, 46.6, 7.9, skyline=RIDGE, **options)[NEW[3]]
    assert (night, hidden, clear) == (0, 1, 0)
    assert partly == pytest.approx(0.1168, abs=5e-4)
    assert not sunlight(hours, 46.6, 7.9, horizon=20, **options).shaded_fraction.any()


@pytest.mark.parametrize(("horizon", "expected"), [(None, 0.21981), (0, 0.21635)])
def test_an_east_wall(horizon, expected):
    wall = {"slope": 90, "azm_rotation": -90, "horizon": horizon}
    sun = sunlight("2023-06-21T00:00Z", 48, 0, **DAY, **wall, fields="mean_cos_incidence")
    assert sun.mean_cos_incidence == pytest.approx(expected, abs=2e-5)


@pytest.mark.native
def test_hours_of_sun():
    import pandas as pd

    wall = sunlight("2025-06-21T00Z", 51.5, -0.13, **DAY, slope=90, azm_rotation=-45, fields=NEW)
    assert wall.surface_duration / HOUR == pytest.approx(10.04, abs=0.005)
    short = sunlight(pd.Period("2025-03-30"), 52.5, 13.4, timezone="Europe/Berlin", fields=NEW)
    assert short.sunlit_duration / HOUR == pytest.approx(12.87, abs=0.005)


def test_a_summits_sunset_is_refracted_and_moves_smoothly():
    def sunset(height):
        day = "2016-08-25T12:00", "2016-08-26"
        return crossings(*day, 19.83, -155.47, timezone=-10, skyline=Skyline([0], [height]))[0].time

    expected = dt.datetime.fromisoformat("2016-08-25T18:49:29-10:00")
    assert abs((sunset(-1.901) - expected).total_seconds()) < 1
    steps = np.diff([sunset(height).timestamp() for height in np.arange(0.5, -2, -0.1)])
    assert steps.min() > 20 and steps.max() < 33  # seconds for each tenth of a degree


@pytest.mark.parametrize("skyline", [None, RIDGE])
@pytest.mark.parametrize("interval", ["1h", "1d"])
def test_bits_depend_on_the_row_alone(skyline, interval):
    rng = np.random.default_rng(1)
    times = np.datetime64("2025-01-01") + rng.integers(0, 3e7, 60).astype("m8[s]")
    rows = {"latitude": rng.uniform(-90, 90, 60), "longitude": rng.uniform(-180, 180, 60)}
    rows |= {"slope": rng.choice([0, 30, 90.0], 60), "azm_rotation": rng.uniform(-180, 180, 60)}
    rows["latitude"][3] = np.nan
    options = {"interval": interval, "label": "end", "skyline": skyline, **rows}
    grid = sunlight(times[:, None], fields=list(INTERVAL_FIELDS), **options)
    for name in INTERVAL_FIELDS:
        alone = sunlight(times, fields=name, **options)[name]
        assert np.array_equal(alone, grid[name].diagonal(), equal_nan=True)
        assert alone[3] != alone[3]
    assert not (grid.surface_duration > grid.sunlit_duration).any()
    level = rows["slope"] == 0
    means = grid.mean_cos_incidence[:, level], grid.mean_cos_zenith[:, level]
    assert np.array_equal(*means, equal_nan=True)


@pytest.mark.native
def test_every_container_and_format(tmp_path):
    import pandas as pd
    import pyarrow.parquet
    import xarray as xr

    days = pd.date_range("2025-06-20", periods=3, tz="UTC")
    options = {**DAY, "slope": 90, "skyline": RIDGE, "fields": NEW}
    frame = sunlight(days, 46.6, 7.9, **options)
    lazy = sunlight(xr.DataArray(days.tz_convert(None), dims="time").chunk(1), 46.6, 7.9, **options)
    narrow = sunlight(days, 46.6, 7.9, dtype="float32", **options)
    assert lazy.surface_duration.attrs["cell_methods"] == "time: sum"
    assert all((lazy[name].to_numpy() == frame[name].to_numpy()).all() for name in NEW)
    assert narrow.surface_duration.equals(frame.surface_duration)

    ridge = tmp_path / "ridge.txt"
    ridge.write_text("\n".join(map(str, RIDGE.altitudes)))
    line = "sunlight --lat 46.6 --lon 7.9 --start 2025-06-20 --end 2025-06-23 --timezone UTC"
    line += " --interval 1d --label start --slope 90 --fields all"
    row = run(line, "--skyline", ridge, "--format", "csv").rows[0]
    assert list(row)[-8:] == ["toa_irradiance", *NEW, "cos_east", "cos_north", "phase"]
    assert "surface_duration" in run(line, "--format", "table").text
    first = json.loads(run(line, "--skyline", ridge, "--format", "jsonl").text.splitlines()[0])
    assert first["shaded_fraction"] == pytest.approx(frame.shaded_fraction.iloc[0], abs=1e-8)
    run(line, "--skyline", ridge, "-o", tmp_path / "out.parquet")
    stored = pyarrow.parquet.read_table(tmp_path / "out.parquet").to_pandas()
    assert (stored.surface_duration.to_numpy() == frame.surface_duration.to_numpy()).all()


@pytest.mark.parametrize("seed", range(200))
def test_a_join_is_the_higher_everywhere(seed):
    rng = np.random.default_rng(seed)
    first, second = random_skyline(rng), random_skyline(rng)
    if seed % 2:  # shared corners, ties, and edges at north
        first, second = (
            Skyline(np.sort(rng.integers(0, 5, 6)) * 90, rng.integers(0, 3, 6)) for _ in range(2)
        )
    around = rng.uniform(0, 360, 2000)
    expected = np.maximum(first.altitude_at(around), second.altitude_at(around))
    assert np.abs((first | second).altitude_at(around) - expected).max() < 1e-9


def test_a_join_keeps_only_the_points_that_show():
    fine = np.arange(3600) / 10
    hills = Skyline(fine, 5 + np.sin(fine))
    assert hills | hills == hills | Skyline([1.234], [0]) == hills
    with pytest.raises(ValueError, match=r"Joined.* the most is 3,600"):
        hills | Skyline(fine, 5 - np.sin(fine))
    with pytest.raises(TypeError):
        hills | 5
