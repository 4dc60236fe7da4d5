"""The kernel's expansions and polynomials against the equations as printed."""

import numpy as np
import pytest

import plain_equations
from pyspa_wasm import position
from pyspa_wasm._validation.report import around, separation

ROWS = 20_000


@pytest.fixture(scope="module")
def both():
    rng = np.random.default_rng(2)
    seconds = rng.integers(-125_280_000_000, 127_200_000_000, ROWS)
    delta_t = rng.integers(-100_000, 100_000, ROWS)
    # Half of the rows lie at noon of TT, the farthest from a point of expansion.
    seconds[::2] += 43200 - (seconds + delta_t)[::2] % 86400
    place = rng.uniform(-90, 90, ROWS), rng.uniform(-180, 360, ROWS)
    elevation = rng.uniform(-6.5e6, 4e7, ROWS)
    plain = plain_equations.topocentric(seconds, delta_t, *place, elevation)
    times = seconds.astype("M8[s]")
    return position(times, *place, elevation=elevation, delta_t=delta_t, fields=plain), plain


@pytest.mark.parametrize(
    ("field", "tolerance"),
    [
        ("right_ascension", 6e-8),
        ("declination", 6e-8),
        ("hour_angle", 6e-8),
        ("true_altitude", 6e-8),
        ("altitude", 6e-8),
        ("eot", 4 * 6e-8),  # minutes
        ("distance", 1e-9),  # AU
    ],
)
def test_field_is_within_the_stated_bound(both, field, tolerance):
    ours, plain = both
    assert around(ours[field] - plain[field], 360).max() <= tolerance


def test_direction_is_within_the_stated_bound(both):
    directions = [part for sun in both for part in (90 - sun["altitude"], sun["azimuth"])]
    assert separation(*directions).max() <= 6e-8
