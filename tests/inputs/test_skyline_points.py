"""The points of a skyline: their order, and outlines that overlap."""

import itertools

import numpy as np
import pytest
import xarray as xr

from pyspa_wasm import (
    Skyline,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:ERFA")


@pytest.mark.parametrize(
    "points",
    [
        ([100, 100, 150, 150, 130, 130, 180, 180], [0, 40, 40, 0, 0, 20, 20, 0]),
        ([100, 100, 150, 150, 120, 120, 130, 130], [0, 40, 40, 0, 0, 20, 20, 0]),
        ([100, 100, 150, 150, 100, 100, 150, 150], [0, 40, 40, 0, 0, 20, 20, 0]),
        ([350, 350, 20, 20, 10, 10, 40, 40], [0, 40, 40, 0, 0, 20, 20, 0]),
        ([100, 125, 150, 130, 155, 180], [0, 40, 0, 0, 20, 0]),
        ([0, 90, 180, 270, 100, 100, 150, 150], [5, 9, 8, 6, 0, 40, 40, 0]),
    ],
)
def test_outlines_that_overlap_are_refused(points):
    with pytest.raises(ValueError, match=r"overlap.*first \| second"):
        Skyline(*points)


@pytest.mark.parametrize("direction", [1, -1])
def test_outlines_that_stand_apart_come_in_any_order(direction):
    houses = [(340, 20, 10), (100, 150, 40), (150, 180, 20), (200, 250, 30)]
    if direction < 0:
        houses[0] = (-20, 20, 10)
    for order in itertools.permutations(houses):
        azimuths = [a for house in order for a in np.repeat(house[:2], 2)[::direction]]
        altitudes = [h for *_, height in order for h in (0, height, height, 0)]
        found = Skyline(azimuths, altitudes).altitude_at([0, 60, 125, 170, 190, 225, 300])
        assert found.tolist() == [10, 0, 40, 20, 0, 30, 0], order


def test_loose_points_come_in_any_order():
    rng = np.random.default_rng(1)
    azimuths, altitudes = np.arange(0, 360, 30), rng.uniform(0, 30, 12)
    for order in (rng.permutation(12) for _ in range(50)):
        assert Skyline(azimuths[order], altitudes[order]) == Skyline(azimuths, altitudes)


def test_a_skyline_in_radians_gets_a_warning():
    around, heights = [0, 90, 180, 270], [5, 20, 30, 10]
    with pytest.warns(UserWarning, match="altitudes are read as degrees"):
        Skyline(around, np.radians(heights))
    with pytest.warns(UserWarning, match="azimuths are read as degrees"):
        Skyline(np.radians(around), np.radians(heights))
    plain = Skyline(around, xr.DataArray([0, 1, 0.5, 0], attrs={"units": "degree"}))
    assert (plain | Skyline([0], [0.5])).altitude_at(90) == 1
