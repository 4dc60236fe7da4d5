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
from pyspa_wasm._inputs.numeric.numbers import PLAIN_NUMBERS
from pyspa_wasm._inputs.time_arrays.ticks import plain_unit, tick_range
from pyspa_wasm._inputs.times.instants import UNIT_NS
from pyspa_wasm._run import exports
from pyspa_wasm._run.batch import in_words, output_type, request
from pyspa_wasm._runtime import abi
from pyspa_wasm._runtime.kernel import Kernel
from pyspa_wasm._runtime.pool import borrow, idle
from pyspa_wasm.values import Fields

_MOST_PLANS = 64
# Bound once: each lookup is a measurable part of a call.
_are_plain = PLAIN_NUMBERS.issuperset
_new_dict, _ARRAY, _MOST_ROWS = dict.__new__, np.ndarray, abi.MAX_ROWS


class Route(NamedTuple):
    export: str
    slots: tuple[int, ...]  # of its numbers
    pack: Callable[..., None]
    brief_rows: int


def _route(export: exports.Export) -> Route:
    slots = tuple(map(abi.INPUTS.index, export.numbers))
    constants = "".join("d" if slot in slots else "8x" for slot in range(max(slots) + 1))
    # The shape, the rest of the header, and then the constants, with zeros where there is none.
    pack = Struct(f"<4I72s8x{constants}").pack_into
    return Route(export.name, slots, pack, export.brief_rows)


POSITION, DAYS, SUNLIGHT = map(_route, (exports.POSITION, exports.DAYS, exports.SUNLIGHT))


class _Plan(NamedTuple):
    header: bytes  # from `fields` on
    ticks: memoryview
    inputs: list[Array]
    outputs: list[tuple[str, Array]]
    worded: list[tuple[str, Field]]
    brief_call: Callable[[], int]
    long_call: Callable[[], int]
    # The ticks and outputs cut to each length met, since a slice costs as much as copying it.
    cuts: dict[int, tuple[memoryview, list[tuple[str, Array]]]]


def _cut(plan: _Plan, rows: int) -> tuple[memoryview, list[tuple[str, Array]]]:
    if len(plan.cuts) >= _MOST_PLANS:
        plan.cuts.clear()
    cut = plan.cuts[rows] = (
        plan.ticks[: 8 * rows],
        [(name, view[:rows]) for name, view in plan.outputs],
    )
    return cut


def _plan(
    kernel: Kernel, export: str, fields: Mapping[str, Field], dtype: np.dtype[Any]
) -> _Plan | None:
    unit = plain_unit(dtype)
    if unit is None:
        return None

    def view(column: int, dtype: Any) -> Array:
        return np.ndarray(abi.MAX_ROWS, dtype, kernel.rows, abi.column_at(column))

    ticks = UNIT_NS[unit], *tick_range(unit)
    asked = request(list(fields.values()))
    return _Plan(
        header=abi.ROWS_HEADER.pack(0, 0, 0, 1, *asked, 0, *ticks, *[0] * abi.ROW_INPUTS)[16:],
        ticks=kernel.rows[abi.column_at(0) :],
        inputs=[view(column, float) for column in range(len(abi.INPUTS))],
        outputs=[(n, view(abi.ROW_INPUTS + f.column, output_type(f))) for n, f in fields.items()],
        worded=[(name, field) for name, field in fields.items() if field.words],
        brief_call=kernel.export(export, brief=True),
        long_call=kernel.export(export, brief=False),
        cuts={},
    )


def _kept_plan(kernel: Kernel, export: str, key: tuple[Any, ...]) -> _Plan | None:
    choose, choice, dtype = key
    try:
        fields = choose(*choice)
    except (TypeError, ValueError):  # the long way says what is wrong, after any earlier fault
        return None
    if len(kernel.views) >= _MOST_PLANS:
        kernel.views.clear()
    plan = kernel.views[key] = _plan(kernel, export, fields, dtype)
    return plan


def run(
    route: Route,
    times: Any,
    numbers: tuple[Any, ...],
    choice: tuple[Any, ...],
    choose: Callable[..., Mapping[str, Field]],
) -> Fields | None:
    """The results, or None if the inputs must go the long way.

    `numbers` are those of the export, in its order. `choose(*choice)` gives the fields, and is
    called only for a `choice` that is new. Each `choose` serves one route.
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
    columns: dict[int, Array] = {}
    varying = 1
    if not _are_plain(map(type, numbers)):
        numbered = list(zip(route.slots, numbers, strict=True))
        columns = {i: v for i, v in numbered if type(v) not in PLAIN_NUMBERS}
        forms = {type(v) is np.ndarray and (v.shape, v.dtype.char) for v in columns.values()}
        if kind is not np.ndarray or forms != {((rows,), "d")}:
            return None
        numbers = tuple(0 if i in columns else v for i, v in numbered)
        varying += sum(1 << i for i in columns)
    export, _, pack, brief_rows = route
    kernel, key = borrow(), (choose, choice, times.dtype)
    try:
        plan = kernel.views[key]
    except KeyError:
        plan = _kept_plan(kernel, export, key)
    except TypeError:  # a choice that cannot be hashed
        plan = None
    if plan is None:
        idle.append(kernel)
        return None
    header, _, inputs, _, worded, brief_call, long_call, cuts = plan
    ticks, outputs = cuts.get(rows) or _cut(plan, rows)
    try:
        pack(kernel.rows, 0, 1, rows, 0, varying, header, *numbers)
    except StructError:  # an int beyond any float
        idle.append(kernel)
        return None
    ticks[:] = times.tobytes()  # NumPy's own assignment of times starts slowly
    for index in columns:
        inputs[index][:rows] = columns[index]
    results = None
    if not (brief_call() if rows <= brief_rows else long_call()):
        results = _new_dict(Fields)
        for name, view in outputs:
            results[name] = view.copy() if kind is _ARRAY else view[0]
        for name, field in worded:
            results[name] = in_words(field, results[name])
    idle.append(kernel)
    return results
