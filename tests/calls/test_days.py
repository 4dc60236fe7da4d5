"""The closed form for solar days, against the exact solver and against positions."""

import json
import subprocess

import numpy as np
import pytest

from command import run
from pyspa_wasm import Skyline, crossings, position, sun_events, sun_events_array, sunlight
from pyspa_wasm._inputs.fields import EVENT_FIELDS
from pyspa_wasm._run import batch
from pyspa_wasm._runtime import abi, pool
from support import ROOT, needs_node

MS = np.timedelta64(1, "ms")
FIELDS = tuple(EVENT_FIELDS)
LIGHT = ("sunlit_fraction", "sunlit_time", "mean_cos_zenith", "toa_irradiance")


def grazing_rows(seed, count, first_day=-1_400_000, last_day=1_400_000):
    """Dates, latitudes, longitudes and horizons. In half, the sun just reaches the horizon."""
    rng = np.random.default_rng(seed)
    dates = rng.integers(first_day, last_day, count).astype("M8[D]")
    horizon = np.where(rng.random(count) < 0.4, -0.83337, rng.uniform(-18, 45, count))
    declination = position(dates, 0, 0, fields="declination").declination
    at_noon, at_midnight = 90 + declination - horizon, 90 - declination + horizon
    near = rng.choice([-1, 1], count) * 10 ** rng.uniform(-4, 0.7, count)
    latitude = np.choose(
        rng.integers(4, size=count),
        [at_noon + near, at_midnight + near, *rng.uniform(-90, 90, (2, count))],
    )
    return dates, np.clip(latitude, -90, 90), rng.uniform(-180, 180, count), horizon


def events_of(rows, **options):
    dates, latitude, longitude, horizon = rows
    return sun_events_array(dates, latitude, longitude, timezone=0, horizon=horizon, **options)


def same(first, second):
    return np.asarray(first).tobytes() == np.asarray(second).tobytes()


def exact_day(transit, latitude, longitude, horizon):
    """From spa_day, which never takes the closed form."""
    kernel = pool.borrow()
    day, microsecond = divmod(int(transit.astype(np.int64)), 86400 * 10**6)
    place = latitude, longitude, 0, 0, 67, horizon
    abi.DAY_INPUTS.pack_into(kernel.day, 0, day, microsecond * 1000, *place)
    assert kernel.export("spa_day")() == 0
    events = abi.DAY_EVENTS.unpack_from(kernel.day, abi.DAY_INPUTS.size)
    pool.idle.append(kernel)
    return events[:4]


def test_kinds_and_times_are_those_of_the_exact_solver():
    rows = grazing_rows(1, 30_000)
    days = events_of(rows)
    exact = np.array([exact_day(*row) for row in zip(days.transit, *rows[1:], strict=True)])
    kinds = np.array(["normal", "polar_day", "polar_night"])[exact[:, 3]]
    assert (days.kind == kinds).all() and len(set(kinds)) == 3
    for column, name in enumerate(("sunrise", "transit", "sunset")):
        expected = exact[:, column].astype("M8[us]")
        assert (np.isnat(days[name]) == np.isnat(expected)).all()
        assert np.nanmax(np.abs(days[name] - expected) / MS) < 2


@pytest.mark.parametrize(("name", "direction"), [("sunrise", 1), ("sunset", -1)])
def test_the_sun_straddles_the_horizon_within_2_ms(name, direction):
    rows = _, latitude, longitude, horizon = grazing_rows(2, 100_000)
    times = events_of(rows, fields=name)[name]
    around = position([times - 2 * MS, times + 2 * MS], latitude, longitude, fields="true_altitude")
    before, after = direction * (around.true_altitude - horizon)[:, ~np.isnat(times)]
    # At a pole the sun can move less in 2 ms than two fits of its path differ, which is 3e-9.
    slack = np.where(np.abs(latitude[~np.isnat(times)]) > 89.9, 3e-9, 0)  # degrees
    assert len(before) > 30_000 and (before < slack).all() and (after > -slack).all()


def test_a_row_has_the_same_bits_alone_shuffled_and_with_any_fields():
    rows = grazing_rows(3, 3000)
    whole = events_of(rows, fields=FIELDS)
    order = np.random.default_rng(3).permutation(3000)
    for name in FIELDS:
        shuffled = events_of([column[order] for column in rows], fields=[name])
        assert list(shuffled) == [name] and same(shuffled[name], whole[name][order])
    for row in range(100):
        alone = events_of([column[row : row + 1] for column in rows], fields=FIELDS)
        assert all(same(alone[name], whole[name][row : row + 1]) for name in FIELDS)


@pytest.mark.parametrize("interval", ["13h", "1d", "80h", "31d"])
def test_a_long_interval_has_the_same_bits_in_any_company(interval):
    dates, latitude, longitude, horizon = grazing_rows(4, 40)
    options = {"interval": interval, "label": "center"}
    grid = sunlight(dates[:, None], latitude, longitude, horizon=horizon, fields=LIGHT, **options)
    for name in LIGHT:
        rows = sunlight(dates, latitude, longitude, horizon=horizon, fields=name, **options)
        assert same(rows[name], grid[name].diagonal())
        place = latitude[7], longitude[7]
        alone = sunlight(dates[7], *place, horizon=horizon[7], fields=name, **options)
        assert alone[name] == rows[name][7]


