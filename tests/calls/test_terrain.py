"""SkylineGrid: each cell as its own Skyline, and against dense sampling of pvlib's positions."""

import pickle
import tracemalloc

import numpy as np
import pytest

from pyspa_wasm import Skyline, SkylineGrid, SpaRangeError, crossings, position, sunlight
from support import assert_same_bits

AROUND = np.arange(0, 360, 5.0)
FIELDS = (
    "sunlit_duration sunlit_time surface_duration mean_cos_zenith mean_cos_incidence "
    "toa_irradiance shaded_fraction cos_east"
).split()
DAY = {"interval": "1d", "label": "start", "fields": FIELDS}
WINTER = np.datetime64("2025-12-21")
SECOND = np.timedelta64(1, "s")
LIMB = -0.83337


def hills(rng, *shape, low=-3, high=35, points=72):
    return rng.uniform(low, high, (*shape, points))


def is_seen(true_altitude, altitude, azimuth, skyline):
    last_lift = (
        1013.25 / 1010 * 283 / 288 * 1.02 / 60 / np.tan(np.radians(LIMB + 10.3 / (LIMB + 5.11)))
    )
    return np.where(true_altitude < LIMB, true_altitude + last_lift, altitude) > skyline(azimuth)


@pytest.mark.native
@pytest.mark.parametrize(
    ("date", "latitude", "longitude"),
    [
        ("2025-06-21", 10, 30),
        ("2025-04-16", 10, -75),  # through the zenith
        ("2025-03-20", 0, 0),
        ("2025-12-21", 46.6, 7.9),
        ("2025-06-21", -43.6, 170.1),
        ("2025-06-21", 78.2, 15.6),
        ("2025-12-21", -89.99, 0),
        ("2025-11-28", 69.6, 19),  # the sun stays just below the level
    ],
)
def test_against_pvlib_every_two_seconds(date, latitude, longitude):
    import pvlib

    rng, start = np.random.default_rng(1), np.datetime64(date)
    seconds = (start + np.arange(1, 86400, 2) * SECOND).astype(float)
    place = latitude, longitude, 0, 1013.25, 15, 67, 0.5667
    _, zenith, altitude, true_altitude, azimuth, _ = pvlib.spa.solar_position_numpy(
        seconds, *place, 1
    )
    spikes = np.where(rng.random((4, 72)) < 0.2, 85, 1.0)
    heights = np.vstack([hills(rng, 4), hills(rng, 4, low=-4, high=0), spikes, np.zeros((1, 72))])
    slope, facing, north = (rng.uniform(*r, 13) for r in [(0, 70), (-180, 180), (-30, 30)])
    grid = SkylineGrid(AROUND, heights, grid_north=north)
    found = sunlight(
        start, latitude, longitude, **DAY, skyline=grid, slope=slope, azm_rotation=facing
    )
    for cell, row in enumerate(heights):

        def skyline(azimuth, cell=cell, row=row):
            return np.interp(azimuth, AROUND + north[cell], row, period=360)

        seen = is_seen(true_altitude, altitude, azimuth, skyline)
        cosine = pvlib.irradiance.aoi_projection(slope[cell], facing[cell] + 180, zenith, azimuth)
        lit = seen & (cosine > 0)
        slack = 2 + int(np.diff(seen).sum())  # seconds: half a step for each crossing
        assert found.sunlit_duration[cell] / SECOND == pytest.approx(2 * seen.sum(), abs=slack)
        assert found.surface_duration[cell] / SECOND == pytest.approx(2 * lit.sum(), abs=slack + 2)
        mean = (cosine * lit).mean()
        assert found.mean_cos_incidence[cell] == pytest.approx(mean, abs=slack / 86400)


