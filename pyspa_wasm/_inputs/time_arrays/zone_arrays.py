"""`timezone=` for an array call: one zone, or one for each row or site."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable

import numpy as np

from pyspa_wasm._inputs.columns import Array, Box, Column, array_column, derived_column, filled
from pyspa_wasm._inputs.numeric.number_arrays import check_range, number_column
from pyspa_wasm._inputs.numeric.numbers import number_in_range
from pyspa_wasm._inputs.times import zones
from pyspa_wasm._inputs.times.instants import HOUR, nanoseconds
from pyspa_wasm._inputs.unwrapped import as_unwrapped
from pyspa_wasm._runtime.abi import NO_TIME

Settle = Callable[[dt.tzinfo, Column], Column]


def single_zone(timezone: object) -> dt.tzinfo | None:
    """None if there is no zone, or an array of them."""
    values = as_unwrapped(timezone).values
    if values is None or isinstance(values, list | tuple) or getattr(values, "ndim", 0) > 0:
        return None
    is_boxed = isinstance(values, np.ndarray) and values.dtype.kind in "OU"
    return zones.read_zone(filled(values).item() if is_boxed else timezone)


def _shifts_in(zone: dt.tzinfo, ticks: Column, settle: Settle) -> Column:
    fixed = zones.fixed_offset(zone)
    if fixed is None:
        return settle(zone, ticks)
    number_in_range("timezone", fixed / HOUR)
    return array_column(np.array(-float(nanoseconds(fixed))))


def _numbered(names: Array) -> tuple[Array, list[dt.tzinfo]]:
    """Each row's place in a list of the zones. -1 where it is missing."""
    places: dict[object, int] = {}
    found: list[dt.tzinfo] = []
    codes = np.full(names.size, -1)
    for row, name in enumerate(names.ravel().tolist()):
        if name is None or name != name:
            continue
        key = name if isinstance(name, str) else id(name)
        if key not in places:
            places[key] = len(found)
            found.append(zones.read_zone(name, tuple(map(int, np.unravel_index(row, names.shape)))))
        codes[row] = places[key]
    return codes.reshape(names.shape), found


def _only_where(used: Array, ticks: Column) -> Column:
    """A time that one zone skips is no fault in a row of another zone."""
    stored = (0,) * (used.ndim - len(ticks.stored)) + ticks.stored
    used = np.asarray(
        used.any(tuple(a for a in range(-used.ndim, 0) if stored[a] <= 1), keepdims=True)
    )
    mask = array_column(used.reshape(used.shape[max(used.ndim - len(ticks.stored), 0) :]))
    return derived_column(lambda block, keep: np.where(keep, block, NO_TIME), ticks, mask)


def zone_shifts(timezone: object, ticks: Column, settle: Settle) -> Column:
    """Nanoseconds from the wall clock to UTC. `settle` finds them in a zone that changes."""
    if zone := single_zone(timezone):
        return _shifts_in(zone, ticks, settle)
    values = as_unwrapped(timezone).values
    if np.asanyarray(values).dtype.kind not in "OUT":
        hours = number_column("timezone", timezone)
        check_range("timezone", hours)
        return derived_column(lambda block: np.rint(block.astype(float) * 3600e6) * -1000, hours)
    if values is None:
        zones.read_zone(values)

    numbers, found = _numbered(np.asarray(filled(values), object))
    codes = array_column(numbers)
    both = derived_column(np.add, ticks, codes)
    shifts = [_shifts_in(z, _only_where(numbers == i, ticks), settle) for i, z in enumerate(found)]

    def read(box: Box) -> Array:
        code = codes.block(box)
        result: Array = np.full(np.broadcast_shapes(code.shape, ticks.block(box).shape), np.nan)
        for place in np.unique(code[code >= 0]):
            np.copyto(result, shifts[place].block(box), where=code == place)
        return result

    return both._replace(read=read)
