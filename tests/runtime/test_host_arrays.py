"""Unusual arrays, and who owns which memory."""

from functools import partial

import numpy as np
import pytest

from pyspa_wasm import position, sun_events_array

TIMES = np.datetime64("2025-06-21T12:00:00") + np.arange(4) * np.timedelta64(25, "h")
LATITUDES = np.array([-40.0, 0, 40, 60])

pytestmark = pytest.mark.parametrize(
    "call",
    [
        position,
        partial(position, timezone="Europe/Oslo", delta_t="auto"),
        partial(sun_events_array, timezone="Europe/Oslo", delta_ut1="auto"),
    ],
)


def contents(result, rows=...):
    return {name: repr(np.ravel(values)[rows].tolist()) for name, values in result.items()}


@pytest.mark.parametrize("shape", [(0,), (0, 3), (3, 0)])
def test_empty_arrays_keep_their_shape(call, shape):
    for inputs in [(np.empty(shape, "M8[s]"), 40), (TIMES[0], np.empty(shape))]:
        assert {values.shape for values in call(*inputs, 0).values()} == {shape}


def test_0d_arrays_give_0d_results(call):
    result = call(np.array(TIMES[1]), np.array(LATITUDES[1]), np.array(0))
    assert {values.shape for values in result.values()} == {()}
    assert contents(result) == contents(call(TIMES, LATITUDES, 0), slice(1, 2))


@pytest.mark.parametrize("order", ["<", ">"])
def test_read_only_inputs_of_either_byte_order(call, order):
    times, latitudes = TIMES.astype(f"{order}M8[s]"), LATITUDES.astype(f"{order}f8")
    times.flags.writeable = latitudes.flags.writeable = False
    assert contents(call(times, latitudes, 0)) == contents(call(TIMES, LATITUDES, 0))


def test_masked_rows_are_missing_whatever_lies_under_the_mask(call):
    times, latitudes = TIMES.copy(), LATITUDES.copy()
    times[0], latitudes[1] = np.datetime64("9999-01-01"), -9999
    masked = np.ma.array(times, mask=[1, 0, 0, 0]), np.ma.array(latitudes, mask=[0, 1, 0, 0])
    result = call(*masked, 0)
    assert contents(result, slice(2, 4)) == contents(call(TIMES, LATITUDES, 0), slice(2, 4))
    assert all(np.isnan(values[:2]).all() for name, values in result.items() if name != "kind")


def test_inputs_are_unchanged_and_results_are_the_callers_own(call):
    times, latitudes, longitudes = TIMES.copy(), LATITUDES.copy(), np.full(4, 350.0)
    result = call(times, latitudes, longitudes)
    before = contents(result)
    for values in call(TIMES + np.timedelta64(100, "D"), -LATITUDES, 0).values():
        values[...] = np.zeros((), values.dtype)
    assert contents(result) == before == contents(call(times, latitudes, longitudes))
    assert (times == TIMES).all()
    assert (latitudes == LATITUDES).all()
    assert (longitudes == 350).all()
