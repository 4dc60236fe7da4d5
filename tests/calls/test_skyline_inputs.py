"""Skylines at the zenith and the nadir, their labels, and altitudes that stay where they are."""

import datetime as dt
import pickle
import tracemalloc
import warnings

import dask.array as da
import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from pyspa_wasm import Skyline, SkylineGrid, crossings, position, sunlight

AROUND = np.arange(0, 360, 5.0)
DAY = {"interval": "1d", "label": "start", "fields": "sunlit_fraction"}
WINTER = np.datetime64("2025-12-21")


def test_the_sun_just_north_of_the_zenith_clears_a_wall_to_the_south():
    wall = Skyline([90, 90, 270, 270], [0, 90, 90, 0])
    hour = sunlight(
        "2025-06-21T22:00Z", 23.43602, -157.86, interval="1h", label="start", skyline=wall
    )
    assert hour.sunlit_fraction == 1


@pytest.mark.filterwarnings("ignore:The skyline goes down")
@pytest.mark.parametrize("pole", [90, -90])
@pytest.mark.parametrize("seed", range(12))
def test_tracing_agrees_with_halving_near_the_zenith_and_the_nadir(pole, seed):
    draw = np.random.default_rng(seed)
    start = pd.Timestamp("2025-01-01", tz="UTC") + pd.Timedelta(days=int(draw.integers(365)))
    longitude = 0 if pole > 0 else 180  # the sun passes the pole at 12:00 UTC
    declination = position(start + pd.Timedelta("12h"), 0, 0, fields="declination").declination
    edges = np.sort(draw.uniform(0, 360, 2)) if seed % 2 else [90, 270]
    skyline = Skyline(np.repeat(edges, 2), [0, pole, pole, 0])
    for miss in draw.choice([-1, 1], 8) * 10.0 ** np.linspace(-5.5, 0.6, 8):
        place = np.sign(pole) * declination + miss, longitude
        found = crossings(start, start + pd.Timedelta("1D"), *place, skyline=skyline)
        seconds = sum((-1 if up else 1) * (time - start).total_seconds() for time, up in found)
        seconds += 86400 * (found[-1].rising if found else pole < 0)
        lit = sunlight(start, *place, skyline=skyline, **DAY).sunlit_fraction * 86400
        assert lit == pytest.approx(seconds, abs=0.05)


def horizons(*sides):
    values = np.random.default_rng(1).uniform(2, 40, (72, *sides))
    return xr.DataArray(values, {"azim": AROUND}, ["azim", "y", "x"][: 1 + len(sides)])


def test_labels_in_another_order_are_refused():
    hills, series = horizons(2, 3), horizons().to_series()
    for make in (
        lambda: SkylineGrid(hills.azim, hills[::-1], axis="azim"),
        lambda: Skyline(hills.azim, hills[::-1, 0, 0]),
        lambda: Skyline(series.index.to_series(), series[::-1]),
        lambda: SkylineGrid(series.index.to_series(), series[::-1].to_frame().T),
    ):
        with pytest.raises(ValueError, match="another order") as caught:
            make()
        assert caught.value.argument == "altitudes"
    with pytest.warns(UserWarning, match="another order"):
        SkylineGrid(AROUND, hills[::-1], axis=0)
    assert Skyline(pd.Series(AROUND), series) == Skyline(AROUND, series.to_numpy())


@pytest.mark.parametrize("labels", [AROUND, np.radians(AROUND), None])
def test_a_cube_is_not_read_along_the_wrong_axis(labels):
    cube = horizons(72, 72).drop_vars("azim")
    cube = cube if labels is None else cube.assign_coords(azim=labels).rename(azim="a")
    with pytest.raises(ValueError, match=f"Pass axis='{cube.dims[0]}'"):
        SkylineGrid(AROUND, cube)
    assert "(72, 72)" in repr(SkylineGrid(AROUND, cube, axis=0))


def test_a_horizon_below_any_on_earth_gets_a_warning():
    low = np.full((2, 72), -15.0)
    skylines = Skyline(AROUND, low[0]), SkylineGrid(AROUND, low), SkylineGrid(AROUND, da.array(low))
    for skyline in skylines:
        with pytest.warns(UserWarning, match="down to -15"):
            np.asarray(sunlight(WINTER, 46, 8, skyline=skyline, **DAY).sunlit_fraction)
    with pytest.warns(UserWarning, match="down to -15"):
        crossings("2025-12-21", "2025-12-22", 46, 8, timezone=0, skyline=skylines[0])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        sunlight(WINTER, 46, 8, skyline=skylines[0], elevation=400_000, **DAY)
        sunlight(WINTER, 46, 8, skyline=Skyline([0], [-3]), **DAY)


