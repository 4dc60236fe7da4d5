"""Sky view, against closed forms and a dense sum."""

import numpy as np
import pytest

from pyspa_wasm import Skyline, SkylineGrid

COMPASS = [0, 90, 180, 270]


def dense_sum(azimuths, altitudes, slope, facing):
    """Over thin wedges of sky. Within each, the integral over the altitude is exact."""
    around = (np.arange(144_000) + 0.5) / 400
    lean = np.sin(np.radians(slope)) * np.cos(np.radians(around - facing))
    up = np.cos(np.radians(slope))
    low = np.radians(np.interp(around, azimuths, altitudes, period=360).clip(0))
    plane, high = np.arctan(-lean / up), np.full(len(around), np.pi / 2)
    low, high = (np.maximum(low, plane), high) if up > 0 else (low, np.maximum(low, plane))

    def integral(h):
        return lean * (h / 2 + np.sin(2 * h) / 4) + up * np.sin(h) ** 2 / 2

    return 2 * (integral(high) - integral(low)).mean()


@pytest.mark.parametrize("slope", [0, 10, 45, 89.9, 90, 120, 180])
@pytest.mark.parametrize("altitude", [0, -0.5])
def test_an_open_plane(slope, altitude):
    found = Skyline(COMPASS, [altitude] * 4).sky_view(slope, 77)
    assert found == pytest.approx((1 + np.cos(np.radians(slope))) / 2, abs=1e-4)


@pytest.mark.parametrize("altitude", [5, 30, 60, 89, 90])
def test_the_floor_of_a_round_pit_and_a_wall_in_it(altitude):
    pit, h = Skyline(COMPASS, [altitude] * 4), np.radians(altitude)
    assert pit.sky_view() == pytest.approx(np.cos(h) ** 2, abs=1e-4)
    assert pit.sky_view(90) == pytest.approx(0.5 - (h + np.sin(2 * h) / 2) / np.pi, abs=1e-4)


def test_the_middle_of_a_long_street():
    azimuths = np.arange(0, 360, 0.25)
    street = Skyline(azimuths, np.degrees(np.arctan(1.5 * abs(np.sin(np.radians(azimuths))))))
    assert street.sky_view() == pytest.approx(np.cos(np.arctan(1.5)), abs=1e-4)


@pytest.mark.parametrize("seed", range(30))
def test_any_skyline_and_surface(seed):
    random = np.random.default_rng(seed)
    count = random.choice([6, 12, 72, 360])
    azimuths = (np.arange(count) + random.uniform(0, 0.45, count)) * 360 / count
    altitudes = random.uniform(-0.8, random.choice([8, 40, 90]), (4, count))
    slopes = np.array([0, 90, *random.uniform([0, 90], [90, 180])])
    facing, north = random.uniform(0, 360, 4), random.uniform(-30, 30, 4)
    found = SkylineGrid(azimuths, altitudes, grid_north=north).sky_view(slopes, facing)
    cells = zip(azimuths + north[:, None], altitudes, slopes, facing, strict=True)
    assert found == pytest.approx([dense_sum(*cell) for cell in cells], abs=1e-4)


def test_a_missing_input_gives_a_missing_view():
    grid = SkylineGrid(COMPASS, [[9, 9, 9, 9], [9, np.nan, 9, 9], [9, 9, 9, 9]])
    assert np.isnan(grid.sky_view([0, 0, np.nan])).tolist() == [False, True, True]
