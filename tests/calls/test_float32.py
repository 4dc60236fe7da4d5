"""Single precision, against double precision over the whole domain."""

import numpy as np
import pytest

from pyspa_wasm import position
from pyspa_wasm._validation.report import separation
from support import ALL_FIELDS, assert_same_bits

ROWS = 300_000


@pytest.fixture(scope="module")
def rows():
    rng = np.random.default_rng(12)
    days = rng.integers(-1_450_000, 1_472_000, 3000).repeat(ROWS // 3000)
    times = (days * 86400 + rng.integers(0, 86400, ROWS)).astype("M8[s]")
    latitude, longitude = rng.uniform(-90, 90, ROWS), rng.uniform(-180, 360, ROWS)
    latitude[:20_000] = rng.choice([-90, 90, 89.99999, -89.999], 20_000)
    # The sun overhead, and underfoot.
    near, side = slice(20_000, 80_000), rng.choice([1, -1], 60_000)
    sun = position(times[near], 0, 0, fields=["declination", "hour_angle"])
    wobble = rng.normal(size=(2, 60_000)) * 10 ** rng.uniform(-8, 0, 60_000)
    latitude[near] = side * sun.declination + wobble[0]
    longitude[near] = (90 - 90 * side - sun.hour_angle + wobble[1]) % 360
    spans = {"elevation": (-400, 9000), "pressure": (300, 1100), "temperature": (-60, 50)}
    spans |= {"slope": (-360, 360), "azm_rotation": (-360, 360)}
    options = {name: rng.uniform(*span, ROWS) for name, span in spans.items()}
    return {"times": times, "latitude": latitude, "longitude": longitude, **options}


def test_within_a_ten_thousandth_of_a_degree(rows):
    wide, narrow = (position(**rows, fields=ALL_FIELDS, dtype=d) for d in ("float64", np.float32))
    assert {values.dtype for values in narrow.values()} == {np.dtype("f4")}
    narrow = {name: values.astype(float) for name, values in narrow.items()}
    clear = np.abs(wide.true_altitude + 0.83337) > 1e-4  # of the refraction cut-off
    for zenith in ("zenith", "true_zenith"):
        apart = separation(narrow[zenith], narrow["azimuth"], wide[zenith], wide.azimuth)
        assert apart[clear].max() < 1e-4  # degrees
    for name in set(ALL_FIELDS) - {"azimuth", "azimuth_astro"}:
        error = np.abs((narrow[name] - wide[name] + 180) % 360 - 180)[clear].max()
        assert error < (np.radians(1e-4) if name in ("cos_zenith", "distance") else 1e-4), name
    assert np.abs(wide.cos_zenith - np.cos(np.radians(wide.true_zenith))).max() < 1e-9


def test_ranges_hold_after_rounding():
    noon = position("2025-06-21T12:00Z", 0, 0, fields="hour_angle").hour_angle
    wobble = np.linspace(-1e-5, 1e-5, 2001)
    longitudes = np.concatenate([wobble - noon, wobble - noon + 180])
    sun = position(
        "2025-06-21T12:00Z", [[-40], [23.4375], [60]], longitudes, fields=ALL_FIELDS, dtype="f4"
    )
    for name in ("azimuth", "azimuth_astro", "right_ascension"):
        assert 0 <= sun[name].min() <= sun[name].max() < 360
    assert -180 <= sun.hour_angle.min() <= sun.hour_angle.max() < 180
    assert np.abs(sun.cos_zenith).max() <= 1


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_the_same_bits_in_any_batch(rows, dtype):
    times, latitude = rows["times"][::9000], rows["latitude"][::5000].astype("f4")
    longitude = rows["longitude"][::6000].astype("f4")
    axes = np.ix_(np.arange(len(times)), np.arange(len(latitude)), np.arange(len(longitude)))
    sparse = times[axes[0]], latitude[axes[1]], longitude[axes[2]]
    options = {"fields": ALL_FIELDS, "dtype": dtype}
    expected = position(*sparse, **options)
    full = [array.copy() for array in np.broadcast_arrays(*sparse)]
    assert_same_bits(position(*full, **options, threads=2), expected)
    assert_same_bits(position(full[0], *(a.astype(float) for a in full[1:]), **options), expected)
    for name in ALL_FIELDS:
        assert_same_bits(position(*sparse, fields=name, dtype=dtype), {name: expected[name]})
    series = position(times, latitude[7], longitude[9], **options)
    assert_same_bits(series, {name: values[:, 7, 9] for name, values in expected.items()})


@pytest.mark.native
def test_the_type_reaches_the_result():
    import dask.array as da
    import pandas as pd
    import xarray as xr

    for hold in (pd.Series, xr.DataArray, da.asarray):
        options = {"fields": "cos_zenith", "dtype": "float32"}
        sun = position("2025-06-21T12:00Z", hold(np.zeros(3)), 0, **options)
        assert sun.cos_zenith.dtype == np.asarray(sun.cos_zenith).dtype == np.float32


@pytest.mark.parametrize("dtype", ["float16", int, "single precision"])
def test_other_types_are_refused(dtype):
    with pytest.raises(ValueError, match='"float64" or "float32"'):
        position(np.datetime64("2025-06-21"), 0, 0, dtype=dtype)