@pytest.mark.parametrize("seed", range(20))
def test_the_suns_one_appearance_in_an_hour_is_right_to_two_milliseconds(seed):
    """A plane of hills that falls to the west is put through the sun, in air of any usual kind."""
    rng = np.random.default_rng(seed)
    moments = rng.integers(-(10**16), 10**17, 300).astype("M8[us]")
    place = {"latitude": rng.uniform(20, 60, 300), "longitude": rng.uniform(-180, 180, 300)}
    place |= {"pressure": rng.uniform(0, 1900, 300), "delta_t": rng.uniform(0, 4e4, 300)}
    sun = position(moments, **place, fields=["altitude", "true_altitude", "azimuth"])
    is_usable = (sun.true_altitude > LIMB) & (sun.altitude < 50) & (sun.azimuth < 180)
    heights = (sun.altitude[:, None] + (sun.azimuth[:, None] - AROUND) * 0.7).clip(-80, 90)
    before = rng.integers(1, 3600e6, 300).astype("m8[us]")
    options = {"interval": "1h", "label": "start", "fields": "sunlit_duration"}
    found = sunlight(moments - before, **place, **options, skyline=SkylineGrid(AROUND, heights))
    error = (found.sunlit_duration + before) / SECOND - 3600
    assert is_usable.sum() > 20 and np.abs(error[is_usable]).max() < 0.002


@pytest.mark.parametrize(
    "azimuths",
    [
        AROUND,
        AROUND + 5,
        AROUND[::-1] + 0.1,
        np.arange(0, 361, 10.0),
        np.arange(-180, 181, 7.5),
        (90 - AROUND) % 360,
        np.random.default_rng(0).permutation(np.cumsum(np.linspace(1, 23, 30))),
        np.array([0, 90, 180, 270]),
        np.arange(3600) / 10,
    ],
    ids=lambda azimuths: f"{len(azimuths)} from {azimuths[0]:.1f}",
)
@pytest.mark.parametrize("interval", ["20min", "1d", "50h"])
def test_a_row_has_the_bits_of_its_own_skyline(azimuths, interval):
    rng = np.random.default_rng(2)
    heights = hills(rng, 21, points=len(azimuths)).astype("f4")
    heights[:, -1] = heights[:, 0]
    times = rng.integers(0, 2**31, (5, 1)).astype("M8[s]")
    cells = np.array([rng.uniform(-90, 90, 21), rng.uniform(-180, 180, 21), rng.uniform(0, 60, 21)])
    options = DAY | {"interval": interval}
    whole = sunlight(
        times, *cells[:2], slope=cells[2], skyline=SkylineGrid(azimuths, heights), **options
    )
    for cell, (latitude, longitude, slope) in enumerate(cells.T):
        skyline = Skyline(azimuths, heights[cell])
        own = sunlight(times[:, 0], latitude, longitude, slope=slope, skyline=skyline, **options)
        assert_same_bits({name: values[:, cell] for name, values in whole.items()}, own)


@pytest.mark.parametrize(
    ("times", "cells", "places"),
    [
        ((), (70, 80), (70, 1)),
        ((3, 1, 1), (40, 50), ()),
        ((60,), (1100, 1), ()),
        ((4, 1, 1), (4, 1, 3), (50, 1)),
        ((2, 5000), (2, 1), ()),
        ((7,), (), (7,)),
        ((0, 1), (3,), ()),
        ((), (0,), ()),
    ],
)
def test_cells_broadcast_like_any_input(times, cells, places):
    rng = np.random.default_rng(3)
    times, heights = rng.integers(0, 2**31, times).astype("M8[s]"), hills(rng, *cells)
    latitude, north = rng.uniform(-60, 60, places), rng.uniform(-9, 9, cells)
    options = DAY | {"interval": "5h"}
    grid = SkylineGrid(AROUND, np.moveaxis(heights, -1, 0), axis=0, grid_north=north)
    found = sunlight(times, latitude, 0, skyline=grid, threads=2, **options)
    shape = np.broadcast_shapes(times.shape, cells, places)
    times, latitude, north = (np.broadcast_to(a, shape).ravel() for a in (times, latitude, north))
    flat = SkylineGrid(AROUND, np.broadcast_to(heights, (*shape, 72)).reshape(-1, 72), -1, north)
    expected = sunlight(times, latitude, 0, skyline=flat, threads=1, **options)
    assert_same_bits(found, {name: values.reshape(shape) for name, values in expected.items()})


