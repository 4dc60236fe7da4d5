"""One row, one answer: broadcasting, order, types and missing data."""

import itertools

import numpy as np
import pytest

from pyspa_wasm import position, spa
from support import ALL_FIELDS, assert_same_bits, bits

RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 360),
    "elevation": (0, 5000),
    "pressure": (500, 1100),
    "temperature": (-30, 40),
    "delta_ut1": (-0.9, 0.9),
    "delta_t": (-1e5, 1e5),
    "slope": (0, 90),
    "azm_rotation": (-180, 180),
    "atmos_refract": (0, 2),
}
HOURS = np.arange("2025-06-21", "2025-06-22", dtype="M8[h]")


def random_inputs(rng, shape_of):
    inputs = {name: rng.uniform(*limits, shape_of()) for name, limits in RANGES.items()}
    return {"times": np.array(rng.integers(0, 10**15, shape_of())).astype("M8[us]"), **inputs}


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("shape", [(7,), (3, 513), (1101, 3), (5, 61, 7), (2, 3, 2, 3), (70, 1030)])
def test_any_broadcast_gives_the_bits_of_its_flat_rows(shape, seed):
    rng = np.random.default_rng(seed)
    inputs = random_inputs(rng, lambda: [size if rng.random() < 0.3 else 1 for size in shape])
    result = position(**inputs, fields=ALL_FIELDS, threads=1 + seed % 3)
    full = result.zenith.shape
    flat = {name: np.broadcast_to(values, full).flatten() for name, values in inputs.items()}
    expected = position(**flat, fields=ALL_FIELDS, threads=1)
    assert_same_bits(result, {name: values.reshape(full) for name, values in expected.items()})


def test_order_batch_and_choice_of_fields_change_no_bit():
    rng = np.random.default_rng(1)
    inputs = random_inputs(rng, lambda: 40_001)
    whole = position(**inputs, fields=ALL_FIELDS)
    for rows, field in itertools.product([rng.permutation(40_001), [5], [9, 3, 4]], ALL_FIELDS):
        part = position(**{name: values[rows] for name, values in inputs.items()}, fields=field)
        assert bits(part[field]) == bits(whole[field][rows])


def test_days_that_share_a_slot_of_the_kernels_store_stay_apart():
    times = np.datetime64("2000-01-01T03") + np.arange(6) % 3 * np.timedelta64(40960, "D")
    assert position(times, 10, 20).zenith.tolist() == [spa(t, 10, 20).zenith for t in times]


@pytest.mark.parametrize("name", ["times", *RANGES])
@pytest.mark.parametrize("shape", [(5, 1), (1, 51), (5, 51)])
def test_a_missing_value_blanks_its_rows_and_no_others(name, shape):
    rng = np.random.default_rng(3)
    inputs = random_inputs(rng, lambda: (5, 51))
    inputs[name] = inputs[name][: shape[0], : shape[1]].copy()
    expected = position(**inputs, fields=ALL_FIELDS)
    gone = np.zeros(shape, bool)
    gone.flat[[0, -1]] = True
    inputs[name][gone] = "NaT" if name == "times" else np.nan
    blanked = {field: np.where(gone, np.nan, values) for field, values in expected.items()}
    assert_same_bits(position(**inputs, fields=ALL_FIELDS), blanked)


@pytest.mark.parametrize("dtype", ["f2", "f4", "i1", "i8", "u2", ">f8", ">i4", "g", "O"])
def test_number_types_give_the_bits_of_float64(dtype):
    latitude = np.arange(24.0)
    assert_same_bits(position(HOURS, latitude.astype(dtype), 5), position(HOURS, latitude, 5))


def test_strided_and_repeating_views():
    latitude = np.linspace(-80, 80, 48)[::-2]
    repeated = np.broadcast_to(latitude, (3, 24))
    expected = position(HOURS[::-1].copy(), repeated.copy(), 5)
    assert_same_bits(position(HOURS[::-1], repeated, 5), expected)


def test_longitudes_to_360_are_the_western_ones():
    east = position(HOURS, 40, 285.5, fields=ALL_FIELDS)
    assert_same_bits(east, position(HOURS, 40, -74.5, fields=ALL_FIELDS))


def test_fields_are_items_and_attributes():
    sun = position(HOURS, 40, -74, fields=["altitude", "zenith", "true_zenith", "true_altitude"])
    assert sun["zenith"] is sun.zenith
    assert np.array_equal(sun.zenith, 90 - sun.altitude)
    assert np.array_equal(sun.true_zenith, 90 - sun.true_altitude)
    with pytest.raises(AttributeError, match="azimuth was not computed"):
        _ = sun.azimuth


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"fields": ["elevation"]}, ValueError, "'elevation' is not a field"),
        ({"fields": []}, ValueError, "empty"),
        ({"threads": 0}, ValueError, "1 or more"),
        ({"threads": 1.5}, TypeError, "whole number"),
        ({"pressure": [1, 2]}, ValueError, r"times \(24,\), pressure \(2,\)"),
    ],
)
def test_a_wrong_request_is_explained(options, error, message):
    with pytest.raises(error, match=message):
        position(HOURS, 40, -74, **options)
