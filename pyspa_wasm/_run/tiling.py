"""Cuts a broadcast of any shape into the two-axis tables that the kernel takes.

Axes along which the same inputs vary act as one. Two such groups become the kernel's outer and
inner axes, where it shares work between rows; any others are stepped through.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from pyspa_wasm._inputs.columns import Box, Column, Shape, extents_within
from pyspa_wasm._runtime import abi

# An inner axis shorter than this spends more on starting each line than on its rows.
_SHORT_LINE = 48
# Lines are cut to leave room for this many in a tile, which then share their inner work.
_SHARING_LINES = 32
_CELLS = 1 << abi.CELL_INPUT


@dataclass(frozen=True)
class Tiling:
    shape: Shape
    extents: Shape
    outer_axes: Shape
    inner_axes: Shape
    varies_outer: int  # a bit for each kernel input
    varies_inner: int

    @property
    def grid(self) -> Shape:
        """The number of tiles along each axis."""
        return tuple(-(-size // side) for size, side in zip(self.shape, self.extents, strict=True))

    def box(self, tile: int) -> Box:
        parts = []
        for size, side in zip(reversed(self.shape), reversed(self.extents), strict=True):
            tile, step = divmod(tile, -(-size // side))
            parts.append(slice(step * side, min(step * side + side, size)))
        return tuple(reversed(parts))

    def layout(self, sides: Shape, outer: bool, inner: bool, stride: int) -> tuple[Shape, Shape]:
        """The shape and byte strides of a kernel column, seen in the caller's order of axes."""
        shape, strides = [1] * len(sides), [0] * len(sides)
        axes = (self.outer_axes if outer else ()) + (self.inner_axes if inner else ())
        for axis in reversed(axes):
            shape[axis], strides[axis] = sides[axis], stride
            stride *= sides[axis]
        return tuple(shape), tuple(strides)


def halved_while(is_too_long: Callable[[Box], bool], box: Box) -> Iterator[Box]:
    sides = [part.stop - part.start for part in box]
    if max(sides, default=1) == 1 or not is_too_long(box):
        yield box
        return
    axis = sides.index(max(sides))
    start, middle, stop = box[axis].start, box[axis].start + sides[axis] // 2, box[axis].stop
    for half in (slice(start, middle), slice(middle, stop)):
        yield from halved_while(is_too_long, (*box[:axis], half, *box[axis + 1 :]))


def _varying_inputs(columns: Mapping[str, Column], axis_from_end: int) -> int:
    return sum(
        1 << abi.INPUTS.index(name)
        for name, column in columns.items()
        if len(column.stored) >= axis_from_end and column.stored[-axis_from_end] > 1
    )


def plan_tiles(shape: Shape, columns: Mapping[str, Column], rows: int, cells: int) -> Tiling:
    """Tiles of at most `rows` rows, which hold a wide input's values for at most `cells` cells."""
    groups: dict[int, Shape] = {}
    inner = 0
    for axis, size in enumerate(shape):
        if size > 1:
            inner = _varying_inputs(columns, len(shape) - axis)
            groups[inner] = (*groups.get(inner, ()), axis)

    def rows_of(group: int) -> int:
        return math.prod(shape[axis] for axis in groups.get(group, ()))

    # The last axis is the one whose results lie side by side in memory.
    if rows_of(inner) < _SHORT_LINE:
        inner = max(groups, key=rows_of, default=0)
    outer = max((group for group in groups if group != inner), key=rows_of, default=None)
    inner_axes, outer_axes = groups.get(inner, ()), () if outer is None else groups[outer]

    extents = [1] * len(shape)

    def cut(axes: Shape, room: int) -> int:
        sides = extents_within(tuple(shape[axis] for axis in axes), room)
        for axis, side in zip(axes, sides, strict=True):
            extents[axis] = side
        return math.prod(sides)

    lines = 1 if outer is None else min(rows_of(outer), _SHARING_LINES, rows)
    line = cut(inner_axes, min(rows // lines, cells if inner & _CELLS else rows))
    cell_lines = cells // line if inner & _CELLS else cells
    cut(outer_axes, min(rows // line, cell_lines if (outer or 0) & _CELLS else rows))
    return Tiling(shape, tuple(extents), outer_axes, inner_axes, outer or 0, inner)