@pytest.mark.parametrize("air", [{}, {"pressure": 3000}, {"atmos_refract": 3}, {"elevation": 1e8}])
def test_grid_north_is_added_to_the_azimuths_by_either_solver(air):
    heights = hills(np.random.default_rng(4), 1)
    for north in (-360, -200.5, 2, 25, 359):
        grid = SkylineGrid(AROUND, heights, grid_north=north)
        found = sunlight(WINTER, 40, 8, **DAY, skyline=grid, **air).sunlit_duration[0]
        skyline = Skyline(AROUND + north, heights[0])
        passes = crossings(WINTER, WINTER + 86400 * SECOND, 40, 8, skyline=skyline, **air)
        seconds = sum((-1 if rising else 1) * time.timestamp() for time, rising in passes)
        assert found / SECOND == pytest.approx(seconds, abs=0.002 * len(passes))


def test_a_gap_makes_its_own_cell_missing():
    heights = hills(np.random.default_rng(5), 5)
    whole = sunlight(WINTER, 40, 8, **DAY, skyline=SkylineGrid(AROUND, heights))
    heights[1, 71], heights[2, 0] = np.nan, -9999
    grid = SkylineGrid(AROUND, np.ma.masked_less(heights, -90), grid_north=[0, 0, 0, np.nan, 0])
    found = sunlight(WINTER, 40, 8, **DAY, skyline=pickle.loads(pickle.dumps(grid)))
    for name, values in found.items():
        assert np.isnan(values).tolist() == [False, True, True, True, False]
        assert (values[::4] == whole[name][::4]).all()


@pytest.mark.native
def test_a_memory_mapped_grid_is_never_copied_whole(tmp_path):
    heights = np.lib.format.open_memmap(tmp_path / "h.npy", "w+", "f4", (72, 250, 400))
    heights[:] = 80
    tracemalloc.start()
    grid = SkylineGrid(AROUND[::-1], heights, axis=0)
    found = sunlight(WINTER, 50, 8, **DAY | {"fields": "sunlit_fraction"}, skyline=grid)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert not found.sunlit_fraction.any() and peak < heights.nbytes / 4


@pytest.mark.native
@pytest.mark.parametrize("chunks", [None, {"y": 2}, {"azim": 1}, {"azim": 30, "x": 4}])
@pytest.mark.parametrize("lazy_times", [False, True])
def test_xarray_and_dask_with_a_file_in_radians(chunks, lazy_times):
    import xarray as xr

    rng = np.random.default_rng(6)
    heights, days = (
        hills(rng, 5, 6),
        np.arange("2025-01", "2025-04", dtype="M8[M]").astype("M8[ns]"),
    )
    heights[2, 3, 7] = np.nan
    radians = {"units": "radian"}
    axes = {
        "azim": ("azim", np.radians(AROUND), radians),
        "y": np.arange(40, 45),
        "x": np.arange(6),
    }
    file = xr.DataArray(
        np.radians(heights).transpose(2, 1, 0), axes, ["azim", "x", "y"], attrs=radians
    )
    times = xr.DataArray(days, {"time": days})
    grid = SkylineGrid(file.azim, file.chunk(chunks) if chunks else file, "azim", file.x / 2)
    found = sunlight(times.chunk(2) if lazy_times else times, file.y, file.x, **DAY, skyline=grid)
    assert found.toa_irradiance.dims == ("time", "y", "x") and "azim" not in found.coords
    assert bool(found.chunks) == bool(chunks or lazy_times)
    plain = SkylineGrid(AROUND, heights, grid_north=axes["x"] / 2)
    expected = sunlight(days[:, None, None], axes["y"][:, None], axes["x"], **DAY, skyline=plain)
    np.testing.assert_allclose(found.toa_irradiance, expected.toa_irradiance, atol=1e-4)


@pytest.mark.native
def test_a_lazy_grid_is_checked_as_it_is_computed():
    import dask.array as da

    def compute(heights):
        grid = SkylineGrid(AROUND, da.from_array(heights, (2, 10)))
        return sunlight(WINTER, 40, 8, **DAY, skyline=grid).toa_irradiance.compute()

    with pytest.warns(UserWarning, match="radians") as caught:
        compute(np.full((9, 72), 0.3))
    assert len(caught) == 1
    with pytest.raises(SpaRangeError, match="is 95"):
        compute(np.vstack([np.full((1, 72), 95), np.full((8, 72), 9)]))