@pytest.mark.native
@needs_node
def test_javascript_and_the_single_call_choose_alike(tmp_path):
    rows = grazing_rows(5, 2000, 0, 40_000)
    days = events_of(rows)
    listed = [[str(date), *map(float, rest)] for date, *rest in zip(*rows, strict=True)]
    script = tmp_path / "days.mjs"
    script.write_text(f"""
        import {{ load }} from "{(ROOT / "pyspa_wasm" / "spa.mjs").as_uri()}";
        const {{ sunEvents }} = await load();
        const rows = {json.dumps(listed)};
        console.log(JSON.stringify(rows.map(([date, latitude, longitude, horizon]) =>
          sunEvents(date, latitude, longitude, {{ timezone: 0, horizon }}))));""")
    in_node = json.loads(subprocess.check_output(["node", script]))
    single = [sun_events(*row[:3], timezone=0, horizon=row[3])._asdict() for row in listed]
    for found in (in_node, single):
        for name in ("transit_altitude", "sunrise_azimuth", "sunset_azimuth"):
            values = np.array([day[name] for day in found], float)
            assert np.array_equal(values, days[name], equal_nan=True)
        assert [day["kind"] for day in found] == days.kind.tolist()


def test_crossings_agree_to_2_ms():
    found = crossings("2025-01-01T00:00Z", "2026-01-01T00:00Z", 63, 0)
    days = sun_events_array(np.arange("2025", "2026", dtype="M8[D]"), 63, 0, timezone=0)
    times = np.array([time.replace(tzinfo=None) for time, _ in found], "M8[us]").reshape(-1, 2)
    assert np.abs(times - np.stack([days.sunrise, days.sunset], axis=1)).max() < 2 * MS


def test_the_lower_transit_ends_the_day():
    """Skyfield with DE421 gives 22:46:07 for Tromsø."""
    tromso = sun_events_array("2025-06-21", 69.65, 18.96, timezone=2, fields="lower_transit")
    assert abs(tromso.lower_transit - np.datetime64("2025-06-21T22:46:07")) < 1000 * MS
    rows = grazing_rows(6, 5000)
    days = events_of(rows, fields=["transit", "lower_transit"])
    angle = position(days.lower_transit, *rows[1:3], fields="hour_angle").hour_angle
    assert (180 - np.abs(angle)).max() < 1e-6
    assert np.abs((days.lower_transit - days.transit) / MS - 12 * 3600e3).max() < 20e3


def test_the_command_line_adds_the_new_column_last():
    line = "events --lat 69.65 --lon 18.96 --timezone UTC --date 2025-06-21 --format csv"
    assert "lower_transit" not in run(line).rows[0]
    row = run(line, "--fields", "all").rows[0]
    assert list(row)[-2:] == ["astronomical_dusk", "lower_transit"]
    assert row["lower_transit"].startswith("2025-06-21T22:46:0")


def test_a_wrong_field_is_named():
    with pytest.raises(ValueError, match=r"'dawn' is not a field.*lower_transit"):
        sun_events_array(np.array(["2025-06-21"], "M8[D]"), 0, 0, timezone=0, fields="dawn")


@pytest.mark.parametrize("zone", [-7, 5.75, "America/Santiago", "Europe/Dublin", "Pacific/Apia"])
@pytest.mark.parametrize("unit", ["D", "s", "ns"])
def test_a_few_dates_have_the_bits_of_the_long_way(zone, unit):
    dates = np.arange("2025-09-03", "2025-09-10", dtype="M8[D]").astype(f"M8[{unit}]")
    for horizon in (None, "civil", 3):
        options = {"timezone": zone, "horizon": horizon, "fields": FIELDS}
        short = sun_events_array(dates, -33.4, -70.7, **options)
        long = sun_events_array(dates[:, None], -33.4, -70.7, **options)
        assert all(same(short[name], long[name]) for name in FIELDS)


@pytest.mark.native
@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_a_few_intervals_have_the_bits_of_the_long_way(dtype):
    import pandas as pd

    hours = np.arange("2025-09-03", "2025-09-04", dtype="M8[h]")
    hours[5] = "NaT"
    options = {"interval": "1h", "label": "end", "fields": ["zenith", *LIGHT], "dtype": dtype}
    long = sunlight(hours[:, None], 50.0, 8.0, **options)
    short = sunlight(hours, 50.0, 8.0, **options)
    framed = sunlight(pd.DatetimeIndex(hours, tz="UTC"), 50.0, 8.0, **options)
    assert list(short) == list(framed) == options["fields"]
    assert all(same(short[name], long[name]) for name in short)
    assert same(framed.toa_irradiance, long.toa_irradiance)


def test_heavy_rows_go_to_the_kernel_one_at_a_time(monkeypatch):
    planned, plan = [], batch.plan_tiles
    monkeypatch.setattr(batch, "plan_tiles", lambda *a: planned.append(plan(*a)) or planned[-1])
    level = Skyline(np.arange(3600) / 10, np.zeros(3600))
    times = np.array(["2025-01-01", "2026-01-01"], "M8[D]")[:, None]
    sunlight(times, [10, 20], 0, interval="90d", label="start", skyline=level)
    assert planned[0].extents == (1, 1)


@pytest.mark.native
def test_a_year_on_a_world_grid():
    import xarray as xr

    days = np.arange("2025", "2026", dtype="M8[D]").astype("M8[ns]")
    axes = {"time": days, "lat": np.arange(-88, 90, 4), "lon": np.arange(0, 360, 20)}
    grid = xr.Dataset(coords=axes)
    place = grid.lat, grid.lon
    rises = sun_events_array(grid.time, *place, timezone=0, fields="sunrise").sunrise
    sun = sunlight(grid.time, *place, interval="1d", label="start", fields="toa_irradiance")
    assert rises.dims == sun.toa_irradiance.dims == ("time", "lat", "lon")
    assert rises.sel(lat=slice(-60, 60)).notnull().all()
    # A sphere catches a quarter of the solar constant.
    mean = sun.toa_irradiance.weighted(np.cos(np.radians(grid.lat))).mean()
    assert float(mean) == pytest.approx(1361 / 4, abs=0.2)
