"""The shortcut for one tile of datetime64 and floats, where there is nothing to read or plan.

It checks nothing itself. Whatever the kernel refuses goes the long way, which explains it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from struct import Struct
from struct import error as StructError
from typing import Any, NamedTuple

import numpy as np

from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.fields import Field
from pyspa_wasm._inputs.instants import UNIT_NS
from pyspa_wasm._inputs.numbers import PLAIN_NUMBERS
from pyspa_wasm._inputs.time_arrays import tick_range
from pyspa_wasm._run.batch import request
from pyspa_wasm._runtime import abi
from pyspa_wasm._runtime.kernel import Kernel
from pyspa_wasm._runtime.pool import borrow, idle

_BRIEF_ROWS = 512  # up to here, a call is over before another thread could use the GIL
_MOST_PLANS = 64
_are_plain = PLAIN_NUMBERS.issuperset
# The header, with zeros for the constant ticks and shift, and then the ten inputs of a position.
_pack = Struct("<4I72s24x10d").pack_into


class _Plan(NamedTuple):
    header: bytes  # from `fields` on
    ticks: Array
    inputs: list[Array]
    outputs: list[tuple[str, Array]]
    brief_call: Callable[[], int]
    long_call: Callable[[], int]


def _plan(kernel: Kernel, fields: Mapping[str, Field], dtype: np.dtype[Any]) -> _Plan | None:
    unit, multiple = np.datetime_data(dtype) if dtype.kind == "M" else ("", 0)
    if unit not in UNIT_NS or multiple != 1 or not dtype.isnative:
        return None

    def view(column: int, dtype: Any) -> Array:
        return np.ndarray(abi.MAX_ROWS, dtype, kernel.rows, abi.column_at(column))

    ticks = UNIT_NS[unit], *tick_range(unit)
    asked = request(list(fields.values()))
    header = abi.ROWS_HEADER.pack(0, 0, 0, 1, *asked, 0, *ticks, *[0] * abi.ROW_INPUTS)[16:]
    outputs = [(name, view(abi.ROW_INPUTS + f.column, f.dtype)) for name, f in fields.items()]
    calls = (kernel.export("spa_rows_position", brief=brief) for brief in (True, False))
    return _Plan(header, view(0, dtype), [view(i, float) for i in range(12)], outputs, *calls)


def positions(
    times: Any, numbers: tuple[Any, ...], choice: tuple[Any, ...], choose: Callable[..., Any]
) -> dict[str, Any] | None:
    """`numbers` follow the order of the kernel's inputs. `choose(*choice)` gives the fields."""
    kind = type(times)
    if kind is np.ndarray and times.ndim == 1:
        rows = len(times)
    elif kind is np.datetime64:
        rows = 1
    else:
        return None
    if not 0 < rows <= abi.MAX_ROWS:
        return None
    columns: dict[int, Array] = {}
    varying = 1
    if not _are_plain(map(type, numbers)):
        columns = {i: v for i, v in enumerate(numbers, 2) if type(v) not in PLAIN_NUMBERS}
        forms = {type(v) is np.ndarray and (v.shape, v.dtype.char) for v in columns.values()}
        if kind is not np.ndarray or forms != {((rows,), "d")}:
            return None
        numbers = tuple(0 if i in columns else v for i, v in enumerate(numbers, 2))
        varying += sum(1 << i for i in columns)
    kernel, key = borrow(), (choice, times.dtype)
    results = None
    try:
        plan = kernel.views.get(key)
        if plan is None:
            if len(kernel.views) >= _MOST_PLANS:
                kernel.views.clear()
            plan = kernel.views[key] = _plan(kernel, choose(*choice), times.dtype)
        if plan is not None:
            header, ticks, inputs, outputs, brief_call, long_call = plan
            _pack(kernel.rows, 0, 1, rows, 0, varying, header, *numbers)
            ticks[:rows] = times
            for index in columns:
                inputs[index][:rows] = columns[index]
            if not (brief_call() if rows <= _BRIEF_ROWS else long_call()):
                results = {}
                for name, view in outputs:
                    results[name] = view[:rows].copy() if kind is np.ndarray else view[0]
    except (TypeError, ValueError, StructError):
        pass
    idle.append(kernel)
    return results