@pytest.mark.native
def test_the_rows_of_a_dataframe_keep_their_labels():
    import pandas as pd

    sites = pd.DataFrame(hills(np.random.default_rng(7), 2), ["hut", "dam"], AROUND)
    grid = SkylineGrid(sites.columns, sites)
    assert list(sunlight(WINTER, 40, 8, **DAY, skyline=grid).index) == ["hut", "dam"]
    with pytest.raises(ValueError, match="index differs"):
        sunlight(WINTER, pd.Series([40, 41], ["dam", "hut"]), 8, **DAY, skyline=grid)


def test_radians_and_cosines_get_one_warning():
    with pytest.warns(UserWarning, match="radians.*cosines") as caught:
        sunlight(WINTER, 40, 8, **DAY, skyline=SkylineGrid(AROUND, np.full((9, 72), 0.3)))
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("given", "kind", "words"),
    [
        ((AROUND, np.full((2, 72), 90.5)), SpaRangeError, r"altitudes\[0, 0\] is 90.5"),
        ((AROUND, np.full((2, 72), -np.inf)), SpaRangeError, "-inf"),
        ((AROUND, np.full((72, 3), 5)), ValueError, "72 azimuths.*Pass axis=0"),
        ((AROUND, np.full((3, 71), 5)), ValueError, "an altitude for each"),
        ((AROUND, np.full((3, 72), 5), 2), ValueError, "axis is 2"),
        ((AROUND, np.full((3, 72), 5), "azim"), ValueError, "axis is 'azim'"),
        ((AROUND, 5), ValueError, "axis of azimuths"),
        ((AROUND, np.full(72, "5")), TypeError, "altitudes must be a number"),
        ((AROUND, np.full(72, 5), -1, 400), SpaRangeError, "grid_north is 400"),
        ((AROUND[18:55], np.full(37, 5)), ValueError, "gap of 180 degrees, from 270 to 90.*Add"),
        ((np.radians(AROUND), np.full(72, 5)), ValueError, "If they are radians"),
        (([0, 120, 240, 360], [5] * 4), ValueError, "3 distinct azimuths"),
        (([0, 90, 90, 180, 270], [5] * 5), ValueError, r"azimuths\[1\] and azimuths\[2\]"),
        (([0, 90, np.nan, 270], [5] * 4), SpaRangeError, r"azimuths\[2\] is nan"),
        ((np.arange(4000) * 0.09, np.full(4000, 5)), ValueError, "3,600"),
    ],
)
def test_bad_grids(given, kind, words):
    with pytest.raises(kind, match=words):
        SkylineGrid(*given)


def test_calls_that_cannot_take_a_grid_say_why():
    grid = SkylineGrid(AROUND, np.full((3, 72), 5))
    with pytest.raises(TypeError, match="takes one place"):
        crossings("2025-01-01", "2025-01-02", 40, 8, timezone=0, skyline=grid)
    with pytest.raises(ValueError, match="not both"):
        sunlight(WINTER, 40, 8, **DAY, skyline=grid, horizon=0)
    with pytest.raises(ValueError, match=r"latitude \(2,\).*altitudes \(3,\)"):
        sunlight(WINTER, [40, 41], 8, **DAY, skyline=grid)


@pytest.mark.parametrize(("dtype", "tolerance"), [("f8", 1e-10), ("f4", 2e-6)])
def test_the_direction_cosines_point_toward_the_unrefracted_sun(dtype, tolerance):
    rng = np.random.default_rng(8)
    rows = rng.integers(-(10**11), 10**11, 999).astype("M8[s]"), *rng.uniform(-90, 90, (2, 999))
    sun = position(*rows, fields=["true_zenith", "azimuth"])
    zenith, azimuth = np.radians([sun.true_zenith, sun.azimuth])
    expected = np.sin(zenith) * np.sin(azimuth), np.sin(zenith) * np.cos(azimuth), np.cos(zenith)
    vector = position(*rows, fields=["cos_east", "cos_north", "cos_zenith"], dtype=dtype)
    assert np.abs(np.array(list(vector.values())) - expected).max() < tolerance
    for name, values in vector.items():
        assert_same_bits(position(*rows, fields=name, dtype=dtype), {name: values})