def test_the_crs_of_an_input_is_saved_with_the_result(tmp_path):
    crs = xr.DataArray(0, attrs={"crs_wkt": 'GEOGCRS["WGS 84"]'})
    heights = xr.DataArray([[1.0, 2.0]], {"spatial_ref": crs}, ["y", "x"])
    heights.encoding["grid_mapping"] = "spatial_ref"
    for elevation in (heights, heights * 2):
        position(WINTER, 46, 8, elevation=elevation).to_netcdf(tmp_path / "sun.nc")
        with xr.open_dataset(tmp_path / "sun.nc") as saved:
            assert saved.zenith.attrs["grid_mapping"] == "spatial_ref"


def peak_bytes(work):
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("holder", ["codes", "h5py", "lazy times"])
def test_altitudes_are_read_a_tile_at_a_time(holder, tmp_path):
    values = np.random.default_rng(2).integers(2, 40, (360, 300, 400), np.uint8)
    values[:, 0, 0] = 255 if holder != "lazy times" else 5
    around, times = np.arange(360), np.array(["2025-12-21T00"], "M8[h]")
    if holder == "h5py":
        file = h5py.File(tmp_path / "hills.h5", "w")
        altitudes = file.create_dataset("horizon", data=values)
        altitudes.attrs["_FillValue"] = np.uint8(255)
    elif holder == "codes":
        altitudes = xr.DataArray(values, dims=["azim", "y", "x"], attrs={"_FillValue": 255})
        times = xr.DataArray(times, dims="time")
    else:
        altitudes, times = values, da.from_array(times)
    noon = {"interval": "1h", "label": "start", "fields": "sunlit_fraction", "dtype": "float32"}

    def work():
        grid = SkylineGrid(around, altitudes, axis=0)
        lit = sunlight(times + np.timedelta64(10, "h"), 46, 8, skyline=grid, **noon)
        return grid, np.asarray(lit.sunlit_fraction).reshape(300, 400)

    (grid, lit), peak = peak_bytes(work)
    assert peak < values.nbytes * (2 if holder == "lazy times" else 0.25)
    one = sunlight("2025-12-21T10Z", 46, 8, skyline=Skyline(around, values[:, 7, 9]), **noon)
    assert lit[7, 9] == one.sunlit_fraction and np.isnan(lit[0, 0]) == (holder != "lazy times")
    if holder == "h5py":
        file.close()
        again = pickle.loads(pickle.dumps(grid))._grid.altitudes.values
        assert (again[7:8, 9:10, :] == values[:, 7, 9]).all()


@pytest.mark.parametrize("way", [1, -1])
def test_outlines_that_stand_apart_keep_the_ground_between_them(way):
    """Each has an upright edge that does not reach the lowest point."""
    east, west, dip = (
        ([80, 80, 100, 100], [5, 30, 30, 5]),
        ([260, 260, 280, 280], [5, 20, 20, 5]),
        ([180], [0]),
    )
    shapes = [east, west, dip][::way]
    found = Skyline(*(np.concatenate(part) for part in zip(*shapes, strict=True)))
    assert found.altitude_at([90, 140, 270, 0]).tolist() == [30, 2.5, 20, 5]


@pytest.mark.parametrize("second", [0.001, 0.5, 1.5])
def test_a_search_reaches_both_of_its_ends(second):
    """The longitude puts the crossing just after a whole hour, where a search is cut."""
    ridge, hour = Skyline([0], [10]), dt.datetime(2025, 3, 20, 7, tzinfo=dt.timezone.utc)
    longitude, tick = 0.0, dt.timedelta(microseconds=1)
    for _ in range(4):
        (rise,) = crossings(hour - tick * 3e9, hour + tick * 3e9, 45, longitude, skyline=ridge)
        longitude += ((rise.time - hour).total_seconds() - second) / 240
    (rise,) = crossings(hour - tick * 3e9, hour + tick * 3e9, 45, longitude, skyline=ridge)
    assert crossings(rise.time, rise.time + tick, 45, longitude, skyline=ridge) == [rise]
    assert crossings(rise.time - tick, rise.time, 45, longitude, skyline=ridge) == []
    assert crossings(rise.time + tick, rise.time + 2 * tick, 45, longitude, skyline=ridge) == []
