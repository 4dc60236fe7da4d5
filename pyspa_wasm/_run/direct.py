"""The shortcut for one tile of datetime64 and floats, where there is nothing to read or plan.

It checks nothing itself. Whatever the kernel refuses goes the long way, which explains it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from struct import Struct
from struct import error as StructError
from typing import Any

import numpy as np

from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.fields import Field
from pyspa_wasm._inputs.numeric.numbers import PLAIN_NUMBERS, are_plain
from pyspa_wasm._inputs.time_arrays.ticks import plain_unit, tick_range
from pyspa_wasm._inputs.times.instants import UNIT_NS
from pyspa_wasm._run import exports
from pyspa_wasm._run.batch import in_words, output_type, request
from pyspa_wasm._runtime import abi
from pyspa_wasm._runtime.kernel import Kernel
from pyspa_wasm._runtime.pool import borrow, idle
from pyspa_wasm.values import Fields

_MOST_KEPT = 256
_TICKS_BIT, _TICKS_AT = 1, abi.column_at(0)
_SHAPE = Struct("<4I")
# Bound once: each lookup is a measurable part of a call.
_new_dict, _ARRAY, _MOST_ROWS = dict.__new__, np.ndarray, abi.MAX_ROWS


# The classes of this module have slots, which are read faster than a named tuple's parts.
@dataclass(slots=True)
class Route:
    export: str
    slots: tuple[int, ...]  # of its numbers
    pack: Callable[..., None]
    brief_rows: int


def _route(export: exports.Export) -> Route:
    slots = tuple(map(abi.INPUTS.index, export.numbers))
    constants = "".join("d" if slot in slots else "8x" for slot in range(max(slots) + 1))
    # The header, then the constants, with zeros where there is none. Native doubles pack faster.
    pack = Struct(f"{abi.ROWS_CONSTANTS_AT}s{constants}").pack_into
    return Route(export.name, slots, pack, export.brief_rows)


POSITION, DAYS, SUNLIGHT = map(_route, (exports.POSITION, exports.DAYS, exports.SUNLIGHT))


@dataclass(slots=True)
class _Plan:
    """What calls with the same fields and the same unit of time share."""

    header: tuple[int, ...]  # from `fields` on
    inputs: list[Array]
    outputs: list[tuple[str, Array]]
    worded: list[tuple[str, Field]]


@dataclass(slots=True)
class _Cut:
    """A plan, cut to one length. A slice costs as much as copying it, so it is made once."""

    plan: _Plan
    write_header: Callable[..., None]  # takes the numbers
    ticks: memoryview
    call: Callable[[], int]
    outputs: list[tuple[str, Array]]


def _cut(kernel: Kernel, route: Route, plan: _Plan, rows: int) -> _Cut:
    header = abi.ROWS_HEADER.pack(1, rows, 0, _TICKS_BIT, *plan.header)
    return _Cut(
        plan,
        write_header=partial(route.pack, kernel.rows, 0, header),
        ticks=kernel.rows[_TICKS_AT : _TICKS_AT + 8 * rows],
        call=kernel.export(route.export, brief=rows <= route.brief_rows),
        outputs=[(name, view[:rows]) for name, view in plan.outputs],
    )


def _plan(kernel: Kernel, fields: Mapping[str, Field], dtype: np.dtype[Any]) -> _Plan | None:
    unit = plain_unit(dtype)
    if unit is None:
        return None

    def view(column: int, dtype: Any) -> Array:
        return np.ndarray(abi.MAX_ROWS, dtype, kernel.rows, abi.column_at(column))

    ticks = UNIT_NS[unit], *tick_range(unit)
    asked = request(list(fields.values()))
    return _Plan(
        header=(*asked, 0, *ticks, *[0] * abi.ROW_INPUTS),
        inputs=[view(column, float) for column in range(len(abi.INPUTS))],
        outputs=[(n, view(abi.ROW_INPUTS + f.column, output_type(f))) for n, f in fields.items()],
        worded=[(name, field) for name, field in fields.items() if field.words],
    )


def _kept_cut(kernel: Kernel, route: Route, key: tuple[Any, ...]) -> _Cut | None:
    """Its plan is kept too, under the same key without the rows."""
    choose, names, dtype, time_type, rows = key
    views, plan_key = kernel.views, key[:-1]
    if len(views) >= _MOST_KEPT:
        views.clear()
    if plan_key not in views:
        try:
            fields = choose(names, dtype)
        except (TypeError, ValueError):  # the long way says what is wrong, after any earlier fault
            return None
        views[plan_key] = _plan(kernel, fields, time_type)
    plan = views[plan_key]
    cut = views[key] = None if plan is None else _cut(kernel, route, plan, rows)
    return cut


def _split(route: Route, numbers: tuple[Any, ...], rows: int) -> tuple[Any, dict[int, Array]]:
    """The constants, and by their slots the columns. No column if one is not `rows` doubles."""
    numbered = list(zip(route.slots, numbers, strict=True))
    columns = {slot: value for slot, value in numbered if type(value) not in PLAIN_NUMBERS}
    forms = {type(v) is np.ndarray and (v.shape, v.dtype.char) for v in columns.values()}
    constants = tuple(0 if slot in columns else value for slot, value in numbered)
    return constants, columns if forms == {((rows,), "d")} else {}


def _write_columns(kernel: Kernel, plan: _Plan, columns: dict[int, Array], rows: int) -> None:
    _SHAPE.pack_into(kernel.rows, 0, 1, rows, 0, _TICKS_BIT + sum(1 << slot for slot in columns))
    for slot, values in columns.items():
        plan.inputs[slot][:rows] = values


def run(
    route: Route,
    times: Any,
    numbers: tuple[Any, ...],
    choose: Callable[[Any, Any], Mapping[str, Field]],
    names: tuple[Any, ...],
    dtype: object = None,
) -> Fields | None:
    """The results, or None if the inputs must go the long way.

    `numbers` are those of the export, in its order. `choose(names, dtype)` gives the fields, and is
    called only for a pair that is new. Each `choose` serves one route.
    """
    kind = type(times)
    if kind is _ARRAY and times.ndim == 1:
        rows = len(times)
    elif kind is np.datetime64:
        rows = 1
    else:
        return None
    if not 0 < rows <= _MOST_ROWS:
        return None
    columns = None
    if not are_plain(numbers):
        numbers, columns = _split(route, numbers, rows)
        if kind is not _ARRAY or not columns:
            return None
    kernel, key = borrow(), (choose, names, dtype, times.dtype, rows)
    try:
        cut = kernel.views[key]
    except KeyError:
        cut = _kept_cut(kernel, route, key)
    except TypeError:  # a name or a dtype that cannot be hashed
        cut = None
    if cut is None:
        idle.append(kernel)
        return None
    try:
        cut.write_header(*numbers)
    except StructError:  # an int beyond any float
        idle.append(kernel)
        return None
    cut.ticks[:] = times.tobytes()  # NumPy's own assignment of times starts slowly
    if columns:
        _write_columns(kernel, cut.plan, columns, rows)
    results = None
    if not cut.call():
        results = _new_dict(Fields)
        for name, view in cut.outputs:
            results[name] = view.copy() if kind is _ARRAY else view[0]
        if worded := cut.plan.worded:
            for name, field in worded:
                results[name] = in_words(field, results[name])
    idle.append(kernel)
    return results
