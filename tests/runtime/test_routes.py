"""Each shortcut is taken where it should be, and every declared field is written."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from pyspa_wasm import position, sun_events, sun_events_array, sunlight
from pyspa_wasm._calls import place
from pyspa_wasm._inputs import fields
from pyspa_wasm._run import batch, direct, exports
from pyspa_wasm._runtime import abi, pool

HOURS = np.arange("2025-06-21", "2025-06-22", dtype="M8[h]")
DAYS = np.arange("2025-06-21", "2025-06-25", dtype="M8[D]")
HOURLY = {"interval": "1h", "label": "start"}


@pytest.mark.parametrize(
    "call",
    [
        lambda: position(HOURS, 50, 10),
        lambda: position(HOURS[0], 50.0, 10.0, fields=["phase", "eot"], dtype="float32"),
        lambda: position(HOURS, np.linspace(0, 50, 24), 10),
        lambda: position(pd.DatetimeIndex(HOURS, tz="UTC"), 50, 10),
        lambda: sunlight(HOURS, 50, 10, **HOURLY),
        lambda: sunlight(pd.DatetimeIndex(HOURS, tz="UTC"), 50, 10, **HOURLY),
        lambda: sun_events_array(DAYS, 50, 10, timezone="Europe/Oslo"),
        lambda: sun_events_array(pd.DatetimeIndex(DAYS), 50, 10, timezone=1),
        lambda: sun_events(dt.date(2025, 6, 21), 50, 10, timezone="Europe/Oslo"),
    ],
    ids=range(9),
)
def test_a_small_plain_call_never_goes_the_long_way(call, monkeypatch):
    monkeypatch.setattr(batch, "plan_tiles", None)
    monkeypatch.setattr(place.Place, "__init__", None)
    assert call() is not None


def test_a_fault_within_the_shortcut_is_not_hidden(monkeypatch):
    monkeypatch.setattr(direct, "in_words", None)
    with pytest.raises(TypeError):
        position(HOURS, 50, 10, fields="phase")


CALLS = {
    exports.POSITION.name: lambda name: position(HOURS, 50, 10, fields=name),
    exports.DAYS.name: lambda name: sun_events_array(DAYS, 50, 10, timezone=0, fields=name),
    exports.SUNLIGHT.name: lambda name: sunlight(HOURS, 50, 10, fields=name, **HOURLY),
}


@pytest.mark.parametrize("export", [exports.POSITION, exports.DAYS, exports.SUNLIGHT], ids=CALLS)
def test_every_field_overwrites_a_poisoned_column(export):
    for name, field in export.fields.items():
        kernel = pool.borrow()  # the next call takes the same one
        column = np.ndarray(4, "i8", kernel.rows, abi.column_at(abi.ROW_INPUTS + field.column))
        column[:] = poison = 0x7FF4_0BAD_0BAD_0BAD
        pool.idle.append(kernel)
        CALLS[export.name](name)
        assert (column != poison).all(), name


def test_a_field_beyond_the_outputs_is_refused_where_it_is_declared():
    fields.check_slots({"last": fields.Field(15, "")})
    with pytest.raises(ValueError, match="an export of its own"):
        fields.check_slots({"next": fields.Field(16, "")})


def test_one_long_interval_does_not_shrink_the_tiles_of_the_others(monkeypatch):
    lengths = np.full(100_000, np.timedelta64(1, "h"))
    lengths[7] *= 366 * 24
    plan_tiles, plans = batch.plan_tiles, []
    monkeypatch.setattr(batch, "plan_tiles", lambda *a: plans.append(plan_tiles(*a)) or plans[0])
    lit = sunlight(HOURS[12], 50, 10, interval=lengths, label="start", fields="sunlit_fraction")
    assert plans[0].grid[0] <= 4 and 0.5 < lit.sunlit_fraction[7] < 0.52
