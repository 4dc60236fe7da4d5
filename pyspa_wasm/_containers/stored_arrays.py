"""Arrays that are too large to copy, and so are read a box at a time where they are."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from pyspa_wasm._containers.attributes import fill_values, text_of
from pyspa_wasm._inputs.columns import Array, Box, Column
from pyspa_wasm._inputs.units import stated_unit
from pyspa_wasm._inputs.unwrapped import Unwrapped


class _Hdf5Dataset:
    """Opens its file again if its owner has closed that, or it has gone to another process."""

    def __init__(self, dataset: Any) -> None:
        self._dataset, self._address = dataset, (dataset.file.filename, dataset.name)
        self._open = sys.modules["h5py"].File
        self.shape, self.dtype = dataset.shape, dataset.dtype

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_dataset": None}

    def __getitem__(self, box: Box) -> Any:
        if self._dataset:
            return self._dataset[box]
        path, name = self._address
        with self._open(path, "r") as file:
            return file[name][box]


class Stored:
    """A view with its axes in another order, or with new ones. A code for a gap is read as NaN."""

    def __init__(self, source: Any, fills: Sequence[Any], axes: Sequence[int | None]) -> None:
        self._source, self._fills, self._axes = source, fills, tuple(axes)
        self.shape = tuple(1 if axis is None else source.shape[axis] for axis in axes)
        self.ndim = len(axes)
        self.dtype = np.result_type(source.dtype, np.float32) if fills else source.dtype

    def transpose(self, axes: Sequence[int]) -> Stored:
        return Stored(self._source, self._fills, [self._axes[axis] for axis in axes])

    def __getitem__(self, key: tuple[slice | None, ...]) -> Any:
        """Slices give an array. A key with None among whole slices gives a view with new axes."""
        if any(part is None for part in key) or len(key) < self.ndim:
            rest = iter(self._axes)
            axes = [None if part is None else next(rest) for part in key]
            return Stored(self._source, self._fills, [*axes, *rest])
        spans = (
            range(size)[part or slice(None)] for size, part in zip(self.shape, key, strict=True)
        )
        return self.read(tuple(slice(span.start, span.stop) for span in spans))

    def read(self, box: Box) -> Array:
        parts = {axis: part for axis, part in zip(self._axes, box, strict=True) if axis is not None}
        block = np.asarray(self._source[tuple(parts[axis] for axis in sorted(parts))])
        if self._fills:
            block = np.where(np.isin(block, self._fills), np.nan, block.astype(self.dtype))
        new_axes = tuple(None if axis is None else slice(None) for axis in self._axes)
        return block.transpose(list(parts))[new_axes]

    def as_column(self) -> Column:
        return Column(self.shape, self.shape, self.read)


def unwrap_in_place(name: str, value: Any) -> Unwrapped | None:
    """None for a container that the usual unwrapping does not copy."""
    library = type(value).__module__.partition(".")[0]
    if library not in ("h5py", "xarray", "zarr") or not hasattr(value, "dtype"):
        return None
    is_labelled = hasattr(value, "coords")
    if (
        value.dtype.kind not in "fiu"
        or not value.shape
        or (library == "xarray" and not is_labelled)
    ):
        return None
    attributes = dict(value.attrs)
    source = _Hdf5Dataset(value) if library == "h5py" else value
    if is_labelled:
        if value.chunks is not None:
            return None
        # A variable that is still in its file stays there.
        source = value.data if getattr(value.variable, "_in_memory", True) else value.variable
        has_codes = not attributes.keys().isdisjoint({"_FillValue", "missing_value"})
        is_plain = isinstance(source, np.ndarray) and has_codes
        if not is_plain and source is not value.variable:
            return None
    stored = Stored(source, fill_values(name, attributes, value.dtype), range(len(value.shape)))
    unit = stated_unit(name, text_of(attributes, "units") or text_of(attributes, "unit"))
    return Unwrapped(stored, unit, labels=value if is_labelled else None)
